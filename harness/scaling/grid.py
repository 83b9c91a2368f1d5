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

SolverInput = tuple[Meter, Input]  # a solver, and a kind of graph with sizes and numbers that it takes


def shared_sizes(meters: Sequence[Meter]) -> list[int]:
    named = sorted(set(meters[0].design.settings.sizes))
    return named or ladder(min(m.design.smallest for m in meters), max(m.design.largest for m in meters))


def measure(pairs: Sequence[SolverInput], sizes: Sequence[int], instance: int) -> None:
    """One instance of one input, at each of these sizes that a solver takes and can afford."""
    starts_series = shared_sizes([meter for meter, _ in pairs])[0] in sizes
    pairs = [
        (meter, kind)
        for meter, kind in pairs
        if instance < meter.design.instances and (not starts_series or _begin(meter, kind, instance))
    ]
    turn = instance % max(len(pairs), 1)  # no solver is always the first
    _climb([*pairs[turn:], *pairs[:turn]], sizes, instance, effort=1, at_least=0)


def extend(meter: Meter, kind: Input, sizes: Sequence[int], effort: float, at_least: int = 0) -> None:
    """Take a series further: with ``effort`` times the budget, and to ``at_least`` vertices."""
    for instance in range(meter.design.instances):
        _climb([(meter, kind)], sizes, instance, effort, at_least)


def _begin(meter: Meter, kind: Input, instance: int) -> bool:
    """Warm the solver up on an input. False if it fails or times out, or if the input is left out."""
    design, settings, is_first_round = meter.design, meter.design.settings, instance == 0
    was_dropped = not (is_first_round or meter.measured(kind).time or design.is_fixed(kind))
    if was_dropped or not meter.takes(kind, design.smallest):
        return False
    # A quick run times a solver that starts slowly on the main shapes only, unless the user asks for more.
    asks_for_more = design.is_stated or settings.shapes or settings.expect or settings.scaling_seconds
    is_optional = not (asks_for_more or design.is_fixed(kind) or kind.name in MAIN_SHAPES)
    if is_first_round and is_optional and settings.quick and starts_slowly(meter.startup, design.budget):
        cause = "the solver starts slowly; name the shape in --shapes"
        meter.record.summary.not_run.append(f"{kind.name} at more than one size ({cause})")
        return False
    return meter.warm_up(kind, time_start=True)


def _climb(
    pairs: Sequence[SolverInput], sizes: Sequence[int], instance: int, effort: float, at_least: int
) -> None:
    for n in sizes:
        beside: Beside = {}  # the times of the reference search and the oracle, which the solvers share
        due = [
            meter.samples(kind, n, instance, beside)
            for meter, kind in pairs
            if _is_due(meter, kind, n, instance, effort, at_least)
        ]
        deque(zip_longest(*due), maxlen=0)  # take one timing from each solver in turn, until all are done


def _is_due(meter: Meter, kind: Input, n: int, instance: int, effort: float, at_least: int) -> bool:
    design, measured = meter.design, meter.measured(kind)
    if not meter.takes(kind, n) or f"{n}/{instance}" in measured.graphs:
        return False
    if design.is_fixed(kind):
        return True
    if instance > 0:  # the first round has settled the sizes
        return n in measured.time.sizes
    if not measured.time:
        return True
    if n > 2 * measured.time.sizes[-1]:  # the size before this one was left out
        return False
    costs, trend = meter.progress.costs[kind.name], Trend()
    for size, cost in costs.items():
        trend.add(size, cost.call)
    return trend.forecast(n) <= meter.solver.limits.timeout and (
        n <= at_least or affords_next(list(costs.values()), design.budget * effort, design.instances)
    )
