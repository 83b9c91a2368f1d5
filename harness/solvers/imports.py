"""The modules of a Python solver: which it imports, and how it gets them as it would on a judge.

In a process of its own, ``import heapq`` would find the ``heapq.py`` beside the solver. Our worker has the
standard one loaded already, and must forget it. Judges such as LeetCode also import names for a class named
Solution, and allow it deep recursion. Imports are found without running any of the solver's code.
"""

import ast
import builtins
import importlib
import os
import re
import symtable
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

# Of two modules that have a name, the earlier gives it.
_MODULES = (
    *("collections", "typing", "functools", "itertools", "heapq", "bisect", "math", "operator", "string"),
    *("random", "copy", "statistics", "re", "datetime", "io", "json", "sys", "sortedcontainers"),
)
_RECURSION_LIMIT = 550_000  # LeetCode's


def local_imports(files: Iterable[str]) -> list[str]:
    """The Python files among these, and all that they import from their folders, this one or PYTHONPATH."""
    # An installed package is left out: it is large, and changes only by an upgrade.
    found = [Path(file).absolute() for file in files if file.endswith(".py") and "site-packages" not in file]
    search_path = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    roots = {Path.cwd(), *map(Path, search_path), *(file.parent for file in found[:1])}
    for file in found:
        for level, names in _imports(file):
            for root in file.parents[level - 1 : level] if level else roots:
                for depth in range(len(names) + 1):
                    module = root.joinpath(*names[:depth])
                    options = [module / "__init__.py", *([module.with_suffix(".py")] if depth else [])]
                    found += [path for path in options if os.path.isfile(path) and path not in found]
    return sorted(map(str, found))


def outside_imports(script: str) -> set[str]:
    """The top-level packages that a script and its own modules import from elsewhere."""
    files = [Path(file) for file in local_imports([script])]
    own = {file.stem for file in files} | {
        file.parent.name for file in files if file.parent != Path(script).parent
    }
    return {
        names[0] for file in files for level, names in _imports(file) if not level and names[0] not in own
    }


def imported_names(files: Iterable[str]) -> frozenset[str]:
    """The top-level names that these files and their own modules import."""
    imports = (each for file in local_imports(files) for each in _imports(Path(file)))
    return frozenset(names[0] for level, names in imports if not level)


def changes_search_path(script: str) -> bool:
    """Whether a script or one of its modules may change where Python looks for modules."""
    changes = re.compile(rb"sys\.(meta_)?path\b|from sys import[^\n]*(path|\*)|import sys as|addsitedir")
    return any(
        changes.search(Path(file).read_bytes()) for file in local_imports([script]) if os.path.isfile(file)
    )


def package_depth(source: bytes) -> int:
    """The most leading dots of any import."""
    return max((level for level, _ in _imports(source)), default=0)


def _imports(file: Path | bytes) -> Iterator[tuple[int, list[str]]]:
    """For each import anywhere in a file or its source, the leading dots and the names."""
    with suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(file if isinstance(file, bytes) else file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((0, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                package = node.module.split(".") if node.module else []
                yield from ((node.level, [*package, alias.name]) for alias in node.names)


def with_own_modules(imports: frozenset[str], load: Callable[[], ModuleType], name: str = "") -> ModuleType:
    """Load a module with these imports, and again if its changes to the search path hide a loaded module."""
    names = imports | {name.partition(".")[0]}
    forget_shadowed(names)
    try:
        module = load()
    except Exception:
        if not forget_shadowed(names):
            raise
    else:
        if not forget_shadowed(names):
            return module
    sys.modules.pop(name, None)
    return load()


def forget_shadowed(names: Iterable[str]) -> bool:
    """Forget each loaded module for which the search path now gives another file. Returns whether one was."""
    shadowed = set()
    for name in (sys.modules.keys() & names) - {"cactus_median"}:
        loaded = getattr(sys.modules[name], "__spec__", None)
        # Built-in and frozen modules have no location, and no file can hide them.
        found = PathFinder.find_spec(name) if loaded and loaded.has_location else None
        if (
            loaded
            and found
            and found.origin
            and os.path.realpath(found.origin) != os.path.realpath(loaded.origin)
        ):
            shadowed.add(name)
    for name in [name for name in sys.modules if name.partition(".")[0] in shadowed]:
        del sys.modules[name]
    return bool(shadowed)


def loaded_namesakes() -> tuple[str, ...]:
    """The names of standard modules under which this process has loaded something else."""
    files = {
        name: getattr(sys.modules[name], "__file__", None)
        for name in sys.stdlib_module_names & sys.modules.keys()
    }
    return tuple(
        sorted(name for name, file in files.items() if file and not file.startswith(sys.base_prefix))
    )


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
