"""What the interfaces of programs and of functions have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from cactus_median.graphs import Graph
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.output_template import WHOLE_OUTPUT, OutputTemplate
from cactus_median.harness.problems.base import Answer
from cactus_median.harness.problems.words import WHOLE_ANSWER


class InputWriter(Protocol):
    """The user's function that writes a program's input, in place of an InputTemplate."""

    @property
    def text(self) -> str: ...
    @property
    def start(self) -> Any: ...
    def __hash__(self) -> int: ...
    def takes(self, graph: Graph) -> bool: ...
    def write(self, graphs: Sequence[Graph], first_id: int = 0) -> str: ...
    def narrowed(self, domain: Domain) -> Domain: ...


@dataclass(frozen=True, kw_only=True)
class Interface(ABC):
    output: OutputTemplate
    first_id: int = 0

    @abstractmethod
    def options(self) -> dict[str, str | int]:
        """The settings of this interface, with ``input``, ``output`` and ``first_id`` among them."""

    @property
    def convention(self) -> tuple[object, ...]:
        """How the solver is called. It is equal for interfaces that differ only in their output."""
        return tuple(item for item in self.options().items() if item[0] != "output")

    @property
    def takes_many_cases(self) -> bool:
        return False

    @property
    def writer(self) -> InputWriter | None:
        """The user's function that writes the input, if there is one."""
        return None

    @abstractmethod
    def narrowed(self, domain: Domain) -> Domain:
        """The part of a domain that the input can express."""

    @abstractmethod
    def shown(self, graph: Graph) -> str:
        """What the solver is given for a graph, for people to read."""

    def read(self, said: Any, n: int) -> Answer:
        """The answer in what a solver returned or printed. Raises ExecutionError if it cannot be read."""
        return (
            Answer({WHOLE_ANSWER: said}, said=said)
            if self.output == WHOLE_OUTPUT
            else self._read_words(said, n)
        )

    def answer_or_error(self, said: Any, n: int) -> Answer | ExecutionError:
        try:
            return said if isinstance(said, ExecutionError) else self.read(said, n)
        except ExecutionError as error:
            return error

    @abstractmethod
    def _read_words(self, said: Any, n: int) -> Answer: ...

    def arranged(self, graph: Graph) -> Graph:
        """The graph with the ids that the input needs; the same object if it has them."""
        return graph

    def takes(self, graph: Graph) -> bool:
        """False for a graph that the user's own writer of inputs declines."""
        return self.writer is None or self.writer.takes(graph)
