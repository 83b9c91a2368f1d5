"""The processor time of a passing ``check``, with all its workers, beside that of an earlier release.

python benchmarks/passing.py --earlier PATH/TO/cactus-median [c++] [python] [script]
"""

import argparse
import ctypes
import os
import resource
import shlex
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parents[1]
OURS = [sys.executable, "-P", "-m", "cactus_median"]
LIMITS = ["--n-range", "1:100000", "--weight-range", "0:1000000", "--length-range"]
SCRIPT = ROOT / "tests" / "solvers" / "centroids.py"
SCRIPT_OPTIONS = ["--cases", "2000", "--input", "n / u v", "--output", "count / medians", "--first-id", "1"]
_PR_SET_CHILD_SUBREAPER = 36

# The solvers, wrapped so that each adds its own processor seconds to the file "own".
TIMED_FUNCTION = """
import time
from linear_solver import distance_sums
own = open("own", "a", buffering=1)
def timed(n, triples, weights):
    started = time.process_time()
    found = distance_sums(n, triples, weights)
    print(time.process_time() - started, file=own)
    return found
"""
TIMED_PROGRAM = """
#include <cstdio>
#include <ctime>
static struct Timed {
    std::clock_t started = std::clock();
    ~Timed() {
        double seconds = double(std::clock() - started) / CLOCKS_PER_SEC;
        if (std::FILE* own = std::fopen("own", "a")) std::fprintf(own, "%f\\n", seconds), std::fclose(own);
    }
} timed;
"""


def cost(command: list[str], files: dict[str, str]) -> tuple[float, float]:
    """The CPU seconds of a command with all that it starts, and the solver's own share of them."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        with suppress(ChildProcessError):
            while True:  # the workers that outlived their parent
                os.wait()
        after, own = resource.getrusage(resource.RUSAGE_CHILDREN), Path(folder, "own")
        if done.returncode:
            raise SystemExit(f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
        solver = sum(map(float, own.read_text().split())) if own.exists() else 0
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, solver


def passing(title: str, earlier: list[str], target: str, files: dict[str, str], longest: int) -> None:
    (then, own_then), (now, own) = (
        cost([*each, "check", target, *LIMITS, f"0:{longest}"], files) for each in (earlier, OURS)
    )
    print(
        f"{title}: {now / then:.2f} of the earlier CPU time, {now:.1f} s against {then:.1f} s. Outside the "
        f"solver: {now - own:.1f} s against {then - own_then:.1f} s.",
        flush=True,
    )


def script() -> None:
    starts = (["--command", shlex.join([sys.executable, str(SCRIPT)])], ["--source", str(SCRIPT)])
    plain, forked = (cost([*OURS, "run", "correctness", *SCRIPT_OPTIONS, *start], {})[0] for start in starts)
    print(f"A Python script: {plain / forked:.1f} times as fast as with a start for each case.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=["c++", "python", "script"])
    parser.add_argument(
        "--earlier", default="cactus-median", help="the command of the release to compare with"
    )
    given = parser.parse_args()
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)  # so that orphans are counted too
    if "c++" in given.parts:
        # With longer edges, its sums would overflow 64 bits.
        source = TIMED_PROGRAM + (ROOT / "examples" / "solver.cpp").read_text()
        passing("A linear C++ program", [given.earlier], "solver.cpp", {"solver.cpp": source}, 1000)
    if "python" in given.parts:
        files = {
            "linear_solver.py": (ROOT / "benchmarks" / "linear_solver.py").read_text(),
            "my.py": TIMED_FUNCTION,
        }
        passing("A linear Python function", [given.earlier], "my.py:timed", files, 10**6)
    if "script" in given.parts:
        script()


if __name__ == "__main__":
    main()
