from math import ceil, log, log2

import numpy as np
import pytest
from sample_scaling import counted

from cactus_median.generators.timing_inputs import TimingInput
from cactus_median.harness.scaling.hotspots import (
    StepCount,
    classify_hotspot,
    note_steepest_hotspot,
    size_between,
    with_steady_trend,
)
from cactus_median.reports.measurements import Measurements

SIZES = [2**power for power in range(9, 15)]


def counts(sizes=SIZES, **parts):
    values = {n: {name: cost(n) for name, cost in parts.items()} for n in sizes}
    return {n: StepCount(sum(each.values()), each) for n, each in values.items()}


@pytest.mark.parametrize(
    ("cost", "found"),
    [
        (lambda n: n * log2(n / 16), "n log n"),
        (lambda n: n * (n / 500 + 2), "quadratic"),
        (lambda n: n**3, "cubic"),
        (lambda n: 5 * n, "inconclusive"),
        (lambda n: n - 256, "inconclusive"),
        (lambda n: n - 12 * n**0.5, "inconclusive"),
        (lambda n: n * (1 if n < 4000 else 3), "inconclusive"),
    ],
)
def test_only_plain_growth_gives_a_part_a_class(cost, found):
    assert classify_hotspot(counted(cost, SIZES)) == found


def test_work_on_the_digits_of_ids_is_no_hotspot():
    graphs = {n: TimingInput("chain", n, 0).build() for n in SIZES}
    parsing = counts(parse=lambda n: 40 * n + 10 * sum(len(str(end)) for end in graphs[n].ends.ravel()))
    sorting, parsed, sorted_ = counts(sort=sort), Measurements(), Measurements()
    note_steepest_hotspot(parsed, {n: count.on(graphs[n]) for n, count in parsing.items()})
    note_steepest_hotspot(sorted_, {n: count.on(graphs[n]) for n, count in sorting.items()})
    assert (parsed.hotspot_name, sorted_.hotspot_name) == ("", "sort")


def test_noise_is_not_taken_for_growth():
    rng = np.random.default_rng(0)
    found = {classify_hotspot(counted(lambda n: n * rng.lognormal(0, 0.05), SIZES)) for _ in range(500)}
    assert found == {"inconclusive"}


def test_the_steepest_part_is_kept_across_counts():
    measured = Measurements()
    note_steepest_hotspot(measured, counts(read=lambda n: 900 * n, scan=lambda n: n**2 / 99, sort=sort))
    note_steepest_hotspot(measured, counts(read=lambda n: 900 * n, sort=sort))
    assert (measured.hotspot_name, measured.hotspot.sizes) == ("scan", SIZES)


def test_slight_parts_are_passed_over():
    measured = Measurements()
    note_steepest_hotspot(measured, counts(read=lambda n: 10**6 * n, sort=sort))
    note_steepest_hotspot(measured, counts(branch=lambda n: sort(n) / 100), least_per_vertex=4)
    assert measured == Measurements()


def test_a_growing_table_is_no_logarithm():
    def rehash(n):
        return 2.1 ** ceil(log(n, 2.1))

    assert classify_hotspot(counted(rehash, SIZES)) == "n log n"
    between = size_between(SIZES)
    kept = with_steady_trend(counts([*SIZES, between], rehash=rehash, sort=sort), between)
    assert {n: list(count.by_place) for n, count in kept.items()} == {n: ["sort"] for n in SIZES}


def test_the_end_of_small_integers_is_no_logarithm():
    sizes = [2**power for power in range(7, 13)]
    assert classify_hotspot(counted(lambda n: 200 * n + 120 * max(n - 256, 0), sizes)) == "inconclusive"
    assert classify_hotspot(counted(sort, sizes)) == "inconclusive"


@pytest.mark.parametrize(
    ("function", "kept"),
    [("_PyObject_Free", False), ("_int_malloc", False), ("gc_collect_main", False), ("f(allocator)", True)],
)
def test_allocators_and_collectors_are_no_parts(function, kept):
    measured = Measurements()
    note_steepest_hotspot(measured, counts(**{f"instructions in {function}": sort}))
    assert bool(measured.hotspot) == kept


def sort(n):
    return 10 * n * log2(n)


@pytest.mark.parametrize(("cost", "is_named"), [(lambda n: n * log2(n), False), (lambda n: n * n, True)])
def test_copying_memory_is_a_hotspot_only_if_it_grows_as_a_power(cost, is_named):
    name, measured = "instructions in __memcpy_avx_unaligned_erms", Measurements()
    counts = {n: StepCount(cost(n) + 50 * n, {name: cost(n)}) for n in (2**power for power in range(9, 15))}
    note_steepest_hotspot(measured, counts)
    assert (measured.hotspot_name == name) is is_named
