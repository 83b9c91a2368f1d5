"""What a report says, gathered from the records once for every format."""

from collections.abc import Iterable
from dataclasses import replace

from msgspec import structs

from cactus_median.reports import overview
from cactus_median.reports.campaigns import campaign_section
from cactus_median.reports.failures import MOST_LISTED, counterexample
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.model import Counterexample, Report, Section, Table
from cactus_median.reports.provenance import run_commands, run_facts, settings_table, shared_settings
from cactus_median.reports.scaling import growth_name, worst_case
from cactus_median.reports.standings import standings_finding, standings_section
from cactus_median.reports.text import clipped, counted, excerpt
from cactus_median.reports.verdicts import Status

_LONGEST_QUOTED_ERROR = 600  # where several solvers share a report; a solver's own has it whole
_LONGEST_QUOTED_MESSAGE = 120
_MOST_NAMED = 4  # solvers whose growth the first line gives


def gather_report(results: SolverResult | dict[str, SolverResult], most_listed: int = MOST_LISTED) -> Report:
    """The report on one solver, or on several by name.

    Counterexamples come smallest first; those of up to ``most_listed`` vertices have their data listed.
    """
    if isinstance(results, dict):
        return _several_solvers(results, most_listed)
    run = results.run
    campaigns = {name: campaign_section(record, run.solver) for name, record in results.campaigns.items()}
    leading = [_failures_section(results, most_listed)]
    if results.scaling.details.shapes:
        leading.append(campaigns.pop("scaling"))
    sections = [section for section in leading if not section.folded]
    if not run.error:
        sections += [overview.overview_section(results), *campaigns.values()]
    return Report(
        status=results.status,
        label=overview.label(results),
        headline=overview.headline(results),
        finding=overview.finding(results),
        warnings=list(overview.warnings(results)),
        hints=results.hints,
        sections=sections,
        facts=run_facts(run),
        commands=run_commands([run]),
        settings=settings_table(run.settings),
        essentials=[
            _cut_down(leading[0], 0),
            *(leading[1:] if list(results.campaigns) == ["scaling"] else []),
            *([] if run.error else [replace(_cut_down(overview.overview_section(results), 1), remarks=[])]),
        ],
    )


def _counterexamples(results: SolverResult, most_listed: int) -> Iterable[Counterexample]:
    """Only the smallest of each kind is unfolded. Their hints stand beside the verdict instead."""
    kinds = set()
    for name, failure in sorted(results.failures.items(), key=lambda item: (item[1].n, len(item[1].edges))):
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
    return Section(
        "Failures",
        remarks,
        tables=[Table("failures", "Distinct failures", columns, rows, folded=True)],
        examples=list(_counterexamples(results, most_listed)),
        excerpts={"The error": excerpt(results.run.error)} if results.run.error else {},
    )


def _several_solvers(solvers: dict[str, SolverResult], most_listed: int) -> Report:
    status = Status.worst(each.status for each in solvers.values())
    runs = [each.run for each in solvers.values() if each.campaigns] or [next(iter(solvers.values())).run]
    only_timed = all(list(each.campaigns) == ["scaling"] for each in solvers.values())
    label = "Growth" if only_timed and status is Status.PASSED else status
    passed = sum(each.status is Status.PASSED for each in solvers.values())
    everyone = counted(len(solvers), "solver")
    counts = f"{everyone} timed" if only_timed else f"{passed} of {everyone} passed"
    summary = _classes(solvers) if label == "Growth" and len(solvers) <= _MOST_NAMED else counts
    sections = [_solver_section(name, each, most_listed) for name, each in solvers.items()]
    standings, grid = standings_section(solvers), _grid_section(solvers)
    return Report(
        status=status,
        label=label,
        headline=f"{label}: {summary}.",
        finding=standings_finding(solvers) or counts,
        warnings=_attributed({name: list(overview.warnings(each)) for name, each in solvers.items()}),
        hints=_attributed({name: each.hints for name, each in solvers.items()}),
        sections=[standings, grid, *sorted(sections, key=lambda section: section.folded)],
        facts={name: value for name, value in run_facts(runs[0]).items() if name != "Solver"},
        commands=run_commands(runs),
        settings=settings_table(shared_settings(runs)),
        essentials=[
            standings if only_timed else _cut_down(standings, 1),
            grid,
            *(replace(_cut_down(each, 0), remarks=[]) for each in sections),
        ],
    )


def _classes(solvers: dict[str, SolverResult]) -> str:
    return "; ".join(
        f"{growth_name(each.scaling) or 'not measured'} for {name}" for name, each in solvers.items()
    )


def _cut_down(section: Section, tables: int) -> Section:
    return replace(section, tables=section.main_tables[:tables], commands={})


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
        "solvers-by-campaign", "Who failed what", ["solver", *campaigns], rows, not failed, failed_rows=failed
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
    section.notes.append(overview.headline(results))
    if error := results.run.error:
        section.excerpts[f"{name} could not be built or loaded"] = excerpt(error, _LONGEST_QUOTED_ERROR)
    elif smallest := next(iter(_counterexamples(results, most_listed)), None):
        section.examples.append(replace(smallest, title=f"{name}: {smallest.title}", plot=None))
    else:
        problems = (problem for record in results.campaigns.values() for problem in record.problems)
        section.remarks += [f"{name}: {problem}" for problem in problems][:1]
        section.remarks += [f"{name}: {text}" for text in overview.shortfalls(results)]
        section.commands |= {
            f"{name}: {purpose}": text for purpose, text in worst_case(results.scaling).items()
        }
    return section
