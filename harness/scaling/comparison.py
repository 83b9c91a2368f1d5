"""What changed between two runs, and whether any of it is a regression."""

import math
import re
from collections.abc import Iterator

from msgspec.structs import replace

from cactus_median.harness.errors import UsageError
from cactus_median.harness.scaling.classes import steepness
from cactus_median.harness.scaling.slowdown import Slowdown, place_of_growth, relative_slowdown, slowdown
from cactus_median.reports.changes import ADJUSTED_SECONDS, PEAK_BYTES, Change, Comparison
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.measurements import Measure, Measurements, ShapeGrowth
from cactus_median.reports.records import REMEMBERED, CampaignRecord, RunRecord, ScalingRecord
from cactus_median.reports.result import RunResult
from cactus_median.reports.text import flag_of, times_as_much
from cactus_median.reports.verdicts import Growth

# Solver and reference do not speed up quite alike on another processor.
_OTHER_MACHINE_ALLOWANCE = 1.2
_UNNAMED_CLASSES = {Growth.WORSE_THAN_LINEAR, Growth.OTHER}  # these are compared by their exponents
_EXPONENT_SLACK = 0.15  # two fits of one power differ by up to this
_SAME_STEPS = 0.002  # addresses and paths move an instruction count by less
_DETECTED_SETTINGS = ("output", "family", "weight_range", "length_range")  # by which detection narrows a test
# Settings that decide which cases are checked or how they are judged.
_TELLING_SETTINGS = (
    "profile",
    "seed",
    "cases",
    "max_n",
    "weights",
    "lengths",
    "mix",
    "n_range",
    *_DETECTED_SETTINGS,
    "tolerance",
    "allow",
    "any_median",
    "timeout",
    "memory",
)


def compare_runs(
    old: RunResult,
    new: RunResult,
    threshold: float,
    *,
    fail_on_missing: bool = False,
    memory_threshold: float | None = None,
) -> Comparison:
    """Solvers are matched by name, unless each run has only one.

    Raises UsageError if the runs cannot be compared, unless NEW has regressed in any case.
    """
    if not all(each.complete or each.run.error for each in old.solvers.values()):
        raise UsageError(f"{old.folder} is no baseline: the run is incomplete; finish it with --resume")
    pairs: dict[str | None, tuple[SolverResult | None, SolverResult | None]]
    if old.only and new.only:
        pairs = {None: (old.only, new.only)}
    else:
        pairs = {name: (old.solvers.get(name), new.solvers.get(name)) for name in new.solvers | old.solvers}
    comparison = Comparison(old, new, threshold)
    for name, (before, after) in pairs.items():
        changes = list(_solver_changes(before, after, threshold))
        if memory_threshold and before and after:
            changes += _memory_changes(before.scaling, after.scaling, memory_threshold)
        for where, what in _missing(before, after):
            comparison.missing.append(f"{where} of {name}" if name and after else name or where)
            changes.append(Change(where, what, "run", "not run", "MISSING", fail_on_missing))
        comparison.changes += (replace(change, solver=name) for change in changes)
    shared = [(before, after) for before, after in pairs.values() if before and after]
    comparison.notes += dict.fromkeys(note for pair in shared for note in _differences(*pair))
    obstacles = [_obstacle(*pair) for pair in shared] or ["they share no solver's name"]
    if memory_threshold and not any(change.what == PEAK_BYTES for change in comparison.changes):
        obstacles = ["--memory-threshold needs a size at which the scaling campaigns of both measured memory"]
    if comparison.passed and all(obstacles):
        raise UsageError(f"{old.folder} and {new.folder} cannot be compared: {obstacles[0]}")
    return comparison


def _missing(old: SolverResult | None, new: SolverResult | None) -> list[tuple[str, str]]:
    if new is None:
        return [("all", "solver")]
    return [(name, "campaign") for name in (old.campaigns if old else ()) if name not in new.campaigns]


def _obstacle(old: SolverResult, new: SolverResult) -> str | None:
    if old.run.error:
        return None
    if not old.campaigns.keys() & new.campaigns.keys():
        return "they share no campaign"
    if "scaling" not in old.campaigns or "scaling" not in new.campaigns or old.scaling.failures:
        return None
    before, after = (
        {(name, n) for name, shape in each.scaling.details.shapes.items() for n in shape.series.time.sizes}
        for each in (old, new)
    )
    return (
        None
        if before & after
        else "their scaling campaigns share no shape and size; use the same --shapes and --sizes"
    )


