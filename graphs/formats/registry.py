"""The list of formats, and how a file's format is told."""

import importlib
import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.edge_list import write_edge_list
from cactus_median.graphs.formats.end_columns import named_ends
from cactus_median.graphs.formats.layouts import read_adjacency_list, read_edge_list, read_table
from cactus_median.graphs.formats.network import Network, Options
from cactus_median.graphs.formats.source import COMPRESSORS
from cactus_median.graphs.formats.tables import top_lines
from cactus_median.graphs.graph import Graph

_TOP_BYTES = 1 << 16

Writer = Callable[[Graph], Iterator[str]]


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    read: Callable[[bytes, Options], Network]
    write: Writer | None = None
    fits: Callable[[bytes], object] | None = None  # tells the format from the content


def _lazy(function: str, **keywords: Any) -> Callable[..., Any]:
    """A function of this package whose module loads when it is called: a small CSV must not wait for it."""
    module, name = function.split(".")
    return lambda *given: getattr(importlib.import_module(f"{__package__}.{module}"), name)(
        *given, **keywords
    )


def _begins(pattern: bytes) -> Callable[[bytes], object]:
    return lambda data: re.match(pattern, data[:_TOP_BYTES])


def _is_graph6(data: bytes) -> bool:
    """Whether it is graph6. The table ``a|b`` and the JSON ``{}`` are not, though their characters fit."""
    if not re.fullmatch(rb"(?:>>graph6<<)?(?![\[\]{}]+\n)(?:[?-~]++\n)++\s*", data):
        return False
    lines = data[:_TOP_BYTES].split()
    return len(lines) == 1 or not all(b"|" in line for line in lines[:2])


# Content is tested in this order. graph6 may begin with a bracket, so it comes before JSON.
FORMATS = {
    "csv": Format((".csv",), read_table, partial(write_edge_list, delimiter=",")),
    "tsv": Format((".tsv", ".tab"), read_table, partial(write_edge_list, delimiter="\t")),
    "edgelist": Format(
        (".edgelist", ".edges", ".txt"), read_edge_list, partial(write_edge_list, delimiter=" ")
    ),
    "xlsx": Format((".xlsx", ".xlsm"), read_table),
    "ods": Format((".ods",), read_table),
    "matrix": Format((), _lazy("matrix.read_matrix")),
    "distance-matrix": Format((), _lazy("matrix.read_matrix", zero_is_edge=True)),
    "adjlist": Format((".adjlist",), read_adjacency_list),
    "metis": Format((".graph", ".metis"), _lazy("metis.read_metis")),
    "orlib": Format((), _lazy("contest.read_or_library")),
    "protocol": Format(
        (".in", ".protocol"), _lazy("templates.read_by_template"), _lazy("templates.write_protocol")
    ),
    "mtx": Format(
        (".mtx",), _lazy("matrix_market.read_matrix_market"), None, _begins(rb"(?i)\s*%+ ?MatrixMarket")
    ),
    "pajek": Format(
        (".net", ".paj", ".pajek"),
        _lazy("pajek.read_pajek"),
        None,
        _begins(rb"(?i)(?!\s*[<{])(?:.*+\n)*?[ \t]*\*(?:vertices[ \t]+\d|network\b)"),
    ),
    "tntp": Format((".tntp",), _lazy("tntp.read_tntp"), None, _begins(rb"(?i)(?:\s*+~.*+)*+\s*+<NUMBER OF ")),
    "gexf": Format(
        (".gexf",), _lazy("gexf.read_gexf"), None, _begins(rb"(?s)(?:\s*+<[?!].*?>(?=\s*<))*+\s*+<gexf\b")
    ),
    "graphml": Format(
        (".graphml", ".xml"),
        _lazy("graphml.read_graphml"),
        _lazy("graphml.write_graphml"),
        _begins(rb"\s*<(?:[?!]|graphml)"),
    ),
    "gml": Format(
        (".gml",),
        _lazy("gml.read_gml"),
        _lazy("gml.write_gml"),
        _begins(rb'(?i)(?:\s*+(?:#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++)))*+\s*+graph\s*+\['),
    ),
    "graph6": Format((".g6", ".graph6"), _lazy("nauty.read_nauty"), _lazy("nauty.write_graph6"), _is_graph6),
    "sparse6": Format(
        (".s6", ".sparse6"),
        _lazy("nauty.read_nauty"),
        _lazy("nauty.write_sparse6"),
        _begins(rb">>sparse6<<|:[?-~]+(?:\n|$)"),
    ),
    "json": Format(
        (".json",),
        _lazy("node_link.read_json"),
        _lazy("node_link.write_json"),
        _begins(rb'\s*(?:\{\s*["}]|\[\s*[\[{])'),
    ),
    "dimacs": Format(
        (".dimacs", ".gr", ".col", ".clq"),
        _lazy("dimacs.read_dimacs"),
        _lazy("dimacs.write_dimacs"),
        _begins(rb"(?:\s*+c.*+)*+\s*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+[ \t]*\n"),
    ),
}
# Files of several formats have these suffixes, so with no signature they are tables.
_VAGUE_SUFFIXES = (".edgelist", ".edges", ".txt", ".in", ".adjlist", ".graph", ".net", ".mtx")


def suffixes(path: str) -> tuple[str, str]:
    """The suffix of the format and that of the compression, in lower case; either may be empty."""
    stem, last = os.path.splitext(path.lower())
    return (os.path.splitext(stem)[1], last) if last in COMPRESSORS else (last, "")


def format_of_suffix(path: str) -> Format | None:
    return next((known for known in FORMATS.values() if suffixes(path)[0] in known.suffixes), None)


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise GraphError(f"the format {name!r:.40} is unknown; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def format_of_template(text: str) -> Format:
    from cactus_median.graphs.input_template import InputTemplate

    return Format(
        (), _lazy("templates.read_by_template", template=InputTemplate.parse(text, for_reading=True))
    )


def format_to_read(path: str, data: bytes) -> Format:
    suffix, table = suffixes(path)[0], FORMATS["csv"]
    if suffix in (".csv", ".tsv") and re.match(rb"\w+[,;\t]\w", data):  # the usual CSV needs no other test
        return table
    if found := next((known for known in FORMATS.values() if known.fits and known.fits(data)), None):
        return found
    _lazy("foreign.refuse_foreign")(data)
    by_suffix = None if suffix in _VAGUE_SUFFIXES else format_of_suffix(path)
    # A file that lacks its format's signature is damaged, which that reader explains, unless it is a table.
    return by_suffix if by_suffix and not (by_suffix.fits and _is_table(data)) else table


def _is_table(data: bytes) -> bool:
    """Whether the first line names the ends of edges, or the first lines hold only rows of numbers."""
    lines = top_lines(data)
    is_numeric = all(re.fullmatch(r"\s*(?:\d++[,;\s]++\d[\d.,;\s]*+)?", line) for line in lines)
    headers = re.split("[,;\t|]", lines[0][:1000]), lines[0].split()[:2]
    return is_numeric or any(named_ends(cells, Options(print)) for cells in headers)


def format_to_write(path: str, name: str | None) -> Writer:
    chosen = format_named(name) if name else FORMATS["csv"] if path == "-" else format_of_suffix(path)
    if chosen is None or chosen.write is None:
        usual = ", ".join(known.suffixes[0] for known in FORMATS.values() if known.write)
        problem = f"{'--format' if name else 'the suffix'} names no format that is written"
        raise GraphError(f"{path}: {problem}; use one of {usual}, or pass --format")
    return chosen.write
