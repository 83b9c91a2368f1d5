"""What the items of the pytest plugin run. Listing them builds no solver, so collection stays quick."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pytest

from cactus_median.graphs import GraphError
from cactus_median.harness.campaigns.batches import Pool
from cactus_median.harness.campaigns.faults import Faults
from cactus_median.harness.campaigns.registry import CAMPAIGNS, with_required_campaigns
from cactus_median.harness.errors import UsageError
from cactus_median.harness.observer import Observer
from cactus_median.harness.running.config import Entry, read_options, read_request, split_options
from cactus_median.harness.running.replay import Replay, case_files, load_case
from cactus_median.harness.running.request import entries_of, prepare
from cactus_median.harness.running.start import run_entries
from cactus_median.harness.settings import Placement, Settings, require_among
from cactus_median.reports.brief import brief_verdict
from cactus_median.reports.failures import describe_failure
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.overview import headline
from cactus_median.reports.records import INTERFACE_OPTIONS
from cactus_median.reports.text import printable_lines
from cactus_median.reports.verdicts import Status, Verdict

ItemRunner = Callable[[Path], None]  # it is given a temporary folder


def campaign_checks(given: dict[str, Any], overrides: dict[str, Any]) -> dict[str, ItemRunner]:
    checks: dict[str, ItemRunner] = {}
    for prefix, entry in _entries(given, overrides).items():
        names = with_required_campaigns(_campaign_names(entry.settings), entry.settings)
        entry.options["campaigns"] = tuple(names)
        tested = _Tested(entry)
        checks |= {prefix + name: partial(_report, partial(tested.run, name)) for name in names}
    return checks


def replay_checks(folder: Path, given: dict[str, Any]) -> dict[str, ItemRunner]:
    if not folder.is_dir():
        raise UsageError(f"there is no folder {folder.absolute()}")
    try:
        files = case_files(folder)
    except UsageError:  # nothing has failed yet, which pytest shows as one skipped item
        files = []
    checks: dict[str, ItemRunner] = {}
    for prefix, entry in _entries(given, {}).items():
        tested = _Tested(entry)
        for path in files:
            checks[f"{prefix}{path.relative_to(folder)}"] = partial(_report, partial(tested.replay, path))
    return checks


def _entries(given: dict[str, Any], overrides: dict[str, Any]) -> dict[str, Entry]:
    """Each solver, by the text that the ids of its items start with."""
    request = read_request({key: value for key, value in given.items() if key != "config"})
    if misplaced := request.options.keys() & Placement.__struct_fields__:
        raise UsageError(f"{min(misplaced)} is not for tests: pytest decides where they run and write")
    request = request.overriding_file(given.get("config"))
    if not request.entries:
        raise UsageError("name the solver to test, with solver=, source= or command=")
    options, _ = split_options(request.options | read_options(overrides))
    entries = entries_of(options, request.entries, None)
    return {f"{each.name}-" if len(entries) > 1 else "": each for each in entries}


def _campaign_names(settings: Settings) -> tuple[str, ...]:
    require_among("campaign", settings.campaigns, CAMPAIGNS)
    if settings.campaigns or settings.graphs is not None:
        return settings.campaigns or ("correctness",)
    # The faults campaign tests the harness and not the solver. Other tests disturb timings, so scaling,
    # which must run alone, is included only if a class of growth is expected.
    return tuple(
        name
        for name, kind in CAMPAIGNS.items()
        if kind is not Faults and (settings.expect or not kind.runs_alone)
    )


class _Captured(Observer):
    """Prints, because pytest shows what a failing item printed."""

    def note(self, message: str) -> None:
        print(message)


@dataclass
class _Tested:
    """A solver that is built when its first item runs. ``run`` and ``replay`` return what went wrong."""

    entry: Entry

    @cached_property
    def _replay(self) -> Replay:
        # A test that sets no option of the interface uses the one that each failure file has saved.
        sets_no_interface = all(getattr(self.entry.settings, name) is None for name in INTERFACE_OPTIONS)
        return Replay(self.entry, _Captured(), use_saved_interface=sets_no_interface)

    def _result(self, name: str, folder: Path | None) -> SolverResult:
        if not self.entry.campaigns:  # it is not built yet
            prepare([self.entry], None, _Captured())
        with closing(Pool()) as pool:
            [result] = run_entries([self.entry], [folder], pool, Observer(), only=name)
        return result

    def run(self, name: str, folder: Path) -> list[str]:
        result = self._result(name, folder)
        if result.status is Status.MISMATCH:  # it is wrong under an interface that was only assumed
            return [brief_verdict(result)]
        record = result.campaigns[name]
        remarks = [*record.problems, *record.summary.unmet, *record.hints, *record.notes]
        if _checked_nothing(result, name):
            # If every item were skipped, the suite would look green. Items may run in different
            # processes, so the first one tries the other campaigns itself.
            first, *others = (campaign.name for campaign in self.entry.campaigns)
            if name == first and all(_checked_nothing(self._result(each, None), each) for each in others):
                return [headline(result)]
            pytest.skip("no case is within the limits of the solver and its oracle")
        if result.status is Status.PASSED:
            print(f"{name}: {headline(result)}", *remarks, *record.summary.not_run, sep="\n")
            return []
        failures = sorted(result.failures.items(), key=lambda item: item[1].n)
        described = [describe_failure(failure, result.failure_path(file)) for file, failure in failures]
        return [*described, *map(printable_lines, remarks)] or [f"{name}: {result.status.value}"]

    def replay(self, path: Path, _: Path) -> list[str]:
        [(outcome, failure)] = self._replay.run([load_case(path)])
        if outcome.verdict is Verdict.NOT_APPLICABLE:
            pytest.skip("the case is outside the solver's input")
        return [describe_failure(failure, path), *self._replay.assumption()] if failure else []


def _checked_nothing(result: SolverResult, campaign: str) -> bool:
    status = result.campaigns[campaign].status
    return status is None or (status is Status.PASSED and result.compared_nothing)


def _report(find_problems: Callable[[Path], list[str]], folder: Path) -> None:
    """Fail with the problems alone: a traceback would show only the harness."""
    try:
        problems = find_problems(folder)
    except GraphError as error:
        problems = [printable_lines(str(error))]
    if problems:
        pytest.fail("\n\n".join(problems), pytrace=False)
