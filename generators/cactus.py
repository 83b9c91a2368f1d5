"""Random cacti: a shape, a distribution of lengths and one of weights, and a shuffle."""

import math
from collections.abc import Collection, Sequence

import numpy as np
from numpy.random import Generator

from cactus_median.generators.distributions import LENGTHS, SUM_CEILING, WEIGHTS, ColumnRequest
from cactus_median.generators.seeding import seeded
from cactus_median.generators.shapes import SHAPES
from cactus_median.generators.skeleton import (
    BlockMix,
    Skeleton,
    draw_chords,
    fill_shuffled,
    run_kernel,
    skeleton_edges,
)
from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.graph import unchecked_graph
from cactus_median.graphs.numbers import Array, Numbers

FAMILIES = ("cactus", "4-block", "general")
MAX_VERTICES = 10**8  # about 15 GB while it is built

# With the default max_cycle of 4, the family "general" would be the same as "4-block", so it takes this.
_GENERAL_CYCLE = 8
_INTEGERS = (int, np.integer)


def random_cactus(
    n: int,
    shape: str = "random",
    weights: str = "uniform",
    lengths: str = "uniform",
    seed: int = 0,
    *,
    mix: Sequence[float] = (1, 1, 1),
    max_cycle: int = 4,
    family: str = "cactus",
    shuffle: bool = True,
) -> Graph:
    """A connected simple graph of exactly n vertices, by default a 4-cactus. One seed gives one graph.

    ``shape``, ``weights`` and ``lengths`` are keys of SHAPES, WEIGHTS and LENGTHS. ``mix`` gives the odds
    that a block is a bridge, a triangle, or a cycle of 4 to ``max_cycle`` vertices. ``max_cycle=2`` gives
    trees. The family "4-block" adds diagonals to squares. "general" adds chords to longer cycles, and takes
    a ``max_cycle`` of 4 to mean 8. ``shuffle`` permutes the ids, and the order and direction of the edges.

    Raises GraphError for an unknown name or a value out of range. Costs O(n).

    >>> random_cactus(7, "chain", mix=(0, 0, 1)).m
    8
    """
    for name, value, least in (("n", n, 1), ("seed", seed, 0), ("max_cycle", max_cycle, 2)):
        if not isinstance(value, _INTEGERS) or value < least:
            raise GraphError(f"{name} must be an integer of at least {least}, not {value!r}")
    if n > MAX_VERTICES:
        raise GraphError(f"n = {n:,} is past the generator's limit of {MAX_VERTICES:,} vertices")
    require_known("shape", shape, SHAPES)
    require_known("weight distribution", weights, WEIGHTS)
    require_known("length distribution", lengths, LENGTHS)
    require_known("family", family, FAMILIES)
    if len(mix) != 3 or min(mix) < 0 or not 0 < sum(mix) < math.inf:
        raise GraphError(f"mix must be three odds, not negative and not all zero, not {tuple(mix)}")
    if family == "4-block" and max_cycle > 4:
        raise GraphError(f"a 4-block graph has no cycle of {max_cycle} vertices: use the family 'general'")
    if family == "general" and max_cycle == 4:
        max_cycle = _GENERAL_CYCLE

    rng = seeded(seed)
    longest = int(min(max_cycle, n + 3))  # fits a machine integer, and leaves the default as it is for any n
    n, blocks = int(n), BlockMix(mix[0], mix[1], mix[2], longest)
    skeleton = SHAPES[shape](rng, n, blocks)
    ends = skeleton_edges(skeleton)
    if family != "cactus":
        ends = np.concatenate([ends, draw_chords(rng, skeleton)])
    return _assign_numbers(rng, skeleton, ends, weights, lengths, shuffle)


def cactus_on(skeleton: Skeleton, weights: str, lengths: str, seed: int, shuffle: bool) -> Graph:
    """As ``random_cactus``, with the blocks given."""
    return _assign_numbers(seeded(seed), skeleton, skeleton_edges(skeleton), weights, lengths, shuffle)


def require_known(noun: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise GraphError(f"unknown {noun} {name!r}: choose from {', '.join(known)}")


def _assign_numbers(
    rng: Generator, skeleton: Skeleton, ends: Array, weights: str, lengths: str, shuffle: bool
) -> Graph:
    """The graph of a skeleton, with lengths and weights from the named distributions."""
    n, m = skeleton.first.item(-1), len(ends)
    # Large values keep n × m × length × weight under the ceiling. The lengths are drawn first, and leave
    # room for weights of about 8.
    terms = n * (m or 1)
    values, denominator = LENGTHS[lengths].draw(ColumnRequest(rng, m, skeleton, SUM_CEILING // (8 * terms)))
    if shuffle:
        vertex_at, edge_at, ends = _shuffled(rng, n, ends)
    by_edge = Numbers(values.take(edge_at) if shuffle else values, denominator)
    heaviest = SUM_CEILING // (terms * (math.ceil(by_edge.greatest) or 1))
    values, denominator = WEIGHTS[weights].draw(ColumnRequest(rng, n, skeleton, heaviest))
    return unchecked_graph(
        n, ends, by_edge, Numbers(values.take(vertex_at) if shuffle else values, denominator)
    )


def _shuffled(rng: Generator, n: int, ends: Array) -> tuple[Array, Array, Array]:
    """The old vertex at each new id, the old edge at each new index, and the new edges."""
    m = len(ends)
    filled = np.empty(2 * n + 3 * m, dtype=np.int32)
    run_kernel(fill_shuffled, ends.reshape(-1), rng.random(n + m), filled)
    return filled[:n], filled[n : n + m], filled[2 * n + m :].reshape(-1, 2)  # the rest was scratch
