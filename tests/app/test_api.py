"""The root package: running campaigns from Python."""

import doctest
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import pandas as pd
import pytest
import sample_results
import sample_scaling
from running import command, command_here, read

import cactus_median as cm
from cactus_median import api
from cactus_median.cli import _SHORT_HELP
from cactus_median.generators import WEIGHTS
from cactus_median.harness.campaigns import batches
from cactus_median.harness.campaigns.base import CAMPAIGNS, Campaign
from cactus_median.harness.cases.named import GivenCase

SMALL = {"cases": 100, "max_n": 8, "jobs": 1}


def first_median(graph):
    return cm.solve(graph).medians[:1]


@pytest.mark.parametrize("module", [cm, api])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


def test_names_are_loaded_only_when_used():
    code = "import sys, cactus_median; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-P", "-c", code], text=True) == "False\n"
    assert all(getattr(cm, name) for name in cm.__all__)
    assert command("--version").stdout == f"cactus-median {cm.__version__}\n"
    assert cm.solve(nx.path_graph("abc")).median_labels == ["b"]


def test_a_closure_runs_from_a_thread_in_silence_and_leaves_no_file(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    kept = 1
    with ThreadPoolExecutor(1) as pool:
        options = SMALL | {"jobs": 2, "solver": lambda graph: first_median(graph)[:kept]}
        result = pool.submit(cm.run, "correctness", **options).result()
    assert (result.passed, result.failures[0].kind, result.failures[0].graph.n) == (False, "wrong-medians", 2)
    assert (*capfd.readouterr(), list(tmp_path.iterdir())) == ("", "", [])
    assert "vertex 1 is a median too" in repr(result)
    assert "vertex 1 is a median too" in result._repr_html_()


def test_a_callable_that_cannot_be_pickled_runs_here():
    lock, seen = threading.Lock(), []

    def solver(graph):
        with lock:
            seen.append(graph.n)
        return cm.solve(graph)

    assert cm.run("correctness", solver=solver, cases=30).passed
    assert len(seen) == 30


def test_a_script_needs_no_main_guard(tmp_path):
    script = (
        "import cactus_median as cm\nprint(cm.run('correctness', solver=cm.solve, cases=20, jobs=2).passed)"
    )
    (tmp_path / "script.py").write_text(script)
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True) == "True\n"


def test_a_stored_result_loads_equal_and_gives_numeric_frames(tmp_path):
    result = cm.run("correctness", solver=partial(first_median), any_median=True, out=tmp_path, **SMALL)
    assert cm.load(tmp_path).solvers == result.solvers
    frame = result.to_pandas()
    assert frame[["solver", "campaign", "cases", "failures"]].to_numpy().tolist() == [
        ["first_median", "correctness", 100, 0]
    ]
    assert result.tables()["correctness-by-shape"]["cases"].sum() == 100


def test_scaling_tables_and_samples_are_numeric(tmp_path):
    sample_results.store(tmp_path, [sample_scaling.record(star=sample_scaling.interpreted(lambda n: 15 * n))])
    result = cm.load(tmp_path)
    for name, frame in result.tables().items():
        texts = {column for column in frame if not pd.api.types.is_numeric_dtype(frame[column])}
        assert not name.startswith("scaling") or texts <= {
            "shape",
            "verdict",
            "based on",
            "evidence",
            "measure",
        }
    lines = result.samples().query("measure == 'lines'")
    assert set(lines["value"] / lines["n"]) == {15}


def test_bad_options_raise_the_released_error_type():
    with pytest.raises(cm.UsageError, match="did you mean 'cases'") as raised:
        cm.run(case=3)
    assert isinstance(raised.value, cm.GraphError)


def test_a_new_campaign_runs_resumes_and_is_reported(tmp_path, request):
    class Paths(Campaign, name="paths"):
        def batch_count(self):
            return 4

        def run_batch(self, index, checker, tally):
            if index == 2 and not (tmp_path / "go on").exists():
                raise OSError("the power failed")
            graph = cm.Graph(index + 2, [(v, v + 1) for v in range(index + 1)])
            tally.add(checker.outcome(GivenCase(f"path-{index}", graph)), [("parity", str(index % 2))])

    request.addfinalizer(lambda: CAMPAIGNS.pop("paths"))
    with pytest.raises(OSError, match="power"):
        cm.run("paths", solver=first_median, out=tmp_path / "out", jobs=1)
    assert read(tmp_path / "out" / "records" / "paths.json")["batches"] == 2
    (tmp_path / "go on").touch()
    result = cm.run(solver=first_median, out=tmp_path / "out", resume=True, jobs=2)
    assert result.tables()["paths-by-parity"].to_numpy().tolist() == [["0", 2, 2], ["1", 2, 0]]
    assert "Paths, by parity" in (tmp_path / "out" / "report.html").read_text()


def test_a_failure_on_a_new_distribution_is_saved_and_replayed(monkeypatch, tmp_path):
    monkeypatch.setitem(WEIGHTS, "zipf2", WEIGHTS["heavy-tailed"])
    monkeypatch.setattr("cactus_median.harness.cases.recipes._CLOSE_WEIGHTS", ("zipf2",) * 1000)
    [failure] = cm.run("correctness", solver=lambda graph: [], max_failures=1, **SMALL).failures
    assert ":zipf2:" in failure.case
    assert command_here("replay", failure.case) == 0


def test_the_batch_that_spends_the_failure_budget_runs_once(monkeypatch):
    numbers, run_batch = [], batches.run_batch
    monkeypatch.setattr(
        batches, "run_batch", lambda batch, _: numbers.append(batch.number) or run_batch(batch)
    )
    monkeypatch.setattr(batches.Pool, "window", lambda *_: 3)
    result = cm.run("correctness", solver=first_median, max_failures=50, **SMALL | {"cases": 300})
    assert (numbers, result.to_pandas()["failures"].tolist()) == ([0, 1, 2], [50])


@pytest.mark.parametrize("name", ["run", "solve", "generate", "replay", "report", "compare"])
def test_help_shows_no_python_types(capsys, name):
    assert command_here(name, "--help") == 0
    shown = capsys.readouterr().out
    assert not [kind for kind in ("<bool>", "<str>", "<list", "<path>", "<int>", "<float>") if kind in shown]


@pytest.mark.parametrize("name", ["check", "run", "solve", "replay", "export"])
def test_the_short_help_has_examples_and_about_a_dozen_options(capsys, name):
    def listed(flag):
        assert command_here(name, flag) == 0
        shown = capsys.readouterr().out
        return shown, set(re.findall(r"(?m)^\W{1,3}(--[a-z-]+)", shown))

    (shown, few), (_, every) = listed("-h"), listed("--help")
    assert len(few) == len(_SHORT_HELP[name].options.split()) <= 12
    assert few < every
    assert f"cactus-median {name} {_SHORT_HELP[name].examples[0]}" in shown
    assert ("--timed-up-to" in every) is (name == "run")
