"""The cells of a table: as the text that every format shows, as CSV, and as a pandas frame."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cactus_median.reports.model import Table
from cactus_median.reports.text import clipped, printable

if TYPE_CHECKING:
    from pandas import DataFrame

MISSING = "-"

_LONGEST_CELL = 300
# Spreadsheets run a cell that starts so, however it is quoted; some split cells at semicolons too.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")  # noqa: RUF001
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?(e[+-]?\d+)?", re.ASCII)
_NUMERIC = re.compile(r"-|-?\d[\d,./e+%-]*")


@dataclass(frozen=True)
class Cells:
    headers: list[str]
    rows: list[list[str]]
    numeric: list[bool]  # one for each column: numbers are aligned to the right
    left_out: int  # rows past the limit


def data_frame(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> "DataFrame":
    """Each column of numbers has a numeric type, with NaN for what is missing."""
    import pandas as pd  # slow to import, and no report file needs it

    frame = pd.DataFrame(list(rows), columns=list(columns), dtype=object)
    converted = frame.infer_objects()
    for name, column in frame.items():
        if all(value is None or type(value) in (int, float) for value in column):
            converted[name] = pd.to_numeric(column)
    return converted


def filled_columns(rows: Sequence[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    """The columns and rows of a table, without the columns that have no value in any row."""
    keys = dict.fromkeys(key for row in rows for key in row)
    columns = [key for key in keys if any(row.get(key) is not None for row in rows)]
    return columns, [[row.get(key) for key in columns] for row in rows]


def percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None


def table_cells(table: Table, most_rows: int | None = None) -> Cells:
    headers = list(map(printable, table.columns))
    rows = [list(map(cell_text, row)) for row in table.rows[:most_rows]]
    numeric = [all(_NUMERIC.fullmatch(row[column]) for row in rows) for column in range(len(headers))]
    return Cells(headers, rows, numeric, len(table.rows) - len(rows))


def cell_text(value: Any) -> str:
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return (
            f"{value:,.0f}" if not value or 999.5 <= abs(value) < 1e15 else f"{value:#.3g}".removesuffix(".")
        )
    return clipped(printable(str(value)), _LONGEST_CELL)


def csv_table(table: Table) -> str:
    """Numbers keep every digit, and a missing value is an empty cell."""
    stream = io.StringIO()
    rows = [table.columns, *table.rows]
    csv.writer(stream, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return stream.getvalue()


def _csv_cell(value: Any) -> Any:
    if value is None or isinstance(value, int | float):
        return value
    text = printable(str(value))
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)
