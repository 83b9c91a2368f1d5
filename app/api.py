"""Run campaigns from Python. The command line calls the same function."""

import os
from typing import Any

from cactus_median.harness.errors import UsageError
from cactus_median.harness.observer import Observer
from cactus_median.harness.running.check import check as check_solver
from cactus_median.harness.running.config import read_request
from cactus_median.harness.running.start import run_campaigns
from cactus_median.progress import ProgressObserver
from cactus_median.reports.brief import brief_verdict
from cactus_median.reports.result import RunResult
from cactus_median.reports.verdicts import Status


def run(
    *campaigns: str,
    solver: Any = None,
    config: str | os.PathLike[str] | None = None,
    resume: bool = False,
    progress: bool = False,
    **options: Any,
) -> RunResult:
    """Test a solver, ours by default, with the named campaigns or the usual ones.

    ``solver`` is any callable, a name as for ``--solver``, or a list or dict of them to compare. The other
    options are those of ``cactus-median run``, with _ for -, and ``oracle``, ``checker`` and ``input`` may be
    callables too. Nothing is printed without ``progress``, and nothing is written without ``out``.

    A wrong solver gives a result that has not ``passed``. Raises UsageError for a bad option, for a solver
    that cannot be loaded, and for one that is wrong under an assumed reading, with its counterexample. Raises
    RunError if the workers are lost.

    >>> result = run("correctness", solver=lambda graph: [0], cases=100, jobs=1)
    >>> result.passed, result.failures[0].graph.n
    (False, 2)
    """
    given = {"campaigns": campaigns or None, "solver": solver, **options}
    result = run_with(ProgressObserver() if progress else Observer(), given, config, resume=resume)
    if result.only and result.status is Status.MISMATCH:
        raise UsageError(brief_verdict(result.only))
    return result


def check(solver: Any = None, *, config: str | os.PathLike[str] | None = None, **options: Any) -> RunResult:
    """Test a solver until its first failure, as ``cactus-median check`` does.

    ``solver`` is a callable, a source file or ``file.py:func``. The options are those of the command, with _
    for -, and ``oracle``, ``checker`` and ``input`` may be callables too. The result prints as the command's
    screen. A mismatch gives a result that has not ``passed``.

    Failures are kept in ``.cactus-median/``. Raises UsageError for a bad option or an unusable solver.
    """
    return check_solver(read_request({"solver": solver, **options}).overriding_file(config), Observer())


def run_with(
    observer: Observer, given: dict[str, Any], config: str | os.PathLike[str] | None, **how: bool
) -> RunResult:
    return run_campaigns(read_request(given).overriding_file(config), observer, **how)
