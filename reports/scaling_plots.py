"""The scaling campaign's figures: a panel for each input, and in it a curve for each solver."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from statistics import median

from cactus_median.reports.charts import Curve, Panel, panel_chart
from cactus_median.reports.grid import NOUNS, POWERS, Shapes, planned_inputs, speed_up, timed_inputs
from cactus_median.reports.measurements import Measure, Series, ShapeGrowth
from cactus_median.reports.model import Plot
from cactus_median.reports.records import ScalingRecord

_MOST_PANELS = 8  # of one figure, which then still fits a page
_GUIDE_OFFSET, _GUIDE_SPAN = 5, 64  # as factors of time: from its curve, and from end to end
_BARS = "Points are medians over the graphs of a size, and bars span them."


class ScalingPlots:
    """``remarks`` follow the names of solvers in the legends. ``oracle`` names the solver that is ours."""

    def __init__(
        self, records: Mapping[str, ScalingRecord], remarks: Mapping[str, str], oracle: str | None
    ) -> None:
        self._records, self._remarks, self._oracle = records, remarks, oracle
        drawn = timed_inputs if len(records) == 1 else planned_inputs  # each solver has its own worst input
        self._shapes = {solver: drawn(record) for solver, record in records.items()}
        self._inputs = list(dict.fromkeys(name for own in self._shapes.values() for name in own))

    def all(self) -> list[Plot]:
        time = (
            f"Time against size, on logarithmic axes. {_BARS} The fitted exponents stand above each panel. "
            "BFS is a breadth-first search of the same graphs."
        )
        per_vertex = f"Time per vertex, which levels off as fixed costs fade if time is linear. {_BARS}"
        speed = f"The time of Floyd-Warshall over that of each solver, on the same graphs. {_BARS}"
        return [
            *self._plots("time", "seconds", time, self._time),
            *self._counts(),
            *self._plots("per-vertex", "seconds", per_vertex, self._per_vertex, label="time per vertex"),
            *self._plots("speed-up", "speed-up over Floyd-Warshall", speed, self._speed_up),
            *self._plots(
                "memory", "peak bytes", "Peak memory against size.", partial(self._fitted, Measure.MEMORY)
            ),
        ]

    def _plots(
        self, name: str, unit: str, caption: str, curves: Callable[[str], list[Curve]], label: str = "time"
    ) -> Iterator[Plot]:
        """For one solver, every figure but the first has its inputs in one panel."""
        panels = [Panel(title, curves(title)) for title in self._inputs]
        panels = [panel for panel in panels if any(curve.points for curve in panel.curves)]
        if len(self._records) == 1 and name != "time" and 1 < len(panels) <= _MOST_PANELS + 2:
            merged = [replace(panel.curves[0], name=panel.title, remark="") for panel in panels]
            panels = [Panel(next(iter(self._records)), merged)]
        for start in range(0, len(panels), _MOST_PANELS):
            suffix = f"-{start // _MOST_PANELS + 1}" if start else ""
            draw = partial(panel_chart, unit, panels[start : start + _MOST_PANELS], label)
            yield Plot(f"scaling-{name}{suffix}", caption, draw)

    def _counts(self) -> Iterator[Plot]:
        """The counts of steps that decided a verdict."""
        bases = dict.fromkeys(each.basis for own in self._shapes.values() for each in own.values())
        for at, basis in enumerate(each for each in bases if each is not Measure.TIME):
            noun = "steps of the hotspot" if basis is Measure.HOTSPOT else NOUNS[basis]
            caption = (
                f"{noun.capitalize()} against size, with the fitted exponents. No cache distorts a count."
            )
            yield from self._plots(
                basis.name.lower() if at else "growth", noun, caption, partial(self._deciding, basis)
            )

    def _on(self, name: str) -> Shapes:
        """By solver."""
        return {solver: own[name] for solver, own in self._shapes.items() if name in own}

    def _curves(self, name: str, series: Callable[[str, ShapeGrowth], Series]) -> list[Curve]:
        """Every solver has one, so that it has the same style in all figures."""
        timed = self._on(name)
        return [
            Curve.of(
                solver,
                series(solver, timed[solver]) if solver in timed else Series(),
                self._remarks.get(solver, ""),
            )
            for solver in self._records
        ]

    def _fitted(self, measure: Measure, name: str) -> list[Curve]:
        fits = {solver: each.fits.get(measure) for solver, each in self._on(name).items()}
        return [
            replace(curve, exponent=fit.exponent) if (fit := fits.get(curve.name)) else curve
            for curve in self._curves(name, lambda _, growth: growth.series[measure])
        ]

    def _deciding(self, basis: Measure, name: str) -> list[Curve]:
        """A count that decided nothing has missed work, and would seem to deny the solver's class."""
        decided = {
            solver for solver, own in self._shapes.items() if basis in {each.basis for each in own.values()}
        }
        return [each if each.name in decided else Curve(each.name, {}) for each in self._fitted(basis, name)]

    def _time(self, name: str) -> list[Curve]:
        timed, curves = self._on(name), self._fitted(Measure.TIME, name)
        longest = max(timed.values(), key=lambda each: len(each.series.reference))
        fit = longest.fits.get(Measure.REFERENCE)
        search = Curve("BFS (linear)", longest.series.reference.median_by_size, baseline=True)
        curves.append(replace(search, exponent=fit.exponent if fit else None))
        for solver, growth in timed.items():
            if (details := self._records[solver].details).includes_start and details.startup:
                sizes = growth.series.time.sizes
                ends = dict.fromkeys((sizes[0], sizes[-1]), median(details.startup))
                curves.append(Curve("start-up", ends, guide=True))
        return curves + _guides(timed)

    def _per_vertex(self, name: str) -> list[Curve]:
        def divided(_: str, growth: ShapeGrowth) -> Series:
            time = growth.series.time
            return Series(time.sizes, [[each / n for each in time.at(n)] for n in time.sizes], time.instances)

        return self._curves(name, divided)

    def _speed_up(self, name: str) -> list[Curve]:
        oracle = self._on(name).get(self._oracle or "")

        def over_oracle(solver: str, growth: ShapeGrowth) -> Series:
            slow = oracle.series.time if oracle else growth.series.oracle
            return Series() if solver == self._oracle else speed_up(growth.series.time, slow)

        return self._curves(name, over_oracle)


def _guides(timed: Shapes) -> list[Curve]:
    """A line of each class's slope beside the end of a curve: below the lowest for 1, and else above."""
    guides = []
    for power in sorted({POWERS.get(each.verdict, 1) for each in timed.values()}):
        own = [each.series.time for each in timed.values() if POWERS.get(each.verdict, 1) == power]
        if power == 1:
            own += [each.series.reference for each in timed.values()]
            own = [each for each in own if each.sizes[-1] == max(other.sizes[-1] for other in own)]
        time = (min if power == 1 else max)(own, key=lambda each: each.medians[-1] / each.sizes[-1] ** power)
        n, seconds = time.sizes[-1], time.medians[-1] * _GUIDE_OFFSET ** (-1 if power == 1 else 1)
        start = max(round(n / _GUIDE_SPAN ** (1 / power**0.5)), time.sizes[0])
        guides.append(
            Curve(f"slope {power}", {start: seconds * (start / n) ** power, n: seconds}, guide=True)
        )
    return guides
