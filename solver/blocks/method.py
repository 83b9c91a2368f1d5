"""The distance sum of every vertex of a connected graph, block by block.

Seen from inside a block, the rest of the graph is only weight that hangs on the block's vertices. On a
member hangs its subtree weight: its own, and that of all below it in the block-cut tree. All other weight
hangs on the block's cut vertex. The local sum of a vertex is its distance sum inside the block, with these
weights. Then

    D(root) = the local sums of all blocks' cut vertices, added up
    D(v)    = D(c) + local sum of v − local sum of c,  for a member v of a block with the cut vertex c

Cost: O(n + m) for any cactus; general.py has the cost of other blocks.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.engines import COMPILED, Engine, Vector, prefetch
from cactus_median.graphs.errors import SizeLimitError
from cactus_median.graphs.numbers import Array
from cactus_median.solver.arithmetic import ArrangedLengths, add, gather
from cactus_median.solver.blocks.cycles import bridge_and_cycle_sums
from cactus_median.solver.blocks.decomposition import BRIDGE, CYCLE, GENERAL, Blocks
from cactus_median.solver.blocks.general import GeneralBlocks, list_arcs, local_sums, search_space
from cactus_median.solver.threads import Progress, run_chunks, thread_count

# Work is counted as searches × edges of one general block.
MAX_BLOCK_WORK = 2 * 10**10  # all sums of a grid of 100,000 vertices just pass
WORK_WORTH_REPORTING = 10**7
_WORK_WORTH_COMPILING = 200_000
_WORK_PER_CHUNK = 10**6
_SECONDS_PER_WORK = 6.5e-8  # on one core, for the estimate in a refusal; see docs/measurements.md
_AHEAD = 32  # how many items ahead a scattered read is prefetched


class BlockMethod:
    name = "blocks"
    overflow_factor = 16
    roundings = 128  # a count gives 90 for a cycle's eight terms, and 6 for turning integers into floats

    def __init__(self, engine: Engine, graph: Graph, blocks: Blocks, progress: Progress | None) -> None:
        self.graph, self.progress = graph, progress
        self.equal_lengths = graph.length_column.least == graph.length_column.greatest
        self.most_members, most_general, nodes = engine(_survey)(blocks.first, blocks.block_type)
        small = self.most_members <= 3
        kinds = {BRIDGE: "tree", CYCLE: "4-cactus" if small else "cactus"}
        self.kind = kinds.get(most_general, "4-block" if small else "general")
        self.general = list_arcs(engine, blocks, nodes) if nodes else None
        self._most_arcs = work = 0
        if self.general:
            self._most_arcs, work = engine(_largest)(self.general.first_node, self.general.first_arc)
        self.has_large_block = work > _WORK_WORTH_COMPILING
        if self.general and self.has_large_block and not engine.compiled:
            engine, blocks = COMPILED, Blocks._make(np.asarray(vector, np.int32) for vector in blocks)
            self.general = GeneralBlocks._make(np.asarray(vector, np.int32) for vector in self.general)
        self.engine, self.blocks = engine, blocks

    def blocks_on(self, engine: Engine) -> Blocks:
        return self.blocks if engine is self.engine else Blocks._make(map(engine.vector, self.blocks))

    def arrange_lengths(self, engine: Engine, lengths: Vector, dtype: Any) -> ArrangedLengths:
        """The length to the previous vertex by index, that which closes a cycle by block, and all edges."""
        blocks = self.blocks_on(engine)
        to_previous = engine.zeros(len(blocks.vertex), dtype)
        closing = engine.zeros(len(blocks.block_type), dtype)
        engine(_shortest_parallels)(*blocks[1:4], blocks.back_edges, lengths, to_previous, closing)
        return to_previous, closing, lengths

    def distance_bounds(self, lengths: ArrangedLengths, for_rounding: bool) -> tuple[Vector, Vector]:
        blocks, bounds = self.blocks, lengths[0].copy()
        structure = blocks.previous, blocks.first, blocks.block_type
        self.engine(_distance_bounds)(*structure, lengths[1], for_rounding, bounds)
        return blocks.vertex, bounds

    def distance_sums(
        self,
        engine: Engine,
        lengths: ArrangedLengths,
        weights: Vector,
        dtype: Any,
        wanted: Array | None = None,
    ) -> Vector:
        blocks, (to_previous, closing, by_edge) = self.blocks_on(engine), lengths
        subtree_weights, errors = engine.empty(len(weights), dtype), engine.zeros(len(weights), dtype)
        structure = blocks.vertex, blocks.previous, blocks.first
        engine(add_subtree_weights)(*structure, weights, subtree_weights, errors)

        scratch = [engine.zeros(self.most_members + 1, dtype) for _ in range(3)]
        engine(bridge_and_cycle_sums)(*blocks[4:6], to_previous, closing, subtree_weights, *scratch)
        member_sums, cut_sums = to_previous, closing
        if self.general:
            shared = blocks.first, subtree_weights, member_sums, cut_sums
            self.search(engine, local_sums, self._sources(wanted), by_edge, dtype, *shared)

        sums = subtree_weights  # which are no longer needed
        engine(_descend)(*structure, cut_sums, member_sums, errors, sums)
        return sums

    def search(
        self,
        engine: Engine,
        kernel: Callable[..., None],
        sources: Array,
        lengths: Vector,
        dtype: Any,
        *shared: Vector,
    ) -> None:
        """Run a kernel from these nodes of the general blocks, on all cores if a block is large.

        The kernel takes the arguments of ``local_sums``, with ``shared`` before the search space.
        Raises SizeLimitError if one block needs too many searches.
        """
        assert self.general
        *lists, arc_edge = map(engine.vector, self.general)
        arc_length = engine.empty(len(arc_edge), dtype)
        engine(gather)(arc_edge, lengths, arc_length)
        inputs = [*lists, arc_length, self.equal_lengths, *shared]

        def search_from(nodes: Array) -> None:
            space = search_space(engine, self.most_members + 1, self._most_arcs, dtype)
            engine(kernel)(engine.vector(nodes), *inputs, *space)

        if not self.has_large_block:
            search_from(sources)
            return
        threads = thread_count() if engine.compiled else 1
        work = self._work_of(sources, threads).cumsum()
        chunks = np.split(sources, np.flatnonzero(np.diff(work // _WORK_PER_CHUNK)) + 1)
        run_chunks(search_from, chunks, threads, self.progress if work[-1] > WORK_WORTH_REPORTING else None)

    def _sources(self, wanted: Array | None) -> Array:
        """All nodes, or only the cut vertices and the nodes between the root and a wanted vertex."""
        assert self.general
        nodes, blocks = np.arange(len(self.general.block_of)), self.blocks
        if wanted is None:
            return nodes
        needed = np.isin(blocks.vertex, wanted, kind="table")
        self.engine(_mark_cut_vertices_above)(blocks.previous, blocks.block_of, blocks.first, needed)
        rank = nodes - np.take(self.general.first_node, self.general.block_of)
        return np.flatnonzero((rank == 0) | needed[np.take(blocks.first, self.general.block_of) + rank - 1])

    def _work_of(self, sources: Array, threads: int) -> Array:
        """The edges that each search scans. Raises SizeLimitError if they are too many for one block."""
        assert self.general
        edges = np.diff(self.general.first_arc[self.general.first_node]).astype(np.int64) // 2
        block_of = self.general.block_of[sources]
        searches = np.bincount(block_of, minlength=len(edges))
        worst = int((searches * edges).argmax())
        if (work := searches[worst] * edges[worst]) > MAX_BLOCK_WORK:
            inside = self.graph.labels[self.blocks.vertex[self.blocks.first[worst]]]
            size, minutes = len(self.blocks.indices_of(worst)), work * _SECONDS_PER_WORK / threads / 60
            estimate = f"{minutes:.0f} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"
            raise SizeLimitError(
                f"the block around vertex {inside!r} has {size:,} vertices and {edges[worst]:,} edges and is "
                f"no cycle; its {searches[worst]:,} searches would take roughly {estimate} on {threads} "
                f"{'core' if threads == 1 else 'cores'}, and the limit is searches × edges = "
                f"{MAX_BLOCK_WORK:,}"
            )
        return np.asarray(edges[block_of])


def _survey(first: Vector, block_type: Vector) -> tuple[int, int, int]:
    """The most members of a block, the most general type, and the sum of the general blocks' sizes."""
    most_members, most_general, nodes = 0, BRIDGE, 0
    for block in range(len(block_type)):
        members = first[block + 1] - first[block]
        most_members, most_general = max(most_members, members), max(most_general, block_type[block])
        if block_type[block] == GENERAL:
            nodes += members + 1
    return most_members, most_general, nodes


