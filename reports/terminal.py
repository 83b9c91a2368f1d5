"""Reports and counterexamples as text for a terminal or a CI log, within 80 columns.

The text is built with colour codes, which are removed at the end unless colour was asked for. Users' text
holds no such codes, because its control characters are spelled out.
"""

import re
import textwrap
from enum import StrEnum
from pathlib import Path

from cactus_median.reports.cells import Cells, table_cells
from cactus_median.reports.model import Counterexample, Report, Section, Table
from cactus_median.reports.text import clipped, counted, printable
from cactus_median.reports.verdicts import Status

WIDTH = 80

_MOST_ROWS = 40
_MOST_COUNTEREXAMPLES = 3
_MOST_HINTS = 4
_MOST_EXCERPT_LINES = 24
_NARROWEST_COLUMN = 8
_GAP = "  "
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
# A command, or a run of options with their values.
_TO_COPY = re.compile(r"(?:cactus-median \w+ )?(?:(?<!\S)--?[a-z][\w-]*(?: '[^']*'| [^\s()-][^\s()]*)? ?)+")


class _Style(StrEnum):
    BOLD = "1"
    RED = "31"
    GREEN = "32"
    YELLOW = "33"
    CYAN = "36"


_STATUS_STYLES = {
    Status.PASSED: _Style.GREEN,
    Status.INCOMPLETE: _Style.YELLOW,
    Status.MISMATCH: _Style.YELLOW,
}
_FACT_STYLES = {"Expected": _Style.GREEN, "Actual": _Style.RED, "Hint": _Style.CYAN, "Warning": _Style.YELLOW}


def format_report(
    report: Report, page: Path | None = None, *, colour: bool = False, verbose: bool = True
) -> str:
    """The verdict, the counterexamples, the main tables, and last the verdict again with ``page``."""
    if not verbose:
        return _finished(_essentials(report, page), colour)
    shown = [example for example in report.examples if not example.folded][:_MOST_COUNTEREXAMPLES]
    blocks = [_verdict(report.status, report.headline), *map(_counterexample, shown)]
    if more := len(report.examples) - len(shown):
        blocks.append(f"The report has {counted(more, 'more counterexample')}.")
    # A counterexample should stay on the screen, so less follows one.
    for section in report.sections:
        blocks += _section(section, brief=bool(shown) and not section.is_overview)
    blocks.append(_facts({k: v for k, v in report.facts.items() if not shown or k in ("Solver", "Seed")}))
    closing = [_facts({"Warning": text}) for text in report.warnings]
    closing += (_facts({"Hint": text}) for text in report.hints)
    if page:
        label, path = f"{report.label}.", printable(str(page))
        gap = " " if len(f"{label} Report: {path}") <= WIDTH else "\n"
        closing.append(f"{_verdict(report.status, label)} Report:{gap}{path}")
    return _finished([*blocks, "\n".join(closing)], colour)


def _essentials(report: Report, page: Path | None) -> list[str]:
    """The table of campaigns or solvers, then the verdict and a counterexample, which stay in view."""
    blocks = [block for section in report.essentials for block in _section(section, brief=False)]
    shown = [example for example in report.examples if not example.folded][:1]
    closing = [_facts({"Warning": text}) for text in report.warnings]
    closing += (_facts({"Hint": text}) for text in report.hints[-_MOST_HINTS:])
    closing += [f"Report: {printable(str(page))}"] if page else []
    return [
        *blocks,
        _verdict(report.status, report.headline),
        *map(_counterexample, shown),
        "\n".join(closing),
    ]


def format_counterexample(example: Counterexample, *, colour: bool = False) -> str:
    return _finished([_counterexample(example)], colour)


def format_table(table: Table, *, colour: bool = False) -> str:
    """The title, every row, and the note. Long text wraps."""
    return _finished([_titled(table, table_cells(table)), wrapped(table.note)], colour)


def format_verdict(status: Status, text: str, *, colour: bool = False) -> str:
    return _finished([_verdict(status, text)], colour)


def _finished(blocks: list[str], colour: bool) -> str:
    text = "\n\n".join(filter(None, blocks))
    return text if colour else _COLOUR_CODE.sub("", text)


def _styled(text: str, *styles: _Style) -> str:
    # Line by line, because CI logs reset the colour at the end of each.
    return "\n".join(f"\x1b[{';'.join(styles)}m{line}\x1b[0m" for line in text.split("\n"))


def _verdict(status: Status, text: str) -> str:
    return _styled(wrapped(text), _Style.BOLD, _STATUS_STYLES.get(status, _Style.RED))


def _counterexample(example: Counterexample) -> str:
    message = [line for part in example.message.splitlines() for line in wrapped(part).splitlines()]
    body = ["\n".join([*_head_and_tail(message), _facts(example.facts)])]
    for title, tables in example.graphs.items():
        grids = "\n\n".join(_side_by_side([_grid(table_cells(each), each.failed_rows) for each in tables]))
        body.append(f"{title}:\n{grids}" if title else grids)
    body += (_excerpt(title, text) for title, text in example.excerpts.items())
    if example.replay:
        body.append(f"Replay: {_styled(example.replay, _Style.BOLD)}")
    indented = textwrap.indent("\n\n".join(filter(None, body)), _GAP)
    return f"{_verdict(Status.FAILED, example.title)}\n{indented}"


