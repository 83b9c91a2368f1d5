"""Count a solver's steps on an input that has been timed: Python lines, memory, and instructions."""

from collections.abc import Callable

import numpy as np

from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.scaling import instructions
from cactus_median.harness.scaling.classes import SETTLED_SIZE, STEEPER_THAN_N_LOG_N, classify_count
from cactus_median.harness.scaling.design import sizes_to_count
from cactus_median.harness.scaling.fit import COUNTED_SIZES
from cactus_median.harness.scaling.hotspots import (
    LEAST_RUNS_PER_VERTEX,
    StepCount,
    note_steepest_hotspot,
    profiles,
    size_between,
    with_steady_trend,
)
from cactus_median.harness.scaling.inputs import Input
from cactus_median.harness.scaling.meter import Meter
from cactus_median.harness.scaling.verdict import by_time_alone, judge
from cactus_median.reports.measurements import Measure, Measurements, Series
from cactus_median.reports.verdicts import Growth

_LINES_SHARE, _MEMORY_SHARE = 0.4, 0.1  # of a series' budget, on top of it
_LINES_OVERRUN = 16  # for a count whose lower-order terms are slow to fade
_SECONDS_PER_COUNTED_LINE = 4e-7

_VALGRIND_SLOWDOWN = 40
_VALGRIND_OVERRUN = 8  # times the budget, to count from SETTLED_SIZE up
_VALGRIND_PATIENCE = 60.0  # seconds; a solver that compiles itself at run time never gets going there


def trace(meter: Meter, source: Input, effort: float = 1) -> None:
    """Count the executed lines and the peak memory of a Python solver, with ``effort`` times the budget."""
    timed, traced, budget = meter.measured(source), Measurements(), meter.design.budget * effort
    counts: dict[int, StepCount] = {}

    def count(size: int) -> tuple[float, float] | None:
        if (found := meter.gauge.count_lines(graph := source.typical(size))) is None:
            return None
        counts[size] = found.on(graph)
        return found.total, found.total * _SECONDS_PER_COUNTED_LINE

    def enough_lines(spending: float) -> bool:
        if spending <= budget * _LINES_SHARE or len(traced.lines) < COUNTED_SIZES:
            return False
        decided = classify_count(traced.lines) is not Growth.INCONCLUSIVE
        return decided or spending > _LINES_OVERRUN * budget * _LINES_SHARE

    def enough_memory(spending: float) -> bool:
        return spending > budget * _MEMORY_SHARE and not meter.design.settings.sizes

    def peak(size: int) -> tuple[float, float] | None:
        return meter.gauge.trace_memory(source.case(size).graph)

    if not timed.time or not meter.takes(source, timed.time.sizes[0]) or not meter.warm_up(source):
        return
    sizes = _sizes(meter, source)
    try:
        count(sizes[0])  # a first call also runs imports
        _fill(traced.lines, sizes, count, enough_lines)
        note_steepest_hotspot(traced, counts, LEAST_RUNS_PER_VERTEX)
        traced.profiles[Measure.LINES] = profiles(counts)
        _fill(
            traced.memory, [n for n in timed.time.sizes if n not in timed.memory.sizes], peak, enough_memory
        )
    except ExecutionError as error:  # tracing takes stack, memory and time of its own
        meter.lost_worker()
        meter.record.notes.append(f"{source.name}: tracing stopped early ({error.verdict}: {error.message})")
    meter.keep(source, traced)


def _sizes(meter: Meter, source: Input) -> list[int]:
    measured = meter.measured(source)
    steep = by_time_alone(measured) in STEEPER_THAN_N_LOG_N
    return sizes_to_count(measured.time.sizes, meter.design.smallest, steep=steep)


def _fill(
    series: Series,
    sizes: list[int],
    take: Callable[[int], tuple[float, float] | None],
    enough: Callable[[float], bool],
) -> None:
    """``take(n)`` gives a value and the seconds that it took. ``enough`` is asked about the next total."""
    prices: list[float] = []
    for size in sizes:
        if len(prices) >= 2 and enough(sum(prices) + prices[-1] * max(prices[-1] / prices[-2], 1)):
            return
        if (taken := take(size)) is None:
            return
        series.add(size, taken[0])
        prices.append(taken[1])


class InstructionCounter:
    """Counts under valgrind. If that fails, a note names the cause, and the verdict does without."""

    def __init__(self, meter: Meter) -> None:
        self._meter, self._budget, self._works = meter, meter.design.budget, True

    def count(self, inputs: list[Input]) -> None:
        meter, gauge = self._meter, self._meter.gauge
        inputs = [source for source in inputs if len(meter.measured(source).cpu) > 1]
        for group in gauge.counted_together(inputs):
            # An interpreter takes seconds for each start under valgrind, so it is counted on one input.
            undecided = any(judge(meter.measured(each)).verdict is Growth.INCONCLUSIVE for each in group)
            if (
                self._works
                and group
                and (undecided or gauge.counts_cheaply(meter.design.seconds_per_input / 2))
            ):
                self._count({source: self._affordable(source) for source in group})

    def _count(self, plans: dict[Input, list[int]]) -> None:
        meter = self._meter
        if obstacle := meter.gauge.valgrind_obstacle(meter.startup, self._budget):
            return self._give_up(obstacle)
        graphs = [
            [source.typical(n) for n in sorted(filter(None, [*sizes, size_between(sizes)]))]
            for source, sizes in plans.items()
        ]
        if not all(meter.solver.interface.takes(graph) for own in graphs for graph in own):
            return self._give_up("the input function declines some of the graphs")
        timeout = _VALGRIND_PATIENCE + 20 * self._budget * len(plans)
        try:
            counts = iter(meter.gauge.count_instructions(graphs, timeout))
        except ExecutionError as error:
            meter.lost_worker()
            return self._give_up(instructions.cause_of(error))
        for (source, sizes), own_graphs in zip(plans.items(), graphs, strict=True):
            by_size, known = {graph.n: next(counts).on(graph) for graph in own_graphs}, meter.measured(source)
            counted = Measurements()
            if known.lines:  # a line's hotspot stands, unless a function's is steeper
                counted.hotspot, counted.hotspot_name = known.hotspot, known.hotspot_name
            counted.instructions = Series(sizes, [[by_size[size].total] for size in sizes])
            counted.profiles[Measure.INSTRUCTIONS] = profiles({size: by_size[size] for size in sizes})
            between = size_between(sizes)
            note_steepest_hotspot(counted, with_steady_trend(by_size, between) if between else by_size)
            meter.keep(source, counted)

    def _give_up(self, cause: str) -> None:
        self._works = False
        self._meter.record.notes.append(f"Work in compiled code was timed but not counted: {cause}.")

    def _affordable(self, source: Input) -> list[int]:
        """The largest sizes that the budget allows. A busy machine must not keep them below SETTLED_SIZE."""
        cpu, startup, budget = self._meter.measured(source).cpu, self._meter.startup, self._budget
        sizes = _sizes(self._meter, source)
        work = np.interp(sizes, [0, *cpu.sizes], [startup, *cpu.medians]) - min(startup, *cpu.medians)
        seconds = np.cumsum(work) * _VALGRIND_SLOWDOWN
        settling = sum(size <= SETTLED_SIZE * 2 ** (COUNTED_SIZES - 1) for size in sizes)
        least = settling if seconds[settling - 1] <= _VALGRIND_OVERRUN * budget else COUNTED_SIZES
        return sizes[: max(int((seconds <= 2 * budget).sum()), least)][-COUNTED_SIZES:]
