"""The integer constants in a solver's own code: its Python objects, its source text, or its binary.

The search tries them as sizes, lengths and weights, since a limit or a stand-in for infinity that is
written into a solver fails only at that value.
"""

import ctypes
import dis
import re
import shutil
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from cactus_median.harness.solvers.runner import Runner
from cactus_median.harness.solvers.solver import Solver

_MOST_CONSTANTS = 40
_LEAST_VALUE, _GREATEST_VALUE = 4, 2**64
_MOST_OBJECTS, _LONGEST_COLLECTION = 5000, 64
_LIBRARIES = {"numpy", "scipy", "networkx", "numba", "pandas", "igraph", *sys.stdlib_module_names}
# Our modules count as libraries, except those that the faults campaign tests as if they were a user's.
_OUR_TESTED_CODE = ("cactus_median.harness.faults", "cactus_median.solver.reference")

_LITERAL = r"(?:0[xX][\da-fA-F][\da-fA-F_']{0,40}|\d[\d_']{0,40}(?:\.\d{0,20})?(?:[eE]\+?\d{1,2})?)"
_SUFFIX = r"(?:[uUlLn]{1,3}|_?[iuf](?:32|64|128|size))?"
_EXPRESSION = re.compile(
    rf"(?<![\w.]){_LITERAL}{_SUFFIX}(?:\s*\)?\s*(?:<<|[*+-])\s*{_LITERAL}{_SUFFIX}){{0,3}}"
)
_POWER = re.compile(r"(?<![\w.])(\d{1,4})\s*\*\*\s*(\d{1,2})(?![\w.])")
_TERM = re.compile(rf"(<<|[*+-])?\s*({_LITERAL}){_SUFFIX}")
_COMMENTS = {
    "python": re.compile(r"#.*|(\"{3}|'{3})[\s\S]*?\1"),
    "other": re.compile(r"//.*|/\*[\s\S]*?\*/"),
}
_RUST_RUNTIME = (
    "core|std|alloc|gimli|addr2line|rustc_demangle|miniz_oxide|hashbrown|object|adler|memchr|panic_unwind|"
    "compiler_builtins|_+rustc"
)
# Functions of a language's runtime, whose constants would crowd out the solver's.
_RUNTIME = re.compile(
    r"_ZN?K?(S[a-z]|9__gnu|10__cxxabi|\d+_\$LT)|_Z(n[wa]|d[la]|T|GT)"  # C++
    rf"|_ZN\d+({_RUST_RUNTIME})(?![a-z])"  # Rust, in its older mangling
    rf"|_R(?>.*?C(s[^_]*_)?\d+)({_RUST_RUNTIME})"  # and in v0, whose first crate is the function's own
    r"|(?!_[RZ]|main\.)[\w/]+\.(?!(constprop|part|isra|cold)\b)[a-zA-Z(]"  # Go, unlike GCC's f.part.0
    r"|_[a-z_]|\.plt|.*@plt|(de)?register_tm|frame_dummy"  # C
)


def ranked_constants(values: Iterable[int]) -> list[int]:
    """The constants most worth trying. Small ones come up at random; huge ones are often masks.

    Powers of two come after the others, since compiled code is full of them.
    """
    kept = {value for value in values if _LEAST_VALUE <= abs(value) < _GREATEST_VALUE}
    ranked = sorted(kept, key=lambda each: (not 50 <= abs(each) < 2**61, each.bit_count() == 1, abs(each)))
    return ranked[:_MOST_CONSTANTS]


def in_text(source: str) -> Iterator[int]:
    """Literals, and short expressions of them such as ``1e9 + 7`` and ``2 * 10**5``.

    Powers are worked out first, and the rest from left to right.
    """
    source = _POWER.sub(lambda power: str(int(power[1]) ** int(power[2])), source)
    for expression in _EXPRESSION.finditer(source):
        value = 0
        for operator, literal in _TERM.findall(expression[0]):
            text = re.sub("[_']", "", literal)
            is_hex = text[1:2] in ("x", "X")
            yield (term := int(text, 16) if is_hex else int(text if text.isdigit() else float(text)))
            if operator == "<<":
                value = 0 if term > 64 else value << term
            else:
                value = value * term if operator == "*" else value - term if operator == "-" else value + term
            yield value


def constants_of(solver: Solver, runner: Runner) -> list[int]:
    return [] if solver.ships_with_us else runner.inspect(in_objects) + _in_code(solver)


