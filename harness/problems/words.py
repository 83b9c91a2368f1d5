"""The words that an answer consists of: what each stands for, how it is read, and how it is compared.

The harness judges with this module, and ``export`` copies it into each validator, so the two cannot disagree.
It therefore needs only the standard library of Python 3.8. A new word is one entry in PARTS.
"""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from contextlib import suppress
from enum import Enum, auto
from fractions import Fraction
from functools import partial
from itertools import product, repeat
from typing import Any, Callable, Iterator, NamedTuple, Sequence

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.numerals import Number, format_number, parse_number, simplest

MEDIAN, CENTRE, OWN = "median", "centre", "own"  # the problems; the last is that of the user's oracle
IGNORED, WHOLE_ANSWER = "_", "answer"
MISSING_TIE = "missing"
EXACT_IN_DOUBLES = 2**53

# Brackets and commas separate tokens, as in a printed list. So does the wrapping of a numpy scalar.
_SEPARATOR = re.compile(r"(?:[\s,\[\]\ufeff]|np\.\w+(?=\())+")
_NUMBER = re.compile(
    r"[-+]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?<![a-z])(?:nan|inf(?:inity)?)(?![a-z]))",
    re.IGNORECASE,
)
_MOST_DIGITS = 100  # of a number that is read by int, which refuses very long ones


class Form(Enum):
    ALL_VERTICES = auto()  # every vertex of a tie
    ANY_VERTEX = auto()
    FIRST_VERTEX = auto()  # the least id of a tie
    COUNT = auto()  # of the vertices of a tie
    NUMBER = auto()
    PER_VERTEX = auto()  # a number for each vertex
    IGNORED = auto()
    WHOLE = auto()  # all that the solver said, unread

    @property
    def is_vertices(self) -> bool:
        return self in (Form.ALL_VERTICES, Form.ANY_VERTEX, Form.FIRST_VERTEX)

    @property
    def takes_factor(self) -> bool:
        return self in (Form.NUMBER, Form.PER_VERTEX)


class Part(NamedTuple):
    """What an output word stands for."""

    problem: str  # empty if it is a part of any problem's answer
    form: Form
    title: str  # in messages. That of a number for each vertex has {} for the vertex
    value: str  # best, worst, least, greatest or scores, as a right answer names them; or count, or wiener
    key: str  # in failure files, and as a field's name. An answer has only one word for each key
    statement: str  # in the statement of a problem package, as LaTeX
    verdict: str = "wrong-answer"
    detail: str | None = None  # in the signature of a failure, if not the word itself

    @property
    def weighs_twice(self) -> bool:
        """Whether it can be the total weight times a distance sum."""
        return self.value == "wiener"

    def right(self, graph: Any, exact: Any) -> Any:
        """Its right value: a list of vertices, a number, or a column of numbers."""
        if self.value == "wiener":
            weights = (Fraction(w) if isinstance(w, float) else w for w in graph.weight_column.tolist())
            total = sum(weight * score for weight, score in zip(weights, exact.scores.tolist()))
            return simplest(total.numerator, 2 * total.denominator)
        return len(exact.best) if self.value == "count" else getattr(exact, self.value, None)


def _vertex_words(name: str, verdict: str) -> dict[str, Part]:
    part = Part(
        name, Form.ALL_VERTICES, f"a {name}", "best", f"{name}s", f"all {name}s, in any order", verdict
    )
    return {
        f"{name}s": part,
        name: part._replace(form=Form.ANY_VERTEX, statement=f"any one {name}"),
        f"first-{name}": part._replace(form=Form.FIRST_VERTEX, statement=f"the {name} with the least number"),
    }


_of_sums, _of_centres = partial(Part, MEDIAN), partial(Part, CENTRE)
_IN_ORDER = "for each vertex $u$ in order"
PARTS = {
    **_vertex_words(MEDIAN, "wrong-medians"),
    "count": Part("", Form.COUNT, "the count", "count", "count", "the number of PROBLEMs", "wrong-medians"),
    "cost": _of_sums(Form.NUMBER, "the cost", "least", "cost", r"$\min_u D(u)$", "wrong-cost", ""),
    "sums": _of_sums(
        Form.PER_VERTEX, "D({})", "scores", "distance_sums", f"$D(u)$ {_IN_ORDER}", "wrong-sums", ""
    ),
    "max-sum": _of_sums(
        Form.NUMBER, "the greatest sum", "greatest", "max_sum", r"$\max_u D(u)$", "wrong-sums"
    ),
    "wiener": _of_sums(
        Form.NUMBER,
        "the Wiener index",
        "wiener",
        "wiener",
        r"$\frac{1}{2} \sum_u w_u \cdot D(u)$",
        "wrong-sums",
    ),
    "antimedian": _of_sums(
        Form.ANY_VERTEX, "an antimedian", "worst", "antimedian", "any one vertex $u$ with the greatest $D(u)$"
    ),
    **_vertex_words(CENTRE, "wrong-answer"),
    "diameter": _of_centres(
        Form.NUMBER, "the diameter", "greatest", "diameter", r"the diameter, $\max_u e(u)$"
    ),
    "radius": _of_centres(Form.NUMBER, "the radius", "least", "radius", r"the radius, $\min_u e(u)$"),
    "eccentricities": _of_centres(
        Form.PER_VERTEX, "the eccentricity of {}", "scores", "eccentricities", f"$e(u)$ {_IN_ORDER}"
    ),
    IGNORED: Part("", Form.IGNORED, "", "", IGNORED, "any one word"),
    WHOLE_ANSWER: Part(OWN, Form.WHOLE, "the answer", "", WHOLE_ANSWER, ""),
}


