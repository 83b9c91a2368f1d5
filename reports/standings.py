"""Several solvers side by side: their table, their times in figures, and where one overtakes another."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Any

from cactus_median.reports import findings, overview
from cactus_median.reports.cells import filled_columns
from cactus_median.reports.charts import Curve, line_chart
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.grid import NOUNS, ORACLE, exponent_range, planned_inputs, pooled, same_graphs
from cactus_median.reports.measurements import Measure, Measurements, Series
from cactus_median.reports.model import Plot, Section, Table
from cactus_median.reports.provenance import code_of
from cactus_median.reports.scaling import FIT_METHOD, TIME_METHOD, effects_table, growth_name
from cactus_median.reports.scaling_plots import ScalingPlots
from cactus_median.reports.text import clipped, times_as_much
from cactus_median.reports.verdicts import Status

_CLEAR_LEAD = 1.2  # a smaller ratio of two times may be noise
_MOST_CROSSOVERS_SHOWN = 4
_MOST_DISCUSSED = 4  # solvers

Times = dict[int, float]  # seconds by size


@dataclass(frozen=True)
class Crossover:
    faster: str  # at larger sizes
    slower: str
    n: int


@dataclass(frozen=True)
class Timings:
    """The time and memory of each solver, as geometric means over the inputs on which they are compared."""

    inputs: list[str]
    measured: dict[str, Measurements]  # by solver

    @property
    def where(self) -> str:
        return (
            f"on the shape {self.inputs[0]}"
            if len(self.inputs) == 1
            else f"averaged over {len(self.inputs)} inputs"
        )

    @property
    def times(self) -> dict[str, Times]:
        return {name: each.time.median_by_size for name, each in self.measured.items()}

    @property
    def common_size(self) -> int:
        """The largest of the sizes at which the most solvers were timed, and had their memory measured."""
        timed = Counter(n for each in self.measured.values() for n in each.time.sizes)
        with_memory = Counter(n for each in self.measured.values() for n in each.memory.sizes)
        return max(timed, key=lambda n: (timed[n], with_memory[n], n), default=0)


def timings_of(solvers: dict[str, SolverResult], shape: str | None = None) -> Timings:
    """On ``shape``, or else on all the inputs on which the most solvers were timed."""
    by_input: dict[str, dict[str, Measurements]] = {}
    for name, results in solvers.items():
        for timed, growth in (
            results.scaling.details.shapes if shape else planned_inputs(results.scaling)
        ).items():
            if growth.series.time and shape in (None, timed):
                by_input.setdefault(timed, {})[name] = growth.series
    most = max(by_input.values(), key=len, default={})
    inputs = [name for name, each in by_input.items() if each.keys() == most.keys()]

    def mean(solver: str, measure: Measure) -> Series:
        means = pooled(by_input[name][solver][measure] for name in inputs)
        return Series(list(means), [[value] for value in means.values()])

    measured = {solver: Measurements(memory=mean(solver, Measure.MEMORY)) for solver in most}
    for solver, each in measured.items():
        each.time = mean(solver, Measure.TIME)
    return Timings(inputs, measured)


def standings_finding(solvers: dict[str, SolverResult]) -> str | None:
    """The fastest of the solvers that gave no wrong answer, if there are two of them to compare."""
    timings = timings_of(solvers)
    times = {name: each for name, each in timings.times.items() if solvers[name].status is Status.PASSED}
    if len(times) < 2:
        return None
    # At the largest size that two of them reached, where start-up costs matter least.
    solvers_at = Counter(n for each in times.values() for n in each)
    n = max((n for n, count in solvers_at.items() if count > 1), default=0)
    if not n:
        return None
    (best, first), (next_best, second), *_ = sorted(
        (each[n], name) for name, each in times.items() if n in each
    )
    first, second = clipped(first, 60), clipped(second, 60)
    among = "" if len(times) == len(timings.times) else "Of the solvers that passed, "
    if next_best < _CLEAR_LEAD * best:
        return f"{among}{first} and {second} are about equally fast at n = {n:,}"
    return (
        f"{among}{first} is the fastest at n = {n:,}: {times_as_much(next_best / best)} faster than {second}"
    )


def standings_section(solvers: dict[str, SolverResult]) -> Section:
    timings = timings_of(solvers)
    table = _solver_table(solvers, timings)
    if not timings.measured:
        return Section("Solvers", tables=[table])
    found = crossovers(timings.times)
    # Ten solvers may cross dozens of times, so only the last that each one overtakes is put forward.
    latest = {each.faster: each for each in found}.values()
    main = found if len(found) <= _MOST_CROSSOVERS_SHOWN else [each for each in found if each in latest]
    records = {name: each.scaling for name, each in solvers.items()}
    tables = [
        table,
        _times_by_size(timings),
        _growth_table(solvers),
        _crossover_table("crossovers", "Crossover sizes", main),
        _exponent_table(solvers),
        effects_table(records),
        _code_table(solvers),
        _time_table(solvers),
    ]
    if main != found:
        tables.append(replace(_crossover_table("crossovers-all", "Every crossover", found), folded=True))
    remarks = {name: each.status for name, each in solvers.items() if each.status is not Status.PASSED}
    crossing = (
        "A crossover is interpolated between two measured sizes. It is listed only if each solver "
        f"is at least {_CLEAR_LEAD} times as fast as the other on its side of it."
    )
    oracle = next((name for name, each in solvers.items() if each.run.solver == ORACLE), None)
    return Section(
        "Solvers",
        list(_remarks(solvers)),
        method=[TIME_METHOD, FIT_METHOD, crossing],
        tables=tables,
        plots=ScalingPlots(records, remarks, oracle).all(),
        shapes=timings.inputs,
        opens_with_table=True,
    )


def _remarks(solvers: dict[str, SolverResult]) -> Iterator[str]:
    """With many solvers, each one's own report has the sentences about it."""
    if not same_graphs({name: each.scaling for name, each in solvers.items()}):
        yield "The solvers' limits differ, and so do the graphs on which they were timed."
    for name, each in solvers.items():
        if len(solvers) <= _MOST_DISCUSSED:
            said = (
                text
                for say in (findings.exponents, findings.other_classes, findings.start_up, findings.factors)
                for text in say(each.scaling, name)
            )
            yield from filter(None, [" ".join(said)])
        yield from findings.limit(each.scaling, name)


