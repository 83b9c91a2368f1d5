"""Plots as SVG, PDF and PNG. The same records give the same bytes."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cactus_median.graphs.errors import GraphError
from cactus_median.reports.model import Plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNDATED = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": dict.fromkeys(("CreationDate",)),
    "png": dict.fromkeys(("Software",)),
}
_DOTS_PER_INCH = 150


@dataclass(frozen=True)
class Rendered:
    svg: str
    pdf: bytes


def render(plot: Plot) -> Rendered:
    with _house_style():
        figure = plot.draw()
        svg = _saved(figure, "svg")
        figure.set_layout_engine("none")  # the layout is settled, and costs as much as the drawing
        return Rendered(svg.decode(), _saved(figure, "pdf"))


def image_kind(path: str | Path) -> str:
    """The kind of image that the name of a file asks for. Raises GraphError if there is no such kind."""
    if (kind := str(path).lower().rpartition(".")[2]) not in _UNDATED or "." not in str(path):
        raise GraphError(f"--plot {path}: the name must end in one of .png, .svg, .pdf")
    return kind


def image_bytes(draw: "Callable[[], Figure]", kind: str) -> bytes:
    """A figure as "svg", "pdf" or "png"."""
    with _house_style():
        return _saved(draw(), kind)


def _saved(figure: "Figure", kind: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, metadata=_UNDATED[kind], dpi=_DOTS_PER_INCH)
    return stream.getvalue()


@contextmanager
def _house_style() -> Iterator[None]:
    import matplotlib.style

    # Outlines need no font on the reader's machine, and publishers refuse the default Type 3 fonts.
    style = {"svg.fonttype": "path", "svg.hashsalt": "cactus-median", "pdf.fonttype": 42}
    # "default" sets the user's matplotlibrc aside: with text.usetex, a label would run as TeX.
    with matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def inline_svg(svg: str, prefix: str) -> str:
    """The SVG as an element of a page, on which its ids must differ from those of every other figure."""
    # Text is drawn as outlines, so the comments are the only place where a label's own characters stand.
    element = re.sub(r"<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    element = re.sub(r'(\bid="|href="#|url\(#)', rf"\g<1>{prefix}-", element)
    return re.sub(r"\s+", " ", element)
