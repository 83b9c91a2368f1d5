"""Build a source file with its language's usual tools."""

import ast
import os
import re
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.build_cache import Built, Inputs, cached
from cactus_median.harness.solvers.build_tools import (
    Runnable,
    build_error,
    find_tool,
    no_main,
    run_tool,
    words_in,
)
from cactus_median.harness.solvers.java import build_java

# The dialects of a language by their flags, in the order in which they are tried.
_C = {"the default C": (), "C11": ("-std=gnu11",), "C89": ("-std=gnu89",)}
_CPP = {f"C++{year}": (f"-std=gnu++{year}",) for year in ("20", "17", "14", "11", "98", "23")}
_RUST = {f"Rust {year}": ("--edition", year) for year in ("2021", "2024")}

_SANITIZERS = ("-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS")
# Flags that are safe for caching: the compiler lists every file that they make it read.
_PLAIN_C_FLAG = re.compile(
    r"-([DUIOgm].*|W[^,]*|std=.*|f(no-)?sanitize(-recover)?=.*|f(?!.*(profile|module))[^=]*|w|pedantic|pthread)"
)
_PLAIN_RUST_FLAG = re.compile(
    r"-[COg]|(-C)?(opt-level|debuginfo|debug-assertions|overflow-checks|panic)=\w+|--edition(=\d+)?|\d+"
)
_OWN_BUILD = "build the program yourself and give it with --command"


def _first_that_builds(
    source: Path,
    folder: Path,
    command: Callable[[Sequence[str]], list[str]],
    dialects: Mapping[str, Sequence[str]],
    inputs: Callable[[list[str]], Inputs | None],
    hints: Mapping[str, str],
) -> Runnable:
    """If no dialect builds, the error is that of the first."""

    def build(argv: list[str]) -> Built:
        error = run_tool(source, *argv, "-o", folder / "program").error
        # A failure is cached only if the source is to blame, and not a full disk or the like.
        return Built(error, repeatable=not error or bool(re.search(r":\d+:\d+: error: ", error)))

    errors: list[str] = []
    for name, flags in dialects.items():
        argv = command(flags)
        if not (error := cached(folder, partial(inputs, argv), partial(build, argv)).error):
            note = f"{source.name} does not compile as {next(iter(dialects))}, so it was built as {name}."
            compiler = tuple(word for word in argv if word != str(source))
            return Runnable([folder / "program"], (note,) if errors else (), compiler)
        errors.append(error)
    raise build_error(source, argv[0], errors[0], hints)


def _c_family(
    compiler: list[str],
    variable: str,
    dialects: Mapping[str, Sequence[str]],
    source: Path,
    folder: Path,
    sanitize: bool,
) -> Runnable:
    user_flags = words_in(variable)

    def command(dialect: Sequence[str]) -> list[str]:
        # Contest programs often switch to local files unless ONLINE_JUDGE is defined.
        flags = ["-O2", "-DONLINE_JUDGE", *(_SANITIZERS if sanitize else ()), *user_flags]
        return [*compiler, *dialect, *flags, str(source), "-lm", "-pthread"]

    def inputs(argv: list[str]) -> Inputs | None:
        """The preprocessor names each header, and -v adds the version and what -march=native stands for."""
        if not all(map(_PLAIN_C_FLAG.fullmatch, [*compiler[1:], *user_flags])):
            return None
        told = run_tool(source, *argv, "-E", "-v", "-fpch-preprocess")
        # The assembler's own includes, and precompiled headers, are not listed.
        if told.status or re.search(rb"\.inc(bin|lude)\b|pch_preprocess", told.stdout):
            return None
        named = {os.fsdecode(name) for name in re.findall(rb'\n# \d+ "(.*)"', told.stdout)}
        files = [str(source), shutil.which(argv[0]) or "", *sorted(filter(os.path.isfile, named))]
        return Inputs([argv, told.stdout, told.stderr, os.environ.get("LD_RUN_PATH")], files)

    if any(flag.startswith(("-std=", "--std", "-ansi")) for flag in [*compiler, *user_flags]):
        dialects = {"asked": ()}
    hints = {
        r"bits/stdc\+\+\.h(?:: No such file|' file not found)": (
            "Only GCC's C++ library has bits/stdc++.h: name such a compiler, as in CXX=g++-14."
        ),
        r"error: (?:(.+): No such file|'(.+)' file not found)": (
            f"Name the folder that holds {{0}} with {variable}=-IFOLDER."
        ),
        r"[uU]ndefined (?!reference to .main\b|symbol: main\b)(?:reference|symbol)": (
            f"If it needs further sources, name them in {variable}, or {_OWN_BUILD}."
        ),
    }
    return _first_that_builds(source, folder, command, dialects, inputs, hints)


