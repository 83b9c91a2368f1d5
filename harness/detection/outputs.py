"""The output template that accounts for all that a solver said.

What it said is cut into fields, by types and lengths alone. Each field then gets a word:

- the word that its values prove, or that it has as its name;
- ``_`` for text, and for a labelled number that is n, m, a time or the number of the case;
- otherwise the word of the median that has its form, which is only assumed.

The template is proven if some field is, and none is assumed.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.detection import evidence
from cactus_median.harness.detection.evidence import LIST_FORMS, SINGLE_FORMS, numbers_in, words_of
from cactus_median.harness.errors import ExecutionError, UsageError
from cactus_median.harness.interfaces.output_template import OutputTemplate
from cactus_median.harness.interfaces.values import (
    has_named_fields,
    holds_number,
    is_collection,
    key_named,
    read_value,
)
from cactus_median.harness.problems.words import IGNORED, MEDIAN, Form, Token, Word, tokens_of

_MOST_FIELDS = 6
_LABELS = {"n": r"\b(n|size)\b|vert|node", "m": r"\bm\b|edge", "case": r"case|test|scenario|set|#"}


@dataclass
class Replies:
    graphs: Sequence[Graph]
    said: Sequence[Any]  # for each graph, or its ExecutionError
    ask_again: Callable[[], Sequence[Any]]  # for the first few graphs
    telling: int  # how many of the graphs, from the first, have no ties and can prove a word
    first_id: int
    printed: bool
    solver_name: str
    source: str

    @cached_property
    def again(self) -> Sequence[Any]:
        return self.ask_again()


@dataclass
class Field:
    pick: Callable[[Any, int], Any]  # its value, from a reply and n; None if the reply has none
    name: str = ""
    before: str = ""  # the words of the template that lead up to it: ``_`` for text, and ``/``

    def values(self, replies: Sequence[Any], graphs: Sequence[Graph]) -> list[Any]:
        pairs = zip(replies, graphs, strict=False)
        return [None if _is_silent(said) else self.pick(said, graph.n) for said, graph in pairs]


def template_for(replies: Replies) -> tuple[OutputTemplate, bool] | None:
    """The template, and whether it is proven. None if no reply has a form that we know.

    Raises UsageError if the replies have more parts than there are words for.
    """
    found, unknown = [], None
    for fields, ending in _printed_fields(replies) if replies.printed else _returned_fields(replies):
        naming = _Naming(fields, replies)
        if None in naming.words:
            unknown = fields[naming.words.index(None)].name if naming.proven else unknown
            continue
        text = " ".join(f"{field.before} {word}" for field, word in zip(fields, naming.words, strict=True))
        with suppress(UsageError):  # it holds nothing but text
            template = OutputTemplate.parse(text + ending)
            found.append(((len(naming.proven), naming.readable), template, naming.is_proven))
    if unknown is not None and not found:
        raise UsageError(
            f"{replies.solver_name} gives {repr(unknown) if unknown else 'a number'}, which is none of the "
            "output words. Give --output, with _ for it, or name a brute force with --oracle"
        )
    return max(found, key=lambda each: each[0])[1:] if found else None


class _Naming:
    """Gives each field a word of its own, by the best evidence first."""

    def __init__(self, fields: list[Field], replies: Replies) -> None:
        self._fields, self._replies, self._graphs = fields, replies, replies.graphs
        self._values = [field.values(replies.said, replies.graphs) for field in fields]
        self.words: list[Word | None] = [None] * len(fields)
        self.proven = self._assign(self._proven_word)
        for rule in (self._named_word, self._no_answer, self._count):
            self._assign(rule)
        self.is_proven = bool(self.proven) and None not in self.words
        self._assign(self._assumed_word)

    @property
    def readable(self) -> int:
        """How many replies have the form of all the words."""
        return min(self._readable(word, at) for at, word in enumerate(self.words) if word)

    def _assign(self, rule: Callable[[int], Word | None]) -> list[int]:
        unnamed = [at for at, word in enumerate(self.words) if word is None]
        for at in unnamed:
            self.words[at] = rule(at)
        return [at for at in unnamed if self.words[at]]

    def _free_words(self, at: int) -> list[Word]:
        """The words of the field's form that go with those given so far."""
        parts = [word.part for word in self.words if word]
        keys, problems = {part.key for part in parts}, {part.problem for part in parts} - {""}
        # A median solver with one comparison the wrong way round gives an antimedian or the greatest sum.
        solver, name = self._replies.solver_name.lower(), self._fields[at].name
        slips = ["antimedian", *["max-sum"] * ("median" in solver or key_named(name) == "cost")]
        if re.search("anti.?median|obnoxious", f"{solver} {name} {self._replies.source}", re.IGNORECASE):
            slips = []
        return [
            word
            for word in words_of(*(LIST_FORMS if any(map(is_collection, self._values[at])) else SINGLE_FORMS))
            if word.part.key not in keys and word.name not in slips
            if not (problems and word.part.problem) or word.part.problem in problems
        ]

    def _matches(self, word: Word, at: int) -> int:
        problem = next((each.part.problem for each in self.words if each and each.part.problem), MEDIAN)
        return evidence.matches(word, self._values[at], self._graphs, self._replies.first_id, problem)

    def _readable(self, word: Word, at: int) -> int:
        count = 0
        for value, graph in zip(self._values[at], self._graphs, strict=True):
            with suppress(ExecutionError):
                count += (
                    word.name == IGNORED
                    or read_value(word, value, graph.n, self._replies.first_id) is not None
                )
        return count

    def _proven_word(self, at: int) -> Word | None:
        """The word that the field's values prove. Probes with ties are left out: campaigns test those."""
        values, graphs = self._values[at][: self._replies.telling], self._graphs[: self._replies.telling]
        first_id = self._replies.first_id
        return next(
            (w for w in self._free_words(at) if evidence.is_proven(w, values, graphs, first_id)), None
        )

    def _named_word(self, at: int) -> Word | None:
        key = None if self._replies.printed else key_named(self._fields[at].name)
        named = [word for word in self._free_words(at) if word.part.key == key]
        return max(named, key=lambda word: self._matches(word, at), default=None)

    def _no_answer(self, at: int) -> Word | None:
        """The word ``_``, if the field is text, n, m, a time or the number of the case."""
        field, replies = self._fields[at], self._replies
        given = [(v, graph) for v, graph in zip(self._values[at], self._graphs, strict=True) if v is not None]
        if given and not any(is_collection(value) or holds_number(value) for value, _ in given):
            return Word(IGNORED)
        if not given or any(is_collection(value) for value, _ in given):
            # An empty list or None may be a broken answer, so it is ignored only beside medians and a cost.
            is_whole = {"medians", "cost"} <= {word.part.key for word in self.words if word}
            return Word(IGNORED) if is_whole and not any(holds_number(value) for value, _ in given) else None

        def is_labelled(kind: str) -> bool:
            return bool(re.search(_LABELS[kind], field.name.lower()))

        def repeats() -> list[tuple[Any, Any]]:
            return list(zip(self._values[at], field.values(replies.again, self._graphs), strict=False))

        has_vertex = any(word and word.part.form.is_vertices for word in self.words)
        if all(value == graph.n for value, graph in given):
            is_other = is_labelled("n") or (field.name and has_vertex)
        elif all(value == graph.m for value, graph in given):
            is_other = is_labelled("m")
        elif all(value == 1 for value, _ in given):
            is_other = replies.printed and (is_labelled("case") or (1, 2) in repeats())
        else:  # a time
            is_float = field.name and any(isinstance(value, float | Fraction) for value, _ in given)
            is_other = is_float and any(None not in pair and abs(pair[0] - pair[1]) > 0 for pair in repeats())
        return Word(IGNORED) if is_other else None

    def _count(self, at: int) -> Word | None:
        """The word ``count``, if the field is always the number of medians or of the vertices after it."""
        if (count := Word("count")) not in self._free_words(at):
            return None
        answered = sum(value is not None for value in self._values[at])
        if answered and self._matches(count, at) == answered:
            return count
        following = next(iter(self.words[at + 1 :]), None)
        if not (self._replies.printed and following and following.part.form.is_vertices):
            return None
        pairs = zip(self._values[at], self._values[at + 1], strict=True)
        if any(value not in (None, len(each) if isinstance(each, list) else 1) for value, each in pairs):
            return None
        # One vertex after a count of 1 claims to be all of them.
        every = (word for word in words_of(Form.ALL_VERTICES) if word.part.key == following.part.key)
        self.words[at + 1] = next(every, following)
        return count

    def _assumed_word(self, at: int) -> Word | None:
        """A word that is right too often for chance, or else the first of the median that has this form."""
        free, total = self._free_words(at), len(self._graphs)
        if likely := max(free, key=lambda word: self._matches(word, at), default=None):
            found = self._matches(likely, at)
            if found == total or (3 * found > total and evidence.is_large(likely, self._graphs)):
                return likely
        pairs = list(zip(self._values[at], self._graphs, strict=True))
        following = self._values[at + 1] if at + 1 < len(self._values) else []
        if any(is_collection(value) for value, _ in pairs):
            has_n = sum(is_collection(value) and len(value) >= graph.n - 1 for value, graph in pairs)
            is_ids = not any(abs(number) > graph.n for value, graph in pairs for number in numbers_in(value))
            order = ["medians", "sums"] if is_ids or not has_n else ["sums", "medians"]
        elif [value for value, _ in pairs] == [len(v) if isinstance(v, list) else None for v in following]:
            order = ["count"]
        else:
            is_id = all(value is None or (type(value) is int and abs(value) <= g.n) for value, g in pairs)
            order = [*["median"] * is_id, "cost", "max-sum", "wiener", "median"]
        return next((word for word in map(Word, order) if word in free), None)


