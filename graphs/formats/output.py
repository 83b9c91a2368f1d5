"""What the writers share."""

import unicodedata
from collections.abc import Iterator

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.quantities import exact_texts
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Numbers

_EDGES_AT_ONCE = 1 << 18  # bounds the memory held as Python objects


def is_unit(numbers: Numbers) -> bool:
    return not len(numbers) or numbers.least == numbers.greatest == numbers.denominator


def label_texts(graph: Graph) -> list[str]:
    """The vertex ids as a reader will see them."""
    if isinstance(graph.labels, range):
        return list(map(repr, graph.labels))
    labels = [unicodedata.normalize("NFC", str(label)) for label in graph.labels]
    if "" in labels or len(set(labels)) < graph.n:
        raise GraphError("a file needs vertex labels that are distinct and not empty as text")
    return labels


def edge_texts(graph: Graph) -> Iterator[tuple[int, int, str]]:
    """Both ends of each edge, and its length as exact text."""
    lengths = graph.length_column
    for start in range(0, graph.m, _EDGES_AT_ONCE):
        part = slice(start, start + _EDGES_AT_ONCE)
        texts = exact_texts(Numbers(lengths.values[part], lengths.denominator))
        yield from zip(graph.ends[part, 0].tolist(), graph.ends[part, 1].tolist(), texts, strict=True)


def vertex_texts(graph: Graph) -> Iterator[tuple[str, str]]:
    """The display name of each vertex, empty if it has none, and its weight as exact text."""
    return zip(graph.names or [""] * graph.n, exact_texts(graph.weight_column), strict=True)


def ratio_quoted(number: str) -> str:
    """The number, in quotes if it is a ratio such as 1/3, for which GML and JSON have no literal."""
    return f'"{number}"' if "/" in number else number
