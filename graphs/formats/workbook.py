"""A sheet of an .xlsx or .ods workbook, as a tab-separated table whose line numbers are its row numbers.

The spreadsheet libraries round numbers to floats and expand repeated or distant cells without a bound, so
this reads the XML itself, under the same limits as any other file.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from typing import Any

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.problems import (
    MAX_COLUMNS,
    MAX_ROWS,
    check_size,
    counted,
    listed,
    naming,
    quoted,
)
from cactus_median.graphs.formats.tables import TOP_ROWS
from cactus_median.graphs.formats.xml_events import XmlReader
from cactus_median.graphs.numerals import format_number, parse_number

_BUILT_IN_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}
_UNCALCULATED = "a formula with no stored value"


class _Sheet:
    def __init__(self, spend: Callable[[int], None]) -> None:
        self.rows: dict[int, dict[int, str]] = {}
        self.hidden_rows = 0
        self._spend = spend

    def put(self, rows: range, columns: range, text: str) -> None:
        if not text.strip():
            return
        if rows.stop > MAX_ROWS or columns.stop > MAX_COLUMNS:
            raise GraphError(f"a cell is past the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns")
        self._spend(len(rows) * len(columns) * (len(text) + 20))  # a cell takes more room than its text
        for row in rows:
            self.rows.setdefault(row, {}).update(dict.fromkeys(columns, re.sub(r"\s", " ", text)))

    def has_header(self, is_header: Callable[[Sequence[str]], bool]) -> bool:
        return any(is_header(list(self.rows[row].values())) for row in sorted(self.rows)[:TOP_ROWS])

    def text(self) -> str:
        left = min(map(min, self.rows.values()))
        self._spend(sum(max(cells) - left for cells in self.rows.values()))
        lines = [""] * (max(self.rows) + 1)
        for row, cells in self.rows.items():
            texts = {column: '"' + text.replace('"', '""') + '"' for column, text in cells.items()}
            lines[row] = "\t".join(texts.get(column, "") for column in range(left, max(cells) + 1))
        return "\n".join(lines) + "\n"


def sheet_text(
    raw: bytes,
    wanted: str | None,
    flag: str,
    is_header: Callable[[Sequence[str]], bool],
    note: Callable[[str], None],
) -> bytes:
    """The sheet named by ``flag``, or else the only one, or the only one with a fitting header."""
    try:
        sheets = {name: sheet for name, sheet in _Workbook(raw).sheets().items() if sheet.rows}
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        LookupError,
        ValueError,
    ) as error:
        if isinstance(error, GraphError):
            raise
        raise GraphError(f"the workbook or archive is damaged: {error}") from None
    if not sheets:
        raise GraphError("the workbook is empty")
    if wanted is not None:
        names = [name for name in sheets if name.casefold() == wanted.casefold()]
    else:
        names = [name for name, sheet in sheets.items() if len(sheets) == 1 or sheet.has_header(is_header)]
    if len(names) != 1:
        raise GraphError(f"the sheets with content are {listed(sheets, 20)}; choose one with {flag}")
    sheet = sheets.pop(names[0])
    if sheets and wanted is None:
        note(f"the sheet {quoted(names[0])} is read, and not {listed(sheets)}; {flag} names another")
    if sheet.hidden_rows:
        note(f"the sheet has {counted(sheet.hidden_rows, 'hidden row')}, and all rows are read")
    return sheet.text().encode(errors="replace")


class _Workbook:
    def __init__(self, raw: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(raw))
        self._packed, self._unpacked, self._cells = len(raw), 0, 0

    def sheets(self) -> dict[str, _Sheet]:
        members = self._archive.namelist()
        if "content.xml" in members:
            document = _OpenDocument(self._new_sheet)
            self._parse("content.xml", document)
            return document.sheets
        if "xl/workbook.xml" not in members:
            if any(name.endswith(".npy") for name in members):
                raise GraphError(
                    "this is a .npz archive, which is not read; save the matrix with scipy.io.mmwrite"
                )
            raise GraphError("this is an archive, and no .xlsx or .ods workbook; unpack it")
        index = _ExcelIndex()
        for part in ("workbook.xml", "_rels/workbook.xml.rels", "sharedStrings.xml", "styles.xml"):
            if f"xl/{part}" in members:
                self._parse(f"xl/{part}", index)
        sheets = {}
        for name, link in index.sheets.items():
            sheets[name] = self._new_sheet()
            self._parse(posixpath.join("/xl", index.links[link])[1:], _ExcelSheet(sheets[name], index))
        return sheets

    def _parse(self, member: str, reader: XmlReader) -> None:
        self._unpacked += self._archive.getinfo(member).file_size  # zipfile reads no more than is declared
        check_size(self._unpacked, self._packed)
        with naming(member), self._archive.open(member) as stream:
            reader.parse(stream.read(self._archive.getinfo(member).file_size))

    def _new_sheet(self) -> _Sheet:
        def spend(size: int) -> None:
            self._cells += size
            check_size(self._cells, self._packed)

        return _Sheet(spend)


def _as_typed(number: str) -> str:
    """One spelling for each value: writers store 1 as 1.0, 12345673 as 1.2345673E7, and so on.

    Excel stores a typed 1.1 as 1.1000000000000001. The shortest form of that float is what was typed.
    """
    if re.fullmatch(r"-?(?=[\d.]{17,24}(?:E|$))\d*\.\d+(?:E[+-]?\d\d?)?", number):
        number = repr(float(number))
    try:
        return format_number(parse_number(number.strip()))
    except GraphError:
        return number


def _attribute(attributes: Any, name: str) -> str:
    return next((value for key, value in attributes.items() if key.rpartition(":")[2] == name), "")


class _ExcelIndex(XmlReader):
    """What the sheets of an .xlsx file refer to: their files, the shared strings and the styles."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, str] = {}
        self.links: dict[str, str] = {}
        self.strings: list[str] = []
        self.is_date_style: list[bool] = []
        self._date_formats = set(_BUILT_IN_DATE_FORMATS)
        self._pieces: list[str] = []

    def closed(self, name: str, attributes: Any, text: str) -> None:
        if name == "sheet":
            self.sheets[attributes["name"]] = _attribute(attributes, "id")
        elif name == "Relationship":
            self.links[attributes["Id"]] = attributes["Target"]
        elif name == "t" and self.parent != "rPh":  # rPh holds the pronunciation
            self._pieces.append(text)
        elif name == "si":
            self.strings.append("".join(self._pieces))
            self._pieces = []
        elif name == "numFmt" and re.search(
            "[dmyhs]", re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].', "", attributes["formatCode"][:300].lower())
        ):
            self._date_formats.add(int(attributes["numFmtId"]))
        elif name == "xf" and self.parent == "cellXfs":
            self.is_date_style.append(int(attributes.get("numFmtId", 0)) in self._date_formats)


