"""Callables as oracle, checker and writer, and the places where the user's code meets ours."""

import errno
import json
import resource
import shutil
import sys
import threading
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from running import command, command_here, read

import cactus_median as cm
from cactus_median.harness.errors import HostError
from cactus_median.harness.export.request import write_files
from cactus_median.harness.export.standalone.oracle_validator import rejection
from cactus_median.harness.solvers.program import Program, with_limits
from cactus_median.harness.solvers.solver import USUAL_BUDGETS, Budget
from cactus_median.harness.solvers.worker import _run_for_program
from cactus_median.reports.failures import counterexample

SMALL = {"cases": 40, "max_n": 8, "jobs": 1, "fail_fast": True}
DRAFTS = Path(__file__).parents[1] / "drafts"


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(USUAL_BUDGETS, "quick", Budget(100, 100, 4, 20, search_share=0.01))


def degrees(n, edges):
    return [sum(v in edge for edge in edges) for v in range(n)]


def busiest(n, edges):
    return degrees(n, edges).index(max(degrees(n, edges)))


def run(solver, oracle, **options):
    return cm.run("correctness", solver=solver, oracle=oracle, **{"input": "n, edges"} | SMALL | options)


def test_a_failure_gives_both_answers_as_they_were_returned():
    def answer(n, extra):
        return {"set": {n}, "pair": (Fraction(n, 7), extra), "far": float("-inf")}

    result = run(lambda n, edges: answer(n, None), lambda n, edges: answer(n, [n]), out="out", jobs=2)
    for [failure] in (result.failures, cm.load("out").failures):
        assert (failure.expected_value, failure.actual_value) == (answer(1, [1]), answer(1, None))
    assert "None" not in repr(result.failures[0].expected)


def test_the_values_of_a_median_have_the_solver_s_form_and_ids():
    options = {"input": "n, edges", "output": "medians, cost", "first_id": 1}
    [failure] = cm.run("correctness", solver=lambda n, edges: ([1], 5), **options, **SMALL).failures
    assert (failure.expected_value, failure.actual_value) == (([1, 2], 1), ([1], 5))


def test_check_shows_the_screen_of_the_command(capsys):
    shutil.copytree(DRAFTS, ".", dirs_exist_ok=True)
    result = cm.check("drafts.py:wrong_everywhere", jobs=1)
    shutil.rmtree(".cactus-median")
    assert command_here("check", "drafts.py:wrong_everywhere", "--jobs", 1) == 2
    assert (result.passed, f"{result}\n") == (False, capsys.readouterr().out)
    assert result._repr_html_().startswith("<pre>MISMATCH")
    assert cm.check(busiest, oracle=lambda n, edges: busiest(n, edges), n_range=(1, 6), jobs=1).passed


def test_a_callable_writes_the_input_of_a_program():
    Path("echo.py").write_text("print(int(input().split('=')[1]) // 2)")
    options = {"source": "echo.py", "output": "radius", "first_id": 0, **SMALL}
    [failure] = cm.run("correctness", input=lambda graph, rng: f"n={graph.n}\n", **options).failures
    assert (failure.given, failure.interface.input) == ("n=4", "<lambda>")


def test_callables_resume_unless_they_changed_and_need_not_be_picklable():
    assert run(busiest, busiest, out="out").passed
    assert cm.run(solver=busiest, oracle=busiest, resume=True, out="out").passed
    lock = threading.Lock()
    assert run(busiest, lambda n, edges: lock and busiest(n, edges), out="other", jobs=2).passed
    with pytest.raises(cm.UsageError, match="has changed"):
        cm.run(solver=busiest, oracle=lambda n, edges: 0, resume=True, out="other")


@pytest.mark.parametrize(
    ("verdict", "accepts"),
    [
        (True, True),
        (np.True_, True),
        (1, True),
        ((True, "fine"), True),
        (0, False),
        (None, False),
        ([False, "no"], False),
    ],
)
def test_a_checker_gives_a_truth_value_or_a_pair(verdict, accepts):
    result = run(lambda n, edges: -1, busiest, checker=lambda graph, a, b: a == b or verdict)
    assert result.passed == accepts
    assert not isinstance(verdict, list) or "rejects -1: no;" in result.failures[0].message


