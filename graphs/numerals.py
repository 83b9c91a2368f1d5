"""Exact numbers to and from text. Exported validators carry this module, so it must run on Python 3.8."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import Union

from cactus_median.graphs.errors import GraphError

Number = Union[int, Fraction, float]

# Enough for any float written out in full (1,074 places), while 1e999999999 is refused before it is expanded.
MAX_DIGITS = 10_000

_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)


def simplest(numerator: int, denominator: int) -> int | Fraction:
    """The quotient, as an int where it is whole."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def parse_number(text: str) -> int | Fraction:
    """The exact value of an integer, a decimal or a ratio such as ``1/3``; GraphError for anything else."""
    if len(text) > MAX_DIGITS:
        raise GraphError(f"a number of {len(text):,} characters is past the limit of {MAX_DIGITS:,}")
    if text.isascii() and text.isdigit() and len(text) < 100:
        return int(text)
    if ratio := _RATIO.fullmatch(text):
        return simplest(int(Decimal(ratio[1])), int(Decimal(ratio[2])))
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        raise GraphError(f"{text[:40]!r} is not a finite number")
    if decimal[1] and not -MAX_DIGITS <= Decimal(decimal[1]) <= MAX_DIGITS:
        raise GraphError(f"the exponent of {text[:40]!r} is past the limit of {MAX_DIGITS:,}")
    return simplest(*Decimal(text).as_integer_ratio())


def format_number(value: Number) -> str:
    """Every digit of an integer or a decimal, ``p/q`` for other fractions, the shortest form of a float."""
    if isinstance(value, float):
        return repr(float(value))
    # Decimal prints integers of any size; str() stops at 4,300 digits.
    numerator, denominator = int(value.numerator), int(value.denominator)
    if denominator == 1:
        return str(Decimal(numerator))
    places = denominator.bit_length()
    scaled, rest = divmod(abs(numerator) * 10**places, denominator)
    if rest:
        return f"{Decimal(numerator)}/{Decimal(denominator)}"
    digits = str(Decimal(scaled)).rjust(places + 1, "0")
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"
