"""The interface of a function: its arguments, and what it returns."""

import math
import re
import reprlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.graphs.graph import editable_copy
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range, intersection
from cactus_median.harness.collector import collector_paused
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.output_template import (
    OutputTemplate,
    template_error,
    unknown_word,
)
from cactus_median.harness.interfaces.values import (
    garbage,
    has_named_fields,
    holds_number,
    is_collection,
    key_named,
    read_value,
)
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.problems.words import IGNORED, Word, variants

DEFAULT_RESULT = OutputTemplate.parse("medians, cost?, sums?")

# The words that give the edges, and whether each gives their lengths too.
STRUCTURES = {
    "graph": True,
    "networkx": True,
    "triples": True,
    "edges": False,
    "adjacency": True,
    "neighbours": False,
    "matrix": True,
    "inf-matrix": True,
    "none-matrix": True,
    "adjacency-dict": True,
    "neighbours-dict": False,
    "dict-of-dicts": True,
    "edge-dict": True,
    "sources": False,  # with targets
}
WEIGHT_WORDS = ("weights", "padded-weights", "weights-dict")
MATRICES = ("matrix", "inf-matrix", "none-matrix")
_KEYED_BY_ENDS = (*MATRICES, "dict-of-dicts", "edge-dict")  # these cannot hold parallel edges
_OBJECTS = ("graph", "networkx")
_LARGEST_MATRIX = 2000  # vertices


@dataclass(frozen=True, kw_only=True)
class FunctionInterface(Interface):
    arguments: tuple[str, ...] = ("graph",)
    output: OutputTemplate = DEFAULT_RESULT
    length_attr: str = "length"  # of a networkx graph's edges
    weight_attr: str = "weight"  # of its nodes

    def options(self) -> dict[str, str | int]:
        said: dict[str, str | int] = {
            "input": ", ".join(self.arguments),
            "output": self.output.text(", "),
            "first_id": self.first_id,
        }
        attributes = {"length_attr": self.length_attr, "weight_attr": self.weight_attr}
        return said | {name: value for name, value in attributes.items() if name != f"{value}_attr"}

    def narrowed(self, domain: Domain) -> Domain:
        words = set(self.arguments)
        has_lengths = "lengths" in words or any(STRUCTURES.get(word) for word in words)
        domain = domain.narrowed(weights=bool(words & {*_OBJECTS, *WEIGHT_WORDS}), lengths=has_lengths)
        if words.intersection(_KEYED_BY_ENDS):
            domain = replace(domain, allowed=domain.allowed - {"multigraph"})
        if words.intersection(MATRICES):
            sizes = intersection(domain.n_range, Range(1, _LARGEST_MATRIX), "--n-range")
            domain = replace(domain, n_range=sizes)
        return replace(domain, zero_lengths=False) if "matrix" in words else domain  # there 0 means no edge

    def shown(self, graph: Graph) -> str:
        """A graph object is shown as its triples and its weights."""
        words = (
            each
            for word in self.arguments
            for each in (("triples", "weights") if word in _OBJECTS else [word])
        )
        return "\n".join(f"{word} = {_ARGUMENTS[word](graph, self)}" for word in dict.fromkeys(words))

    @collector_paused()
    def arguments_for(self, graph: Graph) -> list[Any]:
        """The arguments for a graph. They are copies, which the solver may change."""
        return [_ARGUMENTS[word](graph, self) for word in self.arguments]

    def _read_words(self, said: Any, n: int) -> Answer:
        matched, left_over = self._by_name(said) if has_named_fields(said) else self._by_position(said)
        values = {word.name: read_value(word, value, n, self.first_id) for word, value in matched}
        unchecked = tuple(name for name, value in left_over.items() if holds_number(value))
        return Answer(values, unchecked, said=said)

    def _by_position(self, said: Any) -> tuple[list[tuple[Word, Any]], dict[str, Any]]:
        """Each word with its value, and the values that no word stands for."""
        items = said if isinstance(said, list) and len(self.output.words) > 1 else [said]
        if self.output == DEFAULT_RESULT and not (items and is_collection(items[0])):
            items = [said]  # a list of numbers is the medians alone
        for lines in variants(self.output.lines):
            if len(words := [word for line in lines for word in line]) == len(items):
                pairs = list(zip(words, items, strict=True))
                ignored = {
                    f"item {at}": item for at, (word, item) in enumerate(pairs, 1) if word.name == IGNORED
                }
                return [pair for pair in pairs if _is_given(*pair)], ignored
        raise garbage(f"expected {self.output.text(', ')!r}, but got {reprlib.repr(said)}")

    def _by_name(self, said: dict[str, Any]) -> tuple[list[tuple[Word, Any]], dict[str, Any]]:
        """A field that has one of our words as its name belongs to that word. The others go in order."""
        fields, matched, unnamed, ignored = dict(said), [], [], {}
        for word in self.output.words:
            if (name := next((name for name in fields if key_named(name) == word.part.key), None)) is None:
                unnamed.append(word)
            else:
                matched.append((word, fields.pop(name)))
        for word in unnamed:
            name = next(
                (name for name in fields if word.name == IGNORED or not (word.optional and key_named(name))),
                None,
            )
            # The default is no statement by the user, so a field of another name is not taken for a part.
            if name is None or self.output == DEFAULT_RESULT:
                if not word.optional:
                    raise garbage(f"expected {self.output.text(', ')!r}, but got {reprlib.repr(said)}")
            elif word.name == IGNORED:
                ignored[name] = fields.pop(name)
            else:
                matched.append((word, fields.pop(name)))
        return [pair for pair in matched if _is_given(*pair)], ignored | fields


