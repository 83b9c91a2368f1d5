"""Run a Python script by forking an interpreter that has already started, which is far quicker."""

import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO

from cactus_median.harness.sandbox import python_startup
from cactus_median.harness.sandbox.program import Ending, NamedFiles, Process, Program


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


class Script(Program):
    """A run with a prefix is measured from outside, so it gets a real start."""

    def __init__(
        self, argv: Sequence[str], files: NamedFiles, recursion_limit: int | None, preloaded: Sequence[str]
    ) -> None:
        super().__init__(argv, files, python_environment(recursion_limit))
        self._recursion_limit, self._preloaded = recursion_limit, preloaded
        # All forks share one hash seed, so a new seed for each run needs real starts.
        self._can_fork = os.environ.get("PYTHONHASHSEED", "").isdigit()
        self._warm: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def _start(self, prefix: Sequence[str], streams: Sequence[int], folder: Path | None) -> Process:
        if self._can_fork and not prefix and (self._warm is None or self._warm[0].poll() is not None):
            self._warm_up()
        if prefix or not self._can_fork:
            return super()._start(prefix, streams, folder)
        assert self._warm
        return _Fork(*self._warm, streams, folder or Path.cwd())

    def _warm_up(self) -> None:
        channel, theirs = socket.socketpair()
        options = {"SOCKET": str(theirs.fileno()), "MODULES": " ".join(self._preloaded)}
        # Python sets its streams up as it starts, so they are of the kinds that each fork will get.
        with theirs, tempfile.TemporaryFile() as stdin:
            interpreter = subprocess.Popen(
                self.argv,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                env=os.environ | python_environment(self._recursion_limit, **options),
            )
        unused: list[IO[bytes] | None] = [interpreter.stdout, interpreter.stderr]
        for pipe in filter(None, unused):
            pipe.close()
        self._warm, self._can_fork = (interpreter, channel), _line_from(channel) == python_startup.READY


class _Fork(Process):
    def __init__(
        self,
        interpreter: "subprocess.Popen[bytes]",
        channel: socket.socket,
        streams: Sequence[int],
        folder: Path,
    ) -> None:
        self._interpreter, self._channel = interpreter, channel
        with suppress(ConnectionError):
            socket.send_fds(channel, [os.fsencode(folder)], streams)
        self._pid = _line_from(channel)

    def has_ended(self) -> bool:
        poll = select.poll()
        poll.register(self._channel, select.POLLIN)
        return bool(poll.poll(0))

    def kill(self) -> None:
        if self._pid and not self.has_ended():
            with suppress(ProcessLookupError):
                os.kill(int(self._pid), signal.SIGKILL)

    def wait(self) -> Ending:
        """If the warm interpreter was killed, the run counts as having ended in the same way."""
        if not (line := _line_from(self._channel)):
            return Ending(self._interpreter.wait(), 0.0)
        status, seconds, peak = line.split()
        return Ending(
            os.waitstatus_to_exitcode(int(status)),
            float(seconds),
            int(peak) * (1 if sys.platform == "darwin" else 1024),
        )


def _line_from(channel: socket.socket) -> bytes:
    """Nothing past the line is read, so that polling still sees the next. Empty if the other end is gone."""
    with suppress(ConnectionError):
        return channel.recv(channel.recv(64, socket.MSG_PEEK).find(b"\n") + 1)
    return b""
