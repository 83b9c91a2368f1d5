"""Count machine instructions with valgrind, inside the sandbox's worker."""

import pickle
import re
import resource
import shutil
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path

from cactus_median.graphs import Graph
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.scaling.clock import time_call
from cactus_median.harness.scaling.hotspots import StepCount
from cactus_median.harness.scaling.probes import prepared_call
from cactus_median.harness.solvers.function_starts import Function
from cactus_median.harness.solvers.program import Program
from cactus_median.harness.solvers.starts import Start
from cactus_median.reports.measurements import Place
from cactus_median.reports.text import clipped
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver import solve

_STEADY = 0.002  # a function whose count moves more than this with longer numbers handles digits
_LONGEST_NAME = 80  # C++ templates run to thousands of characters


def available() -> bool:
    return shutil.which("valgrind") is not None


def cause_of(error: ExecutionError) -> str:
    """Why a solver that runs well by itself failed under valgrind."""
    if error.status == -signal.SIGILL:
        return "valgrind does not know one of its instructions (SIGILL); build it without -march=native"
    if re.search(r"[ALMT]San|Sanitizer", error.transcript.printed):
        return "valgrind cannot run a build with a sanitizer, such as ASan; build it without -fsanitize"
    if error.verdict is Verdict.TIMEOUT:
        return "the solver is too slow under valgrind"
    last_line = clipped(error.transcript.printed.rpartition("\n")[2], _LONGEST_NAME)
    return f"under valgrind, {error.message}" + (f" ({last_line})" if last_line else "")


def try_program(program: Program, text: bytes) -> float:
    """The CPU seconds of one run under valgrind."""
    return time_call(lambda: _run_program(program, text)).cpu


def count_program(program: Program, texts: dict[int, bytes], pair: list[bytes]) -> list[StepCount]:
    """Instructions for the text of each size, as if it had as many bytes per vertex as the largest.

    Vertex ids gain digits as n grows, so merely reading them costs n log n. ``pair`` is one input with fewer
    and with more digits, which gives the cost of a digit; smaller inputs are charged for those that they
    lack. Functions that it shows to handle digits are not hotspots.
    """
    run = cache(partial(_run_program, program))
    runs = {n: run(text) for n, text in texts.items()}
    # With no pair, the two smallest inputs give the most that a digit can cost.
    (plain, plain_bytes), (longer, longer_bytes) = map(run, pair or list(texts.values())[:2])
    per_digit = max(longer.total() - plain.total(), 0) / max(longer_bytes - plain_bytes, 1)
    steady = {name for name, count in plain.items() if pair and abs(longer[name] - count) <= _STEADY * count}
    largest_bytes = runs[max(runs)][1]
    return [
        _count(functions.total() + per_digit * (largest_bytes * n / max(runs) - size), functions, steady)
        for n, (functions, size) in runs.items()
    ]


def count_calls(
    solver: Function, start: Start, interface: FunctionInterface, graphs: list[Graph]
) -> list[StepCount]:
    """Instructions of a Python solver's call on each graph, from one interpreter under valgrind."""
    graphs = [min(graphs, key=lambda graph: graph.n), *graphs]
    wraps_ours = _calls_our_solver(prepared_call(solver, interface, graphs[0]))
    answers = [solve(graph) for graph in graphs] if wraps_ours else None
    arguments = [interface.arguments_for(graph) for graph in graphs]
    with tempfile.TemporaryDirectory(prefix="cactus-median-") as name:
        folder = Path(name)
        (folder / "job").write_bytes(
            pickle.dumps((sys.path, start, arguments, [graph.n for graph in graphs], answers))
        )
        driver = Program([sys.executable, "-P", "-m", f"{__package__}.forked_calls", name])
        driver.run(b"", prefix=_valgrind(folder))
        children = (folder / "children").read_text().split()
        counts = [_by_function(folder / f"count.{child}") for child in children]
    return [
        _count(busy.total() - idle.total(), busy - idle, busy - idle)
        for idle, busy in zip(counts[::2], counts[1::2], strict=True)
    ]


def _count(total: float, functions: Counter[str], may_be_hotspots: Iterable[str]) -> StepCount:
    names = {name: f"instructions in {name or 'functions without a symbol'}" for name in may_be_hotspots}
    profile = [Place(name, steps) for name, steps in functions.items()]
    return StepCount(max(round(total), 1), {names[name]: functions[name] for name in names}, profile)


def _calls_our_solver(call: Callable[[], object]) -> bool:
    called = set()
    before = sys.getprofile()
    sys.setprofile(lambda frame, _event, _argument: called.add(frame.f_code))
    try:
        call()
    finally:
        sys.setprofile(before)
    return solve.__code__ in called


def _run_program(program: Program, text: bytes) -> tuple[Counter[str], int]:
    """The instructions of the program and its children, and the bytes that it read and wrote."""
    with tempfile.TemporaryDirectory(prefix="cactus-median-") as name:
        run = program.run(text, prefix=(*_valgrind(Path(name)), "--trace-children=yes"))
        functions: Counter[str] = sum(map(_by_function, Path(name).glob("count.*")), Counter())
    if not functions:
        raise ValueError("valgrind wrote no instruction count")
    return functions, len(text) + len(run.stdout)


def _valgrind(folder: Path) -> tuple[str, ...]:
    # Seeded hashes and no spinning thread pools keep the counts repeatable.
    environment = ("env", "PYTHONHASHSEED=0", "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1")
    # Older releases set up the caches even when they simulate none, so the last level is kept small.
    tool: tuple[str, ...] = ("--tool=cachegrind", "--cache-sim=no", "--LL=65536,8,64", "--vgdb=no")
    quick_start = ("--read-inline-info=no", "--vex-guest-chase=no")
    stack = resource.getrlimit(resource.RLIMIT_STACK)[0]  # valgrind would give at most 16 MB of it
    tool += (f"--main-stacksize={stack}",) if stack > 0 else ()
    place = str(folder).replace("%", "%%")
    files = (f"--cachegrind-out-file={place}/count.%p", f"--log-file={place}/log.%p")
    # A .valgrindrc or VALGRIND_OPTS usually holds options for memcheck, which this tool would refuse.
    return (*environment, "valgrind", "--command-line-only=yes", *tool, *quick_start, *files)


def _by_function(path: Path) -> Counter[str]:
    """Read cachegrind's file, in which "LINE COUNT" rows follow the "fn=NAME" that they belong to."""
    body, summary, _ = path.read_text(errors="replace").rpartition("\nsummary: ")
    if not summary:
        raise ValueError("valgrind wrote no instruction count")
    functions: Counter[str] = Counter()
    for block in body.split("\nfn=")[1:]:
        function, _, rows = block.partition("\n")
        counts = rows.partition("fl=")[0].split()[1::2]
        functions["" if function == "???" else clipped(function, _LONGEST_NAME)] += sum(map(int, counts))
    return functions
