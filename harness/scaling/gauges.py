"""How each kind of solver is timed and counted. A gauge does all of it through the solver's runner."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

from cactus_median.graphs import Graph
from cactus_median.harness.scaling import instructions, probes
from cactus_median.harness.scaling.clock import time_own_call
from cactus_median.harness.scaling.design import starts_slowly
from cactus_median.harness.scaling.hotspots import StepCount
from cactus_median.harness.scaling.inputs import Input, TimedCase, with_more_digits
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.program_solver import ProgramSolver
from cactus_median.harness.solvers.runner import Runner
from cactus_median.harness.solvers.solver import Solver

Result = TypeVar("Result")

# Seconds for what is not the solver's plain work, such as tracing. --timeout is for that.
_PATIENCE = 300.0
_TRANSFER_SECONDS_PER_VERTEX = 1e-6
_VALGRIND_START_SECONDS = 16.0


class Gauge(ABC):
    """Every method raises ExecutionError if the solver gives out."""

    includes_start: bool  # whether a time includes starting a process, and reading and printing text

    def __init__(self, solver: Solver, runner: Runner) -> None:
        self._solver, self._runner = solver, runner.measured()

    @abstractmethod
    def time(self, case: TimedCase, timeout: float | None = None) -> probes.TimedCall: ...

    def for_repeat(self, case: TimedCase, repeat: int) -> TimedCase:
        return case

    def warm_up(self, case: TimedCase) -> None:
        """Get imports and compilation out of the way."""
        return

    def count_lines(self, graph: Graph) -> StepCount | None:
        """None if the solver has no lines that can be traced."""
        return None

    def trace_memory(self, graph: Graph) -> tuple[int, float] | None:
        """The peak bytes, and the seconds that it took to see them. None if each sample has them already."""
        return None

    def valgrind_obstacle(self, startup: float, budget: float) -> str | None:
        return None if instructions.available() else "valgrind is not installed"

    def counted_together(self, inputs: list[Input]) -> list[list[Input]]:
        """The groups of inputs that share one start of valgrind."""
        return [inputs]

    def counts_cheaply(self, seconds: float) -> bool:
        """Whether valgrind starts quickly enough to count one more input in so many seconds."""
        return True

    @abstractmethod
    def count_instructions(self, series: list[list[Graph]], timeout: float) -> list[StepCount]:
        """A count for each graph of each series, in order."""

    def _call(self, task: Callable[..., Result], *arguments: Any, timeout: float | None = None) -> Result:
        return self._runner.call(task, *arguments, timeout=timeout or _PATIENCE + self._runner.timeout)

    def _timeout(self, n: int, shorter: float | None) -> float:
        seconds = self._runner.timeout if shorter is None or self._solver.compiles_itself else shorter
        return seconds + n * _TRANSFER_SECONDS_PER_VERTEX


class FunctionGauge(Gauge):
    includes_start = False

    def time(self, case: TimedCase, timeout: float | None = None) -> probes.TimedCall:
        limit = self._timeout(case.graph.n, timeout)
        return self._call(probes.time_function, self._solver.interface, case.graph, timeout=limit)

    def for_repeat(self, case: TimedCase, repeat: int) -> TimedCase:
        return case.relabelled(repeat)

    def warm_up(self, case: TimedCase) -> None:
        self.time(case)

    def count_lines(self, graph: Graph) -> StepCount:
        return self._call(probes.count_lines, self._solver.interface, graph)

    def trace_memory(self, graph: Graph) -> tuple[int, float]:
        return self._call(probes.trace_memory, self._solver.interface, graph)

    def count_instructions(self, series: list[list[Graph]], timeout: float) -> list[StepCount]:
        """All series share one interpreter, which takes seconds to start under valgrind."""
        solver, graphs = self._solver, [graph for own in series for graph in own]
        return self._call(instructions.count_calls, solver.start, solver.interface, graphs, timeout=timeout)


class ProgramGauge(Gauge):
    """For programs. A new process remembers nothing, so one input text serves every repeat."""

    includes_start = True

    _solver: ProgramSolver
    _written: tuple[Graph, bytes] | None = None
    _valgrind_start: float | None = None  # CPU seconds

    def time(self, case: TimedCase, timeout: float | None = None) -> probes.TimedCall:
        writing = time_own_call(lambda: self._text(case.graph))
        limit = self._timeout(case.graph.n, timeout)
        sample = self._call(probes.time_program, self._text(case.graph), timeout=limit)
        return sample._replace(spent=sample.spent + writing)

    def valgrind_obstacle(self, startup: float, budget: float) -> str | None:
        if starts_slowly(startup, budget):
            return "the program starts too slowly for valgrind, unless --scaling-seconds is raised"
        return super().valgrind_obstacle(startup, budget)

    def counted_together(self, inputs: list[Input]) -> list[list[Input]]:
        return [[source] for source in inputs]

    def counts_cheaply(self, seconds: float) -> bool:
        return (self._valgrind_start or 0) <= seconds

    def count_instructions(self, series: list[list[Graph]], timeout: float) -> list[StepCount]:
        if self._valgrind_start is None:  # a program that valgrind cannot run should say so early
            text = self._text(series[0][0])
            self._valgrind_start = self._call(instructions.try_program, text, timeout=_VALGRIND_START_SECONDS)
        counts = []
        for own in series:
            texts = {graph.n: self._text(graph) for graph in own}
            forms = with_more_digits(own[len(own) // 2], self._solver.accepts) or ()
            pair = list(map(self._text, forms)) if all(map(self._solver.interface.takes, forms)) else []
            counts += self._call(instructions.count_program, texts, pair, timeout=timeout)
        return counts

    def _text(self, graph: Graph) -> bytes:
        if self._written is None or self._written[0] is not graph:
            self._written = graph, self._solver.interface.write([graph]).encode()
        return self._written[1]


GAUGES: dict[str, type[Gauge]] = {FunctionSolver.kind: FunctionGauge, ProgramSolver.kind: ProgramGauge}
