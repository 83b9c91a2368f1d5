"""Compare the output on stdin with the oracle's answer: ``INPUT [ANSWER FEEDBACK_DIR] < OUTPUT``.

Exits with 42 if it is right, and 43 if not. With the input alone, it takes the .ans file beside the input,
and exits with 0 or 1.
"""

from __future__ import annotations

import importlib
import importlib.abc
import importlib.util
import inspect
import sys
from types import ModuleType, SimpleNamespace
from typing import Any, Callable

from cactus_median.harness.export.standalone.reading import (
    CarriedChecker,
    Instance,
    ListArray,
    Rules,
    instances_in,
)
from cactus_median.harness.export.standalone.validating import validate
from cactus_median.harness.problems.words import differ, values_in


class Sources(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, sources: dict[str, bytes]) -> None:
        self.sources = sources

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        if name not in self.sources:
            return None
        is_package = any(other.startswith(f"{name}.") for other in self.sources)
        return importlib.util.spec_from_loader(name, self, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        module.__file__ = f"{module.__name__}.py"
        exec(compile(self.sources[module.__name__], module.__file__, "exec"), vars(module))


def load_checker(checker: CarriedChecker) -> Callable[..., Any]:
    """The checker as a function. A method is called on a new instance of its class."""
    sys.meta_path.insert(0, Sources(checker.sources))
    found: Any = importlib.import_module(checker.module)
    for name in checker.function.split("."):
        found = getattr(found() if isinstance(found, type) else found, name)
    return found  # type: ignore[no-any-return]


def graph_of(instance: Instance) -> Any:
    """A Graph of cactus-median if that is installed, and otherwise its fields as lists."""
    n, edges = len(instance.weights), ListArray([u, v] for u, v, _ in instance.edges)
    lengths, weights = ListArray(edge[2] for edge in instance.edges), ListArray(instance.weights)
    if importlib.util.find_spec("cactus_median") is None:
        return SimpleNamespace(n=n, m=len(edges), edges=edges, lengths=lengths, weights=weights)
    return importlib.import_module("cactus_median.graphs").Graph(n, edges, lengths, weights)


def as_taken(text: str, takes: str) -> Any:
    if takes == "text":
        return text
    values = values_in(text)
    if str in map(type, values) or (takes == "number" and len(values) != 1):
        raise ValueError(f"the output is not a {takes}")
    return values[0] if takes == "number" else values


def rejection(
    accepts: Callable[..., Any], takes: str, instance: Instance, answer: str, output: str
) -> str | None:
    """Why the output is wrong, if it is. One on which the checker raises is malformed, and so wrong."""
    graph = graph_of(instance)
    try:
        returned = accepts(graph, as_taken(answer, takes), as_taken(output, takes))
        if inspect.iscoroutine(returned):
            returned = importlib.import_module("asyncio").run(returned)
        is_pair = isinstance(returned, (tuple, list)) and len(returned) == 2
        truth, reason = returned if is_pair else (returned, None)
        if truth == 1:  # and not any true value, such as a message
            return None
    except (Exception, SystemExit) as error:
        return f"the checker failed: {type(error).__name__}: {error}"
    return "the checker rejects the output" + (f": {reason}" if reason else "")


def difference(answer: str, output: str, rules: Rules) -> str | None:
    """The first difference from the answer. Numbers are compared by value, and other tokens as text."""
    expected, actual = values_in(answer), values_in(output)
    if len(expected) != len(actual):
        return f"the number of tokens: expected {len(expected)}, got {len(actual)}"
    for index, (right, given) in enumerate(zip(expected, actual), 1):
        if right != given and (str in (type(right), type(given)) or differ(given, right, rules.tolerance)):
            return f"token {index}: expected {str(right)[:40]!r}, got {str(given)[:40]!r}"
    return None


def main(rules: Rules) -> int:
    def check(given: bytes, answer_path: str, output: str) -> str | None:
        with open(answer_path, "rb") as stream:
            answer = stream.read().decode(errors="replace")
        problem = difference(answer, output, rules)
        if rules.checker is None:
            return problem
        # The checker is asked about a matching output too, so that a broken one shows at once.
        accepts, [instance] = load_checker(rules.checker), instances_in(given, rules)
        return rejection(accepts, rules.checker.takes, instance, answer, output if problem else answer)

    return validate(check)
