"""Faults that an implementer of the paper could make. Each is one class, described by its docstring."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations

import numpy as np

from cactus_median.harness.faults.base import Fault
from cactus_median.solver.reference import Distances, Neighbours, Tree, Value


def _wrapped(value: Value, bits: int) -> Value:
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


# Reading the input


class ZeroLengthIsUnit(Fault):
    """A length of 0 is read as missing, and becomes 1."""

    def read_edge(self, u: int, v: int, length: Value) -> None:
        super().read_edge(u, v, length or 1)


class ZeroLengthIsNoEdge(Fault):
    """In a block's matrix, 0 also stands for no edge."""

    def direct_distances(self, block: list[int]) -> Distances:
        direct = super().direct_distances(block)
        present = {pair: length for pair, length in direct.items() if length}
        return present if len(present) >= len(direct) - 2 and len(block) > 2 else direct


class ZeroWeightIsUnit(Fault):
    """A weight of 0 is read as missing, and becomes 1."""

    def read_weight(self, weight: Value) -> Value:
        return weight or 1


class EdgesPointAway(Fault):
    """Relies on each edge being listed with its smaller id first: others get the length before theirs."""

    def read_edge(self, u: int, v: int, length: Value) -> None:
        self.last_length: Value = length if u < v or not any(self.given) else self.last_length
        super().read_edge(u, v, self.last_length)


class IdsFollowTheTree(Fault):
    """Relies on children having larger ids than their parents when it adds up W."""

    def subtree_weights(self) -> list[Value]:
        weights = list(self.weight)
        for u in range(self.n - 1, 0, -1):
            weights[self.tree.parent[u]] += weights[u]
        return weights


class LastParallelEdgeWins(Fault):
    """Of parallel edges the last counts, not the shortest."""

    allow = ("multigraph",)

    def read_edge(self, u: int, v: int, length: Value) -> None:
        self.given[u][v] = self.given[v][u] = length


class SignOfWeightLost(Fault):
    """Negative weights are taken for zero."""

    allow = ("signed",)

    def read_weight(self, weight: Value) -> Value:
        return max(weight, 0)


# Step 1: distances inside a block


class LongEdgeNotShortened(Fault):
    """Diagonals are added, but an edge longer than the way round keeps its length."""

    def block_distances(self, block: list[int]) -> Distances:
        return super().block_distances(block) | self.direct_distances(block)


class TriangleNotShortened(Fault):
    """Triangles are complete already, so Step 1 skips them."""

    def block_distances(self, block: list[int]) -> Distances:
        return self.direct_distances(block) if len(block) == 3 else super().block_distances(block)


class OnlyTwoEdgeDetours(Fault):
    """An edge of a square is never compared with the other three together."""

    def block_distances(self, block: list[int]) -> Distances:
        direct = self.direct_distances(block)
        return super().block_distances(block) | (direct if len(block) == 4 else {})


class DiagonalOneWayRound(Fault):
    """A diagonal takes the first way round the square, not the shorter."""

    def block_distances(self, block: list[int]) -> Distances:
        direct, distances = self.direct_distances(block), super().block_distances(block)
        for via, u, v in permutations(block, 3):
            if (u, v) not in direct and (u, via) in direct and (via, v) in direct:
                distances[u, v] = direct[u, via] + direct[via, v]
        return distances


class RelaxedInTheWrongOrder(Fault):
    """Floyd-Warshall inside a block has its loop over the middle vertex innermost."""

    def block_distances(self, block: list[int]) -> Distances:
        distances = self.direct_distances(block)
        for u, v, via in permutations(block, 3):
            if (u, via) in distances and (via, v) in distances:
                through = distances[u, via] + distances[via, v]
                distances[u, v] = min(through, distances.get((u, v), through))
        return distances


class InfinityIsBillion(Fault):
    """A block's missing edges start at 10^9, which real distances pass."""

    def direct_distances(self, block: list[int]) -> Distances:
        return dict.fromkeys(permutations(block, 2), 10**9) | super().direct_distances(block)


class ChordIgnored(Fault):
    """Every block of four vertices is taken for a square, so a diamond loses its chord."""

    family = "4-block"

    def direct_distances(self, block: list[int]) -> Distances:
        direct = super().direct_distances(block)
        branching = [u for u in block if sum((u, v) in direct for v in block) == 3]
        chord = set(permutations(branching, 2)) if len(branching) == 2 else set()
        return {pair: length for pair, length in direct.items() if pair not in chord}


# Step 2: the tree


class RecursiveSearch(Fault):
    """Walks the tree by recursion, which a deep chain exhausts."""

    def subtree_weights(self) -> list[Value]:
        weights = list(self.weight)

        def add_up(u: int) -> Value:
            for v in self.distance[u]:
                if v and self.tree.parent[v] == u:
                    weights[u] += add_up(v)
            return weights[u]

        add_up(0)
        return weights


class DegreeInOneByte(Fault):
    """Counts a vertex's children in a byte, and so forgets those past 255."""

    def subtree_weights(self) -> list[Value]:
        weights, children = list(self.weight), [0] * self.n
        for u in reversed(self.tree.order[1:]):
            x = self.tree.parent[u]
            children[x] += 1
            weights[x] += weights[u] if children[x] < 256 else 0
        return weights


class IdsInSixteenBits(Fault):
    """Reports vertex ids through int16."""

    def medians(self, sums: list[Value]) -> list[int]:
        return [_wrapped(u, 16) for u in super().medians(sums)]


class SingleVertexCrashes(Fault):
    """Takes its root from the first edge, and one vertex has none."""

    def search(self, neighbours: Neighbours) -> Tree:
        next(iter(neighbours[0]))
        return super().search(neighbours)


