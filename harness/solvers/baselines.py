"""What someone would write with networkx or scipy, as baselines for a comparison."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cactus_median.graphs import Graph

_DISTANCES_AT_ONCE = 10**6


def with_networkx(graph: Graph) -> dict[str, Any]:
    peer = graph.to_networkx()
    weights = graph.weights.tolist()
    by_source = nx.all_pairs_dijkstra_path_length(peer, weight="length")
    return _answer([sum(weights[v] * distance for v, distance in row.items()) for _, row in by_source])


def with_scipy(graph: Graph) -> dict[str, Any]:
    matrix = csr_array((graph.lengths.astype(float), tuple(graph.edges.T)), shape=(graph.n, graph.n))
    chunks = np.array_split(np.arange(graph.n), min(graph.n, 1 + graph.n**2 // _DISTANCES_AT_ONCE))
    distances = (dijkstra(matrix, directed=False, indices=sources).astype(np.int64) for sources in chunks)
    return _answer([total for rows in distances for total in (rows @ graph.weights).tolist()])


def _answer(sums: list[Any]) -> dict[str, Any]:
    cost = min(sums)
    return {
        "medians": [u for u, total in enumerate(sums) if total == cost],
        "cost": cost,
        "distance_sums": sums,
    }
