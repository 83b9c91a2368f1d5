"""Adjacency and distance matrices, with labels above the columns, before the rows, both or neither."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import kernels, tables
from cactus_median.graphs.formats.arcs import is_symmetric, is_triangular, matrix_network
from cactus_median.graphs.formats.cells import Column, Grid
from cactus_median.graphs.formats.end_columns import is_connected, is_simple, names_an_edge_list
from cactus_median.graphs.formats.network import FittingLayout, Network, Options, numbered_labels
from cactus_median.graphs.formats.problems import LineError, quoted
from cactus_median.graphs.formats.quantities import are_zero, looks_numeric
from cactus_median.graphs.numbers import Array

_NO_EDGE = {"-", "--", "–", "—", ".", "inf", "+inf", "infinity", "∞", "nan", "na", "n/a", "none", "null", "x"}
_REMOVE = "remove it if it holds totals or a remark"
_TOTALS = r"(?i)(?:grand )?totals?|sum|summe|gesamt\w*"
_UNNAMED_EDGE_COLUMNS = (["0", "1"], ["0", "1", "2"])  # pandas numbers them as it does vertices
_EDGE_LIST_WIDTH = 3  # a square this small may be an edge list by chance


class _Square(NamedTuple):
    """One way to cut a table into labels and n rows of n entries."""

    rows: Grid
    column_labels: list[str] | None
    has_row_labels: bool


class _Entries(NamedTuple):
    """The cells that hold a value, and the row and the column of each."""

    cells: Column
    arcs: Array
    is_zero: Array
    are_lengths: bool  # not true and false
    faults: Array  # the cells that are neither a number nor a usual mark for "no edge"


def read_matrix(data: bytes, options: Options, zero_is_edge: bool = False) -> Network:
    grid, delimiter = tables.split_table(data, lambda _: False, options)
    cuts = [(square, _entries(square)) for square in _squares(grid, delimiter, options)]
    if not cuts:
        _refuse_unmatched_labels(grid)
        raise GraphError("this is no matrix: it needs n rows of n numbers, with or without labels")
    return _network(*min(cuts, key=lambda cut: len(cut[1].faults)), zero_is_edge, options)


def matrix_readings(grid: Grid, delimiter: str, options: Options) -> list[FittingLayout]:
    """The readings as a matrix: a square whose labels agree, whose diagonal is 0, or that is symmetric."""
    for square in _squares(grid, delimiter, options):
        n, labels, entries = len(square.rows), square.column_labels, _entries(square)
        arcs, filled = entries.arcs, np.flatnonzero(~entries.is_zero)
        loops = arcs[filled, 0][arcs[filled, 0] == arcs[filled, 1]].tolist()
        symmetric = is_symmetric(n, arcs[filled], entries.cells.take(filled))
        agree = square.has_row_labels and sorted(labels or ()) == sorted(square.rows.column(0).texts())
        is_small, first = n <= _EDGE_LIST_WIDTH, int(square.has_row_labels)
        # These rows are distinct edges, and as a matrix they would be directed or have loops.
        lists_edges = is_small and (bool(loops) or not symmetric) and is_simple(square.rows, first, first + 1)
        is_unnamed = labels in _UNNAMED_EDGE_COLUMNS
        if agree and is_unnamed and lists_edges:
            return []
        # Above two rows, the counts 'n m' may agree with the first vertices of two edges.
        labelled = agree and not (loops and grid.widths[0] == 2 == n)
        words = set(entries.cells.texts(entries.faults)) if is_small else set()
        may_be_text = is_small and (not labelled or is_unnamed or bool(words & set(grid.column(0).texts())))
        is_text = len(entries.faults) and (len(entries.faults) == len(arcs) or may_be_text)
        fits = (not loops or (symmetric and n > 2)) and (
            not lists_edges or (options.ignore_direction and not loops)
        )
        if n < 2 or is_text or not (labelled or (fits and not names_an_edge_list(labels or ()))):
            continue
        # A sum of sums is the only entry on the diagonal, and its row has no gap.
        has_sums = n > 2 and loops == [n - 1] and np.count_nonzero(arcs[filled, 0] == n - 1) == n
        has_sums = has_sums and _ends_in_its_sum(square.rows.row(n - 1)[1:])
        if agree and (has_sums or re.fullmatch(_TOTALS, square.rows.row(n - 1)[0])):
            problem = f"the row {quoted(square.rows.row(n - 1)[0])} seems to hold totals"
            advice = "remove it and its column, or pass --format matrix if it is a vertex"
            raise LineError(square.rows.line(n - 1), f"{problem}; {advice}")
        name = f"a matrix of {n:,} vertices, in which 0 is no edge"
        if square.rows.line(0) > grid.line(int(labels is not None)):
            name += f", below {quoted(' '.join(grid.row(0)))}"
        if labelled:
            doubt = is_unnamed and n == 2 and bool(loops) and is_connected(square.rows, 1, 2)
        elif n == 3 and not lists_edges and (not loops or set(entries.cells.texts()) <= {"0", "1"}):
            doubt = False  # The edge list would have a loop or a repeated edge, among many zeros.
        else:
            has_edge_shape = tables.has_numbers(grid.row(0)) and grid.ends().first_empty() is None
            doubt = lists_edges or (has_edge_shape and int(square.rows.widths.max()) <= _EDGE_LIST_WIDTH)
        return [
            FittingLayout(partial(_network, square, entries, None, options), name, "--format matrix", doubt)
        ]
    _refuse_unmatched_labels(grid)
    n, above = int(grid.widths[-1]), grid[:-1]
    is_wide = n > _EDGE_LIST_WIDTH and grid.row(0)[1:] not in _UNNAMED_EDGE_COLUMNS
    if is_wide and len(above) in (n, n + 1) and matrix_readings(above, delimiter, options):
        raise LineError(grid.line(len(above)), f"this row is below a matrix of {n:,} vertices; {_REMOVE}")
    return []


def _ends_in_its_sum(cells: Sequence[str]) -> bool:
    try:
        *parts, last = (float(cell.replace(",", ".")) for cell in cells)
    except ValueError:
        return False
    return math.isclose(sum(parts), last, rel_tol=0.01)  # The parts may be rounded.


def _refuse_unmatched_labels(grid: Grid) -> None:
    """Where most labels stand both above a column and before a row, name the one that spoils the square."""
    for top in range(min(len(grid) - 2, tables.MOST_TITLES)):
        header, rows = grid[top : top + 1].rows()[0], grid[top + 1 :]
        of_rows, of_columns = rows.column(0).texts(), header[1:] if len(header) >= rows.widths[0] else header
        shared = set(of_rows) & set(of_columns)
        if names_an_edge_list(header):
            return
        is_edge = len(header) <= _EDGE_LIST_WIDTH and header[0] and tables.has_numbers(header)
        has_edges = is_edge or looks_numeric(header[0]) or of_columns in _UNNAMED_EDGE_COLUMNS
        is_mostly_square = 2 * len(shared) > max(len(of_rows), len(of_columns), 2)
        if has_edges or not is_mostly_square or not tables.has_numbers(rows[:2].cells().texts()):
            continue
        if shared & {text for text in rows.column(1).texts() if not _is_entry(text)}:
            continue  # The second column holds vertices too.
        for row, label in enumerate(of_rows):
            if label not in shared or label in of_rows[:row]:
                problem = f"the matrix has no column for the row {quoted(label)}"
                raise LineError(rows.line(row), f"{problem}; {_REMOVE}")
        for label in (label for label in of_columns if label not in shared):
            problem = f"the matrix has no row for the column {quoted(label)}"
            raise LineError(grid.line(top), f"{problem}; {_REMOVE}")
        tables.check_widths(rows, len(of_columns) + 1, "")


def _squares(grid: Grid, delimiter: str, options: Options) -> Iterator[_Square]:
    """The cuts that have the right shape. Titles, or a line with the count n, may stand above."""
    for top in range(min(len(grid), tables.MOST_TITLES)):
        table, header = grid[top:], grid[top : top + 1].rows()[0]
        n, cuts = len(table) - 1, []
        if n and options.header is not False:
            if len(header) == n + 1 and (options.header or _is_corner(table, header)):
                cuts.append(_Square(table[1:], header[1:], True))
            if len(header) == n and table[1:].widths.max() > n:
                cuts.append(_Square(table[1:], header, True))
            if len(header) == n:
                cuts.append(_Square(table[1:], header, False))
        if not options.header:
            cuts += [_Square(table, None, False), _Square(table, None, True)]
        yield from (square for square in cuts if _is_square(square, delimiter))
        counts_the_rows = header in ([str(n)], [str(n)] * 2, [str(n - 1)]) or (
            len(header) < 3 < n and header[0] == str(n)
        )
        is_title = not _is_entry(header[0]) and (len(header) == 1 or not tables.has_numbers(header[1:2]))
        if names_an_edge_list(header) or not (counts_the_rows or is_title):
            return


def _is_entry(text: str) -> bool:
    return text.casefold() in (*_NO_EDGE, "", "true", "false") or text.lstrip("−")[:1].isdigit()


def _is_numbering(labels: Sequence[str]) -> bool:
    return any(list(labels) == list(numbered_labels(first, len(labels))) for first in (0, 1))


def _is_corner(table: Grid, header: Sequence[str]) -> bool:
    """Whether the first cell stands above labels. In any symmetric matrix, row 1 agrees with column 1."""
    if any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", text) for text in header[1:]):
        return False  # lengths have fractions, and labels do not
    if not all(map(_is_entry, header)):
        return not looks_numeric(header[0])
    if header[0] or "" in header[1:]:
        return False
    if table[1:2].column(1).text(0) or _is_numbering(header[1:]):
        return True
    of_rows = table[1:].column(0).texts()
    if header[1:] != of_rows:
        return sorted(header[1:]) == sorted(of_rows)
    if all(map(str.isdigit, of_rows)):
        raise LineError(
            table.line(0), "these may be the labels of a matrix, or lengths; pass --header or --no-header"
        )
    return False


def _is_square(square: _Square, delimiter: str) -> bool:
    """Whether the rows fill a square. Between blanks, only a lower triangle may have short rows."""
    n, widths = len(square.rows), square.rows.widths - square.has_row_labels
    named = square.column_labels or (square.rows.column(0).texts() if square.has_row_labels else [])
    if len(set(named)) < len(named) or "" in named or widths.max() > n:
        return False
    if (widths == n).all():
        return True
    if delimiter == " " and (widths != np.arange(1, n + 1)).any():
        return False
    if square.has_row_labels and square.column_labels and delimiter != " ":
        return not names_an_edge_list(named)
    diagonal = [square.rows[k : k + 1].column(k + square.has_row_labels).text(0) for k in range(n)]
    if not any(diagonal):
        return bool(widths.max() >= n - 1 > 0 and (widths > 0).all())
    return all(looks_numeric(text) and not text.strip("0.,") for text in diagonal)


def _entries(square: _Square) -> _Entries:
    cells, (rows, columns) = square.rows.cells(), square.rows.cell_positions()
    columns, forms, is_zero = columns - square.has_row_labels, cells.scan()[2], are_zero(cells)
    has_value = (columns >= 0) & (forms != kernels.EMPTY)
    others = np.flatnonzero(has_value & (forms == kernels.OTHER))
    codes, texts = cells.take(others).categories()
    words = [text.casefold() for text in texts]
    has_value[others] = np.array([word not in _NO_EDGE for word in words], bool)[codes]
    is_zero[others] |= np.array([word == "false" for word in words], bool)[codes]
    kept = np.flatnonzero(has_value)
    faults = np.searchsorted(kept, others[np.array([not _is_entry(word) for word in words], bool)[codes]])
    arcs = np.stack([rows[kept], columns[kept]], axis=1)
    if square.has_row_labels and square.column_labels:
        row_of = {label: row for row, label in enumerate(square.rows.column(0).texts())}
        if set(row_of) == set(square.column_labels):  # perhaps in another order
            arcs[:, 1] = np.array([row_of[label] for label in square.column_labels])[arcs[:, 1]]
    return _Entries(cells.take(kept), arcs, is_zero[kept], "true" not in words, faults)


def _refuse_doubtful_zeros(n: int, entries: _Entries) -> None:
    """Refuse a matrix whose zeros could well be distances. Otherwise a 0 is taken for no edge."""
    apart = entries.arcs[:, 0] != entries.arcs[:, 1]
    zeros = np.flatnonzero(entries.is_zero & apart)
    if not len(zeros):
        return
    has_gaps = apart.sum() < n * (n - 1) // (2 if is_triangular(entries.arcs) else 1)
    # Two places at distance 0 are equally far from every other, so their rows are the same.
    codes, distinct = entries.cells.categories()
    are_twins = False
    if len(codes) == n * n and len(distinct) > 2:
        kinds = np.unique(codes.reshape(n, n), axis=0, return_inverse=True)[1].ravel()[entries.arcs[zeros]]
        are_twins = bool((kinds[:, 0] == kinds[:, 1]).all())
    if has_gaps or are_twins:
        raise LineError(
            entries.cells.line(int(zeros[0])),
            "a 0 off the diagonal of this matrix may mean no edge (--format matrix) "
            "or an edge of length 0 (--format distance-matrix)",
        )


def _network(square: _Square, entries: _Entries, zero_is_edge: bool | None, options: Options) -> Network:
    labels = _labels(square, options)
    for cell in entries.faults[:1].tolist():
        row, column = (quoted(labels[vertex]) for vertex in entries.arcs[cell])
        problem = f"the matrix has {quoted(entries.cells.text(cell))} in row {row}, column {column}"
        raise LineError(entries.cells.line(cell), f"{problem}; write a length, or leave it empty for no edge")
    if zero_is_edge is None:
        _refuse_doubtful_zeros(len(labels), entries)
    apart = entries.arcs[:, 0] != entries.arcs[:, 1]
    kept = np.flatnonzero(~entries.is_zero | (apart & bool(zero_is_edge)))
    cells = entries.cells.take(kept)
    lengths = cells if entries.are_lengths else None
    return matrix_network(labels, entries.arcs[kept], lengths, cells.line)


def _labels(square: _Square, options: Options) -> Sequence[str]:
    n, of_columns = len(square.rows), square.column_labels
    if not square.has_row_labels:
        return of_columns or numbered_labels(options.first_id or 0, n)
    of_rows = square.rows.column(0).texts()
    if of_columns is None or set(of_columns) == set(of_rows) or _is_numbering(of_columns):
        return of_rows
    if _is_numbering(of_rows):
        return of_columns
    row = next(row for row, label in enumerate(of_rows) if label not in of_columns)
    raise LineError(square.rows.line(row), f"the matrix has no column for the row {quoted(of_rows[row])}")
