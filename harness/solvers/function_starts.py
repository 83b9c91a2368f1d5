"""The starts of Python functions: by name, by file, or as a callable."""

import importlib
import importlib.machinery
import importlib.util
import inspect
import os
import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.imports import (
    forget_shadowed,
    imported_names,
    judge_imports,
    judge_recursion_limit,
    loaded_namesakes,
    local_imports,
    notes_on,
    package_depth,
    with_own_modules,
)
from cactus_median.harness.solvers.starts import Start
from cactus_median.oracle import floyd_warshall_median
from cactus_median.solver import solve

Function = Callable[..., Any]

_registry_lock = threading.Lock()  # cloudpickle has one registry for all threads


@dataclass(frozen=True)
class BuiltIn(Start):
    method: str

    def load(self) -> Function:
        return floyd_warshall_median if self.method == "oracle" else partial(solve, method=self.method)

    def files(self) -> list[str]:
        return package_files("solver")


@dataclass(frozen=True)
class ModuleFunction(Start):
    """``module:function``, which every worker must be able to import."""

    module: str
    function: str
    notes: tuple[str, ...] = ()
    imports: frozenset[str] = frozenset()  # the names that its code imports, which each worker must know

    def load(self) -> Function:
        sys.path.insert(0, os.getcwd())
        if self.notes and (spec := importlib.util.find_spec(self.module)) and spec.origin:
            return start_of_function(spec.origin, self.function).load()  # type: ignore[no-any-return]
        load = partial(importlib.import_module, self.module)
        return _callable_in(with_own_modules(self.imports, load, self.module), self.function)

    def recursion_limit(self) -> int | None:
        files = self.files() if self.function.startswith("Solution.") else []
        return judge_recursion_limit(Path(files[0]).read_bytes()) if len(files) == 1 else None

    def files(self) -> list[str]:
        """The module's file, or all of its package, found without running any of it."""
        top = self.module.partition(".")[0]
        spec = importlib.machinery.PathFinder.find_spec(top, [os.getcwd(), *sys.path])
        if spec is None:
            return []
        if not spec.submodule_search_locations:
            return [spec.origin] if spec.origin and os.path.isfile(spec.origin) else []
        return sorted(
            str(path) for root in spec.submodule_search_locations for path in Path(root).rglob("*.py")
        )


@dataclass(frozen=True)
class FileFunction(Start):
    """``file.py:function``. It carries the source, so that an edit during a run changes nothing."""

    path: str
    source: bytes
    function: str
    notes: tuple[str, ...] = ()
    imports: frozenset[str] = frozenset()  # as for a module
    package_depth: int = 0  # the most leading dots of its imports

    def load(self) -> Function:
        sys.path[:0] = [os.path.dirname(self.path), os.getcwd()]
        return _callable_in(with_own_modules(self.imports, self._import), self.function)

    def _import(self) -> ModuleType:
        path = Path(self.path)
        package = _import_package(path, self.package_depth) if self.package_depth else ""
        name = f"{package}.{path.stem}" if package else _unused_name(path.stem)
        module = sys.modules[name] = ModuleType(name)
        supplied = judge_imports(self.source) if self.notes else {}
        vars(module).update(supplied, __file__=self.path, __package__=package or None)
        exec(compile(self.source, self.path, "exec"), module.__dict__)
        return module

    def recursion_limit(self) -> int | None:
        return judge_recursion_limit(self.source)

    def content(self) -> bytes:
        return self.source

    def dependencies(self) -> list[str]:
        return local_imports([self.path])


@dataclass(frozen=True)
class PickledFunction(Start):
    """A Python callable, such as a closure or a function in a notebook."""

    pickled: bytes
    search_path: tuple[str, ...]
    code: bytes  # unlike the pickle, this is the same in every process
    file: str  # that defines it, if any
    own_modules: tuple[str, ...] = ()  # the user's modules that have the names of standard ones

    def load(self) -> Any:
        sys.path[:0] = self.search_path
        forget_shadowed(self.own_modules)
        return pickle.loads(self.pickled)

    def content(self) -> bytes:
        return self.code

    def dependencies(self) -> list[str]:
        return local_imports([self.file])


@dataclass(frozen=True, eq=False)
class LocalFunction(Start):
    """A callable that cannot leave this process, and so runs in it, unguarded."""

    is_picklable = False

    function: Function

    def load(self) -> Function:
        return self.function

    def dependencies(self) -> list[str]:
        return local_imports([_file_of(self.function)])

    def content(self) -> bytes:
        return _code_of(self.function)


@dataclass(frozen=True, eq=False)
class LocalFactory(Start):
    """Makes a new function in this process each time that the solver is to forget its state."""

    is_picklable = False

    make: Callable[[], Function]

    def load(self) -> Function:
        return self.make()


class NamedCallable(str):
    """The value of an option that was given as a Python callable: its name, which carries its start.

    The name is ``file.py:func`` where the command line could name it so, and otherwise ``<func>``.
    """

    start: Start

    @classmethod
    def of(cls, function: Function) -> "NamedCallable":
        name = name_of_callable(function)
        named = cls(name if ".py:" in name else f"<{name}>")
        named.start = start_of_callable(function)
        return named


def signature_of(function: Function) -> inspect.Signature:
    """The signature with its annotations unevaluated, as they may name types that are not imported."""
    if sys.version_info >= (3, 14):
        import annotationlib

        return inspect.signature(function, annotation_format=annotationlib.Format.STRING)
    return inspect.signature(function)


