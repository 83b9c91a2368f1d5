"""What a function returned, as plain values that can leave its process.

The plain values are numbers, text, lists, arrays, frozensets and dicts. An object becomes a dict of its
fields. What has no such form becomes an Opaque, which is never taken to equal anything.
"""

import dataclasses
import inspect
import numbers
from collections.abc import (
    AsyncIterator,
    Callable,
    Collection,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
    Set,
    ValuesView,
)
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.harness.interfaces.values import field_names
from cactus_median.harness.problems.comparing import Fields, NamedItems, Opaque
from cactus_median.solver import MedianResult

_PLAIN = {int, float, complex, str, bytes, bool, Fraction, Decimal, type(None)}
_CONTAINERS = (list, tuple, set, frozenset, dict)
_FIELD_NAMES = field_names()
_MODULES_WITH_WHOLE_REPRS = ("datetime", "pathlib", "uuid")
_LONGEST_ITERATOR = 10**5  # items, on top of a few for each vertex


class _Tuple(list[Any]):
    """Was returned as a tuple."""


class _Set(frozenset[Any]):
    """Was returned as a set."""


def plain(returned: Any, n: int, *, whole: bool) -> Any:
    """The result for a graph of n vertices.

    The ``whole`` of it is for comparing with an oracle's. Otherwise an object gives its public fields and
    those that are named for our output words.
    """
    converter, returned = _Converter(_LONGEST_ITERATOR + 4 * n, whole), awaited(returned)
    try:
        if (
            not whole
            and type(returned) not in (*_PLAIN, *_CONTAINERS)
            and (fields := _public_fields(returned))
        ):
            return converter.fields(fields)
        if (names := getattr(returned, "_fields", ())) and isinstance(returned, tuple):
            return NamedItems(converter.fields(dict(zip(names, returned, strict=True))))
        return converter.value(returned)
    except _TooDeep:
        return Opaque(f"a {type(returned).__name__} that is nested too deeply")


def call_to_the_end(function: Callable[..., Any], arguments: Sequence[Any], n: int) -> None:
    """Call a function, and make it do the work that its result has put off, as a generator does."""
    _finish(function(*arguments), n)


def _finish(returned: Any, n: int) -> None:
    if type(returned) in _PLAIN or isinstance(returned, np.ndarray | MedianResult):
        return
    if type(returned) not in _CONTAINERS:
        plain(returned, n, whole=False)
        return
    items = returned.values() if isinstance(returned, dict) else returned
    for item in () if _PLAIN.issuperset(map(type, items)) else items:
        _finish(item, n)


def awaited(returned: Any) -> Any:
    """The result of an ``async`` function, once it has run."""
    if type(returned) in _CONTAINERS or not (
        inspect.isawaitable(returned) or isinstance(returned, AsyncIterator)
    ):
        return returned
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    async def result() -> Any:
        return [item async for item in returned] if isinstance(returned, AsyncIterator) else await returned

    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:  # a notebook's own loop holds this thread
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, result()).result()
    return asyncio.run(result())


def as_returned(value: Any) -> Any:
    """A plain value with its tuples and sets again. Raises TypeError if it stands for some other object."""
    if isinstance(value, Opaque | Fields) and not isinstance(value, NamedItems):
        raise TypeError
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, dict) and not isinstance(value, NamedItems):
        return {as_returned(key): as_returned(item) for key, item in value.items()}
    if isinstance(value, list | tuple | frozenset | dict):
        kinds: dict[type, Any] = {_Tuple: tuple, NamedItems: tuple, _Set: set}
        items = value.values() if isinstance(value, dict) else value
        return kinds.get(type(value), type(value))(map(as_returned, items))
    return value


class _TooDeep(Exception):
    pass


