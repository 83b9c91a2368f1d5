"""``cactus-median generate``."""

from contextlib import suppress
from typing import Annotated

import typer

from cactus_median.graphs import GraphError, write_graph


def _list_names(asked: bool) -> None:
    # Not part of --help, whose text is built on every start and must not wait for the generators.
    if asked:
        from cactus_median.generators import LENGTHS, SHAPES, WEIGHTS
        from cactus_median.generators.cactus import FAMILIES
        from cactus_median.generators.timing_inputs import ID_ORDERS, VALUE_PATTERNS

        choices = {"shape": [*SHAPES], "weights": [*WEIGHTS], "lengths": [*LENGTHS], "family": [*FAMILIES]}
        choices |= {"values": [*VALUE_PATTERNS], "ids": [*ID_ORDERS]}
        for flag, names in choices.items():
            print(f"--{flag:8} {', '.join(names)}")
        raise typer.Exit


def generate(
    n: Annotated[int, typer.Option("-n", "--vertices", metavar="N", help="The number of vertices.")],
    shape: Annotated[
        str, typer.Option(metavar="S", help="How the blocks hang together: chain, star, ...; see --list.")
    ] = "random",
    weights: Annotated[
        str, typer.Option(metavar="D", help="The distribution of vertex weights: unit, signed, ...")
    ] = "uniform",
    lengths: Annotated[
        str, typer.Option(metavar="D", help="The distribution of edge lengths: unit, decimal, ...")
    ] = "uniform",
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same graph.")] = 0,
    mix: Annotated[
        str, typer.Option(metavar="B,T,C", help="The odds of a bridge, a triangle and a longer cycle.")
    ] = "1,1,1",
    max_cycle: Annotated[int, typer.Option(metavar="K", help="The most vertices on a cycle.")] = 4,
    family: Annotated[
        str, typer.Option(metavar="F", help="cactus, 4-block (squares get diagonals) or general (chords).")
    ] = "cactus",
    shuffle: Annotated[
        bool, typer.Option(help="Permute the vertex ids, and the order and direction of the edges.")
    ] = True,
    values: Annotated[
        str | None,
        typer.Option(
            metavar="P", help="A graph that scaling times: random, equal, all-tied, ...; see --list."
        ),
    ] = None,
    ids: Annotated[
        str | None, typer.Option(metavar="ORDER", help="For such a graph: shuffled, ascending or descending.")
    ] = None,
    weight_range: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="For such a graph: the limits of its weights.")
    ] = None,
    length_range: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="For such a graph: the limits of its lengths.")
    ] = None,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="Its suffix names the format; - is stdout.")
    ] = "-",
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="csv, tsv, edgelist, graphml, gml, json, dimacs, graph6, sparse6 or protocol.",
        ),
    ] = None,
    _list: Annotated[
        bool,
        typer.Option(
            "--list", callback=_list_names, is_eager=True, help="List the shapes and distributions."
        ),
    ] = False,
) -> None:
    """Write a random graph, by default a 4-cactus, with its lengths and weights."""
    from cactus_median.generators import random_cactus
    from cactus_median.generators.timing_inputs import TimingInput
    from cactus_median.graphs.formats.registry import format_to_write

    format_to_write(output, format)  # a wrong suffix should not wait for a large graph
    odds = _odds(mix)
    if (values, ids, weight_range, length_range) == (None,) * 4:
        graph = random_cactus(
            n, shape, weights, lengths, seed, mix=odds, max_cycle=max_cycle, family=family, shuffle=shuffle
        )
    elif (weights, lengths, odds, family, shuffle) != ("uniform", "uniform", (1, 1, 1), "cactus", True):
        raise GraphError(
            "--values, --ids and the ranges do not go with --weights, --lengths, --mix, --family "
            "or --no-shuffle"
        )
    else:
        ranges = _range("--weight-range", weight_range), _range("--length-range", length_range)
        graph = TimingInput(shape, n, seed, values or "random", ids or "shuffled", max_cycle, *ranges).build()
    write_graph(graph, output, format=format)


def _range(option: str, text: str | None) -> tuple[int, int]:
    from cactus_median.generators.timing_inputs import ANY_VALUE

    if text is None:
        return ANY_VALUE
    with suppress(ValueError):
        low, high = map(int, text.split(":"))
        if low <= high:
            return low, high
    raise GraphError(f"{option} takes two whole numbers in order, such as 1:1000, not {text!r:.40}")


def _odds(text: str) -> tuple[float, float, float]:
    try:
        bridges, triangles, cycles = map(float, text.replace(":", ",").split(","))
    except ValueError:
        raise GraphError(f"--mix takes three numbers, such as 2,1,0, not {text!r:.40}") from None
    return bridges, triangles, cycles
