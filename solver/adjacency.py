"""Adjacency lists by counting sort, in O(n + m).

When vertex ids are shuffled, the cost of a search is its cache misses. So each vertex has one record that is
followed directly by its arcs, and an arc points at a record, not at an id: one miss for each step.
Records and arcs are pairs in one vector:

    adjacency[2r]      for a record r: the vertex's index in the search, or ~id while it is unvisited
    adjacency[2r + 1]  where its arcs end; they start at r + 1
    adjacency[2a]      for an arc a: the record that it leads to
    adjacency[2a + 1]  its edge

Vertex 0 has record 0, and the other records follow in the order of their ids.
"""

from cactus_median.graphs import Graph
from cactus_median.graphs.components import disconnected_error
from cactus_median.graphs.engines import Engine, Vector, helper, prefetch
from cactus_median.graphs.errors import SizeLimitError

MAX_PAIRS = 2**31 - 1  # records are int32
PADDING = 8  # prefetch_neighbours reads past the last record

# How many items ahead memory is prefetched: enough to cover a cache miss at a few nanoseconds per item.
_AHEAD = 32


def build_adjacency(engine: Engine, graph: Graph) -> Vector:
    if graph.m < graph.n - 1:
        raise disconnected_error(graph)
    pairs = graph.n + 2 * graph.m
    if pairs > MAX_PAIRS:
        raise SizeLimitError(f"vertices + 2 × edges = {pairs:,} is past the solver's limit of {MAX_PAIRS:,}")
    adjacency = engine.empty(2 * pairs + PADDING)
    engine(sort_arcs)(engine.vector(graph.ends.reshape(-1)), engine.zeros(2 * graph.n), adjacency)
    return adjacency


@helper
def sort_arcs(ends: Vector, index: Vector, adjacency: Vector) -> None:
    """Counting-sort the arcs. index[2v] is v's degree, later its record; index[2v + 1] its next arc."""
    count = len(ends)
    for end in range(count):
        if end + _AHEAD < count:
            prefetch(index, 2 * ends[end + _AHEAD])
        index[2 * ends[end]] += 1
    record = 0
    for vertex in range(len(index) // 2):
        stop = record + 1 + index[2 * vertex]
        index[2 * vertex], index[2 * vertex + 1] = record, record + 1
        adjacency[2 * record], adjacency[2 * record + 1] = ~vertex, stop
        record = stop
    for end in range(count):
        if end + 2 * _AHEAD < count:
            prefetch(index, 2 * ends[end + 2 * _AHEAD])
            prefetch(adjacency, 2 * index[2 * ends[end + _AHEAD] + 1])
        arc = index[2 * ends[end] + 1]
        index[2 * ends[end] + 1] = arc + 1
        adjacency[2 * arc], adjacency[2 * arc + 1] = index[2 * ends[end ^ 1]], end >> 1


def forget_visits(adjacency: Vector, n: int) -> None:
    record = 0
    for vertex in range(n):
        adjacency[2 * record] = ~vertex
        record = adjacency[2 * record + 1]


@helper
def prefetch_neighbours(adjacency: Vector, record: int) -> None:
    """Prefetch four records, whatever the degree: a wrong guess costs less than a mispredicted branch."""
    prefetch(adjacency, 2 * adjacency[2 * record + 2])
    prefetch(adjacency, 2 * adjacency[2 * record + 4])
    prefetch(adjacency, 2 * adjacency[2 * record + 6])
    prefetch(adjacency, 2 * adjacency[2 * record + 8])
