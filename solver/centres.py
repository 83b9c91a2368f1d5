"""The centres of a graph, exact for every number type.

Eccentricities are only sums of lengths, so all lengths, floats too, are scaled to integers of the narrowest
safe type. Floats are rounded once, after the centres have been chosen.
"""

from fractions import Fraction

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.engines import UNCOMPILED, Engine, engine_for
from cactus_median.graphs.numbers import INT64_MAX, Numbers
from cactus_median.solver.arithmetic import keep_least
from cactus_median.solver.blocks.eccentricities import OVERFLOW_FACTOR, all_eccentricities
from cactus_median.solver.blocks.method import BlockMethod
from cactus_median.solver.dispatch import GraphLike, as_graph, prepare
from cactus_median.solver.integers import repays_wide_integers
from cactus_median.solver.result import CentreResult
from cactus_median.solver.threads import Progress
from cactus_median.solver.wide import common_denominator, wide_engine_for


def find_centres(graph: GraphLike, *, progress: Progress | None = None) -> CentreResult:
    """The vertices with the least eccentricity, which is a vertex's distance to the farthest vertex.

    Lengths count, and weights do not. ``graph`` and ``progress`` are as for ``solve``.

    Raises GraphError if the graph is not connected, or has a block past the limit of ``solve``.

    Costs O(n + m) on any cactus, plus a shortest-path search from each vertex of every other block.

    >>> result = find_centres(Graph(3, [(0, 1), (1, 2)], lengths=[2, 5]))
    >>> result.centres, result.radius, result.diameter, result.eccentricities.tolist()
    ([1], 5, 7, [7, 5, 7])
    """
    graph = as_graph(graph, "find_centres")
    return find_centres_on(engine_for(graph.n + graph.m), graph, progress)


def find_centres_on(engine: Engine, graph: Graph, progress: Progress | None = None) -> CentreResult:
    """``find_centres`` on a given engine. Numbers that fit no compiled type always run uncompiled."""
    method, lengths = prepare(engine, graph, "blocks", progress), graph.length_column
    assert isinstance(method, BlockMethod)
    centres, column = _in_wide_integers(method, lengths) or _in_plain_integers(method, lengths)
    radius, diameter = column.item(centres[0]), column.item(int(column.values.argmax()))
    return CentreResult(centres, radius, diameter, method.kind, graph, column)


def _in_wide_integers(method: BlockMethod, lengths: Numbers) -> tuple[list[int], Numbers] | None:
    """The centres and the eccentricities, or None where int64 or Python integers serve better."""
    if not (method.engine.compiled and repays_wide_integers(method, method.graph.n)):
        return None
    denominator = common_denominator(lengths)
    longest_edge = Fraction(lengths.greatest) * denominator / lengths.denominator
    sum_bound = OVERFLOW_FACTOR * method.graph.n * longest_edge
    if sum_bound <= INT64_MAX or not (wide := wide_engine_for(sum_bound)):
        return None
    exact = all_eccentricities(method, wide, wide.load(lengths, denominator), object)
    if not lengths.is_float:
        column = Numbers(np.array(exact.tolist(), object), denominator)
        return column.least_indices(), column
    nearest = Numbers(exact.nearest_floats(denominator))
    candidates = np.flatnonzero(nearest.values == nearest.least)  # rounding keeps the order, but adds ties
    count = wide(keep_least)(exact, candidates)  # moves them to the front
    return candidates[:count].tolist(), nearest


def _in_plain_integers(method: BlockMethod, lengths: Numbers) -> tuple[list[int], Numbers]:
    """The centres and the eccentricities, in int64 if that is safe and in Python integers if not."""
    scaled, engine = lengths.exact(), method.engine
    if engine.compiled and OVERFLOW_FACTOR * method.graph.n * scaled.greatest <= INT64_MAX:
        values = all_eccentricities(method, engine, scaled.values, np.int64)
    else:
        values = np.array(all_eccentricities(method, UNCOMPILED, scaled.values.tolist(), object), object)
    exact = Numbers(values, scaled.denominator)
    return exact.least_indices(), _rounded(exact) if lengths.is_float else exact


def _rounded(exact: Numbers) -> Numbers:
    """The nearest floats, or the exact numbers if one is beyond floats. The denominator is a power of two."""
    if exact.is_int64:
        return Numbers(np.ldexp(exact.values.astype(np.float64), 1 - exact.denominator.bit_length()))
    try:
        return Numbers(np.array([value / exact.denominator for value in exact.values.tolist()]))
    except OverflowError:
        return exact
