"""Run a solver where its crashes, hangs and memory use cannot harm the campaign.

This is the harness's side: it sends a task to a worker, and watches the clock, the memory and the output.
It guards against accidents and not against malice, since the solver runs with the user's own rights.
"""

import contextlib
import os
import pickle
import select
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any

from cactus_median.harness.errors import (
    ExecutionError,
    InternalError,
    RunError,
    UsageError,
    error_from_exit,
    excerpt,
    over_memory,
    over_time_limit,
)
from cactus_median.harness.solvers.hosts import Host, InProcess, Limits, Result
from cactus_median.harness.solvers.program import flood, output_limit
from cactus_median.harness.solvers.starts import Start
from cactus_median.harness.solvers.watch import SAMPLE_SECONDS, Watch
from cactus_median.harness.solvers.worker import HEADER, START, STATUS, STOP, TRANSFER_COPIES, Launch, frame
from cactus_median.reports.verdicts import Verdict

_LOAD_SECONDS = 60.0  # imports may take longer than a case
_SLOW_FLOOD = 16  # a loop that prints little at a time runs out of time first
_CHUNK = 2**20


class WorkerLost(RuntimeError):
    """One of our own processes died, which is no fault of the solver."""


def start_python(
    module: str, channel: socket.socket, prefix: Sequence[str] = (), **environment: str
) -> "subprocess.Popen[bytes]":
    """Start ``module.main(channel)`` in a new interpreter."""
    code = f"import socket; from {module} import main; main(socket.socket(fileno={channel.fileno()}))"
    return subprocess.Popen(
        # With -P, a file in the user's folder cannot shadow our imports.
        [*prefix, sys.executable, "-P", "-c", code],
        stdin=subprocess.DEVNULL,
        pass_fds=[channel.fileno()],
        start_new_session=True,  # Ctrl-C is for the harness to handle
        env={"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ) | environment,
    )


Supervisor = tuple[socket.socket, "subprocess.Popen[bytes]"]

_spare_supervisors: ContextVar[dict[object, Supervisor] | None] = ContextVar("supervisors", default=None)


@contextlib.contextmanager
def reusing_supervisors() -> Iterator[None]:
    """Inside the block, a closed sandbox leaves its supervisor to the next, which saves starting Python."""
    spares: dict[object, Supervisor] = {}
    token = _spare_supervisors.set(spares)
    try:
        yield
    finally:
        _spare_supervisors.reset(token)
        for each in spares.values():
            _end_supervisor(each)


def _supervisor_key(limits: Limits) -> object:
    return limits.hash_seed, limits.stack


def _new_supervisor(limits: Limits) -> Supervisor:
    """Start a supervisor. A shell sets the stack's size first, as Python 3.14 reads it only at its start."""
    shell = ["/bin/sh", "-c", f'ulimit -S -s {limits.stack_bytes // 2**10}; exec "$@"', "sh"]
    control, theirs = socket.socketpair()
    with theirs:
        return control, start_python(frame.__module__, theirs, shell, PYTHONHASHSEED=limits.hash_seed)


def _end_supervisor(ending: Supervisor) -> None:
    ending[0].close()
    ending[1].wait()


def host_for(name: str, start: Start, limits: Limits) -> Host:
    """A sandbox for a function, unless that cannot leave this process."""
    return Sandbox(name, start.load, limits) if start.is_picklable else InProcess(start.load)


class Sandbox(Host):
    """A worker process that persists between calls, and is replaced after it crashes or hits a limit."""

    def __init__(
        self, name: str, load: Callable[[], Any], limits: Limits, *, spare_worker: bool = False
    ) -> None:
        """``load`` runs in the worker. With ``spare_worker``, only the memory of what that starts counts."""
        self._name, self._launch, self._limits = name, Launch(load, limits), limits
        spare = (_spare_supervisors.get() or {}).pop(_supervisor_key(limits), None)
        self._control, self._supervisor = spare or _new_supervisor(limits)
        self._watch = Watch(self._supervisor.pid, spare_forks=spare_worker)
        self._channel: socket.socket | None = None
        self._output, self._printed = -1, bytearray()

    def close(self) -> None:
        spares, key = _spare_supervisors.get(), _supervisor_key(self._limits)
        if spares is not None and key not in spares:
            with contextlib.suppress(WorkerLost):
                self.restart()
                spares[key] = self._control, self._supervisor
                return
        _end_supervisor((self._control, self._supervisor))
        self._drop_worker()

    def call_each(
        self,
        task: Callable[..., Result],
        arguments: Sequence[tuple[Any, ...]],
        timeout: float,
        cpu_limit: float | None = None,
    ) -> list[Result | ExecutionError]:
        """All calls are sent at once, and each has the whole timeout from the end of the one before."""
        results: list[Result | ExecutionError] = []
        try:
            if self._channel is None:
                self._start_worker()
            self._exchange((task, arguments), results, len(arguments), timeout, cpu_limit)
        except ExecutionError as error:
            results.append(error)
        if isinstance(last := results[-1], ExecutionError):
            last.transcript = last.transcript._replace(printed=last.transcript.printed or self.printed)
            if last.verdict.is_limit:  # an exception or a program's exit leaves the worker sound
                self.restart()
        return results

    @property
    def printed(self) -> str:  # type: ignore[override]
        return excerpt(self._printed)

    def restart(self) -> int:
        """End the worker and all that it started, and give its exit status. The next call gets a new one."""
        if self._channel is None:
            return 0
        try:
            self._control.sendall(STOP)
            status: int = STATUS.unpack(self._control.recv(STATUS.size, socket.MSG_WAITALL))[0]
        except Exception as error:
            raise WorkerLost("the process that guards the solver was killed") from error
        finally:
            self._drop_worker()
        return status

    def _drop_worker(self) -> None:
        if self._channel is not None:
            self._channel.close()
            os.close(self._output)
            self._channel = None

    def _start_worker(self) -> None:
        self._channel, theirs = socket.socketpair()
        self._channel.setblocking(False)
        self._output, their_output = os.pipe()
        with theirs, contextlib.suppress(ConnectionError):  # a dead supervisor shows in the exchange
            socket.send_fds(self._control, [START], [theirs.fileno(), their_output])
        os.close(their_output)
        os.set_blocking(self._output, False)
        loaded: list[Any] = []
        self._exchange(self._launch, loaded, 1, max(self._limits.timeout, _LOAD_SECONDS))
        self.load_seconds = self.seconds
        if isinstance(error := loaded[0], ExecutionError):
            self.restart()
            if error.verdict is not Verdict.EXCEPTION:
                raise error
            raise UsageError(f"cannot load {self._name}: {error.message}")

    def _exchange(
        self, request: Any, results: list[Any], count: int, timeout: float, cpu_limit: float | None = None
    ) -> None:
        """Send a request, and add its replies to ``results``. ExecutionError if the solver gives out."""
        channel, watch = self._channel, self._watch
        assert channel is not None
        unsent, received, self._printed = memoryview(frame(request)), bytearray(), bytearray()
        # The limit is for the solver, not for the graph and the answer on their way.
        memory_limit = self._limits.memory_bytes + TRANSFER_COPIES * len(unsent)
        most_printed = output_limit(len(unsent))
        poll = select.poll()
        poll.register(channel, select.POLLIN | select.POLLOUT)
        poll.register(self._output, select.POLLIN)
        watch.restart_clock()
        while True:
            ready = dict(poll.poll(1000 * SAMPLE_SECONDS))
            if self._output in ready and not self._read_output():
                poll.unregister(self._output)
            try:
                if ready.get(channel.fileno(), 0) & ~select.POLLOUT:
                    if not (chunk := channel.recv(_CHUNK)):
                        raise ConnectionResetError
                    received += chunk
                elif channel.fileno() in ready:
                    unsent = unsent[channel.send(unsent) :]
                    if not unsent:
                        poll.modify(channel, select.POLLIN)
            except ConnectionError:
                self._read_output()
                raise error_from_exit(self.restart(), self._printed) from None
            sampled = watch.tick()
            while len(received) >= HEADER.size and len(received) >= (
                end := HEADER.size + HEADER.unpack_from(received)[0]
            ):
                results.append(reply := pickle.loads(received[HEADER.size : end]))
                del received[:end]
                if isinstance(reply, InternalError | RunError):
                    raise reply
                self.seconds = watch.seconds
                watch.restart_clock()
                if len(results) == count or (isinstance(reply, ExecutionError) and reply.verdict.is_limit):
                    self._read_output()
                    return
                del self._printed[: -most_printed // _SLOW_FLOOD // 2]
            if len(self._printed) > most_printed:
                raise flood(most_printed)
            if sampled and watch.holds_more_than(memory_limit):
                raise over_memory(self._limits.memory)
            if cpu_limit and watch.cpu > cpu_limit:
                raise over_time_limit(self._limits.time_limit or cpu_limit)
            if watch.seconds > timeout:
                if len(self._printed) > most_printed // _SLOW_FLOOD:
                    raise flood(most_printed // _SLOW_FLOOD)
                raise ExecutionError(Verdict.TIMEOUT, f"no answer within {timeout:g} s")

    def _read_output(self) -> bool:
        """Keep what the solver has printed. False once it has closed its output."""
        with contextlib.suppress(BlockingIOError):
            self._printed += (chunk := os.read(self._output, _CHUNK))
            return bool(chunk)
        return True
