"""Changes to a graph.

A relation has a known effect on every distance sum. A variation changes one field, so that a solver that
caches on the other fields gives the old answer for it.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cactus_median.generators.seeding import seeded
from cactus_median.graphs import Graph
from cactus_median.graphs.graph import unchecked_graph
from cactus_median.graphs.numbers import Array, Numbers
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.collector import collector_paused

_LENGTH_FACTOR, _WEIGHT_FACTOR = 3, 2
_BRANCH = 5  # vertices
_BACKWARDS = slice(None, None, -1)


class Related(NamedTuple):
    graph: Graph
    sums_from: Callable[[Numbers], Numbers]  # the new graph's exact sums, from the old one's


def relabelled(graph: Graph, seed: int) -> Related:
    rng = seeded(seed, b"relabel")
    new_id, edge_at = np.argsort(rng.random(graph.n)), np.argsort(rng.random(graph.m))
    old_id = np.argsort(new_id)
    ends = new_id[graph.ends[edge_at]][:, ::-1]
    changed = Graph(graph.n, ends, graph.length_column.take(edge_at), graph.weight_column.take(old_id))
    return Related(changed, lambda sums: sums.take(old_id))


def scaled(graph: Graph, seed: int) -> Related:
    """For integers far inside int64, as is the next relation."""
    changed = Graph(graph.n, graph.ends, graph.lengths * _LENGTH_FACTOR, graph.weights * _WEIGHT_FACTOR)
    return Related(changed, lambda sums: Numbers(sums.values * (_LENGTH_FACTOR * _WEIGHT_FACTOR)))


def with_weightless_branch(graph: Graph, seed: int) -> Related:
    top, steps = seed % graph.n, np.arange(1, _BRANCH + 1)
    path = np.concatenate([[top], graph.n - 1 + steps])
    changed = Graph(
        graph.n + _BRANCH,
        np.concatenate([graph.ends, np.column_stack([path[:-1], path[1:]])]),
        np.concatenate([graph.lengths, np.ones_like(steps)]),
        np.concatenate([graph.weights, np.zeros_like(steps)]),
    )
    rises = steps * graph.weights.sum()
    return Related(changed, lambda sums: Numbers(np.concatenate([sums.values, sums.values[top] + rises])))


RELATIONS = {"relabelled": relabelled, "scaled": scaled, "branch": with_weightless_branch}


def reversed_ids(graph: Graph) -> Graph:
    """Of a graph as built, this puts every vertex before its parent, and vertex 0 at a far end."""
    columns = graph.length_column.permuted(_BACKWARDS), graph.weight_column.permuted(_BACKWARDS)
    return unchecked_graph(graph.n, graph.n - 1 - graph.ends[_BACKWARDS], *columns)


def sorted_edges(graph: Graph) -> Graph:
    pairs = np.sort(graph.ends, axis=1)
    order = np.lexsort(pairs.T[::-1])
    return unchecked_graph(graph.n, pairs[order], graph.length_column.permuted(order), graph.weight_column)


def with_parallels_and_loops(graph: Graph, seed: int) -> Graph:
    """Some edges twice, and some loops, with the lengths of other edges and at any place in the list."""
    if graph.m == 0:
        return Graph(1, [(0, 0)], [1], graph.weight_column)
    rng = seeded(seed, b"multigraph")
    copied, measured = (rng.random((2, 2 + graph.m // 3)) * graph.m).astype(np.int64)
    added = graph.ends.take(copied, axis=0)[:, ::-1]
    added[1::3, 0] = added[1::3, 1]
    order = rng.random(graph.m + len(added)).argsort()
    lengths = graph.length_column.permuted(np.concatenate([np.arange(graph.m), measured])[order])
    ends = np.concatenate([graph.ends, added]).take(order, axis=0)
    return unchecked_graph(graph.n, ends, lengths, graph.weight_column)


@collector_paused()
def search_ranks(graph: Graph) -> Array:
    """Each vertex's index in a breadth-first search from vertex 0."""
    around: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v in graph.ends.tolist():
        around[u].append(v)
        around[v].append(u)
    ranks, order = [0] + [-1] * (graph.n - 1), [0]
    for u in order:
        for v in sorted(around[u]):
            if ranks[v] < 0:
                ranks[v] = len(order)
                order.append(v)
    return np.array(ranks)


