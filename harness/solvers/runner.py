"""The Runner interface: the only way to put a graph to a solver."""

import resource
import signal
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.errors import ExecutionError, Transcript, over_time_limit
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.solvers.hosts import Host, Limits, Result
from cactus_median.reports.verdicts import Verdict

# Sent by an administrator, a cluster or the kernel far more often than by a solver.
_OUTSIDE_SIGNALS = (-signal.SIGKILL, -signal.SIGTERM, -signal.SIGHUP, -signal.SIGINT)
_CALLS_AT_ONCE = 100


class Runner(ABC):
    # Our own solver has several methods and engines, and campaigns check them all.
    path = ""  # the method and engine that gave the last answer
    compiled = False
    alternates: tuple["Runner", ...] = ()

    seconds = 0.0  # that the last answer took, without waiting for a core
    timeout = 0.0
    may_fork = False  # whether a program is forked from a started copy, and not started plainly

    @abstractmethod
    def ask(self, graph: Graph) -> Answer | ExecutionError:
        """The solver's answer, or why there is none that can be read."""

    @abstractmethod
    def ask_invalid(self, invalid: InvalidGraph) -> Answer | ExecutionError | None:
        """None if the solver refuses the graph, as it should."""

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Inside the block, no answer is awaited for longer than this."""
        usual, self.timeout = self.timeout, min(self.timeout, seconds)
        try:
            yield
        finally:
            self.timeout = usual

    def ask_each(self, graphs: Sequence[Graph]) -> Iterator[Answer | ExecutionError]:
        return map(self.ask, graphs)

    def ask_after(self, before: Sequence[Graph], graph: Graph) -> Answer | ExecutionError:
        """The answer of a fresh process that has been given other graphs first."""
        return self.ask(graph)

    def history(self) -> tuple[Graph, ...]:
        """What the solver's process had been given before the graph that was last answered."""
        return ()

    def can_be_given(self, invalid: InvalidGraph) -> bool:
        return True

    def inspect(
        self, task: Callable[..., list[Result]], *arguments: Any, timeout: float | None = None
    ) -> list[Result]:
        """``task(function, *arguments)`` in a fresh process; nothing if the solver is no user's function."""
        return []

    @abstractmethod
    def measured(self) -> "HostedRunner":
        """The runner through which the solver is timed and traced. It lasts as long as this one."""

    def begin_batch(self) -> None:
        return

    def close(self) -> None:
        return


class Reply(NamedTuple):
    said: Any  # what a function returned, in plain form, or what a program printed
    cpu_seconds: float
    transcript: Transcript = Transcript()


class HostedRunner(Runner):
    """Runs a solver on a host, usually a sandbox, and within its limits."""

    def __init__(self, host: Host, limits: Limits) -> None:
        self.host, self.timeout, self._time_limit = host, limits.timeout, limits.time_limit

    @abstractmethod
    def say(self, interface: Interface, graphs: Sequence[Graph]) -> Reply | ExecutionError:
        """What the solver gives under any interface, unread. Only a program takes several graphs at once."""

    def call(self, task: Callable[..., Result], *arguments: Any, timeout: float | None = None) -> Result:
        """``task(solver, *arguments)`` in the solver's process, to time or trace it."""
        [result] = self.host.call_each(task, [arguments], timeout or self.timeout)
        if isinstance(result, ExecutionError):
            raise result
        return result

    def measured(self) -> "HostedRunner":
        return self

    def close(self) -> None:
        self.host.close()

    def _replies(
        self, task: Callable[..., Reply], calls: Sequence[tuple[Any, ...]], timeout: float | None = None
    ) -> Iterator[Reply | ExecutionError]:
        """The reply to each call. One that was over the time limit, or ended from outside, is made again."""
        limit = self._time_limit

        def send(some: Sequence[tuple[Any, ...]]) -> list[Reply | ExecutionError]:
            # The worker's clock includes our own preparation, so it only stops what is far over the limit.
            results = self.host.call_each(task, some, timeout or self.timeout, limit and 1.5 * limit + 1)
            self.seconds = self.host.seconds
            return results

        def is_late(result: Reply | ExecutionError) -> bool:
            if limit is None:
                return False
            return (
                result.cpu_seconds > limit if isinstance(result, Reply) else result.verdict is Verdict.TIMEOUT
            )

        while calls:
            results = send(calls[:_CALLS_AT_ONCE])
            for call, first in zip(calls, results, strict=False):
                if not (
                    is_late(first) or (isinstance(first, ExecutionError) and first.status in _OUTSIDE_SIGNALS)
                ):
                    yield first
                elif is_late(second := send([call])[0]) and limit and is_late(first):
                    yield over_time_limit(limit)
                else:
                    yield first if isinstance(first, Reply) and isinstance(second, Reply) else second
            calls = calls[len(results) :]


def cpu_seconds() -> float:
    """The processor time of this process and of its children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
