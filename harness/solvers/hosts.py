"""Where a solver's code runs: the interface, and the host that is this process."""

import os
import resource
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cactus_median.harness.errors import ExecutionError, InternalError, error_from_exception

Result = TypeVar("Result")


@dataclass(frozen=True)
class Limits:
    timeout: float = 10.0  # seconds of computing or sleeping, but not of waiting for a core
    memory: int = 4096  # MB
    stack: int = 256  # MB
    time_limit: float | None = None  # a judge's processor seconds for a case
    recursion_limit: int | None = None
    runtime_memory: int = 0  # MB that a virtual machine may take for itself, on top of ``memory``
    # These come from the process that started the run, so that a cluster's worker behaves the same.
    folder: str = field(default_factory=os.getcwd)
    hash_seed: str = field(default_factory=lambda: os.environ.get("PYTHONHASHSEED", "0"))

    @property
    def memory_bytes(self) -> int:
        return (self.memory + self.runtime_memory) * 2**20

    @property
    def stack_bytes(self) -> int:
        """The stack that the solver gets, which the system may cut."""
        wanted, most = self.stack * 2**20, resource.getrlimit(resource.RLIMIT_STACK)[1]
        return wanted if most == resource.RLIM_INFINITY else min(wanted, most)


class Host(ABC):
    seconds = 0.0  # of the last call
    printed = ""  # in the last calls
    load_seconds = 0.0

    @abstractmethod
    def call_each(
        self,
        task: Callable[..., Result],
        arguments: Sequence[tuple[Any, ...]],
        timeout: float,
        cpu_limit: float | None = None,
    ) -> list[Result | ExecutionError]:
        """``task(solver, *each)`` in turn, where the solver is a function or a Program.

        The list ends early at a call that costs the solver its process. Raises UsageError if the solver
        cannot be loaded.
        """

    @abstractmethod
    def restart(self) -> object:
        """Make the solver forget its state, where that is possible."""

    def close(self) -> None:
        return


class InProcess(Host):
    """No limit applies here, and a crash ends the harness too."""

    def __init__(self, load: Callable[[], Any]) -> None:
        self._load, self._solver = load, load()

    def restart(self) -> None:
        self._solver = self._load()

    def call_each(
        self,
        task: Callable[..., Result],
        arguments: Sequence[tuple[Any, ...]],
        timeout: float,
        cpu_limit: float | None = None,
    ) -> list[Result | ExecutionError]:
        """Make only the first call. Batching saves nothing inside one process."""
        started = time.thread_time()
        try:
            return [task(self._solver, *arguments[0])]
        except InternalError:
            raise
        except (Exception, SystemExit) as error:
            failure = error_from_exception(error)
            failure.raised = error
            return [failure]
        finally:
            self.seconds = time.thread_time() - started
