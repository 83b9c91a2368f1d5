"""Run batches in local processes, each served by a thread.

``multiprocessing`` does not fit: a spawned worker runs the caller's script again, and a forked one inherits
the folder's lock and the sockets of other sandboxes.
"""

import contextlib
import os
import queue
import socket
import subprocess
import sys
import threading
import time
import traceback
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing.connection import Connection

import cloudpickle
import psutil

from cactus_median.harness.campaigns.batches import Batch, BatchResult, Pool, run_batch
from cactus_median.harness.solvers.function_starts import pickled
from cactus_median.harness.solvers.sandbox import WorkerLost, start_python

_STOP_SECONDS = 5


def local_pool(jobs: int) -> Pool:
    return Pool() if jobs == 1 else ProcessPool(jobs)


class ProcessPool(Pool):
    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs, self._threads = jobs, ThreadPoolExecutor(jobs)
        self._workers: list[_Worker] = []
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()

    def window(self, memory_needed: int) -> int:
        return max(1, min(4 * self._jobs, psutil.virtual_memory().total // max(memory_needed, 1)))

    def submit(self, batch: Batch) -> "Future[BatchResult]":
        if len(self._workers) < self._jobs:
            self._workers.append(worker := _Worker())
            self._idle.put(worker)
        return self._threads.submit(self._run, pickled(batch, batch.definition))

    def stop_workers(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.stop()
        self._threads.shutdown()
        super().stop_workers()
        self._threads, self._workers, self._idle = ThreadPoolExecutor(self._jobs), [], queue.SimpleQueue()

    def _run(self, batch: bytes) -> BatchResult:
        worker = self._idle.get()
        try:
            return worker.run(batch)
        finally:
            self._idle.put(worker)


class _Worker:
    def __init__(self) -> None:
        self._stopped = False
        self._start()

    def _start(self) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            self._process: subprocess.Popen[bytes] = start_python(__name__, theirs)
        self._connection = Connection(ours.detach())
        self._connection.send((os.getpid(), sys.path))

    def run(self, batch: bytes) -> BatchResult:
        try:
            self._connection.send_bytes(batch)
            reply: BatchResult | Exception = self._connection.recv()
        except (EOFError, OSError):
            self._process.kill()
            self._process.wait()
            if not self._stopped:
                self._start()
            raise WorkerLost from None
        if isinstance(reply, Exception):
            raise reply
        return reply

    def stop(self) -> None:
        """Kill the worker, and wait for its sandboxes' supervisors, which end their solvers and then exit."""
        self._stopped, supervisors, deadline = True, [], time.monotonic() + _STOP_SECONDS
        with contextlib.suppress(psutil.Error):
            supervisors = psutil.Process(self._process.pid).children()
        self._process.kill()
        self._process.wait()
        for supervisor in supervisors:
            with contextlib.suppress(psutil.Error):
                while supervisor.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                    time.sleep(0.01)


def main(channel: socket.socket) -> None:
    """A worker: answer each batch with its segments, or with the exception that it raised."""
    connection = Connection(channel.detach())
    with contextlib.suppress(EOFError, ConnectionError):
        parent, search_path = connection.recv()
        sys.path += search_path
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()
        while batch := connection.recv_bytes():
            try:
                reply: object = run_batch(cloudpickle.loads(batch))
            except Exception as error:
                error.add_note(f"In the worker:\n{traceback.format_exc()}")
                reply = error
            connection.send_bytes(cloudpickle.dumps(reply))


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
