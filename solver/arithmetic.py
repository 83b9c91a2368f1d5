"""What the arithmetic (integers.py and floats.py) needs from a method (Algorithm A or the block solver)."""

from typing import Any, Protocol, TypeAlias

from cactus_median.graphs.engines import Engine, Vector, helper
from cactus_median.graphs.numbers import Array

COST_ACCURACY = 1e-12  # relative, of a float cost

ArrangedLengths: TypeAlias = tuple[Vector, ...]


class Method(Protocol):
    """A graph's structure, ready to be summed with any lengths and weights, on any engine.

    A method compares only sums of lengths, never weights or products, so those may wrap round.
    The distance bound b(v) is at least the distance from the root to v, and at least every length that the
    method handles on the way there.
    """

    name: str
    kind: str
    engine: Engine
    overflow_factor: int  # no intermediate value exceeds this × Σ|w(v)| × the greatest b(v)
    roundings: int  # the float error of D(u) is at most this × roundoff × Σ|w(v)| (b(u) + b(v))
    has_large_block: bool  # then each sum needs a long search of its own

    def arrange_lengths(self, engine: Engine, lengths: Vector, dtype: Any) -> ArrangedLengths:
        """The lengths, in the order in which the method reads them."""

    def distance_bounds(self, lengths: ArrangedLengths, for_rounding: bool) -> tuple[Vector, Vector]:
        """Vertex ids in some order, and the bound of each, from float lengths on the method's engine."""

    def distance_sums(
        self,
        engine: Engine,
        lengths: ArrangedLengths,
        weights: Vector,
        dtype: Any,
        wanted: Array | None = None,
    ) -> Vector:
        """D by vertex id. Overwrites ``lengths``. If some ids are ``wanted``, only those need be right."""


@helper
def gather(indices: Vector, values: Vector, gathered: Vector) -> None:
    for position in range(len(indices)):
        gathered[position] = values[indices[position]]


def keep_least(sums: Vector, vertices: Vector) -> int:
    """Move the vertices with the least sum to the front, and count them. Differences survive wrapping."""
    kept = 0
    for index in range(len(vertices)):
        excess = sums[vertices[index]] - sums[vertices[0]]
        if excess < 0:
            kept = 0
        if excess <= 0:
            vertices[kept] = vertices[index]
            kept += 1
    return kept


@helper
def add(total: Any, dropped: Any, term: Any) -> tuple[Any, Any]:
    """Add ``term`` to the value ``total + dropped`` (Knuth's two-sum). With integers nothing is dropped."""
    rounded = total + term
    absorbed = rounded - total
    return rounded, dropped + ((total - (rounded - absorbed)) + (term - absorbed))