def _solver_changes(old: SolverResult | None, new: SolverResult | None, threshold: float) -> Iterator[Change]:
    if new is None:
        return
    failed_before = bool(old and old.run.error)
    if new.run.error:
        outcome = "known failure" if failed_before else "NEW FAILURE"
        yield Change("all", "could not be built or loaded", int(failed_before), 1, outcome, not failed_before)
        return
    if not new.campaigns:
        yield Change("all", "solver", "run" if old else "not run", "not started", "INCOMPLETE", True)
    if old and not failed_before:
        yield from _narrowings(old.run, new.run)
    baseline = old.campaigns if old and not failed_before else {}
    for name, record in new.campaigns.items():
        yield from _failures(name, baseline.get(name), record)
    if old and "scaling" in baseline and "scaling" in new.campaigns:
        yield from _scaling_changes(old.scaling, new.scaling, threshold, _same_machine(old, new))


def _narrowings(old: RunRecord, new: RunRecord) -> Iterator[Change]:
    """An edit can make a right solver of an easier task, such as one median for all, which then passes."""
    is_read_alike = all(old.settings.get(key) == new.settings.get(key) for key in _DETECTED_SETTINGS)
    if is_read_alike or old.solver != new.solver or old.assumed:
        return
    for narrowing in new.assumptions:
        if narrowing not in (*old.assumptions, REMEMBERED):
            yield Change("detection", narrowing, "not so", "detected", "TESTED LESS", True)


def _same_machine(old: SolverResult, new: SolverResult) -> bool:
    machine = old.run.hardware.machine
    return machine is not None and machine == new.run.hardware.machine


def _differences(old: SolverResult, new: SolverResult) -> Iterator[str]:
    if not _same_machine(old, new):
        yield "The runs come from different machines: steps and ratios are compared, seconds are not."
    if old.run.solver != new.run.solver:
        yield f"The solvers differ: {old.run.solver}, then {new.run.solver}."
    for key in _TELLING_SETTINGS:
        before, after = old.run.settings.get(key), new.run.settings.get(key)
        if before != after and (before or after):  # an older run lacks the newer settings
            yield f"The runs differ in {flag_of(key)}: {before}, then {after}."
    if "scaling" not in old.campaigns or "scaling" not in new.campaigns:
        yield "Speed was not compared: that needs the scaling campaign in both runs."


def _failures(name: str, old: CampaignRecord | None, new: CampaignRecord) -> Iterator[Change]:
    if not new.complete:
        yield Change(name, "campaign", "complete" if old else "not run", "incomplete", "INCOMPLETE", True)
    elif new.summary.unmet and not (old and old.summary.unmet):
        yield Change(name, new.summary.unmet[0], "run" if old else "not run", "not run", "INCOMPLETE", True)
    before, after = _distinct_failures(old) if old else {}, _distinct_failures(new)
    for key, (description, count) in after.items():
        if key in before:
            yield Change(name, description, before[key][1], count, "known failure")
        else:
            yield Change(name, description, 0, count, "NEW FAILURE", True)
    for key, (description, count) in before.items():
        if key not in after and new.complete:
            yield Change(name, description, count, 0, "gone")
    if not before and not after and new.complete:
        yield Change(name, "failures", 0 if old else "not run", 0, "same" if old else "new campaign")


def _distinct_failures(record: CampaignRecord) -> dict[str, tuple[str, int]]:
    """Identity -> description and count."""
    failures = {
        signature: (f"{finding.kind}: {finding.message}", finding.count)
        for signature, finding in record.findings.items()
    }
    for problem in record.problems:
        # The size at which a solver gives out, or a count in the message, may vary between runs.
        failures[re.sub(r"\d[\d,.]*", "#", problem)] = (problem, 1)
    if record.failures and not failures:
        failures[""] = ("failed cases", record.failures)
    if isinstance(record, ScalingRecord) and record.summary.wrong_answers:
        failures["wrong answers"] = ("wrong answers", record.summary.wrong_answers)
    return failures


def _scaling_changes(
    old: ScalingRecord, new: ScalingRecord, threshold: float, same_machine: bool
) -> Iterator[Change]:
    before, after = old.details.shapes, new.details.shapes
    for name in before | after:
        if name in before and name in after:
            measured = before[name].series, after[name].series
            speed = list(_speed(name, *measured, threshold, same_machine))
            unshared = Change(name, "sizes", None, None, "none shared: speed not compared")
            changes = [_growth(name, before[name], after[name], threshold), *(speed or [unshared])]
            has_regressed = any(change.regression for change in changes)
            place, explanation = place_of_growth(*measured) if has_regressed else (None, None)
            for change in changes:
                yield replace(change, place=place, explanation=explanation) if change.regression else change
        elif (
            name in after
            and name not in new.planned_inputs
            and old.details.probes
            and old.summary.worst_input in before
        ):
            # The search found it, and OLD looked for such inputs too.
            yield _class_change(name, before[old.summary.worst_input], after[name])
        else:
            ran = ("measured" if name in shapes else "not measured" for shapes in (before, after))
            yield Change(name, "shape", next(ran), next(ran), "not compared")


