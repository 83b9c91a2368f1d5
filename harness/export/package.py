"""The files of a problem package, in the legacy format or that of 2025-09."""

import json
import uuid
from collections.abc import Callable, Sequence

from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.named import Judged
from cactus_median.harness.export.programs import input_validator, output_validator, program
from cactus_median.harness.export.statement import TITLES, statement
from cactus_median.harness.export.submissions import ACCEPTED, kinds_of_failure, submissions
from cactus_median.harness.export.suite import SAMPLE, Suite
from cactus_median.harness.export.task import LEGACY, Task
from cactus_median.harness.settings import Settings
from cactus_median.reports.text import printable

_LEAST_OUTPUT_MIB = 8


def require_solvable(task: Task, has_solvers: bool) -> None:
    if task.package and not (task.template or task.oracle or has_solvers):
        raise _no_solution(task)


def package_files(
    task: Task, suite: Suite, solvers: Sequence[Judged], warn: Callable[[str], None]
) -> dict[str, bytes]:
    is_legacy = task.package == LEGACY
    written = "problem_statement/problem.en.tex" if is_legacy else "statement/problem.en.tex"
    contents = _data(task, suite)
    texts = {"problem.yaml": _metadata(task, contents), written: statement(task.rules, is_legacy)}
    if is_legacy and task.settings.time_limit:  # this format has no key for it
        texts["domjudge-problem.ini"] = f"timelimit = {task.settings.time_limit:g}\n"
    if is_legacy and any(len(kinds_of_failure(each)) > 1 for each in solvers):
        # Otherwise problemtools gives a submission the verdict of the first test that it fails.
        texts["data/testdata.yaml"] = "on_reject: continue\n"
    if task.oracle:
        warn(f"Only you know the question that the oracle answers: write it into {written}.")
    if not task.template:
        warn(
            f"Only you know the layout that {task.interface.input.text} writes: describe it in {written}. "
            "The validators take only the exported inputs."
        )
    validator = "output_validators/validate/validate.py" if is_legacy else "output_validator/validate.py"
    return (
        contents
        | {name: text.encode() for name, text in texts.items()}
        | {"input_validators/validate.py": input_validator(task, suite)}
        | {validator: output_validator(task, suite, warn)}
        | _with_solution(task, solvers, warn)
    )


def _data(task: Task, suite: Suite) -> dict[str, bytes]:
    contents: dict[str, bytes] = {}
    for name, test in suite.tests.items():
        path = f"data/{SAMPLE if test.purpose == SAMPLE else 'secret'}/{name}"
        contents |= {f"{path}.in": test.input(task), f"{path}.ans": test.answer(task)}
        description = printable(f"Catches or reaches: {'; '.join(sorted(test.covers))}")
        if test.covers and task.package == LEGACY:
            contents[f"{path}.desc"] = f"{description}\n".encode()
        elif test.covers:
            contents[f"{path}.yaml"] = (
                f"description: {json.dumps(description, ensure_ascii=False)}\n".encode()
            )
    if not any(name.startswith("data/secret/") for name in contents):
        raise UsageError("a package needs a secret test, and this suite has only samples: widen the limits")
    return contents


def _metadata(task: Task, data: dict[str, bytes]) -> str:
    """The text of problem.yaml. Its uuid is new each time, or an archive would replace the old problem."""
    settings, is_legacy = task.settings, task.package == LEGACY
    longest = max(len(content) for name, content in data.items() if name.endswith(".ans"))
    lines = [
        *([] if is_legacy else [f"problem_format_version: {task.package}", "type: pass-fail"]),
        f"name: {TITLES[task.rules.problem]}",
        f"uuid: {uuid.uuid4()}",
        *(["validation: custom"] if is_legacy else []),
        "limits:",
        f"  output: {max(_LEAST_OUTPUT_MIB, 2 * longest // 2**20 + 1)}",
        *([f"  memory: {settings.memory}"] if settings.memory != Settings().memory else []),
        *([f"  time_limit: {settings.time_limit}"] if settings.time_limit and not is_legacy else []),
    ]
    if (settings.time_limit or 0) % 1 and not is_legacy:  # the limit must be a multiple of this, by default 1
        lines.append(f"  time_resolution: {settings.time_limit}")
    return "\n".join(lines) + "\n"


def _with_solution(task: Task, solvers: Sequence[Judged], warn: Callable[[str], None]) -> dict[str, bytes]:
    """The submissions. Our slow solution is left out if an accepted one has met the user's time limit."""
    remarks: list[str] = []
    found = submissions(task, solvers, remarks.append)
    for remark in remarks:
        warn(remark)
    has_accepted = any(name.startswith(f"submissions/{ACCEPTED}/") for name in found)
    if task.oracle or not task.template:
        if not has_accepted:
            raise _no_solution(task, remarks)
        return found
    if task.settings.time_limit and has_accepted:
        return found
    if task.settings.time_limit:
        warn("The accepted solution is plain Python, and was not held to --time-limit.")
    return found | {f"submissions/{ACCEPTED}/solution.py": program("solution", task.rules)}


def _no_solution(task: Task, remarks: Sequence[str] = ()) -> UsageError:
    why = "answer the oracle's question" if task.oracle else f"read what {task.interface.input.text} writes"
    return UsageError(
        f"a problem package needs an accepted solution, and ours cannot {why}: name a right program with "
        "--source, one that uses standard input and output" + "".join(f"\n{each}" for each in remarks)
    )
