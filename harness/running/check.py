"""``check``: the campaigns that judge answers, in the order that finds a fault soonest.

For the next time, it saves the solver's failures, and its interface if right answers have confirmed that.
"""

import os
import shutil
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from msgspec import Struct

from cactus_median.graphs import GraphError
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.detection.detect import Proof
from cactus_median.harness.errors import UsageError
from cactus_median.harness.observer import Observer
from cactus_median.harness.running.config import Entry, Request, read_options, split_options
from cactus_median.harness.running.replay import load_case
from cactus_median.harness.running.request import entries_of, usable_solver
from cactus_median.harness.running.start import run_prepared
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import interface_of
from cactus_median.harness.solvers.input_function import names_a_function
from cactus_median.harness.solvers.sandbox import reusing_supervisors
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import INTERFACE_OPTIONS
from cactus_median.reports.result import RunResult
from cactus_median.reports.storage import FORMAT, read_record, write_atomically, write_json
from cactus_median.reports.text import file_stem

SAVED = Path(".cactus-median")

_CAMPAIGNS = ("edge-cases", "correctness", "large", "search", "exhaustive")
# One batch of each of these runs before all else: random small graphs, and the catalogue of extreme values.
_FIRST = (("correctness", 1), ("edge-cases", 1))

_FILE = ".interface"  # replay passes over hidden files


@reusing_supervisors()
def check(request: Request, observer: Observer) -> RunResult:
    """Test one solver. Its proven interface and its failures are kept under SAVED, to be tried first."""
    options, placement = split_options(request.options)
    if len(request.entries) != 1:
        raise UsageError("check takes one solver; for several, or a folder of them, use run --fail-fast")
    [entry] = entries_of(
        options | {"campaigns": _CAMPAIGNS, "detect": True, "fail_fast": True}, request.entries, None
    )
    saved = SAVED / file_stem(Path(entry.name).name)
    entry.proof = remembered_proof(saved, entry)
    solver = _after_saved_failures(usable_solver(entry, observer), saved)
    entry.campaigns = plan(entry.settings, solver)
    can_save = _can_save(saved, observer)
    if can_save and solver.was_detected and entry.proof:
        remember_proof(saved, entry.name, entry.proof)
    folder = Path(placement.out) if placement.out is not None else None
    failures_folder = saved if can_save else None
    result = run_prepared([entry], placement, folder, observer, first=_FIRST, failures_folder=failures_folder)
    if can_save and folder is not None:
        for name in next(iter(result.solvers.values())).failures:
            for path in (folder / "failures").glob(f"{Path(name).stem}.*"):
                shutil.copy(path, saved)
    result.is_check = True
    return result


def _can_save(folder: Path, observer: Observer) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(SAVED / ".gitignore", "*\n", durable=False)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        observer.remark(f"nothing is saved, since {SAVED} cannot be written: {error.strerror}")
        return False
    return True


def _after_saved_failures(solver: Solver, folder: Path) -> Solver:
    """Rerun the saved cases, newest first, and attach the first that still fails to a copy of the solver."""
    with Checker(solver) as checker:
        for path in sorted(folder.glob("*.json"), key=lambda path: -path.stat().st_mtime):
            case = None
            with suppress(GraphError):  # a damaged file costs only a shortcut
                case = load_case(path).case
            if not isinstance(case, GivenCase) or not all(
                map(solver.accepts.admits, (*case.before, case.graph))
            ):
                continue
            failure = checker.outcome(case).failure
            if failure and not failure.verdict.is_limit:  # the campaigns tell whether it is slow or hung
                return replace(solver, earlier_failures=(*solver.earlier_failures, (case, failure)))
    return solver


class _ProofRecord(Struct):
    solver: str  # with its whole path, since solvers of one name share a folder
    options: dict[str, str | int]
    takes_cycles: bool
    ones: list[str]  # "length" or "weight", if the solver ignores those and so gets all ones
    format: int = FORMAT


def remember_proof(folder: Path, solver: str, proof: Proof) -> None:
    options = {name: str(v) if isinstance(v, str) else v for name, v in proof.interface.options().items()}
    record = _ProofRecord(os.path.abspath(solver), options, proof.takes_cycles, sorted(proof.ones))
    write_json(folder / _FILE, record)


def remembered_proof(folder: Path, entry: Entry) -> Proof | None:
    """The interface that an earlier check proved; None if it is missing, damaged or contradicts a flag."""
    settings = entry.settings
    if entry.name == "lambda":  # a name that any function may have
        return None
    with suppress(GraphError):
        record = read_record(folder / _FILE, _ProofRecord)
        stored = read_options(
            {name: value for name, value in record.options.items() if name in INTERFACE_OPTIONS}
        )
        given = {name: value for name in INTERFACE_OPTIONS if (value := getattr(settings, name)) is not None}
        # An --input function that only the saved file names is never loaded, as that would run its code.
        names_code = names_a_function(stored.get("input", "")) and "input" not in given
        if (
            record.solver == os.path.abspath(entry.name)
            and given.items() <= stored.items()
            and not names_code
        ):
            kind = "program" if settings.source or settings.command else "function"
            interface = interface_of(Settings(**stored | given, timeout=settings.timeout), kind)
            return Proof(interface, record.takes_cycles, frozenset(record.ones))
    return None
