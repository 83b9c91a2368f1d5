"""Algorithm A in one compiled call, for small graphs whose sums fit int64.

On a few dozen vertices, calling the steps one by one from Python takes far longer than the steps do, and
campaigns solve millions of such graphs. The steps are the same functions that large graphs use.
"""

from enum import IntEnum

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.engines import COMPILED
from cactus_median.graphs.numbers import INT64_MAX, Array, Numbers
from cactus_median.solver.adjacency import PADDING, sort_arcs
from cactus_median.solver.arithmetic import gather
from cactus_median.solver.lan_wang import algorithm, search, sweeps

_MOST_EDGES = 200
_SAFE_PRODUCT = 0.999999 * INT64_MAX / algorithm.AlgorithmA.overflow_factor  # the product is rounded


class Declined(IntEnum):
    NUMBERS = -1  # too many, or too large
    STRUCTURE = -2  # a block is too large, or the graph is not connected


def small_graph_sums(graph: Graph) -> tuple[Numbers, str] | Declined:
    """D by vertex id, and the graph's kind."""
    lengths, weights, n = graph.length_column, graph.weight_column, graph.n
    if not (n - 1 <= graph.m <= _MOST_EDGES and lengths.is_int64 and weights.is_int64):
        return Declined.NUMBERS
    sums = np.empty(n, np.int64)
    kind, least, greatest = COMPILED(_all_steps)(graph.ends.ravel(), lengths.values, weights.values, sums)
    if kind < 0:
        return Declined(kind)
    return Numbers(sums, lengths.denominator * weights.denominator, (least, greatest)), algorithm.KINDS[kind]


def _all_steps(ends: Array, lengths: Array, weights: Array, sums: Array) -> tuple[int, int, int]:
    """Returns the graph's index in KINDS or the value of a Declined, and the least and the greatest sum."""
    n, m = len(weights), len(lengths)
    total_length = total_weight = 1.0
    for length in lengths:
        total_length += length
    for weight in weights:
        total_weight += abs(float(weight))
    if total_length * total_weight > _SAFE_PRODUCT:
        return Declined.NUMBERS.value, 0, 0

    adjacency, index = np.empty(2 * n + 4 * m + PADDING, np.int32), np.empty(2 * n, np.int32)
    for entry in range(2 * n):
        index[entry] = 0
    sort_arcs(ends, index, adjacency)
    tree = np.empty(5 * n + 6 * (m - n + 1), np.int32)
    order, parent, parent_edge, sibling = tree[:n], tree[n : 2 * n], tree[2 * n : 3 * n], tree[3 * n : 4 * n]
    queue, cross_edges = tree[4 * n : 5 * n], tree[5 * n :]
    used = search.search(adjacency, queue, order, parent, parent_edge, sibling, cross_edges)
    if used < 0:
        return Declined.STRUCTURE.value, 0, 0
    cross_edges = cross_edges[:used]

    to_parent, to_sibling, savings = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    algorithm.given_lengths(parent, parent_edge, sibling, cross_edges, lengths, to_parent, to_sibling)
    kind = algorithm.true_distances(sibling, cross_edges, to_parent, to_sibling)  # Step 1
    subtree_weights, tree_sums = sums, to_parent
    gather(order, weights, subtree_weights)
    sweeps.up(parent, subtree_weights)  # Step 3
    for u in range(n):
        savings[u] = 0
    algorithm.block_savings(sibling, to_parent, to_sibling, subtree_weights, savings)
    sweeps.down(parent, savings)
    algorithm.tree_sum_steps(subtree_weights, tree_sums)  # Steps 2 and 4
    sweeps.down(parent, tree_sums)
    algorithm.subtract_savings(order, tree_sums, savings, sums)  # Step 5
    least = greatest = sums[0]
    for total in sums:
        least, greatest = min(least, total), max(greatest, total)
    return kind, least, greatest
