"""report.html: one page that needs no other file, no script and no network."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from cactus_median.reports.cells import table_cells
from cactus_median.reports.figures import image_bytes, inline_svg
from cactus_median.reports.model import Report
from cactus_median.reports.sketches import HEIGHT, WIDTH, sketches
from cactus_median.reports.text import counted, file_stem, printable_lines

_MOST_ROWS = 500


def report_html(report: Report, svgs: Mapping[str, str], *, linked: bool = True) -> str:
    """``svgs`` holds each plot by name. Without ``linked``, the page links to no other report."""
    inlined = {name: Markup(inline_svg(svg, f"f{index}")) for index, (name, svg) in enumerate(svgs.items())}
    return _template().render(report=report, svgs=inlined, linked=linked)


def notebook_html(report: Report) -> str:
    """The page in a frame, so that its style does not spill into the notebook."""
    svgs = {plot.name: image_bytes(plot.draw, "svg").decode() for plot in report.plots}
    frame = (
        '<iframe title="Report" sandbox style="width: 100%; height: 40rem; border: 0" srcdoc="{}"></iframe>'
    )
    return str(Markup(frame).format(report_html(report, svgs, linked=False)))


@cache
def _template() -> Template:
    templates = files("cactus_median.reports") / "templates"
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_shown
    )
    environment.filters.update(
        cells=lambda table: table_cells(table, _MOST_ROWS), counted=counted, sketches=sketches, stem=file_stem
    )
    constants = {
        "style": Markup((templates / "report.css").read_text("utf-8")),
        "sketch_box": f"-0.5 -0.5 {WIDTH + 1} {HEIGHT + 1}",
    }
    return environment.from_string((templates / "report.html").read_text("utf-8"), constants)


def _shown(value: object) -> object:
    """Spell out control characters, which HTML escaping leaves alone and which can reverse the text."""
    return printable_lines(value) if type(value) is str else value
