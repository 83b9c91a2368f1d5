"""Limits on a graph's numbers, and how a generated graph is brought within them."""

import math
import re
from typing import NamedTuple

from cactus_median.generators.distributions import SUM_CEILING
from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Numbers, integer_array
from cactus_median.harness.errors import UsageError

# Below 10^18, the usual stand-in for infinity, with room to add it to itself.
LENGTH_CEILING = 2**59

_ID = re.compile(
    r"(?:\+w(-?\d+)\.\.(-?\d+))?(?:\+l(\d+)\.\.(\d+))?(\+nonzero)?(?:\+times(\d+))?(\+wiener)?", re.ASCII
)


class Range(NamedTuple):
    low: int
    high: int

    def __str__(self) -> str:
        return f"{self.low}:{self.high}"

    def clamp(self, value: int) -> int:
        return min(max(value, self.low), self.high)

    def holds(self, column: Numbers) -> bool:
        scale = column.denominator
        return not len(column) or bool(
            self.low * scale <= column.least and column.greatest <= self.high * scale
        )


def intersection(given: Range | None, needed: Range, option: str) -> Range:
    both = Range(max(given.low, needed.low), min(given.high, needed.high)) if given else needed
    if both.low > both.high:
        raise UsageError(
            f"{option} {given} is outside {needed}, which is all that the solver's input can hold"
        )
    return both


class NumberLimits(NamedTuple):
    """The ranges of weights and lengths. A column with none is kept so small that the answer fits int64."""

    weights: Range | None = None
    lengths: Range | None = None
    nonzero_lengths: bool = False
    factor: int = 0  # the answer is this multiple of a sum; 0 if it need not fit int64
    weighs_twice: bool = False  # the answer weights each sum once more

    @property
    def id(self) -> str:
        ranges = (("w", self.weights), ("l", self.lengths))
        parts = [f"+{name}{bounds.low}..{bounds.high}" for name, bounds in ranges if bounds]
        parts += ["+nonzero" * self.nonzero_lengths, f"+times{self.factor}" * bool(self.factor)]
        return "".join(parts) + "+wiener" * self.weighs_twice

    @classmethod
    def from_id(cls, text: str) -> "NumberLimits | None":
        if not (match := _ID.fullmatch(text)):
            return None
        weights, lengths = (match[i] and Range(*sorted(map(int, match.group(i, i + 1)))) for i in (1, 3))
        return cls(weights or None, lengths or None, bool(match[5]), int(match[6] or 0), bool(match[7]))

    def hold_for(self, graph: Graph) -> bool:
        lengths = graph.length_column
        return (
            (self.weights is None or self.weights.holds(graph.weight_column))
            and (self.lengths is None or self.lengths.holds(lengths))
            and not (self.nonzero_lengths and graph.m and lengths.least == 0)
            and (not self._excess(graph) or self._reducible(graph) is None)
        )

    def fitted(self, graph: Graph, seed: int = 1) -> Graph:
        """The graph with its numbers moved into the limits. Most even seeds push a column to its top."""
        lengths = _fitted(graph.length_column, self.lengths, push=seed % 8 in (0, 2))
        weights = _fitted(graph.weight_column, self.weights, push=seed % 8 in (0, 4))
        while True:
            if self.nonzero_lengths and graph.m and lengths.least == 0:
                lengths = Numbers(lengths.values + (lengths.values == 0), lengths.denominator)
            graph = Graph(graph.n, graph.ends, lengths, weights)
            if not (bits := self._excess(graph)) or (free := self._reducible(graph)) is None:
                return graph
            # Half of the excess at a time, so that two free columns share it.
            halved = Numbers(
                free.values >> min((bits + 1) // 2, int(free.magnitude).bit_length() - 1), free.denominator
            )
            lengths, weights = (halved, weights) if free is lengths else (lengths, halved)

    def _excess(self, graph: Graph) -> int:
        if not self.factor or graph.weight_column.is_float:
            return 0
        mass = sum(map(abs, graph.weight_column.values.tolist())) if self.weighs_twice else 1
        return excess_bits(graph, self.factor * max(mass, 1))

    def _reducible(self, graph: Graph) -> Numbers | None:
        """The free column with the larger numbers, unless they are all 0 or 1."""
        columns = ((graph.length_column, self.lengths), (graph.weight_column, self.weights))
        free = [column for column, bounds in columns if bounds is None and column.magnitude > 1]
        return max(free, key=lambda column: column.magnitude, default=None)


def _fitted(column: Numbers, bounds: Range | None, push: bool) -> Numbers:
    """Move a column into a range. It is squeezed only if it must be, since that loses ties and near ties."""
    if bounds is None or not len(column):
        return column
    if bounds.low == bounds.high:
        return Numbers(integer_array([bounds.low]).repeat(len(column)))
    if column.is_float:
        # A bound past 2^53 may be no float, and must not be rounded outwards.
        bottom, top = (float(a) if float(a) == a else math.nextafter(a, b) for a, b in (bounds, bounds[::-1]))
        return Numbers(column.values.clip(bottom, top))
    low, high = (bound * column.denominator for bound in bounds)
    values, least, greatest = column.values.tolist(), column.least, column.greatest
    if greatest - least > high - low:
        values = [low + (value - least) * (high - low) // (greatest - least) for value in values]
    elif push and max(low, 0) <= least and 0 < greatest <= high:
        values = [high if value == greatest else value * (high // greatest) for value in values]
    elif shift := max(low - least, 0) or min(high - greatest, 0):
        values = [value + shift for value in values]
    return Numbers(integer_array(values), column.denominator)


def excess_bits(graph: Graph, spare_factor: int = 1) -> int:
    """How often the lengths must be halved before Σ length × Σ |weight| leaves int64 sums room to spare."""
    lengths, weights = graph.length_column, graph.weight_column
    if lengths.is_float or weights.is_float:
        return 0
    bound = max(1, lengths.greatest * graph.m) * max(1, weights.magnitude) * graph.n * spare_factor
    if bound <= LENGTH_CEILING:
        return 0
    total = max(1, sum(lengths.values.tolist())) * spare_factor
    mass = sum(map(abs, weights.values.tolist()))
    room = min(LENGTH_CEILING, SUM_CEILING // max(1, mass))
    return 0 if total <= room else (total // max(1, room)).bit_length()
