"""Choose the tests: samples, the largest cases, a greedy cover of solvers, faults and bounds, and filler."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from itertools import chain, cycle, islice

from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.cases.transforms import VARIATIONS, varied
from cactus_median.harness.errors import RunError, UsageError
from cactus_median.harness.export import candidates
from cactus_median.harness.export.candidates import Candidate
from cactus_median.harness.export.planted import catching_candidates
from cactus_median.harness.export.task import Task
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.observer import Observer
from cactus_median.harness.problems.base import ORACLE_IS_QUICK, Answer
from cactus_median.harness.solvers.input_function import InputFunction, written

SAMPLE = "sample"
MOST_TESTS = 10_000  # they are all held in memory, and no judge runs so many

_SOLVER_WORTH = 1000  # planted faults
_SECOND_CATCH_WORTH = 0.01  # of a first: a real solver's fault is never quite the planted one
_RANDOM_SIZES = (30, 200, 12, 2000, 50, 8, 600)
_RANDOM_PER_FILE = 10  # where a file holds many cases
_ATTEMPTS = 20


@dataclass
class SuiteFile:
    purpose: str
    cases: list[Candidate]  # several only if the input takes many

    @property
    def covers(self) -> set[str]:
        return set().union(*(case.covers for case in self.cases))

    def input(self, task: Task) -> bytes:
        return task.interface.write([case.graph for case in self.cases]).encode()

    def answer(self, task: Task) -> bytes:
        return "".join(task.answer_text(case.graph, case.expected) for case in self.cases).encode()


@dataclass
class Suite:
    tests: dict[str, SuiteFile]  # by name, in order
    catchable: set[str]  # the planted faults that some candidate catches

    @property
    def caught(self) -> set[str]:
        return self.catchable.intersection(chain.from_iterable(test.covers for test in self.tests.values()))

    @property
    def largest(self) -> int:
        return max(case.graph.n for test in self.tests.values() for case in test.cases)


def choose_suite(
    task: Task,
    count: int,
    seed: int,
    counterexamples: Collection[Candidate] = (),
    observer: Observer | None = None,
) -> Suite:
    """At most ``count`` tests: fewer only if the limits allow no more that differ."""
    observer = observer or Observer()
    solvers = {name for each in counterexamples for name in each.covers}
    solvers -= {bound for each in counterexamples for bound in task.domain.bounds_reached(each.graph)}
    samples = [SuiteFile(SAMPLE, [each]) for each in candidates.samples(task, seed)]
    samples = samples[: min(2, (count + 8) // 10)]
    large = islice(candidates.largest(task, seed), (count + 2) // 5)
    limits = [SuiteFile(f"largest-{name.replace(' ', '-')}", [each]) for name, each in large]
    seen: set[bytes] = set()
    samples, limits = (list(_unseen(task, tests, seen)) for tests in (samples, limits))
    room = count - len(samples) - len(limits)

    catching = catching_candidates(task, seed, observer)
    pool = [*counterexamples, *catching, *candidates.extremes(task)]
    ranked = _greedy_cover(pool, solvers, Counter(chain.from_iterable(test.covers for test in limits)))
    # With no planted faults to choose by, the catalogue's special graphs get a third of the room.
    special = () if catching else islice(candidates.catalogued(task, seed), room // 3)
    offered = chain(
        (SuiteFile(_purpose(each, solvers), [*each.before, each]) for each in ranked),
        (SuiteFile("special", [each]) for each in special),
        (SuiteFile("random", [each]) for each in _fillers(task, seed, room)),
    )
    chosen = list(observer.over("choosing the cases", islice(_unseen(task, offered, seen), room), room))
    if task.most_cases > 1:
        _add_more_cases(task, seed, samples, chosen, list(ranked))
    tests = [*samples, *sorted(chosen, key=lambda test: max(case.graph.n for case in test.cases)), *limits]
    if not tests:
        raise UsageError(_why_empty(task))
    if task.oracle and all(test.answer(task).strip() in (b"", b"None") for test in tests):
        raise UsageError(f"--oracle {task.oracle.name} gives nothing, for every graph")
    for test in observer.over("confirming the answers", tests, len(tests)):
        for case in test.cases:
            _confirm(task, case)
    width = max(2, len(str(len(tests))))
    names = {f"{number:0{width}}-{test.purpose}": test for number, test in enumerate(tests, 1)}
    return Suite(names, {name for each in pool for name in each.covers if name in FAULTS})


def _unseen(task: Task, tests: Iterable[SuiteFile], seen: set[bytes]) -> Iterator[SuiteFile]:
    for test in tests:
        if (text := test.input(task)) not in seen:
            seen.add(text)
            yield test


def _why_empty(task: Task) -> str:
    if task.problem.compared_up_to is not None:
        return (
            f"--oracle {task.settings.oracle} is too slow for n = {task.sizes.low:,}, the least size in "
            "--n-range: give a faster one, or a longer --timeout"
        )
    if not task.template:
        return f"--input {task.interface.input.text} declines every graph that the suite could hold"
    name = task.problem.name
    return f"these limits leave no graph with a single {name}: use --icpc, or first-{name}"


def _greedy_cover(pool: list[Candidate], solvers: set[str], times: Counter[str]) -> Iterator[Candidate]:
    """Each time the candidate that adds the most, and of equals the smallest, until none adds anything."""

    def worth(candidate: Candidate) -> float:
        new = sum(_SOLVER_WORTH if name in solvers else 1 for name in candidate.covers if not times[name])
        again = sum(times[name] == 1 for name in candidate.covers if name in FAULTS or name in solvers)
        return new + _SECOND_CATCH_WORTH * again

    left = sorted(pool, key=lambda each: each.graph.n)
    while left and worth(best := max(left, key=worth)):
        left.remove(best)
        times.update(best.covers)
        yield best


def _purpose(candidate: Candidate, solvers: set[str]) -> str:
    if candidate.covers & solvers:
        return "counterexample"
    return "faults" if candidate.covers & FAULTS.keys() else "bounds"


def _fillers(task: Task, seed: int, count: int) -> Iterator[Candidate]:
    sizes = dict.fromkeys(map(task.domain.clamp_size, _RANDOM_SIZES))
    for size in sizes if task.sizes.high > _RANDOM_SIZES[0] else ():
        yield from islice(candidates.at_random(task, seed, _ATTEMPTS, size), -(-count // (4 * len(sizes))))
    yield from candidates.at_random(task, seed + 1, _ATTEMPTS * count)


def _add_more_cases(
    task: Task, seed: int, samples: list[SuiteFile], tests: list[SuiteFile], left_out: list[Candidate]
) -> None:
    """Fill files that hold many cases, so that what a solver keeps from one case spoils the next.

    Each graph comes again with one field changed, and graphs of other sizes follow. The first file gets
    the most cases.
    """

    def add(test: SuiteFile, case: Candidate) -> None:
        vertices = case.graph.n + sum(each.graph.n for each in test.cases)
        if len(test.cases) < task.most_cases and vertices <= task.most_vertices:
            test.cases.append(case)

    if len(samples) > 1:
        add(samples[1], samples[0].cases[0])
    for test in tests:
        first = test.cases[-1]
        changed = (GivenCase(name, varied(first.graph, name, task.domain)) for name in VARIATIONS)
        for case in candidates.solved(task, changed if first.graph.n <= ORACLE_IS_QUICK else ()):
            add(test, first)
            add(test, case)
    for test, case in zip(cycle(tests), left_out):
        add(test, case)
    drawn = candidates.at_random(task, seed + 2, _ATTEMPTS * (task.most_cases + len(tests)))
    for index, test in enumerate(tests):
        for case in islice(drawn, _RANDOM_PER_FILE if index else task.most_cases):
            add(test, case)


def _confirm(task: Task, case: Candidate) -> None:
    """Confirm an answer that came from our solver, by our other method and by Dijkstra.

    The centre has one method, so there Dijkstra alone confirms it.
    """
    if isinstance(writer := task.interface.input, InputFunction) and case.graph.n <= ORACLE_IS_QUICK:
        _require_repeatable(writer, case)
    if case.graph.n > ORACLE_IS_QUICK and not task.oracle:
        [second] = task.problem.right_answers([case.graph], 0, "auto")
        answer = Answer(task.problem.expected_values(case.graph, case.expected, task.required_words))
        if failure := task.problem.judge(case.graph, second, answer):
            raise RunError(f"cactus-median disagrees with itself on {case.id}: {failure.message}")
        case.expected = case.expected._replace(proposed_by="")  # so that no solver's check confirms it again


def _require_repeatable(writer: InputFunction, case: Candidate) -> None:
    """Refuse an input function that writes one graph in two ways: the answer might fit only one."""
    if written(writer, copy(case.graph)) != written(writer, case.graph):  # a copy is not in the cache
        raise UsageError(
            f"--input {writer.text} writes different inputs for one graph: draw all random numbers from its "
            "second argument"
        )
