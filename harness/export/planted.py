"""Find the candidates that catch planted faults, as a judge would: on the required parts of the output."""

from collections.abc import Iterable, Iterator
from itertools import chain

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import as_numbers
from cactus_median.harness.export import candidates
from cactus_median.harness.export.candidates import Candidate
from cactus_median.harness.export.task import Task
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.observer import Observer
from cactus_median.harness.problems.base import Answer, Exact
from cactus_median.harness.problems.words import PARTS, Form
from cactus_median.harness.search import constants
from cactus_median.solver.reference import ReferenceResult

# The planted faults are plain Python, so the work is bounded by the vertices that each is given.
_RANDOM_VERTICES, _SEARCH_VERTICES, _MOST_TRIED = 5000, 20_000, 1000
_LARGEST_SEARCHED = 5000
_SMALL = 60  # vertices: a graph up to this size is tried on every fault
_CATCHES_KEPT = 3  # for each fault, so that some will catch other faults too


def answer_of(result: ReferenceResult, graph: Graph, task: Task) -> Answer:
    """What a program with this result would print, without the optional words."""
    found = Exact(result.medians, result.cost, as_numbers(result.distance_sums, graph.n, "sum", "vertex"))
    values = {word: PARTS[word].right(graph, found) for word in task.required_words}
    single = (Form.ANY_VERTEX, Form.FIRST_VERTEX)
    return Answer(
        {word: value[:1] if PARTS[word].form in single else value for word, value in values.items()}
    )


def is_caught(solver: PlainSolver, graph: Graph, exact: Exact, task: Task) -> bool:
    try:
        result = solver(graph)
        if result.medians == exact.best and result.distance_sums == exact.scores.tolist():
            return False
        return (
            task.problem.judge(graph, exact._replace(proposed_by=""), answer_of(result, graph, task))
            is not None
        )
    except Exception:  # a crash is a catch
        return True


def faults_within(task: Task) -> dict[str, type[PlainSolver]]:
    """The planted faults that a single graph within the suite's limits could catch.

    They are all faults in distance sums, so no other question has any.
    """
    domain = task.domain
    granted = domain.allowed | ({"huge"} if domain.weight_range and domain.length_range else set())
    return {
        name: fault
        for name, fault in FAULTS.items()
        if task.problem.has_distance_sums and not fault.stateful and granted.issuperset(fault.allow)
        if fault.family is None or domain.family != "cactus"
    }


def catching_candidates(task: Task, seed: int, observer: Observer) -> list[Candidate]:
    """A few candidates for each fault, with all the faults that each one catches in its ``covers``."""
    if not (faults := faults_within(task)):
        return []
    drawn = list(_within(_RANDOM_VERTICES, candidates.at_random(task, seed, _MOST_TRIED)))
    tied = _within(_RANDOM_VERTICES // 2, candidates.searched(task, "ties", (), seed, _SMALL))
    # Larger graphs catch more faults at once, so the random ones come before the catalogue.
    small, closed = [*drawn, *tied, *candidates.catalogued(task)], list(candidates.closed_forms(task))
    kept: dict[Candidate, None] = {}
    rare = []
    for name, fault in observer.over("trying the planted faults", faults.items(), len(faults)):
        if fault.strategy:
            own = constants.ranked_constants(constants.in_objects(fault()))
            found = candidates.searched(task, fault.strategy, own, seed, _LARGEST_SEARCHED)
            tried = _within(_SEARCH_VERTICES, found)
        else:
            tried = chain(small, closed)
        catches = []
        for each in tried:
            if is_caught(fault(), each.graph, each.expected, task):
                catches.append(each)
                each.covers.add(name)
            if len(catches) == _CATCHES_KEPT or (catches and each.graph.n > _SMALL):
                break
        kept |= dict.fromkeys(catches)
        rare += [name] if catches and catches[0].graph.n > _SMALL else []
    catchable = faults.keys() & chain.from_iterable(each.covers for each in kept)
    for each in kept:
        for name in catchable if each.graph.n <= _SMALL else rare:
            if is_caught(faults[name](), each.graph, each.expected, task):
                each.covers.add(name)
    return list(kept)


def _within(vertices: int, offered: Iterable[Candidate]) -> Iterator[Candidate]:
    for candidate in offered:
        yield candidate
        if (vertices := vertices - candidate.graph.n) <= 0:
            return
