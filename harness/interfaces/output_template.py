"""What a solver's answer consists of, given as a template such as ``2*cost / medians``."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from typing import Any

from cactus_median.graphs.numerals import simplest
from cactus_median.harness.errors import UsageError
from cactus_median.harness.interfaces.values import usual_spelling
from cactus_median.harness.problems.words import (
    IGNORED,
    MEDIAN,
    PARTS,
    WHOLE_ANSWER,
    Form,
    Word,
    write_output,
)
from cactus_median.reports.text import joined

_WORD = re.compile(r"(?:(\d{1,30}(?:\.\d{1,30})?)\*)?(.*?)(\?)?", re.ASCII | re.DOTALL)
_MOST_OPTIONAL = 6


@dataclass(frozen=True)
class OutputTemplate:
    """The words on each line of a program's output. A function's result is one line."""

    lines: tuple[tuple[Word, ...], ...]

    @classmethod
    def parse(cls, text: str) -> "OutputTemplate":
        """Raises UsageError, with a caret under the word at fault."""
        lines: list[list[Word]] = [[]]
        for token in re.finditer(r"/|[^\s/,]+", text):
            if token[0] == "/":
                lines.append([])
            else:
                lines[-1].append(_word(token, [word for line in lines for word in line]))
        template = cls(tuple(tuple(line) for line in lines if line))
        if all(word.name == IGNORED or word.optional for word in template.words):
            raise template_error(
                "output", text, (0, max(len(text), 1)), "it names nothing that must be there"
            )
        return template

    @cached_property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line]

    def text(self, separator: str = " ") -> str:
        return " / ".join(separator.join(map(str, line)) for line in self.lines)

    @property
    def names(self) -> list[str]:
        return [word.name for word in self.words if word.name != IGNORED]

    @property
    def problem(self) -> str:
        return next((word.part.problem for word in self.words if word.part.problem), MEDIAN)

    @property
    def description(self) -> str:
        """What the words stand for, as in "the medians and the cost"."""
        return joined([word.title for word in self.words if word.name != IGNORED and not word.optional])

    def has(self, *forms: Form) -> bool:
        return any(word.part.form in forms for word in self.words)

    def write(self, values: dict[str, Any], first_id: int) -> str:
        """An answer as a program would print it."""
        if self == WHOLE_OUTPUT:
            return str(values.get(WHOLE_ANSWER, ""))
        return write_output(self.lines, values, first_id)


WHOLE_OUTPUT = OutputTemplate(((Word(WHOLE_ANSWER),),))  # for the user's own oracle


def _word(token: re.Match[str], earlier: list[Word]) -> Word:
    match = _WORD.fullmatch(token[0])
    assert match is not None
    factor, name, optional = match[1], usual_spelling(match[2]), match[3]
    if problem := unknown_word(name, [word for word in PARTS if word != WHOLE_ANSWER]):
        problem += ". Write _ for a token that is no part of the answer"
    elif factor and not (PARTS[name].form.takes_factor and Fraction(factor)):
        scalable = (word for word, part in PARTS.items() if part.form.takes_factor)
        problem = f"only {', '.join(scalable)} take a factor, and it must not be 0"
    elif name != IGNORED and any(word.part.key == PARTS[name].key for word in earlier):
        problem = f"the answer has its {PARTS[name].key.replace('_', ' ')} already"
    elif len({PARTS[name].problem, *(word.part.problem for word in earlier)} - {""}) > 1:
        problem = f"{name!r} belongs to another question than the words before it; write _ for one of them"
    elif optional and sum(word.optional for word in earlier) == _MOST_OPTIONAL:
        problem = f"at most {_MOST_OPTIONAL} words can be optional"
    if problem:
        raise template_error("output", token.string, token.span(), problem)
    return Word(name, simplest(*Fraction(factor or 1).as_integer_ratio()), bool(optional))


def unknown_word(word: str, known: Collection[str]) -> str:
    """What is wrong with a word; empty if it is known."""
    if word in known:
        return ""
    close = get_close_matches(word, list(map(str, known)), 1)
    return f"{word[:40]!r} is unknown; " + (
        f"did you mean {close[0]!r}?" if close else f"the words are {', '.join(known)}"
    )


def template_error(kind: str, text: str, span: tuple[int, int], problem: str) -> UsageError:
    marker = " " * span[0] + "^" * (span[1] - span[0])
    return UsageError(f"in the {kind} template, {problem}\n  {re.sub(r'[^ -~]', ' ', text)}\n  {marker}")