def _is_silent(said: Any) -> bool:
    return said is None or isinstance(said, ExecutionError)


def _returned_fields(replies: Replies) -> Iterator[tuple[list[Field], str]]:
    """A result is one value, or a record or short sequence of them."""

    def by_name(name: str) -> Field:
        return Field(lambda said, _: said.get(name) if isinstance(said, dict) else None, name)

    def by_place(at: int) -> Field:
        return Field(lambda said, _: said[at] if isinstance(said, list) and len(said) == len(first) else None)

    first: Any = next((said for said in replies.said if not _is_silent(said)), None)
    if has_named_fields(first):
        yield list(map(by_name, first)), ""
    elif first is not None:
        yield [Field(lambda said, _: said)], ""
        if isinstance(first, list) and 1 < len(first) <= _MOST_FIELDS:
            yield list(map(by_place, range(len(first)))), ""


def _printed_fields(replies: Replies) -> Iterator[tuple[list[Field], str]]:
    """Each way to cut the printed numbers into single ones, a run of n, and a list that grows with a tie."""
    answered = [
        (said, g.n) for said, g in zip(replies.said, replies.graphs, strict=True) if not _is_silent(said)
    ]
    for has_run in (0, 1) if answered else ():
        counts = [len(numbers_in(said)) - has_run * (n - 1) for said, n in answered]
        count = max(counts, key=counts.count)
        if not 0 < count <= _MOST_FIELDS:
            continue
        model, n = answered[counts.index(count)]
        lists = [*range(count), -1] if len(set(counts)) > 1 else [-1]
        for run, listed in product(range(count) if has_run else [-1], lists):
            if run != listed or run < 0:
                fields = [Field(_cutter(at, count, run, listed)) for at in range(count)]
                yield fields, _add_layout(fields, [n if at == run else 1 for at in range(count)], model)


