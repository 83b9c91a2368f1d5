"""The section on timings, and its tables. One solver is reported as a comparison of one."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cactus_median.reports import findings, method, overview
from cactus_median.reports.cells import filled_columns
from cactus_median.reports.experiment import (
    CLEAR_LEAD,
    MOST_DISCUSSED,
    Experiment,
    crossovers,
    effects,
    quotients,
)
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.measurements import Measure, ShapeGrowth, has_interval
from cactus_median.reports.model import Section, Table
from cactus_median.reports.scaling_plots import scaling_plots
from cactus_median.reports.text import printable
from cactus_median.reports.verdicts import Growth, Status

_MOST_CROSSOVERS_SHOWN = 4
_GAPS = "A dash marks what was not measured."

Row = dict[str, Any]


def scaling_section(experiment: Experiment) -> Section:
    records = [each.scaling for each in experiment.solvers.values()]
    if not experiment.timed:
        if any(record.details.readings for record in records):
            return Section("Scaling", ["The verdict on growth comes when the run is resumed to its end."])
        return Section("Scaling", ["No size was measured, so there is no verdict on growth."])
    paragraphs = [findings.growth(experiment), findings.speed(experiment), _open_questions(experiment)]
    methods = [method.inputs(experiment), method.measurement(experiment), method.limits(experiment)]
    return Section(
        "Scaling",
        list(filter(None, map(" ".join, paragraphs))),
        method=list(map(" ".join, methods)),
        tables=[times_table(experiment), growth_table(experiment), *_details(experiment)],
        plots=scaling_plots(experiment),
        commands=_worst_inputs(experiment),
        shapes=[name for record in experiment.timed.values() for name in record.timed_inputs],
    )


def _open_questions(experiment: Experiment) -> Iterator[str]:
    undecided = [group for group in experiment.groups if group.verdict is Growth.INCONCLUSIVE]
    for group in undecided[:MOST_DISCUSSED]:
        title, growth = next(iter(group.inputs.items()))
        yield f"Inconclusive for {group.solver} on {title}: {growth.evidence}."
    if undecided:
        are_named = experiment.solvers[undecided[0].solver].run.settings.get("sizes")
        yield f"Larger sizes may settle it: {'widen --sizes' if are_named else 'raise --scaling-seconds'}."


def _worst_inputs(experiment: Experiment) -> dict[str, str]:
    """The command that writes each solver's worst input, by title. A linear solver has none."""
    return {
        f"To write the slowest input that {name} was timed on in full ({summary.worst_input})": printable(
            summary.worst_command
        )
        for name, summary in ((name, record.summary) for name, record in experiment.timed.items())
        if summary.verdict is not Growth.LINEAR and summary.worst_command and name != experiment.oracle
    }


def times_table(experiment: Experiment) -> Table:
    subject, times, search = experiment.subject, experiment.times, experiment.search_times
    own = times.get(subject, {})
    in_ms = {name: {n: 1e3 * seconds for n, seconds in each.items()} for name, each in times.items()}
    columns = [*in_ms.items(), ("BFS", {n: 1e3 * seconds for n, seconds in search.items()})]
    name, title = "solvers-by-n", "Time in ms"
    note = (
        "BFS is a breadth-first search, whose time on small graphs is mostly a fixed cost. The last column "
        f"divides the time of {subject} by it."
    )
    if len(experiment.solvers) == 1:
        name, title = "scaling-by-n", "Cost by size"
        note += " The speed-up is over calls of Floyd-Warshall that were timed for this column alone."
        columns = [
            ("ms", in_ms.get(subject, {})),
            ("ns per vertex", {n: 1e9 * seconds / n for n, seconds in own.items()}),
            ("BFS ms", columns[-1][1]),
            ("speed-up", experiment.speed_up(subject)),
            ("peak kB", {n: peak / 1e3 for n, peak in experiment.mean(subject, Measure.MEMORY).items()}),
        ]
    columns = [each for each in (*columns, ("ratio to BFS", quotients(own, search))) if each[1]]
    headers = ["n"]
    for header, _ in columns:  # a solver may have the name of another column
        headers.append(header + " " * headers.count(header))
    rows = [(n, *(values.get(n) for _, values in columns)) for n in search]
    return Table(name, f"{title}, {experiment.where}", headers, rows, note=f"{note} {_GAPS}")


def growth_table(experiment: Experiment) -> Table:
    rows = [
        {
            "solver": group.name,
            "growth": group.verdict,
            "based on": group.basis.noun + ", time" * (0 < group.only_timed < len(group.inputs)),
            "up to n": group.largest_fitted,
            "steps": None if group.basis is Measure.TIME else group.exponents(group.basis),
            "time": group.exponents(Measure.TIME),
        }
        for group in experiment.groups
    ]
    note = (
        "A range runs from the least to the greatest exponent among the inputs. All reached that n or more."
    )
    return Table("solvers-growth", "Growth, with the fitted exponents", *filled_columns(rows), note=note)


def solvers_table(experiment: Experiment) -> Table:
    """The verdict on each solver, and its cost at the largest size that the most of them share."""
    times = experiment.times
    peaks = {name: experiment.mean(name, Measure.MEMORY) for name in times}
    timed, traced = (Counter(n for each in costs.values() for n in each) for costs in (times, peaks))
    n = max(timed, key=lambda n: (timed[n], traced[n], n), default=0)
    rows = [
        {
            "solver": name,
            "verdict": overview.short_verdict(each),
            "fails at n": min((failure.n for failure in each.failures.values()), default=None),
            "growth": each.scaling.growth,
            "time in ms": (seconds := times.get(name, {}).get(n)) and 1e3 * seconds,
            "peak MB": (peak := peaks.get(name, {}).get(n)) and peak / 1e6,
        }
        for name, each in experiment.solvers.items()
    ]
    title = f"Solvers, with their cost at n = {n:,} {experiment.where}" if n else "Solvers"
    statuses = [each.status for each in experiment.solvers.values()]
    failed = frozenset(at for at, status in enumerate(statuses) if status is not Status.PASSED)
    return Table("solvers", title, *filled_columns(rows), failed_rows=failed)


