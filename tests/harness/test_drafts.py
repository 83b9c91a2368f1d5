"""First drafts and other solvers as people bring them, each with what the command must say of it."""

import json
import re
import shutil
from pathlib import Path

import pytest
from natural_solvers import missing_tool_for
from running import command_here

from cactus_median.harness.solvers.solver import QUICK_START_BUDGETS, USUAL_BUDGETS, Budget

FOLDER = Path(__file__).parents[1] / "drafts"
CASES = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[f"{case['topic']}: {case['why']}" for case in CASES])
def test_the_verdict_is_right(case, tmp_path, monkeypatch, capsys):
    if tool := next(filter(None, map(missing_tool_for, case["args"])), None):
        pytest.skip(f"needs {tool}")
    monkeypatch.chdir(shutil.copytree(FOLDER, tmp_path / "drafts"))
    if case["exits"] == [0]:  # a pass takes as long as its budget
        for table in (USUAL_BUDGETS, QUICK_START_BUDGETS):
            monkeypatch.setitem(table, "quick", Budget(200, 100, 5, 20, search_share=0.02))
    status = command_here(*case["args"], "--jobs", 1)
    text = "".join(capsys.readouterr())
    assert status in case["exits"], text
    assert re.search(case.get("shows", ""), text), text
    assert "hides" not in case or not re.search(case["hides"], text), text
