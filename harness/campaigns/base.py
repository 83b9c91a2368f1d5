"""The Campaign interface, and the loop that checks small cases. A new campaign needs only a subclass."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, Generic, Self, TypeVar

from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.named import Case
from cactus_median.harness.collector import collector_paused
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.reach import Reach
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import CampaignRecord, RunRecord
from cactus_median.reports.verdicts import Verdict

Record = TypeVar("Record", bound=CampaignRecord)

ENDLESS = sys.maxsize  # the batch count of a campaign that only its time budget stops
# Raise this when a seed comes to stand for other cases or batches, so that a resumed run says so.
CASE_SCHEME = 6

CAMPAIGNS: dict[str, type["Campaign[CampaignRecord]"]] = {}

Kind = TypeVar("Kind", bound=Case)

# Of our own solver's cases, one in this many also takes one of its other methods and engines.
_ALTERNATE_EVERY = 8


class Campaign(ABC, Generic[Record]):
    """One campaign of one run: ``class Mine(Campaign, name="mine")``.

    It is sent to the workers, so it holds nothing but its settings. A batch must depend only on those and
    on its index: then any worker can run it, and a resumed run needs only the number of finished batches.
    """

    name: ClassVar[str]
    runs_alone: ClassVar[bool] = False  # it measures time, so it runs here, after all other work has ended
    last_batch: ClassVar[str] = ""  # what to tell the user, if the last batch is much longer than the others

    def __init_subclass__(cls, name: str | None = None) -> None:
        super().__init_subclass__()
        if name is not None:
            cls.name, CAMPAIGNS[name] = name, cls  # type: ignore[assignment]

    def __init__(self, settings: Settings, solver: Solver, planned: Iterable[str] = ()) -> None:
        self.settings, self.solver = settings, solver
        self.others = set(planned) - {self.name}  # the other campaigns, for which an option may be meant
        self.budget = solver.budget(settings.profile)

    def resume(self, record: Record, run: RunRecord) -> None:
        """Read what an earlier run has stored, if anything. This is called before ``batch_count``."""
        return

    @abstractmethod
    def batch_count(self) -> int:
        """Raises UsageError for settings that the campaign cannot honour."""

    @abstractmethod
    def run_batch(self, index: int, checker: Checker, tally: Tally[Record]) -> None:
        """Check the batch's cases and add their outcomes to the tally, until its failure budget is spent."""

    @classmethod
    def run_together(cls, index: int, runs: Sequence[tuple[Self, Checker, Tally[Record]]]) -> None:
        """Run one batch for each solver of a comparison. A campaign that measures time interleaves them."""
        for campaign, checker, tally in runs:
            campaign.run_batch(index, checker, tally)

    def conclude(self, record: Record) -> None:
        """Once the last batch is in the record, say which sizes were left out, and then ``finish``."""
        summary = record.summary
        for each in summary.shortfalls:
            if each.named:
                sizes = ", ".join(f"{n:,}" for n in each.named)
                summary.unmet.append(f"{each.series}: n = {sizes} was not checked; {each.cause}")
            else:
                summary.not_run.append(
                    f"{each.series}: passed to n = {each.reached:,} of {each.planned:,}; {each.cause}"
                )
        self.finish(record)

    def finish(self, record: Record) -> None:
        """Sum up what is special to this campaign."""
        return

    def memory_needed(self) -> int:
        """Bytes for one batch, where that can limit how many run at once."""
        return 0

    def input_files(self) -> list[str]:
        """Files that the cases come from. A run cannot be resumed if they change."""
        return []


@collector_paused()
def check_cases(
    cases: Sequence[Kind],
    checker: Checker,
    reach: Reach,
    tally: Tally[Any],
    groups: Callable[[Kind], Iterable[tuple[str, str]]],
) -> None:
    main, alternates = checker.runner, checker.runner.alternates
    waiting = [each for each in zip(cases, checker.solve_all(cases), strict=True) if each[1][1] is not None]
    while waiting and not tally.spent:
        admitted = [each for each in waiting if reach.admits(each[1][0].n)]
        tally.skip(len(waiting) - len(admitted))
        waiting = []
        for index, failure in enumerate(checker.check_each([solved for _, solved in admitted])):
            case, (graph, expected) = admitted[index]
            if main.path:
                tally.count([("path", main.path)], failure is not None)
            if alternates and index % _ALTERNATE_EVERY == 0 and failure is None:
                alternate = alternates[index // _ALTERNATE_EVERY % len(alternates)]
                failure = checker.check_path(alternate, graph, expected)
                tally.count([("path", alternate.path)], failure is not None)
            outcome = reach.outcome(case, graph, failure)
            if outcome.verdict is Verdict.NOT_REACHED:
                tally.skip()
                waiting = admitted[index + 1 :]
                break
            sums = expected if checker.problem.has_distance_sums else None
            tally.add(outcome, groups(case), graph=graph, expected=sums)
            if tally.spent:
                break
