"""What a run found, in sentences that the page and the paper share.

Each sentence is made from the record that it is about. What holds for several solvers is said once.
"""

from collections.abc import Iterable, Iterator
from statistics import median

from cactus_median.reports.cells import cell_text
from cactus_median.reports.experiment import CLEAR_LEAD, BySize, Experiment, InputGroup, quotients
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.measurements import CLEAR_OF_STARTUP, Measure, has_interval
from cactus_median.reports.text import counted, joined, times_as_much
from cactus_median.reports.verdicts import Growth, Status

_CASE_NOUNS = {
    "correctness": "random graph",
    "edge-cases": "edge case",
    "exhaustive": "enumerated case",
    "large": "large graph",
    "search": "targeted case",
}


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
    tested = (name for name in solvers if not solvers[name].is_unfailed_oracle)
    yield from (f"{names} {text}." for names, text in grouped((n, _outcome(solvers[n])) for n in tested))
    if experiment.oracle:
        yield "Floyd-Warshall supplies the right answers, so we claim nothing about its own."


def _outcome(results: SolverResult) -> str:
    if results.run.error:
        return "could not be built or loaded"
    if results.failures:
        size = counted(min(failure.n for failure in results.failures.values()), "vertex", "vertices")
        condition = f", if it should give {results.run.assumed.answer}" if results.run.assumed else ""
        timed = ", so its times are those of a faulty solver" * bool(results.scaling.timed_inputs)
        failed = {name: each for name, each in results.campaigns.items() if each.failures}
        failures, cases = (
            sum(getattr(each, key) for each in failed.values()) for key in ("failures", "cases")
        )
        where = f"{failures:,} of {counted(cases, 'case')} in {joined(list(failed))}"
        return f"failed on {where}{condition or timed}. The smallest counterexample has {size}"
    if results.status.is_wrong:
        problems = [problem for record in results.campaigns.values() for problem in record.problems]
        return "failed a check" + "".join(f": {problem}" for problem in problems[:1])
    nouns = _CASE_NOUNS | ({"correctness": "given graph"} if results.run.settings.get("graphs") else {})
    checked = [
        (counted(record.cases, nouns[name]), max([record.largest_n, *record.summary.reached.values()]))
        for name, record in results.campaigns.items()
        if name in nouns and record.cases
    ]
    if results.scaling.largest_n:
        checked.append(("a sample of the timed graphs", results.scaling.largest_n))
    cases = joined([text + f" (n ≤ {n:,})" * bool(n) for text, n in checked]) or "no graph"
    text = f"ran on {cases}" if results.oracle == "none" else f"gave no wrong answer on {cases}"
    if results.status is Status.INCOMPLETE:
        return f"{text}, in a test that did not run to its end"
    if reach := results.reach:
        return (
            f"{text}; its series of growing cases ended short of n = {reach[1]:,}, the first at {reach[0]:,}"
        )
    return text


def growth(experiment: Experiment) -> Iterator[str]:
    """The class of each solver, and then the measurements behind it, those of the largest sizes first."""
    if not experiment.timed:
        return
    classes = grouped((group.name, group.verdict) for group in experiment.groups)
    yield f"Growth is {'; '.join(f'{verdict} for {names}' for names, verdict in classes)}."
    groups = [group for group in experiment.groups if group.solver in experiment.discussed]
    near_linear = [group for group in groups if group.verdict in (Growth.LINEAR, Growth.N_LOG_N)]
    if ratios := [text for group in near_linear if (text := _over_search(experiment, group))]:
        yield f"Beside a breadth-first search (BFS) of the same graphs, which is linear, {joined(ratios)}."
    for measure in dict.fromkeys(group.basis for group in groups if group.basis is not Measure.TIME):
        own = [group for group in groups if group.basis is measure and group.fits(measure)]
        steps = [_steps(group, experiment.solvers[group.solver]) for group in own]
        yield f"The number of {measure.noun} grows with the exponent {joined(steps)}."
    if times := [_time_exponents(group) for group in groups if group.fits(Measure.TIME)]:
        yield f"Time grows with the exponent {joined(times)}."
    longest = max(near_linear, key=lambda group: max(group.mean(Measure.TIME), default=0), default=None)
    if longest and min((fit.low for fit in longest.fits(Measure.REFERENCE)), default=0) > 1:
        yield (
            f"On the graphs of {longest.name}, the time of the BFS has the exponent "
            f"{longest.exponents(Measure.REFERENCE)}. So on this machine even linear work looks steeper than "
            "n, probably because large graphs outgrow the caches."
        )


def _over_search(experiment: Experiment, group: InputGroup) -> str | None:
    is_in_table = not group.where and group.solver in experiment.compared
    times = experiment.times[group.solver] if is_in_table else group.mean(Measure.TIME)
    search = experiment.search_times if is_in_table else group.mean(Measure.REFERENCE)
    large = {n: each for n, each in search.items() if each >= CLEAR_OF_STARTUP * min(search.values())}
    if not (ratios := quotients(times, large)):
        return None
    factor = " to ".join(dict.fromkeys(map(cell_text, (min(ratios.values()), max(ratios.values())))))
    where = f"from n = {min(ratios):,} to {max(ratios):,}" if len(ratios) > 1 else f"at n = {min(ratios):,}"
    return f"{group.name} takes on average {factor} times as long {where}"


