"""The answer of the user's oracle, as the text of an answer file."""

from contextlib import suppress
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np

from cactus_median.graphs.numerals import format_number
from cactus_median.harness.errors import UsageError
from cactus_median.harness.problems.comparing import Opaque

_COLLECTIONS = (list, tuple, frozenset, dict, np.ndarray)


def answer_text(said: Any) -> str:
    """A program's output stays as it is, but for its line ends. A function's result becomes tokens.

    A flat collection is one line, and any other has a line for each item. Sets and dicts are sorted.
    """
    if isinstance(said, str) and not isinstance(said, Opaque):
        text = said.replace("\r\n", "\n").removeprefix("\ufeff")
        return text if text.endswith("\n") else f"{text}\n"
    items = _items(said) if isinstance(said, _COLLECTIONS) else [said]
    is_flat = not any(isinstance(item, _COLLECTIONS) for item in items)
    return (" " if is_flat else "\n").join(map(_tokens, items)) + "\n"


def form_of(said: Any) -> str | None:
    """How to read a result back from its text: as a "number" or a "list" of them. None if that cannot be."""
    is_list = isinstance(said, list | np.ndarray)
    if all(isinstance(each, Number) and not isinstance(each, bool) for each in (said if is_list else [said])):
        return "list" if is_list else "number"
    return None


def _items(collection: Any) -> list[Any]:
    if isinstance(collection, np.ndarray):
        return list(collection.tolist())
    if not isinstance(collection, frozenset | dict):
        return list(collection)
    items = list(collection.items() if isinstance(collection, dict) else collection)
    with suppress(TypeError):  # items of mixed types have no order
        return sorted(items)
    return sorted(items, key=_tokens)


def _tokens(value: Any) -> str:
    if isinstance(value, _COLLECTIONS):
        return " ".join(map(_tokens, _items(value)))
    if isinstance(value, Opaque):
        raise UsageError(
            f"the oracle returns {value}, which cannot be written: return numbers, text, lists, sets or dicts"
        )
    return format_number(value) if type(value) in (int, Fraction) else str(value)
