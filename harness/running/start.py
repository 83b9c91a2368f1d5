"""A whole run: check the request, claim the folder, drive the campaigns, and always leave a report."""

import uuid
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from cactus_median.graphs import GraphError
from cactus_median.harness.errors import UsageError
from cactus_median.harness.running import folder as folders
from cactus_median.harness.running.config import Entry, Request, split_options
from cactus_median.harness.running.entries import run_entries
from cactus_median.harness.running.events import Observer
from cactus_median.harness.running.pools import Pool
from cactus_median.harness.running.processes import ProcessPool
from cactus_median.harness.running.request import entries_of, prepare
from cactus_median.harness.sandbox.guard import reusing_supervisors
from cactus_median.harness.settings import Placement
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.result import RunResult, load
from cactus_median.reports.text import shell_command


@reusing_supervisors()
def run_campaigns(
    request: Request, observer: Observer, *, resume: bool = False, always_store: bool = False
) -> RunResult:
    """Without ``out`` nothing is written, unless ``always_store`` asks for a new folder under results/.

    A bad request is refused before any folder is made.
    """
    options, placement = split_options(request.options)
    if resume and placement.overwrite:
        raise UsageError("give --resume or --overwrite, not both")
    folder = Path(placement.out) if placement.out is not None else folders.latest_folder() if resume else None
    entries = entries_of(options, request.entries, folder if resume else None)
    prepare(entries, folder if resume else None, observer.note)
    return run_prepared(entries, placement, folder, observer, resume=resume, always_store=always_store)


def run_prepared(
    entries: list[Entry],
    placement: Placement,
    folder: Path | None,
    observer: Observer,
    *,
    resume: bool = False,
    always_store: bool = False,
    first: Sequence[tuple[str, int]] = (),
    failures_folder: Path | None = None,
) -> RunResult:
    """``first`` is as for ``drive``. A run with no folder keeps its failures in ``failures_folder``."""
    names = [each.name for each in entries]
    with closing(_pool(placement, entries, observer)) as pool:
        folder = folder or (folders.fresh_folder() if always_store else None)
        with folders.locked(folder, names, resume, placement.overwrite) as paths:
            records: list[SolverResult] = []
            try:
                run_entries(
                    entries,
                    paths,
                    pool,
                    observer,
                    first=first,
                    failures_folder=failures_folder,
                    results=records,
                )
            except folders.CannotResume:
                raise
            except BaseException as error:
                pool.stop_workers()
                if folder is None and records and isinstance(error, KeyboardInterrupt):
                    observer.run_ended(RunResult(None, dict(zip(names, records, strict=False))))
                _report_what_is_kept(folder, observer)
                raise
            pool.stop_workers()
            result = RunResult(
                folder, dict(zip(names if len(names) > 1 else [records[0].run.solver], records, strict=True))
            )
            _report(result, observer)
            return result


def _pool(placement: Placement, entries: list[Entry], observer: Observer) -> Pool:
    run = uuid.uuid4().hex
    for each in entries:
        if each.campaigns and not each.solver.can_travel:
            observer.note(
                f"{each.name} or a function that goes with it cannot be pickled, so that runs in this "
                "process, with no time or memory limit"
            )
            return Pool(run)
    if placement.scheduler is not None:
        if entries[0].settings.graphs is not None:
            raise UsageError("--graphs reads local files, so it runs with --jobs and not with --scheduler")
        from cactus_median.harness.running.cluster import DaskPool

        return DaskPool(run, placement.scheduler, observer.note)
    jobs = placement.jobs or folders.available_cores()
    return Pool(run) if jobs == 1 else ProcessPool(run, jobs)


def _report_what_is_kept(folder: Path | None, observer: Observer) -> None:
    if folder is not None:
        again = shell_command(["cactus-median", "run", "--resume", "--out", str(folder)])
        observer.note(f"the run stopped early, and its finished batches are kept; to go on: {again}")
        with suppress(GraphError, OSError):  # as on a full disk
            _report(load(folder), observer)  # from disk, because a batch may be half added in memory


def _report(result: RunResult, observer: Observer) -> None:
    if result.folder is not None:
        from cactus_median.reports.build import write_reports

        write_reports(result)
    observer.run_ended(result)
