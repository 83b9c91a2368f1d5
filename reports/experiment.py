"""A run with timings as the prose of a paper: its set-up, its results and their limits."""

from collections.abc import Iterator, Mapping

from cactus_median.reports import findings
from cactus_median.reports.findings import duration, listed
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.grid import ORACLE, planned_inputs, pooled, same_graphs, timed_inputs
from cactus_median.reports.measurements import Measure
from cactus_median.reports.provenance import code_of
from cactus_median.reports.scaling import FIT_METHOD, blind_spots, growth_name
from cactus_median.reports.sketches import sketches
from cactus_median.reports.standings import timings_of
from cactus_median.reports.text import clipped, counted, times_as_much
from cactus_median.reports.verdicts import Growth, Status

Solvers = Mapping[str, SolverResult]

_READY_SOLVERS = {
    "auto (built in)": "Lan and Wang's method on flat arrays, compiled by numba",
    "lan-wang (built in)": "Lan and Wang's method on flat arrays, compiled by numba",
    "blocks (built in)": "a method for graphs with any blocks, compiled by numba",
    ORACLE: "the all-pairs algorithm of Floyd and Warshall in exact integers, compiled by numba",
    "reference": "Lan and Wang's method in plain Python, step by step as published",
    "networkx": "networkx's Dijkstra search from every vertex",
    "scipy": "scipy's Dijkstra search from every vertex",
}
_DISTRIBUTIONS = {
    "unit": "all 1",
    "uniform": "integers from 1 to 100",
    "small": "integers from 1 to 3",
    "zero-heavy": "0 with probability 0.7, else 1 to 3",
    "heavy-tailed": "integers with a Pareto tail of index 1, up to a million",
    "float-uniform": "floats from 0 to 1",
    "log-normal": "floats whose logarithm has standard deviation 2",
    "decimal": "tenths from 0.1 to 3",
    "signed": "integers from -20 to 20",
}
_MEMORY = {
    False: "A function's memory is what Python and numpy allocate beyond the input.",
    True: "A program's memory is its resident size, which never reads less than about 6 MB.",
}
_LONGEST_NAME = 60


def paragraphs(solvers: Solvers) -> dict[str, list[str]]:
    """Sentences by heading; nothing if no solver was timed."""
    solvers = {clipped(name, _LONGEST_NAME): each for name, each in solvers.items()}
    timed = {name: each for name, each in solvers.items() if planned_inputs(each.scaling)}
    if not timed:
        return {}
    found = {
        "Solvers": _solvers(timed),
        "Inputs": _inputs(timed),
        "Measurement": _measurement(timed),
        "Correctness": _correctness(solvers),
        "Growth": _growth(timed),
        "Speed": _speed(timed),
        "Effect of the input": _effects(timed),
        "Limits": _limits(timed),
    }
    return {
        heading: text
        for heading, sentences in found.items()
        if (text := _once(list(sentences), findings.CACHES))
    }


def _once(sentences: list[str], repeated: str) -> list[str]:
    return [each for at, each in enumerate(sentences) if each != repeated or sentences.index(each) == at]


def _solvers(solvers: Solvers) -> Iterator[str]:
    run = next(iter(solvers.values())).run
    problem = (
        f"compute {run.question}"
        if run.question
        else (
            "find the medians of a graph with n vertices: those with the least sum of weighted "
            "distances to all others"
        )
    )
    yield f"We time {counted(len(solvers), 'solver')}, whose task is to {problem}."
    for name, each in solvers.items():
        kind = "a program" if each.scaling.details.includes_start else "a Python function"
        own = kind + (f", {each.run.solver}" if each.run.solver != name else "")
        code = f" ({code})" if (code := code_of(each.run)) else ""
        yield f"The solver {name} is {_READY_SOLVERS.get(each.run.solver, own)}{code}."


