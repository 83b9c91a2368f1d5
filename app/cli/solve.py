"""``cactus-median solve``."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from cactus_median.cli.solving import note, show_centres, show_medians
from cactus_median.graphs import Graph, GraphError, read_graph
from cactus_median.graphs.formats.registry import FORMATS
from cactus_median.reports.text import counted

_PROBLEMS = ("median", "centre", "center")


def _numbers(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel="Lengths and weights")


def _reading(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel="Reading the file")


def solve(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A graph file: an edge list, a matrix, a workbook or any --format; - is standard input.",
        ),
    ],
    problem: Annotated[str, typer.Option(metavar="P", help="median, or centre (also center).")] = "median",
    method: Annotated[str, typer.Option(metavar="M", help="auto, lan-wang or blocks.")] = "auto",
    rank_all: Annotated[
        bool, typer.Option("--all", help="Rank every vertex by its distance sum or eccentricity.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show Algorithm A's working for each vertex.")
    ] = False,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the graph to a .png, .svg or .pdf file.")
    ] = None,
    largest_component: Annotated[
        bool, typer.Option("--largest-component", help="Solve the largest piece of a disconnected graph.")
    ] = False,
    weights: Annotated[
        str | None, _numbers(metavar="FILE", help="A table of vertex ids and their weights.")
    ] = None,
    id_column: Annotated[
        str | None, _numbers(metavar="C", help="The column of vertices in the table of weights.")
    ] = None,
    weights_by: Annotated[
        str | None, _numbers(metavar="KEY", help="id or label: how that table names a vertex.")
    ] = None,
    weights_sheet: Annotated[
        str | None, _numbers(metavar="NAME", help="The sheet of weights, if that table is a workbook.")
    ] = None,
    default_weight: Annotated[
        str | None, _numbers(metavar="X", help="The weight of a vertex that has none.")
    ] = None,
    default_length: Annotated[
        str | None, _numbers(metavar="X", help="The length of an edge that has none.")
    ] = None,
    length_attr: Annotated[
        str | None, _numbers(metavar="A", help="The attribute or column of edge lengths.")
    ] = None,
    weight_attr: Annotated[
        str | None, _numbers(metavar="A", help="The attribute or column of vertex weights.")
    ] = None,
    unit_lengths: Annotated[bool, _numbers("--unit-lengths", help="Count hops: every length is 1.")] = False,
    ignore_direction: Annotated[
        bool, _reading("--ignore-direction", help="Read each arc of a directed file as an edge.")
    ] = False,
    format: Annotated[
        str | None,
        _reading(metavar="NAME", help=f"One of {', '.join(FORMATS)}."),
    ] = None,
    input: Annotated[
        str | None,
        _reading(metavar="TEMPLATE", help="The lines of any other layout, such as 'n m / weights / u v'."),
    ] = None,
    first_id: Annotated[
        int | None,
        _reading(metavar="0|1", help="The id of the first vertex, in a template or a bare matrix."),
    ] = None,
    sheet: Annotated[str | None, _reading(metavar="NAME", help="The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, _reading(metavar="NAME", help="The code page, such as cp1251.")] = None,
    delimiter: Annotated[str | None, _reading(metavar="D", help="A punctuation mark, tab or space.")] = None,
    decimal: Annotated[str | None, _reading(metavar="MARK", help="point or comma.")] = None,
    header: Annotated[
        bool | None, _reading("--header/--no-header", help="Whether a table's first row names its columns.")
    ] = None,
    source_column: Annotated[
        str | None, _reading(metavar="C", help="The column of one end, by name or by number from 1.")
    ] = None,
    target_column: Annotated[str | None, _reading(metavar="C", help="The column of the other end.")] = None,
) -> None:
    """Find the exact weighted medians, or the centres, of the graph in a file.

    A median is a vertex u with the least D(u), the sum over all v of weight(v) * distance(u, v).

    A centre is a vertex with the least eccentricity, its distance to the farthest vertex.
    """
    _check_problem(problem, method, explain)
    if plot is not None:
        from cactus_median.reports.figures import image_kind

        image_kind(plot)  # a wrong suffix should not wait for a large graph
    with _without_cycle_collection():
        graph = read_graph(
            file,
            weights=weights,
            default_weight=default_weight,
            default_length=default_length,
            length_attr=length_attr,
            weight_attr=weight_attr,
            unit_lengths=unit_lengths,
            ignore_direction=ignore_direction,
            format=format,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            header=header,
            source_column=source_column,
            target_column=target_column,
            input=input,
            first_id=first_id,
            sheet=sheet,
            weights_sheet=weights_sheet,
            id_column=id_column,
            weights_by=weights_by,
            on_note=note,
        )
        if largest_component:
            graph = _largest_component(graph)
        name = "standard input" if file == "-" else file
        if plot is not None:
            from cactus_median.reports.drawing import check_drawable

            check_drawable(graph)
        if problem == "median":
            show_medians(graph, name, method, rank_all=rank_all, as_json=as_json, explain=explain, plot=plot)
        else:
            show_centres(graph, name, rank_all=rank_all, as_json=as_json, plot=plot)


def _check_problem(problem: str, method: str, explain: bool) -> None:
    if problem not in _PROBLEMS:
        raise GraphError(f"unknown problem {problem!r}: choose from median, centre")
    if problem != "median" and explain:
        raise GraphError("--explain shows Algorithm A, which finds medians; --all lists the eccentricities")
    if problem != "median" and method not in ("auto", "blocks"):
        raise GraphError(f"--method {method} does not find centres: choose from auto, blocks")


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Keep the garbage collector off numba's many objects, none of which is garbage, now and at exit."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _largest_component(graph: Graph) -> Graph:
    from cactus_median.graphs.components import largest_component

    piece = largest_component(graph)
    if piece.n < graph.n:
        note(f"solving the largest component; left out {counted(graph.n - piece.n, 'vertex', 'vertices')}")
    return piece