def _is_given(word: Word, value: Any) -> bool:
    return word.name != IGNORED and not (word.optional and value is None)


def parse_arguments(text: str) -> tuple[str, ...]:
    """Raises UsageError, with a caret under the word at fault."""
    words = []
    for token in re.finditer(r"/|[^\s/,]+", text):
        words.append(word := token[0].lower().replace("neighbors", "neighbours"))
        problem = unknown_word(word, _ARGUMENTS)
        if problem and "/" in text:
            problem = "lines are for programs; a function takes arguments, such as 'n, triples, weights'"
        if problem:
            raise template_error("input", text, token.span(), problem)
    if ("sources" in words) != ("targets" in words):
        problem = "'sources' and 'targets' are the two ends of the edges, so give both"
        raise template_error("input", text, (len(text), len(text) + 1), problem)
    if not STRUCTURES.keys() & words:
        problem = f"nothing gives the edges; add one of {', '.join(STRUCTURES)}"
        raise template_error("input", text, (len(text), len(text) + 1), problem)
    return tuple(words)


def _edges(graph: Graph, how: FunctionInterface) -> list[list[Any]]:
    edges: list[list[Any]] = (graph.ends + how.first_id).tolist()
    return edges


def _triples(graph: Graph, how: FunctionInterface) -> list[list[Any]]:
    triples = _edges(graph, how)
    for edge, length in zip(triples, graph.length_column.tolist(), strict=True):
        edge.append(length)
    return triples


def _adjacency(graph: Graph, how: FunctionInterface) -> list[list[tuple[int, Any]]]:
    """Each vertex's (neighbour, length) pairs, by id. With ids from 1, the first list is unused."""
    lists: list[list[tuple[int, Any]]] = [[] for _ in range(graph.n + how.first_id)]
    for u, v, length in _triples(graph, how):
        lists[u].append((v, length))
        lists[v].append((u, length))
    return lists


def _neighbours(graph: Graph, how: FunctionInterface) -> list[list[int]]:
    return [[v for v, _ in arcs] for arcs in _adjacency(graph, how)]


def _by_id(rows: list[Any], how: FunctionInterface) -> dict[int, Any]:
    """A list that is indexed by id as a dict, without its unused item."""
    return dict(enumerate(rows[how.first_id :], how.first_id))


def _matrix(graph: Graph, no_edge: float | None) -> list[list[Any]]:
    rows: list[list[Any]] = [[no_edge] * u + [0] + [no_edge] * (graph.n - u - 1) for u in range(graph.n)]
    for (u, v), length in zip(graph.ends.tolist(), graph.length_column.tolist(), strict=True):
        rows[u][v] = rows[v][u] = length
    return rows


def _networkx(graph: Graph, how: FunctionInterface) -> Any:
    import networkx as nx

    triples = _triples(graph, how)
    has_parallels = len({(min(u, v), max(u, v)) for u, v, _ in triples}) < graph.m
    converted: Any = nx.MultiGraph() if has_parallels else nx.Graph()
    weights = enumerate(graph.weight_column.tolist(), how.first_id)
    converted.add_nodes_from((vertex, {how.weight_attr: weight}) for vertex, weight in weights)
    converted.add_weighted_edges_from(triples, how.length_attr)
    return converted


_ARGUMENTS: dict[str, Callable[[Graph, FunctionInterface], Any]] = {
    "graph": lambda graph, _: editable_copy(graph),
    "networkx": _networkx,
    "n": lambda graph, _: graph.n,
    "m": lambda graph, _: graph.m,
    "edges": _edges,
    "triples": _triples,
    "adjacency": _adjacency,
    "neighbours": _neighbours,
    "adjacency-dict": lambda graph, how: _by_id(_adjacency(graph, how), how),
    "neighbours-dict": lambda graph, how: _by_id(_neighbours(graph, how), how),
    "dict-of-dicts": lambda graph, how: _by_id(list(map(dict, _adjacency(graph, how))), how),
    "edge-dict": lambda graph, how: {(u, v): length for u, v, length in _triples(graph, how)},
    "sources": lambda graph, how: (graph.ends[:, 0] + how.first_id).tolist(),
    "targets": lambda graph, how: (graph.ends[:, 1] + how.first_id).tolist(),
    "matrix": lambda graph, _: _matrix(graph, 0),
    "inf-matrix": lambda graph, _: _matrix(graph, math.inf),
    "none-matrix": lambda graph, _: _matrix(graph, None),
    "lengths": lambda graph, _: graph.length_column.tolist(),
    "weights": lambda graph, _: graph.weight_column.tolist(),
    "weights-dict": lambda graph, how: dict(enumerate(graph.weight_column.tolist(), how.first_id)),
    "padded-weights": lambda graph, how: [0] * how.first_id + graph.weight_column.tolist(),
}
