"""How a table is laid out: its delimiter, its comments, and what stands above its rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import Options
from cactus_median.graphs.formats.problems import LineError, counted
from cactus_median.graphs.formats.quantities import looks_numeric

TOP_ROWS = 50  # how far down a header is looked for
MOST_TITLES = 6  # how far down a matrix or a line of counts may begin
TUPLE = r"\((?:[^()\n\"]|\([^()\n\"]*+\))*+\)"  # a vertex id as networkx writes it, such as (0, 1)
_TOP_BYTES = 1 << 16
_MOST_COMMENTS_CHECKED = 1000
_DELIMITERS = "\t;,|"  # a comma in a file with tabs or semicolons is a decimal mark or part of a name
_COMMENT_MARKS = list(b"#%")


def top_lines(data: bytes) -> list[str]:
    """The first lines; line k of the file is entry k - 1."""
    return data[:_TOP_BYTES].decode(errors="ignore").split("\n")[:-1] or [data[:1000].decode(errors="ignore")]


def has_dictionaries(data: bytes) -> bool:
    """Whether one of the first rows ends in a Python dictionary, as networkx writes an edge's attributes."""
    top = data[:_TOP_BYTES]
    return b"{" in top and bool(
        re.match(rb"(?:\s*+#.*+|\s*+[^\n{]++(?<=\d)\n)*+\s*+[^\n{]+[ \t,;|]\{(?:'.*)?\}[ \t]*\n", top)
    )


def is_from_networkx(data: bytes) -> bool:
    """Whether it starts with the command and the time, which networkx writes above an adjacency list."""
    return data.startswith(b"#") and bool(re.match(rb"#.*\n# GMT \w{3} \w{3} ", data[:_TOP_BYTES]))


