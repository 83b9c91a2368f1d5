"""The solvers that the user names: their counterexamples, and their verdicts as a judge would give them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.graphs.input_template import DEFAULT_INPUT
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.candidates import Candidate, solved
from cactus_median.harness.export.task import DEFAULT_SIZES, Task
from cactus_median.harness.observer import Observer
from cactus_median.harness.running.config import Entry
from cactus_median.harness.running.processes import local_pool
from cactus_median.harness.running.request import entries_of, prepare
from cactus_median.harness.running.start import run_entries
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import READY_SOLVERS
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.verdicts import Verdict

CRASHES = frozenset({Verdict.CRASH, Verdict.EXCEPTION, Verdict.MEMORY})

# A solver that has timed out once is known to be too slow, and further tests only look for other faults.
_SECONDS_AFTER_A_TIMEOUT = 2.0

# The suite has the largest cases anyway, so the campaigns keep to small ones. One failure catches a solver.
_CAMPAIGNS: dict[str, Any] = {
    "campaigns": ("correctness", "edge-cases", "search"),
    "max_n": 1200,
    "fail_fast": True,
}
_SHARE = 0.2  # of a run's random and searched cases, for a program that must be started for each


class Judged(NamedTuple):
    name: str
    solver: Solver
    verdicts: dict[str, Verdict]  # by test. Only for a package do they go on after a failure

    @property
    def failed(self) -> dict[str, Verdict]:
        return {test: verdict for test, verdict in self.verdicts.items() if verdict.is_failure}


def judged(
    task: Task, solvers: list[Entry], tests: dict[str, list[Candidate]], jobs: int, observer: Observer
) -> list[Judged]:
    found = verdicts_on(task, solvers, list(tests.values()), jobs, observer, until_failure=not task.package)
    return [
        Judged(each.name, each.solver, dict(zip(tests, verdicts, strict=False)))
        for each, verdicts in zip(solvers, found, strict=True)
    ]


def verdicts_on(
    task: Task,
    solvers: list[Entry],
    files: Sequence[Sequence[Candidate]],
    jobs: int,
    observer: Observer,
    *,
    until_failure: bool = False,
) -> list[list[Verdict]]:
    """For each solver, its verdict on each file. Threads suffice, as each solver has its own process."""
    found: list[list[Verdict]] = [[] for _ in solvers]
    with ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(jobs))
        active = [
            (stack.enter_context(Checker(each.solver)), own) for each, own in zip(solvers, found, strict=True)
        ]
        for file in observer.over("judging the solvers", files, len(files)) if solvers else ():
            waiting = [threads.submit(_verdict, task, checker, file) for checker, _ in active]
            for future, (_, own) in zip(waiting, active, strict=True):
                own.append(future.result())
            active = [(checker, own) for checker, own in active if not (until_failure and own[-1].is_failure)]
    return found


def _verdict(task: Task, checker: Checker, file: Sequence[Candidate]) -> Verdict:
    """The verdict on one file. As on a judge, a crash or a timeout outweighs a wrong answer."""
    checker.begin_batch()
    given = _solved_for(task, checker, file)
    verdict = Verdict.PASSED if len(given) == len(file) else Verdict.NOT_APPLICABLE
    for failure in filter(None, checker.check_each(given)):
        if failure.verdict is Verdict.TIMEOUT:
            least = max(_SECONDS_AFTER_A_TIMEOUT, 2 * (checker.solver.limits.time_limit or 0))
            checker.runner.timeout = min(checker.runner.timeout, least)
        if failure.verdict in CRASHES or failure.verdict.is_limit:
            return failure.verdict
        verdict = verdict if verdict.is_failure else failure.verdict
    return verdict


def _solved_for(task: Task, checker: Checker, file: Sequence[Candidate]) -> list[tuple[Graph, Any]]:
    """The cases that the solver takes. They keep the suite's answers, if those answer its question."""
    solver = checker.solver
    has_cycles = solver.accepts.max_cycle > 2
    cases = [
        each
        for each in file
        if solver.accepts.within_limits(each.graph) and (has_cycles or each.graph.m < each.graph.n)
    ]
    if solver.problem.oracle_key != task.problem.oracle_key or any(
        solver.interface.arranged(each.graph) is not each.graph for each in cases
    ):
        return [pair for pair in checker.solve_graphs([each.graph for each in cases]) if pair[1] is not None]
    return [(each.graph, each.expected) for each in cases if solver.interface.takes(each.graph)]