def package_files(*parts: str) -> list[str]:
    """The source files of some of our own subpackages."""
    roots = (root for part in parts for root in importlib.import_module(f"cactus_median.{part}").__path__)
    return [str(path) for root in roots for path in sorted(Path(root).rglob("*.py"))]


def start_of_function(where: str, function: str) -> Start:
    if not where.endswith(".py"):
        files = ModuleFunction(where, function).files()
        is_one_file = "." not in where and len(files) == 1 and os.access(files[0], os.R_OK)
        notes = notes_on(Path(files[0]).read_bytes()) if is_one_file else ()
        return ModuleFunction(where, function, notes, imported_names(files))
    try:
        source = Path(where).read_bytes()
    except OSError as error:
        raise UsageError(f"--solver: cannot read {where}: {error.strerror}") from None
    path = os.path.abspath(where)
    return FileFunction(
        path, source, function, notes_on(source), imported_names([path]), package_depth(source)
    )


def _unused_name(name: str) -> str:
    return name if name not in sys.modules else f"{name}_under_test"


def _import_package(file: Path, depth: int) -> str:
    """Import the package of a file whose relative imports go up ``depth`` folders, and give its name."""
    top = file.parents[min(depth, len(file.parents)) - 1]
    while top.parent != top and (top.parent / "__init__.py").is_file():
        top = top.parent
    sys.path.append(str(top.parent))
    # The package is made from its folder, since its name may also be that of something else on the path.
    name = _unused_name(top.name.replace(".", "_"))
    spec = importlib.util.spec_from_file_location(name, top / "__init__.py")
    assert spec
    assert spec.loader
    sys.modules[name] = importlib.util.module_from_spec(spec)
    if (top / "__init__.py").is_file():
        spec.loader.exec_module(sys.modules[name])
    return importlib.import_module(".".join([name, *file.parent.relative_to(top).parts])).__name__


def start_of_callable(function: Function) -> Start:
    try:
        data = pickled(function, _unwrapped(function))
        return PickledFunction(
            data, tuple(sys.path), _code_of(function), _file_of(function), loaded_namesakes()
        )
    except Exception:  # it holds a lock, an open file or the like
        return LocalFunction(function)


def pickled(value: object, definition: object = None) -> bytes:
    """A pickle that holds the code of ``definition`` too, if a worker could not import its module.

    That is so for a notebook, and for a module that was loaded by its path, as pytest loads tests.
    """
    import cloudpickle

    name = getattr(definition, "__module__", None) or ""
    top = name.partition(".")[0]
    if name not in sys.modules or top == "cactus_median" or _is_importable(name):
        return bytes(cloudpickle.dumps(value))
    with _registry_lock:
        cloudpickle.register_pickle_by_value(sys.modules[name])
        try:
            return bytes(cloudpickle.dumps(value))
        finally:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


def _is_importable(module: str) -> bool:
    """Whether the import system finds the module's package on disk, whatever is loaded already."""
    top = module.partition(".")[0]
    specs = (finder.find_spec(top, None) for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return any(spec is not None and spec.origin is not None for spec in specs)


def name_of_callable(function: Function) -> str:
    """``file.py:function`` where ``--solver`` could name it so, and otherwise its plain name."""
    named = _unwrapped(function)
    name: str = getattr(named, "__name__", type(named).__name__)
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    file = getattr(module, "__file__", None) or ""
    if getattr(module, name, None) is not function or not file.endswith(".py"):
        return name.strip("<>")
    return f"{os.path.relpath(file) if Path(file).is_relative_to(Path.cwd()) else file}:{name}"


def _unwrapped(function: Function) -> Function:
    return _unwrapped(function.func) if isinstance(function, partial) else function


def _file_of(function: Function) -> str:
    return getattr(inspect.getmodule(_unwrapped(function)), "__file__", None) or ""


def _code_of(function: Function) -> bytes:
    """The source where Python still has it, and otherwise the bytecode."""
    function = _unwrapped(function)
    try:
        return inspect.getsource(function).encode()
    except (OSError, TypeError):
        return function.__code__.co_code if hasattr(function, "__code__") else b""


def _callable_in(module: ModuleType, name: str) -> Function:
    """A method is called on a new instance of its class each time, as judges do."""
    found: Function = attrgetter(name)(module)
    if not callable(found):
        raise ImportError(f"{name} is not callable")
    path, _, attribute = name.rpartition(".")
    owner = attrgetter(path)(module) if path else None
    if not (isinstance(owner, type) and inspect.isfunction(inspect.getattr_static(owner, attribute))):
        return _by_position(found)

    def call(*arguments: Any, **named: Any) -> Any:
        return found(owner(), *arguments, **named)

    vars(call)["__signature__"] = signature_of(partial(found, None))
    return _by_position(call)


def _by_position(function: Function) -> Function:
    """The function, with the keyword-only parameters that it requires as its last positional ones."""
    parameters = signature_of(function).parameters.values() if inspect.isfunction(function) else ()
    required = [each for each in parameters if each.default is each.empty and each.kind <= each.KEYWORD_ONLY]
    names = [each.name for each in required if each.kind is each.KEYWORD_ONLY]
    if not names:
        return function

    def call(*arguments: Any) -> Any:
        first_named = max(len(arguments) - len(names), 0)
        return function(*arguments[:first_named], **dict(zip(names, arguments[first_named:], strict=False)))

    positional = [each.replace(kind=each.POSITIONAL_ONLY) for each in required]
    vars(call)["__signature__"] = inspect.Signature(positional)
    return call
