"""Whether a solver's values are those of an output word, beyond what chance could give.

The yardstick is the best constant answer. A word is proven if the solver misses at most a quarter as many
probes as that would. Vertex ids and other small numbers agree by chance more often, so for them it is an
eighth, and they prove nothing if one constant is right on half of the probes. A number for each vertex cannot
be right by chance, so three probes prove it.
"""

import math
import numbers
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from cactus_median.graphs import Graph, GraphError
from cactus_median.graphs.numerals import parse_number
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.values import is_collection, read_value
from cactus_median.harness.problems.base import Exact
from cactus_median.harness.problems.vertex_problems import VERTEX_PROBLEMS
from cactus_median.harness.problems.words import MEDIAN, PARTS, Form, Word, tokens_of

SINGLE_FORMS = (Form.ANY_VERTEX, Form.NUMBER, Form.COUNT)
LIST_FORMS = (Form.ALL_VERTICES, Form.PER_VERTEX)

_FEWEST_TELLING = 3  # probes
_CLOSE = Fraction(1, 10**9)  # a number printed from a double is this close


def words_of(*forms: Form) -> list[Word]:
    """The words of these forms, plain and then doubled, since many problems count the way back too."""
    plain = [Word(name) for name, part in PARTS.items() if part.form in forms]
    return plain + [word._replace(factor=2) for word in plain if word.part.form.takes_factor]


def numbers_in(said: Any) -> list[Any]:
    """Every number of a printed or a returned reply, in order."""
    if isinstance(said, str):
        return [_number(token.text) for token in tokens_of(said) if token.is_number]
    if is_collection(said):
        items = (
            said.values() if isinstance(said, dict) else said.tolist() if hasattr(said, "tolist") else said
        )
        return [number for item in items for number in numbers_in(item)]
    return [said] if isinstance(said, numbers.Real) else []


def _number(text: str) -> Any:
    with suppress(GraphError):
        return parse_number(text)
    return math.nan


@cache
def exact(graph: Graph, problem: str) -> Exact:
    return VERTEX_PROBLEMS[problem]().right_answer(graph)


@cache
def right_value(graph: Graph, name: str, problem: str = MEDIAN) -> Any:
    return PARTS[name].right(graph, exact(graph, PARTS[name].problem or problem))


def words_hit(said: Any, graph: Graph, first_id: int) -> set[Word]:
    """The words whose right value is among the numbers of a reply."""
    given = set(numbers_in(said))
    words = words_of(Form.ANY_VERTEX, Form.NUMBER, Form.PER_VERTEX) if given else ()
    return {word for word in words if given.issuperset(word.printed(right_value(graph, word.name), first_id))}


def is_right(word: Word, given: Any, graph: Graph, first_id: int, problem: str = MEDIAN) -> bool:
    """For a value as the solver gave it. Of tied vertices, any will do."""
    with suppress(ExecutionError):
        value, right = read_value(word, given, graph.n, first_id), right_value(graph, word.name, problem)
        if word.part.form.is_vertices:
            return bool(value) and set(value) <= set(right)
        pairs = (
            zip(value.tolist(), right.tolist(), strict=True)
            if word.part.form is Form.PER_VERTEX
            else [(value, right)]
        )
        return all(a == b or abs(a - b) <= _CLOSE * abs(b) for a, b in pairs)
    return False


def matches(
    word: Word, values: Iterable[Any], graphs: Sequence[Graph], first_id: int, problem: str = MEDIAN
) -> int:
    return sum(
        is_right(word, value, graph, first_id, problem) for value, graph in zip(values, graphs, strict=True)
    )


def is_large(word: Word, graphs: Sequence[Graph]) -> bool:
    """Whether the word's values are too large to be met by chance."""
    if word.part.form is not Form.NUMBER:
        return word.part.form is Form.PER_VERTEX
    return bool(np.median([right_value(graph, word.name) for graph in graphs]) > graphs[0].n)


def is_proven(word: Word, values: Sequence[Any], graphs: Sequence[Graph], first_id: int) -> bool:
    found, form = matches(word, values, graphs, first_id), word.part.form
    if form is Form.PER_VERTEX or found < _FEWEST_TELLING:
        return found >= _FEWEST_TELLING
    rights = [right_value(graph, word.name) for graph in graphs]
    constants = Counter(each for right in rights for each in (right if form.is_vertices else [right]))
    constant_misses, misses = len(graphs) - max(constants.values()), len(graphs) - found
    if is_large(word, graphs):
        return constant_misses >= _FEWEST_TELLING and misses <= constant_misses // 4
    return 2 * constant_misses > len(graphs) and misses <= constant_misses // 8
