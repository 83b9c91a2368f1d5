"""Graphs under construction, which know their blocks and can be reweighted into a tie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from random import Random
from typing import Any

import numpy as np

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range

_UNLIMITED = Range(0, 2**62)
_MOST_LEAVES = 100
_POOL = 30  # numbers that many bridges choose from
_LONG = 10**6  # an exact tie needs weights as large as the lengths, and their sums may then not fit


@dataclass
class Draft:
    """A cactus that grows from vertex 0. Small numbers are drawn from the low end of the solver's ranges."""

    domain: Domain
    rng: Random
    edges: list[tuple[int, int]] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)
    blocks: list[list[int]] = field(default_factory=list)  # vertices in order round each, the oldest first

    def __post_init__(self) -> None:
        self.weights = self.weights or [self.small_weight()]

    @property
    def n(self) -> int:
        return len(self.weights)

    @property
    def length_range(self) -> Range:
        return self.domain.length_range or _UNLIMITED

    @property
    def weight_range(self) -> Range:
        return self.domain.weight_range or _UNLIMITED

    def small_length(self, most: int = 9) -> int:
        return self.length_range.clamp(self.length_range.clamp(1) + self.rng.randrange(most))

    def small_weight(self) -> int:
        return self.weight_range.clamp(self.weight_range.clamp(1) + self.rng.randrange(4))

    def block_size(self) -> int:
        return min(self.rng.choice((2, 3, 4, 4, self.rng.randint(4, 7))), self.domain.max_cycle)

    def add_block(self, at: int, lengths: Sequence[int]) -> list[int]:
        """Hang a bridge (one length) or a cycle (three or more) on a vertex. Returns the block's vertices."""
        block = [at, *range(self.n, self.n + max(len(lengths), 2) - 1)]
        self.edges += zip(block, block[1:] if len(lengths) == 1 else [*block[1:], at], strict=False)
        self.lengths += lengths
        self.weights += [self.small_weight() for _ in block[1:]]
        self.blocks.append(block)
        return block

    def add_small_block(self, at: int, size: int, most: int = 9) -> list[int]:
        return self.add_block(at, [self.small_length(most) for _ in range(size if size > 2 else 1)])

    def add_bridges(self, parents: Sequence[int]) -> None:
        """A new vertex on each parent, which may be one of the new ones. Quicker than adding them singly."""
        added = list(zip(parents, range(self.n, self.n + len(parents)), strict=True))
        self.edges += added
        self.blocks += map(list, added)
        self.lengths += self.rng.choices([self.small_length() for _ in range(_POOL)], k=len(added))
        self.weights += self.rng.choices([self.small_weight() for _ in range(_POOL)], k=len(added))

    def equal_ways(self, size: int) -> list[int]:
        """Lengths for a block whose two ways from its first vertex to its third are equally long."""
        way = [self.small_length(40), self.small_length(40)]
        if size == 2:
            return way[:1]
        return way + [self.length_range.clamp(each) for each in split(sum(way), size - 2, self.rng)]

    def add_equal_ways(self, at: int, size: int) -> int:
        """Hang a block of ``equal_ways`` on a vertex, and return the vertex where the ways meet."""
        return self.add_block(at, self.equal_ways(size))[min(2, size - 1)]

    def grow(self, n: int, most: int = 9) -> "Draft":
        """Add random blocks until there are n vertices, or as many as the solver needs."""
        while (missing := self.domain.clamp_size(n) - self.n) > 0:
            at = self.rng.choice((self.n - 1, self.rng.randrange(self.n)))
            self.add_small_block(at, min(self.block_size(), missing + 1), most)
        return self

    def copy(self) -> "Draft":
        return Draft(self.domain, self.rng, self.edges[:], self.lengths[:], self.weights[:], self.blocks[:])

    def pair_in(self, block: Sequence[int]) -> tuple[int, int]:
        u, v = self.rng.sample(block, 2)
        return u, v

    def distances_from(self, vertex: int) -> list[int]:
        """The distance to every vertex, found up the blocks to the root and then down all of them."""
        distances: list[Any] = [None] * self.n
        distances[vertex], first_edges, edge = 0, [], 0
        for block in self.blocks:
            first_edges.append(edge)
            edge += len(block) if len(block) > 2 else 1

        def spread(index: int, start: int) -> None:
            block, first = self.blocks[index], first_edges[index]
            if len(block) == 2:
                distances[block[1 - start]] = distances[block[start]] + self.lengths[first]
                return
            *along, perimeter = accumulate(self.lengths[first : first + len(block)], initial=0)
            for corner, position in zip(block, along, strict=True):
                way = abs(position - along[start])
                distances[corner] = distances[block[start]] + min(way, perimeter - way)

        for index in reversed(range(len(self.blocks))):
            if vertex in self.blocks[index][1:]:
                spread(index, self.blocks[index].index(vertex))
                vertex = self.blocks[index][0]
        for index, block in enumerate(self.blocks):
            if distances[block[1]] is None:
                spread(index, 0)
        return distances

    def tie(self, u: int, v: int, *, keep_others: bool = False) -> "Draft":
        """Make u and v so heavy that the medians lie between them, and their two sums equal.

        One more unit of weight on u lowers D(u) - D(v) by their distance. So an exact tie may need all
        weights multiplied first. Where that is ruled out, the sums come as close as they can.
        """
        if min(self.lengths) < 0:
            raise GraphError("a length is negative")
        from_u, from_v = self.distances_from(u), self.distances_from(v)
        if not (distance := from_u[v]):
            return self
        lead = sum(weight * (a - b) for weight, a, b in zip(self.weights, from_u, from_v, strict=True))
        exact = distance // math.gcd(distance, lead)
        for factor in (1,) if keep_others else dict.fromkeys((exact, 1)):
            shift = (factor * lead + self.rng.choice((0, distance - 1))) // distance
            for heavy in (factor * sum(map(abs, self.weights)) + 1, 0):
                weights = [factor * weight for weight in self.weights]
                weights[u] += heavy + max(shift, 0)
                weights[v] += heavy + max(-shift, 0)
                if self.domain.holds_numbers(Graph(self.n, self.edges, self.lengths, weights)):
                    self.weights = weights
                    return self
        return self._balanced_by_leaves(u, v, round(lead / distance))

    def _balanced_by_leaves(self, u: int, v: int, shift: int) -> "Draft":
        """Tie u and v by adding leaves, where no one vertex may be heavy enough, as when all weigh 1."""
        missing, heaviest = abs(shift), self.weight_range.high
        while 0 < missing <= _MOST_LEAVES * heaviest and self.domain.clamp_size(self.n + 1) > self.n:
            self.add_small_block(u if shift > 0 else v, 2)
            self.weights[-1] = self.weight_range.clamp(missing)
            missing -= self.weights[-1]
        return self

    def weigh_only(self, u: int, v: int) -> "Draft":
        """Equal weights on two vertices and none elsewhere: all the shortest paths between them tie."""
        if self.weight_range.clamp(0) != 0:
            return self.tie(u, v)
        weight, self.weights = self.weight_range.clamp(1), [0] * self.n
        self.weights[u] = self.weights[v] = weight
        return self

    def contest(self, u: int, v: int) -> "Draft":
        """Either kind of tie. With long edges only ``weigh_only`` is exact, so it comes up more often."""
        odds = 0.6 if max(self.lengths) > _LONG else 0.15
        return self.weigh_only(u, v) if self.rng.random() < odds else self.tie(u, v)

    def graph(self, ids: Sequence[int] | None = None) -> Graph:
        """The graph, with its edges in a random order. Without ``ids``, all ids but 0 are shuffled."""
        rng = np.random.default_rng(self.rng.getrandbits(32))
        new_id = np.concatenate([[0], 1 + rng.permutation(self.n - 1)]) if ids is None else np.array(ids)
        order = rng.permutation(len(self.edges))
        ends = rng.permuted(new_id[np.array(self.edges, dtype=np.int64).reshape(-1, 2)][order], axis=1)
        lengths = [self.lengths[edge] for edge in order.tolist()]
        weights = [self.weights[v] for v in np.argsort(new_id).tolist()]
        return Graph(self.n, ends, lengths, weights)


def split(total: int, parts: int, rng: Random) -> list[int]:
    """Numbers of about the same size that add up to the total."""
    cuts = sorted(total * (4 * index + rng.randint(-1, 1)) // (4 * parts) for index in range(1, parts))
    return [after - before for before, after in zip([0, *cuts], [*cuts, total], strict=True)]
