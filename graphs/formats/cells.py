"""Rows and columns of text, held as spans of one buffer so that no cell needs a Python object."""

import os
from collections.abc import Callable, Collection, Sequence

import numpy as np

from cactus_median.graphs.engines import Engine, Vector, engine_for
from cactus_median.graphs.formats import kernels
from cactus_median.graphs.formats.problems import MAX_COLUMNS, LineError
from cactus_median.graphs.labels import numeral_labels
from cactus_median.graphs.numbers import Array

# The interpreter scans this many bytes in the time that the solver spends on one vertex or edge.
_BYTES_PER_WORK = 16
_FEW_CELLS = 20_000  # for no more than these, decoding the whole file is not worth it


def _bytes_vector(engine: Engine, data: bytearray) -> Vector:
    return np.frombuffer(data, dtype=np.uint8) if engine.compiled else data


class Column:
    """Cell i is ``data[starts[i]:stops[i]]``, and stands on ``line(i)``. An empty cell is a missing value."""

    def __init__(self, data: bytearray, starts: Array, stops: Array, line: Callable[[int], int]) -> None:
        self.data, self.starts, self.stops, self.line = data, starts, stops, line

    @classmethod
    def of_texts(cls, texts: Sequence[str], line: Callable[[int], int]) -> "Column":
        cells = [text.encode(errors="replace") for text in texts]
        sizes = np.fromiter(map(len, cells), np.int32, len(cells))
        stops = np.cumsum(sizes, dtype=np.int32)
        return cls(bytearray().join(cells), stops - sizes, stops, line)

    def __len__(self) -> int:
        return len(self.starts)

    def text(self, index: int) -> str:
        return self.data[self.starts[index] : self.stops[index]].decode()

    def texts(self, indices: Array | slice = slice(None)) -> list[str]:
        spans = zip(self.starts[indices].tolist(), self.stops[indices].tolist(), strict=True)
        if len(self) > _FEW_CELLS and self.data.isascii():
            whole = self.data.decode()
            return [whole[start:stop] for start, stop in spans]
        return [self.data[start:stop].decode() for start, stop in spans]

    def first_empty(self) -> int | None:
        empty = self.starts == self.stops
        return int(empty.argmax()) if empty.any() else None

    def take(self, cells: Array) -> "Column":
        return Column(self.data, self.starts[cells], self.stops[cells], lambda k: self.line(int(cells[k])))

    def initials(self) -> Array:
        """The first byte of each cell: a quote if it was quoted, and 0 if it is empty."""
        data = np.frombuffer(self.data, dtype=np.uint8)
        first = np.where(data[self.starts - 1] == kernels.QUOTE, kernels.QUOTE, data[self.starts])
        return np.where(self.stops > self.starts, first, 0)

    def integers(self) -> Array | None:
        """The values, if every cell is an integer of plain digits."""
        values, _, forms = self.scan()
        return values if (forms == kernels.PLAIN_INTEGER).all() else None

    def paired_with(self, other: "Column") -> "Column":
        """The cells of two columns of one table, row by row."""
        starts, stops = np.stack([self.starts, other.starts], 1), np.stack([self.stops, other.stops], 1)
        return Column(self.data, starts.ravel(), stops.ravel(), lambda index: self.line(index // 2))

    def scan(self) -> tuple[Array, Array, Array]:
        """The mantissa, the exponent and the form of each cell: see ``kernels.scan_numbers``."""
        engine = engine_for(len(self) // 2)
        dtypes = np.int64, np.int16, np.int8
        found = [engine.zeros(len(self), dtype) for dtype in dtypes]
        engine(kernels.scan_numbers)(*self._vectors(engine), *found)
        mantissas, exponents, forms = map(np.asarray, found, dtypes)
        return mantissas, exponents, forms

    def categories(self) -> tuple[Array, Sequence[str]]:
        """A code for each cell, and the distinct texts: sorted if all are integers, else in file order."""
        if len(self) and self.text(0).isdigit() and (values := self.integers()) is not None:
            return _integer_categories(values)
        engine = engine_for(len(self) // 2)
        slots = engine.zeros(1 << (len(self) * 3 // 2).bit_length())
        codes, originals = engine.empty(len(self)), engine.empty(len(self))
        salt = int.from_bytes(os.urandom(4))  # prevents crafted collisions; the codes do not depend on it
        count = engine(kernels.number_texts)(*self._vectors(engine), salt, slots, codes, originals)
        texts = self.texts(np.asarray(originals[:count], dtype=np.int32))
        if self.data.isascii():
            return np.asarray(codes, dtype=np.int32), texts
        # The splitter trims only ASCII blanks; web pages and spreadsheets also leave no-break spaces.
        merged: dict[str, int] = {}
        recoded = [merged.setdefault(text.strip() or text, len(merged)) for text in texts]
        return np.array(recoded, dtype=np.int32)[np.asarray(codes, dtype=np.int32)], list(merged)

    def is_among(self, words: Collection[str]) -> Array:
        """For each cell, whether it is one of these words, in any letter case."""
        codes, texts = self.categories()
        return np.array([text.casefold() in words for text in texts], dtype=bool)[codes]

    def _vectors(self, engine: Engine) -> tuple[Vector, Vector, Vector]:
        return _bytes_vector(engine, self.data), engine.vector(self.starts), engine.vector(self.stops)


def _integer_categories(values: Array) -> tuple[Array, Sequence[str]]:
    greatest = int(values.max())
    if greatest < 8 * len(values):
        present = np.zeros(greatest + 1, dtype=bool)
        present[values] = True
        distinct = np.flatnonzero(present)
        codes = values if len(distinct) > greatest else (np.cumsum(present, dtype=np.int32) - 1)[values]
    else:
        distinct, codes = np.unique(values, return_inverse=True)
    return codes, numeral_labels(distinct)


class Grid:
    """Rows of cells: row r has ``widths[r]`` cells from ``firsts[r]`` on, and begins on ``lines[r]``."""

    def __init__(self, cells: Column, firsts: Array, widths: Array, lines: Array) -> None:
        self._cells, self._firsts, self.widths, self.lines = cells, firsts, widths, lines

    @classmethod
    def split(cls, text: bytes, delimiter: str = " ", *, quotes: bool = True) -> "Grid":
        """The rows of a text that are neither empty nor comments. A space stands for any run of blanks."""
        data = bytearray(text)
        engine = engine_for(len(data) // _BYTES_PER_WORK)
        most_rows = data.count(b"\n") + 1
        most_cells = len(data) // 2 + 1 if delimiter == " " else most_rows + data.count(ord(delimiter))
        starts, stops = engine.empty(most_cells), engine.empty(most_cells)
        firsts, lines = engine.zeros(most_rows + 1), engine.empty(most_rows)
        quote = kernels.QUOTE if quotes else kernels.NO_QUOTE
        rows = engine(kernels.split_cells)(
            _bytes_vector(engine, data), ord(delimiter), quote, starts, stops, firsts, lines
        )
        if rows < 0:
            raise LineError(-rows, "a quote opens here and is not closed at the end of a cell")
        starts, stops, firsts, lines = (np.asarray(v, dtype=np.int32) for v in (starts, stops, firsts, lines))
        cells = Column(data, starts[: firsts[rows]], stops[: firsts[rows]], lambda _: 0)
        return cls(cells, firsts[:rows], np.diff(firsts[: rows + 1]), lines[:rows])

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: Array | slice) -> "Grid":
        return Grid(self._cells, self._firsts[rows], self.widths[rows], self.lines[rows])

    def line(self, row: int) -> int:
        return int(self.lines[row])

    def row(self, row: int) -> list[str]:
        if self.widths[row] > MAX_COLUMNS:
            raise LineError(self.line(row), f"the row is past the limit of {MAX_COLUMNS:,} cells")
        first = int(self._firsts[row])
        return [self._cells.text(cell).strip() for cell in range(first, first + int(self.widths[row]))]

    def rows(self) -> list[list[str]]:
        texts, stops = self.cells().texts(), np.cumsum(self.widths).tolist()
        return [texts[start:stop] for start, stop in zip([0, *stops], stops, strict=False)]

    def cell_positions(self) -> tuple[Array, Array]:
        """The row of each of ``cells()``, and its position in that row."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.widths)
        return rows, np.arange(len(rows), dtype=np.int32) - (
            np.cumsum(self.widths, dtype=np.int32) - self.widths
        )[rows]

    def cells(self) -> Column:
        """Every cell, row by row."""
        rows, positions = self.cell_positions()
        cells = self._cells.take(self._firsts[rows] + positions)
        return Column(cells.data, cells.starts, cells.stops, lambda cell: self.line(int(rows[cell])))

    def column(self, index: int) -> Column:
        """The cells in one position; a shorter row gives an empty one."""
        cells = np.add(self._firsts, index, dtype=np.intp)  # take would convert any other type twice
        starts = self._cells.starts.take(cells, mode="clip")
        stops = self._cells.stops.take(cells, mode="clip")
        np.copyto(stops, starts, where=self.widths <= index)
        return Column(self._cells.data, starts, stops, self.line)

    def ends(self, first: int = 0, second: int = 1) -> Column:
        """The cells of two columns, row by row."""
        return self.column(first).paired_with(self.column(second))

    def initials(self, index: int = 0) -> Array:
        return self.column(index).initials()

    def require_width(self, least: int, most: int, expected: str) -> None:
        wrong = (self.widths < least) | (self.widths > most)
        if wrong.any():
            row = int(wrong.argmax())
            raise LineError(self.line(row), f"expected {expected}, but the line has {self.widths[row]}")
