"""One run of a program: started plainly, or forked from a copy that has started already, which is quicker."""

import errno
import os
import resource
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.solvers import python_startup
from cactus_median.reports.verdicts import Verdict

_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes
_SHORTAGES = (errno.EAGAIN, errno.ENOMEM, errno.EMFILE, errno.ENFILE)


class Ending(NamedTuple):
    status: int  # negative for a signal
    cpu_seconds: float
    peak_bytes: int = 0  # 0 if it is not known


class Process(ABC):
    @abstractmethod
    def wait(self, seconds: float | None = None) -> Ending | None:
        """None if it is still running after so long."""

    @abstractmethod
    def kill(self) -> None:
        """End it, unless ``wait`` has told its ending."""


class Child(Process):
    """A plain start, as on a judge."""

    def __init__(
        self, argv: Sequence[str], streams: Sequence[int], folder: Path | None, environment: Mapping[str, str]
    ) -> None:
        """``environment`` adds to that of this process. Raises OSError only if the machine is at fault."""
        stdin, stdout, stderr = streams
        whole = {**os.environ, **environment} if environment else None
        try:
            self._process = subprocess.Popen(
                argv, stdin=stdin, stdout=stdout, stderr=stderr, cwd=folder, env=whole
            )
        except OSError as error:
            if error.errno in _SHORTAGES:
                raise
            message = f"cannot start {argv[0]}: {error.strerror}"
            raise ExecutionError(Verdict.CRASH, message, "no start") from None

    def wait(self, seconds: float | None = None) -> Ending | None:
        if seconds is not None:
            self._await_exit(seconds)
        ended, status, usage = os.wait4(self._process.pid, 0 if seconds is None else os.WNOHANG)
        if not ended:
            return None
        self._process.returncode = os.waitstatus_to_exitcode(status)
        # A child's peak starts at that of its parent.
        peak = peak_bytes(usage) * (peak_bytes(usage) > own_peak_bytes())
        return Ending(self._process.returncode, usage.ru_utime + usage.ru_stime, peak)

    def kill(self) -> None:
        if self._process.returncode is None:
            os.kill(self._process.pid, signal.SIGKILL)
            self.wait()

    def _await_exit(self, seconds: float) -> None:
        try:
            descriptor = os.pidfd_open(self._process.pid)
        except (AttributeError, OSError):  # only Linux has that
            time.sleep(min(seconds, 0.001))
        else:
            _is_readable(descriptor, seconds)
            os.close(descriptor)


class ForkServer:
    """A program that is held before its own code begins, by python_startup.py or fork_server.c."""

    def __init__(self, argv: Sequence[str], environment: Mapping[str, str]) -> None:
        self._channel, theirs = socket.socketpair()
        socket_name = {f"{python_startup.PREFIX}SOCKET": str(theirs.fileno())}
        # Python sets its streams up as it starts, so they are of the kinds that each fork will get.
        with theirs, tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as output:
            self._server = subprocess.Popen(
                argv,
                stdin=stdin,
                stdout=output,
                stderr=output,
                pass_fds=[theirs.fileno()],
                env={**os.environ, **environment, **socket_name},
            )
        self._received = b""
        self.is_ready = self.line() == python_startup.READY

    def fork(self, streams: Sequence[int], folder: Path | None) -> "Process | None":
        """None if the server is gone."""
        with suppress(ConnectionError):
            socket.send_fds(self._channel, [os.fsencode(folder or os.getcwd())], streams)
        return _Fork(self, int(pid)) if (pid := self.line()) else None

    def line(self, seconds: float | None = None) -> bytes | None:
        """None if none comes within so long, and empty if the server is gone."""
        while b"\n" not in self._received:
            if seconds is not None and not _is_readable(self._channel.fileno(), seconds):
                return None
            chunk = b""
            with suppress(ConnectionError):
                chunk = self._channel.recv(256)
            if not chunk:
                return b""
            self._received += chunk
        line, self._received = self._received.split(b"\n", 1)
        return line + b"\n"

    def exit_status(self) -> int:
        return self._server.wait()


class _Fork(Process):
    def __init__(self, server: ForkServer, pid: int) -> None:
        self._server, self._pid, self._has_ended = server, pid, False

    def wait(self, seconds: float | None = None) -> Ending | None:
        """If the server was killed, the run counts as having ended in the same way."""
        if (line := self._server.line(seconds)) is None:
            return None
        self._has_ended = True
        if not line:
            return Ending(self._server.exit_status(), 0.0)
        status, cpu, peak = line.split()
        return Ending(os.waitstatus_to_exitcode(int(status)), float(cpu), int(peak) * _MAXRSS_UNIT)

    def kill(self) -> None:
        if not self._has_ended:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)
            self.wait()


def peak_bytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * _MAXRSS_UNIT


def own_peak_bytes() -> int:
    return peak_bytes(resource.getrusage(resource.RUSAGE_SELF))


def python_environment(recursion_limit: int | None, **options: str) -> dict[str, str]:
    """The variables that make any Python run ``python_startup`` with these options."""
    if recursion_limit:
        options["RECURSION_LIMIT"] = str(recursion_limit)
    if not options:
        return {}
    search_path = os.pathsep.join(filter(None, [_startup_folder(), os.environ.get("PYTHONPATH")]))
    return {python_startup.PREFIX + name: value for name, value in options.items()} | {
        "PYTHONPATH": search_path
    }


@cache
def _startup_folder() -> str:
    folder = tempfile.mkdtemp()  # the supervisor removes it
    shutil.copyfile(python_startup.__file__, Path(folder, "sitecustomize.py"))
    return folder


def _is_readable(descriptor: int, seconds: float) -> bool:
    poll = select.poll()
    poll.register(descriptor, select.POLLIN)
    return bool(poll.poll(1000 * seconds))
