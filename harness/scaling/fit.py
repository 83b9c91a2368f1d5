"""Fit cost = startup + lower_term + scale * n^exponent on relative error, with a bootstrap interval.

The lower term is a multiple of n or n², or absent. For a fixed exponent the model is linear in its
coefficients, so every exponent of a grid is solved exactly, for all bootstrap replicates at once.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np

from cactus_median.graphs.numbers import Array
from cactus_median.reports.measurements import STEEPEST_FITTED, Fit, Series

# Three parameters and a degree of freedom to judge them by, over a range that can show growth.
FEWEST_SIZES = 4
LEAST_RANGE = 4
# Counts are fitted on this many of their largest sizes: below, they show only lower-order terms.
COUNTED_SIZES = 6

_REPLICATES = 300  # places the ends of a 95% interval to a tenth of its width

# Finest where n must be told from n log n.
_EXPONENTS = np.r_[
    np.arange(0, 0.9, 0.02), np.arange(0.9, 1.3, 0.002), np.arange(1.3, STEEPEST_FITTED + 0.001, 0.01)
]

# A power any closer to the lower term's cannot be told from it.
_SEPARATION = 0.4
# The lower term is kept only if it halves the typical error, and the power then still matters.
_LEAST_ERROR_RATIO = 4.0
_LEAST_COUNTED_SHARE = 0.05
_LEAST_TIMED_SHARE = 0.75  # caches alone can triple the time per vertex, which is no second term

# In the fit, each size is weighted by this power of n. Counts vary as random graphs do, by n^-0.5.
# Times vary equally at all sizes, but growth is a claim about the large ones.
_COUNTED_WEIGHT, _TIMED_WEIGHT = 0.5, 0.25

_ROUNDING = 1e-13  # of a squared error, which must not prefer a larger model


def fit_growth(series: Series, *, counted: bool = False, one_term: bool = False) -> Fit | None:
    """The same series always gives the same fit. None if there are too few sizes.

    No coefficient is negative, except the start-up of a count: a loop may well run n - 256 times.
    With ``one_term`` there is no lower term, as for work that is known to have none.
    """
    if len(series) < FEWEST_SIZES or series.sizes[-1] < LEAST_RANGE * series.sizes[0]:
        return None
    return _fit(
        tuple(series.sizes),
        tuple(tuple(series.by_instance(n).values()) for n in series.sizes),
        counted,
        one_term,
    )


@lru_cache(64)  # a shape is judged after each stage of its measurement
def _fit(
    sizes: tuple[int, ...], samples: tuple[tuple[float, ...], ...], counted: bool, one_term: bool
) -> Fit:
    series = Series(list(sizes), list(map(list, samples)))
    x = np.array(sizes) / sizes[-1]
    costs = np.array(series.medians)
    weights = x ** (_COUNTED_WEIGHT if counted else _TIMED_WEIGHT)
    model = _choose_model(x, costs, weights, counted, one_term)
    (exponent,), (curve,), (share,), _ = model.solve(costs[None])

    rng = np.random.default_rng(0)
    # Each replicate redraws the instances of every size, and the misfit between sizes. Residuals
    # understate the errors by the degrees of freedom that the fit has used up.
    redrawn = (rng.choice(instances, (_REPLICATES, len(instances))) for instances in series.samples)
    medians = np.column_stack([np.median(each, axis=1) for each in redrawn])
    residuals = np.log(costs / curve) * weights * np.sqrt(len(x) / (len(x) - model.parameters))
    misfit = rng.choice(np.r_[residuals, -residuals], medians.shape) / weights
    exponents, curves, _, _ = model.solve(curve * medians / costs * np.exp(misfit.clip(-1, 1)))
    low, high = np.percentile(exponents, [2.5, 97.5])
    return Fit(
        exponent=round(float(exponent), 3),
        low=round(float(min(low, exponent)), 3),
        high=round(float(max(high, exponent)), 3),
        share=round(float(share), 3),
        sizes=list(series.sizes),
        curve=curve.tolist(),
        band=tuple(np.percentile(curves, [2.5, 97.5], axis=0).tolist()),
    )


def fit_count(series: Series) -> Fit | None:
    if len(series) <= FEWEST_SIZES:  # a count has no instances whose scatter could warn of a chance fit
        return None
    return fit_growth(Series(series.sizes[-COUNTED_SIZES:], series.samples[-COUNTED_SIZES:]), counted=True)


class _Model:
    """Weighted least squares over the grid of exponents, with a lower term if ``order`` is not 0."""

    def __init__(self, x: Array, row_weights: Array, *, order: int, counted: bool) -> None:
        self.parameters = 4 if order else 3
        self._row_weights = row_weights
        self._exponents = _EXPONENTS[order + _SEPARATION <= _EXPONENTS] if order else _EXPONENTS
        power = x ** self._exponents[:, None]
        constants = [np.ones_like(power)] + [-np.ones_like(power)] * (counted and not order)
        lower_terms = constants + [np.broadcast_to(x**order, power.shape)] * bool(order)
        # With so few terms, non-negative least squares is the best feasible fit of any subset of them.
        designs = [
            np.stack([power, *subset], axis=2) * row_weights[:, None]
            for count in range(self.parameters - 1)
            for subset in combinations(lower_terms, count)
        ]
        self._designs = [(design, *_factor(design)) for design in designs]

    def solve(self, costs: Array) -> tuple[Array, Array, Array, Array]:
        """For each row of costs: the exponent, the curve, the power's share and the squared error."""
        targets = (costs * self._row_weights).T
        rows = np.arange(len(costs))
        least = np.full(len(costs), np.inf)
        exponents, scales, curves = np.zeros(len(costs)), np.zeros(len(costs)), np.zeros(costs.shape)
        for design, basis, back in self._designs:
            # By Pythagoras, which spares building the curve of every exponent and replicate.
            projections = basis @ targets
            coefficients = back @ projections
            errors = (targets**2).sum(axis=0) - (projections**2).sum(axis=1)
            errors[(coefficients < 0).any(axis=1) | ((design[:, :1] @ coefficients)[:, 0] <= 0)] = np.inf
            best = errors.argmin(axis=0)
            better = errors[best, rows] < least - _ROUNDING
            best, chosen = best[better], coefficients[best, :, rows][better]
            least[better] = errors[best, rows[better]]
            exponents[better], scales[better] = self._exponents[best], chosen[:, 0]
            curves[better] = np.einsum("rsc,rc->rs", design[best], chosen) / self._row_weights
        return exponents, curves, scales / curves[:, -1], least


def _factor(design: Array) -> tuple[Array, Array]:
    """For each exponent: an orthonormal basis of the terms, and the map from it to their coefficients."""
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    independent = singular > 1e-12 * singular[:, :1]  # n^0 is the start-up term again
    inverse = independent / np.where(independent, singular, 1)
    return left.mT * independent[:, :, None], right.mT * inverse[:, None, :]


def _choose_model(x: Array, costs: Array, weights: Array, counted: bool, one_term: bool) -> _Model:
    """Add a lower term if it fits far better. Reading the input can disguise n^2 as n^1.6 at small n."""
    chosen = _Model(x, weights / costs, order=0, counted=counted)
    _, _, _, (least,) = chosen.solve(costs[None])
    for order in () if one_term or len(x) <= FEWEST_SIZES else (1, 2) if counted else (1,):
        extended = _Model(x, weights / costs, order=order, counted=counted)
        _, _, (share,), (error,) = extended.solve(costs[None])
        matters = share >= (_LEAST_COUNTED_SHARE if counted else _LEAST_TIMED_SHARE)
        if matters and least > _LEAST_ERROR_RATIO * error + _ROUNDING:
            chosen, least = extended, error
    return chosen
