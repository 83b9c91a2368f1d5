import math
import re
import shutil
import subprocess
import sys
import time

import networkx as nx
import pytest
from running import EXAMPLES, checker_of, command_here, read

import cactus_median as cm
from cactus_median.harness.explanation.trials import Laboratory
from cactus_median.harness.solvers.solver import USUAL_BUDGETS, Budget
from cactus_median.oracle import floyd_warshall_median

SLIP = """
from cactus_median.harness.faults import FAULTS

def solve(graph):
    return FAULTS[{name!r}]()(graph).distance_sums
"""
RIGHT = "from cactus_median.oracle import floyd_warshall_median as solve_all\n"


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def check(source, *options, file="my.py"):
        (tmp_path / file).write_text(source)
        capsys.readouterr()
        status = command_here("check", file, *options, "--jobs", 1)
        printed = capsys.readouterr()
        assert len(printed.out.splitlines()) <= 30
        return status, " ".join(f"{printed.out} {printed.err}".split())

    return check


def test_a_failure_is_explained_saved_and_tried_first(check, tmp_path):
    status, text = check(SLIP.format(name="long-edge-not-shortened"))
    assert (status, "fails only when an edge is longer than the rest of its cycle" in text) == (1, True)
    assert all(part in text for part in ("expected ", "(Step 1 of the paper)", "Replay: ", "--explain"))
    assert "If " not in text
    assert (tmp_path / ".cactus-median" / ".gitignore").read_text() == "*\n"
    [saved] = tmp_path.glob(".cactus-median/*/*.json")
    assert command_here("solve", saved, "--explain") == 0
    # The same fault, under another interface.
    other = SLIP.format(name="long-edge-not-shortened").replace(".distance_sums", ".distance_sums, 'done'")
    assert check(other, "--out", "out")[0] == 1
    [again] = tmp_path.glob("out/failures/*.json")
    assert read(again)["case"] == str(saved.relative_to(tmp_path))


def test_a_pass_is_a_few_lines_and_writes_no_report(check, tmp_path, monkeypatch):
    monkeypatch.setitem(USUAL_BUDGETS, "quick", Budget(200, 100, 4, 20, search_share=0.01))
    status, text = check(RIGHT + "def solve(graph):\n    return solve_all(graph).cost", "--n-range", "1:4")
    assert (status, text.startswith("PASSED: no failure in"), "of 5 campaigns" in text) == (0, True, True)
    assert not list(tmp_path.rglob("report.*"))


@pytest.mark.parametrize(
    ("returned", "options", "said", "unsaid"),
    [
        ("found.medians[:1]", (), "--any-median", "--tolerance"),
        ("found.cost % 2**31", ("--output", "cost"), "--weight-range", "--tolerance"),
        (
            "found.cost % 2**31",
            ("--output", "cost", "--weight-range", "0:1e6", "--length-range", "0:1e6"),
            "reaches 2^31",
            "If ",
        ),
        ("float(found.cost)", (), "--tolerance", "--any-median"),
        ("found.cost + (graph.n > 205)", ("--n-range", "1:300"), "n = 205, but not with n = 206", "If "),
    ],
)
def test_a_flag_is_named_only_if_it_fits(check, returned, options, said, unsaid):
    status, text = check(
        f"{RIGHT}def solve(graph):\n    found = solve_all(graph)\n    return {returned}", *options
    )
    why = text.partition("Why:")[2].partition("Replay:")[0]
    assert (status, said in why, unsaid in why) == (1, True, False), text


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_an_overrun_is_shown_at_its_line(check):
    source = '#include <stdio.h>\nint a[2], n;\nint main() {\n  scanf("%d", &n);\n  a[n] = 1;\n'
    source += '  printf("%d", n > 1 ? 9 : a[0]);\n}'
    status, text = check(source, "--input", "n / u v", "--output", "cost", "--first-id", 0, file="a.c")
    assert (status, "Under --sanitize: a.c:5" in text) == (1, True), text


def test_a_first_counterexample_loads_no_heavy_library(tmp_path):
    code = "import sys; from cactus_median.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    arguments = [sys.executable, "-c", code, "check", f"{EXAMPLES}/wrong_solver.py:medians"]
    printed = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True).stdout
    assert printed.startswith("FAILED")
    assert not {"numba", "pandas", "matplotlib", "scipy", "networkx"} & set(printed.split())


def why_of(solver, **options):
    [failure] = cm.run("correctness", "edge-cases", solver=solver, fail_fast=True, jobs=1, **options).failures
    return failure, " ".join((failure.hint or "").split())


def test_the_counterexample_is_varied_to_say_what_is_free_and_what_is_needed():
    _, why = why_of(
        lambda graph: cm.solve(graph).cost + (graph.edges[:1].tolist() == [[1, 0]]), output="cost"
    )
    assert "It still fails if we change the lengths or the weights." in why
    assert "It is right if another vertex has the first id" in why


def test_a_large_failure_is_traded_for_large_numbers_and_no_size_is_blamed():
    def solver(graph):
        cost = cm.solve(graph).cost
        return cost + (cost >= 2**53)

    limits = {"n_range": "1:100000", "weight_range": "0:1e6", "length_range": "0:1e6"}
    failure, why = why_of(solver, output="cost", **limits)
    assert (failure.n < 200, "the least sum reaches 2^53" in why, "with n =" in why) == (True, True, False), (
        why
    )


def test_trees_are_offered_only_to_a_solver_that_ignores_a_cycle():
    def spanning(graph):
        tree = nx.minimum_spanning_tree(graph.to_networkx(), weight="length")
        return cm.solve(cm.Graph.from_networkx(tree)).distance_sums

    assert "--family tree" in why_of(spanning, output="sums")[1]
    assert (
        "--family" not in why_of(lambda graph: cm.solve(graph).cost + (graph.m >= graph.n), output="cost")[1]
    )


def test_unreadable_output_is_shown_as_it_came_beside_the_expected(check):
    status, text = check("input()\nprint()\nprint(0)", "--input", "n / u v", "--output", "cost / medians")
    assert (status, "unparsed: (blank line) 0 Expected output: 0 0" in text) == (1, True), text
    assert "before 'medians'" not in text


def test_a_slow_solver_gets_its_limit_and_its_times():
    def slow(graph):
        end = time.process_time() + 0.3 * (graph.n > 200)
        while time.process_time() < end:
            pass
        return floyd_warshall_median(graph).cost

    _, why = why_of(slow, output="cost", n_range="1:300", time_limit=0.25, cases=5)
    assert re.fullmatch(r"Its limit is 0.25 s\. On parts .* s with n = 150 and [\d.]+ s with n = 300\.", why)


def test_no_experiment_runs_after_the_deadline():
    with checker_of(lambda graph: [0]) as checker:
        assert (len(Laboratory(checker, math.inf).sample()), Laboratory(checker, 0).sample()) == (121, [])
