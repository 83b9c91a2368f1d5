"""How a run was set up, and what it cannot show, in sentences that the page and the paper share."""

from collections.abc import Iterator

from cactus_median.reports.experiment import Experiment
from cactus_median.reports.findings import grouped
from cactus_median.reports.folders import OUR_SOLVERS, SolverResult
from cactus_median.reports.measurements import Measure
from cactus_median.reports.provenance import code_of
from cactus_median.reports.sketches import sketches
from cactus_median.reports.text import counted, joined
from cactus_median.reports.verdicts import EXPONENT_WINDOWS, Growth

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
_BLIND_SPOTS = {
    Measure.LINES: "A count of Python lines does not show work inside C calls, or time spent waiting.",
    Measure.INSTRUCTIONS: "A count of instructions does not show cache misses, system calls or waiting.",
}


def checked_against(results: SolverResult) -> str:
    if results.oracle == "none":
        return "No answers were compared (--oracle none), so only crashes and limits were judged."
    if results.oracle:
        return f"Answers are compared with those of the oracle {results.oracle}."
    return (
        "Answers are compared with those of the oracle, an exact Floyd-Warshall. On larger graphs they are "
        "compared with closed formulas, or with a second solver of the harness, whose optimum is checked "
        "by a Dijkstra search."
    )


def task(experiment: Experiment) -> Iterator[str]:
    """The question, the solvers, and what their answers are compared with."""
    subject = experiment.solvers[experiment.subject]
    if not subject.oracle:
        median = "the medians of a graph with n vertices: those with the least cost, or weighted distance sum"
        question = subject.run.question and f"the {subject.run.question} of a graph with n vertices"
        yield f"The task is to find {question or median}."
        if output := subject.run.settings.get("output"):
            yield f'Only what {experiment.subject} gives is checked: "{output}".'
    kinds = []
    for name, each in experiment.solvers.items():
        is_program = each.run.settings.get("source") or each.run.settings.get("command")
        own = "a program" if is_program else "a Python function"
        own += f", {each.run.solver}" * (each.run.solver != name)
        kinds.append(f"{name} ({OUR_SOLVERS.get(each.run.solver, own)})")
    yield f"We run {joined(kinds)}."
    standards = grouped((name, checked_against(each)) for name, each in experiment.solvers.items())
    yield from (text if len(standards) == 1 else f"For {names}: {text}" for names, text in standards)


def inputs(experiment: Experiment) -> Iterator[str]:
    planned = [item for record in experiment.timed.values() for item in record.planned_inputs.items()]
    if not planned:
        return
    timed = [experiment.solvers[name] for name in experiment.timed]
    shapes = [f"{each.name} ({each.meaning})" for each in sketches(dict(planned))]
    kinds = ["bridges", "triangles", "squares"][: max(each.run.longest_cycle or 4 for each in timed) - 1]
    odds = ":".join(map(str, (timed[0].scaling.details.mix or (1, 1, 1))[: len(kinds)]))
    mixed = f" at odds of {odds}" if timed[0].scaling.details.mix else ""
    graphs = f"cacti whose blocks are {joined(kinds)}{mixed}" if len(kinds) > 1 else "trees"
    yield f"We time random {graphs}, with shuffled ids, in {counted(len(shapes), 'shape')}: {joined(shapes)}."
    described = []
    for factor in ("vertex weights", "edge lengths"):
        names = dict.fromkeys(filter(None, (each.factors.get(factor.split()[1]) for _, each in planned)))
        texts = [f"{name} ({_DISTRIBUTIONS[name]})" if name in _DISTRIBUTIONS else name for name in names]
        described.append((factor, " or ".join(texts) or "random integers of at most four digits"))
    yield from (f"{factors.capitalize()} are {text}." for factors, text in grouped(described))
    if any(each.run.settings.get(key) for each in timed for key in ("input", "weight_range", "length_range")):
        yield "Where a solver's limits or input leave no room for such numbers, it gets others that fit."
    series = [each.series.time for _, each in planned]
    sizes = sorted({n for each in series for n in each.sizes})
    by_graph = [each.repeats(n) if each.instances else {0: each.at(n)} for each in series for n in each.sizes]
    instances = _between([len(each) for each in by_graph])
    repeats = _between([len(own) for each in by_graph for own in each.values()])
    yield (
        f"Each combination of a shape and distributions is one input. It has {instances} independent graph"
        f"{'s' * (instances != '1')} at each of up to {counted(len(sizes), 'size')} from n = {sizes[0]:,} to "
        f"{sizes[-1]:,}, and each graph is timed {'once' if repeats == '1' else repeats + ' times'}."
    )
    found = {title for each in experiment.timed.values() for title in each.timed_inputs} - dict(
        planned
    ).keys()
    if found:
        yield (
            f"A search for the worst case adds {counted(len(found), 'input')}, which figures and ranges "
            "leave out unless the class differs."
        )


def _between(counts: list[int]) -> str:
    return " to ".join(dict.fromkeys(map(str, (min(counts), max(counts)))))


