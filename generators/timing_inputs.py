"""The graphs on which solvers are timed: a shape, a pattern of values, and an order of ids.

A solver that is linear on random input may be quadratic on ties, on sorted input, or on keys that collide
in a hash table. Each such pattern is one function, entered in VALUE_PATTERNS. It numbers the vertices and
edges in the order in which the graph was built, parents first.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cactus_median.generators.cactus import random_cactus, require_known
from cactus_median.generators.distributions import SUM_CEILING
from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numbers import Array, integer_array

Bounds = tuple[int, int]  # both ends belong to it

ANY_VALUE: Bounds = (0, SUM_CEILING)
ID_ORDERS = ("shuffled", "ascending", "descending")

# Random values are mostly distinct: a few repeated ones sort in linear time, which would hide a sort.
_GREATEST_RANDOM = 9999
_DRAWS = 9
_LARGEST_REDRAWN = 2**12  # beyond, m / n varies by less than 0.3%

# The numbers of buckets that GCC's unordered_map and unordered_set go through. An integer is its own hash.
_GCC_BUCKETS = (13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10273, 20753, 42043, 85229, 172933, 351061)
# Their buckets after reserve(n), for the sizes that are timed: the powers of two, and 1.5 times those.
_GCC_RESERVED = (
    *(11, 13, 17, 29, 37, 53, 67, 97, 137, 193, 257, 409, 541, 823, 1031, 1613, 2179, 3209),
    *(4349, 6427, 8783, 12983, 16411, 26267, 33223, 49201, 67307, 99733, 136607),
)
_PYTHON_HASH_MODULUS = 2**61 - 1


class NoRoom(GraphError):
    """The ranges of the weights and lengths leave no room for a pattern at this size."""


class TimingInput(NamedTuple):
    """All that decides a graph. One value gives one graph."""

    shape: str
    n: int
    seed: int
    values: str = "random"
    ids: str = "shuffled"
    max_cycle: int = 4
    weight_range: Bounds = ANY_VALUE
    length_range: Bounds = ANY_VALUE

    @property
    def is_plain(self) -> bool:
        return (self.values, self.ids) == ("random", "shuffled")

    @property
    def name(self) -> str:
        values = [] if self.values == "random" else [f"{self.values} values"]
        ids = [] if self.ids == "shuffled" else [f"ids {self.ids}"]
        blocks = ["no cycles"] if self.max_cycle == 2 and not self.is_plain else []
        return ", ".join([self.shape, *blocks, *values, *ids])

    @property
    def command(self) -> str:
        """The command that writes this graph."""
        words = [
            f"cactus-median generate -n {self.n} --shape {self.shape} --values {self.values} --ids {self.ids}"
        ]
        for field, default in self._field_defaults.items():
            if field not in ("values", "ids") and (value := getattr(self, field)) != default:
                text = f"{value[0]}:{value[1]}" if isinstance(value, tuple) else value
                words.append(f"--{field.replace('_', '-')} {text}")
        return " ".join([*words, f"--seed {self.seed}"])

    def build(self) -> Graph:
        """Raises NoRoom, or GraphError for an unknown name. Costs O(n log n).

        >>> TimingInput("star", 4, 0, "increasing", "descending").build().weights.tolist()
        [4, 3, 2, 1]
        """
        require_known("pattern of values", self.values, VALUE_PATTERNS)
        require_known("order of ids", self.ids, ID_ORDERS)
        bare = self._typical_graph()
        n, m, ends = bare.n, bare.m, bare.ends
        rng = np.random.default_rng([self.seed, n])
        # Huge graphs get smaller values, so that every sum fits int64 with room to spare.
        usual = max(math.isqrt(SUM_CEILING // (n * max(m, 1))), 1)
        lengths, weights = VALUE_PATTERNS[self.values](
            _Blank(rng, m, n, *self.length_range, usual), _Blank(rng, n, n, *self.weight_range, usual)
        )
        if self.is_plain:
            return Graph(n, ends, lengths, weights)
        ends = np.sort(ends, axis=1)
        ends = ends[np.argsort(ends[:, 1], kind="stable")]
        if self.ids == "descending":
            return Graph(n, n - 1 - ends[:, ::-1], lengths[::-1], weights[::-1])
        if self.ids == "shuffled":
            new_id, order = rng.permutation(n), rng.permutation(m)
            return Graph(
                n, rng.permuted(new_id[ends[order]], axis=1), lengths[order], weights[new_id.argsort()]
            )
        return Graph(n, ends, lengths, weights)

    def _typical_graph(self) -> Graph:
        if self.seed < 0:
            raise GraphError(f"seed must be an integer of at least 0, not {self.seed}")
        draw = partial(random_cactus, self.n, self.shape, "unit", "unit", max_cycle=self.max_cycle)
        return typical_graph(self.n, lambda index: draw(self.seed * _DRAWS + index, shuffle=self.is_plain))


def typical_graph(n: int, draw: Callable[[int], Graph]) -> Graph:
    """Of several draws, the one with the median number of edges: its scatter would blur every count."""
    draws = _DRAWS if n <= _LARGEST_REDRAWN else 1
    return sorted(map(draw, range(draws)), key=lambda graph: graph.m)[draws // 2]


class _Blank(NamedTuple):
    """The lengths or the weights that are to be filled in."""

    rng: Generator
    size: int
    n: int
    low: int
    high: int
    usual: int  # how many values both columns can spread over at once

    @property
    def one(self) -> int:
        return min(max(self.low, 1), self.high)

    def ones(self) -> Array:
        return integer_array([self.one]).repeat(self.size)

    def random(self) -> Array:
        distinct = min(self.usual, _GREATEST_RANDOM, self.high - self.one + 1)
        return self.ones() + self.rng.integers(distinct, size=self.size)

    def increasing(self) -> Array:
        """Distinct rising values. If the other column holds ones, the sums fit int64 up to n = 10^6."""
        distinct = min(self.size, self.usual**2, self.high - self.one + 1)
        return self.ones() + np.arange(self.size) * distinct // max(self.size, 1)

    def checked(self, values: Array) -> Array:
        if len(values) and not self.low <= values.min() <= values.max() <= self.high:
            raise NoRoom(f"these values do not fit the range {self.low}:{self.high} at n = {self.n:,}")
        return values


_Pattern = Callable[[_Blank, _Blank], tuple[Array, Array]]


def _two_point(lengths: _Blank, weights: _Blank) -> tuple[Array, Array]:
    """Only the first and the last vertex have weight, so all on the way between them are medians."""
    values = np.zeros(weights.size, dtype=np.int64)
    values[[0, -1]] = 1
    return lengths.random(), weights.checked(values)


def _all_tied(lengths: _Blank, weights: _Blank) -> tuple[Array, Array]:
    """No edge has a length, or else no vertex a weight, so every vertex is a median."""
    if lengths.low <= 0:
        return 0 * lengths.ones(), weights.random()
    return lengths.random(), weights.checked(0 * weights.ones())


def _multiples(
    modulus: Callable[[int], int], lengths: _Blank, weights: _Blank, *, of_lengths: bool = False
) -> tuple[Array, Array]:
    """Distinct multiples of one number. Every distance sum is a multiple too, so sums collide as well."""
    column, other = (lengths, weights) if of_lengths else (weights, lengths)
    step = modulus(column.n)
    if step * column.size * (column.size + 1) // 2 * other.size * other.one > SUM_CEILING:
        raise NoRoom(f"with these values, sums would not fit 64 bits at n = {column.n:,}")
    values = column.checked(step * (column.rng.permutation(column.size) + 1))
    return (values, other.ones()) if of_lengths else (other.ones(), values)


def _gcc_buckets(n: int) -> int:
    """The bucket count of the largest GCC hash table that n keys fill up."""
    return max((buckets for buckets in _GCC_BUCKETS if buckets <= n), default=1)


def _gcc_reserved(n: int) -> int:
    return next((buckets for buckets in _GCC_RESERVED if buckets >= n), _GCC_RESERVED[-1])


def _dict_colliding(column: _Blank) -> Array:
    """Half of the values take the slots that Python's dict tries in turn for the key 1. The rest are 1."""
    values, taken = np.ones(column.size, dtype=np.int64), column.size // 2
    slots = 1 << (3 * (taken + 1) // 2).bit_length()  # a dict doubles when it is two thirds full
    slot = 1
    for index in range(taken):
        values[index], slot = slot, (5 * slot + 1) % slots
    values[:1] += slots  # another key in the first slot
    return values


def _in_a_dict(lengths: _Blank, weights: _Blank) -> tuple[Array, Array]:
    colliding = weights.checked(_dict_colliding(weights))
    if int(colliding.sum()) * lengths.size * lengths.one > SUM_CEILING:
        raise NoRoom(f"with these values, sums would not fit 64 bits at n = {weights.n:,}")
    return lengths.ones(), colliding


def _huge_multiples(column: _Blank) -> Array:
    """Multiples of 2^61 - 1, to all of which Python gives the same hash."""
    return np.asarray((column.rng.permutation(column.size) + 1).astype(object) * _PYTHON_HASH_MODULUS)


VALUE_PATTERNS: dict[str, _Pattern] = {
    "random": lambda lengths, weights: (lengths.random(), weights.random()),
    "equal": lambda lengths, weights: (lengths.ones(), weights.ones()),
    "increasing": lambda lengths, weights: (lengths.ones(), weights.increasing()),
    "increasing-length": lambda lengths, weights: (lengths.increasing(), weights.ones()),
    "two-point": _two_point,
    "all-tied": _all_tied,
    "prime-multiple": partial(_multiples, _gcc_buckets),
    "prime-multiple-length": partial(_multiples, _gcc_buckets, of_lengths=True),
    "reserved-multiple": partial(_multiples, _gcc_reserved),
    "reserved-multiple-length": partial(_multiples, _gcc_reserved, of_lengths=True),
    "65536-multiple": partial(_multiples, lambda _: 2**16),
    "65536-multiple-length": partial(_multiples, lambda _: 2**16, of_lengths=True),
    "dict-colliding": _in_a_dict,
    "huge-colliding": lambda lengths, weights: (_huge_multiples(lengths), _huge_multiples(weights)),
}
