"""A graph coloured by its distance sums or eccentricities, with its medians or centres marked."""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numbers import Array
from cactus_median.graphs.numerals import Number, format_number
from cactus_median.reports.layout import lay_out
from cactus_median.reports.text import clipped, printable

MAX_DRAWN = 200_000  # vertices plus edges; the picture is a blot well before that

_MOST_WITH_NUMBERS = 30  # vertices; edges may be twice as many
_MOST_WITH_IDS = 100
_MOST_MEDIANS_NAMED = 6
_MOST_AS_VECTORS = 5000
_LONGEST_NAME = 24
_LONGEST_NUMBER = 12
_LONGEST_INSIDE = 3  # characters that fit in a vertex's disc

_COLOURS = colormaps["viridis_r"]
_MEDIAN_MARK: dict[str, Any] = {"marker": "o", "color": "#d62728"}
_CLAIMED_MARK: dict[str, Any] = {"marker": "s", "color": "#111111"}
_HOLLOW: dict[str, Any] = {"linestyle": "none", "fillstyle": "none", "markeredgewidth": 1.8}
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 9}
# Without these, a label such as $x^$ would be run as mathematics or as TeX.
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
_BACKING = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}


class Subject(NamedTuple):
    """What a drawing is about."""

    best: str  # the name of a ringed vertex
    value: str  # the name of what the colours show
    shows_weights: bool


MEDIAN = Subject("median", "D(u)", shows_weights=True)
CENTRE = Subject("centre", "ecc(u)", shows_weights=False)


def check_drawable(graph: Graph) -> None:
    if graph.n + graph.m > MAX_DRAWN:
        raise GraphError(
            f"{graph.n:,} vertices and {graph.m:,} edges are past the limit of {MAX_DRAWN:,} in a drawing"
        )


def draw_graph(
    graph: Graph,
    *,
    sums: Sequence[Number] | None,
    medians: Sequence[int],
    claimed: Sequence[int] | None = None,
    title: str | None = None,
    narrow: bool = False,
    subject: Subject = MEDIAN,
) -> Figure:
    """The graph with each vertex coloured by its entry in ``sums``, and a ring round each median.

    ``claimed`` is another solver's answer, marked with squares. A small graph shows its ids, weights and
    lengths. Edges are not drawn to scale. A ``narrow`` drawing is tighter, so that its text stays legible on
    a phone. With the ``subject`` CENTRE, ``sums`` are the eccentricities and ``medians`` the centres.
    Raises GraphError past MAX_DRAWN vertices and edges.
    """
    check_drawable(graph)
    points = lay_out(graph)
    detailed = graph.n <= _MOST_WITH_NUMBERS and graph.m <= 2 * _MOST_WITH_NUMBERS
    figure, axes = _canvas(points, detailed, narrow)
    diameter = 20 if detailed else float(np.clip(110 / graph.n**0.5, 1.5, 12))  # in points
    dense = graph.n + graph.m > _MOST_AS_VECTORS
    segments = np.stack([points.real, points.imag], axis=1)[graph.ends]
    width = min(1.3, diameter / 5)
    axes.add_collection(LineCollection(list(segments), colors="#888888", linewidths=width, rasterized=dense))
    shades = None if sums is None else _shades(sums)
    colours = np.full((graph.n, 4), (0.87, 0.9, 0.94, 1)) if shades is None else _COLOURS(shades)
    outline: dict[str, Any] = {"edgecolors": "#444444", "linewidths": 0.6 if diameter > 6 else 0}
    axes.scatter(points.real, points.imag, diameter**2, colours, zorder=3, rasterized=dense, **outline)
    if sums is not None and min(sums) < max(sums):
        _colour_bar(figure, axes, sums, subject.value)
    best = subject.best
    marks = {best if claimed is None else f"expected {best}": (medians, diameter + 8, _MEDIAN_MARK)}
    if claimed is not None:
        marks[f"claimed {best}" if len(claimed) else "claimed: none"] = claimed, diameter + 14, _CLAIMED_MARK
    if len(medians) or claimed is not None:
        _mark(figure, axes, points, marks)
    caption = "Edges are not to scale."
    if detailed:
        caption = _label_everything(axes, graph, points, colours, medians, claimed or (), subject)
    else:
        marked = _few(medians) | _few(claimed or ())
        for vertex in range(graph.n) if graph.n <= _MOST_WITH_IDS else marked:
            words = _words(graph, vertex)
            if vertex in marked:
                _label(axes, graph, points, vertex, " ".join(words), diameter / 2 + 8, bbox=_BACKING)
            else:
                _label(axes, graph, points, vertex, words[0], diameter / 2 + 1, fontsize=6.5, zorder=4)
    if sums is not None and min(sums) == max(sums):
        caption += f"\nEvery vertex has {subject.value} = {_short(sums[0])}."
    axes.set_xlabel(caption, fontsize=8.5, color="#555555")
    if title:
        axes.set_title(clipped(printable(title), 80), fontsize=11, **_AS_TEXT)
    return figure


