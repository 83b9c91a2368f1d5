"""What a reader finds in a file, before lengths and weights are chosen among its attributes."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from cactus_median.graphs.attribute_names import ends_in_length, plain_name
from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import kernels
from cactus_median.graphs.formats.cells import Column, Grid
from cactus_median.graphs.formats.problems import LineError, listed, quoted
from cactus_median.graphs.formats.quantities import Rational, looks_numeric, read_numbers
from cactus_median.graphs.labels import numeral_labels
from cactus_median.graphs.numbers import Array, Numbers


class Options(NamedTuple):
    """The options of ``read_graph`` that readers need."""

    note: Callable[[str], None]
    length_attr: str | None = None
    weight_attr: str | None = None
    default_length: Rational | None = None
    default_weight: Rational | None = None
    unit_lengths: bool = False
    ignore_direction: bool = False
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    source_column: str | None = None
    target_column: str | None = None
    first_id: int | None = None
    id_column: str | None = None
    weights_by: str | None = None
    suffix: str = ""  # of the graph's file; it settles some layouts


class Attributes(ABC):
    """The named values of all edges, or of all vertices."""

    names: Sequence[str]
    line: Callable[[int], int]  # of each edge or vertex
    semicolons = False

    @abstractmethod
    def column(self, index: int) -> Column: ...

    @abstractmethod
    def example(self, index: int) -> str:
        """A value of one attribute from near the top of the file."""

    def find(self, name: str, flag: str) -> int:
        """The attribute that the user asked for."""
        spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, plain_name)
        for spell in spellings:
            found = [index for index, known in enumerate(self.names) if spell(known) == spell(name) != ""]
            if len(found) > 1:
                raise GraphError(f"{flag} {quoted(name)} fits {len(found)} columns or attributes")
            if found:
                return found[0]
        known = listed(filter(None, self.names), 20) or "none"
        raise GraphError(f"{flag} {quoted(name)} names no column or attribute; the file has {known}")

    def choose(
        self, noun: str, asked: str | None, candidates: Callable[[Sequence[str]], list[int]]
    ) -> int | None:
        """The attribute that holds the lengths or the weights, if any does."""
        if asked is not None:
            return self.find(asked, f"--{noun}-attr")
        found = candidates(self.names)
        if len(found) > 1:
            names = listed(self.names[index] for index in found)
            raise GraphError(f"any of {names} could be the {noun}; choose with --{noun}-attr")
        return found[0] if found else None

    def length_by_last_word(self) -> int | None:
        """The attribute with numbers under a name such as ``Total_Length``, if there is exactly one."""
        named = [index for index, name in enumerate(self.names) if ends_in_length(name)]
        found = [index for index in named if looks_numeric(self.example(index))]
        return found[0] if len(found) == 1 else None

    def numbers(self, column: Column, noun: str, default: Rational | None, options: Options) -> Numbers:
        return read_numbers(
            column, noun, default=default, mark=options.decimal, note=options.note, semicolons=self.semicolons
        )


class Records(Attributes):
    """Attributes that each edge or vertex lists for itself."""

    def __init__(self, records: Sequence[Mapping[str, str]], line: Callable[[int], int]) -> None:
        self.records, self.line = records, line
        self._examples = {name: value for record in records for name, value in record.items() if value}
        self.names = list(self._examples)

    def column(self, index: int) -> Column:
        name = self.names[index]
        return Column.of_texts([record.get(name, "").strip() for record in self.records], self.line)

    def example(self, index: int) -> str:
        return self._examples[self.names[index]]


class Columns(Attributes):
    """Attributes whose cells a reader has gathered itself."""

    def __init__(self, columns: Mapping[str, Column], line: Callable[[int], int]) -> None:
        self.names, self._columns, self.line = list(columns), list(columns.values()), line

    def column(self, index: int) -> Column:
        return self._columns[index]

    def example(self, index: int) -> str:
        return "".join(self._columns[index].texts(slice(1)))


class GridAttributes(Attributes):
    """Attributes in the columns of a grid. A column that holds no attribute has an empty name."""

    def __init__(self, grid: Grid, names: Sequence[str], *, semicolons: bool = False) -> None:
        self.grid, self.names, self.line, self.semicolons = grid, names, grid.line, semicolons

    def column(self, index: int) -> Column:
        return self.grid.column(index)

    def example(self, index: int) -> str:
        column = self.grid[:20].column(index)
        return next(filter(None, map(column.text, range(len(column)))), "")

    def find(self, name: str, flag: str) -> int:
        """By name, or by position from 1."""
        if name not in self.names and re.fullmatch(r"[1-9][0-9]{0,5}", name) and int(name) <= len(self.names):
            return int(name) - 1
        return super().find(name, flag)


@dataclass
class Network:
    labels: Sequence[str]
    ends: Array
    edges: Attributes | None = None
    vertices: Attributes | None = None
    # "declared" is refused outright. "arcs" is how some formats spell undirected graphs too, and is
    # accepted if every arc has a reverse of the same length.
    direction: Literal["declared", "arcs"] | None = None
    # For formats that leave no choice of attribute:
    lengths: Numbers | None = None
    weights: Callable[[], Numbers] | None = None
    last_repeat_counts: bool = False  # of parallel edges; otherwise the shortest does
    # For tables, so that one note can say how each column was read:
    end_names: tuple[str, str] | None = None
    weight_names: Sequence[str] = ()
    length_index: int | None = None  # where no name tells it

    def display_names(self) -> list[str] | None:
        """The ``label`` or ``name`` of each vertex, unless those only repeat the ids."""
        known = list(self.vertices.names) if self.vertices else []
        for wanted in ("label", "name"):
            fitting = [index for index, name in enumerate(known) if name.casefold() == wanted]
            if self.vertices and fitting:
                names = self.vertices.column(known.index(wanted) if wanted in known else fitting[0]).texts()
                if names != list(self.labels):
                    return names
        return None


class FittingLayout(NamedTuple):
    """One layout that fits a table: its graph, what a note calls it, and the flag that chooses it."""

    network: Callable[[], Network]
    name: str  # empty if the layout needs no note
    flag: str
    could_be_chance: bool = False  # an edge list could fit the layout as well, by coincidence


def network_of_records(
    ids: Sequence[str], vertices: Records, pairs: Sequence[tuple[str, str]], edges: Records, directed: bool
) -> Network:
    """For formats that declare their vertices, and name them in each edge."""
    index: dict[str, int] = {}
    for vertex, label in enumerate(ids):
        if not label:
            raise LineError(vertices.line(vertex), "a vertex has no id")
        if index.setdefault(label, vertex) != vertex:
            first = vertices.line(index[label])
            raise LineError(vertices.line(vertex), f"vertex {quoted(label)} is also declared on line {first}")
    ends = np.array([index.get(label, -1) for pair in pairs for label in pair], dtype=np.int32).reshape(-1, 2)
    if (ends < 0).any():
        edge, side = divmod(int(ends.argmin()), 2)
        label = pairs[edge][side]
        problem = f"names the vertex {quoted(label)}, which is not declared"
        raise LineError(
            edges.line(edge), f"an edge {problem if label else 'has no ' + ('source', 'target')[side]}"
        )
    return Network(ids, ends, edges, vertices, "declared" if directed else None)


def numbered_vertices(column: Column, first: int, n: int) -> Array:
    """The ids from 0, in formats whose n vertices are numbered from ``first``."""
    values, exponents, forms = column.scan()
    whole = ((forms == kernels.PLAIN_INTEGER) | (forms == kernels.INTEGER)) & (exponents == 0)
    wrong = ~whole | (values < first) | (values >= first + n)
    if wrong.any():
        cell = int(wrong.argmax())
        problem = f"vertex {quoted(column.text(cell))} is out of range {first}..{first + n - 1}"
        raise LineError(column.line(cell), problem)
    return values - first


def numbered_labels(first: int, n: int) -> Sequence[str]:
    return numeral_labels(np.arange(first, first + n))


def spread(column: Column, vertices: Array, labels: Sequence[str]) -> Column:
    """The cells of a column in the order of their vertices. A vertex with no cell gets an empty one."""
    cells = np.full(len(labels), -1, dtype=np.int32)
    cells[vertices[::-1]] = np.arange(len(vertices))[::-1]
    repeated = cells[vertices] != np.arange(len(vertices))
    if repeated.any():
        cell = int(repeated.argmax())
        first = column.line(int(cells[vertices[cell]]))
        problem = f"vertex {quoted(labels[vertices[cell]])} already has a weight, on line {first}"
        raise LineError(column.line(cell), problem)
    starts, stops = (np.append(bounds, np.int32(0))[cells] for bounds in (column.starts, column.stops))
    return Column(column.data, starts, stops, lambda vertex: column.line(int(cells[vertex])))
