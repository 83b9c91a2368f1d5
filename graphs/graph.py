"""The Graph value and its checks."""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.labels import Numerals
from cactus_median.graphs.numbers import Array, Numbers, as_numbers, extremes
from cactus_median.graphs.numerals import format_number

if TYPE_CHECKING:
    import networkx
    import pandas

# Kernels index vertices and both ends of every edge with int32.
MAX_SIZE = 10**9

Value = TypeVar("Value")


class _Derived(Generic[Value]):
    """A property that an instance attribute of the same name overrides."""

    def __init__(self, compute: Callable[["Graph"], Value]) -> None:
        self._compute = compute

    def __get__(self, graph: "Graph | None", owner: type) -> Value:
        return self if graph is None else self._compute(graph)  # type: ignore[return-value]


class Graph:
    """An undirected graph on vertices 0..n-1, with a length on each edge and a weight on each vertex.

    ``edges`` holds m pairs of ids. ``lengths`` and ``weights`` default to 1, and may be integers of any
    size, decimals, fractions or floats. ``labels`` are the caller's own vertex ids, and ``names`` are
    display names, which need not be unique. The graph keeps read-only copies of its arrays.
    Assigning new ``edges``, ``lengths`` or ``weights`` changes the graph; they are checked when it is used.

    Raises GraphError for no vertices, an id out of range, a negative length, NaN or infinity.
    Connectivity is checked by whoever needs distances. Costs O(n + m).

    >>> Graph(3, [(0, 1), (1, 2)], lengths=[2, 5]).weights.tolist()
    [1, 1, 1]
    """

    n: int
    labels: Sequence[Hashable]
    names: Sequence[str] | None

    def __init__(
        self,
        n: int,
        edges: Any,
        lengths: Any = None,
        weights: Any = None,
        labels: Iterable[Hashable] | None = None,
        *,
        names: Sequence[str] | None = None,
    ) -> None:
        n = _vertex_count(n)
        ends = _edge_ends(edges, n)
        vars(self).update(n=n, m=len(ends), ends=ends, labels=_labels(labels, n), names=names)
        if names is not None and len(names) != n:
            raise GraphError(f"expected {n} names, one for each vertex, but got {len(names)}")
        vars(self).update(
            length_column=_lengths(lengths, ends, self),
            weight_column=as_numbers(weights, n, "weight", "vertex"),
        )

    # The package computes on these compact forms of the public arrays. A graph stores them for as long as
    # its arrays are read-only. Once the caller can change the arrays, each read derives and checks them anew.
    m = _Derived(lambda graph: len(graph.edges))
    ends = _Derived(lambda graph: _edge_ends(graph.edges, graph.n))
    length_column = _Derived(lambda graph: _lengths(graph.lengths, graph.ends, graph))
    weight_column = _Derived(lambda graph: as_numbers(graph.weights, graph.n, "weight", "vertex"))

    def __setattr__(self, name: str, value: Any) -> None:
        stored = vars(self)
        if name in ("n", "edges", "lengths", "weights") and "ends" in stored:
            stored.update(edges=self.edges, lengths=self.lengths, weights=self.weights)
            for compact in ("m", "ends", "length_column", "weight_column"):
                del stored[compact]
        if name == "n" and stored.get("labels") == range(stored.get("n", 0)):
            stored["labels"] = range(value)
        super().__setattr__(name, value)

    @cached_property
    def edges(self) -> Array:
        """The (m, 2) int64 array of vertex ids."""
        edges = self.ends.astype(np.int64)
        edges.setflags(write=False)
        return edges

    @cached_property
    def lengths(self) -> Array:
        """The length of each edge: int64, float64, or objects for fractions and larger integers."""
        return self.length_column.array()

    @cached_property
    def weights(self) -> Array:
        """The weight of each vertex: int64, float64, or objects for fractions and larger integers."""
        return self.weight_column.array()

    @staticmethod
    def from_networkx(
        graph: "networkx.Graph[Any]",
        *,
        length_attr: Hashable = None,
        weight_attr: Hashable = None,
        default_length: Any = None,
        default_weight: Any = None,
        unit_lengths: bool = False,
        ignore_direction: bool = False,
    ) -> "Graph":
        """A networkx graph or multigraph, with its nodes as labels.

        The length is the one edge attribute named length, weight, dist or distance, and the weight the one
        node attribute named weight or demand; with none, 1 is used. Raises GraphError for several, for a
        value that only some have, and for a directed graph, unless a keyword settles it.

        >>> import networkx
        >>> Graph.from_networkx(networkx.path_graph("abc")).labels
        ('a', 'b', 'c')
        """
        from cactus_median.graphs.adapters import from_networkx

        parts = from_networkx(
            graph, length_attr, weight_attr, default_length, default_weight, unit_lengths, ignore_direction
        )
        return Graph(parts.n, parts.edges, parts.lengths, parts.weights, parts.labels, names=parts.names)

    def to_networkx(self) -> "networkx.Graph[Any]":
        """The labels as nodes, with the attributes weight and length; a MultiGraph if edges are parallel."""
        from cactus_median.graphs.adapters import to_networkx

        converted: networkx.Graph[Any] = to_networkx(
            self.ends, self.length_column, self.weight_column, self.labels, self.names
        )
        return converted

    @staticmethod
    def from_pandas(
        edges: "pandas.DataFrame",
        *,
        source_column: Hashable = None,
        target_column: Hashable = None,
        length_attr: Hashable = None,
        weights: "pandas.Series[Any] | Mapping[Any, Any] | None" = None,
        default_length: Any = None,
        default_weight: Any = None,
        unit_lengths: bool = False,
    ) -> "Graph":
        """A table with one row per edge. Its ids become the labels, in order of appearance.

        The ends are the columns source and target, from and to, or u and v, and the length is chosen as in
        ``from_networkx``. ``weights`` are by label. Raises GraphError for a missing id or value.

        >>> import pandas
        >>> Graph.from_pandas(pandas.DataFrame({"from": ["a"], "to": ["b"], "dist": [5]}))
        Graph(2, [[0, 1]], [5], [1, 1])
        """
        from cactus_median.graphs.adapters import from_pandas

        ends = source_column, target_column
        parts = from_pandas(edges, *ends, length_attr, weights, default_length, default_weight, unit_lengths)
        return Graph(parts.n, parts.edges, parts.lengths, parts.weights, parts.labels)

    @staticmethod
    def from_scipy(
        matrix: Any,
        weights: Any = None,
        labels: Iterable[Hashable] | None = None,
        *,
        ignore_direction: bool = False,
    ) -> "Graph":
        """A square sparse matrix in which every stored entry, zero included, is an edge of that length.

        Each edge is stored once, or the matrix is symmetric; anything else is directed, and raises
        GraphError. Repeated entries of a COO matrix are parallel edges, and are not added up.

        >>> from scipy.sparse import coo_array
        >>> Graph.from_scipy(coo_array(([0, 4], ([0, 1], [1, 2])), shape=(3, 3)))
        Graph(3, [[0, 1], [1, 2]], [0, 4], [1, 1, 1])
        """
        from cactus_median.graphs.adapters import edges_among_arcs, scipy_arcs

        arcs = Graph(*scipy_arcs(matrix), weights, labels)
        kept = edges_among_arcs(arcs.n, arcs.ends, arcs.length_column, ignore_direction)
        return Graph(arcs.n, arcs.ends[kept], arcs.length_column.take(kept), arcs.weight_column, arcs.labels)

    def describe_vertices(self, vertices: Sequence[int], most: int = 12) -> str:
        """The labels of some vertices, for a message."""
        shown = ", ".join(repr(self.labels[vertex]) for vertex in vertices[:most])
        return shown if len(vertices) <= most else f"{shown} and {len(vertices) - most:,} more"

    def __repr__(self) -> str:
        if self.n + self.m > 100:
            return f"<Graph of {self.n:,} vertices and {self.m:,} edges>"
        lengths, weights = self.length_column.tolist(), self.weight_column.tolist()
        return f"Graph({self.n}, {self.ends.tolist()}, {lengths}, {weights})"

    def __reduce__(self) -> tuple[Any, ...]:
        if "ends" not in vars(self):  # editable, and perhaps not valid just now
            return object.__new__, (Graph,), vars(self)
        content = self.n, self.ends.tobytes(), self.ends.dtype.str, self.length_column, self.weight_column
        return _from_bytes, (*content, self.labels, self.names)


