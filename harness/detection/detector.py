"""Find the interface under which a solver answers small graphs rightly.

Each candidate input is screened on two probes. If a reply holds the right value of some output word both
times, the solver gets all the probes, and ``outputs`` looks for a template that accounts for every number in
its replies. The first input with such a template wins. Tiny graphs then choose among its variants: the first
id, and the names of attributes.

Detection goes by what a solver does, not by what its source says, and it accepts only what chance cannot
give. So a solver that is wrong on most trees is not detected: we could not tell it from one for another
question. Whatever narrows the test, such as to trees, is stated in the verdict.
"""

import math
import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.cases.domain import Domain, domain_of
from cactus_median.harness.cases.limits import Range
from cactus_median.harness.cases.named import Case, GivenCase
from cactus_median.harness.detection.evidence import is_proven, right_value
from cactus_median.harness.detection.outputs import Sample, Unexplained, template_for, words_hit
from cactus_median.harness.detection.probes import (
    PROBE_COUNT,
    probe,
    probes,
    shortest_probes,
    tie_probes,
    tiny_probes,
)
from cactus_median.harness.errors import UsageError
from cactus_median.harness.execution_errors import ExecutionError, excerpt
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.output_template import OutputTemplate, Word
from cactus_median.harness.option_types import flag_of
from cactus_median.harness.problems.answers import Failure
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.parts import Form
from cactus_median.harness.problems.vertex_problems import VERTEX_PROBLEMS
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.runner import Reply
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.text import shell_command
from cactus_median.reports.verdicts import Verdict

_ROUNDS = 3  # of screening, since a faulty solver may be wrong on any one probe
_LEAST_TIMEOUT, _FIRST_TIMEOUT = 0.5, 3.0  # seconds: a program that misreads its input often hangs
_NOTICE_AFTER = 5.0  # seconds
_LEAST_MODULUS, _ABOVE_ANY_MODULUS = 10**4, 10**10
_LONGEST_PATH = 5000
_ONE = Range(1, 1)


class Detection(NamedTuple):
    options: dict[str, Any]  # settings, by name
    assumptions: list[str]  # that narrow the test
    crashes: Sequence[tuple[Case, Failure]]  # under this interface. They count, even if they never recur


class Candidate(NamedTuple):
    interface: Interface
    unit_lengths: bool = False  # its input could hold them, but the solver never reads them
    unit_weights: bool = False


class Closest(NamedTuple):
    """The candidate that got furthest, for the message if nothing is proven."""

    closeness: float
    candidate: Candidate
    text: str


def flags_of(options: dict[str, Any]) -> str:
    texts = {
        name: ":".join(map(str, value)) if isinstance(value, tuple) else str(value)
        for name, value in options.items()
    }
    return shell_command(word for name, text in texts.items() for word in (flag_of(name), text))


