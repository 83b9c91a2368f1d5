"""DIMACS: ``p edge n m`` with ``e u v [length]``, ``p sp n m`` with ``a u v length``, and PACE's ``u v``."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import (
    GridAttributes,
    Network,
    Options,
    numbered_labels,
    numbered_vertices,
    spread,
)
from cactus_median.graphs.formats.output import edge_texts
from cactus_median.graphs.formats.problems import (
    LineError,
    check_isolated,
    counted,
    declared_count,
    quoted,
)
from cactus_median.graphs.formats.quantities import exact_texts
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Numbers


def read_dimacs(data: bytes, options: Options) -> Network:
    grid = Grid.split(data, quotes=False)
    grid = grid[~np.isin(grid.initials(), list(b"cC#%"))]
    if not len(grid):
        raise GraphError("this is not DIMACS: there is no line 'p edge VERTICES EDGES'")
    problem, first_line = grid.row(0), grid.line(0)
    if len(problem) != 4 or problem[0].lower() != "p":
        raise LineError(first_line, "expected the DIMACS problem line, 'p edge VERTICES EDGES'")
    if problem[1].lower() in ("max", "min", "asn", "cnf"):
        raise LineError(first_line, f"a {quoted(problem[1])} problem is not a graph with edge lengths")
    n, m = declared_count(problem[2], "vertices", first_line), declared_count(problem[3], "edges", first_line)
    grid = grid[1:]
    kinds = grid.initials() | 0x20  # lower case; digits stay as they are
    # In a geometric instance, d gives the dimension, v a vertex's coordinates, and x a generator's setting.
    is_geometric = ord("d") in kinds or (grid.widths[kinds == ord("v")] > 3).any()
    unused = np.isin(kinds, list(b"dxv" if is_geometric else b"x"))
    if unused.any():
        what = "coordinates or settings (d, v, x)"
        options.note(
            f"ignored {counted(int(unused.sum()), 'line')} of {what}, from line {grid[unused].line(0)} on"
        )
        grid, kinds = grid[~unused], kinds[~unused]
    is_weight = np.isin(kinds, list(b"nv"))
    bare = bool(np.isin(kinds, list(b"0123456789")).all())
    unknown = ~(is_weight | np.isin(kinds, list(b"ea")))
    if not bare and unknown.any():
        row = int(unknown.argmax())
        raise LineError(
            grid.line(row), f"expected a line of type e, a, n or c, not {quoted(grid.row(row)[0])}"
        )
    edges, first = grid[~is_weight], 0 if bare else 1
    edges.require_width(first + 2, first + 3, f"{first + 2} or {first + 3} fields for an edge")
    # Published colouring instances count each edge once or twice, whichever way they list it.
    if m not in (len(edges), 2 * len(edges), len(edges) / 2):
        raise LineError(first_line, f"the file declares {counted(m, 'edge')}, but has {len(edges):,}")
    check_isolated(n, len(edges))
    ends = numbered_vertices(edges.ends(first, first + 1), 1, n).reshape(-1, 2)
    has_lengths = (edges.widths == first + 3).any()
    table = GridAttributes(edges, [""] * (first + 2) + ["length"] * int(has_lengths))
    network = Network(numbered_labels(1, n), ends, table, direction="arcs" if ord("a") in kinds else None)
    if m != len(edges):
        options.note(f"line {first_line} declares {counted(m, 'edge')}, but the file has {len(edges):,}")
    if is_weight.any():
        network.weights = partial(_weights, grid[is_weight], network, table, options)
    return network


def _weights(rows: Grid, network: Network, table: GridAttributes, options: Options) -> Numbers:
    n, default = len(network.labels), options.default_weight
    rows.require_width(3, 3, "3 fields, as in 'n VERTEX WEIGHT'")
    column = spread(rows.column(2), numbered_vertices(rows.column(1), 1, n), network.labels)
    if len(rows) < n and default is None:
        options.note(f"weight 1 is used for {counted(n - len(rows), 'vertex', 'vertices')} with no n line")
    return table.numbers(column, "weight", 1 if default is None else default, options)


def write_dimacs(graph: Graph) -> Iterator[str]:
    yield f"p edge {graph.n} {graph.m}\n"
    for vertex, weight in enumerate(exact_texts(graph.weight_column), 1):
        yield f"n {vertex} {weight}\n"
    for u, v, length in edge_texts(graph):
        yield f"e {u + 1} {v + 1} {length}\n"
