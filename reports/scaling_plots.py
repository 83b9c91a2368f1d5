"""The figures of the timings. Each has a curve for every solver."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from cactus_median.reports.charts import Curve, Panel, line_chart, panel_chart
from cactus_median.reports.experiment import BySize, Experiment, InputGroup
from cactus_median.reports.measurements import Measure, Series, ShapeGrowth
from cactus_median.reports.model import Plot
from cactus_median.reports.verdicts import Growth, Status

_MOST_PANELS = 8  # of one figure, which then still fits a page
_GUIDE_OFFSET, _GUIDE_SPAN = 5, 64  # as factors of time: from its curve, and from end to end
_POWERS = {Growth.QUADRATIC: 2, Growth.CUBIC: 3}
_SEARCH = "BFS (linear)"


def scaling_plots(experiment: Experiment) -> list[Plot]:
    """The first is the main figure. The page folds the others away, and a paper has them in its appendix."""

    def plot(
        name: str, label: str, caption: str, cost: Callable[[InputGroup], BySize], unit: str = ""
    ) -> Iterator[Plot]:
        curves = _curves(experiment, cost)
        if any(curve.points for curve in curves):
            yield Plot(f"scaling-{name}", caption, partial(line_chart, label, curves, unit), folded=True)

    def per_vertex(group: InputGroup) -> BySize:
        return {n: seconds / n for n, seconds in group.mean(Measure.TIME).items()}

    def steps(group: InputGroup) -> BySize:
        return {} if group.basis is Measure.TIME else group.mean(group.basis)

    def speed_up(group: InputGroup) -> BySize:
        return {} if group.where else experiment.speed_up(group.solver)

    nouns = dict.fromkeys(each.basis.noun for each in experiment.groups if each.basis is not Measure.TIME)
    return [
        time_plot(experiment),
        *_time_by_input(experiment),
        *plot("growth", " or ".join(nouns), "Counted steps against size.", steps),
        *plot("per-vertex", "time per vertex", "Time per vertex.", per_vertex, "s"),
        *plot("speed-up", "speed-up", "Speed-up over Floyd-Warshall.", speed_up, "×"),
        *plot("memory", "peak memory", "Peak memory.", lambda group: group.mean(Measure.MEMORY), "B"),
    ]


def time_plot(experiment: Experiment) -> Plot:
    curves = _curves(experiment, lambda group: group.mean(Measure.TIME))
    curves += [Curve(_SEARCH, experiment.search_times, baseline=True), *_guides(experiment)]
    apart = " that have one class" * any(group.where for group in experiment.groups)
    caption = (
        f"Time against size, averaged over the inputs{apart}, on logarithmic axes. BFS is a breadth-first "
        "search of the same graphs. A thin line is a guide with the slope that the legend gives."
    )
    return Plot("solvers-time", caption, partial(line_chart, "time", curves, "s"))


def _curves(experiment: Experiment, cost: Callable[[InputGroup], BySize]) -> list[Curve]:
    """Each group has a curve, if only an empty one, so that it has the same style in all figures."""
    statuses = {name: each.status for name, each in experiment.solvers.items()}
    remarks = {name: status for name, status in statuses.items() if status is not Status.PASSED}
    return [Curve(each.name, cost(each), remarks.get(each.solver, "")) for each in experiment.groups]


def _time_by_input(experiment: Experiment) -> Iterator[Plot]:
    records = experiment.timed
    titles = [title for group in experiment.groups for title in group.inputs]
    panels = []
    for title in dict.fromkeys(titles):
        timed = {
            name: each.timed_inputs[title] for name, each in records.items() if title in each.timed_inputs
        }
        curves = [_fitted(name, timed.get(name), Measure.TIME) for name in records]
        # As in the table, the search beside the subject comes first.
        longest = timed[
            max(timed, key=lambda name: (len(timed[name].series.reference), name == experiment.subject))
        ]
        search = replace(_fitted(_SEARCH, longest, Measure.REFERENCE), spread=None, baseline=True)
        panels.append(Panel(title, [*curves, search]))
    caption = (
        "Time on each input, with the fitted exponents above its panel. Points are medians over the graphs "
        "of a size, and a bar runs from the fastest of them to the slowest."
    )
    for index, start in enumerate(range(0, len(panels), _MOST_PANELS)):
        draw = partial(panel_chart, "time", panels[start : start + _MOST_PANELS], "s")
        yield Plot("scaling-time" + f"-{index + 1}" * bool(index), caption, draw, folded=True)


def _fitted(name: str, growth: ShapeGrowth | None, measure: Measure) -> Curve:
    series, fit = (growth.series[measure], growth.fits.get(measure)) if growth else (Series(), None)
    return Curve(name, series.median_by_size, spread=series, exponent=fit.exponent if fit else None)


def _guides(experiment: Experiment) -> Iterator[Curve]:
    """A line of each class's slope beside the end of a curve: below the lowest for 1, and else above."""
    curves = [(_POWERS.get(each.verdict, 1), each.mean(Measure.TIME)) for each in experiment.groups]
    curves = [each for each in (*curves, (1, experiment.search_times)) if len(each[1]) > 1]
    for power in sorted({power for power, _ in curves}):
        ends = [(*max(times.items()), min(times)) for own, times in curves if own == power]
        if power == 1:
            n, seconds, first = max(ends, key=lambda end: (end[0], -end[1]))
        else:
            n, seconds, first = max(ends, key=lambda end: end[1] / end[0] ** power)
        seconds *= _GUIDE_OFFSET ** (-1 if power == 1 else 1)
        start = max(round(n / _GUIDE_SPAN ** (1 / power**0.5)), first)
        yield Curve(f"slope {power}", {start: seconds * (start / n) ** power, n: seconds}, guide=True)
