"""Check many small cases against the oracle: the inner loop of correctness, exhaustive and search."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.named import Case
from cactus_median.harness.collector import collector_paused
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.reach import Reach
from cactus_median.reports.verdicts import Verdict

Kind = TypeVar("Kind", bound=Case)

# Of our own solver's cases, one in this many also takes one of its other methods and engines.
_ALTERNATE_EVERY = 8


@collector_paused()
def check_cases(
    cases: Sequence[Kind],
    checker: Checker,
    reach: Reach,
    tally: Tally[Any],
    groups: Callable[[Kind], Iterable[tuple[str, str]]],
) -> None:
    main, alternates = checker.runner, checker.runner.alternates
    waiting = [each for each in zip(cases, checker.solve_all(cases), strict=True) if each[1][1] is not None]
    while waiting and not tally.spent:
        admitted = [each for each in waiting if reach.admits(each[1][0].n)]
        tally.skip(len(waiting) - len(admitted))
        waiting = []
        for index, failure in enumerate(checker.check_each([solved for _, solved in admitted])):
            case, (graph, expected) = admitted[index]
            if main.path:
                tally.count([("path", main.path)], failure is not None)
            if alternates and index % _ALTERNATE_EVERY == 0 and failure is None:
                alternate = alternates[index // _ALTERNATE_EVERY % len(alternates)]
                failure = checker.check_path(alternate, graph, expected)
                tally.count([("path", alternate.path)], failure is not None)
            outcome = reach.outcome(case, graph, failure)
            if outcome.verdict is Verdict.NOT_REACHED:
                tally.skip()
                waiting = admitted[index + 1 :]
                break
            sums = expected if checker.problem.has_distance_sums else None
            tally.add(outcome, groups(case), graph=graph, expected=sums)
            if tally.spent:
                break
