"""What ``check`` prints: a verdict that fits one screen."""

import textwrap
from pathlib import Path

from cactus_median.reports import overview
from cactus_median.reports.failures import counterexample
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.records import INTERFACE_OPTIONS, AnswerRecord
from cactus_median.reports.terminal import WIDTH, format_verdict
from cactus_median.reports.text import (
    clipped,
    counted,
    excerpt,
    flags_of,
    path_argument,
    printable,
    shell_command,
)

_MOST_LINES = 12  # of the input, and half as many of a traceback
_CONFIRM = "If that is what it should give, this is its counterexample."


def check_screen(folder: Path | None, solvers: dict[str, SolverResult], *, colour: bool = False) -> str:
    """What ``check`` prints for its one solver."""
    [results] = solvers.values()
    page = f"\nReport: {printable(str(folder / 'report.html'))}" if folder else ""
    return brief_verdict(results, colour=colour) + page


def brief_verdict(results: SolverResult, *, colour: bool = False) -> str:
    settings = results.run.settings
    flags = flags_of({key: settings[key] for key in INTERFACE_OPTIONS if settings.get(key) is not None})
    interface = [f"Read as: {flags}"] if flags else []
    if not results.failures:
        remarks = [
            text
            for record in results.campaigns.values()
            for text in (*record.problems, *record.summary.unmet)
        ]
        verdict = format_verdict(results.status, overview.headline(results), colour=colour)
        return "\n".join([verdict, *map(_wrapped, remarks[:3]), *interface])
    name, failure = min(results.failures.items(), key=lambda item: item[1].n)
    path = results.failure_path(name) if results.stores_failures else None
    example, assumed = counterexample(failure, path), results.run.assumed
    size, solver = counted(failure.n, "vertex", "vertices"), clipped(results.run.solver, 60)
    after = f", after {counted(len(failure.before), 'other case')}" if failure.before else ""
    title = f"{solver}, {failure.kind} on {size}{after}.{overview.scope(results)}"
    if assumed:
        title = f"if {solver} gives {assumed.answer}, it is wrong on {size}{after}."
    lines = [format_verdict(results.status, f"{results.status}: {title}", colour=colour)]
    given = example.excerpts.get("Input") or failure.given
    if given and (len(given.splitlines()) <= _MOST_LINES or not path):
        lines += ["Input:", _block(given, _MOST_LINES if path else len(given))]
    elif path:
        stored = path.with_suffix(".in") if path.with_suffix(".in").exists() else path
        lines.append(f"Input: {printable(str(stored))}")
    lines.append(_wrapped(clipped(example.message, 400)))
    if failure.actual and not failure.message_has_both:
        lines.append(_wrapped(f"expected {example.facts['Expected']}, got {example.facts['Actual']}"))
    elif not (failure.actual or failure.expected_output) and failure.expected not in (None, AnswerRecord()):
        lines.append(_wrapped(f"expected {example.facts['Expected']}"))
    for title in ("Its answer, unparsed", "Expected output", "Traceback", "It printed"):
        if title in example.excerpts:
            lines += [f"{title}:", _block(example.excerpts[title], _MOST_LINES // 2)]
    lines += map(_wrapped, f"Why: {failure.hint}".splitlines()) if failure.hint else ()
    if assumed:
        lines += [*interface, _CONFIRM, *map(_wrapped, assumed.suggestions)]
    lines += [f"Replay: {example.replay}"] if path else []
    has_sums = failure.given and failure.expected and failure.expected.distance_sums
    if path and has_sums and failure.kind and failure.kind.is_wrong_answer:
        label = "Steps (ids from 0):" if failure.interface and failure.interface.first_id else "Steps: "
        lines.append(f"{label} {shell_command(['cactus-median', 'solve', path_argument(path), '--explain'])}")
    return "\n".join(lines)


def _wrapped(text: str) -> str:
    return textwrap.fill(
        printable(text), WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )


def _block(text: str, most: int) -> str:
    """The last lines, which in a traceback are the ones that matter."""
    return textwrap.indent(
        "\n".join(clipped(line, 4 * WIDTH) for line in excerpt(text).splitlines()[-most:]), "  "
    )
