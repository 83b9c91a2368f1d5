"""Shrink a failing graph while it keeps failing in the same way, that is, with the same signature.

One graph is smaller than another if it has fewer vertices, then fewer edges, and then smaller numbers. A
length of 1 counts as smaller than 0, which would make two vertices one place.

The shrinker is greedy. It bisects a large graph for the least part that fails. Then it contracts or drops
runs of edges, from halves down to single ones, and lowers the numbers: all together, in pairs, and alone. It
repeats both until neither helps. If the graph is small but still hard to check by hand, it tries fresh
smaller graphs, and shrinks the first that fails. No step leaves the solver's limits.

A large graph may need only its large sums, which fewer vertices with greater numbers can give. So it is first
traded for a small graph at the limits that fails alike, and later folded into longer edges and heavier
vertices. A graph that still stays large needs its size, as for a deep recursion. Nobody reads such a graph,
so it gets only the coarse steps.
"""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numbers import Array
from cactus_median.harness.bisection import last_true
from cactus_median.harness.cases import moves
from cactus_median.harness.cases.at_limits import RunnerUp, limit_series
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range, excess_bits
from cactus_median.harness.cases.named import Case
from cactus_median.harness.cases.recipes import USUAL_MAX_N, Sampler, draws
from cactus_median.harness.cases.transforms import (
    VARIATIONS,
    in_search_order,
    nearest_parts,
    sorted_edges,
    varied,
)
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.solvers.checker import Checker

Check = Callable[[Graph], Failure | None]

BY_HAND = 10  # vertices that a person can check

_ROUNDS = 6  # two numbers that must stay close would otherwise creep down in turns for ever
_LEAST_GAIN = 1 / 8  # of a large graph's edges: shorter runs are tried only while they remove so many
_MOST_TUNED = 40  # vertices; a larger graph gets only the coarse steps
_SIZES_AT_THE_LIMITS = (2, 3, 4, 5, 8, 16, 32, 64, 128, 256, 512, 1024)
_FRESH_TRIES, _FRESH_TRIES_IF_SMALL = 3000, 200

_MOST_SHRUNK = 3  # earlier graphs


class Shrunk(NamedTuple):
    graph: Graph
    failure: Failure


class _OutOfTime(Exception):
    pass


def shrink(graph: Graph, failure: Failure, check: Check, domain: Domain, seconds: float) -> Shrunk:
    """The smallest graph found with the same signature; the given one if no other fails."""
    shrinker = _Shrinker(graph, failure, check, domain, time.monotonic() + seconds)
    with suppress(_OutOfTime):
        shrinker.run()
    return Shrunk(shrinker.graph, shrinker.failure)


