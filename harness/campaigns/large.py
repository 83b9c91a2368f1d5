"""Sizes past the oracle, checked by Dijkstra runs, a second method and metamorphic relations."""

from cactus_median.generators import LENGTHS, WEIGHTS
from cactus_median.generators.cactus import MAX_VERTICES
from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.at_limits import THRESHOLDS, sizes_up_to
from cactus_median.harness.cases.limits import excess_bits
from cactus_median.harness.cases.recipes import Distributions, Recipe, Sampler, draws, pick
from cactus_median.harness.cases.transforms import RELATIONS
from cactus_median.harness.errors import UsageError
from cactus_median.harness.problems.base import Exact
from cactus_median.harness.problems.vertex_problems import confirmed_vertices
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.reach import Reach
from cactus_median.reports.records import LargeRecord, LargeRow
from cactus_median.reports.verdicts import Verdict

_BYTES_PER_VERTEX = 450  # a generous allowance for one case, with the Dijkstra runs and a related graph

_LARGEST = {"quick": THRESHOLDS[-1], "full": 10_000_000}
_SIZES = (25, 100, 400, 1500, 5000, 20_000, THRESHOLDS[-1], 400_000, 2_000_000)
# Above these, numbers stay in machine words: Python integers would take minutes a case.
_ANY_NUMBERS_UP_TO = 5000
_STRETCHED_UP_TO = 20_000
_PLAIN_WEIGHTS = ("uniform", "contested", "contested", "small", "zero-heavy", "unit")
_PLAIN_LENGTHS = ("uniform", "dominated", "small", "zero-heavy")
_NEARBY_CASES = {100: 10, 400: 5, 1500: 2}  # further cases of about each size; listed only if they fail
_ALL_RELATIONS_UP_TO = 5000
# In a quick run of a user's solver, the series of each shape end at these sizes: first for 4-cacti, then for
# any family. Together they pass each threshold.
_LAST_SIZES = ((THRESHOLDS[3], THRESHOLDS[2], THRESHOLDS[1], 5000, 1500), (THRESHOLDS[1], 5000, 1500, 400))
_FURTHER_CASES_UP_TO = 400  # in such a run, nearby and related cases stop here


