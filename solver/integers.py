"""Exact sums of integers, and of decimals and fractions scaled to integers, in the narrowest safe type."""

from typing import Any

import numpy as np

from cactus_median.graphs.engines import UNCOMPILED, Engine, Vector
from cactus_median.graphs.numbers import INT64_MAX, Array, Numbers, extremes
from cactus_median.solver.arithmetic import Method
from cactus_median.solver.wide import wide_engine_for

# On fewer vertices Python integers take under 0.1 s, which does not repay compiling for wide ones.
MANY_VERTICES = 20_000


def exact_sums(method: Method, lengths: Numbers, weights: Numbers, wanted: Array | None = None) -> Numbers:
    """D of every vertex by id, or of the ``wanted`` ones in their order. Neither column may hold floats."""
    denominator, engine = lengths.denominator * weights.denominator, method.engine
    longest, heaviest = max(1, lengths.greatest), max(1, weights.magnitude)
    greatest = method.overflow_factor * longest * heaviest * len(weights) ** 2
    if engine.compiled and (greatest <= INT64_MAX or _just_fits_int64(method, lengths, weights)):
        sums = run(method, engine, lengths.values, weights.values, np.int64, wanted)
    elif (
        engine.compiled and repays_wide_integers(method, len(weights)) and (wide := wide_engine_for(greatest))
    ):
        loaded = wide.load(lengths, lengths.denominator), wide.load(weights, weights.denominator)
        sums = np.array(run(method, wide, *loaded, object, wanted).tolist(), object)
    else:
        sums = np.array(run(method, UNCOMPILED, lengths.values, weights.values, object, wanted), object)
    return Numbers(sums if wanted is None else sums[wanted], denominator)


def repays_wide_integers(method: Method, n: int) -> bool:
    return method.has_large_block or n >= MANY_VERTICES


def run(
    method: Method, engine: Engine, lengths: Vector, weights: Vector, dtype: Any, wanted: Array | None = None
) -> Vector:
    arranged = method.arrange_lengths(engine, engine.vector(lengths), dtype)
    return method.distance_sums(engine, arranged, engine.vector(weights), dtype, wanted)


def _just_fits_int64(method: Method, lengths: Numbers, weights: Numbers) -> bool:
    """Whether the sums fit int64 by the graph's distance bounds and total weight. This costs a pass."""
    limit = INT64_MAX // method.overflow_factor
    if max(lengths.greatest, weights.magnitude) > limit:
        return False
    total_weight = float(np.abs(weights.values).sum(dtype=np.float64))
    floats = lengths.values.astype(np.float64)
    floats.setflags(write=False)  # as a graph's own, so that the same compiled code serves
    _, bounds = method.distance_bounds(
        method.arrange_lengths(method.engine, floats, np.float64), for_rounding=False
    )
    estimate = max(1, extremes(bounds)[1]) * max(1, total_weight)
    return bool(1.001 * estimate <= limit)  # the estimate is rounded
