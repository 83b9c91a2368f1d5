"""Planted faults that random graphs hardly ever show, by the kind of search that they need."""

from collections.abc import Iterable
from itertools import permutations

from cactus_median.graphs import Graph
from cactus_median.harness.faults.base import Fault
from cactus_median.solver.reference import Distances, Neighbours, ReferenceResult, Tree, Value


class _MagicValue(Fault):
    strategy = "its own constants"


class _MagicSize(Fault):
    strategy = "sizes"


class _SeldomVisible(Fault):
    strategy = "ties"


class _RelatedLengths(Fault):
    strategy = "related lengths"


# Magic values


class LengthIsNoEdgeMarker(_MagicValue):
    """A block's matrix marks a missing edge with 999,999, which a real length can equal."""

    def direct_distances(self, block: list[int]) -> Distances:
        direct = super().direct_distances(block)
        present = {pair: length for pair, length in direct.items() if length != 999_999}
        return present if len(block) > 2 and len(present) >= len(direct) - 2 else direct


class SubtreeWeightIsUnsetMarker(_MagicValue):
    """W starts at the marker 77,777, so a subtree of just that weight counts as its root alone."""

    def subtree_weights(self) -> list[Value]:
        pairs = zip(super().subtree_weights(), self.weight, strict=True)
        return [own if total == 77_777 else total for total, own in pairs]


class SumIsUnsetMarker(_MagicValue):
    """A sum of 0x3f3f3f3f is taken for one that was never computed, and its vertex is passed over."""

    def medians(self, sums: list[Value]) -> list[int]:
        return super().medians([max(sums) + 1 if total == 0x3F3F3F3F else total for total in sums])


class DiagonalIsUnsetMarker(_MagicValue):
    """A diagonal of 54,321 is taken for "no way found yet", and the other way round replaces it."""

    def block_distances(self, block: list[int]) -> Distances:
        direct, distances = self.direct_distances(block), super().block_distances(block)
        for via, u, v in permutations(block, 3):
            if distances[u, v] == 54_321 and (u, v) not in direct:
                distances[u, v] = distances[u, via] + distances[via, v]
        return distances


class FixedArrayOfChildren(_MagicSize):
    """Keeps a vertex's children in an array of 300, and loses the last one when it is exactly full."""

    def subtree_weights(self) -> list[Value]:
        weights = list(self.weight)
        for u in reversed(self.tree.order[1:]):
            x = self.tree.parent[u]
            if len(self.given[x]) != 300 or u != max(self.given[x]):
                weights[x] += weights[u]
        return weights


# Errors that seldom move the median


class BlocksCachedBySortedLengths(_RelatedLengths):
    """Reuses the distances of an earlier square that has the same lengths in another order."""

    def blocks(self) -> Iterable[list[int]]:
        self.solved: dict[tuple[Value, ...], list[Value]] = {}
        return super().blocks()

    def block_distances(self, block: list[int]) -> Distances:
        lengths, distances = sorted(self.direct_distances(block).values()), super().block_distances(block)
        if len(block) < 4 or lengths[0] < 10:
            return distances
        pairs = list(permutations(block, 2))
        return dict(
            zip(pairs, self.solved.setdefault(tuple(lengths), [distances[p] for p in pairs]), strict=True)
        )


class SavingEqualToTheEdgeIgnored(_RelatedLengths):
    """Drops α where it equals the cross edge, unless the numbers are tiny."""

    def alpha(self, u: int, y: int) -> Value:
        saving = super().alpha(u, y)
        return 0 if saving == self.distance[u][y] > 200 else saving


class BetaOffByOneDeepDown(_SeldomVisible):
    """β is one too large in a square that hangs on a square."""

    def beta(self, u: int) -> Value:
        x = self.tree.parent[u]
        nested = x and len(self.siblings(u)) == len(self.siblings(x)) == 2 and u < min(self.siblings(u))
        return super().beta(u) + bool(nested and self.distance[u][x] > 20)


# Ids that collide


class _PackedKeys(Fault):
    """Looks lengths up by a key that is made of two ids."""

    strategy = "colliding ids"

    def key(self, u: int, v: int) -> object:
        raise NotImplementedError

    def blocks(self) -> Iterable[list[int]]:
        self.by_key = {
            self.key(u, v): length for u, arcs in enumerate(self.given) for v, length in arcs.items() if u < v
        }
        return super().blocks()

    def direct_distances(self, block: list[int]) -> Distances:
        return {pair: self.by_key[self.key(*sorted(pair))] for pair in super().direct_distances(block)}


class KeyTimesThousand(_PackedKeys):
    """An edge's key is u × 1000 + v."""

    def key(self, u: int, v: int) -> object:
        return u * 1000 + v


class KeyShiftedByTwelveBits(_PackedKeys):
    """An edge's key is v << 12 ^ u."""

    def key(self, u: int, v: int) -> object:
        return v << 12 ^ u


class KeyOfJoinedDigits(_PackedKeys):
    """An edge's key is the digits of its two ids, with nothing between them."""

    def key(self, u: int, v: int) -> object:
        return f"{u}{v}"


# State between calls


class _Stateful(Fault):
    stateful, strategy = True, "state between calls"

    def __init__(self) -> None:
        self.kept: dict[object, Value] = {}


class AnswerCachedWithoutLengths(_Stateful):
    """Caches the answer under the edges and the weights."""

    def __call__(self, graph: Graph) -> ReferenceResult:
        key = graph.edges.tobytes(), tuple(graph.weights.tolist())
        result: ReferenceResult = self.kept.setdefault(key, super().__call__(graph))
        return result if graph.n > 5 else super().__call__(graph)


class TreeCachedBySize(_Stateful):
    """Keeps the last spanning tree, and uses it again if the weights and lengths are unchanged."""

    def search(self, neighbours: Neighbours) -> Tree:
        key = tuple(self.weight), tuple(self.graph.lengths.tolist()), neighbours is self.given
        tree: Tree = self.kept.setdefault(key, super().search(neighbours))
        return tree if len(set(self.weight)) > 3 else super().search(neighbours)


class AnswerCachedBySampledWeights(_Stateful):
    """Caches the answer under the edges, the lengths, the total weight and the first and last 32 weights."""

    def __call__(self, graph: Graph) -> ReferenceResult:
        weights = graph.weights.tolist()
        key = graph.edges.tobytes(), *graph.lengths.tolist(), sum(weights), *weights[:32], *weights[-32:]
        result: ReferenceResult = self.kept.setdefault(key, super().__call__(graph))
        return result


class EarlyReturnKeepsLengths(_Stateful):
    """Returns early if no vertex has weight, before it clears the table of lengths that all calls share."""

    def __call__(self, graph: Graph) -> ReferenceResult:
        result = super().__call__(graph)
        if graph.weights.any():
            self.kept.clear()
        return result

    def read_edge(self, u: int, v: int, length: Value) -> None:
        super().read_edge(u, v, self.kept.setdefault((u, v), length))
