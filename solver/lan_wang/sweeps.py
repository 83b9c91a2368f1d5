"""Sums up and down a tree whose parents come before their children. Each is one pass, in place.

Each kernel has a second version for floats, which keeps the rounding errors in an array of their own.
"""

from typing import Any

import numpy as np

from cactus_median.graphs.engines import Engine, Vector, helper
from cactus_median.solver.arithmetic import add


def sum_over_subtrees(engine: Engine, parent: Vector, values: Vector, dtype: Any) -> None:
    """Add to each value those of the vertex's descendants."""
    if dtype is np.float64:
        engine(_up_compensated)(parent, values, engine.zeros(len(parent), dtype))
    else:
        engine(up)(parent, values)


def sum_over_ancestors(engine: Engine, parent: Vector, values: Vector, scratch: Vector | None) -> None:
    """Add to each value those of the vertex's ancestors. With a scratch vector the sums are compensated."""
    if scratch is not None:
        engine(_down_compensated)(parent, values, scratch)
    else:
        engine(down)(parent, values)


@helper
def up(parent: Vector, values: Vector) -> None:
    for u in range(len(parent) - 1, 0, -1):
        values[parent[u]] += values[u]


@helper
def down(parent: Vector, values: Vector) -> None:
    for u in range(1, len(parent)):
        values[u] += values[parent[u]]


def _up_compensated(parent: Vector, values: Vector, dropped: Vector) -> None:
    for u in range(len(parent) - 1, 0, -1):
        x = parent[u]
        values[x], dropped[x] = add(values[x], dropped[x] + dropped[u], values[u])
        values[u] += dropped[u]
    values[0] += dropped[0]


def _down_compensated(parent: Vector, values: Vector, dropped: Vector) -> None:
    dropped[0] = 0.0
    for u in range(1, len(parent)):
        total, rest = add(values[parent[u]], dropped[parent[u]], values[u])
        values[u], dropped[u] = add(total, 0.0, rest)
