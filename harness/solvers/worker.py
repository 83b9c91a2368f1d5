"""The sandbox's own two processes: a worker that runs the solver, and a supervisor that outlives it.

The supervisor runs none of the solver's code, so it is always able to act. It forks each fresh worker,
reports how the last one ended, and kills every descendant when asked to, or when the harness dies.

Its control messages are one byte. START comes with the worker's two descriptors, and STOP is answered by the
worker's exit status. The worker's requests and replies are pickles, each after a HEADER with its length.
"""

import contextlib
import ctypes
import io
import os
import pickle
import resource
import shutil
import socket
import struct
import sys
import tempfile
import traceback
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import psutil

from cactus_median.harness.errors import (
    ExecutionError,
    HostError,
    InternalError,
    error_from_exception,
    over_memory,
)
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.harness.solvers.processes import own_peak_bytes
from cactus_median.harness.solvers.program import Program
from cactus_median.harness.solvers.watch import descendants
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver.threads import using_threads

START, STOP = b"+", b"-"
STATUS = struct.Struct("i")
_PR_SET_CHILD_SUBREAPER = 36
_TASKS = "cactus_median.harness.solvers.function_solver"  # loaded here once, and not in each worker

HEADER = struct.Struct("Q")
TRANSFER_COPIES = 4  # of a request, which do not count as the solver's memory


def main(control: socket.socket) -> None:
    if sys.platform == "linux":  # orphans of the solver become our children, and cannot slip away
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    tempfile.tempdir = scratch = tempfile.mkdtemp(prefix="cactus-median-")  # a killed worker cannot tidy up
    os.environ["TMPDIR"] = scratch
    import_module(_TASKS)
    worker = 0
    try:
        with contextlib.suppress(ConnectionError):
            while True:
                message, descriptors, _, _ = socket.recv_fds(control, 1, 2)
                if message == START:
                    worker = _fork_worker(control, *descriptors)
                elif message == STOP:
                    control.sendall(STATUS.pack(_kill_descendants(worker)))
                else:
                    break
    finally:
        _kill_descendants(worker)
        shutil.rmtree(scratch, ignore_errors=True)


def _fork_worker(control: socket.socket, channel: int, output: int) -> int:
    if worker := os.fork():
        os.close(channel)
        os.close(output)
        return worker
    try:
        os.setsid()  # a solver that signals its own process group must not hit the supervisor
        control.close()
        os.dup2(output, 1)
        os.dup2(output, 2)
        os.close(output)
        os.set_inheritable(channel, False)
        serve(channel)
    finally:
        os._exit(1)


def _kill_descendants(worker: int) -> int:
    worker_status = 0
    while True:
        for process in descendants(psutil.Process()):
            with contextlib.suppress(psutil.Error):
                process.kill()
        try:
            ended, status = os.wait()
        except ChildProcessError:
            return worker_status
        if ended == worker:
            worker_status = os.waitstatus_to_exitcode(status)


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
    own_pid, base = os.getpid(), own_peak_bytes()
    solver: Any = None
    limits = Limits(folder="")

    def answer(request: Any, arguments: tuple[Any, ...], request_bytes: int) -> Any:
        nonlocal solver, limits
        if isinstance(solver, Program):
            return _run_for_program(request[0], solver, arguments)
        before, result = own_peak_bytes(), None
        if isinstance(request, Launch):
            solver, limits = _loaded(request), request.limits
        else:
            result = request[0](solver, *arguments)
        # The sandbox samples the memory, and so may miss a brief peak.
        if own_peak_bytes() > max(before, base + limits.memory_bytes + TRANSFER_COPIES * request_bytes):
            raise over_memory(limits.memory)
        return result

    with socket.socket(fileno=descriptor) as channel, channel.makefile("rb") as incoming, using_threads(1):
        while header := incoming.read(HEADER.size):
            [size] = HEADER.unpack(header)
            request = pickle.loads(incoming.read(size))
            for arguments in [()] if isinstance(request, Launch) else request[1]:
                try:
                    reply = frame(answer(request, arguments, size))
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