def _memory_changes(old: ScalingRecord, new: ScalingRecord, threshold: float) -> Iterator[Change]:
    for name, after in new.timed_inputs.items():
        before = old.timed_inputs.get(name)
        if before and (peaks := slowdown(before.series.memory, after.series.memory, most_sizes=1)):
            yield _cost_change(name, PEAK_BYTES, peaks, peaks.factor > threshold, ("more", "less"))


def _growth(name: str, old: ShapeGrowth, new: ShapeGrowth, threshold: float) -> Change:
    change = _class_change(name, old, new)
    if change.regression and _same_work(old.series, new.series, threshold):
        return replace(change, outcome="same steps and time", regression=False)
    return change


def _class_change(name: str, old: ShapeGrowth, new: ShapeGrowth) -> Change:
    verdicts = {old.verdict, new.verdict}
    if Growth.INCONCLUSIVE in verdicts:
        return Change(name, "growth", old.verdict, new.verdict, "undecided")
    rise = steepness(new.verdict, new.exponent) - steepness(old.verdict, old.exponent)
    # A class without a name is certainly steeper than n log n, but may be any of the steeper classes.
    by_exponent = verdicts & _UNNAMED_CLASSES and not verdicts & {Growth.LINEAR, Growth.N_LOG_N}
    slack = _EXPONENT_SLACK if by_exponent else 0.0
    outcome = "WORSE CLASS" if rise > slack else "better class" if rise < -slack else "same"
    return Change(name, "growth", _class_of(old), _class_of(new), outcome, rise > slack)


def _same_work(old: Measurements, new: Measurements, threshold: float) -> bool:
    """Whether steps and time are unchanged. Other sizes alone may move a borderline solver's class."""
    counts = [(old.lines, new.lines), (old.instructions, new.instructions)]
    steps = [new_count.over(old_count) for old_count, new_count in counts if old_count or new_count]
    relative = relative_slowdown(old, new)
    return (
        bool(steps)
        and all(ratios and all(abs(ratio - 1) <= _SAME_STEPS for ratio in ratios.medians) for ratios in steps)
        and relative is not None
        and not _slower(relative, threshold)
    )


def _class_of(shape: ShapeGrowth) -> str:
    return (
        f"n^{shape.exponent:.2f}"
        if shape.verdict in _UNNAMED_CLASSES and shape.exponent is not None
        else shape.verdict
    )


def _speed(
    name: str, old: Measurements, new: Measurements, threshold: float, same_machine: bool
) -> Iterator[Change]:
    relative, seconds = relative_slowdown(old, new), slowdown(old.time, new.time)
    at_largest = slowdown(old.time, new.time, most_sizes=1)
    if relative is None or seconds is None or at_largest is None:
        return
    slower = _slower(relative, threshold if same_machine else threshold * _OTHER_MACHINE_ALLOWANCE)
    if same_machine:
        # Seconds alone blame the solver for a busy machine; the ratio alone, for a faster reference.
        slower = slower and seconds.factor > math.sqrt(threshold)
        yield _cost_change(name, "seconds", at_largest, False)
    yield _cost_change(name, ADJUSTED_SECONDS, relative, slower)

    for count in (Measure.INSTRUCTIONS, Measure.LINES):
        steps = slowdown(old[count], new[count], most_sizes=1)
        # A count smaller than the input is overhead around work that it cannot see.
        if steps and steps.old >= steps.sizes[-1]:
            # More steps in less time is an optimisation.
            more = steps.factor > threshold and (relative.high or relative.factor) >= 1
            yield _cost_change(name, count, steps, more)


def _slower(change: Slowdown, limit: float) -> bool:
    """Past the limit, and where there is an interval, with 95% confidence at least halfway there."""
    return change.factor > limit and (change.low or change.factor) > math.sqrt(limit)


def _cost_change(
    name: str, what: str, cost: Slowdown, regression: bool, words: tuple[str, str] = ("slower", "faster")
) -> Change:
    factor = cost.factor
    times = times_as_much(max(factor, 1 / factor))
    outcome = "same" if times == times_as_much(1) else f"{times} {words[factor < 1]}"
    shown = outcome.upper() if regression else outcome
    return Change(name, what, cost.old, cost.new, shown, regression, cost.sizes, factor, cost.low, cost.high)
