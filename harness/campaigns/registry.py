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

__all__ = ["CAMPAIGNS", "plan", "with_required_campaigns"]

_BY_DEFAULT = (Correctness, EdgeCases, Exhaustive, Large, Search, Faults, Scaling)


def plan(settings: Settings, solver: Solver, names: Sequence[str] = ()) -> list[Campaign[Any]]:
    """The campaigns to run, in order. Raises UsageError for settings that one of them cannot honour."""
    names = list(dict.fromkeys(names or settings.campaigns or _default_names(settings, solver)))
    require_among("campaign", names, CAMPAIGNS)
    _require_sizes_in_range(settings, solver, only_timed=names == [Scaling.name])
    names = with_required_campaigns(names, settings)
    for option, campaign in (("expect", Scaling), ("graphs", Correctness)):
        if getattr(settings, option) is not None and campaign.name not in names:
            raise UsageError(
                f"--{option} is for the {campaign.name} campaign, which is not among those to run"
            )
    # With --graphs, the user's files replace the random cases of correctness.
    kinds = CAMPAIGNS | ({} if settings.graphs is None else {UserGraphs.name: UserGraphs})
    campaigns = [kinds[name](settings, solver, names) for name in names]
    # A campaign with no end of its own goes last, and takes the time that is left.
    return sorted(campaigns, key=lambda campaign: campaign.batch_count() == ENDLESS)


def _require_sizes_in_range(settings: Settings, solver: Solver, *, only_timed: bool) -> None:
    """A solver that is only timed may be named larger sizes: it stops early, and the other solvers go on."""
    accepted = [size for size in settings.sizes if solver.accepts.clamp_size(size) == size]
    for size in settings.sizes:
        if size not in accepted and not (only_timed and accepted and size > max(accepted)):
            raise UsageError(
                f"--sizes {size} is outside the sizes that the solver takes, {solver.accepts.n_range}"
            )


def with_required_campaigns(names: Sequence[str], settings: Settings) -> list[str]:
    """With both --time-limit and --n-range, add edge-cases, which has the graphs of the greatest size."""
    return list(
        dict.fromkeys([*names, *([EdgeCases.name] if settings.time_limit and settings.n_range else [])])
    )


def _default_names(settings: Settings, solver: Solver) -> list[str]:
    if settings.graphs is not None:
        return [Correctness.name]
    # Faults tests the harness itself, so only our own solver asks for it.
    return [each.name for each in _BY_DEFAULT if each is not Faults or each.name in solver.further_campaigns]
