"""How many of the planted faults that its limits allow does an exported suite catch?

A fault is allowed if a campaign catches it under the same limits, on the same parts of the output.

    python benchmarks/exported_suites.py [--seeds 3] [--count 30] [PROBLEM ...]
"""

import argparse
import time
from collections.abc import Callable

from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.correctness import Correctness
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.campaigns.edge_cases import EdgeCases
from cactus_median.harness.campaigns.search import Search
from cactus_median.harness.export.planted import answer_of, is_caught
from cactus_median.harness.export.suite import Suite, choose_suite
from cactus_median.harness.export.task import Task
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.interfaces.output_template import OutputTemplate
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.function_starts import LocalFactory

SIZES = (1, 1200)
PROBLEMS = {
    "medians": Settings(output="medians", n_range=SIZES),
    "batches": Settings(
        input="T / n m / weights / u v length",
        output="first-median cost",
        n_range=SIZES,
        weight_range=(0, 10**6),
        length_range=(1, 10**6),
    ),
    "trees": Settings(
        input="n / weights / u v length",
        output="cost",
        n_range=SIZES,
        weight_range=(0, 1000),
        length_range=(1, 1000),
    ),
}
CAMPAIGN_SEED = 1000  # that no suite is exported with


def loader_of(fault: type[PlainSolver], task: Task) -> Callable[[], Callable[[Graph], object]]:
    """Makes the fault afresh, as a function that gives only the required words of the output."""

    def load() -> Callable[[Graph], object]:
        solver = fault()
        return lambda graph: {
            word: value.tolist() if hasattr(value, "tolist") else value
            for word, value in answer_of(solver(graph), graph, task).values.items()
        }

    return load


def is_allowed(fault: type[PlainSolver], problem: Task) -> bool:
    if fault.stateful and problem.most_cases == 1:
        return False  # each case has a process to itself
    solver = FunctionSolver(
        "fault",
        LocalFactory(loader_of(fault, problem)),
        FunctionInterface(output=OutputTemplate.parse(", ".join(problem.required_words))),
        problem.domain,
        problem.problem,
    )
    settings = Settings(seed=CAMPAIGN_SEED, cases=500)
    search = Search(settings, solver)
    search.strategies = [each for each in search.strategies if each.name == fault.strategy]
    campaigns = [search] if fault.strategy else [Correctness(settings, solver), EdgeCases(settings, solver)]
    checker = Checker(solver)
    return any(run_here(each, checker, 1, 1 if fault.strategy else 100)[1] for each in campaigns)


def catches(suite: Suite, fault: type[PlainSolver], problem: Task) -> bool:
    for test in suite.tests.values():
        solver = fault()
        if any(is_caught(solver, case.graph, case.expected, problem) for case in test.cases):
            return True
    return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--count", type=int, default=30)
    arguments = parser.parse_args()
    for name in arguments.problems:
        problem = Task.of(PROBLEMS[name])
        allowed = [key for key, fault in FAULTS.items() if is_allowed(fault, problem)]
        for seed in range(arguments.seeds):
            started = time.process_time()
            suite = choose_suite(problem, arguments.count, seed)
            seconds = time.process_time() - started
            missed = [key for key in allowed if not catches(suite, FAULTS[key], problem)]
            caught = f"{len(allowed) - len(missed)} of {len(allowed)}"
            print(f"{name}, seed {seed}: {caught}, chosen in {seconds:.0f} s; left: {missed}", flush=True)


if __name__ == "__main__":
    main()
