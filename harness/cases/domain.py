"""The inputs that a solver under test is expected to handle."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cactus_median.generators.distributions import SUM_CEILING, Distribution
from cactus_median.graphs import Graph
from cactus_median.graphs.graph import unchecked_graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.harness.cases.limits import LENGTH_CEILING, NumberLimits, Range, excess_bits, intersection
from cactus_median.harness.errors import UsageError
from cactus_median.harness.settings import INPUT_FEATURES, Settings

_ONE = Range(1, 1)


@dataclass(frozen=True)
class Domain:
    """By default: simple cacti whose cycles have at most 4 vertices, and non-negative integers.

    The sums stay well inside int64, unless both the weights and the lengths have a range.
    """

    allowed: frozenset[str] = frozenset()  # of INPUT_FEATURES
    family: str = "cactus"
    max_cycle: int = 4  # 2 for trees
    n_range: Range | None = None
    weight_range: Range | None = None
    length_range: Range | None = None
    zero_lengths: bool = True
    factor: int = 1  # the solver's answer is factor × D(v), which must fit int64 too
    weighs_twice: bool = False  # the answer is Σ weight(v) × D(v), as the Wiener index is

    @cached_property
    def numbers(self) -> NumberLimits:
        """The limits that generated numbers are fitted to; all empty if there are none."""
        # The factor matters only while sums are promised to fit int64, and numbers have to be fitted at all.
        limits = NumberLimits(self.weight_range, self.length_range, not self.zero_lengths)
        if "huge" in self.allowed or (
            limits == NumberLimits() and self.factor == 1 and not self.weighs_twice
        ):
            return limits
        if self.weight_range and self.length_range:
            return limits
        return limits._replace(factor=self.factor, weighs_twice=self.weighs_twice)

    def narrowed(self, *, cycles: bool = True, weights: bool = True, lengths: bool = True) -> "Domain":
        """The part that is left if an input has no cycles, no weights or no lengths."""
        domain = (
            self
            if cycles
            else replace(self, family="cactus", max_cycle=2, allowed=self.allowed - {"multigraph"})
        )
        if not weights:
            domain = replace(domain, weight_range=intersection(self.weight_range, _ONE, "--weight-range"))
        if not lengths:
            domain = replace(domain, length_range=intersection(self.length_range, _ONE, "--length-range"))
        return domain

    def narrowings_of(self, whole: "Domain") -> tuple[str, ...]:
        """For the verdict: each way in which a solver's input has made this domain less than the whole."""
        remarks = {
            "it is for trees, so no cycle was tested": self.max_cycle < whole.max_cycle,
            "it reads no weights, so they were all 1": self.weight_range != whole.weight_range,
            "it reads no lengths, so they were all 1": self.length_range != whole.length_range,
            "it takes 0 for no edge, so no length was 0": whole.zero_lengths and not self.zero_lengths,
        }
        return tuple(text for text, holds in remarks.items() if holds)

    def clamp_size(self, n: int) -> int:
        return self.n_range.clamp(n) if self.n_range else n

    def within_limits(self, graph: Graph) -> bool:
        """Whether the size and the numbers are in range. This is quick, and ignores the structure."""
        return self.clamp_size(graph.n) == graph.n and self.numbers.hold_for(graph)

    def holds_numbers(self, graph: Graph) -> bool:
        """For a graph made by changing an accepted one: whether it is still in range, and inside int64."""
        promised = "huge" not in self.allowed and not (self.weight_range and self.length_range)
        return self.within_limits(graph) and not (promised and excess_bits(graph))

    def bounds_reached(self, graph: Graph) -> dict[str, int]:
        """For each limit, 1 if the graph reaches it and 0 if not."""
        reached, at_top = {}, []
        columns = {
            "n": Numbers(np.array([graph.n])),
            "weight": graph.weight_column,
            "length": graph.length_column,
        }
        for (name, column), bounds in zip(
            columns.items(), (self.n_range, self.weight_range, self.length_range), strict=True
        ):
            if bounds and bounds.low < bounds.high:
                low, high = (bound * column.denominator if len(column) else None for bound in bounds)
                reached[f"{name} = {bounds.low:,}"] = int(column.least == low)
                reached[f"{name} = {bounds.high:,}"] = int(column.greatest == high)
                at_top.append(column.least == high)  # every value is at the upper limit
        return reached | ({"all upper limits at once": int(all(at_top))} if len(at_top) > 1 else {})

    def distributions(self, table: dict[str, Distribution]) -> list[str]:
        return [name for name, entry in table.items() if entry.needs is None or entry.needs in self.allowed]

    def admits(self, graph: Graph) -> bool:
        return not self.lacks(graph)

    def lacks(self, graph: Graph) -> list[str]:
        """The options that would let a connected graph in."""
        granted = self.allowed | ({"huge"} if self.weight_range and self.length_range else set())
        options = [f"--allow {name}" for name in _needs(graph) if name not in granted]
        if not self.within_limits(graph):
            options.append("wider ranges or another --input")
        if self.family == "general":
            return options
        kind, largest_block = structure(graph)
        if kind == "general" or (kind == "4-block" and self.family != "4-block"):
            options.append(f"--family {kind}")
        elif largest_block > self.max_cycle:
            options.append(f"--max-cycle {largest_block}" if self.max_cycle > 2 else "cycles in its input")
        return options


