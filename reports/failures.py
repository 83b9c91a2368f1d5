"""A failure file as a counterexample that a person can check by hand.

The file counts vertices from 0. What is shown counts them as the solver does.
"""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numerals import Number, parse_number
from cactus_median.reports.model import Counterexample, Plot, Table
from cactus_median.reports.records import AnswerRecord, FailureRecord, GraphRecord
from cactus_median.reports.terminal import format_counterexample
from cactus_median.reports.text import clipped, counted, excerpt, file_stem, path_argument, shell_command

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_LISTED_IN_TERMINAL = 16  # vertices; edges may be twice as many

MOST_LISTED = 60
_MOST_DRAWN = 300
_MOST_EARLIER_GRAPHS = 3
_MOST_ITEMS = 20  # of a list of medians or sums
_LONGEST_NUMBER = 60
_LONGEST_EXCERPT = 8000
# An input within these bounds is shown in a terminal without a line cut or wrapped.
_MOST_INPUT_LINES, _LONGEST_INPUT_LINE = 24, 76

# The part of an answer that each word of --output stands for.
_PARTS = {
    "medians": "medians",
    "median": "medians",
    "first-median": "medians",
    "count": "count",
    "cost": "cost",
    "sums": "distance_sums",
    "max-sum": "max_sum",
    "wiener": "wiener",
}
_NUMBER_NAMES = {"count": "count", "cost": "cost", "max_sum": "max sum", "wiener": "Wiener index"}


def describe_failure(failure: FailureRecord, path: Path | None, *, colour: bool = False) -> str:
    """For a terminal: the expected and the actual answer, the graph if it is small, and how to replay it.

    ``path`` is the failure's file, or None if it has none.
    """
    return format_counterexample(counterexample(failure, path, MOST_LISTED_IN_TERMINAL), colour=colour)


def counterexample(
    failure: FailureRecord, path: Path | None, most_listed: int = MOST_LISTED
) -> Counterexample:
    facts = _answers(failure)
    if failure.interface and (scaled := re.findall(r"[\d.]+\*[a-z-]+", failure.interface.output)):
        facts["Factor"] = f"the solver gives {', '.join(scaled)}; both answers are shown without the factor"
    holder = "" if path is None or _fits(failure, most_listed) else "; the file holds it"
    facts["Graph"] = _size(failure) + holder
    if failure.before:
        facts["After"] = f"{counted(len(failure.before), 'earlier graph')} in the same process"
    if failure.campaign:
        facts["Found by"] = failure.campaign + (f", case {failure.case}" if failure.case else "")
    files = _files_beside(path)
    if files:
        facts["Files"] = " and ".join(f"{file.name} ({role})" for role, file in files.items())
    if failure.hint:
        facts["Hint"] = " ".join(failure.hint.splitlines())
    texts = {
        "Input": _small_input(files.get("input")),
        "Its answer, unparsed": failure.raw_answer
        and re.sub(r"(?m)^\r?$", "(blank line)", failure.raw_answer),
        "Expected output": failure.expected_output,
        "Traceback": failure.traceback,
        "It printed": failure.printed,
    }
    arguments = failure.replay_arguments or ()
    kind = failure.kind or "failure"
    return Counterexample(
        title=f"{kind}: {path.name}" if path else kind,
        message=excerpt((failure.message or "").strip(), _LONGEST_EXCERPT),
        facts=facts,
        excerpts={title: excerpt(text, _LONGEST_EXCERPT) for title, text in texts.items() if text},
        graphs=_listed_graphs(failure, most_listed),
        plot=_drawing(failure, path) if _fits(failure, _MOST_DRAWN) else None,
        replay=shell_command(["cactus-median", "replay", path_argument(path), *arguments]) if path else None,
        graph_size=_size(failure),
    )


def _files_beside(path: Path | None) -> dict[str, Path]:
    if path is None or path.suffix != ".json":
        return {}
    files = {"input": path.with_suffix(".in"), "expected answer": path.with_suffix(".ans")}
    return {name: file for name, file in files.items() if os.path.isfile(file)}


def _small_input(path: Path | None) -> str | None:
    with suppress(OSError):
        if path and path.stat().st_size <= _MOST_INPUT_LINES * (_LONGEST_INPUT_LINE + 1):
            text = path.read_text("utf-8", "backslashreplace")
            lines = text.splitlines()
            if len(lines) <= _MOST_INPUT_LINES and all(len(line) <= _LONGEST_INPUT_LINE for line in lines):
                return text
    return None


