"""The solvers that we ship. Our own runs in this process, on each of its methods and engines."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.engines import COMPILED, UNCOMPILED, Engine
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.errors import ExecutionError, error_from_exception
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.solvers.function_solver import FunctionRunner, FunctionSolver
from cactus_median.harness.solvers.function_starts import BuiltIn
from cactus_median.harness.solvers.hosts import InProcess, Limits
from cactus_median.harness.solvers.runner import HostedRunner, Runner
from cactus_median.harness.solvers.solver import BUILT_IN_BUDGETS, Budget
from cactus_median.oracle import MAX_VERTICES, floyd_warshall_median
from cactus_median.solver.dispatch import find_medians_on, solve_on


@dataclass(frozen=True)
class Baseline(FunctionSolver):
    """A function of ours that gets the cases and the sandbox of a user's."""

    ships_with_us = True

    def dependencies_fingerprint(self) -> str:
        return ""

    def load_error(self) -> None:
        return

    def code(self) -> Iterator[tuple[str, bytes]]:
        yield from ()


class SandboxedBuiltIn(Baseline):
    compiles_itself = True

    @property
    def most_vertices(self) -> int:
        return MAX_VERTICES if self.name == "oracle" else super().most_vertices

    @property
    def accepts_when_large(self) -> Domain:
        """The oracle gets only plain integers: no timeout guards it, and Python integers take hours."""
        return replace(self.accepts, allowed=frozenset()) if self.name == "oracle" else self.accepts

    @property
    def method(self) -> str:
        return self.name

    @property
    def title(self) -> str:
        return f"{self.name} (built in)"


class BuiltInSolver(SandboxedBuiltIn):
    """It needs no sandbox, so a run can afford many more cases."""

    further_campaigns = ("faults",)  # they test the harness, and say nothing about someone else's solver

    def runner(self) -> Runner:
        method = self.name
        others: list[Runner] = [] if method == "oracle" else [BuiltInRunner(method, UNCOMPILED)]
        if method == "auto":  # which would leave every 4-cactus to Algorithm A
            others += [BuiltInRunner("blocks", COMPILED), BuiltInRunner("blocks", UNCOMPILED)]
        if method in ("auto", "blocks"):
            others.append(PrunedRunner("blocks", COMPILED))
        runner = BuiltInRunner(method, COMPILED, tuple(others))
        runner.timeout = (
            self.limits.timeout if method == "oracle" else float("inf")
        )  # the others finish any size
        return runner

    def budget(self, profile: str) -> Budget:
        return (BUILT_IN_BUDGETS[profile])._replace(every_large_case=self.name != "oracle")


class BuiltInRunner(Runner):
    def __init__(self, method: str, engine: Engine, alternates: tuple[Runner, ...] = ()) -> None:
        self.method, self._engine, self.alternates = method, engine, alternates
        self.compiled = engine.compiled

    def ask(self, graph: Graph) -> Answer | ExecutionError:
        started = time.perf_counter()
        try:
            return self._answer(graph)
        except Exception as error:
            return error_from_exception(error)
        finally:
            self.seconds = time.perf_counter() - started

    def ask_invalid(self, invalid: InvalidGraph) -> Answer | ExecutionError | None:
        """Our own solver must refuse with its documented error."""
        try:
            return self._answer(invalid.build())
        except GraphError:
            return None
        except Exception as error:
            return error_from_exception(error)

    def measured(self) -> HostedRunner:
        return FunctionRunner(InProcess(BuiltIn(self.method).load), Limits(), FunctionInterface())

    def _answer(self, graph: Graph) -> Answer:
        if self.method == "oracle":
            exact = floyd_warshall_median(graph)
            return Answer({"medians": exact.medians, "cost": exact.cost, "sums": exact.sum_column}, (), 0.0)
        engine = "compiled" if self.compiled else "uncompiled"
        self.path = f"{self.method}, {engine}"
        result = solve_on(self._engine, graph, self.method)
        self.path = f"{result.method}, {engine}"
        values = {"medians": result.medians, "cost": result.cost, "sums": result.sum_column}
        return Answer(values, (), result.error_bound)


class PrunedRunner(BuiltInRunner):
    """``find_medians``, made to prune even the smallest graph."""

    def _answer(self, graph: Graph) -> Answer:
        self.path = f"find_medians, {'compiled' if self.compiled else 'uncompiled'}"
        found = find_medians_on(self._engine, graph, self.method, always_prune=True)
        return Answer({"medians": found.medians, "cost": found.cost}, (), 0.0)
