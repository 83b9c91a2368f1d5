"""A skeleton that, once its ids are shuffled, is uniform over all labelled cacti.

The labelled cacti with k blocks, k_i of them on i vertices, number (n-1)! n^(k-1) / Π (k_i! s_i^k_i), where
s is 1 for a bridge and 2 for a cycle. That is the law of independent Poisson counts with means
n x^(i-1) / s_i, given that they add n - 1 vertices, whatever x is. A Prüfer-like code then joins the blocks.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator

from cactus_median.generators.skeleton import BlockMix, Skeleton, run_kernel
from cactus_median.graphs.numbers import Array

# x is below 1/2 wherever such cycles fit, so the mean count of longer ones is zero in floats.
_LONGEST_CYCLE = 1100


def uniform_skeleton(rng: Generator, n: int, mix: BlockMix) -> Skeleton:
    """The blocks of a uniformly random labelled cactus. Of the mix, only ``max_cycle`` is used."""
    if n == 1:
        return Skeleton(np.ones(1, dtype=np.int64), np.zeros(0, dtype=np.int64))
    added, means = _poisson_means(n, min(n, mix.max_cycle, _LONGEST_CYCLE))
    tries = 4 * int(n**0.5)  # about one try in 3 sqrt(n) succeeds
    while True:
        counts = rng.poisson(means, (tries, len(means)))
        hits = (counts.dot(added) == n - 1).nonzero()[0]
        if len(hits):
            break
    sizes = added.repeat(counts[hits[0]])
    blocks = len(sizes)
    code = (rng.random(blocks - 1) * n).astype(np.int64)
    work = np.zeros(n + 4 * blocks, dtype=np.int64)
    skeleton = np.zeros(2 * blocks + 1, dtype=np.int64)
    run_kernel(_decode, sizes, code, work, skeleton)
    return Skeleton(skeleton[: blocks + 1], skeleton[blocks + 1 :])


@lru_cache(maxsize=1024)
def _poisson_means(n: int, max_cycle: int) -> tuple[Array, Array]:
    """The vertices that each kind of block adds, and its mean count, for the x that adds n on average."""
    added = np.arange(1, max_cycle)
    symmetry = np.where(added == 1, 1.0, 2.0)
    low, high = 0.0, 1.0
    for _ in range(20):
        x = (low + high) / 2
        means = n * np.cumprod(np.full(len(added), x)) / symmetry
        low, high = (x, high) if sum((means * added).tolist()) < n else (low, x)
    return added, means


def _decode(sizes: Any, code: Any, work: Any, skeleton: Any) -> None:
    """Hang the first leaf block on each vertex of the code in turn, and the last block on the root.

    The blocks are then renumbered in the reverse order, so that each hangs on an earlier vertex.
    """
    blocks = len(sizes)
    n = len(work) - 4 * blocks
    # Where the arrays in `work` begin; the block of each vertex comes first.
    waiting, old_first, new_first, hung = n, n + blocks, n + 2 * blocks, n + 3 * blocks
    vertex = 1
    for block in range(blocks):
        work[old_first + block] = vertex
        for _ in range(sizes[block]):
            work[vertex] = block
            vertex += 1
    for cut_vertex in code:
        if cut_vertex:
            work[waiting + work[cut_vertex]] += 1
    scanned, freed = 0, -1
    for step in range(blocks):
        if freed < 0:
            while work[waiting + scanned]:
                scanned += 1
            freed = scanned
            scanned += 1
        work[hung + step] = freed
        freed = -1
        if step < blocks - 1 and code[step]:
            owner = work[code[step]]
            work[waiting + owner] -= 1
            if not work[waiting + owner] and owner < scanned:
                freed = owner
    skeleton[0] = 1
    for position in range(blocks):
        step = blocks - 1 - position
        block = work[hung + step]
        work[new_first + block] = skeleton[position]
        skeleton[position + 1] = skeleton[position] + sizes[block]
        if position and code[step]:
            owner = work[code[step]]
            skeleton[blocks + 1 + position] = work[new_first + owner] + code[step] - work[old_first + owner]
