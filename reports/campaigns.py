"""One section of the report for each campaign. Breakdowns that hold no failure are folded away."""

import re
from collections.abc import Sequence
from typing import Any

import msgspec
from msgspec.structs import astuple

from cactus_median.reports.cells import filled_columns, percent
from cactus_median.reports.experiment import Experiment
from cactus_median.reports.fault_matrix import faults_section
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.method import checked_against
from cactus_median.reports.model import Section, Table
from cactus_median.reports.records import (
    CampaignRecord,
    Counts,
    EdgeCasesRecord,
    ExhaustiveRecord,
    FaultsRecord,
    LargeRecord,
    ScalingRecord,
)
from cactus_median.reports.scaling import scaling_section

# The axes whose failures say where to look. The others would repeat the same failures.
_MAIN_AXES = ("shape", "file", "strategy")
_MOST_NAMED = 6
_LARGE_METHOD = (
    "Graphs of growing size. Up to 150 vertices, answers are compared with Floyd-Warshall's. Above that they "
    "must agree with the second method that the table names, which exact Dijkstra searches confirm at "
    "sampled vertices, and stay right under the relations named, such as relabelling. An error that both "
    "methods share goes unseen at the other vertices. Further cases of the small sizes are listed only if "
    "they fail."
)
_RANGE = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")


def campaign_section(record: CampaignRecord, results: SolverResult) -> Section:
    if not record.has_started:
        return Section(_title(record), notes=["This campaign did not start."])
    section = _own_section(record, results)
    if not record.complete:
        section.notes.append("This campaign did not finish: the figures cover the part that ran.")
    section.notes += [note for note in dict.fromkeys(record.notes) if note not in section.remarks]
    return section


def _title(record: CampaignRecord) -> str:
    return record.campaign.replace("-", " ").capitalize()


def _own_section(record: CampaignRecord, results: SolverResult) -> Section:
    match record:
        case EdgeCasesRecord():
            return _edge_cases(record)
        case ExhaustiveRecord():
            return _exhaustive(record)
        case LargeRecord():
            failed = [row.outcome.is_failure for row in record.rows]
            method = [checked_against(results) if results.oracle else _LARGE_METHOD]
            return Section(_title(record), method=method, tables=[_row_table(record, "Large cases", failed)])
        case FaultsRecord():
            return faults_section(record)
        case ScalingRecord():
            return scaling_section(Experiment({results.run.solver: results}))
    groups = [_group_table(record, axis) for axis in record.groups]
    tables = [*groups, _row_table(record, _title(record)), _coverage_table(record)]
    return Section(_title(record), method=[checked_against(results)], tables=tables)


def _edge_cases(record: EdgeCasesRecord) -> Section:
    method = (
        "A catalogue of named inputs with extreme shapes and numbers. One that is outside the solver's "
        "limits, or invalid while the solver need not refuse such graphs, is not applicable. An input that "
        "can grow is checked at several sizes, each of which counts as a case. Its row gives the largest "
        "size that passed, and says 'not reached' if larger ones were planned."
    )
    every = _row_table(record, "Edge cases", [row.outcome.is_failure for row in record.rows])
    rows = [every.rows[index] for index in sorted(every.failed_rows)]
    failed = Table("edge-cases-failed", "Edge cases that failed", every.columns, rows, folded=True)
    names = ", ".join(row[0] for row in rows[:_MOST_NAMED])
    more = f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
    remarks = [f"Edge cases that failed: {names}{more}."] if rows else []
    return Section(_title(record), remarks, method=[method], tables=[failed, every])


def _exhaustive(record: ExhaustiveRecord) -> Section:
    method = (
        "Graphs are enumerated up to isomorphism; each is checked under several weightings and labellings."
    )
    graphs, tallies = record.details.graphs_by_n, record.groups.get("n", {})
    sizes = sorted({*graphs, *tallies}, key=_natural_order)
    rows = [
        (int(n) if n.isdecimal() else n, graphs.get(n), *astuple(tallies.get(n, Counts(0, 0)))) for n in sizes
    ]
    failed = frozenset(index for index, row in enumerate(rows) if row[-1])
    columns = ["n", "graphs", "cases", "failures"]
    by_size = Table("exhaustive-by-n", "Exhaustive, by size", columns, rows, not failed, failed_rows=failed)
    return Section(_title(record), method=[method], tables=[by_size, _coverage_table(record)])


def _natural_order(value: str) -> list[tuple[int, str]]:
    """Sorts "9" before "10", and "3-8" before "17-32"."""
    parts = re.split(r"([0-9]+)", value.replace(",", ""))
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)]


def _group_table(record: CampaignRecord, axis: str) -> Table:
    tallies = record.groups[axis]
    values = sorted(tallies, key=_natural_order)
    if axis == "file":  # a long table is cut short, and the failures must not be what goes
        values.sort(key=lambda value: not tallies[value].failures)
    failed = frozenset(index for index, value in enumerate(values) if tallies[value].failures)
    # A range gets a column for each end, because a spreadsheet would read 5-8 as a date.
    ranges = axis != "file" and all(map(_RANGE.fullmatch, values))
    keys: list[Sequence[Any]] = [list(map(int, value.split("-"))) if ranges else [value] for value in values]
    return Table(
        f"{record.campaign}-by-{axis}",
        f"{_title(record)}, by {axis}",
        [*([f"{axis} from", f"{axis} to"] if ranges else [axis]), "cases", "failures"],
        [(*key, *astuple(tallies[value])) for key, value in zip(keys, values, strict=True)],
        folded=not (failed and axis in _MAIN_AXES),
        failed_rows=failed,
    )


def _coverage_table(record: CampaignRecord) -> Table:
    total = record.coverage.get("cases", 0)
    counts = sorted(item for item in record.coverage.items() if item[0] != "cases")
    return Table(
        f"{record.campaign}-coverage",
        f"{_title(record)}, input coverage",
        ["input", "cases", "share %"],
        [(*item, percent(item[1], total)) for item in counts],
        folded=True,
        note=f"Shares of {total:,} cases; a case may count in several rows.",
    )


def _row_table(record: CampaignRecord, title: str, failed: Sequence[bool] = ()) -> Table:
    rows = [row if isinstance(row, dict) else {"value": row} for row in msgspec.to_builtins(record.rows)]
    marked = frozenset(index for index, is_failure in enumerate(failed) if is_failure)
    return Table(record.campaign, title, *filled_columns(rows), folded=True, failed_rows=marked)
