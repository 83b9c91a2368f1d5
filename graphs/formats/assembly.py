"""From what a file holds to a Graph: the same rules, notes and refusals for every format."""

import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from cactus_median.graphs.attribute_names import length_candidates, plain_name, weight_candidates
from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.arcs import pair_keys
from cactus_median.graphs.formats.network import Attributes, Network, Options
from cactus_median.graphs.formats.problems import UNDIRECTED_ONLY, LineError, counted, listed, quoted
from cactus_median.graphs.formats.quantities import Rational, looks_numeric
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Array, Numbers, integer_array
from cactus_median.graphs.numerals import format_number

# Only small files are typed by hand, and on large ones looking for mistyped ids takes longer than solving.
_MOST_IDS_COMPARED = 50_000
_NO, _YES = {"0", "0.0", "false", "f", "no", "n"}, {"1", "1.0", "true", "t", "yes", "y", "x"}
_OFF = {"off", "out", "inactive", "disabled", "out of service", "planned", "removed", "retired", "down"}
# An open switch and a closed road are both off.
_MARKS_OF_OFF = {
    **dict.fromkeys(
        ("inservice", "active", "enabled", "energized", "operational", "inuse", "on"), _NO | _OFF
    ),
    **dict.fromkeys(("status", "state", "brstatus", "linestatus"), _NO | _OFF | {"open", "closed"}),
    **dict.fromkeys(("outofservice", "inactive", "disabled", "deleted", "removed", "blocked"), _YES),
    **dict.fromkeys(("open", "closed"), _NO | _YES),
}


def assemble(network: Network, weights: Numbers | None, options: Options) -> Graph:
    """The simple graph of a file; ``weights`` from another file take the place of its own."""
    if network.direction == "declared" and not options.ignore_direction:
        raise GraphError(f"the graph is directed, and {UNDIRECTED_ONLY}")
    if not network.labels:
        raise GraphError("the graph is empty: the file has no vertices")
    lengths = _lengths(network, options)
    if network.direction == "arcs" and not options.ignore_direction:
        _check_symmetry(network, lengths)
    if weights is None:
        weights = _weights(network, options)
    _note_lookalikes(network.labels, options)
    if network.edges:
        _note_edges_switched_off(network.edges, options)
    ends, lengths = _simplified(network, lengths, options)
    return Graph(len(network.labels), ends, lengths, weights, network.labels, names=network.display_names())


def _lengths(network: Network, options: Options) -> Numbers:
    edges, m = network.edges, len(network.ends)
    if network.lengths is not None and options.length_attr is None and not options.unit_lengths:
        return network.lengths
    index = None
    if m and not options.unit_lengths:
        index = _choose(edges, "length", options.length_attr, length_candidates)
        index = network.length_index if index is None else index
        if edges and index is None:
            index = edges.length_by_last_word()
    if edges and network.end_names:
        _note_columns(network, edges, network.end_names, index, options)
    elif edges and index is not None:
        _note_attribute(edges, index, "length", options)
    if options.unit_lengths or not m:
        return _constant(1, m)
    if edges is None or index is None:
        return _fallback(edges, "length", "edge", options.default_length, m, options)
    column = edges.column(index)
    lengths = edges.numbers(column, "length", options.default_length, options)
    if lengths.least < 0:
        edge = int((lengths.values < 0).argmax())
        u, v = (quoted(network.labels[vertex]) for vertex in network.ends[edge])
        raise LineError(column.line(edge), f"negative length {column.text(edge)[:40]} between {u} and {v}")
    return lengths


def _weights(network: Network, options: Options) -> Numbers:
    vertices = network.vertices
    if network.weights is not None and options.weight_attr is None:
        return network.weights()
    index = _choose(vertices, "weight", options.weight_attr, weight_candidates)
    if vertices is None or index is None:
        return _fallback(vertices, "weight", "vertex", options.default_weight, len(network.labels), options)
    _note_attribute(vertices, index, "weight", options)
    return vertices.numbers(vertices.column(index), "weight", options.default_weight, options)


def _choose(
    attributes: Attributes | None,
    noun: str,
    asked: str | None,
    candidates: Callable[[Sequence[str]], list[int]],
) -> int | None:
    if attributes is None and asked is not None:
        raise GraphError(f"--{noun}-attr {quoted(asked)} names nothing: the file has no such attributes")
    return attributes.choose(noun, asked, candidates) if attributes else None


def _note_columns(
    network: Network, table: Attributes, ends: Sequence[str], length: int | None, options: Options
) -> None:
    parts = [f"{quoted(ends[0])} and {quoted(ends[1])} are read as the ends"]
    if length is not None:
        parts.append(f"{quoted(table.names[length])} as the length")
    if network.weight_names:
        parts.append(f"{' and '.join(map(quoted, network.weight_names))} as their weights")
    ignored = listed((name for index, name in enumerate(table.names) if name and index != length), 20)
    options.note(", ".join(parts) + (f"; ignored {ignored}" if ignored else ""))


