"""Cases checked a second, with one start for each case and with the ways around that.

A Java program that takes T gets its cases in batches, and a Python script is forked from a warm interpreter.

python benchmarks/batches.py
"""

import runpy
import shlex
import sys
import tempfile
import time
from pathlib import Path

from cactus_median.harness.campaigns.correctness import Correctness
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.running.config import read_options
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.program_solver import BatchProgramRunner, ProgramRunner
from cactus_median.harness.solvers.solver import Solver

SUPPORT = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "support" / "natural_solvers.py"))


def rate(solver: Solver, kind: type[ProgramRunner], cases: int) -> float:
    """Drawing the cases, the oracle and the judging are included."""
    with Checker(solver, kind(solver.hosted_runner().host, solver.limits, solver.interface)) as checker:
        run_here(Correctness(Settings(cases=1), solver), checker)
        started = time.perf_counter()
        record, failed = run_here(Correctness(Settings(cases=cases), solver), checker)
    if failed:
        raise SystemExit(f"the program failed: {failed[0].failure}")
    return record.cases / (time.perf_counter() - started)


def solver_of(options: dict[str, object]) -> Solver:
    return solver_from(Settings(**read_options(options)))


def show(title: str, single: float, way: str, quick: float) -> None:
    print(f"{title}: {single:.1f} a second with a start each, {quick:,.0f} {way}; {quick / single:.1f} times")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        java = solver_of(SUPPORT["options_of"]("java-sparse-weights", folder))
        rate(java, BatchProgramRunner, 3000)  # loads the compiled kernels
        for _ in range(2):
            show("Java", rate(java, ProgramRunner, 60), "in batches", rate(java, BatchProgramRunner, 3000))

        options = SUPPORT["options_of"]("python-script", folder)
        script = Path(options.pop("source"))
        with_imports = folder / "with_imports.py"
        with_imports.write_text(f"import collections, heapq, random, typing\n{script.read_text()}")
        for title, file in [("Python", script), ("Python with four usual imports", with_imports)] * 2:
            started = solver_of(options | {"command": shlex.join([sys.executable, str(file)])})
            forked = solver_of(options | {"source": str(file)})
            show(title, rate(started, ProgramRunner, 500), "forked", rate(forked, ProgramRunner, 500))


if __name__ == "__main__":
    main()
