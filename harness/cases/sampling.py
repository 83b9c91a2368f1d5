"""Draw recipes that vary everything a solver could depend on, within its domain."""

import random
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from cactus_median.generators import LENGTHS, SHAPES, WEIGHTS
from cactus_median.generators.distributions import Distribution
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.recipes import Recipe
from cactus_median.harness.errors import UsageError
from cactus_median.harness.settings import Settings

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
