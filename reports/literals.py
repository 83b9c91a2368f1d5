"""Plain Python values as text, for failure files. Reading one back runs no code."""

import ast
import math
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

_NAMES = {"inf": math.inf, "nan": math.nan}
_KINDS: dict[str, Any] = {"Fraction": Fraction, "Decimal": Decimal, "frozenset": frozenset, "set": set}
_DISPLAYS: dict[type, Any] = {ast.List: list, ast.Tuple: tuple, ast.Set: set}


def value_of(literal: str | None) -> Any:
    """The value whose repr this is; None if there is none."""
    with suppress(SyntaxError, ValueError, TypeError, ArithmeticError, RecursionError, MemoryError):
        return _value(ast.parse(literal or "None", mode="eval").body)
    return None


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Name(name) if name in _NAMES:
            return _NAMES[name]
        case ast.UnaryOp(ast.USub(), ast.Name("inf")):
            return -math.inf
        case ast.Call(ast.Name(name), arguments, []) if name in _KINDS:
            return _KINDS[name](*map(_value, arguments))
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return _DISPLAYS[type(node)](map(_value, items))
        case ast.Dict(keys, values):
            return {key and _value(key): _value(value) for key, value in zip(keys, values, strict=True)}
    return ast.literal_eval(node)
