"""Algorithm A: the distance sum of every vertex of a graph whose blocks have at most four vertices.

Source: Yu-Feng Lan and Yue-Li Wang, "An Optimal Algorithm for Solving the Weighted Median Problem on the
Weighted 4-Cactus Graphs". Cost: O(n + m) time and memory.

This is the tuned form of ../reference.py, which is easier to read and defines W, α, β and γ.

Step 1  give every pair in a block its true distance               true_distances
Step 2  take the breadth-first tree T, and D_T at its root         search.py, tree_sum_steps
Step 3  W, the subtree weights                                     sum_over_subtrees, in sweeps.py
        β, what the cross edges at a vertex save over T            block_savings
        γ, the sum of β over a vertex and its ancestors            sum_over_ancestors, in sweeps.py
Step 4  D_T(u) = D_T(parent) + length × (W(root) − 2 W(u))         tree_sum_steps, sum_over_ancestors
Step 5  D_G(u) = D_T(u) − γ(u)                                     subtract_savings
Step 6  the medians have the least D_G                             ../dispatch.py, ../floats.py

Vertices are numbered by their BFS index in T; x is the parent of u, and y a sibling of u in the same block.
"""

from typing import Any

import numpy as np

from cactus_median.graphs.engines import Engine, Vector, helper, prefetch
from cactus_median.graphs.numbers import Array
from cactus_median.solver.arithmetic import ArrangedLengths, add, gather
from cactus_median.solver.lan_wang.search import NO_EDGE, BlockTree
from cactus_median.solver.lan_wang.sweeps import sum_over_ancestors, sum_over_subtrees

_ABSENT = -1  # no length is negative
_AHEAD = 32  # how many items ahead a scattered read is prefetched
KINDS = ("tree", "4-cactus", "4-block")


class AlgorithmA:
    name = "lan-wang"
    overflow_factor = 4
    roundings = 32  # a count of the operations below gives 19, and turning integers into floats 6 more
    has_large_block = False

    def __init__(self, engine: Engine, tree: BlockTree) -> None:
        self.engine = engine
        self.tree = tree
        self.kind = ""  # Step 1 finds it

    def _tree_on(self, engine: Engine) -> BlockTree:
        return self.tree if engine is self.engine else BlockTree(*map(engine.vector, self.tree))

    def arrange_lengths(self, engine: Engine, lengths: Vector, dtype: Any) -> ArrangedLengths:
        """Step 1: by BFS index, the distance to the parent and to the next sibling."""
        tree = self._tree_on(engine)
        to_parent, to_sibling = engine.empty(len(tree.order), dtype), engine.empty(len(tree.order), dtype)
        engine(given_lengths)(*tree[1:], lengths, to_parent, to_sibling)
        self.kind = KINDS[engine(true_distances)(tree.sibling, tree.cross_edges, to_parent, to_sibling)]
        return to_parent, to_sibling

    def working(
        self, engine: Engine, lengths: ArrangedLengths, weights: Vector, dtype: Any
    ) -> tuple[Vector, Vector, Vector]:
        """Steps 2 to 4: W, D_T and γ by BFS index."""
        tree, (to_parent, to_sibling) = self._tree_on(engine), lengths

        subtree_weights = engine.empty(len(weights), dtype)  # Step 3
        engine(gather)(tree.order, weights, subtree_weights)
        sum_over_subtrees(engine, tree.parent, subtree_weights, dtype)  # W
        savings = engine.zeros(len(weights), dtype)
        engine(block_savings)(tree.sibling, to_parent, to_sibling, subtree_weights, savings)  # β
        scratch = to_sibling if dtype is np.float64 else None
        sum_over_ancestors(engine, tree.parent, savings, scratch)  # γ

        tree_sums = to_parent  # Steps 2 and 4, which are the last to need these lengths
        engine(tree_sum_steps)(subtree_weights, tree_sums)
        sum_over_ancestors(engine, tree.parent, tree_sums, scratch)  # D_T
        return subtree_weights, tree_sums, savings

    def distance_sums(
        self,
        engine: Engine,
        lengths: ArrangedLengths,
        weights: Vector,
        dtype: Any,
        wanted: Array | None = None,
    ) -> Vector:
        sums, tree_sums, total_savings = self.working(engine, lengths, weights, dtype)  # D_G replaces W
        engine(subtract_savings)(engine.vector(self.tree.order), tree_sums, total_savings, sums)  # Step 5
        return sums

    def distance_bounds(self, lengths: ArrangedLengths, for_rounding: bool) -> tuple[Vector, Vector]:
        depths = lengths[0].copy()
        sum_over_ancestors(self.engine, self.tree.parent, depths, None)
        return self.tree.order, depths


