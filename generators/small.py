"""A small cactus in one compiled call, as campaigns need millions of them.

The shapes and distributions are defined in shapes.py and distributions.py, where a small graph costs some
forty calls of numpy. This repeats the common ones as loops over the same random numbers in the same order,
so the graph is the same, which a test checks. A new shape or distribution needs nothing here: what is not
listed is built from its definition.
"""

from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cactus_median.generators.distributions import (
    LENGTHS,
    SUM_CEILING,
    WEIGHTS,
    balance_one_block,
    stretch_one_edge,
)
from cactus_median.generators.shapes import SHAPES, follow_earlier_cut_vertices
from cactus_median.generators.skeleton import (
    BlockMix,
    Skeleton,
    fill_blocks,
    fill_chords,
    fill_edges,
    fill_shuffled,
)
from cactus_median.graphs import Graph
from cactus_median.graphs.engines import COMPILED, engine_for, helper
from cactus_median.graphs.graph import unchecked_graph
from cactus_median.graphs.numbers import Array, Numbers

_MOST_VERTICES = 200
# Compiling takes as long as some 100,000 graphs gain, so a quick run on a new install does without it.
_GRAPHS_BEFORE_COMPILING = 15_000
_graphs_asked_for = count()

_RANDOM, _CHAIN, _STAR, _CATERPILLAR, _BALANCED, _PREFERENTIAL, _GIVEN = range(7)
_PLAIN, _UNIT, _ZERO_HEAVY, _HEAVY_TAILED, _LARGE, _DOMINATED, _TWO_POINT, _CONTESTED, _CONTESTED_LARGE = (
    range(9)
)


class _Integers(NamedTuple):
    """A distribution as a rule that starts from the integers low to high, and what they are divided by."""

    rule: int
    low: int = 0
    high: int = 0
    divisor: int = 1
    is_float: bool = False

    def numbers(self, values: Array, extremes: tuple[int, int]) -> Numbers:
        return Numbers(values / self.divisor) if self.is_float else Numbers(values, self.divisor, extremes)


# The keys are the definitions themselves, so that one that a user has replaced is not found.
_SHAPES = {
    SHAPES["random"]: _RANDOM,
    SHAPES["chain"]: _CHAIN,
    SHAPES["star"]: _STAR,
    SHAPES["caterpillar"]: _CATERPILLAR,
    SHAPES["balanced"]: _BALANCED,
    SHAPES["preferential"]: _PREFERENTIAL,
    SHAPES["uniform"]: _GIVEN,  # its definition draws the skeleton
}
_DISTRIBUTIONS = {
    WEIGHTS["unit"]: _Integers(_UNIT),
    WEIGHTS["uniform"]: _Integers(_PLAIN, 1, 100),
    WEIGHTS["small"]: _Integers(_PLAIN, 1, 3),
    WEIGHTS["zero-heavy"]: _Integers(_ZERO_HEAVY, -6, 3),
    WEIGHTS["heavy-tailed"]: _Integers(_HEAVY_TAILED),
    WEIGHTS["large"]: _Integers(_LARGE),
    WEIGHTS["float-uniform"]: _Integers(_PLAIN, 0, 2**53 - 1, 2**53, is_float=True),
    WEIGHTS["float-tenths"]: _Integers(_PLAIN, 1, 5, 10, is_float=True),
    WEIGHTS["decimal"]: _Integers(_PLAIN, 1, 30, 10),
    WEIGHTS["signed"]: _Integers(_PLAIN, -20, 20),
    WEIGHTS["two-point"]: _Integers(_TWO_POINT),
    WEIGHTS["contested"]: _Integers(_CONTESTED, 0, 4),
    WEIGHTS["contested-large"]: _Integers(_CONTESTED_LARGE),
    LENGTHS["dominated"]: _Integers(_DOMINATED, 1, 9),
}
_NO_BLOCKS = Skeleton(np.empty(0, np.int64), np.empty(0, np.int64))


def repays_compiling(n: int) -> bool:
    return (
        n <= _MOST_VERTICES and next(_graphs_asked_for) >= _GRAPHS_BEFORE_COMPILING and engine_for(n).compiled
    )


def small_cactus(
    rng: Generator,
    n: int,
    shape: str | Skeleton,
    weights: str,
    lengths: str,
    mix: BlockMix,
    chords: bool,
    shuffle: bool,
) -> Graph | None:
    """None, with ``rng`` untouched, if the shape or a distribution is not one of those repeated here."""
    code = _SHAPES.get(SHAPES[shape]) if isinstance(shape, str) else _GIVEN
    of_edges, of_vertices = _DISTRIBUTIONS.get(LENGTHS[lengths]), _DISTRIBUTIONS.get(WEIGHTS[weights])
    if code is None or of_edges is None or of_vertices is None:
        return None
    if isinstance(shape, str):
        shape = SHAPES[shape](rng, n, mix) if code == _GIVEN else _NO_BLOCKS
    bridge_below, triangle_below = mix.thresholds()
    draws = rng.random(14 * n + 16)  # at least as many as any graph uses
    ends, by_edge, by_vertex, length_extremes, weight_extremes = COMPILED(_build)(
        draws, n, code, bridge_below, triangle_below, mix.max_cycle, *shape, chords, shuffle,
        of_edges.is_float, *of_edges[:3], *of_vertices[:3],
    )  # fmt: skip
    return unchecked_graph(
        n, ends, of_edges.numbers(by_edge, length_extremes), of_vertices.numbers(by_vertex, weight_extremes)
    )


