"""The block-cut tree, by depth-first search and low points (Hopcroft and Tarjan), in O(n + m).

The tree is rooted at vertex 0. Each block hangs on one of its vertices, the one nearest the root, which we
call its cut vertex even if it is the root itself. The block's other vertices are its members. Every vertex
but the root is a member of exactly one block, so the vertices are indexed block after block, and within a
block in depth-first order.
"""

from typing import NamedTuple

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.components import disconnected_error
from cactus_median.graphs.engines import Engine, Vector
from cactus_median.solver.adjacency import prefetch_neighbours

BRIDGE, CYCLE, GENERAL = 0, 1, 2


class Blocks(NamedTuple):
    """The root has index 0, and a block comes after the block that its cut vertex is a member of."""

    vertex: Vector  # by index: the vertex id
    previous: Vector  # by index: the index of the parent in the search, which is in the same block
    previous_edge: Vector  # by index
    block_of: Vector  # by index
    first: Vector  # block b has the members first[b] to first[b + 1] - 1, and hangs on previous[first[b]]
    block_type: Vector  # by block: BRIDGE, CYCLE (members in order round it) or GENERAL
    back_edges: Vector  # triples (later index, earlier index, edge) of all other edges but loops

    def indices_of(self, block: int) -> Vector:
        """The block's cut vertex, and then its members."""
        indices = np.arange(self.first[block] - 1, self.first[block + 1])
        indices[0] = self.previous[self.first[block]]
        return indices

    def largest_block(self) -> list[int]:
        return sorted(int(self.vertex[index]) for index in self.indices_of(int(np.diff(self.first).argmax())))


class DepthFirstTree(NamedTuple):
    """Indexed by number in preorder."""

    order: Vector  # the vertex id
    parent: Vector
    parent_edge: Vector
    back_edges: Vector  # triples (later number, earlier number, edge)


def search_depth_first(engine: Engine, graph: Graph, adjacency: Vector) -> DepthFirstTree:
    order, parent, parent_edge, next_arc, last_arc = [engine.empty(graph.n) for _ in range(5)]
    back_edges = engine.empty(3 * (graph.m - graph.n + 1))
    used = engine(_search)(adjacency, order, parent, parent_edge, next_arc, last_arc, back_edges)
    if used < 0:
        raise disconnected_error(graph)
    return DepthFirstTree(order, parent, parent_edge, back_edges[:used])


def decompose(engine: Engine, tree: DepthFirstTree) -> Blocks:
    """The blocks of a depth-first tree. It takes over the tree's array of back edges."""
    n = len(tree.order)
    scratch, block = engine.empty(n), engine.empty(n)
    count = engine(_number_blocks)(tree.parent, tree.back_edges, scratch, block)
    by_index = [engine.zeros(n) for _ in range(4)]
    blocks = Blocks._make([*by_index, engine.zeros(count + 1), engine.zeros(count), tree.back_edges])
    engine(_arrange)(tree.order, tree.parent, tree.parent_edge, block, scratch, *blocks)
    return blocks


def _search(
    adjacency: Vector,
    order: Vector,
    parent: Vector,
    parent_edge: Vector,
    next_arc: Vector,
    last_arc: Vector,
    back_edges: Vector,
) -> int:
    """Number the vertices in preorder. Returns the entries of back_edges used, or -1 if disconnected."""
    order[0] = adjacency[0] = 0
    next_arc[0], last_arc[0] = 1, adjacency[1] - 1
    parent[0] = parent_edge[0] = -1
    here, found, used = 0, 1, 0
    while here >= 0:
        arc = next_arc[here]
        onward = parent[here]
        while arc <= last_arc[here]:
            neighbour, edge = adjacency[2 * arc], adjacency[2 * arc + 1]
            arc += 1
            if edge == parent_edge[here]:
                continue
            seen = adjacency[2 * neighbour]
            if seen < 0:
                prefetch_neighbours(adjacency, neighbour)
                adjacency[2 * neighbour] = onward = found
                order[found], parent[found], parent_edge[found] = ~seen, here, edge
                next_arc[found], last_arc[found] = neighbour + 1, adjacency[2 * neighbour + 1] - 1
                found += 1
                break
            if seen < here:
                if used == len(back_edges):  # too few edges are left to reach every vertex
                    return -1
                back_edges[used], back_edges[used + 1], back_edges[used + 2] = here, seen, edge
                used += 3
        next_arc[here] = arc
        here = onward
        if found == len(order) and used == len(back_edges):  # nothing is left to find on the way back
            break
    return used if found == len(order) else -1


def _number_blocks(parent: Vector, back_edges: Vector, low: Vector, block: Vector) -> int:
    n = len(parent)
    for v in range(n):
        low[v] = v
    for start in range(0, len(back_edges), 3):
        low[back_edges[start]] = min(low[back_edges[start]], back_edges[start + 1])
    for v in range(n - 1, 0, -1):
        low[parent[v]] = min(low[parent[v]], low[v])
    count = 0
    for v in range(1, n):
        if low[v] >= parent[v]:
            block[v] = count
            count += 1
        else:
            block[v] = block[parent[v]]
    return count


def _arrange(
    order: Vector,
    parent: Vector,
    parent_edge: Vector,
    block: Vector,
    index_of: Vector,
    vertex: Vector,
    previous: Vector,
    previous_edge: Vector,
    block_of: Vector,
    first: Vector,
    block_type: Vector,
    back_edges: Vector,
) -> None:
    """Counting-sort the vertices by block, and find the type of each block."""
    n = len(order)
    for v in range(1, n):
        first[block[v]] += 1
    stop = 1
    for b in range(len(first)):
        stop += first[b]
        first[b] = stop
    index_of[0] = 0
    for v in range(n - 1, 0, -1):
        first[block[v]] -= 1
        index_of[v] = first[block[v]]
    for v in range(1, n):
        index = index_of[v]
        vertex[index], previous[index] = order[v], index_of[parent[v]]
        previous_edge[index], block_of[index] = parent_edge[v], block[v]
    for start in range(0, len(back_edges), 3):
        later, earlier = index_of[back_edges[start]], index_of[back_edges[start + 1]]
        back_edges[start], back_edges[start + 1] = later, earlier
        if earlier != previous[later]:  # not parallel to a tree edge
            b = block_of[later]
            closes_cycle = later == first[b + 1] - 1 and earlier == previous[first[b]]
            block_type[b] = max(block_type[b], CYCLE if closes_cycle else GENERAL)
