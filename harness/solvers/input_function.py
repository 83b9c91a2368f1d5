"""``--input file.py:func``: the user's own function writes a program's input, in a sandbox of its own."""

import hashlib
import threading
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random

from cactus_median.generators import random_cactus
from cactus_median.generators.timing_inputs import NoRoom
from cactus_median.graphs import Graph
from cactus_median.graphs.graph import editable_copy
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.errors import ExecutionError, UsageError
from cactus_median.harness.interfaces.returned import awaited
from cactus_median.harness.solvers.function_starts import Function
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.harness.solvers.sandbox import host_for
from cactus_median.harness.solvers.starts import Start

_SAMPLE_SIZES = (2, 3, 4, 5, 6, 8, 10, 12)


def names_a_function(text: str) -> bool:
    return ".py:" in text or text.startswith("<")


@dataclass(frozen=True)
class InputFunction:
    """``func(graph, rng)`` gives the text, or None to decline. It stands in for an InputTemplate."""

    text: str
    start: Start
    limits: Limits = field(default_factory=Limits)

    def takes(self, graph: Graph) -> bool:
        return written(self, graph) is not None

    def write(self, graphs: Sequence[Graph], first_id: int = 0) -> str:
        if (text := written(self, graphs[-1])) is None:
            raise NoRoom(f"{self.text} declines the graph")
        return text

    def narrowed(self, domain: Domain) -> Domain:
        """The domain with ones for the lengths or the weights, if the text never changes with them."""
        drawn = (
            random_cactus(domain.clamp_size(n), seed=n, mix=(1, cycles, cycles))
            for n in _SAMPLE_SIZES
            for cycles in range(1 + (domain.max_cycle > 2))
        )
        graphs = [graph for graph in map(domain.numbers.fitted, drawn) if self.takes(graph)]

        def changes_with(lengths: int, weights: int) -> bool:
            others = (Graph(g.n, g.ends, g.lengths + lengths, g.weights + weights) for g in graphs)
            return not graphs or any(
                written(self, a) != written(self, b) for a, b in zip(graphs, others, strict=True)
            )

        return domain.narrowed(lengths=changes_with(1, 0), weights=changes_with(0, 1))


def written(function: InputFunction, graph: Graph) -> str | None:
    return (_written_small if graph.n < 1000 else _written_large)(function, graph)


def _written(function: InputFunction, graph: Graph) -> str | None:
    text = _writer_process(function).write(graph)
    if isinstance(text, ExecutionError):
        raise UsageError(f"--input {function.text} failed on a graph with n = {graph.n:,}: {text}")
    if isinstance(text, type):
        raise UsageError(f"--input {function.text} must return text or None, not {text.__name__}")
    return text


_written_small = lru_cache(1024)(_written)  # a batch is first asked which graphs it takes
_written_large = lru_cache(1)(_written)


class _WriterProcess:
    """Lasts until another writer takes its place, because inputs are written from many places."""

    def __init__(self, function: InputFunction) -> None:
        self._host = host_for(function.text, function.start, function.limits)
        self._timeout = function.limits.timeout
        self._lock = threading.Lock()
        weakref.finalize(self, self._host.close)

    def write(self, graph: Graph) -> str | type | ExecutionError | None:
        with self._lock:
            try:
                return self._host.call_each(_call_writer, [(graph,)], self._timeout)[0]
            except KeyboardInterrupt:  # its reply would be taken for that of the next graph
                self._host.restart()
                raise


_writer_process = lru_cache(1)(_WriterProcess)


def _call_writer(write: Function, graph: Graph) -> str | type | None:
    """The text, None, or else the nearest built-in type of what the writer returned."""
    # The seed follows from the graph alone, so a saved failure gets the same input again.
    seed = hashlib.sha256(repr((graph.n, graph.ends.tolist())).encode()).digest()
    text = awaited(write(editable_copy(graph), Random(seed)))
    if isinstance(text, str | None):
        return text and str(text)
    return next(kind for kind in type(text).__mro__ if kind.__module__ == "builtins")
