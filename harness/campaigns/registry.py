"""Which campaigns a run has, and in which order."""

from collections.abc import Sequence
from typing import Any

from cactus_median.harness.campaigns.base import CAMPAIGNS, ENDLESS, Campaign
from cactus_median.harness.campaigns.correctness import Correctness, UserGraphs
from cactus_median.harness.campaigns.edge_cases import EdgeCases
from cactus_median.harness.campaigns.exhaustive import Exhaustive
from cactus_median.harness.campaigns.faults import Faults
from cactus_median.harness.campaigns.large import Large
from cactus_median.harness.campaigns.scaling import Scaling
from cactus_median.harness.campaigns.search import Search
from cactus_median.harness.errors import UsageError
from cactus_median.harness.settings import Settings, require_among
from cactus_median.harness.solvers.solver import Solver

__all__ = ["CAMPAIGNS", "plan"]

_BY_DEFAULT = (Correctness, EdgeCases, Exhaustive, Large, Search, Faults, Scaling)


def plan(settings: Settings, solver: Solver, names: Sequence[str] = ()) -> list[Campaign[Any]]:
    """The campaigns to run, in order. Raises UsageError for settings that one of them cannot honour."""
    names = list(dict.fromkeys(names or settings.campaigns or _default_names(settings, solver)))
    require_among("campaign", names, CAMPAIGNS)
    names = with_largest_graphs(names, settings)
    for option, reader in (("expect", Scaling), ("graphs", Correctness)):
        if getattr(settings, option) is not None and reader.name not in names:
            raise UsageError(f"--{option} is for the {reader.name} campaign, which is not among those to run")
    taken = [size for size in settings.sizes if solver.accepts.clamp_size(size) == size]
    for size in settings.sizes:
        # A series of timings ends at its solver's limit, which others in a comparison may pass.
        if size not in taken and not (names == [Scaling.name] and taken and size > max(taken)):
            raise UsageError(
                f"--sizes {size} is outside the sizes that the solver takes, {solver.accepts.n_range}"
            )
    kinds = CAMPAIGNS | ({} if settings.graphs is None else {UserGraphs.name: UserGraphs})
    campaigns = [kinds[name](settings, solver, names) for name in names]
    # A campaign with no end of its own goes last, and takes the time that is left.
    return sorted(campaigns, key=lambda campaign: campaign.batch_count() == ENDLESS)


def with_largest_graphs(names: Sequence[str], settings: Settings) -> list[str]:
    """A time limit is for the largest graphs of --n-range, so the campaign that has them always runs."""
    return list(
        dict.fromkeys([*names, *([EdgeCases.name] if settings.time_limit and settings.n_range else [])])
    )


def _default_names(settings: Settings, solver: Solver) -> list[str]:
    if settings.graphs is not None:
        return [Correctness.name]
    return [each.name for each in _BY_DEFAULT if each is not Faults or each.name in solver.further_campaigns]
