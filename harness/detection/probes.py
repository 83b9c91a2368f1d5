"""Small graphs whose answers tell questions and interfaces apart.

On a random tree many questions have the same answer: the median is often the centre, the heaviest vertex or
the one of greatest degree, and vertex 0 often lies on a longest path. Each probe is the best of several
random trees at avoiding such coincidences, so a program for another question matches few of them.
"""

from collections.abc import Sequence
from functools import cache
from itertools import islice
from random import Random
from typing import Any

from cactus_median.generators import random_cactus
from cactus_median.graphs import Graph
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range
from cactus_median.harness.interfaces.base import InputWriter

_COUNT = 16
_SIZES = (11, 9, 13, 10, 14, 12, 11, 13)
_TRIES, _MOST_DRAWN = 12, 100  # trees for each probe, and how many a writer of inputs may decline
_LARGER = 1000
_SMALL_NUMBERS = Range(2, 40)
_TINY_SIZES = (1, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7)


@cache
def probe(domain: Domain, index: int, writer: InputWriter | None = None) -> Graph:
    """A tree with ids in the order of building, so that a list of parents can describe it too."""
    rng, n = Random(f"probe/{index}"), _size(domain, _SIZES[index % len(_SIZES)], index)
    if n > max(_SIZES):
        return _graph(*_random_tree(domain, n, rng))
    drawn = (_random_tree(domain, n, rng) for _ in range(_MOST_DRAWN))
    tries = islice((tree for tree in drawn if writer is None or writer.takes(_graph(*tree))), _TRIES)
    return _graph(*min(list(tries) or [_random_tree(domain, n, rng)], key=lambda tree: _coincidences(*tree)))


class Probes(Sequence[Graph]):
    """The usual probes. Each is made when it is first needed, since most guesses get only one or two."""

    def __init__(self, domain: Domain, writer: InputWriter | None = None) -> None:
        self._domain, self._writer = domain, writer

    def __len__(self) -> int:
        return _COUNT

    def __getitem__(self, index: Any) -> Any:
        if isinstance(chosen := range(_COUNT)[index], range):
            return [self[each] for each in chosen]
        return probe(self._domain, chosen, self._writer)


@cache
def reordered(graph: Graph) -> Graph:
    """The graph with its edges, and the ends of each, in reverse order."""
    return Graph(graph.n, graph.ends[::-1, ::-1], graph.lengths[::-1], graph.weights)


@cache
def as_star(graph: Graph) -> Graph:
    """A star with the numbers of the graph."""
    return Graph(graph.n, [(0, v) for v in range(1, graph.n)], graph.lengths[: graph.n - 1], graph.weights)


@cache
def rescaled(graph: Graph, column: str) -> Graph:
    """The graph with far larger lengths or weights, in other proportions."""
    columns = {"length": graph.length_column.tolist(), "weight": graph.weight_column.tolist()}
    columns[column] = [value * _LARGER ** (1 + at % 2) for at, value in enumerate(columns[column])]
    return Graph(graph.n, graph.ends, columns["length"], columns["weight"])