def _time_exponents(group: InputGroup) -> str:
    fits, text = group.fits(Measure.TIME), f"{group.exponents(Measure.TIME)} for {group.name}"
    if not all(has_interval(each.series.time, each.fits.get(Measure.TIME)) for each in group.inputs.values()):
        return text
    interval = "95% interval" if len(fits) == 1 else "95% intervals within"
    return f"{text} ({interval} {min(fit.low for fit in fits):.2f} to {max(fit.high for fit in fits):.2f})"


def _steps(group: InputGroup, results: SolverResult) -> str:
    is_uneven = len({fit.sizes[-1] for fit in group.fits(group.basis)}) > 1
    details = [f"up to n = {group.largest_fitted:,}" + " or more" * is_uneven]
    if (count := len(group.fits(group.basis))) < len(group.inputs):
        details.append(f"on {count} of {len(group.inputs)} inputs")
    if group.basis is Measure.HOTSPOT:
        hotspots = (each.series.hotspot_name for each in group.inputs.values() if each.basis is group.basis)
        details.insert(0, next(hotspots))
    elif results.is_compiled_by_us and group.basis is Measure.LINES:
        details.insert(0, "run uncompiled")
    return f"{group.exponents(group.basis)} for {group.name} ({', '.join(details)})"


def lead(experiment: Experiment) -> str | None:
    """The subject's speed beside the oracle's, as in "207× faster than Floyd-Warshall at n = 1,024"."""
    if not (ratios := experiment.speed_up(experiment.subject)):
        return None
    start = ", counting its start" * bool(experiment.timed[experiment.subject].details.includes_start)
    return _faster_than("compiled Floyd-Warshall", ratios) + start


def _faster_than(other: str, speed_ups: BySize) -> str:
    n, ratio = max(speed_ups.items())
    if 1 / CLEAR_LEAD < ratio < CLEAR_LEAD:
        return f"about as fast as {other} at n = {n:,}"
    factor = times_as_much(max(ratio, 1 / ratio))
    return f"{factor} {'faster' if ratio > 1 else 'slower'} than {other} at n = {n:,}"


def speed(experiment: Experiment) -> Iterator[str]:
    """The subject's time and memory, its lead over the others, and its worst input."""
    name = experiment.subject
    if not (times := experiment.times.get(name)):
        return
    record, (n, seconds) = experiment.timed[name], max(times.items())
    yield f"At n = {n:,}, {name} takes {duration(seconds)} {experiment.where}."
    if record.details.includes_start and record.details.startup:
        start = duration(min(median(record.details.startup), *times.values()))
        yield f"About {start} of each of its times goes on starting the program."
    if peaks := experiment.mean(name, Measure.MEMORY):
        n, peak = max(peaks.items())
        yield f"Its peak memory averages {cell_text(peak / 1e6)} MB at n = {n:,}."
    if against_oracle := lead(experiment):
        compared = "the table compares them" if experiment.oracle else "both were timed"
        yield f"It is {against_oracle}, the largest size at which {compared}."
    for other in (each for each in experiment.discussed if each not in (name, experiment.oracle)):
        if ratios := quotients(experiment.times.get(other, {}), times):
            counts_starts = any(experiment.timed[each].details.includes_start for each in (name, other))
            yield f"It is {_faster_than(other, ratios)}{', starts included' * counts_starts}."
    if record.details.probes:
        yield _worst_case(experiment.solvers[name])


def plain_input(results: SolverResult) -> str:
    """The input with which screened ones are compared, as in "a random cactus"."""
    shape = next((each.factors.get("shape") for each in results.scaling.planned_inputs.values()), None)
    return f"a {shape or 'random'} {'tree' if results.run.longest_cycle == 2 else 'cactus'}"


def _worst_case(results: SolverResult) -> str:
    record, probes = results.scaling, results.scaling.details.probes
    # The worst input is named if the search found it, so that the text and its command agree.
    found = record.timed_inputs.keys() - record.planned_inputs.keys()
    worst = next((each for each in probes if each.name in found & {record.summary.worst_input}), probes[0])
    searched = f"Of {counted(len(probes), 'input')} screened for a worst case"
    if worst.relative <= 1:
        return f"{searched}, none was slower than {plain_input(results)}."
    text = (
        f'{searched}, "{worst.name}" took {"over " * worst.timed_out}{cell_text(worst.relative)} '
        f"times as long as {plain_input(results)}, at n = {worst.n:,}"
    )
    # Screening rests on one or two timings, so a full series may not bear it out.
    pair = (record.timed_inputs.get(worst.name), next(iter(record.planned_inputs.values()), None))
    own, plain = (each and each.series.time.median_by_size.get(worst.n) for each in pair)
    return text + (
        f", and {cell_text(own / plain)} times when it was timed in full." if own and plain else "."
    )
