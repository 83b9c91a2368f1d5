"""``cactus-median export``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cactus_median.cli.options import ConfigFile, given, with_flags
from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.request import CHECKER, Exported, export_suite
from cactus_median.harness.export.suite import MOST_TESTS
from cactus_median.harness.export.task import LEGACY, PACKAGE_FORMATS
from cactus_median.harness.option_types import Option, OptionGroup, Positive
from cactus_median.harness.running.config import read_request
from cactus_median.harness.settings import require_among
from cactus_median.progress import ProgressObserver
from cactus_median.reports.text import counted, printable, shell_command
from cactus_median.reports.verdicts import Verdict

_ICPC = "Write a problem package, with a statement, validators and a solution."
_FORMAT = "The format of the package: legacy, as for --icpc alone, or 2025-09."


@with_flags(
    OptionGroup.SOLVER, OptionGroup.INTERFACE, OptionGroup.INPUTS, also=["jobs"], unused=["timed_up_to"]
)
def export(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    count: Annotated[
        str, typer.Option(metavar="N", help=f"How many tests to write, up to {MOST_TESTS:,}.")
    ] = "30",
    icpc: Annotated[bool, typer.Option("--icpc", help=_ICPC)] = False,
    package_format: Annotated[str | None, typer.Option(metavar="NAME", help=_FORMAT)] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="S", help="The same seed gives the same tests (0).")
    ] = None,
    config: ConfigFile = None,
    **flags: Any,
) -> None:
    """Write a small, strong test suite as NAME.in and NAME.ans, for a judge or for unit tests.

    It holds samples, the bounds, and cases that catch planted faults and any solvers that you name.
    """
    if (tests := Option(Positive).validated(count, "--count")) > MOST_TESTS:
        raise UsageError(
            f"--count {count}: a suite has at most {MOST_TESTS:,} tests. To try more cases on a solver, use "
            "run correctness --cases N"
        )
    require_among("--package-format", [package_format], PACKAGE_FORMATS)
    request = read_request(given(context, flags | {"seed": seed})).overriding_file(config)
    exported = export_suite(
        folder, tests, request, ProgressObserver(), package_format or (LEGACY if icpc else None)
    )
    for line in _summary(exported, folder, tests):
        print(printable(line))


def _summary(exported: Exported, folder: Path, count: int) -> list[str]:
    task, suite, solvers, warnings = exported
    lines = [f"Wrote {counted(len(suite.tests), 'test')} to {folder}, with n up to {suite.largest:,}."]
    if len(suite.tests) < count:
        lines.append("No more distinct cases were found within these limits.")
    if task.problem.has_distance_sums:
        caught, catchable = len(suite.caught), len(suite.catchable)
        more = "; a larger --count catches more" if caught < catchable else ""
        lines.append(
            f"They catch at least {caught} of the {catchable} planted faults seen within these limits{more}."
        )
    for each in solvers:
        first = {verdict: test for test, verdict in reversed(each.failed.items())}
        failures = [f"{verdict} on {test}" for test, verdict in each.failed.items() if first[verdict] == test]
        skipped = Verdict.NOT_APPLICABLE in each.verdicts.values()
        lines.append(
            f"{each.name}: {', '.join(failures) or 'passes every test' + ' that it takes' * skipped}"
        )
    if task.needs_checker and not task.package:
        command = shell_command(["python3", str(folder / CHECKER)])
        lines.append(f"A right output may differ from NAME.ans. Check it with: {command} NAME.in < OUTPUT")
    return lines + warnings
