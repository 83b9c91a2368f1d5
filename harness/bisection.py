"""The one bisection of the harness."""

from collections.abc import Callable


def last_true(low: int, high: int, holds: Callable[[int], bool], *, from_below: bool = False) -> int:
    """A number in low..high - 1 for which ``holds`` is true, and false for the next.

    It is taken to be true for ``low`` and false for ``high``, and is called for neither. ``from_below``
    starts with small steps that double, for where small numbers are cheaper to try, or likelier.
    """
    while high - low > 1:
        middle = (low + high) // 2
        middle = min(2 * low + 1, middle) if from_below else middle
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
