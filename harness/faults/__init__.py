"""Copies of the reference solver with one planted fault each. Importing a module of them fills FAULTS."""

from cactus_median.harness.faults import planted, rare
from cactus_median.harness.faults.base import FAULTS

__all__ = ["FAULTS", "planted", "rare"]
