"""TNTP, the format of the Transportation Networks collection: metadata, and then a row for each link."""

import re

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import (
    GridAttributes,
    Network,
    Options,
    numbered_labels,
    numbered_vertices,
)
from cactus_median.graphs.formats.problems import LineError, check_isolated, counted, declared_count

_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"


def read_tntp(data: bytes, options: Options) -> Network:
    def metadata(name: str, what: str) -> tuple[int, int] | None:
        found = re.search(rb"(?i)<%s>[ \t]*(\S*)" % name.encode(), data)
        line = data.count(b"\n", 0, found.start()) + 1 if found else 0
        return (declared_count(found[1].decode(), what, line), line) if found else None

    nodes, links = metadata("NUMBER OF NODES", "vertices"), metadata("NUMBER OF LINKS", "edges")
    if not links:
        raise GraphError("this is no TNTP network: <NUMBER OF LINKS> is missing")
    m, line = links
    body = re.sub(rb"(?m)^[ \t]*[<~].*|^[ \t]+|\t? *;[ \t]*$", b"", data)
    grid = Grid.split(body, quotes=False)
    if len(grid) != m or not m:
        raise LineError(line, f"the file declares {counted(m, 'link')}, but has {len(grid):,}")
    grid, width = _columns(data, body, grid)
    cells = grid.ends()
    if (cell := cells.first_empty()) is not None:
        raise LineError(cells.line(cell), "the link lacks a node")
    codes, labels = cells.categories()
    n = nodes[0] if nodes else len(labels)
    if len(labels) != n:  # some networks number their nodes with gaps, and others have unused nodes
        check_isolated(n, m)
        codes, labels = numbered_vertices(cells, 1, n), numbered_labels(1, n)
    if (through := metadata("FIRST THRU NODE", "zones")) and through[0] > 1:
        options.note(
            f"<FIRST THRU NODE> is ignored: paths may also pass through the nodes below {through[0]}"
        )
    usual = _COLUMNS.split()
    names = _column_names(data, width) or [*usual, *(f"column {k + 1}" for k in range(len(usual), width))]
    table = GridAttributes(grid, ["", "", *names[2:width]])
    return Network(labels, codes.reshape(-1, 2), table, direction="arcs", end_names=(names[0], names[1]))


def _columns(data: bytes, body: bytes, grid: Grid) -> tuple[Grid, int]:
    """The rows, split at tabs if some cells are empty, and the number of columns."""
    width = max(2, len(grid.row(0)))
    gaps = {tuple(not cell.strip() for cell in row.split(b"\t")) for row in body.split(b"\n") if row.strip()}
    columns = max(map(len, gaps))
    # If the same cells are empty in every row, only the names tell them from padding.
    has_gaps = len(gaps) > 1 or (_column_names(data, columns) and not _column_names(data, width))
    if has_gaps and grid.widths.max() <= columns == min(map(len, gaps)):
        return Grid.split(body, "\t", quotes=False), columns
    grid.require_width(width, width, f"{width} fields for a link")
    return grid, width


def _column_names(data: bytes, width: int) -> list[str] | None:
    """Those in the last comment that has one for each column."""
    for comment in reversed(re.findall(rb"(?m)^[ \t]*~(.*)", data)):
        for separator in (r"\t", r"\s\s+", r"\s"):
            names = [name.strip() for name in re.split(separator, comment.decode().strip(" \t;"))]
            if len(names := list(filter(None, names))) == width and "length" in comment.decode().lower():
                return names
    return None
