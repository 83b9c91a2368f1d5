"""From measurements to a growth class, with the evidence for it.

A count of steps is exact but may miss work. Time misses nothing, but caches bend it. So the steepest count
decides, unless time grows faster than caches can explain, or nothing could be counted.
"""

import math
from typing import NamedTuple

from cactus_median.harness.scaling.classes import (
    SETTLED_SIZE,
    STEEPER_THAN_N_LOG_N,
    classify_count,
    classify_power,
    exceeds,
    steepness,
)
from cactus_median.harness.scaling.fit import LEAST_RANGE, fit_count, fit_growth
from cactus_median.harness.scaling.hotspots import classify_hotspot
from cactus_median.reports.measurements import (
    CLEAR_OF_STARTUP,
    Fit,
    Measure,
    Measurements,
    Series,
    ShapeGrowth,
    has_interval,
)
from cactus_median.reports.verdicts import Growth

# The most that caches raise a linear solver's time per vertex, beyond what they do to the reference's:
# over all sizes, and over the last two doublings of n, where a quadratic cost rises fourfold.
_CACHE_RISE, _LAST_CACHE_RISE = 6.0, 1.8
# Following pointers through memory has raised it ninefold, as steeply as a square. Only a count of
# instructions, which sees all computing, can tell the two apart, and so earns this allowance.
_COUNTED_CACHE_RISE = 12.0
_CACHE_EXPONENT = 0.4  # the most that they add to a fitted exponent

_TELLING_SIZE = 2**16  # where quadratic work would show beside the slowest start


class _Classification(NamedTuple):
    verdict: Growth
    basis: Measure
    reason: str


def judge(measured: Measurements, command: str = "", factors: dict[str, str] | None = None) -> ShapeGrowth:
    found = {name: fit_growth(measured[name]) for name in (Measure.TIME, Measure.ORACLE)}
    found[Measure.REFERENCE] = fit_growth(measured.reference, one_term=True)
    peaks = measured.memory.medians
    if peaks and peaks[-1] >= 2 * CLEAR_OF_STARTUP * peaks[0]:  # a peak hides all growth below the first
        found[Measure.MEMORY] = fit_growth(measured.memory)
    found |= {
        name: fit_count(measured[name]) for name in (Measure.LINES, Measure.INSTRUCTIONS, Measure.HOTSPOT)
    }
    fits = {name: fit for name, fit in found.items() if fit}
    verdict, basis, reason = _decide(measured, fits)
    if basis not in fits:
        evidence = f"too few sizes for a fit; {reason}"
        return ShapeGrowth(Growth.INCONCLUSIVE, basis, evidence, None, fits, measured, command, factors or {})
    fit = fits[basis]
    interval = f" (95%: {fit.low:.2f} to {fit.high:.2f})" * has_interval(measured[basis], fit)
    evidence = (
        f"{_noun(measured, basis)} ~ n^{fit.exponent:.2f}{interval} up to n = {fit.sizes[-1]:,}; {reason}"
    )
    return ShapeGrowth(verdict, basis, evidence, fit.exponent, fits, measured, command, factors or {})


def by_time_alone(measured: Measurements) -> Growth:
    time = fit_growth(measured.time)
    return _by_time(measured, time).verdict if time else Growth.INCONCLUSIVE


def _noun(measured: Measurements, basis: Measure) -> str:
    return measured.hotspot_name if basis is Measure.HOTSPOT else basis.noun


def _decide(measured: Measurements, fits: dict[Measure, Fit]) -> _Classification:
    sizes, time = measured.time.sizes, fits.get(Measure.TIME)
    if not sizes or sizes[-1] < LEAST_RANGE * sizes[0]:
        return _Classification(
            Growth.INCONCLUSIVE, Measure.TIME, f"the sizes must span a factor of {LEAST_RANGE}"
        )
    timed, counted = _by_time(measured, time), _by_counts(measured, fits)
    if counted is None:
        return timed
    exponent = max(fits[counted.basis].exponent, 1.0)
    steeper = time and timed.verdict in STEEPER_THAN_N_LOG_N and time.low > exponent + _CACHE_EXPONENT
    if counted.verdict in STEEPER_THAN_N_LOG_N and not (steeper and timed.verdict is Growth.CUBIC):
        return counted  # repeated passes over a graph suffer most from caches, so only a class outweighs it
    rise, waits = _rise(measured, exponent), measured.time.medians[-1] > 2 * measured.cpu.medians[-1]
    is_near_linear = counted.verdict in (Growth.LINEAR, Growth.N_LOG_N)
    if is_near_linear and Measure.INSTRUCTIONS in fits and not waits and rise <= _COUNTED_CACHE_RISE:
        return counted
    if steeper or rise > _CACHE_RISE:
        reason = f"it grows faster than the {_noun(measured, counted.basis)}, which must miss some work"
        return _Classification(timed.verdict if steeper else Growth.INCONCLUSIVE, Measure.TIME, reason)
    if counted.verdict is Growth.INCONCLUSIVE and timed.verdict in STEEPER_THAN_N_LOG_N:
        return timed
    # Lines do not see into C calls, so time has to confirm that little happens there.
    unconfirmed = Measure.INSTRUCTIONS not in fits and _last_rise(measured) > _LAST_CACHE_RISE
    return timed if unconfirmed and is_near_linear else counted


