"""What changed between two runs, as ``compare`` shows it: a table, JSON, Markdown, JUnit and a plot."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any

import msgspec
from msgspec import Struct

from cactus_median.reports.cells import cell_text
from cactus_median.reports.experiment import Experiment
from cactus_median.reports.junit import JUnitSuite, JUnitTest, suites_xml
from cactus_median.reports.markdown import markdown_paragraph, markdown_table
from cactus_median.reports.model import Plot, Table
from cactus_median.reports.result import RunResult
from cactus_median.reports.scaling_plots import time_plot
from cactus_median.reports.storage import FORMAT
from cactus_median.reports.terminal import format_table, format_verdict, wrapped
from cactus_median.reports.text import counted, joined
from cactus_median.reports.verdicts import Status

ADJUSTED_SECONDS = "adjusted seconds"
PEAK_BYTES = "peak bytes"

_ADJUSTED_MEANING = (
    "Adjusted seconds are geometric means over the sizes shown, corrected for the speed of the machine by a "
    "breadth-first search timed beside the solver. They or a count of steps can fail; plain seconds cannot."
)
_MOST_NAMED = 3  # measures in the first line, and explanations below it


class Change(Struct, frozen=True):
    where: str  # a campaign or a shape
    what: str
    old: str | float | None
    new: str | float | None
    outcome: str  # in capitals if it is a regression
    regression: bool = False
    sizes: tuple[int, ...] = ()  # over which old and new were measured
    factor: float | None = None  # new over old
    low: float | None = None  # low to high is its 95% interval
    high: float | None = None
    solver: str | None = None  # if a run has several
    place: str | None = None  # of a slowdown: the line or function that gained the most steps
    explanation: str | None = None  # a sentence on that place, or on why it is unknown

    @property
    def subject(self) -> str:
        return f"{self.solver}: {self.where}" if self.solver else self.where


@dataclass
class Comparison:
    old: RunResult
    new: RunResult
    threshold: float
    changes: list[Change] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # the campaigns and solvers that only OLD has
    notes: list[str] = field(default_factory=list)

    @property
    def regressions(self) -> list[Change]:
        return [change for change in self.changes if change.regression]

    @property
    def passed(self) -> bool:
        return not self.regressions


def comparison_text(comparison: Comparison, *, colour: bool = False) -> str:
    status = Status.FAILED if comparison.regressions else Status.PASSED
    lines = [format_verdict(status, _verdict(comparison), colour=colour), *map(wrapped, _places(comparison))]
    if warning := _warning(comparison):
        lines.append(format_verdict(Status.INCOMPLETE, warning, colour=colour))
    return "\n\n".join(
        ["\n".join(lines), *(format_table(each, colour=colour) for each in _tables(comparison))]
    )


def comparison_markdown(comparison: Comparison) -> Iterator[str]:
    yield f"## {markdown_paragraph(_verdict(comparison))}"
    if warning := _warning(comparison):
        yield f"> **{markdown_paragraph(warning)}**"
    yield from map(markdown_paragraph, _places(comparison) + comparison.notes)
    for table in _tables(comparison):
        yield from (f"### {markdown_paragraph(table.title)}", markdown_table(table))
        yield from [markdown_paragraph(table.note)] if table.note else []


def comparison_junit(comparison: Comparison) -> str:
    """A test for each row. Its name has no sizes, so that a server can follow it from build to build."""
    suites: dict[str | None, list[JUnitTest]] = {}
    for each in comparison.changes:
        message = f"{_what(each)}: from {cell_text(each.old)} to {cell_text(each.new)}, {each.outcome}"
        details = " ".join(filter(None, [f"{message}.", each.explanation]))
        test = JUnitTest(
            f"{each.where}: {each.what}", "failure" * each.regression, "regression", message, details
        )
        suites.setdefault(each.solver, []).append(test)
    return suites_xml(
        [JUnitSuite(f"{name}: compare" if name else "compare", own) for name, own in suites.items()]
    )


def comparison_document(comparison: Comparison) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "passed": comparison.passed,
        "old": str(comparison.old.folder),
        "new": str(comparison.new.folder),
        "threshold": comparison.threshold,
        "missing": comparison.missing,
        "notes": comparison.notes,
        "changes": msgspec.to_builtins(comparison.changes),
    }


def comparison_plot(comparison: Comparison) -> Plot | None:
    """The times of both runs on the shape that slowed down most, or else on all that they share."""
    runs = {"old": comparison.old, "new": comparison.new}
    solvers = {f"{side}: {name}": each for side, run in runs.items() for name, each in run.solvers.items()}
    slowed = [change for change in comparison.regressions if change.factor]
    worst = max(slowed, key=lambda change: change.factor or 0).where if slowed else None
    experiment = Experiment(solvers, worst)
    return time_plot(experiment) if experiment.inputs else None


def _verdict(comparison: Comparison) -> str:
    """The first line, which names each measure that failed, with its greatest change."""
    if not (regressions := sorted(comparison.regressions, key=lambda change: -(change.factor or 0))):
        return "PASSED: no regression in what both runs measured"
    worst: dict[str, Change] = {}
    for change in regressions:
        worst.setdefault(change.what, change)
    named = []
    for what, each in worst.items():
        how = f"{each.old} to {each.new}" if what == "growth" else each.outcome.lower()
        named.append(f"{shorten(what, 60, placeholder=' ...')} ({how}) in {each.subject}")
    more = f"; {counted(len(regressions), 'regression')} in all" * (
        len(regressions) > len(named[:_MOST_NAMED])
    )
    return f"FAILED: {joined(named[:_MOST_NAMED])}{more}"


def _places(comparison: Comparison) -> list[str]:
    """One sentence for each place that slowed down, from the input on which it did so most."""
    places: dict[tuple[str | None, str | None], str] = {}
    for each in sorted(comparison.regressions, key=lambda change: -(change.factor or 0)):
        if each.explanation:
            places.setdefault((each.solver, each.place), f"On {each.subject}: {each.explanation}")
    return list(places.values())[:_MOST_NAMED]


def _warning(comparison: Comparison) -> str | None:
    if not comparison.missing:
        return None
    advice = " --fail-on-missing makes that a failure." if comparison.passed else ""
    return f"WARNING: NEW lacks {', '.join(comparison.missing)}, which OLD has.{advice}"


def _tables(comparison: Comparison) -> Iterator[Table]:
    """A table of changes for each solver."""
    solvers = list(dict.fromkeys(change.solver for change in comparison.changes))
    adjusted = any(change.what == ADJUSTED_SECONDS for change in comparison.changes)
    for solver in solvers:
        changes = [change for change in comparison.changes if change.solver == solver]
        runs = f"{comparison.old.folder} to {comparison.new.folder}"
        yield Table(
            "changes",
            f"{solver}, from {runs}" if solver else f"From {runs}",
            ["where", "what", "old", "new", "change", "fails"],
            [
                (each.where, _what(each), each.old, each.new, each.outcome, each.regression)
                for each in changes
            ],
            note=_ADJUSTED_MEANING if adjusted and solver == solvers[-1] else "",
            failed_rows=frozenset(index for index, change in enumerate(changes) if change.regression),
        )


def _what(change: Change) -> str:
    ends = dict.fromkeys(f"{n:,}" for n in change.sizes[:1] + change.sizes[-1:])
    return f"{change.what}, n = {' to '.join(ends)}" if ends else change.what
