"""Every report of a results folder, from its records."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec

from cactus_median.graphs import GraphError
from cactus_median.reports.cells import csv_table
from cactus_median.reports.contents import gather_report
from cactus_median.reports.failures import MOST_LISTED_IN_TERMINAL
from cactus_median.reports.figures import render
from cactus_median.reports.folders import SolverResult, load_solver_results, record_path, solver_folders
from cactus_median.reports.junit import junit_xml
from cactus_median.reports.latex import report_latex
from cactus_median.reports.latex_text import latex_table
from cactus_median.reports.markdown import (
    add_to_step_summary,
    markdown_table,
    report_markdown,
    short_markdown,
)
from cactus_median.reports.model import Report
from cactus_median.reports.page import report_html
from cactus_median.reports.provenance import RERUN_FILE, code_of, rerun_config
from cactus_median.reports.records import CampaignRecord, RunRecord
from cactus_median.reports.result import RunResult
from cactus_median.reports.scaling import samples_table
from cactus_median.reports.storage import FORMAT, read_record, write_atomically, write_json
from cactus_median.reports.terminal import format_report
from cactus_median.reports.text import clipped, file_stem, path_argument, printable, shell_command
from cactus_median.reports.verdicts import Status


def write_reports(result: RunResult) -> None:
    """Write every report file, each atomically. With several solvers, their own reports get no figures."""
    assert result.folder is not None
    several = {} if result.only else result.solvers
    own = {each.folder: each for each in several.values() if each.folder}
    # What scripts read comes first, and the slow figures last, in case this is interrupted.
    for folder, results in {result.folder: result.only or several, **own}.items():
        write_json(folder / "summary.json", summary_document(results))
        write_atomically(folder / "junit.xml", junit_xml(results))
    for folder, each in own.items():
        _write_documents(folder, _without_figures(gather_report(each), folder), {each.run.solver: each})
    _write_documents(result.folder, gather_report(result.only or several), result.solvers)


def files_of_run(folder: Path) -> list[Path]:
    """The files that the run in a folder has written, or may have. Those that mark it as a run come last.

    The tables and figures are those that its records give, so damaged records leave them out.
    """
    several = solver_folders(folder) or {}
    files = [path for each in several.values() if (each / "run.json").exists() for path in files_of_run(each)]
    names = ["summary.json", "junit.xml", "report.html", "report.md", "report.tex", RERUN_FILE]
    with suppress(GraphError):
        solvers = load_solver_results(folder)
        report = gather_report(solvers if several else next(iter(solvers.values())))
        names += [
            f"tables/{file_stem(each.name)}.{kind}" for each in report.tables for kind in ("md", "csv", "tex")
        ]
        names += [
            f"figures/{file_stem(each.name)}.{kind}" for each in report.plots for kind in ("svg", "pdf")
        ]
        names += ["tables/samples.csv"] * any(each.scaling.cases for each in solvers.values())
        records = (
            [] if several else [record for each in solvers.values() for record in each.campaigns.values()]
        )
        stems = [Path(group.file).stem for each in records for group in each.findings.values() if group.file]
        names += [f"failures/{stem}.{kind}" for stem in stems for kind in ("json", "in", "ans")]
    campaigns = [] if several else read_record(folder / "run.json", RunRecord).campaigns
    files += [folder / name for name in names] + [record_path(folder, file_stem(name)) for name in campaigns]
    return [
        path for path in (*files, folder / ("solvers.json" if several else "run.json")) if not path.is_dir()
    ]


def _without_figures(report: Report, folder: Path) -> Report:
    command = {"To draw the figures": shell_command(["cactus-median", "report", path_argument(folder)])}
    sections = [
        replace(
            section,
            plots=[],
            examples=[replace(example, plot=None) for example in section.examples],
            commands=section.commands | (command if section.main_plots else {}),
        )
        for section in report.sections
    ]
    return replace(report, sections=sections)


def _write_documents(folder: Path, report: Report, solvers: dict[str, SolverResult]) -> None:
    for name, content in _documents(_with_provenance(report, folder, solvers), solvers):
        # After a power cut these can be rebuilt from the records, so none waits for the disk.
        write_atomically(folder / name, content, durable=False)


def _with_provenance(report: Report, folder: Path, solvers: dict[str, SolverResult]) -> Report:
    """Add each solver's code, and where sizes depend on the machine, the config that pins them."""
    code = {
        "Code" if len(solvers) == 1 else f"Code of {clipped(printable(name), 40)}": text
        for name, each in solvers.items()
        if (text := code_of(each.run))
    }
    commands = report.commands
    if any(each.scaling.details.inputs for each in solvers.values()):
        config = shell_command(["cactus-median", "run", "--config", path_argument(folder / RERUN_FILE)])
        commands = [*commands, config] if len(commands) == 1 else [config]
    return replace(report, facts=report.facts | code, commands=commands)


