"""The output template that accounts for all that a solver said.

What it said is cut into fields, and each field must be one of these:

- an output word that the evidence proves, or that the field has as its name;
- text with no number;
- a number under a name of the solver's own that does not depend on the graph beyond its size, such as n, or
  that changes when the same graph comes again, such as a time or the number of the case.

Any other number is part of an answer that we cannot check, and then there is no template.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numerals import parse_number
from cactus_median.harness.detection.evidence import is_proven, is_right, matches, words_of
from cactus_median.harness.detection.probes import PROBE_COUNT
from cactus_median.harness.errors import UsageError
from cactus_median.harness.interfaces.output_template import OutputTemplate, Word
from cactus_median.harness.interfaces.tokens import Token, tokens_of
from cactus_median.harness.interfaces.values import has_named_fields, holds_number, is_collection
from cactus_median.harness.problems.parts import IGNORED, MEDIAN, Form, key_named

_MOST_FIELDS = 6
_SINGLE_FORMS = (Form.ANY_VERTEX, Form.NUMBER, Form.COUNT)
_LIST_FORMS = (Form.ALL_VERTICES, Form.PER_VERTEX)


@dataclass
class Field:
    """One value from each reply; None where the reply has none."""

    values: list[Any]
    name: str = ""
    before: str = ""  # the words of the template that lead up to it: ``_`` for text, and ``/``
    is_printed: bool = False


class Sample(NamedTuple):
    """The probes, then the ties, and then the probes again."""

    graphs: Sequence[Graph]
    repeated: int  # the index of the first repeat
    first_id: int


class Unexplained(Exception):
    """The answers prove the input, but one of their numbers is none that we know."""


def words_hit(said: Any, graph: Graph, first_id: int, *, printed: bool) -> set[Word]:
    """The words that some value of one reply equals."""
    if printed:
        numbers = _numbers(said)[: graph.n + 2 * _MOST_FIELDS]
        values = [*numbers, *(numbers[at : at + graph.n] for at in range(len(numbers) - graph.n + 1))]
    else:
        values = [
            said,
            *(
                said.values()
                if has_named_fields(said)
                else said[:_MOST_FIELDS]
                if isinstance(said, list)
                else ()
            ),
        ]
    words = words_of(*_SINGLE_FORMS, *_LIST_FORMS)
    return {word for word in words if any(is_right(word, value, graph, first_id) for value in values)}


def template_for(replies: Sequence[Any], sample: Sample, *, printed: bool) -> OutputTemplate | None:
    """None if no word is proven. Raises Unexplained if one is, and another number cannot be accounted for."""
    unexplained = None
    for fields, ending in _printed_fields(replies, sample) if printed else _returned_fields(replies):
        proven = [_proven_word(field, sample) for field in fields]
        if not any(proven):
            continue
        problem = next((word.part.problem for word in proven if word and word.part.problem), MEDIAN)
        try:
            words = [
                word or _other_word(fields, at, proven, problem, sample) for at, word in enumerate(proven)
            ]
            words = _with_counted_lists(words, proven)
            return OutputTemplate.parse(
                " ".join(f"{f.before} {w}" for f, w in zip(fields, words, strict=True)) + ending
            )
        except Unexplained as error:
            unexplained = unexplained or error
        except UsageError:
            unexplained = unexplained or Unexplained("it gives one part twice, or answers two questions")
    if unexplained:
        raise unexplained
    return None


def _proven_word(field: Field, sample: Sample) -> Word | None:
    is_list = any(map(is_collection, field.values))
    for word in words_of(*(_LIST_FORMS if is_list else _SINGLE_FORMS)):
        # A solver's faults with ties are for the campaigns to find, but only ties can prove a count.
        used = sample.repeated if word.part.form is Form.COUNT else PROBE_COUNT
        if is_proven(word, field.values[:used], sample.graphs[:used], sample.first_id):
            return word
    return None


def _other_word(
    fields: list[Field], at: int, proven: list[Word | None], problem: str, sample: Sample
) -> Word:
    field, following = fields[at], next(iter(proven[at + 1 :]), None)
    given = [
        (value, graph) for value, graph in zip(field.values, sample.graphs, strict=True) if value is not None
    ]
    is_list = any(map(is_collection, field.values))
    words = [
        word
        for word in words_of(*(_LIST_FORMS if is_list else _SINGLE_FORMS))
        if word.part.problem in (problem, "")
    ]
    if named := [word for word in words if not field.is_printed and word.part.key == key_named(field.name)]:
        return max(
            named, key=lambda word: matches(word, field.values, sample.graphs, sample.first_id, problem)
        )
    if not any(holds_number(value) for value, _ in given):
        return Word(IGNORED)
    repeats = list(zip(field.values, field.values[sample.repeated :], strict=False))
    if (
        field.is_printed
        and all(first == 1 and again in (2, None) for first, again in repeats)
        and repeats[0][1]
    ):
        return Word(IGNORED)  # the number of the case
    if not is_list and is_proven(Word("count"), field.values, sample.graphs, sample.first_id, problem):
        return Word("count")
    if _is_no_answer(field, sample):
        return Word(IGNORED)
    # A 1 before a vertex may be the number of the case, which only a second case shows.
    was_repeated = any(again is not None for _, again in repeats)
    if following and following.part.form.is_vertices and field.is_printed and was_repeated:
        listed = fields[at + 1].values
        if all(
            value is None or value == (len(each) if isinstance(each, list) else 1)
            for value, each in zip(field.values, listed, strict=True)
        ):
            return Word("count")
    which = repr(field.name) if field.name else f"its value number {at + 1}"
    raise Unexplained(f"{which} is none of the numbers that we know, or it is wrong on most graphs")


def _is_no_answer(field: Field, sample: Sample) -> bool:
    """Whether it has a name of the solver's own, and either follows n alone or is a time."""
    if not field.name or any(map(key_named, re.findall("[a-z]+", field.name.lower()))):
        return False
    given = [
        (graph.n, value)
        for value, graph in zip(field.values, sample.graphs, strict=True)
        if value is not None
    ]
    if any(isinstance(value, float) and not math.isfinite(value) for _, value in given):
        return False
    if len({(n, repr(value)) for n, value in given}) == len(dict(given)):
        return True
    repeats = zip(field.values, field.values[sample.repeated :], strict=False)
    return any(
        isinstance(first, float | Fraction) and again is not None and first != again
        for first, again in repeats
    )


