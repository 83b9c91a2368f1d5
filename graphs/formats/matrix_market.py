"""Matrix Market. scipy's reader rounds the entries to floats, and adds repeated ones up."""

import re

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.arcs import matrix_network
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import Network, Options, numbered_labels, numbered_vertices
from cactus_median.graphs.formats.problems import LineError, check_isolated, counted, declared_count
from cactus_median.graphs.formats.quantities import are_zero
from cactus_median.graphs.numbers import Array

_BANNER = (
    rb"(?i)\s*%+ ?MatrixMarket\s+matrix\s+(coordinate|array)"
    rb"\s+(real|double|(?:unsigned-)?integer|pattern)\s+(general|symmetric)"
)


def read_matrix_market(data: bytes, options: Options) -> Network:
    banner = re.match(_BANNER, data)
    if not banner:
        raise LineError(
            1,
            "expected '%%MatrixMarket matrix', then coordinate or array, then real, integer or pattern, "
            "and then general or symmetric",
        )
    layout, field, symmetry = (word.decode().lower() for word in banner.groups())
    grid = Grid.split(data, quotes=False)
    grid = grid[~np.isin(grid.initials(), list(b"%#"))]
    if not len(grid):
        raise GraphError("the line with the size of the matrix is missing")
    is_dense = layout == "array"
    if field == "pattern" and not is_dense and grid.widths[0] == 2:
        raise LineError(
            grid.line(0), "the size line, with the counts of rows, columns and entries, is missing"
        )
    grid[:1].require_width(3 - is_dense, 3 - is_dense, f"{3 - is_dense} fields for the size of the matrix")
    line, rows = grid.line(0), grid[1:]
    n, columns, *stored = (declared_count(text, "rows, columns or entries", line) for text in grid.row(0))
    if n != columns:
        raise LineError(line, f"the matrix has {n:,} rows and {columns:,} columns, but a graph's is square")
    entries = stored[0] if stored else n * (n + 1) // 2 if symmetry == "symmetric" else n * n
    if len(rows) != entries:
        raise LineError(
            line, f"the file declares {counted(entries, 'entry', 'entries')}, but has {len(rows):,}"
        )
    check_isolated(n, entries)
    width = 1 if is_dense else 2 if field == "pattern" else 3
    rows.require_width(width, width, f"{counted(width, 'field')} for an entry")
    if is_dense:
        arcs, rows = _dense_entries(rows, n, symmetry == "symmetric")
    else:
        arcs = numbered_vertices(rows.ends(), 1, n).reshape(-1, 2)
    lengths = None if field == "pattern" else rows.column(width - 1)
    network = matrix_network(numbered_labels(1, n), arcs, lengths, rows.line)
    if symmetry == "symmetric":
        network.direction = None
    return network


def _dense_entries(rows: Grid, n: int, lower_triangle: bool) -> tuple[Array, Grid]:
    """The arcs and values of a dense array, which is listed column by column. Its zeros are no edges."""
    columns, positions = np.triu_indices(n) if lower_triangle else np.divmod(np.arange(n * n), n)
    kept = ~are_zero(rows.column(0))
    return np.stack([positions, columns], axis=1)[kept], rows[kept]
