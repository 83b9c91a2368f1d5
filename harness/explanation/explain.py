"""Say what a shrunk failure needs.

The counterexample is varied in one respect at a time: its weights, its lengths, its ids, and the order of its
edges. That shows what is free and what is needed. Together with a sample of other small graphs, the
variations also show whether all failures share a condition, or the answers of a known mistake. Every sentence
states what was measured, and nothing is said of an experiment for which the time ran out.
"""

import math
from collections.abc import Iterator
from random import Random

from cactus_median.graphs import Graph
from cactus_median.harness.bisection import last_true
from cactus_median.harness.cases.recipes import USUAL_MAX_N
from cactus_median.harness.cases.transforms import nearest_parts
from cactus_median.harness.explanation.advice import Advice
from cactus_median.harness.explanation.conditions import known_mistake, shared_condition
from cactus_median.harness.explanation.sanitizers import SanitizedBuild
from cactus_median.harness.explanation.trials import Laboratory, Trial, Varied, small_numbers, with_numbers
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.problems.vertex_problems import VertexProblem
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.reports.text import counted, joined
from cactus_median.reports.verdicts import Verdict

_HANG_TIMEOUT = 0.5  # seconds, on small graphs
_FEWEST_TRIES = 3  # of other numbers, before they are said not to matter
_CHANGES = {
    Varied.ROOT: "another vertex has the first id, and so may be the root",
    Varied.IDS: "the vertices after the first are renumbered",
    Varied.ORDER: "the edges come in another order",
    Varied.ENDS: "the ends of some edges are swapped",
}


def explain(
    graph: Graph,
    failure: Failure,
    checker: Checker,
    settings: Settings,
    sanitized: SanitizedBuild,
    deadline: float,
) -> str | None:
    """A few sentences, each on a line of its own. ``deadline`` is by ``time.monotonic``."""
    if failure.before:
        return "It answers this graph rightly in a fresh process, so it keeps something from an earlier case."
    laboratory = Laboratory(checker, deadline)
    with checker.runner.within(_HANG_TIMEOUT if failure.verdict.is_limit else math.inf):
        findings = list(_findings(graph, failure, laboratory, Advice(graph, failure, laboratory, settings)))
    return "\n".join(filter(None, [sanitized.report(graph, laboratory.seconds_left), *findings])) or None


def _findings(graph: Graph, failure: Failure, laboratory: Laboratory, advice: Advice) -> Iterator[str | None]:
    checker, is_large = laboratory.checker, graph.n > USUAL_MAX_N
    if failure.verdict.is_limit and is_large:
        yield _times(graph, laboratory) if failure.verdict is Verdict.TIMEOUT else None
        return
    if deep_recursion := advice.on_recursion():
        yield deep_recursion
        return
    own = laboratory.run([graph])
    if not (own and own[0].failure):  # it does not recur, so a variation would show nothing
        return
    varied, sample = laboratory.vary(graph), laboratory.sample()
    trials = [*own, *(trial for some in varied.values() for trial in some), *sample]
    wrong = sum(bool(trial.failure) for trial in sample)
    if other := advice.on_interface(mostly_wrong=2 * wrong > len(sample)):
        yield other
        return
    score = checker.problem.score if isinstance(checker.problem, VertexProblem) else ""
    size = list(_on_size(graph, laboratory)) if is_large else []
    condition = None if size else shared_condition(trials, score)
    yield from size
    if condition:
        having, failed = sum(condition.holds), sum(bool(trial.failure) for trial in trials)
        yield (
            f"Of {len(trials)} graphs, this one and its variations among them, it fails only when "
            f"{condition.text}: on {failed} of those {having}."
        )
    elif sample and not size:
        yield f"It is {f'wrong on {wrong} of' if wrong else 'right on'} {len(sample)} other small graphs."
    yield from _free_and_needed(varied, has_condition=bool(condition or size))
    yield known_mistake(trials) if checker.problem.has_distance_sums and not is_large else None
    yield advice.on_limits(condition, trials)


