"""Cases that adapt to the solver: magic values, ties, colliding ids, and repeated calls."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from random import Random

from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.against_oracle import check_cases
from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.size_sweep import is_too_large
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.catalogue import small_cases
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.cases.sampling import USUAL_MAX_N, Sampler, draws
from cactus_median.harness.checking.checker import ORACLE_IS_QUICK, Checker
from cactus_median.harness.checking.outcomes import Outcome
from cactus_median.harness.checking.runners import FunctionRunner
from cactus_median.harness.detection.probes import probes_for
from cactus_median.harness.execution_errors import ExecutionError
from cactus_median.harness.interfaces.answers import Answer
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
from cactus_median.reports.records import CampaignRecord

_ROUNDS = {"quick": 1, "full": 10}
_SECONDS_PER_BATCH = {"quick": 3.5, "full": 30.0}  # of the solver's processor time
_CHUNK = 100  # cases between two looks at the clock
_TRACED_PER_STRATEGY, _TRACED_AT_RANDOM, _TRACED_SIZE = 150, 400, 1100
_TRACED_LARGE = 8  # graphs above the usual size, since tracing is slow
_TRACING_SECONDS = 60.0
_MOST_LISTED = 20  # lines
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
        elif strategy is not STATE or self.solver.takes_batches or not self.solver.is_program:
            self._check(strategy, target, checker, tally)

    def finish(self, record: CampaignRecord) -> None:
        if not record.cases:
            missed = record.summary.unmet if self.name in self.settings.campaigns else record.summary.not_run
            missed.append("every strategy: none has a case that fits the solver's limits and the time")

    def _target(self, key: str, checker: Checker) -> Target:
        found = [] if self.solver.is_ours else constants.in_files(self.solver)
        if isinstance(checker.runner, FunctionRunner) and not self.solver.is_ours:
            with suppress(ExecutionError):
                found = checker.runner.inspect(constants.in_objects) + found
        sizes = self.solver.accepts.n_range
        limits = [limit for limit in (self.settings.max_n, sizes and sizes.high) if limit]
        max_n = min(LARGEST, *limits or [USUAL_LARGEST])
        rng = Random(f"search/{self.settings.seed}/{key}")
        return Target(
            self.solver.accepts, rng, constants.telling(found), self.solver.interface.first_id, max_n
        )

    def _check(
        self, strategy: Strategy, target: Target, checker: Checker, tally: Tally[CampaignRecord]
    ) -> None:
        """Check until the cases or the batch's time run out. A size that is too slow ends the larger ones."""
        runner, group = checker.runner, [("strategy", strategy.name)]
        seconds = math.inf if self.solver.fast else _SECONDS_PER_BATCH[self.settings.profile]
        deadline, cases, small = runner.cpu_seconds + seconds, strategy.cases(target), list[GivenCase]()
        chunk = min(_CHUNK * (5 if self.solver.takes_batches else 1), max(self.affordable(0.5), 1))
        for case in cases:
            if case.graph.n <= ORACLE_IS_QUICK:
                small.append(case)
            elif case.graph.n < target.too_large:
                started = runner.cpu_seconds
                failure = checker.check(case.graph)
                too_slow = failure is not None and is_too_large(failure, case.graph.n)
                if too_slow or runner.cpu_seconds - started > seconds / 4:
                    target.too_large = case.graph.n
                if not too_slow:
                    tally.add(Outcome.of(case, failure), group, graph=case.graph)
            if len(small) >= chunk and not tally.spent:
                check_cases(small, checker, tally, lambda _: group)
                small = []
            if tally.spent or runner.cpu_seconds > deadline:
                break
        if small and not tally.spent:
            check_cases(small, checker, tally, lambda _: group)
        too_large = target.too_large
        if not tally.spent and (too_large < math.inf or next(cases, None)):
            left_out = (
                f"further graphs of {too_large:,} vertices or more" if too_large < math.inf else "some cases"
            )
            tally.record.summary.not_run.append(f"{strategy.name}: {left_out} did not fit the time")

    def _advise(self, target: Target, checker: Checker, record: CampaignRecord) -> None:
        runner = checker.runner
        if self.solver.is_ours:
            return
        if target.constants:
            record.notes.append(f"Constants found in the solver: {', '.join(map(str, target.constants))}.")
        for graph, _ in probes_for(target.domain)[:1]:
            answer = runner.try_to_ask(graph)
            if (
                isinstance(answer, Answer)
                and answer.medians is not None
                and (answer.cost, answer.sums) == (None, None)
            ):
                record.hints.append(_SHARPER)
        if isinstance(runner, FunctionRunner):
            sample = sorted(self._sample(target), key=lambda graph: graph.n)
            graphs = [graph for graph in sample if graph.n <= USUAL_MAX_N]
            large = sample[len(graphs) :][::-1]
            graphs += large[:: len(large) // _TRACED_LARGE + 1]
            with suppress(ExecutionError):  # tracing may make it too slow
                files = runner.inspect(unreached, self.solver.interface, graphs, timeout=_TRACING_SECONDS)
                record.hints += (text for each in files if (text := _describe(each, len(graphs))))
                if files and not any(each.lines or each.branches for each in files):
                    record.notes.append(f"A sample of {len(graphs):,} cases reached every line and branch.")

    def _sample(self, target: Target) -> Iterable[Graph]:
        """Some cases of each campaign."""
        domain, draw = target.domain, draws("coverage", self.settings.seed)
        sampler, largest = (
            Sampler(domain, min(USUAL_MAX_N // 2, target.max_n)),
            min(target.max_n, _TRACED_SIZE),
        )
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
