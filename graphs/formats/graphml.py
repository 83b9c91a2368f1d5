"""GraphML. networkx's reader rounds numbers to floats and keeps no line numbers, so this one uses SAX."""

import html
import re
from collections.abc import Iterator
from typing import Any

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.network import Network, Options, Records, network_of_records
from cactus_median.graphs.formats.output import edge_texts, label_texts, vertex_texts
from cactus_median.graphs.formats.problems import LineError, counted, quoted
from cactus_median.graphs.formats.xml_events import XmlReader
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import INT64_MAX, Numbers


def read_graphml(data: bytes, options: Options) -> Network:
    document = _GraphmlReader()
    document.parse(data)
    return document.network(options)


class _GraphmlReader(XmlReader):
    """Collects nodes and edges from the parser's events. Nested graphs are flattened."""

    def __init__(self) -> None:
        super().__init__()
        self.keys: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.records: dict[str, list[dict[str, str]]] = {"node": [], "edge": []}
        self.lines: dict[str, list[int]] = {"node": [], "edge": []}
        self.ids: list[str] = []
        self.pairs: list[tuple[str, str]] = []
        self.groups: set[str] = set()
        self.graphs = 0
        self.directed = False
        self.edge_defaults: list[bool] = []
        self.owners: list[dict[str, str]] = []  # the records of the open nodes and edges
        self.data_depth = 0  # inside <data>, elements belong to some extension

    def opened(self, name: str, attributes: Any) -> None:
        if not self.path and name != "graphml":
            raise LineError(self.line, f"this XML is not GraphML: its root is {quoted(name)}")
        if self.data_depth or name == "data":
            self.data_depth += 1
        elif name in self.records:
            self._open_record(name, attributes)
        elif name == "key":
            self.keys[attributes.get("id", "")] = attributes.get("attr.name") or attributes.get("id", "")
        elif name == "graph":
            self._open_graph(attributes)
        elif name == "hyperedge":
            raise LineError(self.line, "a hyperedge has no length between two vertices, and is not read")

    def _open_record(self, name: str, attributes: Any) -> None:
        if not self.edge_defaults:
            raise LineError(self.line, f"<{name}> stands outside any <graph>")
        self.owners.append({})
        self.records[name].append(self.owners[-1])
        self.lines[name].append(self.line)
        if name == "node":
            self.ids.append(attributes.get("id", ""))
            return
        self.pairs.append((attributes.get("source", ""), attributes.get("target", "")))
        stated = attributes.get("directed")
        self.directed |= self.edge_defaults[-1] if stated is None else stated.strip().lower() in ("true", "1")
        # Some writers put values on the element itself.
        structural = ("id", "source", "target", "directed", "sourceport", "targetport")
        self.owners[-1].update((key, value) for key, value in attributes.items() if key not in structural)

    def _open_graph(self, attributes: Any) -> None:
        parent, of_parent = self.path[-1]
        if parent == "node":
            self.groups.add(of_parent.get("id", ""))
        elif not self.edge_defaults:
            self.graphs += 1
            if self.graphs > 1:
                raise LineError(self.line, "a second graph begins here; a file must hold one")
        self.edge_defaults.append(attributes.get("edgedefault", "").strip().lower() == "directed")

    def closed(self, name: str, attributes: Any, text: str) -> None:
        value = text.strip()
        if self.data_depth:
            self.data_depth -= 1
            if not self.data_depth and self.parent in self.records:
                key = self.keys.get(attributes.get("key", ""), attributes.get("key", ""))
                if self.owners[-1].setdefault(key, value) != value and value:
                    self.owners[-1][key] = " and ".join(filter(None, (self.owners[-1][key], value)))
            elif name in ("NodeLabel", "EdgeLabel") and self.owners and value:  # yEd
                self.owners[-1].setdefault("label", value)
        elif name in self.records:
            self.owners.pop()
        elif name == "graph":
            self.edge_defaults.pop()
        elif name == "default" and self.parent == "key":
            key = self.path[-1][1]
            for owner, defaults in self.defaults.items():
                if key.get("for", "all") in (owner, "all"):
                    defaults[self.keys[key.get("id", "")]] = value

    def network(self, options: Options) -> Network:
        frames = self.groups - {label for pair in self.pairs for label in pair} if self.groups else set()
        if frames:
            options.note(f"left out {counted(len(frames), 'node')} that only group others")
        kept = [vertex for vertex, label in enumerate(self.ids) if label not in frames]
        nodes = [self.defaults["node"] | self.records["node"][vertex] for vertex in kept]
        edges = [self.defaults["edge"] | record for record in self.records["edge"]]
        return network_of_records(
            [self.ids[vertex] for vertex in kept],
            Records(nodes, lambda vertex: self.lines["node"][kept[vertex]]),
            self.pairs,
            Records(edges, self.lines["edge"].__getitem__),
            self.directed,
        )


def write_graphml(graph: Graph) -> Iterator[str]:
    labels = [_escaped(label) for label in label_texts(graph)]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys = [("length", "edge", _type(graph.length_column)), ("weight", "node", _type(graph.weight_column))]
    for name, owner, kind in keys + ([("label", "node", "string")] if graph.names else []):
        yield f'  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield '  <graph edgedefault="undirected">\n'
    for label, (name, weight) in zip(labels, vertex_texts(graph), strict=True):
        shown = f'<data key="label">{_escaped(name)}</data>' if name else ""
        yield f'    <node id="{label}"><data key="weight">{weight}</data>{shown}</node>\n'
    for u, v, length in edge_texts(graph):
        ends = f'source="{labels[u]}" target="{labels[v]}"'
        yield f'    <edge {ends}><data key="length">{length}</data></edge>\n'
    yield "  </graph>\n</graphml>\n"


def _type(numbers: Numbers) -> str:
    if numbers.denominator == 1 and not numbers.is_float and numbers.magnitude <= INT64_MAX:
        return "long"
    is_decimal = pow(10, numbers.denominator.bit_length(), numbers.denominator) == 0
    return "double" if is_decimal else "string"


def _escaped(text: str) -> str:
    if text.isalnum():
        return text
    if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", text):
        raise GraphError(f"XML cannot hold the control character in {quoted(text)}; write .json")
    return re.sub("[\t\n\r]", lambda blank: f"&#{ord(blank[0])};", html.escape(text))
