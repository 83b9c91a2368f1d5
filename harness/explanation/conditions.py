"""What a solver's failures have in common: a condition on the input, or the answers of a known mistake."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from cactus_median.graphs.numbers import as_numbers
from cactus_median.harness.cases.coverage import Coverage, Property
from cactus_median.harness.explanation.trials import Trial
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.problems.base import Exact
from cactus_median.harness.problems.words import PARTS, Form

_CHANCE = 0.01  # the odds that all failures share a condition by chance must be under this
# Each bound, and how far past it the least failure may lie, as shrinking lowers the numbers.
_BOUNDS: dict[str, tuple[int, float]] = {
    f"2^{bits}": (2**bits, 2) for bits in (15, 16, 24, 31, 32, 53, 63, 64)
}

_FEWEST_WRONG = 3  # answers that a solver must share with a known mistake; fewer may be chance
# The methods of the reference solver, by the step of the paper that they belong to.
_STEPS = {
    1: ("blocks", "direct_distances", "block_distances"),
    2: ("search",),
    3: ("subtree_weights", "siblings", "alpha", "beta", "gamma"),
    4: ("total_weight", "tree_sums"),
    5: ("stored",),
    6: ("medians",),
}


_BOUNDS |= {f"10^{digits}": (10**digits, 1.05) for digits in range(6, 19)}
_LEAST_SHARE = 0.25  # of the trials that meet a condition on numbers, which must fail
_NEAR_TIE = Fraction(1, 10**5)


class Condition(NamedTuple):
    text: str  # completes "It fails only when"
    holds: list[bool]  # for each trial
    of_graph: Property | None = None  # None for a condition on the size of the numbers
    is_bound: bool = False  # the least failure is so close above a bound that it is no coincidence


def shared_condition(trials: Sequence[Trial], score: str) -> Condition | None:
    """The narrowest condition that every failing trial meets, unless that may be chance.

    A second one joins it if that narrows it further.

    The first trial is the counterexample. It was shrunk, which favours zeros and ties, so it is no evidence.
    """
    failed = [bool(trial.failure) for trial in trials]
    shared = [
        each
        for each in (*_on_numbers(trials, score), *_on_the_graph(trials))
        if all(holds for holds, fails in zip(each.holds, failed, strict=True) if fails)
    ]
    best = min(shared, key=lambda each: sum(each.holds), default=None)
    if best is None or all(best.holds):
        return None

    def is_telling(meeting: int, among: int) -> bool:
        """Whether so many failures would hardly all fall among the trials that meet a condition."""
        return math.comb(meeting - 1, sum(failed) - 1) / math.comb(among - 1, sum(failed) - 1) < _CHANCE

    is_sharp = best.of_graph is None and sum(failed) > max(1, _LEAST_SHARE * sum(best.holds))
    if not (is_sharp or is_telling(sum(best.holds), len(trials))):
        return None
    for other in shared:
        both = [first and second for first, second in zip(best.holds, other.holds, strict=True)]
        is_bound_too = is_sharp and other.is_bound and not best.is_bound
        if is_telling(sum(both), sum(best.holds)) or is_bound_too:
            return Condition(f"{best.text} and {other.text}", both, best.of_graph)
    return best


def _on_the_graph(trials: Sequence[Trial]) -> Iterator[Condition]:
    coverage = Coverage()
    for graph, expected, *_ in trials:
        coverage.add(graph, *(expected[::2] if isinstance(expected, Exact) else ([0], graph.weight_column)))
    for each, holds in coverage.properties().items():
        if each.condition:
            yield Condition(each.condition, list(map(bool, holds)), each)


def _on_numbers(trials: Sequence[Trial], score: str) -> Iterator[Condition]:
    """A near tie, and each quantity that is just past a usual bound in the least failure."""
    quantities: dict[str, Callable[[Trial], Any]] = {}
    if isinstance(trials[0].expected, Exact):
        gaps = [_gap(trial.expected) for trial in trials]
        if (widest := max(gap for gap, trial in zip(gaps, trials, strict=True) if trial.failure)) < _NEAR_TIE:
            bound = 10.0 ** math.ceil(math.log10(widest))
            text = f"the least {score} and the next differ by at most {bound:.0e} of their size".replace(
                "e-0", "e-"
            )
            yield Condition(text, [gap <= bound for gap in gaps])
        quantities[f"the least {score}"] = lambda trial: trial.expected.least
        quantities[f"some vertex's {score}"] = lambda trial: trial.expected.greatest
    quantities |= {
        "the total weight": lambda trial: sum(trial.graph.weight_column.tolist()),
        "the total length": lambda trial: sum(trial.graph.length_column.tolist()),
    }
    for name, measure in quantities.items():
        values = list(map(measure, trials))
        least = min(value for value, trial in zip(values, trials, strict=True) if trial.failure)
        for text, (bound, slack) in _BOUNDS.items():
            if bound <= least < bound * slack:
                yield Condition(
                    f"{name} reaches {text}",
                    [value >= bound for value in values],
                    is_bound=least < bound * 1.001,
                )


def _gap(exact: Exact) -> Fraction:
    """How far the second least score is above the least, as a share of it. 1 if there is none."""
    scores = sorted(set(exact.scores.values.tolist()))
    return Fraction(scores[1] - scores[0], max(map(abs, scores[:2]))) if len(scores) > 1 else Fraction(1)


def known_mistake(trials: Sequence[Trial]) -> str | None:
    """A sentence on the one planted fault that gives the solver's answers in all trials, if there is one."""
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
