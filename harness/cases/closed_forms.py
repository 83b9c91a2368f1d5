"""Families of any size whose distance sums are known by formula. Each takes a size and gets close to it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Array, Numbers
from cactus_median.harness.cases.transforms import relabelled


class GraphWithSums(NamedTuple):
    graph: Graph
    sums: Numbers


def _solved(
    ends: Array, sums: Array, lengths: Array | None = None, weights: Array | None = None
) -> GraphWithSums:
    return GraphWithSums(Graph(len(sums), ends, lengths, weights), Numbers(sums.astype(np.int64)))


def _pairs(*sides: tuple[Array, Array]) -> Array:
    return np.concatenate([np.column_stack(side) for side in sides])


def _path_ends(n: int) -> Array:
    return _pairs((np.arange(n - 1), np.arange(1, n)))


def _path(n: int) -> GraphWithSums:
    """Vertex 0 is at one end, so a search from it is n deep."""
    before, after = np.arange(n), np.arange(n)[::-1]
    return _solved(_path_ends(n), (before * (before + 1) + after * (after + 1)) // 2)


def _shuffled_path(n: int) -> GraphWithSums:
    graph, sums = _path(n)
    shuffled, sums_from = relabelled(graph, n)
    return GraphWithSums(shuffled, sums_from(sums))


def _path_of_large_numbers(n: int) -> GraphWithSums:
    """The sums come close to 2^60, and differ in their lowest bits."""
    graph, sums = _path(n)
    length = 2**60 // n**2 - 1
    return _solved(graph.ends, sums.values * length, np.full(n - 1, length))


def _path_of_near_ties(n: int) -> GraphWithSums:
    """Only the two ends weigh anything, one a unit more: sums near 2^59 fall by 1 a step."""
    weight, weights = 2**59 // n, np.zeros(n, dtype=np.int64)
    weights[[0, -1]] = weight, weight + 1
    return _solved(_path_ends(n), weight * (n - 1) + np.arange(n)[::-1], None, weights)


def _zero_length_path(n: int) -> GraphWithSums:
    return _solved(_path_ends(n), np.zeros(n), np.zeros(n - 1, dtype=np.int64))


def _star(n: int) -> GraphWithSums:
    """The hub is the last vertex."""
    sums = np.full(n, 2 * n - 3)
    sums[-1] = n - 1
    return _solved(_pairs((np.arange(n - 1), np.full(n - 1, n - 1))), sums)


def _star_with_a_rival_leaf(n: int) -> GraphWithSums:
    """The last leaf weighs as much as all else, so it ties with the hub: no other leaf may be forgotten."""
    weights, sums = np.ones(n, dtype=np.int64), np.full(n, 1 + 2 * (n - 3) + 2 * (n - 1))
    weights[-1] = n - 1
    sums[[0, -1]] = 2 * n - 3
    return _solved(_pairs((np.zeros(n - 1, dtype=np.int64), np.arange(1, n))), sums, None, weights)


def _windmill_of_triangles(n: int) -> GraphWithSums:
    first = np.arange(1, n - 1, 2)
    sums = np.full(2 * len(first) + 1, 4 * len(first) - 2)
    sums[0] = 2 * len(first)
    return _solved(_pairs((0 * first, first), (first, first + 1), (first + 1, 0 * first)), sums)


def _windmill_of_squares(n: int) -> GraphWithSums:
    first = np.arange(1, n - 2, 3)
    others = len(first) - 1
    sums = np.concatenate(
        [[4 * len(first)], np.tile([4 + 7 * others, 4 + 10 * others, 4 + 7 * others], others + 1)]
    )
    hub = 0 * first
    return _solved(_pairs((hub, first), (first, first + 1), (first + 1, first + 2), (first + 2, hub)), sums)


def _chain_of_triangles(n: int) -> GraphWithSums:
    """Only the far end weighs anything, so each sum is a distance to it."""
    top = np.arange(0, n - 2, 2)
    vertices = np.arange(2 * len(top) + 1)
    weights = (vertices == vertices[-1]).astype(np.int64)
    ends = _pairs((top, top + 1), (top + 1, top + 2), (top + 2, top))
    return _solved(ends, len(top) - vertices // 2, None, weights)


def _chain_of_squares(n: int) -> GraphWithSums:
    """Only the two ends weigh anything, and every vertex lies on a shortest path between them."""
    top = np.arange(0, n - 3, 3)
    weights = np.zeros(3 * len(top) + 1, dtype=np.int64)
    weights[[0, -1]] = 1
    ends = _pairs((top, top + 1), (top, top + 2), (top + 1, top + 3), (top + 2, top + 3))
    return _solved(ends, np.full(len(weights), 2 * len(top)), None, weights)


def _ring(n: int) -> GraphWithSums:
    return _solved(_pairs((np.arange(n), (np.arange(n) + 1) % n)), np.full(n, n * n // 4))


class Family(NamedTuple):
    build: Callable[[int], GraphWithSums]
    longest_cycle: int | None  # None: as long as the graph


CLOSED_FORMS = {
    "deep-path": Family(_path, 2),
    "deep-path-shuffled": Family(_shuffled_path, 2),
    "deep-path-large-numbers": Family(_path_of_large_numbers, 2),
    "deep-path-near-ties": Family(_path_of_near_ties, 2),
    "deep-path-all-tied": Family(_zero_length_path, 2),
    "deep-triangles": Family(_chain_of_triangles, 3),
    "deep-squares-all-tied": Family(_chain_of_squares, 4),
    "giant-star": Family(_star, 2),
    "giant-star-rival-leaf": Family(_star_with_a_rival_leaf, 2),
    "giant-windmill-of-triangles": Family(_windmill_of_triangles, 3),
    "giant-windmill-of-squares": Family(_windmill_of_squares, 4),
    "giant-cycle": Family(_ring, None),
}
