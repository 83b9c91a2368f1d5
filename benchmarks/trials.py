"""What verdicts.py and gate.py share: the solvers of known cost, and one scaling campaign."""

import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace

from cactus_median.generators import SHAPES
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.campaigns.scaling import Scaling
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import READY_SOLVERS, solver_from
from cactus_median.reports.records import ScalingRecord

_HERE = Path(__file__).resolve().parent


@contextmanager
def compiled_program() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="cactus-median-") as folder:
        program = Path(folder, "known_costs")
        subprocess.run(["g++", "-O2", "-std=c++17", "-o", program, _HERE / "known_costs.cpp"], check=True)
        yield program


def settings_for(name: str, program: Path) -> Settings:
    """The quick profile for a ready solver, "example.cpp", "c++ ARGUMENTS", or a name in known_costs.py."""
    if name == "example.cpp":
        return Settings(source=str(_HERE.parent / "examples" / "solver.cpp"))
    if name in READY_SOLVERS:
        return Settings(solver=name)
    # The others imitate only a cost, so their answers are not judged.
    if name.startswith("c++ "):
        return Settings(command=shlex.join([str(program), *name.split()[1:]]), oracle="none")
    return Settings(solver=f"{_HERE / 'known_costs.py'}:{name}", oracle="none")


def on_one_shape(settings: Settings, trial: int) -> Settings:
    """Trials take the shapes in turn, each with a seed of its own."""
    return replace(settings, seed=trial, shapes=(list(SHAPES)[trial % len(SHAPES)],))


def run_scaling(settings: Settings) -> ScalingRecord:
    """The campaign as ``cactus-median run scaling`` records it, without the reports."""
    solver = solver_from(settings)
    with Checker(solver) as checker:
        record, _ = run_here(Scaling(settings, solver), checker)
    if record.failures:
        raise SystemExit(f"a solver failed: {[*record.findings, *record.problems]}")
    return record