class Word(NamedTuple):
    """A word of an output template, such as ``2*cost?``."""

    name: str
    factor: int | Fraction = 1
    optional: bool = False

    @property
    def part(self) -> Part:
        return PARTS[self.name]

    @property
    def title(self) -> str:
        is_plural = self.part.form in (Form.ALL_VERTICES, Form.PER_VERTEX, Form.FIRST_VERTEX)
        title = f"the {self.name.replace('-', ' ')}" if is_plural else self.part.title
        return title if self.factor == 1 else f"{format_number(self.factor)} times {title}"

    def __str__(self) -> str:
        factor = "" if self.factor == 1 else f"{format_number(self.factor)}*"
        return f"{factor}{self.name}{'?' * self.optional}"

    def printed(self, value: Any, first_id: int) -> list[Number]:
        """The numbers that a solver gives for a right value."""
        form = self.part.form
        if form.is_vertices:
            return [vertex + first_id for vertex in (value if form is Form.ALL_VERTICES else value[:1])]
        return [each * self.factor for each in (value.tolist() if form is Form.PER_VERTEX else [value])]

    def without_factor(self, value: Number) -> Number:
        return value if self.factor == 1 else simplest(*(Fraction(value) / self.factor).as_integer_ratio())


def write_output(lines: Sequence[Sequence[Word]], values: dict[str, Any], first_id: int) -> str:
    """An answer as a program would print it. ``_`` stays as it is."""

    def text(word: Word) -> str:
        if word.name == IGNORED:
            return IGNORED
        return " ".join(map(format_number, word.printed(values[word.name], first_id)))

    return "".join(" ".join(map(text, line)) + "\n" for line in lines)


def variants(lines: Sequence[Sequence[Word]]) -> Iterator[list[list[Word]]]:
    """The lines with each choice of the optional words, fullest first."""
    for kept in product((True, False), repeat=sum(word.optional for line in lines for word in line)):
        keep = iter(kept)
        yield [[word for word in line if not word.optional or next(keep)] for line in lines]


class Token(NamedTuple):
    """A number, or a piece of text that has none. ``3:6`` gives two tokens, and the second is joined."""

    text: str
    is_number: bool
    line: int
    label: str = ""  # the text that touches a number from the left
    joined: bool = False


_token = partial(tuple.__new__, Token)  # several times faster than calling the class


def tokens_of(output: str) -> list[Token]:
    """A program's output as tokens. No number is lost to a label or to punctuation that touches it."""
    tokens: list[Token] = []
    for line, text in enumerate(output.replace("\N{MINUS SIGN}", "-").splitlines()):
        if text.replace(" ", "").isdigit():  # as most lines are, and the longest
            tokens += map(_token, zip(text.split(), repeat(True), repeat(line), repeat(""), repeat(False)))
            continue
        for piece in filter(None, _SEPARATOR.split(text)):
            if piece.isdigit():
                tokens.append(Token(piece, True, line))
                continue
            start = 0
            for number in _NUMBER.finditer(piece):
                tokens.append(Token(number[0], True, line, piece[start : number.start()], start > 0))
                start = number.end()
            if not start:
                tokens.append(Token(piece, False, line))
    return tokens


def values_in(output: str) -> list[Any]:
    """An output of unknown form, split at blanks. Numbers become exact values, so that 2.50 equals 2.5."""

    def value(token: str) -> Any:
        with suppress(GraphError):
            return parse_number(token)
        return token

    return list(map(value, output.replace("\ufeff", "").split()))


def vertices_among(ids: Sequence[Any], n: int, first_id: int) -> list[int]:
    """The ids counted from 0. Raises GraphError for one that is no vertex."""
    for each in ids:
        if type(each) is not int or not 0 <= each - first_id < n:
            shown = (
                "a huge number" if isinstance(each, int) and each.bit_length() > 200 else reprlib.repr(each)
            )
            raise GraphError(
                f"the answer includes {shown}, which is no vertex id in {first_id}..{n - 1 + first_id}"
            )
    return [each - first_id for each in ids]


class Printed(NamedTuple):
    """What a program printed for one case. Vertices count from 0, and factors are divided out."""

    values: dict[str, Any]  # by word: a list of vertices, a number, or a list of numbers
    unchecked: tuple[str, ...]  # the places at which ``_`` passed over a number