@cache
def tie_probes(domain: Domain) -> list[Graph]:
    """Trees of two equal halves, which have two medians and two centres."""
    graphs = []
    for half in sorted({domain.clamp_size(n) // 2 for n in (4, 8, 10)} - {0}):
        parents, lengths, weights = _random_tree(domain, half, Random(f"tie/{half}"))
        mirrored = [0, *(half + parent for parent in parents)]
        graphs.append(
            _graph(parents + mirrored, [*lengths, _numbers(domain.length_range).high, *lengths], weights * 2)
        )
    return [graph for graph in graphs if domain.within_limits(graph)]


@cache
def tiny_probes(domain: Domain, *, cycles: bool) -> list[Graph]:
    """Graphs with shuffled ids, on which the first and the last id often decide the answer."""
    if cycles and domain.max_cycle == 2:
        return []
    mix, longest = ((0, 1, 1), min(domain.max_cycle, 4)) if cycles else ((1, 0, 0), 2)
    sizes = [domain.clamp_size(n + 2 * cycles) for n in _TINY_SIZES[:: 2 if cycles else 1]]
    drawn = (
        random_cactus(n, weights="small", lengths="dominated", seed=seed, mix=mix, max_cycle=longest)
        for seed, n in enumerate(sizes)
    )
    graphs = (_with_small_numbers(graph, domain, Random(seed)) for seed, graph in enumerate(drawn))
    return [graph for graph in graphs if (graph.m >= graph.n) == cycles]


@cache
def zero_length_probes(domain: Domain) -> list[Graph]:
    """A tree with a zero length, if the limits allow one. It ties vertices that hops keep apart."""
    if not domain.within_limits(graph := domain.numbers.fitted(Graph(3, [(0, 1), (1, 2)], [0, 0]))):
        return []
    return [graph]


def _size(domain: Domain, wanted: int, index: int) -> int:
    """Under a low limit the sizes still vary, or all answers might be equal."""
    n = domain.clamp_size(wanted)
    return domain.clamp_size(n - index % 3) if n < wanted else n


def _numbers(bounds: Range | None) -> Range:
    if bounds is None:
        return _SMALL_NUMBERS
    low = bounds.clamp(_SMALL_NUMBERS.low if bounds.high > _SMALL_NUMBERS.low + 1 else 1)
    return Range(low, bounds.clamp(low + _SMALL_NUMBERS.high))


def _with_small_numbers(graph: Graph, domain: Domain, rng: Random) -> Graph:
    lengths = [rng.randint(*_numbers(domain.length_range)) for _ in range(graph.m)]
    return Graph(
        graph.n, graph.ends, lengths, [rng.randint(*_numbers(domain.weight_range)) for _ in range(graph.n)]
    )


def _random_tree(domain: Domain, n: int, rng: Random) -> tuple[list[int], list[int], list[int]]:
    """The parents of the vertices 1 to n - 1, the lengths of the edges to them, and the weights."""
    parents = [rng.choice((v - 1, rng.randrange(min(v, 1), v) if v > 1 else 0)) for v in range(1, n)]
    lengths, weights = _numbers(domain.length_range), _numbers(domain.weight_range)
    # Skewed numbers move the median away from the middle of the tree.
    return parents, [_skewed(lengths, rng) for _ in parents], [_skewed(weights, rng) for _ in range(n)]


def _skewed(bounds: Range, rng: Random) -> int:
    return bounds.low + int(rng.random() ** 3 * (bounds.high - bounds.low + 1))


def _graph(parents: list[int], lengths: list[int], weights: list[int]) -> Graph:
    return Graph(len(weights), [(parent, v) for v, parent in enumerate(parents, 1)], lengths, weights)


def _coincidences(parents: list[int], lengths: list[int], weights: list[int]) -> int:
    """How many related questions have the same answer on this tree. A tied median counts most."""
    rows = [[0]]
    for parent, length in zip(parents, lengths, strict=True):
        new = [distance + length for distance in rows[parent]]
        rows = [[*row, distance] for row, distance in zip(rows, new, strict=True)] + [[*new, 0]]

    def least(scores: list[int]) -> set[int]:
        best = min(scores)
        return {v for v, score in enumerate(scores) if score == best}

    products = [[distance * weight for distance, weight in zip(row, weights, strict=True)] for row in rows]
    sums, eccentricities = list(map(sum, products)), list(map(max, rows))
    medians, centres, diameter = least(sums), least(eccentricities), max(eccentricities)
    rivals = (
        centres,
        least(list(map(max, products))),
        least([-parents.count(v) for v in range(len(rows))]),
        least([-weight for weight in weights]) if len(set(weights)) > 1 else set(),
        least(list(map(sum, rows))) if len(set(weights)) > 1 else set(),
        {0},
    )
    ends = [v for v, eccentricity in enumerate(eccentricities) if eccentricity == diameter]
    return (
        10 * (len(medians) > 1)
        + sum(bool(medians & rival) for rival in rivals)
        + 2 * any(rows[0][u] + rows[0][v] == rows[u][v] == diameter for u in ends for v in ends)
        + (sums[0] == max(sums))
        + (sums[rows[0].index(eccentricities[0])] == max(sums))
    )
