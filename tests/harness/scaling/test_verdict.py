from math import log2

import pytest
from sample_scaling import SIZES, counted, interpreted, measured

from cactus_median.harness.scaling.classes import classify_count, classify_power, overall
from cactus_median.harness.scaling.verdict import judge
from cactus_median.reports.measurements import Fit


def decision(measurements):
    judgement = judge(measurements)
    return judgement.verdict, judgement.basis


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        (lambda n: 40 + 15 * n, "linear"),
        (lambda n: 10**6 + 15 * n, "linear"),
        (lambda n: 15 * n + 4 * n * log2(n), "n log n"),
        (lambda n: 3 * n**1.5, "worse than linear"),
        (lambda n: 120 * n + n**2 / 50, "quadratic"),
        (lambda n: 30 * n**2 + 2 * n**3, "cubic"),
        (lambda n: n**4, "worse than linear"),
    ],
)
def test_lines_decide_where_time_agrees(lines, verdict):
    assert decision(interpreted(lines)) == (verdict, "lines")


def test_caches_do_not_refute_a_linear_count():
    solver = measured(lambda n: 1e-6 * n * (1 + n / 6000), lines=lambda n: 15 * n)
    assert decision(solver) == ("inconclusive", "time")  # it could as well be work inside a C call
    solver.instructions = counted(lambda n: 900 * n)
    assert judge(solver).fits["time"].low > 1.05
    assert decision(solver) == ("linear", "lines")


@pytest.mark.parametrize(
    ("rise", "sleeps", "verdict"), [(8, False, "linear"), (8, True, "quadratic"), (30, False, "quadratic")]
)
def test_time_outweighs_instructions_only_by_waiting_or_by_more_than_any_cache(rise, sleeps, verdict):
    def seconds(n):
        return 1e-6 * n * (1 + (rise - 1) * n / SIZES[-1])

    cpu = (lambda n: 1e-6 * n) if sleeps else None
    assert judge(measured(seconds, cpu=cpu, instructions=lambda n: 900 * n)).verdict == verdict


def test_a_count_that_time_outgrows_is_set_aside():
    judgement = judge(measured(lambda n: 1e-7 * n + 1e-8 * n**2, lines=lambda n: 15 * n))
    assert (judgement.verdict, judgement.basis) == ("quadratic", "time")
    assert "miss some work" in judgement.evidence


@pytest.mark.parametrize("measure", ["lines", "instructions"])
def test_an_exponent_under_one_is_linear(measure):
    assert decision(measured(lambda n: 1e-6 * n, **{measure: lambda n: 900 * n**0.8})) == ("linear", measure)


@pytest.mark.parametrize(("power", "found"), [(2.5, ("quadratic", "lines")), (3, ("cubic", "time"))])
def test_only_a_steeper_class_of_time_outweighs_a_quadratic_count(power, found):
    assert decision(measured(lambda n: 1e-8 * n**power, lines=lambda n: n**2)) == found


@pytest.mark.parametrize(
    ("exponent", "low", "high", "verdict"),
    [(2.8, 2.6, 3.1, "cubic"), (2.8, 2.4, 3.1, "worse than linear"), (1.5, 1.3, 1.7, "inconclusive")],
)
def test_a_power_gets_a_class_only_if_its_whole_interval_does(exponent, low, high, verdict):
    assert classify_power(Fit(exponent, low, high, 1.0, [8], [1.0], ([1.0], [1.0])), 1.4) == verdict


def test_slow_lines_do_not_prove_a_solver_linear():
    solver = measured(lambda n: 4e-6 * n + 6e-10 * n**2, lines=lambda n: 2 * n)
    assert decision(solver) in [("inconclusive", "time"), ("quadratic", "time")]


def test_instructions_see_what_lines_miss():
    solver = interpreted(lambda n: 15 * n, instructions=lambda n: 1000 * n + 300 * n * log2(n))
    assert decision(solver) == ("n log n", "instructions")


