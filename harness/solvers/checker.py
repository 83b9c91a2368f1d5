"""Check a solver on graphs of any size, valid or not."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from itertools import compress
from typing import Any, NamedTuple, Self

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import INT64_MAX
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.cases.named import Case, GivenCase
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.problems.base import ORACLE_IS_QUICK, Answer, Failure
from cactus_median.harness.solvers.runner import Runner
from cactus_median.harness.solvers.solver import Solver
from cactus_median.oracle.floyd_warshall import MAX_VERTICES
from cactus_median.reports.verdicts import Verdict

_CONFIRMATIONS = 5
_UNCOMPILED_UP_TO = 20_000  # vertices: that engine is some fifty times slower

# Each case's graph and right answer, by the oracle that gave it.
Solved = dict[tuple[Hashable, Case], tuple[Graph, Any]]


class Outcome(NamedTuple):
    case: Case
    verdict: Verdict
    failure: Failure | None = None  # with the case's graph, the counterexample

    @property
    def was_checked(self) -> bool:
        return self.verdict not in (Verdict.NOT_APPLICABLE, Verdict.NOT_REACHED)

    @classmethod
    def of(cls, case: Case, failure: Failure | None) -> "Outcome":
        return cls(case, Verdict.PASSED if failure is None else failure.verdict, failure)


def oracle_limit(graph: Graph) -> int:
    """The size up to which the oracle takes seconds at most, for a graph that is checked only once."""
    fits_a_word = graph.length_column.exact().greatest * graph.m < INT64_MAX // 2
    return 1000 if fits_a_word else ORACLE_IS_QUICK


class Checker:
    """Puts graphs to a solver's runner, and has the solver's problem judge the answers."""

    def __init__(self, solver: Solver, runner: Runner | None = None) -> None:
        self.solver, self.problem, self.runner = solver, solver.problem.opened(), runner or solver.runner()
        self.solved: Solved | None = None  # shared in a comparison, so that the oracle works once for all
        self.unchecked: set[str] = set()  # the fields of the answers so far that nothing was compared with
        self.compared: int | None = None  # with answers of the user's oracle; None if there is no such oracle
        self.last_answer: Answer | None = None
        self._is_confirmed = self._forks_mislead = False
        self._before: Callable[[Graph], Sequence[Graph]] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.runner.close()
        self.problem.close()

    def begin_batch(self, solved: Solved | None = None) -> None:
        self.solved, self.unchecked, self.last_answer = solved, set(), None
        self.compared = None
        self.runner.begin_batch()

    def after(self, before: Sequence[Graph] | Callable[[Graph], Sequence[Graph]]) -> "Checker":
        """A checker that starts the solver afresh for each graph, and gives it these first."""
        checker = copy(self)
        checker._before = before if callable(before) else lambda _: before
        return checker

    def solve_all(self, cases: Sequence[Case]) -> list[tuple[Graph, Any]]:
        """Each case's graph and its right answer."""
        known, name = self.solved, (self.problem.oracle_key, getattr(self.solver.interface, "input", None))
        new = cases if known is None else [case for case in cases if (name, case) not in known]
        solved = self.solve_graphs([case.build() for case in new], MAX_VERTICES)
        if known is None:
            return solved
        known |= zip(((name, case) for case in new), solved, strict=True)
        return [known[name, case] for case in cases]

    def solve_graphs(
        self, graphs: Sequence[Graph], oracle_up_to: int = ORACLE_IS_QUICK
    ) -> list[tuple[Graph, Any]]:
        """Each graph as the solver gets it, with its right answer; None if the solver's input declines it."""
        interface = self.solver.interface
        graphs = list(map(interface.arranged, graphs))
        taken = list(map(interface.takes, graphs))
        answers = iter(self.problem.right_answers(list(compress(graphs, taken)), oracle_up_to))
        return [
            (graph, next(answers) if is_taken else None)
            for graph, is_taken in zip(graphs, taken, strict=True)
        ]

    def right_answer(self, graph: Graph, oracle_up_to: int = ORACLE_IS_QUICK) -> Any:
        interface = self.solver.interface
        if not interface.takes(graph := interface.arranged(graph)):
            return None
        return self.problem.right_answers([graph], oracle_up_to, self.solver.method)[0]

    def outcome(self, case: Case) -> Outcome:
        """Check a case that is checked only once, so that the oracle may take seconds."""
        if not isinstance(case, InvalidGraph):
            checker = self.after(case.before) if isinstance(case, GivenCase) and case.before else self
            if not self.solver.interface.takes(graph := case.build()):
                return Outcome(case, Verdict.NOT_APPLICABLE)
            return Outcome.of(case, checker.check(graph, self.right_answer(graph, oracle_limit(graph))))
        if not self.runner.can_be_given(case):
            return Outcome(case, Verdict.NOT_APPLICABLE)
        return Outcome.of(case, self.check_refusal(case))

    def check(self, graph: Graph, expected: Any = None) -> Failure | None:
        """The first failure on any path through the solver. GraphError if the graph is not connected."""
        given, graph = graph, self.solver.interface.arranged(graph)
        expected = self.right_answer(graph) if expected is None or graph is not given else expected
        if not self.solver.interface.takes(graph):
            return None
        if self._before is not None:
            before = tuple(self._before(graph))
            failure = self.judged(self.runner, graph, expected, self.runner.ask_after(before, graph))
            failure = failure and failure._replace(before=before)
        else:
            failure = self._confirmed(self.check_path(self.runner, graph, expected), graph, expected)
        for alternate in self.runner.alternates:
            if failure is None and (alternate.compiled or graph.n <= _UNCOMPILED_UP_TO):
                failure = self.check_path(alternate, graph, expected._replace(proposed_by=""))
        return failure

    def check_each(self, solved: Sequence[tuple[Graph, Any]]) -> Iterator[Failure | None]:
        """Check many graphs on the solver's main path, with one start of a program that takes batches."""
        answers = self.runner.ask_each([graph for graph, _ in solved])
        for (graph, expected), actual in zip(solved, answers, strict=True):
            yield self._confirmed(self.judged(self.runner, graph, expected, actual), graph, expected)

    def check_path(self, runner: Runner, graph: Graph, expected: Any) -> Failure | None:
        return self.judged(runner, graph, expected, runner.ask(graph))

    def _confirmed(self, failure: Failure | None, graph: Graph, expected: Any) -> Failure | None:
        """The failure, unless forking the program has caused it. Then there is none, and forking ends.

        Forking is to blame only if every fork fails and every plain start passes. It is cleared for good once
        a plain start fails too, or a fork passes.
        """
        runner = self.runner
        if failure and self._forks_mislead:  # the answer may have come from a fork before that was known
            return self.judged(runner, graph, expected, runner.ask_after((), graph))
        if (
            not (failure and runner.may_fork)
            or self._is_confirmed
            or failure.verdict.is_limit
            or self.solver.keeps_state
        ):
            return failure
        for _ in range(_CONFIRMATIONS):
            plain = self.judged(runner, graph, expected, runner.ask_after((), graph))
            if plain or not self.check_path(runner, graph, expected):
                self._is_confirmed = True
                return plain or failure
        runner.may_fork, self._forks_mislead = False, True
        return None

    def check_refusal(self, invalid: InvalidGraph) -> Failure | None:
        for runner in (self.runner, *self.runner.alternates):
            if isinstance(actual := runner.ask_invalid(invalid), ExecutionError):
                return Failure.from_error(actual)
            if actual is not None:
                return Failure(
                    Verdict.ACCEPTED_INVALID, invalid.cause, f"an answer despite {invalid.cause}", actual
                )
        return None

    def judged(
        self, runner: Runner, graph: Graph, expected: Any, actual: Answer | ExecutionError
    ) -> Failure | None:
        failure: Failure | None
        if isinstance(actual, ExecutionError):
            failure = Failure.from_error(actual)
        else:
            self.last_answer = actual
            self.unchecked.update(actual.unchecked)
            if (compared := self.problem.comparisons(expected)) is not None:
                self.compared = (self.compared or 0) + compared
            failure = self.problem.judge(graph, expected, actual)
        if failure is None:
            return None
        path = f" ({runner.path})" if runner.path else ""
        return failure._replace(message=failure.message + path, before=runner.history())