@pytest.mark.parametrize("verdict", ["wrong", "", 2, (False, "a", "b"), ("no", False), np.array([True])])
def test_any_other_verdict_is_refused(verdict):
    with pytest.raises(cm.UsageError, match="and not True, False"):
        run(lambda n, edges: -1, busiest, checker=lambda graph, a, b: verdict)


@pytest.mark.parametrize(
    ("verdict", "accepts"), [((False, "why"), False), ("why", False), ((True, ""), True)]
)
def test_an_exported_checker_reads_the_verdict_alike(verdict, accepts, monkeypatch):
    monkeypatch.setattr("cactus_median.harness.export.standalone.oracle_validator.graph_of", lambda _: None)
    assert (rejection(lambda *_: verdict, "text", None, "a", "b") is None) == accepts


def test_a_run_whose_oracle_answers_nothing_is_incomplete():
    result = run(busiest, lambda n, edges: [0][n // 64], n_range=(100, 200), max_n=None, cases=5, out="out")
    assert (result.status, read(Path("out/summary.json"))["passed"]) == ("INCOMPLETE", False)
    assert "no answer was compared" in Path("out/junit.xml").read_text()


def test_async_functions_are_awaited():
    async def medians(graph):
        return cm.solve(graph).medians

    async def rejects(graph, expected, actual):
        return expected == actual

    assert cm.run("correctness", solver=medians, **SMALL).passed
    assert not run(lambda n, edges: -1, busiest, checker=rejects).passed


def test_a_module_with_a_standard_name_is_found_on_a_changed_path():
    Path("lib").mkdir()
    Path("lib/heapq.py").write_text("def size(n): return n")
    Path("my.py").write_text(
        "import sys\nsys.path.insert(0, 'lib')\nfrom heapq import size\ndef f(n, e): return size(n)"
    )
    assert run("my.py:f", lambda n, edges: n).passed


@pytest.mark.parametrize("start", ["solver", "source"])
def test_a_brief_peak_of_memory_fails(start, monkeypatch):
    monkeypatch.setattr("cactus_median.harness.solvers.watch.Watch.holds_more_than", lambda *_: False)
    Path("my.py").write_text(
        "def f(graph):\n    b'x' * 2**28\n    return [0]\n" + "print(*f(0))" * (start == "source")
    )
    options = {start: "my.py" + ":f" * (start == "solver"), "n_range": "1:1", "cases": 1, "jobs": 1}
    options |= {"input": "graph"} if start == "solver" else {"input": "n m / weights / u v length"}
    options |= {"output": "medians", "first_id": 0}
    assert cm.run("correctness", **options, memory=400).passed
    assert cm.run("correctness", **options, memory=200, shrink_seconds=0).failures[0].kind == "memory"


def test_a_saved_sequence_outside_the_limits_is_not_replayed():
    Path("my.py").write_text(
        "import cactus_median as cm\nseen = [1]\n"
        "def f(graph):\n    seen.append(graph.n)\n"
        "    return cm.solve(graph).cost + (graph.n < 9 and seen[-2] > 14)"
    )
    [failure] = cm.check("my.py:f", output="cost", jobs=1).failures
    assert [each.n for each in (*failure.before, failure)] == [15, 1], (failure.message, failure.case)
    assert cm.check("my.py:f", output="cost", n_range="1:5", jobs=1).passed


def test_a_full_disk_is_no_fault_of_a_program(monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tempfile.TemporaryFile", full)
    monkeypatch.setattr("os.memfd_create", full, raising=False)
    with pytest.raises(HostError, match="no fault of its own: No space left"):
        _run_for_program(Program.run, Program(["true"]), (b"1",))


def test_the_jvm_gets_only_flags_that_every_release_has():
    assert with_limits(["java", "Main"], 256, 512) == [
        "java",
        "-Xss256m",
        "-Xmx512m",
        "-XX:NewRatio=7",
        "Main",
    ]


def test_a_crash_says_if_the_system_allows_less_stack():
    def cap():
        resource.setrlimit(resource.RLIMIT_STACK, (2**23, 2**23))

    Path("my.py").write_text("import ctypes\ndef f(graph): ctypes.string_at(0)")
    ran = command(
        "check", "my.py", "--input", "graph", "--output", "cost", "--shrink-seconds", 0, preexec_fn=cap
    )
    assert "a stack of only 8 MB" in " ".join(ran.stdout.split())


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated late only from Python 3.14")
def test_annotations_may_name_what_is_never_imported():
    Path("my.py").write_text("def f(n: Count, edges: Edges) -> Count: return n")
    assert run("my.py:f", lambda n, edges: n, input=None).passed


def test_overwrite_deletes_only_what_a_run_wrote():
    options = {"solver": [lambda graph: [0], "reference"], "out": "out", **SMALL}
    cm.run("correctness", **options)
    own = [Path("out", name) for name in ("figures/a.svg", "tables/a.csv", "solvers/a.py", "failures/a.json")]
    own += [Path("out/solvers/lambda/failures/mine.json"), Path("out/records/notes.json")]
    for path in own:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    assert cm.run("correctness", solver="reference", out="out", overwrite=True, **SMALL).passed
    cm.run("correctness", solver="reference", out="fresh", **SMALL)
    files = [{p.relative_to(top) for p in Path(top).rglob("*") if p.is_file()} for top in ("out", "fresh")]
    assert files[0] - files[1] == {path.relative_to("out") for path in own}
    assert not cm.load("out").failures


def test_overwrite_takes_the_folder_of_an_earlier_release():
    shutil.copytree(DRAFTS.with_name("released") / "0.2.0" / "several", "out")
    Path("out/solvers/mine.py").write_text("mine")
    assert cm.run("correctness", solver="reference", out="out", overwrite=True, **SMALL).passed
    assert [path.name for path in Path("out/solvers").iterdir()] == ["mine.py"]


def test_a_failed_export_leaves_nothing():
    with pytest.raises(OSError, match="too long"):
        write_files(Path("a/suite"), {"data/1.in": b"1", "x" * 300: b"2"})
    assert list(Path().iterdir()) == []


def test_check_works_where_it_cannot_save(capsys):
    Path(".cactus-median").write_text("a file, so that even root cannot save")
    assert command_here("check", DRAFTS / "drafts.py:typo_on_cycles", "--jobs", 1) == 1
    printed = capsys.readouterr()
    assert ("NameError" in printed.out, "Replay" in printed.out, "nothing is saved" in printed.err) == (
        True,
        False,
        True,
    )


def test_huge_ranges(capsys):
    options = "--cases", 5, "--jobs", 1, "--solver", "reference"
    assert (
        command_here("run", "correctness", *options, "--n-range", "1:1e12", "--weight-range", "0:1e31") == 0
    )
    assert "graphs stop at n = 10,000,000" in capsys.readouterr().err
    assert command_here("run", "--resume") == 0


def test_a_fractional_time_limit_is_a_multiple_of_the_resolution():
    options = (
        "--package-format",
        "2025-09",
        "--time-limit",
        1.5,
        "--count",
        4,
        "--n-range",
        "1:9",
        "--jobs",
        1,
    )
    assert command_here("export", "suite", *options) == 0
    assert "  time_limit: 1.5\n  time_resolution: 1.5\n" in Path("suite/problem.yaml").read_text()


def test_a_centre_is_drawn_as_a_centre():
    [failure] = cm.run("correctness", solver=lambda graph: [0], output="centres", **SMALL).failures
    figure = counterexample(failure, None).plot.draw()
    texts = json.dumps(
        [each.get_text() for each in figure.findobj(lambda artist: hasattr(artist, "get_text"))]
    )
    assert ("expected centre" in texts, "median" in texts) == (True, False)


def test_a_question_that_ignores_the_edges_keeps_the_default_interface():
    def total(graph):
        return sum(graph.weights.tolist())

    assert run(total, total, input=None).passed
    Path("first.py").write_text("print(input().split()[0])")
    assert cm.run("correctness", source="first.py", oracle="first.py", **SMALL).passed
