"""What ``run`` and ``load`` return."""

import html
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cactus_median.reports.brief import check_screen
from cactus_median.reports.cells import data_frame
from cactus_median.reports.folders import SolverResult, load_solver_results
from cactus_median.reports.model import Report
from cactus_median.reports.records import FailureRecord
from cactus_median.reports.verdicts import Status

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(repr=False)
class RunResult:
    """The records of a run, by solver and campaign. Every report is a function of it.

    ``folder`` is None if the run had no ``out``. In a notebook the result shows its report.
    """

    folder: Path | None
    solvers: dict[str, SolverResult]
    is_check: bool = False  # then it shows the one screen of ``check`` instead

    @property
    def only(self) -> SolverResult | None:
        """The records of a run of one solver; None for a run of several."""
        first, *others = self.solvers.values()
        return None if others or first.folder != self.folder else first

    @property
    def status(self) -> Status:
        return Status.worst(solver.status for solver in self.solvers.values())

    @property
    def passed(self) -> bool:
        """Whether every planned campaign of every solver ran what was asked, and saw no wrong answer."""
        return self.status is Status.PASSED

    @property
    def failures(self) -> list[FailureRecord]:
        """One for each distinct failure, smallest first, with ``graph``, ``kind`` and ``message``."""
        found = (failure for solver in self.solvers.values() for failure in solver.failures.values())
        return sorted(found, key=lambda failure: len(failure.edges))

    def to_pandas(self) -> "DataFrame":
        """A row for each solver and campaign."""
        rows = [
            (name, record.campaign, record.cases, record.failures, record.seconds, record.complete)
            for name, solver in self.solvers.items()
            for record in solver.campaigns.values()
        ]
        columns = ["solver", "campaign", "cases", "failures", "seconds", "complete"]
        return data_frame(columns, rows)

    def tables(self) -> "dict[str, DataFrame]":
        """Every table of the report, by the name of its file under ``tables/``.

        With several solvers, the names of each one's own tables start with its name and a slash.
        """
        from cactus_median.reports.contents import gather_report

        own = {} if self.only else self.solvers
        reports = {"": self._report()} | {f"{name}/": gather_report(each) for name, each in own.items()}
        return {
            prefix + table.name: data_frame(table.columns, table.rows)
            for prefix, report in reports.items()
            for table in report.tables
        }

    def samples(self) -> "DataFrame":
        """Every measurement of the scaling campaign, a row each.

        The columns are solver, shape, measure, n, repeat, value, weights, lengths and instance.
        """
        from cactus_median.reports.scaling import samples_table

        table = samples_table(self.solvers)
        return data_frame(table.columns, table.rows)

    def __repr__(self) -> str:
        from cactus_median.reports.terminal import format_report

        return check_screen(self.folder, self.solvers) if self.is_check else format_report(self._report())

    def _repr_html_(self) -> str:
        from cactus_median.reports.page import notebook_html

        return (
            f"<pre>{html.escape(check_screen(self.folder, self.solvers))}</pre>"
            if self.is_check
            else notebook_html(self._report())
        )

    def _report(self) -> Report:
        from cactus_median.reports.contents import gather_report

        return gather_report(self.only or self.solvers)


def load(folder: str | os.PathLike[str]) -> RunResult:
    """The result stored in the output folder of a run, finished or not.

    Raises GraphError, naming the file and the key, if a record is missing or damaged.
    """
    return RunResult(Path(folder), load_solver_results(Path(folder)))
