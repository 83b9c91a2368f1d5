"""What some Python files import, found without running them."""

import ast
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path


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


def imported_names(files: Iterable[str]) -> set[str]:
    """The top-level names that these files and their own modules import."""
    return {names[0] for file in local_imports(files) for level, names in _imports(Path(file)) if not level}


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
