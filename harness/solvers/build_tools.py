"""Find and run build tools, and explain why a source does not build."""

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cactus_median.harness.errors import UsageError

_BUILD_SECONDS = 300
_MISSING_MAIN = re.compile(
    r"undefined (reference to .main\b|symbol: main\b)|\"_main\", referenced|\[E0601\]|main is undeclared"
)


class Runnable(NamedTuple):
    argv: Sequence[object]
    notes: tuple[str, ...] = ()
    compiler: tuple[str, ...] = ()  # with its flags


class ToolOutput(NamedTuple):
    status: int
    stdout: bytes
    stderr: bytes

    @property
    def error(self) -> str:
        """All that the tool printed if it failed, and otherwise nothing."""
        printed = (self.stdout + self.stderr).decode(errors="replace").rstrip()
        return (printed or f"exit status {self.status}") if self.status else ""


def words_in(variable: str) -> list[str]:
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise UsageError(f"the environment variable {variable} cannot be read: {error}") from None


def find_tool(*names: str, variable: str = "") -> list[str]:
    """The first of these that is installed, unless the environment variable names another."""
    named = words_in(variable)
    for words in [named] if named else [[name] for name in names]:
        if shutil.which(words[0]):
            return words
    raise UsageError(
        f"--source needs {shlex.join(named) or ' or '.join(names)}, which is not installed or not on the PATH"
    )


def run_tool(source: Path, *command: object) -> ToolOutput:
    try:
        done = subprocess.run(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_BUILD_SECONDS,
            env=os.environ | {"LANGUAGE": "en"},  # its messages are read here
        )
    except subprocess.TimeoutExpired:
        raise UsageError(f"{source.name} did not compile within {_BUILD_SECONDS} s") from None
    except OSError as error:
        raise UsageError(f"--source: cannot start {command[0]}: {error.strerror}") from None
    return ToolOutput(done.returncode, done.stdout, done.stderr)


def no_main(source: Path) -> str:
    return (
        f"{source.name} has no main function, so it is a bare class or function and not a program: add a "
        "main that reads the input and prints the answer."
    )


def build_error(source: Path, tool: str, printed: str, hints: Mapping[str, str]) -> UsageError:
    """``hints`` has advice for patterns in the compiler's messages, with ``{0}`` for a pattern's group."""
    found = ((re.search(pattern, printed), hint) for pattern, hint in hints.items())
    advice = [hint.format(*filter(None, match.groups())) for match, hint in found if match][:1]
    # A bare class often lacks its judge's imports too, and then the compiler stops before it misses main.
    if _MISSING_MAIN.search(printed) or b"main" not in source.read_bytes():
        advice.append(no_main(source))
    printed = printed.replace(f"{Path.cwd()}{os.sep}", "").expandtabs()
    return UsageError("\n".join([f"{source.name} does not compile with {tool}:", printed, *advice]))
