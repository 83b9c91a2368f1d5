import pytest

from cactus_median.harness.scaling import design as size_plan


def swept(cost, overhead=0.0, budget=1.0):
    sizes, costs = [], []
    for n in size_plan.ladder(8, size_plan.LARGEST):
        if not size_plan.affords_next(costs, budget, 5):
            break
        sizes.append(n)
        costs.append(size_plan.Cost(cost(n), cost(n) + overhead))
    return sizes


@pytest.mark.parametrize("exponent", [1, 2, 3])
def test_any_growth_gets_enough_sizes_within_the_budget(exponent):
    sizes = swept(lambda n: 2e-8 * n**exponent)
    assert len(sizes) >= 5
    assert 0.1 < 5 * sum(2e-8 * n**exponent for n in sizes) <= 1


def test_a_slow_start_earns_the_time_to_get_clear_of_it():
    assert max(swept(lambda n: 0.05 + 1e-6 * n)) >= 2**17


def test_a_quick_program_goes_on_until_its_start_is_negligible():
    assert 1e-3 / (3e-7 * max(swept(lambda n: 1e-3 + 3e-7 * n, overhead=0.02, budget=0.2))) < 0.05


def test_the_sizes_are_the_limits_and_the_powers_of_two_between():
    assert size_plan.ladder(10, 200) == [10, 16, 32, 64, 128, 200]
    assert size_plan.ladder(3, 3) == [3]


def test_a_steep_count_gets_more_sizes_at_the_top():
    assert size_plan.sizes_to_count([8, 16, 32, 64, 128], 8, steep=True) == [8, 16, 24, 32, 48, 64, 96, 128]


@pytest.mark.parametrize(
    ("timed", "counted"),
    [
        ([], []),
        ([2, 3], [2, 3]),
        ([8, 16, 24, 32], [8, 16, 24, 32]),
        ([100, 1000], [12, 25, 50, 100, 250, 500, 1000]),
    ],
)
def test_counts_fill_in_around_the_timed_sizes(timed, counted):
    assert size_plan.sizes_to_count(timed, 8) == counted
