"""The one policy for slow and hung solvers.

A solver is given every planned graph, unless its own times forecast more than half of the timeout. Then that
size is not reached, which is no failure, and the verdict says how far the solver got.

If it gives no answer, an experiment tells a hang from slowness. The solver gets ever larger parts of the same
graph, which have the same shape and numbers. It hangs if it gives out where its time on the last part, grown
cubically, still forecasts under half of the timeout.

With ``--time-limit`` none of this applies: every graph is given, and to be too slow is to fail.
"""

import math
from collections.abc import Collection
from itertools import count, takewhile
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.cases.named import Case, GivenCase
from cactus_median.harness.cases.recipes import USUAL_MAX_N
from cactus_median.harness.cases.transforms import nearest_part
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.reports.records import Shortfall, Summary
from cactus_median.reports.verdicts import Verdict

_SHORTEST = 1e-6  # seconds; a clock may read 0

_STEEPEST = 3  # Floyd-Warshall's exponent
_QUADRATIC_MEMORY_HURTS = 1000  # vertices; to run out of memory on fewer is a failure


class Trend:
    """The least time that a solver took at each size."""

    def __init__(self) -> None:
        self.seconds: dict[int, float] = {}

    @property
    def largest(self) -> int:
        return max(self.seconds, default=0)

    def add(self, n: int, seconds: float) -> None:
        self.seconds[n] = min(max(seconds, _SHORTEST), self.seconds.get(n, math.inf))

    def forecast(self, n: int, least_exponent: float = 1) -> float:
        """The seconds expected at size n. The quickest time so far is taken as start-up, which stays."""
        size, start = self.largest, min(self.seconds.values(), default=0.0)
        if not size:
            return 0.0
        exponent, last = least_exponent, self.seconds[size]
        if smaller := max((each for each in self.seconds if 2 * each <= size), default=0):
            exponent = max(exponent, math.log(last / self.seconds[smaller]) / math.log(size / smaller))
        return float(start + (last - start) * (n / size) ** exponent)


class Reach:
    """Follows one series of cases. Sizes that the user has ``named`` are tried whatever the forecast."""

    def __init__(self, checker: Checker, named: Collection[int] = ()) -> None:
        self._checker, self._named = checker, named
        self._patience = math.inf if checker.solver.limits.time_limit else checker.runner.timeout / 2
        self._trend, self._surprised = Trend(), False
        self._passed: set[int] = set()
        self._left_out: set[int] = set()
        self._too_large, self._cause = math.inf, ""

    @property
    def reached(self) -> int:
        return max((n for n in self._passed if n < self._too_large), default=0)

    def admits(self, n: int) -> bool:
        """Whether a graph of this size is worth building. If not, it counts as left out."""
        if n < self._too_large:
            return True
        self._left_out.add(n)
        return False

    def check(self, case: Case, graph: Graph, expected: Any = None) -> Outcome:
        """The outcome may be that of a part of the graph, if the solver fails on that."""
        if not self._checker.solver.interface.takes(graph):
            return Outcome(case, Verdict.NOT_APPLICABLE)
        if self.admits(graph.n) and (stopped := self._climb_towards(case, graph)):
            return stopped
        if not self.admits(graph.n):
            return Outcome(case, Verdict.NOT_REACHED)
        return self._timed(case, graph, expected)

    def outcome(self, case: Case, graph: Graph, failure: Failure | None) -> Outcome:
        """The outcome for a failure, or for none. A timeout may turn out to be slowness, and no failure."""
        if failure is None:
            self._passed.add(graph.n)
        elif self._patience == math.inf:
            pass
        elif failure.verdict is Verdict.TIMEOUT:
            return self._hung_or_slow(case, graph, failure)
        elif failure.declined_size or (
            failure.verdict is Verdict.MEMORY and graph.n > _QUADRATIC_MEMORY_HURTS
        ):
            return self._give_up(case, graph.n, f"at n = {graph.n:,}: {failure.message}")
        return Outcome.of(case, failure)

    def report(self, series: str, summary: Summary) -> bool:
        """Record where the series fell short, and return whether it got to its last size."""
        if self._left_out:
            named = sorted(self._left_out.intersection(self._named))
            summary.shortfalls.append(
                Shortfall(series, self.reached, max(self._left_out), self._cause, named)
            )
        return not self._left_out

    def _timed(self, case: Case, graph: Graph, expected: Any = None) -> Outcome:
        failure = self._checker.check(graph, expected)
        if failure is None:
            seconds, is_new = self._checker.runner.seconds, graph.n > self._trend.largest
            self._surprised = is_new and seconds > 2 * self._trend.forecast(graph.n)
            self._trend.add(graph.n, seconds)
        return self.outcome(case, graph, failure)

    def _climb_towards(self, case: Case, graph: Graph) -> Outcome | None:
        """Test a long forecast on growing parts of the graph. Gives the outcome if that ends the series."""
        trend, n = self._trend, graph.n
        while n > trend.largest and n not in self._named and trend.forecast(n) > self._patience:
            if trend.forecast(2 * trend.largest, _STEEPEST) <= self._patience:
                size = 2 * trend.largest
            elif self._surprised:  # the time may have gone on an import, or on compiling
                size = trend.largest
            else:
                return self._give_up(case, n, f"n = {n:,} would take about {trend.forecast(n):.2g} s")
            if size >= n:
                break
            part = _part_of(case, graph, size)
            if (outcome := self._timed(part, part.graph)).verdict is not Verdict.PASSED:
                self.admits(n)
                return outcome
        return None

    def _hung_or_slow(self, case: Case, graph: Graph, failure: Failure) -> Outcome:
        n, least, trend = graph.n, self._checker.solver.accepts.clamp_size(1), Trend()
        halves = takewhile(bool, (n >> shift for shift in count(1)))
        sizes = {max(size, least) for size in (*halves, 3 * n // 4, 7 * n // 8)} - {n}
        for size in sorted(sizes):
            if trend.forecast(size) > self._patience:
                return self._give_up(case, n, f"at n = {n:,}: {failure.message}")
            part = _part_of(case, graph, size)
            if (found := self._checker.check(part.graph)) is None:
                self._passed.add(size)
                trend.add(size, self._checker.runner.seconds)
            elif found.verdict is not Verdict.TIMEOUT:
                self._left_out.add(n)
                return self.outcome(part, part.graph, found)
            else:
                self._left_out.add(n)
                case, n, failure = part, size, found
                break
        # With no smaller graph to go by, only a tiny one must be answered.
        if trend.forecast(n, _STEEPEST) > self._patience or (not trend.largest and n > USUAL_MAX_N):
            return self._give_up(case, n, f"at n = {n:,}: {failure.message}")
        if size := trend.largest:
            message = f"{failure.message}, though a part with n = {size:,} took {trend.seconds[size]:.2g} s"
            failure = failure._replace(message=message)
        self._left_out.discard(graph.n)
        return Outcome.of(case, failure)

    def _give_up(self, case: Case, n: int, cause: str) -> Outcome:
        self._left_out.add(n)
        if n < self._too_large:
            self._too_large, self._cause = n, cause
        return Outcome(case, Verdict.NOT_REACHED)


def _part_of(case: Case, graph: Graph, size: int) -> GivenCase:
    return GivenCase(f"{size:,} vertices of {case.id}", nearest_part(graph, size))
