"""A column of text as exact numbers, whichever decimal mark it uses, and numbers as exact text."""

import math
import re
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats import kernels
from cactus_median.graphs.formats.cells import Column
from cactus_median.graphs.formats.problems import MAX_COLUMN_DIGITS, LineError, quoted
from cactus_median.graphs.numbers import INT64_MAX, Array, Numbers, extremes
from cactus_median.graphs.numerals import MAX_DIGITS, format_number, parse_number

Rational = int | Fraction

_FORTRAN = re.compile(r"([+-]?\d*\.\d*)[dD]([+-]?\d+)", re.ASCII)  # 1.0D+00
_NUMERIC = re.compile(rf"[+-]?[.,]?\d[\d.,/]*(?:[eE][+-]?\d+)?|{_FORTRAN.pattern}", re.ASCII)
_ZERO = re.compile(r"[+−-]?(?:0++[.,]?|[.,]0)0*+(?:[eEdD][+-]?\d+|/\d+)?")
_MARK_NAMES = {".": "point", ",": "comma"}


def looks_numeric(text: str) -> bool:
    return _NUMERIC.fullmatch(text) is not None


def are_zero(column: Column) -> Array:
    """Which cells hold 0, however it is spelled."""
    mantissas, _, forms = column.scan()
    zeros, others = mantissas == 0, np.flatnonzero(forms == kernels.OTHER)
    codes, texts = column.take(others).categories()
    zeros[others] = np.array([bool(_ZERO.fullmatch(text)) for text in texts], bool)[codes]
    return np.asarray(zeros & (forms != kernels.EMPTY))


def read_numbers(
    column: Column,
    noun: str,
    *,
    default: Rational | None,
    mark: str | None,
    note: Callable[[str], None],
    semicolons: bool = False,
) -> Numbers:
    """The exact values of the lengths or weights in a column; empty cells take the default.

    ``mark`` is the decimal mark, or None to tell it from the cells; ``semicolons`` says that they come
    from the kind of table that spreadsheets write where the mark is a comma.
    """
    mantissas, exponents, forms = column.scan()
    empty = forms == kernels.EMPTY
    if default is None and empty.any():
        missing = int(empty.sum())
        others = f", like {missing - 1:,} more" if missing > 1 else ""
        raise LineError(
            column.line(int(empty.argmax())),
            f"the {noun} is missing{others}; --default-{noun} gives a value to those without one",
        )
    unusual = np.flatnonzero(forms == kernels.OTHER)
    texts = dict(zip(unusual.tolist(), column.texts(unusual), strict=True)) if len(unusual) else {}
    mark = mark or _decimal_mark(column, forms, texts, semicolons, note)
    grouped, foreign = (
        (kernels.COMMA_OR_GROUP, kernels.WITH_COMMA)
        if mark == "."
        else (kernels.POINT_OR_GROUP, kernels.WITH_POINT)
    )
    if (forms == foreign).any():
        cell = int((forms == foreign).argmax())
        problem = f"the {noun} {quoted(column.text(cell))} is no number with a decimal {_MARK_NAMES[mark]}"
        raise LineError(column.line(cell), problem)
    exponents[forms == grouped] += 3
    parsed = {}
    for cell, text in texts.items():
        try:
            parsed[cell] = parse_number(_without_separators(text, mark) or text)
        except GraphError as error:
            raise LineError(column.line(cell), f"bad {noun}: {error}") from None
    return _over_one_denominator(mantissas, exponents, parsed, empty, default if empty.any() else None)


def _without_separators(text: str, mark: str) -> str | None:
    """The number with a decimal point and no thousands separators; None if it misuses the other mark."""
    text = text.strip().replace("−", "-")
    if fortran := _FORTRAN.fullmatch(text):
        text = "e".join(fortran.groups())
    other = "," if mark == "." else "."
    if grouped := re.fullmatch(
        rf"[+-]?[1-9]\d{{0,2}}([{other}'\s])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?", text
    ):
        text = text.replace(grouped[1], "")
    return None if other in text else text.replace(mark, ".")


