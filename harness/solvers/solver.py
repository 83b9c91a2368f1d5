"""Who is tested, and how many cases each kind of solver gets."""

import hashlib
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.named import Case
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.problems.base import Failure, Problem
from cactus_median.harness.problems.vertex_problems import Median
from cactus_median.harness.solvers.function_starts import LocalFunction, PickledFunction
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.harness.solvers.runner import HostedRunner, Runner
from cactus_median.harness.solvers.starts import Start
from cactus_median.reports.records import Assumption


class Budget(NamedTuple):
    random_cases: int
    cases_per_batch: int
    enumerated_n: int  # exhaustive goes up to this size
    graphs_per_batch: int  # of exhaustive
    search_share: float = 1.0  # of each strategy's small cases
    every_large_case: bool = False  # every shape goes to the largest size, with its related graphs
    shortened: bool = False  # each case is costly, so only the most varied ones are run


BUILT_IN_BUDGETS = {
    "quick": Budget(20_000, 2000, 9, 300, every_large_case=True),
    "full": Budget(1_000_000, 2000, 12, 300, every_large_case=True),
}
USUAL_BUDGETS = {
    "quick": Budget(3000, 100, 8, 20),
    "full": Budget(100_000, 100, 11, 20, every_large_case=True),
}
MANY_CASES_PER_START_BUDGETS = {
    profile: budget._replace(cases_per_batch=1000) for profile, budget in USUAL_BUDGETS.items()
}
QUICK_START_BUDGETS = USUAL_BUDGETS | {"quick": USUAL_BUDGETS["quick"]._replace(search_share=0.5)}
SLOW_START_BUDGETS = USUAL_BUDGETS | {"quick": Budget(250, 25, 5, 20, search_share=0.015, shortened=True)}


@dataclass(frozen=True)
class Solver(ABC):
    """A name, how the solver starts, its input and output, the inputs that it accepts, and its question."""

    name: str  # as the user gave it
    start: Start
    interface: Interface
    accepts: Domain = field(default_factory=Domain)
    problem: Problem[Any] = field(default_factory=Median)
    limits: Limits = field(default_factory=Limits)
    flags: tuple[str, ...] = ()  # the flags with which ``replay`` runs and judges it in the same way
    was_detected: bool = False
    narrowings: tuple[str, ...] = ()  # sentences on what detection left out of the test, such as cycles
    assumed: Assumption | None = None  # if its question is not settled
    # What it got wrong before the campaigns began. A crash there counts, even if it never recurs.
    earlier_failures: tuple[tuple[Case, Failure], ...] = field(default=(), compare=False)

    kind: ClassVar[str]  # "function" or "program", in messages and failure files
    ships_with_us: ClassVar[bool] = False  # then its code changes from release to release
    compiles_itself: ClassVar[bool] = False  # on a first call with any new kind of number
    further_campaigns: ClassVar[tuple[str, ...]] = ()  # campaigns that only this kind gets by default

    @abstractmethod
    def hosted_runner(self) -> HostedRunner:
        """A runner with a process of the solver's own, where it can be timed and traced."""

    def runner(self) -> Runner:
        """The runner for checking answers."""
        return self.hosted_runner()

    def without_time_limit(self) -> Self:
        return replace(self, limits=replace(self.limits, time_limit=None))

    def load_error(self) -> ExecutionError | None:
        """A crash or a hang while the solver loads. Raises UsageError if it cannot be loaded at all."""
        return None

    def budget(self, profile: str) -> Budget:
        return USUAL_BUDGETS[profile]

    @property
    def most_vertices(self) -> int:
        """The size beyond which it refuses a graph, whatever the settings say."""
        return sys.maxsize

    @property
    def accepts_when_large(self) -> Domain:
        """The inputs for the campaign ``large``."""
        return self.accepts

    @property
    def method(self) -> str:
        """The method of ours that it is, and that therefore must not supply its right answers."""
        return ""

    @property
    def title(self) -> str:
        return self.name

    @property
    def short_name(self) -> str:
        """The name of its function, or of its program's file."""
        return self.name.rpartition(":")[2] if self.kind == "function" else Path(self.name).name

    @property
    def question(self) -> str | None:
        """What it answers, for the verdict. None for the medians, their cost and the sums."""
        return self.problem.question(self.interface.output.names)

    @property
    def keeps_state(self) -> bool:
        """Whether one process answers several cases, so that one case can spoil the next."""
        return True

    def code(self) -> Iterator[tuple[str, bytes]]:
        """The name and the content of each file of the user's code. An interpreter's binary is left out."""
        yield self.name, self.start.content()

    def fingerprint(self) -> str:
        """Changes with the solver's file, module or program, and with any file that its command names."""
        return _digest(self.name.encode(errors="replace") + self.start.content(), self.start.files())

    def dependencies_fingerprint(self) -> str:
        writer, starts = self.interface.writer, self.problem.starts()
        files = [*self.start.dependencies(), *(writer.start.dependencies() if writer else ())]
        files += [file for start in starts for file in (*start.files(), *start.dependencies())]
        # A callable may have no file.
        code = [
            each.content() for each in self._starts[1:] if isinstance(each, PickledFunction | LocalFunction)
        ]
        return _digest(b"".join(code), files)

    @property
    def is_picklable(self) -> bool:
        """Whether another process can load the solver, and the user's other functions."""
        return all(start.is_picklable for start in self._starts)

    @property
    def _starts(self) -> list[Start]:
        writer = self.interface.writer
        return [self.start, *([writer.start] if writer else ()), *self.problem.starts()]


def _digest(head: bytes, files: Iterable[str]) -> str:
    digest = hashlib.sha256(head)
    for path in files:
        try:
            with open(path, "rb") as stream:
                digest.update(hashlib.file_digest(stream, "sha256").digest())
        except FileNotFoundError:  # a notebook's cell has a name, and no file
            continue
    return digest.hexdigest()
