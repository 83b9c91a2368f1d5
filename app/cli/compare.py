"""``cactus-median compare``."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from cactus_median.cli.solving import note
from cactus_median.cli.terminal import show, wants_colour, warn
from cactus_median.graphs import GraphError
from cactus_median.harness.scaling.comparison import compare_runs
from cactus_median.reports.changes import (
    comparison_document,
    comparison_junit,
    comparison_markdown,
    comparison_plot,
    comparison_text,
)
from cactus_median.reports.figures import image_bytes, image_kind
from cactus_median.reports.markdown import add_to_step_summary
from cactus_median.reports.result import load
from cactus_median.reports.storage import write_atomically

# Halfway, as a ratio, between no change and a twofold slowdown, so noise has the most room on both sides.
DEFAULT_THRESHOLD = 1.4


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD_DIR", help="The output folder of the baseline run.")],
    new: Annotated[Path, typer.Argument(metavar="NEW_DIR", help="The output folder of the run to judge.")],
    threshold: Annotated[
        float, typer.Option(metavar="FACTOR", help="A significant slowdown past this factor fails.")
    ] = DEFAULT_THRESHOLD,
    memory_threshold: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="Fail if peak memory grows past this factor.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the rows as JUnit XML.")] = None,
    fail_on_missing: Annotated[
        bool, typer.Option("--fail-on-missing", help="Fail if NEW lacks a campaign or a solver of OLD.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the times of both runs: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Show what changed between two runs.

    Exits 1 on a new failure, a worse growth class, a significant slowdown or an incomplete new run,
    and 2 if the runs cannot be compared. Runs from different machines are compared on steps and ratios.
    """
    for flag, factor in (("--threshold", threshold), ("--memory-threshold", memory_threshold)):
        if factor is not None and not 1 < factor < math.inf:
            raise GraphError(f"{flag} is a factor and must be above 1, such as 1.5, not {factor}")
    kind = image_kind(plot) if plot else ""
    comparison = compare_runs(
        load(old), load(new), threshold, fail_on_missing=fail_on_missing, memory_threshold=memory_threshold
    )
    for text in comparison.notes:
        note(text)
    warn(add_to_step_summary(comparison_markdown(comparison)))
    if as_json:
        print(json.dumps(comparison_document(comparison)))
    else:
        show(comparison_text(comparison, colour=wants_colour()))
    if junit is not None:
        write_atomically(junit, comparison_junit(comparison))
    if plot and (times := comparison_plot(comparison)):
        write_atomically(plot, image_bytes(times.draw, kind))
        note(f"drew {plot}")
    elif plot:
        note(f"{plot} was not drawn: neither run has timings from the scaling campaign")
    raise typer.Exit(0 if comparison.passed else 1)
