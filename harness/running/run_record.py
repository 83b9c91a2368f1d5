"""What run.json says of a run: its settings, the solver's code and git commit, and the machine."""

import hashlib
import os
import platform
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
from msgspec.structs import asdict, replace

from cactus_median.harness.campaigns.base import CASE_SCHEME, Campaign
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.records import Hardware, RunRecord

_GIT_SECONDS = 10


def describe(campaigns: Sequence[Campaign[Any]]) -> RunRecord:
    settings, solver = campaigns[0].settings, campaigns[0].solver
    return replace(
        run_without_solver([campaign.name for campaign in campaigns], solver.title, settings),
        solver_fingerprint=solver.fingerprint() + _files_fingerprint(campaigns),
        dependencies_fingerprint=solver.dependencies_fingerprint(),
        built_with=solver.start.built_with(),
        revision=revision_of(solver),
        question=solver.question,
        assumptions=list(solver.narrowings),
        assumed=solver.assumed,
        longest_cycle=None if solver.accepts.family == "general" else solver.accepts.max_cycle,
    )


def run_without_solver(campaigns: list[str], name: str, settings: Settings) -> RunRecord:
    """The part of a record that a solver has even if it cannot be built or loaded."""
    versions = {"python": platform.python_version()}
    for package in ("cactus-median", "numpy", "numba"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    # Of a callable, only the name is stored.
    stored = {key: str(value) if isinstance(value, str) else value for key, value in asdict(settings).items()}
    started = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S UTC")
    return RunRecord(
        campaigns, name, "", stored, versions | {"case scheme": str(CASE_SCHEME)}, _hardware(), started
    )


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


def revision_of(solver: Solver) -> str | None:
    """Such as "git commit 1a2b3c4d5e6f". None unless git tracks the solver's file, and it is unchanged."""
    named = [*solver.start.files(), solver.name, solver.name.rpartition(":")[0]]
    paths = [os.path.realpath(path) for path in named if os.path.isfile(path)]
    # An interpreter that a command names is no part of the solver.
    paths = paths[1:] if len(paths) > 1 and os.access(paths[0], os.X_OK) else paths
    if not paths:
        return None

    def git(*arguments: str) -> str:
        command = [
            "git",
            "--no-optional-locks",
            "--literal-pathspecs",
            "-c",
            "core.fsmonitor=false",
            *arguments,
        ]
        folder = os.path.dirname(paths[0])
        return subprocess.check_output(
            command, cwd=folder, stderr=subprocess.DEVNULL, timeout=_GIT_SECONDS
        ).decode(errors="replace")

    with suppress(OSError, subprocess.SubprocessError):
        git("ls-files", "--error-unmatch", "--", *paths)
        if not git("status", "--porcelain", "--", *paths, *_beside(solver, paths[0])):
            return f"git commit {git('rev-parse', '--short=12', 'HEAD').strip()}"
    return None


def _beside(solver: Solver, path: str) -> list[str]:
    """The solver's other files in the same folder or below, which leaves out what was built from them."""
    if solver.ships_with_us:  # its files are listed in full, and reading their imports would take seconds
        return []
    files = map(os.path.realpath, solver.start.dependencies())
    return [each for each in files if each.startswith(os.path.dirname(path) + os.sep)]
