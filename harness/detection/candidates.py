"""The inputs worth trying, likeliest first."""

import inspect
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, combinations, permutations, product, takewhile
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.graphs.input_template import InputTemplate
from cactus_median.harness.interfaces.functions import MATRICES, STRUCTURES, WEIGHT_WORDS, FunctionInterface
from cactus_median.harness.starts.functions import Function

_WEIGHT_LINES = ("weights", "", "weight", "k / id weight", "id weight")
_EDGE_LINES = ("u v length", "u v")
_HEADERS_AND_EDGES = tuple(product(("n m", "n"), _EDGE_LINES))
_PARENTS = tuple(product(["n"], ("parents", "parent", "parent length", "parents / lengths")))
_CASE_FRAMES = ("{}", "T / {}", "{} / until 0")
# What the names of parameters usually mean. They only decide the order of trying.
_NAMES = {
    "n": r"n|v|size|order|(n|num|number)_?(of)?_?(v|nod).*|(v|nod).*count",
    "m": r"m|(n|num|number)_?(of)?_?e.*|edge.*count",
    "weights": r"w|ws|.*(weight|demand|pop|mass|load).*",
    "lengths": r"l|ls|.*(len|dist|cost).*",
    "graph": r"g|.*(graph|tree|cactus|net).*",
    "edges": r"e|.*(edge|road|link|connect|pair).*",
    "triples": r"e|.*(edge|road|link|connect|triple).*",
    "adjacency": r"g|.*(adj|graph|tree|neigh|nbr).*",
    "matrix": r"[adm]|.*(mat|adj|dist|graph).*",
    "sources": r"[uax]s?|(src|source|from|frm|tail|start).*|.*_?(u|from)",
    "targets": r"[vby]s?|(dst|dest|target|to|head|end).*|.*_?(v|to)",
}
_NAMES |= {
    **dict.fromkeys(WEIGHT_WORDS, _NAMES["weights"]),
    **dict.fromkeys(
        ("neighbours", "adjacency-dict", "neighbours-dict", "dict-of-dicts"), _NAMES["adjacency"]
    ),
    "networkx": _NAMES["graph"],
    **dict.fromkeys(MATRICES, _NAMES["matrix"]),
    "edge-dict": _NAMES["triples"],
}
_MOST_ARGUMENTS = 6


def program_inputs() -> Iterator[InputTemplate]:
    """``until eof`` needs no try here, since such a program also answers a single case."""
    usual = product(_CASE_FRAMES, _WEIGHT_LINES[:2], (*_HEADERS_AND_EDGES, *_PARENTS))
    split = product(_CASE_FRAMES[:2], _WEIGHT_LINES[:3], product(["n / m"], _EDGE_LINES))
    rare = product(_CASE_FRAMES, _WEIGHT_LINES[2:], _HEADERS_AND_EDGES)
    for frame, weights, (header, edges) in chain(usual, rare, split):
        for lines in dict.fromkeys([f"{weights} / {edges}", f"{edges} / {weights}"] if weights else [edges]):
            yield InputTemplate.parse(frame.format(f"{header} / {lines}"))
    for frame, weights, edges in product(_CASE_FRAMES[:2], ("weights", "weight"), _EDGE_LINES):
        yield InputTemplate.parse(frame.format(f"n / {weights} / m / {edges}"))  # each count before its list


def function_inputs(parameters: Sequence[str]) -> list[tuple[str, ...]]:
    """``parameters`` has an empty name for each that may be given or not."""
    least = max(sum(map(bool, parameters)), 1)
    found: list[tuple[str, ...]] = []
    for count, weights, (structure, has_lengths) in product(
        range(least, min(len(parameters), _MOST_ARGUMENTS) + 1), WEIGHT_WORDS, STRUCTURES.items()
    ):
        edges = ("sources", "targets") if structure == "sources" else (structure,)
        optional = ("n", weights, "m", *([] if has_lengths else ["lengths"]))
        for others in combinations(optional, count - len(edges)) if count >= len(edges) else ():
            found += permutations((*edges, *others))
    return sorted(
        dict.fromkeys(found),
        key=lambda words: (len(words) - sum(map(_is_named, words, parameters)), len(words)),
    )


@cache
def _is_named(word: str, name: str) -> bool:
    return bool(re.fullmatch(_NAMES[word], name.lower()))


def parameter_names(function: Function) -> list[str]:
    """The parameters to fill. An optional one is left alone, unless it is ``weights`` or ``lengths``."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # compiled code may have no signature
        return [""] * _MOST_ARGUMENTS
    named = [each for each in found if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]
    filled = takewhile(lambda each: each.default is each.empty or each.name in ("weights", "lengths"), named)
    names = [each.name for each in filled] or [each.name for each in named[:1]]
    return names + [""] * _MOST_ARGUMENTS * any(each.kind is each.VAR_POSITIONAL for each in found)


def attributes_read(function: Function, interface: FunctionInterface, graphs: list[Graph]) -> list[list[str]]:
    """The names that a function looks up on the edges and on the vertices of a graph object."""
    on_edges: dict[str, None] = {}
    on_vertices: dict[str, None] = {}

    def recording(names: dict[str, None]) -> type[dict[str, Any]]:
        class Attributes(dict[str, Any]):
            def __getitem__(self, name: str) -> Any:
                names[name] = None
                return super().get(name, 1)

            def __contains__(self, name: Any) -> bool:
                names[name] = None
                return super().__contains__(name)

            def get(self, name: str, default: Any = None) -> Any:
                names[name] = None
                return super().get(name, default)

        return Attributes

    class RecordingGraph(Graph):
        def __getattribute__(self, name: str) -> Any:
            for names, attribute in ((on_edges, "length"), (on_vertices, "weight")):
                if name == f"{attribute}s":
                    names[attribute] = None
            return super().__getattribute__(name)

    for graph in graphs:
        arguments = interface.arguments_for(graph)
        for index, word in enumerate(interface.arguments):
            if word == "graph":
                arguments[index].__class__ = RecordingGraph
            elif word == "networkx":
                factories = {
                    "edge_attr_dict_factory": recording(on_edges),
                    "node_attr_dict_factory": recording(on_vertices),
                }
                arguments[index] = type("Graph", (type(arguments[index]),), factories)(arguments[index])
        with suppress(Exception):
            function(*arguments)
    return [[name for name in names if isinstance(name, str)] for names in (on_edges, on_vertices)]


def file_names(source: str) -> tuple[str | None, str | None]:
    """The input file and the output file that a program's source or binary names, if any."""
    names = re.findall(r"""["'\0]([\w-]+\.(?:in|inp|out|ans|txt))(?=["'\0])""", source, re.IGNORECASE)
    written = [name for name in names if re.search(r"\.(out|ans)$|^(out|ans)", name, re.IGNORECASE)]
    return next((name for name in names if name not in written), None), next(iter(written), None)