def _inputs(solvers: Solvers) -> Iterator[str]:
    first = next(iter(solvers.values()))
    shapes = {name: each for own in solvers.values() for name, each in planned_inputs(own.scaling).items()}
    series = [each.series.time for own in solvers.values() for each in planned_inputs(own.scaling).values()]
    mix = ":".join(map(str, first.scaling.details.mix or (1, 1, 1)))
    yield (
        "The inputs are random cacti with shuffled vertex ids. Their blocks are bridges, "
        "triangles and squares "
        f"at odds of {mix}, as far as a solver accepts those."
    )
    drawn = [f"{each.name} ({each.meaning})" for each in sketches(shapes)]
    yield f"The blocks are joined in {counted(len(drawn), 'shape')}: {listed(drawn)}."
    for factor, noun in (("weights", "Vertex weights"), ("lengths", "Edge lengths")):
        names = dict.fromkeys(each.factors[factor] for each in shapes.values() if factor in each.factors)
        described = [f"{name} ({_DISTRIBUTIONS[name]})" if name in _DISTRIBUTIONS else name for name in names]
        yield f"{noun} are {' or '.join(described) or 'uniform random integers of at most four digits'}."
    sizes = sorted({n for each in series for n in each.sizes})
    instances = _between(
        [len(each.repeats(n)) if each.instances else 1 for each in series for n in each.sizes]
    )
    yield (
        f"We use {counted(len(sizes), 'size')} from n = {sizes[0]:,} to {sizes[-1]:,}, with {instances} "
        f"independent graphs for each input and size, from the seed {first.run.settings.get('seed', 0)}."
    )


def _between(counts: list[int]) -> str:
    return " to ".join(dict.fromkeys(map(str, (min(counts), max(counts)))))


def _measurement(solvers: Solvers) -> Iterator[str]:
    run, records = next(iter(solvers.values())).run, {name: each.scaling for name, each in solvers.items()}
    series = [each.series.time for record in records.values() for each in planned_inputs(record).values()]
    repeats = _between([len(own) for each in series for n in each.sizes for own in each.repeats(n).values()])
    yield (
        f"Each graph is timed {'once' if repeats == '1' else repeats + ' times'} after a warm-up "
        "on a small graph."
    )
    if len(solvers) > 1 and same_graphs(records):
        yield "The solvers take turns on the same graphs."
    elif len(solvers) > 1:
        yield "The solvers take turns, but their graphs differ where their limits do."
    yield (
        "The graphs of one size are spread over the whole run, so that a drift in the machine's "
        "speed shows as "
        "scatter. A time counts computing and waiting, but neither making the input nor queueing for a core."
    )
    if any(record.details.includes_start for record in records.values()):
        yield (
            "A program's time includes its start, reading the input and printing the answer; a "
            "function's does not."
        )
    yield "We report the median over the graphs of the median of their repeats."
    yield FIT_METHOD
    hardware, versions = (
        run.hardware,
        [f"{name} {each}" for name, each in run.versions.items() if name != "case scheme"],
    )
    if hardware.cpu:
        yield (
            f"The machine has {counted(hardware.cores, 'core')} ({hardware.cpu}) and "
            f"{hardware.memory_gib:g} GiB, "
            f"and runs {listed([hardware.system, *versions])}."
        )


def _correctness(solvers: Solvers) -> Iterator[str]:
    passed = [name for name, each in solvers.items() if each.status is Status.PASSED]
    for name, each in solvers.items():
        cases = sum(record.cases for campaign, record in each.campaigns.items() if campaign != "scaling")
        if each.run.error:
            yield f"The solver {name} could not be built or loaded."
        elif each.failures:
            smallest = counted(min(failure.n for failure in each.failures.values()), "vertex", "vertices")
            yield (
                f"The solver {name} fails on a graph of {smallest}, so its times are those of a faulty "
                "solver."
            )
        elif name not in passed:
            yield (
                f"The solver {name} "
                f"{'failed a check' if each.status.is_wrong else 'was not tested to the end'}."
            )
        elif cases:
            yield (
                f"The solver {name} failed none of {counted(cases, 'generated case')}, with n up to "
                f"{each.largest_n:,}."
            )
    if any(each.run.settings.get("oracle") == "none" for each in solvers.values()):
        yield "No answer was compared with a right one."
    elif passed:
        yield f"Checks on a sample of the timed graphs showed no wrong answer from {listed(passed)}."


