"""Claim the output folder of a run. It must be ours, unused by another run, and hold no different run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from msgspec.structs import asdict

from cactus_median.harness.errors import UsageError
from cactus_median.harness.running.config import settings_from
from cactus_median.harness.settings import Settings
from cactus_median.reports.folders import SolverResult, load_solver_result, solver_folders, write_solver_index
from cactus_median.reports.records import RunRecord, record_type
from cactus_median.reports.storage import write_json

DEFAULT_PARENT = Path("results")

_LOCK = ".lock"
# What a run that was killed before its first record leaves behind.
_LEFTOVERS = {_LOCK, ".run.json.partial", ".solvers.json.partial"}


class CannotResume(UsageError):
    """The folder holds a run with other settings or another solver, and is left as it is."""


def fresh_folder() -> Path:
    stamp = datetime.now().strftime("%Y-%m-%d_%H%M%S")
    DEFAULT_PARENT.mkdir(exist_ok=True)
    for attempt in count(1):
        folder = DEFAULT_PARENT / (stamp if attempt == 1 else f"{stamp}_{attempt}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


def latest_folder() -> Path:
    runs = [*DEFAULT_PARENT.glob("*/run.json"), *DEFAULT_PARENT.glob("*/solvers.json")]
    if not runs:
        raise UsageError(f"--resume: there is no run in {DEFAULT_PARENT}/; name its folder with --out")
    return max(runs, key=lambda path: path.stat().st_mtime).parent


def stored_settings(folder: Path) -> Settings:
    return settings_from(load_solver_result(folder).run.settings, str(folder / "run.json"))


def stored_run(folder: Path | None) -> RunRecord | None:
    return load_solver_result(folder).run if folder and (folder / "run.json").exists() else None


@contextmanager
def locked(
    folder: Path | None, names: list[str], resume: bool, overwrite: bool = False
) -> Iterator[Sequence[Path | None]]:
    """Hold the lock of a run's folder, and give the folder for each solver."""
    if folder is None:
        yield [None] * len(names)
        return
    from filelock import FileLock, Timeout

    _require_ours(folder)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / _LOCK).acquire(blocking=False)
    except Timeout:
        raise UsageError(f"another run is writing to {folder}") from None
    with lock:
        if overwrite:
            remove_run(folder)
        several = solver_folders(folder)
        if several or stored_run(folder):
            if not resume:
                raise UsageError(
                    f"{folder} holds an earlier run: continue it with --resume, replace it with "
                    "--overwrite, or choose another --out"
                )
            if list(several or ()) != (names if len(names) > 1 else []):
                raise UsageError(f"cannot resume {folder}: it had {', '.join(several or ['one solver'])}")
        yield list((several or write_solver_index(folder, names)).values()) if len(names) > 1 else [folder]


def create_or_resume(
    folder: Path | None, run: RunRecord, is_our_solver: bool, note: Callable[[str], None]
) -> SolverResult:
    """What is recorded for one solver so far."""
    if folder is None:
        return SolverResult(None, run, {name: record_type(name)(name) for name in run.campaigns})
    if not (folder / "run.json").exists():
        write_json(folder / "run.json", run)
    result = load_solver_result(folder)
    if not (result.run.error and run.error):
        _require_same(result.run, run, folder, is_our_solver)
        _note_other_release(result, run, note)
    return result


def remove_run(folder: Path) -> None:
    """Remove the files that a run wrote, and the folders that this leaves empty. All else is the user's."""
    from cactus_median.reports.build import files_of_run

    files = files_of_run(folder) if solver_folders(folder) or stored_run(folder) else []
    for path in files:
        path.unlink(missing_ok=True)
    for parent in sorted(
        {each for path in files for each in path.parents if folder in each.parents}, reverse=True
    ):
        with suppress(OSError):
            parent.rmdir()


def _require_ours(folder: Path) -> None:
    if not folder.exists():
        return
    if not folder.is_dir():
        raise UsageError(f"--out: {folder} is not a folder")
    # These refuse another program's files of the same names, before we leave a lock file there.
    if (
        not (solver_folders(folder) or stored_run(folder))
        and {path.name for path in folder.iterdir()} - _LEFTOVERS
    ):
        raise UsageError(f"--out: {folder} is not empty and holds no run of ours; choose another folder")


def _require_same(stored: RunRecord, wanted: RunRecord, folder: Path, is_our_solver: bool) -> None:
    before = asdict(stored_settings(folder))
    changes = [
        f"{name.replace('_', '-')} was {_shown(before[name])} and is now {_shown(value)}"
        for name, value in wanted.settings.items()
        if before[name] != value
    ]
    if not changes and not is_our_solver and stored.solver_fingerprint != wanted.solver_fingerprint:
        changed = "the solver or a graph file" if wanted.settings["graphs"] else "the solver"
        changes = [f"{changed} has changed ({wanted.solver})"]
    known = stored.dependencies_fingerprint or wanted.dependencies_fingerprint  # older runs have none
    if not changes and not is_our_solver and known != wanted.dependencies_fingerprint:
        changes = [f"the solver has changed ({wanted.solver}, or a file that it uses)"]
    if changes:
        raise CannotResume(f"cannot resume {folder}: {'; '.join(changes)}")


def _note_other_release(result: SolverResult, wanted: RunRecord, note: Callable[[str], None]) -> None:
    if result.run.versions.get("case scheme") != wanted.versions["case scheme"]:
        change = "draws some other cases"
    elif result.run.solver_fingerprint != wanted.solver_fingerprint:
        change = "has another built-in solver"
    else:
        return
    for record in result.campaigns.values():
        if not record.complete:
            message = f"Resumed after {record.cases:,} cases, by a release of cactus-median that {change}."
            record.notes.append(message)
            note(f"{record.campaign}: {message}")


def _shown(value: Any) -> str:
    if value is None or value == ():
        return "not given"
    return ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