def _fits(graph: GraphRecord, most: int) -> bool:
    return max(graph.n, len(graph.weights or ())) <= most and len(graph.edges) <= 2 * most


def _first_id(failure: FailureRecord) -> int:
    return failure.interface.first_id if failure.interface else 0


def _size(failure: FailureRecord) -> str:
    n, original = failure.n, failure.original_n
    size = f"{counted(n, 'vertex', 'vertices')}, {counted(len(failure.edges), 'edge')}"
    if failure.shrunk and original and original != n:
        return f"{size}, shrunk from {counted(original, 'vertex', 'vertices')}"
    return f"{size}, not shrunk" if failure.shrunk is False else size


def _answers(failure: FailureRecord) -> dict[str, str]:
    """Both answers, in the parts that the solver gave, or else in those that it was to give."""
    expected, actual = failure.expected or AnswerRecord(), failure.actual or AnswerRecord()
    words = re.findall(r"[a-z][a-z-]*", failure.interface.output) if failure.interface else []
    if expected.others or actual.others or words == ["answer"]:
        return _other_answers(failure, expected, actual, words)
    parts = (
        {part for part in _PARTS.values() if getattr(actual, part) is not None}
        or {_PARTS[word] for word in words if word in _PARTS}
        or {"medians", "cost"}
    )
    right, claimed = (
        [v + _first_id(failure) if type(v) is int else v for v in answer.medians or ()]
        for answer in (expected, actual)
    )
    wanted, given, differences = f"medians {_listed(right)}", f"medians {_listed(claimed)}", {}
    if right and len(claimed) <= 1 and "medians" not in words and {"median", "first-median"} & set(words):
        any_of_several = len(right) > 1 and "median" in words
        wanted = f"any median of {_listed(right)}" if any_of_several else f"median {_number(right[0])}"
        given = f"median {_number(claimed[0])}" if claimed else given
    elif None not in (expected.medians, actual.medians) and max(len(right), len(claimed)) > _MOST_ITEMS:
        differences = {"Missing": _lacking(right, claimed), "Extra": _lacking(claimed, right)}
    return {
        "Expected": _answer(expected, wanted, parts) or "not recorded",
        "Actual": _answer(actual, given, parts) or "no answer",
        **{name: _listed(vertices) for name, vertices in differences.items() if vertices},
    }


def _other_answers(
    failure: FailureRecord, expected: AnswerRecord, actual: AnswerRecord, words: list[str]
) -> dict[str, str]:
    """The parts that have no key of their own, such as those of another question."""

    def shown(answer: AnswerRecord) -> str:
        texts = []
        for name, value in answer.others.items():
            if name == "answer":
                texts.append(clipped(" ".join(str(value).split()), 300) or "nothing")
            elif not isinstance(value, list):
                texts.append(f"{name} {_number(value)}")
            else:
                shift = _first_id(failure) * (name != "eccentricities")
                texts.append(
                    f"{name} {_listed([each + shift if type(each) is int else each for each in value])}"
                )
        medians = (
            f"medians {_listed([v + _first_id(failure) for v in answer.medians or () if type(v) is int])}"
        )
        usual = {_PARTS[word] for word in words if word in _PARTS}
        return ", ".join(filter(None, [*texts, _answer(answer, medians, usual) if usual else ""]))

    return {"Expected": shown(expected) or "not recorded", "Actual": shown(actual) or "no answer"}


def _answer(answer: AnswerRecord, medians: str, parts: set[str]) -> str:
    if answer.refused is not None:
        return f"a refusal ({clipped(answer.refused, 300)})"
    shown = [medians] if "medians" in parts and answer.medians is not None else []
    for part, name in _NUMBER_NAMES.items():
        if part in parts and (value := getattr(answer, part)) is not None:
            shown.append(f"{name} {_number(value)}")
    # Beside other parts, the sums are left to the table of vertices.
    if not shown and answer.distance_sums is not None:
        shown.append(f"sums {_listed(answer.distance_sums)}")
    return ", ".join(shown)


def _lacking(vertices: list[Any], others: list[Any]) -> list[Any]:
    present = set(others)
    return [vertex for vertex in vertices if vertex not in present]


