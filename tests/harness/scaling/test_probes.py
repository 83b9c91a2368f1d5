import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cactus_median.generators import SHAPES
from cactus_median.generators.timing_inputs import TimingInput
from cactus_median.graphs import Graph
from cactus_median.graphs.input_template import DEFAULT_INPUT
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.errors import ExecutionError, error_from_exit
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.scaling import instructions, probes
from cactus_median.harness.scaling.classes import classify_count
from cactus_median.harness.scaling.clock import charge
from cactus_median.harness.scaling.hotspots import classify_hotspot, note_steepest_hotspot
from cactus_median.harness.scaling.inputs import Patterned, with_more_digits
from cactus_median.harness.solvers.function_starts import start_of_function
from cactus_median.harness.solvers.program import Program
from cactus_median.reports.measurements import Measurements, Series
from cactus_median.solver import solve

GRAPH = FunctionInterface()
SIZES = [2**power for power in range(8, 14)]
SORTING_PROGRAM = """
#include <algorithm>
#include <cstdio>
#include <vector>
int main() {
    std::vector<long> numbers;
    for (long number; std::scanf("%ld", &number) == 1;) numbers.push_back(number);
    numbers.resize(numbers[0]);
    std::sort(numbers.begin(), numbers.end());
    std::printf("%ld", numbers[0]);
}
"""
TWO_PARSERS = """
#include <iostream>
int main() {
    std::ios::sync_with_stdio(false);
    int n, m, u, v;
    long long number;
    std::cin >> n >> m;
    while (n--) std::cin >> number;
    while (m--) std::cin >> u >> v >> number;
}
"""
needs_valgrind_and_cpp = pytest.mark.skipif(
    not (shutil.which("g++") and instructions.available()), reason="needs g++ and valgrind"
)


def text_of(graph):
    return DEFAULT_INPUT.write([graph]).encode()


def loop(graph):
    for _ in range(graph.n):
        pass


def test_lines_are_counted_exactly_and_by_place():
    before = sys.gettrace()
    count = probes.count_lines(loop, GRAPH, TimingInput("random", 50, 0).build())
    line = loop.__code__.co_firstlineno
    assert count[:2] == (
        101,
        {f"runs of test_probes.py:{line + 1}": 51, f"runs of test_probes.py:{line + 2}": 50},
    )
    assert sys.gettrace() is before


def test_lines_in_other_threads_are_counted():
    def threaded(graph):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(loop, graph).result()

    assert probes.count_lines(threaded, GRAPH, TimingInput("random", 5000, 0).build()).total > 10_000


@pytest.mark.parametrize("shape", SHAPES)
def test_our_solver_executes_a_linear_number_of_lines(shape):
    largest = 2**15 if shape == "uniform" else 2**11  # its search queue, and so its prefetching, grows slowly
    counts = {
        largest >> k: probes.count_lines(solve, GRAPH, TimingInput(shape, largest >> k, 0).build())
        for k in range(6)
    }
    counts = dict(sorted(counts.items()))
    measured = Measurements()
    note_steepest_hotspot(measured, counts, least_per_vertex=4)
    assert classify_count(Series(list(counts), [[count.total] for count in counts.values()])) == "linear"
    assert measured.hotspot_name == ""


def test_peak_memory_is_what_the_call_allocates():
    peak, _ = probes.trace_memory(
        lambda graph: np.ones(1000 * graph.n), GRAPH, TimingInput("star", 100, 0).build()
    )
    assert peak == pytest.approx(800_000, rel=0.05)


def test_repeats_get_the_same_problem_under_other_ids():
    first, second = (
        Patterned.plain("chain", 0, Domain()).case(40).relabelled(repeat).graph for repeat in (0, 1)
    )
    assert first.edges.tolist() != second.edges.tolist()
    assert solve(first).cost == solve(second).cost