def _with_counted_lists(words: list[Word], proven: list[Word | None]) -> list[Word]:
    """One vertex after a count of 1 claims to be all of them."""
    every = {word.part.key: word for word in words_of(Form.ALL_VERTICES)}
    return [
        every.get(word.part.key, word)
        if at and words[at - 1].part.form is Form.COUNT and not proven[at - 1]
        else word
        for at, word in enumerate(words)
    ]


def _returned_fields(replies: Sequence[Any]) -> Iterator[tuple[list[Field], str]]:
    """A result is one value, or a record or short sequence of them."""
    first: Any = next((reply for reply in replies if reply is not None), None)
    if has_named_fields(first):
        yield (
            [
                Field([reply.get(name) if isinstance(reply, dict) else None for reply in replies], name)
                for name in first
            ],
            "",
        )
        return
    yield [Field(list(replies))], ""
    if isinstance(first, list) and 1 < len(first) <= _MOST_FIELDS:
        alike = [reply if isinstance(reply, list) and len(reply) == len(first) else None for reply in replies]
        yield [Field([reply and reply[at] for reply in alike]) for at in range(len(first))], ""


def _printed_fields(replies: Sequence[str | None], sample: Sample) -> Iterator[tuple[list[Field], str]]:
    """Each way to cut the printed numbers into single ones, a run of n, and a list that grows with a tie."""
    numbers = [_numbers(reply or "") for reply in replies]
    for has_run in (0, 1):
        counts = [
            len(each) - has_run * (graph.n - 1) for each, graph in zip(numbers, sample.graphs, strict=True)
        ]
        count = max(counts[:PROBE_COUNT], key=counts[:PROBE_COUNT].count)
        if not 0 < count <= _MOST_FIELDS:
            continue
        model = counts.index(count)
        varies = any(each != count and reply is not None for each, reply in zip(counts, replies, strict=True))
        for run, listed in product(
            range(count) if has_run else [-1], [*range(count), -1] if varies else [-1]
        ):
            if run != listed or run < 0:
                rows = [
                    _cut(each, count, run, graph.n, listed) if reply is not None else None
                    for each, graph, reply in zip(numbers, sample.graphs, replies, strict=True)
                ]
                fields = [Field([row and row[at] for row in rows], is_printed=True) for at in range(count)]
                widths = [sample.graphs[model].n if at == run else 1 for at in range(count)]
                yield fields, _add_layout(fields, widths, tokens_of(replies[model] or ""))


def _cut(numbers: list[Any], count: int, run: int, n: int, listed: int) -> list[Any] | None:
    widths = [n if at == run else 1 for at in range(count)]
    if listed >= 0:
        widths[listed] += len(numbers) - sum(widths)
    if sum(widths) != len(numbers) or min(widths) < 0:
        return None
    pieces = [numbers[sum(widths[:at]) :][:width] for at, width in enumerate(widths)]
    return [piece if at in (run, listed) else piece[0] for at, piece in enumerate(pieces)]


def _add_layout(fields: list[Field], widths: list[int], tokens: list[Token]) -> str:
    """Give each field its label and the words before it, and return the words after the last."""
    starts = {sum(widths[:at]): field for at, field in enumerate(fields)}
    words, label, seen, line = "", "", 0, tokens[0].line
    for token in tokens:
        if token.line != line:
            words, line = f"{words} /", token.line
        if not token.is_number:
            words, label = f"{words} _", f"{label} {token.text}"
            continue
        if field := starts.get(seen):
            text = f"{label} {token.label}".strip()
            field.before, field.name = words, text if re.search("[a-zA-Z]", text) else ""
        words, label, seen = "", "", seen + 1
    return words


def _numbers(printed: str) -> list[Any]:
    def value(text: str) -> Any:
        with suppress(GraphError):
            return parse_number(text)
        return math.nan

    return [value(token.text) for token in tokens_of(printed) if token.is_number]