def _listed(items: list[Any]) -> str:
    more = f" and {len(items) - _MOST_ITEMS:,} more" if len(items) > _MOST_ITEMS else ""
    return f"[{', '.join(map(_number, items[:_MOST_ITEMS]))}{more}]"


def _number(stored: Any) -> str:
    # As text, so that no table rounds it: the last digit may be the whole failure.
    return clipped(str(stored), _LONGEST_NUMBER)


def _listed_graphs(failure: FailureRecord, most: int) -> dict[str, list[Table]]:
    first, calls = _first_id(failure), len(failure.before) + 1
    graphs = {
        f"Call {call} of {calls}": _graph_tables(graph, first, {})
        for call, graph in list(enumerate(failure.before, 1))[-_MOST_EARLIER_GRAPHS:]
        if _fits(graph, most)
    }
    if _fits(failure, most):
        answers = {"expected D": failure.expected, "actual D": failure.actual}
        sums = {name: each.distance_sums for name, each in answers.items() if each and each.distance_sums}
        title = f"Call {calls} of {calls}, which fails" if failure.before else ""
        graphs[title] = _graph_tables(failure, first, sums)
    return graphs


def _graph_tables(graph: GraphRecord, first: int, sums: dict[str, list[Any]]) -> list[Table]:
    n = max(graph.n, 0)
    ids = range(first, first + n)
    vertices = list(zip_longest(ids, _or_ones(graph.weights, n), *(each[:n] for each in sums.values())))
    differing = frozenset(at for at, row in enumerate(vertices) if len(row) == 4 and _differ(row[2], row[3]))
    ends = [(u + first, v + first) for u, v in graph.edges]
    lengths = _or_ones(graph.lengths, len(ends))[: 2 * MOST_LISTED]
    edges = [(*(pair or (None, None)), length) for pair, length in zip_longest(ends, lengths)]
    tables = [
        _exact_table("Vertices", ["vertex", "weight", *sums], vertices, differing),
        _exact_table("Edges", ["u", "v", "length"], edges, frozenset()),
    ]
    return [table for table in tables if table.rows]


def _or_ones(column: list[Any] | None, count: int) -> list[Any]:
    return [1] * count if column is None else column


def _differ(expected: Any, actual: Any) -> bool:
    # Floats are judged within a bound that the file does not hold, so only exact sums are marked.
    if isinstance(expected, float) or isinstance(actual, float):
        return False
    return str(expected) != str(actual)


def _exact_table(
    title: str, columns: list[str], rows: Sequence[Sequence[Any]], marked: frozenset[int]
) -> Table:
    texts = [[None if value is None else _number(value) for value in row] for row in rows]
    return Table(title.lower(), title, columns, texts, failed_rows=marked)


def _drawing(failure: FailureRecord, path: Path | None) -> Plot | None:
    expected, actual = failure.expected or AnswerRecord(), failure.actual or AnswerRecord()
    is_centre = not expected.others.keys().isdisjoint({"centres", "eccentricities", "radius", "diameter"})
    try:
        graph = failure.graph
        stored = (expected.others.get("eccentricities") if is_centre else expected.distance_sums) or ()
        sums: list[Number] = [parse_number(item) if isinstance(item, str) else item for item in stored]
    except (GraphError, TypeError):
        return None  # invalid on purpose: the tables show it

    def vertices(answer: AnswerRecord) -> list[int] | None:
        given = answer.others.get("centres") if is_centre else answer.medians
        return [v for v in given if type(v) is int and 0 <= v < graph.n] if isinstance(given, list) else None

    def draw() -> "Figure":
        from cactus_median.reports.drawing import CENTRE, MEDIAN, draw_graph

        first = _first_id(failure)
        return draw_graph(
            Graph(graph.n, graph.edges, graph.lengths, graph.weights, range(first, first + graph.n)),
            sums=sums if len(sums) == graph.n else None,
            medians=vertices(expected) or [],
            claimed=vertices(actual),
            title=failure.solver and clipped(failure.solver, 40),
            narrow=True,
            subject=CENTRE if is_centre else MEDIAN,
        )

    name = file_stem(f"failure-{path.stem if path else failure.signature}")
    legend = (
        " ecc(u) is the eccentricity of vertex u." if is_centre else " D(u) is the distance sum of vertex u."
    )
    return Plot(name, "A graph on which the solver fails." + legend * (len(sums) == graph.n), draw)