def test_a_part_shows_what_the_total_hides():
    judgement = judge(
        measured(
            lambda n: 1e-3 + 1e-6 * n,
            instructions=lambda n: 5000 * n + 10 * n * log2(n),
            hotspot=lambda n: 10 * n * log2(n),
            hotspot_name="instructions in sort",
        )
    )
    assert (judgement.verdict, judgement.basis) == ("n log n", "part")
    assert judgement.evidence.startswith("instructions in sort ~ n^1.1")


def test_the_total_is_named_where_it_agrees_with_its_part():
    assert decision(interpreted(lambda n: 3 * n**2, hotspot=lambda n: n**2)) == ("quadratic", "lines")


def test_a_sleeping_solver_is_judged_by_time():
    solver = measured(lambda n: 1e-6 * n + 1e-8 * n**2, cpu=lambda n: 1e-6 * n, lines=lambda n: 15 * n)
    assert decision(solver) == ("quadratic", "time")


@pytest.mark.parametrize(
    ("seconds", "largest", "verdict"),
    [
        (lambda n: 1e-3 + 3e-7 * n, 14, "linear"),
        (lambda n: 0.2 + 1e-6 * n, 17, "linear"),
        (lambda n: 0.2 + 1e-6 * n, 12, "inconclusive"),
        (lambda n: 0.2 + 1e-9 * n**2, 16, "quadratic"),
        (lambda n: 1e-7 * n**1.6, 14, "worse than linear"),
    ],
)
def test_time_decides_where_nothing_was_counted(seconds, largest, verdict):
    judgement = judge(measured(seconds, sizes=[2**power for power in range(3, largest + 1)]))
    assert (judgement.verdict, judgement.basis) == (verdict, "time")
    assert ("cannot tell n from n log n" in judgement.evidence) == (verdict == "linear")


def test_a_threshold_of_the_runtime_is_no_logarithm():
    assert classify_count(counted(lambda n: 100 * n + 25 * max(n - 1024, 0))) == "linear"


def test_instructions_on_small_graphs_prove_no_logarithm():
    counts = {"sizes": SIZES[:9], "instructions": lambda n: 100 * n + 20 * n * log2(n)}
    assert decision(interpreted(lambda n: 15 * n, **counts)) == ("linear", "lines")
    assert decision(measured(lambda n: 1e-6 * n, **counts)) == ("linear", "time")


@pytest.mark.parametrize("sizes", [[], [1000], [1000, 2000]])
def test_a_narrow_range_is_inconclusive(sizes):
    judgement = judge(interpreted(lambda n: n, sizes=sizes))
    assert (judgement.verdict, judgement.exponent) == ("inconclusive", None)


@pytest.mark.parametrize(
    ("shapes", "verdict"),
    [
        ([], "inconclusive"),
        ([("linear", 1.0), ("quadratic", 2.0), ("worse than linear", 1.5)], "quadratic"),
        ([("linear", 1.0), ("worse than linear", 1.2)], "worse than linear"),
        ([("quadratic", 2.0), ("inconclusive", 1.6)], "quadratic"),
        ([("quadratic", 2.0), ("inconclusive", 2.8)], "worse than linear"),
        ([("linear", 1.0), ("inconclusive", 1.4)], "inconclusive"),
        ([("linear", 1.0), ("inconclusive", None)], "inconclusive"),
    ],
)
def test_the_worst_shape_gives_the_overall_verdict(shapes, verdict):
    assert overall(shapes) == verdict


@pytest.mark.parametrize(("floor", "fitted"), [(10**3, True), (10**6, False)])
def test_memory_gets_no_exponent_until_it_is_clear_of_its_floor(floor, fitted):
    solver = interpreted(lambda n: 15 * n, memory=lambda n: max(floor, 100 * n))
    assert ("memory" in judge(solver).fits) == fitted
