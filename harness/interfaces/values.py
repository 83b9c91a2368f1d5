"""The parts of an answer, read from Python values. What cannot be read is an ExecutionError."""

import numbers
import reprlib
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from cactus_median.graphs import GraphError
from cactus_median.graphs.numbers import Numbers, as_numbers
from cactus_median.graphs.numerals import Number
from cactus_median.harness.execution_errors import ExecutionError
from cactus_median.harness.problems.comparing import Opaque
from cactus_median.reports.verdicts import Verdict


def garbage(message: str) -> ExecutionError:
    return ExecutionError(Verdict.GARBAGE, message)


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


def plain_text(value: Any) -> str:
    """A plain value as Python would spell it."""
    if isinstance(value, np.ndarray | frozenset):
        value = value.tolist() if isinstance(value, np.ndarray) else set(value)
    with suppress(ValueError):  # an integer of thousands of digits
        return str(value) if isinstance(value, str) else repr(value)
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