def _free_and_needed(varied: dict[Varied, list[Trial]], *, has_condition: bool) -> Iterator[str]:
    right = {kind: sum(not trial.failure for trial in trials) for kind, trials in varied.items() if trials}
    is_tried = {kind: kind in _CHANGES or len(varied[kind]) >= _FEWEST_TRIES for kind in right}
    if free := [kind for kind in right if not right[kind] and is_tried[kind] and kind is not Varied.SCALE]:
        yield f"It still fails if we change {joined(free, 'or')}."
    for kind, count in right.items():
        tries = f"in {count} of {counted(len(varied[kind]), 'try', 'tries')}"
        if count and kind in _CHANGES:
            yield f"It is right if {_CHANGES[kind]}, {tries}."
        elif count and kind is not Varied.SCALE and not has_condition:
            yield f"It is right if we change {kind}, {tries}."


def _on_size(graph: Graph, laboratory: Laboratory) -> Iterator[str]:
    """Sentences on the size from which it fails. A threshold must hold with small numbers, on both sides."""
    domain, rng = laboratory.checker.solver.accepts, Random(0)

    def with_small_numbers(shape: Graph) -> Graph:
        lengths = small_numbers(shape.m, domain.length_range, rng)
        return with_numbers(shape, lengths, small_numbers(shape.n, domain.weight_range, rng))

    small = with_small_numbers(graph)
    if not laboratory.fails(small):
        return
    part_of, least = nearest_parts(small), domain.clamp_size(1)
    # Shrinking has most likely come to the threshold already.
    is_least = graph.n - 1 >= least and laboratory.fails(part_of(graph.n - 1)) is False
    right = graph.n - 1 if is_least else last_true(least, graph.n, lambda n: not laboratory.fails(part_of(n)))
    below = [laboratory.fails(part_of(n)) for n in {right, max(right - 1, least), max(3 * right // 4, least)}]
    n = domain.clamp_size(right + 1 + right // 8)
    shapes = {"path": [(v - 1, v) for v in range(1, n)], "star": [(0, v) for v in range(1, n)]}
    above = {name: laboratory.fails(with_small_numbers(Graph(n, edges))) for name, edges in shapes.items()}
    if below != [False] * len(below) or None in above.values() or not any(above.values()):
        yield "It fails with small numbers too."
        return
    threshold = f"with n = {right:,}, but not with n = {right + 1:,}"
    yield f"With small numbers, it is right on a part of this graph {threshold}."
    if all(above.values()):
        yield f"A path and a star with n = {n:,} both fail, so the size matters and the shape does not."
    elif above["path"]:
        yield f"With n = {n:,} a path fails and a star does not, so the depth may matter more than n."
    else:
        yield f"With n = {n:,} a star fails and a path does not, so the degree may matter more than n."


def _times(graph: Graph, laboratory: Laboratory) -> str | None:
    """The seconds that a slow solver takes on growing parts of the graph, and then on all of it."""
    solver, part_of, times = laboratory.checker.solver, nearest_parts(graph), []
    with Checker(solver.without_time_limit()) as checker:
        for n in sorted({solver.accepts.clamp_size(graph.n >> shift) for shift in (4, 3, 2, 1, 0)}):
            if (seconds := min(laboratory.seconds_left, checker.runner.timeout)) <= 0:
                break
            with checker.runner.within(seconds):
                failure = checker.check(part_of(n))
            if failure:
                times += [f"over {seconds:.2g} s with n = {n:,}"] * (failure.verdict is Verdict.TIMEOUT)
                break
            times.append(f"{checker.runner.seconds:.2g} s with n = {n:,}")
    limit = solver.limits.time_limit or solver.limits.timeout
    return f"Its limit is {limit:g} s. On parts of this graph it takes {joined(times)}." if times else None
