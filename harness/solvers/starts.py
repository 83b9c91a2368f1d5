"""The Start interface, and the start of a program that is named by a command."""

import os
import shlex
import shutil
import socket
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.imports import local_imports


class Start(ABC):
    option: ClassVar[str] = "--solver"
    is_picklable: ClassVar[bool] = True  # whether another process can load it
    notes: tuple[str, ...] = ()  # for the user, on what had to be changed or supplied to start it

    @abstractmethod
    def load(self) -> Any:
        """The function, or the program's arguments. This may run the user's code."""

    def built_with(self) -> str | None:
        """The compiler, its flags and its version, if we built the solver."""
        return None

    def recursion_limit(self) -> int | None:
        """The limit that the solver's judge would set, if that is not Python's own."""
        return None

    def content(self) -> bytes:
        """The solver's code, as far as this value holds it."""
        return b""

    def files(self) -> list[str]:
        """The files that hold the rest of its code."""
        return []

    def dependencies(self) -> list[str]:
        """Further files that are part of the solver, such as the user's modules that it imports."""
        return local_imports(self.files())


@dataclass(frozen=True)
class Command(Start):
    option = "--command"

    argv: tuple[str, ...]
    fork_server: str | None = field(default=None, kw_only=True)  # the library that lets it be forked, if any

    def load(self) -> tuple[str, ...]:
        if shutil.which(self.argv[0]) is None:  # as on a cluster's worker
            raise ImportError(f"{self.argv[0]} is not found on {socket.gethostname()}")
        return self.argv

    def files(self) -> list[str]:
        named = [shutil.which(self.argv[0]) or self.argv[0], *self.argv[1:]]
        return [path for path in named if os.path.isfile(path) and os.access(path, os.R_OK)]

    @property
    def preloaded(self) -> Sequence[str] | None:
        """For a script that is forked from a warm Python, the modules that are imported before the fork."""
        return None

    @property
    def starts_quickly(self) -> bool:
        """Whether it is machine code that runs with no arguments, and so is no interpreter.

        This decides how many cases it gets, which a measured time would tie to the machine.
        """
        if len(self.argv) > 1 or not self.files():
            return False
        with open(self.files()[0], "rb") as stream:
            return stream.read(2) != b"#!"


def start_of_command(command: str) -> Command:
    try:
        argv = tuple(shlex.split(command))
    except ValueError as error:
        raise UsageError(f"--command {command!r}: {error}") from None
    if not argv:
        raise UsageError("--command is empty")
    if shutil.which(argv[0]) is None:
        hint = f"; did you mean ./{argv[0]}?" if shutil.which(f"./{argv[0]}") else ""
        raise UsageError(f"--command: {argv[0]!r} is not found or not executable{hint}")
    return Command(argv)
