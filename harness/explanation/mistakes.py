"""Recognise a known mistake: the one planted fault that gives the solver's answer in every trial."""

from collections.abc import Sequence
from contextlib import suppress

from cactus_median.graphs.numbers import as_numbers
from cactus_median.harness.explanation.trials import Trial
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.problems.answers import Exact
from cactus_median.harness.problems.words import PARTS, Form

_FEWEST_WRONG = 3  # answers that the two must share; fewer may be equal by chance
# The methods of the reference solver, by the step of the paper that they belong to.
_STEPS = {
    1: ("blocks", "direct_distances", "block_distances"),
    2: ("search",),
    3: ("subtree_weights", "siblings", "alpha", "beta", "gamma"),
    4: ("total_weight", "tree_sums"),
    5: ("stored",),
    6: ("medians",),
}


def known_mistake(trials: Sequence[Trial]) -> str | None:
    """The trials include the counterexample, so the mistake explains that too. None if several fit alike."""
    wrong_first = sorted(trials, key=lambda trial: trial.failure is None)
    if sum(bool(each.failure) for each in trials) < _FEWEST_WRONG or any(
        each.answer is None for each in trials
    ):
        return None
    candidates = (fault for fault in FAULTS.values() if fault.strategy is None)
    fitting = [fault for fault in candidates if all(_agrees(fault(), trial) for trial in wrong_first)]
    if len(fitting) != 1:
        return None
    [fault] = fitting
    steps = (
        f" (Step {number} of the paper)" for number, names in _STEPS.items() if vars(fault).keys() & names
    )
    mistake = f"this mistake{next(steps, '')}: {(fault.__doc__ or '').strip()}"
    return f"Its answers on all {len(trials)} graphs are those of a solver with {mistake}"


def _agrees(fault: PlainSolver, trial: Trial) -> bool:
    assert trial.answer is not None
    graph = trial.graph
    with suppress(Exception):  # the fault may crash
        result = fault(graph)
        exact = Exact(result.medians, result.cost, as_numbers(result.distance_sums, graph.n, "sum", "vertex"))
        for word, given in trial.answer.values.items():
            form, theirs = PARTS[word].form, PARTS[word].right(graph, exact)
            if form is Form.PER_VERTEX:
                given, theirs = given.tolist(), theirs.tolist()
            elif form is Form.ANY_VERTEX:
                theirs = [vertex for vertex in given[:1] if vertex in theirs] or theirs
            elif form.is_vertices:
                given, theirs = sorted(given), theirs if form is Form.ALL_VERTICES else theirs[:1]
            if given != theirs:
                return False
        return True
    return False
