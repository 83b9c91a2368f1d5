"""What follows the grid for one solver: the search for its worst input, and whatever settles its verdicts."""

from collections.abc import Sequence

import numpy as np

from cactus_median.harness.scaling import grid
from cactus_median.harness.scaling.classes import STEEPER_THAN_N_LOG_N
from cactus_median.harness.scaling.counting import InstructionCounter, trace
from cactus_median.harness.scaling.inputs import Input
from cactus_median.harness.scaling.meter import Meter
from cactus_median.harness.scaling.screening import Screening
from cactus_median.harness.scaling.verdict import judge
from cactus_median.reports.measurements import Measure, Measurements
from cactus_median.reports.verdicts import Growth

_CLOSER_LOOK = 4  # times the budget, for a suspect or an undecided series
_LONGEST_LINE = 2e-7  # seconds; plain Python lines take a quarter of this, so slower ones do work in C
# A quick run counts instructions on these. A star shows a sort of neighbours, which no other shape does.
_COUNTED_SHAPES = ("random", "star")
_LARGEST_SPOT_CHECK = 4096


class Conclusion:
    def __init__(self, meter: Meter, sizes: Sequence[int]) -> None:
        self._meter, self._design, self._sizes = meter, meter.design, sizes
        self._inputs = [source for source in meter.design.inputs if meter.measured(source).time]
        self._counter = InstructionCounter(meter)

    def run(self) -> None:
        meter, design = self._meter, self._design
        suspects = self._search() if design.searches else []
        self._inputs += suspects
        self._count(self._first_to_count(suspects))
        may_go_on = not (meter.gave_out or design.settings.scaling_seconds)
        open_ended = [source for source in self._inputs if may_go_on and not design.is_fixed(source)]
        undecided = [source for source in open_ended if _is_undecided(meter.measured(source))]
        counted = [source for source in undecided if meter.measured(source).instructions]
        for source in undecided:  # this traces it anew, which drops its count of instructions
            self._look_closer(source, 2 * meter.measured(source).time.sizes[-1])
        # Valgrind is slow, so the other series go there only if their verdict stands apart.
        found = {source: self._verdict(source) for source in self._inputs}
        usual = next(iter(found.values()), None)
        apart = [each for each in found if found[each] is not usual or usual is Growth.INCONCLUSIVE]
        uncounted = [each for each in apart if each in undecided or not meter.measured(each).instructions]
        self._count(list(dict.fromkeys([*counted, *uncounted])))
        for source in self._inputs if not design.settings.sizes else ():  # named sizes are checked already
            self._spot_check(source)

    def _verdict(self, source: Input) -> Growth:
        return judge(self._meter.measured(source)).verdict

    def _search(self) -> list[Input]:
        meter = self._meter
        if not self._inputs or meter.gave_out:
            meter.record.summary.not_run.append("the search for the worst input (a shape could not be timed)")
            return []
        found = Screening(meter, self._inputs[0], self._sizes).suspects()
        # A plain shape is in the grid already, though perhaps with other distributions under the same name.
        suspects = {each: found[each] for each in found if each in self._design.inputs or not each.factors}
        for source, probe in suspects.items():
            # One that was stopped goes as far as its own times allow, which tells a hang from slowness.
            self._look_closer(source, probe.n)
        return [source for source in suspects if meter.measured(source).time and source not in self._inputs]

    def _look_closer(self, source: Input, at_least: int) -> None:
        grid.extend(self._meter, source, self._sizes, _CLOSER_LOOK, at_least)
        trace(self._meter, source, _CLOSER_LOOK)

    def _first_to_count(self, suspects: list[Input]) -> list[Input]:
        settings = self._design.settings
        if self._meter.solver.ships_with_us:  # we know that it hides no logarithm in compiled code
            return []
        if any(self._verdict(source) in STEEPER_THAN_N_LOG_N for source in suspects):
            return suspects  # a logarithm on another input would not change the verdict
        every = settings.shapes or settings.expect or not settings.quick
        others = [each for each in self._inputs if every or each.factors.get("shape") in _COUNTED_SHAPES]
        return list(dict.fromkeys([*suspects, *others]))

    def _count(self, inputs: list[Input]) -> None:
        meter, solver = self._meter, self._meter.solver
        # Compiling takes minutes under valgrind, which also needs a process of its own.
        if not (solver.compiles_itself or meter.gave_out) and solver.start.is_picklable:
            self._counter.count([each for each in inputs if _may_hide_work(meter.measured(each))])

    def _spot_check(self, source: Input) -> None:
        meter = self._meter
        times, longest = meter.measured(source).time.median_by_size, meter.startup + self._design.budget / 8
        quick = [n for n, seconds in times.items() if n <= _LARGEST_SPOT_CHECK and seconds <= longest]
        if meter.takes(source, n := max(quick, default=min(times))):
            meter.check(source, source.case(n))


def _is_undecided(measured: Measurements) -> bool:
    """Whether larger sizes could give it a class, or another one.

    Time that outgrows a count of instructions may only be falling out of the cache, and then it levels off.
    """
    found = judge(measured)
    is_doubtful = found.verdict is Growth.WORSE_THAN_LINEAR or (
        found.verdict in STEEPER_THAN_N_LOG_N and bool(measured.instructions)
    )
    return (is_doubtful and found.basis is Measure.TIME) or found.verdict is Growth.INCONCLUSIVE


def _may_hide_work(measured: Measurements) -> bool:
    """Whether a count of instructions could change the class."""
    found = judge(measured)
    if not measured.lines or found.verdict in (Growth.LINEAR, Growth.INCONCLUSIVE):
        return True
    if found.basis is Measure.TIME:  # falling out of the cache can pass for a square, but not for a cube
        return found.verdict is not Growth.CUBIC
    fit, cpu = found.fits[found.basis], measured.cpu
    lines = measured.lines.medians[-1] * (np.array(cpu.sizes) / fit.sizes[-1]) ** fit.exponent
    return found.verdict is not Growth.CUBIC and not (cpu.medians <= _LONGEST_LINE * lines).any()
