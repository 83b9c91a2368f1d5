"""``cactus-median check``."""

from typing import Annotated, Any

import typer

from cactus_median.cli.options import ConfigFile, given, with_flags
from cactus_median.cli.terminal import TerminalObserver, exit_code, show_brief
from cactus_median.harness.option_types import OptionGroup
from cactus_median.harness.running import check as checking
from cactus_median.harness.running.config import read_request
from cactus_median.harness.solvers.from_settings import option_for_target
from cactus_median.reports.result import RunResult

_FILE = "A source file, or a Python function as file.py:func."


class _QuietObserver(TerminalObserver):
    """Shows a progress bar on a terminal, and otherwise only what the user should know of the build."""

    def note(self, message: str) -> None:
        return

    def remark(self, message: str) -> None:
        super().note(f"note: {message}")

    def run_ended(self, result: RunResult) -> None:
        show_brief(result)


@with_flags(
    OptionGroup.SOLVER,
    OptionGroup.INTERFACE,
    OptionGroup.INPUTS,
    also=("seed", "jobs", "out", "overwrite", "shrink_seconds"),
    unused=("timed_up_to", "detect"),
)
def check(
    context: typer.Context,
    file: Annotated[str | None, typer.Argument(metavar="FILE", help=_FILE)] = None,
    config: ConfigFile = None,
    **flags: Any,
) -> None:
    """Test a solver until its first failure, and explain that.

    It detects what the flags leave open. Exits 0 if it passed, 1 if not, and 2 on a mismatch or bad usage.
    """
    options = given(context, flags)
    options["solvers"] += [option_for_target(file)] if file else []
    request = read_request(options)
    observer = _QuietObserver()
    with observer.handling_signals():
        result = checking.check(request.overriding_file(config), observer)
    raise typer.Exit(exit_code(result.status))
