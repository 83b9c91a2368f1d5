"""Edge lists: one row per edge, separated by commas, semicolons, tabs, bars or blanks."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from cactus_median.graphs.attribute_names import is_length_name, plain_name
from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import headerless, tables
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.end_columns import find_ends, named_ends, names_an_edge_list
from cactus_median.graphs.formats.network import GridAttributes, Network, Options
from cactus_median.graphs.formats.output import edge_texts, is_unit, label_texts
from cactus_median.graphs.formats.problems import MAX_COLUMNS, UNDIRECTED_ONLY, LineError, listed, quoted
from cactus_median.graphs.formats.quantities import exact_texts, looks_numeric
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Array, Numbers

_END_WEIGHTS = ("source_weight", "target_weight")


def split_edge_list(data: bytes, options: Options) -> tuple[Grid, str]:
    return tables.split_table(data, lambda cells: named_ends(cells, options) is not None, options)


def edge_list_network(data: bytes, grid: Grid, delimiter: str, options: Options) -> Network:
    if not len(grid):
        raise GraphError("the graph is empty: the file has no edges")
    comments = [line for line in tables.top_lines(data)[: grid.line(0) - 1] if line.startswith(("#", "%"))]
    header, grid = _split_header(grid, comments, delimiter, options)
    if not len(grid):
        raise GraphError("the graph is empty: the file has a header and no edges, unless --no-header applies")
    if header and _has_row_names(data, grid, len(header)):
        options.note(
            "each row has one cell more than the header, so its first is taken for a row name, as R writes it"
        )
        header = ["", *header]
    width = len(header) if header else min(max(2, int(grid.widths.max())), MAX_COLUMNS)
    tables.check_widths(grid, width, delimiter)
    names = [name or f"column {k + 1}" for k, name in enumerate(header or [""] * width)]
    table = GridAttributes(grid, header or names, semicolons=delimiter == ";")
    positions = _end_positions(table, header is not None, delimiter, options)
    ends, labels = _read_ends(grid, positions)
    network = Network(labels, ends, table, end_names=(names[positions[0]], names[positions[1]]))
    table.names = names = ["" if index in positions else name for index, name in enumerate(names)]
    if header is None:
        network.length_index = headerless.length_column(table, options)
        if options.header is None:
            headerless.note_possible_counts(grid, len(labels), options)
    plain = [plain_name(name) for name in names]
    if all(plain_name(name) in plain for name in _END_WEIGHTS):
        sides = [plain.index(plain_name(name)) for name in _END_WEIGHTS]
        network.weight_names = [names[side] for side in sides]
        names[sides[0]] = names[sides[1]] = ""
        network.weights = partial(_end_weights, network, table, sides, options)
    if any(re.match(r"#\s*Directed\b|%\s*asym\b", line) for line in comments):  # SNAP, KONECT
        network.direction = "arcs"
    if not options.ignore_direction:
        _refuse_directed_rows(table, plain)
    return network


def _has_row_names(data: bytes, grid: Grid, columns: int) -> bool:
    """Whether each row starts with a name that has no heading, as R's write.table writes it.

    The names differ, and they are in quotes or else count from 1.
    """
    if (grid.widths != columns + 1).any():
        return False
    names = grid.column(0).texts()
    is_quoted = data.startswith(b'"') and b'\n"' in data
    return len(set(names)) == len(names) and (is_quoted or names == list(map(str, range(1, len(names) + 1))))


def _refuse_directed_rows(table: GridAttributes, names: Sequence[str]) -> None:
    """Refuse rows that the column Type marks as Directed, as Gephi does."""
    for index, name in enumerate(names):
        marks = {"type": ("directed",), "directed": ("true", "yes", "1")}.get(name)
        if marks and (is_arc := table.column(index).is_among(marks)).any():
            raise LineError(table.line(int(is_arc.argmax())), f"this edge is directed, and {UNDIRECTED_ONLY}")


def _split_header(
    grid: Grid, comments: Sequence[str], delimiter: str, options: Options
) -> tuple[list[str] | None, Grid]:
    """The column names, if there are any, and the rows of edges."""
    if options.header is False:
        return None, grid
    top = [grid.row(row) for row in range(min(len(grid), tables.TOP_ROWS))]
    width = tables.usual_width(grid)
    for row, cells in enumerate(top):
        if (ends := named_ends(cells, options)) is None:
            continue
        if names_an_edge_list(cells) or not _shares_a_vertex(grid, row, ends):
            if any(len(above) == len(cells) > 2 and looks_numeric(above[-1]) for above in top[:row]):
                raise LineError(grid.line(row), "this header stands below rows that look like edges")
            return cells, tables.skip_titles(grid, row, options)[1:]
        break
    titles = 0
    while titles + 1 < len(top) and _is_title(grid, titles, width):
        titles += 1
    grid = tables.skip_titles(grid, titles, options)
    if _numbers_the_columns(grid, options):
        options.note(f"line {grid.line(0)} is taken to number the columns; --no-header reads it as an edge")
        has_index = not top[titles][0]
        return ["", "source", "target", "length"][: len(top[titles])] if has_index else None, grid[1:]
    if options.header and all(cell.isdigit() for cell in top[titles] if cell):
        return None, grid[1:]  # counts, or the numbers of the columns
    if headerless.has_counts_row(grid):
        if options.default_length is not None and _shares_a_vertex(grid, 0):
            raise _header_or_edge(grid, "an edge without a length")
        options.note(f"line {grid.line(0)} is taken to count the vertices and the edges")
        return None, grid[1:]
    if options.header or _is_unknown_header(grid):
        return top[titles], grid[1:]
    for comment in reversed(comments):
        cells = tables.split_line(comment.lstrip("#% \t"), delimiter)
        if len(cells) == width and named_ends(cells, options):
            return cells, grid
    return None, grid


def _shares_a_vertex(grid: Grid, row: int, ends: tuple[int, int] = (0, 1)) -> bool:
    """Whether the row, taken as an edge, touches another: every edge of a connected graph does."""
    for part in (grid[: row + tables.TOP_ROWS], grid):  # the top rows mostly settle it
        codes = part.ends(*ends).categories()[0].reshape(-1, 2)
        own = codes[row, : min(2, int(grid.widths[row]))]
        if np.isin(np.delete(codes, row, axis=0), own).any():
            return True
        below = part[row + 1 :]
        if all(
            tables.has_numbers(below.row(k)[ends[0] :][:1]) for k in range(min(len(below), tables.TOP_ROWS))
        ):
            return False  # words above a column of numbers
    return False


def _is_title(grid: Grid, row: int, width: int) -> bool:
    cells = grid.row(row)
    if (
        len(cells) == width
        or looks_numeric(cells[0])
        or (len(cells) > width and not tables.has_numbers(cells))
    ):
        return False
    if len(cells) == 2 < width and not tables.has_numbers(cells) and tables.has_numbers(grid.row(row + 1)):
        return False  # it may be an edge that lacks its length
    return len(cells) < width and not _shares_a_vertex(grid, row)


def _is_unknown_header(grid: Grid) -> bool:
    """Whether a first row with none of the usual names for the ends is a header all the same."""
    cells = grid.row(0)
    if tables.has_numbers(cells):
        return False
    if len(grid) == 1:
        return len(cells) > 3 or any(map(is_length_name, cells[2:]))
    if any(map(is_length_name, cells[2:])):
        return True
    if _shares_a_vertex(grid, 0):
        return False
    if tables.has_numbers(grid.row(1)[: len(cells)]):
        return True
    raise _header_or_edge(grid, "an edge that is not connected to the rest")


def _header_or_edge(grid: Grid, edge: str) -> LineError:
    problem = f"{listed(grid.row(0))} is a header, or {edge}; pass --header or --no-header"
    return LineError(grid.line(0), problem)


def _numbers_the_columns(grid: Grid, options: Options) -> bool:
    """Whether the first row is R's ``V1,V2,V3`` or pandas's ``0,1,2``, and cannot well be an edge."""
    cells, below = grid.row(0), grid[1 : tables.TOP_ROWS]
    if len(below) and re.fullmatch(r",?(V|X|Column ?|col)1,\1[2](,\1[3])?", ",".join(cells)):
        return not _shares_a_vertex(grid, 0, (0, 1) if cells[0] else (1, 2))
    if not len(below) or not re.fullmatch(",?0,1(,2)?", ",".join(cells)):
        return False
    if options.header or not cells[0] or not any(map(str.isdigit, below.ends().texts())):
        return True
    if len(cells) == 3 and any(row[:2] == ["0", "1"] for row in below.rows()):
        if _would_shorten_an_edge(below) and not options.unit_lengths:
            raise _header_or_edge(grid, "an edge that is listed again below")
        return True
    # This is the usual first edge of a list with ids from 0, so the row alone is no evidence of a header.
    options.note(
        f"line {grid.line(0)} is read as an edge; if it is a header that numbers the columns, pass --header"
    )
    return False


def _would_shorten_an_edge(below: Grid) -> bool:
    """Whether the row ``0,1,2`` is spelled like the edges below, and is shorter than theirs from 0 to 1."""
    lengths = below.column(2).texts()
    repeats = [text for row, text in zip(below.rows(), lengths, strict=True) if sorted(row[:2]) == ["0", "1"]]
    is_no_shorter = any(re.fullmatch(r"[01](?:[.,]\d*)?|2(?:[.,]0*)?", text) for text in repeats)
    return any(map(str.isdigit, lengths)) and not is_no_shorter


def _end_positions(
    table: GridAttributes, has_header: bool, delimiter: str, options: Options
) -> tuple[int, int]:
    if options.source_column is not None and options.target_column is not None:
        source = table.find(options.source_column, "--source-column")
        target = table.find(options.target_column, "--target-column")
        if source == target:
            raise GraphError("--source-column and --target-column name the same column")
        return source, target
    if not has_header:
        headerless.refuse_other_layouts(table.grid, delimiter, options)
        return 0, 1
    if not named_ends(table.names, options):
        headerless.refuse_other_syntax(table.grid, delimiter)
        headerless.refuse_values_for_ends(table.grid)
    return find_ends(table, options)


def _read_ends(grid: Grid, positions: tuple[int, int]) -> tuple[Array, Sequence[str]]:
    cells = grid.ends(*positions)
    if (cell := cells.first_empty()) is not None:
        raise LineError(
            cells.line(cell),
            f"the row {listed(grid.row(cell // 2))} has no {('source', 'target')[cell % 2]} vertex; "
            "remove it if it holds totals, units or a remark",
        )
    codes, labels = cells.categories()
    return codes.reshape(-1, 2), labels


def _end_weights(network: Network, table: GridAttributes, sides: Sequence[int], options: Options) -> Numbers:
    cells = table.column(sides[0]).paired_with(table.column(sides[1]))
    given = table.numbers(cells, "weight", options.default_weight, options)
    vertices = network.ends.ravel()
    firsts = np.empty(len(network.labels), dtype=np.int64)
    firsts[vertices[::-1]] = np.arange(len(vertices))[::-1]
    weights = given.take(firsts)
    differs = weights.values[vertices] != given.values
    if differs.any():
        cell = int(differs.argmax())
        label, other = quoted(network.labels[vertices[cell]]), cells.line(int(firsts[vertices[cell]]))
        raise LineError(cells.line(cell), f"vertex {label} has another weight on line {other}")
    return weights


def write_edge_list(graph: Graph, delimiter: str) -> Iterator[str]:
    """The rows of the file. Weights other than 1 take two more columns, and a lone vertex gets a loop."""
    labels = [_cell(label) for label in label_texts(graph)]
    weights = None if is_unit(graph.weight_column) else exact_texts(graph.weight_column)
    yield delimiter.join(["source", "target", "length", *(_END_WEIGHTS if weights else ())]) + "\n"
    isolated = np.flatnonzero(np.bincount(graph.ends.ravel(), minlength=graph.n) == 0).tolist()
    for edges in (edge_texts(graph), [(vertex, vertex, "0") for vertex in isolated]):
        for u, v, length in edges:
            more = f"{delimiter}{weights[u]}{delimiter}{weights[v]}" if weights else ""
            yield f"{labels[u]}{delimiter}{labels[v]}{delimiter}{length}{more}\n"


def _cell(label: str) -> str:
    if label.isalnum():
        return label
    if label != label.strip() or min(label) < " " or (label[0] in "=+-@" and not looks_numeric(label)):
        # An apostrophe would disarm a formula, but the id would no longer read back the same.
        raise GraphError(f"a table would trim the id {quoted(label)} or run it as a formula; write .json")
    return '"' + label.replace('"', '""') + '"'
