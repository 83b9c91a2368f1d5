"""The layout of a program's input, given as a template such as ``n m / weights / u v length``."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import chain

import numpy as np

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.graph import Graph
from cactus_median.graphs.numbers import Array
from cactus_median.graphs.numerals import Number, format_number

IGNORED = "_"
IGNORED_REST = "..."


class Repeat(Enum):
    """How often a line of a template occurs in one case."""

    ONCE = "once"
    PER_VERTEX = "for each vertex"
    PER_EDGE = "for each edge"


_WORDS = {
    **dict.fromkeys(("T", "n", "m", "k", "weights", "lengths", "parents"), Repeat.ONCE),
    **dict.fromkeys(("id", "weight"), Repeat.PER_VERTEX),
    **dict.fromkeys(("u", "v", "parent", "child", "length"), Repeat.PER_EDGE),
}
# What problem statements call the same things.
_SYNONYMS = {
    "T": ("tests", "cases", "tc"),
    "u": ("a", "x", "from", "source"),
    "v": ("b", "y", "to", "target"),
    "length": ("w", "c", "d", "l", "len", "cost", "dist", "distance"),
    "id": ("i", "vertex", "node"),
    "u v": ("edges", "edge"),
    "u v length": ("triples",),
}
_NEEDS = {"u": "v", "v": "u", "child": "parent", "id": "weight", "k": "id"}
_ALTERNATIVES = ({"weights", "weight"}, {"lengths", "length"}, {"parents", "parent"})
_ENDING = re.compile(r"/ *until +(0|eof) *$", re.IGNORECASE)


@dataclass(frozen=True)
class InputTemplate:
    """The words on each line of a program's input. Build one with ``parse``.

    >>> template = InputTemplate.parse("n / weights / u v")
    >>> template.write([Graph(3, [(0, 1), (1, 2)], weights=[5, 0, 7])], first_id=1).splitlines()
    ['3', '5 0 7', '1 2', '2 3']
    """

    lines: tuple[tuple[str, ...], ...]
    until: str | None = None  # "0" or "eof", if cases follow each other until then

    @classmethod
    def parse(cls, text: str, *, for_reading: bool = False) -> "InputTemplate":
        """The template that a text spells, in any letter case, with ``/`` between its lines.

        A template ``for_reading`` may hold ``_`` for a value to pass over, and ``...`` as its
        last line for all that follows; neither could be written. Raises GraphError, with a caret
        under the word at fault.
        """
        text = re.sub(r"\s", " ", text.strip().replace("\n", " / "))
        lines: list[list[str]] = [[]]
        spans: dict[str, tuple[int, int]] = {}
        ending = None if for_reading else _ENDING.search(text)
        for token in re.finditer(r"/|[^ /]+", text[: ending.start()] if ending else text):
            word = "T" if token[0] in ("t", "T") else token[0].lower()
            if word == "/":
                lines.append([])
                continue
            is_rest = word == IGNORED_REST and not lines[-1] and token.end() == len(text)
            if not (for_reading and (word == IGNORED or is_rest)):
                if problem := _misplaced(word, lines[-1], list(spans)):
                    raise _error(text, token.span(), problem)
                spans[word] = token.span()
            lines[-1].append(word)
        for word, needed in _NEEDS.items():
            if word in spans and needed not in spans:
                raise _error(text, spans[word], f"{word!r} needs {needed!r} too")
        if parents := spans.get("parents") or spans.get("parent"):
            if for_reading or spans.keys() & {"u", "m"}:
                problem = (
                    "only a program's input can list parents"
                    if for_reading
                    else "parents take the place of 'm' and 'u v'"
                )
                raise _error(text, parents, problem)
        elif "u" not in spans:
            raise _error(text, (len(text), len(text) + 1), "a line 'u v' or 'u v length' is missing")
        if ending and "T" in spans:
            raise _error(text, spans["T"], "the cases are counted by 'T' or ended by 'until', not both")
        if ending and ending[1] == "0" and "n" not in next(filter(None, lines)):
            raise _error(
                text, ending.span(1), "the first line needs 'n', or a case could start with zeros too"
            )
        return cls(tuple(tuple(line) for line in lines if line), ending and ending[1].lower())

    @property
    def text(self) -> str:
        return " / ".join(map(" ".join, self.lines)) + (f" / until {self.until}" if self.until else "")

    def has(self, word: str) -> bool:
        return any(word in line for line in self.lines)

    @property
    def has_case_count(self) -> bool:
        return self.has("T")

    @property
    def takes_many_cases(self) -> bool:
        return self.has_case_count or self.until is not None

    @property
    def has_parents(self) -> bool:
        """Whether it lists parents. Then each vertex but the first needs one neighbour with a lower id."""
        return self.has("parents") or self.has("parent")

    @property
    def has_edge_count(self) -> bool:
        """Whether it has ``m``. Without that there are n - 1 edges, so the graphs are trees."""
        return self.has("m")

    @property
    def has_weights(self) -> bool:
        return self.has("weights") or self.has("weight")

    @property
    def has_lengths(self) -> bool:
        return self.has("lengths") or self.has("length")

    def write_case(
        self,
        n: int,
        edges: Array | Sequence[Sequence[int]],
        lengths: Sequence[Number],
        weights: Iterable[Number],
        first_id: int = 0,
    ) -> str:
        """One case, without the ``T`` line. ``edges`` count from 0. Nothing is checked: it may be invalid."""
        ends = np.array(edges, dtype=np.int64).reshape(-1, 2) + first_id
        if self.has_parents:  # in the order of the children
            ends.sort(axis=1)
            order = np.argsort(ends[:, 1], kind="stable")
            ends, lengths = ends[order], [lengths[edge] for edge in order.tolist()]
        listed = dict(enumerate(weights if self.has_weights else (), first_id))
        if self.has("k"):
            listed = {vertex: weight for vertex, weight in listed.items() if weight != 0}
        u, v = ends.T.tolist()
        columns: dict[str, Sequence[object]] = {
            "n": [n],
            "m": [len(edges)],
            "k": [len(listed)],
            "id": list(listed) if self.has("id") else [],
            "weight": _printable(list(listed.values())),
            "u": u,
            "v": v,
            "parent": u,
            "child": v,
            "length": _printable(lengths) if self.has_lengths else [],
        }
        for word in ("weight", "length", "parent"):
            columns[f"{word}s"] = [" ".join(map(str, columns[word]))] if self.has(f"{word}s") else []
        texts = []
        for line in self.lines[self.has_case_count :]:
            # One format for all rows is several times faster than a join for each.
            cells = tuple(chain.from_iterable(zip(*(columns[word] for word in line), strict=True)))
            texts.append((" ".join(["%s"] * len(line)) + "\n") * (len(cells) // len(line)) % cells)
        return "".join(texts)

    def write(self, graphs: Sequence[Graph], first_id: int = 0) -> str:
        """The whole input for some graphs.

        A float is written with every digit of its binary value, so that a program gets the same number
        whether it reads doubles or decimals.
        """
        parts = []
        for graph in graphs:
            lengths, weights = (each.exact().tolist() for each in (graph.length_column, graph.weight_column))
            parts.append(self.write_case(graph.n, graph.ends, lengths, weights, first_id))
        return self.framed(parts)

    def framed(self, cases: Sequence[str]) -> str:
        """Written cases, after their count or before the line of zeros that ends them."""
        count = f"{len(cases)}\n" if self.has_case_count else ""
        zeros = " ".join("0" * len(self.lines[0])) + "\n" if self.until == "0" else ""
        return count + "".join(cases) + zeros


def repeat_of(line: Sequence[str]) -> Repeat:
    return next((_WORDS[word] for word in line if word != IGNORED), Repeat.ONCE)


def _printable(values: Sequence[Number]) -> Sequence[object]:
    """The values, formatted only if ``str`` cannot do it, since that is several times faster."""
    if set(map(type, values)) == {int} and -(2**64) < min(values) <= max(values) < 2**64:
        return values
    return list(map(format_number, values))


def _misplaced(word: str, line: Sequence[str], earlier: Sequence[str]) -> str | None:
    """Why a word cannot follow the start of its line and the earlier words; None if it can."""
    if word == "until":
        return "'until 0' or 'until eof' must be the last line of a program's input"
    if word not in _WORDS:
        from difflib import get_close_matches

        close = [known for known, others in _SYNONYMS.items() if word in others]
        close = close or get_close_matches(word, _WORDS, 1)
        hint = f"did you mean {close[0]!r}?" if close else f"the words are {', '.join(_WORDS)}"
        return f"{word[:40]!r} is unknown; {hint}"
    if set(line) - {IGNORED} and repeat_of(line) != _WORDS[word]:
        if word in ("weight", "weights") and repeat_of(line) == Repeat.PER_EDGE:
            return "a weight belongs to a vertex, and a length to an edge; did you mean 'length'?"
        return f"{word!r} is given {_WORDS[word].value}, so it needs a new line: put / before it"
    if word in earlier:
        return f"{word!r} is given twice"
    if any(word in pair and pair & set(earlier) for pair in _ALTERNATIVES):
        return f"the {word.rstrip('s')}s are given twice"
    if "T" in line or (word == "T" and (earlier or line)):
        return "'T' must be alone on the first line"
    counted = {"m": ("u", "v", "length", "lengths"), "k": ("id", "weight")}.get(word, ())
    if set(counted) & set(earlier):
        return f"{word!r} must come before the lines that it counts"
    if word not in ("T", "n", "m", "k") and "n" not in earlier:
        return f"the number of vertices, 'n', must come before {word!r}"
    return None


def _error(text: str, span: tuple[int, int], problem: str) -> GraphError:
    start, stop = span
    return GraphError(f"in the input template, {problem}\n  {text}\n  {' ' * start}{'^' * (stop - start)}")


DEFAULT_INPUT = InputTemplate.parse("n m / weights / u v length")
