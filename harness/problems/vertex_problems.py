"""The problems that give each vertex a score, and ask for the least.

Floyd-Warshall gives the scores of a small graph. On a larger one, one of our methods proposes all n scores,
and exact Dijkstra searches confirm them at the vertices that matter: the claimed and the proposed optimum,
its block mates, the worst vertex, a sample, and any vertex in dispute. So no failure depends on our solver
alone. An answer of the user's that agrees is confirmed only at the optimum.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.numerals import Number, format_number
from cactus_median.harness.errors import RunError
from cactus_median.harness.problems.base import Answer, Exact, Failure, Problem
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.words import CENTRE, MEDIAN, PARTS
from cactus_median.oracle.dijkstra import dijkstra_eccentricities, dijkstra_sums
from cactus_median.oracle.floyd_warshall import floyd_warshall_eccentricities, floyd_warshall_medians
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver import find_centres, solve

# A star has n block mates and a tie may have n vertices, so each kind of vertex is sampled.
_MOST_CLAIMED, _MOST_MATES, _SAMPLED = 3, 6, 2


@dataclass(frozen=True)
class VertexProblem(Problem[Exact]):
    comparison: Judge = field(default_factory=Judge)

    score: ClassVar[str]  # its name in messages
    usual_words: ClassVar[tuple[str, ...]]  # a failure file holds these, whatever the solver gives

    @property
    def tolerance(self) -> float:
        return self.comparison.tolerance

    @abstractmethod
    def by_oracle(self, graphs: Sequence[Graph]) -> list[Exact]: ...

    @abstractmethod
    def proposal(self, graph: Graph, tested_method: str) -> Exact:
        """The scores by one of our methods, for a graph with no floats."""

    @abstractmethod
    def by_dijkstra(self, graph: Graph, sources: list[int]) -> dict[int, Number]: ...

    def right_answers(
        self, graphs: Sequence[Graph], oracle_up_to: int, tested_method: str = ""
    ) -> list[Exact]:
        small = iter(self.by_oracle([graph for graph in graphs if graph.n <= oracle_up_to]))
        return [
            next(small) if graph.n <= oracle_up_to else self.proposal(_without_floats(graph), tested_method)
            for graph in graphs
        ]

    def judge(self, graph: Graph, expected: Exact, actual: Answer) -> Failure | None:
        failure = self.comparison(graph, expected, actual, self.score)
        return self._doubt(graph, expected, actual, failure) or failure if expected.proposed_by else failure

    def expected_values(self, graph: Graph, expected: Exact, words: Sequence[str]) -> dict[str, Any]:
        return {word: PARTS[word].right(graph, expected) for word in (*self.usual_words, *words)}

    def question(self, words: Sequence[str]) -> str | None:
        usual = {PARTS[word].key for word in (*Median.usual_words, "count")}
        others = [word for word in words if PARTS[word].key not in usual]
        return " and ".join(others) or None

    def _doubt(
        self, graph: Graph, expected: Exact, actual: Answer, failure: Failure | None
    ) -> Failure | None:
        """Where Dijkstra denies the proposal. That is a failure only if our own solver is under test."""
        sources = confirmed_vertices(graph, expected, actual, disputed=failure is not None)
        sources |= {failure.disputed} if failure and failure.disputed is not None else set()
        for vertex, true_score in self.by_dijkstra(graph, sorted(sources)).items():
            if (proposed := expected.scores.item(vertex)) != true_score:
                message = (
                    f"cactus-median's own method {expected.proposed_by} gives vertex {vertex} the "
                    f"{self.score} "
                    f"{format_number(proposed)}, and Dijkstra gives it {format_number(true_score)}"
                )
                if actual.error_bound is None:
                    raise RunError(message)
                return Failure(
                    Verdict.WRONG_SUMS, f"built-in {expected.proposed_by} against Dijkstra", message
                )
        return None


class Median(VertexProblem):
    name, score, usual_words, has_distance_sums = MEDIAN, "sum", ("medians", "cost", "sums"), True

    def by_oracle(self, graphs: Sequence[Graph]) -> list[Exact]:
        return [Exact(each.medians, each.cost, each.sum_column) for each in floyd_warshall_medians(graphs)]

    def proposal(self, graph: Graph, tested_method: str) -> Exact:
        result = solve(graph, "blocks" if tested_method in ("auto", "lan-wang") else "auto")
        return Exact.from_scores(result.sum_column, result.method)

    def by_dijkstra(self, graph: Graph, sources: list[int]) -> dict[int, Number]:
        return dijkstra_sums(graph, sources)


class Centre(VertexProblem):
    name, score, usual_words = CENTRE, "eccentricity", ()

    def by_oracle(self, graphs: Sequence[Graph]) -> list[Exact]:
        return list(map(Exact.from_scores, floyd_warshall_eccentricities(graphs)))

    def proposal(self, graph: Graph, tested_method: str) -> Exact:
        return Exact.from_scores(find_centres(graph).eccentricity_column, "find_centres")

    def by_dijkstra(self, graph: Graph, sources: list[int]) -> dict[int, Number]:
        return dijkstra_eccentricities(graph, sources)


VERTEX_PROBLEMS: dict[str, type[VertexProblem]] = {MEDIAN: Median, CENTRE: Centre}


def confirmed_vertices(graph: Graph, expected: Exact, actual: Answer, *, disputed: bool = False) -> set[int]:
    """The vertices at which Dijkstra confirms a proposal.

    If the user's solver agrees with it, two independent programs have agreed, and the optimum will do.
    """
    if not disputed and actual.error_bound is None:
        return {expected.best[0]}
    rng = np.random.default_rng(graph.n)
    claimed = [v for word, value in actual.values.items() if PARTS[word].form.is_vertices for v in value]
    return {
        *_some(rng, claimed, _MOST_CLAIMED),
        expected.best[0],
        expected.worst[0],
        *_some(rng, block_mates(graph, (claimed or expected.best)[0]), _MOST_MATES),
        *rng.integers(graph.n, size=_SAMPLED).tolist(),
    }


def block_mates(graph: Graph, vertex: int) -> list[int]:
    """Neighbours, and the far corners of squares: in a 4-block graph, all that share a block with it."""
    u, v = graph.ends.T
    near = np.zeros(graph.n, dtype=bool)
    near[v[u == vertex]] = near[u[v == vertex]] = True
    ways_in_two_steps = np.bincount(np.concatenate([v[near[u]], u[near[v]]]), minlength=graph.n)
    mates = near | (ways_in_two_steps > 1)
    mates[vertex] = False
    return [int(mate) for mate in np.flatnonzero(mates)]


def _without_floats(graph: Graph) -> Graph:
    if not (graph.length_column.is_float or graph.weight_column.is_float):
        return graph
    return Graph(graph.n, graph.ends, graph.length_column.exact(), graph.weight_column.exact())


def _some(rng: np.random.Generator, vertices: list[int], most: int) -> list[int]:
    if len(vertices) <= most:
        return vertices
    return [vertices[index] for index in rng.choice(len(vertices), most, replace=False)]
