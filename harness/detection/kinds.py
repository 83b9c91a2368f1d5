"""What detection tries on a program, and on a function."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

from cactus_median.graphs import Graph
from cactus_median.graphs.input_template import InputTemplate
from cactus_median.harness.cases.transforms import relabelled
from cactus_median.harness.detection import candidates
from cactus_median.harness.detection.detector import Candidate, Detector
from cactus_median.harness.detection.probes import probe, probes, tiny_probes
from cactus_median.harness.errors import UsageError
from cactus_median.harness.interfaces.functions import WEIGHT_WORDS, FunctionInterface
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.problems.parts import CENTRE

_SHUFFLED_PROBES = 8
_AS_DICT = {
    "adjacency": ["adjacency-dict"],
    "neighbours": ["neighbours-dict"],
    "weights": ["weights-dict"],
    "padded-weights": ["weights-dict"],
}


class ProgramDetector(Detector):
    printed = True

    def candidates(self) -> Iterator[Candidate]:
        base, settings = self.solver.interface, self.settings
        assert isinstance(base, ProgramInterface)
        read, written = candidates.file_names(
            "".join(code.decode("latin-1") for _, code in self.solver.code())
        )
        base = replace(base, input_file=settings.input_file or read)
        if settings.output_file is None and written:
            # The name may be left over from local testing, and then the answer is on stdout.
            said = self.say(base, probe(self.domain, 0))
            base = base if isinstance(said, str) and said.strip() else replace(base, output_file=written)
        for template in [base.input] if settings.input else candidates.program_inputs():
            yield from (
                Candidate(replace(base, input=template, first_id=first)) for first in self.first_ids()
            )

    def with_output(self, candidate: Candidate) -> Candidate | None:
        """The probes list each parent before its child, so a line ``u v`` must also hold on shuffled ones."""
        found = super().with_output(candidate)
        if found is None or self.settings.input is not None:
            return found
        interface, graphs = found.interface, probes(self.domain_for(found))[:_SHUFFLED_PROBES]
        assert isinstance(interface, ProgramInterface)
        shuffled = [relabelled(graph, seed).graph for seed, graph in enumerate(graphs)]
        if interface.input.has_parents or 2 * self.right_answers(interface, shuffled) >= self.right_answers(
            interface, graphs
        ):
            return found
        rooted = re.sub(r" m\b", "", interface.input.text.replace("u v", "parent child"))
        self.note(
            math.inf,
            candidate,
            "It is right only if each edge leads from a parent to its child, in the order of the children.\n"
            f"If its problem promises that, give --input '{rooted}'.\n"
            f"If not, it is wrong: --input '{interface.input.text}' --output "
            f"'{interface.options()['output']}' shows where.",
        )
        return None

    def simplified(self, found: Candidate) -> Candidate:
        """Without a file, an m or weights that it ignores, and with all the cases that it reads."""
        assert isinstance(found.interface, ProgramInterface)
        interface, domain = found.interface, self.domain_for(found)

        def if_still_right(**change: Any) -> ProgramInterface:
            changed = replace(interface, **change)
            return changed if self.right_answers(changed, probes(domain)[:4]) == 4 else interface

        def without(words: str) -> ProgramInterface:
            return if_still_right(input=InputTemplate.parse(re.sub(words, "", interface.input.text)))

        if interface.input_file != self.settings.input_file:
            interface = if_still_right(input_file=None)
        if self.settings.input is None:
            cycles = tiny_probes(domain, cycles=True)
            if self.right_answers(interface, cycles) < len(cycles):
                interface = without(r"\bm\b")
            if interface.output.problem == CENTRE:  # weights do not move it
                bare = without(r" / (weights|weight|k / id weight|id weight)\b")
                # Only a second case shows whether it reads the last line of the first.
                reads_them = interface.takes_many_cases and self._answers_each(interface, probes(domain))
                interface = interface if reads_them else bare
        return found._replace(interface=self._until_end(interface, probes(domain)))

    def _until_end(self, interface: ProgramInterface, graphs: list[Graph]) -> ProgramInterface:
        """With ``until eof``, if the program takes that."""
        template = interface.input
        if (
            self.settings.input is not None
            or not isinstance(template, InputTemplate)
            or template.takes_many_cases
        ):
            return interface
        many = replace(interface, input=replace(template, until="eof"))
        return many if many.takes_many_cases and self._answers_each(many, graphs, interface) else interface

    def _answers_each(
        self, many: ProgramInterface, graphs: list[Graph], single: ProgramInterface | None = None
    ) -> bool:
        """Whether the program answers many cases in one input as it does singly."""
        if not isinstance(said := self.say(many, *graphs), str):
            return False
        singly = [self.say(single or many, graph) for graph in graphs]
        return all(isinstance(each, str) for each in singly) and said.split() == " ".join(singly).split()

    def said_again(self, interface: Any, graph: Graph) -> Any:
        """As the second case of an input, if it takes several."""
        if not interface.takes_many_cases:
            return super().said_again(interface, graph)
        said = self.say(interface, graph, graph)
        lines = [line for line in said.splitlines() if line.strip()] if isinstance(said, str) else []
        return "\n".join(lines[len(lines) // 2 :]) or None


class FunctionDetector(Detector):
    printed = False

    def search(self) -> Candidate:
        """A function that keeps something from its last call may be right only on its first.

        It is detected in fresh processes, so that the campaigns can show that fault.
        """
        try:
            return super().search()
        except UsageError:
            if not self._answers_otherwise_afresh():
                raise
        self.said.clear()
        self.starts_afresh = True
        return super().search()

    def _answers_otherwise_afresh(self) -> bool:
        if self.closest is None:
            return False
        interface, graph = self.closest.candidate.interface, probe(self.domain_for(self.closest.candidate), 1)
        before = self.said_again(interface, graph)
        self.runner.host.restart()
        return repr(self.said_again(interface, graph)) != repr(before)

    def candidates(self) -> Iterator[Candidate]:
        base = self.solver.interface
        assert isinstance(base, FunctionInterface)
        names = [] if self.settings.input else self.runner.inspect(candidates.parameter_names)
        for words in [base.arguments] if self.settings.input else candidates.function_inputs(names):
            yield from self.variants(Candidate(replace(base, arguments=words)))

    def simplified(self, found: Candidate) -> Candidate:
        """With a dict for a list, if that serves it better. Both are indexed alike, so few graphs tell."""
        interface = found.interface
        assert isinstance(interface, FunctionInterface)
        if self.settings.input or not self.score(found, found):
            return found
        choices = ([word, *_AS_DICT.get(word, ())] for word in interface.arguments)
        others = (found._replace(interface=replace(interface, arguments=each)) for each in product(*choices))
        return max(others, key=lambda each: self.score(each, found))

    def variants(self, found: Candidate) -> Iterator[Candidate]:
        interface, settings = found.interface, self.settings
        assert isinstance(interface, FunctionInterface)
        on_edges: Sequence[str | None] = [interface.length_attr]
        on_vertices: Sequence[str | None] = [interface.weight_attr]
        if {"graph", "networkx"} & set(interface.arguments):
            graphs = [probe(self.domain, 0), *tiny_probes(self.domain, cycles=True)[-1:]]
            read = self.runner.inspect(
                candidates.attributes_read, interface, graphs, timeout=self.solver.limits.timeout
            ) or [[], []]
            # A copy of the graph may hide what is read, so the usual names are tried too. None stands for
            # ones.
            on_edges = (
                [settings.length_attr] if settings.length_attr else read[0] or ["length", None, "weight"]
            )
            on_vertices = [settings.weight_attr] if settings.weight_attr else read[1] or ["weight", None]
        # A Graph numbers its vertices from 0, so an answer from 1 is off by one.
        first_ids = [settings.first_id or 0] if "graph" in interface.arguments else self.first_ids()
        for length, weight, first_id in product(on_edges, on_vertices, first_ids):
            names = {"length_attr": length or "length", "weight_attr": weight or "weight"}
            if "networkx" in interface.arguments or names == {
                "length_attr": "length",
                "weight_attr": "weight",
            }:
                candidate = Candidate(
                    replace(interface, first_id=first_id, **names),  # type: ignore[arg-type]
                    length is None and "lengths" not in interface.arguments,
                    weight is None and set(WEIGHT_WORDS).isdisjoint(interface.arguments),
                )
                with suppress(UsageError):
                    self.domain_for(candidate)
                    yield candidate
