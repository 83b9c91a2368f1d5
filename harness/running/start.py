"""A whole run: check the request, claim the folder, drive the campaigns, and always leave a report."""

from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from msgspec.structs import replace

from cactus_median.graphs import GraphError
from cactus_median.harness.campaigns.batches import Pool
from cactus_median.harness.campaigns.driver import drive
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.errors import UsageError
from cactus_median.harness.observer import Observer
from cactus_median.harness.running import folder as folders
from cactus_median.harness.running.config import Entry, Request, split_options
from cactus_median.harness.running.processes import local_pool
from cactus_median.harness.running.request import detect_if_misfit, entries_of, prepare
from cactus_median.harness.running.run_record import available_cores, describe, run_without_solver
from cactus_median.harness.settings import Placement
from cactus_median.harness.solvers.sandbox import reusing_supervisors
from cactus_median.harness.solvers.solver import Solver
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
    prepare(entries, folder if resume else None, observer)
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
    """Run solvers that have their campaigns, and write the reports. ``run_entries`` has the arguments."""
    names = [each.name for each in entries]
    with closing(_pool(placement, entries, observer)) as pool:
        folder = folder or (folders.fresh_folder() if always_store else None)
        with folders.locked(folder, names, resume, placement.overwrite) as paths:
            try:
                records = run_entries(
                    entries, paths, pool, observer, first=first, failures_folder=failures_folder
                )
            except folders.CannotResume:
                raise
            except BaseException as error:
                pool.stop_workers()
                so_far = {each.name: each.result for each in entries if each.result}
                if folder is None and so_far and isinstance(error, KeyboardInterrupt):
                    observer.run_ended(RunResult(None, so_far))
                _report_what_is_kept(folder, observer)
                raise
            pool.stop_workers()
            # A lone solver goes by the title in its record, as it does when a stored run is loaded.
            names = names if len(names) > 1 else [records[0].run.solver]
            result = RunResult(folder, dict(zip(names, records, strict=True)))
            _report(result, observer)
            return result


def _pool(placement: Placement, entries: list[Entry], observer: Observer) -> Pool:
    for each in entries:
        if each.campaigns and not each.solver.is_picklable:
            observer.note(
                f"{each.name} or a function that goes with it cannot be pickled, so it runs in this "
                "process, with no time or memory limit"
            )
            return Pool()
    if placement.scheduler is not None:
        if entries[0].settings.graphs is not None:
            raise UsageError("--graphs reads local files, so it runs with --jobs and not with --scheduler")
        from cactus_median.harness.running.cluster import DaskPool

        return DaskPool(placement.scheduler, observer.note)
    return local_pool(placement.jobs or available_cores())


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


class _InterfaceChanged(Exception):
    """Detection has replaced a solver's interface, so the records so far are void and the run restarts."""


def run_entries(
    entries: Sequence[Entry],
    paths: Sequence[Path | None],
    pool: Pool,
    observer: Observer,
    *,
    only: str | None = None,
    first: Sequence[tuple[str, int]] = (),
    failures_folder: Path | None = None,
) -> list[SolverResult]:
    """The records of each solver, which are also stored in its folder among ``paths`` if it has one.

    ``only`` names the one campaign to run. ``first`` lists campaigns, each with a number of its batches to
    run before all else. A solver with no folder keeps its failures in ``failures_folder``.
    """

    def restart_if_misfit(solver: Solver) -> None:
        entry = next(each for each in entries if each.campaigns and each.solver is solver)
        try:
            if not (detected := detect_if_misfit(entry, solver, observer)):
                return
            entry.campaigns = plan(entry.settings, detected, [each.name for each in entry.campaigns])
        except GraphError:
            if len(entries) == 1:  # one of several solvers fails its cases, and the run goes on
                raise
        else:
            raise _InterfaceChanged

    while True:
        plans = [[each for each in entry.campaigns if only in (None, each.name)] for entry in entries]
        results = []
        for entry, campaigns, path in zip(entries, plans, paths, strict=True):
            if campaigns:
                run = describe(campaigns)
            else:  # it did not build, and its record lists the campaigns of another solver
                names = [each.name for each in next(filter(None, plans))]
                run = replace(run_without_solver(names, entry.name, entry.settings), error=entry.error)
            # An upgrade changes our own solver, which must not stop a resume. Changed graph files must.
            is_our_solver = bool(campaigns) and entry.solver.ships_with_us and entry.settings.graphs is None
            entry.result = folders.create_or_resume(path, run, is_our_solver, observer.note)
            entry.result.failures_folder = None if path else failures_folder
            results.append(entry.result)
        try:
            drive(list(zip(plans, results, strict=True)), pool, observer, first, restart_if_misfit)
        except _InterfaceChanged:
            observer.note("starting again, under that interface")
            pool.stop_workers()
            for path in filter(None, paths):
                folders.remove_run(path)
        else:
            return results
