"""Copies of the reference solver with one planted fault each. Importing a module of them fills FAULTS."""

# A resumed run finds its place by the order of the faults, so the oldest modules come first.
from cactus_median.harness.faults import planted  # isort: split

from cactus_median.harness.faults import coincidences, subtle
from cactus_median.harness.faults.base import FAULTS

__all__ = ["FAULTS", "coincidences", "planted", "subtle"]
