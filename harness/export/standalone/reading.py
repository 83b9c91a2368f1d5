"""Read the graphs of an input: by its layout, or from a record if the problem setter's function wrote it."""

from __future__ import annotations

import base64
import hashlib
import zlib
from collections import deque
from fractions import Fraction
from typing import Any, NamedTuple

from cactus_median.graphs.errors import GraphError
from cactus_median.harness.problems.words import Word


class CarriedChecker(NamedTuple):
    """The problem setter's ``accepts(graph, expected, actual)``."""

    sources: dict[str, bytes]  # by module name
    module: str
    function: str
    takes: str  # each answer as text, as a number, or as a list of numbers


class Rules(NamedTuple):
    problem: str  # median, centre, or own for that of an oracle
    input: list[list[str]]  # the words on each line; none if a function wrote the inputs
    until: str | None  # "0" or "eof"; with neither this nor T there is one case
    output: list[list[tuple[str, str, bool]]]  # each word's name and factor, and whether it is optional
    first_id: int
    any_median: bool
    tolerance: float  # relative, or absolute for numbers under 1
    n_range: tuple[int, int]
    weight_range: tuple[int | None, int | None]
    length_range: tuple[int | None, int | None]
    most_cases: int
    most_vertices: int  # in all cases together
    family: str  # cactus, 4-block or general
    max_cycle: int  # of a cactus; 2 for trees
    integers: bool
    multigraph: bool
    fits_int64: bool  # Σ length ≤ 2^59, and Σ length × Σ |weight| ≤ 2^61
    recorded: dict[str, str] | None = None  # where a function wrote the inputs, their graphs by digest
    checker: CarriedChecker | None = None

    @property
    def lines(self) -> list[list[Word]]:
        return [
            [Word(name, exact(factor), optional) for name, factor, optional in line] for line in self.output
        ]


class ListArray(list):  # type: ignore[type-arg]
    """Stands in for an array."""

    def tolist(self) -> list[Any]:
        return list(self)


class Instance(NamedTuple):
    weights: list[Any]
    edges: list[tuple[int, int, Any]]  # ids from 0, and the length

    @property
    def weight_column(self) -> ListArray:
        return ListArray(self.weights)


def require(condition: object, message: str) -> None:
    if not condition:
        raise GraphError(message)


def exact(token: str) -> Any:
    return int(token) if token.lstrip("-").isdigit() else Fraction(token)


def read_instances(text: str, rules: Rules) -> list[Instance]:
    rows = deque(text.split("\n")[:-1])
    count = 1
    if rules.input[0] == ["T"]:
        [count] = read_row(rows, ["T"], {})["T"]
        require(1 <= count <= rules.most_cases, "T is out of range")
    if rules.until == "0":
        zeros = " ".join("0" * len(rules.input[0]))
        require(rows and rows.pop() == zeros, f"the last line is not {zeros!r}")
    instances = [read_instance(rows, rules) for _ in range(count)]
    while rules.until and rows and len(instances) < rules.most_cases:
        instances.append(read_instance(rows, rules))
    require(not rows, "the input goes on after its last case")
    return instances


def count_of(word: str, columns: dict[str, list[Any]]) -> int:
    """How many values a word stands for, by the counts that have been read."""
    if word in ("T", "n", "m", "k"):
        return 1
    n: int = columns["n"][0]
    if word in ("id", "weight"):
        return int(columns.get("k", [n])[0])
    return n if word == "weights" else int(columns.get("m", [n - 1])[0])


def read_row(rows: deque[str], line: list[str], columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Add a line that occurs once to the columns."""
    values = read_numbers(rows, line)
    for word in line:
        count = count_of(word, columns)
        columns[word], values = values[:count], values[count:]
        require(len(columns[word]) == count, f"too few numbers for {word}")
        if word in ("T", "n", "m", "k"):
            require(type(columns[word][0]) is int and columns[word][0] >= 0, f"{word} is not a count")
    require(not values, f"too many numbers in the line {' '.join(line)!r}")
    return columns


def read_numbers(rows: deque[str], line: list[str]) -> list[Any]:
    if not rows:
        raise GraphError(f"the input ends before a line {' '.join(line)!r}")
    return list(map(exact, rows.popleft().split()))


def read_instance(rows: deque[str], rules: Rules) -> Instance:
    columns: dict[str, list[Any]] = {}
    for line in rules.input[rules.input[0] == ["T"] :]:
        if line[0] in ("id", "weight", "u", "v", "parent", "child", "length"):
            table = [read_numbers(rows, line) for _ in range(count_of(line[0], columns))]
            require(all(len(row) == len(line) for row in table), f"a line is not {' '.join(line)!r}")
            columns.update({word: [row[index] for row in table] for index, word in enumerate(line)})
        else:
            read_row(rows, line, columns)
    [n] = columns["n"]
    require(rules.n_range[0] <= n <= rules.n_range[1], "n is out of range")
    ids = {word: [each - rules.first_id for each in columns.get(word, [])] for word in ("id", "u", "v")}
    for word, vertices in ids.items():
        require(all(type(each) is int and 0 <= each < n for each in vertices), f"{word} is not a vertex")
    parents = columns.get("parents", columns.get("parent"))
    if parents is not None:
        ids["u"], ids["v"] = [each - rules.first_id for each in parents], list(range(1, n))
        children = [each - rules.first_id for each in columns.get("child", [])]
        require(children in ([], ids["v"]), "the children are not in order")
        is_before = (type(u) is int and 0 <= u < v for u, v in zip(ids["u"], ids["v"]))
        require(all(is_before), "a parent is not a vertex before its child")
    weights = columns.get("weights", columns.get("weight", [1] * n))
    if "id" in columns:
        by_id = dict(zip(ids["id"], weights))
        require(len(by_id) == len(weights), "a vertex is given two weights")
        weights = [by_id.get(vertex, 0) for vertex in range(n)]
    lengths = columns.get("lengths", columns.get("length", [1] * len(ids["u"])))
    return Instance(weights, list(zip(ids["u"], ids["v"], lengths)))


def digest_of(given: bytes) -> str:
    return hashlib.sha256(given).hexdigest()


def packed(instance: Instance) -> str:
    text = "\n".join(" ".join(map(str, row)) for row in (instance.weights, *instance.edges))
    return base64.b64encode(zlib.compress(text.encode())).decode()


def instances_in(given: bytes, rules: Rules) -> list[Instance]:
    """The graphs of an input. A validator that needs none has an empty record for each input."""
    if rules.recorded is None:
        return read_instances(given.decode("ascii").replace("\r\n", "\n"), rules)
    require(digest_of(given) in rules.recorded, "this is not one of the exported inputs")
    record = rules.recorded[digest_of(given)]
    if not record:
        return []
    text = zlib.decompress(base64.b64decode(record)).decode()
    weights, *edges = (list(map(exact, row.split())) for row in text.split("\n"))
    return [Instance(weights, [(u, v, length) for u, v, length in edges])]
