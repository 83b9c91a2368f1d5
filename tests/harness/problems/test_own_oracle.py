import json
import shutil

import pytest
from running import EXAMPLES, command_here

import cactus_median as cm

SOURCE = """
import itertools, time

def leaves(n, edges):
    return [v for v in range(n) if sum(v in edge for edge in edges) == 1]

def leaves_of_pairs(n, edges):
    return leaves(n, [(u, v) for u, v in edges])

def leaves_but_the_last(n, edges):
    return [v for v in leaves(n, edges) if v < n - 1]

def first_leaf(n, edges):
    return min(leaves(n, edges), default=None)

def last_leaf(n, edges):
    return max(leaves(n, edges), default=None)

def first_vertex(n, edges):
    return 0 if leaves(n, edges) else None

def is_a_leaf(graph, expected, actual):
    return actual in leaves(graph.n, graph.edges.tolist())

def rejects_all(graph, expected, actual):
    return False

def mean(n, edges):
    return sum(u + v for u, v in edges) / n

def rounded_mean(n, edges):
    return round(mean(n, edges), 7)

def crashes(n, edges):
    return leaves(n, edges) if n < 5 else 1 // 0

def hangs(n, edges):
    time.sleep(99 * (n == 7))
    return leaves(n, edges)

def exponential(n, edges):
    sum(1 for _ in itertools.product((0, 1), repeat=n))
    return leaves(n, edges)

def crashes_when_large(n, edges):
    return leaves(n, edges) if n < 45 else 1 // 0

def silent(n, edges):
    print(leaves(n, edges))
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my.py").write_text(SOURCE)

    def run(solver, oracle, campaign="correctness", **options):
        named = {"solver": f"my.py:{solver}", "oracle": oracle if oracle == "none" else f"my.py:{oracle}"}
        return cm.run(
            campaign, **named | {"input": "n, edges", "cases": 60, "jobs": 1, "max_failures": 1} | options
        )

    return run


def test_a_failure_shows_both_answers_and_replays_only_with_a_named_oracle(run, capsys):
    result = run("leaves_but_the_last", "leaves", out="out")
    [failure] = result.failures
    assert (failure.n, failure.message) == (2, "the answer: expected [0, 1], got [0]")
    assert "median" not in repr(result).replace("cactus-median", "")
    assert command_here("replay", "out", *failure.replay_arguments) == 1
    assert command_here("replay", "out", "--solver", "my.py:leaves", "--oracle", "my.py:leaves") == 0
    assert command_here("replay", "out", "--solver", "my.py:leaves") == 2
    assert "name its oracle" in capsys.readouterr().err


def test_a_checker_decides_among_right_answers(run):
    assert not run("last_leaf", "first_leaf").passed
    assert run("last_leaf", "first_leaf", checker="my.py:is_a_leaf").passed
    assert "rejects 0" in run("first_vertex", "first_leaf", checker="my.py:is_a_leaf").failures[0].message
    with pytest.raises(cm.UsageError, match="rejects the oracle's own answer"):
        run("last_leaf", "first_leaf", checker="my.py:rejects_all")


def test_floats_are_compared_under_the_tolerance(run):
    assert [run("rounded_mean", "mean", tolerance=each).passed for each in (1e-6, 1e-9)] == [True, False]


@pytest.mark.parametrize(
    ("oracle", "shown"), [("crashes", "n = 5"), ("hangs", "n = 7"), ("silent", "returns nothing")]
)
def test_a_faulty_oracle_stops_the_run_and_blames_no_solver(run, oracle, shown):
    with pytest.raises(cm.UsageError, match=rf"(?s)oracle.*{shown}"):
        run("leaves", oracle, timeout=0.5, shrink_seconds=3, max_n=9)


def test_graphs_beyond_a_slow_oracle_still_test_for_crashes(run):
    result = run("leaves", "exponential", out="out")
    limit = json.loads((result.folder / "summary.json").read_text())["compared_up_to"]
    assert (result.passed, 8 <= limit < 30, result.only.largest_n > 40) == (True, True, True)
    assert f"Answers were compared up to n = {limit}," in " ".join(repr(result).split())
    assert run("crashes_when_large", "exponential").failures[0].n == 45


def test_with_no_oracle_only_crashes_are_judged(run):
    assert "No answers were compared (--oracle none)." in " ".join(repr(run("mean", "none")).split())
    assert not run("crashes", "none").passed


def test_the_input_is_detected_from_the_oracle(run):
    assert run("leaves_of_pairs", "leaves", input=None, detect=True, out="out").passed
    assert cm.load("out").only.run.settings["input"] == "n, edges"


def test_a_changed_oracle_is_not_resumed(run, tmp_path):
    shutil.copy("my.py", "brute.py")
    assert run("leaves", "none", out="plain").passed
    assert cm.run(
        "correctness",
        solver="my.py:leaves",
        oracle="brute.py:leaves",
        input="n, edges",
        cases=9,
        jobs=1,
        out="out",
    ).passed
    (tmp_path / "brute.py").write_text(SOURCE + "\n# changed")
    with pytest.raises(cm.UsageError, match="a file that it uses"):
        cm.run(resume=True, out="out")


def test_the_example_passes():
    example = EXAMPLES / "variance.py"
    options = {"solver": f"{example}:fast", "oracle": f"{example}:brute", "input": "n, triples, weights"}
    assert cm.run("correctness", "exhaustive", **options, cases=100, max_n=6, jobs=1).passed
