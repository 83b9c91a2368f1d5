"""The series of graphs on which a solver is timed, each within the solver's limits."""

import zlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from cactus_median.generators.timing_inputs import ANY_VALUE, NoRoom, TimingInput, typical_graph
from cactus_median.graphs import Graph
from cactus_median.graphs.engines import COMPILED, using_engine
from cactus_median.graphs.graph import unchecked_graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.recipes import Recipe

_INSTANCE_BITS = 32  # so that no two seeds below 2^32 share an instance


class TimedCase(NamedTuple):
    id: str
    graph: Graph
    command: str  # the ``cactus-median generate`` command that writes the graph; empty if there is none
    keeps_ids: bool = False  # the case tests an order of the ids, so it must not be relabelled

    def build(self) -> Graph:
        return self.graph

    def relabelled(self, repeat: int) -> "TimedCase":
        """The same problem under other ids, so that a solver's own cache cannot answer a repeat."""
        if not repeat or self.keeps_ids:
            return self
        graph = self.graph
        weights = Numbers(np.roll(graph.weight_column.values, repeat), graph.weight_column.denominator)
        shifted = unchecked_graph(graph.n, (graph.ends + repeat) % graph.n, graph.length_column, weights)
        return TimedCase(f"{self.id}, with every id raised by {repeat}", shifted, "")

    @property
    def checksum(self) -> str:
        graph, checksum = self.graph, 0
        for values in (graph.ends, graph.length_column.values, graph.weight_column.values):
            data = repr(values.tolist()).encode() if values.dtype == object else values.tobytes()
            checksum = zlib.crc32(data, checksum)
        return f"{checksum:08x}"


class Input(ABC):
    """A kind of graph. It has any number of instances at each size, and one seed decides them all."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def factors(self) -> dict[str, str]:
        """Its shape and distributions. Empty for an input that the search for the worst case found."""

    @abstractmethod
    def generate(self, n: int, instance: int) -> TimedCase: ...

    def case(self, n: int, instance: int = 0) -> TimedCase:
        """Raises NoRoom if no such graph is within the solver's limits."""
        return _generated(self, n, instance)

    def typical(self, n: int) -> Graph:
        """The one graph of this size on which executed lines and instructions are counted."""
        return self.case(n).graph


@lru_cache(2)  # the solvers of a comparison ask for one graph in turn
@using_engine(COMPILED)
def _generated(source: Input, n: int, instance: int) -> TimedCase:
    return source.generate(n, instance)


def forget_graphs() -> None:
    _generated.cache_clear()


@dataclass(frozen=True)
class Patterned(Input):
    """A shape, a pattern of values and an order of ids."""

    pattern: TimingInput  # whose n is ignored
    domain: Domain

    @classmethod
    def plain(cls, shape: str, seed: int, domain: Domain) -> "Patterned":
        """A shape with random values and shuffled ids."""
        shortest, longest = domain.length_range or ANY_VALUE
        pattern = TimingInput(
            shape,
            0,
            seed,
            max_cycle=min(domain.max_cycle, 4),
            weight_range=domain.weight_range or ANY_VALUE,
            length_range=(shortest if domain.zero_lengths else max(shortest, 1), longest),
        )
        return cls(pattern, domain)

    @property
    def name(self) -> str:
        return self.pattern.name

    @property
    def factors(self) -> dict[str, str]:
        return {"shape": self.pattern.shape} if self.pattern.is_plain else {}

    def generate(self, n: int, instance: int) -> TimedCase:
        """The numbers get smaller until the solver's answer fits 64 bits."""
        case = self.pattern._replace(n=n, seed=self.pattern.seed + (instance << _INSTANCE_BITS))
        domain = self.domain
        while not domain.holds_numbers(graph := case.build()):
            smaller = case._replace(
                weight_range=domain.weight_range or _narrower(case.weight_range, graph.weight_column),
                length_range=domain.length_range or _narrower(case.length_range, graph.length_column),
            )
            if smaller == case:
                raise NoRoom(f"the answer would not fit 64 bits at n = {n:,}")
            case = smaller
        return TimedCase(case.command, graph, case.command, keeps_ids=not case.is_plain)


def _narrower(allowed: tuple[int, int], column: Numbers) -> tuple[int, int]:
    return allowed[0], max(int(column.greatest) // 10, allowed[0], 1)


@dataclass(frozen=True)
class Drawn(Input):
    """A shape, with weights and lengths from named distributions."""

    recipe: Recipe  # whose n is ignored
    domain: Domain
    varied: tuple[str, ...] = ()  # the factors that tell it from the other inputs of its shape

    @property
    def name(self) -> str:
        return ", ".join([self.recipe.shape, *(f"{self.factors[each]} {each}" for each in self.varied)])

    @property
    def factors(self) -> dict[str, str]:
        return {"shape": self.recipe.shape, "weights": self.recipe.weights, "lengths": self.recipe.lengths}

    def generate(self, n: int, instance: int) -> TimedCase:
        # The seed is odd, because NumberLimits.fitted takes most even ones as a call for extreme values.
        recipe = self.recipe._replace(n=n, seed=2 * ((self.recipe.seed << _INSTANCE_BITS) + instance) + 1)
        if self.domain.holds_numbers(graph := recipe.build()):
            command = (
                f"cactus-median generate -n {n} --shape {recipe.shape} --weights {recipe.weights} "
                f"--lengths {recipe.lengths} --mix {','.join(map(str, recipe.mix))} "
                f"--max-cycle {recipe.max_cycle} --seed {recipe.seed}"
            )
            return TimedCase(recipe.id, graph, command)
        changes = () if "huge" in self.domain.allowed else ("int64",)  # lower the lengths until sums fit
        recipe = recipe._replace(changes=changes, limits=self.domain.numbers)
        return TimedCase(recipe.id, recipe.build(), "")

    def typical(self, n: int) -> Graph:
        return typical_graph(n, lambda instance: self.case(n, instance).graph)


def with_more_digits(graph: Graph, domain: Domain) -> tuple[Graph, Graph] | None:
    """Two forms of a graph that differ only in the digits of their lengths, to measure what a digit costs.

    If the limits leave no room for more digits, the lengths are first cut to one. None if that fails too.
    """
    lengths = graph.length_column.values.astype(object)  # int64 would overflow
    for short, factor in product((lengths, lengths % 9 + 1), (100, 10)):
        shorter, longer = (
            Graph(graph.n, graph.ends, each, graph.weight_column) for each in (short, short * factor)
        )
        if domain.holds_numbers(shorter) and domain.holds_numbers(longer):
            return shorter, longer
    return None
