"""Put each standalone program together as one file, with the problem's rules at its end."""

import inspect
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from cactus_median.graphs import Graph
from cactus_median.harness.errors import UsageError
from cactus_median.harness.export import standalone
from cactus_median.harness.export.standalone.reading import CarriedChecker, Instance, Rules, digest_of, packed
from cactus_median.harness.export.suite import Suite
from cactus_median.harness.export.task import Task, form_of
from cactus_median.harness.problems.words import WHOLE_ANSWER
from cactus_median.harness.solvers.function_starts import FileFunction, ModuleFunction
from cactus_median.harness.solvers.imports import local_imports
from cactus_median.harness.solvers.own_oracle import OwnProblem
from cactus_median.harness.solvers.solver import Solver

_FUTURE = "from __future__ import annotations\n"
_OWN_IMPORT = re.compile(r"^from (cactus_median\.[\w.]+) import (?:\([^)]*\)|.*)\n", re.MULTILINE)
_TESTS_TRIED = 3  # on the user's checker


def program(name: str, rules: Rules) -> bytes:
    texts: dict[str, str] = {}

    def add(module: str) -> None:
        """Add a module, after those that it imports."""
        text = inspect.getsource(import_module(module))
        for imported in _OWN_IMPORT.findall(text):
            add(imported)
        texts.setdefault(module, _OWN_IMPORT.sub("", text))

    add(f"{standalone.__name__}.{name}")
    docstring, own = texts.popitem()[1].split(_FUTURE)
    body = "\n".join(text.replace(_FUTURE, "") for text in (*texts.values(), own))
    fields = "".join(f"    {field}={value!r},\n" for field, value in rules._asdict().items())
    ending = f'RULES = Rules(\n{fields})\n\nif __name__ == "__main__":\n    raise SystemExit(main(RULES))\n'
    return f"#!/usr/bin/env python3\n{docstring}{_FUTURE}\n{body}\n\n{ending}".encode()


def input_validator(task: Task, suite: Suite) -> bytes:
    return program("input_validator", _with_records(task, suite, graphs=False))


def output_validator(task: Task, suite: Suite, warn: Callable[[str], None]) -> bytes:
    if not isinstance(task.problem, OwnProblem):
        return program("output_validator", _with_records(task, suite, graphs=True))
    if task.problem.checker is None:
        return program("oracle_validator", task.rules)
    checker = _carried(task.problem.checker, _answer_form(task, suite))
    text = program("oracle_validator", _with_records(task, suite, graphs=True)._replace(checker=checker))
    if alone := _failure_of(text, task, suite, "-IS"):
        if failure := _failure_of(text, task, suite, "-P"):
            raise UsageError(f"--checker {task.settings.checker} must accept the oracle's answers: {failure}")
        warn(
            "The checker needs more than Python's standard library, so whoever judges must install "
            f"cactus-median and all that it imports. Without them: {alone}"
        )
    return text


def _with_records(task: Task, suite: Suite, *, graphs: bool) -> Rules:
    """The rules with a record of each input, since a validator cannot read the user's own layout."""
    if task.template:
        return task.rules
    records = {
        digest_of(test.input(task)): packed(_instance(test.cases[0].graph)) if graphs else ""
        for test in suite.tests.values()
    }
    return task.rules._replace(recorded=records)


def _instance(graph: Graph) -> Instance:
    lengths, weights = (column.exact().tolist() for column in (graph.length_column, graph.weight_column))
    return Instance(
        weights, [(u, v, length) for (u, v), length in zip(graph.ends.tolist(), lengths, strict=True)]
    )


def _answer_form(task: Task, suite: Suite) -> str:
    if task.oracle and task.oracle.kind == "program":
        return "text"
    forms = {form_of(test.cases[0].expected.values[WHOLE_ANSWER]) for test in suite.tests.values()}
    if len(forms) > 1 or (form := forms.pop()) is None:
        raise UsageError(
            f"--checker takes the results of {task.settings.oracle}, and only a number or a list of numbers "
            "can be read back from a program's output: always return one of those, or give the oracle as a "
            "source file"
        )
    return form


def _carried(checker: Solver, takes: str) -> CarriedChecker:
    """The checker's file, and the user's modules that it imports from the same folder or below."""
    start = checker.start
    assert isinstance(start, FileFunction | ModuleFunction)
    root, module = Path.cwd(), getattr(start, "module", "")
    if isinstance(start, FileFunction):
        root, module = Path(start.path).parent, Path(start.path).stem
    sources: dict[str, bytes] = {}
    for path in map(Path, local_imports([*start.files(), *start.dependencies()])):
        if path.is_relative_to(root):
            parts = path.relative_to(root).with_suffix("").parts
            for depth in range(1, len(parts)):  # a package need not have an __init__.py
                sources.setdefault(".".join(parts[:depth]), b"")
            sources[".".join(parts).removesuffix(".__init__")] = path.read_bytes()
    return CarriedChecker(sources, module, start.function, takes)


def _failure_of(validator: bytes, task: Task, suite: Suite, isolation: str) -> str | None:
    """Why a validator does not accept the answer of one of the first tests, under these flags of Python."""
    with tempfile.TemporaryDirectory(prefix="cactus-median-") as folder:
        for name, test in list(suite.tests.items())[:_TESTS_TRIED]:
            answer = test.answer(task)
            for file, content in {"_check.py": validator, "t.in": test.input(task), "t.ans": answer}.items():
                Path(folder, file).write_bytes(content)
            command, seconds = [sys.executable, isolation, "_check.py", "t.in"], task.settings.timeout
            try:
                done = subprocess.run(command, input=answer, capture_output=True, cwd=folder, timeout=seconds)
            except subprocess.TimeoutExpired:
                return f"on {name}, no verdict within {seconds:g} s"
            if done.returncode:
                said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
                return f"on {name}, {said or f'exit status {done.returncode}'}"
    return None
