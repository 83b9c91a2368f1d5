"""The start of a program that is given as a source file."""

import atexit
import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cactus_median.harness.errors import UsageError
from cactus_median.harness.solvers.build_cache import Built, Inputs, cached
from cactus_median.harness.solvers.build_tools import find_tool, run_tool
from cactus_median.harness.solvers.imports import changes_search_path, local_imports, outside_imports
from cactus_median.harness.solvers.languages import LANGUAGES as LANGUAGES
from cactus_median.harness.solvers.starts import Command

# Importing these keeps nothing that belongs to one run, so it can be done before a fork. Python itself
# seeds random anew in each fork.
_PRELOADABLE = frozenset(
    """__future__ abc array ast atexit bisect builtins cmath collections contextlib copy csv
    dataclasses datetime decimal enum fileinput fractions functools gc graphlib hashlib heapq io itertools
    json math mmap numbers operator os pathlib pickle pprint queue random re resource signal statistics string
    struct sys textwrap threading time traceback types typing warnings weakref""".split()  # noqa: SIM905
)

_SOURCE = Path(__file__).with_name("fork_server.c")


@dataclass(frozen=True)
class Source(Command):
    """A built program. It carries its source, so that a cluster's worker can build it too."""

    option = "--source"

    path: str = ""
    text: bytes = b""
    sanitize: bool = False
    built_in: str = ""  # the folder
    notes: tuple[str, ...] = ()
    imports: frozenset[str] | None = None  # of a Python script, from outside the user's own modules
    compiler: tuple[str, ...] = ()  # with its flags

    def load(self) -> tuple[str, ...]:
        return (self if os.path.isdir(self.built_in) else self.built()).argv

    def built(self) -> "Source":
        folder = _scratch_folder()
        path = Path(self.path)
        if not path.is_file():  # on another machine
            (path := folder / path.name).write_bytes(self.text)
        build = LANGUAGES.get(path.suffix) or LANGUAGES[path.suffix.lower()]
        argv, notes, compiler = build(path, folder, self.sanitize)
        imports = frozenset(outside_imports(str(path))) if path.suffix.lower() == ".py" else None
        # A sanitizer must be the first library, and Go's runtime does not survive a fork.
        is_apart = compiler[:1] == ("go",) or any("sanitize" in flag for flag in compiler)
        can_fork = len(argv) == 1 and not is_apart and takes_a_library(Path(str(argv[0])))
        return replace(
            self,
            argv=tuple(map(str, argv)),
            built_in=str(folder),
            notes=notes,
            imports=imports,
            compiler=compiler,
            fork_server=fork_server_library(_scratch_folder()) if can_fork else None,
        )

    def built_with(self) -> str | None:
        if not self.compiler:
            return None
        tool = self.compiler[0]
        told = run_tool(Path(self.path), tool, "version" if tool == "go" else "--version")
        version = told.stdout.decode(errors="replace").partition("\n")[0]
        return shlex.join(self.compiler) + (f"; {version}" if version and not told.status else "")

    def content(self) -> bytes:
        return self.text

    def files(self) -> list[str]:
        return []

    def dependencies(self) -> list[str]:
        """The built files, which cover all headers and sibling classes, and the modules beside a script."""
        source = Path(self.path)
        built = [path for path in Path(self.built_in).rglob("*") if path.is_file()]
        scripts = source.parent.glob("*.*js") if source.suffix.endswith("js") else ()
        return local_imports([self.path]) + sorted(map(str, [*built, *scripts]))

    @property
    def preloaded(self) -> Sequence[str] | None:
        if self.imports is None:
            return None
        # A script that changes the search path may have modules of its own with these names.
        return [] if changes_search_path(self.path) else sorted(self.imports & _PRELOADABLE)

    @property
    def starts_quickly(self) -> bool:
        return len(self.argv) == 1 if self.imports is None else self.imports <= _PRELOADABLE


def _scratch_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="cactus-median-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def start_of_source(name: str, sanitize: bool) -> Source:
    """Raises UsageError, with all that the compiler printed, if the file does not build."""
    if Path(name).suffix.lower() not in LANGUAGES:
        raise UsageError(
            f"--source {name}: the name must end in one of {', '.join(LANGUAGES)}; for any other "
            "program use --command"
        )
    try:
        text = Path(name).read_bytes()
    except OSError as error:
        raise UsageError(f"--source: cannot read {name}: {error.strerror}") from None
    return Source((), os.path.abspath(name), text, sanitize).built()


def fork_server_library(folder: Path) -> str | None:
    """The path of the library, which is built in this folder. None where a program needs a plain start."""
    library = folder / "fork_server.so"
    # The loader splits its list of libraries at spaces and colons.
    if sys.platform != "linux" or os.environ.get("LD_PRELOAD") or {" ", ":"} & set(str(library)):
        return None
    with suppress(UsageError):  # there is no C compiler
        argv = [*find_tool("gcc", "clang", "cc"), "-O1", "-shared", "-fPIC", str(_SOURCE)]

        def build() -> Built:
            error = run_tool(_SOURCE, *argv, "-o", library).error
            return Built(error, repeatable=not error)

        if not cached(folder, lambda: Inputs(argv, [str(_SOURCE), shutil.which(argv[0]) or ""]), build).error:
            return str(library)
    return None


def takes_a_library(program: Path) -> bool:
    """Whether it is a 64-bit ELF file that names a dynamic loader. Any other would ignore the library."""
    with program.open("rb") as stream:
        head = stream.read(4096)
    return head.startswith(b"\x7fELF\x02") and b"/ld-" in head
