"""Checked cases a second: the correctness campaign against the plain loop, and two jobs against one.

python benchmarks/throughput.py [--cases N] [--rounds N]

Both sides get graphs of 2 to 50 vertices. The campaign is timed as a whole command, start-up and reports
included. The plain loop is timed on the campaign's own first cases, and is given their graphs for free.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

from cactus_median.graphs import Graph
from cactus_median.harness.campaigns.correctness import Correctness
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.solver import solve

LINEAR = (
    "--solver",
    f"{Path(__file__).with_name('linear_solver.py')}:distance_sums",
    "--input",
    "n, triples, weights",
    "--output",
    "sums",
)


def plain_loop_rate(graphs: list[Graph]) -> float:
    started, agreed = time.perf_counter(), 0
    for graph in graphs:
        peer = nx.Graph()
        peer.add_nodes_from(range(graph.n))
        edges = zip(graph.edges.tolist(), graph.length_column.values.tolist(), strict=True)
        peer.add_weighted_edges_from((u, v, length) for (u, v), length in edges)
        distances, weights = nx.floyd_warshall(peer), graph.weight_column.values.tolist()
        sums = [sum(weights[v] * distances[u][v] for v in peer) for u in peer]
        least = min(sums)
        agreed += [u for u in peer if sums[u] == least] == solve(graph).medians
    if agreed < len(graphs) / 2:  # it is inexact on floats and multigraphs, but no more than that
        raise SystemExit(f"the plain loop agrees on only {agreed} of {len(graphs)} graphs")
    return len(graphs) / (time.perf_counter() - started)


def campaign_rate(cases: int, jobs: int, *solver: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--cases", str(cases), "--jobs", str(jobs), "--out", folder]
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "cactus_median", "run", "correctness", *options, *solver],
            check=True,
            capture_output=True,
        )
        return cases / (time.perf_counter() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=250_000)
    parser.add_argument("--rounds", type=int, default=2)
    arguments = parser.parse_args()
    graphs = [recipe.build() for recipe in Correctness(Settings(), solver_from(Settings())).recipes(0)]
    campaign_rate(20_000, 1)  # fills the cache of compiled kernels
    plain_loop_rate(graphs[:500])
    rounds = []
    for _ in range(arguments.rounds):
        plain, one, two = plain_loop_rate(graphs), *(campaign_rate(arguments.cases, jobs) for jobs in (1, 2))
        print(f"cases a second: plain loop {plain:,.0f}, one job {one:,.0f}, two jobs {two:,.0f}", flush=True)
        rounds.append((one / plain, two / one))
        own = campaign_rate(arguments.cases, 1, *LINEAR)
        print(
            f"a user's function, one job: {own:,.0f}, which is {own / plain:.1f} times the plain loop",
            flush=True,
        )
    over_plain, over_one = map(statistics.median, zip(*rounds, strict=True))
    print(f"one job / plain loop: {over_plain:.1f}")
    print(f"two jobs / one job: {over_one:.2f}")


if __name__ == "__main__":
    main()
