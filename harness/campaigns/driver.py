"""Run the planned campaigns. Batches are recorded in the order of their indices, whenever they finish.

So a record always holds exactly its first ``batches`` batches: the result does not depend on the workers,
and a resumed run needs nothing but that number. In a comparison, one task runs a batch for every solver.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any

from msgspec import structs

from cactus_median.harness.campaigns.base import CASE_SCHEME, ENDLESS, Campaign, Record
from cactus_median.harness.campaigns.batches import Batch, BatchResult, Pool, release_checkers
from cactus_median.harness.campaigns.tally import Segment, Tally, budget_used, merge_into
from cactus_median.harness.errors import RunError, UsageError
from cactus_median.harness.failures.saving import save_failure, with_smaller_graph
from cactus_median.harness.observer import Observer
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.own_oracle import OracleFailed
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.records import Hardware, RunRecord, record_type
from cactus_median.reports.text import counted
from cactus_median.reports.verdicts import Status, Verdict

_MOST_LOSSES = 5  # of one batch; more than that is no accident
_TINY = 3  # vertices


def drive(
    solvers: Sequence[tuple[list[Campaign[Any]], SolverResult]],
    pool: Pool,
    observer: Observer,
    first: Sequence[tuple[str, int]] = (),
    on_suspect_batch: Callable[[Solver], None] = lambda _: None,
) -> None:
    """``first`` gives campaigns and how many of their batches to run before all else, in this process.

    ``on_suspect_batch`` is called before a batch is recorded in which a solver failed, or gave more than was
    checked. Either may mean that its interface was misread.
    """
    compared = len(solvers) > 1
    names = dict.fromkeys(campaign.name for campaigns, _ in solvers for campaign in campaigns)

    def save(campaign: Campaign[Any], result: SolverResult, failed: Outcome) -> str:
        whose = f"{campaign.name}: " + (f"{campaign.solver.name}: " if compared else "")
        observer.note(f"{whose}{failed.verdict}; shrinking the case")
        file = save_failure(failed, campaign.name, campaign.solver, campaign.settings, result)
        observer.note(f"{whose}with n = {result.failures[file].n}, {result.failures[file].message}")
        return file

    for name, most_batches in (*first, *((name, ENDLESS) for name in names)):
        entries = [
            _CampaignRun(campaign, result, partial(save, campaign, result), most_batches, compared)
            for campaigns, result in solvers
            for campaign in campaigns
            if campaign.name == name
            and not result.campaigns[name].complete
            and not (compared and _always_hangs(result))
            and not (
                campaign.settings.fail_fast and result.status.is_wrong and not result.campaigns[name].failures
            )
        ]
        if not entries:
            continue
        if alone := entries[0].campaign.runs_alone:
            pool.stop_workers()
        observer.step_started(name, resumed=any(entry.record.batches for entry in entries))
        own_pool = Pool(pool.run) if alone or most_batches != ENDLESS else pool
        try:
            _run_campaign(entries, own_pool, observer, on_suspect_batch)
        except OracleFailed as error:
            pool.stop_workers()
            raise with_smaller_graph(error, entries[0].campaign.settings.shrink_seconds) from None
        finally:
            seconds = max(entry.record.seconds for entry in entries)
            is_complete = all(entry.record.complete for entry in entries)
            observer.step_ended(f"{_counts(entries)} in {seconds:.1f} s" * is_complete)


def _always_hangs(result: SolverResult) -> bool:
    """Whether a solver hung on a tiny graph. It would make the others wait for it in every campaign."""
    return any(failure.kind is Verdict.TIMEOUT and failure.n <= _TINY for failure in result.failures.values())


class _CampaignRun:
    """One solver's way through one campaign."""

    def __init__(
        self,
        campaign: Campaign[Any],
        result: SolverResult,
        save: Callable[[Outcome], str | None],
        most_batches: int,
        compared: bool = False,
    ) -> None:
        """``save`` gets the first failure of each kind, and gives the name of its file, if it has one."""
        self.campaign, self.record = campaign, result.campaigns[campaign.name]
        campaign.resume(self.record, result.run)
        self.total = campaign.batch_count()
        self.end = min(self.total, most_batches)  # of this turn
        self._result, self._save, self._compared = result, save, compared
        self._seconds_allowed, self._started = self._share_of_time(), time.monotonic() - self.record.seconds

    @property
    def budget_left(self) -> int:
        settings = self.campaign.settings
        return (1 if settings.fail_fast else settings.max_failures) - budget_used(self.record)

    @property
    def share_done(self) -> float:
        return max(self.record.batches / max(self.total, 1), self.record.seconds / self._seconds_allowed)

    @property
    def is_active(self) -> bool:
        return self.record.batches < self.end and not self._reason_to_stop()

    def add_earlier_failures(self) -> None:
        """Record what the solver did wrong before the campaigns began, if nothing is recorded yet."""
        solver = self.campaign.solver
        if solver.earlier_failures and not any(each.has_started for each in self._result.campaigns.values()):
            tally: Tally[Any] = Tally(self.campaign.name, self.budget_left, solver.accepts)
            for case, failure in solver.earlier_failures:
                tally.add(Outcome.of(case, failure))
            self.add(tally.segments(), batches=0)

    def add(self, segments: list[Segment], batches: int = 1) -> None:
        """A failure's file is written before the record that counts it, so a kill loses neither."""
        for part, failed in segments:
            if self.budget_left <= 0:
                break
            for signature, finding in part.findings.items():
                assert failed is not None
                finding.file = self._file_of(signature) or self._save(failed)
            merge_into(self.record, part)
        self.record.batches += batches
        self.record.seconds = time.monotonic() - self._started
        self._result.store_campaign(self.record)

    def finish(self) -> None:
        record = self.record
        if record.batches < self.total and not self._reason_to_stop():
            return  # it has a later turn
        if record.batches < self.total:
            record.notes.append(self._reason_to_stop())
            if self.budget_left > 0 and self.total != ENDLESS:
                record.summary.not_run.append(
                    f"{self.total - record.batches:,} of {self.total:,} batches, at the end of --duration"
                )
        try:
            self.campaign.conclude(record)
        except UsageError as error:  # it checked nothing
            if not self._compared:
                raise
            record.summary.unmet.append(str(error))
        record.complete = True
        self._result.store_campaign(record)

    def _share_of_time(self) -> float:
        """An equal share of the time that the finished campaigns left."""
        if (duration := self.campaign.settings.duration) is None:
            return math.inf
        records = self._result.campaigns.values()
        left = duration - sum(other.seconds for other in records if other.complete)
        return max(left, 1e-3) / sum(not other.complete for other in records)

    def _reason_to_stop(self) -> str:
        record = self.record
        if self.budget_left <= 0 and self.campaign.settings.fail_fast:
            return "Stopped at the first failure (--fail-fast)."
        if self.budget_left <= 0:
            return f"Stopped at the failure budget (--max-failures {self.campaign.settings.max_failures})."
        if record.batches and record.seconds >= self._seconds_allowed:
            part = "" if self.total == ENDLESS else f", after {record.batches:,} of {self.total:,} batches"
            return f"Stopped at the time budget{part}."
        return ""

    def _file_of(self, signature: str) -> str | None:
        return next(
            (name for name, each in self._result.failures.items() if each.signature == signature), None
        )


