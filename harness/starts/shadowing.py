"""Give a function the user's own modules, where they have the names of modules that we have imported.

In a process of its own, ``import heapq`` would find the ``heapq.py`` beside the solver. Our worker has the
standard one loaded already, and must forget it.
"""

import os
import sys
from collections.abc import Callable, Iterable
from importlib.machinery import PathFinder
from types import ModuleType

from cactus_median.harness.starts.imports import imported_names


def with_own_modules(files: list[str], load: Callable[[], ModuleType], name: str = "") -> ModuleType:
    """Load a module of these files, and again if its changes to the search path hide a loaded module."""
    names = imported_names(files) | {name.partition(".")[0]}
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
