"""The problem that a suite is for: its formats, its limits, and what counts as a right answer."""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np
from msgspec import structs

from cactus_median.graphs import Graph
from cactus_median.graphs.input_template import InputTemplate
from cactus_median.graphs.numerals import format_number
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range
from cactus_median.harness.errors import UsageError
from cactus_median.harness.export.standalone.reading import Rules
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.problems.base import Problem
from cactus_median.harness.problems.comparing import Opaque
from cactus_median.harness.problems.words import IGNORED, WHOLE_ANSWER, Form
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.function_starts import BuiltIn
from cactus_median.harness.solvers.input_function import names_a_function
from cactus_median.harness.solvers.own_oracle import OwnProblem
from cactus_median.harness.solvers.solver import Solver
from cactus_median.harness.solvers.starts import Command

DEFAULT_SIZES = Range(1, 100_000)
LEGACY = "legacy"
PACKAGE_FORMATS = (LEGACY, "2025-09")

_MOST_CASES = 100  # in a file that holds several
_LEAST_TOTAL = 10_000  # vertices that such a file may hold, however small each case must be

_COLLECTIONS = (list, tuple, frozenset, dict, np.ndarray)


@dataclass(frozen=True)
class Task:
    """The formats, limits and question of a suite. Close its problem, which may run the user's oracle."""

    interface: ProgramInterface
    domain: Domain
    sizes: Range
    problem: Problem[Any]
    settings: Settings
    package: str | None  # its format; None for plain files

    @classmethod
    def of(cls, settings: Settings, package: str | None = None) -> "Task":
        """Raises UsageError for inputs that no answer file could be right for."""
        if "invalid" in settings.allow:
            raise UsageError("--allow invalid: a graph that must be refused has no answer to export")
        if settings.oracle == "none":
            raise UsageError("--oracle none gives no answers to export: name a function or a source file")
        interface, domain, problem = _parts_of(settings)
        if "floats" in domain.allowed and not (settings.tolerance or settings.checker):
            raise UsageError("a judge cannot compare sums of floats exactly: give --tolerance, such as 1e-9")
        sizes = domain.n_range or DEFAULT_SIZES
        domain = replace(domain, n_range=sizes, allowed=domain.allowed - {"invalid"})
        task = cls(interface, domain, sizes, problem.opened(), settings, package)
        if package and task.oracle and task.oracle.kind == "function":
            raise UsageError(
                f"a problem package needs an accepted program, and --oracle {settings.oracle} is a function: "
                "give the oracle as a source file, or export plain files"
            )
        return task

    @property
    def oracle(self) -> Solver | None:
        """The user's own oracle, if there is one."""
        return self.problem.oracle if isinstance(self.problem, OwnProblem) else None

    @property
    def template(self) -> InputTemplate | None:
        """None if the user's function writes the inputs."""
        return self.interface.input if isinstance(self.interface.input, InputTemplate) else None

    @cached_property
    def required_words(self) -> list[str]:
        return [
            word.name for word in self.interface.output.words if not word.optional and word.name != IGNORED
        ]

    @property
    def takes_any_optimum(self) -> bool:
        """Whether one of several medians or centres will do."""
        output = self.interface.output
        asks_for_one = any(
            word.part.form is Form.ANY_VERTEX for word in output.words if word.name != "antimedian"
        )
        return asks_for_one or (self.settings.any_median and output.has(Form.ALL_VERTICES, Form.FIRST_VERTEX))

    @property
    def needs_checker(self) -> bool:
        """Whether a right output can differ from the answer file in more than the order of the vertices.

        Antimedians are leaves, which tie too often for a suite to avoid it.
        """
        words = self.interface.output.words
        return bool(self.problem.tolerance or self.settings.checker) or any(
            word.optional or word.name in (IGNORED, "antimedian") for word in words
        )

    @property
    def most_cases(self) -> int:
        return _MOST_CASES if self.interface.takes_many_cases else 1

    @property
    def most_vertices(self) -> int:
        return max(self.sizes.high, _LEAST_TOTAL)

    def answer_text(self, graph: Graph, expected: Any) -> str:
        output = self.interface.output
        values = self.problem.expected_values(graph, expected, output.names)
        return (
            answer_text(values[WHOLE_ANSWER])
            if self.oracle
            else output.write(values, self.interface.first_id)
        )

    def can_judge(self, expected: Any) -> bool:
        """Whether a case can go in. Plain files are compared as text, so "any median" needs no tie."""
        if self.oracle:
            return bool(expected.values)  # it gives none for a graph that is too large for it
        return bool(self.package) or not self.takes_any_optimum or len(expected.best) == 1

    @cached_property
    def rules(self) -> Rules:
        domain, allowed, template = self.domain, self.domain.allowed, self.template
        integers = not allowed & {"floats", "decimals"}
        weights, lengths = domain.weight_range, domain.length_range
        return Rules(
            problem=self.problem.name,
            input=list(map(list, template.lines)) if template else [],
            until=template.until if template else None,
            output=[
                [(word.name, str(word.factor), word.optional) for word in line]
                for line in self.interface.output.lines
            ],
            first_id=self.interface.first_id,
            any_median=self.settings.any_median,
            tolerance=self.problem.tolerance,
            n_range=(self.sizes.low, self.sizes.high),
            weight_range=(weights.low, weights.high)
            if weights
            else (None if "signed" in allowed else 0, None),
            length_range=(lengths.low, lengths.high) if lengths else (0, None),
            most_cases=self.most_cases,
            most_vertices=self.most_vertices,
            family=domain.family,
            max_cycle=4 if domain.family == "4-block" else domain.max_cycle,
            integers=integers,
            multigraph="multigraph" in allowed,
            fits_int64=integers and "huge" not in allowed and not (weights and lengths),
        )


