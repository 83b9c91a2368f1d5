"""Read GEXF, Gephi's format. networkx's reader would round numbers to floats, and keeps no line numbers."""

from typing import Any

from cactus_median.graphs.formats.network import Network, Options, Records, network_of_records
from cactus_median.graphs.formats.problems import LineError, quoted
from cactus_median.graphs.formats.xml_events import XmlReader

_TIMES = ("start", "end", "timestamp", "timestamps", "intervals")


def read_gexf(data: bytes, options: Options) -> Network:
    document = _GexfReader()
    document.parse(data)
    nodes, edges = (
        [document.defaults[kind] | each for each in document.records[kind]] for kind in ("node", "edge")
    )
    if any("weight" in edge for edge in edges):  # Gephi leaves out a weight of 1
        edges = [{"weight": "1"} | edge for edge in edges]
    if document.is_dynamic:
        options.note("times are ignored: every vertex and edge that ever exists is read")
    return network_of_records(
        document.ids,
        Records(nodes, document.lines["node"].__getitem__),
        document.pairs,
        Records(edges, document.lines["edge"].__getitem__),
        document.directed,
    )


class _GexfReader(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.titles: dict[tuple[str, str], str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.records: dict[str, list[dict[str, str]]] = {"node": [], "edge": []}
        self.lines: dict[str, list[int]] = {"node": [], "edge": []}
        self.ids: list[str] = []
        self.pairs: list[tuple[str, str]] = []
        self.owners: list[tuple[str, dict[str, str]]] = []  # the open nodes and edges
        self.edge_type: str | None = None
        self.attribute_class = ""
        self.directed = self.is_dynamic = False

    def opened(self, name: str, attributes: Any) -> None:
        if not self.path and name != "gexf":
            raise LineError(self.line, f"this XML is not GEXF: its root is {quoted(name)}")
        self.is_dynamic |= any(time in attributes for time in _TIMES)
        if name == "graph":
            if self.edge_type is not None:
                raise LineError(self.line, "a second graph begins here; a file must hold one")
            self.edge_type = attributes.get("defaultedgetype", "undirected")
        elif name == "attributes":
            self.attribute_class = attributes.get("class", "")
        elif name == "attribute":
            key = attributes.get("id", "")
            self.titles[self.attribute_class, key] = attributes.get("title") or key
        elif name in self.records:
            self._open_record(name, attributes)
        elif name == "attvalue" and self.owners:
            (kind, record), key = self.owners[-1], attributes.get("for") or attributes.get("id", "")
            title, value = self.titles.get((kind, key), key), attributes.get("value", "")
            # Conflicting values are joined, so that using them as a number gives an error that shows both.
            if record.setdefault(title, value) != value:
                record[title] = f"{record[title][:100]} and {value}"

    def _open_record(self, kind: str, attributes: Any) -> None:
        record = {key: attributes[key] for key in ("label", "weight") if key in attributes}
        self.owners.append((kind, record))
        self.records[kind].append(record)
        self.lines[kind].append(self.line)
        if kind == "node":
            self.ids.append(attributes.get("id", ""))
        else:
            self.pairs.append((attributes.get("source", ""), attributes.get("target", "")))
            self.directed |= (attributes.get("type") or self.edge_type or "").strip().lower() == "directed"

    def closed(self, name: str, attributes: Any, text: str) -> None:
        if name in self.records:
            self.owners.pop()
        elif name == "default" and self.parent == "attribute" and self.attribute_class in self.defaults:
            _, of_parent = self.path[-1]
            title = self.titles[self.attribute_class, of_parent.get("id", "")]
            self.defaults[self.attribute_class][title] = text.strip()
