"""How a run tells its caller what is happening."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:  # ``solve`` shows its progress through an Observer too, and must start quickly
    from cactus_median.reports.result import RunResult

Item = TypeVar("Item")


class Observer:
    """Ignores everything. A subclass overrides what it wants to show."""

    def note(self, message: str) -> None:
        """What the run is doing."""

    def remark(self, message: str) -> None:
        """What the user should know, even where progress is not shown."""
        self.note(f"note: {message}")

    def step_started(self, name: str, *, resumed: bool = False) -> None:
        """A campaign, or another step that may take long, begins."""

    def step_advanced(self, share: float, counts: str) -> None:
        return

    def step_ended(self, summary: str = "") -> None:
        """Also called, with no summary, if an error or an interrupt ends the step."""

    def run_ended(self, result: "RunResult") -> None:
        """The reports are written. Also called if an error or an interrupt ends the run."""

    def raise_if_interrupted(self) -> None:
        """Called before a batch is recorded: numba can swallow a KeyboardInterrupt, or disguise it."""

    def over(self, step: str, items: Iterable[Item], total: int) -> Iterator[Item]:
        """The items, as a step that advances with each."""
        self.step_started(step)
        try:
            for done, item in enumerate(items, 1):
                yield item
                self.step_advanced(done / total, f"{done:,} of {total:,}")
        finally:
            self.step_ended()
