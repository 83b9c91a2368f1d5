"""Conversions between plain arrays and networkx, pandas and scipy. Graph's methods wrap and document them."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from cactus_median.graphs.attribute_names import LENGTH_NAMES, WEIGHT_NAMES, plain_name
from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.numbers import Array, Numbers, as_numbers

_DIRECTED = "medians are defined here for undirected graphs; ignore_direction=True reads every arc as an edge"
_END_NAMES = (("source", "target"), ("from", "to"), ("u", "v"))


class GraphParts(NamedTuple):
    """The arguments of ``Graph``."""

    n: int
    edges: Any
    lengths: Numbers | None
    weights: Numbers
    labels: Sequence[Hashable]
    names: Sequence[str] | None = None


def from_networkx(
    graph: Any,
    length_attr: Hashable,
    weight_attr: Hashable,
    default_length: Any,
    default_weight: Any,
    unit_lengths: bool,
    ignore_direction: bool,
) -> GraphParts:
    import networkx

    _require(isinstance(graph, networkx.Graph), "from_networkx", "a networkx graph", graph)
    if graph.is_directed() and not ignore_direction:
        raise GraphError(f"the graph is directed, and {_DIRECTED}")
    labels, edges = list(graph), list(graph.edges(data=True))
    index = {label: vertex for vertex, label in enumerate(labels)}
    # networkx keeps the defaults of a GraphML file beside the graph.
    of_edges = _with_defaults([values for _, _, values in edges], graph.graph.get("edge_default"))
    of_vertices = _with_defaults(list(graph.nodes.values()), graph.graph.get("node_default"))
    lengths = None
    if edges and not _wants_unit_lengths(unit_lengths, length_attr):
        given = _attribute(of_edges, "length", length_attr, LENGTH_NAMES, default_length)
        lengths = _numbers(given, "length", default_length, lambda edge: f"edge {edges[edge][:2]!r}")
    given = _attribute(of_vertices, "weight", weight_attr, WEIGHT_NAMES, default_weight)
    weights = _numbers(given, "weight", default_weight, lambda vertex: f"vertex {labels[vertex]!r}")
    names = [str(values.get("label", "")) for values in of_vertices]
    ends = [(index[u], index[v]) for u, v, _ in edges]
    return GraphParts(len(labels), ends, lengths, weights, labels, names if any(names) else None)


def to_networkx(
    ends: Array, lengths: Numbers, weights: Numbers, labels: Sequence[Hashable], names: Sequence[str] | None
) -> Any:
    import networkx

    if len(set(labels)) < len(labels) or None in labels:
        culprit = None if None in labels else Counter(labels).most_common(1)[0][0]
        raise GraphError(f"networkx needs labels that are distinct and not None, but {culprit!r} is not")
    has_parallels = len(np.unique(np.sort(ends, axis=1), axis=0)) < len(ends)
    converted: Any = networkx.MultiGraph() if has_parallels else networkx.Graph()
    for vertex, weight in enumerate(weights.tolist()):
        name = {"label": names[vertex]} if names and names[vertex] else {}
        converted.add_node(labels[vertex], weight=weight, **name)
    for (u, v), length in zip(ends.tolist(), lengths.tolist(), strict=True):
        converted.add_edge(labels[u], labels[v], length=length)
    return converted


def from_pandas(
    table: Any,
    source_column: Hashable,
    target_column: Hashable,
    length_attr: Hashable,
    weights: Any,
    default_length: Any,
    default_weight: Any,
    unit_lengths: bool,
) -> GraphParts:
    import pandas as pd

    _require(isinstance(table, pd.DataFrame), "from_pandas", "a DataFrame of edges", table)
    if not table.columns.is_unique:
        raise GraphError(f"the table has two columns named {table.columns[table.columns.duplicated()][0]!r}")
    if not len(table):
        raise GraphError("the graph is empty: the table has no rows")
    ends = _end_columns(list(table.columns), source_column, target_column)
    sides = [table[name] for name in ends]
    if sides[0].dtype != sides[1].dtype:  # a common type could round large ids
        sides = [side.astype(object) for side in sides]
    row_by_row = np.arange(2 * len(table)).reshape(2, -1).T.ravel()
    codes, distinct = pd.concat(sides, ignore_index=True).take(row_by_row).factorize()
    if (codes < 0).any():
        row, side = divmod(int(codes.argmin()), 2)
        raise GraphError(f"row {table.index.tolist()[row]!r} has no vertex in column {ends[side]!r}")
    labels, lengths = distinct.tolist(), None
    if not _wants_unit_lengths(unit_lengths, length_attr):
        others = [name for name in table.columns if name not in ends]
        name = _choose(others, "length", length_attr, LENGTH_NAMES)
        given = _constant(default_length, len(table)) if name is None else _series_values(table[name])
        lengths = _numbers(given, "length", default_length, lambda row: f"row {table.index.tolist()[row]!r}")
    given = _constant(default_weight, len(labels)) if weights is None else _by_label(weights, labels)
    by_vertex = _numbers(given, "weight", default_weight, lambda vertex: f"vertex {labels[vertex]!r}")
    return GraphParts(len(labels), codes.reshape(-1, 2), lengths, by_vertex, labels)


def scipy_arcs(matrix: Any) -> tuple[int, Array, Array]:
    """The number of vertices, and the position and the value of each stored entry."""
    from scipy.sparse import issparse

    _require(issparse(matrix), "from_scipy", "a sparse matrix, in which a stored zero is an edge", matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"the matrix must be square, not of shape {matrix.shape}")
    if matrix.format in ("bsr", "dia") and matrix.count_nonzero() < matrix.nnz:
        raise GraphError(
            f"the zeros of a {matrix.format} matrix may be padding or edges; convert it with tocsr(), "
            "and call eliminate_zeros() if they are padding"
        )
    entries = matrix.tocoo()
    return matrix.shape[0], np.column_stack([entries.row, entries.col]), entries.data


def edges_among_arcs(n: int, arcs: Array, lengths: Numbers, ignore_direction: bool) -> Array:
    """The indices of the arcs to keep as edges: an arc and its equal reverse are one edge."""
    tails, heads = arcs.T.astype(np.int64)
    order = np.argsort(lengths.values, kind="stable")
    order = order[tails[order] != heads[order]]
    keys, firsts = np.unique((tails * n + heads)[order], return_index=True)
    kept = order[firsts]  # the shortest arc of each ordered pair
    wanted = heads[kept] * n + tails[kept]
    reverses = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    has_reverse = keys[reverses] == wanted
    mirrored = has_reverse & (lengths.values[kept[reverses]] == lengths.values[kept])
    if has_reverse.any() and not mirrored.all() and not ignore_direction:
        entry = tuple(arcs[kept[mirrored.argmin()]].tolist())
        raise GraphError(f"the matrix is not symmetric at {entry}, and {_DIRECTED}")
    return np.asarray(kept[~mirrored | (tails[kept] < heads[kept])])


def _require(holds: bool, method: str, expected: str, given: object) -> None:
    if not holds:
        raise GraphError(f"{method} takes {expected}, not {type(given).__name__}")


def _wants_unit_lengths(unit_lengths: bool, length_attr: Hashable) -> bool:
    if unit_lengths and length_attr is not None:
        raise GraphError("unit_lengths and length_attr contradict each other")
    return unit_lengths


def _with_defaults(records: list[Mapping[Any, Any]], defaults: Any) -> list[Mapping[Any, Any]]:
    return [{**defaults, **record} for record in records] if defaults and type(defaults) is dict else records


def _choose(names: Sequence[Hashable], noun: str, asked: Hashable, usual: Sequence[str]) -> Hashable:
    """The attribute or column that holds the lengths or the weights, or None if there is none."""
    if asked is not None and asked not in names:
        raise GraphError(f"{noun}_attr={asked!r} names nothing; there are {list(names)!r:.200}")
    found = [asked] if asked is not None else [name for name in names if plain_name(str(name)) in usual]
    if len(found) > 1:
        raise GraphError(f"any of {found} could be the {noun}; choose with {noun}_attr")
    return found[0] if found else None


def _attribute(
    records: Sequence[Mapping[Any, Any]], noun: str, asked: Hashable, usual: Sequence[str], default: Any
) -> list[Any]:
    name = _choose(list({name: None for record in records for name in record}), noun, asked, usual)
    return _constant(default, len(records)) if name is None else [record.get(name) for record in records]


def _constant(default: Any, count: int) -> list[Any]:
    return [1 if default is None else default] * count


def _numbers(given: Array | list[Any], noun: str, default: Any, owner: Callable[[int], str]) -> Numbers:
    """A checked column, with the default for each None. Errors name the edge or vertex by its label."""
    if isinstance(given, list):
        given = [default if value is None else value for value in given]
    try:
        return as_numbers(given, len(given), noun, "entry")
    except GraphError:
        for index, value in enumerate(given if isinstance(given, list) else given.tolist()):
            if value is None:
                problem = f"is missing; default_{noun} gives a value to those without one"
                raise GraphError(f"the {noun} of {owner(index)} {problem}") from None
            try:
                as_numbers([value], 1, noun, "entry")
            except GraphError as error:
                raise GraphError(str(error).replace("entry 0", owner(index), 1)) from None
        raise


def _series_values(series: Any) -> Array | list[Any]:
    missing = series.isna()
    if missing.any():
        return [None if gap else value for value, gap in zip(series.tolist(), missing.tolist(), strict=True)]
    return np.asarray(series)


def _end_columns(names: list[Hashable], source: Hashable, target: Hashable) -> tuple[Hashable, Hashable]:
    if source is None and target is None:
        spelled = {plain_name(str(name)): name for name in reversed(names)}
        for first, second in _END_NAMES:
            if first in spelled and second in spelled:
                return spelled[first], spelled[second]
    elif source != target and source in names and target in names:
        return source, target
    raise GraphError(f"source_column and target_column must name two of the columns {names!r:.200}")


def _by_label(weights: Any, labels: Sequence[Hashable]) -> list[Any]:
    import pandas as pd

    _require(isinstance(weights, pd.Series | Mapping), "weights", "a Series or a mapping by label", weights)
    if isinstance(weights, pd.Series):
        if not weights.index.is_unique:
            repeated = weights.index[weights.index.duplicated()].tolist()[0]
            raise GraphError(f"vertex {repeated!r} has two weights")
        weights = dict(zip(weights.index.tolist(), _series_values(weights), strict=True))
    known = set(labels)
    for label in weights:
        if label not in known:
            raise GraphError(f"{label!r} has a weight, but is no vertex; the vertices begin {labels[:3]}")
    return [weights.get(label) for label in labels]