def _build(
    draws: Array,
    n: int,
    shape: int,
    bridge_below: float,
    triangle_below: float,
    max_cycle: int,
    first: Array,
    cut_vertices: Array,
    chords: bool,
    shuffle: bool,
    float_lengths: bool,
    *rules: int,
) -> tuple[Array, Array, Array, tuple[int, int], tuple[int, int]]:
    """As random_cactus. Each step uses up the front of ``draws``.

    ``rules`` holds the rule, low and high of the lengths, and then those of the weights.
    """
    if shape != _GIVEN:
        first = np.empty(n, np.int64)
        first = first[: fill_blocks(draws, bridge_below, triangle_below, max_cycle, first)]
        cut_vertices = np.empty(len(first) - 1, np.int64)
        draws = draws[n - 1 + _fill_cut_vertices(shape, draws[n - 1 :], first, cut_vertices) :]
    ends = np.empty(6 * n, np.int32)
    used = fill_edges(first, cut_vertices, ends)
    if chords:
        used += fill_chords(first, cut_vertices, draws, ends[used:])
        draws = draws[n:]
    m, work = used // 2, np.empty(2 * n, np.int64)
    lengths, weights, pairs = np.empty(m, np.int64), np.empty(n, np.int64), n * max(m, 1)

    largest = SUM_CEILING // (8 * pairs)
    draws = draws[_fill_numbers(rules[:3], draws, largest, first, cut_vertices, work, lengths) :]
    shuffled = np.empty(2 * n + 3 * m, np.int32)
    if shuffle:
        fill_shuffled(ends[:used], draws[: n + m], shuffled)
        draws, ends = draws[n + m :], shuffled[2 * n + m :]
    by_edge, by_vertex, new_ends = np.empty(m, np.int64), np.empty(n, np.int64), np.empty((m, 2), np.int32)
    length_extremes = _copy(lengths, shuffle, shuffled[n:], by_edge)
    largest = SUM_CEILING // (pairs * (1 if float_lengths else max(1, length_extremes[1])))
    _fill_numbers(rules[3:], draws, largest, first, cut_vertices, work, weights)
    for edge in range(m):
        new_ends[edge, 0], new_ends[edge, 1] = ends[2 * edge], ends[2 * edge + 1]
    return new_ends, by_edge, by_vertex, length_extremes, _copy(weights, shuffle, shuffled, by_vertex)


@helper
def _copy(values: Array, shuffle: bool, order: Array, copied: Array) -> tuple[int, int]:
    """Returns the least and the greatest value."""
    least = greatest = values[0] if len(values) else 0
    for index in range(len(values)):
        copied[index] = values[order[index] if shuffle else index]
        least, greatest = min(least, copied[index]), max(greatest, copied[index])
    return least, greatest


@helper
def _fill_cut_vertices(shape: int, draws: Array, first: Array, cut_vertices: Array) -> int:
    """Returns the number of draws used."""
    blocks = len(cut_vertices)
    used = blocks if shape in (_RANDOM, _CATERPILLAR, _PREFERENTIAL) else 0
    spine = blocks if shape == _CHAIN else (blocks + 2) // 3 if shape == _CATERPILLAR else 0
    for block in range(blocks):
        if block < spine:
            before = first[block - 1] if block else 0
            cut_vertices[block] = (
                before + int(draws[used + block - 1] * (first[block] - before)) if block else 0
            )
        elif used:
            limit = first[spine] if spine else first[block] + block * (shape == _PREFERENTIAL)
            cut_vertices[block] = int(draws[block] * limit)
        else:
            cut_vertices[block] = block // 2 if shape == _BALANCED else 0
    if shape == _PREFERENTIAL:
        follow_earlier_cut_vertices(first, cut_vertices)
    return used + max(0, spine - 1)


@helper
def _fill_numbers(
    integers: tuple[int, ...],
    draws: Array,
    largest: int,
    first: Array,
    cut_vertices: Array,
    work: Array,
    values: Array,
) -> int:
    """Returns the number of draws used, which only matters after the lengths."""
    rule, low, high = integers
    size, used, share = len(values), 0, 0
    if rule in (_UNIT, _TWO_POINT):
        for index in range(size):
            values[index] = rule == _UNIT
        if rule == _TWO_POINT:
            weight = 1 if draws[2] < 0.5 else _large_number(draws[3:], largest * size // 2)
            values[int(draws[0] * size)] = values[int(draws[1] * size)] = weight
        return 0

    if rule == _LARGE:
        high, used = _large_number(draws, largest), 3
        low = high - 2 if high % 4 else 0
    elif rule == _CONTESTED_LARGE:
        share, used = _large_number(draws, largest * size // 8), 3
        high = min(4, share)
    for index in range(size):
        draw = draws[used + index]
        value = int(1 / (draw + 1e-6)) + 1 if rule == _HEAVY_TAILED else low + int(draw * (high - low + 1))
        values[index] = max(0, value) if rule == _ZERO_HEAVY else value
    used += size

    if rule == _DOMINATED:
        stretch_one_edge(first, draws[used : used + len(cut_vertices)], values)
        used += len(cut_vertices)
    elif rule in (_CONTESTED, _CONTESTED_LARGE) and size > 1:
        for index in range(len(work)):
            work[index] = 0
        balance_one_block(first, cut_vertices, draws[used:], share, work, values)
    return used


@helper
def _large_number(draws: Array, largest: int) -> int:
    bits = 0
    while largest >> bits:
        bits += 1
    limit = max(4, largest) >> int(max(0.0, draws[0] - 0.5) * bits)
    return max(2, int(limit * (0.5 + 0.49 * draws[1]))) ^ (int(draws[2] * 1024) if limit > 2**20 else 0)
