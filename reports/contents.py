"""What a report says, gathered from the records once for every format."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from msgspec import structs

from cactus_median.reports import findings, method, overview
from cactus_median.reports.campaigns import campaign_section
from cactus_median.reports.experiment import MOST_DISCUSSED, Experiment
from cactus_median.reports.failures import MOST_LISTED, counterexample
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.model import Counterexample, Report, Section, Table
from cactus_median.reports.provenance import run_commands, run_facts, settings_table, shared_settings
from cactus_median.reports.scaling import growth_table, scaling_section, solvers_table, times_table
from cactus_median.reports.text import clipped, counted, excerpt, joined
from cactus_median.reports.verdicts import Status

_LONGEST_QUOTED_ERROR = 600  # where several solvers share a report; a solver's own has it whole
_LONGEST_QUOTED_MESSAGE = 120


def gather_report(results: SolverResult | dict[str, SolverResult], most_listed: int = MOST_LISTED) -> Report:
    """The report on one solver, or on several by name.

    Counterexamples come smallest first; those of up to ``most_listed`` vertices have their data listed.
    """
    solvers = results if isinstance(results, dict) else {results.run.solver: results}
    experiment = Experiment(solvers)
    if isinstance(results, dict):
        label, scope = _verdict_of_several(solvers)
        overall, sections, briefs = _sections_of_several(experiment, most_listed)
    else:
        label, scope = overview.label(results), overview.after_label(results)
        overall, sections, briefs = _sections_of_one(results, most_listed)
    status = Status.worst(each.status for each in solvers.values())
    runs = [each.run for each in solvers.values() if each.campaigns] or [solvers[experiment.subject].run]
    # A terminal shows the timings if they are what the user asked for, and then only what did not pass.
    asked = all(run.campaigns == ["scaling"] or run.settings.get("sizes") for run in runs)
    timings = [times_table(experiment), growth_table(experiment)] if experiment.timed and asked else []
    tables = [overall] if overall and not (timings and status is Status.PASSED) else []
    return Report(
        status=status,
        label=label,
        scope=scope,
        finding=_finding(experiment),
        warnings=_attributed({name: list(overview.warnings(each)) for name, each in solvers.items()}),
        hints=_attributed({name: each.hints for name, each in solvers.items()}),
        sections=sections,
        facts={key: text for key, text in run_facts(runs[0]).items() if key != "Solver" or len(solvers) == 1},
        commands=run_commands(runs),
        settings=settings_table(shared_settings(runs)),
        experiment=experiment,
        main_table=times_table(experiment) if experiment.inputs else overall,
        essentials=[Section("", tables=timings + tables), *briefs],
    )


def _finding(experiment: Experiment) -> str:
    """What became of the subject, its speed beside the oracle's, and which other solvers failed."""
    name, solvers = experiment.subject, experiment.solvers
    clauses = [overview.finding(name, solvers[name])]
    if solvers[name].status is Status.PASSED and (lead := findings.lead(experiment)):
        clauses.append(f"it is {lead}")
    if failed := [
        clipped(other, 40) for other in solvers if other != name and solvers[other].status.is_wrong
    ]:
        clauses.append(
            f"{joined(failed) if len(failed) <= 2 else counted(len(failed), 'other solver')} failed"
        )
    return "; ".join(clauses)


class _Parts(NamedTuple):
    overall: Table | None  # of the campaigns, or of the solvers
    sections: list[Section]
    briefs: list[Section]  # what a terminal shows below the tables


def _sections_of_one(results: SolverResult, most_listed: int) -> _Parts:
    failures = _failures_section(results, most_listed)
    briefs = [replace(failures, tables=[])]
    if results.run.error:
        return _Parts(None, [failures], briefs)
    campaigns = {name: campaign_section(record, results) for name, record in results.campaigns.items()}
    leading = [] if failures.folded else [failures]
    if results.scaling.timed_inputs:
        leading.append(campaigns.pop("scaling"))
        briefs.append(Section("", commands=leading[-1].commands))
    checked = overview.overview_section(results)
    return _Parts(checked.tables[0], [*leading, checked, *campaigns.values()], briefs)


def _counterexamples(results: SolverResult, most_listed: int) -> Iterable[Counterexample]:
    """The counterexamples, without their hints. Only the smallest of each kind is unfolded."""
    kinds = set()
    ranked = sorted(
        results.failures.items(), key=lambda item: (item[1].n, len(item[1].edges), not item[1].hint)
    )
    for name, failure in ranked:
        path = results.folder and results.failure_path(name)
        example = counterexample(structs.replace(failure, hint=None), path, most_listed)
        yield replace(example, folded=failure.kind in kinds)
        kinds.add(failure.kind)


