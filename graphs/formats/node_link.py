"""JSON: node-link documents, as networkx and d3 have them, and the harness's own failure files."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.network import (
    Network,
    Options,
    Records,
    network_of_records,
    numbered_labels,
)
from cactus_median.graphs.formats.output import edge_texts, label_texts, ratio_quoted, vertex_texts
from cactus_median.graphs.formats.problems import MAX_NESTING, LineError, check_isolated, quoted
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.plain import graph_from_json

_GEOJSON_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")
_NUMBERS_AS_WRITTEN = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)


def read_json(data: bytes, options: Options) -> Network:
    text = data.decode()
    document = _parsed(text, _NUMBERS_AS_WRITTEN)
    if isinstance(document, dict) and "n" in document and "nodes" not in document:
        return _failure_file(_parsed(text, json.JSONDecoder()))
    if isinstance(document, dict) and "adjacency" in document and not {"links", "edges"} & set(document):
        return _adjacency_document(text, document)
    if isinstance(document, dict) and "nodes" not in document and document.get("type") in _GEOJSON_TYPES:
        raise GraphError(
            "this is a GeoJSON file, which has lines but no vertices, and is not read; build a graph with "
            "momepy.gdf_to_nx, and write its edges as a table with the header source,target,length"
        )
    if isinstance(document, dict) and "nodes" not in document and "elements" in document:
        raise GraphError(
            "this is Cytoscape's JSON, which is not read; export the network as GraphML, or convert it with "
            "networkx.cytoscape_graph"
        )
    keys = [key for key in ("links", "edges") if isinstance(document, dict) and key in document]
    if len(keys) > 1:
        keys = [key for key in keys if document[key]] or keys[:1]
    if len(keys) != 1 or "nodes" not in document:
        raise GraphError('this JSON is no graph: it needs "nodes", and either "links" or "edges"')
    nodes, edges = (_records(text, document, key) for key in ("nodes", keys[0]))
    source, target = ("from", "to") if edges and "source" not in edges[0] else ("source", "target")  # vis.js
    pairs = [(edge.pop(source, ""), edge.pop(target, "")) for edge in edges]
    ids = _ids(nodes, pairs)
    return network_of_records(
        ids,
        Records(nodes, partial(_line_of_item, text, "nodes")),
        pairs,
        Records(edges, partial(_line_of_item, text, keys[0])),
        _is_directed(document),
    )


def _adjacency_document(text: str, document: dict[str, Any]) -> Network:
    """Read networkx's ``adjacency_data``, which lists each node's neighbours, and so each edge twice."""
    nodes, lists = _records(text, {"nodes": None} | document, "nodes"), document["adjacency"]
    line_of_list = partial(_line_of_item, text, "adjacency")
    if not isinstance(lists, list) or len(lists) != len(nodes):
        raise GraphError('"adjacency" must have one list for each of the "nodes"')
    if not all(isinstance(each, list) and all(isinstance(arc, dict) for arc in each) for each in lists):
        raise GraphError('each entry of "adjacency" must be a list of objects')
    ids = [node.pop("id", "") for node in nodes]
    tails = [vertex for vertex, each in enumerate(lists) for _ in each]
    arcs = [{name: _text(value) for name, value in arc.items()} for each in lists for arc in each]
    pairs = [(ids[tail], arc.pop("id", "")) for tail, arc in zip(tails, arcs, strict=True)]
    vertices = Records(nodes, partial(_line_of_item, text, "nodes"))
    edges = Records(arcs, lambda arc: line_of_list(tails[arc]))
    return network_of_records(ids, vertices, pairs, edges, _is_directed(document))


def _is_directed(document: dict[str, Any]) -> bool:
    settings = document.get("options")
    if isinstance(settings, dict) and settings.get("type") == "directed":  # Graphology
        return True
    return _text(document.get("directed")).lower() not in ("", "false", "0")


def _parsed(text: str, decoder: json.JSONDecoder) -> Any:
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"the JSON is not valid at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise GraphError(f"the JSON is nested past the limit of {MAX_NESTING}") from None
    except ValueError:
        raise GraphError("an integer is past the limit of JSON numbers; write it as a string") from None


def _failure_file(document: dict[str, Any]) -> Network:
    if isinstance(document["n"], int):
        edges = document.get("edges")
        check_isolated(document["n"], len(edges) if isinstance(edges, list) else 0)
    graph = graph_from_json(document)
    labels = numbered_labels(0, graph.n)
    return Network(labels, graph.ends, lengths=graph.length_column, weights=lambda: graph.weight_column)


def _records(text: str, document: dict[str, Any], key: str) -> list[dict[str, str]]:
    if not isinstance(document[key], list):
        raise GraphError(f"{quoted(key)} must be a list")
    records = []
    for index, item in enumerate(document[key]):
        if key == "nodes" and isinstance(item, str):
            item = {"id": item}
        elif key != "nodes" and isinstance(item, list) and len(item) in (2, 3):
            third = item[2] if len(item) == 3 else {}
            item = (third if isinstance(third, dict) else {"length": third}) | {
                "source": item[0],
                "target": item[1],
            }
        if not isinstance(item, dict):
            raise LineError(_line_of_item(text, key, index), f"an entry of {quoted(key)} is not an object")
        for wrapper in ("data", "attributes"):  # Cytoscape, Graphology
            if isinstance(item.get(wrapper), dict):
                item = item.pop(wrapper) | item
        records.append({name: value if type(value) is str else _text(value) for name, value in item.items()})
    return records


def _text(value: Any, depth: int = 0) -> str:
    """Any JSON value as text; networkx writes the node (0, 1) as a list."""
    if depth > MAX_NESTING:
        raise GraphError(f"the JSON is nested past the limit of {MAX_NESTING}")
    if isinstance(value, list):
        return f"[{', '.join(_text(item, depth + 1) for item in value)}]"
    if isinstance(value, dict):
        return _text(value["id"], depth + 1) if "id" in value else "{...}"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _ids(nodes: list[dict[str, str]], pairs: list[tuple[str, str]]) -> list[str]:
    """The nodes' own ids; in d3's older form, links give positions in the list instead."""
    used = {label for pair in pairs for label in pair}
    positions = list(numbered_labels(0, len(nodes)))
    key = next((key for key in ("id", "key") if any(key in node for node in nodes)), None)
    if key is None:
        names = [node.get("name", "") for node in nodes]
        return names if used and used <= set(names) else positions
    ids = [node.pop(key, "") for node in nodes]
    if used and used.isdisjoint(ids) and used <= set(positions):
        pairs[:] = [(ids[int(source)], ids[int(target)]) for source, target in pairs]
    return ids


def _line_of_item(text: str, key: str, index: int) -> int:
    """Where an entry of a top-level list begins. ``json`` keeps no positions, so walk there again."""
    punctuation = re.compile(r"[\s,:]*")

    def skip(offset: int) -> int:
        found = punctuation.match(text, offset)
        return found.end() if found else offset

    def step(offset: int) -> tuple[Any, int]:
        value, end = _NUMBERS_AS_WRITTEN.raw_decode(text, offset)
        return value, skip(end)

    offset = start = skip(text.index("{") + 1)
    while text[offset] != "}":
        name, offset = step(offset)
        start = offset if name == key else start  # of repeated keys, the last counts
        offset = step(offset)[1]
    offset = skip(start + 1)
    for _ in range(index):
        offset = step(offset)[1]
    return text.count("\n", 0, offset) + 1


def write_json(graph: Graph) -> Iterator[str]:
    ids = [json.dumps(label) for label in label_texts(graph)]
    yield '{"directed": false, "multigraph": false, "graph": {},\n"nodes": ['
    for vertex, (name, weight) in enumerate(vertex_texts(graph)):
        shown = f', "label": {json.dumps(name)}' if name else ""
        yield f'{"," if vertex else ""}\n{{"id": {ids[vertex]}, "weight": {ratio_quoted(weight)}{shown}}}'
    yield '\n],\n"edges": ['
    for edge, (u, v, length) in enumerate(edge_texts(graph)):
        fields = f'"source": {ids[u]}, "target": {ids[v]}, "length": {ratio_quoted(length)}'
        yield f"{',' if edge else ''}\n{{{fields}}}"
    yield "\n]}\n"
