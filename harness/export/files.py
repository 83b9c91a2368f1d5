"""The files of an exported suite, and the folder that they go to."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.judging import Judged
from cactus_median.harness.export.package import package_files
from cactus_median.harness.export.programs import output_validator
from cactus_median.harness.export.progress import Note
from cactus_median.harness.export.suite import Suite
from cactus_median.harness.export.task import Task

CHECKER = "check.py"


def require_usable(folder: Path, package: str | None) -> None:
    if folder.is_dir() and any(folder.iterdir()):
        raise UsageError(f"{folder} is not empty, and export overwrites nothing: name a new or empty folder")
    if not folder.is_dir() and (folder.exists() or folder.is_symlink()):
        raise UsageError(f"{folder} is not a folder")
    if package and not re.fullmatch("[a-z0-9]+", name := folder.resolve().name):
        raise UsageError(
            f"the name of a problem package has only the letters a-z and digits, unlike {name!r}"
        )


def files_of(task: Task, suite: Suite, solvers: Sequence[Judged], warn: Note) -> dict[str, bytes]:
    """The content of each file, by its path in the folder."""
    if task.package:
        return package_files(task, suite, solvers, warn)
    contents: dict[str, bytes] = {}
    for name, test in suite.tests.items():
        contents |= {f"{name}.in": test.input(task), f"{name}.ans": test.answer(task)}
    return contents | ({CHECKER: output_validator(task, suite, warn)} if task.needs_checker else {})


def write_files(folder: Path, contents: dict[str, bytes]) -> None:
    """Write all of the files or none, since a folder with half a suite would be refused the next time."""
    made: list[Path] = []
    try:
        for name, content in contents.items():
            path = folder / name
            for parent in reversed([each for each in path.parents if not each.exists()]):
                parent.mkdir()
                made.append(parent)
            with path.open("xb") as stream:
                made.append(path)
                stream.write(content)
            if name == CHECKER or name.startswith(("input_validator", "output_validator")):
                path.chmod(path.stat().st_mode | 0o111)
    except BaseException as error:
        for each in reversed(made):
            with suppress(OSError):
                each.rmdir() if each.is_dir() else each.unlink()
        if isinstance(error, OSError) and not error.filename:
            error.filename = str(path)
        raise
