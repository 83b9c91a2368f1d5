"""Cases that push right up to a solver's limits, alone and together."""

import math
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from cactus_median.generators.seeding import seeded
from cactus_median.graphs import Graph
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import LENGTH_CEILING, NumberLimits, Range
from cactus_median.harness.cases.recipes import Recipe
from cactus_median.harness.cases.transforms import reversed_ids

# Just past a byte, 15 and 16 bits, and the usual size of a fixed array.
THRESHOLDS = (2**8 + 4, 2**15 + 4, 2**16 + 4, 10**5 + 16)

# By name: the shape, the odds of bridges, triangles and squares, and the order of the ids.
_STRUCTURES = {
    "path": ("chain", (1, 0, 0), "built"),  # the greatest sums, and the deepest search
    "star": ("star", (1, 0, 0), "reversed"),
    "chain of cycles": ("chain", (0, 1, 1), "shuffled"),
    "windmill": ("star", (0, 1, 0), "shuffled"),  # the most edges
    "random": ("random", (1, 1, 1), "shuffled"),
}


def sizes_up_to(sizes: Iterable[int], largest: int, domain: Domain) -> list[int]:
    """The sizes under the largest and then that one, all moved into the solver's range."""
    return sorted({domain.clamp_size(min(size, largest)) for size in (*sizes, largest)})


class RunnerUp(NamedTuple):
    """A path with numbers near their greatest, on which a second vertex is as close to the median as can be.

    Its halves mirror each other, but for one unit of weight, and the edge between them has the least length.
    A solver that rounds its sums cannot tell the two ends of that edge apart.
    """

    n: int  # at least 2
    seed: int  # an odd one puts the median after the runner-up
    limits: NumberLimits

    @property
    def id(self) -> str:
        return f"edge:runner-up:{self.n}:{self.seed}{self.limits.id}"

    def build(self) -> Graph:
        half, rng = self.n // 2, seeded(self.seed, b"runner-up")
        weight_range, length_range = self._ranges()

        def near_top(bounds: Range, count: int) -> list[int]:
            room = min((bounds.high - bounds.low) // 4, 1000)
            return [bounds.high - int(each * room) for each in rng.random(count)]

        weights, lengths = near_top(weight_range, half), near_top(length_range, half - 1)
        weights, lengths = [*weights, *weights[::-1]], [*lengths, length_range.clamp(1), *lengths[::-1]]
        ends = np.column_stack([np.arange(2 * half - 1), np.arange(1, 2 * half)])
        if (
            self.n % 2
        ):  # a leaf on the heavier side, with as much weight taken from there as keeps the lead at 1
            leaf = weight_range.clamp(1)
            weights[half] = weight_range.clamp(weights[half] - leaf + 1)
            weights, lengths = [*weights, leaf], [*lengths, length_range.high]
            ends = np.vstack([ends, [[half, 2 * half]]])
        else:
            weights[0] = weight_range.clamp(weights[0] - 1)
        graph = Graph(self.n, ends, lengths, weights)
        return graph if self.seed % 2 else reversed_ids(graph)

    def _ranges(self) -> tuple[Range, Range]:
        """The ranges of the weights and lengths. One that is not given is as wide as int64 allows."""
        weights, lengths, _, factor, weighs_twice = self.limits
        room = LENGTH_CEILING // (max(factor, 1) * self.n ** (2 + weighs_twice))
        if weights is None:
            share = room // max(lengths.high, 1) if lengths else math.isqrt(room)
            weights = Range(0, max(math.isqrt(share) if weighs_twice else share, 1))
        return weights, lengths or Range(0, max(room // max(*map(abs, weights), 1) ** (1 + weighs_twice), 1))


class LimitSeries(NamedTuple):
    name: str
    recipe: Recipe  # at any size
    is_covered: bool  # other series have each of its extremes too


def limit_series(domain: Domain) -> list[LimitSeries]:
    """Every structure with the greatest numbers, and a path with each other mix of the extremes."""
    ranges = domain.weight_range, domain.length_range
    if domain.n_range is None and all(each is None or each.low == each.high for each in ranges):
        return []
    series: list[LimitSeries] = []
    for structure, (shape, mix, order) in _STRUCTURES.items():
        if domain.max_cycle == 2 and not mix[0]:
            continue
        extremes = list(product(*map(_extremes, ranges)))
        for (weights, weight_range), (lengths, length_range) in (
            extremes if structure == "path" else extremes[:1]
        ):
            limits = domain.numbers._replace(weights=weight_range, lengths=length_range)
            recipe = Recipe(
                shape,
                1,
                "uniform",
                "uniform",
                1,
                mix,
                max_cycle=min(domain.max_cycle, 4),
                order=order,
                limits=limits,
            )
            name = f"limits: {structure}, {weights} weights, {lengths} lengths"
            series.append(LimitSeries(name, recipe, {weights, lengths} == {"greatest", "least"}))
    return series


def _extremes(bounds: Range | None) -> list[tuple[str, Range | None]]:
    if bounds is None or bounds.low == bounds.high:
        return [("fixed" if bounds else "random", bounds)]
    return [("greatest", Range(bounds.high, bounds.high)), ("least", Range(bounds.low, bounds.low))]
