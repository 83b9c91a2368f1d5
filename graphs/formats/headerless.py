"""Edge lists without a header: the evidence against reading a table so, and which column is the length."""

import re

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import kernels
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.end_columns import is_connected, is_simple
from cactus_median.graphs.formats.network import GridAttributes, Options
from cactus_median.graphs.formats.problems import LineError, quoted
from cactus_median.graphs.formats.quantities import looks_numeric
from cactus_median.graphs.formats.tables import TOP_ROWS, has_numbers

_CHOOSE_ENDS = "pass --source-column and --target-column if each row is one edge"
_WITH_UNIT = r"[$€£~]?\s?(\S*?\d)\s?(?:[^\W\d_]{1,12}|[%$€£])?"
_ARROW = r"<?[-=–—]+>?|[→↔]"
_MOST_COLUMNS_OF_NUMBERS = 6


def has_counts_row(grid: Grid) -> bool:
    """Whether ``n m`` stands above m rows that it cannot be one of: they are longer, or hold names."""
    counts = grid.row(0)
    if len(grid) < 2 or len(counts) != 2 or not counts[0].isdigit() or counts[1] != str(len(grid) - 1):
        return False
    return bool((grid.widths[1:] == 3).all()) or not has_numbers(grid[1:TOP_ROWS].cells().texts())


def note_possible_counts(grid: Grid, n: int, options: Options) -> None:
    """Note a first edge whose ends are about the number of vertices, and the number of rows below."""
    ends = grid.row(0)[:2]
    if len(grid) > 1 and any(sorted(ends) == sorted([str(n - k), str(len(grid) - 1)]) for k in range(3)):
        options.note(
            f"line {grid.line(0)} is read as an edge; if it counts vertices and edges, pass --header"
        )


def refuse_other_syntax(grid: Grid, delimiter: str, columns: int = 2) -> None:
    """Refuse ids that are pieces of some language, such as ``[0`` or ``b;``. Quotes make any text an id."""
    top = grid[:TOP_ROWS]
    cells, (_, positions) = top.cells(), top.cell_positions()
    cells = cells.take(np.flatnonzero((positions < columns) & (cells.initials() != kernels.QUOTE))[:1000])
    # Between blanks, other punctuation may be the true delimiter, or join a neighbour to its length.
    syntax = rf";|:$|^(?:{_ARROW})$|<(?!\w+://).*>|\w-[->]\w|[─-╿]" + ("|[,=]" if delimiter == " " else "")
    for cell, text in enumerate(cells.texts()):
        if text.isalnum():
            continue
        unbalanced = any(text.count(pair[0]) != text.count(pair[1]) for pair in ("()", "[]", "{}"))
        if unbalanced or re.search(syntax, text[:200]):
            raise LineError(
                cells.line(cell),
                f"{quoted(text)} looks like the syntax of a format that is not read (as an id, it needs "
                "quotes); convert the file to GraphML, or to a table with the header source,target,length",
            )


def refuse_values_for_ends(grid: Grid) -> None:
    """Refuse a table whose second column holds a value of the first, or only says how the next is related."""
    top = grid[:TOP_ROWS]
    firsts, seconds, thirds = (top.column(index).texts() for index in range(3))
    if len(top) < 2:
        return
    if not any(thirds) and len(set(firsts)) == len(top) and not has_numbers(firsts):
        if all(map(looks_numeric, seconds)):
            raise GraphError(
                f"each row has one name and a number; for edges, write u,v,length, or {_CHOOSE_ENDS}"
            )
    elif len(set(seconds)) == 1 and len(set(firsts)) < len(set(thirds)) and not has_numbers(seconds + thirds):
        raise GraphError(
            f"column 2 is {quoted(seconds[0])} in every row, so it may be no vertex; {_CHOOSE_ENDS}"
        )
    elif len(top) > 2 and all(thirds) and set(top.cells().texts()) <= {"0", "1"}:
        raise GraphError(f"only 0 and 1 suggest an incidence matrix, which is not read; {_CHOOSE_ENDS}")


def refuse_other_layouts(grid: Grid, delimiter: str, options: Options) -> None:
    """Refuse tables that are no edge lists, though their first two columns would pass for edges."""
    rows = [grid.row(row) for row in range(min(len(grid), TOP_ROWS))]
    for row, cells in enumerate(rows):
        if len(cells) > 2 and re.fullmatch(_ARROW, cells[1]) and grid.widths.max() <= 4:
            advice = "if each row is one edge, pass --source-column 1 --target-column 3"
            raise LineError(grid.line(row), f"{quoted(cells[1])} stands between the vertices; {advice}")
    refuse_other_syntax(grid, delimiter)
    refuse_values_for_ends(grid)
    _refuse_ragged_rows(grid, delimiter, options)
    _check_row_numbers(grid, options)
    ids = {cell for cells in rows for cell in cells[:2]}
    for row, cells in enumerate(rows):
        words = [cell for cell in cells[2:] if cell and not looks_numeric(cell)]
        if vertices := [word for word in words if word in ids]:
            problem = f"the row names a third vertex, {quoted(vertices[0])}; {_CHOOSE_ENDS}"
            raise LineError(grid.line(row), problem)
        if delimiter == " " and (pairs := [word for word in words if "=" in word]):
            raise LineError(grid.line(row), f"{quoted(pairs[0])} is not read; write the rows as u,v,length")
        if delimiter == " " and sum(map(str.isalpha, words)) > 1:
            problem = f"the row has too many words: a name with a space needs quotes; {_CHOOSE_ENDS}"
            raise LineError(grid.line(row), problem)


