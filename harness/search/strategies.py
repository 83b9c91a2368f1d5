"""The strategies of the search campaign. Each gives cases, those likeliest to find a fault first."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, islice, product
from random import Random

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.cases.transforms import VARIATIONS, varied
from cactus_median.harness.problems.base import ORACLE_IS_QUICK
from cactus_median.harness.search.collisions import with_collisions
from cactus_median.harness.search.drafts import Draft
from cactus_median.harness.search.magic import QUANTITIES, SIZES, Builder

# Stand-ins for infinity and for "not set", the usual moduli, and the ends of the machine words.
SENTINELS = (
    *(10**power - less for power in (9, 6, 18, 5, 4, 3, 7, 8, 12, 15) for less in (0, 1)),
    *(2**bits - less for bits in (31, 30, 32, 16, 15, 8, 20, 53, 60) for less in (1, 0)),
    *(0x3F3F3F3F, 0x7F7F7F7F, 10**9 + 7, 10**9 + 9, 998_244_353, 2 * 10**9, 987_654_321, 123_456_789, -1),
)
USUAL_SIZES = (16, 32, 64, 100, 128, 256, 512, 1000, 1024)

_LEAST_SIZE = 6  # smaller ones come up at random
USUAL_LARGEST, LARGEST = 2**17, 300_000  # vertices; the latter if the user's limits reach so far
_COLLISION_SIZES = {60: 30, 300: 20, 1500: 6, 12_000: 2, 101_000: 1}  # and how many graphs of each
_STAMP_PERIODS, _STEPS, _IDS_PER_STEP = (256, 128, 256), 8, 18
_VERTICES_PER_SIZE = 8000  # in all the graphs for one value; a larger value still gets two
_VERTICES_PER_STRATEGY = 400_000  # in its large graphs
_MOST_REPEATED = 400  # a size above this costs too much to try often

NamedGraphs = Iterator[tuple[str, Graph | None]]


@dataclass
class Target:
    """What the strategies know of a solver."""

    domain: Domain
    rng: Random
    constants: Sequence[int] = ()  # from its own code
    first_id: int = 0
    max_n: int = USUAL_LARGEST

    @property
    def allows_any_size(self) -> bool:
        """False if the solver takes only graphs that are too large for the search."""
        return self.domain.clamp_size(1) <= self.max_n

    def draft(self) -> Draft:
        return Draft(self.domain, self.rng)

    def built(self, builder: Builder, value: int) -> Graph | None:
        with suppress(GraphError):  # a value too small to be split leaves a negative length
            return builder(self.draft(), value).graph()
        return None


def _magic_values(target: Target, values: Sequence[int], offsets: Sequence[int]) -> NamedGraphs:
    for offset, (name, builder), value in product(offsets, QUANTITIES.items(), values):
        yield f"{name} = {value + offset}", target.built(builder, value + offset)


def own_constants(target: Target) -> NamedGraphs:
    """Graphs that meet the solver's constants or miss them by one, as compilers turn ``<`` into ``<=``."""
    rounds = min(16, max(2, 72 // max(len(target.constants), 1)))
    return _magic_values(target, target.constants, (0, 0, 1, -1) * rounds)


def sentinels(target: Target) -> NamedGraphs:
    return _magic_values(target, SENTINELS, (0, 1, -1, 0))


def sizes(target: Target) -> NamedGraphs:
    for values in (USUAL_SIZES, target.constants):
        for value in sorted(value for value in values if _LEAST_SIZE <= value < target.max_n):
            small = value <= _MOST_REPEATED
            offsets = (1, 0, 2, -1, 0, 1) * 4 if small and values is target.constants else (1, 0)
            most = (
                None
                if small
                else max(_VERTICES_PER_SIZE * (8 if values is target.constants else 1) // value, 2)
            )
            for offset, (name, builder) in islice(product(offsets, SIZES.items()), most):
                yield f"{name} = {value + offset}", target.built(builder, value + offset)


def colliding_ids(target: Target) -> NamedGraphs:
    own = [value for value in target.constants if value >= _LEAST_SIZE]
    own += [2**value for value in target.constants if 3 < value <= 18]  # it may be a shift
    at_the_limit = {target.max_n: 1} if target.max_n > USUAL_LARGEST else {}
    for size, times in (_COLLISION_SIZES | at_the_limit).items():
        n = target.domain.clamp_size(min(size, target.max_n))
        for _ in range(times):
            yield f"n = {n}", with_collisions(target.draft(), n, own, target.first_id)
        if n < size:
            return


def _each_block_tied(draft: Draft) -> NamedGraphs:
    for index, block in enumerate(draft.blocks):
        pairs = list(combinations(block, 2))
        for pair in draft.rng.sample(pairs, min(len(pairs), 3)):
            yield f"block {index}", draft.copy().contest(*pair).graph()


def ties(target: Target) -> NamedGraphs:
    while True:
        n, longest = target.rng.choice((5, 8, 12, 20, 40)), target.rng.choice((3, 9, 100, 10_000, 10**16))
        yield from islice(_each_block_tied(target.draft().grow(n, longest)), 0, None, 1 + n // 15)
        yield "nothing", None  # the solver's limits may leave no block at all


def related_lengths(target: Target) -> NamedGraphs:
    """Lengths that are sums and multiples of each other, in blocks that repeat with a small change."""
    rng = target.rng
    while True:
        draft = target.draft()
        x, y = (draft.small_length(rng.choice((5, 5, 50, 50, 5000, 10**7, 10**12))) for _ in range(2))
        pool = [
            x,
            x,
            y,
            y,
            x + y,
            2 * x,
            2 * y,
            abs(x - y),
            2 * x + y,
            3 * x,
            x * y,
            x + 1,
            x + y + 1,
            x + y - 1,
        ]
        lengths = rng.choices(
            pool[: rng.choice((1, 4, None, None))], k=size if (size := draft.block_size()) > 2 else 1
        )
        for _ in range(rng.randint(1, 4)):
            draft.add_block(
                rng.choice((0, draft.n - 1, rng.randrange(draft.n))),
                [draft.length_range.clamp(each) for each in lengths],
            )
            changed, change = rng.randrange(len(lengths)), rng.randrange(4)
            if change == 0:
                lengths[changed] += 1
            elif change == 1:
                lengths[changed] = rng.choice(pool)
            elif change == 2:
                rng.shuffle(lengths)
        yield from _each_block_tied(draft.grow(draft.n + rng.randrange(3)))


def repeated_calls(target: Target) -> NamedGraphs:
    """Each graph comes again with one field changed, and sizes jump, so that leftovers are in the way."""

    def tied(n: int) -> Graph:
        draft = target.draft().grow(n)
        if not draft.blocks or target.rng.random() < 0.5:
            return (
                draft.tie(*draft.pair_in(target.rng.choice(draft.blocks))) if draft.blocks else draft
            ).graph()
        # In the order of building, so that the last length and the last weight decide the tie.
        draft.tie(*draft.pair_in(draft.blocks[-1]))
        return Graph(draft.n, draft.edges, draft.lengths, draft.weights)

    def all_tied(n: int) -> Graph:
        """A chain in which every vertex is a median, so that a leftover on any of them shows."""
        draft, end = target.draft(), 0
        while (missing := target.domain.clamp_size(n) - draft.n) > 0:
            end = draft.add_equal_ways(end, min(target.rng.choice((2, draft.block_size())), missing + 1))
        return draft.weigh_only(0, end).graph()

    def asked_again(sizes: Sequence[int]) -> NamedGraphs:
        for graph in map(tied, sizes):
            # The order varies, because a graph of zeros would wipe the leftovers before every next size.
            for name in target.rng.sample(list(VARIATIONS), len(VARIATIONS)):
                yield "first", graph
                yield name, varied(graph, name, target.domain)

    yield from asked_again((6, 4, 30, 9, 2, 1) * 4)
    # A call counter may wrap. Sizes step down, so some ids go unused for each count of calls near a period.
    step = max(1, min(_IDS_PER_STEP, (target.max_n - 2) // _STEPS))
    falling = range(_STEPS * step + 2, 2, -step)
    for period, last in product(_STAMP_PERIODS, (all_tied, tied)):
        for n in (*falling, *[2] * (period - _STEPS // 2 - 1)):
            yield f"period {period}", tied(n)
        yield f"period {period}", last(falling[0])
    yield from asked_again((6, 140, 30, 140, 9, 80) * 12)


@dataclass(frozen=True)
class Strategy:
    name: str
    labelled: Callable[[Target], NamedGraphs]
    most_tried: int
    has_large_cases: bool = False

    def cases(self, target: Target, share: float = 1.0) -> Iterator[GivenCase]:
        """Those that the solver's limits allow. Of the small ones, only a ``share`` is given."""
        vertices_left = _VERTICES_PER_STRATEGY
        numbers = range(self.most_tried if target.allows_any_size else 0)
        for number, (label, graph) in zip(numbers, self.labelled(target), strict=False):
            is_large = graph is not None and graph.n > ORACLE_IS_QUICK
            if vertices_left <= 0 or (number > share * self.most_tried and not self.has_large_cases):
                return
            if graph is None or graph.n > target.max_n or not _is_accepted(graph, target.domain):
                continue
            vertices_left -= graph.n * is_large
            if not self.has_large_cases or graph.n > _MOST_REPEATED or number % round(1 / share) == 0:
                yield GivenCase(f"search: {self.name}, {label}, #{number}", graph)


def _is_accepted(graph: Graph, domain: Domain) -> bool:
    return domain.holds_numbers(graph) and (graph.weight_column.least >= 0 or "signed" in domain.allowed)


STATE = Strategy("state between calls", repeated_calls, 3100)
STRATEGIES = (
    Strategy("its own constants", own_constants, 5000),
    Strategy("ties", ties, 2000),
    Strategy("related lengths", related_lengths, 2500),
    Strategy("usual sentinels", sentinels, 3200),
    Strategy("colliding ids", colliding_ids, 500, has_large_cases=True),
    Strategy("sizes", sizes, 2000, has_large_cases=True),
    STATE,
)
