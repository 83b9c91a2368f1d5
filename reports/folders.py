"""One solver's records, and the folder that stores them.

A run of several solvers has such a folder for each of them under solvers/, and lists them in solvers.json.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Annotated

from msgspec import Meta, Struct

from cactus_median.reports.records import (
    CampaignRecord,
    FailureRecord,
    Hardware,
    RunRecord,
    ScalingRecord,
    record_type,
)
from cactus_median.reports.storage import FORMAT, RecordError, damaged, read_record, write_json
from cactus_median.reports.text import slug
from cactus_median.reports.verdicts import Status

_INDEX = "solvers.json"
_ORACLE = "oracle (built in)"
# What each solver that we ship is, by its name in the records.
OUR_SOLVERS = {
    "auto (built in)": "Lan and Wang's algorithm on flat arrays, compiled by numba",
    "lan-wang (built in)": "Lan and Wang's algorithm on flat arrays, compiled by numba",
    "blocks (built in)": "a method for graphs with any blocks, compiled by numba",
    _ORACLE: "the oracle's triple loop over all pairs of vertices, compiled by numba",
    "reference": "Lan and Wang's algorithm in plain Python, step by step as published",
    "networkx": "networkx's Dijkstra search from every vertex",
    "scipy": "scipy's Dijkstra search from every vertex",
}


class _IndexEntry(Struct):
    name: str
    folder: Annotated[str, Meta(pattern=r"\A[a-z0-9_][a-z0-9_-]*\Z", max_length=100)]  # under solvers/


class _SolverIndex(Struct):
    solvers: Annotated[list[_IndexEntry], Meta(min_length=1)]
    format: int = FORMAT

    def __post_init__(self) -> None:
        names, folders = {each.name for each in self.solvers}, {each.folder for each in self.solvers}
        if min(len(names), len(folders)) < len(self.solvers):
            raise ValueError("two solvers have the same name or folder")

    def paths(self, folder: Path) -> dict[str, Path]:
        return {entry.name: folder / "solvers" / entry.folder for entry in self.solvers}


@dataclass
class SolverResult:
    folder: Path | None  # None if the records are kept in memory only
    run: RunRecord
    campaigns: dict[str, CampaignRecord]  # every planned campaign; an empty record if it never started
    failures: dict[str, FailureRecord] = field(default_factory=dict)  # by file name
    failures_folder: Path | None = None  # where failures go if the records are kept in memory only

    @property
    def is_ours(self) -> bool:
        return self.run.solver in OUR_SOLVERS

    @property
    def is_oracle(self) -> bool:
        return self.run.solver == _ORACLE

    @property
    def is_unfailed_oracle(self) -> bool:
        """Whether this is our oracle, with no failure. Agreeing with itself does not count as a pass."""
        return self.is_oracle and self.status is Status.PASSED

    @property
    def is_compiled_by_us(self) -> bool:
        return self.is_ours and self.run.solver.endswith("(built in)")

    @property
    def oracle(self) -> str | None:
        """The user's own oracle, or "none" if no answers are compared. Our solvers always get ours."""
        return None if self.is_ours else self.run.settings.get("oracle")

    @property
    def complete(self) -> bool:
        return bool(self.campaigns) and all(record.complete for record in self.campaigns.values())

    @property
    def status(self) -> Status:
        """The verdict. The exit status, summary.json, JUnit and the pytest items all follow it."""
        if self.run.error:
            return Status.FAILED
        found = [status for record in self.campaigns.values() if (status := record.status)]
        worst = Status.worst([*found, *[Status.INCOMPLETE] * (self.compared_nothing or not found)])
        return Status.MISMATCH if worst is Status.FAILED and self.run.assumed else worst

    @property
    def compared_nothing(self) -> bool:
        """Whether the user named an oracle, and it answered none of the cases."""
        counts = {record.summary.compared for record in self.campaigns.values()} - {None}
        return counts == {0} if counts else self.compared_up_to == 0

    @property
    def reach(self) -> tuple[int, int] | None:
        """The size that every series got to, and the largest that was planned; None if none fell short."""
        short = [each for record in self.campaigns.values() for each in record.summary.shortfalls]
        return (min(each.reached for each in short), max(each.planned for each in short)) if short else None

    @property
    def largest_n(self) -> int:
        return max((record.largest_n for record in self.campaigns.values()), default=0)

    @property
    def compared_up_to(self) -> int | None:
        limits = (record.summary.compared_up_to for record in self.campaigns.values())
        return min((limit for limit in limits if limit is not None), default=None)

    @property
    def unchecked(self) -> list[str]:
        return sorted({name for record in self.campaigns.values() for name in record.summary.unchecked})

    @property
    def scaling(self) -> ScalingRecord:
        """The record of the scaling campaign, which is empty if there was none."""
        record = self.campaigns.get("scaling")
        return record if isinstance(record, ScalingRecord) else ScalingRecord("scaling")

    @property
    def hints(self) -> list[str]:
        """Those of the campaigns and of the failures, each once."""
        hints = [hint for record in self.campaigns.values() for hint in record.hints]
        hints += [line for failure in self.failures.values() for line in (failure.hint or "").splitlines()]
        hints += self.run.assumed.suggestions if self.run.assumed and self.failures else ()
        return list(dict.fromkeys(hints))

    @property
    def bounds(self) -> dict[str, int]:
        """How many cases of all campaigns reached each of the solver's limits."""
        totals: Counter[str] = Counter()
        for record in self.campaigns.values():
            totals.update(record.bounds)
        return dict(totals)

    def failure_path(self, name: str) -> Path:
        return (self.failures_folder or (self.folder or Path()) / "failures") / name

    @property
    def stores_failures(self) -> bool:
        return bool(self.folder or self.failures_folder)

    def store_campaign(self, record: CampaignRecord) -> None:
        if self.folder is not None:
            write_json(record_path(self.folder, record.campaign), record)

    def store_failure(self, name: str, failure: FailureRecord) -> None:
        self.failures[name] = failure
        if self.stores_failures:
            write_json(self.failure_path(name), failure)