def _refuse_ragged_rows(grid: Grid, delimiter: str, options: Options) -> None:
    """Refuse rows of different widths, unless only a remark, or a length with a default, is missing."""
    least, most = int(grid.widths.min()), int(grid.widths.max())
    if most == 1:
        raise GraphError(
            "each row has one cell, but an edge needs two; --delimiter names what separates them"
        )
    if least == most:
        return
    longer = grid[grid.widths > least][:TOP_ROWS]
    extras = [cell for row in range(len(longer)) for cell in longer.row(row)[least:] if cell]
    ids = set(grid[:TOP_ROWS].ends().texts())
    if least > 1 and delimiter != " " and not any(looks_numeric(cell) or cell in ids for cell in extras):
        return
    may_lack_lengths = (least, most) == (2, 3) and all(map(looks_numeric, extras))
    if may_lack_lengths and (options.default_length is not None or options.unit_lengths):
        return
    advice = "a name or a number that holds the delimiter needs quotes"
    row = int((grid.widths != grid.widths[0]).argmax())
    raise LineError(
        grid.line(row),
        f"the row has {grid.widths[row]} cells and line {grid.line(0)} has {grid.widths[0]}, but the rows of "
        f"an edge list are alike; {'--default-length gives a missing length' if may_lack_lengths else advice}"
        "; for another layout, pass --format adjlist, --format metis or --input",
    )


def _check_row_numbers(grid: Grid, options: Options) -> None:
    """Refuse or note a first column that counts the rows. It may be an index, or vertices in order."""
    first = grid.row(0)
    if len(first) < 3 or not (_counts_the_rows(grid) and is_simple(grid, 1, 2) and is_connected(grid, 1, 2)):
        return
    # pandas counts from 0. From 1, three columns of numbers are how people type a path with lengths.
    has_index = (first[0] == "0" and len(grid) > 1) or len(first) > 3
    has_index = has_index and _is_numbered(grid, 1, 2) >= _is_numbered(grid, 0, 1)
    advice = "column 1 counts the rows; pass --source-column 2 --target-column 3 if it is an index"
    if has_index or not has_numbers(first[1:3]) or not is_simple(grid, 0, 1):
        raise GraphError(f"{advice}, or --source-column 1 --target-column 2 if it holds vertices")
    if first[0] == "0":
        options.note(advice)


def _is_numbered(grid: Grid, first: int, second: int) -> bool:
    """Whether two columns hold the numbers from 0 or 1 on, and skip none."""
    ids = grid.ends(first, second).integers()
    return ids is not None and bool(ids.min() <= 1 and len(np.unique(ids)) == np.ptp(ids) + 1)


def _counts_the_rows(grid: Grid) -> bool:
    if grid[:2].column(0).texts() not in (["0"], ["0", "1"], ["1", "2"]):
        return False
    numbers = grid.column(0).integers()
    return numbers is not None and bool((np.diff(numbers) == 1).all())


def length_column(table: GridAttributes, options: Options) -> int | None:
    """The position of the lengths: the one column after the ends that holds numbers."""
    further = [index for index, name in enumerate(table.names) if name]
    if len(further) > _MOST_COLUMNS_OF_NUMBERS and options.source_column is None:
        raise GraphError(
            f"the table has {len(table.names):,} columns, no header, and is no matrix; {_CHOOSE_ENDS}"
        )
    if options.length_attr is not None or options.unit_lengths:
        return None
    if further[:1] == [0] and _counts_the_rows(table.grid):
        del further[0]
    numeric = [index for index in further if _has_quantities(table, index)]
    if len(numeric) > 1:
        raise GraphError(
            f"the table has no header, and numbers in columns {numeric[0] + 1} and {numeric[1] + 1}; if each "
            f"row is one edge, choose the length with --length-attr {numeric[0] + 1} (a number with a "
            "decimal comma needs quotes)"
        )
    if len(further) == 1 and not numeric and table.column(further[0]).scan()[0].any():
        numeric = further
    return numeric[0] if numeric else None


def _has_quantities(table: GridAttributes, index: int) -> bool:
    """Whether a column holds amounts. ``5 km`` counts, so that it is refused later and not ignored."""
    for text in table.grid[:TOP_ROWS].column(index).texts():
        quantity = re.fullmatch(_WITH_UNIT, text[:100])
        if looks_numeric(quantity[1] if quantity else text.partition(" ")[0]):
            return True
    return False
