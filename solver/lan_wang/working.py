"""Algorithm A's intermediate values for one graph, vertex by vertex."""

from typing import NamedTuple

from cactus_median.graphs.engines import UNCOMPILED
from cactus_median.graphs.numerals import Number, simplest
from cactus_median.solver.dispatch import GraphLike, as_graph, prepare
from cactus_median.solver.lan_wang.algorithm import AlgorithmA


class WorkingRow(NamedTuple):
    vertex: int
    parent: int | None
    subtree_weight: Number  # W
    tree_sum: Number  # D_T
    beta: Number
    gamma: Number
    distance_sum: Number  # D_G


def explain(graph: GraphLike) -> list[WorkingRow]:
    """Algorithm A's exact values for every vertex, in breadth-first order from vertex 0.

    Raises GraphError as ``solve(graph, "lan-wang")`` does.

    >>> from cactus_median.graphs import Graph
    >>> explain(Graph(3, [(0, 1), (1, 2), (2, 0)]))[1]
    WorkingRow(vertex=1, parent=0, subtree_weight=1, tree_sum=3, beta=1, gamma=1, distance_sum=2)
    """
    graph = as_graph(graph, "explain")
    algorithm = prepare(UNCOMPILED, graph, "lan-wang")
    assert isinstance(algorithm, AlgorithmA)
    tree, lengths, weights = algorithm.tree, graph.length_column.exact(), graph.weight_column.exact()
    arranged = algorithm.arrange_lengths(UNCOMPILED, lengths.values.tolist(), object)
    subtree_weights, tree_sums, gamma = algorithm.working(
        UNCOMPILED, arranged, weights.values.tolist(), object
    )
    scale = lengths.denominator * weights.denominator
    return [
        WorkingRow(
            vertex=tree.order[u],
            parent=tree.order[x] if u else None,
            subtree_weight=simplest(subtree_weights[u], weights.denominator),
            tree_sum=simplest(tree_sums[u], scale),
            beta=simplest(gamma[u] - gamma[x], scale),
            gamma=simplest(gamma[u], scale),
            distance_sum=simplest(tree_sums[u] - gamma[u], scale),
        )
        for u, x in enumerate(tree.parent)
    ]
