"""Cases that adapt to the solver: magic values, ties, colliding ids, and repeated calls."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from random import Random

from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.base import Campaign, check_cases
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.catalogue import small_cases
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.cases.recipes import USUAL_MAX_N, Sampler, draws
from cactus_median.harness.problems.base import ORACLE_IS_QUICK
from cactus_median.harness.problems.words import PARTS
from cactus_median.harness.search import constants
from cactus_median.harness.search.line_coverage import Unreached, unreached
from cactus_median.harness.search.strategies import (
    LARGEST,
    STATE,
    STRATEGIES,
    USUAL_LARGEST,
    Strategy,
    Target,
)
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.reach import Reach
from cactus_median.reports.records import CampaignRecord

_ROUNDS = {"quick": 1, "full": 10}
_CHUNK = 500  # small cases that the oracle solves together
_TRACED_PER_STRATEGY, _TRACED_AT_RANDOM, _TRACED_SIZE = 150, 400, 1100
_TRACED_LARGE = 8  # graphs above the usual size, since tracing is slow
_TRACING_SECONDS = 60.0
_MOST_LISTED = 20  # lines
_MEDIAN_WORDS = {word for word, part in PARTS.items() if part.key == PARTS["medians"].key}
_SHARPER = (
    "The solver gives only medians, and most wrong sums do not move a median. "
    "If it gave all n sums too, the test would be much sharper."
)


class Search(Campaign[CampaignRecord], name="search"):
    """A batch for each strategy and round, and a last one that looks at the solver itself."""

    strategies: Sequence[Strategy] = STRATEGIES

    def batch_count(self) -> int:
        return len(self.strategies) * _ROUNDS[self.settings.profile] + 1

    def run_batch(self, index: int, checker: Checker, tally: Tally[CampaignRecord]) -> None:
        turn, position = divmod(index, len(self.strategies))
        strategy = self.strategies[position]
        target = self._target(f"{strategy.name}/{turn}", checker)
        if index == self.batch_count() - 1:
            self._advise(target, checker, tally.record)
        elif strategy is not STATE or self.solver.keeps_state:
            self._check(strategy, target, checker, tally)
            answer = checker.last_answer
            if answer and answer.values.keys() <= _MEDIAN_WORDS and not self.solver.ships_with_us:
                tally.record.hints.append(_SHARPER)

    def _target(self, key: str, checker: Checker) -> Target:
        found = constants.constants_of(self.solver, checker.runner)
        sizes = self.solver.accepts.n_range
        limits = [limit for limit in (self.settings.max_n, sizes and sizes.high) if limit]
        max_n = min(LARGEST, *limits or [USUAL_LARGEST])
        rng = Random(f"search/{self.settings.seed}/{key}")
        return Target(
            self.solver.accepts, rng, constants.ranked_constants(found), self.solver.interface.first_id, max_n
        )

    def _check(
        self, strategy: Strategy, target: Target, checker: Checker, tally: Tally[CampaignRecord]
    ) -> None:
        reach, group, small = Reach(checker), [("strategy", strategy.name)], list[GivenCase]()
        for case in strategy.cases(target, self.budget.search_share):
            if case.graph.n <= ORACLE_IS_QUICK:
                small.append(case)
            elif (outcome := reach.check(case, case.graph)).was_checked:
                tally.add(outcome, group, graph=case.graph)
            if len(small) >= _CHUNK:
                check_cases(small, checker, reach, tally, lambda _: group)
                small = []
            if tally.spent:
                return
        check_cases(small, checker, reach, tally, lambda _: group)
        reach.report(strategy.name, tally.record.summary)

    def _advise(self, target: Target, checker: Checker, record: CampaignRecord) -> None:
        if self.solver.ships_with_us:
            return
        if target.constants:
            record.notes.append(f"Constants found in the solver: {', '.join(map(str, target.constants))}.")
        # Only Python functions can be traced, and only on small graphs.
        if not isinstance(self.solver, FunctionSolver) or target.domain.clamp_size(1) > _TRACED_SIZE:
            return
        sample = sorted(self._sample(target), key=lambda graph: graph.n)
        graphs = [graph for graph in sample if graph.n <= USUAL_MAX_N]
        large = sample[len(graphs) :][::-1]
        graphs += large[:: len(large) // _TRACED_LARGE + 1]
        files = checker.runner.inspect(unreached, self.solver.interface, graphs, timeout=_TRACING_SECONDS)
        record.hints += (text for each in files if (text := _describe(each, len(graphs))))
        if files and not any(each.lines or each.branches for each in files):
            record.notes.append(f"A sample of {len(graphs):,} cases reached every line and branch.")

    def _sample(self, target: Target) -> Iterable[Graph]:
        """Some cases of each campaign."""
        domain, draw = target.domain, draws("coverage", self.settings.seed)
        sampler = Sampler(domain, min(USUAL_MAX_N // 2, target.max_n))
        largest = min(target.max_n, _TRACED_SIZE)
        smaller = replace(target, max_n=min(target.max_n, ORACLE_IS_QUICK))
        return chain(
            filter(domain.admits, small_cases().values()),
            (sampler.recipe(draw).build() for _ in range(_TRACED_AT_RANDOM)),
            (case.graph for each in STRATEGIES for case in islice(each.cases(smaller), _TRACED_PER_STRATEGY)),
            (
                Sampler(domain, n, [shape], [n]).recipe(draw).build()
                for n in [largest // 4 + 1]
                for shape in ("chain", "star")
            ),
        )


def _describe(file: Unreached, cases: int) -> str:
    def listed(lines: list[int]) -> str:
        more = f" and {len(lines) - _MOST_LISTED} more" if len(lines) > _MOST_LISTED else ""
        return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:_MOST_LISTED]))}{more}"

    parts = [f"ran {listed(file.lines)}"] if file.lines else []
    parts += [f"took the other branch at {listed(file.branches)}"] if file.branches else []
    return f"In {file.file}, none of {cases:,} traced cases {', or '.join(parts)}." if parts else ""
