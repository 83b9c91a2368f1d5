"""A batch, which is the one task that workers run, and the pool that runs batches in this process.

A batch follows from its campaign and its index alone, so any worker can run it. Other pools are subclasses.
"""

import threading
import uuid
from concurrent.futures import CancelledError, Future
from typing import Any, NamedTuple

from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.tally import Segment, Tally
from cactus_median.harness.solvers.checker import Checker, Solved
from cactus_median.harness.solvers.sandbox import WorkerLost
from cactus_median.harness.solvers.solver import Solver
from cactus_median.solver.threads import using_threads

# A cluster's worker outlives the run, and must not keep the solver's process if the run is killed.
_IDLE_SECONDS = 20.0

BatchResult = list[list[Segment]]  # for each solver


class Batch(NamedTuple):
    run: str  # the id of the run, since a cluster's worker may serve several
    number: int
    # For each solver: its campaign, and the failures that it may still have, as far as that is known yet.
    parts: list[tuple[Campaign[Any], int]]

    @property
    def definition(self) -> type | None:
        """The campaign's class, which a worker may not be able to import."""
        return next((type(campaign) for campaign, _ in self.parts), None)


class _Idle(NamedTuple):
    run: str
    checkers: dict[Solver, Checker]
    timer: threading.Timer


_idle: list[_Idle] = []
_idle_lock = threading.Lock()


def run_batch(batch: Batch, given: Checker | None = None) -> BatchResult:
    checkers = _take(batch.run) or {}
    solved: Solved | None = {} if len(batch.parts) > 1 else None
    runs: list[tuple[Campaign[Any], Checker, Tally[Any]]] = []
    try:
        for campaign, budget in batch.parts:
            solver = campaign.solver
            checker = given or checkers.get(solver) or checkers.setdefault(solver, Checker(solver))
            checker.begin_batch(solved)
            runs.append((campaign, checker, Tally(campaign.name, budget, solver.accepts)))
        with using_threads(1):  # the other cores run other batches
            if runs:
                type(runs[0][0]).run_together(batch.number, runs)
    except BaseException:
        _close(checkers)
        raise
    if checkers:  # starting a solver may take seconds, so the next batch inherits it
        _put_back(batch.run, checkers)
    return [tally.segments(checker) for _, checker, tally in runs]


def release_checkers(run: str) -> None:
    while (checkers := _take(run)) is not None:
        _close(checkers)


def _close(checkers: dict[Solver, Checker]) -> None:
    for checker in checkers.values():
        checker.close()


def _take(run: str) -> dict[Solver, Checker] | None:
    with _idle_lock:
        for entry in _idle:
            if entry.run == run:
                _idle.remove(entry)
                entry.timer.cancel()
                return entry.checkers
    return None


def _put_back(run: str, checkers: dict[Solver, Checker]) -> None:
    timer = threading.Timer(_IDLE_SECONDS, release_checkers, [run])
    timer.daemon = True
    with _idle_lock:
        _idle.append(_Idle(run, checkers, timer))
    timer.start()


class Pool:
    """Runs each batch in this process, when it is submitted."""

    # What a batch raises when its worker was lost, which is never the solver's fault.
    losses: tuple[type[BaseException], ...] = (WorkerLost, CancelledError)

    def __init__(self, run: str = "", checker: Checker | None = None) -> None:
        """With a ``checker``, all batches use that one, and it is the caller's to close."""
        self.run, self._checker = run or uuid.uuid4().hex, checker

    def window(self, memory_needed: int) -> int:
        """How many batches to keep submitted: enough that one slow batch leaves no worker idle."""
        return 1

    def submit(self, batch: Batch) -> "Future[BatchResult]":
        future: Future[BatchResult] = Future()
        try:
            future.set_result(run_batch(batch, self._checker))
        except WorkerLost as error:
            future.set_exception(error)
        return future

    def result_of(self, future: "Future[BatchResult]") -> BatchResult:
        return future.result()

    def abandon(self, futures: list["Future[BatchResult]"]) -> None:
        """Return once these batches no longer use the machine."""
        if not all(future.done() for future in futures):
            self.stop_workers()

    def stop_workers(self) -> None:
        """Leave nothing of ours running. A later submit starts what it needs."""
        release_checkers(self.run)

    def close(self) -> None:
        self.stop_workers()
