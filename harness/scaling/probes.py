"""Single measurements, taken inside the sandbox's worker. Each takes the loaded solver first."""

import linecache
import sys
import tempfile
import threading
import time
import tracemalloc
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

from cactus_median.graphs import Graph
from cactus_median.graphs.engines import COMPILED, UNCOMPILED, using_engine
from cactus_median.harness.collector import collector_paused
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.interfaces.returned import call_to_the_end
from cactus_median.harness.scaling.clock import charge, time_call
from cactus_median.harness.scaling.hotspots import StepCount
from cactus_median.harness.solvers import launcher
from cactus_median.harness.solvers.function_starts import Function
from cactus_median.harness.solvers.program import Program
from cactus_median.reports.measurements import Place
from cactus_median.reports.text import clipped

_LONGEST_LINE = 70


class TimedCall(NamedTuple):
    seconds: float
    cpu: float
    spent: float  # the seconds, and the overhead of measuring them
    peak_bytes: int | None = None  # programs only: Python solvers are traced in a call of their own


def prepared_call(solver: Function, interface: FunctionInterface, graph: Graph) -> Callable[[], object]:
    """The solver with its arguments, so that no measurement includes making them."""
    return partial(call_to_the_end, solver, interface.arguments_for(graph), graph.n)


# Our solver, and so any wrapper around it, switches from plain Python to compiled code once its process has
# done enough work. That would distort cost against size, so each probe fixes the engine.
@using_engine(COMPILED)
def time_function(solver: Function, interface: FunctionInterface, graph: Graph) -> TimedCall:
    with collector_paused():
        started = time.thread_time()
        call = prepared_call(solver, interface, graph)
        preparation = time.thread_time() - started
        timing = time_call(call)
    return TimedCall(*timing, preparation + timing.seconds)


def time_program(program: Program, text: bytes) -> TimedCall:
    with tempfile.TemporaryDirectory(prefix="cactus-median-") as folder:
        report = Path(folder, "usage")
        prefix = (sys.executable, "-I", "-S", launcher.__file__, str(report))
        spent = time_call(lambda: program.run(text, prefix=prefix)).cpu
        wall, cpu, main_cpu, queued, blocked, peak = map(float, report.read_text().split())
    timing = charge(wall=wall, cpu=cpu, main_cpu=main_cpu, queued=queued, blocked=bool(blocked))
    # The CPU time spent includes the program's own, so only its waiting is added.
    return TimedCall(*timing, spent + timing.seconds - timing.cpu, int(peak))


@using_engine(COMPILED)
def trace_memory(solver: Function, interface: FunctionInterface, graph: Graph) -> tuple[int, float]:
    """The most bytes that Python and numpy hold beyond the input, and the seconds of the traced call."""
    call = prepared_call(solver, interface, graph)
    tracemalloc.start()
    try:
        seconds = time_call(call).seconds
        return max(tracemalloc.get_traced_memory()[1], 1), seconds
    finally:
        tracemalloc.stop()


def count_lines(solver: Function, interface: FunctionInterface, graph: Graph) -> StepCount:
    """The Python lines that the call executes, in its own thread and in any that it starts."""
    call = prepared_call(solver, interface, graph)
    runs: list[tuple[CodeType, defaultdict[int, int]]] = []  # for each function, how often each line ran
    tracers: dict[int, Any] = {}  # by the id of the function's code, which is slow to hash

    def trace(frame: FrameType, _event: str, _argument: Any) -> Any:
        if id(code := frame.f_code) not in tracers:
            runs.append((code, defaultdict(int)))
            is_ours = code.co_filename == call_to_the_end.__code__.co_filename
            tracers[id(code)] = None if is_ours else _line_tracer(runs[-1][1])
        return tracers[id(code)]

    before, before_in_threads = sys.gettrace(), threading.gettrace()
    with using_engine(UNCOMPILED), collector_paused():
        threading.settrace(trace)
        sys.settrace(trace)
        try:
            call()
        finally:
            sys.settrace(before)
            threading.settrace(before_in_threads)
    by_line: Counter[str] = Counter()
    profile = []
    for code, lines in list(runs):
        for line, count in list(lines.items()):
            where = f"{Path(code.co_filename).name}:{line}"
            by_line[f"runs of {where}"] += count
            text = clipped(linecache.getline(code.co_filename, line or 0).strip(), _LONGEST_LINE)
            function = code.co_qualname.partition(".<locals>.<")[0]  # a comprehension is part of it
            profile.append(Place(function, count, where, text))
    return StepCount(max(by_line.total(), 1), by_line, profile)


def _line_tracer(runs: defaultdict[int, int]) -> Any:
    def trace(frame: FrameType, event: str, _argument: Any) -> Any:
        if event == "line":
            runs[frame.f_lineno] += 1
        return trace

    return trace
