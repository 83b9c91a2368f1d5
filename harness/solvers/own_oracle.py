"""The problem that the user's own oracle defines.

The oracle is a solver with the interface of the one under test, in a sandbox of its own. A brute force may
grow at any rate, so it is led up to each size in small steps, and is given no size that its times forecast to
be too slow. Larger graphs still test the solver for crashes and time. If the oracle gives out on a small
graph, it is at fault itself, and the run stops.
"""

import math
import reprlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.graph import editable_copy
from cactus_median.graphs.numerals import format_number
from cactus_median.harness.cases.recipes import USUAL_MAX_N
from cactus_median.harness.cases.transforms import nearest_part
from cactus_median.harness.errors import ExecutionError, UsageError
from cactus_median.harness.interfaces.returned import awaited
from cactus_median.harness.interfaces.values import plain_text
from cactus_median.harness.problems.base import ORACLE_IS_QUICK, Answer, Failure, Problem
from cactus_median.harness.problems.comparing import first_difference, opaque_in
from cactus_median.harness.problems.words import OWN, WHOLE_ANSWER, values_in
from cactus_median.harness.solvers.function_starts import Function
from cactus_median.harness.solvers.reach import Trend
from cactus_median.harness.solvers.runner import HostedRunner
from cactus_median.harness.solvers.solver import Solver
from cactus_median.harness.solvers.starts import Start
from cactus_median.reports.text import clipped
from cactus_median.reports.verdicts import Verdict

NO_ANSWER = Answer({})  # the right answer where the oracle has given none

# Shares of the timeout that the oracle may take: a run has thousands of small graphs, and dozens of large
# ones.
_SMALL_GRAPH_SHARE, _LARGE_GRAPH_SHARE = 0.01, 0.1
_ANY_BRUTE_FORCE = 8  # vertices, on which even n! steps are quick
_SLOW_STEP = 1.2  # up to the usual size, so that an exponential cost is seen coming


class OracleFailed(UsageError):
    def __init__(self, oracle: Solver, graph: Graph, failure: Failure) -> None:
        super().__init__(oracle, graph, failure)
        self.oracle, self.graph, self.failure = oracle, graph, failure

    def __str__(self) -> str:
        details = self.failure.transcript.traceback or self.failure.transcript.printed
        given = clipped(self.oracle.interface.shown(self.graph).rstrip(), 2000)
        return (
            f"the oracle {self.oracle.name} gave no answer, which is no fault of the solver: "
            f"{self.failure.message}\n{details}\nIt was given:\n{given}\n"
            "Mend the oracle, or leave such graphs out with --n-range, --family or the other limits."
        ).replace("\n\n", "\n")


@dataclass
class _Processes:
    oracle: HostedRunner | None = None
    checker: HostedRunner | None = None
    trend: Trend = field(default_factory=Trend)
    too_large: float = math.inf


