"""Find the candidates that catch planted faults, as a judge would: on the required parts of the output."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

from cactus_median.graphs import Graph
from cactus_median.harness.export import candidates
from cactus_median.harness.export.candidates import Candidate
from cactus_median.harness.export.problem import Problem
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.interfaces.answers import Answer, Exact
from cactus_median.harness.interfaces.output_template import Part, answer_from_parts
from cactus_median.harness.search import constants
from cactus_median.solver.reference import ReferenceResult

# The planted faults are plain Python, so the work is bounded by the vertices that each is given.
_RANDOM_VERTICES, _SEARCH_VERTICES, _MOST_TRIED = 5000, 20_000, 1000
_LARGEST_SEARCHED = 5000
_SMALL = 60  # vertices: a graph up to this size is tried on every fault
_CATCHES_KEPT = 3  # for each fault, so that some will catch other faults too


def answer_of(result: ReferenceResult, graph: Graph, problem: Problem) -> Answer:
    """What a program with this result would print, without the optional words."""
    parts, sums = problem.required_parts, result.distance_sums
    values = {
        Part.MEDIANS: result.medians,
        Part.MEDIAN: result.medians[:1],
        Part.FIRST_MEDIAN: result.medians[:1],
        Part.COUNT: len(result.medians),
        Part.COST: result.cost,
        Part.SUMS: sums,
        Part.MAX_SUM: max(sums),
    }
    if Part.WIENER in parts:
        pairs = zip(graph.weight_column.tolist(), sums, strict=True)
        values[Part.WIENER] = sum(Fraction(weight) * Fraction(total) for weight, total in pairs) / 2
    words = (word._replace(factor=1) for word in problem.interface.output.words if word.part in parts)
    return answer_from_parts(((word, values.get(word.part)) for word in words), graph.n, 0)


def is_caught(solver: PlainSolver, graph: Graph, exact: Exact, problem: Problem) -> bool:
    try:
        result = solver(graph)
        if result.medians == exact.medians and result.distance_sums == exact.sums.tolist():
            return False
        return problem.judge(graph, exact, answer_of(result, graph, problem)) is not None
    except Exception:  # a crash is a catch
        return True


def faults_within(problem: Problem) -> dict[str, type[PlainSolver]]:
    """Without those that need inputs of another kind, or that no single graph can catch."""
    domain = problem.domain
    granted = domain.allowed | ({"huge"} if domain.weight_range and domain.length_range else set())
    return {
        name: fault
        for name, fault in FAULTS.items()
        if not fault.stateful and granted.issuperset(fault.allow)
        if fault.family is None or domain.family != "cactus"
    }


def catching_candidates(problem: Problem, seed: int) -> list[Candidate]:
    """A few candidates for each fault, with all the faults that each one catches in its ``covers``."""
    faults = faults_within(problem)
    drawn = list(_within(_RANDOM_VERTICES, candidates.at_random(problem, seed, _MOST_TRIED)))
    tied = _within(_RANDOM_VERTICES // 2, candidates.searched(problem, "ties", (), seed, _SMALL))
    # Larger graphs catch more faults at once, so the random ones come before the catalogue.
    small, closed = [*drawn, *tied, *candidates.catalogued(problem)], list(candidates.closed_forms(problem))
    kept: dict[Candidate, None] = {}
    rare = []
    for name, fault in faults.items():
        if fault.strategy:
            own = constants.telling(constants.in_objects(fault()))
            found = candidates.searched(problem, fault.strategy, own, seed, _LARGEST_SEARCHED)
            tried = _within(_SEARCH_VERTICES, found)
        else:
            tried = chain(small, closed)
        catches = []
        for each in tried:
            if is_caught(fault(), each.graph, each.exact, problem):
                catches.append(each)
                each.covers.add(name)
            if len(catches) == _CATCHES_KEPT or (catches and each.graph.n > _SMALL):
                break
        kept |= dict.fromkeys(catches)
        rare += [name] if catches and catches[0].graph.n > _SMALL else []
    catchable = faults.keys() & chain.from_iterable(each.covers for each in kept)
    for each in kept:
        for name in catchable if each.graph.n <= _SMALL else rare:
            if is_caught(faults[name](), each.graph, each.exact, problem):
                each.covers.add(name)
    return list(kept)


def _within(vertices: int, offered: Iterable[Candidate]) -> Iterator[Candidate]:
    for candidate in offered:
        yield candidate
        if (vertices := vertices - candidate.graph.n) <= 0:
            return
