"""Generated cases. A recipe's id spells all of its fields, so ``replay`` can build it from that text."""

import re
from functools import lru_cache
from typing import NamedTuple

from cactus_median.generators import LENGTHS, SHAPES, WEIGHTS, random_cactus
from cactus_median.generators.cactus import cactus_on
from cactus_median.generators.enumeration import Rooted, canonical_forms, skeleton_of
from cactus_median.generators.skeleton import Skeleton
from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases import transforms
from cactus_median.harness.cases.domain import fitted_to_int64, stretched
from cactus_median.harness.cases.limits import NumberLimits

ORDERS = ("shuffled", "built", "reversed", "sorted")
MAX_ENUMERATED = 16  # about three million graphs, which every worker lists in memory

_CHANGES = ("multigraph", "long", "heavy", "int64", *transforms.RELATIONS)
_ID = re.compile(
    r"([^:]+):(\d{1,9}):([^:]+):([^:]+):(\d)(\d)(\d):([a-z4-]+):(\d{1,10}):([a-z]+):(\d{1,100})"
    rf"((?:\+(?:{'|'.join(_CHANGES)}))*)(.*)",
    re.ASCII,
)
_ENUMERATED = re.compile(r"graph-(\d{1,9})")


class Recipe(NamedTuple):
    shape: str  # a key of SHAPES, or graph-K for the K-th 4-cactus of n vertices
    n: int
    weights: str
    lengths: str
    seed: int
    mix: tuple[int, ...] = (1, 1, 1)
    family: str = "cactus"
    max_cycle: int = 4
    order: str = "shuffled"
    changes: tuple[str, ...] = ()
    limits: NumberLimits = NumberLimits()

    @property
    def id(self) -> str:
        mix = "".join(map(str, self.mix))
        numbers = f"{self.weights}:{self.lengths}"
        base = (
            f"{self.shape}:{self.n}:{numbers}:{mix}:{self.family}:{self.max_cycle}:{self.order}:{self.seed}"
        )
        return "+".join([base, *self.changes]) + self.limits.id

    def build(self) -> Graph:
        shuffle = self.order in ("shuffled", "sorted")
        if self.shape not in SHAPES and (enumerated := _ENUMERATED.fullmatch(self.shape)):
            skeleton = _skeleton(self.n, int(enumerated[1]))
            graph = cactus_on(skeleton, self.weights, self.lengths, self.seed, shuffle)
        else:
            graph = random_cactus(
                self.n,
                self.shape,
                self.weights,
                self.lengths,
                self.seed,
                mix=self.mix,
                max_cycle=self.max_cycle,
                family=self.family,
                shuffle=shuffle,
            )
        if self.order == "reversed":
            graph = transforms.reversed_ids(graph)
        elif self.order == "sorted":
            graph = transforms.sorted_edges(graph)
        for change in self.changes:
            if change == "multigraph":
                graph = transforms.with_parallels_and_loops(graph, self.seed)
            elif change in ("long", "heavy"):
                graph = stretched(graph, self.seed, of_lengths=change == "long")
            elif change == "int64":
                graph = fitted_to_int64(graph)
        if any(self.limits):
            graph = self.limits.fitted(graph, self.seed)
        for change in self.changes:  # a relation applies to the finished graph
            if change in transforms.RELATIONS:
                graph = transforms.RELATIONS[change](graph, self.seed).graph
        return graph


def recipe_from_id(case_id: str) -> Recipe | None:
    if not (match := _ID.fullmatch(case_id)):
        return None
    shape, n, weights, lengths, *mix, family, max_cycle, order, seed, suffix, rest = match.groups()
    changes, limits = tuple(suffix.split("+")[1:]), NumberLimits.from_id(rest)
    if limits is None or not (weights in WEIGHTS and lengths in LENGTHS and order in ORDERS):
        return None
    odds = tuple(map(int, mix))
    return Recipe(
        shape, int(n), weights, lengths, int(seed), odds, family, int(max_cycle), order, changes, limits
    )


@lru_cache(maxsize=2)
def _forms(n: int) -> list[Rooted]:
    return list(canonical_forms(n))


@lru_cache(maxsize=1)  # a graph is checked under several weightings in a row
def _skeleton(n: int, index: int) -> Skeleton:
    if not 1 <= n <= MAX_ENUMERATED or index >= len(_forms(n)):
        raise GraphError(f"there is no graph-{index} among the enumerated 4-cacti of {n} vertices")
    return skeleton_of(_forms(n)[index])