def time_plot(timings: Timings) -> Plot:
    curves = [Curve(name, times) for name, times in timings.times.items()]
    draw = partial(line_chart, f"Time {timings.where}", "seconds", curves)
    return Plot("solvers-time", "Median time against size, for each solver.", draw)


def crossovers(times: dict[str, Times]) -> list[Crossover]:
    """For each pair of solvers, the size from which the one that ends clearly ahead stays ahead."""
    found = []
    for pair in combinations(times, 2):
        sizes = sorted(times[pair[0]].keys() & times[pair[1]].keys())
        if not sizes:
            continue
        faster, slower = sorted(pair, key=lambda name: times[name][sizes[-1]])
        leads = [math.log(times[slower][n] / times[faster][n]) for n in sizes]
        if min(leads[-1], -min(leads)) < math.log(_CLEAR_LEAD):
            continue
        last = max(index for index, lead in enumerate(leads) if lead <= 0)
        share = leads[last] / (leads[last] - leads[last + 1])
        below, above = sizes[last : last + 2]
        n = below * (above / below) ** share
        found.append(Crossover(faster, slower, round(float(f"{n:.2g}"))))
    return sorted(found, key=lambda each: each.n)


def _crossover_table(name: str, title: str, found: list[Crossover]) -> Table:
    rows = [(each.faster, each.slower, each.n) for each in found]
    return Table(name, title, ["solver", "is faster than", "from about n"], rows)