@cache
def _in_code(solver: Solver) -> list[int]:
    return [value for name, content in solver.code() for value in _in_file(name, content)]


def _in_file(name: str, content: bytes) -> Iterator[int]:
    if b"\0" not in content[:1000]:
        # Comments are left out, so that editing one does not change the cases.
        comments = _COMMENTS["python" if re.search(r"\.py(:|$)", name) else "other"]
        yield from in_text(comments.sub("", content.decode("latin-1")))
    elif name.endswith(".class"):
        listing = _output_of("javap", "-c", "-p", name)
        yield from map(int, re.findall(r"(?:ipush +|// (?:int|long) )(-?\d+)", listing))
    else:
        listing = _output_of("objdump", "-d", name)
        functions = re.findall(r"^\w+ <(.*)>:\n((?:.+\n)*)", listing, re.MULTILINE)
        bodies = dict(functions)
        if "__libc_start_main" in bodies and "main" in bodies:  # the C library is linked in
            functions = [(function, bodies[function]) for function in _reached_from_main(bodies)]
        for function, body in functions:
            # Immediate operands as signed 64-bit numbers, except those that move the stack pointer.
            operands = [] if _RUNTIME.match(function) else re.findall(r"[$#]0x([\da-f]+)\b(?!,%rsp)", body)
            yield from ((int(digits, 16) + 2**63) % 2**64 - 2**63 for digits in operands)


def _reached_from_main(bodies: dict[str, str]) -> list[str]:
    """The functions that main leads to without entering the C library, which this process has loaded too."""
    library = ctypes.CDLL(None)
    reached = ["main", *(name for name in bodies if name.startswith("_R"))]  # Rust's main calls by pointer
    for function in reached:
        for name in re.findall(r"<([^<>+]+)>", bodies[function]):
            is_library_code = not name.startswith("_Z") and (name[0] == "_" or hasattr(library, name))
            if name in bodies and name not in reached and not is_library_code:
                reached.append(name)
    return reached


def _output_of(*argv: str) -> str:
    with suppress(subprocess.TimeoutExpired):
        if shutil.which(argv[0]):
            return subprocess.run(argv, capture_output=True, text=True, errors="replace", timeout=30).stdout
    return ""


def in_objects(function: Any) -> list[int]:
    """The constants in a function's code, globals, closures and helpers. It runs in the solver's process."""
    numbers = (each for each in reachable_from(function) if isinstance(each, int | float | np.integer))
    return [int(each) for each in numbers if -_GREATEST_VALUE < each < _GREATEST_VALUE]


def reachable_from(function: Any) -> list[Any]:
    """The objects that a callable's code refers to, directly or not, leaving libraries out."""
    found: dict[int, Any] = {}
    waiting = deque([function])
    while waiting and len(found) < _MOST_OBJECTS:
        if id(each := waiting.popleft()) not in found:
            found[id(each)] = each
            with suppress(Exception):  # the objects are the user's, and any access may fail
                waiting += _referents(each)
    return list(found.values())


def is_library(module: str | None) -> bool:
    top = (module or "").partition(".")[0]
    return top in _LIBRARIES or (top == "cactus_median" and not (module or "").startswith(_OUR_TESTED_CODE))


def _referents(value: Any) -> list[Any]:
    match value:
        case CodeType():
            # From Python 3.14, small integers are part of the instructions.
            small = [each.argval for each in dis.get_instructions(value) if each.opname == "LOAD_SMALL_INT"]
            return [*value.co_consts, *small]
        case FunctionType():
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            if is_library(value.__module__):  # a wrapper may hold the user's function
                return [each for each in cells if callable(each)]
            names = list(_names_in(value.__code__))
            used = [value.__globals__.get(name) for name in names]
            modules = [
                each for each in used if isinstance(each, ModuleType) and not is_library(each.__name__)
            ]
            used += [vars(module).get(name) for module in modules for name in names]
            return [value.__code__, value.__defaults__, value.__kwdefaults__, *cells, *used]
        case MethodType():
            return [value.__func__, value.__self__]
        case partial():
            return [value.func, value.args, value.keywords]
        case tuple() | list() | set() | frozenset() | dict():
            items = value.values() if isinstance(value, dict) else value
            return list(items) if len(items) <= _LONGEST_COLLECTION else []
        case type():
            members = [member for name, member in vars(value).items() if name != "__firstlineno__"]
            return [] if is_library(value.__module__) else [*members, *value.__bases__]
    return [type(value), getattr(value, "__wrapped__", None)]


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)
