"""Compare an answer with the exact one.

Integers must be exact. With floats, costs and sums may be rounded. No tolerance decides a tie, unless the
user gives one and doubles cannot hold the graph's sums.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import Number, format_number
from cactus_median.harness.problems.base import Answer, Exact, Failure
from cactus_median.harness.problems.words import (
    EXACT_IN_DOUBLES,
    MISSING_TIE,
    PARTS,
    Form,
    Part,
    differ,
    wrong_vertices,
)
from cactus_median.reports.text import clipped
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver.arithmetic import COST_ACCURACY

# Of the largest sum. Plain summation in doubles stays well inside it, and float32 does not.
_FLOAT_TOLERANCE = Fraction(1, 10**9)

Mismatch = tuple[str | None, str, int | None]  # the detail, the message, and a vertex in dispute


@dataclass(frozen=True)
class Judge:
    any_median: bool = False
    tolerance: float = 0.0  # relative, or absolute for numbers under 1
    first_id: int = 0  # messages number the vertices as the solver does

    def __call__(self, graph: Graph, expected: Exact, actual: Answer, score: str = "sum") -> Failure | None:
        """The first part of the answer that is wrong, in the order of PARTS."""
        given = actual.values
        for word in given if len(given) == 1 else filter(given.__contains__, PARTS):
            part, claimed = PARTS[word], given[word]
            right = part.right(graph, expected)
            if right.is_identical(claimed) if part.form is Form.PER_VERTEX else claimed == right:
                continue
            if part.form.is_vertices:
                found = self._wrong_vertices(part, right, claimed, graph, expected, actual, score)
            else:
                found = self._wrong_numbers(part, right, claimed, graph, expected, actual)
            for detail, message, disputed in found:
                verdict = Verdict(part.verdict) if part.problem or score == "sum" else Verdict.WRONG_ANSWER
                detail = word if detail is None else detail
                failure = Failure(verdict, detail, message, actual, disputed, transcript=actual.transcript)
                return failure._replace(message_has_both=not part.form.is_vertices)
        return None

    def _wrong_numbers(
        self, part: Part, right: Any, claimed: Any, graph: Graph, expected: Exact, actual: Answer
    ) -> Iterator[Mismatch]:
        bound = _rounding(graph, expected.scores, actual)
        if part.form is Form.COUNT:
            if not self._excuses_ties(graph, expected):
                yield None, _expected_and_got(part.title, right, claimed), None
        elif part.form is Form.PER_VERTEX:
            if (u := self._first_difference(right, claimed, bound)) >= 0:
                title = part.title.format(u + self.first_id)
                yield part.detail, _expected_and_got(title, right.item(u), claimed.item(u)), u
        else:
            if actual.error_bound is not None:  # our own solver promises a closer cost
                bound = COST_ACCURACY * abs(claimed) if isinstance(claimed, float) else 0
            if bound and part.weighs_twice:
                bound *= _total(graph.weight_column)
            if differ(claimed, right, self.tolerance, bound):
                disputed = (expected.best if right == expected.least else expected.worst)[0]
                yield part.detail, _expected_and_got(part.title, right, claimed), disputed

    def _wrong_vertices(
        self,
        part: Part,
        right: list[int],
        given: list[int],
        graph: Graph,
        expected: Exact,
        actual: Answer,
        score: str,
    ) -> Iterator[Mismatch]:
        optimum, slack = expected.scores.item(right[0]), self.tolerance * self._excuses_ties(graph, expected)
        for fault, vertex in wrong_vertices(
            part.form, right, given, expected.scores.item, self.any_median, slack
        ):
            if vertex is None:
                yield fault, f"no {part.title.split()[-1]} was given", None
                continue
            own = _shown(expected.scores.item(vertex))
            best = f"the {'least' if optimum == expected.least else 'greatest'} is {_shown(optimum)}"
            tied = f"is {part.title} too, with the same {score} {own}"
            texts = {
                "not optimal": f"is not {part.title}: its {score} is {own}, and {best}",
                "repeated": "is listed more than once",
                MISSING_TIE: tied,
                "not first": f"{tied} and a lower id",
            }
            yield fault, f"vertex {vertex + self.first_id} {texts[fault]}", vertex
        if actual.error_bound is not None and given != sorted(set(given)):
            yield "order", "the medians are not ascending, as our own solver promises", None

    def _excuses_ties(self, graph: Graph, expected: Exact) -> bool:
        """Whether the solver may round, and doubles cannot hold this graph's scores."""
        columns = graph.length_column, graph.weight_column
        whole = all(not column.is_float and column.denominator == 1 for column in columns)
        return bool(self.tolerance) and not (whole and expected.scores.magnitude < EXACT_IN_DOUBLES)

    def _first_difference(self, right: Numbers, claimed: Numbers, bound: Number) -> int:
        """The first vertex whose sums differ by more than is allowed, or -1."""
        suspects: range | list[int] = range(len(right))
        if not claimed.is_float and claimed.denominator == right.denominator:
            suspects = (claimed.values != right.values).nonzero()[0].tolist()
        elif claimed.is_float and isinstance(bound, float) and _clearly_within(right, claimed, bound):
            return -1
        return next(
            (u for u in suspects if differ(claimed.item(u), right.item(u), self.tolerance, bound)), -1
        )


def _rounding(graph: Graph, scores: Numbers, actual: Answer) -> Number:
    """How far floats may put a score from its exact value."""
    lengths, weights = graph.length_column, graph.weight_column
    if not (lengths.is_float or weights.is_float):
        return 0
    if actual.error_bound is not None:
        return actual.error_bound
    if weights.least < 0:  # the sums may be far smaller than their terms
        return _FLOAT_TOLERANCE * _total(lengths) * _total(weights)
    return _FLOAT_TOLERANCE * Fraction(scores.magnitude, scores.denominator)


def _total(column: Numbers) -> Fraction:
    return sum((abs(Fraction(value)) for value in column.tolist()), Fraction())


def _expected_and_got(what: str, right: Number, claimed: Number) -> str:
    return f"{what}: expected {_shown(right, claimed)}, got {_shown(claimed)}"


def _clearly_within(right: Numbers, claimed: Numbers, tolerance: float) -> bool:
    """A quick test in floats, which leaves room for its own rounding."""
    try:
        nearest = [value / right.denominator for value in right.values.tolist()]
    except OverflowError:
        return False
    worst = max(abs(a - b) for a, b in zip(nearest, claimed.values.tolist(), strict=True))
    return bool(worst + 0.5 * math.ulp(max(map(abs, nearest))) <= 0.999 * tolerance)


def _shown(value: Number, like: Number | None = None) -> str:
    """A number as text. Beside a float, an exact sum is rounded to one too, unless they would then match."""
    if (
        isinstance(value, Fraction)
        and isinstance(like, float)
        and abs(value) < 1e300
        and float(value) != like
    ):
        return repr(float(value))
    return clipped(format_number(value), 80)
