"""Run the command, in this process or in its own, and read what it left."""

import json
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil

from cactus_median.cli import main
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.function_starts import LocalFunction

COMMAND = [sys.executable, "-P", "-m", "cactus_median"]
EXAMPLES = Path(__file__).parents[2] / "examples"


def command(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=280, **options
    )


def start(*arguments, **options):
    pipe = subprocess.PIPE
    return subprocess.Popen([*COMMAND, *map(str, arguments)], stdout=pipe, stderr=pipe, text=True, **options)


def write_solver(folder, body, name="solver.py"):
    """A file whose ``solve(graph)`` runs the body; ``right(graph)`` gives the true medians."""
    header = (
        "import os, sys, time\n"
        "from cactus_median.graphs.engines import UNCOMPILED\n"
        "from cactus_median.solver.dispatch import solve_on\n"
        "def right(graph):\n    return solve_on(UNCOMPILED, graph).medians\n"
        "def solve(graph):\n"
    )
    (folder / name).write_text(header + textwrap.indent(textwrap.dedent(body), "    ") + "\n")
    return f"{folder / name}:solve"


def read(path):
    return json.loads(path.read_text())


def failures_in(folder):
    return [read(path) for path in sorted((folder / "failures").glob("*.json"))]


def outcome(folder):
    """Everything recorded that must not depend on workers, kills or clocks."""
    records = {path.name: read(path) | {"seconds": None} for path in (folder / "records").glob("*.json")}
    return records, failures_in(folder)


def wait_until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def wait_for_batches(folder, count, campaign="correctness"):
    path = folder / "records" / f"{campaign}.json"
    wait_until(lambda: path.exists() and read(path)["batches"] >= count)


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def campaign_here(settings, function=None):
    """The record and the failures of one campaign, run in this process."""
    solver = solver_from(settings, function, function and LocalFunction(function))
    [campaign] = plan(settings, solver)
    with Checker(solver) as checker:
        return run_here(campaign, checker)


def checker_of(function, **fields):
    """A checker of a function in this process. The fields are those of a Solver."""
    return Checker(FunctionSolver("any", LocalFunction(function), **fields))


def command_here(*arguments):
    """The exit status of the command, run in this process."""
    return main(list(map(str, arguments)))
