"""What a run found, in sentences that the page and the paper share.

Each sentence is made from the record that it is about. What holds for several solvers is said once.
"""

from collections.abc import Iterable, Iterator
from statistics import median

from cactus_median.reports.cells import cell_text
from cactus_median.reports.experiment import CLEAR_LEAD, Experiment, InputGroup, quotients
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.measurements import Measure
from cactus_median.reports.text import counted, joined, times_as_much
from cactus_median.reports.verdicts import Growth, Status

_CASE_NOUNS = {
    "correctness": "random graph",
    "edge-cases": "edge case",
    "exhaustive": "enumerated case",
    "large": "large graph",
    "search": "targeted case",
}
_LARGE_SIZES = 3  # of a series; on these, the time is set against that of a breadth-first search


def grouped(said: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """From (name, text) pairs, each distinct text with all the names that have it."""
    names: dict[str, list[str]] = {}
    for name, text in said:
        names.setdefault(text, []).append(name)
    return [(joined(own), text) for text, own in names.items()]


def duration(seconds: float) -> str:
    unit, size = next((each for each in (("s", 1), ("ms", 1e-3)) if seconds >= each[1]), ("µs", 1e-6))
    return f"{cell_text(seconds / size)} {unit}"


def correctness(experiment: Experiment) -> Iterator[str]:
    """How each solver fared. The oracle gets no credit for agreeing with itself."""
    solvers = experiment.solvers
    tested = (name for name in solvers if not solvers[name].is_oracle or solvers[name].status.is_wrong)
    yield from (f"{names} {text}." for names, text in grouped((n, _outcome(solvers[n])) for n in tested))
    if experiment.oracle:
        yield "Floyd-Warshall is itself the oracle, so this run is no test of its answers."


def _outcome(results: SolverResult) -> str:
    if results.run.error:
        return "could not be built or loaded"
    if results.failures:
        size = counted(min(failure.n for failure in results.failures.values()), "vertex", "vertices")
        condition = f", if it should give {results.run.assumed.answer}" if results.run.assumed else ""
        timed = ", so the times below are those of a faulty solver" * bool(results.scaling.timed_inputs)
        return f"failed on a graph of {size}{condition or timed}"
    if results.status.is_wrong:
        problems = [problem for record in results.campaigns.values() for problem in record.problems]
        return "failed a check" + "".join(f": {problem}" for problem in problems[:1])
    nouns = _CASE_NOUNS | ({"correctness": "given graph"} if results.run.settings.get("graphs") else {})
    checked = [
        (counted(record.cases, nouns[name]), record.largest_n)
        for name, record in results.campaigns.items()
        if name in nouns and record.cases
    ]
    if results.scaling.largest_n:
        checked.append(("a sample of the timed graphs", 0 if checked else results.scaling.largest_n))
    cases = joined([text + f" (n ≤ {n:,})" * bool(n) for text, n in checked]) or "no graph"
    text = f"ran on {cases}" if results.oracle == "none" else f"gave no wrong answer on {cases}"
    if results.status is Status.INCOMPLETE:
        return f"{text}, in a test that did not run to its end"
    if reach := results.reach:
        return f"{text}; some series of cases ended at n = {reach[0]:,}, short of {reach[1]:,}"
    return text


def growth(experiment: Experiment) -> Iterator[str]:
    """The class of each solver, and then the measurements behind it, those of the largest sizes first."""
    if not experiment.timed:
        return
    classes = grouped((group.name, group.verdict) for group in experiment.groups)
    yield f"Growth is {'; '.join(f'{verdict} for {names}' for names, verdict in classes)}."
    groups = [group for group in experiment.groups if group.solver in experiment.discussed]
    near_linear = [group for group in groups if group.verdict in (Growth.LINEAR, Growth.N_LOG_N)]
    if ratios := [text for group in near_linear if (text := _over_search(group))]:
        yield f"Against a breadth-first search (BFS) of the same graphs, which is linear, {joined(ratios)}."
    for counted_steps in dict.fromkeys(group.basis for group in groups if group.basis is not Measure.TIME):
        steps = [
            _steps(group, experiment.solvers[group.solver])
            for group in groups
            if group.basis is counted_steps and group.fits(counted_steps)
        ]
        yield f"The count of {counted_steps.noun} grows with the exponent {joined(steps)}."
    if times := [f"{text} for {group.name}" for group in groups if (text := group.exponents(Measure.TIME))]:
        yield f"Time grows with the exponent {joined(times)}."
    longest = max(near_linear, key=lambda group: max(group.mean(Measure.TIME), default=0), default=None)
    if longest and min((fit.low for fit in longest.fits(Measure.REFERENCE)), default=0) > 1:
        yield (
            f"The BFS itself has the exponent {longest.exponents(Measure.REFERENCE)}, so on this machine "
            "even linear work looks steeper than n, as it does when graphs outgrow the caches."
        )


def _over_search(group: InputGroup) -> str | None:
    ratios = quotients(group.mean(Measure.TIME), group.mean(Measure.REFERENCE))
    if not (sizes := list(ratios)[-_LARGE_SIZES:]):
        return None
    values = sorted(ratios[n] for n in sizes)
    factor = " to ".join(dict.fromkeys(map(cell_text, (values[0], values[-1]))))
    where = f"from n = {sizes[0]:,} to {sizes[-1]:,}" if len(sizes) > 1 else f"at n = {sizes[0]:,}"
    return f"{group.name} takes {factor} times as long {where}"


def _steps(group: InputGroup, results: SolverResult) -> str:
    details = [f"up to n = {max(fit.sizes[-1] for fit in group.fits(group.basis)):,}"]
    if group.basis is Measure.HOTSPOT:
        hotspots = (each.series.hotspot_name for each in group.inputs.values() if each.basis is group.basis)
        details.insert(0, next(hotspots))
    elif results.is_compiled_by_us and group.basis is Measure.LINES:
        details.insert(0, "run uncompiled")
    return f"{group.exponents(group.basis)} for {group.name} ({', '.join(details)})"


def lead(experiment: Experiment) -> str | None:
    """The subject's speed beside the oracle's, as in "207× as fast as Floyd-Warshall at n = 1,024"."""
    if not (ratios := experiment.speed_up(experiment.subject)):
        return None
    n, ratio = max(ratios.items())
    if 1 / CLEAR_LEAD < ratio < CLEAR_LEAD:
        return f"about as fast as Floyd-Warshall at n = {n:,}"
    factor = times_as_much(max(ratio, 1 / ratio))
    return f"{factor} as {'fast' if ratio > 1 else 'slow'} as Floyd-Warshall at n = {n:,}"


def speed(experiment: Experiment) -> Iterator[str]:
    """The subject's time and memory, and how much the input matters to them."""
    name = experiment.subject
    if not (times := experiment.times.get(name)):
        return
    record, (n, seconds) = experiment.timed[name], max(times.items())
    yield f"At n = {n:,}, {name} takes {duration(seconds)} {experiment.where}."
    if (
        len(own := [record.timed_inputs[title].series.time.median_by_size[n] for title in experiment.inputs])
        > 1
    ):
        yield f"The slowest of them takes {max(own) / min(own):.2f} times as long as the fastest."
    if record.details.includes_start and record.details.startup:
        yield f"Of its time, {duration(median(record.details.startup))} go on starting the program."
    if against_oracle := lead(experiment):
        yield f"{name} is {against_oracle}, the largest size at which both were timed on these inputs."
    if peaks := experiment.mean(name, Measure.MEMORY):
        n, peak = max(peaks.items())
        yield f"Its peak memory is {peak / n:,.0f} bytes a vertex at n = {n:,}."
    if probes := record.details.probes:
        # The worst input is named if the search found it, so that the text and its command agree.
        found = record.timed_inputs.keys() - record.planned_inputs.keys()
        worst = next(
            (each for each in probes if each.name in found & {record.summary.worst_input}), probes[0]
        )
        searched = f"Of {counted(len(probes), 'input')} screened for a worst case"
        if worst.relative <= 1:
            yield f"{searched}, none was slower than a random cactus."
        else:
            yield (
                f'{searched}, "{worst.name}" took {"over " * worst.timed_out}{cell_text(worst.relative)} '
                f"times as long as a random cactus, at n = {worst.n:,}."
            )
