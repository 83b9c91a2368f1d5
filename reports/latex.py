"""report.tex: a short section of a paper, which also compiles on its own."""

import re
from collections.abc import Iterable, Iterator

from cactus_median.reports import findings, method
from cactus_median.reports.latex_text import latex_tabular, latex_text
from cactus_median.reports.model import Counterexample, Plot, Report, Table
from cactus_median.reports.text import clipped, counted, file_stem

_MOST_ROWS = 30
_LONGEST_MESSAGE = 300
_LARGE = r"\ifdim\columnwidth>5in 5in\else\columnwidth\fi"  # the width of the main figure

_OPENING = r"""% Compile this file with pdflatex, or include it in a paper that loads graphicx:
%   \newcommand{\cactusfolder}{results/run}\input{results/run/report}
% Define \cactusnoappendix first to leave the appendix out.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\cactusend{}
\else
  \documentclass{article}
  \usepackage{graphicx}
  \addtolength{\textwidth}{4cm}\addtolength{\oddsidemargin}{-2cm}
  \addtolength{\textheight}{4cm}\addtolength{\topmargin}{-2cm}
  \def\cactusend{\end{document}}
  \begin{document}
\fi
\providecommand{\cactusfolder}{.}
% Shrinks a table that is wider than the text.
\providecommand{\cactusfit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\begingroup\sloppy\renewcommand{\arraystretch}{1.15}\setlength{\tabcolsep}{4pt}"""


def report_latex(report: Report) -> str:
    """A section in ASCII: the set-up, one figure, one table, the findings and the limits."""
    experiment = report.experiment
    # The subject's counterexample stands for all, and is the figure of a run with no timings.
    example = next((each for each in report.examples if not each.folded), None)
    plots = [plot for section in report.sections for plot in section.plots if experiment.timed]
    plots += [example.plot] if example and example.plot else []
    figure = next((plot for plot in plots if not plot.folded), None)
    cited = [rf"Table~\ref{{{_label(report.main_table.name)}}}"] if report.main_table else []
    cited += [rf"Figure~\ref{{{_label(figure.name)}}}"] if figure else []
    blocks = [
        _OPENING,
        r"\section{Experimental evaluation}",
        _paragraph(method.task(experiment), "Set-up"),
        _paragraph([*method.inputs(experiment), *method.measurement(experiment)]),
        rf"\begin{{figure}}[!htbp]\centering{_figure(figure, _LARGE)}\end{{figure}}" if figure else "",
        _table(report.main_table) if report.main_table else "",
        _paragraph(findings.correctness(experiment), "Findings"),
        _paragraph(_counterexample(example)) if example else "",
        _paragraph(findings.growth(experiment)),
        _paragraph(findings.speed(experiment)) + f" See {' and '.join(cited)}." * bool(cited),
        _paragraph(method.limits(experiment), "Limits"),
        _paragraph([*method.machine(experiment), "To repeat the run:"], "Reproduction"),
        _typewritten(report.commands[-1] if experiment.timed else "\n".join(report.commands)),
        *_appendix([plot for plot in plots if plot is not figure]),
        "\\endgroup\n\\cactusend\n",
    ]
    return "\n\n".join(filter(None, blocks))


def _appendix(plots: list[Plot]) -> Iterator[str]:
    """The appendix. Its figures do not float, so that they stay below their heading."""
    if plots:
        yield r"\ifdefined\cactusnoappendix\else\subsection*{Appendix: further figures}"
        yield r"\expandafter\def\csname @captype\endcsname{figure}\small"
        for start in range(0, len(plots), 2):
            pair = (_figure(plot, r"0.44\linewidth") for plot in plots[start : start + 2])
            yield r"\noindent" + "\\hfill\n".join(pair) + r"\par\bigskip"
        yield r"\fi"


def _paragraph(sentences: Iterable[str], heading: str = "") -> str:
    return "\n".join([rf"\paragraph{{{heading}.}}"] * bool(heading) + list(map(_prose, sentences)))


def _label(name: str) -> str:
    return rf"cactus:\cactusfolder:{file_stem(name)}"


def _prose(text: str) -> str:
    """Text in which the size n is set as mathematics."""
    escaped = latex_text(text).replace(r"n $\leq$ ", r"n \leq ")
    escaped = re.sub(r"\bn (=|\\leq) \d(,?\d)*", lambda found: f"${found[0].replace(',', '{,}')}$", escaped)
    escaped = re.sub(r"(?<= )n log n\b", r"$n\\log{n}$", escaped)
    return re.sub(r"(?<= )n(?=[ .,;])", "$n$", escaped)


def _counterexample(example: Counterexample) -> Iterator[str]:
    message = clipped(" ".join(example.message.split()), _LONGEST_MESSAGE)
    yield f"In one counterexample ({example.graph_size}), {message}."


def _figure(plot: Plot, width: str) -> str:
    return (
        rf"\begin{{minipage}}[b]{{{width}}}\centering"
        r"\includegraphics[width=\linewidth,height=0.42\textheight,keepaspectratio]"
        rf"{{\cactusfolder/figures/{file_stem(plot.name)}.pdf}}"
        rf"\caption{{{latex_text(plot.caption)}}}\label{{{_label(plot.name)}}}\end{{minipage}}"
    )


def _table(table: Table) -> str:
    left_out = len(table.rows) - _MOST_ROWS
    more = f"tables/{file_stem(table.name)}.csv has {counted(left_out, 'more row')}." if left_out > 0 else ""
    caption = latex_text(" ".join(filter(None, [f"{table.title}.", table.note, more])))
    return "\n".join(
        [
            r"\begin{table}[!htbp]\centering",
            rf"\caption{{{caption}}}\label{{{_label(table.name)}}}\smallskip\small",
            rf"\cactusfit{{{latex_tabular(table, _MOST_ROWS)}}}",
            r"\end{table}",
        ]
    )


def _typewritten(text: str) -> str:
    """Text that can be copied from the PDF, and may break after any punctuation."""
    lines = (
        "".join(map(_typewritten_character, line)) + r"\strut\par" for line in text.split("\n")[:_MOST_ROWS]
    )
    return "\n".join([r"\begin{flushleft}\small\ttfamily\frenchspacing", *lines, r"\end{flushleft}"])


def _typewritten_character(character: str) -> str:
    if character == "'":
        return r"\textquotesingle{}"
    if character == " ":
        return r"\null\ "
    if character.isascii() and not character.isalnum():
        return rf"\symbol{{{ord(character)}}}" + (r"\allowbreak{}" if character in "/,:" else "{}")
    return latex_text(character)
