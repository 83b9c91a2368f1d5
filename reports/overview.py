"""The verdict on one solver in words, and how much was checked to reach it."""

from collections import defaultdict
from collections.abc import Iterator

from cactus_median.reports.folders import SolverResult
from cactus_median.reports.model import Section, Table
from cactus_median.reports.records import (
    CampaignRecord,
    EdgeCasesRecord,
    ExhaustiveRecord,
    FaultsRecord,
    LargeRecord,
    ScalingRecord,
)
from cactus_median.reports.text import clipped, counted
from cactus_median.reports.verdicts import Status, Verdict

_LONGEST_NAME = 80
_MOST_OMISSIONS = 4  # of one campaign, outside the table that lists them all
_AXIS_NOUNS = {"file": ("file",), "shape": ("shape",), "strategy": ("strategy", "strategies")}


def only_timed(results: SolverResult) -> bool:
    """Whether the run measured growth and nothing else, and so must not be said to have passed."""
    return list(results.campaigns) == ["scaling"] and results.status is Status.PASSED


def label(results: SolverResult) -> str:
    if only_timed(results):
        return f"Growth: {results.scaling.growth or 'not measured'}"
    if results.status is Status.PASSED and (reach := results.reach):
        return f"{results.status} up to n = {reach[0]:,} of {reach[1]:,}"
    return results.status


def short_verdict(results: SolverResult) -> str:
    """The verdict in a few words, for a table of solvers."""
    if results.run.error:
        return f"{Status.FAILED} to start"
    if results.failures:
        smallest = min(results.failures.values(), key=lambda failure: (failure.n, len(failure.edges)))
        return f"{results.status}: {smallest.kind}" if smallest.kind else results.status
    if results.is_unfailed_oracle:
        return "the oracle"
    if only_timed(results):
        return "only timed" if results.oracle == "none" else "spot-checked"
    return label(results)


def headline(results: SolverResult) -> str:
    return label(results) + after_label(results)


def after_label(results: SolverResult) -> str:
    """The counts behind the label, and all that limits what it says."""
    if only_timed(results):
        return f", from {counted(results.scaling.cases, 'timed graph')}.{scope(results)}"
    return f": {_counts(results)}{scope(results)}"


def _counts(results: SolverResult) -> str:
    records = results.campaigns
    if results.run.error:
        return "the solver could not be built or loaded."
    if not records:
        return "the run did not reach this solver."
    # A timed graph is no checked case: only a sample of those has its answer compared.
    checked = {name: each for name, each in records.items() if name != "scaling" and each.cases}
    timed = counted(results.scaling.cases, "timed graph")
    cases = counted(sum(each.cases for each in checked.values()), "case")
    cases = timed if results.scaling.cases and not checked else cases

    def those(status: Status | None) -> list[str]:
        return [name for name, record in records.items() if record.status is status]

    unfinished = ", ".join(name for name, record in records.items() if not record.complete)
    if failed := those(Status.FAILED):
        failures = (
            sum(record.failures for record in records.values()) or results.scaling.summary.wrong_answers
        )
        text = f"{counted(failures, 'failure')} in {cases} ({', '.join(failed)})."
    elif unfinished:
        text = (
            f"no failure so far in {cases}"
            + f", with n up to {results.largest_n:,}" * bool(results.largest_n)
            + "."
        )
    elif not any(record.cases for record in records.values()):
        text = "no case was checked."
    else:
        largest = max((each.largest_n for each in checked.values()), default=results.largest_n)
        sizes = f", with n up to {largest:,}" if largest and not results.reach else ""
        campaigns = f" of {counted(len(checked), 'campaign')}" * bool(checked)
        text = f"no failure in {cases}{campaigns}{sizes}."
    if checked and results.scaling.cases and results.oracle != "none":
        text += f" Of {timed}, a sample was checked."
    if unfinished:
        text += f" Not finished: {unfinished}."
    if empty := those(None):
        text += f" No case within the limits: {', '.join(empty)}."
    if partial := ", ".join(name for name, record in records.items() if _has_omissions(record)):
        text += f" Some cases were left out of {partial}."
    return text


