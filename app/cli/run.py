"""``cactus-median run``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cactus_median.api import run_with
from cactus_median.cli.options import ConfigFile, given, with_flags
from cactus_median.cli.terminal import TerminalObserver, Verbose, exit_code
from cactus_median.harness.campaigns.registry import CAMPAIGNS
from cactus_median.harness.option_types import OptionGroup
from cactus_median.harness.solvers.from_settings import names_a_source, option_for_target

_CAMPAIGNS = (
    f"{', '.join(CAMPAIGNS)}. By default all; for your solver all but faults. A file names the solver."
)


@with_flags(*OptionGroup)
def run(
    context: typer.Context,
    campaigns: Annotated[list[str] | None, typer.Argument(metavar="CAMPAIGN", help=_CAMPAIGNS)] = None,
    config: ConfigFile = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with the run in --out, or the latest.")
    ] = False,
    verbose: Verbose = False,
    **flags: Any,
) -> None:
    """Test a solver, ours by default, and write reports.

    Exits 0 if it passed, 1 if it failed or is incomplete, and 2 on a mismatch or bad usage.
    """
    if campaigns and not flags["graphs"] and campaigns[-1] not in CAMPAIGNS and Path(campaigns[-1]).is_dir():
        *campaigns, flags["graphs"] = campaigns
    files = [word for word in campaigns or () if ":" in word or names_a_source(word)]
    campaigns = [word for word in campaigns or () if word not in files]
    observer = TerminalObserver()
    observer.verbose = verbose
    with observer.handling_signals():
        options = given(context, flags | {"campaigns": campaigns})
        options["solvers"] += map(option_for_target, files)
        result = run_with(observer, options, config, resume=resume, always_store=True)
    raise typer.Exit(exit_code(result.status))
