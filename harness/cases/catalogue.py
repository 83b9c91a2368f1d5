"""Small named edge cases: graphs with extreme shapes and numbers, and invalid inputs that must be refused.

Each goes only to solvers whose domain admits it.
"""

import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numerals import Number

_Values = list[Number] | list[int] | list[float] | list[Decimal] | list[Fraction] | None

_BOWTIE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)]
_TWO_SQUARES = [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (4, 5), (5, 6), (6, 2)]
_EVERY_BLOCK = [(0, 1), (1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 3), (5, 7)]


def _path(n: int, lengths: _Values = None, weights: _Values = None) -> Graph:
    return Graph(n, list(pairwise(range(n))), lengths, weights)


def _cycle(n: int, lengths: _Values = None, weights: _Values = None) -> Graph:
    return Graph(n, [(u, (u + 1) % n) for u in range(n)], lengths, weights)


def _tiny_graphs() -> dict[str, Graph]:
    return {
        "one-vertex": _path(1),
        "one-weightless-vertex": _path(1, [], [0]),
        "two-vertices-tied": _path(2),
        "two-vertices-first-heavier": _path(2, [7], [3, 2]),
        "two-vertices-last-heavier": _path(2, [7], [2, 3]),
        "path-of-three": _path(3),
        "path-of-four-tied": _path(4),
        "lone-triangle": _cycle(3),
        "lone-square": _cycle(4),
        "bowtie": Graph(5, _BOWTIE),
        "two-squares": Graph(7, _TWO_SQUARES),
        "every-kind-of-block": Graph(8, _EVERY_BLOCK, [3, 1, 4, 1, 5, 9, 2, 6, 5], [2, 7, 1, 8, 2, 8, 1, 8]),
        "edges-point-to-the-root": Graph(4, [(3, 2), (2, 1), (1, 0)], [1, 2, 3], [1, 1, 1, 4]),
    }


def _cycles_with_long_edges() -> dict[str, Graph]:
    cases = {
        "triangle-edge-equals-way-round": _cycle(3, [1, 2, 3], [2, 0, 2]),
        "square-edge-equals-way-round": _cycle(4, [1, 2, 3, 6], [2, 0, 0, 2]),
        "square-both-ways-equal": _cycle(4, [1, 4, 2, 3], [1, 0, 1, 0]),
        "square-opposite-medians": _cycle(4, [2, 2, 2, 2], [3, 1, 3, 1]),
    }
    for n, name in ((3, "triangle"), (4, "square")):
        for edge in range(n):  # seen from vertex 0, each place of the long edge is another case
            lengths = [100 if index == edge else index + 1 for index in range(n)]
            ends_only = [int(vertex in (edge, (edge + 1) % n)) for vertex in range(n)]
            cases[f"{name}-long-edge-{edge}"] = _cycle(n, lengths, ends_only)
    return cases


def _zeros() -> dict[str, Graph]:
    return {
        "zero-length-bridge": _path(3, [0, 5], [1, 3, 1]),
        "zero-length-edge-on-square": _cycle(4, [0, 3, 4, 5], [4, 1, 1, 1]),
        "zero-length-square": Graph(7, _TWO_SQUARES, [0, 0, 0, 0, 1, 1, 1, 1]),
        "all-lengths-zero": Graph(8, _EVERY_BLOCK, [0] * 9, [1, 2, 3, 4, 5, 6, 7, 8]),
        "all-weights-zero": Graph(8, _EVERY_BLOCK, None, [0] * 8),
        "everything-zero": Graph(5, _BOWTIE, [0] * 6, [0] * 5),
        "only-the-last-vertex-weighs": Graph(8, _EVERY_BLOCK, None, [0] * 7 + [1]),
        "weightless-median": Graph(4, [(0, 3), (1, 3), (2, 3)], None, [1, 1, 1, 0]),
        "every-vertex-between-two-weights": Graph(7, _TWO_SQUARES, None, [1, 0, 0, 0, 0, 1, 0]),
    }


