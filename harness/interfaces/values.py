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
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.problems.comparing import Opaque
from cactus_median.harness.problems.words import IGNORED, PARTS, WHOLE_ANSWER, Form, Word, vertices_among
from cactus_median.reports.verdicts import Verdict

_KEYS = {
    spelling: part.key
    for word, part in PARTS.items()
    for spelling in (word, part.key.replace("_", "-"))
    if word not in (IGNORED, WHOLE_ANSWER)
}


def usual_spelling(name: str) -> str:
    return name if name == IGNORED else name.lower().replace("_", "-").replace("center", "centre")


def key_named(name: str) -> str | None:
    """The key of the part that a field of this name holds; None if the name is not one of our words."""
    return _KEYS.get(usual_spelling(name))


def field_names() -> list[str]:
    """Our words, as the attributes of an object would spell them."""
    names = [name.replace("-", "_") for name in _KEYS]
    return list(dict.fromkeys(names + [name.replace("centre", "center") for name in names]))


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


def read_value(word: Word, given: Any, n: int, first_id: int) -> Any:
    """A word's value as an Answer holds it. Raises ExecutionError if it has the wrong form."""
    try:
        if word.part.form.is_vertices:
            return _vertices(word, given, n, first_id)
        if word.part.form is not Form.PER_VERTEX:
            return word.without_factor(_number(given, word.name))
        column = _column(given, n, first_id)
        return (
            column
            if word.factor == 1
            else as_numbers(map(word.without_factor, column.tolist()), n, "value", "vertex")
        )
    except GraphError as error:
        raise garbage(str(error)) from None


def _vertices(word: Word, given: Any, n: int, first_id: int) -> list[int]:
    given = given.tolist() if isinstance(given, np.ndarray) else given
    given = [given] if type(given) is int else given
    if not isinstance(given, list | frozenset):
        raise garbage(f"expected vertex ids, but got {reprlib.repr(given)}")
    vertices = vertices_among(list(islice(given, n + 1)), n, first_id)  # one too many shows a repeat
    if word.part.form is not Form.ALL_VERTICES and len(vertices) > 1:
        raise garbage(f"expected one vertex as {word.name!r}, but got {len(vertices)}")
    return vertices


def _number(given: Any, name: str) -> Number:
    with suppress(GraphError):
        return given if type(given) is int else as_numbers([given], 1, name, "answer").item(0)
    raise garbage(f"the {name} is {reprlib.repr(given)}, not a finite number")


def _column(given: Any, n: int, first_id: int) -> Numbers:
    """A number for each vertex, from a list or a mapping. With ids from 1, item 0 may be unused."""
    if isinstance(given, dict):
        if len(given) > n + first_id:
            raise garbage(f"expected {n} values, one for each vertex, but got {len(given)}")
        given = [given.get(vertex + first_id) for vertex in range(n)]
    elif first_id and isinstance(given, list | np.ndarray) and len(given) == n + 1:
        given = given[1:]
    return as_numbers(() if given is None else given, n, "value", "vertex")