def _by_counts(measured: Measurements, fits: dict[Measure, Fit]) -> _Classification | None:
    """The steepest count, since none invents work. None if no count says anything."""
    classes: dict[Measure, Growth] = {
        name: classify_count(measured[name])
        for name in (Measure.LINES, Measure.INSTRUCTIONS)
        if name in fits and fits[name].curve[-1] >= fits[name].sizes[-1]  # fewer steps cannot read the input
    }
    if (fit := fits.get(Measure.INSTRUCTIONS)) and fit.sizes[0] < SETTLED_SIZE:
        may_be_a_logarithm = exceeds(fit.exponent, Growth.LINEAR) and not exceeds(
            fit.exponent, Growth.N_LOG_N
        )
        if may_be_a_logarithm:
            classes.pop(Measure.INSTRUCTIONS, None)
    if Measure.HOTSPOT in fits:
        classes[Measure.HOTSPOT] = classify_hotspot(measured.hotspot)
    decided = [name for name in classes if classes[name] is not Growth.INCONCLUSIVE]
    # Of equals the first wins, so a hotspot is named only where the totals miss its growth.
    basis = max(decided, key=lambda name: steepness(classes[name], fits[name].exponent), default=None)
    for name in sorted(classes.keys() - decided):
        if exceeds(fits[name].exponent, classes[basis] if basis else Growth.LINEAR):
            certain = basis and classes[basis] in STEEPER_THAN_N_LOG_N
            verdict = Growth.WORSE_THAN_LINEAR if certain else Growth.INCONCLUSIVE
            return _Classification(
                verdict,
                name,
                f"the fit allows {fits[name].low:.2f} to {fits[name].high:.2f}, which is no one class",
            )
    if basis is None:
        return None
    if basis is Measure.HOTSPOT:
        return _Classification(
            classes[basis], basis, "the rest of the work still hides that growth in the total"
        )
    if classes[basis] is Growth.LINEAR and exceeds(fits[basis].low, Growth.LINEAR):
        return _Classification(
            Growth.LINEAR, basis, "the cost of a further vertex rose once, and then stayed level"
        )
    return _Classification(classes[basis], basis, "time rises no more than caches can explain")


def _by_time(measured: Measurements, fit: Fit | None) -> _Classification:
    times, last_rise = measured.time.medians, _last_rise(measured)
    if last_rise > _LAST_CACHE_RISE or _rise(measured, 1.0) > _CACHE_RISE:
        verdict = classify_power(fit, 1 + _CACHE_EXPONENT) if fit else Growth.INCONCLUSIVE
        return _Classification(verdict, Measure.TIME, "it grows faster than the time of a linear search")
    if times[-1] < CLEAR_OF_STARTUP * min(times) and measured.time.sizes[-1] < _TELLING_SIZE:
        return _Classification(Growth.INCONCLUSIVE, Measure.TIME, "most of that time is the solver's start")
    reason = "it keeps pace with a linear search, but time cannot tell n from n log n"
    return _Classification(Growth.LINEAR, Measure.TIME, reason)


def _rise(measured: Measurements, exponent: float) -> float:
    """How many times time / n^exponent has risen from its lowest value, beyond the reference's rise."""

    def rise(series: Series, power: float) -> float:
        scaled = [cost / size**power for size, cost in series.median_by_size.items()]
        return float(scaled[-1] / min(scaled))

    return rise(measured.time, exponent) / rise(measured.reference, 1.0)


def _last_rise(measured: Measurements) -> float:
    """How many times the time per vertex rose over the last two doublings, beyond the reference's rise."""
    last = measured.time.sizes[-1]
    earlier = max(size for size in measured.time.sizes if size * LEAST_RANGE <= last)

    def rise(series: Series) -> float:
        times = series.median_by_size
        # A user's sizes may all be clear of the start. Of a small difference, much would be noise.
        startup = min(min(times.values()), times[earlier] * (1 - 1 / CLEAR_OF_STARTUP))
        if earlier == series.sizes[0] or times[series.sizes[1]] > 1.5 * times[series.sizes[0]]:
            startup = 0.0
        return (times[last] - startup) / (times[earlier] - startup) * earlier / last

    excess = rise(measured.time) / max(rise(measured.reference), 1.0)
    return float(max(excess, 0.0) ** (2 / math.log2(last / earlier)))  # the sizes may lie further apart
