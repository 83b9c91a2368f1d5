"""A failure as a record, and the case that a record holds."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import msgspec

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import parse_number
from cactus_median.graphs.plain import number_to_json
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.cases.named import Case, GivenCase
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.output_template import WHOLE_OUTPUT
from cactus_median.harness.interfaces.returned import as_returned
from cactus_median.harness.interfaces.values import plain_text
from cactus_median.harness.problems.base import MOST_NUMBERS_KEPT, Answer, Failure
from cactus_median.harness.problems.words import PARTS, WHOLE_ANSWER, Form
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.reports.records import AnswerRecord, FailureRecord, GraphRecord, InterfaceRecord, Literals
from cactus_median.reports.text import clipped
from cactus_median.reports.verdicts import Verdict

_LARGEST_SHOWN = 16  # vertices
_LONGEST_LITERAL = 200_000  # characters
_NO_RECURRENCE = ". It did not recur in a fresh process: the solver may use randomness, or state outside it."


def failure_record(given: Graph | InvalidGraph, failure: Failure, checker: Checker) -> FailureRecord:
    solver = checker.solver
    shown, literals, expected_output = None, None, None
    if isinstance(given, Graph):
        given = solver.interface.arranged(given)
        shown = solver.interface.shown(given).rstrip() if given.n <= _LARGEST_SHOWN else None
        values = checker.problem.expected_values(
            given, checker.right_answer(given), solver.interface.output.names
        )
        literals = _literals(values, failure.actual, solver.interface)
        if solver.kind == "program" and failure.verdict is Verdict.GARBAGE and shown:
            expected_output = solver.interface.output.write(values, solver.interface.first_id)
        has_floats = given.length_column.is_float or given.weight_column.is_float
        expected = _answer_record(values, _rounded if has_floats else number_to_json)
    else:
        expected = AnswerRecord(refused=given.cause)
    arguments = [*solver.flags, *["--detect"] * (solver.assumed is not None)]
    if failure.verdict is Verdict.TIMEOUT:
        arguments += ["--timeout", f"{solver.limits.timeout:g}"]
    if failure.verdict is Verdict.MEMORY:
        arguments += ["--memory", str(solver.limits.memory)]
    interface = {
        **{
            name: value if type(value) is int else str(value)
            for name, value in solver.interface.options().items()
        },
        "is_program": solver.kind == "program",
        "is_assumed": solver.assumed is not None,
        "tolerance": checker.problem.tolerance or None,
    }
    return FailureRecord(
        **_graph_fields(given),
        kind=failure.verdict,
        signature=failure.signature,
        message=failure.message
        + _NO_RECURRENCE * (not failure.recurs)
        + _on_the_stack(failure, solver.limits),
        message_has_both=failure.message_has_both,
        expected=expected,
        actual=failure.actual and _answer_record(failure.actual.values, number_to_json),
        replay_arguments=arguments,
        interface=None if solver.ships_with_us else msgspec.convert(interface, InterfaceRecord),
        before=[GraphRecord(**_graph_fields(graph)) for graph in failure.before],
        given=shown,
        literals=literals,
        expected_output=expected_output,
        traceback=failure.transcript.traceback or None,
        printed=failure.transcript.printed or None,
        raw_answer=failure.transcript.raw_answer or None,
    )


def _on_the_stack(failure: Failure, limits: Limits) -> str:
    """A remark for a crash if the system allows less stack than was asked for, as macOS does."""
    is_cut = failure.verdict is Verdict.CRASH and limits.stack_bytes < limits.stack * 2**20
    allowed = f"{limits.stack_bytes / 2**20:.0f} MB, and not the {limits.stack} MB of --stack"
    return f". This system allows a stack of only {allowed}, which may be the cause" * is_cut


def _literals(expected: dict[str, Any], actual: Answer | None, interface: Interface) -> Literals:
    """Both answers as the solver gives them: a value for each output word, in a tuple if several."""

    def parts(values: dict[str, Any]) -> Any:
        words = [
            word for word in interface.output.words if word.name in (actual.values if actual else values)
        ]
        found = []
        for word in (word for word in words if actual or not word.optional):
            numbers = word.printed(values[word.name], interface.first_id)
            is_list = word.part.form in (Form.ALL_VERTICES, Form.PER_VERTEX) or not numbers
            found.append(numbers if is_list else numbers[0])
        return found[0] if len(found) == 1 else tuple(found)

    def literal(value: Any) -> str | None:
        with suppress(TypeError, ValueError):  # it is no plain data, or an integer of thousands of digits
            return text if len(text := repr(as_returned(value))) <= _LONGEST_LITERAL else None
        return None

    if interface.output == WHOLE_OUTPUT:
        return Literals(
            literal(expected[WHOLE_ANSWER]) if expected else None, actual and literal(actual.said)
        )
    is_whole = actual is not None and actual.said is not None
    return Literals(
        literal(parts(expected)), actual and literal(actual.said if is_whole else parts(actual.values))
    )


def _graph_fields(given: Graph | InvalidGraph) -> dict[str, Any]:
    if isinstance(given, Graph):
        edges = given.ends.tolist()
        lengths = given.length_column.tolist()
        weights = given.weight_column.tolist()
    else:
        edges, lengths, weights = given.edges, list(given.lengths), list(given.weights)
    columns = {"lengths": list(map(number_to_json, lengths)), "weights": list(map(number_to_json, weights))}
    return {"n": given.n, "edges": [(u, v) for u, v in edges], **columns}


def case_of(record: FailureRecord, name: str) -> Case:
    if record.expected is None or record.expected.refused is None:
        return GivenCase(name, record.graph, tuple(earlier.graph for earlier in record.before))
    lengths, weights = (list(map(_any_number, column or ())) for column in (record.lengths, record.weights))
    if len(lengths) != len(record.edges):
        raise GraphError("a graph to be refused needs one length for each edge")
    return InvalidGraph(record.expected.refused, record.n, record.edges, lengths, weights, name)


def _any_number(stored: Any) -> Any:
    if not isinstance(stored, str):
        return stored
    return float(stored) if stored in ("nan", "inf", "-inf") else parse_number(stored)


def _rounded(value: Any) -> Any:
    """The nearest float, since the exact sum of floats has a hundred digits."""
    return float(value) if type(value) is not int and 1e-300 < abs(value) < 1e300 else number_to_json(value)


def _answer_record(values: dict[str, Any], stored: Callable[[Any], Any]) -> AnswerRecord:
    record = AnswerRecord()
    for word, value in values.items():
        key = PARTS[word].key
        if word == WHOLE_ANSWER:
            value = clipped(plain_text(value), MOST_NUMBERS_KEPT)
        elif isinstance(value, Numbers):
            value = list(map(stored, value.tolist())) if len(value) <= MOST_NUMBERS_KEPT else None
        elif not isinstance(value, list):
            value = stored(value)
        if key in AnswerRecord.__struct_fields__:
            setattr(record, key, value)
        elif value is not None:
            record.others[key] = value
    return record