class Detector:
    printed: bool
    patience = 240.0  # seconds for all calls together
    notice: Callable[[str], None] | None = None  # is told once, if the search takes long

    def __init__(self, solver: Solver, settings: Settings) -> None:
        self.solver, self.settings, self.domain = solver, settings, domain_of(settings)
        self.runner = replace(solver, limits=replace(solver.limits, time_limit=None)).hosted_runner()
        self.said: dict[tuple[object, ...], Any] = {}
        self._slowest, self._spent, self._has_hung = 0.0, 0.0, False
        self.closest: Closest | None = None
        self.starts_afresh = False  # for each call

    def candidates(self) -> Iterator[Candidate]:
        raise NotImplementedError

    def simplified(self, found: Candidate) -> Candidate:
        return found

    def variants(self, found: Candidate) -> Iterator[Candidate]:
        """Those that small trees can hardly tell from this one, likeliest first."""
        for first_id in self.first_ids():
            yield found._replace(interface=replace(found.interface, first_id=first_id))

    def first_ids(self) -> Sequence[int]:
        likeliest = (1, 0) if self.printed else (0, 1)
        return likeliest if self.settings.first_id is None else [self.settings.first_id]

    def run(self) -> Detection:
        found = self.search()
        found = self.simplified(max(self.variants(found), key=lambda each: self.score(each, found)))
        options: dict[str, Any] = dict(found.interface.options())
        options |= {"length_range": tuple(_ONE)} if found.unit_lengths else {}
        options |= {"weight_range": tuple(_ONE)} if found.unit_weights else {}
        domain = self.domain_for(found)
        if self._takes_trees_only(found):
            options["family"], domain = "tree", domain.narrowed(cycles=False)
        self._refuse_remainders(found, domain)
        assumptions = ["it is for trees, so no cycle was tested"] * (domain.max_cycle < self.domain.max_cycle)
        for name in ("weight", "length"):
            if getattr(domain, f"{name}_range") != getattr(self.domain, f"{name}_range"):
                assumptions.append(f"it reads no {name}s, so they were all 1")
        if self.domain.zero_lengths and not domain.zero_lengths:
            assumptions.append("it takes 0 for no edge, so no length was 0")
        if found.interface.output.has(Form.ANY_VERTEX) and self.settings.output is None:
            assumptions.append("it gives one vertex of a tie, so any was accepted")
        crashes = [
            (GivenCase("a probe of the interface", graph), Failure.from_error(said))
            for graph in (*probes(domain), *tie_probes(domain), *tiny_probes(domain, cycles=False))
            if isinstance(said := self.said.get(_key(found.interface, [graph])), ExecutionError)
            if said.verdict in (Verdict.CRASH, Verdict.EXCEPTION)
        ]
        return Detection(options, assumptions, crashes[:1])

    def domain_for(self, candidate: Candidate) -> Domain:
        domain = candidate.interface.narrowed(self.domain)
        return domain.narrowed(lengths=not candidate.unit_lengths, weights=not candidate.unit_weights)

    def say(self, interface: Interface, *graphs: Graph, again: bool = False) -> Any:
        """What the solver printed or returned, or its ExecutionError."""
        if (key := _key(interface, graphs)) in self.said and not again:
            return self.said[key]
        if not all(map(interface.takes, graphs)):
            return ExecutionError(Verdict.NOT_APPLICABLE, "--input declines the graph")
        if self._spent > self.patience:
            raise self.refusal()
        if self._spent > _NOTICE_AFTER and self.notice:
            self.notice(
                f"note: still trying interfaces on {self.solver.name}, for up to {self.patience:g} s; "
                "--input, --output and --first-id save that"
            )
            self.notice = None
        # The first call of a function may compile it.
        usual = (
            max(_LEAST_TIMEOUT, 10 * self._slowest)
            if self._slowest
            else _FIRST_TIMEOUT
            if self.printed or self._has_hung
            else math.inf
        )
        self.runner.timeout, started = min(self.solver.limits.timeout, usual), time.monotonic()
        if self.starts_afresh:
            self.runner.host.restart()
            self._spent += self.runner.host.load_seconds
        if isinstance(reply := self.runner.say(interface, graphs), Reply):
            self._slowest = max(self._slowest, reply.cpu_seconds, self.runner.seconds)
            self._spent += self.runner.seconds
        else:
            self._spent += min(time.monotonic() - started, self.runner.timeout)
            self._has_hung |= reply.verdict is Verdict.TIMEOUT
        said = reply.said if isinstance(reply, Reply) else reply
        self.said.setdefault(key, said)
        return said

    def said_again(self, interface: Interface, graph: Graph) -> Any:
        return self.say(interface, graph, again=True)

    def with_output(self, candidate: Candidate) -> Candidate | None:
        """The candidate with an output template that its replies to all the probes prove."""
        interface, domain = candidate.interface, self.domain_for(candidate)
        graphs = [*probes(domain), *tie_probes(domain)]
        replies = [self.say(interface, graph) for graph in graphs]
        if self.settings.output is None:
            try:
                output = self._template(interface, graphs, replies, repeat=False)
            except Unexplained:
                try:  # asking again tells a time or the number of a case from a part of the answer
                    output = self._template(interface, graphs, replies, repeat=True)
                except Unexplained as error:
                    self.note(math.inf, candidate, f"Under {flags_of(_input_options(interface))}, {error}.")
                    return None
            if output is None:
                return None
            interface = replace(interface, output=output)
        answers = [self._read(interface, said, graph) for said, graph in zip(replies, graphs, strict=True)]
        for word in map(Word, interface.output.names):
            used = len(graphs) if word.part.form is Form.COUNT else PROBE_COUNT
            values = [answer.get(word.name) for answer in answers[:used]]
            if is_proven(word, values, graphs[:used], 0, interface.output.problem):
                return candidate._replace(interface=interface)
        return None

    def usable_candidates(self) -> Iterator[Candidate]:
        for candidate in self.candidates():
            try:
                self.domain_for(candidate)
            except UsageError:  # the input cannot hold the ranges that the user gave
                continue
            yield candidate

    def search(self) -> Candidate:
        waiting = []
        for candidate in self.usable_candidates():
            waiting.append(candidate)
            if found := self.screened(candidate, 0):
                return found
        for turn, candidate in product(range(1, _ROUNDS), waiting):
            first = self.say(candidate.interface, probe(self.domain_for(candidate), 0))
            hopeless = isinstance(first, ExecutionError) and (turn > 1 or first.verdict.is_limit)
            if not hopeless and (found := self.screened(candidate, turn)):
                return found
        raise self.refusal()

    def screened(self, candidate: Candidate, turn: int) -> Candidate | None:
        interface, hits = candidate.interface, None
        for index in (2 * turn, 2 * turn + 1):
            graph = probe(self.domain_for(candidate), index)
            if isinstance(said := self.say(interface, graph), ExecutionError):
                self.note(0, candidate)
                return None
            found = words_hit(said, graph, interface.first_id, printed=self.printed)
            hits = found if hits is None else hits & found
            self.note(
                1 + (repr(said) != repr(self.say(interface, probe(self.domain_for(candidate), 0)))), candidate
            )
            if not hits and self.settings.output is None:
                return None
        return self.with_output(candidate)

    def _template(
        self, interface: Interface, graphs: list[Graph], replies: list[Any], *, repeat: bool
    ) -> OutputTemplate | None:
        again = [self.said_again(interface, graph) if repeat else None for graph in graphs[:PROBE_COUNT]]
        readable = [None if isinstance(said, ExecutionError) else said for said in (*replies, *again)]
        sample = Sample([*graphs, *graphs[:PROBE_COUNT]], len(graphs), interface.first_id)
        return template_for(readable, sample, printed=self.printed)

    def _read(self, interface: Interface, said: Any, graph: Graph) -> dict[str, Any]:
        with suppress(ExecutionError):
            return {} if isinstance(said, ExecutionError) else interface.read(said, graph.n).values
        return {}

    def right_answers(self, interface: Interface, graphs: Sequence[Graph]) -> int:
        """On how many of these graphs the solver is right."""
        problem, right = (
            VERTEX_PROBLEMS[interface.output.problem](
                Judge(self.settings.any_median, self.settings.tolerance)
            ),
            0,
        )
        for graph in map(interface.arranged, graphs):
            if not isinstance(said := self.say(interface, graph), ExecutionError):
                with suppress(ExecutionError):
                    right += (
                        problem.judge(graph, problem.right_answer(graph), interface.read(said, graph.n))
                        is None
                    )
        return right

    def score(self, candidate: Candidate, found: Candidate) -> int:
        """Zero if the solver is right on all small graphs under the candidate, and one less for each miss."""
        domain = self.domain_for(candidate)
        graphs = [*probes(domain), *tiny_probes(domain, cycles=False)]
        # Only cycles and zero lengths make the medians show whether a graph object's lengths were found.
        if {"graph", "networkx"} & set(getattr(found.interface, "arguments", ())):
            graphs += [*tiny_probes(domain, cycles=True), *shortest_probes(domain)]
        return self.right_answers(candidate.interface, graphs) - len(graphs)

    def _takes_trees_only(self, found: Candidate) -> bool:
        """Wrong answers on cycles are a fault, unless it gives none, or the function is named for trees."""
        graphs = tiny_probes(self.domain_for(found), cycles=True)
        if self.settings.family or self.settings.max_cycle or not graphs:
            return False
        if all(isinstance(self.say(found.interface, graph), ExecutionError) for graph in graphs):
            return True
        function = self.solver.name.rpartition(":")[2] if not self.printed else ""
        words = {word.lower() for word in re.findall("[A-Z]?[a-z]+", function)}
        is_named = bool(words & {"tree", "trees"}) and "cactus" not in words
        return is_named and 2 * self.right_answers(found.interface, graphs) < len(graphs)

    def _refuse_remainders(self, found: Candidate, domain: Domain) -> None:
        """Many problems ask for an answer modulo a prime, which only large answers show."""
        interface = found.interface
        words = [word for word in interface.output.words if word.part.form is Form.NUMBER]
        if self.settings.output is not None or not words:
            return
        wrong, name = [], words[0].name
        for graph in _with_large_answers(domain, words[0]):
            right = right_value(graph, name, interface.output.problem) * words[0].factor
            if right < _LEAST_MODULUS:
                return
            value = self._read(interface, self.say(interface, graph), graph).get(name)
            if value is None or value * words[0].factor == right:
                return
            wrong.append((right, value * words[0].factor))
        modulus = math.gcd(*(int(right - given) for right, given in wrong))
        are_remainders = all(0 <= given < min(modulus, right) for right, given in wrong)
        if modulus % 2 and are_remainders:  # an even modulus is an overflow
            raise UsageError(
                f"--detect: {self.solver.name} seems to give {words[0].name} modulo {modulus}, which is "
                "another "
                f"question. If it should not, give {flags_of(dict(interface.options()))}"
            )

    def note(self, closeness: float, candidate: Candidate, text: str = "") -> None:
        if self.closest is None or closeness > self.closest.closeness:
            self.closest = Closest(closeness, candidate, text)

    def refusal(self, why: str = "under which {} answers more graphs rightly than chance.") -> UsageError:
        lines = [f"--detect found no interface {why.format(self.solver.name)}"]
        if self.closest:
            _, candidate, text = self.closest
            graph = probe(self.domain_for(candidate), 0)
            said = self.said.get(_key(candidate.interface, [graph]))
            reply = str(said) if self.printed or isinstance(said, ExecutionError) else repr(said)
            lines += [text or f"One try was {flags_of(_input_options(candidate.interface))}."]
            lines += [
                "Given:",
                _indented(candidate.interface.shown(graph)),
                "it gave:",
                _indented(reply),
            ]
        if self.settings.oracle is None:
            lines += [
                "If it should give one of our output words, and may be wrong, give --input and --output."
            ]
            lines += ["For another question, name a brute force with --oracle."]
        lines += ["For another layout, write its input with --input file.py:func."] * self.printed
        return UsageError("\n".join(lines))


def _with_large_answers(domain: Domain, word: Word) -> Iterator[Graph]:
    """Paths whose answers pass any usual modulus, if the limits allow."""
    for step in range(5):
        top = 10**5 + 7 * step
        weight, length = (
            bounds.clamp(top) if bounds else top for bounds in (domain.weight_range, domain.length_range)
        )
        needed = (
            (6 * _ABOVE_ANY_MODULUS / max(weight**2 * length, 1)) ** (1 / 3) if word.part.weighs_twice else 0
        )
        n = domain.clamp_size(min(max(int(needed), 12), _LONGEST_PATH) + 5)
        n = domain.clamp_size(n - step)
        graph = Graph(n, [(v, v + 1) for v in range(n - 1)], [length] * (n - 1), [weight] * n)
        yield domain.numbers.fitted(graph)


def _input_options(interface: Interface) -> dict[str, Any]:
    return {name: value for name, value in interface.options().items() if name != "output"}


def _key(interface: Interface, graphs: Sequence[Graph]) -> tuple[object, ...]:
    return (*_input_options(interface).items(), *graphs)


def _indented(text: str) -> str:
    return "\n".join(f"  {line}" for line in excerpt(text).splitlines() or ["(nothing)"])
