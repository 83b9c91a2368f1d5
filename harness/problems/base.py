"""The Problem interface."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Generic, Self, TypeVar

from cactus_median.graphs import Graph
from cactus_median.harness.problems.answers import Answer, Failure

Expected = TypeVar("Expected")

# Up to here Floyd-Warshall takes a few milliseconds, which a shrinker can afford thousands of times.
ORACLE_IS_QUICK = 150


class Problem(ABC, Generic[Expected]):
    """A question: its oracle, how two answers are compared, and its check beyond the oracle's reach."""

    name: ClassVar[str]
    has_distance_sums: ClassVar[bool] = False  # then formulas and relations for those give right answers too

    @property
    @abstractmethod
    def tolerance(self) -> float:
        """The relative error that numbers may have."""

    @abstractmethod
    def right_answers(
        self, graphs: Sequence[Graph], oracle_up_to: int, tested_method: str = ""
    ) -> list[Expected]:
        """``tested_method`` names the method of ours that is under test, and so must not give them."""

    @abstractmethod
    def judge(self, graph: Graph, expected: Expected, actual: Answer) -> Failure | None:
        """The first part of the answer that is wrong."""

    @abstractmethod
    def expected_values(self, graph: Graph, expected: Expected, words: Sequence[str]) -> dict[str, Any]:
        """The right answer by output word, as an Answer holds it. It may have more words than those."""

    @abstractmethod
    def question(self, words: Sequence[str]) -> str | None:
        """What an answer of these words is about, unless it is the median."""

    @property
    def oracle_key(self) -> Hashable:
        """Equal for problems whose right answers are equal, so that they can be shared."""
        return self.name

    @property
    def compared_up_to(self) -> int | None:
        """The size beyond which the oracle has given no answer, if it has come to that."""
        return None

    def starts(self) -> list[Any]:
        """The starts of the user's own oracle and checker."""
        return []

    def comparisons(self, expected: Expected) -> int | None:
        """1 if the user's oracle gave this answer, 0 if it gave none, and None with no such oracle."""
        return None

    def opened(self) -> Self:
        """The problem with whatever processes its oracle needs. They last until ``close``."""
        return self

    def close(self) -> None:
        return

    def right_answer(self, graph: Graph) -> Expected:
        return self.right_answers([graph], ORACLE_IS_QUICK)[0]
