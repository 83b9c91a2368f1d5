"""The growth classes, and which exponents belong to each."""

import math

import numpy as np

from cactus_median.harness.scaling.fit import COUNTED_SIZES, fit_count
from cactus_median.reports.measurements import Fit, Series
from cactus_median.reports.verdicts import EXPONENT_WINDOWS, Growth

_NOMINAL = {Growth.LINEAR: 1.0, Growth.N_LOG_N: 1.12, Growth.QUADRATIC: 2.0, Growth.CUBIC: 3.0}
STEEPER_THAN_N_LOG_N = (Growth.QUADRATIC, Growth.CUBIC, Growth.WORSE_THAN_LINEAR, Growth.OTHER)

# At n = 10^4, a log term that is half of the cost gives 1.06, and one that is a fifth gives 1.025.
_STEEPEST_LINEAR = 1.05
_LEAST_N_LOG_N = 1.025
_STEEPEST_N_LOG_N = 1.25
_ONE_JUMP = 0.85  # of all the change in the cost of a further vertex; a logarithm gives 0.5

# Below this size a runtime spares instructions on small integers and small allocations,
# and the end of that saving passes for a logarithm.
SETTLED_SIZE = 256


def classify_count(series: Series) -> Growth:
    """The class of a number of steps, which no cache distorts. One that grows slower than n is linear."""
    fit = fit_count(series)
    if fit is None:
        return Growth.INCONCLUSIVE
    if fit.low < _LEAST_N_LOG_N and fit.high <= _STEEPEST_LINEAR:
        return Growth.LINEAR
    if fit.exponent > _STEEPEST_N_LOG_N:
        return classify_power(fit, _STEEPEST_N_LOG_N)
    # A logarithm makes each further vertex cost more at every doubling. One jump is a threshold instead,
    # such as the 256 beyond which Python allocates its integers.
    rises = np.diff(np.diff(series.medians[-COUNTED_SIZES:]) / np.diff(fit.sizes))
    jumps = rises[:-1] + rises[1:]  # a threshold between two sizes shows in two rises
    if jumps.max() >= _ONE_JUMP * np.abs(rises).sum():
        return Growth.INCONCLUSIVE if jumps.argmax() == len(jumps) - 1 else Growth.LINEAR
    # A cost per vertex that is still levelling off rises too, but unevenly, which widens the interval.
    resolved = fit.low >= max(_LEAST_N_LOG_N, 1 + fit.high - fit.low)
    return Growth.N_LOG_N if resolved else Growth.INCONCLUSIVE


def classify_power(fit: Fit, floor: float = math.inf) -> Growth:
    """Quadratic, cubic, or else worse than linear if most of the cost surely grows faster than n^floor."""
    for verdict, (low, high) in EXPONENT_WINDOWS.items():
        if low <= fit.low and fit.high <= high:
            return verdict
    return Growth.WORSE_THAN_LINEAR if fit.low > floor and fit.share > 0.5 else Growth.INCONCLUSIVE


def steepness(verdict: Growth, exponent: float | None) -> float:
    """Orders verdicts: a class by its nominal exponent, the others by the fitted one, if any."""
    fitted = math.inf if exponent is None else exponent
    return _NOMINAL.get(
        verdict, max(fitted, _STEEPEST_N_LOG_N) if verdict in STEEPER_THAN_N_LOG_N else fitted
    )


def overall(found: list[tuple[Growth, float | None]]) -> Growth:
    """The worst of several (verdict, exponent). One without a class counts if it may be worse still."""
    named = max((each for each, _ in found if each in _NOMINAL), key=_NOMINAL.__getitem__, default=None)
    unnamed = [steepness(*each) for each in found if each[0] not in _NOMINAL]
    if named and not any(named is Growth.LINEAR or exceeds(exponent, named) for exponent in unnamed):
        return named
    certain = any(verdict in STEEPER_THAN_N_LOG_N for verdict, _ in found)
    return Growth.WORSE_THAN_LINEAR if certain else Growth.INCONCLUSIVE


def exceeds(exponent: float, verdict: Growth) -> bool:
    """Whether an exponent lies above all that a class covers."""
    ceilings = {Growth.LINEAR: _LEAST_N_LOG_N, Growth.N_LOG_N: _STEEPEST_N_LOG_N}
    ceilings |= {name: high for name, (_, high) in EXPONENT_WINDOWS.items()}
    return exponent >= ceilings.get(verdict, math.inf)
