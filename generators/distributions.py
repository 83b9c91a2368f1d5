"""Distributions of lengths and weights. Each is one function, entered in LENGTHS, WEIGHTS or both."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from cactus_median.generators.skeleton import Skeleton, run_kernel
from cactus_median.graphs.numbers import Array

# Large values keep Σ length × Σ weight below this, which leaves a solver's own int64 sums room to spare.
# Large lengths count on weights of about 8: beside uniform or heavy-tailed weights they can pass it.
SUM_CEILING = 2**61 - 1


class ColumnRequest(NamedTuple):
    rng: Generator
    size: int
    skeleton: Skeleton
    room: int  # the greatest value that keeps the sums under SUM_CEILING


class Draw(NamedTuple):
    values: Array
    denominator: int = 1


class Distribution(NamedTuple):
    draw: Callable[[ColumnRequest], Draw]
    needs: str | None = None  # what a solver must accept beyond non-negative integers


def _integers(request: ColumnRequest, low: int, high: int) -> Array:
    """Random integers from low to high inclusive. Generator.integers has several times the overhead."""
    values = (request.rng.random(request.size) * (high - low + 1)).astype(np.int64)
    return values + low if low else values


def _large_number(request: ColumnRequest) -> int:
    """A number with irregular low bits: mostly near the greatest allowed, else of at least half its bits."""
    spread, high_bits, low_bits = request.rng.random(3).tolist()
    room = max(4, request.room) >> int(max(0, spread - 0.5) * request.room.bit_length())
    return max(2, int(room * (0.5 + 0.49 * high_bits))) ^ (int(low_bits * 1024) if room > 2**20 else 0)


def _unit(request: ColumnRequest) -> Draw:
    return Draw(np.ones(request.size, dtype=np.int64))


def _uniform(request: ColumnRequest) -> Draw:
    return Draw(_integers(request, 1, 100))


def _small(request: ColumnRequest) -> Draw:
    return Draw(_integers(request, 1, 3))


def _zero_heavy(request: ColumnRequest) -> Draw:
    return Draw(np.maximum(_integers(request, -6, 3), 0))


def _heavy_tailed(request: ColumnRequest) -> Draw:
    return Draw((1 / (request.rng.random(request.size) + 1e-6)).astype(np.int64) + 1)


def _large(request: ColumnRequest) -> Draw:
    """Either all but equal, so that only the last bits decide, or spread over the whole range."""
    base = _large_number(request)
    return Draw(_integers(request, base - 2, base) if base % 4 else _integers(request, 0, base))


def _float_uniform(request: ColumnRequest) -> Draw:
    return Draw(request.rng.random(request.size))


def _log_normal(request: ColumnRequest) -> Draw:
    return Draw(request.rng.lognormal(0, 2, request.size))


def _float_tenths(request: ColumnRequest) -> Draw:
    """Tenths as floats, which give near ties that rounding confuses, such as 0.1 + 0.2 against 0.3."""
    return Draw(_integers(request, 1, 5) / 10)


def _decimal(request: ColumnRequest) -> Draw:
    return Draw(_integers(request, 1, 30), 10)


def _huge(request: ColumnRequest) -> Draw:
    """Beyond 64 bits, with few distinct high words, so that the low ones decide."""
    high, low = _integers(request, 1, 3).tolist(), _integers(request, 0, 1000).tolist()
    return Draw(np.array([(a << 70) + b for a, b in zip(high, low, strict=True)], dtype=object))


def _signed(request: ColumnRequest) -> Draw:
    return Draw(_integers(request, -20, 20))


def _dominated(request: ColumnRequest) -> Draw:
    """In most cycles one edge is longer than all the others together."""
    lengths = _integers(request, 1, 9)
    run_kernel(
        _stretch_one_edge,
        request.skeleton.first,
        request.rng.random(len(request.skeleton.cut_vertices)),
        lengths,
    )
    return Draw(lengths)


def _stretch_one_edge(first: Any, draws: Any, lengths: Any) -> None:
    closing = first[len(draws)] - 1  # in the order of skeleton_edges
    for block in range(len(draws)):
        start, stop = first[block] - 1, first[block + 1] - 1
        if stop - start > 1:
            cycle_length = lengths[closing]
            for edge in range(start, stop):
                cycle_length += lengths[edge]
            if draws[block] < 0.8:
                edge = start + int(draws[block] / 0.8 * (stop - start + 1))
                edge = closing if edge >= stop else edge
                lengths[edge] = cycle_length + (lengths[edge] - 1) ** 2 - lengths[edge] + 1
            closing += 1


def _two_point(request: ColumnRequest) -> Draw:
    """Two equal weights and nothing else: every vertex on a shortest path between them is a median."""
    weights = np.zeros(request.size, dtype=np.int64)
    u, v, size = request.rng.random(3).tolist()
    weight = 1 if size < 0.5 else _large_number(request._replace(room=request.room * request.size // 2))
    weights[int(u * request.size)] = weights[int(v * request.size)] = weight
    return Draw(weights)


def _contested(request: ColumnRequest) -> Draw:
    """About equal weight hangs on each vertex of one block, a cycle if there is one: the median is on it."""
    return _balance(request, _integers(request, 0, 4), 0)


def _contested_large(request: ColumnRequest) -> Draw:
    """As contested, with weights so large that the contest is lost in a float's rounding."""
    share = _large_number(request._replace(room=request.room * request.size // 8))
    return _balance(request, _integers(request, 0, min(4, share)), share)


def _balance(request: ColumnRequest, weights: Array, share: int) -> Draw:
    if request.size > 1:
        draws, owner = request.rng.random(2 * request.size + 2), np.zeros(2 * request.size, dtype=np.int64)
        run_kernel(_balance_one_block, *request.skeleton, draws, share, owner, weights)
    return Draw(weights)


def _balance_one_block(
    first: Any, cut_vertices: Any, draws: Any, share: int, work: Any, weights: Any
) -> None:
    n, blocks = len(weights), len(cut_vertices)
    chosen = int(draws[2 * n] * blocks)
    if draws[2 * n + 1] < 0.9:  # else a bridge will do, to tie its two ends
        for _ in range(blocks):
            if first[chosen + 1] - first[chosen] > 1:
                break
            chosen = (chosen + 1) % blocks
    corners = first[chosen + 1] - first[chosen] + 1
    # work[v] is the corner of the block that v hangs on, and work[n + corner] the weight there.
    for block in range(blocks):
        for vertex in range(first[block], first[block + 1]):
            work[vertex] = vertex - first[block] + 1 if block == chosen else work[cut_vertices[block]]
    target = min(share, 4 * share // corners)
    for vertex in range(n):
        work[n + work[vertex]] += weights[vertex]
        target = max(target, work[n + work[vertex]])
    for corner in range(corners):
        work[n + corner] = target - work[n + corner] + int(draws[n + corner] ** 2 * 3)
    # Each corner's shortfall goes to one vertex on it, often a remote one.
    offset = int(draws[0] * n)
    for step in range(n):
        vertex = (offset + step) % n
        weights[vertex] += work[n + work[vertex]]
        work[n + work[vertex]] = 0


_EITHER = {
    "unit": Distribution(_unit),
    "uniform": Distribution(_uniform),
    "small": Distribution(_small),
    "zero-heavy": Distribution(_zero_heavy),
    "heavy-tailed": Distribution(_heavy_tailed),
    "large": Distribution(_large),
    "float-uniform": Distribution(_float_uniform, "floats"),
    "log-normal": Distribution(_log_normal, "floats"),
    "float-tenths": Distribution(_float_tenths, "floats"),
    "decimal": Distribution(_decimal, "decimals"),
    "huge": Distribution(_huge, "huge"),
}
LENGTHS = _EITHER | {"dominated": Distribution(_dominated)}
WEIGHTS = _EITHER | {
    "signed": Distribution(_signed, "signed"),
    "two-point": Distribution(_two_point),
    "contested": Distribution(_contested),
    "contested-large": Distribution(_contested_large),
}