def scope(results: SolverResult) -> str:
    run, sentences = results.run, []
    if results.compared_nothing:
        sentences.append("No answer was compared: the oracle gave out on graphs of these sizes.")
    elif (limit := results.compared_up_to) is not None:
        sentences.append(f"Answers were compared up to n = {limit:,}, where the oracle gave out.")
    if results.status is Status.MISMATCH and run.assumed:
        sentences.append(f"It was only assumed to give {run.assumed.answer}.")
    elif results.oracle == "none":
        sentences.append("No answers were compared (--oracle none).")
    elif results.is_oracle and not only_timed(results):
        sentences.append("It is the oracle, so on small graphs it was compared with itself.")
    elif run.question:
        sentences.append(f"The question: {run.question}.")
    if results.status is Status.PASSED and (longest := run.longest_cycle):
        if longest > 2:
            sentences.append(f"The graphs had cycles of at most {longest:,} vertices.")
        elif not run.assumptions:  # those would say so
            sentences.append("The graphs were trees.")
    if run.assumptions:
        sentences.append(f"Detected: {'; '.join(run.assumptions)}.")
    if results.unchecked:
        sentences.append(f"Not checked: {clipped(', '.join(results.unchecked), 200)}.")
    return "".join(f" {sentence}" for sentence in sentences)


def finding(name: str, results: SolverResult) -> str:
    """The main result, as a sentence that stands alone."""
    name, growth = clipped(name, _LONGEST_NAME), results.scaling.growth
    if results.run.error:
        return f"{name} could not be built or loaded"
    if results.failures:
        smallest = min(failure.n for failure in results.failures.values())
        condition = f", if it should give {results.run.assumed.answer}" if results.run.assumed else ""
        return f"{name} fails on a graph of {counted(smallest, 'vertex', 'vertices')}{condition}"
    if only_timed(results) and growth:
        return f"The growth of {name} is {growth}"
    if results.status is Status.PASSED and (results.is_oracle or results.oracle == "none"):
        return f"{name} ran without a crash" + (f", and its growth is {growth}" if growth else "")
    outcome = {
        Status.PASSED: "passed every check"
        + " that ran" * any(map(_has_omissions, results.campaigns.values())),
        Status.INCOMPLETE: "was not tested to the end",
    }.get(results.status, "failed a check")
    return f"{name} {outcome}" + (f", and its growth is {growth}" if growth else "")


def warnings(results: SolverResult) -> Iterator[str]:
    if wrong := results.scaling.summary.wrong_answers:
        yield (
            f"The answer was wrong on {counted(wrong, 'timed graph')}, so the growth is that of a wrong "
            "solver."
        )
    if list(results.campaigns) == ["scaling"] and not (results.is_oracle or results.oracle == "none"):
        yield "Answers were only spot-checked, since scaling ran alone. The other campaigns test them."
    for name, record in results.campaigns.items():
        yield from (f"Asked for, but not run ({name}): {text}" for text in record.summary.unmet)


def overview_section(results: SolverResult) -> Section:
    records = results.campaigns
    omissions = {name: list(_omissions(record)) for name, record in records.items()}
    remarks = []
    for name, texts in omissions.items():
        texts = [text for text in texts if text not in records[name].summary.unmet]  # those are warnings
        remarks += [f"Not run ({name}): {text}" for text in texts[:_MOST_OMISSIONS]]
        if len(texts) > _MOST_OMISSIONS:
            remarks.append(
                f"Not run ({name}): {len(texts) - _MOST_OMISSIONS:,} more, in the report's details."
            )
    rows = [(name, text) for name, texts in omissions.items() for text in texts]
    not_run = Table("not-run", "Series and cases that were left out", ["campaign", "what"], rows, folded=True)
    tables = [_campaign_table(results), _reached_table(results), _bounds_table(results), not_run]
    return Section("What was checked", remarks, tables=tables, is_overview=True)


