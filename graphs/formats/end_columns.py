"""Which two columns of an edge list hold the ends: told by their names, or failing that by their values."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from cactus_median.graphs.attribute_names import is_length_name, length_candidates, plain_name
from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import tables
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.network import GridAttributes, Options
from cactus_median.graphs.formats.problems import listed
from cactus_median.graphs.formats.quantities import looks_numeric

_SURE_ENDS = [("source", "target"), ("from", "to")]
# These could be vertex ids too, so callers take them for a header only if no other row has them.
_LIKELY_ENDS = [
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("init", "term"),
    ("parent", "child"),
    ("u", "v"),
    ("i", "j"),
    ("1", "2"),
    ("a", "b"),
]
_FILLERS = re.compile(r"node|vertex|bus|id$")  # FromNodeId, node_1 and to_bus name ends too
_NOT_VERTICES = r"[xyz]|l[ao]t\w*|lon\w*|lng|\w*(?:time|date|year|weight|phase|port|kv|km)"
_MOST_COLUMNS_COMPARED = 12
_ROWS_COMPARED = 10_000


def named_ends(
    cells: Sequence[str], options: Options, pairs: Sequence[tuple[str, str]] = (*_SURE_ENDS, *_LIKELY_ENDS)
) -> tuple[int, int] | None:
    """The positions of the two ends, if the row is a header that names them."""
    names = [plain_name(cell) for cell in cells]
    asked = [plain_name(name or "") for name in (options.source_column, options.target_column)]
    if all(name in names and name and not name.isdigit() for name in asked):
        return names.index(asked[0]), names.index(asked[1])
    if tables.has_numbers(cells) and not any(map(is_length_name, cells)):
        return None
    for spelled in (names, [_FILLERS.sub("", name) for name in names]):
        for pair in pairs:
            # 1, 2, a and b are too common in data, so they count only with a filler, as in node1.
            if set(pair) <= set(spelled) and not set(pair) & set(names) & set("12ab"):
                return spelled.index(pair[0]), spelled.index(pair[1])
    return None


def names_an_edge_list(cells: Sequence[str]) -> bool:
    """Whether a row has names that only the header of an edge list would have."""
    return bool(named_ends(cells, Options(note=print), _SURE_ENDS)) or any(map(is_length_name, cells))


def find_ends(table: GridAttributes, options: Options) -> tuple[int, int]:
    """The positions of the two ends in a table with a header."""
    if named := named_ends(table.names, options):
        return named
    plain = [plain_name(name) for name in table.names]
    asked = options.length_attr
    lengths = length_candidates(table.names) + ([table.find(asked, "--length-attr")] if asked else [])
    # pandas calls a saved index "Unnamed: 0".
    free = [k for k, name in enumerate(plain) if name not in ("", "unnamed0") and k not in lengths]
    if len(free) > 2 and not lengths:
        length = table.length_by_last_word()
        free = [k for k in free if k != length]
    pairs = list(combinations(free, 2)) if len(free) <= _MOST_COLUMNS_COMPARED else []
    if len(pairs) == 1:
        return pairs[0]
    if len(alike := _named_alike(plain)) == 1:
        return alike[0]
    pairs = [
        (a, b)
        for a, b in alike or pairs
        if looks_numeric(table.example(a)) == looks_numeric(table.example(b))
    ]
    tests: list[Callable[[Grid, int, int], bool]] = [_share_ids, is_simple, is_connected]
    for test in tests:
        # Among many columns a pair may be left by chance, so even a lone one must share ids.
        if len(pairs) > 1 or (len(free) > 3 and test is _share_ids):
            pairs = [pair for pair in pairs if test(table.grid, *pair)]
    if len(pairs) == 1:
        return pairs[0]
    raise GraphError(
        f"cannot tell which two of the columns {listed(table.names)} hold the ends of an edge; if each row "
        "is one edge, call them source and target, or pass --source-column and --target-column"
    )


def _named_alike(names: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs such as city1 and city2, or from_station and to_station."""
    position = {name: index for index, name in enumerate(names)}
    pairs = set()
    for first, second in (*_SURE_ENDS, *_LIKELY_ENDS):
        for name, index in position.items():
            for stem, other in (
                (name.removeprefix(first), second + name.removeprefix(first)),
                (name.removesuffix(first), name.removesuffix(first) + second),
            ):
                if "" != stem != name and other in position and not re.fullmatch(_NOT_VERTICES, stem):
                    pairs.add((index, position[other]))
    # A pair is dropped if it is part of a longer series, as col1 and col2 are with col0 or col3.
    return [
        (a, b)
        for a, b in sorted(pairs)
        if not {names[b][:-1] + end for end in "03c"} & set(names) - {names[b]}
    ]


def _share_ids(grid: Grid, first: int, second: int) -> bool:
    top = grid[:_ROWS_COMPARED]
    return not set(top.column(first).texts()).isdisjoint(top.column(second).texts())


def is_simple(grid: Grid, first: int, second: int) -> bool:
    """Whether two columns, read as edges, have no empty cell, no loop and no repeated row."""
    cells = grid.ends(first, second)
    codes, labels = cells.categories()
    tails, heads = codes.reshape(-1, 2).T.astype(np.int64)
    keys = np.minimum(tails, heads) * len(labels) + np.maximum(tails, heads)
    return cells.first_empty() is None and bool((tails != heads).all()) and len(np.unique(keys)) == len(keys)


def is_connected(grid: Grid, first: int, second: int) -> bool:
    from cactus_median.graphs import components

    codes, labels = grid.ends(first, second).categories()
    return components.is_connected(len(labels), codes.reshape(-1, 2))
