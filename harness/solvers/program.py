"""Run a program under test on one input. Time and memory are watched from outside, by the sandbox.

Its standard streams are files, as on a judge: a program may take the size of its input or map it, and one
that exits at once loses no output.
"""

import fcntl
import os
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from cactus_median.harness.errors import (
    ExecutionError,
    Transcript,
    error_from_exit,
    excerpt,
    over_memory,
)
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.harness.solvers.processes import Child, Ending, ForkServer, Process
from cactus_median.reports.verdicts import Verdict

_KEPT = 2**16  # bytes at each end of standard error
_DEBUG_ROOM = 64  # times the limit on the answer; only a loop that never ends prints more to stderr
_LOOK_SECONDS = 0.01  # between two looks at how much a running program has printed
_STILL_SECONDS = 0.2  # a program that has read nothing for so long has stopped reading
_LONGEST_FORKED = 2**16  # bytes of input. A larger case gains nothing by a fork, and may near a time limit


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


class Position(NamedTuple):
    """Where a program stopped reading its input."""

    offset: int
    seconds: float  # until it got there


class Program:
    """One with named files runs in a scratch folder, which links to all else in the current one."""

    def __init__(
        self,
        argv: Sequence[str],
        files: NamedFiles | None = None,
        environment: Mapping[str, str] | None = None,
        limits: Limits | None = None,
        server_environment: Mapping[str, str] | None = None,
    ) -> None:
        """``environment`` adds to that of this process. ``server_environment`` makes it a fork server."""
        self.argv = (os.path.abspath(argv[0]) if os.sep in argv[0] else argv[0], *argv[1:])
        self._files, self._environment, self._limits = files or NamedFiles(), environment or {}, limits
        self._server_environment = server_environment
        self._server: ForkServer | None = None
        self._folders: dict[NamedFiles, Path] = {}

    def run(
        self,
        text: bytes,
        prefix: Sequence[str] = (),
        files: NamedFiles | None = None,
        *,
        may_fork: bool = False,
    ) -> ProgramRun:
        """Raises ExecutionError if the program floods its output or ends with anything but status 0.

        ``prefix`` is a command that runs the program to measure it.
        """
        files = files or self._files
        folder = self._folder_for(files) if any(files) else None
        if folder and files.input:
            (folder / files.input).write_bytes(text)
        if not (folder and files.output):
            return self._run(text, prefix, folder, may_fork and not prefix)
        answer = folder / files.output
        answer.unlink(missing_ok=True)
        run = self._run(text, prefix, folder, may_fork and not prefix)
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
            streams = stdin.fileno(), discarded.fileno(), discarded.fileno()
            process, offset = Child(self.argv, streams, folder, self._environment), 0
            started = moved = time.monotonic()
            while not (process.wait(0.002) or (offset and time.monotonic() > moved + _STILL_SECONDS)):
                if offset != (offset := stdin.tell()):
                    moved = time.monotonic()
            process.kill()
            # A program that maps its input, or opens it anew, changes only the time of the last access.
            is_touched = bool(os.fstat(stdin.fileno()).st_atime)
            return Position(stdin.tell() or len(text) * is_touched, moved - started)

    def _folder_for(self, files: NamedFiles) -> Path:
        if files not in self._folders:
            folder = self._folders[files] = Path(tempfile.mkdtemp())
            for entry in Path.cwd().iterdir():
                if entry.name not in files:
                    (folder / entry.name).symlink_to(entry)
        return self._folders[files]

    def _run(self, text: bytes, prefix: Sequence[str], folder: Path | None, may_fork: bool) -> ProgramRun:
        with ExitStack() as stack:
            streams = stdin, stdout, stderr = [stack.enter_context(_scratch_file()) for _ in range(3)]
            written = 0
            while written < len(text):
                written += os.pwrite(stdin, text[written:], written)
            fcntl.fcntl(stderr, fcntl.F_SETFL, os.O_APPEND)  # so that it can be cut while the program runs
            process = self._forked(streams, folder) if may_fork and len(text) <= _LONGEST_FORKED else None
            process = process or Child([*prefix, *self.argv], streams, folder, self._environment)
            stack.callback(process.kill)
            ending, printed = _awaited(process, stdout, stderr, output_limit(len(text)))
            answer = os.pread(stdout, os.fstat(stdout).st_size, 0)
        # The sandbox samples the memory, and so may miss a brief peak. A command that measures has its own.
        if self._limits and not prefix and ending.peak_bytes > self._limits.memory_bytes:
            raise over_memory(self._limits.memory)
        if ending.status:
            raise error_from_exit(ending.status, printed, answer)
        return ProgramRun(answer, printed, ending.cpu_seconds)

    def _forked(self, streams: Sequence[int], folder: Path | None) -> Process | None:
        """None where the program needs a plain start."""
        if self._server_environment is not None and not self._server:
            self._server = ForkServer(self.argv, self._server_environment)
        if not (self._server and self._server.is_ready):
            return None
        if (process := self._server.fork(streams, folder)) is None:
            self._server = None
        return process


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


@contextmanager
def _scratch_file() -> Iterator[int]:
    """The descriptor of an empty file with no name, which is kept in memory where the system can do that."""
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("stream")
    else:
        descriptor, name = tempfile.mkstemp()
        os.unlink(name)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _awaited(process: Process, stdout: int, stderr: int, limit: int) -> tuple[Ending, bytes]:
    """How a process ends, and both ends of its standard error. Raises ExecutionError on a flood."""
    kept, dropped = b"", 0
    while True:
        ending, size = process.wait(_LOOK_SECONDS), os.fstat(stderr).st_size
        if os.fstat(stdout).st_size > limit:
            raise flood(limit, " to standard output")
        if dropped + size > _DEBUG_ROOM * limit:
            raise flood(_DEBUG_ROOM * limit, " to standard error")
        if size and (ending or size > limit):
            kept += os.pread(stderr, _KEPT, 0) + os.pread(stderr, _KEPT, max(size - _KEPT, _KEPT))
            kept, dropped = kept[:_KEPT] + kept[_KEPT:][-_KEPT:], dropped + size
            os.ftruncate(stderr, 0)
        if ending:
            return ending, kept