def _details(experiment: Experiment) -> Iterator[Table]:
    """The tables that the page folds away. Those of one solver have no column for its name."""
    records, alone = experiment.timed, len(experiment.solvers) == 1
    inputs = [(name, *item) for name, record in records.items() for item in record.timed_inputs.items()]

    def table(name: str, title: str, rows: Sequence[tuple[str, Row]], note: str = "") -> Table:
        named = [row if alone else {"solver": solver} | row for solver, row in rows]
        return Table(name, title, *filled_columns(named), folded=True, note=note)

    verdicts = [(name, _verdict(title, growth)) for name, title, growth in inputs]
    yield table("scaling-verdicts", "Growth, by input", verdicts)
    yield Table(
        "scaling-effects",
        "Whether the input matters",
        ["solver", "factor", "slowest", "fastest", "n", "ratio", "95% low", "95% high"],
        [(name, *effect) for name, record in records.items() for effect in effects(record.planned_inputs)],
        folded=True,
        note="The ratio is of geometric means, not medians. An interval that includes 1 leaves it open.",
    )
    exponents = [
        (
            name,
            {"shape": title, "measure": measure.noun, "exponent": fit.exponent} | _interval(growth, measure),
        )
        for name, title, growth in inputs
        for measure, fit in growth.fits.items()
    ]
    note = (
        "An interval is a bootstrap over the graphs and the residuals. There is none without three graphs of "
        "each size, or where fixed costs leave the exponent undetermined."
    )
    yield table("scaling-exponents", "Exponents of every measure", exponents, note)
    sizes = [(name, row) for name, title, growth in inputs for row in _sizes(title, growth)]
    note = (
        "The spread is the slowest timing less the fastest, over the median. A ratio uses only the BFS "
        "timings that were taken beside that solver's. A count of lines leaves out work in C, which is most "
        f"of Floyd-Warshall's; our own solver runs uncompiled for it. {_GAPS}"
    )
    yield table("scaling" if alone else "solvers-by-size", "Every input and size", sizes, note)
    screened = [
        (name, {"input": each.name, "n": each.n, "relative time": each.relative, "timed out": each.timed_out})
        for name, record in records.items()
        for each in record.details.probes
    ]
    note = f"Time is relative to that of {findings.plain_input(experiment.solvers[experiment.subject])}."
    yield table("scaling-screened", "Inputs screened for a worst case", screened, note)
    yield from _crossover_tables(experiment)


def _verdict(title: str, growth: ShapeGrowth) -> Row:
    fit = growth.fits.get(growth.basis)
    row: Row = {"shape": title, "verdict": growth.verdict, "based on": growth.basis.noun}
    return row | {"exponent": growth.exponent, "up to n": fit and fit.sizes[-1], "evidence": growth.evidence}


def _interval(growth: ShapeGrowth, measure: Measure) -> Row:
    fit = growth.fits[measure]
    return {"95% low": fit.low, "95% high": fit.high} if has_interval(growth.series[measure], fit) else {}


def _sizes(title: str, growth: ShapeGrowth) -> Iterator[Row]:
    measured = growth.series
    peaks, search = measured.memory.median_by_size, measured.reference.median_by_size
    counts = {each: measured[each].median_by_size for each in (Measure.LINES, Measure.INSTRUCTIONS)}
    for n, seconds in measured.time.median_by_size.items():
        repeats = measured.time.at(n)
        yield {
            "shape": title,
            "n": n,
            "seconds": seconds,
            "peak bytes": peaks.get(n),
            "timings": len(repeats),
            "spread %": 100 * (max(repeats) - min(repeats)) / seconds,
            "ratio to BFS": seconds / search[n],
        } | {f"{name} per vertex": steps[n] / n for name, steps in counts.items() if n in steps}


def _crossover_tables(experiment: Experiment) -> Iterator[Table]:
    found, columns = crossovers(experiment.times), ["solver", "is faster than", "from about n"]
    note = f"The size is interpolated. On each side, one solver leads {CLEAR_LEAD}-fold at some size."
    # Ten solvers may cross dozens of times, so only the last that each one overtakes is put forward.
    latest = {each.faster: each for each in found}.values()
    main = found if len(found) <= _MOST_CROSSOVERS_SHOWN else [each for each in found if each in latest]
    yield Table("crossovers", "Crossover sizes", columns, main, folded=True, note=note)
    if main != found:
        yield Table("crossovers-all", "Every crossover", columns, found, folded=True)


def samples_table(solvers: Mapping[str, SolverResult]) -> Table:
    rows: list[tuple[object, ...]] = []
    for solver, results in solvers.items():
        for name, growth in results.scaling.details.shapes.items():
            shape, weights, lengths = (growth.factors.get(each) for each in ("shape", "weights", "lengths"))
            for measure in Measure:
                series, labels = growth.series[measure], (solver, shape or name, measure.name.lower())
                for n in series.sizes:
                    by_instance = series.repeats(n) if series.instances else {0: series.at(n)}
                    rows += [
                        (*labels, n, repeat, value, weights, lengths, instance)
                        for instance, values in by_instance.items()
                        for repeat, value in enumerate(values)
                    ]
    columns = ["solver", "shape", "measure", "n", "repeat", "value", "weights", "lengths", "instance"]
    return Table("samples", "Every measurement", columns, rows)
