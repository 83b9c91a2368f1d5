"""The Graph value, its checks, file formats and adapters."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.graph import Graph

if TYPE_CHECKING:
    from cactus_median.graphs.formats import read_graph, write_graph

__all__ = ["Graph", "GraphError", "read_graph", "write_graph"]


def __getattr__(name: str) -> Any:
    """Load the file formats when they are first used, since a solver's process never needs them."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.formats"), name)
