"""Adjacency lists: each row is a vertex and its neighbours, as in ``a b c`` or ``a: b, c``.

networkx also writes lists with dictionaries: ``a b {'weight': 3}``, or ``a 1`` above its line ``b {...}``.
"""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import headerless, tables
from cactus_median.graphs.formats.arcs import is_symmetric, once_each, pair_keys
from cactus_median.graphs.formats.cells import Column, Grid
from cactus_median.graphs.formats.end_columns import is_simple
from cactus_median.graphs.formats.network import FittingLayout, Network, Options, Records
from cactus_median.graphs.formats.problems import LineError, quoted
from cactus_median.graphs.formats.tables import TUPLE
from cactus_median.graphs.numbers import Array

# A key of the dictionary and a string, a nested container or a number; NumPy's print as np.float64(1.5).
_ITEM = (
    r"""'([^']*)': (?:'([^']*)'|"([^"]*)"|\{[^{}]*\}"""
    r"|Fraction\((-?\d+, \d+)|(?:np\.\w+\(|Decimal\(')?([^,(){}']+))"
)


def adjacency_network(data: bytes, options: Options, is_certain: bool) -> Network:
    """Read an adjacency list. Unless the format is certain, each neighbour needs a row of its own."""
    if from_networkx := tables.is_from_networkx(data):
        data = re.sub(rb"(?m)^#.*", b"", data)
    if tables.has_colons(data):
        delimiter = "," if b"," in data else " "
        data = re.sub(
            rb"(?m)^([^:\n]*):[ \t]*(?:\[(.*)\][ \t]*$)?", rb"\1" + delimiter.encode() + rb"\2", data
        )
        options = options._replace(delimiter=delimiter)
    elif not options.delimiter:  # rows of one cell would mislead the usual guess
        rows = [
            re.sub(tables.TUPLE, "x", line).strip() for line in tables.top_lines(data) if line[:1] not in "#%"
        ]
        marks = [mark for mark in "\t;,|" if rows and mark in rows[0]]
        if marks and (" " not in rows[0] or from_networkx):
            options = options._replace(delimiter=marks[0])
    grid, delimiter = tables.split_table(data, lambda _: False, options)
    if not len(grid):
        raise GraphError("the file has only comments")
    headerless.refuse_other_syntax(grid, delimiter, int(grid.widths[: tables.TOP_ROWS].max()))
    labels, heads, arcs = _arcs(grid)
    firsts = np.unique(heads, return_index=True)[1]
    if len(firsts) < len(heads) and grid.widths.max() > 2:
        row = int(np.setdiff1d(np.arange(len(heads)), firsts)[0])
        problem = (
            f"{quoted(labels[heads[row]])} begins a second row, but an adjacency list has one for each vertex"
        )
        raise LineError(grid.line(row), f"{problem}; a name with a space needs quotes")
    if len(firsts) < len(labels):
        unlisted = labels[int(np.setdiff1d(np.arange(len(labels)), heads)[0])]
        lists_all = from_networkx or (grid.widths == 1).any()
        if not is_certain and (options.suffix != ".adjlist" or lists_all):
            raise GraphError(
                f"{quoted(unlisted)} is listed as a neighbour and has no row; if it is a vertex, and not a "
                "length or a part of a name, pass --format adjlist"
            )
        options.note(f"{quoted(unlisted)} has no row of its own, and is read as a vertex")
    return _network(grid, labels, heads, arcs)


def adjacency_readings(grid: Grid, options: Options) -> list[FittingLayout]:
    """The reading as an adjacency list, if each vertex has a row and all edges come twice, or all once."""
    if grid.column(0).first_empty() is not None:
        return []
    labels, heads, arcs = _arcs(grid)
    if not len(np.unique(heads)) == len(heads) == len(labels) or (arcs[:, 0] == arcs[:, 1]).any():
        return []
    symmetric = is_symmetric(len(labels), arcs)
    # When each edge is listed only at its earlier end, the last row has no neighbours.
    if not symmetric and (grid.widths[-1] > 1 or _has_reverses(len(labels), arcs)):
        return []
    # In a ring of numbers, the second neighbour may be a length.
    doubt = bool((grid.widths == 3).all()) and tables.has_numbers(grid.row(0)[2:])
    doubt = doubt and is_simple(grid, 0, 1)
    name = f"an adjacency list from line {grid.line(0)} on"
    return [FittingLayout(partial(_network, grid, labels, heads, arcs), name, "--format adjlist", doubt)]


def _arcs(grid: Grid) -> tuple[Sequence[str], Array, Array]:
    """The labels, the vertex of each row, and an arc to each neighbour."""
    cells, (rows, positions) = grid.cells(), grid.cell_positions()
    kept = np.flatnonzero((cells.stops > cells.starts) | (positions == 0))
    codes, labels = cells.take(kept).categories()
    is_head = positions[kept] == 0
    heads = codes[is_head]
    if (row := grid.column(0).first_empty()) is not None:
        raise LineError(grid.line(row), "the row does not begin with a vertex")
    return labels, heads, np.stack([heads[rows[kept][~is_head]], codes[~is_head]], axis=1)


def _has_reverses(n: int, arcs: Array) -> bool:
    tails, heads = arcs[arcs[:, 0] != arcs[:, 1]].T
    return bool(np.isin(pair_keys(heads, tails, n), pair_keys(tails, heads, n)).any())


def _network(grid: Grid, labels: Sequence[str], heads: Array, arcs: Array) -> Network:
    network = once_each(labels, arcs, None, lambda arc: grid.line(int((heads == arcs[arc, 0]).argmax())))
    if not _has_reverses(len(labels), arcs):
        network.direction = None
    return network


def read_networkx_list(data: bytes, options: Options) -> Network:
    rows = [(number, line.strip()) for number, line in enumerate(data.decode().split("\n"), 1)]
    rows = [(number, line) for number, line in rows if line and not line.startswith("#")]
    delimiter = next(line.partition("{")[0][-1:] for _, line in rows if "{" in line) or " "
    one_id = re.compile(rf"{TUPLE}|[^{re.escape(delimiter)}]+")
    is_multiline = "{" not in rows[0][1]
    ids, records, lines, declared = [], [], [], []
    source: list[str] = []
    awaited = 0
    for number, line in rows:
        ends, brace, items = line.partition("{")
        cells = [cell.strip() for cell in one_id.findall(ends)]
        if is_multiline and not awaited:
            if brace or len(cells) != 2 or not re.fullmatch("[0-9]{1,9}", cells[1]):
                raise LineError(number, "expected a vertex id and the number of its neighbours")
            source, awaited = cells[:1], int(cells[1])
            declared += source
            continue
        if len(source + cells) != 2 or not items.endswith("}"):
            expected = "a neighbour's id" if is_multiline else "two vertex ids"
            raise LineError(number, f"expected {expected} without blanks, and then {{attributes}}")
        awaited -= is_multiline
        ids += source + cells
        records.append({key: "".join(parts).replace(", ", "/") for key, *parts in re.findall(_ITEM, items)})
        lines.append(number)
    if awaited:
        raise LineError(rows[-1][0], "the file ends before the last vertex has all its neighbours")
    codes, labels = Column.of_texts(ids + declared, lambda cell: lines[cell // 2]).categories()
    return Network(labels, codes[: len(ids)].reshape(-1, 2), Records(records, lines.__getitem__))