def nearest_parts(graph: Graph) -> Callable[[int], Graph]:
    """For a size, the subgraph on the vertices that a breadth-first search meets first.

    That of a star is a star. One search serves all sizes.
    """
    ranks = search_ranks(graph)

    def part(size: int) -> Graph:
        kept = ranks < size
        edges = np.flatnonzero(kept[graph.ends].all(axis=1))
        ends = (kept.cumsum() - 1)[graph.ends[edges]]
        return Graph(size, ends, graph.length_column.take(edges), graph.weight_column.take(kept.nonzero()[0]))

    return part


def nearest_part(graph: Graph, size: int) -> Graph:
    return nearest_parts(graph)(size)


def renumbered(graph: Graph, new_ids: Array | Sequence[int]) -> Graph:
    ids = np.asarray(new_ids)
    return Graph(graph.n, ids[graph.ends], graph.length_column, graph.weight_column.take(np.argsort(ids)))


def in_search_order(graph: Graph) -> Graph:
    return renumbered(graph, search_ranks(graph))


def _other_weights(graph: Graph) -> Graph:
    return Graph(graph.n, graph.ends, graph.length_column, _rotated(graph.weight_column))


def _other_lengths(graph: Graph) -> Graph:
    return Graph(graph.n, graph.ends, _rotated(graph.length_column), graph.weight_column)


def _other_edges(graph: Graph) -> Graph:
    return Graph(graph.n, (graph.ends + 1) % graph.n, graph.length_column, graph.weight_column)


def _rotated(column: Numbers) -> Numbers:
    """The same numbers in another order, so that even their sum is no key."""
    return column.take(np.roll(np.arange(len(column)), 1))


def _one_heavy_vertex(graph: Graph) -> Graph:
    """Only the last weight changes, which a key made of a prefix or a sample misses."""
    weights: list[Any] = graph.weight_column.tolist()
    return Graph(graph.n, graph.ends, graph.length_column, [*weights[:-1], sum(map(abs, weights)) + 1])


def _one_long_edge(graph: Graph) -> Graph:
    lengths = graph.length_column.tolist()
    return Graph(graph.n, graph.ends, [*lengths[:-1], sum(lengths) + 1][: graph.m], graph.weight_column)


def _heaviest_moved(graph: Graph) -> Graph:
    """Two weights change places, anywhere in the list, which a key made of totals and samples misses."""
    order, heaviest = np.arange(graph.n), int(graph.weight_column.values.argmax())
    pair = [heaviest, min(heaviest ^ 1, graph.n - 1)]  # so that doing it twice restores the graph
    order[pair] = pair[::-1]
    return Graph(graph.n, graph.ends, graph.length_column, graph.weight_column.take(order))


def _weightless(graph: Graph) -> Graph:
    """A solver may return early when all weights or all lengths are 0, and skip its cleaning up."""
    return Graph(graph.n, graph.ends, _rotated(graph.length_column), [0] * graph.n)


VARIATIONS: dict[str, Callable[[Graph], Graph]] = {
    "same": lambda graph: graph,
    "weights": _other_weights,
    "lengths": _other_lengths,
    "edges": _other_edges,
    "last weight": _one_heavy_vertex,
    "last length": _one_long_edge,
    "heaviest moved": _heaviest_moved,
    "no weights": _weightless,
    "no lengths": lambda graph: Graph(graph.n, graph.ends, [0] * graph.m, graph.weight_column),
}


def varied(graph: Graph, name: str, domain: Domain) -> Graph:
    """The variation, or the graph itself if that would leave the solver's limits."""
    changed = VARIATIONS[name](graph)
    return changed if domain.holds_numbers(changed) else graph