def _few(vertices: Sequence[int]) -> set[int]:
    return set(vertices) if len(vertices) <= _MOST_MEDIANS_NAMED else set()


def _canvas(points: Array, detailed: bool, narrow: bool) -> tuple[Figure, Axes]:
    margin = 0.6 if detailed else 0.5 + 0.04 * float(np.ptp(points.real))
    corners = [
        (points.real.min() - margin, points.imag.min() - margin),
        (points.real.max() + margin, points.imag.max() + margin),
    ]
    across, up = np.subtract(corners[1], corners[0])
    inches_per_edge, least = (0.95, 3) if narrow else (1.35, 4.2)
    width = float(np.clip(inches_per_edge * across, least, 10)) if detailed else 9
    figure = Figure((width + 1.2, float(np.clip(width * up / across, 1.6, 9)) + 0.8), layout="constrained")
    axes = figure.add_subplot(frameon=False, xticks=[], yticks=[])
    axes.update_datalim(corners)
    axes.margins(0)
    axes.set_aspect("equal", adjustable="datalim")
    return figure, axes


def _shades(sums: Sequence[Number]) -> Array:
    """From 0 for the least sum to 1 for the greatest. Exact, since sums may be past the range of floats."""
    exact = [Fraction(value) if isinstance(value, float) else value for value in sums]
    least = min(exact)
    spread = max(exact) - least or 1
    return np.array([float((value - least) / spread) for value in exact])


def _colour_bar(figure: Figure, axes: Axes, sums: Sequence[Number], name: str) -> None:
    least, greatest = min(sums), max(sums)
    ends = [_short(least), _short(greatest)]
    if ends[0] == ends[1]:
        ends[1] = f"+{_short(greatest - least)}"
    scale = ScalarMappable(cmap=_COLOURS)
    scale.set_clim(0, 1)
    bar = figure.colorbar(scale, ax=axes, shrink=0.7, aspect=25, fraction=0.05)
    bar.set_ticks([0, 1], labels=ends, fontsize=9)
    bar.ax.text(1.6, 0.5, name, transform=bar.ax.transAxes, va="center", fontsize=9)
    if bar.solids:
        bar.solids.set(rasterized=False, edgecolor="face")  # a page embeds the figure, and allows no images


def _mark(
    figure: Figure, axes: Axes, points: Array, marks: dict[str, tuple[Sequence[int], float, dict[str, Any]]]
) -> None:
    handles = []
    for name, (vertices, size, style) in marks.items():
        hollow = {**style, **_HOLLOW, "label": name}
        at = points[list(vertices)]
        axes.plot(at.real, at.imag, markersize=size, zorder=4, clip_on=False, **hollow)
        handles.append(Line2D([], [], markersize=9, **hollow))
    figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False, fontsize=9)