def _word_edges() -> dict[str, Graph]:
    cases = {}
    for bits in (7, 8, 15, 16, 24, 31, 32, 53, 58):
        edge = 2**bits
        cases[f"weights-differ-past-{bits}-bits"] = _path(2, [1], [edge, edge + 1])
        cases[f"weights-straddle-{bits}-bits"] = _path(2, [1], [edge - 1, edge])
    for bits in (15, 24, 31, 32, 53, 56):
        edge = 2**bits
        cases[f"ways-round-differ-past-{bits}-bits"] = _cycle(4, [edge, 1, edge, 2], [1, 0, 1, 0])
        cases[f"lengths-straddle-{bits}-bits"] = _cycle(3, [edge - 1, edge, edge + 1])
    for top in range(4):  # the longest lengths of the int64 domain, seen from each corner
        half = 2**57 - 9
        lengths = [half + (1, 3, 3, 1)[(edge - top) % 4] for edge in range(4)]
        ends = [int(vertex % 2 == top % 2) for vertex in range(4)]
        cases[f"longest-square-{top}"] = _cycle(4, lengths, ends)
    return cases | {
        "longest-bridge": _path(3, [2**59 - 1, 1], [1, 0, 1]),
        "longest-triangle": _cycle(3, [2**57 - 3, 2**58 - 5, 2**57 - 2], [0, 1, 1]),
        "products-past-32-bits": _path(3, [70_000, 70_000], [40_000, 1, 40_002]),
        "weight-total-past-32-bits": _path(5, None, [2**30, 2**30, 2**30, 2**30, 2**30 + 1]),
        "distance-past-32-bits": _path(6, [2**30] * 5, [1, 0, 0, 0, 0, 1]),
        "cost-past-10^18": _path(2, [10**9], [11 * 10**8 + 1, 11 * 10**8]),
        "one-unit-decides-a-huge-sum": _path(4, [2**55, 1, 2**55], [1, 0, 1, 1]),
        "greatest-sum-is-int64-max": _path(2, [2**63 - 1], [1, 1]),
        "greatest-sum-is-past-int64": _path(2, [2**62], [1, 2]),
        "least-sum-is-int64-min": _path(2, [2**62], [-2, 1]),
        "sums-wrap-to-a-tie-in-64-bits": _path(2, [2**32], [1, 2**32 + 1]),
        "tree-sums-pass-int64": _cycle(3, [3 * 2**60] * 3),
        "way-round-passes-int64": _cycle(4, [2**62] * 4, [1, 0, 0, 0]),
        "weight-total-passes-int64": _path(3, [1, 0], [2**62, 2**62, 2**62]),
        "thousand-digit-numbers": _cycle(3, [10**1000, 10**1000 + 1, 1], [10**1000, 1, 10**1000]),
    }


def _other_numbers() -> dict[str, Graph]:
    tenths = [Decimal(1) / 10, Decimal(2) / 10, Decimal(3) / 10, Decimal(0)]
    return {
        "negative-weights": _path(3, None, [-1, -1, -1]),
        "weights-cancel": Graph(7, _TWO_SQUARES, None, [5, -5, 3, -3, 1, -2, 1]),
        "local-minimum-is-not-least": _path(5, [1, 1, 1, 9], [3, 0, -9, 0, 2]),
        "decimal-ways-round-tie": _cycle(4, tenths, [1, 0, 1, 0]),
        "thirds-tie": _cycle(
            4, [Fraction(1, 3), Fraction(2, 3), Fraction(1, 2), Fraction(1, 2)], [1, 0, 1, 0]
        ),
        "float-ways-round-differ": _cycle(4, [0.1, 0.2, 0.3, 0.0], [1, 0, 1, 0]),
        "float-tie-summed-in-two-orders": _path(4, [0.1, 0.2, 0.3], [1, 0, 0, 1]),
        "float-far-root-cancels": _path(4, [1e18, 0.5, 0.25], [0.0, 1.0, 1.0, 1.5]),
        "float-weights-cancel": _path(4, [1.0, 0.0, 1.0], [1.0, 1e17, -1e17, 2.0]),
        "float-sums-underflow": _path(3, [5e-324, 5e-324], [0.25, 0.25, 0.75]),
        "float-sums-overflow": _path(3, [sys.float_info.max] * 2, [2.0, 1.0, 4.0]),
        "float-negative-zero": _path(3, [-0.0, 1.0], [1.0, -0.0, 0.5]),
    }


