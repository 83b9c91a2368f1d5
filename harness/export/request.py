"""From the options of ``export`` to the files of a suite, in their folder."""

import re
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.named import (
    Judged,
    counterexamples,
    detected_program,
    judged,
    named_solvers,
)
from cactus_median.harness.export.package import package_files, require_solvable
from cactus_median.harness.export.programs import output_validator
from cactus_median.harness.export.suite import Suite, choose_suite
from cactus_median.harness.export.task import Task
from cactus_median.harness.failures.saving import with_smaller_graph
from cactus_median.harness.observer import Observer
from cactus_median.harness.running.config import Request, split_options
from cactus_median.harness.running.run_record import available_cores
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.own_oracle import OracleFailed

CHECKER = "check.py"


class Exported(NamedTuple):
    task: Task
    suite: Suite
    solvers: list[Judged]
    warnings: list[str]  # what the user must know or do before the suite is used


def export_suite(
    folder: Path, count: int, request: Request, observer: Observer, package: str | None = None
) -> Exported:
    """Raises UsageError for bad options or a folder that is not empty, before anything is written."""
    require_usable(folder, package)
    options, placement = split_options(request.options)
    settings, jobs = Settings(**options), placement.jobs or available_cores()
    task = Task.of(settings, package)
    require_solvable(task, bool(request.entries))
    solvers = named_solvers(task, options, request.entries, observer)
    if settings.detect:
        task = Task.of(detected_program(solvers).settings, package)
    with closing(task.problem):
        found = counterexamples(task, solvers, jobs, observer)
        try:
            suite = choose_suite(task, count, settings.seed, found, observer)
        except OracleFailed as error:
            raise with_smaller_graph(error, settings.shrink_seconds) from None
    verdicts = judged(task, solvers, {name: test.cases for name, test in suite.tests.items()}, jobs, observer)
    warnings = _about_the_oracle(task, suite)
    contents = files_of(task, suite, verdicts, warnings.append)
    require_usable(folder, package)  # again, because choosing the suite took a while
    write_files(folder, contents)
    return Exported(task, suite, verdicts, warnings)


def _about_the_oracle(task: Task, suite: Suite) -> list[str]:
    warnings = []
    if task.problem.compared_up_to is not None and suite.largest < task.sizes.high:
        warnings.append(
            f"The oracle is too slow or gives no answer past n = {suite.largest:,}, so no test reaches n = "
            f"{task.sizes.high:,}. Give a faster oracle or a longer --timeout, or narrow --n-range."
        )
    if task.oracle and task.interface.first_id and task.oracle.kind == "function":
        warnings.append(
            "The inputs count vertices from 1, and the oracle's results are written as they are: check that "
            "any vertices in them count from 1 too."
        )
    return warnings


def require_usable(folder: Path, package: str | None) -> None:
    if folder.is_dir() and any(folder.iterdir()):
        raise UsageError(f"{folder} is not empty, and export overwrites nothing: name a new or empty folder")
    if not folder.is_dir() and (folder.exists() or folder.is_symlink()):
        raise UsageError(f"{folder} is not a folder")
    if package and not re.fullmatch("[a-z0-9]+", name := folder.resolve().name):
        raise UsageError(
            f"the name of a problem package has only the letters a-z and digits, unlike {name!r}"
        )


def files_of(
    task: Task, suite: Suite, solvers: Sequence[Judged], warn: Callable[[str], None]
) -> dict[str, bytes]:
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
