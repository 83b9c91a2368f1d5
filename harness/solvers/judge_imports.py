"""What judges such as LeetCode do for a class named Solution: they import names, and allow deep recursion."""

import builtins
import importlib
import re
import symtable
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

# Of two modules that have a name, the earlier gives it.
_MODULES = (
    *("collections", "typing", "functools", "itertools", "heapq", "bisect", "math", "operator", "string"),
    *("random", "copy", "statistics", "re", "datetime", "io", "json", "sys", "sortedcontainers"),
)
_RECURSION_LIMIT = 550_000  # LeetCode's


def judge_recursion_limit(source: bytes) -> int | None:
    return _RECURSION_LIMIT if re.search(rb"(?m)^class\s+Solution\b", source) else None


def judge_imports(source: bytes) -> dict[str, Any]:
    """The standard names that a class Solution uses and does not define. No built-in name is replaced."""
    try:
        table = symtable.symtable(source, "", "exec")  # type: ignore[arg-type]
    except (SyntaxError, ValueError):
        return {}
    defined = {
        each.get_name() for each in table.get_symbols() if each.is_local() or each.is_declared_global()
    }
    if "Solution" not in defined:
        return {}
    missing = {name for name in _globals_used(table) if name[0] != "_"} - defined - vars(builtins).keys()
    found: dict[str, Any] = {}
    for name in _MODULES if missing else ():
        with suppress(ImportError):
            module = importlib.import_module(name)
            offered = missing & set(getattr(module, "__all__", vars(module)))
            found = {each: getattr(module, each) for each in offered} | found
            found |= {name: module} if name in missing else {}
    return found


def notes_on(source: bytes) -> tuple[str, ...]:
    names = ", ".join(sorted(judge_imports(source)))
    return (f"As on a judge, the class Solution can use these without an import: {names}.",) if names else ()


def _globals_used(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (each.get_name() for each in table.get_symbols() if each.is_global() and each.is_referenced())
    for child in table.get_children():
        yield from _globals_used(child)
