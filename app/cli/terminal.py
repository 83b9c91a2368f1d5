"""A run in a terminal: its signals, and the summary that it prints."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from cactus_median.cli import ExitCode
from cactus_median.progress import ProgressObserver
from cactus_median.reports.brief import check_screen
from cactus_median.reports.result import RunResult
from cactus_median.reports.text import printable
from cactus_median.reports.verdicts import Status

_SIGNALS = (signal.SIGINT, signal.SIGTERM)  # CI servers cancel a job with SIGTERM

Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Print the report's other main tables too.")]


class TerminalObserver(ProgressObserver):
    interrupted = verbose = False

    def run_ended(self, result: RunResult) -> None:
        from cactus_median.cli.report import show_summary  # not needed until the run ends
        from cactus_median.reports.build import append_step_summary

        if result.only and result.status is Status.MISMATCH:
            show_brief(result)
            warn(append_step_summary(result))
        else:
            show_summary(result, verbose=self.verbose)

    def raise_if_interrupted(self) -> None:
        if self.interrupted:
            raise KeyboardInterrupt

    @contextmanager
    def handling_signals(self) -> Iterator[None]:
        def interrupt(*_: Any) -> None:
            for number in _SIGNALS:  # a second signal would only cut the report short
                signal.signal(number, signal.SIG_IGN)
            self.interrupted = True
            raise KeyboardInterrupt

        before = [signal.signal(number, interrupt) for number in _SIGNALS]
        try:
            yield
        except BaseException:
            if self.interrupted:  # whatever some library turned the interrupt into
                raise typer.Exit(ExitCode.INTERRUPTED) from None
            raise
        finally:
            for number, handler in zip(_SIGNALS, before, strict=True):
                signal.signal(number, handler)


def exit_code(status: Status) -> ExitCode:
    codes = {Status.PASSED: ExitCode.OK, Status.MISMATCH: ExitCode.BAD_INPUT}
    return codes.get(status, ExitCode.NOT_PASSED)


def show_brief(result: RunResult) -> None:
    show(check_screen(result.folder, result.solvers, colour=wants_colour()))


def show(text: str) -> None:
    """Print the text, with escapes for any character that the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def warn(warning: str | None) -> None:
    if warning:
        print(printable(warning), file=sys.stderr)


def wants_colour() -> bool:
    """Only on a terminal that can show it, and never if NO_COLOR is set."""
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
