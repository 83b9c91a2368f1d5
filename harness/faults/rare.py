"""Planted faults that random graphs hardly ever show, by the kind of search that they need."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import permutations
from math import isclose

from cactus_median.graphs import Graph
from cactus_median.harness.faults.base import Fault
from cactus_median.solver.reference import Distances, Neighbours, ReferenceResult, Tree, Value


class _MagicValue(Fault):
    strategy = "its own constants"


class _Sentinel(Fault):
    strategy = "usual sentinels"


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


class DiagonalReadAsInfinite(_MagicValue):
    """A diagonal of a square that is exactly 987,654,321 long is taken for no path, and saves nothing."""

    def alpha(self, u: int, y: int) -> Value:
        if y not in self.given[u] and self.distance[u][y] == 987_654_321:
            return 0
        return super().alpha(u, y)


class SubtreeWeightReadAsUnset(_Sentinel):
    """0xFFFF marks a subtree weight as not yet summed, so one of that value has its children added twice."""

    def subtree_weights(self) -> list[Value]:
        weights = list(self.weight)
        below: list[Value] = [0] * self.n
        for u in reversed(self.tree.order):
            weights[u] += below[u]
            if weights[u] == 0xFFFF:
                weights[u] += below[u]
            below[self.tree.parent[u]] += weights[u]
        return weights


class SumReadAsMemsetFill(_Sentinel):
    """The best sum starts as 0x7F7F7F7F for "none yet", so a best sum of that value loses to the next."""

    def medians(self, sums: list[Value]) -> list[int]:
        best = unset = 0x7F7F7F7F
        found: list[int] = []
        for u, total in enumerate(sums):
            if best == unset or total < best:
                best, found = total, [u]
            elif total == best:
                found.append(u)
        return found


class FullInlineBufferLosesNeighbour(_MagicSize):
    """A vertex of degree exactly 184 fills its inline buffer, and the end mark overwrites its last edge."""

    def search(self, neighbours: Neighbours) -> Tree:
        return super().search(
            [dict(list(row.items())[:-1]) if len(row) == 184 else row for row in neighbours]
        )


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


class SquaresCachedByPrintedLengths(_RelatedLengths):
    """Squares share their distances if their lengths agree to the six digits that %g prints."""

    def blocks(self) -> Iterable[list[int]]:
        self._solved: dict[Hashable, Distances] = {}
        return super().blocks()

    def block_distances(self, block: list[int]) -> Distances:
        distances = super().block_distances(block)
        if len(block) < 4:
            return distances
        at = block.index
        key = tuple((at(u), at(v), f"{length:g}") for (u, v), length in self.direct_distances(block).items())
        first = self._solved.setdefault(key, {(at(u), at(v)): each for (u, v), each in distances.items()})
        return {(block[i], block[j]): each for (i, j), each in first.items()}


class SquareComparedByThreeSides(_RelatedLengths):
    """A square takes the distances of the square before it if its first three sides, all unequal, match."""

    def blocks(self) -> Iterable[list[int]]:
        self._previous: tuple[Hashable, Distances] = (None, {})
        return super().blocks()

    def block_distances(self, block: list[int]) -> Distances:
        distances = super().block_distances(block)
        at = block.index
        sides = [length for (u, v), length in self.direct_distances(block).items() if at(u) < at(v)]
        if len(sides) != 4 or len(set(sides[:3])) < 3:
            return distances
        if tuple(sides[:3]) != self._previous[0]:
            self._previous = tuple(sides[:3]), {(at(u), at(v)): each for (u, v), each in distances.items()}
        return {(block[i], block[j]): each for (i, j), each in self._previous[1].items()}


class NearlyFlatTriangleSavesNothing(_RelatedLengths):
    """A triangle's cross edge is ignored if it is within a millionth of the way through the parent."""

    def alpha(self, u: int, y: int) -> Value:
        saving, direct = super().alpha(u, y), self.distance[u][y]
        return 0 if len(self.siblings(u)) == 1 and isclose(direct, direct + saving, rel_tol=1e-6) else saving


class BetaPassesThroughDouble(_SeldomVisible):
    """β is returned as a double, so it loses its last bits above 2^53 while all else stays exact."""

    def beta(self, u: int) -> Value:
        beta = super().beta(u)
        return int(float(beta)) if isinstance(beta, int) else beta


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