# Step 3: W, α, β and γ


class GammaLeftOut(Fault):
    """Returns D_T: γ is never subtracted."""

    def gamma(self, beta: dict[int, Value]) -> dict[int, Value]:
        return defaultdict(int)


class NotItsOwnAncestor(Fault):
    """γ(u) sums β over the proper ancestors only."""

    def gamma(self, beta: dict[int, Value]) -> dict[int, Value]:
        gamma = super().gamma(beta)
        return {u: gamma[u] - beta.get(u, 0) for u in self.tree.order}


class GammaNotInherited(Fault):
    """γ(u) is β(u) alone."""

    def gamma(self, beta: dict[int, Value]) -> dict[int, Value]:
        return {0: 0} | beta


class GammaFromParentOnly(Fault):
    """γ(u) adds the parent's β, not the parent's γ."""

    def gamma(self, beta: dict[int, Value]) -> dict[int, Value]:
        return {0: 0} | {u: beta[u] + beta.get(self.tree.parent[u], 0) for u in beta}


class GammaStopsAtBridges(Fault):
    """γ is computed on cycles only, so a bridge does not hand it down."""

    def gamma(self, beta: dict[int, Value]) -> dict[int, Value]:
        gamma = {0: 0}
        for u in self.tree.order[1:]:
            gamma[u] = gamma[self.tree.parent[u]] + beta[u] if self.siblings(u) else 0
        return gamma


class MissingDiagonal(Fault):
    """The diagonal between the two neighbours of a square's cut vertex is never added."""

    def siblings(self, u: int) -> list[int]:
        return [y for y in super().siblings(u) if y in self.given[u]]


class OneSiblingOnly(Fault):
    """β stops at the first sibling, as if every cycle were a triangle."""

    def siblings(self, u: int) -> list[int]:
        return super().siblings(u)[:1]


class OneCycleForEachTop(Fault):
    """Keeps cycles by their cut vertex, so a second cycle there replaces the first."""

    def blocks(self) -> Iterable[list[int]]:
        blocks = list(super().blocks())
        self.cycle_at = {block[0]: block for block in blocks if len(block) > 2}
        return blocks

    def siblings(self, u: int) -> list[int]:
        return super().siblings(u) if u in self.cycle_at.get(self.tree.parent[u], ()) else []


class SiblingWeightWithoutSubtree(Fault):
    """β uses the sibling's own weight, not W."""

    def beta(self, u: int) -> Value:
        return sum(self.alpha(u, y) * self.weight[y] for y in self.siblings(u))


class OwnSubtreeInBeta(Fault):
    """β uses W(u), not W of the sibling."""

    def beta(self, u: int) -> Value:
        return sum(self.alpha(u, y) * self.subtree[u] for y in self.siblings(u))


class SavingOfOneIgnored(Fault):
    """Tests α > 1 where it means α > 0."""

    def alpha(self, u: int, y: int) -> Value:
        saving = super().alpha(u, y)
        return saving if saving > 1 else 0


# Steps 4 and 5: the sums


class RootWeightLeftOut(Fault):
    """The total weight lacks the root's own."""

    def total_weight(self) -> Value:
        return self.subtree[0] - self.weight[0]


class Int32Sums(Fault):
    """Sums wrap at 32 bits."""

    def stored(self, total: Value) -> Value:
        return _wrapped(total, 32)


class Int32SubtreeWeights(Fault):
    """Sums have 64 bits, but W has 32."""

    def subtree_weights(self) -> list[Value]:
        return [_wrapped(weight, 32) for weight in super().subtree_weights()]


class Int64Sums(Fault):
    """Sums wrap at 64 bits."""

    allow = ("huge",)

    def stored(self, total: Value) -> Value:
        return _wrapped(total, 64)


class Float32Sums(Fault):
    """Sums are stored as float32."""

    def stored(self, total: Value) -> Value:
        return float(np.float32(total))


class Float64Sums(Fault):
    """Sums of integers are stored as float64."""

    def stored(self, total: Value) -> Value:
        return float(total)


class FloatsComparedAsComputed(Fault):
    """Float input is summed in floats, and ties are found with ==."""

    allow = ("floats",)

    def number(self, given: Value) -> Value:
        return given


# Step 6: the medians


class DroppedTie(Fault):
    """Returns the first median only."""

    def medians(self, sums: list[Value]) -> list[int]:
        return super().medians(sums)[:1]


class AtMostFourMedians(Fault):
    """Assumes that all medians lie in one block."""

    def medians(self, sums: list[Value]) -> list[int]:
        return super().medians(sums)[:4]


class TiesWithinTolerance(Fault):
    """Sums within 1e-12 relative count as tied."""

    def medians(self, sums: list[Value]) -> list[int]:
        least = min(sums)
        return [u for u in range(self.n) if (sums[u] - least) * 10**12 <= least]


class WeightlessVerticesSkipped(Fault):
    """Only vertices with some weight are candidates."""

    def medians(self, sums: list[Value]) -> list[int]:
        candidates = [u for u in range(self.n) if self.weight[u]] or range(self.n)
        least = min(sums[u] for u in candidates)
        return [u for u in candidates if sums[u] == least]


class BestStartsAtQuintillion(Fault):
    """The search for the least sum starts from 10^18."""

    def medians(self, sums: list[Value]) -> list[int]:
        return [u for u in super().medians(sums) if sums[u] <= 10**18]


class StopsAtLocalMinimum(Fault):
    """Walks downhill along edges, which finds the median on trees only."""

    def medians(self, sums: list[Value]) -> list[int]:
        u = 0
        while (onward := min((u, *self.given[u]), key=sums.__getitem__)) != u:
            u = onward
        return [v for v in range(self.n) if sums[v] == sums[u]]
