"""The processor time of a process with all that it has started."""

from contextlib import suppress

import psutil


def cpu_seconds(process: psutil.Process | None = None) -> float:
    """Of the process, its living descendants, and those that any of them has waited for."""
    root, total = process or psutil.Process(), 0.0
    for each in (root, *root.children(recursive=True)):
        with suppress(psutil.Error):
            total += sum(each.cpu_times()[:4])
    return total