def _c(source: Path, folder: Path, sanitize: bool) -> Runnable:
    return _c_family(find_tool("gcc", "clang", "cc", variable="CC"), "CFLAGS", _C, source, folder, sanitize)


def _cpp(source: Path, folder: Path, sanitize: bool) -> Runnable:
    compiler = find_tool("g++", "clang++", "c++", variable="CXX")
    return _c_family(compiler, "CXXFLAGS", _CPP, source, folder, sanitize)


def _rust(source: Path, folder: Path, sanitize: bool) -> Runnable:
    rustc, user_flags = find_tool("rustc"), words_in("RUSTFLAGS")

    def command(edition: Sequence[str]) -> list[str]:
        checks = ["-C", "overflow-checks=on", "-C", "debug-assertions=on"] if sanitize else []
        return [*rustc, *edition, "--crate-name", "program", "-O", *checks, *user_flags, str(source)]

    def inputs(argv: list[str]) -> Inputs | None:
        """rustc lists the modules, the included files and the environment variables that the source reads."""
        if not all(map(_PLAIN_RUST_FLAG.fullmatch, user_flags)):
            return None
        told = run_tool(source, *argv, "--emit=dep-info=-")
        files = [
            os.fsdecode(name).replace("\\ ", " ") for name in re.findall(rb"(?m)^([^#\n].*):$", told.stdout)
        ]
        if told.status or not files:
            return None
        return Inputs([argv, told.stdout, run_tool(source, *rustc, "-vV").stdout, os.getcwd()], files)

    editions = {"asked": ()} if any(flag.startswith("--edition") for flag in user_flags) else _RUST
    hints = {
        r"(?:find|missing|unlinked|undeclared) crate(?: for| or module)? `(\w+)`": (
            "If {0} is a crate, run cargo build --release and give --command target/release/NAME, or name it "
            "with RUSTFLAGS='--extern {0}=FILE.rlib'."
        )
    }
    return _first_that_builds(source, folder, command, editions, inputs, hints)


def _go(source: Path, folder: Path, sanitize: bool) -> Runnable:
    """Go keeps its own cache by content."""
    if error := run_tool(source, *find_tool("go"), "build", "-o", folder / "program", source).error:
        hints = {
            "provides package|cannot find package|is not in (?:GOROOT|std)": f"For a module, {_OWN_BUILD}."
        }
        raise build_error(source, "go", error, hints)
    if not os.access(folder / "program", os.X_OK):  # any package but main gives an archive
        raise UsageError(no_main(source))
    return Runnable([folder / "program"], compiler=("go", "build"))


def _javascript(source: Path, folder: Path, sanitize: bool) -> Runnable:
    return Runnable([*find_tool("node", "nodejs"), source])


def _python(source: Path, folder: Path, sanitize: bool) -> Runnable:
    try:
        compile(text := source.read_bytes(), source.name, "exec")
    except (SyntaxError, ValueError) as error:
        raise UsageError(f"{source.name} does not compile: {error}") from None
    if method := _method_of_bare_class(ast.parse(text)):
        raise UsageError(
            f"{source.name} is a bare class, which reads and prints nothing: name a method instead, as in "
            f"--solver {source.name}:{method}"
        )
    return Runnable([sys.executable, source])


def _method_of_bare_class(module: ast.Module) -> str | None:
    """If the file only imports and defines, the first public method of its last class, as Class.method."""
    methods = []
    for node in module.body[ast.get_docstring(module) is not None :]:  # without the docstring
        if getattr(node, "decorator_list", None):
            return None
        if isinstance(node, ast.ClassDef):
            members = node.body[ast.get_docstring(node) is not None :]
            names = [each.name for each in members if isinstance(each, ast.FunctionDef)]
            if len(names) < len(members):
                return None
            methods += [f"{node.name}.{name}" for name in names if name[0] != "_"][:1]
        elif not isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef):
            return None
    return methods[-1] if methods else None


LANGUAGES: dict[str, Callable[[Path, Path, bool], Runnable]] = {
    ".c": _c,
    **dict.fromkeys((".cpp", ".cc", ".cxx", ".c++", ".C"), _cpp),
    ".java": build_java,
    ".rs": _rust,
    ".go": _go,
    **dict.fromkeys((".js", ".mjs", ".cjs"), _javascript),
    ".py": _python,
}
