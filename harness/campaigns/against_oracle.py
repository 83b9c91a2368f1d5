"""Check many small cases against the oracle: the inner loop of correctness, exhaustive and search."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from cactus_median.harness.campaigns.size_sweep import is_too_large
from cactus_median.harness.campaigns.tally import Tally
from cactus_median.harness.cases.named import Case
from cactus_median.harness.checking.checker import Checker
from cactus_median.harness.checking.outcomes import Outcome
from cactus_median.harness.collector import collector_paused

Kind = TypeVar("Kind", bound=Case)

# Of our own solver's cases, one in this many also takes one of its other methods and engines.
_ALTERNATE_EVERY = 8


@collector_paused()
def check_cases(
    cases: Sequence[Kind],
    checker: Checker,
    tally: Tally[Any],
    groups: Callable[[Kind], Iterable[tuple[str, str]]],
) -> None:
    main, alternates = checker.runner, checker.runner.alternates
    solved = checker.solve_all(cases)
    for index, failure in enumerate(checker.check_each(solved)):
        (graph, expected), (turn, waits) = solved[index], divmod(index, _ALTERNATE_EVERY)
        if main.path:
            tally.count([("path", main.path)], failure is not None)
        if alternates and not waits and failure is None:
            alternate = alternates[turn % len(alternates)]
            failure = checker.check_path(alternate, graph, expected)
            tally.count([("path", alternate.path)], failure is not None)
        if failure is not None and is_too_large(failure, graph.n):
            left = range(index + 1, len(cases))
            smaller = [cases[later] for later in left if solved[later][0].n < graph.n]
            tally.skip(1 + len(left) - len(smaller))
            check_cases(smaller, checker, tally, groups)
            return
        tally.add(Outcome.of(cases[index], failure), groups(cases[index]), graph=graph, expected=expected)
        if tally.spent:
            return
