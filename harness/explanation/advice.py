"""The options that would make a failure go away, where it may lie outside the solver's problem.

An option is named only if the user has not given it, the solver is right on a fresh sample under it, and it
fits how the solver answers: an option that merely weakens the test would hide the fault.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from msgspec import structs

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases import coverage
from cactus_median.harness.cases.moves import without_edges
from cactus_median.harness.detection.detect import detect
from cactus_median.harness.explanation.conditions import Condition
from cactus_median.harness.explanation.trials import Laboratory, Trial
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.problems.words import MISSING_TIE, PARTS
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import INTERFACE_OPTIONS
from cactus_median.reports.text import flags_of

_SMALL_NUMBERS = (1, 1000)  # the range that is tried; most problems allow at least so much
_DEEP_RECURSION = 10**6
_DETECTION_SECONDS = 5.0


class Advice:
    def __init__(self, graph: Graph, failure: Failure, laboratory: Laboratory, settings: Settings) -> None:
        self._graph, self._failure, self._laboratory, self._settings = graph, failure, laboratory, settings
        self._solver = laboratory.checker.solver

    def on_recursion(self) -> str | None:
        # An endless recursion on a small graph would only take longer to fail.
        is_deep = (
            self._failure.detail == "RecursionError" and self._graph.n > self._solver.accepts.clamp_size(100)
        )
        if not (is_deep and self._passes_under(recursion_limit=_DEEP_RECURSION)):
            return None
        flag = f"--recursion-limit {_DEEP_RECURSION}"
        return f"It is right with a higher recursion limit. If its judge sets one, add {flag}."

    def on_interface(self, *, mostly_wrong: bool) -> str | None:
        """Another interface under which it is right, if the user gave the present one."""
        solver, unspecified = self._solver, dict.fromkeys(INTERFACE_OPTIONS)
        # A networkx function that looks for lengths under another name counts hops, and is right on trees.
        is_doubtful = mostly_wrong or "networkx" in getattr(solver.interface, "arguments", ())
        # Other arguments make a function raise an error. They hardly ever end a hang, and each try is slow.
        is_doubtful &= not (solver.kind == "function" and self._failure.verdict.is_limit)
        if solver.was_detected or not is_doubtful or self._laboratory.seconds_left < _DETECTION_SECONDS:
            return None
        with suppress(GraphError):
            found = detect(self._solver_under(**unspecified), structs.replace(self._settings, **unspecified))
            # Ones in place of the numbers, trees in place of cacti or another question would hide the fault.
            same_question = self._settings.output is None or (
                found.options["output"] == solver.interface.options()["output"]
            )
            is_whole = found.options.keys() <= set(INTERFACE_OPTIONS)
            if same_question and is_whole and self._passes_under(**unspecified | found.options):
                return f"It is right on a sample of small graphs with {flags_of(found.options)}."
        return None

    def on_limits(self, condition: Condition | None, trials: Sequence[Trial]) -> str | None:
        settings, domain = self._settings, self._solver.accepts
        parts = [
            (PARTS[word].form, value) for t in trials if t.answer for word, value in t.answer.values.items()
        ]
        needed, needs_large = condition and condition.of_graph, bool(condition and not condition.of_graph)
        free = [name for name in ("length_range", "weight_range") if getattr(domain, name) is None]
        # Whoever gave a range knows the limits, so a zero that they left in is no oversight.
        no_limits = not (settings.n_range or settings.weight_range or settings.length_range)
        gives_floats = any(
            getattr(v, "is_float", isinstance(v, float)) for form, v in parts if form.takes_factor
        )
        options: dict[str, Any]
        if self._failure.detail == MISSING_TIE and all(len(v) == 1 for form, v in parts if form.is_vertices):
            reason, options = "any one vertex of a tie will do", {"any_median": True}
        elif needs_large and gives_floats:
            reason, options = "it may round", {"tolerance": 1e-9}
        elif needs_large and free:
            reason, options = "its problem has limits on the numbers", dict.fromkeys(free, _SMALL_NUMBERS)
        elif not settings.family and not self._solver.assumed and self._ignores_cycles(trials):
            reason, options = "it is meant for trees", {"family": "tree", "max_cycle": None}
        elif needed is coverage.ZERO_LENGTH and no_limits:
            reason, options = "its problem has no zero lengths", {"length_range": _SMALL_NUMBERS}
        elif needed is coverage.ZERO_WEIGHT and no_limits:
            reason, options = "its problem has no zero weights", {"weight_range": _SMALL_NUMBERS}
        elif needed is coverage.ONE_VERTEX and not settings.n_range:
            reason, options = "its problem has n of at least 2", {"n_range": (2, 100_000)}
        else:
            return None
        flags = flags_of({name: value for name, value in options.items() if value})
        return (
            f"If {reason}, say so: it is right on a sample with {flags}."
            if self._passes_under(**options)
            else None
        )

    def _ignores_cycles(self, trials: Sequence[Trial]) -> bool:
        """Whether it runs round a cycle for ever, or answers as if an edge of it were missing."""
        cyclic = [trial for trial in trials if trial.graph.m == trial.graph.n]
        checker = self._laboratory.checker

        def is_of_a_tree(trial: Trial) -> bool:
            if trial.answer is None:
                assert trial.failure is not None
                return trial.failure.verdict.is_limit or trial.failure.detail in ("RecursionError", "SIGSEGV")
            trees = filter(
                None, (without_edges(trial.graph, np.array([edge])) for edge in range(trial.graph.m))
            )
            return any(
                not checker.problem.judge(tree, checker.right_answer(tree), trial.answer) for tree in trees
            )

        wrong = sum(bool(trial.failure) for trial in cyclic)
        return self._graph.m == self._graph.n and 4 * wrong > len(cyclic) and all(map(is_of_a_tree, cyclic))

    def _passes_under(self, **options: Any) -> bool:
        """Whether the solver is right on a sample, and on the counterexample unless they rule it out."""
        with (
            suppress(GraphError),
            Checker(self._solver_under(**options)) as checker,
            checker.runner.within(self._laboratory.checker.runner.timeout),
        ):
            laboratory = Laboratory(checker, self._laboratory.deadline)
            trials = laboratory.run([self._graph] * checker.solver.accepts.admits(self._graph))
            trials += [] if any(trial.failure for trial in trials) else laboratory.sample()
            return laboratory.seconds_left > 0 and bool(trials) and not any(trial.failure for trial in trials)
        return False

    def _solver_under(self, **options: Any) -> Solver:
        return solver_from(structs.replace(self._settings, **options), start=self._solver.start)