def has_colons(data: bytes) -> bool:
    """Whether the rows begin as ``vertex:``. Rows that are all like ``a:b`` are edges instead."""
    if b":" not in data[:_TOP_BYTES]:
        return False
    lines = [line for line in top_lines(data) if line.strip() and not line.startswith(("#", "%"))][:TOP_ROWS]
    return (
        bool(lines)
        and all(re.match(r"[^:,;\t]+:(?:\s|$)|\w+:\w+(?:,\w+)*$", line) for line in lines)
        and any(re.search(r":\s|:$|,", line) for line in lines)
    )


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    cells = next(csv.reader([line.replace("\0", "")], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def split_table(
    data: bytes, is_header: Callable[[Sequence[str]], bool], options: Options
) -> tuple[Grid, str]:
    """The rows of a table without its comments, and its delimiter."""
    delimiter = options.delimiter
    if hint := re.match(rb'(?i)"?sep=([\t;,|])"?[;,\t]*(?=\n)', data):  # Excel's way to name the delimiter
        data, delimiter = data[hint.end() :], delimiter or hint[1].decode()
    if re.match(rb"\|.*\n\|[-:| ]+\n", data):  # Markdown: a bar before each row, and a rule under the header
        data = re.sub(rb"(?m)^\|(?:[-:| ]+$)?", b"", data)
    if b"\n(" in data[:_TOP_BYTES] or data.startswith(b"("):
        data = re.sub(rf"(?<![^\s,;|])(?=\([^\n)]*,){TUPLE}(?![^\s,;|])".encode(), rb'"\g<0>"', data)
    delimiter = delimiter or _guess_delimiter(top_lines(data), is_header)
    grid = Grid.split(data, delimiter)
    if b"#" in data or b"%" in data:
        grid = _without_comments(grid, delimiter, options)
        _note_rows_taken_for_comments(data, grid, delimiter, is_header, options)
    return grid, delimiter


def _guess_delimiter(lines: Sequence[str], is_header: Callable[[Sequence[str]], bool]) -> str:
    lines = [line for line in lines if line.strip() and not re.match(r"\s*[#%]( |$)", line)]
    for line in lines[:TOP_ROWS]:
        for delimiter in _DELIMITERS:
            if delimiter in line and is_header(split_line(line, delimiter)):
                return delimiter
    lines = ([line for line in lines if line[0] not in "#%"] or lines)[:TOP_ROWS]
    # What stands in quotes is one cell, whatever it holds.
    lines = [
        re.sub(r'(?<![^\s,;|])"(?:[^"]|"")*+"(?![^\s,;|])', "x", line).partition(" # ")[0] for line in lines
    ]
    if _has_gaps(lines, "\t"):
        return "\t"
    if _has_gaps(lines, " ") and lines[-1].endswith(" ") and abs(len(lines) - 1 - lines[0].count(" ")) <= 1:
        raise GraphError("this looks like a matrix with empty cells between spaces; separate them by commas")
    if (
        not lines
        or re.fullmatch(r" *\d+(?: +\d+)+ *", lines[0])
        or all(_is_spaced_row(line) for line in lines[1:] or lines)
    ):
        return " "

    def fit(delimiter: str) -> tuple[bool, int]:
        widths = [len(split_line(line, delimiter)) for line in lines]
        if 2 * sum(width > 1 for width in widths) < len(lines):
            return False, 0
        width, count = Counter(width for width in widths if width > 1).most_common(1)[0]
        return count >= 0.8 * len(lines), min(width, 3)

    best = max(_DELIMITERS, key=fit)
    return best if fit(best)[1] else " "


def _has_gaps(lines: Sequence[str], blank: str) -> bool:
    """Whether each single blank separates two cells of a full table, in which some cells are empty."""
    shapes = {tuple(map(bool, line.split(blank))) for line in lines}
    return len(shapes) > 1 and len(set(map(len, shapes))) == 1


def _is_spaced_row(line: str) -> bool:
    """Whether blanks separate the cells despite a comma or a tab, as in ``a b 1,5`` and ``1 2<tab>5``."""
    return (
        re.fullmatch(r"\s*[^\s,;|]+ +[^\s,;|]+(?: +\d+,\d+| +\d+)\s*|\s*\d+(?:\s+[\d.]+)+\s*", line)
        is not None
    )


def _without_comments(grid: Grid, delimiter: str, options: Options) -> Grid:
    """Decide whether rows like ``#1,b,5`` are comments or begin with an id. ``# text`` is gone already."""
    marked = np.isin(grid.initials(), _COMMENT_MARKS)
    if not marked.any():
        return grid
    unmarked = grid.widths[~marked]
    shaped = marked & (grid.widths >= np.bincount(unmarked if len(unmarked) else grid.widths).argmax())
    ids_have_marks = np.isin(grid[shaped | ~marked].initials(1), _COMMENT_MARKS).any()
    if delimiter == " " and not ids_have_marks:
        return grid[~marked]
    if shaped[1:].any() and not ids_have_marks:
        line = grid.line(int(shaped[1:].argmax()) + 1)
        options.note(f"line {line} is read as a row of the table; a comment needs a space after its # or %")
    return grid[shaped | ~marked]


def _note_rows_taken_for_comments(
    data: bytes, grid: Grid, delimiter: str, is_header: Callable[[Sequence[str]], bool], options: Options
) -> None:
    """Note the first comment that has the cells of a row, with numbers where the rows have them."""
    if not len(grid) or not 1 < grid.widths[-1] <= TOP_ROWS:
        return
    shape = list(map(looks_numeric, grid.row(len(grid) - 1)))
    for comment in islice(re.finditer(rb"(?m)^[ \t]*[#%]+[ \t]*(.{3,1000})$", data), _MOST_COMMENTS_CHECKED):
        cells = split_line(comment[1].decode(errors="ignore"), delimiter)
        is_prose = delimiter == " " and not has_numbers(cells) and comment.start() == 0
        if list(map(looks_numeric, cells))[1:] == shape[1:] and not is_prose and not is_header(cells):
            line = data.count(b"\n", 0, comment.start()) + 1
            if line not in grid.lines:
                options.note(
                    f"line {line} was taken for a comment, but has the cells of a row; "
                    "if it is one, put its first cell in quotes"
                )
                return


def has_numbers(cells: Sequence[str]) -> bool:
    return any(map(looks_numeric, cells))


def usual_width(grid: Grid) -> int:
    """The commonest number of cells among the top rows. In a tie, the greater number wins."""
    counts = np.bincount(grid.widths[:TOP_ROWS])
    return len(counts) - 1 - int(counts[::-1].argmax())


def skip_titles(grid: Grid, rows: int, options: Options) -> Grid:
    if rows:
        options.note(f"skipped {counted(rows, 'title row')} above line {grid.line(rows)}")
    return grid[rows:]


def check_widths(grid: Grid, width: int, delimiter: str) -> None:
    """Refuse a row with more cells than the table has: it was most likely split in the wrong places."""
    if (grid.widths > width).any():
        row = int((grid.widths > width).argmax())
        cause = {",": "a comma", " ": "a space"}.get(delimiter, "the delimiter")
        raise LineError(
            grid.line(row),
            f"the row has {grid.widths[row]} cells, but the table has {counted(width, 'column')}; "
            f"a name or a number that holds {cause} needs quotes",
        )