def _growth(solvers: Solvers) -> Iterator[str]:
    for name, each in solvers.items():
        record, shapes = each.scaling, timed_inputs(each.scaling)
        alike = {title: shape for title, shape in shapes.items() if shape.verdict is record.summary.verdict}
        where = findings.inputs_named(alike, shapes) if alike else "the inputs together"
        if record.summary.verdict in (None, Growth.INCONCLUSIVE):
            yield f"The measurements do not settle the growth of {name}."
        else:
            yield f"The growth of {name} is {growth_name(record)}, on {where}."
        yield from findings.exponents(record, name)
        yield from findings.other_classes(record, name)
        yield from findings.start_up(record, name)


def _speed(solvers: Solvers) -> Iterator[str]:
    timings = timings_of(dict(solvers))
    times = {name: each for name, each in timings.times.items() if each}
    if not times:
        return
    best = min(times, key=lambda name: (-max(times[name]), times[name][max(times[name])]))
    n, seconds = max(times[best].items())
    yield (
        f"At n = {n:,}, {best} takes {duration(seconds)} {timings.where}, or "
        f"{1e9 * seconds / n:,.0f} ns a vertex."
    )
    others = {name: each for name, each in times.items() if name != best}
    if len(solvers) == 1 and solvers[best].run.solver != ORACLE:
        others["Floyd-Warshall"] = pooled(
            each.series.oracle for each in planned_inputs(solvers[best].scaling).values()
        )
    for name, other in others.items():
        if n := max(other.keys() & times[best].keys(), default=0):
            ratio = other[n] / times[best][n]
            yield (
                f"It is {times_as_much(max(ratio, 1 / ratio))} {'faster' if ratio >= 1 else 'slower'} "
                f"than {name} "
                f"at n = {n:,}, the largest size at which both were timed."
            )
    peaks = {name: each.memory.median_by_size for name, each in timings.measured.items() if each.memory}
    if n := max(set.intersection(*map(set, peaks.values())) if peaks else (), default=0):
        amounts = listed([f"{each[n] / n:,.0f} for {name}" for name, each in peaks.items()])
        yield f"At n = {n:,}, the peak memory in bytes a vertex is {amounts}."


def _effects(solvers: Solvers) -> Iterator[str]:
    for name, each in solvers.items():
        yield from findings.factors(each.scaling, name)
        yield from (f"For {name}: {text[0].lower()}{text[1:]}" for text in findings.search(each.scaling))


def _limits(solvers: Solvers) -> Iterator[str]:
    yield "These results come from one machine, and describe the sizes and inputs above. They prove no bound."
    for name, each in solvers.items():
        yield from findings.limit(each.scaling, name)
    if not all(each.run.settings.get("sizes") for each in solvers.values()):
        yield "Each series went on for as long as a budget of time allowed."
    if not any(each.scaling.details.probes for each in solvers.values()):
        yield "We did not search for a worst-case input."
    shapes = [shape for each in solvers.values() for shape in timed_inputs(each.scaling).values()]
    yield blind_spots(shapes)
    if any(shape.series[Measure.MEMORY] for shape in shapes):
        kinds = {bool(each.scaling.details.includes_start) for each in solvers.values()}
        yield from (_MEMORY[is_program] for is_program in sorted(kinds))
    for name, each in solvers.items():
        summary = each.scaling.summary
        yield from (f"Not measured for {name}: {text}." for text in [*summary.unmet, *summary.not_run][:3])
