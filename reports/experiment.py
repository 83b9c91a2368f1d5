"""The scaling records of a run, as one experiment on one or more solvers."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import fmean, geometric_mean, stdev
from typing import NamedTuple

from cactus_median.reports.folders import SolverResult
from cactus_median.reports.measurements import Fit, Measure, ShapeGrowth, ratio_interval
from cactus_median.reports.verdicts import Growth

CLEAR_LEAD = 1.2  # a smaller ratio of two times may be noise
MOST_DISCUSSED = 4  # solvers; each of the others has the same sentences in its own report

BySize = dict[int, float]

_FACTORS = ("shape", "weights", "lengths")


def mean_of(inputs: Iterable[ShapeGrowth], measure: Measure) -> BySize:
    """The geometric mean of the inputs' medians, at each size that all of them have."""
    medians = [each.series[measure].median_by_size for each in inputs]
    sizes = [n for n in (medians[0] if medians else ()) if all(n in each for each in medians)]
    return {n: geometric_mean(each[n] for each in medians) for n in sizes}


def quotients(top: BySize, bottom: BySize) -> BySize:
    return {n: value / bottom[n] for n, value in top.items() if n in bottom}


@dataclass(frozen=True)
class InputGroup:
    """The inputs on which one solver has one class of growth."""

    solver: str
    verdict: Growth
    inputs: dict[str, ShapeGrowth]
    where: str  # such as " on star"; empty if these are all the solver's inputs

    @property
    def name(self) -> str:
        return self.solver + self.where

    @property
    def basis(self) -> Measure:
        """The count that decided the class on the most inputs, or time if that decided it on all."""
        bases = Counter(each.basis for each in self.inputs.values())
        return max(bases, key=lambda basis: (basis is not Measure.TIME, bases[basis]))

    @property
    def only_timed(self) -> int:
        """On how many inputs time decided the class."""
        return sum(each.basis is Measure.TIME for each in self.inputs.values())

    @property
    def largest_fitted(self) -> int | None:
        """The size up to which the deciding measure was taken on every input."""
        return min((fit.sizes[-1] for fit in self.fits(self.basis)), default=None)

    def fits(self, measure: Measure) -> list[Fit]:
        return [each.fits[measure] for each in self.inputs.values() if measure in each.fits]

    def exponents(self, measure: Measure) -> str | None:
        """Such as "1.02 to 1.10": the least and the greatest of the inputs' fitted exponents."""
        found = sorted(fit.exponent for fit in self.fits(measure))
        return " to ".join(dict.fromkeys(f"{each:.2f}" for each in found[:1] + found[-1:])) or None

    def mean(self, measure: Measure) -> BySize:
        return mean_of((each for each in self.inputs.values() if each.series[measure]), measure)


class Crossover(NamedTuple):
    faster: str  # at larger sizes
    slower: str
    n: int


