"""What a report is made of, before it is written as terminal text, Markdown, HTML, CSV or LaTeX.

Every string here is plain text. Each writer escapes it for its own format.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cactus_median.reports.experiment import Experiment
from cactus_median.reports.verdicts import Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Table:
    name: str  # the stem of its files
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]  # None stands for a missing value
    folded: bool = False  # a detail: HTML and Markdown fold it away, and a terminal leaves it out
    note: str = ""  # how to read it
    failed_rows: frozenset[int] = frozenset()  # positions of the rows to mark


@dataclass(frozen=True)
class Plot:
    name: str  # the stem of its files
    caption: str
    draw: "Callable[[], Figure]"
    folded: bool = False


@dataclass(frozen=True)
class Counterexample:
    title: str
    message: str
    facts: dict[str, str]  # the expected and the actual answer, and where it was found
    excerpts: dict[str, str]  # text to show line for line, such as a traceback, by its title
    graphs: dict[str, list[Table]]  # the data of each graph that is small enough to read, by its title
    plot: Plot | None
    replay: str | None  # a shell command
    graph_size: str  # such as "3 vertices, 2 edges, shrunk from 40 vertices"
    folded: bool = False


@dataclass
class Section:
    title: str
    remarks: list[str] = field(default_factory=list)  # findings, which every format shows
    method: list[str] = field(default_factory=list)  # how it was measured, which HTML folds away
    notes: list[str] = field(default_factory=list)  # on this run, folded away with the method
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    examples: list[Counterexample] = field(default_factory=list)
    excerpts: dict[str, str] = field(default_factory=dict)
    commands: dict[str, str] = field(default_factory=dict)  # shell commands, by what they do
    shapes: list[str] = field(default_factory=list)  # names of graph shapes, to be shown with drawings
    is_overview: bool = False  # it sums up the run, so a terminal shows it even below a counterexample
    link: str = ""  # the folder, within this one, of a report that says more

    def __post_init__(self) -> None:
        self.tables = [table for table in self.tables if table.rows]

    @property
    def main_tables(self) -> list[Table]:
        return [table for table in self.tables if not table.folded]

    @property
    def main_plots(self) -> list[Plot]:
        return [plot for plot in self.plots if not plot.folded]

    @property
    def folded(self) -> bool:
        """Whether all that it holds is detail."""
        shown = (self.remarks, self.main_tables, self.main_plots, self.examples, self.excerpts, self.commands)
        return not any(shown)


@dataclass(frozen=True)
class Report:
    status: Status
    label: str  # the status, or the class of growth if that is all that the run measured
    scope: str  # continues the label with its counts and limits, as in ": no failure in 90 cases."
    finding: str  # the main result as a sentence, which names the solver
    warnings: list[str]
    hints: list[str]
    sections: list[Section]  # the one that shows the finding comes first
    facts: dict[str, str]  # solver, seed, versions, hardware
    commands: list[str]  # which repeat the run
    settings: Table
    experiment: Experiment  # from which a paper takes its prose
    main_table: Table | None  # the one that a paper prints
    essentials: list[Section]  # all that a terminal shows of the sections

    @property
    def headline(self) -> str:
        return self.label + self.scope

    @property
    def tables(self) -> list[Table]:
        return [*(table for section in self.sections for table in section.tables), self.settings]

    @property
    def examples(self) -> list[Counterexample]:
        return [example for section in self.sections for example in section.examples]

    @property
    def plots(self) -> list[Plot]:
        drawings = [example.plot for example in self.examples if example.plot]
        return drawings + [plot for section in self.sections for plot in section.plots]