def _parts_of(settings: Settings) -> tuple[ProgramInterface, Domain, Problem[Any]]:
    """The formats, limits and question. For an oracle function, --input describes it or the files."""
    program = structs.replace(settings, solver="auto", source=None, command="program")
    function = None
    where, _, name = (settings.oracle or "").rpartition(":")
    if where and name:
        text = settings.input or ""
        if names_a_function(text):
            raise UsageError(
                f"--oracle {settings.oracle} must read what --input {text} writes, so it must be a program"
            )
        layout, arguments = (text, None) if "/" in text else (None, settings.input)
        asked = structs.replace(program, input=arguments, input_file=None, output_file=None)
        function = solver_from(asked, start=BuiltIn("oracle"))
        program = structs.replace(
            program, input=layout, oracle="none", checker=None, length_attr=None, weight_attr=None
        )
    solver = solver_from(program, start=Command(()))
    assert isinstance(solver.interface, ProgramInterface)
    if function is None:
        return solver.interface, solver.accepts, solver.problem
    return solver.interface, function.interface.narrowed(solver.accepts), function.problem


def answer_text(said: Any) -> str:
    """A program's output stays as it is, but for its line ends. A function's result becomes tokens.

    A flat collection is one line, and any other has a line for each item. Sets and dicts are sorted.
    """
    if isinstance(said, str) and not isinstance(said, Opaque):
        text = said.replace("\r\n", "\n").removeprefix("\ufeff")
        return text if text.endswith("\n") else f"{text}\n"
    items = _items(said) if isinstance(said, _COLLECTIONS) else [said]
    is_flat = not any(isinstance(item, _COLLECTIONS) for item in items)
    return (" " if is_flat else "\n").join(map(_tokens, items)) + "\n"


def form_of(said: Any) -> str | None:
    """How to read a result back from its text: as a "number" or a "list" of them. None if that cannot be."""
    is_list = isinstance(said, list | np.ndarray)
    if all(isinstance(each, Number) and not isinstance(each, bool) for each in (said if is_list else [said])):
        return "list" if is_list else "number"
    return None


def _items(collection: Any) -> list[Any]:
    if isinstance(collection, np.ndarray):
        return list(collection.tolist())
    if not isinstance(collection, frozenset | dict):
        return list(collection)
    items = list(collection.items() if isinstance(collection, dict) else collection)
    with suppress(TypeError):  # items of mixed types have no order
        return sorted(items)
    return sorted(items, key=_tokens)


def _tokens(value: Any) -> str:
    if isinstance(value, _COLLECTIONS):
        return " ".join(map(_tokens, _items(value)))
    if isinstance(value, Opaque):
        raise UsageError(
            f"the oracle returns {value}, which cannot be written: return numbers, text, lists, sets or dicts"
        )
    return format_number(value) if type(value) in (int, Fraction) else str(value)