class _ExcelSheet(XmlReader):
    def __init__(self, sheet: _Sheet, index: _ExcelIndex) -> None:
        super().__init__()
        self._sheet, self._index = sheet, index
        self._row = self._column = -1
        self._pieces: list[str] = []
        self._has_formula = False

    def opened(self, name: str, attributes: Any) -> None:
        if name == "row":
            self._row, self._column = max(0, int(attributes.get("r", self._row + 2)) - 1), -1
            self._sheet.hidden_rows += attributes.get("hidden") in ("1", "true")
        elif name == "c":
            letters = attributes.get("r", "")[:12].rstrip("0123456789")
            number = sum(26**power * (int(letter, 36) - 9) for power, letter in enumerate(reversed(letters)))
            self._column, self._pieces, self._has_formula = (number or self._column + 2) - 1, [], False

    def closed(self, name: str, attributes: Any, text: str) -> None:
        self._has_formula |= name == "f"
        if name in ("v", "t") and self.parent != "rPh":
            self._pieces.append(text)
        elif name == "c":
            cell = self._shown("".join(self._pieces), attributes.get("t", "n"), int(attributes.get("s", 0)))
            self._sheet.put(range(self._row, self._row + 1), range(self._column, self._column + 1), cell)

    def _shown(self, value: str, kind: str, style: int) -> str:
        if not value:
            return _UNCALCULATED if self._has_formula and kind != "str" else ""
        if kind == "s":
            return self._index.strings[int(value)]
        if kind == "b":
            return "false" if value == "0" else "true"
        if kind == "n" and any(self._index.is_date_style[style : style + 1]):
            return f"date {value}"  # a spreadsheet may make 1 May of 1.5, which must not pass for a number
        return _as_typed(value) if kind == "n" else value


class _OpenDocument(XmlReader):
    def __init__(self, new_sheet: Callable[[], _Sheet]) -> None:
        super().__init__()
        self.sheets: dict[str, _Sheet] = {}
        self._new_sheet = new_sheet
        self._sheet = new_sheet()
        self._rows = self._columns = range(0)
        self._pieces: list[str] = []

    def opened(self, name: str, attributes: Any) -> None:
        self._add_text(self.parent, self.take_text())
        if name == "table" and self.parent == "spreadsheet":
            self._sheet = self.sheets[_attribute(attributes, "name")] = self._new_sheet()
            self._rows = range(0)
        elif name == "table-row":
            self._rows = _following(self._rows, _attribute(attributes, "number-rows-repeated"))
            self._columns = range(0)
            self._sheet.hidden_rows += _attribute(attributes, "visibility") in ("collapse", "filter")
        elif name in ("table-cell", "covered-table-cell"):
            self._columns = _following(self._columns, _attribute(attributes, "number-columns-repeated"))
            self._pieces = []
        elif name in ("p", "s", "tab", "line-break"):
            self._add_text(name, " ")

    def closed(self, name: str, attributes: Any, text: str) -> None:
        self._add_text(name, text)
        if name == "table-cell":
            kind = attributes.get("office:value-type", "string")
            if kind in ("float", "percentage", "currency"):
                cell = _as_typed(_attribute(attributes, "value"))
            elif kind == "string":
                cell = "".join(self._pieces).strip() or _attribute(attributes, "string-value")
            else:
                cell = _attribute(attributes, f"{kind}-value")
            self._sheet.put(self._rows, self._columns, cell)

    def _add_text(self, element: str, text: str) -> None:
        in_remark = any(name == "annotation" for name, _ in self.path) if text else False
        if element in ("p", "span", "a", "s", "tab", "line-break") and not in_remark:
            self._pieces.append(text)


def _following(previous: range, repeats: str) -> range:
    return range(previous.stop, previous.stop + max(1, int(repeats or 1)))