def measurement(experiment: Experiment) -> Iterator[str]:
    if not experiment.timed:
        return
    if len(experiment.timed) > 1 and experiment.has_same_graphs:
        yield "The solvers take turns on the same graphs."
    yield (
        "A time is the median over the graphs of a size, after a warm-up, and leaves out making the input "
        "and queueing for a core. An average over inputs is a geometric mean."
    )
    if any(record.details.includes_start for record in experiment.timed.values()):
        yield "A program's time includes its start, reading the input and printing the answer."
    yield (
        "On each input, a cost is fitted as a power of n plus lower-order terms; a range of exponents runs "
        "from the least to the greatest among the inputs."
    )
    if any(group.basis is not Measure.TIME for group in experiment.groups):
        yield "Steps are counted on one graph of each size, and at smaller sizes too."
    classes = {group.verdict for group in experiment.groups}
    if classes & {Growth.LINEAR, Growth.INCONCLUSIVE}:
        yield (
            "We call growth linear if the exponent of the counted steps is clearly at most 1.05, and time "
            "per vertex rises no more than caches can explain."
        )
    windows = [
        f"within {low} to {high} {name}" for name, (low, high) in EXPONENT_WINDOWS.items() if name in classes
    ]
    yield from [f"We call an exponent {joined(windows)}."] if windows else []
    if Growth.INCONCLUSIVE in classes:
        yield "Growth is inconclusive where an exponent is too uncertain to fall in one class."
    if Growth.WORSE_THAN_LINEAR in classes:
        yield "Worse than linear stands for an exponent above 1.25 that is not clearly quadratic or cubic."


def machine(experiment: Experiment) -> Iterator[str]:
    run = experiment.solvers[experiment.subject].run
    hardware = run.hardware
    versions = [f"{name} {each}" for name, each in run.versions.items() if name != "case scheme"]
    if hardware.cpu:
        yield (
            f"The machine has {counted(hardware.cores, 'core')} ({hardware.cpu}) and "
            f"{hardware.memory_gib:g} GiB, and runs {joined([hardware.system, *versions])}."
        )
    codes = grouped((name, code) for name, each in experiment.solvers.items() if (code := code_of(each.run)))
    yield from (f"The code of {names}: {code}." for names, code in codes)
    yield f"The seed is {run.settings.get('seed', 0)}."


def limits(experiment: Experiment) -> Iterator[str]:
    records, solvers = experiment.timed, experiment.solvers
    yield "These results hold for the graphs above and for one machine, and prove nothing about others."
    subject = solvers[experiment.subject]
    if 0 < subject.largest_n < max(experiment.times.get(experiment.subject, ()), default=0):
        yield f"No answer of {experiment.subject} was checked above n = {subject.largest_n:,}."
    if not experiment.has_same_graphs:
        yield "The solvers' limits differ, and so do the graphs on which they were timed."
    named = [key for key in ("shapes", "weights", "lengths") if subject.run.settings.get(key)]
    if named and "correctness" in subject.campaigns:
        only = (f"{key} {joined(list(map(str, subject.run.settings[key])))}" for key in named)
        yield f"The random graphs that were checked have only the {'; the '.join(only)}."
    if ends := [
        f"{name} at n = {max(record.summary.reached.values()):,}"
        for name, record in records.items()
        if record.details.limits and record.summary.reached
    ]:
        yield f"A limit on size ends the timings of {joined(ends)}."
    if not all(solvers[name].run.settings.get("sizes") for name in records):
        yield "The sizes of the timings were chosen to fit a budget of time."
    if records and not any(record.details.probes for record in records.values()):
        yield "We did not search for a worst-case input."
    bases = {group.basis for group in experiment.groups}
    yield from (text for count, text in _BLIND_SPOTS.items() if count in bases)
    by_time = [
        each for each in experiment.groups if each.only_timed and each.verdict is not Growth.INCONCLUSIVE
    ]
    if by_time:
        names = joined(
            [
                each.name + f" on {each.only_timed} of its inputs" * (each.basis is not Measure.TIME)
                for each in by_time
            ]
        )
        unsure = any(group.verdict is Growth.LINEAR for group in by_time)
        yield f"The verdict on {names} rests on time alone{', which cannot tell n from n log n' * unsure}."
    traced = {
        bool(records[name].details.includes_start)
        for name in records
        if experiment.mean(name, Measure.MEMORY)
    }
    if False in traced:
        yield "A function's memory is what Python and numpy allocate beyond the input."
    if True in traced:
        yield "A program's memory is its resident size, of which some 5 MB are there at any n."
    omitted = [
        (name, campaign)
        for name, each in solvers.items()
        for campaign, record in each.campaigns.items()
        if (record.summary.unmet or record.summary.not_run) and not each.is_unfailed_oracle
    ]
    if places := [f"{campaign} for {names}" for names, campaign in grouped(omitted)]:
        yield f"Some planned cases were left out of {joined(places)}; summary.json says which."
    if any(each.failures for each in solvers.values()):
        yield "A campaign stops early after a set number of failures."
