"""Work out a solver's interface: how it is called, the form of its answer, and the problem that it solves.

Only the last needs the solver to be right. The problem is settled by right values, by a flag, or by an
earlier check that saw right values. Failing those the median is assumed, and a wrong answer is reported
as a MISMATCH rather than as a failure.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.cases.named import Case, GivenCase
from cactus_median.harness.detection import scope
from cactus_median.harness.detection.evidence import numbers_in
from cactus_median.harness.detection.guess import Guess
from cactus_median.harness.detection.prober import Prober
from cactus_median.harness.detection.probes import rescaled
from cactus_median.harness.detection.search import best_guess, best_guess_for_oracle
from cactus_median.harness.detection.signatures import takes_as_many
from cactus_median.harness.errors import ExecutionError, UsageError
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.problems.words import Form
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.own_oracle import OwnProblem
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import REMEMBERED, Assumption
from cactus_median.reports.verdicts import Verdict


class Proof(NamedTuple):
    """What an earlier check has proven of the same solver."""

    interface: Interface
    takes_cycles: bool
    ones: frozenset[str]  # "length" or "weight", if the solver never looks at them, so that they are all 1


class Detection(NamedTuple):
    options: dict[str, Any]  # settings, by name
    narrowings: tuple[str, ...] = ()  # how the tested graphs were restricted; the verdict states them
    failures: tuple[tuple[Case, Failure], ...] = ()  # the first on a probe. It counts even if it never recurs
    assumed: Assumption | None = None  # if the problem is not settled
    proof: Proof | None = None


def detect(solver: Solver, settings: Settings, earlier: Proof | None = None) -> Detection:
    """The interface that agrees with the settings. Raises UsageError if no graph can be put to the solver."""
    if isinstance(solver.problem, OwnProblem):
        return _for_own_question(solver, settings)
    with closing(Prober(solver, settings)) as prober:
        if earlier is None:
            return _detection(best_guess(prober))
        kept = Guess(prober, earlier.interface, has_output=True).with_ones_for(earlier.ones)
        found = _in_place_of(kept, was_proven=True)
        return _detection(found) if found else _detection(kept, earlier)


def detect_unless_it_fits(solver: Solver, settings: Settings) -> Detection | None:
    """None if the solver keeps the interface that it has, which is the default one where no flag is given."""
    if isinstance(solver.problem, OwnProblem):
        with closing(Prober(solver.problem.oracle or solver, settings)) as prober:
            kept = Guess(prober, solver.interface)
            # A function that answers has the right arguments, or it would raise. A program may answer
            # a misread input, which can be found out only with an oracle.
            any_answer_will_do = not prober.is_program or settings.oracle == "none"
            if kept.fits or (kept.answers and any_answer_will_do):
                return None
        try:
            other = _for_own_question(solver, settings)
        except UsageError:  # the answer to the user's question may not follow the edges at all
            return None
        return None if other.options.items() <= solver.interface.options().items() else other
    with closing(Prober(solver, settings)) as prober:
        found = _in_place_of(Guess(prober, solver.interface, has_output=True), was_proven=False)
        return _detection(found) if found else None


def _in_place_of(kept: Guess, *, was_proven: bool) -> Guess | None:
    """A guess that should replace the ``kept`` interface, or None if the solver shows no other.

    ``was_proven`` says that an earlier check saw right values under it. More evidence is then needed, so
    that an edit which breaks the solver is not taken for a new interface.
    """
    prober, first_reply = kept.prober, kept.say(kept.trees[0])
    # Wrong arguments make a function raise, so a crash or a hang is no sign of another interface.
    gave_no_reply = isinstance(first_reply, ExecutionError) and first_reply.verdict is not Verdict.EXCEPTION
    if gave_no_reply and not prober.is_program:
        return None
    answered = kept.answered([*kept.trees, *kept.ties])
    answers, checks_every_sum = kept.read(answered), not _leaves_out_a_sum(kept, answered)
    reads_some = any(answers) and checks_every_sum
    reads_all = reads_some and all(answers)
    if reads_all and (kept.is_proven or kept.is_invariant):
        return None
    try:
        found = best_guess(prober, kept)
    except UsageError:
        if reads_some:
            return None
        raise
    if found.call.convention != kept.call.convention:
        return found if _is_better_call(found, kept, was_proven=was_proven) else None
    # Only the form of the answer differs. Without right values, it must read what the kept form cannot.
    reads_more = not reads_some and any(found.read(answered)) and not (was_proven and checks_every_sum)
    return found if reads_more or (found.is_proven and not reads_all) else None


def _is_better_call(found: Guess, kept: Guess, *, was_proven: bool) -> bool:
    if isinstance(kept.call, FunctionInterface) and not takes_as_many(kept.prober, kept.call):
        return True  # the function cannot be called in the kept way at all
    if found.is_proven:
        return True
    if found.call.options()["input"] == kept.call.options()["input"]:  # only the first id differs
        return found.fits and not was_proven
    reads_its_input = kept.prober.is_program and found.evidence > 0  # by how many numbers it consumed
    return (reads_its_input and not was_proven) or found.fits


def _leaves_out_a_sum(guess: Guess, graphs: Sequence[Graph]) -> bool:
    """Whether an unchecked field of the answer grows with both the lengths and the weights, like a cost."""
    if guess.prober.settings.output is not None:
        return False
    for graph, answer in zip(graphs[:1], guess.read(graphs[:1]), strict=True):
        for name in answer.unchecked if answer else ():
            changed = [guess.say(rescaled(graph, column)) for column in ("length", "weight")]
            replies = [guess.say(graph), guess.prober.say_again(guess.call, graph), *changed]
            if all(isinstance(said, dict) and name in said for said in replies):
                first, again, *others = (numbers_in(said[name]) for said in replies)
                # The rescaled numbers are at least a thousand times as large.
                if first == again and all(sum(other) > 100 * sum(first) > 0 for other in others):
                    return True
    return False


def _detection(guess: Guess, earlier: Proof | None = None) -> Detection:
    guess = guess if earlier else scope.with_true_layout(guess)
    settings = guess.prober.settings
    probes_family = not (settings.family or settings.max_cycle or (earlier and earlier.takes_cycles))
    for_trees = probes_family and scope.is_for_trees(guess)
    doubts = []
    if guess.is_proven:
        cycles = scope.doubt_on_cycles(guess) if probes_family and not for_trees else None
        others = () if earlier else (scope.doubt_on_order(guess), scope.doubt_on_modulus(guess))
        doubts = [doubt for doubt in (cycles, *others) if doubt]
    is_stated = settings.output is not None and (settings.input is not None or guess.is_invariant)
    is_settled = (guess.is_proven or is_stated or earlier is not None) and not doubts
    graphs = doubts[0].graphs if doubts else [*guess.tiny, *guess.trees, *guess.ties]
    # Timeouts are dropped, as probes wait only briefly. So are wrong answers under a settled interface, as
    # an earlier misread call may have caused them. The campaigns find both if they are real.
    failures = [
        (GivenCase("a probe of the interface", graph), failure)
        for graph, failure in zip(graphs, guess.failures(graphs), strict=True)
        if failure and not failure.verdict.is_limit
        if not is_settled or failure.verdict in (Verdict.CRASH, Verdict.EXCEPTION)
    ]
    found = _scoped(guess, for_trees)._replace(failures=tuple(failures[:1]))
    if earlier:
        found = found._replace(narrowings=(*found.narrowings, REMEMBERED))
    if not is_settled:
        suggestions = (*(doubt.suggestion for doubt in doubts), *_suggestions(guess))
        return found._replace(assumed=Assumption(guess.interface.output.description, suggestions))
    takes_cycles = bool(guess.cycles) and not for_trees and guess.is_mostly_right(guess.cycles)
    proof = Proof(guess.interface, takes_cycles or bool(earlier and earlier.takes_cycles), guess.ones)
    return found._replace(proof=proof if guess.is_proven else None)


def _for_own_question(solver: Solver, settings: Settings) -> Detection:
    assert isinstance(solver.problem, OwnProblem)
    with (
        closing(Prober(solver.problem.oracle or solver, settings)) as oracle,
        closing(Prober(solver, settings)) as tested,
    ):
        guess = best_guess_for_oracle(oracle, tested)
        # The test is for trees if the oracle or the solver is. A brute force often takes any graph.
        for_trees = not (settings.family or settings.max_cycle) and any(
            scope.is_for_trees(each) for each in (guess, replace(guess, prober=tested))
        )
        found = _scoped(guess, for_trees)
    del found.options["output"]
    return found


def _scoped(guess: Guess, for_trees: bool) -> Detection:
    """The options that describe a guess, and a remark for each way in which they narrow the test."""
    options: dict[str, Any] = guess.interface.options() | {f"{name}_range": (1, 1) for name in guess.ones}
    options |= {"family": "tree"} if for_trees else {}
    remarks = guess.domain.narrowed(cycles=not for_trees).narrowings_of(guess.prober.domain)
    if guess.interface.output.has(Form.ANY_VERTEX) and guess.prober.settings.output is None:
        remarks += ("it gives one vertex of a tie, so any was accepted",)
    return Detection(options, remarks)


def _suggestions(guess: Guess) -> list[str]:
    """What the user can do about a MISMATCH."""
    suggestions = ["If it has another input or output, give that with --input and --output."]
    if guess.prober.is_program:
        suggestions.append("For a layout that no template describes, write it with --input file.py:func.")
    return [*suggestions, "For another question, name a brute force with --oracle."]
