"""What ``solve``, ``find_medians`` and ``find_centres`` return."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Array, Numbers
from cactus_median.graphs.numerals import Number

if TYPE_CHECKING:
    from pandas import DataFrame


class _Labelled:
    medians: list[int]
    graph: Graph

    @property
    def median_labels(self) -> list[Hashable]:
        return [self.graph.labels[median] for median in self.medians]


@dataclass(eq=False)
class Medians(_Labelled):
    """What ``find_medians`` returns: the fields of a MedianResult, without the distance sums."""

    medians: list[int]
    cost: Number
    kind: str
    method: str
    graph: Graph = field(repr=False)


@dataclass(eq=False)
class MedianResult(_Labelled):
    """What ``solve`` returns: the medians, and every vertex's D(u), the sum of weight(v) × distance(u, v).

    ``cost`` is the least D. ``kind`` is the graph's family, such as "4-cactus", and ``method`` the algorithm.

    ``medians`` holds every optimal vertex id, ascending, and is exact for all number types. ``cost`` and
    ``distance_sums`` are exact unless the graph has floats. Then the cost is right to 1e-12 relative, and
    no sum is further than ``error_bound`` from its exact value.
    """

    medians: list[int]
    cost: Number
    kind: str
    method: str
    error_bound: float = field(repr=False)
    graph: Graph = field(repr=False)
    sum_column: Numbers = field(repr=False)

    @cached_property
    def distance_sums(self) -> Array:
        """D(u) by vertex id: int64, float64, or objects for fractions and larger integers."""
        return self.sum_column.array()

    def to_pandas(self) -> "DataFrame":
        """One row a vertex, indexed by label: its weight, its distance sum, and whether it is a median."""
        columns = {"weight": self.graph.weights, "distance_sum": self.distance_sums}
        return _by_label(self.graph, columns, "median", self.medians)


@dataclass(eq=False)
class CentreResult:
    """The centres of a graph, and the eccentricity of every vertex.

    ``centres`` holds every vertex id of least eccentricity, ascending, and is exact for all number types.
    ``radius`` is the least eccentricity, and ``diameter`` the greatest. All are exact unless the lengths are
    floats. Then each is the float nearest to its exact value.
    """

    centres: list[int]
    radius: Number
    diameter: Number
    kind: str
    graph: Graph = field(repr=False)
    eccentricity_column: Numbers = field(repr=False)

    @property
    def centre_labels(self) -> list[Hashable]:
        return [self.graph.labels[centre] for centre in self.centres]

    @cached_property
    def eccentricities(self) -> Array:
        """The eccentricities by vertex id: int64, float64, or objects for fractions and larger integers."""
        return self.eccentricity_column.array()

    def to_pandas(self) -> "DataFrame":
        """One row a vertex, indexed by label: its eccentricity, and whether it is a centre."""
        return _by_label(self.graph, {"eccentricity": self.eccentricities}, "centre", self.centres)


def _by_label(graph: Graph, columns: dict[str, Array], mark: str, marked: list[int]) -> "DataFrame":
    """A table of the columns, and a last one named ``mark`` that is true for the ``marked`` vertices."""
    import pandas as pd

    is_marked = np.zeros(graph.n, dtype=bool)
    is_marked[marked] = True
    index = pd.Index(list(graph.labels), name="vertex", tupleize_cols=False)
    columns = columns | {mark: is_marked}
    return pd.DataFrame(
        {name: pd.Series(values, index=index, dtype=values.dtype) for name, values in columns.items()}
    )
