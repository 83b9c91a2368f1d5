"""The parts of an answer, read from Python values. What cannot be read is an ExecutionError."""

import dataclasses
import numbers
import reprlib
from collections.abc import Iterable, Mapping, Set, Sized
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from cactus_median.graphs import GraphError
from cactus_median.graphs.numbers import Numbers, as_numbers
from cactus_median.graphs.numerals import Number
from cactus_median.harness.execution_errors import ExecutionError
from cactus_median.harness.problems.parts import field_names
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver import MedianResult

_PLAIN = {int, float, str, bool, Fraction, Decimal, type(None)}
_FIELD_NAMES = field_names()


class Opaque(str):
    """The repr of an object that has no plain form."""


def garbage(message: str) -> ExecutionError:
    return ExecutionError(Verdict.GARBAGE, message)


def plain(returned: Any, most: int) -> Any:
    """A result as numbers, text, lists, arrays, sets and dicts, which can leave the solver's process.

    An object becomes a dict of its fields. An iterator is cut off after ``most`` items, as it may be endless.
    """
    if type(returned) in _PLAIN or type(returned) in (list, tuple, dict):
        return _plain(returned, most)
    if isinstance(returned, MedianResult):  # ours, whose other fields are no part of an answer
        names = []
    elif dataclasses.is_dataclass(returned):
        names = [field.name for field in dataclasses.fields(returned) if field.repr]
    elif hasattr(returned, "_fields"):
        names = list(returned._fields)
    elif isinstance(returned, Iterable) and not hasattr(returned, "medians"):
        return _plain(returned, most)
    else:
        slots = [name for kind in type(returned).__mro__ for name in vars(kind).get("__slots__", ())]
        names = [name for name in (*getattr(returned, "__dict__", ()), *slots) if name[0] != "_"]
    fields = {name: getattr(returned, name) for name in (*names, *_FIELD_NAMES) if hasattr(returned, name)}
    return _plain({name: value for name, value in fields.items() if not callable(value)} or returned, most)


def _plain(value: Any, most: int) -> Any:
    if type(value) in _PLAIN:
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, numbers.Rational):
        return int(value) if isinstance(value, numbers.Integral) else Fraction(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, Mapping):
        return {_hashable(_plain(key, most)): _plain(item, most) for key, item in value.items()}
    if hasattr(value, "__array__") and not isinstance(value, np.ma.MaskedArray):
        array = np.asarray(value)
        return array.copy() if array.ndim == 1 and array.dtype.kind in "iuf" else _plain(array.tolist(), most)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        items = list(value if isinstance(value, Sized) else islice(value, most))
        items = items if _PLAIN.issuperset(map(type, items)) else [_plain(item, most) for item in items]
        return frozenset(map(_hashable, items)) if isinstance(value, Set) else items
    return str(value) if isinstance(value, str) else Opaque(repr(value))


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def is_collection(value: Any) -> bool:
    return isinstance(value, list | dict | frozenset | np.ndarray)


def has_named_fields(value: Any) -> bool:
    return isinstance(value, dict) and bool(value) and all(isinstance(key, str) for key in value)


def holds_number(value: Any) -> bool:
    if is_collection(value):
        return any(map(holds_number, value.values() if isinstance(value, dict) else value))
    if isinstance(value, str):
        return not isinstance(value, Opaque) and any(map(str.isdigit, value))
    return isinstance(value, numbers.Number) and not isinstance(value, bool)


def holds_opaque(value: Any) -> bool:
    """Whether any object in it has a repr that shows only its address."""
    if isinstance(value, list | dict | frozenset):
        return any(map(holds_opaque, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Opaque) and " at 0x" in value


def plain_text(value: Any) -> str:
    """A plain value as Python would spell it."""
    if isinstance(value, np.ndarray | frozenset):
        value = value.tolist() if isinstance(value, np.ndarray) else set(value)
    with suppress(ValueError):  # an integer of thousands of digits
        return value if type(value) is str else repr(value)
    return "a huge number"


def read_vertices(given: Any, n: int, first_id: int = 0) -> list[int]:
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if type(given) is int:
        given = [given]
    if not isinstance(given, list | frozenset):
        raise garbage(f"expected vertex ids, but got {reprlib.repr(given)}")
    vertices = list(islice(given, n + 1))  # one too many is enough to show a repeat
    for vertex in vertices:
        if type(vertex) is not int or not 0 <= vertex - first_id < n:
            huge = isinstance(vertex, int) and vertex.bit_length() > 200
            shown = "a huge number" if huge else reprlib.repr(vertex)
            raise garbage(
                f"the answer includes {shown}, which is no vertex id in {first_id}..{n - 1 + first_id}"
            )
    return [vertex - first_id for vertex in vertices]


def read_number(given: Any, name: str) -> Number:
    if type(given) is int:
        return given
    try:
        return as_numbers([given], 1, name, "answer").item(0)
    except GraphError:
        raise garbage(f"the {name} is {reprlib.repr(given)}, not a finite number") from None


def read_column(given: Any, n: int, first_id: int = 0) -> Numbers:
    """From a sequence, or a mapping by vertex id. A list indexed by ids from 1 has an unused first item."""
    if isinstance(given, dict):
        if len(given) > n + first_id:
            raise garbage(f"expected {n} values, one for each vertex, but got {len(given)}")
        given = [given.get(vertex + first_id) for vertex in range(n)]
    elif first_id and isinstance(given, list | np.ndarray) and len(given) == n + 1:
        given = given[1:]
    try:
        return as_numbers(() if given is None else given, n, "value", "vertex")
    except GraphError as error:
        raise garbage(str(error)) from None
