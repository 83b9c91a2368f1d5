"""From a case that failed to a small counterexample, and the files that store it."""

import hashlib
import json
import time
from contextlib import ExitStack, closing

from cactus_median.graphs import Graph
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.errors import OVER_TIME_LIMIT
from cactus_median.harness.explanation.explain import explain
from cactus_median.harness.explanation.sanitizers import SanitizedBuild
from cactus_median.harness.failures.records import failure_record
from cactus_median.harness.failures.shrinking import Shrunk, shrink, shrink_sequence
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.problems.base import ORACLE_IS_QUICK, Failure
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.own_oracle import OracleFailed
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.records import FailureRecord
from cactus_median.reports.storage import write_atomically
from cactus_median.reports.verdicts import Verdict

# Each shrinking step that still hangs costs a wait, so steps wait less. The full limit confirms the result.
_SHORT_TIMEOUT = 0.5
_SHRINKING_SHARE = 0.7  # of --shrink-seconds; explaining has the rest


def save_failure(
    outcome: Outcome, campaign: str, solver: Solver, settings: Settings, result: SolverResult
) -> str:
    """Shrink a failed case, explain it and store it. Returns the name of its file."""
    case, _, failure = outcome
    assert failure is not None
    earlier, hint = result.failures.values(), None
    # The experiments take a moment, and one explanation is enough.
    may_explain = settings.shrink_seconds and not (solver.ships_with_us or any(each.hint for each in earlier))
    original = smallest = case if isinstance(case, InvalidGraph) else case.build()
    with Checker(solver) as checker, ExitStack() as builds:
        if isinstance(original, Graph):
            sanitized = builds.enter_context(closing(SanitizedBuild(settings))) if may_explain else None
            deadline = time.monotonic() + settings.shrink_seconds
            share = _SHRINKING_SHARE if may_explain else 1
            smallest, failure = _shrunk(original, failure, checker, share * settings.shrink_seconds)
            if sanitized and all(smallest.n < each.n for each in earlier):
                hint = explain(smallest, failure, checker, settings, sanitized, deadline)
        record = failure_record(smallest, failure, checker)
        record.campaign, record.case, record.solver, record.hint = campaign, case.id, solver.name, hint
        record.original_n, record.shrunk = original.n, smallest is not original
        name = _file_name(record)
        if result.stores_failures and isinstance(solver.interface, ProgramInterface):
            for suffix, text in _program_files(smallest, failure, solver.interface, checker).items():
                write_atomically(result.failure_path(name).with_suffix(suffix), text)
    result.store_failure(name, record)
    return name


def with_smaller_graph(error: OracleFailed, seconds: float) -> OracleFailed:
    """The failure of the user's oracle, on a shrunk graph."""
    with Checker(error.oracle) as checker:
        return OracleFailed(error.oracle, *_shrunk(error.graph, error.failure, checker, seconds))


def _file_name(failure: FailureRecord) -> str:
    """A name based on the content, so that files from many runs can be gathered in one folder."""
    content = json.dumps([failure.signature, failure.n, failure.edges, failure.lengths, failure.weights])
    return f"{failure.kind}-{hashlib.sha256(content.encode()).hexdigest()[:8]}.json"


def _program_files(
    given: Graph | InvalidGraph, failure: Failure, interface: ProgramInterface, checker: Checker
) -> dict[str, str]:
    """The exact input, and the right output."""
    if isinstance(given, InvalidGraph):
        return {".in": interface.write_invalid(given)}
    graphs, output = [*failure.before, given], interface.output
    answers = (
        checker.problem.expected_values(graph, checker.right_answer(graph), output.names) for graph in graphs
    )
    return {
        ".in": interface.write(graphs),
        ".ans": "".join(output.write(each, interface.first_id) for each in answers),
    }


def _shrunk(graph: Graph, failure: Failure, checker: Checker, seconds: float) -> Shrunk:
    if failure.detail == OVER_TIME_LIMIT and graph.n > ORACLE_IS_QUICK:
        return Shrunk(graph, failure._replace(before=()))  # a graph just over the limit would not always fail
    if failure.verdict is not Verdict.TIMEOUT or checker.runner.timeout <= _SHORT_TIMEOUT:
        return shrink_with_state(graph, failure, checker, seconds)
    with checker.runner.within(_SHORT_TIMEOUT):
        result = shrink_with_state(graph, failure, checker, seconds)
    confirmed = None if result.graph is graph else checker.after(result.failure.before).check(result.graph)
    if confirmed is not None and confirmed.verdict is Verdict.TIMEOUT:
        return Shrunk(result.graph, confirmed)
    before = result.failure.before and failure.before
    return Shrunk(graph, failure._replace(recurs=result.failure.recurs, before=before))


def shrink_with_state(graph: Graph, failure: Failure, checker: Checker, seconds: float) -> Shrunk:
    """Shrink to a case that fails in a fresh process, so that replay can reproduce it."""
    fresh, domain = checker.after(()), checker.solver.accepts

    def recurs(with_checker: Checker, candidate: Graph) -> Failure | None:
        found = with_checker.check(candidate)
        return found if found and found.signature == failure.signature else None

    alone = recurs(fresh, graph)
    if alone is None and failure.before and (in_sequence := recurs(checker.after(failure.before), graph)):
        return shrink_sequence(graph, in_sequence, checker, seconds)
    # Restarting for every step is slow, so it is done only if one process misleads the shrinker.
    smallest, found = shrink(graph, alone or failure, checker.check, domain, seconds)
    if (found.verdict.is_limit or smallest is graph) and alone:
        return Shrunk(smallest, found._replace(before=()))
    if again := recurs(fresh, smallest):
        return Shrunk(smallest, again)
    if alone is not None:
        return shrink(graph, alone, fresh.check, domain, seconds)
    return Shrunk(smallest, found._replace(recurs=False, before=()))
