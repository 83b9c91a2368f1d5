"""The lines and branches of a Python solver that some graphs do not reach. It runs in the sandbox."""

import ast
import os
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import NamedTuple

from cactus_median.graphs import Graph
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.search.constants import is_library, reachable_from
from cactus_median.harness.solvers.function_starts import Function


class Unreached(NamedTuple):
    file: str
    lines: list[int]
    branches: list[int]  # lines that were reached, but not left in every way


def unreached(function: Function, interface: FunctionInterface, graphs: Sequence[Graph]) -> list[Unreached]:
    """One entry for each source file. Only the bodies of functions that the solver refers to count."""
    import coverage

    starts: dict[str, set[int]] = {}
    for each in reachable_from(function):
        if (
            isinstance(each, FunctionType)
            and not is_library(each.__module__)
            and os.path.isfile(each.__code__.co_filename)
        ):
            starts.setdefault(each.__code__.co_filename, set()).add(each.__code__.co_firstlineno)
    if not starts:
        return []
    measured = coverage.Coverage(data_file=None, branch=True, config_file=False)
    with warnings.catch_warnings(action="ignore"), measured.collect():
        for graph in graphs:
            with suppress(Exception):  # the other batches report its failures
                function(*interface.arguments_for(graph))
    found = []
    for file, first_lines in sorted(starts.items()):
        with suppress(coverage.CoverageException, SyntaxError, OSError):  # the file may have changed
            inside = _body_lines(file, first_lines)
            missing = [line for line in measured.analysis2(file)[3] if line in inside]
            partial = [
                line for line, (ways, taken) in measured.branch_stats(file).items() if 0 < taken < ways
            ]
            found.append(Unreached(os.path.basename(file), missing, sorted(inside.intersection(partial))))
    return found


def _body_lines(file: str, first_lines: set[int]) -> set[int]:
    return {
        line
        for node in ast.walk(ast.parse(Path(file).read_bytes()))
        if isinstance(node, ast.FunctionDef)
        and min([node.lineno, *(each.lineno for each in node.decorator_list)]) in first_lines
        for line in range(node.body[0].lineno, (node.end_lineno or 0) + 1)
    }
