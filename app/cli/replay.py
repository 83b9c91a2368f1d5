"""``cactus-median replay``."""

import pdb
from bdb import BdbQuit
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from cactus_median.cli.options import given, with_flags
from cactus_median.cli.terminal import exit_code, wants_colour, warn
from cactus_median.harness.errors import UsageError
from cactus_median.harness.option_types import OptionGroup
from cactus_median.harness.running.config import read_request
from cactus_median.harness.running.replay import Replay, SavedCase, load_cases
from cactus_median.harness.running.request import entries_of
from cactus_median.harness.solvers.from_settings import names_a_source, option_for_target
from cactus_median.harness.solvers.function_starts import LocalFactory
from cactus_median.harness.solvers.solver import Solver
from cactus_median.progress import ProgressObserver
from cactus_median.reports.failures import describe_failure
from cactus_median.reports.text import counted, printable, shell_command
from cactus_median.reports.verdicts import Status, Verdict

_TARGETS = "Failure files, graph files, folders, or ids of cases. A source file or file.py:func may follow."
_PDB = "Run a function in this process, where breakpoint() works, and debug an exception."


@with_flags(OptionGroup.SOLVER, OptionGroup.INTERFACE, OptionGroup.INPUTS, unused=["timed_up_to"])
def replay(
    context: typer.Context,
    targets: Annotated[list[str], typer.Argument(metavar="FILE_OR_DIR", help=_TARGETS)],
    debug: Annotated[bool, typer.Option("--pdb", help=_PDB)] = False,
    **flags: Any,
) -> None:
    """Check a solver, ours by default, on saved failures. Exits 1 if any of them still fails."""
    options = given(context, flags)
    last = targets[-1]
    if len(targets) > 1 and not options["solvers"] and (names_a_source(last) or ".py:" in last):
        targets, options["solvers"] = targets[:-1], [option_for_target(last)]
    request = read_request(options)
    if len(request.entries) > 1:
        raise UsageError("replay takes one solver")
    cases, failed, skipped = load_cases(targets), 0, 0
    [entry] = entries_of(request.options, request.entries, None)
    # A reading that was only assumed is worked out again, since the solver may have been mended.
    if any(saved.record and saved.record.interface and saved.record.interface.is_assumed for saved in cases):
        entry.options["detect"] = True
    replaying = Replay(entry, ProgressObserver())
    for outcome, failure in replaying.run(cases, _debugged if debug else None):
        if failure is None:
            skipped += outcome.verdict is Verdict.NOT_APPLICABLE
            print(f"{outcome.verdict}: {printable(outcome.case.id)}")
        else:
            failed += 1
            print(f"\n{describe_failure(failure, Path(outcome.case.id), colour=wants_colour())}\n")
    checked = f"{counted(len(cases), 'case')}, solver {printable(entry.name)}"
    checked += f"; {skipped:,} outside its input" if skipped else ""
    status = Status.FAILED if failed else Status.INCOMPLETE if 0 < skipped == len(cases) else Status.PASSED
    assumption = replaying.assumption() if failed else []
    status = Status.MISMATCH if assumption else status
    print(f"{status}: {f'{failed:,} of ' if failed else ''}{checked}", *map(printable, assumption), sep="\n")
    if not request.entries:
        _note_other_solvers(cases, targets)
    raise typer.Exit(exit_code(status))


def _note_other_solvers(cases: list[SavedCase], targets: list[str]) -> None:
    commands = {
        saved.record.solver: saved.record.replay_arguments
        for saved in cases
        if saved.record and saved.record.solver not in (None, "auto") and saved.record.replay_arguments
    }
    for name, arguments in commands.items():
        warn(f"warning: no solver was named, so this checked ours. The failures are of {name}:")
        warn(f"  {shell_command(['cactus-median', 'replay', *targets, *arguments])}")


def _debugged(solver: Solver) -> Solver:
    if solver.kind == "program":
        raise UsageError(
            "--pdb is for a Python function; run a program in its debugger on the failure's .in file"
        )
    return replace(solver, start=LocalFactory(partial(_with_debugger, solver)))


def _with_debugger(solver: Solver) -> Callable[..., Any]:
    try:
        function = solver.start.load()
    except Exception as error:
        raise UsageError(f"cannot load the solver {solver.name}: {type(error).__name__}: {error}") from None

    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            if not isinstance(error, BdbQuit):
                warn(f"{type(error).__name__}: {error}")
                pdb.post_mortem(error.__traceback__)
            raise

    return call
