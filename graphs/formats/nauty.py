"""graph6 and sparse6, as defined in nauty's formats.txt. They hold neither lengths nor weights."""

import re
from collections.abc import Iterator

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.network import Network, Options, numbered_labels
from cactus_median.graphs.formats.output import is_unit
from cactus_median.graphs.formats.problems import LineError, check_isolated, declared_count
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Array

_BIAS = 63  # each character holds six bits, plus this
_MOST_GRAPH6_VERTICES = 20_000  # graph6 has a bit for every pair: 33 MB at this size


def read_nauty(data: bytes, options: Options) -> Network:
    code = data.strip()
    line = data.count(b"\n", 0, data.index(code[:1])) + 1
    if b"\n" in code:
        raise LineError(line + 1, "a second graph begins here; a file must hold one")
    code = re.sub(rb"^>>(?:graph6|sparse6|digraph6)<<", b"", code)
    if code.startswith(b"&"):
        raise LineError(line, "this is digraph6; directed graphs are not read in this format")
    body = code.removeprefix(b":")
    if not re.fullmatch(rb"[?-~]+", body):
        raise LineError(line, "this is not graph6 or sparse6, which use only the characters ? to ~")
    start, stop = (2, 8) if body.startswith(b"~~") else (1, 4) if body.startswith(b"~") else (0, 1)
    if len(body) < stop:
        raise LineError(line, "the line ends inside the number of vertices")
    size = sum((byte - _BIAS) << (6 * place) for place, byte in enumerate(reversed(body[start:stop])))
    n = declared_count(str(size), "vertices", line)
    if body == code:
        ends = _graph6_edges(n, body[stop:], line)
    else:
        import networkx

        check_isolated(n, len(body))
        decoded = networkx.from_sparse6_bytes(code)  # type: ignore[call-overload]  # the stubs say str
        ends = np.array(list(decoded.edges()), dtype=np.int32).reshape(-1, 2)
    return Network(numbered_labels(0, n), ends)


def _pairs_before(n: int) -> Array:
    """graph6 lists the pairs (u, v), u < v, by v and then by u; this is where each v begins."""
    return np.arange(n, dtype=np.int64) * np.arange(-1, n - 1) // 2


def _graph6_edges(n: int, body: bytes, line: int) -> Array:
    """Decode graph6 with arrays, since networkx takes a Python step for every pair of vertices."""
    pairs = n * (n - 1) // 2
    if len(body) != (pairs + 5) // 6:
        expected = f"graph6 needs {(pairs + 5) // 6:,} characters for the edges of {n:,} vertices"
        raise LineError(line, f"{expected}, but the line has {len(body):,}")
    groups = np.frombuffer(body, dtype=np.uint8) - np.uint8(_BIAS)
    used = np.flatnonzero(groups)
    rows, bits = np.nonzero(np.unpackbits(groups[used, None], axis=1)[:, 2:])
    positions = 6 * used[rows] + bits
    if (positions >= pairs).any():
        raise LineError(line, "this is not graph6: the padding bits are not zero")
    before = _pairs_before(n)
    greater = np.searchsorted(before, positions, side="right") - 1
    return np.stack([positions - before[greater], greater], axis=1)


def _check_plain(graph: Graph) -> None:
    if not (is_unit(graph.length_column) and is_unit(graph.weight_column)):
        raise GraphError(
            "graph6 and sparse6 cannot hold lengths or weights other than 1; "
            "choose another format, or generate with --weights unit --lengths unit"
        )


def write_graph6(graph: Graph) -> Iterator[str]:
    _check_plain(graph)
    n = graph.n
    if n > _MOST_GRAPH6_VERTICES:
        raise GraphError(f"{n:,} vertices are past graph6's limit of {_MOST_GRAPH6_VERTICES:,}; write .s6")
    lesser, greater = np.sort(graph.ends[graph.ends[:, 0] != graph.ends[:, 1]], axis=1).T
    positions = _pairs_before(n)[greater] + lesser
    groups = np.zeros((n * (n - 1) // 2 + 5) // 6, dtype=np.uint8)
    np.bitwise_or.at(groups, positions // 6, (32 >> positions % 6).astype(np.uint8))
    size = [n] if n < 63 else [63, n >> 12, n >> 6 & 63, n & 63]
    yield (
        np.concatenate([np.array(size, dtype=np.uint8), groups]) + np.uint8(_BIAS)
    ).tobytes().decode() + "\n"


def write_sparse6(graph: Graph) -> Iterator[str]:
    import networkx

    _check_plain(graph)
    plain = networkx.empty_graph(graph.n)
    plain.add_edges_from(graph.ends.tolist())
    yield networkx.to_sparse6_bytes(plain, header=False).decode()
