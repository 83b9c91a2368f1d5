"""Time every solver, in turn, on the grid of all inputs (kinds of graph) and sizes.

Each round draws one random graph, an instance, of every input at every size. The instances of one size are
thus spread over the whole run. A drift in the machine's speed then widens the confidence intervals, instead
of looking like an effect of the size or the input.
"""

from collections import deque
from collections.abc import Sequence
from itertools import zip_longest

from cactus_median.harness.scaling.design import affords_next, ladder, starts_slowly
from cactus_median.harness.scaling.inputs import Input
from cactus_median.harness.scaling.meter import Beside, Meter
from cactus_median.harness.solvers.reach import Trend

# The typical, the deepest and the widest. The other shapes lie between them.
MAIN_SHAPES = ("random", "chain", "star")

SolverInput = tuple[Meter, Input]  # a solver, and the input within its limits


def shared_sizes(meters: Sequence[Meter]) -> list[int]:
    named = sorted(set(meters[0].design.settings.sizes))
    return named or ladder(min(m.design.smallest for m in meters), max(m.design.largest for m in meters))


def measure(pairs: Sequence[SolverInput], sizes: Sequence[int], instance: int) -> None:
    """One instance of one input, at each of these sizes that a solver takes and can afford."""
    first = shared_sizes([meter for meter, _ in pairs])[0] in sizes  # then the series begins here
    pairs = [
        (meter, source)
        for meter, source in pairs
        if instance < meter.design.instances and (not first or _begin(meter, source, instance))
    ]
    turn = instance % max(len(pairs), 1)  # no solver is always the first
    _climb([*pairs[turn:], *pairs[:turn]], sizes, instance, effort=1, at_least=0)


def extend(meter: Meter, source: Input, sizes: Sequence[int], effort: float, at_least: int = 0) -> None:
    """Take a series further: with ``effort`` times the budget, and to ``at_least`` vertices."""
    for instance in range(meter.design.instances):
        _climb([(meter, source)], sizes, instance, effort, at_least)


def _begin(meter: Meter, source: Input, instance: int) -> bool:
    """Warm the solver up on an input. False if it gives out, or if a quick run skips the input."""
    design, settings = meter.design, meter.design.settings
    if not meter.takes(source, design.smallest) or (
        instance and not meter.measured(source).time and not design.is_fixed(source)
    ):
        return False
    asked_for = design.is_stated or design.is_fixed(source) or settings.shapes or settings.expect
    if (
        not (asked_for or settings.scaling_seconds or instance or source.name in MAIN_SHAPES)
        and settings.quick
        and starts_slowly(meter.startup, design.budget)
    ):
        cause = "the solver starts slowly; name the shape in --shapes"
        meter.record.summary.not_run.append(f"{source.name} at more than one size ({cause})")
        return False
    return meter.warm_up(source, time_start=True)


def _climb(
    pairs: Sequence[SolverInput], sizes: Sequence[int], instance: int, effort: float, at_least: int
) -> None:
    for n in sizes:
        beside: Beside = {}  # the times of the reference search and the oracle, which the solvers share
        due = [
            meter.samples(source, n, instance, beside)
            for meter, source in pairs
            if _is_due(meter, source, n, instance, effort, at_least)
        ]
        deque(zip_longest(*due), maxlen=0)  # take one timing from each solver in turn, until all are done


def _is_due(meter: Meter, source: Input, n: int, instance: int, effort: float, at_least: int) -> bool:
    design, measured = meter.design, meter.measured(source)
    if not meter.takes(source, n) or f"{n}/{instance}" in measured.graphs:
        return False
    if design.is_fixed(source):
        return True
    if instance or not measured.time:  # the first round settles the sizes
        return not instance or n in measured.time.sizes
    if n > 2 * measured.time.sizes[-1]:  # the size before this one was left out
        return False
    costs, trend = meter.progress.costs[source.name], Trend()
    for size, cost in costs.items():
        trend.add(size, cost.call)
    return trend.forecast(n) <= meter.solver.limits.timeout and (
        n <= at_least or affords_next(list(costs.values()), design.budget * effort, design.instances)
    )