class CrossEdgeKeyJoinsDigits(Fault):
    """Cross edges are marked as done under their two ids joined as text, so 1-112 hides 11-12."""

    strategy = "colliding ids"

    def subtree_weights(self) -> list[Value]:
        self._done: dict[str, tuple[int, int]] = {}
        return super().subtree_weights()

    def alpha(self, u: int, y: int) -> Value:
        low, high = sorted((u, y))
        return super().alpha(u, y) if self._done.setdefault(f"{low}{high}", (low, high)) == (low, high) else 0


class ParallelEdgeKeyHasTwelveBits(Fault):
    """Parallel edges are found by the key low << 12 | high, so an edge can take another's shorter length."""

    strategy = "colliding ids"

    def read(self, graph: Graph) -> None:
        self._shortest: dict[int, Value] = {}
        super().read(graph)

    def read_edge(self, u: int, v: int, length: Value) -> None:
        key = min(u, v) << 12 | max(u, v)
        self._shortest[key] = min(length, self._shortest[key]) if key in self._shortest else length
        super().read_edge(u, v, self._shortest[key])


class AlphaKeyIsPrimeHash(Fault):
    """α(u, y) is cached under the hash 10,007 u + y, and the pair itself is never compared."""

    strategy = "colliding ids"

    def subtree_weights(self) -> list[Value]:
        self._alphas: dict[int, Value] = {}
        return super().subtree_weights()

    def alpha(self, u: int, y: int) -> Value:
        return self._alphas.setdefault(10_007 * u + y, super().alpha(u, y))


class MatrixIndexWrapsAround(Fault):
    """Block distances are stored under u n + v in 32 bits, so past 65,536 vertices two pairs share a key."""

    strategy = "colliding ids"

    def blocks(self) -> Iterable[list[int]]:
        self._matrix: dict[int, Value] = {}
        return super().blocks()

    def block_distances(self, block: list[int]) -> Distances:
        return {
            (u, v): self._matrix.setdefault((u * self.n + v) & 0xFFFFFFFF, distance)
            for (u, v), distance in super().block_distances(block).items()
        }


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


class AnswerCachedByTotalWeight(_Stateful):
    """The last answer is given again if the edges, the lengths and the total of the weights are the same."""

    def __init__(self) -> None:
        self._last: tuple[object, ReferenceResult] | None = None

    def __call__(self, graph: Graph) -> ReferenceResult:
        key = graph.n, graph.edges.tolist(), graph.lengths.tolist(), sum(graph.weights.tolist())
        if self._last is None or self._last[0] != key:
            self._last = key, super().__call__(graph)
        return self._last[1]


class LengthsComparedByPrefix(_Stateful):
    """The last call's adjacency lists are kept if the edges and the first 24 lengths are the same."""

    def __init__(self) -> None:
        self._last: tuple[object, Neighbours] = (None, [])

    def read(self, graph: Graph) -> None:
        super().read(graph)
        key = graph.n, graph.edges.tolist(), graph.lengths[:24].tolist()
        if self._last[0] != key:
            self._last = key, self.given
        self.given = self._last[1]


class WeightUpdateKeepsOldTotal(_Stateful):
    """If only one weight fell since the last call, the subtree weights are updated but their total is not."""

    def __init__(self) -> None:
        self._last: tuple[Neighbours, list[Value]] = ([], [])

    def total_weight(self) -> Value:
        (given, weights), self._last = self._last, (self.given, self.weight)
        if given == self.given:
            falls = [old - new for old, new in zip(weights, self.weight, strict=True) if old != new]
            if len(falls) == 1 and falls[0] > 0:
                return sum(weights)
        return super().total_weight()


class VisitStampWrapsAround(_Stateful):
    """Visits are stamped with a one-byte call count, so a vertex last seen 255 calls ago looks visited."""

    def __init__(self) -> None:
        self._stamp = 0
        self._visited: dict[int, int] = defaultdict(int)

    def subtree_weights(self) -> list[Value]:
        self._stamp = self._stamp % 255 + 1
        weights = list(self.weight)
        for u in reversed(self.tree.order[1:]):
            if self._visited[u] != self._stamp:
                self._visited[u] = self._stamp
                weights[self.tree.parent[u]] += weights[u]
        return weights