def _omissions(record: CampaignRecord) -> Iterator[str]:
    yield from record.summary.unmet
    if record.summary.skipped:
        yield f"{counted(record.summary.skipped, 'case')} skipped"
    yield from record.summary.not_run


def _has_omissions(record: CampaignRecord) -> bool:
    return any(_omissions(record))


def _campaign_table(results: SolverResult) -> Table:
    records = results.campaigns.values()
    rows = [(r.campaign, _result(r), r.cases, r.failures, float(r.seconds), _detail(r)) for r in records]
    failed = frozenset(index for index, record in enumerate(records) if record.status is Status.FAILED)
    columns = ["campaign", "result", "cases", "failures", "seconds", "detail"]
    return Table("campaigns", "Campaigns", columns, rows, failed_rows=failed)


def _reached_table(results: SolverResult) -> Table:
    rows, uneven = [], False
    for name, record in results.campaigns.items():
        series_by_size = defaultdict(list)
        for series, n in record.summary.reached.items():
            series_by_size[n].append(series)
        uneven |= len(series_by_size) > 1
        rows += [(name, n, "; ".join(series_by_size[n])) for n in sorted(series_by_size, reverse=True)]
    title = "How far each series of growing sizes got"
    return Table("sizes-reached", title, ["campaign", "up to n", "series"], rows, folded=not uneven)


def _bounds_table(results: SolverResult) -> Table:
    rows = [(bound, cases > 0, cases) for bound, cases in results.bounds.items()]
    return Table("limits", "The solver's limits", ["limit", "reached", "cases"], rows)


def campaign_result(record: CampaignRecord) -> str:
    """In a word or two: the kind of its first failure, or else how it ended."""
    return next((each.kind.value for each in record.findings.values()), None) or _result(record)


def _result(record: CampaignRecord) -> str:
    match record.status:
        case None:
            return "no cases"
        case Status.FAILED:
            return "FAILED" if record.complete else "FAILED, unfinished"
        case Status.INCOMPLETE:
            return "incomplete" if record.complete else "unfinished" if record.has_started else "not started"
    return "measured" if isinstance(record, ScalingRecord) else "passed"


def _detail(record: CampaignRecord) -> str:
    """What the cases were. It gives no count of cases or failures, which have columns of their own."""
    match record:
        case EdgeCasesRecord(rows=rows) if rows:
            applicable = {row.case for row in rows if row.outcome is not Verdict.NOT_APPLICABLE}
            return f"from {counted(len(applicable), 'named input')}"
        case ExhaustiveRecord(summary=summary) if summary.graphs:
            return counted(summary.graphs, "graph") + (
                f", all to n = {summary.max_n}" if summary.max_n else ""
            )
        case FaultsRecord(rows=faults) if faults:
            return f"{sum(row.caught for row in faults)} of {counted(len(faults), 'planted fault')} caught"
        case ScalingRecord() if growth := record.growth:
            return f"growth: {growth}"
        case _ if record.summary.reached:
            return _reach(record)
        case LargeRecord() if record.summary.largest_n:
            return f"largest case: n = {record.summary.largest_n:,}"
    groups = record.groups
    return ", ".join(
        counted(len(groups[axis]), *nouns) for axis, nouns in _AXIS_NOUNS.items() if axis in groups
    )


def shortfalls(results: SolverResult) -> Iterator[str]:
    """One sentence for each campaign that left something out, for where several solvers share a report."""
    for name, record in results.campaigns.items():
        if omission := next(_omissions(record), None):
            yield f"Not run in full ({name}): {_reach(record) if record.summary.reached else omission}"


def _reach(record: CampaignRecord) -> str:
    sizes = record.summary.reached.values()
    return f"{len(sizes)} series{', the longest' * (len(set(sizes)) > 1)} to n = {max(sizes):,}"