def _from_bytes(
    n: int, ends: bytes, dtype: str, lengths: Numbers, weights: Numbers, labels: Any, names: Any
) -> Graph:
    """Unpickle a graph. It was valid when it was pickled, and checking it again would double the time."""
    graph = unchecked_graph(n, np.frombuffer(ends, dtype).reshape(-1, 2), lengths, weights)
    vars(graph).update(labels=labels, names=names)
    return graph


def unchecked_graph(n: int, ends: Array, lengths: Numbers, weights: Numbers) -> Graph:
    """A graph that is known to be valid. On small generated graphs the checks would be a fifth of the work.

    Takes over ``ends``, a contiguous (m, 2) int32 array.
    """
    ends.setflags(write=False)
    graph = object.__new__(Graph)
    vars(graph).update(
        n=n, m=len(ends), ends=ends, length_column=lengths, weight_column=weights, labels=range(n), names=None
    )
    return graph


def editable_copy(graph: Graph) -> Graph:
    """A copy whose ``edges``, ``lengths`` and ``weights`` are writable, and whose changes count everywhere.

    Costs O(n + m), and so does each later read of ``ends``, ``length_column`` or ``weight_column``.
    """
    copy = object.__new__(Graph)
    vars(copy).update(
        n=graph.n,
        labels=graph.labels,
        names=graph.names,
        edges=graph.ends.astype(np.int64),
        lengths=graph.length_column.array().copy(),
        weights=graph.weight_column.array().copy(),
    )
    return copy


