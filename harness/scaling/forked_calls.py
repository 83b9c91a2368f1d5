"""Run under valgrind: call a Python solver on each graph of a job, in a child process of its own.

Valgrind reports one total a process, and a child's includes its parent's so far. So each call is
paired with a child that does nothing, and the interpreter starts only once.
"""

import gc
import os
import pickle
import resource
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from cactus_median.harness.interfaces.returned import call_to_the_end

_STARTED_A_PROCESS = 2  # a child's exit status


def main(folder: Path) -> None:
    """The job holds a list of arguments for each call. The first call only runs the imports."""
    sys.path[:], start, arguments, sizes, answers = pickle.loads((folder / "job").read_bytes())
    if answers is not None:
        _stub_our_solver({id(each[0]): answer for each, answer in zip(arguments, answers, strict=True)})
    solver = start.load()
    gc.disable()
    calls = [partial(call_to_the_end, solver, each, n) for each, n in zip(arguments, sizes, strict=True)]
    calls[0]()
    if threading.active_count() > 1:
        sys.exit("the solver keeps threads between calls, and they would not survive a fork")
    children = []
    for call in calls[1:]:
        children += [_in_child(lambda: None), _in_child(call)]
        _wait_for(children[-4:-2])  # two calls run at a time, which changes no count
    _wait_for(children[-2:])
    (folder / "children").write_text(" ".join(map(str, children)))


def _stub_our_solver(known: dict[int, Any]) -> None:
    """Have our own solve answer from memory, so that a wrapper's work is counted alone.

    Compiling takes minutes under valgrind, and the uncompiled kernels would drown all else.
    The line count covers them.
    """
    import cactus_median.solver as package

    solve = package.solve

    def stub(graph: Any, *arguments: Any, **options: Any) -> Any:
        return known[id(graph)] if id(graph) in known else solve(graph, *arguments, **options)

    setattr(package, solve.__name__, stub)


def _in_child(call: Callable[[], object]) -> int:
    child = os.fork()
    if not child:
        try:
            call()
            os._exit(_STARTED_A_PROCESS if any(resource.getrusage(resource.RUSAGE_CHILDREN)) else 0)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
    return child


def _wait_for(children: list[int]) -> None:
    statuses = [os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) for child in children]
    if _STARTED_A_PROCESS in statuses:
        sys.exit("the solver starts other processes, whose work would be missing from the count")
    if any(statuses):
        sys.exit("the solver failed")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