def _note_attribute(attributes: Attributes, chosen: int, noun: str, options: Options) -> None:
    ignored = listed(name for name in _numeric_names(attributes) if name != attributes.names[chosen])
    if ignored or attributes.names[chosen] != noun:
        message = f"{quoted(attributes.names[chosen])} is read as the {noun}"
        options.note(message + (f"; ignored {ignored}" if ignored else ""))


def _numeric_names(attributes: Attributes) -> list[str]:
    return [
        name
        for index, name in enumerate(attributes.names)
        if name and looks_numeric(attributes.example(index))
    ]


def _note_edges_switched_off(edges: Attributes, options: Options) -> None:
    for index, name in enumerate(edges.names):
        marks = _MARKS_OF_OFF.get(plain_name(name).removeprefix("is"))
        if marks and (is_off := edges.column(index).is_among(marks)).any():
            options.note(
                f"{quoted(name)} seems to mark {counted(int(is_off.sum()), 'edge')} as off, first on "
                f"line {edges.line(int(is_off.argmax()))}; all are read, so remove those not wanted"
            )


def _fallback(
    attributes: Attributes | None,
    noun: str,
    owner: str,
    default: Rational | None,
    count: int,
    options: Options,
) -> Numbers:
    value = 1 if default is None else default
    message = f"no {noun}s found, so every {owner} has {noun} {format_number(value)}"
    if attributes and (numeric := listed(_numeric_names(attributes))):
        message += f"; --{noun}-attr can choose {numeric}"
    options.note(message)
    return _constant(value, count)


def _constant(value: Rational, count: int) -> Numbers:
    return Numbers(integer_array([value.numerator]).repeat(count), value.denominator)


def _shortest_of_each(keys: Array, lengths: Numbers) -> Array:
    """For each distinct key, ascending, the first of the shortest edges that have it."""
    order = np.argsort(lengths.values, kind="stable")
    return order[np.unique(keys[order], return_index=True)[1]]


def _check_symmetry(network: Network, lengths: Numbers) -> None:
    (tails, heads), n = network.ends.T, len(network.labels)
    keys = pair_keys(tails, heads, n)
    arcs = _shortest_of_each(keys, lengths)
    wanted = pair_keys(heads[arcs], tails[arcs], n)
    reverses = arcs.take(np.searchsorted(keys[arcs], wanted), mode="clip")
    one_way = (keys[reverses] != wanted) | (lengths.values[reverses] != lengths.values[arcs])
    if one_way.any():
        arc = int(arcs[one_way].min())
        u, v = (quoted(network.labels[vertex]) for vertex in network.ends[arc])
        problem = (
            f"the graph is directed (the arc from {u} to {v} has no equal reverse), and {UNDIRECTED_ONLY}"
        )
        raise LineError(network.edges.line(arc), problem) if network.edges else GraphError(problem)


def _simplified(network: Network, lengths: Numbers, options: Options) -> tuple[Array, Numbers]:
    """Without loops, and with one of each set of parallel edges."""
    ends, n = network.ends, len(network.labels)
    loops = ends[:, 0] == ends[:, 1]
    if loops.any():
        options.note(f"ignored {counted(int(loops.sum()), 'loop')}")
        ends, lengths = ends[~loops], lengths.take(~loops)
    keys = pair_keys(np.minimum(*ends.T), np.maximum(*ends.T), n)
    ordered = np.sort(keys)
    if repeats := int(np.count_nonzero(ordered[1:] == ordered[:-1])):
        if network.last_repeat_counts:
            which, kept = "last", np.sort(len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1])
        else:
            which, kept = "shortest", np.sort(_shortest_of_each(keys, lengths))
        options.note(f"merged {counted(repeats, 'parallel edge')}; the {which} between two vertices counts")
        ends, lengths = ends[kept], lengths.take(kept)
    return ends, lengths


def _note_lookalikes(labels: Sequence[str], options: Options) -> None:
    seen: dict[str, str] = {}
    for label in labels if len(labels) <= _MOST_IDS_COMPARED else ():
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        # A spreadsheet respells 3 as 3.0 or 3E+00.
        if not key.isdigit() and len(key) < 20 and looks_numeric(key):
            with suppress(ValueError):
                key = f"{float(key):.0f}" if float(key).is_integer() else key
        if seen.setdefault(key, label) != label:
            options.note(f"{quoted(seen[key])} and {quoted(label)} look alike, but are two vertices")
            return
