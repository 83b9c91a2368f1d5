"""What is said of wrong solvers, and what ``check`` remembers of right ones."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from running import command_here, read

import cactus_median as cm
from cactus_median.harness.solvers.solver import QUICK_START_BUDGETS, USUAL_BUDGETS, Budget

pytest_plugins = ["pytester"]

DRAFTS = Path(__file__).parents[2] / "drafts"
HEAD = "from collections import namedtuple\nfrom dijkstra import *\n"
RIGHT = "def solve(n, edges, weights):\n    medians, cost, every = answer(n, edges, weights)\n    return {}\n"
QUICK = ("--n-range", "1:9", "--jobs", 1)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Writes my.py, runs the command, and gives its exit status and its words."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(DRAFTS / "dijkstra.py", tmp_path)
    for table in (USUAL_BUDGETS, QUICK_START_BUDGETS):
        monkeypatch.setitem(table, "quick", Budget(100, 100, 4, 20, search_share=0.01))

    def run(source, *arguments):
        Path("my.py").write_text(HEAD + source)
        capsys.readouterr()
        status = command_here(*arguments or ("check", "my.py:solve", *QUICK))
        return status, " ".join("".join(capsys.readouterr()).split())

    return run


@pytest.mark.parametrize("broken", ["medians, cost + 1", "[], 0", "None", "1 // 0", "medians, max(every)"])
def test_an_edit_that_breaks_every_answer_fails_under_the_earlier_proof(command, broken):
    assert command(RIGHT.format("medians, cost"))[0] == 0
    status, text = command(RIGHT.format(broken))
    assert (status, text[:7], "an earlier check" in text) == (1, "FAILED:", True), text


def test_a_proof_gives_way_to_a_new_interface_and_is_only_for_its_own_file(command, tmp_path):
    assert command(RIGHT.format("medians[0]"))[0] == 0
    assert command(RIGHT.format("medians, cost"))[0] == 0
    assert command(RIGHT.format("cost").replace("n, edges, weights):", "weights, edges, n):"))[0] == 0
    [stored] = tmp_path.glob(".cactus-median/*/.interface")
    stored.write_text(json.dumps(read(stored) | {"solver": "/elsewhere/my.py:solve"}))
    assert command(RIGHT.format("cost + 1"))[0] == 2
    stored.write_text("{")
    assert command(RIGHT.format("cost"))[0] == 0


def test_a_solver_that_was_proven_on_cycles_is_never_taken_for_a_tree_solver(command):
    assert command(RIGHT.format("cost"))[0] == 0
    assert command(RIGHT.format("[cost][len(edges) - n + 1]"))[0] == 1


@pytest.mark.parametrize(
    "returned",
    [
        "[v for v in medians if n == 1], cost",
        "None, cost",
        "{'site': 0, 'total': cost}",
        "{'site': n - 1, 'total': cost}",
        "namedtuple('Found', 'medians objective')(medians, cost + 1)",
        "every.index(max(every)), max(every)",
        "answer(n, edges, [1] * n)[1]",
    ],
)
@pytest.mark.parametrize("start", [("check",), ("run", "correctness", "--solver")])
def test_no_part_of_an_answer_is_dropped(command, start, returned):
    status, text = command(RIGHT.format(returned), *start, "my.py:solve", *QUICK)
    assert (status, "MISMATCH" in text, "expected" in text) == (2, True, True), text


def test_a_wrong_cost_under_a_name_of_its_own_is_seen_under_the_default_interface():
    def solve(graph, slip):
        found = cm.solve(graph)
        return {"medians": found.medians, "objective": found.cost + slip, "edges": graph.m}

    assert cm.run("correctness", solver=lambda graph: solve(graph, 0), cases=20, jobs=1).passed
    with pytest.raises(cm.UsageError, match="MISMATCH"):
        cm.run("correctness", solver=lambda graph: solve(graph, 1), cases=20, jobs=1)


@pytest.mark.parametrize(
    ("on_cycles", "status", "said"),
    [
        ("raise ValueError('not a tree')", 0, "it is for trees"),
        ("return None", 2, "--family tree"),
        ("edges.sort(key=lambda edge: edge[3])", 1, "IndexError"),
    ],
)
def test_no_answer_on_cycles_is_excused_only_by_measurement(command, on_cycles, status, said):
    source = RIGHT.format("cost").replace("    med", f"    if len(edges) >= n:\n        {on_cycles}\n    med")
    found, text = command(source)
    assert (found, said in text) == (status, True), text


def test_a_program_that_gives_no_answer_on_cycles_is_a_mismatch(command):
    source = "n, edges, weights = read()\nassert len(edges) < n\nprint(answer(n, edges, weights)[1])"
    status, text = command(source, "check", "my.py", *QUICK)
    assert (status, "If it is meant for trees alone, add --family tree" in text) == (2, True), text
    assert command(source, "check", "my.py", *QUICK, "--family", "tree")[0] == 0


def test_the_flags_of_a_mismatch_make_it_a_failure_and_its_replay_follows_the_solver(command, tmp_path):
    wrong = RIGHT.format("medians, cost + 1")
    status, text = command(wrong, "check", "my.py:solve", *QUICK, "--out", "out")
    assert (status, read(tmp_path / "out/summary.json")["verdict"]) == (2, "MISMATCH")
    assert "Read as: --input 'n, triples, weights' --output 'medians, cost' --first-id 0" in text
    assert command(wrong, "replay", "out", "--solver", "my.py")[0] == 2
    assert command(RIGHT.format("cost"), "replay", "out", "--solver", "my.py")[0] == 0
    for flags in (
        ("--output", "medians, cost"),
        ("--input", "n, triples, weights", "--output", "medians, cost"),
    ):
        assert command(wrong, "check", "my.py", *QUICK, *flags)[0] == 1


def test_run_replay_and_resume_take_what_check_takes(command, tmp_path):
    right = RIGHT.format("medians, cost")
    arguments = ("run", "correctness", "my.py", *QUICK, "--out", "out")
    assert command(right, *arguments)[0] == 0
    assert read(tmp_path / "out/run.json")["settings"]["input"] == "n, triples, weights"
    assert not list(tmp_path.glob("out/failures/*"))
    assert command(right, *arguments, "--resume")[0] == 0
    assert command(right, "replay", "edge:one-vertex", "--solver", "my.py:solve")[0] == 0
    assert "solver my.py:solve" in command(right, "replay", "edge:one-vertex", "my.py:solve")[1]
    several = cm.run(
        "correctness",
        solver=["my.py:solve", "reference", lambda n, edges: n],
        cases=20,
        jobs=1,
        shrink_seconds=2,
    )
    assert [each.status for each in several.solvers.values()] == ["PASSED", "PASSED", "MISMATCH"]


def test_the_plugin_takes_what_check_takes(pytester):
    shutil.copy(DRAFTS / "dijkstra.py", pytester.path)
    shutil.copy(DRAFTS / "drafts.py", pytester.path)
    pytester.makepyfile(
        "from cactus_median.harness.testing import campaign_tests\n"
        "test_right = campaign_tests('correctness', solver='drafts.py:right', cases=20)\n"
        "test_wrong = campaign_tests('correctness', solver='drafts.py:wrong_everywhere', cases=20)\n"
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["MISMATCH: if drafts.py:wrong_everywhere*"])


def test_a_writer_that_hangs_meets_the_timeout(command):
    source = "def write(graph, rng):\n    while True: pass"
    flags = "--command", sys.executable, "--input", "my.py:write", "--timeout", 0.3
    status, text = command(source, "check", *flags)
    assert (status, "--input my.py:write failed" in text, "within 0.3 s" in text) == (2, True, True)


def test_a_script_that_only_a_decorator_starts_is_a_program(command):
    source = "def now(f): f()\n@now\ndef main():\n    print(*answer(*read())[0])"
    assert command(source, "run", "correctness", "--source", "my.py", "--cases", 20, *QUICK)[0] == 0


def test_scaling_detects_the_interface_before_it_times_anything(command):
    arguments = ("run", "scaling", "my.py", "--sizes", "4,8", "--shapes", "star", "--instances", 1)
    status, text = command(RIGHT.format("medians, cost"), *arguments)
    assert (status, "detected for" in text, text.count("scaling: started")) == (0, True, 1), text