def _failures_section(results: SolverResult, most_listed: int) -> Section:
    rows, remarks = [], []
    for name, record in results.campaigns.items():
        remarks += [f"{name}: {problem}" for problem in record.problems]
        for finding in record.findings.values():
            saved = results.failures.get(finding.file or "")
            file = finding.file if saved and results.folder else None
            rows.append((name, finding.kind, finding.count, saved and saved.n, file))
            if saved is None:
                remarks.append(f"{name}: {finding.kind}: {clipped(finding.message, _LONGEST_QUOTED_MESSAGE)}")
    columns = ["campaign", "kind", "cases", "n", "counterexample"]
    note = "Like failures share one counterexample, whose size is n. It may come from another campaign."
    return Section(
        "Failures",
        remarks,
        tables=[Table("failures", "Failures by campaign", columns, rows, folded=True, note=note)],
        examples=list(_counterexamples(results, most_listed)),
        excerpts={"The error": excerpt(results.run.error)} if results.run.error else {},
    )


def _verdict_of_several(solvers: dict[str, SolverResult]) -> tuple[str, str]:
    """The label, and the text that follows it."""
    status = Status.worst(each.status for each in solvers.values())
    if all(map(overview.only_timed, solvers.values())):
        classes = [f"{each.scaling.growth or 'not measured'} for {name}" for name, each in solvers.items()]
        timed = "; ".join(classes) if len(solvers) <= MOST_DISCUSSED else f"{len(solvers):,} solvers timed"
        return "Growth", f": {timed}."
    tested = {name: each for name, each in solvers.items() if not each.is_unfailed_oracle}
    passed = {name: each for name, each in tested.items() if each.status is Status.PASSED}
    text = f": {len(passed)} of {counted(len(tested), 'solver')} passed"
    if reached := [each.reach[0] for each in passed.values() if each.reach]:
        text += f", {len(reached)} of them only up to a size (n = {min(reached):,} at the least)"
    text += ", not counting the oracle itself." if len(tested) < len(solvers) else "."
    if any(each.oracle == "none" for each in passed.values()):
        text += " No answers were compared for your own (--oracle none)."
    return status, text


def _sections_of_several(experiment: Experiment, most_listed: int) -> _Parts:
    solvers, table = dict(experiment.solvers), solvers_table(experiment)
    # The subject's section comes first, so that its counterexample is the one that the short formats show.
    names = sorted(solvers, key=lambda name: name != experiment.subject)
    tested = {name: each for name, each in solvers.items() if not each.is_unfailed_oracle}
    own = [_solver_section(name, solvers[name], most_listed) for name in names]
    grid = _grid_section(tested)
    standings = Section(
        "Solvers", [" ".join(findings.correctness(experiment))], tables=[table], is_overview=True
    )
    standings.method.append(" ".join(method.task(experiment)))
    timed = [scaling_section(experiment)] if experiment.timed else []
    sections = [standings, *timed, grid, *sorted(own, key=lambda section: section.folded)]
    return _Parts(table, sections, [grid, *(replace(each, remarks=[]) for each in own)])


def _grid_section(solvers: dict[str, SolverResult]) -> Section:
    """Who failed what: a row for each solver, and a column for each campaign."""
    campaigns = list(dict.fromkeys(name for each in solvers.values() for name in each.campaigns))
    rows = [
        (
            name,
            *(
                overview.campaign_result(each.campaigns[key]) if key in each.campaigns else None
                for key in campaigns
            ),
        )
        for name, each in solvers.items()
    ]
    failed = frozenset(at for at, each in enumerate(solvers.values()) if each.status.is_wrong)
    table = Table(
        "solvers-by-campaign",
        "The result of each campaign",
        ["solver", *campaigns],
        rows,
        not failed,
        failed_rows=failed,
    )
    return Section("Campaigns by solver", tables=[table])


def _attributed(texts: dict[str, list[str]]) -> list[str]:
    """Each text once, led by the names of its solvers unless all of them have it."""
    distinct = dict.fromkeys(text for own in texts.values() for text in own)
    owners = {text: [name for name, own in texts.items() if text in own] for text in distinct}
    return [
        text if len(names) == len(texts) else f"{', '.join(names)}: {text}" for text, names in owners.items()
    ]


def _solver_section(name: str, results: SolverResult, most_listed: int) -> Section:
    """What a reader needs of one solver among several. Its own report has the rest."""
    section = Section(name, link=f"solvers/{results.folder.name}" if results.folder else "")
    if results.is_unfailed_oracle:
        return replace(section, notes=["It is the oracle, so only its timings are results."])
    section.notes.append(overview.headline(results))
    if error := results.run.error:
        section.excerpts[f"{name} could not be built or loaded"] = excerpt(error, _LONGEST_QUOTED_ERROR)
    elif smallest := next(iter(_counterexamples(results, most_listed)), None):
        section.examples.append(replace(smallest, title=f"{name}: {smallest.title}", plot=None))
    else:
        problems = (problem for record in results.campaigns.values() for problem in record.problems)
        section.remarks += [f"{name}: {problem}" for problem in problems][:1]
        section.remarks += [f"{name}: {text}" for text in overview.shortfalls(results)]
    return section