def _vertex_count(n: Any) -> int:
    try:
        count = operator.index(n)
    except TypeError:
        raise GraphError(f"the number of vertices must be an integer, not {n!r:.40}") from None
    if count < 1:
        raise GraphError(f"the graph is empty (n = {count}): a median needs at least one vertex")
    if count > MAX_SIZE:
        raise GraphError(f"{count:,} vertices are past the limit of {MAX_SIZE:,}")
    return count


def _edge_ends(edges: Any, n: int) -> Array:
    try:
        pairs = np.asarray(edges if hasattr(edges, "__array__") else list(edges))
    except (TypeError, ValueError):
        raise GraphError("edges must be pairs of vertex ids") from None
    if pairs.shape in ((0,), (0, 2)):
        pairs = np.empty((0, 2), dtype=np.int32)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise GraphError(f"edges must be pairs of vertex ids, of shape (m, 2), not {pairs.shape}")
    if len(pairs) > MAX_SIZE:
        raise GraphError(f"{len(pairs):,} edges are past the limit of {MAX_SIZE:,}")
    least, greatest = extremes(pairs) if pairs.dtype.kind in "iu" else (-1, n)
    if least < 0 or greatest >= n:
        for index, vertex in enumerate(pairs.ravel().tolist()):
            whole = type(vertex) is not bool and isinstance(vertex, int | np.integer | float)
            if not (whole and 0 <= vertex < n and vertex == int(vertex)):
                raise GraphError(f"edge {index // 2} has vertex id {vertex!r:.40}, out of range 0..{n - 1}")
    ends = pairs.astype(np.int32, order="C")
    ends.setflags(write=False)
    return ends


def _lengths(given: Any, ends: Array, graph: Graph) -> Numbers:
    lengths = as_numbers(given, len(ends), "length", "edge")
    if lengths.least < 0:
        edge = int((lengths.values < 0).argmax())
        joins = graph.describe_vertices(ends[edge].tolist())
        raise GraphError(f"negative length {format_number(lengths.item(edge))} on edge {edge} ({joins})")
    return lengths


def _labels(labels: Iterable[Hashable] | None, n: int) -> Sequence[Hashable]:
    if labels is None:
        return range(n)
    if isinstance(labels, np.ndarray):
        labels = labels.tolist()
    kept = labels if isinstance(labels, range | Numerals) else tuple(labels or ())
    if len(kept) != n:
        raise GraphError(f"expected {n} labels, one for each vertex, but got {len(kept)}")
    return kept
