"""Solvers that are programs, which read a text and print one."""

import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from cactus_median.graphs import Graph
from cactus_median.harness.bisection import last_true
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.errors import OVER_TIME_LIMIT, ExecutionError, Transcript, excerpt
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.solvers.hosts import Host, Limits
from cactus_median.harness.solvers.processes import python_environment
from cactus_median.harness.solvers.program import NamedFiles, Program, runtime_memory, with_limits
from cactus_median.harness.solvers.runner import HostedRunner, Reply
from cactus_median.harness.solvers.sandbox import Sandbox
from cactus_median.harness.solvers.solver import (
    MANY_CASES_PER_START_BUDGETS,
    QUICK_START_BUDGETS,
    SLOW_START_BUDGETS,
    Budget,
    Solver,
)
from cactus_median.harness.solvers.starts import Command
from cactus_median.reports.verdicts import Verdict

_BISECTION_SECONDS = 2.0


@dataclass(frozen=True)
class ProgramSolver(Solver):
    kind = "program"

    start: Command
    interface: ProgramInterface = field(default_factory=ProgramInterface)

    def hosted_runner(self) -> "ProgramRunner":
        limits = replace(self.limits, runtime_memory=runtime_memory(self.start.argv))
        load = partial(_program, self.start, _files_of(self.interface), limits)
        host = Sandbox(self.name, load, limits, spare_worker=True)
        runner = (BatchProgramRunner if self.keeps_state else ProgramRunner)(
            host, self.limits, self.interface
        )
        runner.may_fork = self.start.preloaded is not None or self.start.fork_server is not None
        return runner

    @property
    def keeps_state(self) -> bool:
        return self.interface.takes_many_cases

    def budget(self, profile: str) -> Budget:
        if self.keeps_state:
            return MANY_CASES_PER_START_BUDGETS[profile]
        return (QUICK_START_BUDGETS if self.start.starts_quickly else SLOW_START_BUDGETS)[profile]

    def code(self) -> Iterator[tuple[str, bytes]]:
        yield from super().code()
        files = list(map(Path, self.start.files()))
        words = self.start.argv[1:] if files else ()
        # A Java class is named without its suffix, and its folder may be another argument.
        files += [
            Path(self.limits.folder, folder, f"{word}.class") for folder in ("", *words) for word in words
        ]
        for file in files[len(words) > 0 :] if any(map(_is_file, files[1:])) else files:
            with suppress(OSError):
                yield str(file), file.read_bytes()


class ProgramRunner(HostedRunner):
    """Starts a program for each case."""

    def __init__(self, host: Host, limits: Limits, interface: ProgramInterface) -> None:
        super().__init__(host, limits)
        self._interface = interface

    def say(self, interface: Interface, graphs: Sequence[Graph]) -> Reply | ExecutionError:
        assert isinstance(interface, ProgramInterface)
        return next(self._replies(_run, [(interface.write(graphs), self.may_fork, _files_of(interface))]))

    def ask(self, graph: Graph) -> Answer | ExecutionError:
        return next(ProgramRunner.ask_each(self, [graph]))

    def ask_each(self, graphs: Sequence[Graph]) -> Iterator[Answer | ExecutionError]:
        replies = self._replies(_run, [(self._interface.write([graph]), self.may_fork) for graph in graphs])
        return (self._read(reply, [graph.n])[0] for graph, reply in zip(graphs, replies, strict=True))

    def ask_after(self, before: Sequence[Graph], graph: Graph) -> Answer | ExecutionError:
        """By a plain start, so that a counterexample holds on a judge too."""
        return self._read(next(self._replies(_run, [(self._interface.write([graph]),)])), [graph.n])[0]

    def ask_invalid(self, invalid: InvalidGraph) -> Answer | ExecutionError | None:
        """A program refuses by an exit status, by aborting, or by printing anything but an answer."""
        reply = next(self._replies(_run, [(self._interface.write_invalid(invalid),)]))
        [answer] = self._read(reply, [max(invalid.n, 1)])
        if isinstance(answer, Answer):
            return answer
        # An uncaught C++ exception and a failed assertion both end in SIGABRT.
        refused = answer.status is not None and (answer.status >= 0 or answer.status == -signal.SIGABRT)
        return None if refused or answer.verdict is Verdict.GARBAGE else answer

    def can_be_given(self, invalid: InvalidGraph) -> bool:
        return self._interface.can_write(invalid)

    def _read(self, reply: Reply | ExecutionError, sizes: list[int]) -> list[Answer] | list[ExecutionError]:
        """An answer for each size, or one error."""
        if isinstance(reply, ExecutionError):
            return [reply]
        try:
            answers = self._interface.read_each(reply.said, sizes)
        except ExecutionError as error:
            error.transcript = reply.transcript._replace(raw_answer=excerpt(reply.said, blank_lines=True))
            return [error]
        return [*answers[:-1], answers[-1]._replace(transcript=reply.transcript)]