def named_solvers(
    task: Task, options: dict[str, Any], entries: list[Entry], observer: Observer
) -> list[Entry]:
    """The named solvers that can be run. The suite's formats apply to the programs among them."""
    if not entries:
        return []
    shared: dict[str, Any] = {"n_range": tuple(task.sizes if task.oracle else DEFAULT_SIZES)}
    shared |= options | _CAMPAIGNS
    if not options.get("detect"):
        shared.setdefault("input", DEFAULT_INPUT.text)
        entries = [_asked_the_same(task, each) for each in entries]
    shared["max_n"] = max(shared["max_n"], shared["n_range"][0])
    # With one more entry even a single function is treated as in a comparison, and gets only the limits.
    solvers = entries_of(shared, [*entries, Entry()], None)[:-1]
    prepare(solvers, None, observer)
    for each in solvers:
        each.may_detect_later = False  # a submission must follow the formats of the task
    for campaign in (campaign for each in solvers for campaign in each.campaigns):
        if not campaign.solver.keeps_state:
            usual = campaign.budget
            campaign.budget = usual._replace(
                random_cases=int(usual.random_cases * _SHARE), search_share=usual.search_share * _SHARE
            )
    return [each for each in solvers if each.campaigns]


def _asked_the_same(task: Task, entry: Entry) -> Entry:
    """The solver, set to answer the suite's question. By default a function would give the medians."""
    words = task.required_words
    is_function = entry.options.get("solver", "auto") not in READY_SOLVERS
    if not is_function or (task.problem.has_distance_sums and "antimedian" not in words) or task.oracle:
        return entry
    return replace(entry, options={"output": ", ".join(words)} | entry.options)


def detected_program(solvers: list[Entry]) -> Entry:
    for each in solvers:
        if each.solver.kind == "program" and not each.solver.assumed:
            return each
    raise UsageError(
        "--detect takes the formats from a program that is mostly right: name one with --source or --command"
    )


def counterexamples(task: Task, solvers: list[Entry], jobs: int, observer: Observer) -> list[Candidate]:
    """The shrunk failures of each solver. Each is tried on the others, so that one may serve for several."""
    if not solvers:
        return []
    observer.note(f"looking for cases that {solvers[0].name if len(solvers) == 1 else 'each solver'} fails")
    with closing(local_pool(jobs)) as pool:
        results = run_entries(solvers, [None] * len(solvers), pool, observer)
    found: list[Candidate] = []
    quick_to_fail = []
    for each, result in zip(solvers, results, strict=True):
        failures = result.failures.values()
        if failures and not any(failure.kind is Verdict.TIMEOUT for failure in failures):
            quick_to_fail.append(each)
        for failure in failures:
            graphs = [record.graph for record in (*failure.before, failure)][-task.most_cases :]
            cases = [GivenCase(failure.case or "", graph) for graph in graphs if task.domain.admits(graph)]
            held = list(solved(task, cases))
            if len(held) == len(graphs) and sum(graph.n for graph in graphs) <= task.most_vertices:
                held[-1].before = tuple(held[:-1])
                held[-1].covers.add(each.name)
                found.append(held[-1])
    files = [(*candidate.before, candidate) for candidate in found]
    for each, verdicts in zip(
        quick_to_fail, verdicts_on(task, quick_to_fail, files, jobs, Observer()), strict=True
    ):
        for candidate, verdict in zip(found, verdicts, strict=True):
            if verdict.is_failure:
                candidate.covers.add(each.name)
    return found
