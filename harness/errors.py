"""Why a run cannot go on, and the ways in which a solver gives no answer.

Bad input gives a GraphError, so one ``except`` catches all of it. A solver's own fault is an ExecutionError.
"""

import signal
import textwrap
import traceback
from dataclasses import dataclass, field
from itertools import dropwhile
from pathlib import Path
from typing import Any, NamedTuple

from cactus_median.graphs import GraphError
from cactus_median.graphs.errors import SizeLimitError
from cactus_median.reports.verdicts import Verdict

# What runtimes print when an allocation fails.
_OUT_OF_MEMORY = ("bad_alloc", "MemoryError", "out of memory", "memory allocation of")
_EXCERPT = 1000  # characters at each end
_MOST_FRAMES, _DEEPEST = 12, 1000

OVER_TIME_LIMIT = "time limit"
OUR_FOLDER = str(Path(__file__).parents[1])


class UsageError(GraphError):
    """An option, a config file or a solver cannot be used as given."""


class RunError(GraphError):
    """The run cannot go on, through no fault of the solver, as when it loses its workers."""


class HostError(RunError):
    """The machine could not give a solver its input or its process, as on a full disk."""


class InternalError(Exception):
    """A fault of cactus-median itself, met in the solver's process. The solver is not blamed for it."""


class Transcript(NamedTuple):
    """What helps to debug a failure."""

    printed: str = ""
    raw_answer: str = ""
    traceback: str = ""


def excerpt(output: bytes | bytearray | str, *, blank_lines: bool = False) -> str:
    """The head and the tail: a panic's message comes before its backtrace, and an exception's after."""
    if len(output) > 2 * _EXCERPT:
        return f"{excerpt(output[:_EXCERPT], blank_lines=blank_lines)}\n[...]\n{excerpt(output[-_EXCERPT:])}"
    text = output if isinstance(output, str) else output.decode(errors="replace")
    return text.removesuffix("\n") if blank_lines else text.strip("\n")


@dataclass(eq=False)
class ExecutionError(Exception):
    """The solver raised, crashed, hit a limit, or gave an answer that cannot be read."""

    verdict: Verdict
    message: str
    detail: str = ""  # tells two errors with one verdict apart
    status: int | None = None  # the exit status, negative for a signal
    declined_size: bool = False  # the solver itself said that the graph is too large
    transcript: Transcript = field(default_factory=Transcript)
    raised: BaseException | None = None  # the solver's own exception, if it ran in this process

    def __str__(self) -> str:
        return self.message

    def __reduce__(self) -> tuple[Any, ...]:
        return ExecutionError, tuple(vars(self).values())[:-1]


def over_time_limit(limit: float) -> ExecutionError:
    return ExecutionError(Verdict.TIMEOUT, f"over the time limit of {limit:g} s, twice", OVER_TIME_LIMIT)


def over_memory(limit: int) -> ExecutionError:
    return ExecutionError(Verdict.MEMORY, f"the solver used more than {limit} MB")


def error_from_exception(error: BaseException) -> ExecutionError:
    if isinstance(error, ExecutionError):
        return error
    name = detail = type(error).__name__
    try:
        message = f"{name}: {str(error)[:300]}".rstrip(": ")
    except Exception:
        message = name
    if isinstance(error, MemoryError):
        return ExecutionError(Verdict.MEMORY, message)
    for frame in traceback.extract_tb(error.__traceback__, limit=-1):
        file = Path(frame.filename).name
        message += f" ({file}, line {frame.lineno})"
        # The stack can run out on any line, so the line does not tell such failures apart.
        detail += "" if isinstance(error, RecursionError) else f" at {file}:{frame.lineno}"
    declined_size, transcript = isinstance(error, SizeLimitError), Transcript(traceback=_own_frames(error))
    return ExecutionError(Verdict.EXCEPTION, message, detail, None, declined_size, transcript)


def _own_frames(error: BaseException) -> str:
    """The traceback from where the solver was entered. Of a deep one, both ends."""
    frames = traceback.walk_tb(error.__traceback__)
    own = list(dropwhile(lambda each: each[0].f_code.co_filename.startswith(OUR_FOLDER), frames))
    del own[_DEEPEST:-_DEEPEST]  # a raised recursion limit allows a million, which take long to format
    entries = traceback.StackSummary.extract(iter(own)).format()
    if len(entries) > _MOST_FRAMES:
        entries[_MOST_FRAMES // 2 : -_MOST_FRAMES // 2] = ["  [...]\n"]
    return textwrap.dedent("".join(entries)).replace(f'"{Path.cwd()}/', '"').rstrip()


def error_from_exit(status: int, printed: bytes | bytearray, answer: bytes = b"") -> ExecutionError:
    """The error of a process that ended with ``status``, which is negative for a signal."""
    transcript = Transcript(excerpt(printed), excerpt(answer))
    if status < 0:
        detail = next((known.name for known in signal.Signals if known == -status), f"signal {-status}")
    else:
        detail = f"exit status {status}"
    message = f"the solver ended with {detail}"
    if any(sign in transcript.printed for sign in _OUT_OF_MEMORY):
        return ExecutionError(Verdict.MEMORY, message, transcript=transcript)
    return ExecutionError(Verdict.CRASH, message, detail, status, transcript=transcript)
