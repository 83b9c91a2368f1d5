"""Solvers that are Python functions."""

import math
import reprlib
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.errors import ExecutionError, InternalError, Transcript, excerpt
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.interfaces.output_template import WHOLE_OUTPUT
from cactus_median.harness.interfaces.returned import plain
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.solvers.function_starts import Function
from cactus_median.harness.solvers.hosts import Host, Limits, Result
from cactus_median.harness.solvers.runner import HostedRunner, Reply, cpu_seconds
from cactus_median.harness.solvers.sandbox import host_for
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.verdicts import Verdict

_CHEAP_START_SECONDS = 0.25
_MOST_REMEMBERED, _LARGEST_REMEMBERED = 2000, 2000  # graphs, and vertices of one that is kept for long


@dataclass(frozen=True)
class FunctionSolver(Solver):
    kind = "function"

    interface: FunctionInterface = field(default_factory=FunctionInterface)

    def hosted_runner(self) -> "FunctionRunner":
        return FunctionRunner(host_for(self.name, self.start, self.limits), self.limits, self.interface)

    def load_error(self) -> ExecutionError | None:
        with closing(self.hosted_runner()) as runner:
            try:
                runner.call(callable)
            except ExecutionError as error:
                return error
        return None


class FunctionRunner(HostedRunner):
    """Calls a function again and again in one process, so it remembers what that process was given."""

    def __init__(self, host: Host, limits: Limits, interface: FunctionInterface) -> None:
        super().__init__(host, limits)
        self._interface = interface
        self._given: deque[Graph] = deque(maxlen=_MOST_REMEMBERED)
        self._first_call_seconds: float | None = None

    def say(self, interface: Interface, graphs: Sequence[Graph]) -> Reply | ExecutionError:
        return next(self._replies(call_function, [(interface, graphs[-1])]))

    def ask(self, graph: Graph) -> Answer | ExecutionError:
        return next(self.ask_each([graph]))

    def ask_each(self, graphs: Sequence[Graph]) -> Iterator[Answer | ExecutionError]:
        replies = self._replies(call_function, [(self._interface, graph) for graph in graphs])
        for graph, reply in zip(graphs, replies, strict=True):
            while len(self._given) > 1 and max(self._given[0].n, self._given[-1].n) > _LARGEST_REMEMBERED:
                self._given.popleft()
            self._given.append(graph)
            yield self._read(reply, graph.n, alone=len(graphs) == 1) if isinstance(reply, Reply) else reply

    def ask_after(self, before: Sequence[Graph], graph: Graph) -> Answer | ExecutionError:
        self._restart()
        deque(self.ask_each(before), maxlen=0)
        return self.ask(graph)

    def ask_invalid(self, invalid: InvalidGraph) -> Answer | ExecutionError | None:
        """A function refuses by raising any exception."""
        answer = self.ask(invalid.build())
        return None if isinstance(answer, ExecutionError) and answer.verdict is Verdict.EXCEPTION else answer

    def can_be_given(self, invalid: InvalidGraph) -> bool:
        return invalid.constructible

    def history(self) -> tuple[Graph, ...]:
        return tuple(self._given)[:-1]

    def inspect(
        self, task: Callable[..., list[Result]], *arguments: Any, timeout: float | None = None
    ) -> list[Result]:
        if self._given:
            self._restart()
        with suppress(ExecutionError):  # tracing may make it too slow
            return self.call(task, *arguments, timeout=timeout)
        return []

    def measured(self) -> HostedRunner:
        """This runner, which no longer restarts for each batch, because that would undo the warm-up."""
        self._first_call_seconds = math.inf
        return self

    def begin_batch(self) -> None:
        """Restart where that is cheap, so that a solver's state cannot depend on which worker ran what."""
        first_call = self._first_call_seconds
        if first_call is not None and self.host.load_seconds + first_call < _CHEAP_START_SECONDS:
            self._restart()
            self._first_call_seconds = None

    def _read(self, reply: Reply, n: int, *, alone: bool) -> Answer | ExecutionError:
        if self._first_call_seconds is None:
            self._first_call_seconds = reply.cpu_seconds
        printed = self.host.printed if alone else ""  # else it cannot be told from that of the other calls
        try:
            answer = self._interface.read(reply.said, n)
        except ExecutionError as error:
            error.transcript = Transcript(printed, excerpt(reprlib.repr(reply.said)))
            return error
        return answer._replace(transcript=Transcript(printed)) if printed else answer

    def _restart(self) -> None:
        self.host.restart()
        self._given.clear()


def call_function(function: Function, interface: FunctionInterface, graph: Graph) -> Reply:
    try:
        arguments = interface.arguments_for(graph)
    except Exception:
        raise InternalError(traceback.format_exc()) from None
    started = cpu_seconds()
    said = plain(function(*arguments), graph.n, whole=interface.output == WHOLE_OUTPUT)
    return Reply(said, cpu_seconds() - started)