def _largest(first_node: Vector, first_arc: Vector) -> tuple[int, int]:
    """The most arcs of a general block, and the most work that all sums of one take."""
    most_arcs = most_work = 0
    for block in range(len(first_node) - 1):
        start, stop = first_node[block], first_node[block + 1]
        arcs = first_arc[stop] - first_arc[start]
        most_arcs, most_work = max(most_arcs, arcs), max(most_work, (stop - start) * arcs // 2)
    return most_arcs, most_work


def _mark_cut_vertices_above(previous: Vector, block_of: Vector, first: Vector, marked: Vector) -> None:
    for index in range(len(marked) - 1, 0, -1):
        if marked[index]:
            marked[previous[first[block_of[index]]]] = True


def _shortest_parallels(
    previous: Vector,
    previous_edge: Vector,
    block_of: Vector,
    back_edges: Vector,
    lengths: Vector,
    to_previous: Vector,
    closing: Vector,
) -> None:
    for index in range(1, len(to_previous)):
        to_previous[index] = lengths[previous_edge[index]]
    for block in range(len(closing)):
        closing[block] = -1
    for start in range(0, len(back_edges), 3):
        if start + 3 * _AHEAD < len(back_edges):
            prefetch(lengths, back_edges[start + 3 * _AHEAD + 2])
        later, length = back_edges[start], lengths[back_edges[start + 2]]
        if back_edges[start + 1] == previous[later]:
            to_previous[later] = min(to_previous[later], length)
        elif not 0 <= closing[block_of[later]] <= length:
            closing[block_of[later]] = length


def add_subtree_weights(
    vertex: Vector, previous: Vector, first: Vector, weights: Vector, totals: Vector, errors: Vector
) -> None:
    """Fill ``totals`` by index. ``errors`` starts at zero, and collects what float additions round off."""
    for index in range(len(vertex)):
        totals[index] = weights[vertex[index]]
    for block in range(len(first) - 2, -1, -1):
        cut = previous[first[block]]
        for index in range(first[block], first[block + 1]):
            totals[cut], errors[cut] = add(totals[cut], errors[cut] + errors[index], totals[index])
            totals[index] += errors[index]
    totals[0] += errors[0]


def _descend(
    vertex: Vector,
    previous: Vector,
    first: Vector,
    cut_sums: Vector,
    running: Vector,
    errors: Vector,
    sums: Vector,
) -> None:
    """``running`` starts as the members' local sums, and with ``errors`` added it ends as D."""
    errors[0] = 0
    for block in range(len(cut_sums)):
        running[0], errors[0] = add(running[0], errors[0], cut_sums[block])
    for block in range(len(cut_sums)):
        cut = previous[first[block]]
        for index in range(first[block], first[block + 1]):
            running[index], errors[index] = add(running[cut], errors[cut], running[index] - cut_sums[block])
    for index in range(len(vertex)):
        sums[vertex[index]] = running[index] + errors[index]


def _distance_bounds(
    previous: Vector, first: Vector, block_type: Vector, closing: Vector, for_rounding: bool, bounds: Vector
) -> None:
    """``bounds`` starts as the lengths to the previous vertex. A block adds a walk through all of it."""
    for block in range(len(block_type)):
        start, stop = first[block], first[block + 1]
        walk = closing[block] if block_type[block] == CYCLE else 0.0
        for index in range(start, stop):
            walk += bounds[index]
        if for_rounding and block_type[block] == GENERAL:  # its sums round about four times a vertex
            walk *= max(1.0, (stop - start) / 16)
        for index in range(start, stop):
            bounds[index] = bounds[previous[start]] + walk
