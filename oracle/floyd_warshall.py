"""Medians and eccentricities from all distances, by Floyd and Warshall: O(n³) time and O(n²) memory.

All numbers are scaled to integers first, so every result is exact. The triple loop is written twice, and the
tests compare the two. The compiled one takes distances that fit int64. The numpy one takes all others, and
runs before numba is worth loading; it relaxes graphs of one size together, to share the overhead of a call.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.components import disconnected_error
from cactus_median.graphs.engines import COMPILED, engine_for
from cactus_median.graphs.errors import SizeLimitError
from cactus_median.graphs.numbers import INT64_MAX, Array, Numbers
from cactus_median.graphs.numerals import Number

# 8 × 10⁹ steps: seconds with small integers, and many minutes beyond 64 bits.
MAX_VERTICES = 2000

_INTEGER_TYPES = ((2**15 - 1, np.int16), (2**31 - 1, np.int32), (INT64_MAX, np.int64))
_CELLS_AT_ONCE = 100_000  # stays in the processor's cache
_DIGIT_BITS = 25  # MAX_VERTICES products of two digits add up within int64
_DIGIT_MASK, _DISTANCE_SHIFTS = 2**_DIGIT_BITS - 1, np.arange(0, 63, _DIGIT_BITS)

Answer = TypeVar("Answer")


@dataclass(eq=False)
class OracleResult:
    """Exact for every number type: floats give fractions."""

    medians: list[int]
    cost: Number
    sum_column: Numbers

    @property
    def distance_sums(self) -> Array:
        return self.sum_column.array()


class _Waiting(NamedTuple):
    position: int
    graph: Graph
    lengths: Numbers
    no_path: int


def floyd_warshall_median(graph: Graph) -> OracleResult:
    """The vertices with the least weighted distance sum, that sum, and the sum of every vertex.

    Raises GraphError if the graph is not connected or has more than MAX_VERTICES vertices.

    >>> floyd_warshall_median(Graph(3, [(0, 1), (1, 2)], lengths=[2, 5])).distance_sums.tolist()
    [9, 7, 12]
    """
    return floyd_warshall_medians([graph])[0]


def floyd_warshall_medians(graphs: Sequence[Graph]) -> list[OracleResult]:
    return _answer_each(graphs, _medians)


def floyd_warshall_eccentricities(graphs: Sequence[Graph]) -> list[Numbers]:
    """For each graph, every vertex's distance to the farthest vertex. Floats give fractions.

    Raises GraphError as ``floyd_warshall_median`` does.

    >>> floyd_warshall_eccentricities([Graph(3, [(0, 1), (1, 2)], lengths=[2, 5])])[0].tolist()
    [7, 5, 7]
    """
    return _answer_each(graphs, _eccentricities)


def _answer_each(
    graphs: Sequence[Graph], answer: Callable[[Array, int, Numbers, Graph], Answer]
) -> list[Answer]:
    """Call ``answer`` with each graph's scaled distances, a bound on them, its exact lengths, and itself."""
    compiled = engine_for(sum(graph.n + graph.m for graph in graphs)).compiled
    results: dict[int, Answer] = {}
    alike: dict[tuple[int, Any], list[_Waiting]] = defaultdict(list)
    for index, graph in enumerate(graphs):
        if graph.n > MAX_VERTICES:
            raise SizeLimitError(f"the oracle takes at most {MAX_VERTICES:,} vertices, not {graph.n:,}")
        lengths = graph.length_column.exact()
        # Longer than any path, so it stands for "no path". Twice this must fit the integer type.
        no_path = sum(lengths.values.tolist()) + 1
        if compiled and 2 * no_path <= INT64_MAX:
            # The processor compares several times as many 32-bit numbers in a step.
            distances = np.empty((graph.n, graph.n), np.int32 if 2 * no_path < 2**31 else np.int64)
            farthest = COMPILED(_fill_distances)(graph.ends, lengths.values, no_path, distances)
            if farthest == no_path:
                raise disconnected_error(graph)
            distances = distances.astype(np.int64, copy=False)
            results[index] = answer(distances, min(no_path, 2 * farthest + 1), lengths, graph)
        else:
            dtype = next((dtype for greatest, dtype in _INTEGER_TYPES if 2 * no_path <= greatest), object)
            alike[graph.n, dtype].append(_Waiting(index, graph, lengths, no_path))

    for (n, dtype), waiting in alike.items():
        at_once = max(1, _CELLS_AT_ONCE // n**2)
        for some in (waiting[start : start + at_once] for start in range(0, len(waiting), at_once)):
            no_path = max(item.no_path for item in some)
            distances = _all_distances(
                n, [(item.graph.ends, item.lengths.values) for item in some], no_path, dtype
            )
            for item, matrix, farthest in zip(some, distances, distances[:, 0].max(axis=1), strict=True):
                if farthest == no_path:
                    raise disconnected_error(item.graph)
                results[item.position] = answer(matrix, item.no_path, item.lengths, item.graph)
    return [results[index] for index in range(len(graphs))]


def _fill_distances(ends: Array, lengths: Array, no_path: int, distances: Array) -> int:
    """Returns the greatest distance from vertex 0. It skips no step, so it is cubic on every shape."""
    n = len(distances)
    for u in range(n):
        for v in range(n):
            distances[u, v] = 0 if u == v else no_path
    for edge in range(len(ends)):
        u, v = ends[edge, 0], ends[edge, 1]
        distances[u, v] = distances[v, u] = min(distances[u, v], lengths[edge])
    from_via = np.empty(n, distances.dtype)  # a copy, so that the compiler knows that no store changes it
    for via in range(n):
        for v in range(n):
            from_via[v] = distances[via, v]
        for u in range(n):
            to_via, row = from_via[u], distances[u]
            for v in range(n):
                row[v] = min(row[v], distances.dtype.type(to_via + from_via[v]))
    farthest = 0
    for v in range(n):
        farthest = max(farthest, distances[0, v])
    return farthest


def _all_distances(n: int, graphs: list[tuple[Array, Array]], no_path: int, dtype: Any) -> Array:
    """distances[g, u, v] for graphs given as (ends, lengths)."""
    which = np.repeat(np.arange(len(graphs)), [len(ends) for ends, _ in graphs])
    u, v = np.concatenate([ends for ends, _ in graphs]).T
    lengths = np.concatenate([lengths for _, lengths in graphs]).astype(dtype)

    distances = np.full((len(graphs), n, n), no_path, dtype=dtype)
    np.minimum.at(distances, (which, u, v), lengths)
    np.minimum.at(distances, (which, v, u), lengths)
    distances[:, np.arange(n), np.arange(n)] = 0
    for via in range(n):
        if dtype is object:  # Python integers are slow, so pairs with no path to `via` yet are skipped
            reached = distances[:, via] < no_path
            g, u, v = (reached[:, :, None] & reached[:, None, :]).nonzero()
            distances[g, u, v] = np.minimum(distances[g, u, v], distances[g, u, via] + distances[g, via, v])
        else:
            np.minimum(distances, distances[:, :, via, None] + distances[:, None, via, :], out=distances)
    return distances


def _eccentricities(distances: Array, _distance_bound: int, lengths: Numbers, _graph: Graph) -> Numbers:
    farthest = distances.max(axis=1)
    return Numbers(farthest if farthest.dtype == object else farthest.astype(np.int64), lengths.denominator)


def _medians(distances: Array, distance_bound: int, lengths: Numbers, graph: Graph) -> OracleResult:
    weights = graph.weight_column.exact()
    fits = distance_bound * (1 + graph.n * weights.magnitude) <= INT64_MAX
    if fits or distance_bound * (1 + sum(map(abs, weights.values.tolist()))) <= INT64_MAX:
        scaled_sums = distances.dot(weights.values)
    else:
        scaled_sums = _long_products(distances, weights)
    sums = Numbers(scaled_sums, lengths.denominator * weights.denominator)
    medians = sums.least_indices()
    return OracleResult(medians, sums.item(medians[0]), sums)


def _long_products(distances: Array, weights: Numbers) -> Array:
    """``distances.dot(weights)`` beyond int64. Long multiplication needs O(n) Python integers, not n²."""
    if distances.dtype != np.int64:
        return np.asarray(distances.astype(object).dot(weights.values.astype(object)))
    shifts = range(0, weights.magnitude.bit_length() + 1, _DIGIT_BITS)
    digits = weights.values[:, None] >> np.array(shifts)
    digits[:, :-1] &= _DIGIT_MASK  # the leading digit keeps the sign
    products = (distances[:, None] >> _DISTANCE_SHIFTS[:, None] & _DIGIT_MASK) @ digits.astype(np.int64)
    scales = np.array([1 << (a + b) for a in _DISTANCE_SHIFTS.tolist() for b in shifts], dtype=object)
    return np.asarray(products.reshape(len(distances), -1).astype(object).dot(scales))
