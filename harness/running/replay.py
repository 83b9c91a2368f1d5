"""Load saved failures, graph files and cases named by id, and run them on a solver.

The right answer is worked out anew, and no code that a file names is run.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import structs

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.components import require_connected
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.cases.named import Case, FileCase, GivenCase, case_from_id
from cactus_median.harness.errors import UsageError
from cactus_median.harness.failures.records import case_of, failure_record
from cactus_median.harness.observer import Observer
from cactus_median.harness.problems.words import WHOLE_ANSWER
from cactus_median.harness.running.config import Entry
from cactus_median.harness.running.request import detect_if_misfit, must_detect_first, usable_solver
from cactus_median.harness.settings import OPTIONS, Settings
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.input_function import names_a_function
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import INTERFACE_OPTIONS, FailureRecord
from cactus_median.reports.storage import RecordError, read_json, read_record
from cactus_median.reports.text import flags_of
from cactus_median.reports.verdicts import Verdict

Replayed = tuple[Outcome, FailureRecord | None]


class SavedCase(NamedTuple):
    case: Case
    record: FailureRecord | None = None  # if it comes from a failure file


def load_cases(targets: Sequence[str]) -> list[SavedCase]:
    """The cases of files, folders and ids. All are read first, so a damaged file is reported at once."""
    cases: list[SavedCase] = []
    for target in dict.fromkeys(targets):
        if os.path.exists(target):
            cases += map(load_case, case_files(Path(target)))
        elif (case := case_from_id(target)) is not None:
            cases.append(
                SavedCase(case if isinstance(case, InvalidGraph) else GivenCase(target, case.build()))
            )
        else:
            raise UsageError(f"{target}: no such file or folder, and not the id of a case")
    return cases


def remembered_options(record: FailureRecord | None, solver: Solver, settings: Settings) -> dict[str, Any]:
    """The options of a failure file's interface that the settings leave open and do not contradict."""
    interface = record.interface if record else None
    if (
        interface is None
        or interface.is_assumed
        or solver.was_detected
        or solver.ships_with_us
        or interface.is_program != (solver.kind == "program")
    ):
        return {}
    stored = {name: getattr(interface, name) for name in (*INTERFACE_OPTIONS, "tolerance")}
    # An oracle and a writer of inputs are code, which only the user may name.
    needs_oracle = stored["output"] == WHOLE_ANSWER
    if needs_oracle and not settings.oracle:
        raise UsageError("a failure here is of a question of your own: name its oracle with --oracle")
    if names_a_function(stored["input"]) and settings.input is None:
        raise UsageError(f"a failure here had its input written by {stored['input']}: name that with --input")
    if settings.oracle:
        del stored["output"]
    # If the user gives another input or output, the rest of the saved interface would not fit it.
    differs = any(
        getattr(settings, name) is not None and solver.interface.options()[name] != stored.get(name)
        for name in ("input", "output")
    )
    left_open = {
        name: value
        for name, value in stored.items()
        if getattr(settings, name) == getattr(Settings(), name) and not differs
    }
    try:
        return {
            name: OPTIONS[name].validated(value, name)
            for name, value in left_open.items()
            if value is not None
        }
    except UsageError as error:
        raise RecordError(f"a failure file's interface is damaged: {error}") from None


def can_be_given(graph: Graph, solver: Solver) -> bool:
    """Whether the solver's input can hold a saved graph. --allow does not matter here."""
    domain = solver.accepts
    in_range = domain.numbers._replace(factor=0).hold_for(graph) and domain.clamp_size(graph.n) == graph.n
    return in_range and (domain.max_cycle > 2 or graph.m == graph.n - 1)


