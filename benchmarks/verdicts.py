"""How often the scaling campaign names the true class, while another core is kept busy.

python benchmarks/verdicts.py [--runs 20] [--extra-runs 1] [--all-shapes] [SOLVER ...]

Exits 1 on a wrong verdict, on over 10% undecided for a main solver, on a worst case that goes unnoticed,
or unless the right solvers are always linear and the oracle always cubic. Needs g++ and valgrind.
"""

import argparse
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace
from tabulate import tabulate
from trials import compiled_program, on_one_shape, run_scaling, settings_for

from cactus_median.generators import SHAPES

MAIN = {
    "linear": "linear",
    "n_log_n": "n log n",
    "quadratic": "quadratic",
    "cubic": "cubic",
    "quadratic_in_numpy": "quadratic",
}
BUILT_IN = {"auto": "linear", "oracle": "cubic"}
# Small and large constants, start-up costs, and work that lines or totals do not show.
EXTRA = {
    "linear_in_numpy": "linear",
    "linear_in_a_thread": "linear",
    "linear_and_heavy": "linear",
    "linear_after_a_pause": "linear",
    "n_log_n_in_sorted": "n log n",
    "n_log_n_in_a_heap": "n log n",
    "ours_and_a_sort": "n log n",
    "n_root_n": "worse than linear",
    "faintly_quadratic": "quadratic",
    "quadratic_in_one_call": "quadratic",
    "quadratic_asleep": "quadratic",
    "cubic_in_numpy_rows": "cubic",
    "c++ linear": "linear",
    "c++ linear_after_a_pause": "linear",
    "c++ in_a_hash_table": "linear",
    "c++ in_a_map": "n log n",
    "c++ one_sort": "n log n",
    "c++ quadratic": "quadratic",
    "c++ faintly_quadratic": "quadratic",
    "c++ cubic": "cubic",
}
# These get the whole default campaign, and its one verdict counts.
RIGHT_SOLVERS = {"reference": "linear", "example.cpp": "linear"}
WORST_CASES = dict.fromkeys(
    [
        "ties_in_a_list",
        "ids_in_a_search_tree",
        "equal_weights_in_front",
        "c++ weights_in_a_hash_table",
        "c++ weights_in_a_reserved_table",
        "c++ ties_searched_again",
        "weightless_in_a_tuple",
        "runs_of_ids_walked_again",
        "records_in_front",
        "c++ middle_weight_by_first_pivot",
        "c++ lengths_by_low_bits",
    ],
    "quadratic",
)
TRUE_CLASSES = MAIN | BUILT_IN | EXTRA | RIGHT_SOLVERS | WORST_CASES
OUTCOMES = ("right", "worse than linear", "inconclusive", "wrong")
MOST_INCONCLUSIVE = 0.1

# Gathers from 64 MB at random, so it takes the shared cache as well as a core. Ends with its parent.
_LOAD = """
import os, numpy
parent, order = os.getppid(), numpy.random.default_rng(0).permutation(2**23)
while os.getppid() == parent:
    order[order]
"""


@contextmanager
def another_core_loaded() -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", _LOAD]) as load:
        try:
            yield
        finally:
            load.kill()


def trial(name: str, index: int, program: Path, all_shapes: bool) -> Iterator[str]:
    """One of OUTCOMES for each shape of one run, or for the run as a whole."""
    settings = replace(settings_for(name, program), seed=index)
    if name in RIGHT_SOLVERS | WORST_CASES:
        record = run_scaling(settings)
        found = {record.summary.worst_input or "": record.summary.verdict}
    else:
        every = all_shapes or name in BUILT_IN
        record = run_scaling(
            replace(settings, shapes=tuple(SHAPES)) if every else on_one_shape(settings, index)
        )
        found = {shape: verdict for shape, verdict in record.summary.shapes.items() if shape in SHAPES}
    for series, verdict in found.items():
        evidence = record.details.shapes[series].evidence
        print(f"{name}, {series}, seed {index}: {verdict}: {evidence}", file=sys.stderr)
        vague = verdict == "worse than linear" and TRUE_CLASSES[name] in ("quadratic", "cubic")
        if verdict == TRUE_CLASSES[name]:
            yield "right"
        else:
            yield str(verdict) if vague or verdict == "inconclusive" else "wrong"


def holds(name: str, outcomes: Counter[str]) -> bool:
    allowed = MOST_INCONCLUSIVE if name in MAIN else 1 if name in EXTRA else 0
    undecided = outcomes["inconclusive"] + outcomes["worse than linear"] * (name not in WORST_CASES)
    return not outcomes["wrong"] and undecided <= allowed * outcomes.total()


def main() -> int:
    parser = argparse.ArgumentParser(description="Check the growth verdicts on solvers of known cost.")
    parser.add_argument("solvers", nargs="*", metavar="SOLVER", help=", ".join(TRUE_CLASSES))
    parser.add_argument("--runs", type=int, default=20, help="of each main solver")
    parser.add_argument("--extra-runs", type=int, default=1, help="of each of the others")
    parser.add_argument("--all-shapes", action="store_true", help="in every run, not one shape in turn")
    options = parser.parse_args()
    if unknown := set(options.solvers) - set(TRUE_CLASSES):
        parser.error(f"unknown solver {min(unknown)!r}")
    if min(options.runs, options.extra_runs) < 1:
        parser.error("every solver needs at least one run")

    rows, missed = [], []
    with compiled_program() as program, another_core_loaded():
        for place, name in enumerate(options.solvers or TRUE_CLASSES):
            runs = options.runs if name in MAIN else options.extra_runs
            started, first = time.monotonic(), place * runs
            trials = (trial(name, first + run, program, options.all_shapes) for run in range(runs))
            outcomes = Counter(found for shapes in trials for found in shapes)
            counts = (outcomes[outcome] for outcome in OUTCOMES)
            rows.append((name, TRUE_CLASSES[name], *counts, round((time.monotonic() - started) / runs)))
            if not holds(name, outcomes):
                missed.append(name)
    print(tabulate(rows, ["solver", "true class", *OUTCOMES, "s per run"], "github"))
    print(f"\nMISSED: {', '.join(missed)}" if missed else "\nAll targets hold.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
