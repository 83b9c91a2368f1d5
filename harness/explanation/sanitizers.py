"""Run a failing C, C++ or Rust source under sanitizers, to find the line at fault."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from msgspec import structs

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.reports.verdicts import Verdict

_SUFFIXES = (".c", ".cpp", ".cc", ".cxx", ".c++", ".rs")
_TIMEOUT = 2.0  # seconds


class SanitizedBuild:
    """Builds in the background, so that the failing case can be shrunk meanwhile."""

    def __init__(self, settings: Settings) -> None:
        self._source, self._thread = Path(settings.source or ""), ThreadPoolExecutor(1)
        self._checker = self._thread.submit(self._build, settings)

    def report(self, graph: Graph, seconds: float) -> str | None:
        """What the sanitizers say of the solver's own file, if they stop it on this graph within so long."""
        if not wait([self._checker], max(seconds, 0)).done or (checker := self._checker.result()) is None:
            return None
        found, name = None, self._source.name
        with suppress(GraphError), checker.runner.within(_TIMEOUT):
            found = checker.check(graph)
        lines = found.transcript.printed.splitlines() if found and found.verdict is Verdict.CRASH else []
        if not any(f"{name}:" in line for line in lines):
            return None
        return f"Under --sanitize: {_kind_and_place(lines, name)}"

    def close(self) -> None:
        with self._thread:
            if checker := self._checker.result():
                checker.close()

    def _build(self, settings: Settings) -> Checker | None:
        if settings.sanitize or self._source.suffix.lower() not in _SUFFIXES:
            return None
        with suppress(GraphError):  # the sanitizers' libraries may be missing
            solver = solver_from(structs.replace(settings, sanitize=True))
            return Checker(solver.without_time_limit())
        return None


def _kind_and_place(lines: list[str], name: str) -> str:
    """The kind of error, and the first place in the solver's own file."""
    at = next(index for index, line in enumerate(lines) if f"{name}:" in line)
    place = name + lines[at].partition(name)[2].rstrip(": ")
    if "runtime error" in place:
        return place
    kinds = (line.partition("Sanitizer: ")[2].split(" ")[0] for line in lines)
    return f"{next(filter(None, kinds), ' '.join(lines[at + 1 : at + 2]))} at {place}"
