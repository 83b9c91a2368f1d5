"""A right solver passes however it gives its answer, and never passes with any one number of it corrupted."""

import json
import random
from collections import namedtuple
from dataclasses import make_dataclass
from types import SimpleNamespace

import pytest

from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.correctness import Correctness
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.detection.detect import detect
from cactus_median.harness.errors import UsageError
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.function_starts import LocalFunction
from cactus_median.harness.solvers.hosts import InProcess
from cactus_median.harness.solvers.program import ProgramRun
from cactus_median.harness.solvers.program_solver import ProgramRunner, ProgramSolver
from cactus_median.oracle import floyd_warshall_median

WORDS = ("medians", "median", "cost", "sums", "max-sum", "wiener", "count")
OTHER_NAMES = {"medians": "sites", "median": "site", "cost": "total_cost", "sums": "totals", "count": "tied"}
CORRUPTIONS = (
    lambda value, graph: value + 1,
    lambda value, graph: value - 1 if graph.m >= graph.n else value,
    lambda value, graph: -value - 1,
    lambda value, graph: float("nan"),
    lambda value, graph: value + (graph.n % 3 == 0),
    lambda value, graph: 3 * value + 1,
)


def joined(value):
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)


# Each gives the text, and the words of the template that stand before each part.
PRINTERS = (
    (lambda parts: "\n".join(map(joined, parts.values())), ""),
    (lambda parts: "\ufeff" + "\r\n".join(map(str, parts.values())), ""),
    (lambda parts: "\n".join(f"{name}={joined(value)}!" for name, value in parts.items()), ""),
    (lambda parts: "\n".join(f"The {name}: {joined(value)}" for name, value in parts.items()), "_ _"),
    (lambda parts: "\n".join(json.dumps({name: value})[1:-1] for name, value in parts.items()), "_"),
)
CONTAINERS = (
    dict,
    lambda parts: tuple(parts.values()) if len(parts) > 1 else next(iter(parts.values())),
    lambda parts: SimpleNamespace(**parts),
    lambda parts: namedtuple("Result", parts)(**parts),
    lambda parts: make_dataclass("Result", parts)(**parts),
)


def answer(graph, words, names, corrupt):
    found = floyd_warshall_median(graph)
    sums = found.distance_sums.tolist()
    right = {
        "medians": found.medians,
        "median": found.medians[-1],
        "cost": found.cost,
        "sums": sums,
        "max-sum": max(sums),
        "wiener": sum(w * d for w, d in zip(graph.weights.tolist(), sums, strict=True)) // 2,
        "count": len(found.medians),
    }
    if corrupt:
        word, change = corrupt
        value = right[word]
        right[word] = (
            [*value[:-1], change(value[-1], graph)] if isinstance(value, list) else change(value, graph)
        )
    return {names.get(word, word.replace("-", "_")): right[word] for word in words}


class Program:
    """Stands in for a process, which would take a hundred times as long."""

    def __init__(self, solve):
        self.solve = solve

    def run(self, text, **_):
        n, m, *rest = map(int, text.split())
        edges = [rest[n + 3 * index :][:3] for index in range(m)]
        graph = Graph(n, [edge[:2] for edge in edges], [edge[2] for edge in edges], rest[:n])
        return ProgramRun(self.solve(graph).encode(), b"")


def passes(seed, monkeypatch, *, corrupted, detected):
    rng = random.Random(seed)
    words = rng.sample(WORDS[rng.randrange(2) :], rng.randint(1, 3))
    words = [word for word in words if word != "median" or "medians" not in words]
    words.sort(key=lambda word: word != "count")  # a count must come before its list
    names, corrupt = rng.choice(({}, OTHER_NAMES)), (rng.choice(words), rng.choice(CORRUPTIONS))

    def parts(graph):
        return answer(graph, words, names, corrupt if corrupted else None)

    if seed % 2:
        printer, before = rng.choice(PRINTERS)
        program = Program(lambda graph: printer(parts(graph)))
        monkeypatch.setattr(
            ProgramSolver,
            "hosted_runner",
            lambda self: ProgramRunner(InProcess(lambda: program), self.limits, self.interface),
        )
        start, options = None, {"command": "true"}
        output = " / ".join(f"{before} {word}" for word in words)
    else:
        container = rng.choice(CONTAINERS)
        start, options = LocalFunction(lambda graph: container(parts(graph))), {"solver": "any"}
        output = ", ".join(words)
    if detected:
        try:
            options |= detect(solver_from(Settings(**options), start=start), Settings(**options)).options
        except UsageError:
            return False
    else:
        options["output"] = output
    solver = solver_from(settings := Settings(**options, cases=60, max_n=9), start=start)
    return run_here(Correctness(settings, solver), Checker(solver), budget=1)[0].status == "PASSED"


@pytest.mark.parametrize("detected", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_only_the_right_answer_passes(seed, detected, monkeypatch):
    assert passes(seed, monkeypatch, corrupted=False, detected=detected)
    assert not passes(seed, monkeypatch, corrupted=True, detected=detected)
