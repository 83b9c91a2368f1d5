"""What a solver is for: trees alone, edges in some order, or an answer modulo a prime.

The test is narrowed only where that scope is measured. Where a scope and a fault look alike, it is a doubt:
the reading is then only assumed, and the user is told the flag that settles it.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from cactus_median.graphs import Graph
from cactus_median.graphs.input_template import InputTemplate
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.detection.evidence import right_value
from cactus_median.harness.detection.guess import Guess
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.problems.words import Form, Word
from cactus_median.reports.verdicts import Verdict

_LEAST_MODULUS, _ABOVE_ANY_MODULUS = 10**4, 10**10
_LONGEST_PATH = 5000


class Doubt(NamedTuple):
    suggestion: str  # what the user can do about it
    graphs: list[Graph]  # on which the solver is wrong unless it has that scope


def is_for_trees(guess: Guess) -> bool:
    """Whether a function has no code for cycles, and either gives no answer on one or is named for trees."""
    if not guess.cycles or _has_code_for_cycles(guess) is not False:
        return False
    if not guess.answered(guess.cycles):
        return True
    return guess.prober.settings.oracle is None and _is_named_for_trees(guess) and not _manages_cycles(guess)


def doubt_on_cycles(guess: Guess) -> Doubt | None:
    """Whether it may be meant for trees. Not so a function that answers on cycles, or has code for them."""
    if not guess.cycles or _manages_cycles(guess):
        return None
    if (has_code := _has_code_for_cycles(guess)) is not None and not _is_named_for_trees(guess):
        verdicts = {failure.verdict for failure in guess.failures(guess.cycles) if failure}
        if all(guess.read(guess.cycles)) or (has_code and Verdict.GARBAGE not in verdicts):
            return None
    return Doubt("If it is meant for trees alone, add --family tree.", guess.cycles)


def needs_parents_first(guess: Guess) -> bool:
    """Whether a program is right on the usual probes, whose edges lead to the children, but not on others."""
    layout = getattr(guess.call, "input", None)
    if guess.prober.settings.input or not isinstance(layout, InputTemplate) or layout.has_parents:
        return False
    return guess.is_proven and not guess.is_mostly_right([graph for graph in guess.tiny if graph.n > 3])


def doubt_on_order(guess: Guess) -> Doubt | None:
    if not needs_parents_first(guess):
        return None
    rooted = re.sub(r" m\b", "", str(guess.call.options()["input"]).replace("u v", "parent child"))
    promise = "If its problem lists each edge from a parent to its child, in the order of the children"
    return Doubt(f"{promise}, give --input '{rooted}'.", guess.tiny)


def doubt_on_modulus(guess: Guess) -> Doubt | None:
    """Whether it seems to answer modulo a prime, as many problems ask. Only large answers show that."""
    word = next((word for word in guess.interface.output.words if word.part.form is Form.NUMBER), None)
    if guess.prober.settings.output is not None or word is None:
        return None
    wrong, graphs = [], []
    for graph in _with_large_answers(guess.domain, word):
        right = right_value(graph, word.name) * word.factor
        [answer] = guess.read([graph]) if right >= _LEAST_MODULUS and guess.call.takes(graph) else [None]
        if answer is None or (given := answer.values.get(word.name, 0) * word.factor) == right:
            return None
        wrong.append((right, given))
        graphs.append(graph)
    modulus = math.gcd(*(int(right - given) for right, given in wrong))
    # An even modulus is an overflow.
    if modulus % 2 and all(0 <= given < min(modulus, right) for right, given in wrong):
        return Doubt(f"It seems to answer modulo {modulus}, which would be another question.", graphs)
    return None


def with_true_layout(guess: Guess) -> Guess:
    """A program's layout without an m that it ignores, and with ``until eof`` if it reads several cases."""
    call = guess.call
    if guess.prober.settings.input or not isinstance(call, ProgramInterface):
        return guess
    assert isinstance(call.input, InputTemplate)
    if call.input.has_edge_count and guess.is_proven and not _manages_cycles(guess):
        layout = InputTemplate.parse(re.sub(r"\bm\b", "", call.input.text))
        if (bare := replace(guess, call=replace(call, input=layout))).is_proven:
            return with_true_layout(bare)
    if call.takes_many_cases or not guess.is_proven:
        return guess
    many = replace(guess, call=replace(call, input=replace(call.input, until="eof")))
    return many if many.answers_each else guess


def _manages_cycles(guess: Guess) -> bool:
    return guess.is_mostly_right(guess.cycles)


def _has_code_for_cycles(guess: Guess) -> bool | None:
    """Whether cycles reach lines that no tree does. None if the solver cannot be traced."""
    if guess.prober.is_program:
        return None
    answered = guess.answered([*guess.tiny, *guess.trees, *guess.ties])
    on_trees, on_cycles = (
        {line for graph in graphs for line in guess.prober.lines(guess.call, graph)}
        for graphs in (answered, guess.cycles if answered else ())
    )
    return bool(on_cycles - on_trees) if on_cycles else None


def _is_named_for_trees(guess: Guess) -> bool:
    words = {word.lower() for word in re.findall("[A-Z]?[a-z]+", guess.prober.solver.short_name)}
    return bool(words & {"tree", "trees"}) and "cactus" not in words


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