class _Shrinker:
    def __init__(self, graph: Graph, failure: Failure, check: Check, domain: Domain, deadline: float) -> None:
        self._domain = domain
        self.graph, self.failure, self._check, self._deadline = graph, failure, check, deadline
        self._within_int64 = not excess_bits(graph)
        self._tried: set[tuple[Any, ...]] = set()

    def run(self) -> None:
        for tiny in (Graph(1, []), Graph(2, [(0, 1)])):  # a solver that always hangs costs one wait
            if tiny.n <= self.graph.n and self._accept(self._domain.numbers.fitted(tiny)):
                return
        self._trade_size_for_magnitude()
        self._bisect_size()
        self._descend()
        if BY_HAND // 2 < self.graph.n <= _MOST_TUNED and self._find_fresh():
            self._descend()
        self._accept(in_search_order(self.graph))
        self._accept(sorted_edges(self.graph))

    def _accept(self, candidate: Graph | None) -> bool:
        if time.monotonic() > self._deadline:
            raise _OutOfTime
        # Turning zeros into ones can push a graph of large numbers out of the solver's range.
        if candidate is None or (self._within_int64 and excess_bits(candidate)):
            return False
        if not self._domain.within_limits(candidate):
            return False
        if candidate.n <= _MOST_TUNED:
            columns = candidate.length_column.tolist(), candidate.weight_column.tolist()
            key = (candidate.ends.tobytes(), *(tuple(map(_exact_key, column)) for column in columns))
            if key in self._tried:
                return False
            self._tried.add(key)
        failure = self._check(candidate)
        if failure is None or failure.signature != self.failure.signature:
            return False
        self.graph, self.failure = candidate, failure
        return True

    def _attempt(self, build: Callable[..., Graph | None], *arguments: Any, **options: Any) -> bool:
        try:
            candidate = build(*arguments, **options)
        except GraphError:  # floats that add up to infinity
            return False
        return self._accept(candidate)

    def _bisect_size(self) -> None:
        """Find the least part around vertex 0 that fails. Small parts are cheap, so they come first."""
        if self.graph.n <= _MOST_TUNED:
            return
        part_of, below = nearest_parts(self.graph), self._domain.clamp_size(1) - 1
        last_true(below, self.graph.n, lambda size: not self._accept(part_of(size)), from_below=True)

    def _trade_size_for_magnitude(self) -> None:
        """Take the smallest graph at the limits that fails alike. Those have near ties, or great sums."""
        domain = self._domain
        if self.graph.n <= USUAL_MAX_N or self.failure.verdict.is_limit:
            return
        for n in sorted({domain.clamp_size(size) for size in _SIZES_AT_THE_LIMITS} - {1}):
            cases: list[Case] = [each.recipe._replace(n=n) for each in limit_series(domain)]
            cases += [RunnerUp(n, seed, domain.numbers) for seed in (0, 1)]
            if 2 * n > self.graph.n or any(self._accept(case.build()) for case in cases):
                return

    def _fold(self) -> None:
        while self.graph.n > BY_HAND:
            root = self.failure.disputed or 0
            with suppress(GraphError):  # floats that add up to infinity
                candidate = moves.folded(self.graph, root, self._domain.numbers)
                if candidate.n <= (1 - _LEAST_GAIN) * self.graph.n and self._accept(candidate):
                    continue
            return

    def _descend(self) -> None:
        for _ in range(_ROUNDS):
            before = self.graph
            self._shrink_structure()
            self._fold()
            for of_lengths in (True, False):
                self._shrink_numbers(of_lengths)
            if self.graph is before:
                return

    def _find_fresh(self) -> bool:
        """Try new, smaller random graphs, since local moves can stall, as when a tie needs every vertex."""
        tries = _FRESH_TRIES if self.graph.n > BY_HAND else _FRESH_TRIES_IF_SMALL
        if self._domain.clamp_size(1) >= min(self.graph.n, BY_HAND + 1):
            return False
        sampler, draw = Sampler(self._domain, min(self.graph.n - 1, BY_HAND)), draws("shrink")
        return any(self._accept(sampler.recipe(draw).build()) for _ in range(tries))

    def _shrink_structure(self) -> None:
        """Delta debugging on edges: halves first, then ever smaller runs."""
        size = self.graph.m
        while size := size // 2 or int(size > 1):
            before = self.graph.m
            self._remove_runs(size)
            if self.graph.n > _MOST_TUNED and max(size, before - self.graph.m) <= _LEAST_GAIN * before:
                return
        while self.graph.m and self.graph.n <= _MOST_TUNED and (self._remove_runs(1) or self._join_edges()):
            pass

    def _remove_runs(self, size: int) -> bool:
        before, start = self.graph, 0
        order = moves.edges_from_far_to_near(self.graph)
        while start < self.graph.m:
            if self._remove(order[start : start + size]):
                order = moves.edges_from_far_to_near(self.graph)
            else:
                start += size
        return self.graph is not before

    def _remove(self, edges: Array) -> bool:
        graph = self.graph
        only_loops = bool((graph.ends[edges, 0] == graph.ends[edges, 1]).all())
        return (
            not only_loops
            and any(self._attempt(moves.contracted, graph, edges, keep_weight=keep) for keep in (False, True))
        ) or self._accept(moves.without_edges(graph, edges))

    def _join_edges(self) -> bool:
        graph, ends = self.graph, [set(pair) for pair in self.graph.ends.tolist()]

        def joined(source: int, target: int) -> Graph:
            return moves.contracted(
                moves.length_moved(graph, source, target), np.array([source]), keep_weight=True
            )

        pairs = (
            (s, t)
            for s in range(graph.m)
            for t in range(graph.m)
            if len(ends[s] - ends[t]) == 1 < len(ends[s])
        )
        return any(self._attempt(joined, *pair) for pair in pairs)

    def _shrink_numbers(self, of_lengths: bool) -> None:
        # A zero length makes two vertices one place, which is harder to follow than a length of 1.
        bounds = (self._domain.length_range if of_lengths else self._domain.weight_range) or Range(0, 1)
        floor, one = bounds.clamp(int(of_lengths)), bounds.clamp(1)

        def current() -> list[Any]:
            return (self.graph.length_column if of_lengths else self.graph.weight_column).tolist()

        def offer(values: list[Any]) -> bool:
            if list(map(_exact_key, values)) == list(map(_exact_key, current())):
                return False
            graph = self.graph
            columns = (values, graph.weight_column) if of_lengths else (graph.length_column, values)
            return self._attempt(Graph, graph.n, graph.ends, *columns)

        offer([one] * len(current()))
        for simplify in (_ranks, _whole, _without_common_factor):
            if current() and max(map(abs, current())) != 1:
                offer(simplify(current()))
        if self.graph.n > _MOST_TUNED:
            return
        for index in range(len(current())):
            for simple in dict.fromkeys((floor, one)):
                values = current()
                if values[index] == simple or offer([*values[:index], simple, *values[index + 1 :]]):
                    break
        if all(type(value) is int for value in current()):
            _lower_integers(current, offer, floor)