@dataclass(frozen=True)
class OwnProblem(Problem[Answer]):
    """With no oracle, any answer will do."""

    name = OWN

    oracle: Solver | None = None
    checker: Solver | None = None
    allowed_error: float = 0.0
    _running: _Processes = field(default_factory=_Processes, compare=False)

    @property
    def tolerance(self) -> float:
        return self.allowed_error

    @property
    def oracle_key(self) -> Hashable:
        return self.oracle and (self.oracle.name, self.oracle.interface)

    @property
    def compared_up_to(self) -> int | None:
        limit = self._running.too_large
        return None if limit == math.inf else int(limit) - 1

    def starts(self) -> list[Start]:
        return [each.start for each in (self.oracle, self.checker) if each]

    def comparisons(self, expected: Answer) -> int | None:
        return int(bool(expected.values)) if self.oracle else None

    def question(self, words: Sequence[str]) -> str:
        if self.oracle is None:
            return "none, so no answer was compared, and only crashes and limits were judged"
        return f"that of the oracle {self.oracle.name}"

    def opened(self) -> Self:
        return replace(self, _running=_Processes())

    def close(self) -> None:
        for runner in filter(None, (self._running.oracle, self._running.checker)):
            runner.close()
        self._running.oracle = self._running.checker = None

    def right_answers(
        self, graphs: Sequence[Graph], oracle_up_to: int, tested_method: str = ""
    ) -> list[Answer]:
        if self.oracle is None or not graphs:
            return [NO_ANSWER] * len(graphs)
        running = self._running
        runner = running.oracle = running.oracle or self.oracle.hosted_runner()
        self._climb_towards(max(graphs, key=lambda graph: graph.n), runner)
        answers = dict.fromkeys(range(len(graphs)), NO_ANSWER)
        waiting = list(answers)
        while waiting := [index for index in waiting if graphs[index].n < running.too_large]:
            for answer in runner.ask_each([graphs[index] for index in waiting]):
                index = waiting.pop(0)
                if isinstance(answer, ExecutionError):
                    self._give_out(graphs[index], answer)
                    break
                answers[index] = answer
        return list(answers.values())

    def expected_values(self, graph: Graph, expected: Answer, words: Sequence[str]) -> dict[str, Any]:
        return expected.values

    def judge(self, graph: Graph, expected: Answer, actual: Answer) -> Failure | None:
        if self.oracle is None or not expected.values:
            return None
        right, given = expected.values[WHOLE_ANSWER], actual.values[WHOLE_ANSWER]
        if opaque := opaque_in(right):
            raise UsageError(
                f"the oracle returns {opaque}, which cannot be compared: return numbers, text, lists, sets, "
                "dicts, or objects that hold those"
            )
        printed = self.oracle.kind == "program"
        pair = (values_in(right), values_in(given)) if printed else (right, given)
        if (found := first_difference(pair[0], pair[1], self.allowed_error)) is None:
            return None
        place, *values = found
        if self.checker:
            accepted, reason = self._verdict(graph, right, given)
            if accepted:
                return None
            if not self._verdict(graph, right, right)[0]:
                raise UsageError(
                    f"--checker {self.checker.name} rejects the oracle's own answer {_shown(right)} "
                    f"on\n{self.oracle.interface.shown(graph)}"
                )
            why = f": {clipped(reason, 300)}" if reason else ""
            message = f"the checker rejects {_shown(given)}{why}; the oracle gives {_shown(right)}"
        else:
            where = f"token {int(place[1:-1]) + 1}" if printed and place else f"the answer{place}"
            values = [right, given] if printed and not place else values
            message = f"{where}: expected {_shown(values[0])}, got {_shown(values[1])}"
        return Failure(
            Verdict.WRONG_ANSWER, "", message, actual, transcript=actual.transcript, message_has_both=True
        )

    def _verdict(self, graph: Graph, right: Any, given: Any) -> tuple[bool, str]:
        """Whether the checker accepts an answer, and its reason."""
        assert self.checker is not None
        runner = self._running.checker = self._running.checker or self.checker.hosted_runner()
        try:
            return runner.call(_call_checker, graph, right, given)
        except ExecutionError as error:
            answers = f"the oracle's answer {_shown(right)} and the solver's {_shown(given)}"
            raise UsageError(f"--checker {self.checker.name} failed on {answers}: {error}") from None

    def _climb_towards(self, graph: Graph, runner: HostedRunner) -> None:
        """Time the oracle on growing parts of a graph, until it has that size or would be too slow."""
        assert self.oracle is not None
        running, trend = self._running, self._running.trend
        while trend.largest < graph.n and trend.largest + 1 < running.too_large:
            last = trend.largest
            step = math.ceil(last * (_SLOW_STEP if last < USUAL_MAX_N else 2))
            size = min(self.oracle.accepts.clamp_size(max(step, _ANY_BRUTE_FORCE // 2)), graph.n)
            share = _SMALL_GRAPH_SHARE if size <= ORACLE_IS_QUICK else _LARGE_GRAPH_SHARE
            if size > _ANY_BRUTE_FORCE and trend.forecast(size) - trend.forecast(0) > share * runner.timeout:
                running.too_large = last + 1
                return
            part = self.oracle.interface.arranged(nearest_part(graph, size))
            if not self.oracle.interface.takes(part):
                return
            for _ in range(2):  # the first time may have gone on an import
                if isinstance(reply := runner.say(self.oracle.interface, [part]), ExecutionError):
                    return self._give_out(part, reply, climbing=True)
                trend.add(size, reply.cpu_seconds)
                if trend.forecast(2 * size) < share * runner.timeout:
                    break

    def _give_out(self, graph: Graph, error: ExecutionError, *, climbing: bool = False) -> None:
        assert self.oracle is not None
        running = self._running
        if graph.n <= USUAL_MAX_N:
            raise OracleFailed(self.oracle, graph, Failure.from_error(error))
        running.too_large = min(running.too_large, running.trend.largest + 1 if climbing else graph.n)


def _call_checker(accepts: Function, graph: Graph, expected: Any, actual: Any) -> tuple[bool, str]:
    returned = awaited(accepts(editable_copy(graph), expected, actual))
    truth, reason = (
        returned if isinstance(returned, tuple | list) and len(returned) == 2 else (returned, None)
    )
    is_truth = truth is None or (isinstance(truth, int | np.bool_ | np.integer) and truth in (0, 1))
    if not (is_truth and isinstance(reason, str | None)):
        message = f"it returned {reprlib.repr(returned)}, and not True, False, or one of those and a reason"
        raise ExecutionError(Verdict.GARBAGE, message)
    return bool(truth), reason or ""


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return clipped(" ".join(value.split()), 200) or "nothing"
    return clipped(
        format_number(value)
        if hasattr(value, "denominator") and not isinstance(value, bool)
        else plain_text(value),
        200,
    )
