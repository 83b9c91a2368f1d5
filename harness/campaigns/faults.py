"""The harness tests itself: do the campaigns catch each planted fault, in a function run in this process?"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.correctness import Correctness
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.campaigns.edge_cases import EdgeCases
from cactus_median.harness.campaigns.exhaustive import Exhaustive
from cactus_median.harness.campaigns.large import Large
from cactus_median.harness.campaigns.search import Search
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.domain import Domain, domain_of
from cactus_median.harness.cases.recipes import USUAL_MAX_N
from cactus_median.harness.failures.saving import shrink_with_state
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.function_starts import Function, LocalFactory
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.reports.records import FaultRow, FaultsRecord

Detector = type[Campaign[Any]]

# A campaign that cannot catch a fault runs to its end, which takes seconds in plain Python. So the quick
# profile runs each with these limits first, and whole only on a fault that survives them all.
_BRIEF: dict[Detector, dict[str, Any]] = {
    Correctness: {"cases": 300},
    EdgeCases: {"max_n": 1200},
    Exhaustive: {"max_n": 6},
    Large: {"max_n": 400, "shapes": ("random", "star")},
}
_WHOLE: tuple[Detector, ...] = (EdgeCases, Correctness, Exhaustive, Large, Search)
_MATRIX_CASES = {"quick": 200, "full": 5000}
_SHRINK_SECONDS, _BRIEF_SHRINK_SECONDS = 10.0, 0.5


class Faults(Campaign[FaultsRecord], name="faults"):
    def batch_count(self) -> int:
        return 1 + len(FAULTS)

    def run_batch(self, index: int, checker: Checker, tally: Tally[FaultsRecord]) -> None:
        if index == 0:
            self._check_control(tally.record)
            return
        row = try_fault(*list(FAULTS.items())[index - 1], self.settings)
        tally.record.cases += 1
        tally.record.rows.append(row)
        if not row.caught:
            tally.record.add_problem(f"the planted fault {row.fault} survived")

    def finish(self, record: FaultsRecord) -> None:
        record.summary.faults = len(record.rows)
        record.summary.survivors = sum(not row.caught for row in record.rows)
        record.notes.append("A fault counts as caught only if it is caught on the medians alone too.")
        if self.settings.quick:
            record.notes.append(
                "The quick profile runs only the start of each campaign on a fault, or only search "
                "if it needs "
                "that, unless the fault survives; --profile full fills the tables from whole campaigns."
            )

    def _check_control(self, record: FaultsRecord) -> None:
        """Check that the solver passes with no fault planted, or catching one would mean nothing."""
        everything = domain_of(Settings(allow=("all",), family="4-block"))
        trial = _FaultySolver(PlainSolver, everything, self.settings.seed)
        for catch in filter(None, (trial.first_catch(detector, brief=True) for detector in _BRIEF)):
            case, verdict, _ = catch.outcome
            record.add_problem(f"the solver with no planted fault fails on {case.id}: {verdict}")


class _Catch(NamedTuple):
    cases: int  # checked until the first failure
    outcome: Outcome


class _FaultySolver:
    """Campaigns on one faulty function, in this process."""

    def __init__(
        self, load: Callable[[], Function], domain: Domain, seed: int, strategy: str | None = None
    ) -> None:
        self._solver = FunctionSolver(
            "planted fault", LocalFactory(load), accepts=domain, limits=Limits(math.inf)
        )
        self._seed, self._strategy = seed, strategy
        self.checker = Checker(self._solver)

    def campaign(self, detector: Detector, **limits: Any) -> Campaign[Any]:
        campaign = detector(Settings(seed=self._seed, **limits), self._solver, (each.name for each in _WHOLE))
        if isinstance(campaign, Search):  # the order changes no case, and saves running the other strategies
            campaign.strategies = sorted(campaign.strategies, key=lambda each: each.name != self._strategy)
        return campaign

    def first_catch(self, detector: Detector, brief: bool) -> _Catch | None:
        campaign = self.campaign(detector, **(_BRIEF.get(detector, {}) if brief else {}))
        record, failed = run_here(campaign, self.checker, budget=1)
        return _Catch(record.cases, failed[0]) if failed else None

    def catches(self, detectors: list[Detector], brief: bool) -> dict[Detector, _Catch]:
        found = {each: catch for each in detectors if (catch := self.first_catch(each, brief))}
        for detector in _WHOLE if brief else ():
            already_whole = detector in detectors and detector not in _BRIEF
            if not (found or already_whole) and (catch := self.first_catch(detector, brief=False)):
                found[detector] = catch
        return found

    def shrunk_size(self, catches: dict[Detector, _Catch]) -> int:
        """The vertices of the first counterexample after shrinking; 0 if there is none."""
        for _, (case, _, failure) in catches.values():
            assert failure is not None
            graph = case.build()
            is_small = graph.n <= USUAL_MAX_N and not self._strategy
            seconds = _SHRINK_SECONDS if is_small else _BRIEF_SHRINK_SECONDS
            return shrink_with_state(graph, failure, self.checker, seconds).graph.n
        return 0


def try_fault(name: str, fault: type[PlainSolver], settings: Settings) -> FaultRow:
    def load_medians_only() -> Function:
        solver = fault()
        return lambda graph: solver(graph).medians

    domain = domain_of(Settings(allow=fault.allow, family=fault.family))
    whole, medians_only = (
        _FaultySolver(load, domain, settings.seed, fault.strategy) for load in (fault, load_medians_only)
    )
    briefly: list[Detector] = [Search] if fault.strategy else list(_BRIEF)
    detectors = briefly if settings.quick else list(_WHOLE)
    caught = whole.catches(detectors, settings.quick)
    # If the full answer does not reveal a fault, the medians alone will not, so skip that run.
    caught_on_medians = medians_only.catches(list(caught), settings.quick)
    matrix, _ = run_here(whole.campaign(Correctness, cases=_MATRIX_CASES[settings.profile]), whole.checker)
    return FaultRow(
        fault=name,
        description=(fault.__doc__ or "").strip(),
        caught=bool(caught and caught_on_medians),
        caught_by=_cases_needed(caught),
        caught_by_medians_only=_cases_needed(caught_on_medians),
        lengths=matrix.groups["lengths"],
        weights=matrix.groups["weights"],
        shrunk_n=max(whole.shrunk_size(caught), medians_only.shrunk_size(caught_on_medians)) or None,
    )


def _cases_needed(catches: dict[Detector, _Catch]) -> dict[str, int | None]:
    return {each.name: catches[each].cases if each in catches else None for each in _WHOLE}
