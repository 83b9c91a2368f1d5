"""Accept a graph, choose the method for it, and run that."""

import os
import sys
from typing import TYPE_CHECKING, Any, TypeAlias

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.engines import Engine, engine_for
from cactus_median.graphs.numbers import Array, Numbers
from cactus_median.solver.adjacency import build_adjacency, forget_visits
from cactus_median.solver.arithmetic import Method
from cactus_median.solver.blocks.decomposition import Blocks, decompose, search_depth_first
from cactus_median.solver.blocks.method import BlockMethod
from cactus_median.solver.blocks.pruning import median_candidates
from cactus_median.solver.floats import float_medians
from cactus_median.solver.integers import exact_sums
from cactus_median.solver.lan_wang.algorithm import AlgorithmA
from cactus_median.solver.lan_wang.search import search_block_tree
from cactus_median.solver.lan_wang.small import Declined, small_graph_sums
from cactus_median.solver.result import MedianResult, Medians
from cactus_median.solver.threads import Progress

METHODS = ("auto", "lan-wang", "blocks")

if TYPE_CHECKING:
    import networkx

GraphLike: TypeAlias = "Graph | networkx.Graph[Any]"

_CONVERTERS = {"pandas": "Graph.from_pandas(table)", "scipy": "Graph.from_scipy(matrix)"}


def solve(graph: GraphLike, method: str = "auto", *, progress: Progress | None = None) -> MedianResult:
    """The vertices u with the least D(u), the sum over all v of weight(v) × distance(u, v).

    ``graph`` is a Graph, or a networkx graph, which is read as by ``Graph.from_networkx``.
    ``method`` is "lan-wang" (every block has at most four vertices), "blocks" (any connected graph), or
    "auto", which takes the first that applies. ``progress(done, total)`` is called while a large block
    that is no cycle is searched.

    Raises GraphError if the graph is not connected, or has a block too large for the method.

    Costs O(n + m), plus a shortest-path search from each vertex of every larger block that is no cycle.
    Those searches use all cores. ``find_medians`` avoids most of them.

    >>> result = solve(Graph(3, [(0, 1), (1, 2)], lengths=[2, 5]))
    >>> result.medians, result.cost
    ([1], 7)
    """
    graph = as_graph(graph, "solve")
    return solve_on(engine_for(graph.n + graph.m), graph, method, progress)


def find_medians(graph: GraphLike, method: str = "auto", *, progress: Progress | None = None) -> Medians:
    """The medians and their cost, as ``solve`` gives them, without the distance sums of the other vertices.

    The arguments and errors are those of ``solve``.

    Costs O(n + m) on a cactus. A large block of a road network takes a few dozen shortest-path searches.
    With negative weights, or where all vertices are about as central, it takes one search from each vertex.

    >>> result = find_medians(Graph(3, [(0, 1), (1, 2)], lengths=[2, 5], labels="abc"))
    >>> result.median_labels, result.cost
    (['b'], 7)
    """
    graph = as_graph(graph, "find_medians")
    return find_medians_on(engine_for(graph.n + graph.m), graph, method, progress)


def solve_on(
    engine: Engine, graph: Graph, method: str = "auto", progress: Progress | None = None
) -> MedianResult:
    """``solve`` on a given engine. Numbers that fit no compiled type are always summed uncompiled."""
    small = small_graph_sums(graph) if engine.compiled and method in ("auto", "lan-wang") else None
    if isinstance(small, tuple):
        sums, kind = small
        medians = sums.least_indices()
        return MedianResult(medians, sums.item(medians[0]), kind, AlgorithmA.name, 0.0, graph, sums)
    if small is Declined.STRUCTURE and method == "auto":
        method = "blocks"
    prepared = prepare(engine, graph, method, progress)
    medians, sums, error_bound = _least_sums(prepared, graph, None)
    return MedianResult(
        medians, sums.item(medians[0]), prepared.kind, prepared.name, error_bound, graph, sums
    )


def find_medians_on(
    engine: Engine,
    graph: Graph,
    method: str = "auto",
    progress: Progress | None = None,
    *,
    always_prune: bool = False,
) -> Medians:
    """``find_medians`` on a given engine. ``always_prune`` treats every block as large, to test that path."""
    prepared = prepare(engine, graph, method, progress)
    candidates = None
    if isinstance(prepared, BlockMethod) and (prepared.has_large_block or always_prune):
        candidates = median_candidates(prepared, always_prune)
    least, sums, _ = _least_sums(prepared, graph, candidates.vertices if candidates else None)
    medians = candidates.tied_with(least) if candidates else least
    return Medians(medians, sums.item(least[0]), prepared.kind, prepared.name, graph)


def _least_sums(method: Method, graph: Graph, wanted: Array | None) -> tuple[list[int], Numbers, float]:
    """The positions of the least sums, the sums (of all vertices or the wanted), and their error bound."""
    lengths, weights = graph.length_column, graph.weight_column
    if lengths.is_float or weights.is_float:
        return float_medians(method, lengths, weights, wanted)
    sums = exact_sums(method, lengths, weights, wanted)
    return sums.least_indices(), sums, 0.0  # Step 6


def prepare(engine: Engine, graph: Graph, method: str, progress: Progress | None = None) -> Method:
    """Find the graph's structure. The adjacency lists are freed on return, before any sum is allocated."""
    if method not in METHODS:
        raise GraphError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
    adjacency = build_adjacency(engine, graph)
    if method != "blocks":
        if tree := search_block_tree(engine, graph, adjacency):
            return AlgorithmA(engine, tree)
        engine(forget_visits)(adjacency, graph.n)
    search = search_depth_first(engine, graph, adjacency)
    del adjacency
    blocks = decompose(engine, search)
    if method == "lan-wang":
        raise _large_block_error(graph, blocks)
    return BlockMethod(engine, graph, blocks, progress)


def _large_block_error(graph: Graph, blocks: Blocks) -> GraphError:
    block = blocks.largest_block()
    return GraphError(
        f"method 'lan-wang' needs blocks of at most 4 vertices, but this one has {len(block):,}: "
        f"{graph.describe_vertices(block, most=30)}; method 'auto' or 'blocks' solves it"
    )


def as_graph(given: object, caller: str) -> Graph:
    """A Graph as it is, or a networkx graph converted. ``caller`` names the function in an error."""
    if isinstance(given, Graph):
        return given
    # Whoever has a networkx graph has imported networkx, so nobody else pays for that import.
    if (networkx := sys.modules.get("networkx")) and isinstance(given, networkx.Graph):
        try:
            return Graph.from_networkx(given)
        except GraphError as error:
            raise GraphError(f"{error} (Graph.from_networkx takes the options that {caller} lacks)") from None
    library = type(given).__module__.partition(".")[0]
    name = type(given).__name__ if library == "builtins" else f"{library}.{type(given).__name__}"
    converter = _CONVERTERS.get(library, "Graph(n, edges, lengths, weights)")
    if isinstance(given, str | os.PathLike):
        converter = "read_graph(path)"
    raise GraphError(f"{caller} takes a Graph or a networkx graph, not {name}: make one with {converter}")