def _decimal_mark(
    column: Column, forms: Array, texts: dict[int, str], semicolons: bool, note: Callable[[str], None]
) -> str:
    def first(form: int) -> int | None:
        return int((forms == form).argmax()) if (forms == form).any() else None

    point, comma = first(kernels.WITH_POINT), first(kernels.WITH_COMMA)
    for cell, text in texts.items():
        if (point is None and "." in text) or (comma is None and "," in text) or text.count(".") > 1:
            as_point, as_comma = (looks_numeric(_without_separators(text, mark) or "") for mark in ".,")
            if as_point and text.count(".") > 1:
                as_point = False
            if as_comma and text.count(",") > 1:
                as_comma = False
            point = cell if point is None and as_point and not as_comma else point
            comma = cell if comma is None and as_comma and not as_point else comma
    maybe_point, maybe_comma = first(kernels.POINT_OR_GROUP), first(kernels.COMMA_OR_GROUP)
    if point is not None and comma is not None:
        early, late = sorted((point, comma))
        raise LineError(
            column.line(late),
            f"{quoted(column.text(late))} and {quoted(column.text(early))} on line {column.line(early)} "
            "have different decimal marks",
        )
    if comma is not None:
        mark, unclear = ",", maybe_point
    elif semicolons and point is None and maybe_point is None and maybe_comma is not None:
        note(
            f"{quoted(column.text(maybe_comma))} is read with a decimal comma; --decimal point says otherwise"
        )
        return ","
    elif semicolons and point is None and maybe_point is not None:
        mark, unclear = ".", maybe_point
    else:
        mark, unclear = ".", maybe_comma
    if unclear is not None:
        raise LineError(
            column.line(unclear),
            f"{quoted(column.text(unclear))} may have a decimal mark or a thousands separator; "
            "pass --decimal comma or --decimal point",
        )
    return mark


def _over_one_denominator(
    mantissas: Array, exponents: Array, parsed: dict[int, Rational], empty: Array, default: Rational | None
) -> Numbers:
    lowest, highest = extremes(exponents)
    places = max(0, -lowest)
    others = [*parsed.values(), default or 0]
    denominator = 10**places
    for bottom in {value.denominator for value in others}:
        denominator = math.lcm(denominator, bottom)
        if denominator.bit_length() * math.log10(2) > 2 * MAX_DIGITS:
            raise GraphError(
                f"the fractions' common denominator is past the limit of {2 * MAX_DIGITS:,} digits"
            )
    digits = int(denominator.bit_length() * math.log10(2))
    if digits * len(mantissas) > MAX_COLUMN_DIGITS:
        raise GraphError(
            f"{len(mantissas):,} numbers of {digits:,} places each are past the limit of "
            f"{MAX_COLUMN_DIGITS:,} digits"
        )
    scaled = [value.numerator * (denominator // value.denominator) for value in others]
    scales = [denominator // 10**places * 10 ** (power + places) for power in range(lowest, highest + 1)]
    least, greatest = extremes(mantissas)
    fits = max(max(-least, greatest, 1) * scales[-1], *map(abs, scaled)) <= INT64_MAX
    dtype = np.int64 if fits else object
    values = mantissas.astype(dtype, copy=False) * np.array(scales, dtype=dtype)[exponents - lowest]
    values[list(parsed)] = np.array(scaled[:-1], dtype=dtype)
    values[empty] = scaled[-1]
    return Numbers(values, denominator)


def exact_texts(numbers: Numbers) -> list[str]:
    """Text that reads back to the same values; a float is written with every digit of its binary value."""
    values = numbers.values.tolist()
    if numbers.is_float:
        return [format_number(Fraction(value)) for value in values]
    if numbers.denominator == 1:
        return list(map(str if numbers.magnitude <= INT64_MAX else format_number, values))
    texts = {value: format_number(Fraction(value, numbers.denominator)) for value in set(values)}
    return [texts[value] for value in values]
