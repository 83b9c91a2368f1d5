"""METIS: ``n m [fmt [ncon]]``, and then on line v the weights and the neighbours of vertex v, from 1."""

import re
from contextlib import suppress

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.arcs import once_each
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import (
    Columns,
    FittingLayout,
    Network,
    Options,
    numbered_labels,
    numbered_vertices,
)
from cactus_median.graphs.formats.problems import LineError, check_isolated, counted, declared_count, quoted
from cactus_median.graphs.numbers import Array


def read_metis(data: bytes, options: Options) -> Network:
    grid = Grid.split(data, quotes=False)
    return _network(data, grid[~np.isin(grid.initials(), list(b"%#"))])


def metis_readings(data: bytes, grid: Grid) -> list[FittingLayout]:
    """The reading as METIS of a file without that suffix. It must list each edge at both its ends."""
    with suppress(GraphError):
        network = _network(data, grid)
        if network.direction is None and (network.ends[:, 0] != network.ends[:, 1]).all():
            return [FittingLayout(lambda: network, "a METIS graph", "--format metis")]
    return []


def _network(data: bytes, grid: Grid) -> Network:
    if not len(grid):
        raise GraphError("the file has only comments")
    grid[:1].require_width(2, 4, "2 to 4 fields, as in METIS's 'n m fmt ncon'")
    header, line, rows = grid.row(0), grid.line(0), grid[1:]
    n, m = declared_count(header[0], "vertices", line), declared_count(header[1], "edges", line)
    check_isolated(n, m)
    code = header[2] if len(header) > 2 else "0"
    if not re.fullmatch("[01]{1,3}", code):
        raise LineError(line, f"METIS's format code has up to three digits 0 or 1, unlike {quoted(code)}")
    has_sizes, has_weights, has_lengths = map(int, code.zfill(3))
    weights = has_weights * max(1, declared_count(header[3], "weights", line) if len(header) > 3 else 1)
    leading, step = has_sizes + weights, 1 + has_lengths
    degrees, odd = np.divmod(rows.widths - leading, step)
    if (wrong := (degrees < 0) | (odd > 0)).any():
        problem = f"the line lacks a weight or a length that the format code {code} promises"
        raise LineError(rows.line(int(wrong.argmax())), problem)
    if degrees.sum() != 2 * m or len(rows) > n or (leading and len(rows) < n):
        raise LineError(
            line,
            f"the file declares {counted(n, 'vertex', 'vertices')} and {counted(m, 'edge')}, to be listed at "
            f"both ends, but has {counted(len(rows), 'line')} with {degrees.sum():,} neighbours",
        )
    cells, (of_row, positions) = rows.cells(), rows.cell_positions()
    neighbours = np.flatnonzero((positions >= leading) & ((positions - leading) % step == 0))
    heads = cells.take(neighbours)
    tails = (np.arange(n) if len(rows) == n else _vertices_by_line(data, grid, n))[of_row[neighbours]]
    ends = np.stack([tails, numbered_vertices(heads, 1, n)], axis=1)
    network = once_each(
        numbered_labels(1, n), ends, cells.take(neighbours + 1) if has_lengths else None, heads.line
    )
    names = ["size"] * has_sizes + [f"weight ({k + 1})" if weights > 1 else "weight" for k in range(weights)]
    if names:
        network.vertices = Columns({name: rows.column(k) for k, name in enumerate(names)}, rows.line)
    return network


def _vertices_by_line(data: bytes, grid: Grid, n: int) -> Array:
    """The vertex of each row, in a file where an empty line is a vertex without neighbours."""
    is_comment = np.array([line.lstrip().startswith((b"%", b"#")) for line in data.split(b"\n")])
    uncommented = np.cumsum(~is_comment)[grid.lines - 1]
    vertices = uncommented[1:] - uncommented[0] - 1
    if len(vertices) and vertices[-1] >= n:
        problem = f"the file declares {counted(n, 'vertex', 'vertices')}, but has more lines"
        raise LineError(grid.line(len(grid) - 1), problem)
    return np.asarray(vertices)
