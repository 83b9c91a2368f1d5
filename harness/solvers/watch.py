"""The time and the memory of a solver's processes, sampled from outside while it works.

Time spent waiting for a core is not counted, so a busy machine makes no solver time out. Only Linux tells
that time; elsewhere the clock is the wall clock. Resident memory is sampled, because a limit on address space
breaks numba, the JVM, Go and sanitizers. A process can touch about 100 MB between two samples.
"""

import contextlib
import os
import time
from collections.abc import Callable
from glob import glob
from pathlib import Path

import psutil

from cactus_median.harness.solvers.launcher import cpu_and_queued

SAMPLE_SECONDS = 0.025

_LONGEST_GAP = 1.0  # seconds between two samples; in a longer one the whole machine stood still
_KERNEL_LISTS_CHILDREN = os.path.exists("/proc/thread-self/children")


class Watch:
    """Watches the descendants of a process. With ``spare_forks``, copies of that process hold no memory."""

    def __init__(self, parent: int, *, spare_forks: bool) -> None:
        self._parent, self._spare_forks = parent, spare_forks
        self._processes: list[psutil.Process] = []
        self._next_sample = 0.0
        self.restart_clock()

    def restart_clock(self) -> None:
        self._wall = self.cpu = self._queued = 0.0
        self._last_tick = time.monotonic()
        self._threads: dict[str, tuple[float, float]] | None = None

    @property
    def seconds(self) -> float:
        return max(self._wall - self._queued, min(self.cpu, self._wall))

    def tick(self) -> bool:
        """Advance the clock, and take a sample if one is due. Returns whether one was."""
        now = time.monotonic()
        self._wall, self._last_tick = self._wall + min(now - self._last_tick, _LONGEST_GAP), now
        if now < self._next_sample:
            return False
        with contextlib.suppress(psutil.Error):
            self._processes = descendants(psutil.Process(self._parent))
        self._read_threads()
        self._next_sample = time.monotonic() + SAMPLE_SECONDS
        return True

    def holds_more_than(self, limit: int) -> bool:
        # Resident sizes are quick to read, but count a page that processes share once for each of them.
        processes = self._processes
        if _total(_resident, processes) <= limit:
            return False
        if self._spare_forks:
            processes = [process for process in processes if not _is_fork_of(process, self._parent)]
        return _total(_proportional, processes) > limit

    def _read_threads(self) -> None:
        threads = {}
        for process in self._processes:
            for task in glob(f"{process.pid}/task/*", root_dir="/proc"):
                if times := cpu_and_queued(task):
                    threads[task] = times
        for task, (cpu_seconds, queued_seconds) in threads.items() if self._threads is not None else ():
            cpu_before, queued_before = (self._threads or {}).get(task, (0.0, 0.0))
            self.cpu += cpu_seconds - cpu_before
            self._queued += queued_seconds - queued_before
        self._threads = (self._threads or {}) | threads


def descendants(parent: psutil.Process) -> list[psutil.Process]:
    """All descendants, from the kernel's lists. psutil would read every process, which is too slow."""
    if not _KERNEL_LISTS_CHILDREN:
        return parent.children(recursive=True)
    processes = [parent]
    for process in processes:
        for listing in glob(f"/proc/{process.pid}/task/*/children"):
            with contextlib.suppress(OSError, psutil.Error):  # it may have just ended
                processes += map(psutil.Process, map(int, Path(listing).read_text().split()))
    return processes[1:]


def _is_fork_of(process: psutil.Process, parent: int) -> bool:
    try:
        return process.ppid() == parent and process.cmdline() == psutil.Process(parent).cmdline()
    except psutil.Error:
        return True


def _total(size: Callable[[psutil.Process], int], processes: list[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            total += size(process)
    return total


def _resident(process: psutil.Process) -> int:
    return process.memory_info().rss


def _proportional(process: psutil.Process) -> int:
    """Shared pages are divided among their users. Where the system will not tell, they count in full."""
    try:
        memory = process.memory_full_info()
    except psutil.AccessDenied:
        return _resident(process)
    return getattr(memory, "pss", memory.uss)
