"""A cactus before it has numbers or shuffled ids: a sequence of blocks, each hung on an earlier vertex."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from cactus_median.graphs.engines import engine_for
from cactus_median.graphs.numbers import Array

_ITEMS_PER_WORK = 10  # that the interpreter fills in the time that it solves for one vertex or edge


class BlockMix(NamedTuple):
    bridges: float
    triangles: float
    cycles: float  # of 4 to max_cycle vertices
    max_cycle: int

    def thresholds(self) -> tuple[float, float]:
        """A uniform draw below the first gives a bridge, and else below the second a triangle."""
        total = self.bridges + self.triangles + self.cycles
        return self.bridges / total, (self.bridges + self.triangles) / total


class Skeleton(NamedTuple):
    """Vertex 0 is the root. Block b adds the vertices first[b] to first[b + 1] - 1, in order round it."""

    first: Array
    cut_vertices: Array  # the earlier vertex that each block hangs on


def run_kernel(kernel: Callable[..., Any], *arguments: Any) -> Any:
    """Call a kernel that fills its last argument, an array."""
    engine = engine_for(len(arguments[-1]) // _ITEMS_PER_WORK)
    if engine.compiled:
        return engine(kernel)(*arguments)
    lists = [argument.tolist() if isinstance(argument, np.ndarray) else argument for argument in arguments]
    returned = kernel(*lists)
    arguments[-1][:] = lists[-1]
    return returned


def draw_blocks(rng: Generator, n: int, mix: BlockMix) -> Array:
    """``first`` for blocks drawn by the mix. The last is cut short to give exactly n vertices."""
    first = np.empty(n, dtype=np.int64)
    return first[: run_kernel(_fill_blocks, rng.random(n - 1), *mix.thresholds(), mix.max_cycle, first)]


def _fill_blocks(draws: Any, bridge_below: float, triangle_below: float, max_cycle: int, first: Any) -> int:
    n, count = len(first), 1
    first[0] = 1
    while first[count - 1] < n:
        draw = draws[count - 1]
        if draw < triangle_below:
            added = 1 if draw < bridge_below else 2
        else:
            added = 3 + int((draw - triangle_below) / (1 - triangle_below) * (max_cycle - 3))
        first[count] = min(n, first[count - 1] + min(added, max_cycle - 1))
        count += 1
    return count


def skeleton_edges(skeleton: Skeleton) -> Array:
    """The (m, 2) edges. Edge v - 1 leads to vertex v; those that close the cycles follow, in block order."""
    n = int(skeleton.first[-1])
    ends = np.empty(2 * (n - 1 + len(skeleton.cut_vertices)), dtype=np.int32)
    return ends[: run_kernel(_fill_edges, *skeleton, ends)].reshape(-1, 2)


def _fill_edges(first: Any, cut_vertices: Any, ends: Any) -> int:
    used = 2 * (int(first[len(cut_vertices)]) - 1)
    for block in range(len(cut_vertices)):
        start, stop = first[block], first[block + 1]
        for vertex in range(start, stop):
            ends[2 * vertex - 2] = cut_vertices[block] if vertex == start else vertex - 1
            ends[2 * vertex - 1] = vertex
        if stop - start > 1:
            ends[used], ends[used + 1] = stop - 1, cut_vertices[block]
            used += 2
    return used


def draw_chords(rng: Generator, skeleton: Skeleton) -> Array:
    """With even odds, join each vertex of a cycle to a later one that is not its neighbour."""
    n = int(skeleton.first[-1])
    ends = np.empty(2 * n, dtype=np.int32)
    return ends[: run_kernel(_fill_chords, *skeleton, rng.random(n), ends)].reshape(-1, 2)


def _fill_chords(first: Any, cut_vertices: Any, draws: Any, ends: Any) -> int:
    used = 0
    for block in range(len(cut_vertices)):
        start, stop = first[block], first[block + 1]
        # start - 1 stands for the cut vertex, which is a neighbour of stop - 1.
        for vertex in range(start - 1, stop - 2):
            choices = stop - vertex - (3 if vertex < start else 2)
            if choices and draws[vertex + 1] < 0.5:
                ends[used] = cut_vertices[block] if vertex < start else vertex
                ends[used + 1] = vertex + 2 + int(2 * draws[vertex + 1] * choices)
                used += 2
    return used


def fill_shuffled(ends: Any, draws: Any, filled: Any) -> None:
    """Fill in, in a row: the old vertex at each id, the old edge at each index, the new ids, the new ends."""
    m = len(ends) // 2
    n = len(draws) - m
    for start, count in ((0, n), (n, m)):  # Fisher and Yates, inside out
        for item in range(count):
            other = start + int(draws[start + item] * (item + 1))
            filled[start + item] = filled[other]
            filled[other] = item
    new_id, new_ends = n + m, 2 * n + m
    for vertex in range(n):
        filled[new_id + filled[vertex]] = vertex
    for edge in range(m):
        end = 2 * filled[n + edge] + (int(draws[n + edge] * 2.0**53) & 1)  # the shuffle ignores that last bit
        filled[new_ends + 2 * edge] = filled[new_id + ends[end]]
        filled[new_ends + 2 * edge + 1] = filled[new_id + ends[end ^ 1]]
