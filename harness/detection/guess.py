"""One way to call a solver, and what its replies say of it. Each fact is measured when it is first needed."""

import math
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.limits import Range
from cactus_median.harness.cases.transforms import renumbered
from cactus_median.harness.detection import evidence, outputs, probes
from cactus_median.harness.detection.prober import Prober
from cactus_median.harness.errors import ExecutionError, UsageError
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.problems.base import Answer, Failure
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.vertex_problems import VERTEX_PROBLEMS
from cactus_median.harness.problems.words import Word
from cactus_median.reports.verdicts import Verdict

_VARIED = 4  # probes, which come again with their edges in another order and with other ids
_MOST_HANGS = 3  # after so many, the other probes of a series are taken to hang too
_BRUTE_FORCE_SIZE = 7  # vertices that the user's own oracle must manage


@dataclass(eq=False)
class Guess:
    prober: Prober
    call: Interface  # its output is the one to check only if ``has_output``
    evidence: float = 0  # a score from the parameters' names and annotations, or from how much it reads
    cues: float = 0  # a score from patterns in its source. It decides only if no guess gives right answers
    ones: frozenset[str] = frozenset()  # "length" or "weight", if the solver never looks at them
    has_output: bool = False

    @cached_property
    def domain(self) -> Domain:
        """Raises UsageError if the input cannot hold the ranges that the user gave."""
        domain = self.call.narrowed(self.prober.domain)
        return domain.narrowed(lengths="length" not in self.ones, weights="weight" not in self.ones)

    def with_ones_for(self, unread: Collection[str]) -> "Guess":
        """The guess with all ones in each ``unread`` column whose values change no reply."""
        graphs = self.answered([*self.trees[:2], *self.cycles]) if unread and self.answers else []

        def matters(column: str) -> bool:
            changed = (probes.rescaled(graph, column) for graph in graphs)
            return not all(map(self._is_same, graphs, changed))

        guess = replace(self, ones=frozenset(column for column in unread if not matters(column)))
        with suppress(UsageError):
            return guess if guess.domain else self
        return self

    # The probes that the input can hold.

    @cached_property
    def _probe_domain(self) -> Domain:
        if self.prober.settings.oracle is None:
            return self.domain
        sizes = Range(self.domain.clamp_size(1), self.domain.clamp_size(_BRUTE_FORCE_SIZE))
        return replace(self.domain, n_range=sizes)

    @cached_property
    def trees(self) -> Sequence[Graph]:
        """The main probes. If the user's input function declines trees, they are graphs with cycles."""
        found: Sequence[Graph] = probes.Probes(self._probe_domain, self.call.writer)
        if self.call.writer and not (found := self._taken(found) or self.cycles or self.tiny):
            raise UsageError(
                f"--input {self.call.options()['input']} declines every small graph, so nothing can be "
                "detected: give --first-id, and --output or --oracle"
            )
        return found

    @cached_property
    def ties(self) -> list[Graph]:
        return self._taken(probes.tie_probes(self._probe_domain))

    @cached_property
    def tiny(self) -> list[Graph]:
        return self._taken(probes.tiny_probes(self._probe_domain, cycles=False))

    @cached_property
    def cycles(self) -> list[Graph]:
        return self._taken(probes.tiny_probes(self._probe_domain, cycles=True))

    def _taken(self, graphs: Iterable[Graph]) -> list[Graph]:
        return [graph for graph in map(self.call.arranged, graphs) if self.call.takes(graph)]

    # How it is called. None of this needs a right answer.

    def say(self, graph: Graph) -> Any:
        return self.prober.say(self.call, graph)

    def replies(self, graphs: Iterable[Graph]) -> list[Any]:
        found: list[Any] = []
        hangs: list[ExecutionError] = []
        for graph in graphs:
            found.append(said := hangs[-1] if len(hangs) >= _MOST_HANGS else self.say(graph))
            hangs += [said] * (isinstance(said, ExecutionError) and said.verdict.is_limit)
        return found

    def answered(self, graphs: Sequence[Graph]) -> list[Graph]:
        replies = zip(graphs, self.replies(graphs), strict=True)
        return [graph for graph, said in replies if not isinstance(said, ExecutionError)]

    @cached_property
    def answers(self) -> bool:
        """Whether it replies to the first probe. It gets a second chance where that costs little."""
        first = self.say(self.trees[0])
        if not isinstance(first, ExecutionError):
            return True
        is_cheap = first.verdict is Verdict.EXCEPTION or (self.evidence > 0 and not first.verdict.is_limit)
        return is_cheap and bool(self.answered(self.trees[-1:]))

    @cached_property
    def fits(self) -> bool:
        """Whether the replies follow the graph: they change with the edges, but not with their order.

        An input that was misread fails this. One miss is allowed, as order may choose among right answers.
        """
        graphs = self.trees[:_VARIED]
        misses = (graph for graph in graphs if not self._is_same(graph, probes.reordered(graph)))
        if not self.answers or len(list(islice(misses, 2))) > 1:
            return False
        return any(not self._is_same(graph, probes.as_star(graph)) for graph in self.answered(graphs))

    @cached_property
    def invariance(self) -> int:
        """On how many probes the reply survives new ids. Under a wrong first id it does not."""
        count = 0
        for graph in self.trees[:_VARIED] if self.answers else ():
            new_ids = [0, *range(graph.n - 1, 0, -1)]  # vertex 0 stays, since many slips depend on the root
            count += self._is_same(graph, renumbered(graph, new_ids), new_ids)
        return count

    @property
    def is_invariant(self) -> bool:
        return self.fits and self.invariance == _VARIED

    @property
    def takes_numbers_for_ids(self) -> bool:
        """Whether a program gives out on large lengths and weights, as it does if it indexes by them."""
        large = probes.rescaled(probes.rescaled(self.trees[0], "length"), "weight")
        if not (self.prober.is_program and self.answers) or self.prober.settings.input:
            return False
        return isinstance(self.say(self.domain.numbers.fitted(large)), ExecutionError)

    @cached_property
    def reach(self) -> int:
        """How many lines a function runs before it gives out on the first probe."""
        return 0 if self.answers else len(self.prober.lines(self.call, self.trees[0]))

    def _is_same(self, graph: Graph, other: Graph, new_ids: Sequence[int] = ()) -> bool:
        """Whether both replies hold the same numbers, in any order, and perhaps under new ids."""
        if isinstance(said := self.say(graph), ExecutionError):
            return False
        if not self.call.takes(other):
            return True
        if isinstance(other_said := self.say(other), ExecutionError):
            return False
        first, numbers = self.call.first_id, evidence.numbers_in(said)
        ids = {old + first: new + first for old, new in enumerate(new_ids)}
        given = sorted(evidence.numbers_in(other_said))
        if not (numbers or given):
            return repr(said) == repr(other_said)
        return any(
            len(each) == len(given) and all(map(_are_close, sorted(each), given))
            for each in (numbers, [ids.get(number, number) for number in numbers])
        )

    # What it answers.

    @cached_property
    def hits(self) -> bool:
        """Whether the first two replies both hold the right value of some output word."""
        found = None
        for graph in self.trees[:2]:
            said = self.say(graph) if self.answers and found != set() else None
            words = evidence.words_hit(said, graph, self.call.first_id)
            found = words if found is None else found & words
        return bool(found)

    @cached_property
    def _reading(self) -> tuple[Interface, bool]:
        """The interface with its output, and whether right values prove that."""
        graphs, settings = [*self.trees, *self.ties], self.prober.settings
        if settings.oracle is not None:
            return self.call, False
        if settings.output is not None or self.has_output:
            answers = [answer.values if answer else {} for answer in self.read(self.trees, self.call)]
            return self.call, any(
                evidence.is_proven(Word(name), [each.get(name) for each in answers], self.trees, 0)
                for name in self.call.output.names
            )
        if not self.answered(graphs):
            graphs = self.tiny
        replies = outputs.Replies(
            graphs,
            self.replies(graphs),
            lambda: [self.prober.say_again(self.call, graph) for graph in graphs[:_VARIED]],
            min(len(graphs), len(self.trees)),
            self.call.first_id,
            self.prober.is_program,
            self.prober.solver.short_name,
            self.prober.source,
        )
        output, is_proven = outputs.template_for(replies) or (self.call.output, False)
        return replace(self.call, output=output), is_proven

    @property
    def interface(self) -> Interface:
        return self._reading[0]

    @property
    def is_proven(self) -> bool:
        return self._reading[1]

    def read(self, graphs: Sequence[Graph], interface: Interface | None = None) -> list[Answer | None]:
        found = map(
            (interface or self.interface).answer_or_error, self.replies(graphs), (g.n for g in graphs)
        )
        return [each if isinstance(each, Answer) else None for each in found]

    def failures(self, graphs: Sequence[Graph]) -> list[Failure | None]:
        interface, settings = self.interface, self.prober.settings
        judge = Judge(settings.any_median, settings.tolerance, interface.first_id)
        problem = VERTEX_PROBLEMS[interface.output.problem](judge)
        answers = map(interface.answer_or_error, self.replies(graphs), (graph.n for graph in graphs))
        return [
            problem.judge(graph, evidence.exact(graph, problem.name), answer)
            if isinstance(answer, Answer)
            else Failure.from_error(answer)
            for graph, answer in zip(graphs, answers, strict=True)
        ]

    def is_mostly_right(self, graphs: Sequence[Graph]) -> bool:
        return 2 * self.failures(graphs).count(None) >= len(graphs)

    @cached_property
    def checked(self) -> list[Graph]:
        """The probes on which guesses are compared, smallest first."""
        graphs = [*self.tiny, *self.trees]
        # Only cycles and zero lengths make the medians show whether a graph object's lengths were found.
        if "networkx" in getattr(self.call, "arguments", ()):
            graphs += [*self.cycles, *probes.zero_length_probes(self.domain)]
        return graphs

    @cached_property
    def answers_each(self) -> bool:
        """Whether a program that reads several cases answers them together as it does singly."""
        if not self.call.takes_many_cases:
            return True
        graphs = self.trees[:_VARIED]
        said, singly = self.prober.say(self.call, *graphs), self.replies(graphs)
        if not all(isinstance(each, str) for each in (said, *singly)):
            return False
        together, apart = evidence.numbers_in(said), evidence.numbers_in(" ".join(singly))
        # Singly, each case has the number 1.
        return len(together) == len(apart) and all(b in (a, 1) for a, b in zip(together, apart, strict=True))


def _are_close(first: Any, second: Any) -> bool:
    """Sums of floats change with the order of the edges."""
    return bool(first == second or (max(abs(first), abs(second)) < 1e300 and math.isclose(first, second)))
