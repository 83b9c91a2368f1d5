"""Generated cases, and the sampler that draws them so as to vary everything a solver could depend on.

A case is a recipe. Its id spells all of its fields, so ``replay`` can build it from that text.
"""

import random
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from cactus_median.generators import LENGTHS, SHAPES, WEIGHTS, random_cactus
from cactus_median.generators.cactus import cactus_on
from cactus_median.generators.distributions import Distribution
from cactus_median.generators.enumeration import Rooted, canonical_forms, skeleton_of
from cactus_median.generators.skeleton import Skeleton
from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases import transforms
from cactus_median.harness.cases.domain import Domain, fitted_to_int64, stretched
from cactus_median.harness.cases.limits import NumberLimits
from cactus_median.harness.errors import UsageError
from cactus_median.harness.settings import Settings

ORDERS = ("shuffled", "built", "reversed", "sorted")
MAX_ENUMERATED = 16  # about three million graphs, which every worker lists in memory

_CHANGES = ("multigraph", "long", "heavy", "int64", *transforms.RELATIONS)
_ID = re.compile(
    r"([^:]+):(\d{1,9}):([^:]+):([^:]+):(\d)(\d)(\d):([a-z4-]+):(\d{1,10}):([a-z]+):(\d{1,100})"
    rf"((?:\+(?:{'|'.join(_CHANGES)}))*)(.*)",
    re.ASCII,
)
_ENUMERATED = re.compile(r"graph-(\d{1,9})")

Item = TypeVar("Item")
RandomFraction = Callable[[], float]

USUAL_MAX_N = 50

# Odds of bridges, triangles and longer cycles: one kind alone shows faults that a mixture dilutes.
_MIXES = ((1, 1, 1), (1, 1, 1), (1, 1, 4), (0, 1, 1), (0, 0, 1), (0, 1, 0), (6, 1, 1), (1, 0, 1), (1, 0, 0))
# A wrong sum shows in the medians only when the contest is close, so these come up more often.
_CLOSE_WEIGHTS = ("contested", "contested", "contested-large", "two-point", "small")
_CLOSE_LENGTHS = ("small", "dominated", "uniform")
# The oracle needs Python integers for these, at a hundred times the cost.
_COSTLY_LENGTHS = ("log-normal", "huge")
_MAX_N_IF_COSTLY = 12
_LONGEST_CHORDED = 32  # such a block costs the square of its size
_STRETCHES = ((),) * 14 + (("long",), ("heavy",))
_ORDERS = ("shuffled",) * 13 + ("built", "reversed", "sorted")


class Recipe(NamedTuple):
    shape: str  # a key of SHAPES, or graph-K for the K-th 4-cactus of n vertices
    n: int
    weights: str
    lengths: str
    seed: int
    mix: tuple[int, ...] = (1, 1, 1)
    family: str = "cactus"
    max_cycle: int = 4
    order: str = "shuffled"
    changes: tuple[str, ...] = ()
    limits: NumberLimits = NumberLimits()

    @property
    def id(self) -> str:
        mix = "".join(map(str, self.mix))
        numbers = f"{self.weights}:{self.lengths}"
        base = (
            f"{self.shape}:{self.n}:{numbers}:{mix}:{self.family}:{self.max_cycle}:{self.order}:{self.seed}"
        )
        return "+".join([base, *self.changes]) + self.limits.id

    def build(self) -> Graph:
        shuffle = self.order in ("shuffled", "sorted")
        if self.shape not in SHAPES and (enumerated := _ENUMERATED.fullmatch(self.shape)):
            skeleton = _skeleton(self.n, int(enumerated[1]))
            graph = cactus_on(skeleton, self.weights, self.lengths, self.seed, shuffle)
        else:
            graph = random_cactus(
                self.n,
                self.shape,
                self.weights,
                self.lengths,
                self.seed,
                mix=self.mix,
                max_cycle=self.max_cycle,
                family=self.family,
                shuffle=shuffle,
            )
        if self.order == "reversed":
            graph = transforms.reversed_ids(graph)
        elif self.order == "sorted":
            graph = transforms.sorted_edges(graph)
        for change in self.changes:
            if change == "multigraph":
                graph = transforms.with_parallels_and_loops(graph, self.seed)
            elif change in ("long", "heavy"):
                graph = stretched(graph, self.seed, of_lengths=change == "long")
            elif change == "int64":
                graph = fitted_to_int64(graph)
        if any(self.limits):
            graph = self.limits.fitted(graph, self.seed)
        for change in self.changes:  # a relation applies to the finished graph
            if change in transforms.RELATIONS:
                graph = transforms.RELATIONS[change](graph, self.seed).graph
        return graph


def recipe_from_id(case_id: str) -> Recipe | None:
    if not (match := _ID.fullmatch(case_id)):
        return None
    shape, n, weights, lengths, *mix, family, max_cycle, order, seed, suffix, rest = match.groups()
    changes, limits = tuple(suffix.split("+")[1:]), NumberLimits.from_id(rest)
    if limits is None or not (weights in WEIGHTS and lengths in LENGTHS and order in ORDERS):
        return None
    odds = tuple(map(int, mix))
    return Recipe(
        shape, int(n), weights, lengths, int(seed), odds, family, int(max_cycle), order, changes, limits
    )


