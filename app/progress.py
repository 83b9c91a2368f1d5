"""Progress on stderr: a bar on a terminal, and a plain line now and then in a log."""

import sys
import time
from typing import TYPE_CHECKING

from cactus_median.harness.observer import Observer
from cactus_median.reports.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BETWEEN_LINES = 10.0


class ProgressObserver(Observer):
    def __init__(self) -> None:
        self._bar: Progress | None = None
        self.step = ""
        self._started = self._last_line = 0.0

    def note(self, message: str) -> None:
        print(printable(message), file=sys.stderr, flush=True)

    def step_started(self, name: str, *, resumed: bool = False) -> None:
        self.step, self._first_share = name, None if resumed else 0.0
        self._started = self._last_line = time.monotonic()
        if not sys.stderr.isatty():
            self.note(f"{name}: {'resumed' if resumed else 'started'}")
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

        columns = TextColumn("{task.description:<12}"), BarColumn(20), TimeRemainingColumn(compact=True)
        counts = TextColumn("left; {task.fields[counts]}")
        self._bar = Progress(
            *columns, counts, console=Console(stderr=True), transient=True, refresh_per_second=2
        )
        self._bar.add_task(name, total=1, counts="")
        self._bar.start()

    def step_advanced(self, share: float, counts: str) -> None:
        if self._first_share is None:  # a resumed step's pace is known only from here on
            self._first_share, self._started = share, time.monotonic()
        if self._bar is not None:
            self._bar.update(self._bar.task_ids[0], completed=share, counts=counts)
        elif (now := time.monotonic()) - self._last_line >= _SECONDS_BETWEEN_LINES and share < 1:
            self._last_line, gained = now, share - self._first_share
            left = f", about {(now - self._started) * (1 - share) / gained:,.0f} s left" if gained > 0 else ""
            self.note(f"{self.step}: {share:.0%}, {counts}{left}")

    def step_ended(self, summary: str = "") -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
        if summary:
            self.note(f"{self.step}: {summary}")
