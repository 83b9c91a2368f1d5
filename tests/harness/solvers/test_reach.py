import json

import pytest
from pretending import pretending_checker
from running import command_here, write_solver

import cactus_median as cm
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from


def record_of(seconds_on, name="large", **options):
    settings = Settings((name,), solver="any", **{"shapes": ("star",), "max_n": 5000} | options)
    solver = solver_from(settings, cm.solve)
    [campaign] = plan(settings, solver)
    return run_here(campaign, pretending_checker(solver, cm.solve, seconds_on), budget=1)[0]


def slow_once(seconds):
    waiting = [seconds]
    return lambda graph: waiting.pop() if graph.n > 300 and waiting else graph.n * 1e-5


@pytest.mark.parametrize(
    ("seconds_on", "reached"),
    [
        (lambda graph: graph.n * 1e-5, 5000),
        (lambda graph: 2 + graph.n * 1e-5, 5000),
        (slow_once(4), 5000),
        (lambda graph: graph.n**2 * 1e-6, 1500),
        (lambda graph: graph.n**3 * 1e-8, 400),
        (lambda graph: 0.05 + graph.n**4 * 2e-12, 800),
    ],
    ids=["linear", "slow-start", "compiles-once", "quadratic", "cubic", "steeper-than-forecast"],
)
def test_a_slow_solver_goes_as_far_as_its_trend_allows(seconds_on, reached):
    record = record_of(seconds_on)
    assert record.status == "PASSED"
    assert reached <= record.summary.reached["star"] < 2 * reached
    assert bool(record.summary.shortfalls) == (reached < 5000)


@pytest.mark.parametrize("name", ["large", "edge-cases", "search"])
@pytest.mark.parametrize("hangs", [lambda n: n > 1000, lambda n: 290 < n < 410, lambda n: True])
def test_no_answer_where_smaller_parts_are_quick_is_a_hang(name, hangs):
    assert list(record_of(lambda graph: 99 * hangs(graph.n), name, max_n=1500).findings) == ["timeout"]


def test_a_solver_that_is_slow_on_one_shape_alone_has_not_hung():
    def quadratic_in_degree(graph):
        return (
            1e-5
            * max(graph.ends.ravel().tolist().count(v) for v in graph.ends[:2].ravel().tolist() or [0]) ** 2
        )

    record = record_of(quadratic_in_degree, sizes=(4000,), shapes=("chain", "star"), family="tree")
    assert (record.status, record.failures, record.summary.reached["chain"]) == ("INCOMPLETE", 0, 4000)
    assert any(text.startswith("star: n = 4,000 was not checked") for text in record.summary.unmet)


def test_a_solver_that_answers_no_size_of_its_range_does_not_pass():
    assert record_of(lambda graph: 99, n_range=(100, 5000)).status is None


def test_the_verdict_says_how_far_a_solver_got_and_a_time_limit_fails_it(tmp_path, capsys):
    body = (
        "end = time.process_time() + graph.n ** 2 * 2e-6\nwhile time.process_time() < end: pass\nreturn "
        "right(graph)"
    )
    options = (
        "--solver",
        write_solver(tmp_path, body),
        "--n-range",
        "1:2000",
        "--jobs",
        1,
        "--max-failures",
        1,
    )
    assert (
        command_here(
            "run", "large", *options, "--shapes", "star", "--timeout", 0.5, "--out", tmp_path / "slow"
        )
        == 0
    )
    summary = json.loads((tmp_path / "slow" / "summary.json").read_text())
    assert summary["reached_n"] < summary["planned_n"] == 2000
    assert f"\nPASSED up to n = {summary['reached_n']} of 2,000" in capsys.readouterr().out
    judged = "--cases", 5, "--time-limit", 0.1, "--out", tmp_path / "judged"
    assert command_here("run", "correctness", *options, *judged) == 1
    assert "over the time limit of 0.1 s" in capsys.readouterr().out
