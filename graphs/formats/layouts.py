"""Which layout a table of plain rows has.

Edge lists, matrices, adjacency lists, METIS graphs and the inputs of contests have no signature, and the
first two columns of each would pass for edges. One rule decides among them. Each other layout offers a
reading if the whole file fits it. Where that fit could be chance, the edge list is a reading too. If the
readings give different graphs, the file is refused with the flag for each; no reading is ever preferred.

The tests here are cheap, and only decide whether a layout's module is worth loading.
"""

import re
from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import tables
from cactus_median.graphs.formats.assembly import assemble
from cactus_median.graphs.formats.cells import Grid
from cactus_median.graphs.formats.edge_list import edge_list_network, split_edge_list
from cactus_median.graphs.formats.end_columns import named_ends, names_an_edge_list
from cactus_median.graphs.formats.network import FittingLayout, Network, Options
from cactus_median.graphs.formats.quantities import looks_numeric


def read_edge_list(data: bytes, options: Options) -> Network:
    if tables.has_dictionaries(data):
        from cactus_median.graphs.formats.adjacency_list import read_networkx_list

        return read_networkx_list(data, options)
    return edge_list_network(data, *split_edge_list(data, options), options)


def read_adjacency_list(data: bytes, options: Options, is_certain: bool = True) -> Network:
    from cactus_median.graphs.formats.adjacency_list import adjacency_network

    if tables.has_dictionaries(data):
        return read_edge_list(data, options)
    return adjacency_network(data, options, is_certain)


def read_table(data: bytes, options: Options) -> Network:
    if tables.has_dictionaries(data):
        return read_edge_list(data, options)
    has_colons = tables.has_colons(data) and not options.delimiter
    if has_colons or options.suffix == ".adjlist" or tables.is_from_networkx(data):
        return read_adjacency_list(data, options, is_certain=False)
    grid, delimiter = split_edge_list(data, options)
    readings = [] if options.source_column or len(grid) < 2 else _readings(data, grid, delimiter, options)
    if not readings:
        return edge_list_network(data, grid, delimiter, options)
    silent = options._replace(note=lambda _: None)
    if all(reading.could_be_chance for reading in readings):
        edges = partial(edge_list_network, data, grid, delimiter, silent)
        readings.append(FittingLayout(edges, "an edge list", "--format edgelist"))
    if len(readings) > 1 and len({_contents(reading, silent) for reading in readings}) > 1:
        choices = "; or ".join(f"{reading.name} ({reading.flag})" for reading in readings)
        raise GraphError(f"the file can be read as different graphs, so say which it is: {choices}")
    if readings[0].name:
        options.note(f"the file is read as {readings[0].name}")
    return readings[0].network()


def _readings(data: bytes, grid: Grid, delimiter: str, options: Options) -> list[FittingLayout]:
    readings = []
    if len(grid) <= grid.widths.max() + tables.MOST_TITLES:
        from cactus_median.graphs.formats.matrix import matrix_readings

        readings += matrix_readings(grid, delimiter, options)
    top = [grid[row : row + 1].cells() for row in range(min(len(grid), tables.MOST_TITLES))]
    first_cells = [cells.texts(slice(8)) for cells in top]
    if any(map(names_an_edge_list, first_cells)):
        return readings
    has_count = grid.widths[0] <= 2 and first_cells[0][0] == str(len(grid) - 1)
    for rows in (grid, grid[1:])[: 1 + has_count]:
        if _may_list_neighbours(rows):
            from cactus_median.graphs.formats.adjacency_list import adjacency_readings

            readings += adjacency_readings(rows, options)
    titles = next((row for row, cells in enumerate(first_cells) if looks_numeric(cells[0])), 0)
    is_below_header = titles and named_ends(first_cells[titles - 1], options)
    if is_below_header or not _may_count_the_rest(first_cells[titles], grid[titles:]):
        return readings
    from cactus_median.graphs.formats.contest import readings_with_counts

    return readings_with_counts(data, grid, titles, readings, options)


def _may_count_the_rest(first: Sequence[str], grid: Grid) -> bool:
    if len(grid) < 2 or len(first) > 4 or not re.fullmatch("(?:[0-9]{1,19} )+", " ".join(first) + " "):
        return False
    ids = grid[1 : tables.TOP_ROWS].ends().integers()
    return (ids is not None and ids.max() <= max(map(int, first[:2]))) or bool(np.ptp(grid.widths))


def _may_list_neighbours(grid: Grid) -> bool:
    """Whether rows may be an adjacency list. If all have one width, ids must recur as neighbours do."""
    heads = grid[: tables.TOP_ROWS].column(0).texts()
    width = int(grid.widths[0])
    if len(set(heads)) < len(heads) or (grid.widths != width).any():
        return len(set(heads)) == len(heads)
    # The number of characters stands in for the ids, which cost far more to compare.
    sizes = [int(np.sum(column.stops - column.starts)) for column in map(grid.column, range(width))]
    return width > 2 and sum(sizes) == width * sizes[0]


def _contents(reading: FittingLayout, options: Options) -> Hashable:
    """A value that is equal for two readings if they give the same graph."""
    try:
        graph = assemble(reading.network(), None, options)
    except GraphError as error:
        return str(error)
    pairs = (frozenset((graph.labels[u], graph.labels[v])) for u, v in graph.ends.tolist())
    edges = frozenset(zip(pairs, graph.length_column.tolist(), strict=True))
    return edges, frozenset(zip(graph.labels, graph.weight_column.tolist(), strict=True))
