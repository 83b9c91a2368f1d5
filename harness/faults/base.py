"""What a planted fault is. Defining a subclass of Fault enters it in FAULTS."""

import re

from cactus_median.solver.reference import ReferenceSolver


class PlainSolver(ReferenceSolver):
    """The reference solver with no fault, and the campaign options under which to test it."""

    allow: tuple[str, ...] = ()  # what a campaign must allow for a fault to show
    family: str | None = None
    stateful = False  # it fails only after earlier calls
    strategy: str | None = None  # of the search campaign, if the fault is of a kind that needs one


FAULTS: dict[str, type[PlainSolver]] = {}


class Fault(PlainSolver):
    def __init_subclass__(cls) -> None:
        if not cls.__name__.startswith("_"):
            FAULTS[re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()] = cls
