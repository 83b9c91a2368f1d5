"""The answer for one graph, as text for a person and as JSON. Every number keeps all its digits."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.formats.output import ratio_quoted
from cactus_median.graphs.formats.quantities import exact_texts
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import Number, format_number
from cactus_median.reports.text import counted, printable

_MOST_NAMED = 20

_WORKING_KEYS = ("W", "D_T", "beta", "gamma", "D_G")
_WORKING_LEGEND = """\
Algorithm A joins every two vertices of a block by their true distance, and takes the
breadth-first tree T from the first vertex. For each vertex:
  W    the weight of its subtree
  D_T  its distance sum along the edges of T
  β    what it saves by the edges to its siblings, which T lacks
  γ    what it saves in all: its parent's γ plus β
  D_G  its distance sum in the graph: D_T - γ
"""

# A vertex, its parent, and the values of _WORKING_KEYS.
Working = Sequence[tuple[int, int | None, Number, Number, Number, Number, Number]]


class MedianAnswer(Protocol):
    medians: list[int]
    cost: Number
    kind: str
    method: str
    graph: Graph


class CentreAnswer(Protocol):
    centres: list[int]
    radius: Number
    diameter: Number
    kind: str
    graph: Graph
    eccentricity_column: Numbers


def answer_text(answer: MedianAnswer, all_sums: Numbers | None, working: Working | None) -> Iterator[str]:
    """Pieces of text, to be written one after another. With ``all_sums``, every vertex is ranked."""
    graph, medians = answer.graph, answer.medians
    yield f"{'Median: ' if len(medians) == 1 else 'Medians:'} {_listed(graph, medians)}\n"
    yield f"Cost:    {format_number(answer.cost)}\n"
    yield f"Graph:   {_described(graph, answer.kind)}\n"
    yield f"Method:  {answer.method}\n"
    if all_sums is not None:
        vertices, ranks, sums = _ranking(all_sums)
        weights = _weights(graph, vertices)
        yield "\n"
        yield from _table(
            {"rank": list(map(str, ranks)), "D(u)": sums, "weight": weights},
            (_named(graph, vertex) for vertex in vertices),
        )
    if working is not None:
        columns = {"parent": ["-" if row[1] is None else printable(_id(graph, row[1])) for row in working]}
        for key, values in zip(_WORKING_KEYS, zip(*(row[2:] for row in working), strict=True), strict=True):
            columns[{"beta": "β", "gamma": "γ"}.get(key, key)] = list(map(format_number, values))
        best = set(medians)
        yield f"\n{_WORKING_LEGEND}\n"
        yield from _table(
            columns, (_named(graph, row[0]) + "  <- median" * (row[0] in best) for row in working)
        )


def answer_json(answer: MedianAnswer, all_sums: Numbers | None, working: Working | None) -> Iterator[str]:
    """Pieces of one line of JSON, built here because ``json`` would round decimals to floats."""
    graph = answer.graph

    def quoted(vertex: int | None) -> str:
        return json.dumps(None if vertex is None else _id(graph, vertex))

    def number(value: Number) -> str:
        return ratio_quoted(format_number(value))

    yield f'{{"medians": {json.dumps([_id(graph, median) for median in answer.medians])}, '
    yield f'"cost": {number(answer.cost)}, "n": {graph.n}, "m": {graph.m}, '
    yield f'"kind": "{answer.kind}", "method": "{answer.method}"'
    if all_sums is not None:
        vertices, ranks, sums = _ranking(all_sums)
        ranked = (
            (quoted(vertex), rank, ratio_quoted(total), ratio_quoted(weight))
            for vertex, rank, total, weight in zip(
                vertices, ranks, sums, _weights(graph, vertices), strict=True
            )
        )
        yield from _objects("ranking", ("vertex", "rank", "distance_sum", "weight"), ranked)
    if working is not None:
        rows = ((quoted(row[0]), quoted(row[1]), *map(number, row[2:])) for row in working)
        yield from _objects("working", ("vertex", "parent", *_WORKING_KEYS), rows)
    yield "}\n"


def centres_text(answer: CentreAnswer, rank_all: bool) -> Iterator[str]:
    """Pieces of text, as from ``answer_text``. With ``rank_all``, every vertex is ranked."""
    graph, centres = answer.graph, answer.centres
    yield f"{'Centre:  ' if len(centres) == 1 else 'Centres: '} {_listed(graph, centres)}\n"
    yield f"Radius:   {format_number(answer.radius)}\n"
    yield f"Diameter: {format_number(answer.diameter)}\n"
    yield f"Graph:    {_described(graph, answer.kind)}\n"
    if rank_all:
        vertices, ranks, eccentricities = _ranking(answer.eccentricity_column)
        yield "\n"
        yield from _table(
            {"rank": list(map(str, ranks)), "eccentricity": eccentricities},
            (_named(graph, vertex) for vertex in vertices),
        )


def centres_json(answer: CentreAnswer, rank_all: bool) -> Iterator[str]:
    """Pieces of one line of JSON, as from ``answer_json``."""
    graph = answer.graph
    radius, diameter = (ratio_quoted(format_number(value)) for value in (answer.radius, answer.diameter))
    yield f'{{"centres": {json.dumps([_id(graph, centre) for centre in answer.centres])}, '
    yield f'"radius": {radius}, "diameter": {diameter}, '
    yield f'"n": {graph.n}, "m": {graph.m}, "kind": "{answer.kind}"'
    if rank_all:
        ranked = (
            (json.dumps(_id(graph, vertex)), rank, ratio_quoted(eccentricity))
            for vertex, rank, eccentricity in zip(*_ranking(answer.eccentricity_column), strict=True)
        )
        yield from _objects("ranking", ("vertex", "rank", "eccentricity"), ranked)
    yield "}\n"


def _id(graph: Graph, vertex: int) -> str:
    return str(graph.labels[vertex])


def _named(graph: Graph, vertex: int) -> str:
    label, name = _id(graph, vertex), graph.names[vertex] if graph.names else ""
    return printable(f"{label} ({name})" if name and name != label else label)


def _listed(graph: Graph, vertices: Sequence[int]) -> str:
    shown = ", ".join(_named(graph, vertex) for vertex in vertices[:_MOST_NAMED])
    more = len(vertices) - _MOST_NAMED
    return f"{shown} and {more:,} more, which --all lists" if more > 0 else shown


def _described(graph: Graph, kind: str) -> str:
    return f"{kind}, {counted(graph.n, 'vertex', 'vertices')}, {counted(graph.m, 'edge')}"


def _ranking(by_vertex: Numbers) -> tuple[list[int], list[int], list[str]]:
    """The vertices from the least value on, with their ranks and values. Equal values share a rank."""
    order = np.argsort(by_vertex.values, kind="stable")
    ascending = by_vertex.take(order)
    ranks = np.searchsorted(ascending.values, ascending.values) + 1
    return order.tolist(), ranks.tolist(), exact_texts(ascending)


def _weights(graph: Graph, vertices: list[int]) -> list[str]:
    return exact_texts(graph.weight_column.take(np.array(vertices)))


def _table(columns: dict[str, list[str]], vertices: Iterable[str]) -> Iterator[str]:
    """Line by line, as there may be millions. Names come last, where their width upsets nothing."""
    line = "".join(f"{{:>{max(len(name), *map(len, cells))}}}  " for name, cells in columns.items()) + "{}\n"
    yield line.format(*columns, "vertex")
    yield from map(line.format, *columns.values(), vertices)


def _objects(name: str, keys: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    entry = "{}{{" + ", ".join(f'"{key}": {{}}' for key in keys) + "}}"
    yield f', "{name}": ['
    for index, row in enumerate(rows):
        yield entry.format(", " if index else "", *row)
    yield "]"
