"""Run a program under test on one input. Time and memory are watched from outside, by the guard."""

import errno
import os
import resource
import selectors
import signal
import subprocess
import sys
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from cactus_median.harness.execution_errors import (
    ExecutionError,
    Transcript,
    error_from_exit,
    excerpt,
    over_memory,
)
from cactus_median.harness.sandbox.hosts import Limits
from cactus_median.reports.verdicts import Verdict

_CHUNK = 2**16
_STILL_SECONDS = 0.2  # a program that has read nothing for so long has stopped reading
_DEBUG_ROOM = 64  # times the limit on the answer; only a loop that never ends prints more to stderr


def output_limit(input_bytes: int) -> int:
    """Room for n medians, n sums and some debug prints, and soon reached by a loop that prints."""
    return 2**20 + 32 * input_bytes


def flood(limit: int, stream: str = "") -> ExecutionError:
    return ExecutionError(Verdict.OUTPUT_FLOOD, f"the solver printed more than {limit:,} bytes{stream}")


class ProgramRun(NamedTuple):
    stdout: bytes  # or the content of its output file
    stderr: bytes  # of a long one, the head and the tail
    cpu_seconds: float = 0.0


class NamedFiles(NamedTuple):
    """The files that a program opens in place of its standard streams."""

    input: str | None = None
    output: str | None = None


class Ending(NamedTuple):
    status: int  # negative for a signal
    cpu_seconds: float
    peak_bytes: int = 0  # 0 if it is not known


class Position(NamedTuple):
    """Where a program stopped reading its input."""

    offset: int
    seconds: float  # until it got there


class Process(ABC):
    """One run of a program."""

    @abstractmethod
    def has_ended(self) -> bool: ...

    @abstractmethod
    def kill(self) -> None: ...

    @abstractmethod
    def wait(self) -> Ending: ...


class _Child(Process):
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process, self._ending = process, list[Ending]()

    def has_ended(self) -> bool:
        return self._reap(os.WNOHANG)

    def kill(self) -> None:
        if not self._ending:
            os.kill(self._process.pid, signal.SIGKILL)

    def wait(self) -> Ending:
        self._reap(0)
        return self._ending[0]

    def _reap(self, options: int) -> bool:
        if not self._ending and (ended := os.wait4(self._process.pid, options))[0]:
            self._process.returncode = status = os.waitstatus_to_exitcode(ended[1])
            # A child's peak starts at that of its parent.
            peak, own = map(peak_bytes, (ended[2], resource.getrusage(resource.RUSAGE_SELF)))
            self._ending.append(Ending(status, ended[2].ru_utime + ended[2].ru_stime, peak * (peak > own)))
        return bool(self._ending)


