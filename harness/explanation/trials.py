"""A solver's results on variations of a counterexample, and on a sample of other small graphs."""

import time
from collections.abc import Iterator, Sequence
from enum import StrEnum
from random import Random
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.cases.catalogue import small_cases
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range
from cactus_median.harness.cases.recipes import USUAL_MAX_N, Sampler, draws
from cactus_median.harness.cases.transforms import renumbered
from cactus_median.harness.problems.base import Answer, Failure
from cactus_median.harness.solvers.checker import Checker
from cactus_median.reports.verdicts import Verdict

_SAMPLE, _SHORTENED_SAMPLE, _SAMPLE_MAX_N = 120, 16, 14
_TRIES, _FEWER_TRIES = 8, 3  # of each kind of variation
_MOST_CHANGED_SINGLY = 12  # numbers of a column
_AT_ONCE = 8  # graphs between two looks at the clock
_MOST_LOST = 6  # cases that cost the solver its process, and so a wait


class Varied(StrEnum):
    WEIGHTS = "the weights"
    LENGTHS = "the lengths"
    ROOT = "which vertex has the first id"
    IDS = "the ids after the first"
    ORDER = "the order of the edges"
    ENDS = "the direction of the edges"
    SCALE = "the size of the numbers"


class Trial(NamedTuple):
    graph: Graph
    expected: Any
    failure: Failure | None
    answer: Answer | None


class Laboratory:
    """Runs trials until a deadline. After that, or after several hangs, it gives fewer than asked for."""

    def __init__(self, checker: Checker, deadline: float) -> None:
        self.checker, self.deadline, self._lost = checker, deadline, 0

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def run(self, graphs: Sequence[Graph]) -> list[Trial]:
        trials: list[Trial] = []
        checker, step = self.checker, _AT_ONCE if max((g.n for g in graphs), default=0) <= USUAL_MAX_N else 1
        for start in range(0, len(graphs), step):
            if self.seconds_left <= 0:
                break
            solved = [
                each for each in checker.solve_graphs(graphs[start : start + step]) if each[1] is not None
            ]
            checker.last_answer = None
            for (graph, expected), failure in zip(solved, checker.check_each(solved), strict=True):
                # An answer that the user's oracle could not check shows nothing.
                if failure or checker.problem.comparisons(expected) != 0:
                    trials.append(Trial(graph, expected, failure, checker.last_answer))
                checker.last_answer, verdict = None, failure and failure.verdict
                if verdict and (
                    verdict.is_limit or (verdict is Verdict.CRASH and checker.solver.keeps_state)
                ):
                    self._lost += 1
                    if self._lost > _MOST_LOST:
                        return trials
        return trials

    def fails(self, graph: Graph) -> bool | None:
        """None if the graph is outside the limits, or the time is up."""
        trials = self.run([graph]) if self.checker.solver.accepts.holds_numbers(graph) else []
        return bool(trials[0].failure) if trials else None

    def sample(self) -> list[Trial]:
        """The smallest graph, and random ones of the solver's domain, of which a quarter are trees."""
        domain, draw = self.checker.solver.accepts, draws("explanation")
        samplers = [Sampler(domain, _SAMPLE_MAX_N)] * 3 + [
            Sampler(domain.narrowed(cycles=False), _SAMPLE_MAX_N)
        ]
        graphs = [domain.numbers.fitted(small_cases()["one-vertex"])] * (domain.clamp_size(1) == 1)
        size = _SHORTENED_SAMPLE if self._starts_slowly else _SAMPLE
        return self.run(graphs + [samplers[index % 4].recipe(draw).build() for index in range(size)])

    def vary(self, graph: Graph) -> dict[Varied, list[Trial]]:
        """Each variation differs from the graph in one respect, and stays within the limits."""
        domain, rng = self.checker.solver.accepts, Random(0)
        tries = _FEWER_TRIES if graph.n > USUAL_MAX_N or self._starts_slowly else _TRIES
        found: dict[Varied, dict[object, Graph]] = {}
        for kind, other in _variations(graph, domain, tries, rng):
            if domain.holds_numbers(other) and (key := _key(other)) != _key(graph):
                found.setdefault(kind, {})[key] = other
        return {kind: self.run(list(graphs.values())) for kind, graphs in found.items()}

    @property
    def _starts_slowly(self) -> bool:
        return self.checker.solver.budget("quick").shortened


def with_numbers(
    graph: Graph, lengths: Sequence[Any] | None = None, weights: Sequence[Any] | None = None
) -> Graph:
    columns = (
        (graph.length_column if lengths is None else lengths),
        (graph.weight_column if weights is None else weights),
    )
    return Graph(graph.n, graph.ends, *columns)


def small_numbers(count: int, bounds: Range | None, rng: Random) -> list[int]:
    low = bounds.clamp(1) if bounds else 1
    return [rng.randint(low, bounds.clamp(low + 8) if bounds else 9) for _ in range(count)]


def _variations(graph: Graph, domain: Domain, tries: int, rng: Random) -> Iterator[tuple[Varied, Graph]]:
    columns = (
        (Varied.LENGTHS, "lengths", graph.length_column.tolist(), domain.length_range),
        (Varied.WEIGHTS, "weights", graph.weight_column.tolist(), domain.weight_range),
    )
    for kind, name, values, bounds in columns:
        top = int(max(values, default=0))
        changed: list[list[Any]] = [small_numbers(len(values), bounds, rng) for _ in range(tries)]
        if top > 9:  # as large, but with no coincidence
            changed += [[rng.randint(top // 2, top) for _ in values] for _ in range(tries)]
        for at, value in enumerate(values if len(values) <= _MOST_CHANGED_SINGLY and tries == _TRIES else ()):
            others = {value + 1, 2 * value + 3, *([value - 1] if value > 1 else ())}
            changed += [[*values[:at], other, *values[at + 1 :]] for other in sorted(others)]
        yield from ((kind, with_numbers(graph, **{name: each})) for each in changed)
        for factor in (2, 1000):  # these keep every tie
            yield Varied.SCALE, with_numbers(graph, **{name: [value * factor for value in values]})
            yield Varied.SCALE, with_numbers(graph, **{name: [-(-value // factor) for value in values]})
    for _ in range(tries):
        ids, root = list(range(graph.n)), rng.randrange(graph.n)
        yield Varied.IDS, renumbered(graph, [0, *rng.sample(ids[1:], graph.n - 1)])
        ids[0], ids[root] = root, 0  # many solvers start their search at the first vertex
        yield Varied.ROOT, renumbered(graph, ids)
        order = rng.sample(range(graph.m), graph.m)
        lengths = [columns[0][2][edge] for edge in order]
        yield Varied.ORDER, Graph(graph.n, graph.ends[order], lengths, graph.weight_column)
        ends = [pair[:: rng.choice((1, -1))] for pair in graph.ends.tolist()]
        yield Varied.ENDS, Graph(graph.n, ends, graph.length_column, graph.weight_column)


def _key(graph: Graph) -> object:
    return graph.ends.tobytes(), tuple(graph.length_column.tolist()), tuple(graph.weight_column.tolist())