def _other_graphs() -> dict[str, Graph]:
    complete = list(combinations(range(4), 2))
    return {
        "loop-on-one-vertex": Graph(1, [(0, 0)], [5]),
        "loop-on-a-path": Graph(3, [(0, 1), (1, 1), (1, 2)], [2, 1, 2]),
        "shorter-parallel-first": Graph(3, [(0, 1), (1, 0), (1, 2), (2, 0)], [1, 9, 3, 3]),
        "shorter-parallel-last": Graph(3, [(0, 1), (1, 2), (2, 0), (1, 0)], [9, 3, 3, 1]),
        "diamond": Graph(4, complete[:5], [4, 1, 4, 1, 1]),
        "complete-block": Graph(4, complete, [9, 9, 1, 1, 9, 1]),
        "lone-pentagon": _cycle(5),
        "hexagon-long-edge": _cycle(6, [1, 1, 1, 1, 1, 9]),
        "two-by-three-bipartite": Graph(5, [(u, v) for u in (0, 1) for v in (2, 3, 4)]),
        "complete-on-five": Graph(5, list(combinations(range(5), 2)), list(range(1, 11))),
    }


@cache
def small_cases() -> dict[str, Graph]:
    groups = (_tiny_graphs, _cycles_with_long_edges, _zeros, _word_edges, _other_numbers, _other_graphs)
    return {name: graph for group in groups for name, graph in group().items()}


class InvalidGraph(NamedTuple):
    """A case that has no answer."""

    cause: str
    n: int
    edges: Sequence[Sequence[int]]
    lengths: Sequence[Number]
    weights: Sequence[Number]
    id: str = ""

    def build(self) -> Graph:
        """Raises GraphError unless the graph is merely disconnected."""
        return Graph(self.n, self.edges, self.lengths, self.weights)

    @property
    def constructible(self) -> bool:
        """If not, Graph refuses it before any Python solver can see it."""
        try:
            self.build()
        except GraphError:
            return False
        return True


_APART = "a graph that is not connected"
_PATH = [(0, 1), (1, 2)]
_TRIANGLE = [(0, 1), (1, 2), (2, 0)]

_BY_NAME = {
    "no-vertices": InvalidGraph("an empty graph", 0, [], [], []),
    "two-vertices-no-edge": InvalidGraph(_APART, 2, [], [], [1, 1]),
    "two-components": InvalidGraph(_APART, 4, [(0, 1), (2, 3)], [1, 1], [1, 1, 1, 1]),
    # These two have the n - 1 edges of a tree, so counting edges does not tell.
    "triangle-and-lone-vertex": InvalidGraph(_APART, 4, _TRIANGLE, [1, 1, 1], [1, 1, 1, 1]),
    "lone-weightless-first-vertex": InvalidGraph(
        _APART, 4, [(1, 2), (2, 3), (3, 1)], [1, 1, 1], [0, 1, 1, 1]
    ),
    "two-triangles-apart": InvalidGraph(_APART, 6, [*_TRIANGLE, (3, 4), (4, 5), (5, 3)], [1] * 6, [1] * 6),
    "negative-bridge": InvalidGraph("a negative length", 3, _PATH, [1, -1], [1, 1, 1]),
    "negative-edge-on-cycle": InvalidGraph("a negative length", 3, _TRIANGLE, [5, 5, -1], [1, 1, 1]),
    "nan-length": InvalidGraph("a number that is not finite", 3, _PATH, [1, math.nan], [1, 1, 1]),
    "infinite-length": InvalidGraph("a number that is not finite", 3, _PATH, [math.inf, 1], [1, 1, 1]),
    "nan-weight": InvalidGraph("a number that is not finite", 3, _PATH, [1, 1], [1, math.nan, 1]),
    "infinite-weight": InvalidGraph("a number that is not finite", 3, _PATH, [1, 1], [1, 1, -math.inf]),
    "id-too-large": InvalidGraph("an id out of range", 3, [(0, 1), (1, 3)], [1, 1], [1, 1, 1]),
    "negative-id": InvalidGraph("an id out of range", 3, [(0, 1), (1, -1)], [1, 1], [1, 1, 1]),
}
INVALID_GRAPHS = {name: graph._replace(id=f"edge:{name}") for name, graph in _BY_NAME.items()}
