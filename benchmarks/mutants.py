"""What ``check`` shows, with no flags, for small slips that a plain random loop catches.

python benchmarks/mutants.py [FOLDER] [--each N] [--seed S] [--only TEXT]

The folder's solvers.toml lists right solvers with their true interfaces. A mutant has one token changed. It
counts as shown if ``check`` gives a counterexample of at most 12 vertices, under an input that the right
solver reads too.
"""

import argparse
import re
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

from processes import cpu_seconds

from cactus_median import GraphError, random_cactus
from cactus_median.harness.detection.detect import detect
from cactus_median.harness.observer import Observer
from cactus_median.harness.running import request
from cactus_median.harness.running.check import check
from cactus_median.harness.running.config import read_options, read_request
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import option_for_target, solver_from

FOLDER = Path(__file__).parents[1] / "tests" / "unseen"
LARGEST_SHOWN = 12
LOOP_CASES, LOOP_TIMEOUT = 60, 0.5
CALL_OPTIONS = ("input", "first_id", "length_attr", "weight_attr")
# A token, and what a slip makes of it.
SLIPS = re.findall(
    r"(\S+)→(\S*)",
    "+→- -→+ *→+ +=→= +=→-= -=→+= ==→!= !=→== <→<= <→> <=→< >→>= >→< >=→> &&→|| ||→&& 0→1 1→0 1→2 2→1 "
    "min→max max→min and→or or→and not→ u→v v→u i→j j→i n→(n-1) n→(n+1) continue→break True→False "
    "False→True true→false false→true",
)
# Comments, strings and includes come first, so that nothing inside them is changed.
TOKEN = re.compile(
    r'"""[\s\S]*?"""|"[^"\n]*"|#.*|(?<=[;{}\n]) *//.*|/\*[\s\S]*?\*/|\w+|<<|>>|->|[-+*<>=!&|]+'
)


class Shown(NamedTuple):
    mutant: str
    is_program: bool
    outcome: str
    detection_seconds: float
    detail: str


def mutants(text: str, rng: Random) -> Iterator[tuple[str, str]]:
    """Each changed text and its name, in random order."""
    slips = [(token, new) for token in TOKEN.finditer(text) for old, new in SLIPS if old == token[0]]
    for token, new in rng.sample(slips, len(slips)):
        line, column = (
            text.count("\n", 0, token.start()) + 1,
            token.start() - text.rfind("\n", 0, token.start()),
        )
        yield (
            text[: token.start()] + new + text[token.end() :],
            f"{line}:{column} {token[0]} to {new or 'nothing'}",
        )


def loop_passes(target: str, options: dict[str, Any]) -> bool:
    """Whether a solver is right on random graphs. Raises GraphError if it cannot be built or loaded."""
    solver = solver_from(Settings(**option_for_target(target), **options, timeout=LOOP_TIMEOUT))
    rng = Random(0)
    mix = (1, 1, 1) if solver.accepts.max_cycle > 2 else (1, 0, 0)
    drawn = (
        random_cactus(rng.randint(1, LARGEST_SHOWN), weights="small", lengths="small", seed=seed, mix=mix)
        for seed in range(LOOP_CASES)
    )
    with Checker(solver) as checker:
        return not any(checker.check(solver.accepts.numbers.fitted(graph)) for graph in drawn)


def shown_by_check(
    target: str, right: str, options: dict[str, Any], timeout: float | None
) -> tuple[str, float, str]:
    seconds = []

    def timed(*arguments: Any) -> Any:
        started = cpu_seconds()
        try:
            return detect(*arguments)
        finally:
            seconds.append(cpu_seconds() - started)

    with patch.object(request, "detect", timed):
        try:
            result = check(
                read_request({"solvers": [option_for_target(target)], "jobs": 1, "timeout": timeout}),
                Observer(),
            )
        except GraphError as error:
            return "refused", sum(seconds), str(error).splitlines()[0]
    [records] = result.solvers.values()
    read_as = {name: value for name in CALL_OPTIONS if (value := records.run.settings[name]) is not None}
    detail = f"{result.status}, {read_as}, {records.run.settings['output']!r}"
    if not result.failures:
        return "passed" if result.passed else "incomplete", sum(seconds), detail
    if result.failures[0].n > LARGEST_SHOWN:
        return "too large", sum(seconds), detail
    try:
        is_true = loop_passes(right, options | read_as) and _holds_the_same(right, options, read_as)
    except GraphError:
        is_true = False
    return "shown" if is_true else "misread", sum(seconds), detail


def _holds_the_same(right: str, options: dict[str, Any], read_as: dict[str, Any]) -> bool:
    """An input that leaves out the lengths or the weights is another input, though the solver may read it."""
    domains = (
        solver_from(Settings(**option_for_target(right), **options | each)).accepts for each in ({}, read_as)
    )
    return len({(domain.weight_range, domain.length_range) for domain in domains}) == 1


def trial(
    folder: Path, entry: dict[str, Any], count: int, seed: int, timeout: float | None = None
) -> list[Shown]:
    """For the first mutants of one solver that the plain loop kills. A ``timeout`` shortens a hang."""
    target = entry["target"]
    file = target.partition(":")[0]
    options = read_options({key: value for key, value in entry.items() if key not in ("target", "trees")})
    options |= {"family": "tree"} if entry["trees"] else {}
    right, found = f"{folder}/{target}", list[Shown]()
    assert loop_passes(right, options), f"{target} is not right under its own interface"
    for text, name in mutants((folder / file).read_text(), Random(f"{seed}/{target}")):
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            Path(file).write_text(text)
            try:
                if loop_passes(target, options):
                    continue
            except GraphError:  # it does not compile
                continue
            found.append(
                Shown(f"{file}:{name}", ":" not in target, *shown_by_check(target, right, options, timeout))
            )
        if len(found) == count:
            break
    return found


def solvers_in(folder: Path) -> list[dict[str, Any]]:
    return list(tomllib.loads((folder / "solvers.toml").read_text())["solvers"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=FOLDER)
    parser.add_argument("--each", type=int, default=10, help="mutants of each solver")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the solvers whose names hold this text")
    given = parser.parse_args()
    entries = [entry for entry in solvers_in(given.folder) if given.only in entry["target"]]
    results: list[Shown] = []
    with ProcessPoolExecutor() as pool:
        trials = [
            pool.submit(trial, given.folder.resolve(), each, given.each, given.seed) for each in entries
        ]
        for each in (shown for future in trials for shown in future.result()):
            results.append(each)
            print(
                f"{each.outcome:10} {each.detection_seconds:4.1f} s {each.mutant}: {each.detail}", flush=True
            )
    for kind, is_program in (("functions", False), ("programs", True)):
        if own := [each for each in results if each.is_program == is_program]:
            counts = ", ".join(
                f"{count} {name}" for name, count in Counter(e.outcome for e in own).most_common()
            )
            slowest = max(each.detection_seconds for each in own)
            print(f"{len(own)} mutants of {kind}: {counts}. The slowest detection took {slowest:.1f} CPU-s.")


if __name__ == "__main__":
    main()
