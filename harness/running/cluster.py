"""Run batches on a Dask cluster."""

import contextlib
import hashlib
import logging
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from pathlib import Path
from typing import Any

from cactus_median.harness.campaigns.batches import Batch, BatchResult, Pool, release_checkers, run_batch
from cactus_median.harness.errors import RunError, UsageError
from cactus_median.harness.solvers.function_starts import package_files, pickled

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1.0


class DaskPool(Pool):
    def __init__(self, address: str, note: Callable[[str], None]) -> None:
        super().__init__()
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise UsageError("--scheduler needs Dask: install cactus-median with the extra [dask]") from None
        for logger in ("distributed", "distributed.client"):  # their tracebacks repeat our own message
            logging.getLogger(logger).setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise UsageError(f"--scheduler: cannot connect to {address}: {error}") from None
        self._address, self._executor = address, self._client.get_executor(pure=False)
        self.losses = (*Pool.losses, KilledWorker)
        self._threads = sum(self._client.nthreads().values())
        self._scheduler_checked = False
        if not self._threads:
            note(f"the cluster at {address} has no worker yet; waiting for one")

    def window(self, memory_needed: int) -> int:
        """Follows the cluster as workers come and go."""
        with contextlib.suppress(Exception):
            self._threads = sum(self._client.nthreads().values())
        return 4 * max(self._threads, 1)

    def submit(self, batch: Batch) -> "Future[BatchResult]":
        self._require_scheduler()
        task = pickled((_run_if_same_code, batch, _code_fingerprint()), batch.definition)
        try:
            if not self._scheduler_checked:
                self._client.run_on_scheduler(_unpickler(), pickled((_code_fingerprint,)))
                self._scheduler_checked = True
            future: Future[BatchResult] = self._executor.submit(_unpickler(), task)
        except ImportError as error:
            raise _not_installed("the scheduler", error) from None
        except Exception as error:
            raise RunError(f"lost the scheduler at {self._address}: {error}") from None
        return future

    def result_of(self, future: "Future[BatchResult]") -> BatchResult:
        self._await(future)
        try:
            return future.result()
        except ImportError as error:
            raise _not_installed("a worker", error) from None

    def abandon(self, futures: list["Future[BatchResult]"]) -> None:
        for future in futures:  # Dask cannot stop a task that has started
            self._await(future)

    def stop_workers(self) -> None:
        with contextlib.suppress(Exception):  # a worker that misses this lets go when it has been idle
            self._require_scheduler()
            self._client.run(_unpickler(), pickled((release_checkers, self.run)), on_error="ignore")

    def close(self) -> None:
        self.stop_workers()
        with contextlib.suppress(Exception):
            self._client.close(timeout=_CONNECT_SECONDS)

    def _await(self, future: "Future[Any]") -> None:
        """Wait for a future while the scheduler lives. Without that, Dask may leave it pending for ever."""
        while not future.done():
            self._require_scheduler()
            wait([future], _POLL_SECONDS)

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise RunError(f"lost the scheduler at {self._address}")


def _not_installed(who: str, error: ImportError) -> RunError:
    return RunError(f"{who} of the cluster cannot import cactus-median ({error}): install it there")


def _unpickler() -> Callable[[bytes], Any]:
    """A function that travels by value, and unpickles its task only once it runs.

    A worker dies in silence if Dask itself cannot unpickle a task. This way the ImportError comes back.
    """

    def call(task: bytes) -> Any:
        import pickle

        function, *arguments = pickle.loads(task)
        return function(*arguments)

    call.__module__ = "__main__"  # else the function's own module is imported
    return call


def _run_if_same_code(batch: Batch, fingerprint: str) -> BatchResult:
    if fingerprint != _code_fingerprint():
        raise RunError("a worker has another version of cactus-median than this run: install the same")
    return run_batch(batch)


@cache
def _code_fingerprint() -> str:
    """A digest of the code that decides which cases a run checks and how it judges them."""
    files = package_files("graphs", "generators", "oracle", "solver", "harness")
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()
