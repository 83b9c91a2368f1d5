"""The interface of a program: the text that it reads, and the text that it prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.input_template import DEFAULT_INPUT, InputTemplate
from cactus_median.graphs.numerals import Number, parse_number
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.invalid import InvalidGraph
from cactus_median.harness.cases.transforms import in_search_order
from cactus_median.harness.collector import collector_paused
from cactus_median.harness.execution_errors import ExecutionError
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.input_function import InputFunction
from cactus_median.harness.interfaces.output_template import WHOLE_OUTPUT, Line, OutputTemplate, Word
from cactus_median.harness.interfaces.tokens import Token, tokens_of
from cactus_median.harness.interfaces.values import garbage
from cactus_median.harness.problems.answers import Answer
from cactus_median.harness.problems.parts import Form

DEFAULT_OUTPUT = OutputTemplate.parse("medians / cost? / sums?")

_MOST_DIGITS = 100  # of a number that is read by int, which refuses very long ones


@dataclass(frozen=True, kw_only=True)
class ProgramInterface(Interface):
    input: InputTemplate | InputFunction = DEFAULT_INPUT
    output: OutputTemplate = DEFAULT_OUTPUT
    input_file: str | None = None
    output_file: str | None = None

    def options(self) -> dict[str, str | int]:
        files = {"input_file": self.input_file, "output_file": self.output_file}
        said: dict[str, str | int] = {
            "input": self.input.text,
            "output": self.output.text(),
            "first_id": self.first_id,
        }
        return said | {name: file for name, file in files.items() if file}

    def narrowed(self, domain: Domain) -> Domain:
        if isinstance(template := self.input, InputFunction):
            return template.narrowed(domain)
        return domain.narrowed(
            cycles=template.has_edge_count, weights=template.has_weights, lengths=template.has_lengths
        )

    @property
    def takes_many_cases(self) -> bool:
        """An answer of unknown form cannot be told from the next one, so it gets a start of its own."""
        return self.input.takes_many_cases and self.output != WHOLE_OUTPUT

    def arranged(self, graph: Graph) -> Graph:
        if not self.input.has_parents or len(np.unique(graph.ends.max(axis=1))) == graph.n - 1:
            return graph
        return in_search_order(graph)

    @property
    def writer(self) -> InputFunction | None:
        return self.input if isinstance(self.input, InputFunction) else None

    def shown(self, graph: Graph) -> str:
        return self.write([graph])

    def can_write(self, invalid: InvalidGraph) -> bool:
        template = self.input
        return (
            isinstance(template, InputTemplate)
            and not template.has_parents
            and not (template.until == "0" and invalid.n == 0)
            and (template.has_edge_count or len(invalid.edges) == invalid.n - 1)
            and (template.has_weights or set(invalid.weights) <= {1})
            and (template.has_lengths or set(invalid.lengths) <= {1})
        )

    @collector_paused()
    def write(self, graphs: Sequence[Graph]) -> str:
        return self.input.write(list(map(self.arranged, graphs)), self.first_id)

    def write_invalid(self, invalid: InvalidGraph) -> str:
        assert isinstance(self.input, InputTemplate)
        case = self.input.write_case(
            invalid.n, invalid.edges, invalid.lengths, invalid.weights, self.first_id
        )
        return self.input.framed([case])

    def _read_words(self, said: Any, n: int) -> Answer:
        return self.read_each(said, [n])[0]

    @collector_paused()
    def read_each(self, output: str, sizes: Sequence[int]) -> list[Answer]:
        """The answers for graphs of these sizes. Raises ExecutionError unless all of the output is read."""
        if self.output == WHOLE_OUTPUT:
            return [self.read(output, sizes[0])]
        tokens = tokens_of(output)
        if not tokens:
            raise garbage("the program printed nothing")
        # With nothing after them, the vertices may take a line each.
        open_ended = len(sizes) == 1 and self.output.words[-1].part.form is Form.ALL_VERTICES
        errors = []
        for lines in self.output.variants():
            reader = _Reader(tokens, open_ended, self.first_id)
            try:
                answers = [reader.answer(lines, n, number) for number, n in enumerate(sizes, 1)]
                reader.require_end()
            except ExecutionError as error:
                errors.append((reader.position, error))
            else:
                return answers
        furthest = max(errors, key=lambda pair: pair[0])[1]
        raise garbage(f"{furthest.message}; the output should be {self.output.text()!r}")


class _Reader:
    """Reads tokens across line ends, as judges do. Only vertices with no count end with their line."""

    def __init__(self, tokens: list[Token], open_ended: bool, first_id: int) -> None:
        self._tokens, self._open_ended, self._first_id, self.position = tokens, open_ended, first_id, 0

    def answer(self, lines: Sequence[Line], n: int, case_number: int) -> Answer:
        values, unchecked, count, words_read = {}, [], None, 0
        for line in lines:
            for index, word in enumerate(line, 1):
                words_read, form = words_read + 1, word.part.form
                given: Any
                if form is Form.IGNORED:
                    if set(self._pass_over(word)) - {str(case_number)}:
                        unchecked.append(f"the number at word {words_read} of --output")
                    continue
                if form is Form.PER_VERTEX:
                    given = self._numbers(n, word)
                elif form is Form.ALL_VERTICES:
                    following = sum(n if later.part.form is Form.PER_VERTEX else 1 for later in line[index:])
                    given = self._numbers(self._listed(following) if count is None else count, word)
                else:
                    [given] = self._numbers(1, word)
                    count = given if form is Form.COUNT and type(given) is int and given >= 0 else count
                values[word.name] = word.read(given, n, self._first_id)
        return Answer(values, tuple(unchecked))

    def require_end(self) -> None:
        if extra := self._tokens[self.position :]:
            text = (extra[0].label + extra[0].text)[:40]
            raise garbage(f"the output goes on after the answer, with {text!r} (debug output goes to stderr)")

    def _listed(self, following: int) -> int:
        """How many vertices the list at this place has, if so many tokens follow it on its line."""
        tokens, end = self._tokens, self.position
        while end < len(tokens) and (self._open_ended or tokens[end].line == tokens[self.position].line):
            end += 1
        return max(1, end - self.position - following)

    def _pass_over(self, word: Word) -> list[str]:
        """Take all up to the next separator, and return the numbers in it."""
        taken = self._take(1, word)
        while self.position < len(self._tokens) and self._tokens[self.position].joined:
            taken += self._take(1, word)
        return [token.text for token in taken if token.is_number]

    def _take(self, count: int, word: Word) -> list[Token]:
        tokens = self._tokens[self.position : self.position + count]
        if len(tokens) < count:
            raise garbage("the output is too short")  # which part is missing, the numbers cannot show
        self.position += count
        return tokens

    def _numbers(self, count: int, word: Word) -> list[Number]:
        texts = [token.text for token in self._take(count, word)]
        if (digits := "".join(texts)).isascii() and digits.isdigit() and max(map(len, texts)) < _MOST_DIGITS:
            return list(map(int, texts))
        try:
            return list(map(parse_number, texts))
        except GraphError as error:
            raise garbage(f"in place of {word.name!r}, {error}") from None
