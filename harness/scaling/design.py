"""What an experiment measures: its inputs, sizes, instances and repeats.

Unless the settings name them, sizes come from one fixed sequence, so that any two solvers or runs share them.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from cactus_median.generators.cactus import MAX_VERTICES
from cactus_median.harness.cases.recipes import Distributions, Recipe
from cactus_median.harness.errors import UsageError
from cactus_median.harness.scaling.inputs import Drawn, Input, Patterned
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.measurements import CLEAR_OF_STARTUP

SMALLEST = 8
LARGEST = 2**23  # a graph of this size and a solver's arrays fit the default memory limit

_STARTUP_IS_NEGLIGIBLE = 30
_OVERRUN = 4  # times the budget may be spent to get there
_STARTS = 40  # about as many as the smallest series takes

_SECONDS_PER_INPUT = {"quick": 2.0, "full": 30.0}
_TIMING_SHARE = 0.35  # of those seconds; counting and the search take the rest
_INSTANCES = {"quick": 5, "full": 10}
_FEWEST_INSTANCES = 3  # for a solver whose runtime starts for each case


class Cost(NamedTuple):
    """Seconds for the first instance of one size."""

    call: float  # of the solver
    spent: float  # in all, with generating the graph and the yardsticks


def ladder(smallest: int, largest: int) -> list[int]:
    """Both ends, and the powers of two between them."""
    return sorted({min(max(2**power, smallest), largest) for power in range(largest.bit_length() + 1)})


def starts_slowly(startup: float, budget: float) -> bool:
    """Whether starts alone would use up the budget, as those of Java and node do."""
    return startup * _STARTS > budget


def affords_next(costs: Sequence[Cost], budget: float, instances: int) -> bool:
    """Whether a series with these costs goes on to twice its size. What the start costs is not charged."""
    if len(costs) < 2:
        return True
    startup, overhead = min(cost.call for cost in costs), min(cost.spent for cost in costs)
    last = costs[-1]
    growth = max(last.call / costs[-2].call, 2)
    planned = instances * (sum(cost.spent - overhead for cost in costs) + (last.spent - overhead) * growth)
    if last.call < CLEAR_OF_STARTUP * startup:
        return planned <= _OVERRUN * max(budget, startup * _STARTS / _OVERRUN)
    return planned <= budget * (_OVERRUN if last.call < _STARTUP_IS_NEGLIGIBLE * startup else 1)


def sizes_to_count(timed: Sequence[int], smallest: int, *, steep: bool = False) -> list[int]:
    """The timed sizes, with halves in their gaps and below: counting may afford none of a user's sizes.

    A ``steep`` cost leaves few sizes that are both affordable and clear of the start, so more go between.
    """
    sizes: list[int] = []
    for size in timed:
        lowest = max(smallest, 1.5 * sizes[-1] if sizes else 0)
        halves = [size >> shift for shift in range(size.bit_length(), 0, -1) if size >> shift >= lowest]
        sizes += [*halves, size]
    between = [size * 3 // 4 for size in sizes[1:][-3:]] if steep else []
    return sorted({*sizes, *(size for size in between if size >= smallest)})


class Design:
    """One solver's part of the experiment. Raises UsageError for settings that cannot be honoured."""

    def __init__(self, settings: Settings, solver: Solver) -> None:
        self.settings, self.inputs = settings, _inputs(settings, solver)
        self.rounds = settings.instances or _INSTANCES[settings.profile]  # each times every input and size
        # Whether the user has laid out the experiment, which is then run as it was stated.
        self.is_stated = any(
            getattr(settings, name) for name in ("sizes", "weights", "lengths", "mix", "instances", "repeats")
        )
        shortened = solver.budget(settings.profile).shortened and not self.is_stated
        self.instances = _FEWEST_INSTANCES if shortened else self.rounds
        self.searches = settings.worst_input or not self.is_stated
        given = settings.scaling_seconds
        self.seconds_per_input = given / len(self.inputs) if given else _SECONDS_PER_INPUT[settings.profile]
        self.budget = self.seconds_per_input * _TIMING_SHARE

        sizes = sorted(set(settings.sizes)) or [SMALLEST, LARGEST]
        if sizes[-1] > MAX_VERTICES:
            raise UsageError(f"scaling takes at most {MAX_VERTICES:,} vertices, not {sizes[-1]:,}")
        self.smallest = solver.accepts.clamp_size(min(SMALLEST, sizes[0]))
        self.largest = min(solver.accepts.clamp_size(sizes[-1]), solver.most_vertices)
        tops = settings.timed_up_to
        if len(tops) not in (0, 1, len(self.inputs)):
            raise UsageError(
                f"--timed-up-to takes one size, or one for each of the {len(self.inputs)} inputs, "
                f"not {len(tops)}"
            )
        self._tops = dict(zip(self.inputs, tops * len(self.inputs), strict=False))

    def is_fixed(self, source: Input) -> bool:
        """Whether the settings name the sizes of an input. If not, the budget decides how far it goes."""
        return bool(self.settings.sizes) or source in self._tops

    def top(self, source: Input) -> int:
        """The solver's stated limit on an input."""
        return min(self.largest, self._tops.get(source, self.largest))


def _inputs(settings: Settings, solver: Solver) -> list[Input]:
    domain, seed, named = solver.accepts, settings.seed, Distributions.named_in(settings, solver.accepts)
    if not any(named):
        return [Patterned.plain(shape, seed, domain) for shape in settings.planned_shapes]
    varied = tuple(factor for factor in ("weights", "lengths") if len(getattr(named, factor)) > 1)
    mix, max_cycle = named.mix or (1, 1, 1), min(domain.max_cycle, 4)
    grid = product(settings.planned_shapes, named.weights or ["uniform"], named.lengths or ["uniform"])
    return [
        Drawn(Recipe(shape, 0, weights, lengths, seed, mix, max_cycle=max_cycle), domain, varied)
        for shape, weights, lengths in grid
    ]