def _excerpt(title: str, text: str) -> str:
    width = WIDTH - 2 * len(_GAP)
    lines = [line[at : at + width] for line in text.split("\n") for at in range(0, len(line) or 1, width)]
    return "\n".join([wrapped(f"{title}:"), *(_GAP + line for line in _head_and_tail(lines))])


def _head_and_tail(lines: list[str]) -> list[str]:
    half = _MOST_EXCERPT_LINES // 2
    return lines if len(lines) <= _MOST_EXCERPT_LINES else [*lines[:half], "...", *lines[-half:]]


def _section(section: Section, *, brief: bool) -> list[str]:
    tables = [table for table in section.main_tables if table.failed_rows or not brief]
    blocks = [_excerpt(title, text) for title, text in section.excerpts.items()]
    blocks += _side_by_side([_titled(table, table_cells(table, _MOST_ROWS)) for table in tables])
    lines = [wrapped(remark, len(_GAP)) for remark in section.remarks]
    # A command is never wrapped: it must survive a copy and paste.
    lines += (f"{wrapped(f'{title}:')}\n{_GAP}{text}" for title, text in section.commands.items())
    return [*blocks, "\n".join(lines)]


def _titled(table: Table, cells: Cells) -> str:
    more = f"\n... and {counted(cells.left_out, 'more row')} in the report" if cells.left_out else ""
    return f"{_styled(wrapped(table.title), _Style.BOLD)}\n{_grid(cells, table.failed_rows)}{more}"


def _grid(cells: Cells, marked: frozenset[int]) -> str:
    if not cells.rows:
        return "(no rows)"
    from tabulate import tabulate

    header_widths, widths = _column_widths(cells)
    rows = [list(map(_filled, row, widths)) for row in cells.rows]
    return tabulate(
        [[_styled(cell, _Style.RED) for cell in row] if at in marked else row for at, row in enumerate(rows)],
        list(map(_filled, cells.headers, header_widths)),
        colalign=["right" if numeric else "left" for numeric in cells.numeric],
        disable_numparse=True,
    )


def _column_widths(cells: Cells) -> tuple[list[int], list[int]]:
    """Widths for headers and for cells. Headers wrap first, then text between words, then anything."""
    padding = 2  # tabulate adds this to every header
    columns = list(zip(*cells.rows, strict=True))
    headers, widths = list(map(len, cells.headers)), [max(map(len, column)) for column in columns]

    def too_wide() -> bool:
        total = sum(max(header + padding, width) for header, width in zip(headers, widths, strict=True))
        return total + len(_GAP) * len(widths) > WIDTH

    def narrow_cells(least: list[int]) -> None:
        while too_wide() and (roomy := [at for at, width in enumerate(widths) if width > least[at]]):
            widths[max(roomy, key=widths.__getitem__)] -= 1

    for at in sorted(range(len(widths)), key=lambda at: widths[at] - headers[at]):
        if too_wide():
            headers[at] = max(_width_on_two_lines(cells.headers[at]), min(headers[at], widths[at] - padding))
    narrow_cells([max(map(len, " ".join(column).split()), default=0) for column in columns])
    narrow_cells([_NARROWEST_COLUMN] * len(widths))
    return headers, widths


def _width_on_two_lines(text: str) -> int:
    return min((max(at, len(text) - at - 1) for at, c in enumerate(text) if c == " "), default=len(text))


def _filled(text: str, width: int) -> str:
    return text if len(text) <= width else textwrap.fill(text, width)


def _visible_width(line: str) -> int:
    return len(_COLOUR_CODE.sub("", line))


def _side_by_side(blocks: list[str]) -> list[str]:
    """Neighbouring blocks joined wherever they fit the width together."""
    joined: list[str] = []
    for block in blocks:
        left, right = joined[-1].split("\n") if joined else [], block.split("\n")
        offset = max(map(_visible_width, left), default=WIDTH) + 2 * len(_GAP)
        if offset + max(map(_visible_width, right)) > WIDTH - len(_GAP):
            joined.append(block)
            continue
        left += [""] * (len(right) - len(left))
        for index, line in enumerate(right):
            left[index] += " " * (offset - _visible_width(left[index])) + line
        joined[-1] = "\n".join(left)
    return joined


def _facts(facts: dict[str, str]) -> str:
    indent = max(map(len, facts), default=0) + len(": ")
    lines = {
        name: (_wrapped_hint if name == "Hint" else wrapped)(f"{name + ':':{indent}}{value}", indent)
        for name, value in facts.items()
    }
    return "\n".join(
        _styled(text, _FACT_STYLES[name]) if name in _FACT_STYLES else text for name, text in lines.items()
    )


def wrapped(text: str, indent: int = 0) -> str:
    line = clipped(printable(text), 12 * WIDTH)
    return textwrap.fill(line, WIDTH - len(_GAP), subsequent_indent=" " * indent, break_on_hyphens=False)


def _wrapped_hint(text: str, indent: int) -> str:
    """What there is to copy stays on one line: its spaces are null characters while the rest is wrapped."""
    line = _TO_COPY.sub(lambda found: re.sub(" (?=.)", "\0", found[0]), clipped(printable(text), 12 * WIDTH))
    lines = textwrap.wrap(
        line,
        WIDTH - len(_GAP),
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return "\n".join(lines).replace("\0", " ")
