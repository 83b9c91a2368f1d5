"""Graphs whose ids give two pairs of vertices one key, if a solver packs a pair of ids into a number."""

from collections.abc import Iterator, Sequence
from itertools import chain, permutations, product
from random import Random

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.harness.search.drafts import Draft

USUAL_BASES = (10, 16, 31, 64, 100, 128, 256, 1000, 1024, 4096, 10_000, 2**15, 2**16, 100_000, 2**17, 2**18)
_MOST_OWN = 4  # every two of them take up some hundred vertices

Ids = tuple[int, int, int, int]  # two pairs


def _colliding_ids(bases: Sequence[int], n: int, rng: Random) -> Iterator[Ids]:
    """In the solver's own numbering, and with the smaller id first. Some fall outside the graph."""
    for base in bases:
        room = max(n - base, 4)
        u, v = sorted(rng.sample(range(room), 2))
        even = u - u % 2
        yield even, v + base, even + 1, v  # u × base + v, and so with | or ^ in place of +
        yield u + base, v + base, u, v + base + 1  # the larger id first
        yield u, v, u + base, v + base  # ids cut to their low digits or bits
    digit, middle, rest = rng.randint(1, 9), rng.randint(1, 9), rng.randrange(10, max(n // 10, 11))
    yield digit, int(f"{middle}{rest}"), 10 * digit + middle, rest  # digits joined as text
    u = rng.randrange(n)
    yield u, n - 1, u + 1, 0  # n - 1 where n is meant


def _wrapping_steps(own: Sequence[int], n: int) -> Iterator[tuple[int, int]]:
    """What can be added to u and taken from v with no change to the key u × factor + v, when it wraps round.

    It may overflow a machine word, or be reduced modulo one of the solver's constants.
    """
    own = sorted(value for value in own if value < 2**40)[-_MOST_OWN:]
    steps = np.arange(1, n * 2 // 3)
    for factor, modulus in product({n, n + 1, 2**16, 100_000, *own}, {2**15, 2**16, 2**31, 2**32, *own}):
        remainders = (steps * factor + modulus // 2) % modulus - modulus // 2
        if factor != modulus and len(found := np.flatnonzero(steps + abs(remainders) < n - 1)):
            yield int(steps[found[0]]), int(remainders[found[0]])


def _stepped_ids(up: int, down: int, n: int, rng: Random) -> Ids:
    u, v = sorted(rng.sample(range(n - up - abs(down)), 2))
    return u, v + up + max(down, 0), u + up, v + up + max(-down, 0)


def with_collisions(draft: Draft, n: int, own: Sequence[int], first_id: int) -> Graph | None:
    """A chain of cycles whose ways round are equally long, so that a wrong distance anywhere breaks a tie.

    Each collision takes two of the cycles, at the same corners of both. Leaves take the other ids.
    ``own`` holds the solver's constants.
    """
    rng, size = draft.rng, min(draft.domain.max_cycle, 4)
    bases = sorted({base for base in (*USUAL_BASES, *own) if base < n})
    steps = sorted(set(_wrapping_steps(own, n)))
    wanted = [
        (corners, each)
        for corners in permutations(range(size), 2)
        for each in chain(_colliding_ids(bases, n, rng), (_stepped_ids(*step, n, rng) for step in steps))
    ]
    rng.shuffle(wanted)
    vertex_with: dict[int, int] = {}
    end = 0
    for corners, given in wanted:
        ids = [each - first_id for each in given]
        if (
            len({each for each in ids if 0 <= each < n and each not in vertex_with}) < 4
            or draft.n + 2 * size > n
        ):
            continue
        for pair in (ids[:2], ids[2:]):
            block = draft.add_block(draft.add_small_block(end, 2)[1], draft.equal_ways(size))
            vertex_with |= zip(pair, (block[corner] for corner in corners), strict=True)
            end = block[min(2, size - 1)]
    if not vertex_with:
        return None
    contested = draft.pair_in(rng.choice(draft.blocks))
    draft.add_bridges([int(rng.random() * vertex) for vertex in range(draft.n, n)])
    if draft.weight_range.clamp(0) == 0:
        draft.weigh_only(0, end)
    else:
        draft.tie(*contested)
    id_of = {vertex: each for each, vertex in vertex_with.items()}
    free = (each for each in range(draft.n) if each not in vertex_with)
    return draft.graph([id_of[vertex] if vertex in id_of else next(free) for vertex in range(draft.n)])
