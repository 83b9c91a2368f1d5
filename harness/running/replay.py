"""Run saved cases on a solver. The right answer is worked out anew, and no code that a file names is run."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from msgspec import structs

from cactus_median.graphs import Graph
from cactus_median.harness.cases.invalid import InvalidGraph
from cactus_median.harness.cases.named import Case
from cactus_median.harness.failures.records import failure_record
from cactus_median.harness.failures.replay import SavedCase, can_be_given, remembered_options
from cactus_median.harness.observer import Observer
from cactus_median.harness.running.config import Entry
from cactus_median.harness.running.request import detect_if_misfit, must_detect_first, usable_solver
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import FailureRecord
from cactus_median.reports.text import flags_of
from cactus_median.reports.verdicts import Verdict

Replayed = tuple[Outcome, FailureRecord | None]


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
        return [f"It was only assumed to give {assumed.answer}.", f"Read as: {flags}", *assumed.ways_on]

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
