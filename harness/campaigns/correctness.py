"""The correctness campaign: random cases against the oracle, or else the user's own graph files."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from functools import cache, cached_property
from pathlib import Path

from cactus_median.graphs import GraphError
from cactus_median.graphs.components import require_connected
from cactus_median.harness.campaigns.base import ENDLESS, Campaign, check_cases
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.named import FileCase, visible_files
from cactus_median.harness.cases.recipes import USUAL_MAX_N, Distributions, Recipe, Sampler, draws
from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.checker import Checker, oracle_limit
from cactus_median.harness.solvers.reach import Reach
from cactus_median.oracle import MAX_VERTICES
from cactus_median.reports.records import CampaignRecord, RunRecord
from cactus_median.reports.verdicts import Verdict

# Each run of this many cases has its own seed, so a longer campaign extends a shorter one.
_RUN = 100
_CHOSEN_FROM = 3000  # cases, of which a solver that starts slowly gets only the most varied
# Each batch costs a start of the solver, so batches grow as a run goes on: they double after every ten.
_EQUAL_BATCHES, _GROWN_SIZE = 10, 1000
_FIRST_SCHEME_THAT_GROWS = 5

_FILES_PER_BATCH = 8


class Correctness(Campaign[CampaignRecord], name="correctness"):
    _batches_grow = True

    def resume(self, record: CampaignRecord, run: RunRecord) -> None:
        self._batches_grow = int(run.versions.get("case scheme", 0)) >= _FIRST_SCHEME_THAT_GROWS

    def batch_count(self) -> int:
        self._named()
        cases = self._case_count()
        return ENDLESS if cases == ENDLESS else bisect_left(range(cases), cases, key=self._cases_before)

    def run_batch(self, index: int, checker: Checker, tally: Tally[CampaignRecord]) -> None:
        reach = Reach(checker, self._sizes())
        check_cases(self.recipes(index), checker, reach, tally, _groups)
        reach.report("random graphs", tally.record.summary)

    def finish(self, record: CampaignRecord) -> None:
        if self._is_shortened():
            counts = f"the {self._case_count():,} most varied of {_CHOSEN_FROM:,} cases"
            record.summary.not_run.append(
                f"{counts} were chosen, as a runtime starts for each; --cases sets the number"
            )

    def recipes(self, index: int) -> list[Recipe]:
        start, stop = self._cases_before(index), min(self._cases_before(index + 1), self._case_count())
        if self._is_shortened():
            return _most_varied_first(self._drawn(0, _CHOSEN_FROM))[start:stop]
        return self._drawn(start, stop)

    def _drawn(self, start: int, stop: int) -> list[Recipe]:
        sampler = Sampler(
            self.solver.accepts, self._max_n(), self.settings.shapes, self._sizes(), self._named()
        )
        recipes = []
        for first in range(start, stop, _RUN):
            draw = draws("correctness", self.settings.seed, first)
            recipes += [sampler.recipe(draw) for _ in range(min(_RUN, stop - first))]
        return recipes

    def _named(self) -> Distributions:
        return Distributions.named_in(self.settings, self.solver.accepts)

    def _is_shortened(self) -> bool:
        return self.budget.shortened and self.settings.cases is None and self.settings.duration is None

    def _case_count(self) -> int:
        return self.settings.cases or (ENDLESS if self.settings.duration else self.budget.random_cases)

    def _cases_before(self, index: int) -> int:
        if self._is_shortened():
            return index * self.budget.cases_per_batch
        if self.solver.accepts.clamp_size(max(self._sizes(), default=self._max_n())) > 4 * USUAL_MAX_N:
            return index * _RUN
        cases, size = 0, max(self.budget.cases_per_batch, _RUN)
        while self._batches_grow and index > _EQUAL_BATCHES and size < _GROWN_SIZE:
            cases, index = cases + _EQUAL_BATCHES * size, index - _EQUAL_BATCHES
            size = min(2 * size, _GROWN_SIZE)
        return cases + index * size

    def _max_n(self) -> int:
        max_n = self.settings.max_n
        if max_n is None or (max_n > MAX_VERTICES and self.others):
            return USUAL_MAX_N  # a larger limit is meant for the other campaigns
        return _within_oracle("--max-n", max_n)

    def _sizes(self) -> list[int]:
        if {"large", "scaling"} & self.others:  # the sizes are meant for those
            return []
        return [_within_oracle("--sizes", size) for size in self.settings.sizes]


def _most_varied_first(recipes: list[Recipe]) -> list[Recipe]:
    """Every pair of distributions comes up before any repeats, in proportion to its odds."""
    totals, seen = Counter(recipe[2:4] for recipe in recipes), Counter[tuple[object, ...]]()
    ranked = []
    for recipe in recipes:
        ranked.append((seen[recipe[2:4]] / totals[recipe[2:4]], -recipe.n, recipe))
        seen[recipe[2:4]] += 1
    return [recipe for *_, recipe in sorted(ranked, key=lambda entry: entry[:2])]


def _within_oracle(option: str, n: int) -> int:
    if n > MAX_VERTICES:
        raise UsageError(
            f"{option} {n} is past the oracle's limit of {MAX_VERTICES:,} vertices; "
            "the campaign 'large' checks such sizes"
        )
    return n


def _groups(recipe: Recipe) -> Iterable[tuple[str, str]]:
    family = recipe.family
    if family == "cactus" and recipe.max_cycle <= 4:
        family = "tree" if recipe.max_cycle == 2 else "4-cactus"
    numbers = ("weights", recipe.weights), ("lengths", recipe.lengths)
    return ("shape", recipe.shape), *numbers, ("size", _size_class(recipe.n)), ("family", family)


@cache
def _size_class(n: int) -> str:
    top = max(4, 1 << (n - 1).bit_length())
    return f"{1 if top == 4 else top // 2 + 1}-{top}"


class UserGraphs(Campaign[CampaignRecord]):
    name = "correctness"

    @cached_property
    def _cases(self) -> list[FileCase]:
        from cactus_median.graphs.formats import is_graph_file

        folder = Path(self.settings.graphs or "")
        if not folder.exists():
            raise UsageError(f"--graphs: {folder} does not exist")
        if folder.is_file():
            return [FileCase(folder)]
        if not (files := list(filter(is_graph_file, visible_files(folder)))):
            raise UsageError(f"--graphs: {folder} holds no graph file")
        return list(map(FileCase, files))

    def input_files(self) -> list[str]:
        return [str(path) for case in self._cases for path in (case.path, case.weights_file) if path]

    def batch_count(self) -> int:
        return -(-len(self._cases) // _FILES_PER_BATCH)

    def run_batch(self, index: int, checker: Checker, tally: Tally[CampaignRecord]) -> None:
        for case in self._cases[index * _FILES_PER_BATCH :][:_FILES_PER_BATCH]:
            if not tally.spent and (cause := self._check_file(case, checker, tally)):
                named = cause if cause.startswith(str(case.path)) else f"{case.path}: {cause}"
                tally.record.notes.append(f"Skipped {named}")
                tally.skip()

    def finish(self, record: CampaignRecord) -> None:
        if not record.cases:
            raise UsageError(
                f"--graphs: no file in {self.settings.graphs} could be checked. {record.notes[0]}"
            )

    def _check_file(self, case: FileCase, checker: Checker, tally: Tally[CampaignRecord]) -> str | None:
        """Returns why the file was skipped, if it was."""
        try:
            require_connected(graph := case.build())
        except GraphError as error:
            return str(error)
        except OSError as error:
            return error.strerror
        if options := self.solver.accepts.lacks(graph):
            return f"the solver gets such a graph only with {' '.join(options)}"
        reach = Reach(checker)
        outcome = reach.check(case, graph, checker.right_answer(graph, oracle_limit(graph)))
        if outcome.verdict is Verdict.NOT_REACHED:
            reach.report(str(case.path), tally.record.summary)
            return "too large for the solver"
        if not outcome.was_checked:
            return "--input declines it"
        tally.add(outcome, [("file", str(case.path))], graph=graph)
        return None
