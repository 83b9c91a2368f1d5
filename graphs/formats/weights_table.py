"""A table of vertex weights that goes with a graph file."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from cactus_median.graphs.attribute_names import plain_name, weight_candidates
from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import tables
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import GridAttributes, Network, Options, spread
from cactus_median.graphs.formats.problems import LineError, counted, listed, quoted
from cactus_median.graphs.formats.quantities import Rational, looks_numeric
from cactus_median.graphs.numbers import Array, Numbers
from cactus_median.graphs.numerals import parse_number

# A column with one of these names holds vertices. One called id may as well number the rows.
_VERTEX_NAMES = ("vertex", "vertexid", "node", "nodeid", "bus", "busid")
_ID_NAMES = (*_VERTEX_NAMES, "id", "name", "label")
_NONE = -1


class _Finder:
    """Finds vertices by a text that each has: its id, or its display name."""

    def __init__(self, kind: str, texts: Sequence[str]) -> None:
        self.kind, self._by_text = kind, _unique_positions(texts)

    @cached_property
    def _by_value(self) -> dict[object, int]:
        return _unique_positions([_value(str(text)) for text in self._by_text], list(self._by_text.values()))

    def is_spelled(self, key: str) -> bool:
        return key.strip() in self._by_text or key in self._by_text

    def find(self, key: str) -> int:
        """The vertex that a key names. ``1.0`` finds ``1``, unless another vertex has that value too."""
        vertex = self._by_text.get(key, self._by_text.get(key.strip()))
        if vertex is None and (value := _value(key)) is not None:
            vertex = self._by_value.get(value)
        return _NONE if vertex is None else vertex


def _unique_positions(keys: Sequence[object], positions: Sequence[int] | None = None) -> dict[object, int]:
    found: dict[object, int] = {}
    for key, position in zip(keys, positions or range(len(keys)), strict=True):
        found[key] = _NONE if key in found else position
    found.pop("", None)
    return found


def _value(text: str) -> Rational | None:
    with suppress(GraphError):
        return parse_number(
            text.replace(",", ".") if text.rstrip("0").endswith(",") and text[-4:] != ",000" else text
        )
    return None


def is_weights_header(cells: Sequence[str], options: Options) -> bool:
    asked = options.weight_attr and plain_name(options.weight_attr) in map(plain_name, cells)
    return len(cells) > 1 and not tables.has_numbers(cells) and bool(asked or weight_candidates(cells))


def read_weights(data: bytes, network: Network, options: Options) -> Numbers:
    """One weight for each vertex, from rows of a vertex and its weight."""
    labels = network.labels
    finders = [_Finder("id", labels), _Finder("label", network.display_names() or [])]
    finders = [finder for finder in finders if options.weights_by in (None, finder.kind)]
    grid, delimiter = tables.split_table(
        data, lambda cells: is_weights_header(cells, options), options._replace(delimiter=None)
    )
    if len(grid) and grid.widths.max() == 1 and tables.has_numbers(grid.row(len(grid) - 1)):
        raise GraphError("the file has only one column: add an id column, to say whose each weight is")
    header, grid = _split_header(grid, finders, options)
    if not len(grid):
        raise GraphError("the file has no weights")
    names = header or [f"column {k + 1}" for k in range(max(2, tables.usual_width(grid)))]
    tables.check_widths(grid, len(names), delimiter)
    table = GridAttributes(grid, names, semicolons=delimiter == ";")
    weight = table.choose("weight", options.weight_attr, weight_candidates)
    keys, finder, vertices = _match_vertices(table, weight, finders, labels, options)
    weight = _weight_position(table, keys) if weight is None else weight
    column = spread(table.column(weight), vertices, labels)
    if len(vertices) < len(labels) and options.default_weight is None:
        absent = np.setdiff1d(np.arange(len(labels)), vertices)
        raise GraphError(
            f"the weight is missing for {counted(len(absent), 'vertex', 'vertices')} "
            f"({listed((labels[vertex] for vertex in absent), 5)}); --default-weight gives them one"
        )
    ignored = listed(name or f"column {k + 1}" for k, name in enumerate(names) if k not in (keys, weight))
    options.note(
        f"{quoted(names[keys] or f'column {keys + 1}')} is read as the vertex's {finder.kind}, "
        f"and {quoted(names[weight])} as its weight" + (f"; ignored {ignored}" if ignored else "")
    )
    for row, key in enumerate(table.column(keys).texts()):
        if not finder.is_spelled(key):
            options.note(
                f"{quoted(key)} on line {grid.line(row)} is taken for vertex {quoted(labels[vertices[row]])}"
            )
            break
    return table.numbers(column, "weight", options.default_weight, options)


def _split_header(grid: Grid, finders: Sequence[_Finder], options: Options) -> tuple[list[str] | None, Grid]:
    """The header and the data. Of several rows above the data, that with a usual name wins, or the last."""

    def is_vertex(cell: str) -> bool:
        return any(finder.is_spelled(cell) for finder in finders)

    top = [grid.row(row) for row in range(min(len(grid), tables.TOP_ROWS))]
    headers = [is_weights_header(cells, options) or cells == ["", "0"] for cells in top]  # a pandas Series
    body = next(
        (row for row, cells in enumerate(top) if not headers[row] and any(map(is_vertex, cells))), len(top)
    )
    if True in headers:
        row = headers.index(True)
        if not any(is_vertex(cells[0]) for cells in top[:row]):
            return top[row], tables.skip_titles(grid, row, options)[1:]
    # A row with numbers is data, even if its vertex is unknown.
    words = next((row for row in range(body) if len(top[row]) > 1 and tables.has_numbers(top[row])), body)
    if words and len(top[words - 1]) > 1:
        return top[words - 1], tables.skip_titles(grid, words - 1, options)[1:]
    return None, tables.skip_titles(grid, words, options) if words < len(grid) else grid[:0]


def _key_columns(table: GridAttributes, weight: int | None, options: Options) -> list[int]:
    """The columns that may hold the vertices, the likeliest first."""
    if options.id_column is not None:
        return [table.find(options.id_column, "--id-column")]
    plain = [plain_name(name) for name in table.names]
    free = [position for position in range(len(plain)) if position != weight]
    if not free:
        raise GraphError("the table needs two columns, of vertex ids and of weights")
    named = [position for name in _ID_NAMES for position in free if plain[position] == name]
    if sure := [position for position in named if plain[position] in _VERTEX_NAMES]:
        return sure
    if weight is None:  # the weight is then taken to stand after the vertex
        free = [position for position in free[:-1] if position not in named] or free[:1] * (not named)
    # An index without a name counts only if no other column can.
    return list(dict.fromkeys(named + [position for position in free if plain[position]])) or free


def _match_vertices(
    table: GridAttributes,
    weight: int | None,
    finders: Sequence[_Finder],
    labels: Sequence[str],
    options: Options,
) -> tuple[int, _Finder, Array]:
    """The column of vertices, whether it holds ids or labels, and the vertex of each row."""
    columns = _key_columns(table, weight, options)
    matches = [
        (position, finder, np.array(list(map(finder.find, table.column(position).texts()))))
        for position in columns
        for finder in finders
        if finder.find(table.column(position).text(0)) != _NONE
        or (position, finder) == (columns[0], finders[0])
    ]
    # A column that names the most vertices is the one meant, even if one of its rows is mistyped.
    found = [len(np.unique(vertices[vertices != _NONE])) for _, _, vertices in matches]
    matches = [match for match, count in zip(matches, found, strict=True) if count == max(found)]
    position, finder, vertices = matches[0]
    if (vertices == _NONE).any():
        row = int(vertices.argmin())
        key = quoted(table.column(position).text(row))
        raise LineError(
            table.line(row), f"{key} is no vertex of the graph, whose ids are {listed(labels, 3)}"
        )
    for other, _, others in matches[1:]:
        if np.array_equal(vertices, others):
            continue
        if other != position:
            both = f"{quoted(table.names[position])} or {quoted(table.names[other])}"
            raise GraphError(f"{both} could hold the ids of the vertices; choose with --id-column")
        raise GraphError(
            "the keys fit both the ids and the labels of the graph, which name different vertices; "
            "pass --weights-by id or --weights-by label"
        )
    return position, finder, vertices


def _weight_position(table: GridAttributes, keys: int) -> int:
    others = [position for position, name in enumerate(table.names) if position != keys and plain_name(name)]
    if len(others) > 1:
        others = [position for position in others if looks_numeric(table.example(position))]
    if len(others) != 1:
        raise GraphError(f"cannot tell which of {listed(table.names)} is the weight; pass --weight-attr")
    return others[0]
