"""Say what a shrunk failure needs.

The solver gets a sample of small graphs. If all of its failures share a property that many of the graphs
lack, that is the explanation. A failure that needs a large graph is bisected for the size. Every sentence
states what was measured. An option is named only if the user has not given it, the solver is right on a fresh
sample under it, and it fits how the solver answers: an option that merely weakens the test would hide the
fault.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from msgspec import structs

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases.sampling import USUAL_MAX_N
from cactus_median.harness.cases.transforms import nearest_parts
from cactus_median.harness.checking.checker import Checker
from cactus_median.harness.detection.detect import detect
from cactus_median.harness.explanation import properties
from cactus_median.harness.explanation.mistakes import known_mistake
from cactus_median.harness.explanation.properties import PROPERTIES, Facts, Property
from cactus_median.harness.explanation.sample import Trial, all_right, run_sample, run_trials
from cactus_median.harness.explanation.sanitizers import SanitizedBuild
from cactus_median.harness.option_types import flags_of
from cactus_median.harness.problems.answers import Failure
from cactus_median.harness.problems.judging import MISSING_TIE
from cactus_median.harness.problems.parts import PARTS
from cactus_median.harness.problems.vertex_problems import VertexProblem
from cactus_median.harness.settings import INTERFACE_OPTIONS, Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.solver import Solver

_CHANCE = 0.01  # the odds that all failures share a property by chance must be under this
_SAMPLE_TIMEOUT = 0.5  # seconds
_SMALL_NUMBERS = 1000  # the top of the ranges that are tried; most problems allow at least so much
_DEEP_RECURSION = 10**6


def explain(
    graph: Graph, failure: Failure, checker: Checker, settings: Settings, sanitized: SanitizedBuild
) -> str | None:
    """A few sentences, each on a line of its own."""
    if failure.before:
        return "It answers this graph rightly in a fresh process, so it keeps something from an earlier case."
    findings = list(_Experiments(graph, failure, checker, settings).findings())
    return "\n".join(filter(None, [sanitized.report(graph), *findings])) or None


class _Experiments:
    def __init__(self, graph: Graph, failure: Failure, checker: Checker, settings: Settings) -> None:
        self._graph, self._failure, self._checker, self._settings = graph, failure, checker, settings

    def findings(self) -> Iterator[str]:
        if self._failure.detail == "RecursionError" and self._passes_under(recursion_limit=_DEEP_RECURSION):
            yield (
                "It is right with a higher recursion limit. If its judge sets one, add --recursion-limit "
                f"{_DEEP_RECURSION}."
            )
            return
        if self._failure.verdict.is_limit:
            self._checker.runner.timeout = min(self._checker.runner.timeout, _SAMPLE_TIMEOUT)
        trials = run_sample(self._checker)
        mostly_wrong = 2 * sum(bool(trial.failure) for trial in trials) > len(trials)
        # A networkx function that looks for lengths under another name counts hops, and is right on trees.
        has_attributes = "networkx" in getattr(self._checker.solver.interface, "arguments", ())
        if (mostly_wrong or has_attributes) and (other := self._other_interface()):
            yield other
        elif self._graph.n > USUAL_MAX_N and all_right(trials):
            yield from self._size_threshold(len(trials))
        elif trials:
            yield from self._shared_property(trials)
            if self._checker.problem.has_distance_sums and (mistake := known_mistake(trials)):
                yield mistake

    def _shared_property(self, trials: list[Trial]) -> Iterator[str]:
        own = Facts.of(self._graph, self._checker.right_answer(self._graph))
        failing = [own, *(trial.facts for trial in trials if trial.failure)]
        least = min(facts.magnitude for facts in failing)
        problem = self._checker.problem
        noun = (
            f"some vertex's {problem.score}"
            if isinstance(problem, VertexProblem)
            else "the total length times the total weight"
        )
        large = Property(
            f"{noun} is {least:,} or more", "graphs with less", lambda facts: facts.magnitude >= least
        )
        shared = [
            each
            for each in (*PROPERTIES, *[large] * (least > _SMALL_NUMBERS))
            if all(map(each.holds, failing))
        ]
        having = {each: sum(each.holds(trial.facts) for trial in trials) for each in shared}
        best, wrong = min(having, key=having.__getitem__, default=None), len(failing) - 1
        # The counterexample was shrunk, which favours zeros and ties, so it is no evidence of a property.
        is_telling = best is not None and (having[best] / len(trials)) ** wrong < _CHANCE
        if large in shared and not is_telling and least > _SMALL_NUMBERS**3:
            best, is_telling = large, True
        if best is None or not is_telling:
            how_often = f"wrong on {wrong} of" if wrong else "right on"
            yield f"It is {how_often} {len(trials)} other small graphs."
            yield from self._fitting_flag(None, trials)
            return
        if not wrong:
            yield f"It is right on {len(trials)} other small graphs. In this one, {best.condition}."
            yield from self._fitting_flag(best, trials, needs_large_numbers=True)
            return
        trees = sum(not trial.facts.cycles for trial in trials if not best.holds(trial.facts))
        among = (
            f", {trees} trees among them"
            if 0 < trees < len(trials) - having[best] and "cycle" in best.condition
            else ""
        )
        yield (
            f"Of {len(trials)} small graphs, it fails only when {best.condition}: on {wrong} of those "
            f"{having[best]}. "
            f"It is right on the {len(trials) - having[best]} {best.others}{among}."
        )
        yield from self._fitting_flag(best, trials, needs_large_numbers=best is large)

    def _fitting_flag(
        self, needed: Property | None, trials: list[Trial], *, needs_large_numbers: bool = False
    ) -> Iterator[str]:
        settings, domain = self._settings, self._checker.solver.accepts
        answers = [trial.answer.values for trial in trials if trial.answer]
        vertices = [
            value for values in answers for word, value in values.items() if PARTS[word].form.is_vertices
        ]
        numbers = [
            value for values in answers for word, value in values.items() if PARTS[word].form.takes_factor
        ]
        on_cycles = [bool(trial.failure) for trial in trials if trial.facts.cycles]
        free = {f"{name}_range" for name in ("weight", "length") if getattr(domain, f"{name}_range") is None}
        # Whoever gave a range knows the limits, so a zero that they left in is no oversight.
        no_limits = not (settings.n_range or settings.weight_range or settings.length_range)
        options: dict[str, Any]
        if self._failure.detail == MISSING_TIE and all(len(each) == 1 for each in vertices):
            reason, options = "any one vertex of a tie will do", {"any_median": True}
        elif needs_large_numbers and any(
            getattr(each, "is_float", isinstance(each, float)) for each in numbers
        ):
            reason, options = "it may round", {"tolerance": 1e-9}
        elif needs_large_numbers and free:
            reason, options = (
                "its problem has limits on the numbers",
                dict.fromkeys(sorted(free), (1, _SMALL_NUMBERS)),
            )
        elif needed is properties.CYCLE and 4 * sum(on_cycles) > 3 * len(on_cycles) and not settings.family:
            reason, options = "it is meant for trees", {"family": "tree", "max_cycle": None}
        elif needed is properties.ZERO_LENGTH and no_limits:
            reason, options = "its problem has no zero lengths", {"length_range": (1, _SMALL_NUMBERS)}
        elif needed is properties.ZERO_WEIGHT and no_limits:
            reason, options = "its problem has no zero weights", {"weight_range": (1, _SMALL_NUMBERS)}
        elif (
            self._graph.n == 1
            and not any(trial.failure for trial in trials if trial.facts.graph.n > 1)
            and not settings.n_range
        ):
            reason, options = "its problem has n of at least 2", {"n_range": (2, 100_000)}
        else:
            return
        if self._passes_under(**options):
            flags = flags_of({name: value for name, value in options.items() if value})
            yield f"If {reason}, say so: it is right on a sample with {flags}."

    def _size_threshold(self, small_graphs: int) -> Iterator[str]:
        graph, domain = self._graph, self._checker.solver.accepts
        part_of, right, wrong = nearest_parts(graph), domain.clamp_size(1), graph.n
        if self._failure.verdict.is_limit or self._checker.check(part_of(right)):
            yield f"It is right on {small_graphs} small graphs."
            return
        while wrong - right > 1:
            middle = wrong - 1 if wrong == graph.n else (right + wrong) // 2  # shrinking has come close
            failure = self._checker.check(part_of(middle))
            if failure and failure.verdict.is_limit:  # each further step might cost a whole timeout
                break
            right, wrong = (right, middle) if failure else (middle, wrong)
        yield (
            f"It is right on {small_graphs} small graphs, and on a part of this one with n = {right:,}, but "
            f"not with n = {wrong:,}."
        )
        if self._settings.n_range is None and self._failure.detail != "RecursionError":
            yield f"If its problem has a limit on n, give it: --n-range 1:{right} leaves this graph out."

    def _passes_under(self, **options: Any) -> bool:
        """Whether the solver is right on a sample, and on the counterexample unless they rule it out."""
        with suppress(GraphError), Checker(self._solver_under(**options)) as checker:
            kept = [self._graph] if checker.solver.accepts.admits(self._graph) else []
            checker.runner.timeout = self._checker.runner.timeout
            return all_right(run_trials(checker, kept) + run_sample(checker))
        return False

    def _solver_under(self, **options: Any) -> Solver:
        solver = self._checker.solver
        return solver_from(structs.replace(self._settings, **options), start=solver.start)

    def _other_interface(self) -> str | None:
        solver, unspecified = self._checker.solver, dict.fromkeys(INTERFACE_OPTIONS)
        if solver.was_detected:
            return None
        with suppress(GraphError):
            options = detect(
                self._solver_under(**unspecified), structs.replace(self._settings, **unspecified)
            ).options
            # Ones in place of the numbers, trees in place of cacti or another question would hide the fault.
            same_question = (
                self._settings.output is None or options["output"] == solver.interface.options()["output"]
            )
            if (
                same_question
                and options.keys() <= set(INTERFACE_OPTIONS)
                and self._passes_under(**unspecified | options)
            ):
                return (
                    f"It is right on a sample of small graphs with {flags_of(options)}. Add those flags, or "
                    "--detect."
                )
        return None