def read_output(
    output: str, lines: Sequence[Sequence[Word]], sizes: Sequence[int], first_id: int
) -> list[Printed]:
    """The answers for graphs of these sizes. Raises GraphError unless all of the output is read."""
    tokens, errors = tokens_of(output), []
    # With nothing after them, the vertices may take a line each.
    open_ended = len(sizes) == 1 and lines[-1][-1].part.form is Form.ALL_VERTICES
    for variant in variants(lines):
        reader = _Reader(tokens, open_ended, first_id)
        try:
            answers = [reader.answer(variant, n, number) for number, n in enumerate(sizes, 1)]
            reader.require_end()
        except GraphError as error:
            errors.append((reader.position, error))
        else:
            return answers
    raise max(errors, key=lambda pair: pair[0])[1]


class _Reader:
    """Reads tokens across line ends, as judges do. Only vertices with no count end with their line."""

    def __init__(self, tokens: list[Token], open_ended: bool, first_id: int) -> None:
        self._tokens, self._open_ended, self._first_id, self.position = tokens, open_ended, first_id, 0

    def answer(self, lines: Sequence[Sequence[Word]], n: int, case_number: int) -> Printed:
        values: dict[str, Any] = {}
        unchecked, words_read = [], 0
        for line in lines:
            for index, word in enumerate(line, 1):
                words_read, form = words_read + 1, word.part.form
                if form is Form.IGNORED:
                    if set(self._pass_over()) - {str(case_number)}:
                        unchecked.append(f"the number at word {words_read} of --output")
                elif form.is_vertices:
                    count = self._listed(line[index:], n, values) if form is Form.ALL_VERTICES else 1
                    values[word.name] = vertices_among(self._numbers(count, word), n, self._first_id)
                elif form is Form.PER_VERTEX:
                    column = self._numbers(n, word)
                    values[word.name] = column if word.factor == 1 else list(map(word.without_factor, column))
                else:
                    values[word.name] = word.without_factor(self._numbers(1, word)[0])
        return Printed(values, tuple(unchecked))

    def require_end(self) -> None:
        if extra := self._tokens[self.position :]:
            text = (extra[0].label + extra[0].text)[:40]
            raise GraphError(
                f"the output goes on after the answer, with {text!r} (debug output goes to stderr)"
            )

    def _listed(self, rest_of_line: Sequence[Word], n: int, earlier: dict[str, Any]) -> int:
        """How many vertices the list at this place has: its count, or else what the line leaves for it."""
        if type(count := earlier.get("count")) is int and count >= 0:
            return count
        tokens, end = self._tokens, self.position
        while end < len(tokens) and (self._open_ended or tokens[end].line == tokens[self.position].line):
            end += 1
        following = sum(n if word.part.form is Form.PER_VERTEX else 1 for word in rest_of_line)
        return max(1, end - self.position - following)

    def _pass_over(self) -> list[str]:
        """Take all up to the next separator, and return the numbers in it."""
        taken = self._take(1)
        while self.position < len(self._tokens) and self._tokens[self.position].joined:
            taken += self._take(1)
        return [token.text for token in taken if token.is_number]

    def _take(self, count: int) -> list[Token]:
        tokens = self._tokens[self.position : self.position + count]
        if len(tokens) < count:
            raise GraphError("the output is too short")  # the numbers cannot show which part is missing
        self.position += count
        return tokens

    def _numbers(self, count: int, word: Word) -> list[Number]:
        texts = [token.text for token in self._take(count)]
        if (digits := "".join(texts)).isascii() and digits.isdigit() and max(map(len, texts)) < _MOST_DIGITS:
            return list(map(int, texts))
        try:
            return list(map(parse_number, texts))
        except GraphError as error:
            raise GraphError(f"in place of {word.name!r}, {error}") from None


def differ(claimed: Number, right: Number, tolerance: float, rounding: Number = 0) -> bool:
    """A tolerance is relative, or absolute for numbers under 1. Without one, ``rounding`` is the bound."""
    bound = Fraction(tolerance) * max(Fraction(1), abs(Fraction(right))) if tolerance else rounding
    if not bound:
        return claimed != right
    (a, b), (c, d), (e, f) = (value.as_integer_ratio() for value in (claimed, right, bound))
    return abs(a * d - c * b) * f > e * b * d  # Fraction would spend most of a case's time on gcds


def wrong_vertices(
    form: Form,
    right: list[int],
    given: list[int],
    score: Callable[[int], Number],
    any_median: bool,
    slack: float,
) -> Iterator[tuple[str, int | None]]:
    """Each fault of a list of vertices, by its name in a failure's signature, with the vertex at fault.

    With ``slack``, a score within that tolerance of the optimum will do, and no tie need be listed.
    """
    claimed = set(given)
    for vertex in sorted(claimed.difference(right)):
        if not slack or differ(score(vertex), score(right[0]), slack):
            yield "not optimal", vertex
    if not claimed:
        yield "none", None
    if len(claimed) < len(given):
        yield "repeated", Counter(given).most_common(1)[0][0]
    if (missing := set(right) - claimed) and not (any_median or slack):
        if form is Form.ALL_VERTICES:
            yield MISSING_TIE, min(missing)
        if form is Form.FIRST_VERTEX and right[0] in missing:
            yield "not first", right[0]
