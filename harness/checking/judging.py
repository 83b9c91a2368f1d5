"""Compare an answer with the exact one.

Integers must be exact. With floats, costs and sums may be rounded. No tolerance decides a tie, unless the
user gives one and doubles cannot hold the graph's sums.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import Number, format_number
from cactus_median.harness.execution_errors import ExecutionError, Transcript
from cactus_median.harness.interfaces.answers import Answer, Exact, Ties
from cactus_median.reports.text import clipped
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver.arithmetic import COST_ACCURACY

# Of the largest sum. Plain summation in doubles stays well inside it, and float32 does not.
_FLOAT_TOLERANCE = Fraction(1, 10**9)

EXACT_IN_DOUBLES = 2**53
MOST_SUMS_KEPT = 10_000  # more only swell a failure file, and replay works them out again
MISSING_TIE = "missing"


class Failure(NamedTuple):
    verdict: Verdict
    detail: str  # tells two failures with one verdict apart, and does not depend on the graph
    message: str
    expected: Exact | None = None
    actual: Answer | None = None
    disputed: int | None = None  # a vertex whose true sum settles the matter
    exhausted: bool = False  # a correct solver may end this way on a graph that is too large for it
    transcript: Transcript = Transcript()
    before: tuple[Graph, ...] = ()  # what the solver's process was given earlier

    @property
    def signature(self) -> str:
        return f"{self.verdict}: {self.detail}" if self.detail else self.verdict.value

    def without_bulk(self) -> "Failure":
        """A copy that is cheap to send. Whoever shrinks the case works out the right answer again."""
        actual = self.actual
        if actual is not None and actual.sums is not None and len(actual.sums) > MOST_SUMS_KEPT:
            actual = actual._replace(sums=None)
        return self._replace(expected=None, actual=actual)


def failure_from_error(error: ExecutionError, expected: Exact | None) -> Failure:
    return Failure(
        error.verdict,
        error.detail,
        error.message,
        expected,
        exhausted=error.exhausted,
        transcript=error.transcript,
    )


class _Mismatch(NamedTuple):
    verdict: Verdict
    detail: str
    message: str
    disputed: int | None = None


@dataclass(frozen=True)
class Judge:
    any_median: bool = False
    tolerance: float = 0.0  # relative, or absolute for numbers under 1
    first_id: int = 0  # messages number the vertices as the solver does

    def __call__(self, graph: Graph, expected: Exact, actual: Answer) -> Failure | None:
        """The first part of the answer that is wrong."""
        if _is_identical(expected, actual):
            return None
        for verdict, detail, message, disputed in self._mismatches(graph, expected, actual):
            return Failure(verdict, detail, message, expected, actual, disputed, transcript=actual.transcript)
        return None

    def _mismatches(self, graph: Graph, expected: Exact, actual: Answer) -> Iterator[_Mismatch]:
        lenient = bool(self.tolerance) and not _fits_doubles(graph, expected)
        if actual.medians is not None and actual.medians != expected.medians:
            yield from self._wrong_medians(expected, actual, actual.medians, lenient)
        if actual.median_count not in (None, len(expected.medians)) and not lenient:
            message = (
                f"the number of medians is {len(expected.medians)}, not {_shown(actual.median_count or 0)}"
            )
            yield _Mismatch(Verdict.WRONG_MEDIANS, "count", message)
        cost_bound, sum_bound = _rounding(graph, expected.sums, actual)
        if actual.cost is not None and self._differ(actual.cost, expected.cost, cost_bound):
            yield _Mismatch(
                Verdict.WRONG_COST, "", _is_not("the cost", expected.cost, actual.cost), expected.medians[0]
            )
        if (
            actual.sums is not None
            and (u := self._first_difference(expected.sums, actual.sums, sum_bound)) >= 0
        ):
            message = _is_not(f"D({u + self.first_id})", expected.sums.item(u), actual.sums.item(u))
            yield _Mismatch(Verdict.WRONG_SUMS, "", message, u)
        if actual.max_sum is not None and self._differ(actual.max_sum, expected.max_sum, sum_bound):
            message = _is_not("the greatest sum", expected.max_sum, actual.max_sum)
            yield _Mismatch(Verdict.WRONG_SUMS, "max-sum", message, int(expected.sums.values.argmax()))
        if actual.wiener is not None:
            right = expected.wiener(graph.weight_column)
            bound = sum_bound and sum_bound * _total(graph.weight_column)
            if self._differ(actual.wiener, right, bound):
                yield _Mismatch(
                    Verdict.WRONG_SUMS, "wiener", _is_not("the Wiener index", right, actual.wiener)
                )

    def _wrong_medians(
        self, expected: Exact, actual: Answer, given: list[int], lenient: bool
    ) -> Iterator[_Mismatch]:
        def wrong(detail: str, vertex: int, text: str) -> _Mismatch:
            return _Mismatch(Verdict.WRONG_MEDIANS, detail, f"vertex {vertex + self.first_id} {text}", vertex)

        right, claimed, least = set(expected.medians), set(given), _shown(expected.cost)
        for vertex in sorted(claimed - right):
            total = expected.sums.item(vertex)
            if not lenient or self._differ(total, expected.cost, 0):
                yield wrong(
                    "not optimal",
                    vertex,
                    f"is not a median: its sum is {_shown(total)}, and the least is {least}",
                )
        if not claimed:
            yield _Mismatch(Verdict.WRONG_MEDIANS, "none", "no median was given")
        if len(claimed) < len(given):
            yield wrong("repeated", Counter(given).most_common(1)[0][0], "is listed more than once")
        if (missing := right - claimed) and not (self.any_median or lenient):
            if actual.ties is Ties.ALL:
                yield wrong(MISSING_TIE, min(missing), f"is a median too, with the same sum {least}")
            if actual.ties is Ties.FIRST and min(right) in missing:
                yield wrong(
                    "not first", min(right), f"is a median too, with the same sum {least} and a lower id"
                )
        if actual.error_bound is not None and given != sorted(claimed):
            yield _Mismatch(
                Verdict.WRONG_MEDIANS, "order", "the medians are not ascending, as our own solver promises"
            )

    def _differ(self, claimed: Number, right: Number, bound: Number) -> bool:
        if self.tolerance:
            bound = Fraction(self.tolerance) * max(Fraction(1), abs(Fraction(right)))
        if not bound:
            return claimed != right
        (a, b), (c, d), (e, f) = (value.as_integer_ratio() for value in (claimed, right, bound))
        return abs(a * d - c * b) * f > e * b * d  # Fraction would spend most of a case's time on gcds

    def _first_difference(self, right: Numbers, claimed: Numbers, bound: Number) -> int:
        """The first vertex whose sums differ by more than is allowed, or -1."""
        suspects: range | list[int] = range(len(right))
        if not claimed.is_float and claimed.denominator == right.denominator:
            suspects = (claimed.values != right.values).nonzero()[0].tolist()
        elif claimed.is_float and isinstance(bound, float) and _clearly_within(right, claimed, bound):
            return -1
        return next((u for u in suspects if self._differ(claimed.item(u), right.item(u), bound)), -1)


def _is_identical(expected: Exact, actual: Answer) -> bool:
    """A quick test that settles most right answers."""
    return (
        actual.medians == expected.medians
        and actual.cost in (expected.cost, None)
        and (actual.sums is None or actual.sums.is_identical(expected.sums))
        and actual.median_count is actual.max_sum is actual.wiener is None
    )


def _fits_doubles(graph: Graph, expected: Exact) -> bool:
    columns = graph.length_column, graph.weight_column
    whole = all(not column.is_float and column.denominator == 1 for column in columns)
    return whole and expected.sums.magnitude < EXACT_IN_DOUBLES


def _rounding(graph: Graph, sums: Numbers, actual: Answer) -> tuple[Number, Number]:
    """How far floats may put the cost, and each sum, from its exact value."""
    lengths, weights = graph.length_column, graph.weight_column
    if not (lengths.is_float or weights.is_float):
        return 0, 0
    if actual.error_bound is not None:
        return (COST_ACCURACY * abs(actual.cost) if isinstance(actual.cost, float) else 0), actual.error_bound
    scale = Fraction(sums.magnitude, sums.denominator)
    if weights.least < 0:  # the sums may be far smaller than their terms
        scale = _total(lengths) * _total(weights)
    return _FLOAT_TOLERANCE * scale, _FLOAT_TOLERANCE * scale


def _total(column: Numbers) -> Fraction:
    return sum((abs(Fraction(value)) for value in column.tolist()), Fraction())


def _is_not(what: str, right: Number, claimed: Number) -> str:
    return f"{what} is {_shown(right, claimed)}, not {_shown(claimed)}"


def _clearly_within(right: Numbers, claimed: Numbers, tolerance: float) -> bool:
    """A quick test in floats, which leaves room for its own rounding."""
    try:
        nearest = [value / right.denominator for value in right.values.tolist()]
    except OverflowError:
        return False
    worst = max(abs(a - b) for a, b in zip(nearest, claimed.values.tolist(), strict=True))
    return bool(worst + 0.5 * math.ulp(max(map(abs, nearest))) <= 0.999 * tolerance)


def _shown(value: Number, like: Number | None = None) -> str:
    """An exact sum of floats has hundreds of digits, so beside a float it is shown as one if that differs."""
    if (
        isinstance(value, Fraction)
        and isinstance(like, float)
        and abs(value) < 1e300
        and float(value) != like
    ):
        return repr(float(value))
    return clipped(format_number(value), 80)
