"""Ways to make a graph simpler. None enlarges a block, or makes a simple graph a multigraph."""

import math
from typing import Any

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.components import component_ids, is_connected
from cactus_median.graphs.numbers import INT64_MAX, Array, Numbers
from cactus_median.harness.cases.limits import NumberLimits
from cactus_median.harness.cases.transforms import search_ranks


def edges_from_far_to_near(graph: Graph) -> Array:
    """The edges by falling distance from vertex 0, so that a run of them tends to be a connected region."""
    return np.argsort(-search_ranks(graph)[graph.ends].max(axis=1), kind="stable")


def contracted(graph: Graph, edges: Array, *, keep_weight: bool) -> Graph:
    """Each edge's ends become one vertex. With their weights added, no contest elsewhere changes."""
    new_id = component_ids(graph.n, graph.ends[edges])
    old = graph.weight_column
    n = int(new_id.max()) + 1
    if keep_weight:
        safe = (
            old.values if old.is_float or old.magnitude * graph.n <= INT64_MAX else old.values.astype(object)
        )
        weights = np.zeros(n, dtype=safe.dtype)
        with np.errstate(over="ignore"):
            np.add.at(weights, new_id, safe)
    else:
        weights = old.values[np.unique(new_id, return_index=True)[1]]
    ends = new_id[graph.ends]
    # Of the edges that the contraction made parallel, those from the shortest one's old pair stay.
    old_pair, new_pair = (
        np.sort(pairs, axis=1).astype(np.int64).dot([graph.n, 1]) for pairs in (graph.ends, ends)
    )
    by_length = np.argsort(graph.length_column.values, kind="stable")
    _, first, group = np.unique(new_pair[by_length], return_index=True, return_inverse=True)
    kept = np.empty(graph.m, dtype=bool)
    kept[by_length] = old_pair[by_length] == old_pair[by_length[first]][group]
    kept &= (ends[:, 0] != ends[:, 1]) | (graph.ends[:, 0] == graph.ends[:, 1])
    return Graph(n, ends[kept], graph.length_column.take(kept), Numbers(weights, old.denominator))


def without_edges(graph: Graph, edges: Array) -> Graph | None:
    """None if that disconnects the graph."""
    kept = np.delete(np.arange(graph.m), edges)
    if len(kept) < graph.n - 1 or not is_connected(graph.n, graph.ends[kept]):
        return None
    return Graph(graph.n, graph.ends[kept], graph.length_column.take(kept), graph.weight_column)


def folded(graph: Graph, root: int, limits: NumberLimits) -> Graph:
    """About half of the vertices merged into their parents, as far as the limits allow.

    A parent takes its child's weight, and the edges below take the length between them. So the distances of
    the other vertices stay, and so does the weight of each branch, which decides the contests near the root.
    """
    ends, lengths, weights = graph.ends.tolist(), graph.length_column.tolist(), graph.weight_column.tolist()
    most_weight, most_length = (each.high if each else math.inf for each in (limits.weights, limits.lengths))
    around: list[list[tuple[int, int]]] = [[] for _ in weights]
    for edge, (u, v) in enumerate(ends):
        around[u].append((v, edge))
        around[v].append((u, edge))
    # The root and its neighbours stay.
    order, above, kept, merged = [root], {root: (root, -1)}, {root}, []
    for u in order:
        below = [(v, edge) for v, edge in around[u] if v not in above]
        above |= {v: (u, edge) for v, edge in below}
        order += dict(below)
        parent, edge = above[u]
        fits = weights[parent] + weights[u] <= most_weight
        if (
            parent != root
            and parent in kept
            and fits
            and all(lengths[edge] + lengths[e] <= most_length for _, e in below)
        ):
            weights[parent] += weights[u]
            merged.append(edge)
            for _, lower in below:
                lengths[lower] += lengths[edge]
        else:
            kept.add(u)
    longer = Graph(graph.n, graph.ends, lengths, graph.weight_column)
    return contracted(longer, np.array(merged, dtype=np.int64), keep_weight=True)


def length_moved(graph: Graph, source: int, target: int) -> Graph:
    """Before an edge is contracted, a neighbour takes over its length, so that long ways stay long."""
    lengths: list[Any] = graph.length_column.tolist()
    lengths[source], lengths[target] = 0, lengths[source] + lengths[target]
    return Graph(graph.n, graph.ends, lengths, graph.weight_column)
