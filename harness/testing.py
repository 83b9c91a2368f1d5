"""For pytest: check a solver on one graph, with whole campaigns, or on saved failures."""

import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.vertex_problems import Median
from cactus_median.harness.solvers.checker import Checker, oracle_limit
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.function_starts import LocalFunction

__all__ = ["assert_solves", "campaign_tests", "replay_tests"]


def assert_solves(solver: Callable[[Graph], Any], graph: Graph, *, any_median: bool = False) -> None:
    """Raise AssertionError unless all that ``solver(graph)`` returns is right.

    The solver runs in this process, on a copy of the graph, and its own exceptions pass through. With
    ``any_median``, some of the medians will do. Raises GraphError if the graph is not connected.

    >>> assert_solves(lambda graph: [1], Graph(3, [(0, 1), (1, 2)]))
    """
    __tracebackhide__ = True
    checker = Checker(FunctionSolver("solver", LocalFunction(solver), problem=Median(Judge(any_median))))
    answer = checker.runner.ask(graph)
    if isinstance(answer, ExecutionError) and answer.raised is not None:
        raise answer.raised
    if failure := checker.judged(
        checker.runner, graph, checker.right_answer(graph, oracle_limit(graph)), answer
    ):
        raise AssertionError(f"{failure.verdict}: {failure.message}\non {graph!r}")


def campaign_tests(*campaigns: str, **options: Any) -> Callable[..., None]:
    """A test with an item for each campaign. Assign it to a name that starts with ``test_``.

    The options are those of ``cactus_median.run``, and must name a solver. With no campaign named, all
    that check answers run. A failing item shows the shrunk counterexample.

        test_medians = campaign_tests("correctness", "edge-cases", solver=medians, cases=500)
    """
    from cactus_median.harness.pytest_checks import campaign_checks

    given = {"campaigns": campaigns or None, **options}
    return _test_of(lambda overrides: campaign_checks(given, overrides))


def replay_tests(folder: str | os.PathLike[str], **options: Any) -> Callable[..., None]:
    """A test with an item for each failure file and graph file in a folder, as ``replay`` finds them.

    Assign it to a name that starts with ``test_``. The options name the solver and say how it talks.

        test_regressions = replay_tests("regressions", source="solver.cpp")
    """
    from cactus_median.harness.pytest_checks import replay_checks

    return _test_of(lambda _: replay_checks(Path(folder), options))


def _test_of(list_checks: Callable[[dict[str, Any]], object]) -> Callable[..., None]:
    """The plugin supplies the checks. Without it the test fails for want of a fixture, and is not lost."""

    def test(_self: object = None, /, *, cactus_median_check: Callable[[Path], None], tmp_path: Path) -> None:
        cactus_median_check(tmp_path)

    vars(test)["cactus_median_checks"] = list_checks
    # pytest can be set to collect only the tests that a module defines itself.
    frames = (
        frame for frame, _ in traceback.walk_stack(sys._getframe()) if frame.f_code.co_name == "<module>"
    )
    test.__module__ = next((frame.f_globals.get("__name__", __name__) for frame in frames), __name__)
    return test
