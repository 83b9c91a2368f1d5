"""Which properties the checked inputs had: a campaign that never meets a tie proves nothing about ties."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.engines import engine_for, helper
from cactus_median.graphs.numbers import Array, Numbers


class Property(NamedTuple):
    name: str | None  # under which campaigns count it
    condition: str | None = None  # completes "It fails only when", if a failure may need it


ZERO_LENGTH = Property("zero length", "a length is 0")
ZERO_WEIGHT = Property(None, "a weight is 0")
ONE_VERTEX = Property(None, "n = 1")


class Coverage:
    """Counts the properties of graphs, all at once: one by one, that would take longer than solving them."""

    def __init__(self) -> None:
        self._solved: list[tuple[Graph, list[int], Numbers]] = []

    def add(self, graph: Graph, medians: list[int], sums: Numbers) -> None:
        self._solved.append((graph, medians, sums))

    def counts(self) -> dict[str, int]:
        found = self.properties() if self._solved else {}
        counts = {each.name: int(np.count_nonzero(has)) for each, has in found.items() if each.name}
        return {"cases": len(self._solved)} | counts if counts else {}

    def properties(self) -> dict[Property, Array | Sequence[bool]]:
        """For each property, whether each graph has it."""
        graphs, medians, sums = zip(*self._solved, strict=True)
        sizes = np.array([[graph.n for graph in graphs], [graph.m for graph in graphs], [*map(len, medians)]])
        on_cycle, dominated, multigraph, depth, degree, cycle_sizes = engine_for(int(sizes[:2].sum()))(
            _structures
        )(
            sizes,
            np.concatenate([graph.ends for graph in graphs]),
            np.concatenate([_within_floats(graph.length_column) for graph in graphs], dtype=np.float64),
            np.fromiter(chain.from_iterable(medians), np.int64),
            np.empty((8, 2 * sizes.max()), np.int64),
        )
        bits = np.array([(each.magnitude // each.denominator).bit_length() for each in sums])
        cycles = sizes[1] - sizes[0] + 1
        return {
            Property(None, "there is a cycle"): cycles > 0,
            Property(None, "there are two cycles or more"): cycles > 1,
            Property(None, "there is a triangle"): cycle_sizes & 1 << 3 > 0,
            Property(None, "there is a cycle of four vertices or more"): cycle_sizes >= 1 << 4,
            Property("median on a cycle"): on_cycle,
            Property(
                "edge longer than the rest of its cycle", "an edge is longer than the rest of its cycle"
            ): dominated,
            Property("parallel edge or loop", "there is a parallel edge or a loop"): multigraph,
            Property("depth from vertex 0 of 10 or more"): depth >= 10,
            Property("depth from vertex 0 of 20 or more"): depth >= 20,
            Property("degree of 10 or more"): degree >= 10,
            Property("degree of 30 or more"): degree >= 30,
            Property("tied medians", "vertices tie for the optimum"): sizes[2] > 1,
            Property("more than two medians", "three vertices or more tie for the optimum"): sizes[2] > 2,
            ZERO_LENGTH: [graph.m > 0 and graph.length_column.least == 0 for graph in graphs],
            Property("zero or negative weight"): [graph.weight_column.least <= 0 for graph in graphs],
            ZERO_WEIGHT: [not graph.weight_column.values.all() for graph in graphs],
            ONE_VERTEX: sizes[0] == 1,
            Property("sums past 32 bits"): bits > 32,
            Property("sums past 53 bits"): bits > 53,
        }


def _within_floats(lengths: Numbers) -> Array:
    """The lengths, scaled down if they are too large for floats."""
    if lengths.is_int64 or lengths.is_float:
        return lengths.values
    return np.asarray(lengths.values // (lengths.greatest // 2**60 + 1), np.float64)


def _structures(sizes: Array, ends: Array, lengths: Array, medians: Array, work: Array) -> Array:
    """A column for each graph. ``sizes`` has its numbers of vertices, edges and medians."""
    found = np.empty((6, sizes.shape[1]), np.int64)
    for graph in range(sizes.shape[1]):
        n, m, tied = sizes[0, graph], sizes[1, graph], sizes[2, graph]
        for row, value in enumerate(_structure(n, ends[:m], lengths[:m], medians[:tied], work)):
            found[row, graph] = value
        ends, lengths, medians = ends[m:], lengths[m:], medians[tied:]
    return found


@helper
def _structure(n: int, ends: Array, lengths: Array, medians: Array, work: Array) -> tuple[int, ...]:
    """Each edge outside a breadth-first tree closes one cycle; in a cactus those are all the cycles."""
    first_arc, next_arc, degree, on_cycle = work[0], work[1], work[2], work[3]
    depth, parent, parent_edge, queue = work[4], work[5], work[6], work[7]
    for v in range(n):
        first_arc[v] = depth[v] = parent[v] = parent_edge[v] = -1
        degree[v] = on_cycle[v] = queue[v] = 0
    for arc in range(2 * len(ends)):
        tail = ends[arc >> 1, arc & 1]
        next_arc[arc], first_arc[tail] = first_arc[tail], arc
        degree[tail] += 1
    depth[0], found, deepest, widest = 0, 1, 0, 0
    for index in range(n):
        u = queue[index]
        deepest, widest = max(deepest, depth[u]), max(widest, degree[u])
        arc = first_arc[u]
        while arc >= 0:
            v = ends[arc >> 1, 1 - (arc & 1)]
            if depth[v] < 0:
                depth[v], parent[v], parent_edge[v], queue[found] = depth[u] + 1, u, arc >> 1, v
                found += 1
            arc = next_arc[arc]
    dominated = multigraph = median_on_cycle = False
    cycle_sizes = 0  # a bit for each number of edges that a cycle has
    for edge in range(len(ends)):
        u, v = int(ends[edge, 0]), int(ends[edge, 1])
        if edge in (parent_edge[u], parent_edge[v]):
            continue
        if u == v or parent[u] == v or parent[v] == u:
            multigraph = True
            continue
        cycle_length = longest = lengths[edge]
        size = 1
        while u != v:
            size += 1
            if depth[u] < depth[v]:
                u, v = v, u
            cycle_length = cycle_length + lengths[parent_edge[u]]
            longest = max(longest, lengths[parent_edge[u]])
            on_cycle[u] = on_cycle[parent[u]] = 1
            u = parent[u]
        cycle_sizes |= 1 << min(size, 5)
        dominated = dominated or 2 * longest > cycle_length
    for median in medians:
        median_on_cycle = median_on_cycle or on_cycle[median] == 1
    return int(median_on_cycle), int(dominated), int(multigraph), deepest, widest, cycle_sizes