def _solver_table(solvers: dict[str, SolverResult], timings: Timings) -> Table:
    n = timings.common_size
    rows: list[dict[str, Any]] = []
    for name, results in solvers.items():
        measured = timings.measured.get(name, Measurements())
        seconds, memory = measured.time.median_by_size.get(n), measured.memory.median_by_size.get(n)
        rows.append(
            {
                "solver": name,
                "verdict": _verdict(results),
                "fails at n": min((failure.n for failure in results.failures.values()), default=None),
                "growth": growth_name(results.scaling),
                "time in ms": seconds and 1e3 * seconds,
                "peak MB": memory and memory / 1e6,
            }
        )
    title = f"Solvers, with their cost at n = {n:,} {timings.where}" if n else "Solvers"
    notes = {
        "fails at n": "A solver fails at the size of its smallest counterexample.",
        "growth": "Growth is that of the worst input.",
        "time in ms": "Time and memory are those at the largest size that the solvers share.",
    }
    columns, cells = filled_columns(rows)
    note = " ".join(text for column, text in notes.items() if column in columns)
    failed = frozenset(at for at, each in enumerate(solvers.values()) if each.status is not Status.PASSED)
    return Table("solvers", title, columns, cells, note=note, failed_rows=failed)


def _verdict(results: SolverResult) -> str:
    if results.run.error:
        return f"{Status.FAILED} to start"
    if results.failures:
        smallest = min(results.failures.values(), key=lambda failure: (failure.n, len(failure.edges)))
        return f"{results.status}: {smallest.kind}" if smallest.kind else results.status
    return "spot-checked" if overview.only_timed(results) else overview.label(results)


def _times_by_size(timings: Timings) -> Table:
    times = timings.times
    sizes = sorted({n for each in times.values() for n in each})
    rows = [(n, *(1e3 * each[n] if n in each else None for each in times.values())) for n in sizes]
    note = (
        "An average is a geometric mean. " * (len(timings.inputs) > 1)
        + "A dash: past the end of the solver's series."
    )
    title, many = f"Time in ms, {timings.where}", len(times) > _MOST_DISCUSSED
    return Table(
        "solvers-by-n",
        title,
        ["n", *(f"{name} " if name == "n" else name for name in times)],
        rows,
        folded=many,
        note=note,
    )


def _growth_table(solvers: dict[str, SolverResult]) -> Table:
    rows = []
    for name, results in solvers.items():
        if shapes := planned_inputs(results.scaling):
            bases = dict.fromkeys(each.basis for each in shapes.values())
            steps = next(
                (exponent_range(shapes, basis) for basis in bases if basis is not Measure.TIME), None
            )
            basis, time = ", ".join(NOUNS[each] for each in bases), exponent_range(shapes, Measure.TIME)
            rows.append((name, growth_name(results.scaling), basis, steps, time))
    note = "Each range runs from the least to the greatest exponent among the inputs."
    columns = ["solver", "growth", "based on", "steps", "time"]
    return Table(
        "solvers-growth", "Fitted exponents", columns, rows, folded=len(rows) > _MOST_DISCUSSED, note=note
    )


def _exponent_table(solvers: dict[str, SolverResult]) -> Table:
    rows = [
        (name, shape, fit.exponent, fit.low, fit.high)
        for name, results in solvers.items()
        for shape, growth in results.scaling.details.shapes.items()
        if (fit := growth.fits.get(Measure.TIME))
    ]
    columns = ["solver", "input", "exponent", "95% low", "95% high"]
    return Table("solvers-exponents", "The exponent of time on each input", columns, rows, folded=True)


def _code_table(solvers: dict[str, SolverResult]) -> Table:
    rows = [(name, code) for name, each in solvers.items() if (code := code_of(each.run))]
    return Table("solvers-code", "The code that was timed", ["solver", "code"], rows, folded=True)


def _time_table(solvers: dict[str, SolverResult]) -> Table:
    rows = [
        (name, shape, n, seconds, growth.series.memory.median_by_size.get(n))
        for name, results in solvers.items()
        for shape, growth in results.scaling.details.shapes.items()
        for n, seconds in growth.series.time.median_by_size.items()
    ]
    columns = ["solver", "shape", "n", "seconds", "peak bytes"]
    return Table("solvers-by-size", "Every solver, shape and size", columns, rows, folded=True)
