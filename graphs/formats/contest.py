"""Tables whose first line counts the rest: the inputs of contests, OR-Library's files and METIS graphs."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import product

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import metis, tables
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.end_columns import is_connected, is_simple
from cactus_median.graphs.formats.headerless import has_counts_row
from cactus_median.graphs.formats.network import FittingLayout, Network, Options
from cactus_median.graphs.formats.problems import LineError, check_isolated, counted
from cactus_median.graphs.formats.templates import network_by_template, read_by_template
from cactus_median.graphs.input_template import DEFAULT_INPUT, InputTemplate

_EDGE_LIST_SUFFIXES = (".csv", ".tsv", ".tab", ".edgelist", ".edges")
_MOST_ROWS_BY_CHANCE = 100  # a longer table fits a layout by design, or through the order of its rows
_OR_LIBRARY = "n m _ / u v length"
_EDGES = ("u v", "u v length")
_BODIES = ("{}", "weights / {}", "weight / {}", "id weight / {}", "{} / weights", "{} / weight")


def readings_with_counts(
    data: bytes, table: Grid, titles: int, others: list[FittingLayout], options: Options
) -> list[FittingLayout]:
    """The readings in which the row below the titles holds counts, and the ``others`` that still stand."""
    grid = table[titles:]
    is_even = bool((grid.widths == grid.widths[0]).all())
    if is_even and options.header is False:
        return others
    of_metis, of_contests = metis.metis_readings(data, grid), _contest_readings(grid, is_even, options)
    if options.suffix in (".graph", ".metis") and (of_metis or (grid.widths[1:] != grid.widths[-1]).any()):
        readings = of_metis or [FittingLayout(partial(metis.read_metis, data, options), "", "")]
    elif of_contests and (options.suffix == ".in" or not of_contests[0].name):
        readings = of_contests
    elif of_contests or of_metis:
        has_edge_shape = is_even or (options.default_length is not None and has_counts_row(grid))
        doubt = has_edge_shape and not options.header and _could_be_an_edge(grid, options)
        readings = [each._replace(could_be_chance=doubt) for each in of_contests + of_metis] + others
    elif others or options.header or not _looks_like_counts(grid, is_even, titles, options):
        return others
    else:
        advice = "--default-length if it is an edge without a length, --format metis for a METIS graph"
        if is_even:
            advice = "--no-header if it is an edge, --header if it is not and no edge is missing"
        raise LineError(
            grid.line(0),
            f"this looks like counts, but no usual layout fits the {counted(len(grid) - 1, 'line')} below; "
            f"pass {advice}, or describe the lines with --input, as in --input 'n m / u v length'",
        )
    tables.skip_titles(table, titles, options)
    return readings


def _could_be_an_edge(grid: Grid, options: Options) -> bool:
    """Whether an edge list could begin with these counts by chance.

    It could not if that edge would touch no other, or would break a numbering that is otherwise complete.
    In a long list only an order of the rows brings that very edge to the top, and then its neighbour follows.
    """
    ids = grid.ends().scan()[0]
    first, below = ids[:2], np.unique(ids[2:])
    if len(below) != first[0]:
        return True
    if options.suffix in _EDGE_LIST_SUFFIXES:
        return bool(np.isin(first, below).any())
    neighbours = below if len(grid) <= _MOST_ROWS_BY_CHANCE else ids[2:4]
    return bool(np.isin(first, neighbours).any() and first.max() <= below[-1] + 1)


def _contest_readings(grid: Grid, is_even: bool, options: Options) -> list[FittingLayout]:
    """The usual layouts that fit the rows exactly."""
    with suppress(GraphError):  # our own protocol needs no note, and no other layout takes its place
        network = network_by_template(grid, DEFAULT_INPUT, options._replace(first_id=options.first_id or 0))
        # Two vertices and no edge have no median, so the same two rows are a path if they can be.
        is_path = is_even and options.suffix != ".in" and is_connected(grid, 0, 1)
        return [] if is_path else [FittingLayout(lambda: network, "", "--format protocol")]
    readings = []
    for text, m in _layouts(grid, is_even):
        with suppress(GraphError):
            readings.append(_reading(grid, text, options, m))
    # A number that is only passed over explains less than one that counts something.
    return [reading for reading in readings if " _ " not in reading.flag] or readings


def _layouts(grid: Grid, is_even: bool) -> Iterator[tuple[str, int | None]]:
    """Templates to try, each with the number of edges if the file does not give it."""
    counts = grid.row(0)
    heads = {1: ["n", "n / m"], 2: ["n m", "m n", "n _"], 3: ["n m _"]}.get(len(counts), [])
    if is_even:  # every row has the shape of an edge, so only the usual order of the counts is evidence
        heads = heads[:1]
    if counts == ["1"]:
        heads += ["T / n", "T / n m"]
    if len(counts) == 3 and counts[0] == counts[1]:  # Matrix Market without its first line
        heads.append("n _ m")
    for head, body, edges in product(heads, _BODIES[:1] if is_even else _BODIES, _EDGES):
        yield f"{head} / {body.format(edges)}", None
    if len(counts) == 1:
        yield from ((f"n / {edges}", len(grid) - 1) for edges in _EDGES)


def _reading(grid: Grid, text: str, options: Options, m: int | None) -> FittingLayout:
    network = network_by_template(grid, InputTemplate.parse(text, for_reading=True), options, m)
    n = len(network.labels)
    if not len(network.ends) or (m is not None and len(np.unique(network.ends)) < n):
        raise GraphError("the edges do not bear out the number of vertices")
    name, flag = f"the layout {text!r}, with ids from {network.labels[0]}", f"--input {text!r}"
    if text == _OR_LIBRARY and network.labels[0] == "1" and 1 <= int(grid.row(0)[2]) <= n:
        network.last_repeat_counts = True
        name, flag = "an OR-Library file: 'n m p', of which p is ignored, and m edges", "--format orlib"
    return FittingLayout(lambda: network, name, flag if m is None else "--header")


def _looks_like_counts(grid: Grid, is_even: bool, titles: int, options: Options) -> bool:
    """Whether a first row that no layout explains may hold counts all the same."""
    n, m, *_ = *map(int, grid.row(0)), 0
    rows, is_input = len(grid) - 1, options.suffix == ".in"
    if is_input and m == rows:
        check_isolated(n, m)
    ids = grid[1 : None if is_even else m + 1].ends().integers()
    if not is_even:
        may_be_edge = grid.widths[0] > 1 and (options.default_length is not None or options.header is False)
        has_queries = 1 < n <= m + 1 <= rows and ids is not None and ids.max() <= n
        return (grid.widths[0] < grid.widths[1] or has_queries) and not (may_be_edge or has_counts_row(grid))
    if ids is None or options.suffix in _EDGE_LIST_SUFFIXES:
        return False
    first = int(ids.all())
    vertices = int(ids.max()) + 1 - first
    if len(np.unique(ids)) != vertices:
        return False
    is_reversed = grid.widths[0] == 2 and (n, m) == (rows, vertices) and not titles
    if is_reversed and is_simple(grid, 0, 1) and is_connected(grid[1:], 0, 1):
        return True  # The row may be 'm n'.
    # A library writes all edges of its first vertex together, and the first row is then one of them.
    with_n = np.flatnonzero(ids == n)
    opens_a_list = np.array_equal(with_n, 2 * np.arange(len(with_n))) and (len(with_n) > 0 or m in ids)
    # The row may be 'n k' above a tree, or 'n m' in a file that was cut short.
    return n == vertices and (
        is_input or (not opens_a_list and (m >= n - 1 or (first == 1 and rows == n - 1)))
    )


def read_or_library(data: bytes, options: Options) -> Network:
    template = InputTemplate.parse(_OR_LIBRARY, for_reading=True)
    network = read_by_template(data, options._replace(first_id=1), template)
    network.last_repeat_counts = True
    return network