class Large(Campaign[LargeRecord], name="large"):
    def batch_count(self) -> int:
        if (largest := self._sizes()[-1]) > MAX_VERTICES:
            raise UsageError(f"large takes at most {MAX_VERTICES:,} vertices, not {largest:,}")
        self._named()
        return 2 * len(self.settings.planned_shapes)

    def memory_needed(self) -> int:
        return _BYTES_PER_VERTEX * self._sizes()[-1]

    def run_batch(self, index: int, checker: Checker, tally: Tally[LargeRecord]) -> None:
        """Each shape has two series: of 4-cacti, and of any family."""
        any_family, position = divmod(index, len(self.settings.planned_shapes))
        shape, reach = self.settings.planned_shapes[position], Reach(checker, self.settings.sizes)
        budget = self.budget
        for n in filter(reach.admits, self._series_sizes(any_family, position)):
            recipe = self._recipe(shape, n, bool(any_family))
            graph, row = recipe.build(), _row(recipe)
            further = not budget.shortened and (budget.every_large_case or n <= _FURTHER_CASES_UP_TO)
            outcome = _check(
                recipe, graph, further and checker.problem.has_distance_sums, checker, reach, row
            )
            if not outcome.was_checked:
                continue
            row.outcome = outcome.verdict
            tally.add(outcome, row=row, graph=graph)
            if outcome.failure or (further and not self._check_nearby(recipe, reach, tally)):
                return
        series = f"{shape}, second series" if any_family else shape
        tally.record.summary.reached[series] = reach.reached
        reach.report(series, tally.record.summary)

    def finish(self, record: LargeRecord) -> None:
        record.summary.largest_n = max(
            (row.n for row in record.rows if row.outcome is Verdict.PASSED), default=0
        )
        if self.settings.sizes and record.batches < self.batch_count() and not record.failures:
            record.summary.unmet.append("the time budget ended before every shape had the sizes of --sizes")

    def _series_sizes(self, any_family: int, position: int) -> list[int]:
        sizes, settings = self._sizes(), self.settings
        if settings.sizes:
            return sizes
        if not (self.budget.every_large_case or settings.max_n):
            last = _LAST_SIZES[any_family][: position + 1][-1]
        elif any_family:  # it passes one of the thresholds in place of the largest size
            last = max(THRESHOLDS[1 + position % 2], *sizes[-2:-1], 1)
        else:
            return sizes
        steps = [THRESHOLDS[0]] * any_family + [
            size for size in sizes if 2 * size <= last or size == sizes[0]
        ]
        return sizes_up_to(steps, min(last, sizes[-1]), self.solver.accepts)

    def _check_nearby(self, base: Recipe, reach: Reach, tally: Tally[LargeRecord]) -> bool:
        """Small sizes are cheap, so they get more cases, and more varied ones. False on a failure."""
        draw = draws("large", base.id)
        sampler = Sampler(
            self.solver.accepts_when_large,
            base.n,
            [base.shape],
            range(base.n // 2 + 1, base.n + 1),
            self._named(),
        )
        for _ in range(0 if self.settings.sizes else _NEARBY_CASES.get(base.n, 0)):
            recipe = sampler.recipe(draw)
            outcome = reach.check(recipe, graph := recipe.build())
            if outcome.was_checked:
                tally.add(outcome, row=outcome.failure and _row(recipe, outcome.verdict), graph=graph)
            if outcome.failure:
                return False
        return True

    def _recipe(self, shape: str, n: int, any_family: bool) -> Recipe:
        draw = draws("large", self.settings.seed, shape, n, any_family)
        domain = self.solver.accepts_when_large
        named, small = self._named(), n <= _ANY_NUMBERS_UP_TO
        any_weights = [*domain.distributions(WEIGHTS), "contested", "contested-large"]
        weights = pick(draw, named.weights or (any_weights if small else _PLAIN_WEIGHTS))
        lengths = pick(draw, named.lengths or (domain.distributions(LENGTHS) if small else _PLAIN_LENGTHS))
        family, max_cycle = Sampler(domain, n).blocks(draw, n, plain_share=0 if any_family else 1)
        changes: tuple[str, ...] = () if "huge" in domain.allowed else ("int64",)
        if any_family and n <= _STRETCHED_UP_TO and not named.names_numbers and draw() < 0.5:
            changes = (pick(draw, ("long", "heavy")), *changes)
        seed = int(draw() * 2**40)
        return Recipe(
            shape,
            n,
            weights,
            lengths,
            seed,
            named.mix or (1, 1, 1),
            family=family,
            max_cycle=max_cycle,
            changes=changes,
            limits=domain.numbers,
        )

    def _named(self) -> Distributions:
        return Distributions.named_in(self.settings, self.solver.accepts)

    def _sizes(self) -> list[int]:
        named = self.settings.sizes
        if named and self.budget.every_large_case:
            return sorted(set(named))
        # Any other solver takes every step on the way, so that it is checked as far as it gets.
        largest = max(named, default=self.settings.max_n or _LARGEST[self.settings.profile])
        return sizes_up_to((*_SIZES, *named), largest, self.solver.accepts)


def _check(
    recipe: Recipe, graph: Graph, with_related: bool, checker: Checker, reach: Reach, row: LargeRow
) -> Outcome:
    """Check one case, and perhaps the graphs related to it, and fill in its row."""
    runner, expected = checker.runner, checker.right_answer(graph, 0)
    outcome = reach.check(recipe, graph, expected)
    if outcome.verdict is not Verdict.PASSED:
        return outcome
    row.seconds = round(runner.seconds, 4)
    if isinstance(expected, Exact) and checker.last_answer:
        row.dijkstra_runs = len(confirmed_vertices(graph, expected, checker.last_answer))
        row.second_method = None if runner.path.startswith(expected.proposed_by) else expected.proposed_by
    for name in _relations(graph, recipe.seed) if with_related else ():
        related, sums_from = RELATIONS[name](graph, recipe.seed)
        if checker.solver.accepts.within_limits(related):
            case = recipe._replace(changes=(*recipe.changes, name))
            found = reach.check(case, related, Exact.from_scores(sums_from(expected.scores)))
            if found.verdict is not Verdict.PASSED:
                return found if found.failure else outcome
            row.relations = f"{row.relations}, {name}" if row.relations else name
    return outcome


def _row(recipe: Recipe, outcome: Verdict = Verdict.PASSED) -> LargeRow:
    family = recipe.family
    if family == "cactus":
        family = "tree" if recipe.max_cycle == 2 else f"{recipe.max_cycle}-cactus"
    shape, n, weights, lengths = recipe[:4]
    return LargeRow(shape=shape, family=family, weights=weights, lengths=lengths, n=n, outcome=outcome)


def _relations(graph: Graph, seed: int) -> list[str]:
    lengths, weights = graph.length_column, graph.weight_column
    whole = all(not column.is_float and column.denominator == 1 for column in (lengths, weights))
    # Scaling and the branch must leave every sum inside int64.
    names = list(RELATIONS) if whole and not excess_bits(graph, spare_factor=64) else ["relabelled"]
    return names if graph.n <= _ALL_RELATIONS_UP_TO else [names[seed % len(names)]]
