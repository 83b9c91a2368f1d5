"""``--detect``."""

from collections.abc import Callable
from contextlib import closing

from cactus_median.harness.detection.detector import Detection, Detector
from cactus_median.harness.detection.kinds import FunctionDetector, ProgramDetector
from cactus_median.harness.detection.own_question import OwnFunctionDetector, OwnProgramDetector
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.own_oracle import OwnProblem
from cactus_median.harness.solvers.solver import Solver

_DETECTORS = {
    "program": (ProgramDetector, OwnProgramDetector),
    "function": (FunctionDetector, OwnFunctionDetector),
}


def detect(
    solver: Solver,
    settings: Settings,
    patience: float = Detector.patience,
    note: Callable[[str], None] | None = None,
) -> Detection:
    """The interface that agrees with the settings. Raises UsageError if the answers prove none."""
    usual, own = _DETECTORS[solver.kind]
    detector: Detector
    if isinstance(solver.problem, OwnProblem):
        detector = own(solver, solver.problem.oracle or solver, settings)
    else:
        detector = usual(solver, settings)
    detector.patience, detector.notice = patience, note
    with closing(detector.runner):
        return detector.run()
