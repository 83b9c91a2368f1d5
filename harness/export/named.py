"""The solvers that the user names, and their counterexamples."""

import uuid
from contextlib import closing
from dataclasses import replace
from typing import Any

from cactus_median.graphs.input_template import DEFAULT_INPUT
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.candidates import Candidate, solved
from cactus_median.harness.export.judging import verdicts_on
from cactus_median.harness.export.progress import Note
from cactus_median.harness.export.task import DEFAULT_SIZES, Task
from cactus_median.harness.running.config import Entry
from cactus_median.harness.running.entries import run_entries
from cactus_median.harness.running.events import Observer
from cactus_median.harness.running.pools import Pool
from cactus_median.harness.running.processes import ProcessPool
from cactus_median.harness.running.request import entries_of, prepare
from cactus_median.harness.solvers.from_settings import READY_SOLVERS
from cactus_median.reports.verdicts import Verdict

# The suite has the largest cases anyway, so the campaigns keep to small ones. One failure catches a solver.
_CAMPAIGNS: dict[str, Any] = {
    "campaigns": ("correctness", "edge-cases", "search"),
    "max_n": 1200,
    "fail_fast": True,
}
_SHARE = 0.2  # of a run's random and searched cases, for a program that must be started for each


def named_solvers(task: Task, options: dict[str, Any], entries: list[Entry], note: Note) -> list[Entry]:
    """Those that can be run. The formats describe the programs among them, as in a comparison."""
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
    prepare(solvers, None, note)
    for each in solvers:
        each.is_default = False  # a submission must follow the formats of the task
    for campaign in (campaign for each in solvers for campaign in each.campaigns):
        if not campaign.solver.keeps_state:
            usual = campaign.budget
            campaign.budget = usual._replace(
                random_cases=int(usual.random_cases * _SHARE), search_share=usual.search_share * _SHARE
            )
    return [each for each in solvers if each.campaigns]


def _asked_the_same(task: Task, entry: Entry) -> Entry:
    """A function gives the medians unless it is told otherwise, which would be wrong for another question."""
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
    run = uuid.uuid4().hex
    with closing(Pool(run) if jobs == 1 else ProcessPool(run, jobs)) as pool:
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
    for each, verdicts in zip(quick_to_fail, verdicts_on(task, quick_to_fail, files, jobs), strict=True):
        for candidate, verdict in zip(found, verdicts, strict=True):
            if verdict.is_failure:
                candidate.covers.add(each.name)
    return found
