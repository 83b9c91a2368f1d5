"""Claim the output folder of a run. It must be ours, unused by another run, and hold no different run."""

import hashlib
import os
import platform
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import Any

import psutil
from msgspec.structs import asdict, replace

from cactus_median.harness.campaigns.base import CASE_SCHEME, Campaign
from cactus_median.harness.errors import UsageError
from cactus_median.harness.running.config import settings_from
from cactus_median.harness.running.revision import revision_of
from cactus_median.harness.settings import Settings
from cactus_median.reports.folders import SolverResult, load_solver_result, solver_folders, write_solver_index
from cactus_median.reports.records import Hardware, RunRecord, record_type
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


def describe(campaigns: Sequence[Campaign[Any]]) -> RunRecord:
    settings, solver = campaigns[0].settings, campaigns[0].solver
    versions = {"python": platform.python_version()}
    for package in ("cactus-median", "numpy", "numba"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return RunRecord(
        campaigns=[campaign.name for campaign in campaigns],
        solver=solver.title,
        solver_fingerprint=solver.fingerprint() + _files_fingerprint(campaigns),
        settings=_stored(settings),
        versions=versions | {"case scheme": str(CASE_SCHEME)},
        hardware=_hardware(),
        started=datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S UTC"),
        dependencies_fingerprint=solver.dependencies_fingerprint(),
        built_with=solver.start.built_with(),
        revision=revision_of(solver),
        question=solver.question,
        assumptions=list(solver.narrowings),
        assumed=solver.assumed,
        longest_cycle=None if solver.accepts.family == "general" else solver.accepts.max_cycle,
    )


def describe_unusable(other: RunRecord, name: str, settings: Settings, error: str) -> RunRecord:
    """The record of a solver that cannot be run, from that of another in the same run."""
    return replace(
        other,
        solver=name,
        solver_fingerprint="",
        settings=_stored(settings),
        built_with=None,
        revision=None,
        question=None,
        assumptions=[],
        assumed=None,
        longest_cycle=None,
        error=error,
    )


def _stored(settings: Settings) -> dict[str, Any]:
    """With the name alone of each callable."""
    return {name: str(value) if isinstance(value, str) else value for name, value in asdict(settings).items()}


def _files_fingerprint(campaigns: Sequence[Campaign[Any]]) -> str:
    paths, digest = [path for campaign in campaigns for path in campaign.input_files()], hashlib.sha256()
    for path in paths:
        with suppress(OSError), open(path, "rb") as stream:
            digest.update(os.fsencode(path) + hashlib.file_digest(stream, "sha256").digest())
    return f"+{digest.hexdigest()}" if paths else ""


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # a container's quota, which the affinity does not show
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, -(-quota // period))
    return cores


def _hardware() -> Hardware:
    cpu = platform.processor() or platform.machine()
    with suppress(OSError):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        cpu = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), cpu)
    return Hardware(
        cpu=cpu,
        cores=available_cores(),
        memory_gib=round(psutil.virtual_memory().total / 2**30),
        system=f"{platform.system()} {platform.machine()}",
        machine=hashlib.sha256(f"{platform.node()} {cpu}".encode()).hexdigest()[:12],
    )
