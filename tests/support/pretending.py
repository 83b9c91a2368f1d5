"""A solver whose times are made up, so that no test depends on a clock."""

from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.function_solver import FunctionRunner
from cactus_median.harness.solvers.hosts import InProcess
from cactus_median.reports.verdicts import Verdict


def pretending_checker(solver, function, seconds_on):
    """A checker of a function in this process, which takes ``seconds_on(graph)`` and times out after 10."""

    class Runner(FunctionRunner):
        def ask_each(self, graphs):
            for graph, answer in zip(graphs, super().ask_each(graphs), strict=True):
                self.seconds = seconds_on(graph)
                yield (
                    answer if self.seconds <= 10 else ExecutionError(Verdict.TIMEOUT, "no answer within 10 s")
                )

    return Checker(solver, Runner(InProcess(lambda: function), solver.limits, solver.interface))