def record_path(folder: Path, campaign: str) -> Path:
    return folder / "records" / f"{campaign}.json"


def write_solver_index(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Record the solvers of a run, whose names must differ, and return the folder for each.

    The same names give the same folders. The folders themselves are not made.
    """
    entries: dict[str, _IndexEntry] = {}
    for name in names:
        base = slug(name) or "solver"
        stems = (base if number == 1 else f"{base}-{number}" for number in count(1))
        stem = next(stem for stem in stems if stem not in entries)
        entries[stem] = _IndexEntry(name, stem)
    index = _SolverIndex(list(entries.values()))
    write_json(folder / _INDEX, index)
    return index.paths(folder)


def solver_folders(folder: Path) -> dict[str, Path] | None:
    """The folder of each solver, in the order given; None unless ``folder`` holds a run of several."""
    path = folder / _INDEX
    return read_record(path, _SolverIndex).paths(folder) if path.exists() else None


def load_solver_results(folder: Path) -> dict[str, SolverResult]:
    """The records of a run by the name of the solver, whether it had one solver or several."""
    folders = solver_folders(folder)
    if folders is None:
        only = load_solver_result(folder)
        return {only.run.solver: only}
    return {name: _load_listed(name, path) for name, path in folders.items()}


def _load_listed(name: str, folder: Path) -> SolverResult:
    if (folder / "run.json").exists():
        return load_solver_result(folder)
    # The run was killed before it reached this solver. Reports must not leave files in its folder.
    return SolverResult(None, RunRecord([], name, "", {}, {}, Hardware(), ""), {})


def load_solver_result(folder: Path) -> SolverResult:
    if not (folder / "run.json").is_file():
        raise RecordError(f"{folder} is not a results folder: it has no run.json")
    run = read_record(folder / "run.json", RunRecord)
    campaigns = {name: _load_campaign(name, record_path(folder, name)) for name in run.campaigns}
    named = {group.file for record in campaigns.values() for group in record.findings.values()}
    failures = {}
    # The user may keep files of their own there, which a run with no failure has nothing to do with.
    for path in sorted((folder / "failures").glob("*.json")):
        with nullcontext() if path.name in named else suppress(RecordError):
            if any(record.failures for record in campaigns.values()):
                failures[path.name] = read_record(path, FailureRecord)
    return SolverResult(folder, run, campaigns, failures)


def _load_campaign(name: str, path: Path) -> CampaignRecord:
    record = read_record(path, record_type(name)) if path.exists() else record_type(name)(name)
    if record.campaign != name:
        raise damaged(path, f"it holds the campaign {record.campaign!r:.40}")
    return record
