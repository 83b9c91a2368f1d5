"""The graphs that a suite is chosen from, each with its right answer."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from random import Random
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.cases.at_limits import limit_series
from cactus_median.harness.cases.catalogue import small_cases
from cactus_median.harness.cases.closed_forms import CLOSED_FORMS
from cactus_median.harness.cases.named import Case, ClosedFormCase, GivenCase, catalogue_case
from cactus_median.harness.cases.recipes import Recipe, Sampler, draws
from cactus_median.harness.export.task import Task
from cactus_median.harness.search.strategies import STRATEGIES, Target

_SAMPLE_SIZES = (6, 9)
_RANDOM_SIZE = 24
_CLOSED_FORM_SIZES = (300, 1200)  # past a byte, and past Python's recursion limit
_ATTEMPTS = 4  # to find a graph that a suite can hold


@dataclass(eq=False)
class Candidate:
    id: str
    graph: Graph
    expected: Any  # the right answer, as the problem gives it
    before: tuple["Candidate", ...] = ()  # the same file must hold these first
    # The planted faults and the solvers that it is known to catch, and the bounds that it reaches.
    covers: set[str] = field(default_factory=set)


def solved(task: Task, cases: Iterable[Case]) -> Iterator[Candidate]:
    """Those of the cases that the suite can hold. Their structure must be within the limits already."""
    for case in cases:
        graph = task.interface.arranged(case.build())
        if not (task.domain.holds_numbers(graph) and task.interface.takes(graph)):
            continue
        if task.can_judge(expected := task.problem.right_answer(graph)):
            reached = {bound for bound, hit in task.domain.bounds_reached(graph).items() if hit}
            yield Candidate(case.id, graph, expected, covers=reached)


def samples(task: Task, seed: int) -> Iterator[Candidate]:
    """Graphs that are small enough to check by hand."""
    domain = task.domain
    for size in map(domain.clamp_size, _SAMPLE_SIZES):
        # An odd seed keeps the numbers from being pushed to the top of their ranges.
        seeds = range(200 * (seed + size) + 1, 200 * (seed + size) + 41, 2)
        recipe = Recipe("random", size, "small", "small", 0, max_cycle=min(domain.max_cycle, 4))
        recipes = (
            recipe._replace(seed=each, limits=domain.numbers, max_cycle=longest)
            for longest in (recipe.max_cycle, 2)  # the user's function may write only trees
            for each in seeds
        )
        yield from islice(solved(task, recipes), 1)


def largest(task: Task, seed: int) -> Iterator[tuple[str, Candidate]]:
    """Each structure at the greatest size, by name. All but the random one have the greatest numbers."""
    domain, recipes = task.domain, dict[str, Recipe]()
    for series in limit_series(domain):
        recipes.setdefault(series.name.removeprefix("limits: ").partition(",")[0], series.recipe)
    recipes["random"] = recipes["random"]._replace(
        weights="large", lengths="large", max_cycle=domain.max_cycle, limits=domain.numbers
    )
    for name in dict.fromkeys(("path", "random", *recipes)):
        attempts = (
            recipes[name]._replace(n=domain.clamp_size(size), seed=2 * (seed + index) + 1)
            for index, size in enumerate(_greatest_sizes(task))
        )
        yield from ((name, each) for each in islice(solved(task, attempts), 1))


def _greatest_sizes(task: Task) -> Iterator[int]:
    """The sizes to try in turn. The user's oracle may give out at one, and the user's function decline it."""
    size = task.sizes.high
    if task.template and not task.oracle:
        # A symmetric graph may have two medians, and one vertex fewer ends the tie.
        yield from range(size, size - _ATTEMPTS, -1)
        return
    yield (size := min(size, task.problem.compared_up_to or size))
    while size > max(task.sizes.low, _RANDOM_SIZE):
        reach = task.problem.compared_up_to
        # Limits are usually round numbers, so the next size is the next of 1, 2 or 5 times a power of ten.
        rounder = max(each for k in range(10) for each in (10**k, 2 * 10**k, 5 * 10**k) if each < size)
        yield (size := reach if reach and reach < size else rounder)


def extremes(task: Task) -> Iterator[Candidate]:
    """Small graphs with the least size, and with each mix of the least and the greatest numbers."""
    sizes = dict.fromkeys((task.sizes.low, task.domain.clamp_size(_SAMPLE_SIZES[-1])))
    return solved(task, (each.recipe._replace(n=n) for each in limit_series(task.domain) for n in sizes))


def catalogued(task: Task, seed: int | None = None) -> Iterator[Candidate]:
    """The catalogue's graphs, shuffled if there is a seed."""
    names = [name for name, graph in small_cases().items() if task.domain.admits(graph)]
    if seed is not None:
        Random(f"export/{seed}").shuffle(names)
    return solved(task, map(catalogue_case, names))


def closed_forms(task: Task) -> Iterator[Candidate]:
    domain = task.domain
    cases = (
        ClosedFormCase(name, size)
        for size in _CLOSED_FORM_SIZES
        for name, family in CLOSED_FORMS.items()
        if (family.longest_cycle or size) <= domain.max_cycle
    )
    return solved(task, (GivenCase(case.id, domain.numbers.fitted(case.build())) for case in cases))


def at_random(task: Task, seed: int, most_tried: int, size: int | None = None) -> Iterator[Candidate]:
    sampler = Sampler(task.domain, _RANDOM_SIZE, sizes=[size] if size else ())
    draw = draws("export", seed, size)
    return solved(task, (sampler.recipe(draw) for _ in range(most_tried)))


def searched(
    task: Task, strategy: str, constants: Sequence[int], seed: int, max_n: int
) -> Iterator[Candidate]:
    """The cases of one strategy of the search campaign."""
    target = Target(task.domain, Random(f"export/{seed}"), constants, max_n=min(task.sizes.high, max_n))
    return solved(task, next(each for each in STRATEGIES if each.name == strategy).cases(target))