def _documents(report: Report, solvers: dict[str, SolverResult]) -> Iterator[tuple[str, str | bytes]]:
    yield RERUN_FILE, rerun_config(solvers)
    if (samples := samples_table(solvers)).rows:
        yield "tables/samples.csv", csv_table(samples)
    yield "report.md", report_markdown(report)
    yield "report.tex", report_latex(report)
    for table in report.tables:
        stem = f"tables/{file_stem(table.name)}"
        yield f"{stem}.md", markdown_table(table) + "\n"
        yield f"{stem}.csv", csv_table(table)
        yield f"{stem}.tex", latex_table(table)
    figures = {plot.name: render(plot) for plot in report.plots}
    yield "report.html", report_html(report, {name: figure.svg for name, figure in figures.items()})
    for name, figure in figures.items():
        yield f"figures/{file_stem(name)}.svg", figure.svg
        yield f"figures/{file_stem(name)}.pdf", figure.pdf


def terminal_summary(result: RunResult, *, colour: bool = False, verbose: bool = True) -> str:
    """The main tables, the verdict, the smallest counterexamples, and last the path of the report."""
    page = result.folder and result.folder / "report.html"
    return format_report(_short_report(result), page, colour=colour, verbose=verbose)


def append_step_summary(result: RunResult) -> str | None:
    """Add a summary to $GITHUB_STEP_SUMMARY, if that is set. Returns a warning if that fails."""
    return add_to_step_summary(short_markdown(_short_report(result)))


def _short_report(result: RunResult) -> Report:
    return gather_report(result.only or result.solvers, MOST_LISTED_IN_TERMINAL)


def summary_document(results: SolverResult | dict[str, SolverResult]) -> dict[str, Any]:
    """The summary of one solver, or of several by name."""
    if isinstance(results, dict):
        solvers = {name: summary_document(each) for name, each in results.items()}
        return {
            "format": FORMAT,
            "passed": all(each["passed"] for each in solvers.values()),
            "solvers": solvers,
        }
    reached, planned = results.reach or (results.largest_n, None)
    optional = {
        "error": results.run.error,
        "question": results.run.question,
        "reached_n": reached,
        "planned_n": planned,
        "compared_up_to": results.compared_up_to,
        "assumptions": results.run.assumptions,
        "unchecked": results.unchecked,
        "hints": results.hints,
        "bounds": results.bounds,
    }
    return {
        "format": FORMAT,
        "passed": results.status is Status.PASSED,
        "verdict": results.status,
        "complete": results.complete,
        "solver": results.run.solver,
        "seed": results.run.settings.get("seed"),
        "campaigns": {name: _entry(record) for name, record in results.campaigns.items()},
        **{key: value for key, value in optional.items() if value},
    }


def _entry(record: CampaignRecord) -> dict[str, Any]:
    counts = {
        "cases": record.cases,
        "failures": record.failures,
        "complete": record.complete,
        "seconds": round(record.seconds, 3),
    }
    return counts | dict(msgspec.to_builtins(record.summary))
