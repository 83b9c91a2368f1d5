"""Find a hotspot: a line or a function whose count grows faster than the total, which hides it.

Reading the input can cost a program fifty times what its sort does. The total then looks linear at any
size within reach, while the sort's own count is plainly n log n. The idea is that of trend profiling.
"""

import math
import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Array
from cactus_median.harness.scaling.classes import SETTLED_SIZE, classify_power, steepness
from cactus_median.harness.scaling.fit import COUNTED_SIZES, fit_count
from cactus_median.reports.measurements import Measurements, Place, Series
from cactus_median.reports.verdicts import Growth

# Smaller hotspots are the runtime's housekeeping, which comes and goes with its thresholds.
_LEAST_SHARE = 0.005
# So are allocators and collectors, at any share: they cost more as the heap outgrows their pools.
_HOUSEKEEPING = re.compile(r"instructions in \w*(alloc|free|gc_|visit_|_traverse)[\w.]*", re.IGNORECASE)
# A growing list is copied ever more often as the heap fills, which looks like a logarithm but never a power.
_COPYING = re.compile(r"instructions in \w*mem(cpy|move)\w*")
# A branch taken ever more often looks superlinear, until it is taken for each vertex and edge end.
LEAST_RUNS_PER_VERTEX = 4

# Among hundreds of lines and functions some rise by chance, so a logarithm must be followed closely and far.
_LEAST_LOG_RANGE = 16
_MOST_UNEXPLAINED = 0.04  # of the variance of the cost per vertex; a quicksort's luck leaves about 0.01
_OTHER_CAUSE_MARGIN = 2  # another cause is preferred if it leaves this many times less unexplained
_LEAST_RISE = 0.025  # for each doubling of n; a pure n log n rises by 0.06 even at n = 2^16

# A hash table's cost per vertex goes up and down as it is rebuilt. Between two sizes it is then off by 30%
# or more, and from one size to the next it rises less than a power of n does.
_MOST_OFF_TREND = 0.15
_RISE_OF_A_POWER = 1.4


class StepCount(NamedTuple):
    total: float
    by_place: Mapping[str, float]  # by line or by function
    profile: Sequence[Place] = ()  # the same steps, as ``compare`` needs them
    digits: int = 0  # of the vertex ids in the graph's list of edges

    def on(self, graph: Graph) -> "StepCount":
        digits = graph.ends.size + sum(int((graph.ends >= 10**power).sum()) for power in range(1, 10))
        return self._replace(digits=digits)


def profiles(counts: Mapping[int, StepCount]) -> dict[str, list[Place]]:
    """The places that matter, at the largest sizes. Two runs may have reached different sizes."""
    return {
        str(n): [each for each in counts[n].profile if each.steps >= _LEAST_SHARE * counts[n].total]
        for n in sorted(counts)[-COUNTED_SIZES:]
    }


def note_steepest_hotspot(
    measured: Measurements, counts: dict[int, StepCount], least_per_vertex: float = 0
) -> None:
    """Keep the line or function whose count grows fastest, if it has a class and none steeper is kept."""
    sizes = sorted(counts)[-COUNTED_SIZES:]
    if not sizes:
        return
    last = counts[sizes[-1]]
    least = max(_LEAST_SHARE * (last.total - counts[sizes[0]].total), least_per_vertex * sizes[-1])
    kept, digits = _rank(measured.hotspot), np.array([counts[size].digits for size in sizes])
    for name in sorted(last.by_place, key=lambda name: (-last.by_place[name], name)):
        values = [counts[size].by_place.get(name, 0) for size in sizes]
        if values[-1] >= least and min(values) > 0 and not _HOUSEKEEPING.fullmatch(name):
            series = Series(list(sizes), [[value] for value in values])
            rank = _rank(series)
            is_copying = _COPYING.fullmatch(name) and classify_hotspot(series) is Growth.N_LOG_N
            if rank > kept and not (is_copying or _follows_digits(np.array(sizes), np.array(values), digits)):
                kept, measured.hotspot, measured.hotspot_name = rank, series, name


def size_between(sizes: list[int]) -> int | None:
    """One more size to count, for ``with_steady_trend``; None if these are too close to show a logarithm."""
    if len(sizes) < COUNTED_SIZES or sizes[-1] < _LEAST_LOG_RANGE * sizes[0]:
        return None
    between = round(math.sqrt(sizes[-3] * sizes[-2]))
    return between if between not in sizes else None


def with_steady_trend(counts: dict[int, StepCount], between: int) -> dict[int, StepCount]:
    """The counts at the other sizes, without the lines and functions that leave their trend at ``between``.

    A hash table that grows by 2.1 times, seen only as n doubles, costs a little more per vertex each time.
    """
    below, above = max(n for n in counts if n < between), min(n for n in counts if n > between)

    def smooth(name: str) -> bool:
        low, middle, high = (counts[n].by_place.get(name, 0) for n in (below, between, above))
        steep = high / above > _RISE_OF_A_POWER * low / below
        return steep or abs(math.sqrt(low * high) - middle) <= _MOST_OFF_TREND * middle

    kept = set(filter(smooth, counts[between].by_place))
    return {
        n: count._replace(by_place={name: value for name, value in count.by_place.items() if name in kept})
        for n, count in counts.items()
        if n != between
    }


def _follows_digits(sizes: Array, counts: Array, digits: Array) -> bool:
    """Whether a count that rises slowly does so as vertex ids gain digits, rather than with log n."""
    per_vertex = counts / sizes
    if not 0 < np.ptp(per_vertex) < per_vertex.min() or not np.ptp(digits / sizes):
        return False
    by_digits, by_logarithm = (_unexplained(per_vertex, each) for each in (digits / sizes, np.log2(sizes)))
    return _OTHER_CAUSE_MARGIN * by_digits < by_logarithm


def classify_hotspot(series: Series) -> Growth:
    """n log n, quadratic or cubic where the count plainly is so, and otherwise inconclusive."""
    sizes = np.array(series.sizes[-COUNTED_SIZES:])
    per_vertex = np.array(series.medians[-COUNTED_SIZES:]) / sizes
    if len(series) < COUNTED_SIZES or not (np.diff(per_vertex[-4:]) > 0).all():
        return Growth.INCONCLUSIVE
    if _follows_logarithm(sizes, per_vertex):
        return Growth.N_LOG_N
    fit = fit_count(series) if per_vertex[-1] > 2 * per_vertex.min() else None
    return classify_power(fit) if fit else Growth.INCONCLUSIVE


def _rank(series: Series) -> float:
    return steepness(classify_hotspot(series), 0.0)


def _unexplained(per_vertex: Array, cause: Array) -> float:
    """The share of the variance that a straight line in the cause leaves."""
    return float(1 - np.corrcoef(cause, per_vertex)[0, 1] ** 2)


def _follows_logarithm(sizes: Array, per_vertex: Array) -> bool:
    unexplained = partial(_unexplained, per_vertex)
    doublings = np.log2(sizes)
    rise = np.polyfit(doublings, per_vertex, 1)[0] / per_vertex[-1]
    if sizes[0] < SETTLED_SIZE or sizes[-1] < _LEAST_LOG_RANGE * sizes[0] or rise < _LEAST_RISE:
        return False
    # A cost per vertex also rises while it approaches a limit.
    others = (1 / sizes, sizes**-0.5)
    return unexplained(doublings) < min(
        _MOST_UNEXPLAINED, _OTHER_CAUSE_MARGIN * min(map(unexplained, others))
    )
