"""How often ``compare`` raises a false alarm, and how often it catches a twofold slowdown.

python benchmarks/gate.py [--pairs 20]

Each solver is run again and again on one shape. A run is the baseline of the next, and of one run of a
slowed twin. Then our solver's whole quick campaign is repeated, in which any shape could raise the alarm.
Exits 1 on any false alarm or miss. Needs g++.
"""

import argparse
import math
import sys
from collections import Counter, defaultdict
from itertools import pairwise

from msgspec.structs import asdict
from tabulate import tabulate
from trials import compiled_program, on_one_shape, run_scaling, settings_for

from cactus_median.cli.compare import DEFAULT_THRESHOLD
from cactus_median.harness.scaling.comparison import compare_runs
from cactus_median.harness.settings import Settings
from cactus_median.reports.changes import Change
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.records import Hardware, RunRecord
from cactus_median.reports.result import RunResult

TWINS = [
    ("ours", "ours_twice"),
    ("n_log_n", "n_log_n_then_asleep"),
    ("quadratic", "quadratic_twice"),
    ("c++ quadratic", "c++ quadratic 2"),
]


def run(settings: Settings) -> RunResult:
    described = RunRecord(["scaling"], "", "", asdict(settings), {}, Hardware(machine="this one"), "")
    return RunResult(None, {"": SolverResult(None, described, {"scaling": run_scaling(settings)})})


def regressions(title: str, old: RunResult, new: RunResult) -> list[Change]:
    changes = compare_runs(old, new, DEFAULT_THRESHOLD).changes
    for change in changes:
        print(
            f"{title}: {change.where}, {change.what}: {change.outcome}. {change.explanation or ''}",
            file=sys.stderr,
        )
    return [change for change in changes if change.regression]


def main() -> int:
    parser = argparse.ArgumentParser(description="Check the compare gate on identical and slowed runs.")
    parser.add_argument("--pairs", type=int, default=20)
    pairs = parser.parse_args().pairs
    if pairs < 1:
        parser.error("--pairs must be at least 1")

    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    each = math.ceil(pairs / len(TWINS))
    with compiled_program() as program:
        for index, (name, twin) in enumerate(TWINS):
            plain, slowed = (on_one_shape(settings_for(solver, program), index) for solver in (name, twin))
            tally = tallies[f"{name}; {twin}"]
            for old, new in pairwise(run(plain) for _ in range(each + 1)):
                tally.update({"identical pairs": 1, "false alarms": bool(regressions(name, old, new))})
                found = regressions(twin, old, run(slowed))
                tally.update(
                    {"slowed pairs": 1, "caught": bool(found), "placed": any(each.place for each in found)}
                )
    for old, new in pairwise(run(Settings()) for _ in range(each + 1)):
        tallies["auto, all shapes"].update(
            {"identical pairs": 1, "false alarms": bool(regressions("auto", old, new))}
        )

    columns = ["identical pairs", "false alarms", "slowed pairs", "caught", "placed"]
    rows = [(name, *(int(tally[column]) for column in columns)) for name, tally in tallies.items()]
    print(tabulate(rows, ["solver; twin", *columns], "github"))
    missed = any(t["false alarms"] or t["caught"] < t["slowed pairs"] for t in tallies.values())
    print("\nMISSED" if missed else "\nAll targets hold.")
    return missed


if __name__ == "__main__":
    sys.exit(main())
