"""The Problem interface, and what it deals in: a solver's answer, the right one, and a failure."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import Number
from cactus_median.harness.errors import ExecutionError, Transcript
from cactus_median.reports.verdicts import Verdict

MOST_NUMBERS_KEPT = 10_000  # more only swell a failure file, and replay works them out again

Expected = TypeVar("Expected")

# Up to here Floyd-Warshall takes a few milliseconds, which a shrinker can afford thousands of times.
ORACLE_IS_QUICK = 150


class Answer(NamedTuple):
    """What a solver said, by output word. Vertices count from 0, and factors are divided out."""

    values: dict[str, Any]
    unchecked: tuple[str, ...] = ()  # the fields that hold a number and that no word stands for
    error_bound: float | None = None  # on float sums; only our own solver promises one
    transcript: Transcript = Transcript()
    said: Any = None  # what a function returned, in plain form, or what a program printed


class Exact(NamedTuple):
    """The right answer to a question that scores each vertex, by its distance sum or its eccentricity."""

    best: list[int]  # the vertices with the least score
    least: Number
    scores: Numbers
    proposed_by: str = ""  # the method of ours that gave the scores, if the oracle did not

    @classmethod
    def from_scores(cls, scores: Numbers, proposed_by: str = "") -> "Exact":
        best = scores.least_indices()
        return cls(best, scores.item(best[0]), scores, proposed_by)

    @property
    def worst(self) -> list[int]:
        vertices: list[int] = (self.scores.values == self.scores.greatest).nonzero()[0].tolist()
        return vertices

    @property
    def greatest(self) -> Number:
        return self.scores.item(int(self.scores.values.argmax()))


class Failure(NamedTuple):
    verdict: Verdict
    detail: str  # tells two failures with one verdict apart, and does not depend on the graph
    message: str
    actual: Answer | None = None
    disputed: int | None = None  # a vertex whose true score settles the matter
    declined_size: bool = False  # the solver itself said that the graph is too large
    transcript: Transcript = Transcript()
    before: tuple[Graph, ...] = ()  # what the solver's process was given earlier
    message_has_both: bool = False  # whether it states the expected and the actual value itself
    recurs: bool = True  # False once it has failed to recur in a fresh process

    @classmethod
    def from_error(cls, error: ExecutionError) -> "Failure":
        return cls(
            error.verdict, error.detail, error.message, None, None, error.declined_size, error.transcript
        )

    @property
    def signature(self) -> str:
        return f"{self.verdict}: {self.detail}" if self.detail else self.verdict.value

    def without_bulk(self) -> "Failure":
        """A copy that is cheap to send to another process."""
        if self.actual is None:
            return self
        kept = {
            word: value
            for word, value in self.actual.values.items()
            if not (isinstance(value, Numbers) and len(value) > MOST_NUMBERS_KEPT)
        }
        said = self.actual.said if len(kept) == len(self.actual.values) else None
        return self._replace(actual=self.actual._replace(values=kept, said=said))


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
