"""Put probes to a solver under any interface, with little patience: a misread input often hangs it."""

import math
import re
import time
from collections.abc import Callable
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.cases.domain import domain_of
from cactus_median.harness.detection.tracing import Line, Traced, traced
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.function_solver import call_function
from cactus_median.harness.solvers.program import Program
from cactus_median.harness.solvers.runner import Reply
from cactus_median.harness.solvers.solver import Solver

_SLOW, _LEAST_PATIENCE, _FIRST_PATIENCE = 0.05, 0.2, 2.0  # seconds
_IDS_FROM_ONE = (
    r"range\((1, *)?\w+ *\+ *1\)|[(\[,] *[nN] *\+ *1\b|<= *[nN]\b|\b[uvabxy] *(-=? *1\b|--)|--[uvabxy]\b"
)
_MARGIN = 10  # times the slowest answer


class Prober:
    """Remembers each reply, so that no probe is run twice."""

    def __init__(self, solver: Solver, settings: Settings) -> None:
        self.solver, self.settings, self.domain = solver, settings, domain_of(settings)
        self.is_program = solver.kind == "program"
        self.runner = solver.without_time_limit().hosted_runner()
        self.source = "".join(content.decode("latin-1") for _, content in solver.code())
        self.counts_from_one = bool(re.search(_IDS_FROM_ONE, self.source))  # a hint for wrong solvers
        self.seconds = self.seconds_lost = 0.0  # in all calls, and in those that gave out slowly
        self._quickest, self._has_hung = math.inf, False
        self._replies: dict[tuple[object, ...], Traced] = {}
        self._slowest, self._has_answered, self._starts_afresh = 0.0, False, False

    def close(self) -> None:
        self.runner.close()

    def say(self, interface: Interface, *graphs: Graph) -> Any:
        """What the solver printed or returned, or its ExecutionError."""
        return self._reply(interface, graphs).result

    def lines(self, interface: Interface, graph: Graph) -> frozenset[Line]:
        """The lines that a function runs on a graph; none for a program."""
        return self._reply(interface, (graph,)).lines

    def say_again(self, interface: Interface, graph: Graph) -> Any:
        """A second reply. A program that reads several cases gives it as its second case."""
        if not interface.takes_many_cases:
            return self._run(interface, (graph,)).result
        said = self.say(interface, graph, graph)
        lines = [line for line in said.splitlines() if line.strip()] if isinstance(said, str) else []
        return "\n".join(lines[len(lines) // 2 :]) or None

    def start_afresh_if_stateful(self, interface: Interface, graph: Graph) -> bool:
        """If a function answers otherwise in a new process, forget its replies and give each call one."""
        if self.is_program or self._starts_afresh:
            return False
        before = self.say_again(interface, graph)
        self.runner.host.restart()
        after = self.say_again(interface, graph)
        self._starts_afresh = not isinstance(after, ExecutionError) and repr(after) != repr(before)
        if self._starts_afresh:
            self._replies.clear()
        return self._starts_afresh

    def bytes_read(self, text: str) -> int | None:
        """How far a program reads into a text on its standard input. None if it meets a limit first."""
        position = self._call(Program.bytes_read, text.encode())
        if isinstance(position, ExecutionError):
            return None
        self._slowest = max(self._slowest, position.seconds)
        return int(position.offset)

    def inspect(self, task: Callable[..., Any], interface: Interface, graphs: list[Graph]) -> Any:
        """``task(function, interface, graphs)``, or None if the function does not come to an end."""
        reply = self._call(traced, graphs[0], task, interface, graphs)
        result = reply.result if isinstance(reply, Traced) else reply
        return None if isinstance(result, ExecutionError) else result

    def _reply(self, interface: Interface, graphs: tuple[Graph, ...]) -> Traced:
        if (key := (interface.convention, graphs)) not in self._replies:
            self._replies[key] = self._run(interface, graphs)
        return self._replies[key]

    def _run(self, interface: Interface, graphs: tuple[Graph, ...]) -> Traced:
        if self._starts_afresh:
            self.runner.host.restart()
        if self.is_program:
            reply = self._timed(lambda: self.runner.say(interface, graphs))
        else:
            reply = self._call(traced, graphs[0], call_function, interface, graphs[0])
        result, lines = reply if isinstance(reply, Traced) else (reply, frozenset())
        if isinstance(result, Reply):
            self._slowest, self._has_answered = max(self._slowest, result.cpu_seconds), True
        return Traced(result.said if isinstance(result, Reply) else result, lines)

    def _call(self, task: Callable[..., Any], *arguments: Any) -> Any:
        return self._timed(lambda: self.runner.host.call_each(task, [arguments], self.runner.timeout)[0])

    def _timed(self, call: Callable[[], Any]) -> Any:
        with self.runner.within(self._patience):
            started, reply = time.monotonic(), call()
            seconds = min(time.monotonic() - started, self.runner.timeout)
        result = reply.result if isinstance(reply, Traced) else reply
        self.seconds += seconds
        self._quickest = min(self._quickest, seconds)
        if isinstance(result, ExecutionError):
            self._has_hung |= result.verdict.is_limit
            self.seconds_lost += seconds * (
                result.verdict.is_limit or seconds > max(_MARGIN * self._quickest, _SLOW)
            )
        return reply

    @property
    def _patience(self) -> float:
        """Seconds for the next call. The first wait is long, since a solver may import or compile first."""
        usual = max(_LEAST_PATIENCE, _MARGIN * self._slowest)
        if self.is_program:
            return usual if self._has_answered or self._has_hung else max(usual, _FIRST_PATIENCE)
        return max(usual, _FIRST_PATIENCE) if self._has_hung else self.solver.limits.timeout
