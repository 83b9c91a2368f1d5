"""The scaling campaign: how the solver's cost grows on each input of a grid, and on its worst input.

Its batches are the rounds of the grid, then the counts of steps on each input, and last the conclusion.
Unlike other campaigns it builds on its earlier batches, which it can as they all run in this process.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.scaling import grid
from cactus_median.harness.scaling.classes import overall, steepness
from cactus_median.harness.scaling.conclusion import Conclusion
from cactus_median.harness.scaling.counting import trace
from cactus_median.harness.scaling.design import Design
from cactus_median.harness.scaling.inputs import forget_graphs
from cactus_median.harness.scaling.meter import MeasuredSoFar, Meter
from cactus_median.harness.scaling.pooling import classed_together
from cactus_median.harness.scaling.verdict import judge
from cactus_median.harness.solvers.checker import Checker
from cactus_median.reports.measurements import ShapeGrowth, size_rows
from cactus_median.reports.records import RunRecord, ScalingDetails, ScalingRecord, ScalingSummary
from cactus_median.reports.verdicts import Growth


class Scaling(Campaign[ScalingRecord], name="scaling"):
    runs_alone = True
    last_batch = "taking a closer look, which can last as long as all the rest"

    _progress: MeasuredSoFar

    @cached_property
    def design(self) -> Design:
        return Design(self.settings, self.solver)

    @cached_property
    def _points(self) -> list[tuple[int, int, int | None]]:
        """The instance, the input's position and the size. Where no sizes are named, a batch has them all."""
        sizes: Sequence[int | None] = sorted(set(self.settings.sizes)) or [None]
        return list(product(range(self.design.rounds), range(len(self.design.inputs)), sizes))

    def batch_count(self) -> int:
        return len(self._points) + len(self.design.inputs) + 1

    def resume(self, record: ScalingRecord, run: RunRecord) -> None:
        """Go on from a stored record. One of an earlier release has other batches, so it starts again."""
        if record.details.shapes and not record.details.inputs:
            record.batches, record.cases, record.details = 0, record.failures, ScalingDetails()
            record.summary = ScalingSummary(wrong_answers=record.summary.wrong_answers)
        self._progress = MeasuredSoFar(record.details)

    def run_batch(self, index: int, checker: Checker, tally: Tally[ScalingRecord]) -> None:
        self.run_together(index, [(self, checker, tally)])

    @classmethod
    def run_together(cls, index: int, runs: Sequence[tuple[Self, Checker, Tally[ScalingRecord]]]) -> None:
        meters = [campaign._meter(index, checker, tally) for campaign, checker, tally in runs]
        points, sizes = runs[0][0]._points, grid.shared_sizes(meters)
        try:
            if index < len(points):
                instance, position, n = points[index]
                parts = [(meter, meter.design.inputs[position]) for meter in meters]
                return grid.measure(parts, sizes if n is None else [n], instance)
            for meter in meters:
                if (position := index - len(points)) < len(meter.design.inputs):
                    trace(meter, meter.design.inputs[position])
                else:
                    Conclusion(meter, sizes).run()
        finally:
            forget_graphs()

    def finish(self, record: ScalingRecord) -> None:
        details = record.details
        # Readings come in the order of their sizes, so the last command is that of the largest graph.
        commands = {each.name: each.command for each in details.readings if each.command}
        factors = {each.name: each.factors for each in details.readings}
        for name, measured in MeasuredSoFar(details).measured.items():
            details.shapes[name] = judge(measured, commands.get(name, ""), factors[name])
        details.readings, details.ended = [], []
        if self.settings.sizes and record.batches < len(self._points) and not record.failures:
            record.summary.unmet.append("the time budget ended before every point of the grid was measured")
        sum_up(record, self.settings.expect)

    def _meter(self, index: int, checker: Checker, tally: Tally[ScalingRecord]) -> Meter:
        design, record = self.design, tally.record
        if not index:
            self._progress = MeasuredSoFar()
        meter = Meter(checker, tally, design, self._progress)
        if not index:
            record.details.inputs = [source.name for source in design.inputs]
            record.details.includes_start, record.details.mix = meter.gauge.includes_start, self.settings.mix
            last = max(self.settings.sizes, default=0)
            record.details.limits = sorted({top for top in map(design.top, design.inputs) if top < last})
            record.notes += [
                f"Its series end at its stated limit of {n:,} vertices." for n in record.details.limits
            ]
        return meter


def sum_up(record: ScalingRecord, expect: str | None) -> None:
    """Give the verdict on all the inputs together."""
    shapes, summary = record.details.shapes, record.summary
    shapes |= classed_together(record.planned_inputs)
    summary.shapes = {name: each.verdict for name, each in shapes.items()}
    record.rows = [row for name, each in shapes.items() for row in size_rows(name, each.series)]
    summary.verdict = overall([(shape.verdict, shape.exponent) for shape in shapes.values()])
    summary.reached = {name: each.series.time.sizes[-1] for name, each in shapes.items() if each.series.time}
    if summary.reached:
        summary.worst_input = _worst({name: shapes[name] for name in summary.reached}, summary.verdict)
        summary.worst_command = shapes[summary.worst_input].command or None
    summary.not_run, summary.unmet = (list(dict.fromkeys(each)) for each in (summary.not_run, summary.unmet))
    if expect is None:
        return
    summary.expected = Growth(expect)
    problem = f"expected {expect} growth, but the verdict is {summary.verdict}"
    if summary.verdict is not summary.expected and problem not in record.problems:
        record.add_problem(problem)
        record.cases = max(record.cases, record.failures)


def _worst(shapes: dict[str, ShapeGrowth], verdict: Growth) -> str:
    """Of the series that gave the verdict, the slowest at the largest size that all of them reached."""
    steepest = max(shapes, key=lambda name: steepness(shapes[name].verdict, shapes[name].exponent))
    times = {name: each.series.time for name, each in shapes.items() if each.verdict is verdict}
    size = min((each.sizes[-1] for each in times.values()), default=0)
    return max(
        times, key=lambda name: np.interp(size, times[name].sizes, times[name].medians), default=steepest
    )