ANY_GRAPH = Domain(frozenset(INPUT_FEATURES), "general", 10**9)
FOUR_BLOCK_GRAPHS = Domain(frozenset(INPUT_FEATURES), "4-block")


def domain_of(settings: Settings, known: Domain | None = None) -> Domain:
    """What the settings say that a solver accepts. Ours has a ``known`` domain, with every kind of number."""
    allowed = frozenset(INPUT_FEATURES if known or "all" in settings.allow else settings.allow)
    given = settings.n_range, settings.weight_range, settings.length_range
    sizes, weights, lengths = (bounds and Range(*bounds) for bounds in given)
    if weights and weights.low < 0:
        allowed |= {"signed"}
    family, max_cycle = settings.family or "cactus", settings.max_cycle or 4
    if known and settings.family is None and settings.max_cycle is None:
        family, max_cycle = known.family, known.max_cycle
    if known == FOUR_BLOCK_GRAPHS and (family == "general" or max_cycle > 4):
        raise UsageError(
            f"--solver {settings.solver} takes no block of more than 4 vertices: use auto or blocks"
        )
    return Domain(allowed, family, max_cycle, sizes, weights, lengths).narrowed(cycles=family != "tree")


def fitted_to_int64(graph: Graph) -> Graph:
    if not (bits := excess_bits(graph)):
        return graph
    lengths = Numbers(graph.length_column.values >> bits, graph.length_column.denominator)
    return Graph(graph.n, graph.ends, lengths, graph.weight_column)


def stretched(graph: Graph, seed: int, *, of_lengths: bool) -> Graph:
    """One column multiplied up to the edge of int64, or for some seeds to a half, a quarter or an eighth.

    Each nonzero value then gains 0 to 2, which a solver that computes in doubles loses.
    """
    lengths, weights = graph.length_column, graph.weight_column
    if not (_are_int64(lengths) and _are_int64(weights)):
        return graph
    total_length, total_weight = (
        max(1, sum(map(abs, column.values.tolist()))) for column in (lengths, weights)
    )
    room = min(LENGTH_CEILING, SUM_CEILING // total_weight) if of_lengths else SUM_CEILING // total_length
    values = (lengths if of_lengths else weights).values
    total, halvings = total_length if of_lengths else total_weight, max(0, seed % 8 - 4)
    factor = (room - 2 * len(values)) // total >> halvings
    if factor < 2:
        return graph
    step = seed % 1009 + 1
    noisy = [value and value * factor + i * step % 7 % 3 for i, value in enumerate(values.tolist(), 1)]
    column = Numbers(np.array(noisy, dtype=np.int64))
    return unchecked_graph(graph.n, graph.ends, *((column, weights) if of_lengths else (lengths, column)))


def _is_extreme(column: Numbers) -> bool:
    """Floats whose products can overflow or underflow."""
    return column.is_float and column.magnitude != 0 and not 1e-150 < column.magnitude < 1e150


def _are_int64(column: Numbers) -> bool:
    return column.values.dtype.kind == "i" and column.denominator == 1


def _needs(graph: Graph) -> list[str]:
    lengths, weights = graph.length_column, graph.weight_column
    pairs = np.sort(graph.ends, axis=1).astype(np.int64)
    too_heavy = not weights.is_float and weights.magnitude > SUM_CEILING
    needs = {
        "floats": lengths.is_float or weights.is_float,
        "decimals": lengths.denominator != 1 or weights.denominator != 1,
        "huge": too_heavy or excess_bits(graph) > 0 or _is_extreme(lengths) or _is_extreme(weights),
        "signed": weights.least < 0,
        "multigraph": (pairs[:, 0] == pairs[:, 1]).any() or len(np.unique(pairs.dot([graph.n, 1]))) < graph.m,
    }
    return [name for name, needed in needs.items() if needed]


def structure(graph: Graph) -> tuple[str, int]:
    """The family of a graph (cactus, 4-block or general), and the size of its largest block.

    This uses networkx, so that a fault in our solver cannot hide the graphs that would show it.
    """
    import networkx as nx

    simple: nx.Graph[int] = nx.Graph((u, v) for u, v in graph.ends.tolist() if u != v)
    largest, chorded = 1, False
    for edges in nx.biconnected_component_edges(simple):
        vertices = len({vertex for edge in edges for vertex in edge})
        largest, chorded = max(largest, vertices), chorded or len(edges) > vertices
    return ("cactus" if not chorded else "4-block" if largest <= 4 else "general"), largest
