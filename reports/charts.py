"""Line charts of a cost against size, in panels that share their logarithmic axes.

A chart is as narrow as a phone's screen or a journal's column, so its text is legible on both. Curves differ
in marker and dashes as well as colour, so they can be told apart in grey. All text stands outside the axes,
where it cannot cover data.
"""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cactus_median.reports.measurements import Series
from cactus_median.reports.text import clipped, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^vDPX<>*h"
_DASHES = ("-", "--", "-.", ":")
_GUIDE_DASHES = (":", (0, (5, 2)), "-.")
_WIDTH, _LINE = 4.2, 0.19  # inches: of a chart, and of a line of text
_AXES_HEIGHTS = {1: 2.3, 2: 1.25}  # inches, by the number of columns
_LINE_CHARACTERS = 50
_PLAIN_LEGEND: dict[str, Any] = {"frameon": False, "fontsize": 9, "borderpad": 0, "columnspacing": 0.9}

LineStyle = dict[str, Any]


@dataclass(frozen=True)
class Curve:
    name: str
    points: dict[int, float]
    remark: str = ""  # follows the name in the legend
    spread: Series | None = None  # a bar spans its instances at each size
    exponent: float | None = None  # written above the panel
    baseline: bool = False  # drawn in grey, for comparison
    guide: bool = False  # a thin straight line


@dataclass(frozen=True)
class Panel:
    title: str
    curves: Sequence[Curve]


def line_chart(label: str, curves: Sequence[Curve], unit: str = "") -> "Figure":
    return panel_chart(label, [Panel("", curves)], unit)


def panel_chart(label: str, panels: Sequence[Panel], unit: str = "") -> "Figure":
    """Panels on shared axes. Styles follow the order of the curves, even of those with no points."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    curves = [curve for panel in panels for curve in panel.curves]
    styles, labels = _styles(curves), {curve.name: _label(curve) for curve in curves if curve.points}
    columns, rows = min(len(panels), 2), math.ceil(len(panels) / 2)
    legend_columns = min(max(_LINE_CHARACTERS // (max(map(len, labels.values())) + 3), 1), 3)
    lines_above = max(2 + len(panel.curves) // 3 if panel.title else 0 for panel in panels)
    height = rows * (_AXES_HEIGHTS[columns] + _LINE * lines_above)
    height += _LINE * math.ceil(len(labels) / legend_columns + 1)
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    if len(sizes := {n for curve in curves for n in curve.points}) == 1:  # an empty range gives a warning
        grid[0, 0].set_xlim(min(sizes) / 2, min(sizes) * 2)
    for index, axes in enumerate(grid.flat):
        if index >= len(panels):
            axes.remove()
            continue
        _draw(axes, panels[index], styles, columns)
        if index + columns >= len(panels):
            axes.set_xlabel("vertices, n", size=9.5)
            axes.tick_params(labelbottom=True)
    _set_scales(grid[0, 0], unit)
    figure.supylabel(label, size=9.5)
    handles = [Line2D([], [], **styles[name]) for name in labels]
    legend = figure.legend(
        handles, list(labels.values()), loc="outside lower center", ncols=legend_columns, **_PLAIN_LEGEND
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _styles(curves: Sequence[Curve]) -> dict[str, LineStyle]:
    styles: dict[str, LineStyle] = {}
    for at, name in enumerate(dict.fromkeys(c.name for c in curves if not (c.baseline or c.guide))):
        colour = _COLOURS[at % len(_COLOURS)]
        styles[name] = {
            "color": colour,
            "marker": _MARKERS[at % len(_MARKERS)],
            "markerfacecolor": "white" if at % 2 else colour,
            "markersize": 3.5,
            "linestyle": _DASHES[at % len(_DASHES)],
            "linewidth": 1,
        }
    styles |= {
        each.name: {"color": "0.62", "linewidth": 1.8, "zorder": 1} for each in curves if each.baseline
    }
    for guide, dashes in zip((each for each in curves if each.guide), _GUIDE_DASHES, strict=False):
        styles[guide.name] = {"color": "black", "linestyle": dashes, "linewidth": 0.7}
    return styles


def _label(curve: Curve) -> str:
    remark = f" ({curve.remark})" if curve.remark else ""
    return clipped(printable(curve.name), _LINE_CHARACTERS - len(remark)) + remark


def _draw(axes: "Axes", panel: Panel, styles: dict[str, LineStyle], columns: int) -> None:
    fitted = {}
    for curve in (each for each in panel.curves if each.points):
        [line] = axes.loglog(list(curve.points), list(curve.points.values()), **styles[curve.name])
        if curve.exponent is not None:
            fitted[line] = f"{curve.exponent:.2f}"
        if spread := curve.spread:
            values = [spread.by_instance(n).values() for n in spread.sizes]
            lows, highs = list(map(min, values)), list(map(max, values))
            axes.vlines(spread.sizes, lows, highs, line.get_color(), linewidth=0.8, zorder=3)
    if panel.title:  # it heads the key to the exponents
        characters = _LINE_CHARACTERS // columns - 3
        title = textwrap.fill(clipped(printable(panel.title), 3 * characters - 10), characters)
        place: LineStyle = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 6 // columns}
        sizes: LineStyle = {
            "title_fontsize": 9,
            "handlelength": 0.7,
            "handletextpad": 0.3,
            "borderaxespad": 0.2,
        }
        legend = axes.legend(
            list(fitted), list(fitted.values()), title=title, **place, **sizes, **_PLAIN_LEGEND
        )
        legend.get_title().set(parse_math=False, multialignment="center")
    axes.tick_params(labelsize=9, pad=2)
    axes.grid(color="0.9", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _set_scales(axes: "Axes", unit: str) -> None:
    from matplotlib.ticker import EngFormatter, LogLocator, NullLocator

    # At least a tenfold range of costs is shown, because in a narrower one noise would look like growth.
    low, high = axes.get_ylim()
    margin = max(math.sqrt(12 * low / high), 1)
    axes.set_ylim(low / margin, high * margin)
    for axis, own_unit in ((axes.xaxis, ""), (axes.yaxis, unit)):
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 3) if high < 200 * low else (1,)))
        axis.set_major_formatter(
            "{x:g}×" if own_unit == "×" else EngFormatter(own_unit, sep=" " * bool(own_unit))
        )
        axis.set_minor_locator(NullLocator())  # minor ticks take longer to draw than all else