def case_files(target: Path) -> list[Path]:
    """The failure files and graph files in a folder. Of a run's folder, only the failures."""
    from cactus_median.graphs.formats import is_graph_file

    if not target.is_dir():
        return [target]
    runs = {path.parent for marker in ("run.json", "solvers.json") for path in target.rglob(marker)}
    files = [
        path
        for path in sorted(target.rglob("*"))
        if path.is_file() and is_graph_file(path) and not path.name.startswith(".")
        if runs.isdisjoint(path.parents) or path.parent.name == "failures"
        if path.suffix not in (".in", ".ans") or not path.with_suffix(".json").exists()  # the same case again
    ]
    if not files and target not in runs:  # a run that passed has no failures
        raise UsageError(f"{target} holds no failure file and no graph file")
    return files


def load_case(path: Path) -> SavedCase:
    stored = read_record(path, FailureRecord) if _is_failure_file(path) else FileCase(path).build()
    record = stored if isinstance(stored, FailureRecord) else None
    try:
        loaded = GivenCase(str(path), stored) if isinstance(stored, Graph) else case_of(stored, str(path))
        for graph in (*loaded.before, loaded.graph) if isinstance(loaded, GivenCase) else ():
            require_connected(graph)
    except GraphError as error:
        raise RecordError(f"{path}: {error}") from None
    return SavedCase(loaded, record)


def _is_failure_file(path: Path) -> bool:
    """Whether it is a failure file. The graph reader must not get one: it takes floats for decimals."""
    try:
        return path.suffix == ".json" and "n" in read_json(path)
    except GraphError:
        return False


class Replay:
    """A failure file supplies the interface that it remembers, where the options leave that open.

    Other cases get the default interface, or a detected one if the solver does not fit that.
    """

    def __init__(self, entry: Entry, observer: Observer, *, use_saved_interface: bool = True) -> None:
        self._entry, self._observer, self._use_saved_interface = entry, observer, use_saved_interface
        self.solver = usable_solver(entry, observer)

    def run(
        self, cases: Sequence[SavedCase], adapt: Callable[[Solver], Solver] | None = None
    ) -> Iterator[Replayed]:
        """``adapt`` puts the solver into a debugger. Probes must not stop there, so they come first."""
        for remembered, group in groupby(cases, self._remembered):
            waiting = [saved.case for saved in group]
            if not remembered and (adapt or must_detect_first(self._entry.settings)):
                self._detect_if_misfit()
            settings = structs.replace(self._entry.settings, **remembered)
            as_saved = remembered and solver_from(settings, self._entry.function, self.solver.start)
            while waiting:
                solver = as_saved or self.solver
                with Checker(adapt(solver) if adapt else solver) as checker:
                    while waiting:
                        outcome, failure = _replayed(waiting[0], checker)
                        if failure and not remembered and self._detect_if_misfit():
                            break  # the interface has changed, so this case gets a new checker
                        del waiting[0]
                        yield outcome, failure

    def assumption(self) -> list[str]:
        """Lines for the user, if we have only guessed which quantity the solver computes."""
        if not (assumed := self.solver.assumed):
            return []
        flags = flags_of(self.solver.interface.options())
        return [f"It was only assumed to give {assumed.answer}.", f"Read as: {flags}", *assumed.suggestions]

    def _remembered(self, saved: SavedCase) -> dict[str, Any]:
        return (
            remembered_options(saved.record, self.solver, self._entry.settings)
            if self._use_saved_interface
            else {}
        )

    def _detect_if_misfit(self) -> bool:
        detected = detect_if_misfit(self._entry, self.solver, self._observer)
        self.solver = detected or self.solver
        return detected is not None


def _replayed(case: Case, checker: Checker) -> Replayed:
    given = case if isinstance(case, InvalidGraph) else case.build()
    graphs = (*getattr(case, "before", ()), given) if isinstance(given, Graph) else ()
    if not all(can_be_given(graph, checker.solver) for graph in graphs):
        return Outcome(case, Verdict.NOT_APPLICABLE), None
    outcome = checker.outcome(case)
    failure = outcome.failure and outcome.failure._replace(before=getattr(case, "before", ()))
    return outcome, failure and failure_record(given, failure, checker)
