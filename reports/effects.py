"""Whether the shape or a distribution matters to a solver's time, as a ratio with its interval.

Each round of an experiment times one instance of every input, so two levels of a factor are compared within a
round, and the rounds give Student's interval for the logarithm of the ratio. The pair that is reported is
the one furthest apart, so the interval is widened by Bonferroni's rule to hold for all pairs at once.
"""

import math
from collections.abc import Iterator
from statistics import fmean, stdev
from typing import NamedTuple

from cactus_median.reports.measurements import ShapeGrowth

_FACTORS = ("shape", "weights", "lengths")


class Effect(NamedTuple):
    factor: str
    slowest: str
    fastest: str
    n: int
    ratio: float
    low: float  # low to high is the 95% interval of the ratio
    high: float


def effects(shapes: dict[str, ShapeGrowth]) -> Iterator[Effect]:
    """One for each factor that was varied, at the largest size at which all inputs have two instances."""
    from scipy.special import stdtrit

    times = [each.series.time for each in shapes.values()]
    for n in reversed(times[0].sizes if times else []):
        if not all(n in each.sizes for each in times):
            continue
        rounds = sorted(set.intersection(*(set(each.instances_at(n)) for each in times)))
        if len(rounds) > 1:
            break
    else:
        return
    for factor in _FACTORS:
        levels: dict[str, list[dict[int, float]]] = {}
        for each in shapes.values():
            levels.setdefault(each.factors.get(factor, ""), []).append(each.series.time.by_instance(n))
        if len(levels) < 2:
            continue
        logs = {
            level: [fmean(math.log(each[instance]) for each in inputs) for instance in rounds]
            for level, inputs in levels.items()
        }
        fastest, *_, slowest = sorted(logs, key=lambda level: fmean(logs[level]))
        gaps = [slow - fast for slow, fast in zip(logs[slowest], logs[fastest], strict=True)]
        quantile = stdtrit(len(gaps) - 1, 1 - 0.025 / math.comb(len(levels), 2))
        mean, margin = fmean(gaps), quantile * stdev(gaps) / math.sqrt(len(gaps))
        low, high = (math.exp(min(end, 700)) for end in (mean - margin, mean + margin))  # e^710 overflows
        yield Effect(factor, slowest, fastest, n, math.exp(min(mean, 700)), low, high)