class BatchProgramRunner(ProgramRunner):
    """Starts a program that reads several cases once for many of them."""

    _earlier: Sequence[Graph] = ()

    def ask(self, graph: Graph) -> Answer | ExecutionError:
        return self.ask_after((), graph)

    def ask_after(self, before: Sequence[Graph], graph: Graph) -> Answer | ExecutionError:
        self._earlier = before
        return self._run([*before, graph])[-1]

    def ask_each(self, graphs: Sequence[Graph]) -> Iterator[Answer | ExecutionError]:
        while graphs:
            results = self._until_error(graphs)
            for index, result in enumerate(results):
                self._earlier = graphs[:index]
                yield result
            graphs = graphs[len(results) :]

    def history(self) -> tuple[Graph, ...]:
        return tuple(self._earlier)

    def _run(
        self, graphs: Sequence[Graph], timeout: float | None = None
    ) -> Sequence[Answer | ExecutionError]:
        reply = next(self._replies(_run, [(self._interface.write(graphs),)], timeout))
        return self._read(reply, [graph.n for graph in graphs])

    def _until_error(self, graphs: Sequence[Graph]) -> Sequence[Answer | ExecutionError]:
        """The answers for a prefix of the batch. If the program gives out, bisection finds at which case."""
        results = self._run(graphs)
        if len(graphs) == 1 or not isinstance(results[-1], ExecutionError):
            return results
        error = results[-1]
        answers: Sequence[Answer | ExecutionError] = []
        brief = min(self.timeout, _BISECTION_SECONDS)

        def is_answered(count: int) -> bool:
            nonlocal answers, error
            if isinstance(last := (some := self._run(graphs[:count], brief))[-1], ExecutionError):
                error = last if error.verdict is Verdict.TIMEOUT else error
                return False
            answers = some
            return True

        failing = last_true(0, len(graphs), is_answered, from_below=True) + 1  # most faults show early
        # The batch may merely have been too long, so its last case gets the whole timeout to itself.
        results = self._run(graphs[:failing], self.timeout + brief * bool(answers))
        last = results[-1]
        if isinstance(last, ExecutionError) and last.detail != OVER_TIME_LIMIT:
            return [*answers, last]
        if isinstance(last, ExecutionError):  # the time limit is for one case, not for the batch
            return [*answers, *self._run(graphs[failing - 1 : failing])]
        # An error that does not recur counts too, unless it is the timeout of a batch that really is slow.
        too_long = error.verdict is Verdict.TIMEOUT and (failing < len(graphs) or self.seconds > brief / 2)
        return results if too_long else [*results[:-1], error]


def _files_of(interface: ProgramInterface) -> NamedFiles:
    return NamedFiles(interface.input_file, interface.output_file)


def _is_file(path: Path) -> bool:
    with suppress(OSError):  # an argument may be too long for a name
        return path.is_file()
    return False


def _program(start: Command, files: NamedFiles, limits: Limits) -> Program:
    server = None
    # All forks share one hash seed, so a new seed for each run needs plain starts.
    if (modules := start.preloaded) is not None and os.environ.get("PYTHONHASHSEED", "").isdigit():
        server = python_environment(limits.recursion_limit, MODULES=" ".join(modules))
    elif start.fork_server and os.path.exists(start.fork_server):  # a cluster's worker lacks it
        server = {"LD_PRELOAD": start.fork_server, "LD_BIND_NOW": "1"}
    argv = with_limits(start.load(), limits.stack_bytes // 2**20, limits.memory)
    return Program(argv, files, python_environment(limits.recursion_limit), limits, server)


def _run(program: Program, text: str, may_fork: bool = False, files: NamedFiles | None = None) -> Reply:
    run = program.run(text.encode(), files=files, may_fork=may_fork)
    return Reply(run.stdout.decode(errors="replace"), run.cpu_seconds, Transcript(excerpt(run.stderr)))
