"""Why a run cannot start or go on. Bad input gives a GraphError, so one ``except`` catches all of it."""

from cactus_median.graphs import GraphError


class UsageError(GraphError):
    """An option, a config file or a solver cannot be used as given."""


class RunError(GraphError):
    """The run cannot go on, through no fault of the solver, as when it loses its workers."""


class HostError(RunError):
    """The machine could not give a solver its input or its process, as on a full disk."""


class InternalError(Exception):
    """A fault of cactus-median itself, met in the solver's process. The solver is not blamed for it."""
