"""The git commit of a solver's code, for the report."""

import os
import subprocess
from contextlib import suppress

from cactus_median.harness.solvers.solver import Solver

_GIT_SECONDS = 10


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
