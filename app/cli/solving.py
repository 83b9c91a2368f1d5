"""The second half of ``cactus-median solve``: solve a graph that has been read, and show the answer."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.errors import SizeLimitError
from cactus_median.graphs.numbers import Numbers
from cactus_median.progress import ProgressObserver
from cactus_median.reports.text import printable

if TYPE_CHECKING:
    from cactus_median.reports.drawing import Subject
    from cactus_median.solver.lan_wang.working import WorkingRow


def show_medians(
    graph: Graph, name: str, method: str, *, rank_all: bool, as_json: bool, explain: bool, plot: str | None
) -> None:
    from cactus_median import solver
    from cactus_median.reports.answer import answer_json, answer_text

    needs_sums = rank_all or explain or plot is not None
    hint = "; without --all, --explain and --plot, the medians alone may be in reach" if needs_sums else ""
    with _solving(name, hint) as progress:
        result = (solver.solve if needs_sums else solver.find_medians)(graph, method, progress=progress)
    sums = result.sum_column if isinstance(result, solver.MedianResult) else None
    working = _working(graph) if explain else None
    _print((answer_json if as_json else answer_text)(result, sums if rank_all else None, working))
    if plot is not None and sums is not None:
        from cactus_median.reports.drawing import MEDIAN

        _save_plot(graph, MEDIAN, sums, result.medians, name, plot)


def show_centres(graph: Graph, name: str, *, rank_all: bool, as_json: bool, plot: str | None) -> None:
    from cactus_median import solver
    from cactus_median.reports.answer import centres_json, centres_text

    weights = graph.weight_column
    are_all_one = weights.least == weights.greatest == weights.denominator
    if not are_all_one:
        note("the centre depends on lengths alone, so the vertex weights are ignored")
    with _solving(name) as progress:
        result = solver.find_centres(graph, progress=progress)
    _print((centres_json if as_json else centres_text)(result, rank_all))
    if plot is not None:
        from cactus_median.reports.drawing import CENTRE

        _save_plot(graph, CENTRE, result.eccentricity_column, result.centres, name, plot)


def note(message: str) -> None:
    print(f"note: {printable(message)}", file=sys.stderr)


def _print(pieces: Iterable[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # an id may be outside the terminal's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.stdout.writelines(pieces)
    sys.stdout.flush()


@contextmanager
def _solving(name: str, size_hint: str = "") -> Iterator[Callable[[int, int], None]]:
    """Show progress, and add to a refusal the flags that would avoid it."""
    from cactus_median.graphs.components import DisconnectedError

    def advance(done: int, total: int) -> None:
        if not display.step:  # most graphs have no large block, and show nothing
            display.step_started("searching large blocks")
        display.step_advanced(done / total, f"{done:,} of {total:,} vertices")

    display = ProgressObserver()
    try:
        yield advance
    except DisconnectedError as error:
        raise GraphError(f"{name}: {error}; --largest-component solves the largest") from None
    except SizeLimitError as error:
        raise GraphError(f"{name}: {error}{size_hint}") from None
    finally:
        display.step_ended()


def _working(graph: Graph) -> "list[WorkingRow]":
    """The intermediate values of Lan and Wang's Algorithm A, in a row for each vertex."""
    from cactus_median.solver import explain

    try:
        return explain(graph)
    except GraphError:
        raise GraphError(
            "--explain shows Algorithm A, which needs blocks of at most 4 vertices, and this graph has a "
            "larger one; --all lists the distance sums of any graph"
        ) from None


def _save_plot(
    graph: Graph, subject: "Subject", values: Numbers, best: list[int], name: str, path: str
) -> None:
    from pathlib import Path

    from cactus_median.reports.drawing import draw_graph
    from cactus_median.reports.figures import image_bytes, image_kind
    from cactus_median.reports.storage import write_atomically

    draw = partial(draw_graph, graph, sums=values.tolist(), medians=best, subject=subject)
    write_atomically(Path(path), image_bytes(partial(draw, title=os.path.basename(name)), image_kind(path)))
    note(f"drew {path}")
