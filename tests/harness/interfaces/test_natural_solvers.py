"""Solvers as people write them. benchmarks/natural_solvers.py gives each the whole quick profile."""

import shutil

import pytest
from natural_solvers import SOLVERS, missing_tool, options_of
from running import command, command_here, failures_in, write_solver

import cactus_median as cm
from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.search import Search
from cactus_median.harness.cases.domain import domain_of
from cactus_median.harness.running.config import read_options
from cactus_median.harness.search.strategies import STATE
from cactus_median.harness.settings import Settings

needs_cpp = pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")


def run(name, folder, *campaigns, faulty=False, detect=False, **options):
    if tool := missing_tool(name):
        pytest.skip(f"needs {tool}")
    return cm.run(*campaigns, jobs=1, **options_of(name, folder, faulty=faulty, detect=detect), **options)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_right_solver_passes(name, tmp_path):
    result = run(name, tmp_path, "correctness", cases=6 if name.startswith("java") else 25)
    assert result.passed, result


@pytest.mark.parametrize("name", ["python-method", "python-matrix", "c-greatest-sum"])
def test_a_right_solver_passes_with_its_interface_detected(name, tmp_path):
    result = run(name, tmp_path, "correctness", detect=True, cases=25)
    assert result.passed, result


def test_detection_excuses_no_dropped_tie(tmp_path):
    [failure] = run(
        "python-script",
        tmp_path,
        "correctness",
        faulty=True,
        detect=True,
        cases=20,
        max_failures=1,
        shrink_seconds=1,
    ).failures
    assert (failure.signature, failure.interface.output) == ("wrong-medians: missing", "count / medians")


def test_a_minimum_that_starts_too_low_shows_at_the_limits(tmp_path):
    result = run(
        "cpp-named-files",
        tmp_path,
        "edge-cases",
        faulty=True,
        max_failures=1,
        shrink_seconds=1,
        out=tmp_path / "out",
    )
    [failure] = result.failures
    assert (failure.actual.cost, failure.expected.cost > 10**14) == (10**14, True)
    ranges = {key: value for key, value in SOLVERS["cpp-named-files"]["options"].items() if "range" in key}
    assert domain_of(Settings(**read_options(ranges))).within_limits(failure.graph)
    [stdin], [answer] = ((tmp_path / "out" / "failures").glob(pattern) for pattern in ("*.in", "*.ans"))
    assert (stdin.read_text().split()[0], answer.read_text()) == (
        str(failure.n),
        f"{failure.expected.cost}\n",
    )


def test_an_exception_keeps_its_traceback_and_prints_and_replays_with_its_interface(tmp_path):
    [failure] = run(
        "python-triples", tmp_path, "edge-cases", faulty=True, max_failures=1, out=tmp_path / "out"
    ).failures
    assert "roads[town]" in failure.traceback
    assert "cactus_median" not in failure.traceback
    assert failure.printed
    assert command_here("replay", tmp_path / "out", "--solver", failure.solver) == 1
    debugged = command(
        "replay", tmp_path / "out", "--solver", failure.solver, "--pdb", input="p 40 + 2, town\nc\n"
    )
    assert "(42, 0)" in debugged.stdout
    options_of("python-triples", tmp_path)
    assert command_here("replay", tmp_path / "out", "--solver", failure.solver) == 0


def test_replay_with_no_solver_says_whose_failures_they_are(tmp_path, capsys):
    solver = write_solver(tmp_path, "return right(graph)[:1]")
    [failure] = cm.run("correctness", solver=solver, max_failures=1, jobs=1, out=tmp_path / "out").failures
    assert "--any-median" in failure.hint
    assert command_here("replay", tmp_path / "out") == 0
    assert f"cactus-median replay {tmp_path / 'out'} --solver {solver}" in capsys.readouterr().err


def test_a_function_that_counts_hops_is_told_why(tmp_path):
    [failure, *_] = run("python-networkx", tmp_path, "correctness", faulty=True, max_failures=1).failures
    assert "--length-attr weight" in failure.hint


def test_a_solver_that_is_given_another_interface_gets_its_flags_as_a_hint(tmp_path):
    options = {"solver": options_of("python-triples", tmp_path)["solver"], "max_failures": 1, "jobs": 1}
    [failure] = cm.run("correctness", **options, input="n, edges, weights", output="median, cost").failures
    assert "--input 'n, triples, weights' --output 'median, cost'" in failure.hint


def test_a_solver_in_doubles_is_told_about_its_limits():
    def in_doubles(graph):
        return cm.solve(
            Graph(graph.n, graph.edges, graph.lengths.astype(float), graph.weights.astype(float))
        ).medians

    assert "2^53" in cm.run("edge-cases", solver=in_doubles, max_failures=1, jobs=1).failures[0].hint


STALE = """
#include <cstdio>
long long total, d;
int main() {
    int cases, n, u, v;
    scanf("%d", &cases);
    while (cases--) {
        scanf("%d", &n);
        if (n > 1) total = 0;
        while (--n) scanf("%d %d %lld", &u, &v, &d), total += d;
        printf("%lld\\n", total);
    }
}
"""


@needs_cpp
def test_a_failure_that_needs_earlier_cases_keeps_its_batch(tmp_path, monkeypatch):
    monkeypatch.setattr(Search, "strategies", [STATE])
    (tmp_path / "stale.cpp").write_text(STALE)
    flags = "--source", tmp_path / "stale.cpp"
    interface = "--input", "T / n / u v length", "--output", "cost", "--n-range", "1:2"
    assert (
        command_here(
            "run", "search", *flags, *interface, "--jobs", 1, "--max-failures", 1, "--out", tmp_path / "out"
        )
        == 1
    )
    [failure] = failures_in(tmp_path / "out")
    assert (failure["n"], [earlier["n"] for earlier in failure["before"]]) == (1, [2])
    assert next((tmp_path / "out").rglob("*.in")).read_text() == "2\n2\n0 1 1\n1\n"
    assert command_here("replay", tmp_path / "out", *flags) == 1


@needs_cpp
def test_compile_errors_are_shown_whole_and_a_missing_compiler_is_named(tmp_path, monkeypatch):
    (tmp_path / "broken.cpp").write_text("int main() {\n  first_mistake;\n  second_mistake;\n}\n")
    with pytest.raises(cm.UsageError, match=r"(?s)first_mistake.*\n.*second_mistake"):
        cm.run(source=tmp_path / "broken.cpp")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(cm.UsageError, match=r"needs g\+\+"):
        cm.run(source=tmp_path / "broken.cpp")


@needs_cpp
@pytest.mark.parametrize(
    ("body", "harmless", "harmful", "printed"),
    [
        ("volatile int most = 2147483647; volatile int sum = most + 1;", {}, {"sanitize": True}, "overflow"),
        ("volatile char large[50000000]; large[0] = 1;", {}, {"stack": 8}, ""),
    ],
)
def test_sanitizers_and_the_stack(tmp_path, body, harmless, harmful, printed):
    (tmp_path / "one.c").write_text(f'#include <stdio.h>\nint main() {{ {body} puts("0"); }}')
    options = {"source": tmp_path / "one.c", "n_range": "1:1", "cases": 1, "jobs": 1}
    options |= {
        "input": "n m / weights / u v length",
        "output": "medians",
        "first_id": 0,
        "shrink_seconds": 0,
    }
    assert cm.run("correctness", **options, **harmless).passed
    [failure] = cm.run("correctness", **options, **harmful).failures
    assert (failure.kind, printed in (failure.printed or "")) == ("crash", True)