def _lower_integers(current: Callable[[], list[int]], offer: Callable[[list[int]], bool], floor: int) -> None:
    """Lower numbers together, then in pairs, then alone: a tie or a contest survives only the first two."""
    # Every scale is tried, from the least: a sum that wraps round can be right at half a size that fails.
    start = current()
    for shift in range(max(map(abs, start), default=0).bit_length() - 1, 0, -1):
        if offer([_scaled_down(value, shift) for value in start]):
            break
    large = [index for index, value in enumerate(current()) if abs(value) > 1]
    pairs = list(combinations(large, 2)) if len(large) <= BY_HAND else []
    for chosen in (large, *pairs, *([index] for index in large)):
        start = current()
        room = min((abs(start[index]) for index in chosen), default=0) - floor
        if room <= 0 or offer(_lowered(start, chosen, room)) or not offer(_lowered(start, chosen, 1)):
            continue
        last_true(1, room, partial(lambda *how: offer(_lowered(*how)), start, chosen))


def _scaled_down(value: int, shift: int) -> int:
    """The value over 2^shift, rounded towards 0, but never to 0."""
    return max(abs(value) >> shift, 1) * ((value > 0) - (value < 0))


def _lowered(values: list[int], chosen: Sequence[int], amount: int) -> list[int]:
    return [v - (amount if v > 0 else -amount) if index in chosen else v for index, v in enumerate(values)]


def _exact_key(value: Any) -> tuple[bool, Any]:
    """A key that tells 1.0 from 1, which are different inputs."""
    return isinstance(value, float), value


def _ranks(values: list[Any]) -> list[Any]:
    """The least whole numbers in the same order and with the same signs."""
    rank = {size: position for position, size in enumerate(sorted({0, *map(abs, values)}))}
    return [rank[abs(value)] * (1 if value > 0 else -1) for value in values]


def _whole(values: list[Any]) -> list[Any]:
    return [math.ceil(value) for value in values] if max(map(abs, values)) < 2**20 else values


def _without_common_factor(values: list[Any]) -> list[Any]:
    factor = math.gcd(*values) if _are_integers(values) else 1
    return [value // factor for value in values] if factor > 1 else values


def _are_integers(values: list[Any]) -> bool:
    return all(type(value) is int for value in values)


def shrink_sequence(graph: Graph, failure: Failure, checker: Checker, seconds: float) -> Shrunk:
    """For a failure that recurs after ``failure.before``. Each step starts the solver afresh."""
    deadline, domain = time.monotonic() + seconds, checker.solver.accepts

    def left() -> float:
        return deadline - time.monotonic()

    def check_after(before: Sequence[Graph], last: Graph) -> Failure | None:
        found = checker.after(before).check(last)
        return found if found and found.signature == failure.signature else None

    # A cache hit needs two graphs that stay alike, so the earlier one is derived from each candidate.
    for name in VARIATIONS:

        def before(candidate: Graph, name: str = name) -> list[Graph]:
            return [varied(candidate, name, domain)]

        if found := check_after(before(graph), graph):
            return shrink(graph, found, checker.after(before).check, domain, left())

    size = len(failure.before)
    while (size := size // 2) and left() > 0:  # delta debugging, from the oldest graph on
        start = 0
        while start < len(failure.before) > 1 and left() > 0:
            found = check_after(failure.before[:start] + failure.before[start + size :], graph)
            failure, start = (found, start) if found else (failure, start + size)

    for _ in range(2):  # a smaller last graph lets the earlier ones shrink further, and the reverse
        graph, failure = shrink(graph, failure, partial(check_after, failure.before), domain, left() / 2)
        for index in range(min(len(failure.before), _MOST_SHRUNK)):

            def check_earlier(
                candidate: Graph,
                kept: Sequence[Graph] = failure.before,
                index: int = index,
                last: Graph = graph,
            ) -> Failure | None:
                return check_after([*kept[:index], candidate, *kept[index + 1 :]], last)

            failure = shrink(failure.before[index], failure, check_earlier, domain, left() / 2).failure
    return Shrunk(graph, failure)
