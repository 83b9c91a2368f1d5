"""Run the campaigns of prepared solvers, and start again if one turns out to have another interface."""

from collections.abc import Sequence
from pathlib import Path

from cactus_median.graphs import GraphError
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.running import folder as folders
from cactus_median.harness.running.config import Entry
from cactus_median.harness.running.driver import drive
from cactus_median.harness.running.events import Observer
from cactus_median.harness.running.pools import Pool
from cactus_median.harness.running.request import reread
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.folders import SolverResult


class _Misread(Exception):
    """The records so far say nothing of some solver."""


def run_entries(
    entries: Sequence[Entry],
    paths: Sequence[Path | None],
    pool: Pool,
    observer: Observer,
    *,
    only: str | None = None,
    first: Sequence[tuple[str, int]] = (),
    failures_folder: Path | None = None,
    results: list[SolverResult] | None = None,
) -> list[SolverResult]:
    """The records of each solver, which are also stored in its folder among ``paths`` if it has one.

    ``only`` names the one campaign to run, and ``first`` is as for ``drive``. A solver with no folder keeps
    its failures in ``failures_folder``. The records are gathered in ``results``, which outlasts an interrupt.
    """

    def doubt(solver: Solver) -> None:
        entry = next(each for each in entries if each.campaigns and each.solver is solver)
        try:
            if not (detected := reread(entry, solver, observer.note)):
                return
            entry.campaigns = plan(entry.settings, detected, [each.name for each in entry.campaigns])
        except GraphError:
            if len(entries) == 1:  # among several, it just fails
                raise
        else:
            raise _Misread

    results = [] if results is None else results
    while True:
        plans = [[each for each in entry.campaigns if only in (None, each.name)] for entry in entries]
        results.clear()
        for entry, campaigns, path in zip(entries, plans, paths, strict=True):
            run = folders.describe(campaigns or next(filter(None, plans)))
            if entry.error:
                run = folders.describe_unusable(run, entry.name, entry.settings, entry.error)
            may_change = bool(campaigns) and entry.solver.ships_with_us and entry.settings.graphs is None
            results.append(folders.opened(path, run, may_change, observer.note))
            results[-1].failures_folder = None if path else failures_folder
        try:
            drive(list(zip(plans, results, strict=True)), pool, observer, first, doubt)
        except _Misread:
            pool.stop_workers()
            for path in filter(None, paths):
                folders.remove_run(path)
        else:
            return results
