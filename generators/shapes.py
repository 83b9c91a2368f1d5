"""Shapes: where each new block is hung. A shape is one function, entered in SHAPES."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from cactus_median.generators.skeleton import BlockMix, Skeleton, draw_blocks, run_kernel
from cactus_median.generators.uniform import uniform_skeleton
from cactus_median.graphs.numbers import Array

Shape = Callable[[Generator, int, BlockMix], Skeleton]


def _below(rng: Generator, limits: Array) -> Array:
    return (rng.random(len(limits)) * limits).astype(np.int64)


def _random(rng: Generator, first: Array) -> Array:
    """On any earlier vertex: depth grows as log n."""
    return _below(rng, first[:-1])


def _chain(rng: Generator, first: Array) -> Array:
    """On a vertex of the block before: depth grows as n."""
    cut_vertices = np.zeros(len(first) - 1, dtype=np.int64)
    cut_vertices[1:] = first[:-2] + _below(rng, first[1:-1] - first[:-2])
    return cut_vertices


def _star(rng: Generator, first: Array) -> Array:
    """All on one hub."""
    return np.zeros(len(first) - 1, dtype=np.int64)


def _caterpillar(rng: Generator, first: Array) -> Array:
    """A third of the blocks form a chain, and the rest hang on it."""
    spine = (len(first) + 1) // 3
    cut_vertices: Array = (rng.random(len(first) - 1) * first[spine]).astype(np.int64)
    cut_vertices[:spine] = _chain(rng, first[: spine + 1])
    return cut_vertices


def _balanced(rng: Generator, first: Array) -> Array:
    """Two blocks on every vertex, level by level."""
    return np.arange(len(first) - 1) // 2


def _preferential(rng: Generator, first: Array) -> Array:
    """On a vertex drawn in proportion to the blocks it already has: a few large hubs."""
    cut_vertices = _below(rng, first[:-1] + np.arange(len(first) - 1))
    run_kernel(_follow_earlier_cut_vertices, first, cut_vertices)
    return cut_vertices


def _follow_earlier_cut_vertices(first: Any, cut_vertices: Any) -> None:
    for block in range(len(cut_vertices)):
        if cut_vertices[block] >= first[block]:
            cut_vertices[block] = cut_vertices[cut_vertices[block] - first[block]]


def _hung(choose_cut_vertices: Callable[[Generator, Array], Array]) -> Shape:
    def shape(rng: Generator, n: int, mix: BlockMix) -> Skeleton:
        first = draw_blocks(rng, n, mix)
        return Skeleton(first, choose_cut_vertices(rng, first))

    return shape


SHAPES: dict[str, Shape] = {
    "random": _hung(_random),
    "chain": _hung(_chain),
    "star": _hung(_star),
    "caterpillar": _hung(_caterpillar),
    "balanced": _hung(_balanced),
    "preferential": _hung(_preferential),
    "uniform": uniform_skeleton,
}
