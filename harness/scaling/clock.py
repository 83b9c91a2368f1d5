"""The seconds that a call is charged: computing in any thread and waiting, but not queueing for a core.

Wall time on a busy machine measures the neighbours, and CPU time misses a solver that sleeps.
"""

import os
import resource
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cactus_median.graphs import Graph
from cactus_median.graphs.engines import COMPILED, using_engine
from cactus_median.harness.solvers.launcher import own_queued
from cactus_median.oracle import floyd_warshall_median

_RESOLUTION = 1e-7  # keeps the logarithm of an empty call finite


class Timing(NamedTuple):
    seconds: float
    cpu: float


def charge(*, wall: float, cpu: float, main_cpu: float, queued: float, blocked: bool) -> Timing:
    """The seconds that count against a call: its CPU time and its sleep, but not its wait for a core.

    ``cpu`` covers all threads and children; ``main_cpu``, ``queued`` and ``blocked`` the main thread.
    """
    cpu = max(cpu, _RESOLUTION)
    if not blocked:
        return Timing(cpu, cpu)
    # How long other threads queued is lost when they end, so the load average stands in for it.
    helpers_queued = max(cpu - main_cpu, 0.0) * os.getloadavg()[0] / (os.cpu_count() or 1)
    return Timing(max(cpu, wall - queued - helpers_queued), cpu)


def time_call(call: Callable[[], object]) -> Timing:
    blocks, children = _times_blocked(), _children_cpu()
    wall, queued = _wall_and_queued()
    cpu, main_cpu = time.process_time(), time.thread_time()
    call()
    main_cpu, cpu = time.thread_time() - main_cpu, time.process_time() - cpu
    wall_after, queued_after = _wall_and_queued()
    return charge(
        wall=wall_after - wall,
        cpu=cpu + _children_cpu() - children,
        main_cpu=main_cpu,
        queued=queued_after - queued,
        blocked=_times_blocked() > blocks,
    )


def time_own_call(call: Callable[[], object]) -> float:
    """CPU seconds of a single-threaded call, whatever threads the solver has left spinning."""
    start = time.thread_time()
    call()
    return max(time.thread_time() - start, _RESOLUTION)


def _wall_and_queued() -> tuple[float, float]:
    while True:  # losing the core between the two readings would pass for sleep
        queued, wall = own_queued(), time.perf_counter()
        if own_queued() == queued:
            return wall, queued


def _times_blocked() -> int:
    return resource.getrusage(getattr(resource, "RUSAGE_THREAD", resource.RUSAGE_SELF)).ru_nvcsw


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_reference(graph: Graph) -> float:
    """Build adjacency lists and search them breadth first: linear beyond doubt, and not our code."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    def search() -> None:
        matrix = csr_array((np.ones(graph.m), tuple(graph.ends.T)), shape=(graph.n, graph.n))
        breadth_first_order(matrix, 0, directed=False)

    return time_own_call(search)


@using_engine(COMPILED)
def time_oracle(graph: Graph) -> float:
    return time_own_call(lambda: floyd_warshall_median(graph))
