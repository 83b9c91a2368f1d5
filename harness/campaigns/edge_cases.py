"""Small extremes, inputs to refuse, giants with closed-form answers, and cases at the solver's limits."""

from collections.abc import Callable
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.at_limits import THRESHOLDS, LimitSeries, RunnerUp, limit_series, sizes_up_to
from cactus_median.harness.cases.catalogue import INVALID_GRAPHS, small_cases
from cactus_median.harness.cases.closed_forms import CLOSED_FORMS
from cactus_median.harness.cases.named import Case, ClosedFormCase, catalogue_case
from cactus_median.harness.cases.recipes import USUAL_MAX_N
from cactus_median.harness.problems.base import Exact
from cactus_median.harness.settings import MOST_AT_THE_LIMITS
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.reach import Reach
from cactus_median.reports.records import EdgeCaseRow, EdgeCasesRecord
from cactus_median.reports.verdicts import Verdict

_GIANT = THRESHOLDS[-1]
# Past a byte and past Python's recursion limit, in steps that a slow solver can follow.
_SIZES: tuple[int, ...] = (12, 40, 130, 300, 1200, 5000, 20_000)
_FEWER_SIZES = (40, 300, 1500, 7000)  # for a solver that starts slowly
_LEAST_SIZE = 4
# If the solver has ranges, the series at its limits test the largest size. They lack only these two shapes.
_FAMILIES_OF_THEIR_OWN = ("deep-path-shuffled", "giant-star-rival-leaf")

# A case of a series, its graph, and its right answer if a formula gives that. None if it does not apply.
_SeriesCase = tuple[Case, Graph, Any] | None


class EdgeCases(Campaign[EdgeCasesRecord], name="edge-cases"):
    def batch_count(self) -> int:
        return 2 + len(CLOSED_FORMS) + len(limit_series(self.solver.accepts))

    def run_batch(self, index: int, checker: Checker, tally: Tally[EdgeCasesRecord]) -> None:
        """The series at the limits come before the closed forms, because they find more faults."""
        series = limit_series(self.solver.accepts)
        if index == 0:
            self._check_small_cases(checker, tally)
        elif index <= len(series):
            self._check_limits(series[index - 1], checker, tally)
        elif index == len(series) + 1:
            self._check_runners_up(checker, tally)
        else:
            self._check_family(list(CLOSED_FORMS)[index - len(series) - 2], checker, tally)

    def _check_small_cases(self, checker: Checker, tally: Tally[EdgeCasesRecord]) -> None:
        domain = self.solver.accepts
        for name, given in (small_cases() | INVALID_GRAPHS).items():
            if tally.spent:
                return
            if isinstance(given, Graph):
                outcome = checker.outcome(catalogue_case(name)) if domain.admits(given) else None
            else:
                outcome = checker.outcome(given) if "invalid" in domain.allowed else None
            if outcome is None or outcome.verdict is Verdict.NOT_APPLICABLE:
                tally.record.rows.append(EdgeCaseRow(name, given.n, Verdict.NOT_APPLICABLE))
            else:
                graph = given if isinstance(given, Graph) else None
                tally.add(outcome, row=EdgeCaseRow(name, given.n, outcome.verdict), graph=graph)

    def _check_family(self, name: str, checker: Checker, tally: Tally[EdgeCasesRecord]) -> None:
        family, domain = CLOSED_FORMS[name], self.solver.accepts
        largest = max(min(_GIANT, self.settings.max_n or _GIANT), _LEAST_SIZE)
        longest_allowed = largest if domain.family == "general" else domain.max_cycle
        if family.longest_cycle is None:
            largest = min(largest, longest_allowed)

        def build(size: int) -> _SeriesCase:
            if (family.longest_cycle or 5) > longest_allowed or not _LEAST_SIZE <= size <= largest:
                return None
            graph, sums = family.build(size)
            expected = Exact.from_scores(sums) if checker.problem.has_distance_sums else None
            return (ClosedFormCase(name, size), graph, expected) if domain.within_limits(graph) else None

        has_limits = domain.n_range and domain.weight_range and domain.length_range
        is_covered = (
            bool(has_limits) and name not in _FAMILIES_OF_THEIR_OWN and family.longest_cycle is not None
        )
        self._sweep(name, build, self._sizes(largest, is_covered=is_covered), checker, tally)

    def _check_limits(self, series: LimitSeries, checker: Checker, tally: Tally[EdgeCasesRecord]) -> None:
        def build(size: int) -> _SeriesCase:
            recipe = series.recipe._replace(n=size)
            return recipe, recipe.build(), None

        self._sweep(
            series.name,
            build,
            self._sizes(self._largest_allowed(), 1, is_covered=series.is_covered),
            checker,
            tally,
        )

    def _check_runners_up(self, checker: Checker, tally: Tally[EdgeCasesRecord]) -> None:
        domain = self.solver.accepts

        def build(size: int) -> _SeriesCase:
            # The side of the median changes at every other size, so that both even and odd sizes have both.
            case = RunnerUp(size, 2 * self.settings.seed + size // 2 % 2, domain.numbers)
            return (case, graph, None) if size > 1 and domain.holds_numbers(graph := case.build()) else None

        small = range(2, 6 if self.budget.shortened else USUAL_MAX_N)
        largest = self._largest_allowed()
        sizes = self._sizes(largest, *small, *([largest - 2] if domain.n_range else []))
        self._sweep("runner-up one unit behind", build, sizes, checker, tally)

    def _largest_allowed(self) -> int:
        """The largest size to test. Under a time limit --max-n does not lower it, as on a judge."""
        sizes = self.solver.accepts.n_range
        cut = None if sizes and self.settings.time_limit else self.settings.max_n
        return min(sizes.high if sizes else _GIANT, cut or MOST_AT_THE_LIMITS)

    def _sizes(self, largest: int, *more: int, is_covered: bool = False) -> list[int]:
        """The sizes of a series. A quick run stops early where other series test the same at the top."""
        steps, settings = _FEWER_SIZES if self.budget.shortened else _SIZES, self.settings
        if not (self.budget.every_large_case or settings.time_limit or settings.max_n):
            steps = tuple(size for size in steps if size < _SIZES[-1])  # a slow solver gets steps of its own
            largest = min(largest, steps[-1]) if is_covered else largest
        sizes = (*more, *steps, *range(10**6 // 2, largest, 2 * 10**6))
        return sizes_up_to(sizes, largest, self.solver.accepts)

    def _sweep(
        self,
        name: str,
        build: Callable[[int], _SeriesCase],
        sizes: list[int],
        checker: Checker,
        tally: Tally[EdgeCasesRecord],
    ) -> None:
        reach, reached = Reach(checker), None
        for case, graph, expected in filter(None, map(build, filter(reach.admits, sizes))):
            outcome = reach.check(case, graph, expected)
            if outcome.was_checked:
                reached = graph.n
                tally.add(
                    outcome, row=outcome.failure and EdgeCaseRow(name, reached, outcome.verdict), graph=graph
                )
            if outcome.failure:
                return
        if not reach.report(name, tally.record.summary):
            verdict = Verdict.NOT_REACHED
        else:
            verdict = Verdict.PASSED if reached else Verdict.NOT_APPLICABLE
        if verdict is not Verdict.NOT_APPLICABLE:
            tally.record.summary.reached[name] = reach.reached
        tally.record.rows.append(EdgeCaseRow(name, reach.reached or reached, verdict))
