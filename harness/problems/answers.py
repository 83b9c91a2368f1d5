"""A solver's answer, the right answer, and the failure that results where they differ."""

from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.graphs.numerals import Number
from cactus_median.harness.errors import ExecutionError, Transcript
from cactus_median.reports.verdicts import Verdict

MOST_NUMBERS_KEPT = 10_000  # more only swell a failure file, and replay works them out again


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
