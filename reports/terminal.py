"""Reports and counterexamples as text for a terminal or a CI log, within 80 columns.

The text is built with colour codes, which are removed at the end unless colour was asked for. Users' text
holds no such codes, because its control characters are spelled out.
"""

import io
import re
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Literal

from cactus_median.reports.cells import Cells, table_cells
from cactus_median.reports.model import Counterexample, Report, Section, Table
from cactus_median.reports.text import clipped, counted, printable
from cactus_median.reports.verdicts import Status

WIDTH = 80

_MOST_ROWS = 40
_MOST_COUNTEREXAMPLES = 3
_MOST_HINTS = 4
_MOST_EXCERPT_LINES = 24
_RULE_UNDER_HEADER = "    \n    \n -- \n" + "    \n" * 5  # as rich spells a box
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
    """The verdict, the counterexamples, the main tables, and last the verdict again with ``page``.

    Unless it is ``verbose``, the essential tables come first, so that the verdict stays in view.
    """
    shown = [each for each in report.examples if not each.folded][: _MOST_COUNTEREXAMPLES if verbose else 1]
    verdict = [_verdict(report.status, report.headline), *map(_counterexample, shown)]
    closing = [_facts({"Warning": text}) for text in report.warnings]
    closing += (_facts({"Hint": text}) for text in report.hints[0 if verbose else -_MOST_HINTS :])
    path = printable(str(page))
    if not verbose:
        blocks = [block for section in report.essentials for block in _section(section, brief=False)]
        return _finished([*blocks, *verdict, "\n".join(closing + [f"Report: {path}"] * bool(page))], colour)

    more = len(report.examples) - len(shown)
    blocks = [*verdict, f"The report has {counted(more, 'more counterexample')}." if more else ""]
    # A counterexample should stay on the screen, so less follows one.
    for section in report.sections:
        blocks += _section(section, brief=bool(shown) and not section.is_overview)
    blocks.append(_facts({k: v for k, v in report.facts.items() if not shown or k in ("Solver", "Seed")}))
    if page:
        gap = " " if len(f"{report.label}. Report: {path}") <= WIDTH else "\n"
        closing.append(f"{_verdict(report.status, f'{report.label}.')} Report:{gap}{path}")
    return _finished([*blocks, "\n".join(closing)], colour)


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
    from rich.box import Box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(
        box=Box(_RULE_UNDER_HEADER, ascii=True),
        header_style="",
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    columns = list(zip(cells.headers, *cells.rows, strict=True))
    is_too_wide = sum(max(map(len, column)) + len(_GAP) for column in columns) > WIDTH - len(_GAP)
    for (header, *values), is_numeric in zip(columns, cells.numeric, strict=True):
        # Text wraps where rich sees fit. A number never does, though its header may.
        least = max(len(header) // 2 + 1, *map(len, [*values, *header.split()]))
        width = least if is_numeric and is_too_wide else None
        justify: Literal["left", "right"] = "right" if is_numeric else "left"
        grid.add_column(Text(header), justify=justify, width=width, no_wrap=False, overflow="fold")
    for at, row in enumerate(cells.rows):
        grid.add_row(*map(Text, row), style="red" if at in marked else None)
    stream = io.StringIO()
    Console(
        file=stream,
        width=WIDTH - len(_GAP),
        color_system="standard",
        force_terminal=True,
        force_jupyter=False,
        no_color=False,
    ).print(grid)
    return re.sub(r"(?m) +((?:\x1b\[[\d;]*m)*)$", r"\1", stream.getvalue()).rstrip("\n")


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
    """A hint, wrapped. Flags to copy stay on one line: their spaces are null characters meanwhile."""
    line = _TO_COPY.sub(lambda found: re.sub(" (?=.)", "\0", found[0]), clipped(printable(text), 12 * WIDTH))
    lines = textwrap.wrap(
        line,
        WIDTH - len(_GAP),
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return "\n".join(lines).replace("\0", " ")