@pytest.mark.parametrize(("blocked", "seconds"), [(False, 1), (True, 6)])
def test_sleep_is_charged_and_queueing_is_not(blocked, seconds):
    assert charge(wall=10, cpu=1, main_cpu=1, queued=4, blocked=blocked) == (seconds, 1)


def counted(source, program, shape, seed):
    subprocess.run(["g++", "-O2", "-x", "c++", "-o", program, "-"], input=source.encode(), check=True)
    texts = {n: text_of(TimingInput(shape, n, seed).build()) for n in SIZES}
    _, longer = with_more_digits(TimingInput(shape, SIZES[3], seed).build(), Domain())
    counts = instructions.count_program(Program([str(program)]), texts, [texts[SIZES[3]], text_of(longer)])
    counts = [count.on(TimingInput(shape, n, seed).build()) for n, count in zip(SIZES, counts, strict=True)]
    measured = Measurements(instructions=Series(SIZES, [[count.total] for count in counts]))
    note_steepest_hotspot(measured, dict(zip(SIZES, counts, strict=True)))
    return measured


@needs_valgrind_and_cpp
def test_a_parser_that_reads_only_ids_is_no_hotspot(tmp_path):
    measured = counted(TWO_PARSERS, tmp_path / "read", "star", 5)
    assert (classify_count(measured.instructions), measured.hotspot_name) == ("linear", "")


@needs_valgrind_and_cpp
def test_a_programs_sort_is_found_behind_its_parsing(tmp_path):
    measured = counted(SORTING_PROGRAM, tmp_path / "sort", "random", 0)
    assert classify_count(measured.instructions) == "linear"
    assert classify_hotspot(measured.hotspot) == "n log n"
    assert "sort" in measured.hotspot_name


def test_a_solver_may_change_the_graph_it_is_measured_on():
    def overwrites(graph):
        graph.edges[:] = graph.lengths[:] = graph.weights[:] = 0

    graph = TimingInput("random", 20, 0).build()
    probes.time_function(overwrites, GRAPH, graph)
    assert graph.weights.all()


@pytest.mark.skipif(not instructions.available(), reason="needs valgrind")
def test_a_function_that_starts_a_process_is_not_counted(tmp_path):
    (tmp_path / "my.py").write_text("import os\ndef f(graph):\n    return [os.system('true')]")
    start = start_of_function(str(tmp_path / "my.py"), "f")
    with pytest.raises(ExecutionError) as raised:
        instructions.count_calls(lambda graph: [0], start, GRAPH, [TimingInput("star", 8, 0).build()])
    assert "starts other processes" in instructions.cause_of(raised.value)


@pytest.mark.skipif(not instructions.available(), reason="needs valgrind")
def test_the_users_valgrind_options_are_ignored(monkeypatch):
    monkeypatch.setenv("VALGRIND_OPTS", "--leak-check=full")
    assert instructions.try_program(Program(["true"]), b"") > 0


@pytest.mark.parametrize(
    ("status", "printed", "cause"),
    [
        (-signal.SIGILL, b"", "-march=native"),
        (1, b"==7==ASan runtime does not come first in initial library list", "-fsanitize"),
        (3, b"first\nlast words", "exit status 3 (last words)"),
    ],
)
def test_trouble_under_valgrind_is_named(status, printed, cause):
    assert cause in instructions.cause_of(error_from_exit(status, printed))


def test_making_the_arguments_is_not_counted():
    interface = FunctionInterface(arguments=("n", "adjacency"), first_id=1)
    given = []
    count = probes.count_lines(
        lambda *each: given.extend(each), interface, TimingInput("star", 500, 0).build()
    )
    assert (count.total, given[0], len(given[1])) == (1, 500, 501)


def test_longer_lengths_do_not_wrap_round():
    shorter, longer = with_more_digits(Graph(2, [(0, 1)], [2 * 10**17]), Domain(frozenset({"huge"})))
    assert (shorter.lengths.tolist(), longer.lengths.tolist()) == ([2 * 10**17], [2 * 10**19])
