"""Find every vertex's distance sum or eccentricity, block by block. Costs O(n log n) on a cactus."""

from __future__ import annotations

import heapq
from bisect import bisect_right
from collections import deque
from itertools import accumulate
from typing import Any, Dict, Iterator, List

from cactus_median.harness.export.standalone.reading import Instance, ListArray, Rules, require

Neighbours = List[Dict[int, Any]]


def neighbours_of(instance: Instance) -> Neighbours:
    """The length to each neighbour. Of parallel edges the shortest counts, and loops are dropped."""
    neighbours: Neighbours = [{} for _ in instance.weights]
    for u, v, length in instance.edges:
        if u != v:
            neighbours[u][v] = neighbours[v][u] = min(length, neighbours[u].get(v, length))
    return neighbours


def blocks_of(neighbours: Neighbours) -> list[list[int]]:
    """The blocks, leaves first. Each starts with its vertex nearest to 0, and a cycle is in its order."""
    index, low = {0: 0}, [0] * len(neighbours)
    path, unplaced, blocks = [(0, iter(neighbours[0]), 0)], [0], []
    while path:
        u, onward, start = path[-1]
        for v in onward:
            if v not in index:
                index[v] = low[v] = len(index)
                path.append((v, iter(neighbours[v]), len(unplaced)))
                unplaced.append(v)
                break
            low[u] = min(low[u], index[v])
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                low[parent] = min(low[parent], low[u])
                if low[u] >= index[parent]:
                    blocks.append([parent, *unplaced[start:]])
                    del unplaced[start:]
    require(len(index) == len(neighbours), "the graph is not connected")
    return blocks


def is_cycle(block: list[int], neighbours: Neighbours) -> bool:
    # The first vertex may be a hub, so its edges are counted from their other ends.
    members = set(block)
    return all(sum(v in members for v in neighbours[u]) == 2 for u in block[1:]) and (
        sum(block[0] in neighbours[u] for u in block) == 2
    )


def sums_in_block(block: list[int], neighbours: Neighbours, loads: list[Any]) -> list[Any]:
    """For each vertex of the block, the sum of load × distance over the block."""
    if len(block) == 2:
        return [load * neighbours[block[0]][block[1]] for load in reversed(loads)]
    if is_cycle(block, neighbours):
        return sums_in_cycle([neighbours[u][v] for u, v in zip(block, block[1:] + block[:1])], loads)
    return [
        sum(load * distance for load, distance in zip(loads, row))
        for row in distances_in_block(block, neighbours)
    ]


def distances_in_block(block: list[int], neighbours: Neighbours) -> Iterator[list[Any]]:
    """The distances from each vertex of the block to all of them, by Dijkstra's algorithm."""
    inside = {u: [(v, neighbours[u][v]) for v in block if v in neighbours[u]] for u in block}
    for source in block:
        distance, queue = {}, [(0, source)]
        while queue:
            reached, u = heapq.heappop(queue)
            if u not in distance:
                distance[u] = reached
                for v, length in inside[u]:
                    heapq.heappush(queue, (reached + length, v))
        yield [distance[u] for u in block]


def sums_in_cycle(lengths: list[Any], loads: list[Any]) -> list[Any]:
    """Unroll the cycle twice. Vertices up to halfway round are reached forwards, and the rest backwards."""
    size, perimeter = len(loads), sum(lengths)
    position = [0, *accumulate(lengths * 2)]
    doubled = [2 * each for each in position]
    load = [0, *accumulate(loads * 2)]
    moment = [0, *accumulate(a * b for a, b in zip(loads * 2, position))]
    sums = []
    for start in range(size):
        stop = start + size
        turn = bisect_right(doubled, doubled[start] + perimeter, start, stop)
        forwards = moment[turn] - moment[start] - position[start] * (load[turn] - load[start])
        backwards = position[stop] * (load[stop] - load[turn]) - (moment[stop] - moment[turn])
        sums.append(forwards + backwards)
    return sums


def distance_sums(instance: Instance) -> list[Any]:
    """D of every vertex. To a block, the rest of the graph is only weight that hangs on its vertices."""
    neighbours = neighbours_of(instance)
    below, total = list(instance.weights), sum(instance.weights)
    sums, solved = [0] * len(below), []
    for block in blocks_of(neighbours):
        loads = [below[u] for u in block[1:]]
        below[block[0]] += sum(loads)
        inside = sums_in_block(block, neighbours, [total - sum(loads), *loads])
        sums[0] += inside[0]
        solved.append((block, inside))
    for block, inside in reversed(solved):
        for u, own in zip(block, inside):
            sums[u] = sums[block[0]] + own - inside[0]
    return sums


def farthest_in_block(block: list[int], neighbours: Neighbours, heights: list[Any]) -> list[Any]:
    """For each vertex of the block, the greatest distance + height of its other vertices."""
    if len(block) == 2:
        return [height + neighbours[block[0]][block[1]] for height in reversed(heights)]
    if is_cycle(block, neighbours):
        forwards = farthest_ahead(block, neighbours, heights)
        backwards = farthest_ahead(block[::-1], neighbours, heights[::-1])
        return list(map(max, forwards, reversed(backwards)))
    return [
        max(distance + height for v, distance, height in zip(block, row, heights) if v != u)
        for u, row in zip(block, distances_in_block(block, neighbours))
    ]


def farthest_ahead(cycle: list[int], neighbours: Neighbours, heights: list[Any]) -> list[Any]:
    """The same for the vertices up to halfway round a cycle, as the maximum of a sliding window."""
    lengths = [neighbours[u][v] for u, v in zip(cycle, cycle[1:] + cycle[:1])]
    size, perimeter, position = len(cycle), sum(lengths), [0, *accumulate(lengths * 2)]
    reach = [at + height for at, height in zip(position, heights * 2)]
    window: deque[int] = deque()
    found, stop = [], 0
    for start in range(size):
        while stop < start + size and 2 * (position[stop] - position[start]) <= perimeter:
            while window and reach[window[-1]] <= reach[stop]:
                window.pop()
            window.append(stop)
            stop += 1
        if window[0] == start:
            window.popleft()
        found.append(reach[window[0]] - position[start] if window else 0)
    return found


def eccentricities(instance: Instance) -> list[Any]:
    """Every eccentricity. To a block, the rest of the graph is only how far it reaches from each vertex."""
    neighbours = neighbours_of(instance)
    # For each vertex: how far its two deepest blocks reach, and how far the block above it does.
    deepest, second, above = ([0] * len(neighbours) for _ in range(3))
    solved = []
    for block in blocks_of(neighbours):
        top = block[0]
        depth = farthest_in_block(block, neighbours, [deepest[u] for u in block])[0]
        deepest[top], second[top] = max(deepest[top], depth), max(second[top], min(deepest[top], depth))
        solved.append((block, depth))
    for block, depth in reversed(solved):
        top = block[0]
        elsewhere = max(above[top], second[top] if depth == deepest[top] else deepest[top])
        farthest = farthest_in_block(block, neighbours, [elsewhere, *(deepest[u] for u in block[1:])])
        for u, distance in zip(block[1:], farthest[1:]):
            above[u] = distance
    return list(map(max, deepest, above))


class Solution:
    """The right answer, under the names by which the output words ask for its parts."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        self.scores = ListArray((eccentricities if rules.problem == "centre" else distance_sums)(instance))
        self.least, self.greatest = min(self.scores), max(self.scores)
        self.best = [vertex for vertex, score in enumerate(self.scores) if score == self.least]
        self.worst = [vertex for vertex, score in enumerate(self.scores) if score == self.greatest]
