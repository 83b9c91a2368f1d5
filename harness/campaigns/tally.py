"""What one batch found, and how that is added to its campaign's record.

Batches run in parallel, so a batch cannot know how much of the failure budget the earlier ones will leave.
Its results are therefore cut into segments, each ending at a failure. The driver adds segments until the
budget is spent, which gives the record that a single worker would have made.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any, Generic, NamedTuple, TypeVar

from msgspec import Struct

from cactus_median.graphs import Graph
from cactus_median.harness.cases.coverage import Coverage
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.problems.base import Exact
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.reports.records import CampaignRecord, Counts, FailureGroup, record_type

Record = TypeVar("Record", bound=CampaignRecord)

# A failure at a limit takes seconds, so a solver that always hangs must use up the budget sooner.
_LIMIT_COST = 10

_CASES_LISTED = 5  # for each distinct failure


class Segment(NamedTuple):
    record: CampaignRecord
    failed: Outcome | None = None


def budget_used(record: CampaignRecord) -> int:
    return sum(each.count * (_LIMIT_COST if each.kind.is_limit else 1) for each in record.findings.values())


class Tally(Generic[Record]):
    record: Record  # of the current segment

    def __init__(self, campaign: str, budget: float, domain: Domain) -> None:
        self._campaign, self._budget = campaign, budget
        self._limited = domain if domain.n_range or domain.weight_range or domain.length_range else None
        self._segments: list[Segment] = []
        self._begin_segment()

    @property
    def spent(self) -> bool:
        """Whether the batch must stop."""
        return self._budget <= 0

    def add(
        self,
        outcome: Outcome,
        groups: Iterable[tuple[str, str]] = (),
        row: Any = None,
        graph: Graph | None = None,
        expected: Exact | None = None,
    ) -> None:
        """Count a checked case, in each (axis, value) group, and add its row to the campaign's table.

        With its graph, the limits that it reaches are counted, and with its right answer, its properties too.
        """
        record, failure = self.record, outcome.failure
        record.cases += 1
        self.count(groups, failure is not None)
        if graph is not None and failure is None and graph.n > record.largest_n:
            record.largest_n = graph.n
        if graph is not None and expected is not None:
            self._coverage.add(graph, expected.best, expected.scores)
        if graph is not None and self._limited is not None:
            for bound, reached in self._limited.bounds_reached(graph).items():
                record.bounds[bound] = record.bounds.get(bound, 0) + reached
        if row is not None:
            record.rows.append(row)
        if failure is not None:
            record.failures += 1
            record.findings[failure.signature] = FailureGroup(
                1, failure.verdict, failure.message, [outcome.case.id]
            )
            self._budget -= budget_used(record)
            self._end_segment(outcome._replace(failure=failure.without_bulk()))

    def count(self, groups: Iterable[tuple[str, str]], failed: bool) -> None:
        groups = tuple(groups)
        self._counted += groups
        if failed:
            self._failed += groups

    def skip(self, cases: int = 1) -> None:
        self.record.summary.skipped += cases

    def segments(self, checker: Checker | None = None) -> list[Segment]:
        """End the batch, and record which answers and fields its checker left unchecked."""
        if checker is not None:
            self.record.summary.unchecked = sorted(checker.unchecked)
            self.record.summary.compared = checker.compared
            self.record.summary.compared_up_to = checker.problem.compared_up_to
        self._end_segment(None)
        return self._segments

    def _end_segment(self, failed: Outcome | None) -> None:
        self.record.coverage = self._coverage.counts()
        for (axis, value), cases in Counter(self._counted).items():
            self.record.groups.setdefault(axis, {})[value] = Counts(cases, self._failed.count((axis, value)))
        self._segments.append(Segment(self.record, failed))
        self._begin_segment()

    def _begin_segment(self) -> None:
        self.record = record_type(self._campaign)(self._campaign)  # type: ignore[assignment]
        self._coverage = Coverage()
        self._counted: list[tuple[str, str]] = []
        self._failed: list[tuple[str, str]] = []


def merge_into(total: CampaignRecord, part: CampaignRecord) -> None:
    limits = [limit for each in (total, part) if (limit := each.summary.compared_up_to) is not None]
    for name in set(total.__struct_fields__) - {"format", "largest_n"}:
        setattr(total, name, _added(getattr(total, name), getattr(part, name)))
    total.largest_n, summary = max(total.largest_n, part.largest_n), total.summary
    summary.compared_up_to = min(limits, default=None)
    summary.unchecked = sorted(set(summary.unchecked))
    # A series has one shortfall: that of the batch which got least far.
    by_reach = sorted(summary.shortfalls, key=lambda each: (bool(each.named), -each.reached))
    summary.shortfalls = list({each.series: each for each in by_reach}.values())
    total.notes, total.hints = list(dict.fromkeys(total.notes)), list(dict.fromkeys(total.hints))
    for finding in total.findings.values():
        del finding.cases[_CASES_LISTED:]


def _added(total: Any, part: Any) -> Any:
    """Counts and lists add up, dicts and records merge, and of other values the first stays."""
    if total is None or part is None:
        return part if total is None else total
    if isinstance(total, dict):
        return total | {key: _added(total.get(key), value) for key, value in part.items()}
    if isinstance(total, Struct):
        return type(total)(
            **{n: _added(getattr(total, n), getattr(part, n)) for n in total.__struct_fields__}
        )
    return total + part if type(total) in (int, list) else total