class Program:
    """One with named files runs in a scratch folder, which links to all else in the current one."""

    limits: Limits | None = None

    def __init__(
        self,
        argv: Sequence[str],
        files: NamedFiles | None = None,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        """``environment`` adds to that of this process."""
        self.argv = (os.path.abspath(argv[0]) if os.sep in argv[0] else argv[0], *argv[1:])
        self._files, self._environment = files or NamedFiles(), environment
        self._folders: dict[NamedFiles, Path] = {}

    def run(self, text: bytes, prefix: Sequence[str] = (), files: NamedFiles | None = None) -> ProgramRun:
        """Raises ExecutionError if the program floods its output or ends with anything but status 0."""
        files = files or self._files
        if not any(files):
            return self._run(text, prefix, None)
        folder = self._folder_for(files)
        if files.input:
            (folder / files.input).write_bytes(text)
        if not files.output:
            return self._run(text, prefix, folder)
        answer = folder / files.output
        answer.unlink(missing_ok=True)
        run = self._run(text, prefix, folder)
        printed = run.stdout + run.stderr
        if not answer.is_file():
            message = f"the program wrote no file {files.output}"
            raise ExecutionError(Verdict.GARBAGE, message, transcript=Transcript(excerpt(printed)))
        if answer.stat().st_size > output_limit(len(text)):
            raise flood(output_limit(len(text)), f" to {files.output}")
        return ProgramRun(answer.read_bytes(), printed, run.cpu_seconds)

    def bytes_read(self, text: bytes) -> Position:
        """Start the program on a text, and end it once it has stopped reading."""
        with tempfile.TemporaryFile(buffering=0) as stdin, open(os.devnull, "wb") as discarded:
            stdin.write(text)
            stdin.seek(0)
            os.utime(stdin.fileno(), (0, time.time()))
            folder = self._folder_for(self._files)  # so that what it writes goes to a scratch folder
            process = self._start((), (stdin.fileno(), discarded.fileno(), discarded.fileno()), folder)
            started = moved = time.monotonic()
            offset = 0
            while not process.has_ended() and not (offset and time.monotonic() > moved + _STILL_SECONDS):
                time.sleep(0.002)
                if offset != (offset := stdin.tell()):
                    moved = time.monotonic()
            process.kill()
            process.wait()
            # A program that maps its input, or opens it anew, changes only the time of the last access.
            return Position(
                stdin.tell() or len(text) * bool(os.fstat(stdin.fileno()).st_atime), moved - started
            )

    def _folder_for(self, files: NamedFiles) -> Path:
        if files not in self._folders:
            folder = self._folders[files] = Path(tempfile.mkdtemp())
            for entry in Path.cwd().iterdir():
                if entry.name not in files:
                    (folder / entry.name).symlink_to(entry)
        return self._folders[files]

    def _run(self, text: bytes, prefix: Sequence[str], folder: Path | None) -> ProgramRun:
        with ExitStack() as ours:
            # Standard input is a file, as on a judge, where programs may take its size or map it.
            with tempfile.TemporaryFile() as stdin, ExitStack() as theirs:
                stdin.write(text)
                stdin.seek(0)
                readers, writers = zip(os.pipe(), os.pipe(), strict=True)
                for reader, writer in zip(readers, writers, strict=True):
                    ours.callback(os.close, reader)
                    theirs.callback(os.close, writer)
                process = self._start(prefix, (stdin.fileno(), *writers), folder)
            try:
                stdout, stderr = _read_output(process, readers, output_limit(len(text)))
            except ExecutionError:
                process.kill()
                raise
            finally:
                status, seconds, peak = process.wait()
        # The guard samples the memory, and so may miss a brief peak. A tool that wraps the run has its own.
        if self.limits and not prefix and peak > self.limits.memory_bytes:
            raise over_memory(self.limits.memory)
        if status:
            raise error_from_exit(status, stderr, stdout)
        return ProgramRun(stdout, stderr, seconds)

    def _start(self, prefix: Sequence[str], streams: Sequence[int], folder: Path | None) -> Process:
        stdin, stdout, stderr = streams
        argv, environment = [*prefix, *self.argv], self._environment and {**os.environ, **self._environment}
        try:
            return _Child(
                subprocess.Popen(
                    argv, stdin=stdin, stdout=stdout, stderr=stderr, cwd=folder, env=environment or None
                )
            )
        except OSError as error:
            if error.errno in (
                errno.EAGAIN,
                errno.ENOMEM,
                errno.EMFILE,
                errno.ENFILE,
            ):  # the machine's trouble
                raise
            raise ExecutionError(
                Verdict.CRASH, f"cannot start {self.argv[0]}: {error.strerror}", "no start"
            ) from None


def with_limits(argv: Sequence[str], stack: int, memory: int) -> list[str]:
    """The JVM and node size their stacks and heaps themselves, so they are told. The user's own flags win."""
    node = [f"--stack-size={stack * 900}", f"--max-old-space-size={memory}"]
    # One array must fit the old generation, which by default is only two thirds of the heap.
    java = [f"-Xss{min(stack, 1024)}m", f"-Xmx{memory}m", "-XX:NewRatio=7"]
    flags = {"java": java, "node": node, "nodejs": node}
    return [argv[0], *flags.get(os.path.basename(argv[0]), ()), *argv[1:]]


def runtime_memory(argv: Sequence[str]) -> int:
    """The MB that the JVM may take beside its heap. As on a judge, the limit is for the heap."""
    return 160 * (os.path.basename(argv[0]) == "java")


def peak_bytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _read_output(process: Process, pipes: Sequence[int], limit: int) -> tuple[bytes, bytes]:
    stdout, stderr, debug_bytes = bytearray(), bytearray(), 0
    with selectors.PollSelector() as selector:
        selector.register(pipes[0], selectors.EVENT_READ, stdout)
        selector.register(pipes[1], selectors.EVENT_READ, stderr)
        while selector.get_map():
            ready = selector.select(0.1)
            if not ready and process.has_ended() and not (ready := selector.select(0)):
                break  # only a child that it left behind holds the pipes
            for key, _ in ready:
                if not (chunk := os.read(key.fd, _CHUNK)):
                    selector.unregister(key.fd)
                key.data.extend(chunk)
                debug_bytes += len(chunk) * (key.data is stderr)
            del stderr[_CHUNK:-_CHUNK]
            if len(stdout) > limit:
                raise flood(limit, " to standard output")
            if debug_bytes > _DEBUG_ROOM * limit:
                raise flood(_DEBUG_ROOM * limit, " to standard error")
    return bytes(stdout), bytes(stderr)
