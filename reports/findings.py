"""What the scaling campaign found about one solver, in sentences that a report and a paper can share."""

from collections.abc import Iterator
from statistics import median

from cactus_median.reports.cells import cell_text
from cactus_median.reports.effects import Effect, effects
from cactus_median.reports.grid import (
    NOUNS,
    POWERS,
    Shapes,
    exponent_range,
    planned_inputs,
    pooled,
    span,
    timed_inputs,
)
from cactus_median.reports.measurements import Measure
from cactus_median.reports.records import ScalingRecord
from cactus_median.reports.text import counted

CACHES = "Time can grow faster than the steps do, because larger graphs fall out of the caches."

_MOST_NAMED = 3  # inputs
_FACTOR_NOUNS = {"shape": "shape", "weights": "weight distribution", "lengths": "length distribution"}


def duration(seconds: float) -> str:
    unit, size = next(
        ((unit, size) for unit, size in (("s", 1), ("ms", 1e-3)) if seconds >= size), ("µs", 1e-6)
    )
    return f"{cell_text(seconds / size)} {unit}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def inputs_named(some: Shapes, every: Shapes) -> str:
    """Some inputs in few words: by their shapes, if they are all the inputs of those."""
    shapes = list(dict.fromkeys(each.factors.get("shape", "") for each in some.values()))
    if len(some) == len(every):
        return "every input"
    if all(shapes) and len(some) == sum(each.factors.get("shape") in shapes for each in every.values()):
        return f"the shape{'s' * (len(shapes) > 1)} {listed(shapes)}"
    return "; ".join(some) if 0 < len(some) <= _MOST_NAMED else f"{len(some)} of {len(every)} inputs"


def exponents(record: ScalingRecord, solver: str) -> Iterator[str]:
    """The exponents behind the verdict, and why that of time differs from the class, if it does."""
    verdict = record.summary.verdict
    shapes = {name: each for name, each in timed_inputs(record).items() if each.verdict is verdict}
    shapes = {name: each for name, each in shapes.items() if each.basis in each.fits}
    for basis in dict.fromkeys(each.basis for each in shapes.values()):
        fits = [each.fits[basis] for each in shapes.values() if each.basis is basis]
        within = f"{min(fit.low for fit in fits):.2f} to {max(fit.high for fit in fits):.2f}"
        interval = (
            f"95% interval {within}"
            if len(fits) == 1
            else f"{len(fits)} inputs; 95% intervals within {within}"
        )
        yield (
            f"The exponent of the {NOUNS[basis]} of {solver} is {span(fit.exponent for fit in fits)} "
            f"({interval}), up to n = {max(fit.sizes[-1] for fit in fits):,}."
        )
    times = [each.fits[Measure.TIME] for each in shapes.values() if Measure.TIME in each.fits]
    if verdict not in POWERS or all(fit.low <= POWERS[verdict] <= fit.high for fit in times):
        return
    power = POWERS[verdict]
    yield f"The exponent of its time is {exponent_range(shapes, Measure.TIME)}."
    if any(fit.low > power for fit in times):
        yield CACHES
        searches = [
            each.fits[Measure.REFERENCE] for each in shapes.values() if Measure.REFERENCE in each.fits
        ]
        if power == 1 and searches and all(fit.exponent > 1 for fit in searches):
            found = span(fit.exponent for fit in searches)
            yield f"A breadth-first search of the same graphs, which is linear, has the exponent {found}."
    if any(fit.high < power for fit in times):
        yield f"At these sizes, fixed costs and lower-order terms can hold it under {power}."


def other_classes(record: ScalingRecord, solver: str) -> Iterator[str]:
    """The inputs on which the class is not that of the verdict."""
    shapes = timed_inputs(record)
    for verdict in dict.fromkeys(
        each.verdict for each in shapes.values() if each.verdict is not record.summary.verdict
    ):
        own = {name: each for name, each in shapes.items() if each.verdict is verdict}
        powers = span(each.exponent for each in own.values() if each.exponent is not None)
        where = inputs_named(own, shapes)
        yield f"The growth of {solver} is {verdict}{f' (exponent {powers})' if powers else ''} on {where}."


def limit(record: ScalingRecord, solver: str) -> Iterator[str]:
    if limits := record.details.limits:
        sizes = listed([f"{n:,}" for n in limits])
        yield f"No size above its stated limit of {sizes} vertices was timed for {solver}."


def start_up(record: ScalingRecord, solver: str) -> Iterator[str]:
    details, times = record.details, pooled(each.series.time for each in planned_inputs(record).values())
    if details.includes_start and details.startup and times:
        seconds, n = median(details.startup), max(times)
        yield (
            f"Starting {solver} takes {duration(seconds)}, which is {min(seconds / times[n], 1):.1%} of "
            f"its time at n = {n:,}. The fit has a term of its own for that."
        )


def factors(record: ScalingRecord, solver: str) -> Iterator[str]:
    if found := list(effects(planned_inputs(record))):
        yield f"For {solver} at n = {found[0].n:,}, {listed(list(map(_effect, found)))}."


def _effect(effect: Effect) -> str:
    return (
        f"the {_FACTOR_NOUNS[effect.factor]} {'matters' if effect.is_shown else 'has no clear effect'} "
        f"({effect.slowest} takes {effect.ratio:.2f} times as long as {effect.fastest}; "
        f"95% interval {effect.low:.2f} to {effect.high:.2f})"
    )


def search(record: ScalingRecord) -> Iterator[str]:
    """It names the worst input if the search found that, so that the text and the command agree."""
    if probes := record.details.probes:
        named = next(
            (each for each in probes if each.name == record.summary.worst_input and "," in each.name),
            probes[0],
        )
        yield (
            f"Of {counted(len(probes), 'input')} screened for a worst case, the "
            f"{'slowest' if named is probes[0] else 'worst'} ({named.name}) took {'over ' * named.timed_out}"
            f"{cell_text(named.relative)} times as long as a plain shape, at n = {named.n:,}."
        )
