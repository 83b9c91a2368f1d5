"""The process that loads the solver and runs tasks on it."""

import contextlib
import io
import os
import pickle
import socket
import struct
import sys
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

from cactus_median.harness.errors import HostError, InternalError
from cactus_median.harness.execution_errors import ExecutionError, error_from_exception, over_memory
from cactus_median.harness.sandbox.hosts import Limits
from cactus_median.harness.sandbox.processes import own_peak_bytes
from cactus_median.harness.sandbox.program import Program
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver.threads import using_threads

HEADER = struct.Struct("Q")
TRANSFER_COPIES = 4  # of a request, which do not count as the solver's memory


class Launch(NamedTuple):
    load: Callable[[], Any]
    limits: Limits


def frame(message: Any) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(body)) + body


def serve(descriptor: int) -> None:
    """Load the solver that comes first, and then run each task on each of its arguments.

    Every call gets a reply: its result, or an ExecutionError.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):  # so that a crash loses no print
        sys.stdout.reconfigure(write_through=True, line_buffering=True)
    own_pid, solver, launches, base = (
        os.getpid(),
        [],
        [],
        own_peak_bytes(),
    )

    def load(launch: Launch) -> None:
        launches.append(launch)
        solver.append(_loaded(launch))

    def run(task: Callable[..., Any], arguments: tuple[Any, ...], request_bytes: int) -> Any:
        if solver and isinstance(solver[0], Program):
            return _run_for_program(task, solver[0], arguments)
        before = own_peak_bytes()
        result, limits = task(*solver, *arguments), launches[0].limits
        # The guard samples the memory, and so may miss a brief peak.
        allowed = base + limits.memory_bytes + TRANSFER_COPIES * request_bytes
        if own_peak_bytes() > max(before, allowed):
            raise over_memory(limits.memory)
        return result

    with socket.socket(fileno=descriptor) as channel, channel.makefile("rb") as incoming, using_threads(1):
        while header := incoming.read(HEADER.size):
            [size] = HEADER.unpack(header)
            request = pickle.loads(incoming.read(size))
            task, calls = (load, [(request,)]) if isinstance(request, Launch) else request
            for arguments in calls:
                try:
                    reply = frame(run(task, arguments, size))
                except (InternalError, HostError) as error:
                    reply = frame(error)
                except BaseException as error:  # a solver's sys.exit is its failure, not our end
                    reply = frame(error_from_exception(error))
                if os.getpid() != own_pid:  # a copy that the solver forked
                    return
                with contextlib.suppress(Exception):  # the solver may have closed or replaced it
                    sys.stdout.flush()
                channel.sendall(reply)


def _run_for_program(task: Callable[..., Any], program: Program, arguments: tuple[Any, ...]) -> Any:
    """None of the solver's code runs in this process, so any error but an ExecutionError is not its fault."""
    try:
        return task(program, *arguments)
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        raise HostError(
            f"cannot run the solver, through no fault of its own: {error.strerror}{place}"
        ) from None
    except (ExecutionError, MemoryError):
        raise
    except Exception:
        raise InternalError(traceback.format_exc()) from None


def _loaded(launch: Launch) -> Any:
    limits = launch.limits
    if os.path.isdir(limits.folder):
        os.chdir(limits.folder)
    # Contest programs never free their memory. Of two settings of an option, the later counts.
    for name in ("ASAN_OPTIONS", "LSAN_OPTIONS"):
        os.environ[name] = f"{os.environ.get(name, '')}:detect_leaks=0"
    # A failed assertion of the C++ library aborts, and ASan then shows the line.
    os.environ["ASAN_OPTIONS"] = f"handle_abort=1:{os.environ['ASAN_OPTIONS']}"
    sys.setrecursionlimit(limits.recursion_limit or sys.getrecursionlimit())
    try:
        return launch.load()
    except (AttributeError, ImportError) as error:  # their place is in our own code, and tells nothing
        raise ExecutionError(Verdict.EXCEPTION, f"{type(error).__name__}: {error}") from None
