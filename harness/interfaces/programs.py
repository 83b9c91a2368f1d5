"""The interface of a program: the text that it reads, and the text that it prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.input_template import DEFAULT_INPUT, InputTemplate
from cactus_median.graphs.numbers import as_numbers
from cactus_median.harness.cases.catalogue import InvalidGraph
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.transforms import in_search_order
from cactus_median.harness.collector import collector_paused
from cactus_median.harness.interfaces.base import InputWriter, Interface
from cactus_median.harness.interfaces.output_template import WHOLE_OUTPUT, OutputTemplate
from cactus_median.harness.interfaces.values import garbage
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.problems.words import PARTS, Form, read_output, tokens_of

DEFAULT_OUTPUT = OutputTemplate.parse("medians / cost? / sums?")


@dataclass(frozen=True, kw_only=True)
class ProgramInterface(Interface):
    input: InputTemplate | InputWriter = DEFAULT_INPUT
    output: OutputTemplate = DEFAULT_OUTPUT
    input_file: str | None = None
    output_file: str | None = None

    def options(self) -> dict[str, str | int]:
        files = {"input_file": self.input_file, "output_file": self.output_file}
        options: dict[str, str | int] = {
            "input": self.input.text,
            "output": self.output.text(),
            "first_id": self.first_id,
        }
        return options | {name: file for name, file in files.items() if file}

    def narrowed(self, domain: Domain) -> Domain:
        if not isinstance(self.input, InputTemplate):
            return self.input.narrowed(domain)
        template = self.input  # without m, a program reads n - 1 edges, so only trees fit
        return domain.narrowed(
            cycles=template.has_edge_count, weights=template.has_weights, lengths=template.has_lengths
        )

    @property
    def takes_many_cases(self) -> bool:
        """Whether one start answers several cases. Answers of unknown form could not be told apart."""
        return (
            isinstance(self.input, InputTemplate)
            and self.input.takes_many_cases
            and self.output != WHOLE_OUTPUT
        )

    def arranged(self, graph: Graph) -> Graph:
        """For an array of parents, renumber the graph unless each vertex but 0 has a lower neighbour."""
        has_parents = isinstance(self.input, InputTemplate) and self.input.has_parents
        if not has_parents or len(np.unique(graph.ends.max(axis=1))) == graph.n - 1:
            return graph
        return in_search_order(graph)

    @property
    def writer(self) -> InputWriter | None:
        return None if isinstance(self.input, InputTemplate) else self.input

    def shown(self, graph: Graph) -> str:
        return self.write([graph])

    def can_write(self, invalid: InvalidGraph) -> bool:
        template = self.input
        return (
            isinstance(template, InputTemplate)
            and not template.has_parents
            and not (template.until == "0" and invalid.n == 0)  # that would end the input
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
        try:
            printed = read_output(output, self.output.lines, sizes, self.first_id)
            for values, _ in printed:
                for word in (word for word in values if PARTS[word].form is Form.PER_VERTEX):
                    values[word] = as_numbers(values[word], len(values[word]), "value", "vertex")
        except GraphError as error:
            message = f"{error}; the output should be {self.output.text()!r}"
            raise garbage(message if tokens_of(output) else "the program printed nothing") from None
        return [Answer(*each) for each in printed]
