"""Every 4-cactus up to isomorphism, each under several weightings and labellings."""

from collections.abc import Sequence
from functools import cache

from cactus_median.generators import LENGTHS, WEIGHTS
from cactus_median.generators.enumeration import Rooted, canonical_forms
from cactus_median.harness.campaigns.base import Campaign, check_cases
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.recipes import MAX_ENUMERATED, Recipe, draws
from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.reach import Reach
from cactus_median.reports.records import ExhaustiveRecord

# Each graph is checked under these weights, lengths, orders of ids and changes. Every eighth case of our own
# solver also runs on another engine, so the number of variants is odd: each then gets its turn there.
_VARIANTS: tuple[tuple[str, ...], ...] = (
    ("unit", "unit", "built"),
    ("small", "small", "shuffled"),
    ("uniform", "dominated", "reversed"),
    ("contested", "uniform", "shuffled"),
    ("contested-large", "large", "shuffled"),
    ("zero-heavy", "zero-heavy", "shuffled"),
    ("two-point", "dominated", "shuffled"),
    ("two-point", "unit", "shuffled", "long"),
    ("unit", "small", "shuffled", "heavy"),
    ("signed", "uniform", "shuffled"),
    ("small", "float-tenths", "shuffled"),
)


class Exhaustive(Campaign[ExhaustiveRecord], name="exhaustive"):
    def batch_count(self) -> int:
        return sum(
            -(-len(self._graphs(n)) // self.budget.graphs_per_batch) for n in range(1, self._max_n() + 1)
        )

    def run_batch(self, index: int, checker: Checker, tally: Tally[ExhaustiveRecord]) -> None:
        n, size, domain = 1, self.budget.graphs_per_batch, self.solver.accepts
        while index >= (batches := -(-len(self._graphs(n)) // size)):
            n, index = n + 1, index - batches
        fit = () if "huge" in domain.allowed else ("int64",)
        draw, variants = draws("exhaustive", self.settings.seed, n, index), self._variants()
        recipes = [
            Recipe(
                f"graph-{graph}",
                n,
                weights,
                lengths,
                int(draw() * 2**40),
                order=order,
                changes=(*changes, *fit),
                limits=domain.numbers,
            )
            for graph in self._graphs(n)[index * size : (index + 1) * size]
            for weights, lengths, order, *changes in variants
        ]
        group, reach = [("n", str(n))], Reach(checker)
        check_cases(recipes, checker, reach, tally, lambda _: group)
        reach.report("every graph", tally.record.summary)

    def finish(self, record: ExhaustiveRecord) -> None:
        checked, variants = record.groups.get("n", {}), len(self._variants())
        covered = record.details.graphs_by_n = {n: counts.cases // variants for n, counts in checked.items()}
        n = 0
        while n < self._max_n() and covered.get(str(n + 1), 0) == len(self._graphs(n + 1)):
            n += 1
        record.summary.graphs, record.summary.max_n = sum(covered.values()), n if covered else 0

    def _graphs(self, n: int) -> Sequence[int]:
        """The indices of the enumerated graphs of n vertices that the solver accepts."""
        domain = self.solver.accepts
        return _indices(n, min(domain.max_cycle, 4)) if domain.clamp_size(n) == n else ()

    def _variants(self) -> list[tuple[str, ...]]:
        weights, lengths = map(self.solver.accepts.distributions, (WEIGHTS, LENGTHS))
        return [variant for variant in _VARIANTS if variant[0] in weights and variant[1] in lengths]

    def _max_n(self) -> int:
        usual = self.budget.enumerated_n
        if self.solver.accepts.max_cycle == 2:
            usual += 2  # there are few trees
        if self.settings.max_n is None:
            return usual
        if not self.others and self.settings.max_n > MAX_ENUMERATED:
            raise UsageError(
                f"exhaustive takes --max-n up to {MAX_ENUMERATED}, not {self.settings.max_n}: "
                "each vertex more gives 3.5 times the graphs"
            )
        # Each vertex more takes 3.5 times as long, so only a limit meant for this campaign raises it.
        meant = "exhaustive" in self.settings.campaigns and self.settings.max_n <= MAX_ENUMERATED
        return self.settings.max_n if meant else min(usual, self.settings.max_n)


@cache
def _indices(n: int, max_cycle: int) -> Sequence[int]:
    if max_cycle == 4:
        return range(sum(1 for _ in canonical_forms(n)))
    return [index for index, form in enumerate(canonical_forms(n)) if _largest_block(form) <= max_cycle]


def _largest_block(form: Rooted) -> int:
    return max((max(len(branch) + 1, *map(_largest_block, branch)) for branch in form), default=1)