class _Converter:
    _DEEPEST = 100

    def __init__(self, most_items: int, whole: bool) -> None:
        self._most_items, self._whole = most_items, whole
        self._path: list[int] = []  # the objects that hold the present one

    def value(self, value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if id(value) in self._path:
            return f"the object {len(self._path) - self._path.index(id(value))} levels up"
        if len(self._path) > self._DEEPEST:
            raise _TooDeep
        self._path.append(id(value))
        converted = self._converted(awaited(value))
        self._path.pop()
        return converted

    def fields(self, fields: Mapping[str, Any]) -> Fields:
        return Fields(
            {name: self.value(item) for name, item in fields.items() if not inspect.isroutine(item)}
        )

    def _converted(self, value: Any) -> Any:
        if type(value) in _CONTAINERS:
            return self._collection(value)
        if (scalar := _scalar(value)) is not NotImplemented:
            return scalar
        if self._whole and (parts := _library_parts(value)):
            return self.fields(parts)
        if hasattr(value, "__array__"):
            array = value if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
            is_column = type(array) is np.ndarray and array.ndim == 1 and array.dtype.kind in "iuf"
            return array.copy() if is_column else self.value(array.tolist())
        fields = _all_fields(value) if self._whole else {}
        is_collection = isinstance(value, Mapping | Set | Sequence | ValuesView | Iterator)
        if is_collection or (isinstance(value, Iterable) and not fields):
            own = {name: item for name, item in fields.items() if name[0] != "_" and not callable(item)}
            items = self._collection(value)
            return (
                self.fields(own | {"its items": items}) if own and isinstance(value, _CONTAINERS) else items
            )
        return self.fields(fields) if fields else Opaque(f"a {type(value).__name__}")

    def _collection(self, value: Iterable[Any]) -> Any:
        converted: Collection[Any]
        if isinstance(value, Mapping):
            converted = {_hashable(self.value(key)): self.value(item) for key, item in value.items()}
            return converted if len(converted) == len(value) else Opaque("a dict whose keys look alike")
        items = list(value if isinstance(value, Collection) else islice(value, self._most_items))
        if not isinstance(value, Collection) and len(items) == self._most_items and self._whole:
            return Opaque(f"a {type(value).__name__} of {len(items):,} items or more")
        items = items if _PLAIN.issuperset(map(type, items)) else list(map(self.value, items))
        if not isinstance(value, Set):
            return _Tuple(items) if isinstance(value, tuple) else items
        converted = (frozenset if isinstance(value, frozenset) else _Set)(map(_hashable, items))
        return converted if len(converted) == len(items) else Opaque("a set whose members look alike")


def _scalar(value: Any) -> Any:
    """NotImplemented if the value is no number, text or the like."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, numbers.Rational):
        return int(value) if isinstance(value, numbers.Integral) else Fraction(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, Enum) or type(value).__module__.partition(".")[0] in _MODULES_WITH_WHOLE_REPRS:
        return repr(value)
    return value if type(value) in _PLAIN else NotImplemented


def _library_parts(value: Any) -> dict[str, Any]:
    """The parts of a graph, a table or a sparse matrix, which iterating over it would lose."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    if isinstance(value, Graph):
        return {name: getattr(value, name) for name in ("n", "edges", "lengths", "weights", "labels")}
    if "networkx" in libraries and hasattr(value, "adj"):
        return {
            "directed": value.is_directed(),
            "graph": value.graph,
            "nodes": dict(value.nodes),
            "adj": value.adj,
        }
    if "scipy" in libraries and hasattr(value, "todok"):
        return {"shape": value.shape, "entries": {at: each for at, each in value.todok().items() if each}}
    if "pandas" in libraries and hasattr(value, "columns"):
        cells = [value.iloc[:, at].tolist() for at in range(len(value.columns))]
        return {"index": value.index.tolist(), "columns": value.columns.tolist(), "cells": cells}
    if "pandas" in libraries and hasattr(value, "iloc") and value.index.tolist() != list(range(len(value))):
        return {"index": value.index.tolist(), "cells": value.tolist()}
    return {}


def _all_fields(value: Any) -> dict[str, Any]:
    """All but those that the class sets apart: a cached property, or a field that is not compared."""
    kind = type(value)
    slots = [
        each for base in kind.__mro__ for each in vars(base).values() if inspect.ismemberdescriptor(each)
    ]
    names = [
        *getattr(value, "__dict__", ()),
        *(slot.__name__ for slot in slots if hasattr(kind, "__slots__")),
    ]
    uncompared = (
        {f.name for f in dataclasses.fields(value) if not f.compare}
        if dataclasses.is_dataclass(value)
        else ()
    )
    return {
        name: getattr(value, name)
        for name in names
        if name not in uncompared and not isinstance(getattr(kind, name, None), cached_property)
        if hasattr(value, name) and not name.endswith("__") and not callable(value)
    }


def _public_fields(value: Any) -> dict[str, Any]:
    if isinstance(value, MedianResult):  # ours, whose other fields are no part of an answer
        names = []
    elif dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.repr]
    elif hasattr(value, "_fields"):
        names = list(value._fields)
    elif isinstance(value, Iterable) and not hasattr(value, "medians"):
        return {}
    else:
        names = [name for name in _all_fields(value) if name[0] != "_"]
    fields = {name: getattr(value, name) for name in (*names, *_FIELD_NAMES) if hasattr(value, name)}
    return {name: item for name, item in fields.items() if not callable(item)}


def _hashable(value: Any) -> Any:
    if isinstance(value, list | np.ndarray):
        return tuple(map(_hashable, value.tolist() if isinstance(value, np.ndarray) else value))
    return Fields({key: _hashable(item) for key, item in value.items()}) if isinstance(value, dict) else value
