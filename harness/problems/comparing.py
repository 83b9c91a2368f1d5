"""Whether two answers of unknown form are equal: as Python values, or as the tokens of a program's output."""

import math
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from cactus_median.harness.problems.words import differ


class Opaque(str):
    """Stands for an object that has no plain form, and says what it is, as in "a socket"."""


class Fields(dict[Any, Any]):
    """Stands for an object. It can be a member of a set, as the object could."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


class NamedItems(Fields):
    """Stands for a named tuple, and so equals a list of its values too."""


class Difference(NamedTuple):
    place: str  # such as "[2]"; empty for the values themselves
    expected: Any
    actual: Any


def opaque_in(value: Any) -> Opaque | None:
    """The first part of a plain value that cannot be compared."""
    if isinstance(value, list | tuple | dict | frozenset):
        parts = (*value, *value.values()) if isinstance(value, dict) else value
        return next(filter(None, map(opaque_in, parts)), None)
    return value if isinstance(value, Opaque) else None


def first_difference(expected: Any, actual: Any, tolerance: float) -> Difference | None:
    """Where two plain values first differ. None if they are equal.

    Lists, tuples and arrays are alike. A set equals a list that has each of its members once.
    """
    expected, actual = _comparable(expected, actual), _comparable(actual, expected)
    whole = Difference("", expected, actual)
    if not (isinstance(expected, list | dict | frozenset) and isinstance(actual, list | dict | frozenset)):
        return None if _are_close(expected, actual, tolerance) else whole
    if len(expected) != len(actual) or isinstance(expected, dict) != isinstance(actual, dict):
        return whole
    if isinstance(expected, frozenset) or isinstance(actual, frozenset):
        return None if _can_be_paired(expected, actual, tolerance) else whole
    if isinstance(expected, dict) and isinstance(actual, dict) and expected.keys() != actual.keys():
        return None if _can_be_paired(expected.items(), actual.items(), tolerance) else whole
    for place in expected if isinstance(expected, dict) else range(len(expected)):
        if found := first_difference(expected[place], actual[place], tolerance):
            return found._replace(place=f"[{place!r}]{found.place}")
    return None


def _comparable(value: Any, other: Any) -> Any:
    if isinstance(value, NamedItems) and not isinstance(other, dict):
        return list(value.values())
    return value.tolist() if isinstance(value, np.ndarray) else list(value) if type(value) is tuple else value


def _can_be_paired(expected: Collection[Any], actual: Collection[Any], tolerance: float) -> bool:
    """Whether each member has an equal one of its own among as many others."""

    def are_equal(first: Any, second: Any) -> bool:
        return first_difference(first, second, tolerance) is None

    # Sorting settles nearly all cases. It fails for members that have no order, or nearly equal first items.
    with suppress(TypeError, ValueError, ArithmeticError):
        pairs = (sorted(_comparable(item, None) for item in each) for each in (expected, actual))
        if all(map(are_equal, *pairs)):
            return True
    others, partners = list(actual), []
    usual = set(map(repr, others))
    for member in sorted(expected, key=lambda each: repr(each) in usual):  # one with no partner ends it soon
        partners.append([are_equal(member, other) for other in others])
        if not any(partners[-1]):
            return False
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    return bool((maximum_bipartite_matching(csr_array(partners)) >= 0).all())


def _are_close(expected: Any, actual: Any, tolerance: float) -> bool:
    if not (isinstance(expected, Number) and isinstance(actual, Number)):
        return not isinstance(actual, Opaque) and bool(expected == actual)
    first: Any = expected
    second: Any = actual
    if isinstance(first, complex) or isinstance(second, complex):
        return _are_close(first.real, second.real, tolerance) and _are_close(
            first.imag, second.imag, tolerance
        )
    if first == second or any(
        isinstance(x, float | Decimal) and not math.isfinite(x) for x in (first, second)
    ):
        return bool(first == second or (first != first and second != second))
    return not differ(Fraction(second), Fraction(first), tolerance)
