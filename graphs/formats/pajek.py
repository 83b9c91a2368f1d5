"""Pajek: ``*Vertices n``, and then edges or arcs as pairs, as lists of neighbours or as a matrix."""

import re
from itertools import dropwhile

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.cells import Column, Grid
from cactus_median.graphs.formats.network import Network, Options, Records, numbered_labels, numbered_vertices
from cactus_median.graphs.formats.problems import LineError, check_isolated, counted, declared_count, quoted
from cactus_median.graphs.formats.quantities import are_zero, looks_numeric

_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_OTHER_PARTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

_Link = tuple[str, str, dict[str, str], int]  # both ends, the attributes and the line


def read_pajek(data: bytes, options: Options) -> Network:
    grid = Grid.split(_without_title(data, options))
    grid = grid[~np.isin(grid.initials(), list(b"%#"))]
    starts = np.flatnonzero(grid.initials() == ord("*")).tolist()
    n, first_side, vertices = None, 0, grid[:0]
    edges: list[_Link] = []
    arcs: list[_Link] = []
    in_network, section = True, ""
    for start, stop in zip(starts, [*starts[1:], len(grid)], strict=True):
        header, line, rows = grid.row(start), grid.line(start), grid[start + 1 : stop]
        previous, section = section, header[0].lower()
        declares_vertices = section == "*vertices" and previous not in _OTHER_PARTS  # which have their own
        if n is not None and (section == "*network" or declares_vertices):
            raise LineError(line, "a second graph begins here; a file must hold one")
        if section in _OTHER_PARTS:
            options.note(f"ignored the {header[0]} on line {line}")
        if section == "*network" or section in _OTHER_PARTS:
            in_network = section == "*network"
        elif declares_vertices:
            in_network = True
            n, vertices = declared_count("".join(header[1:2]), "vertices", line), rows
            first_side = int(header[2]) if re.fullmatch("[0-9]{1,10}", "".join(header[2:3])) else 0
        elif n is not None and section == "*matrix":
            # A two-mode (bipartite) matrix has the first side's vertices as rows, and the others as columns.
            offset = first_side if 0 < first_side < n and rows.widths.sum() != n * n else 0
            (edges if offset else arcs).extend(_matrix_links(rows, offset or n, n - offset, offset, line))
        elif n is not None and section in ("*edges", "*edgeslist", "*arcs", "*arcslist"):
            (edges if section.startswith("*edges") else arcs).extend(_links(rows, section.endswith("list")))
        elif in_network:
            raise LineError(
                line, f"expected *Vertices, and then *Edges, *Arcs or *Matrix, not {quoted(header[0])}"
            )
    if n is None:
        raise GraphError("this is not Pajek: there is no line '*Vertices n'")
    # Beside arcs, an edge stands for an arc each way.
    links = arcs + edges + [(v, u, values, line) for u, v, values, line in (edges if arcs else ())]
    check_isolated(n, len(links))
    if any("weight" in values for _, _, values, _ in links):
        for _, _, values, _ in links:
            values.setdefault("weight", "1")  # as the format defines
    ids = Column.of_texts([end for link in links for end in link[:2]], lambda cell: links[cell // 2][3])
    return Network(
        numbered_labels(1, n),
        numbered_vertices(ids, 1, n).reshape(-1, 2),
        Records([link[2] for link in links], lambda link: links[link][3]),
        _vertices(vertices, n, grid.line(0)),
        "arcs" if arcs else None,
    )


def _without_title(data: bytes, options: Options) -> bytes:
    """Blank out the free text above the first section, so that the other lines keep their numbers."""
    first = re.search(rb"(?im)^[ \t]*\*(?:network|vertices|partition|vector|permutation|cluster)\b", data)
    if not first:
        raise GraphError("this is not Pajek: there is no line '*Vertices n'")
    above = data[: first.start()]
    if early := re.search(rb"(?im)^[ \t]*\*(?:edges|arcs|matrix)", above):
        raise LineError(above.count(b"\n", 0, early.start()) + 1, "these edges stand above '*Vertices n'")
    if titles := len(re.findall(rb"(?m)^[ \t]*[^\s%#]", above)):
        options.note(f"skipped {counted(titles, 'title row')} above the first section")
    return b"\n" * above.count(b"\n") + data[first.start() :]


def _matrix_links(rows: Grid, height: int, width: int, offset: int, header_line: int) -> list[_Link]:
    """The entries other than 0. The first column belongs to vertex ``offset + 1``."""
    if len(rows) != height:
        raise LineError(
            header_line, f"expected a matrix of {counted(height, 'row')}, but it has {len(rows):,}"
        )
    rows.require_width(width, width, counted(width, "entry", "entries"))
    cells = rows.cells()
    return [
        (
            str(cell // width + 1),
            str(cell % width + offset + 1),
            {"weight": cells.text(cell)},
            cells.line(cell),
        )
        for cell in np.flatnonzero(~are_zero(cells)).tolist()
    ]


def _links(rows: Grid, are_lists: bool) -> list[_Link]:
    """The links of a section. A row may begin with a relation, ``2:``, and end with times, ``[1-5]``."""
    links: list[_Link] = []
    for line, row in zip(rows.lines.tolist(), rows.rows(), strict=True):
        cells = [*filter(None, [re.sub(r"^\d+:", "", row[0])]), *row[1:]]
        if cells and re.fullmatch(r"\[[\d,*-]+]", cells[-1]):
            cells.pop()
        if are_lists:
            links += [(cells[0], other, {}, line) for other in cells[1:]]
            continue
        if len(cells) < 2:
            raise LineError(line, f"expected two vertices, but the line has {len(cells)}")
        u, v, *more = cells
        # Named values come in pairs, so a cell that is left over, or a number in front, is the weight.
        value = {"weight": more.pop(0)} if len(more) % 2 or (more and looks_numeric(more[0])) else {}
        links.append((u, v, _pairs(more) | value, line))
    return links


def _vertices(rows: Grid, n: int, header_line: int) -> Records:
    """The vertices. A row has an id and a label, and perhaps coordinates, a shape and named values."""
    records: list[dict[str, str]] = [{}] * n
    lines: dict[int, int] = {}
    ids = numbered_vertices(rows.column(0), 1, n).tolist()
    for row, (vertex, cells) in enumerate(zip(ids, rows.rows(), strict=True)):
        if lines.setdefault(vertex, rows.line(row)) != rows.line(row):
            raise LineError(rows.line(row), f"vertex {vertex + 1} is also declared on line {lines[vertex]}")
        more = list(dropwhile(lambda cell: looks_numeric(cell) or cell.lower() in _SHAPES, cells[2:]))
        records[vertex] = _pairs(more) | {"label": "".join(cells[1:2])}
    return Records(records, lambda vertex: lines.get(vertex, header_line))


def _pairs(cells: list[str]) -> dict[str, str]:
    return dict(zip(cells[::2], cells[1::2], strict=False))