class Experiment:
    """Solvers are compared on the inputs on which the most of them were timed, or only on ``shape``."""

    def __init__(self, solvers: Mapping[str, SolverResult], shape: str | None = None) -> None:
        self.solvers = solvers
        self.timed = {name: each.scaling for name, each in solvers.items() if each.scaling.timed_inputs}
        # The report is about the user's solver, and sets it against the oracle.
        self.subject = min(solvers, key=lambda name: solvers[name].is_ours)
        self.oracle = next((name for name, each in solvers.items() if each.is_oracle), None)
        timed_on: dict[str, list[str]] = {}
        for name, record in self.timed.items():
            for title in record.timed_inputs.keys() & {shape} if shape else record.planned_inputs:
                timed_on.setdefault(title, []).append(name)
        self.compared = max(timed_on.values(), key=len, default=[])
        self.inputs = [title for title, names in timed_on.items() if names == self.compared]

    @property
    def where(self) -> str:
        return f"on {self.inputs[0]}" if len(self.inputs) == 1 else f"averaged over {len(self.inputs)} inputs"

    @property
    def discussed(self) -> list[str]:
        """The timed solvers that get sentences of their own, in the order given."""
        chosen = sorted(self.timed, key=lambda name: name not in (self.subject, self.oracle))[:MOST_DISCUSSED]
        return [name for name in self.timed if name in chosen]

    def mean(self, solver: str, measure: Measure) -> BySize:
        """A solver's cost over the inputs of the comparison. It is empty if the solver lacks one of them."""
        inputs = self.inputs if solver in self.compared else ()
        return mean_of((self.timed[solver].timed_inputs[title] for title in inputs), measure)

    @cached_property
    def times(self) -> dict[str, BySize]:
        return {name: self.mean(name, Measure.TIME) for name in self.compared}

    @cached_property
    def search_times(self) -> BySize:
        """The times of the breadth-first search. At each size, those beside the subject come first."""
        names = sorted(self.compared, key=lambda name: name == self.subject)
        times = {n: value for name in names for n, value in self.mean(name, Measure.REFERENCE).items()}
        return dict(sorted(times.items()))

    def speed_up(self, solver: str) -> BySize:
        """Floyd-Warshall's time over a solver's. It is timed on small graphs even where it is no solver."""
        if solver == self.oracle:
            return {}
        slow = self.times.get(self.oracle or "") or self.mean(solver, Measure.ORACLE)
        return quotients(slow, self.times.get(solver, {}))

    @cached_property
    def groups(self) -> list[InputGroup]:
        """For each solver, the inputs that have its class, and then those that differ from them."""
        groups = []
        for solver, record in self.timed.items():
            # An input that the search found counts only if it has a class that the grid lacks.
            classes = {each.verdict for each in record.planned_inputs.values()}
            inputs = record.planned_inputs | {
                title: each for title, each in record.timed_inputs.items() if each.verdict not in classes
            }
            verdicts = dict.fromkeys(each.verdict for each in inputs.values())
            for verdict in sorted(verdicts, key=lambda each: each is not record.summary.verdict):
                own = {title: each for title, each in inputs.items() if each.verdict is verdict}
                named = " and ".join(own) if len(own) <= 2 else f"{len(own)} of {len(inputs)} inputs"
                groups.append(InputGroup(solver, verdict, own, f" on {named}" if len(verdicts) > 1 else ""))
        return groups

    @property
    def has_same_graphs(self) -> bool:
        """Whether the solvers got the same graph at each point, as they do unless their limits differ."""
        seen: dict[tuple[str, str], str] = {}
        return all(
            seen.setdefault((title, point), checksum) == checksum
            for record in self.timed.values()
            for title, each in record.planned_inputs.items()
            for point, checksum in each.series.graphs.items()
        )


def crossovers(times: dict[str, BySize]) -> list[Crossover]:
    """For each pair of solvers, the size from which the one that ends clearly ahead stays ahead."""
    found = []
    for pair in combinations(times, 2):
        sizes = sorted(times[pair[0]].keys() & times[pair[1]].keys())
        if not sizes:
            continue
        faster, slower = sorted(pair, key=lambda name: times[name][sizes[-1]])
        leads = [math.log(times[slower][n] / times[faster][n]) for n in sizes]
        if min(leads[-1], -min(leads)) < math.log(CLEAR_LEAD):
            continue
        last = max(index for index, lead in enumerate(leads) if lead <= 0)
        share = leads[last] / (leads[last] - leads[last + 1])
        below, above = sizes[last : last + 2]
        n = below * (above / below) ** share
        found.append(Crossover(faster, slower, round(float(f"{n:.2g}"))))
    return sorted(found, key=lambda each: each.n)


class Effect(NamedTuple):
    factor: str
    slowest: str
    fastest: str
    n: int
    ratio: float
    low: float  # low to high is the 95% interval of the ratio
    high: float


def effects(shapes: dict[str, ShapeGrowth]) -> Iterator[Effect]:
    """Whether the shape or a distribution matters, at the largest size at which all inputs have two graphs.

    Each round times one graph of every input, so two levels of a factor are compared within a round, and the
    rounds give Student's interval for the logarithm of the ratio. The pair that is reported is the one
    furthest apart, so the interval is widened to hold for all pairs at once.
    """

    times = [each.series.time for each in shapes.values()]
    for n in reversed(times[0].sizes if times else []):
        if not all(n in each.sizes for each in times):
            continue
        rounds = sorted(set.intersection(*(set(each.instances_at(n)) for each in times)))
        if len(rounds) > 1:
            break
    else:
        return
    for factor in _FACTORS:
        levels: dict[str, list[dict[int, float]]] = {}
        for each in shapes.values():
            levels.setdefault(each.factors.get(factor, ""), []).append(each.series.time.by_instance(n))
        if len(levels) < 2:
            continue
        logs = {
            level: [fmean(math.log(each[instance]) for each in inputs) for instance in rounds]
            for level, inputs in levels.items()
        }
        fastest, *_, slowest = sorted(logs, key=lambda level: fmean(logs[level]))
        gaps = [slow - fast for slow, fast in zip(logs[slowest], logs[fastest], strict=True)]
        mean, error = fmean(gaps), stdev(gaps) / math.sqrt(len(gaps))
        interval = ratio_interval(mean, error, len(gaps) - 1, math.comb(len(levels), 2))
        yield Effect(factor, slowest, fastest, n, math.exp(min(mean, 700)), *interval)
