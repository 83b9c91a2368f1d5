"""Build the library that makes a fork server of a compiled program."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from cactus_median.harness.errors import UsageError
from cactus_median.harness.starts.build_cache import Built, Inputs, cached
from cactus_median.harness.starts.tools import find_tool, run_tool

_SOURCE = Path(__file__).with_name("fork_server.c")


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
