"""A column of lengths or weights, held without loss."""

import math
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.numerals import MAX_DIGITS, Number, simplest

Array: TypeAlias = NDArray[Any]

INT64_MAX = 2**63 - 1
_FLOAT_DIGITS = 53
_FEW = 50  # a Python loop over fewer values beats a dozen calls of numpy


def extremes(values: Array) -> tuple[Any, Any]:
    """The least and the greatest value as Python numbers; NaN if there is one, and 0 if there are none."""
    if 0 < values.size < 1000:  # argmin has a fifth of the overhead of min, and a slower loop
        return values.item(values.argmin()), values.item(values.argmax())
    if not values.size:
        return 0, 0
    return np.asarray(values.min()).item(), np.asarray(values.max()).item()


def integer_array(values: Iterable[int]) -> Array:
    """Python integers as int64 where they all fit, and as objects otherwise."""
    values = list(values)
    try:
        return np.array(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


class Numbers:
    """The numbers ``values[i] / denominator``.

    ``values`` is int64, Python integers (dtype object), or float64 with a denominator of 1.
    The array is taken over and made read-only.
    """

    __slots__ = ("denominator", "greatest", "is_float", "is_int64", "least", "values")

    def __init__(
        self, values: Array, denominator: int = 1, known_extremes: tuple[Any, Any] | None = None
    ) -> None:
        self.least, self.greatest = known_extremes or extremes(values)
        kind = values.dtype.kind
        if kind == "O" and self.magnitude <= INT64_MAX:
            values, kind = values.astype(np.int64), "i"
        values.setflags(write=False)
        self.values = values
        self.denominator = denominator
        self.is_float: bool = kind == "f"
        self.is_int64: bool = kind == "i"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.values.dtype.hasobject:
            return Numbers, (self.values, self.denominator)
        # As bytes, a short column pickles several times faster than as an array.
        content = self.values.tobytes(), self.values.dtype.str
        return _from_bytes, (*content, self.denominator, (self.least, self.greatest))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def magnitude(self) -> Any:
        """The greatest absolute entry of ``values``."""
        return self.greatest if self.least >= 0 else max(-self.least, self.greatest)

    def item(self, index: int) -> Number:
        value: Number = self.values.item(index)
        return value if self.denominator == 1 else simplest(int(value), self.denominator)

    def tolist(self) -> list[Number]:
        values: list[Any] = self.values.tolist()
        return values if self.denominator == 1 else [simplest(value, self.denominator) for value in values]

    def array(self) -> Array:
        """The true values, read-only: fractions appear as objects."""
        if self.denominator == 1:
            return self.values
        fractions = np.array(self.tolist(), dtype=object)
        fractions.setflags(write=False)
        return fractions

    def take(self, indices: Array) -> "Numbers":
        return Numbers(self.values[indices], self.denominator)

    def permuted(self, order: Array | slice) -> "Numbers":
        """As ``take``, where every index occurs, so that the extremes stay."""
        return Numbers(self.values[order].copy(), self.denominator, (self.least, self.greatest))

    def is_identical(self, other: "Numbers") -> bool:
        """Whether both hold the same integers over the same denominator."""
        if self.is_float or other.is_float or self.denominator != other.denominator:
            return False
        if self.is_int64 and other.is_int64 and self.values.dtype == other.values.dtype:
            return self.values.tobytes() == other.values.tobytes()
        return bool(self.values.tolist() == other.values.tolist())

    def least_indices(self) -> list[int]:
        if len(self.values) <= _FEW and (values := self.values.tolist()).count(self.least) == 1:
            return [values.index(self.least)]
        indices: list[int] = (self.values == self.least).nonzero()[0].tolist()
        return indices

    def exact(self) -> "Numbers":
        """The same values as integers over a denominator; a float stands for its binary value."""
        if not self.is_float:
            return self
        if len(self) < _FEW:
            ratios = list(map(float.as_integer_ratio, self.values.tolist()))
            denominator = max((divisor for _, divisor in ratios), default=1)
            return Numbers(
                integer_array([numerator * (denominator // divisor) for numerator, divisor in ratios]),
                denominator,
            )
        fractions, exponents = np.frexp(self.values)
        mantissas = np.ldexp(fractions, _FLOAT_DIGITS).astype(np.int64)
        # The exponent of each lowest set bit, so that 0.5 becomes 1/2 and stays inside int64.
        lowest_bits = np.frexp(mantissas & -mantissas)[1] + exponents - (_FLOAT_DIGITS + 1)
        places = max(0, -extremes(lowest_bits[mantissas != 0])[0])
        if math.frexp(self.magnitude)[1] + places < 64:
            return Numbers(np.ldexp(self.values, places).astype(np.int64), 1 << places)
        ratios = list(map(float.as_integer_ratio, self.values.tolist()))
        scaled = [numerator << (places + 1 - divisor.bit_length()) for numerator, divisor in ratios]
        return Numbers(np.array(scaled, dtype=object), 1 << places)


def _from_bytes(content: bytes, dtype: str, denominator: int, known_extremes: tuple[Any, Any]) -> Numbers:
    return Numbers(np.frombuffer(content, dtype), denominator, known_extremes)


def as_numbers(given: Any, count: int, noun: str, owner: str) -> Numbers:
    """A private copy of ``count`` finite numbers; errors speak of "the <noun> of <owner> i"."""
    if given is None:
        return Numbers(np.ones(count, dtype=np.int64))
    numbers = given if isinstance(given, Numbers) else _convert(given, noun, owner)
    if len(numbers) != count:
        raise GraphError(f"expected {count} {noun}s, one for each {owner}, but got {len(numbers)}")
    if numbers.is_float and not (math.isfinite(numbers.least) and math.isfinite(numbers.greatest)):
        index = int(np.isfinite(numbers.values).argmin())
        raise GraphError(f"the {noun} of {owner} {index} is {numbers.item(index)}, not a finite number")
    return numbers


def _convert(given: Any, noun: str, owner: str) -> Numbers:
    if hasattr(given, "__array__") and not isinstance(given, np.ma.MaskedArray):
        given = np.asarray(given)
        if given.ndim != 1:
            raise GraphError(f"{noun}s must be a flat sequence, not an array of shape {given.shape}")
        kind, size = given.dtype.kind, given.dtype.itemsize
        if kind in "ib" or (kind == "u" and size < 8):
            return Numbers(given.astype(np.int64))
        if kind == "f" and size <= 8:
            return Numbers(given.astype(np.float64))
    if isinstance(given, str | bytes | Mapping | Set) or not isinstance(given, Iterable):
        raise GraphError(f"{noun}s must be a sequence of numbers, not {type(given).__name__}")
    # numpy would round a list that mixes floats with large integers, so lists are read here.
    items = list(given)
    types = set(map(type, items))
    if types <= {int}:
        return Numbers(integer_array(items))
    if types == {float}:
        return Numbers(np.array(items, dtype=np.float64))
    items = [_scalar(item, f"the {noun} of {owner}", index) for index, item in enumerate(items)]
    has_float = any(isinstance(item, float) for item in items)
    if has_float and all(isinstance(item, float) or _is_small_integer(item) for item in items):
        return Numbers(np.array(items, dtype=np.float64))
    ratios = [item.as_integer_ratio() for item in items]
    denominator = math.lcm(*{divisor for _, divisor in ratios})
    return Numbers(
        integer_array(numerator * (denominator // divisor) for numerator, divisor in ratios), denominator
    )


def _is_small_integer(value: Number) -> bool:
    return isinstance(value, int) and abs(value) <= 2**_FLOAT_DIGITS


def _scalar(item: Any, whose: str, index: int) -> Number:
    if isinstance(item, int | np.integer | np.bool_) and not isinstance(item, np.timedelta64):
        return int(item)
    if isinstance(item, Fraction):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal) and item.is_finite():
        if abs(item.adjusted()) > MAX_DIGITS:
            raise GraphError(f"{whose} {index} has an exponent past the limit of {MAX_DIGITS:,}")
        return Fraction(item)
    if isinstance(item, float | np.floating) and np.isfinite(item):
        return float(item) if float(item) == item else Fraction(*item.as_integer_ratio())
    raise GraphError(f"{whose} {index} is {item!r:.40}, not a finite number")
