"""Run a function on a probe in its own process, and record which of its lines it reaches.

Counting lines also ends an endless loop at once. A clock could not tell that from a first call that compiles.
"""

import dis
import inspect
import sys
from collections.abc import Callable
from functools import cache
from itertools import islice
from types import FrameType
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.errors import OUR_FOLDER, ExecutionError, InternalError, error_from_exception
from cactus_median.harness.solvers.function_starts import Function
from cactus_median.reports.verdicts import Verdict

Line = tuple[str, int]  # a file, and the number of a line

_LEAST_STEPS, _STEPS_PER_TRIPLE = 500_000, 50  # room for a cubic algorithm on any probe


class Traced(NamedTuple):
    result: Any  # or an ExecutionError
    lines: frozenset[Line]  # without a raise statement that ended the call: that only refuses the graph


class _EndlessLoop(BaseException):
    pass


def traced(function: Function, graph: Graph, task: Callable[..., Any], *arguments: Any) -> Traced:
    """Call ``task(function, *arguments)``, which works on a graph of this size."""
    own_file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", "")
    lines: set[Line] = set()
    steps = _LEAST_STEPS + _STEPS_PER_TRIPLE * graph.n**3

    def on_line(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal steps
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        if (steps := steps - 1) < 0:
            raise _EndlessLoop
        return on_line

    def on_call(frame: FrameType, event: str, _: Any) -> Any:
        file = frame.f_code.co_filename
        return on_line if file == own_file or _is_users(file) else None

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        result = task(function, *arguments)
    except _EndlessLoop:
        result = ExecutionError(Verdict.TIMEOUT, "it does not end")
    except InternalError:
        raise
    except (Exception, SystemExit) as error:
        sys.settrace(None)
        result = error_from_exception(error)
        lines -= _raise_statement(error)
    finally:
        sys.settrace(before)
    return Traced(result, frozenset(lines))


@cache
def _is_users(file: str) -> bool:
    return not (file.startswith((sys.prefix, sys.base_prefix, OUR_FOLDER, "<")) or "-packages" in file)


def _raise_statement(error: BaseException) -> set[Line]:
    """The lines of the statement that raised the error, if that is a ``raise`` or an ``assert``."""
    last = error.__traceback__
    assert last is not None  # the error was caught
    while last.tb_next:
        last = last.tb_next
    code, offset = last.tb_frame.f_code, last.tb_lasti
    start, end, *_ = next(islice(code.co_positions(), offset // 2, None))
    if dis.opname[code.co_code[offset]] != "RAISE_VARARGS" or start is None or end is None:
        return set()
    return {(code.co_filename, line) for line in range(start, end + 1)}
