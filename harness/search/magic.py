"""Graphs in which some quantity equals a given value: a length, a distance, a weight, a sum, or a size."""

from collections.abc import Callable
from contextlib import suppress

from cactus_median.harness.search.drafts import Draft, split

Builder = Callable[[Draft, int], Draft]


def _around(draft: Draft, lengths: list[int]) -> Draft:
    """A block with these lengths decides a tie, somewhere in a small graph."""
    rng = draft.rng
    draft.grow(rng.choice((1, 1, 3, 5)))
    if len(lengths) > draft.domain.max_cycle:  # the same lengths in a row, for a solver of trees
        block = [rng.randrange(draft.n)]
        for length in lengths:
            block.append(draft.add_block(block[-1], [length])[1])
    else:
        turn = rng.randrange(len(lengths))
        block = draft.add_block(rng.randrange(draft.n), lengths[turn:] + lengths[:turn])
    for corner in block[1:]:
        if rng.random() < 0.4:
            draft.add_small_block(corner, 2)
    return draft.contest(*draft.pair_in(block))


def _two_equal_ways(draft: Draft, one_way: list[int]) -> Draft:
    """A cycle whose two ways between two heavy vertices are equally long, so that all its vertices tie."""
    rng = draft.rng
    size = min(rng.choice((3, 4, 4)), draft.domain.max_cycle)
    if size <= len(one_way) or size == 2:
        return _around(draft, one_way[:1] if len(one_way) == 1 else [*one_way, sum(one_way)])
    lengths, turn = one_way + split(sum(one_way), size - len(one_way), rng), rng.randrange(size)
    draft.grow(rng.choice((1, 2, 4)))
    block = draft.add_block(rng.randrange(draft.n), lengths[turn:] + lengths[:turn])
    return draft.weigh_only(block[-turn % size], block[(len(one_way) - turn) % size])


def _bridge_length(draft: Draft, value: int) -> Draft:
    return _around(draft, [value])


def _long_edge(draft: Draft, value: int) -> Draft:
    return _around(draft, [value, *(draft.small_length() for _ in range(draft.rng.randint(2, 3)))])