def _cutter(at: int, count: int, run: int, listed: int) -> Callable[[str, int], Any]:
    """Picks field ``at`` of ``count``, where field ``run`` has n numbers and field ``listed`` the rest."""

    def pick(said: str, n: int) -> Any:
        numbers, widths = numbers_in(said), [n if each == run else 1 for each in range(count)]
        if listed >= 0:
            widths[listed] += len(numbers) - sum(widths)
        if sum(widths) != len(numbers) or min(widths) < 0:
            return None
        piece = numbers[sum(widths[:at]) :][: widths[at]]
        return piece if at in (run, listed) else piece[0]

    return pick


def _add_layout(fields: list[Field], widths: list[int], said: str) -> str:
    """Give each field its label and the words before it, and return the words after the last."""
    starts = {sum(widths[:at]): field for at, field in enumerate(fields)}
    tokens: list[Token] = tokens_of(said)
    words, label, seen, line = "", "", 0, tokens[0].line
    for token in tokens:
        if token.line != line:
            words, line = f"{words} /", token.line
        if not token.is_number:
            words, label = f"{words} _", f"{label} {token.text}"
            continue
        if field := starts.get(seen):
            text = f"{label} {token.label}".strip()
            field.before, field.name = words, text if re.search("[a-zA-Z#]", text) else ""
        words, label, seen = "", "", seen + 1
    return words