def _run_campaign(
    entries: list[_CampaignRun], pool: Pool, observer: Observer, on_suspect_batch: Callable[[Solver], None]
) -> None:
    pending: deque[tuple[list[_CampaignRun], Future[BatchResult]]] = deque()

    def submit(index: int, members: list[_CampaignRun]) -> "Future[BatchResult]":
        campaign = members[0].campaign
        if campaign.last_batch and index == members[0].total - 1:
            observer.note(f"{campaign.name}: {campaign.last_batch}")
        return pool.submit(Batch(pool.run, index, [(each.campaign, each.budget_left) for each in members]))

    for entry in entries:
        entry.add_earlier_failures()
    while active := [entry for entry in entries if entry.is_active]:
        index = min(entry.record.batches for entry in active)
        window = pool.window(max(entry.campaign.memory_needed() for entry in active))
        for ahead in range(index + len(pending), min(index + window, max(entry.end for entry in active))):
            members = [entry for entry in active if entry.record.batches <= ahead < entry.end]
            pending.append((members, submit(ahead, members)))
        members, future = pending.popleft()
        for losses in range(1, _MOST_LOSSES + 1):
            try:
                result = pool.result_of(future)
                break
            except pool.losses:
                where = f"batch {index} of {members[0].campaign.name}"
                if losses == _MOST_LOSSES:
                    raise RunError(
                        f"{where} lost its worker {losses} times; if memory ran out, try fewer --jobs"
                    ) from None
                observer.note(f"a worker was lost; {where} runs again")
                future = submit(index, members)
        observer.raise_if_interrupted()
        for entry, segments in zip(members, result, strict=True):
            if entry.campaign.settings.fail_fast and any(segment.failed for segment in segments):
                release_checkers(pool.run)  # shrinking takes over the sandbox, which saves starting Python
            if any(part.status is Status.FAILED or part.summary.unchecked for part, _ in segments):
                on_suspect_batch(entry.campaign.solver)
            entry.add(segments)
        observer.step_advanced(min(entry.share_done for entry in active), _counts(entries))
        # The batches ahead would make the other solvers wait for the timeouts of one that has stopped.
        if any(not entry.is_active for later, _ in pending for entry in later):
            pool.abandon([future for _, future in pending])
            pending.clear()
    for entry in entries:
        entry.finish()


def _counts(entries: list[_CampaignRun]) -> str:
    """Of all solvers together."""
    cases, failures = (sum(getattr(each.record, key) for each in entries) for key in ("cases", "failures"))
    return f"{counted(cases, 'case')}, {counted(failures, 'failure')}"


def run_here(
    campaign: Campaign[Record], checker: Checker, budget: int = ENDLESS, most_batches: int = ENDLESS
) -> tuple[Record, list[Outcome]]:
    """Drive one campaign in this process, with no folder or shrinking. Returns its record and failures."""
    campaign.settings = structs.replace(campaign.settings, max_failures=budget)
    record: Any = record_type(campaign.name)(campaign.name)
    run = RunRecord([campaign.name], "", "", {}, {"case scheme": str(CASE_SCHEME)}, Hardware(), "")
    failed: list[Outcome] = []
    entry = _CampaignRun(
        campaign, SolverResult(None, run, {campaign.name: record}), failed.append, most_batches
    )
    _run_campaign([entry], Pool(checker=checker), Observer(), lambda _: None)
    return record, failed
