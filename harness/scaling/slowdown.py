"""How much slower one run is than another on one input, and where the added steps run."""

import math
from collections import Counter
from collections.abc import Callable
from statistics import fmean, geometric_mean, variance
from typing import NamedTuple

from cactus_median.reports.measurements import (
    CLEAR_OF_STARTUP,
    Measure,
    Measurements,
    Place,
    Series,
    ratio_interval,
)

# Only the largest shared sizes count, and only those clear of start-up cost, which hides a slowdown.
# Several of them, because a neighbour that takes the cache hits some sizes far harder than others.
_FEWEST_SIZES, _MOST_SIZES = 2, 6
_LEAST_GAIN = 0.1  # a count that grows by less does not explain a slowdown


class Slowdown(NamedTuple):
    sizes: tuple[int, ...]
    old: float  # the geometric mean of the medians at those sizes
    new: float
    # The 95% interval of the factor. There is none unless each run has two graphs of each size.
    low: float | None = None
    high: float | None = None

    @property
    def factor(self) -> float:
        return self.new / self.old


def relative_slowdown(old: Measurements, new: Measurements) -> Slowdown | None:
    """The slowdown had both runs met the same machine, whose speed the reference shows at each repeat."""
    pace = dict(zip(old.reference.sizes, old.reference.medians, strict=True))
    return slowdown(_at_pace(old, pace), _at_pace(new, pace))


def _at_pace(measured: Measurements, pace: dict[int, float]) -> Series:
    """The times as if the reference search had taken ``pace``. Only computing is scaled, not waiting."""
    adjusted = Series()
    for size in pace.keys() & measured.time.sizes:
        repeats = (series.at(size) for series in (measured.time, measured.cpu, measured.reference))
        for instance, seconds, cpu, reference in zip(measured.time.instances_at(size), *repeats, strict=True):
            adjusted.add(size, max(seconds - cpu, 0) + cpu * pace[size] / reference, instance)
    return adjusted


def slowdown(old: Series, new: Series, most_sizes: int = _MOST_SIZES) -> Slowdown | None:
    """Over the largest shared sizes; None if no size is shared."""
    sizes = sorted(set(old.sizes) & set(new.sizes))
    if not sizes:
        return None
    before, after = old.median_by_size, new.median_by_size
    clear = sum(before[size] >= CLEAR_OF_STARTUP * min(before.values()) for size in sizes)
    sizes = sizes[-min(max(clear, _FEWEST_SIZES), most_sizes) :]
    means = (geometric_mean(medians[size] for size in sizes) for medians in (before, after))
    found = Slowdown(tuple(sizes), next(means), next(means))
    low, high = _interval(_rounds(old, sizes), _rounds(new, sizes)) or (None, None)
    return found._replace(low=low and min(low, found.factor), high=high and max(high, found.factor))


def _rounds(series: Series, sizes: list[int]) -> list[float]:
    """The mean logarithm of each round's costs. A round shares the machine's state, so it is one sample."""
    costs = [series.by_instance(size) for size in sizes]
    return [fmean(math.log(each[i]) for each in costs) for i in set.intersection(*map(set, costs))]


def _interval(old: list[float], new: list[float]) -> tuple[float, float] | None:
    """Student's interval for the difference of two means of logarithms, as a ratio."""

    if min(len(old), len(new)) < 2:
        return None
    freedom = len(old) + len(new) - 2
    pooled = sum((len(each) - 1) * variance(each) for each in (old, new)) / freedom
    return ratio_interval(fmean(new) - fmean(old), math.sqrt(pooled * (1 / len(old) + 1 / len(new))), freedom)


def place_of_growth(old: Measurements, new: Measurements) -> tuple[str | None, str]:
    """The line or function that gained the most steps, if one did, and a sentence on it or on why not."""
    cause = "no steps were counted in both runs; programs need valgrind, and node and Java cannot be counted"
    for count in (Measure.LINES, Measure.INSTRUCTIONS):
        if not (steps := slowdown(old[count], new[count], most_sizes=1)):
            continue
        n = steps.sizes[-1]
        before, after = (each.profiles.get(count, {}).get(str(n)) for each in (old, new))
        if steps.new - steps.old <= _LEAST_GAIN * steps.old:
            cause = (
                "no count of steps grew, so the time may go on C calls, as of sum or sorted, or cache misses"
            )
        elif before is None or not after:
            return None, "The place is unknown: a run has no counts by line or function at a shared size."
        elif not (function := _most_gained(before, after, lambda place: place.function)):
            return None, "The place is unknown: the added instructions have no symbol. Is it stripped?"
        else:
            before, after = ([each for each in own if each.function == function] for own in (before, after))
            code = _most_gained(before, after, lambda place: place.code)
            line = max((each for each in after if each.code == code), key=lambda each: each.steps).line
            name = f"{function}, at {line}" if line else function
            totals = f"from {steps.old:,.0f} to {steps.new:,.0f} at n = {n:,}"
            return (
                name,
                f"Its {count.noun} grew {totals}, most of all in {name}{f': {code}' if code else '.'}",
            )
    if (times := slowdown(old.time, new.time)) and (cpu := slowdown(old.cpu, new.cpu)):
        waits = (times.new / cpu.new) / (times.old / cpu.old) > 1 + _LEAST_GAIN
        cause = "the added time is spent waiting, as in a sleep, which runs no steps" if waits else cause
    return None, f"The place is unknown: {cause}."


def _most_gained(before: list[Place], after: list[Place], key: Callable[[Place], str]) -> str:
    gains: Counter[str] = Counter()
    for sign, places in ((1, after), (-1, before)):
        for place in places:
            gains[key(place)] += sign * round(place.steps)
    return max(map(key, after), key=gains.__getitem__)