@helper
def given_lengths(
    parent: Vector,
    parent_edge: Vector,
    sibling: Vector,
    cross_edges: Vector,
    lengths: Vector,
    to_parent: Vector,
    to_sibling: Vector,
) -> None:
    """The shortest edge, if there is one, from each vertex to its parent and to its next sibling."""
    to_parent[0], to_sibling[0] = 0, _ABSENT
    for u in range(1, len(parent)):
        # Read even for NO_EDGE, because a branch would keep cache misses from overlapping.
        length = lengths[max(0, parent_edge[u])]
        to_parent[u], to_sibling[u] = _ABSENT if parent_edge[u] == NO_EDGE else length, _ABSENT
    for start in range(0, len(cross_edges), 3):
        if start + 3 * _AHEAD < len(cross_edges):
            prefetch(lengths, cross_edges[start + 3 * _AHEAD + 2])
        u, y, length = cross_edges[start], cross_edges[start + 1], lengths[cross_edges[start + 2]]
        if parent[y] == u:
            to_parent[y] = _shorter(to_parent[y], length, 0)
        if sibling[u] == y:
            to_sibling[u] = _shorter(to_sibling[u], length, 0)
        if sibling[y] == u:
            to_sibling[y] = _shorter(to_sibling[y], length, 0)


@helper
def true_distances(sibling: Vector, cross_edges: Vector, to_parent: Vector, to_sibling: Vector) -> int:
    """Step 1. Edges that exist are shortened too: one may be longer than the way round its cycle.

    Returns the graph's index in KINDS.
    """
    kind = 0
    closed = 0
    for start in range(0, len(cross_edges), 3):
        c = cross_edges[start + 1]
        a = sibling[c]
        b = sibling[a]
        if c == closed or c <= a or c < b:  # each block is completed once, at its last vertex
            continue
        closed = c
        kind = max(kind, 1)
        if b == c:
            xa, xc, ac = to_parent[a], to_parent[c], to_sibling[a]
            to_parent[a], to_parent[c] = min(xa, xc + ac), min(xc, xa + ac)
            to_sibling[a] = to_sibling[c] = min(ac, xa + xc)
            continue
        xa, xb, xc = to_parent[a], to_parent[b], to_parent[c]
        ab, bc, ca = to_sibling[a], to_sibling[b], to_sibling[c]
        if (xa < 0) + (xb < 0) + (xc < 0) + (ab < 0) + (bc < 0) + (ca < 0) < 2:
            kind = 2
        # Let paths pass through x, then a, then b, then c.
        ab, bc, ca = _shorter(ab, xa, xb), _shorter(bc, xb, xc), _shorter(ca, xc, xa)
        xb, xc, bc = _shorter(xb, xa, ab), _shorter(xc, xa, ca), _shorter(bc, ab, ca)
        xa, xc, ca = _shorter(xa, xb, ab), _shorter(xc, xb, bc), _shorter(ca, ab, bc)
        xa, xb, ab = _shorter(xa, xc, ca), _shorter(xb, xc, bc), _shorter(ab, ca, bc)
        to_parent[a], to_parent[b], to_parent[c] = xa, xb, xc
        to_sibling[a], to_sibling[b], to_sibling[c] = ab, bc, ca
    return kind


@helper
def _shorter(known: Any, first_leg: Any, second_leg: Any) -> Any:
    if first_leg < 0 or second_leg < 0:
        return known
    return first_leg + second_leg if known < 0 else min(known, first_leg + second_leg)


@helper
def block_savings(
    sibling: Vector, to_parent: Vector, to_sibling: Vector, subtree_weights: Vector, savings: Vector
) -> None:
    """β(u): the sum over u's siblings y of α(u, y) × W(y), where α is the detour through x."""
    for u in range(1, len(sibling)):
        y = sibling[u]
        if y != u:
            detour = to_parent[u] + to_parent[y] - to_sibling[u]  # α
            savings[u] += detour * subtree_weights[y]
            if sibling[y] != u:  # in a triangle, y adds its own saving when the loop reaches it
                savings[y] += detour * subtree_weights[u]


@helper
def tree_sum_steps(subtree_weights: Vector, steps: Vector) -> None:
    """Turn each length to a parent into D_T(u) − D_T(x), and the root's entry into D_T(root)."""
    root_sum = dropped = steps[0]
    for u in range(1, len(steps)):
        length = steps[u]
        root_sum, dropped = add(root_sum, dropped, length * subtree_weights[u])
        steps[u] = length * (subtree_weights[0] - 2 * subtree_weights[u])
    steps[0] = root_sum + dropped


@helper
def subtract_savings(order: Vector, tree_sums: Vector, total_savings: Vector, sums: Vector) -> None:
    for u in range(len(order)):
        sums[order[u]] = tree_sums[u] - total_savings[u]
