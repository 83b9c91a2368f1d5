"""The arguments that a function may take, ordered by what its parameters' names and annotations say."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product, takewhile
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.detection.guess import Guess
from cactus_median.harness.detection.prober import Prober
from cactus_median.harness.detection.probes import probe, tiny_probes
from cactus_median.harness.interfaces.functions import MATRICES, STRUCTURES, WEIGHT_WORDS, FunctionInterface
from cactus_median.harness.solvers.function_starts import Function, signature_of

_LISTS_BY_VERTEX = ("adjacency", "neighbours", "adjacency-dict", "neighbours-dict", "dict-of-dicts")
# The usual names of the parameter for each input word.
_NAMES = {
    "n": r"n|v|size|order|(n|num|number)_?(of)?_?(v|nod).*|(v|nod).*count",
    "m": r"m|(n|num|number)_?(of)?_?e.*|edge.*count",
    **dict.fromkeys(WEIGHT_WORDS, r"w|ws|.*(weight|demand|pop|people|mass|load).*"),
    **dict.fromkeys(("graph", "networkx"), r"g|.*(graph|tree|cactus|net).*"),
    **dict.fromkeys(("edges", "triples", "edge-dict"), r"e|.*(edge|road|link|connect|pair|triple).*"),
    **dict.fromkeys(_LISTS_BY_VERTEX, r"g|.*(adj|graph|tree|neigh|nbr).*"),
    **dict.fromkeys(MATRICES, r"[adm]|.*(mat|adj|dist|graph).*"),
    "lengths": r"l|ls|.*(len|dist|cost).*",
    "sources": r"[uax]s?|(src|source|from|frm|tail|start).*|.*_?(u|from)",
    "targets": r"[vby]s?|(dst|dest|target|to|head|end).*|.*_?(v|to)",
}
_UNPACKS_ARCS = r"\w+, \w+\)? in \w+(\[|\.get\()"
# A pattern that a source usually has if it takes each word. If it raises early, nothing else is known of it.
_CUES = {
    "graph": r"cactus_median|\.(edges|lengths|weights|n)\b",
    "networkx": r"networkx|\.(edges|nodes|neighbors)\b",
    "triples": r"\w+, \w+, \w+(?: in| =)|\[2\]",
    "adjacency": _UNPACKS_ARCS,
    "inf-matrix": r"(?i)\binf\b",
    "none-matrix": r"\] is (not )?None",
    "dict-of-dicts": r"\]\.items\(",
    "adjacency-dict": _UNPACKS_ARCS,
}
_MOST_ARGUMENTS = 6


class Parameter(NamedTuple):
    name: str  # empty for a place in *args
    annotation: str = ""


def function_guesses(prober: Prober) -> Iterator[Guess]:
    """Sorted by their evidence. They are made one at a time, since a graph object costs calls."""
    base = prober.solver.interface
    assert isinstance(base, FunctionInterface)
    if prober.settings.input:
        ranked = {base.arguments: 0.0}
    else:
        ranked = _argument_lists(prober.runner.inspect(_parameters))
    cues = {word: 1 if re.search(cue, prober.source) else -1 for word, cue in _CUES.items()}
    dicts = 0.5 if re.search(r"\.(items|values|keys)\(", prober.source) else -0.5
    cues["padded-weights"] = 1 if prober.counts_from_one else -1
    for words, evidence in ranked.items():
        for guess in _variants(prober, replace(base, arguments=words), evidence):
            guess.cues = (
                sum(cues.get(word, 0) for word in words) + sum("dict" in word for word in words) * dicts
            )
            yield guess


def takes_as_many(prober: Prober, interface: FunctionInterface) -> bool:
    """Whether the function can be called with this number of arguments."""
    parameters = prober.runner.inspect(_parameters)
    return sum(bool(each.name) for each in parameters) <= len(interface.arguments) <= len(parameters)


def _argument_lists(parameters: list[Parameter]) -> dict[tuple[str, ...], float]:
    """Each list of input words that the function can be called with, and its evidence, the best first."""
    least = max(sum(bool(each.name) for each in parameters), 1)
    found: dict[tuple[str, ...], float] = {}
    for count, weights, (structure, has_lengths) in product(
        range(least, min(len(parameters), _MOST_ARGUMENTS) + 1), WEIGHT_WORDS, STRUCTURES.items()
    ):
        edges = ("sources", "targets") if structure == "sources" else (structure,)
        optional = ("n", *["lengths"] * (not has_lengths), weights, "m")
        for others in combinations(optional, count - len(edges)) if count >= len(edges) else ():
            for words in permutations((*edges, *others)):
                if any(
                    {word, each.name} == {"n", "m"} for word, each in zip(words, parameters, strict=False)
                ):
                    continue  # on a tree m is n - 1, so passing it for n would hide an error by one
                # Weights count as half a name. A function that ignores them by a slip would else be given
                # something else in their place, and pass.
                has_weights = not {"graph", "networkx", weights}.isdisjoint(words)
                found[words] = sum(map(_agreement, words, parameters)) + has_weights / 2
    return dict(sorted(found.items(), key=lambda item: -item[1]))


@cache
def _agreement(word: str, parameter: Parameter) -> int:
    """Score a word for a parameter: +1 for a usual name, and -1 for an annotation of another type."""
    name, annotation = parameter.name.lower(), parameter.annotation.lower()
    outer = re.match(r"(?:<class ')?(?:\w+\.)*(int|list|dict|graph)\b", annotation)
    kinds = {"n": "int", "m": "int", "graph": "graph", "networkx": "graph"}
    kind = kinds.get(word, "dict" if "dict" in word else "list")
    return bool(re.fullmatch(_NAMES[word], name)) - bool(outer and outer[1] != kind)


def _parameters(function: Function) -> list[Parameter]:
    """The parameters to fill. An optional one is left alone, unless it is ``weights`` or ``lengths``."""
    unnamed = [Parameter("")] * _MOST_ARGUMENTS
    try:
        found = signature_of(function).parameters.values()
    except ValueError:  # compiled code may have no signature
        return unnamed
    named = [each for each in found if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]
    filled = takewhile(lambda each: each.default is each.empty or each.name in ("weights", "lengths"), named)
    parameters = [Parameter(each.name, str(each.annotation)) for each in list(filled) or named[:1]]
    return parameters + unnamed * any(each.kind is each.VAR_POSITIONAL for each in found)


def _variants(prober: Prober, interface: FunctionInterface, evidence: float) -> Iterator[Guess]:
    """The guesses for one list of arguments: each first id, and each name of a graph object's attributes."""
    settings, words = prober.settings, set(interface.arguments)
    # A Graph numbers its vertices from 0, so an answer from 1 is off by one.
    first_ids = [settings.first_id or 0] if "graph" in words or settings.first_id is not None else (0, 1)
    first_ids = [first for first in first_ids if first or settings.input or "padded-weights" not in words]
    if words.isdisjoint({"graph", "networkx"}):
        yield from (Guess(prober, replace(interface, first_id=first), evidence) for first in first_ids)
        return
    graphs = [probe(prober.domain, 0), *tiny_probes(prober.domain, cycles=True)[-1:]]
    on_edges, on_vertices = prober.inspect(_attributes_read, interface, graphs) or ([], [])
    # A copy of the graph may hide what is read, so then the usual names are tried.
    lengths = [settings.length_attr] if settings.length_attr else on_edges or ["length", "weight"]
    weights = [settings.weight_attr] if settings.weight_attr else on_vertices or ["weight"]
    unread = {"length"} if not (on_edges or settings.length_attr or "lengths" in words) else set()
    unread |= set() if on_vertices or settings.weight_attr or words & {*WEIGHT_WORDS} else {"weight"}
    for length, weight, first_id in product(lengths, weights, first_ids):
        names: dict[str, Any] = {"length_attr": length, "weight_attr": weight} if "networkx" in words else {}
        guess = Guess(prober, replace(interface, first_id=first_id, **names), evidence)
        yield guess.with_ones_for(unread)


def _attributes_read(
    function: Function, interface: FunctionInterface, graphs: list[Graph]
) -> list[list[str]]:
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
                if name in (f"{attribute}s", f"{attribute}_column"):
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
