"""GML. networkx's reader refuses repeated edges and labels, which most of the Topology Zoo has."""

import html
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.network import Network, Options, Records, network_of_records
from cactus_median.graphs.formats.output import edge_texts, label_texts, ratio_quoted, vertex_texts
from cactus_median.graphs.formats.problems import MAX_NESTING, LineError, quoted
from cactus_median.graphs.graph import Graph

# A comment, a string (which has entities but no escapes), a bracket, a stray quote, or a word.
_TOKEN = r'#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+'
_NUMPY_NUMBER = re.compile(r"\ANP\.\w+\((.+)\)\Z", re.IGNORECASE)  # networkx writes the repr, in capitals


class _List(NamedTuple):
    key: str
    offset: int
    values: dict[str, str]


def read_gml(data: bytes, options: Options) -> Network:
    text = data.decode()

    def line(offset: int) -> int:
        return text.count("\n", 0, offset) + 1

    found: dict[str, list[_List]] = {"graph": [], "node": [], "edge": []}
    for depth, entry in _lists(text):
        if entry.key in found and depth == (1 if entry.key == "graph" else 2):
            found[entry.key].append(entry)
    graphs, nodes, edges = found.values()
    if not graphs:
        raise GraphError("this is not GML: there is no graph [ ... ]")
    if len(graphs) > 1:
        raise LineError(line(graphs[1].offset), "a second graph begins here; a file must hold one")
    ids = [_pop(node.values, "id") for node in nodes]
    pairs = [(_pop(edge.values, "source"), _pop(edge.values, "target")) for edge in edges]
    return network_of_records(
        ids,
        Records([node.values for node in nodes], lambda vertex: line(nodes[vertex].offset)),
        pairs,
        Records([edge.values for edge in edges], lambda edge: line(edges[edge].offset)),
        _pop(graphs[0].values, "directed").lower() not in ("", "0", "false"),
    )


def _pop(values: dict[str, str], key: str) -> str:
    """Remove a key and give its value. Some programs write ``ID``, which serves where there is no ``id``."""
    return values.pop(key if key in values else next((k for k in values if k.lower() == key), key), "")


def _lists(text: str) -> Iterator[tuple[int, _List]]:
    """Every list with its depth and its plain values, as it closes."""

    def error(offset: int, message: str) -> LineError:
        return LineError(text.count("\n", 0, offset) + 1, message)

    path = [_List("", 0, {})]
    key = None
    for match in re.finditer(_TOKEN, text):
        token = match[0]
        if token[0] == "#":
            continue
        if token == '"':
            raise error(match.start(), "a quote opens here and is never closed")
        if key is None:
            if token == "]" and len(path) > 1:
                yield len(path) - 1, path.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = token
            else:
                raise error(match.start(), f"expected a GML key, but found {quoted(token)}")
            continue
        if token == "]":
            raise error(match.start(), f"the key {quoted(key)} has no value")
        if token == "[":
            if len(path) > MAX_NESTING:
                raise error(match.start(), f"lists are nested past the limit of {MAX_NESTING}")
            path.append(_List(key.lower(), match.start(), {}))
        else:
            value = _unescaped(token[1:-1]) if token[0] == '"' else _NUMPY_NUMBER.sub(r"\1", token)
            values = path[-1].values
            # Conflicting values are joined, so that using them as a number gives an error that shows both.
            if values.setdefault(key, value) != value:
                values[key] = f"{values[key][:100]} and {value}"
        key = None
    if key is not None or len(path) > 1:
        raise error(
            path[-1].offset if len(path) > 1 else len(text) - 1, "the file ends before this is closed"
        )


def _unescaped(text: str) -> str:
    def character(entity: re.Match[str]) -> str:
        return (
            chr(int(entity[1]))
            if entity[1] and int(entity[1]) <= sys.maxunicode
            else html.unescape(entity[0])
        )

    return re.sub(r"&(?:#([0-9]{1,7})|#?\w{1,30});", character, text) if "&" in text else text


def write_gml(graph: Graph) -> Iterator[str]:
    labels = label_texts(graph)
    ids = [label if re.fullmatch("0|[1-9][0-9]*", label) else _string(label) for label in labels]
    yield "graph [\n  directed 0\n"
    for vertex, (name, weight) in enumerate(vertex_texts(graph)):
        label = _string(name or labels[vertex])  # networkx needs one on every node
        yield f"  node [ id {ids[vertex]} label {label} weight {ratio_quoted(weight)} ]\n"
    for u, v, length in edge_texts(graph):
        yield f"  edge [ source {ids[u]} target {ids[v]} length {ratio_quoted(length)} ]\n"
    yield "]\n"


def _string(text: str) -> str:
    return '"' + re.sub(r'[^ -~]|["&\\]', lambda character: f"&#{ord(character[0])};", text) + '"'