def _cycle_edge(draft: Draft, value: int) -> Draft:
    others = (
        draft.length_range.clamp(value * draft.rng.randint(3, 6) // 4) for _ in range(draft.rng.randint(2, 3))
    )
    return _around(draft, [value, *others])


def _edge_of_a_tied_cycle(draft: Draft, value: int) -> Draft:
    return _two_equal_ways(draft, draft.rng.choice(([value], [value, draft.small_length()])))


def _distance_across_a_cycle(draft: Draft, value: int) -> Draft:
    way = split(value, 2, draft.rng)
    if draft.rng.random() < 0.5:
        return _two_equal_ways(draft, way)
    return _around(draft, way + split(value + draft.small_length(), draft.rng.randint(1, 2), draft.rng))


def _shortcut(draft: Draft, value: int) -> Draft:
    """Two corners of a square are this far apart. Most often the longer way round passes its top."""
    if draft.domain.max_cycle < 4:
        return _distance_across_a_cycle(draft, value)
    rng = draft.rng
    longer = split(value + rng.choice((draft.small_length(), value // 2 + 1)), 2, rng)
    lengths, turn = [longer[0], *split(value, 2, rng), longer[1]], rng.choice((0, 0, 0, 1, 2, 3))
    block = draft.add_block(rng.randrange(draft.grow(rng.choice((1, 3))).n), lengths[turn:] + lengths[:turn])
    return draft.contest(block[1 - turn], block[3 - turn])


def _cycle_length(draft: Draft, value: int) -> Draft:
    return _around(draft, split(value, draft.rng.randint(3, 4), draft.rng))


def _saving(draft: Draft, value: int) -> Draft:
    """What an edge of a cycle saves over the way round."""
    direct = draft.small_length() + draft.rng.choice((0, value // 2))
    return _around(draft, [direct, *split(value + direct, 2, draft.rng)])


def _distance_from_the_root(draft: Draft, value: int) -> Draft:
    """Short of the value by a little, or not at all, where the last block begins."""
    rng, end = draft.rng, 0
    beyond = rng.choice((0, 0, draft.small_length()))
    for length in split(
        value - beyond, max(rng.randint(1, 3), min(value // max(draft.length_range.high, 1) * 2, 40)), rng
    ):
        end = draft.add_block(end, [length])[1]
    size = draft.block_size()
    rest = (draft.small_length() for _ in range(size - 1 if size > 2 else 0))
    block = draft.add_block(end, [beyond or draft.small_length(), *rest])
    draft.add_small_block(rng.choice(block), draft.block_size())
    return draft.tie(*draft.pair_in(rng.choice(draft.blocks[-3:])))


def _distance_between_heavy_vertices(draft: Draft, value: int) -> Draft:
    """Two heavy vertices are this far apart, which tests solvers that search from every vertex."""
    start = end = draft.rng.randrange(draft.grow(draft.rng.choice((1, 3))).n)
    for length in split(value, draft.rng.randint(2, 3), draft.rng):
        end = draft.add_block(end, [length])[1]
    return draft.weigh_only(start, end)


def _weight(draft: Draft, value: int) -> Draft:
    draft.grow(draft.rng.randint(3, 8), most=2)
    u, v = draft.pair_in(draft.rng.choice(draft.blocks))
    draft.weights[draft.rng.choice([each for each in range(draft.n) if each not in (u, v)] or [u])] = value
    return draft.tie(u, v, keep_others=True)


def _subtree_weight(draft: Draft, value: int) -> Draft:
    draft.grow(draft.rng.randint(3, 6), most=2)
    contested, first = draft.rng.choice(draft.blocks), draft.n
    pair, corner = draft.pair_in(contested), draft.rng.choice(contested)
    below = draft.add_small_block(corner, 2)[1]
    draft.add_small_block(below, draft.block_size())
    draft.weights[first:] = split(value, draft.n - first, draft.rng)
    if corner not in pair and draft.rng.random() < 0.5:  # the subtree of a corner of the contested block
        draft.weights[below] -= draft.weights[corner]
    return draft.tie(*pair, keep_others=True)


def _total_weight(draft: Draft, value: int) -> Draft:
    """The whole graph weighs so much, or each half of it."""
    draft.grow(draft.rng.randint(2, 7), most=2)
    u, v = draft.pair_in(draft.rng.choice(draft.blocks))
    missing = value * draft.rng.choice((1, 1, 2)) - sum(draft.tie(u, v).weights)
    draft.weights[u] += missing // 2
    draft.weights[v] += missing - missing // 2
    return draft


def _sum_at(draft: Draft, value: int, choose: Callable[[Draft, int], int]) -> Draft:
    """Scale a tied graph to just under the value. A leaf of weight 1 then raises all other sums alike."""
    draft.grow(draft.rng.randint(2, 7), most=3)
    u, v = draft.pair_in(draft.rng.choice(draft.blocks))
    vertex = choose(draft, u)
    draft.tie(u, v)
    # Two leaves of equal weight on the tied vertices keep the tie.
    leaves = [draft.add_small_block(each, 2, most=1)[1] for each in (u, v)]

    def total() -> int:
        return sum(w * d for w, d in zip(draft.weights, draft.distances_from(vertex), strict=True))

    draft.weights[leaves[0]] = draft.weights[leaves[1]] = 1
    for column, bounds in ((draft.lengths, draft.length_range), (draft.weights, draft.weight_range)):
        with suppress(ZeroDivisionError):
            factor = max(1, min(value // total(), bounds.high // max(column)))
            column[:-2] = [factor * each for each in column[:-2]]
    draft.lengths[-1] += value - total()
    return draft


def _cost(draft: Draft, value: int) -> Draft:
    return _sum_at(draft, value, lambda _, median: median)


def _sum_at_the_root(draft: Draft, value: int) -> Draft:
    return _sum_at(draft, value, lambda *_: 0)


def _any_sum(draft: Draft, value: int) -> Draft:
    return _sum_at(draft, value, lambda draft, _: draft.rng.randrange(draft.n))


def _plain_cost(draft: Draft, value: int) -> Draft:
    """The fewest terms that give a cost, which reaches values too small or too large for the other ways."""
    far = draft.add_block(0, [value])[1]
    return draft.weigh_only(0, far)


QUANTITIES: dict[str, Builder] = {
    "cycle edge": _cycle_edge,
    "weight": _weight,
    "cost": _cost,
    "distance across a cycle": _distance_across_a_cycle,
    "shortcut": _shortcut,
    "subtree weight": _subtree_weight,
    "distance from the root": _distance_from_the_root,
    "bridge length": _bridge_length,
    "edge of a tied cycle": _edge_of_a_tied_cycle,
    "total weight": _total_weight,
    "sum at the root": _sum_at_the_root,
    "distance between heavy vertices": _distance_between_heavy_vertices,
    "cycle length": _cycle_length,
    "any sum": _any_sum,
    "saving": _saving,
    "long edge": _long_edge,
    "plain cost": _plain_cost,
}


def _tie_near_the_end(draft: Draft) -> Draft:
    return draft.tie(*draft.pair_in(draft.rng.choice(draft.blocks[-2:] + draft.blocks[:1])))


def _vertices(draft: Draft, value: int) -> Draft:
    draft.grow(value)
    return draft.tie(*draft.pair_in(draft.rng.choice(draft.blocks)))


def _edges(draft: Draft, value: int) -> Draft:
    while (missing := value - len(draft.edges)) > 0:
        size = draft.block_size()
        draft.add_small_block(draft.rng.randrange(draft.n), size if size <= missing else 2)
    return _tie_near_the_end(draft)


def _degree(draft: Draft, value: int) -> Draft:
    """So many bridges at one vertex, which is the root or not."""
    hub = draft.add_small_block(0, 2)[draft.rng.randrange(2)]
    draft.add_bridges([hub] * (value - 1))
    return _tie_near_the_end(draft)


def _cycles(draft: Draft, value: int) -> Draft:
    """So many cycles of one size, most often all at one vertex."""
    hub, size = draft.add_small_block(0, 2)[draft.rng.randrange(2)], draft.rng.choice((3, 4))
    spread = draft.rng.random() < 0.3
    for _ in range(value):
        draft.add_small_block(
            draft.rng.randrange(draft.n) if spread else hub, min(size, draft.domain.max_cycle)
        )
    return _tie_near_the_end(draft)


def _depth(draft: Draft, value: int) -> Draft:
    """So many blocks in a row from the root, the last of them a cycle if there may be one."""
    size, end = draft.rng.choice((2, min(3, draft.domain.max_cycle))), 0
    for _ in range(value - 1):
        end = draft.add_small_block(end, size)[-1]
    draft.add_small_block(end, min(draft.domain.max_cycle, 4))
    return _tie_near_the_end(draft)


def _path_length(draft: Draft, value: int) -> Draft:
    """A path that runs into cycles just before this depth, and on which every vertex is a median.

    So n, m, the depth and the number of medians all pass the value at once, and any wrong sum shows.
    """
    draft.add_bridges(range(end := max(value - 3, 0)))
    for _ in range(4):
        end = draft.add_equal_ways(end, min(draft.rng.choice((3, 4)), draft.domain.max_cycle))
    return draft.weigh_only(0, end)


def _medians(draft: Draft, value: int) -> Draft:
    draft.add_bridges(range(value - 1))
    return draft.weigh_only(0, draft.n - 1)


# A large value gets only the first few.
SIZES: dict[str, Builder] = {
    "path length": _path_length,
    "degree": _degree,
    "n": _vertices,
    "depth": _depth,
    "medians": _medians,
    "m": _edges,
    "cycles": _cycles,
}