def _words(graph: Graph, vertex: int) -> list[str]:
    """A vertex's id, and its display name if it has another."""
    words = dict.fromkeys([str(graph.labels[vertex]), *filter(None, [graph.names and graph.names[vertex]])])
    return [clipped(printable(str(word)), _LONGEST_NAME) for word in words]


def _label_everything(
    axes: Axes,
    graph: Graph,
    points: Array,
    colours: Array,
    medians: Sequence[int],
    claimed: Sequence[int],
    subject: Subject,
) -> str:
    """Write the ids, names, weights and lengths, and return the caption that explains them."""
    inside = all(len(str(label)) <= _LONGEST_INSIDE for label in graph.labels)
    weights = graph.weight_column
    alike = weights.least == weights.greatest
    unlabelled = alike or not subject.shows_weights
    for vertex, point in enumerate(points):
        lines = _words(graph, vertex) + ([] if unlabelled else [f"w = {_short(weights.item(vertex))}"])
        if inside:
            ink = "black" if colours[vertex, :3] @ (0.3, 0.6, 0.1) > 0.5 else "white"
            axes.text(point.real, point.imag, lines.pop(0), color=ink, **_CENTRED, **_AS_TEXT)
        reach = 26 if vertex in claimed else 18 if vertex in medians else 13
        _label(axes, graph, points, vertex, "\n".join(lines), reach)
    _label_edges(axes, graph, points)
    meaning = f"Every vertex has weight {_short(weights.item(0))}" if alike else "w is a vertex's weight"
    caption = "Edges show their length, and are not to scale."
    return f"{meaning}.\n{caption}" if subject.shows_weights else caption


def _label(
    axes: Axes, graph: Graph, points: Array, vertex: int, text: str, reach: float, **style: Any
) -> None:
    away, style = _widest_gap(graph, points, vertex), {"fontsize": 9, "zorder": 5, **style}
    axes.annotate(
        text,
        (points[vertex].real, points[vertex].imag),
        (reach * away.real, reach * away.imag),
        textcoords="offset points",
        ha="left" if away.real > 0.5 else "right" if away.real < -0.5 else "center",
        va="bottom" if away.imag > 0.5 else "top" if away.imag < -0.5 else "center",
        **style,
        **_AS_TEXT,
    )


def _widest_gap(graph: Graph, points: Array, vertex: int) -> complex:
    """The direction from a vertex in which no edge is in a label's way."""
    neighbours = graph.ends[:, ::-1][graph.ends == vertex]
    angles = np.sort(np.angle(points[neighbours[neighbours != vertex]] - points[vertex]))
    if not len(angles):
        return 1j
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    return complex(np.exp(1j * (angles + gaps / 2)[gaps.argmax()]))


def _label_edges(axes: Axes, graph: Graph, points: Array) -> None:
    lengths: dict[tuple[int, int], list[str]] = {}
    for (u, v), length in zip(graph.ends.tolist(), graph.length_column.tolist(), strict=True):
        if u != v:
            lengths.setdefault((min(u, v), max(u, v)), []).append(_short(length))
    taken: list[complex] = []
    for (u, v), texts in lengths.items():
        # The diagonals of a square have the same middle.
        places = [points[u] + share * (points[v] - points[u]) for share in (0.5, 0.32, 0.68)]
        at = next((place for place in places if all(abs(place - other) > 0.2 for other in taken)), places[0])
        taken.append(at)
        text = clipped(", ".join(texts), _LONGEST_NAME)
        axes.text(at.real, at.imag, text, ha="center", va="center", fontsize=9, bbox=_BACKING, zorder=2.5)


def _short(value: Number) -> str:
    """Every digit if they are few, and otherwise four of them after a ≈."""
    text = format_number(value)
    if len(text) <= _LONGEST_NUMBER:
        return text
    numerator, denominator = map(int, Fraction(value).as_integer_ratio())
    return f"≈{Context(prec=4).divide(Decimal(numerator), Decimal(denominator)):g}"
