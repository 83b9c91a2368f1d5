"""The types of options. Each says what it accepts, and how to read it from the text that people type."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from msgspec import Meta, ValidationError, convert

from cactus_median.harness.errors import UsageError

_DURATION = re.compile(r"(\d+(?:\.\d+)?)\s*([smhd]?)\s*", re.ASCII)
_SECONDS_IN = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86_400}
_COUNT = re.compile(r"\d[\d_]{0,200}(?:\.\d+)?(?:[eE]\+?\d{1,2})?", re.ASCII)


class OptionGroup(Enum):
    SOLVER = "Solver under test"
    INTERFACE = "Its input and output"
    INPUTS = "Inputs that the solver accepts"
    CASES = "Cases"
    BUDGETS = "Budgets and checks"
    PLACE = "Where it runs"


class Help(NamedTuple):
    group: OptionGroup
    metavar: str | None  # None for a flag that takes no value
    text: str


class Option:
    """What the annotation of a field of the settings says."""

    def __init__(self, annotation: Any) -> None:
        self._type = annotation if get_origin(annotation) is Annotated else get_args(annotation)[0]
        base, meta, *rest = get_args(self._type)
        self._description, self._read = meta.description, meta.extra["read"]
        self.repeats = Ellipsis in get_args(base)
        self.help: Help | None = rest[0] if rest else None

    def validated(self, value: Any, place: str) -> Any:
        try:
            return convert(self._read(value), self._type)
        except (ValidationError, UnicodeError):
            raise UsageError(f"{place} must be {self._description}, not {value!r:.60}") from None


def _text(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def described(description: str, read: Callable[[Any], Any] = _text, **limits: Any) -> Meta:
    """``read`` converts the spellings that it knows, and returns any other value for msgspec to refuse."""
    return Meta(description=description, extra={"read": read}, **limits)


def _whole(value: Any) -> Any:
    """Reads 1e6 and 1_000_000 too."""
    if _COUNT.fullmatch(text := str(value).strip()):
        top, bottom = Decimal(text.replace("_", "")).as_integer_ratio()
        return top if bottom == 1 else value
    return value


def _seconds(value: Any) -> Any:
    parts = _DURATION.findall(value) if isinstance(value, str) else []
    if not parts or _DURATION.sub("", value) or not all(unit for _, unit in parts[:-1]):
        return value
    return sum(float(amount) * _SECONDS_IN[unit] for amount, unit in parts)


def _list(value: Any) -> list[Any]:
    """Items may be given in a sequence, with commas between them, or both."""
    items = value if isinstance(value, Iterable) and not isinstance(value, str | dict) else [value]
    split = (map(str.strip, item.split(",")) if isinstance(item, str) else [item] for item in items)
    return [part for parts in split for part in parts]


def _range(value: Any) -> Any:
    """Reads "1:1e5", and a pair."""
    ends = [str(end).strip() for end in (value.split(":") if isinstance(value, str) else _list(value))]
    bounds = [
        -bound if end[:1] == "-" and type(bound) is int else bound
        for end in ends
        for bound in [_whole(end.removeprefix("-"))]
    ]
    return bounds if set(map(type, bounds)) == {int} and bounds == sorted(bounds) else None


def _number(value: Any) -> Any:
    with suppress(ValueError):
        return float(value) if isinstance(value, str) else value
    return value


_TIME = "a time such as 90, 45m, 1h30m or 2d"

Text = Annotated[str, described("text")]
Flag = Annotated[bool, described("true or false")]
Names = Annotated[tuple[str, ...], described("names, separated by commas", _list)]
Whole = Annotated[int, described("a whole number that is not negative", _whole, ge=0)]
Positive = Annotated[int, described("a whole number of at least 1", _whole, ge=1)]
CycleLength = Annotated[int, described("a whole number of at least 3", _whole, ge=3)]
Sizes = Annotated[
    tuple[Positive, ...], described("whole numbers of at least 1", lambda value: [*map(_whole, _list(value))])
]
Seconds = Annotated[float, described(_TIME, _seconds, ge=0, lt=1e300)]
PositiveSeconds = Annotated[float, described(f"{_TIME}, above zero", _seconds, gt=0, lt=1e300)]
FirstId = Annotated[int, described("0 or 1", _whole, ge=0, le=1)]
Tolerance = Annotated[float, described("a number from 0 to under 1, such as 1e-9", _number, ge=0, lt=1)]
FileName = Annotated[str, described("a file's name, with no folder", pattern=r"^(?!\.\.?$)[^/\0]+$")]
WeightRange = Annotated[tuple[int, int], described("LO:HI, two whole numbers with LO <= HI", _range)]
LengthRange = Annotated[tuple[Whole, Whole], described("LO:HI, two whole numbers with 0 <= LO <= HI", _range)]
SizeRange = Annotated[
    tuple[Positive, Positive], described("LO:HI, two whole numbers with 1 <= LO <= HI", _range)
]
