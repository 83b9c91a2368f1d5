"""Exact weighted medians of graphs, and a harness that tests any median solver.

Names are loaded when they are first used, so importing the package costs nothing.

>>> import cactus_median as cm
>>> cm.solve(cm.Graph(3, [(0, 1), (1, 2)])).medians
[1]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cactus_median.api import check, run
    from cactus_median.generators import random_cactus
    from cactus_median.graphs import Graph, GraphError, read_graph, write_graph
    from cactus_median.harness.errors import RunError, UsageError
    from cactus_median.reports.result import RunResult, load
    from cactus_median.solver import CentreResult, MedianResult, find_centres, find_medians, solve

__version__ = "0.3.0"

__all__ = [
    "CentreResult",
    "Graph",
    "GraphError",
    "MedianResult",
    "RunError",
    "RunResult",
    "UsageError",
    "__version__",
    "check",
    "find_centres",
    "find_medians",
    "load",
    "random_cactus",
    "read_graph",
    "run",
    "solve",
    "write_graph",
]

_MODULES = {
    "api": ("check", "run"),
    "generators": ("random_cactus",),
    "graphs": ("Graph", "GraphError", "read_graph", "write_graph"),
    "harness.errors": ("RunError", "UsageError"),
    "reports.result": ("RunResult", "load"),
    "solver": ("CentreResult", "MedianResult", "find_centres", "find_medians", "solve"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