@lru_cache(maxsize=2)
def _forms(n: int) -> list[Rooted]:
    return list(canonical_forms(n))


@lru_cache(maxsize=1)  # a graph is checked under several weightings in a row
def _skeleton(n: int, index: int) -> Skeleton:
    if not 1 <= n <= MAX_ENUMERATED or index >= len(_forms(n)):
        raise GraphError(f"there is no graph-{index} among the enumerated 4-cacti of {n} vertices")
    return skeleton_of(_forms(n)[index])


def draws(*key: object) -> RandomFraction:
    """A stream of numbers in [0, 1) for a key. Only ``random()`` is the same in every version of Python."""
    return random.Random("/".join(map(str, key))).random


def pick(draw: RandomFraction, items: Sequence[Item]) -> Item:
    return items[int(draw() * len(items))]


def _with_odds(domain: Domain, table: dict[str, Distribution], close: Sequence[str]) -> list[str]:
    """Names to pick from. Plain integers come up most: they run the same kernels, and cost less."""
    plain = Domain().distributions(table)
    return [name for name in domain.distributions(table) if name not in plain] + 4 * [*plain, *close]


class Distributions(NamedTuple):
    """Those that the user has named. Where none is, the campaign chooses."""

    weights: tuple[str, ...] = ()
    lengths: tuple[str, ...] = ()
    mix: tuple[int, ...] = ()

    @classmethod
    def named_in(cls, settings: Settings, domain: Domain) -> "Distributions":
        """Raises UsageError for numbers of a kind that the solver is not known to accept."""
        for flag, names, table in (
            ("--weights", settings.weights, WEIGHTS),
            ("--lengths", settings.lengths, LENGTHS),
        ):
            for name in names:
                if name not in domain.distributions(table):
                    raise UsageError(f"{flag} {name} needs --allow {table[name].needs}")
        return cls(
            tuple(dict.fromkeys(settings.weights)), tuple(dict.fromkeys(settings.lengths)), settings.mix or ()
        )

    @property
    def names_numbers(self) -> bool:
        """If so, no case is stretched to the edge of int64, which would make it another distribution."""
        return bool(self.weights or self.lengths)


class Sampler:
    def __init__(
        self,
        domain: Domain,
        max_n: int,
        shapes: Sequence[str] = (),
        sizes: Sequence[int] = (),
        named: Distributions | None = None,
    ) -> None:
        named = named or Distributions()
        self._mixes = [named.mix] if named.mix else _MIXES
        self._stretches = _STRETCHES[:1] if named.names_numbers else _STRETCHES
        self._domain, self._sizes = domain, sizes
        self._max_n = domain.clamp_size(max_n)
        self._shapes = shapes or list(SHAPES)
        self._weights = named.weights or _with_odds(domain, WEIGHTS, _CLOSE_WEIGHTS)
        self._lengths = named.lengths or _with_odds(domain, LENGTHS, _CLOSE_LENGTHS)

    def recipe(self, draw: RandomFraction) -> Recipe:
        weights, lengths = pick(draw, self._weights), pick(draw, self._lengths)
        n = self._domain.clamp_size(self._size(draw, lengths in _COSTLY_LENGTHS))
        family, max_cycle = self.blocks(draw, n)
        changes: tuple[str, ...] = pick(draw, self._stretches)
        if draw() < 1 / 16 and "multigraph" in self._domain.allowed:
            changes = ("multigraph", *changes)
        if "huge" not in self._domain.allowed:
            changes += ("int64",)
        shape, mix, order = pick(draw, self._shapes), pick(draw, self._mixes), pick(draw, _ORDERS)
        return Recipe(
            shape,
            n,
            weights,
            lengths,
            int(draw() * 2**40),
            mix,
            family,
            max_cycle,
            order,
            changes,
            self._domain.numbers,
        )

    def blocks(self, draw: RandomFraction, n: int, plain_share: float = 0.8) -> tuple[str, int]:
        """A family and a longest cycle. ``plain_share`` are 4-cacti, whatever else the domain holds."""
        domain, choice = self._domain, draw()
        if draw() < plain_share or domain.max_cycle <= 3:
            return "cactus", min(4, domain.max_cycle)
        if domain.family == "4-block" or (domain.family == "general" and choice < 0.3):
            return "4-block", 4
        chorded = domain.family == "general" and choice < 0.6
        longest = min(domain.max_cycle, max(5, n), _LONGEST_CHORDED if chorded else domain.max_cycle)
        max_cycle = 5 + int(draw() ** 2 * (longest - 4)) if longest > 4 else 4
        return ("general" if chorded else "cactus"), max_cycle

    def _size(self, draw: RandomFraction, costly: bool) -> int:
        if self._sizes:
            return pick(draw, self._sizes)
        usual, choice = min(self._max_n, USUAL_MAX_N), draw()
        if costly and choice > 1 / 32:
            usual = min(usual, _MAX_N_IF_COSTLY)
        elif not costly and choice < 1 / 8 and self._max_n > usual:
            return int(usual * ((self._max_n + 1) / usual) ** draw())
        return min(usual, 2 + int(draw() * (usual - 1)))
