"""Take one solver's measurements, enter them in the record, and deal with a solver that gives out.

A measurement only ever adds to the record. So a run can stop after any batch, and ``MeasuredSoFar`` is all
that a resumed run has to rebuild.
"""

import math
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Protocol

from msgspec.structs import replace

from cactus_median.generators.timing_inputs import NoRoom
from cactus_median.graphs import Graph
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.scaling import clock
from cactus_median.harness.scaling.design import Cost, Design
from cactus_median.harness.scaling.gauges import GAUGES
from cactus_median.harness.scaling.inputs import Input, TimedCase
from cactus_median.harness.solvers.checker import Checker, Outcome
from cactus_median.harness.solvers.reach import Reach
from cactus_median.reports.measurements import Measurements, PartialMeasurement
from cactus_median.reports.records import ScalingDetails, ScalingRecord, Summary
from cactus_median.reports.verdicts import Verdict

# Unless --repeats is given, a graph is timed again while that takes under this share of a series' budget.
_MOST_REPEATS, _REPEATS_SHARE = 3, 0.02
_ORACLE_STEPS_PER_SECOND = 2.5e7  # of a series' budget; the oracle then takes a few percent of it
_LARGEST_CHECKED = 100_000  # beyond, a check takes longer than all the timing; the campaign large is for that
_EVERY_INPUT = ""

# The seconds of each yardstick, by graph and repeat. The solvers of a comparison share them.
Beside = dict[tuple[Callable[[Graph], float], str, int], float]


class Results(Protocol):
    """Where a batch enters what it finds."""

    record: ScalingRecord

    def add(self, outcome: Outcome) -> None: ...


class MeasuredSoFar:
    """What has been measured of one solver so far, by the name of the input."""

    def __init__(self, details: ScalingDetails | None = None) -> None:
        details = details or ScalingDetails()
        self.measured: dict[str, Measurements] = defaultdict(Measurements)
        self.costs: dict[str, dict[int, Cost]] = defaultdict(dict)
        self.ended, self.startups = dict(details.ended), list(details.startup)
        self.wrong: set[str] = set()
        for reading in details.readings:
            self.add(reading)

    def add(self, reading: PartialMeasurement) -> None:
        self.measured[reading.name].absorb(reading.measured)
        for n, seconds in reading.measured.time.median_by_size.items():
            self.costs[reading.name].setdefault(n, Cost(seconds, reading.spent))


class Meter:
    """Serves one batch."""

    def __init__(self, checker: Checker, results: Results, design: Design, progress: MeasuredSoFar) -> None:
        self._checker, self._results, self.design, self.progress = checker, results, design, progress
        self.solver = checker.solver
        self.gauge = GAUGES[self.solver.kind](self.solver, checker.runner)
        self._warm: Input | None = None

    @property
    def record(self) -> ScalingRecord:
        return self._results.record

    @property
    def startup(self) -> float:
        """Seconds on the smallest graph."""
        return statistics.median(self.progress.startups or [0.0])

    @property
    def gave_out(self) -> bool:
        """Whether a series ended at a crash, a hang or a limit."""
        return bool(self.progress.ended)

    def measured(self, source: Input) -> Measurements:
        return self.progress.measured[source.name]

    def keep(self, source: Input, measured: Measurements, command: str = "", spent: float = 0.0) -> None:
        reading = PartialMeasurement(source.name, source.factors, measured, command, spent)
        self.record.details.readings.append(reading)
        self.progress.add(reading)

    def takes(self, source: Input, n: int) -> bool:
        """Whether a size is within the solver's limits, and below any at which it gave out."""
        ended = min(self.progress.ended.get(name, math.inf) for name in (source.name, _EVERY_INPUT))
        return self.design.smallest <= n <= self.design.top(source) and n < ended

    def warm_up(self, source: Input, *, time_start: bool = False) -> bool:
        """False if the solver gives out on the smallest graph."""
        if self._warm == source and not time_start:
            return True
        if (case := self.case(source, self.design.smallest)) is None:
            return self.takes(source, self.design.smallest)
        try:
            self.gauge.warm_up(case)
            if time_start:
                self.record.details.startup.append(seconds := self.gauge.time(case).seconds)
                self.progress.startups.append(seconds)
                clock.time_reference(case.graph)
                if self._times_oracle(source, case.graph.n):
                    clock.time_oracle(case.graph)
        except ExecutionError as error:
            self.give_out(source, case, Failure.from_error(error))
            if not self.progress.startups:  # every input would end the same way
                self._end(_EVERY_INPUT, 1)
            return False
        self._warm = source
        return True

    def case(self, source: Input, n: int, instance: int = 0) -> TimedCase | None:
        """None if the solver's limits leave no room for it, or if its input function declines it."""
        try:
            case = source.case(n, instance)
        except NoRoom as error:
            self._end(source.name, n)
            summary = self.record.summary
            missing = summary.unmet if self.design.is_fixed(source) else summary.not_run
            missing.append(f"{source.name} from n = {n:,} ({error})")
            return None
        return case if self.solver.interface.takes(case.graph) else None

    def samples(self, source: Input, n: int, instance: int, beside: Beside) -> Iterator[None]:
        """Time one graph. It yields after each repeat, so that solvers can take turns."""
        design, taken, started = self.design, Measurements(), time.thread_time()
        if (case := self.case(source, n, instance)) is None:
            self.record.summary.skipped += self.takes(source, n)
            return
        spent = time.thread_time() - started
        if not self.warm_up(source):
            return
        is_new = n not in self.measured(source).time.sizes
        if is_new and n in design.settings.sizes and n <= _LARGEST_CHECKED and not self.check(source, case):
            return
        for repeat in range(design.settings.repeats or _MOST_REPEATS):
            if repeat and not design.settings.repeats and spent > _REPEATS_SHARE * design.budget:
                break
            given = self.gauge.for_repeat(case, repeat)
            try:
                if is_new and not (repeat or case.keeps_ids) and self._was_quick(source):
                    # A new size may take the solver down a path whose code has yet to be loaded.
                    self.gauge.warm_up(given := self.gauge.for_repeat(case, n - 1))
                    given = case
                sample = self.gauge.time(given)
            except ExecutionError as error:
                self.give_out(source, given, Failure.from_error(error))
                break
            if sample.cpu > (self.solver.limits.time_limit or math.inf) and not self.check(source, given):
                break
            series = {clock.time_reference: taken.reference}
            if not repeat and self._times_oracle(source, n):
                series[clock.time_oracle] = taken.oracle
            for yardstick, times in series.items():
                if (key := (yardstick, case.id, repeat)) not in beside:
                    beside[key] = yardstick(given.graph)
                times.add(n, beside[key], instance)
            taken.time.add(n, sample.seconds, instance)
            taken.cpu.add(n, sample.cpu, instance)
            if sample.peak_bytes is not None:
                taken.memory.add(n, sample.peak_bytes, instance)
            spent += sample.spent + taken.reference.at(n)[-1]
            yield
        if taken.time:
            taken.graphs[f"{n}/{instance}"] = case.checksum
            self.record.cases += 1
            self.keep(source, taken, case.command if is_new else "", spent)
            if not case.command:
                self.record.notes.append(f"{source.name}: the numbers were fitted to the solver's limits.")

    def check(self, source: Input, case: TimedCase) -> bool:
        """Check an answer, and return whether timing can go on. It does after a wrong one."""
        if source.name in self.progress.wrong:
            return True
        if (failure := self._checker.check(case.graph)) is None:
            self.record.largest_n = max(self.record.largest_n, case.graph.n)
        elif failure.verdict.is_wrong_answer or failure.verdict is Verdict.GARBAGE:
            self.progress.wrong.add(source.name)
            self.record.summary.wrong_answers += 1
            self.record.cases -= 1  # the graph counts once, when it is timed
            self._results.add(Outcome.of(case, failure))
        else:
            self.give_out(source, case, failure)
            return False
        return True

    def give_out(self, source: Input, case: TimedCase, failure: Failure) -> None:
        """End a series. That is a failure, unless the graph is merely too large for the solver."""
        n, self._warm, summary = case.graph.n, None, self.record.summary
        self._end(source.name, n)
        named = [size for size in self.design.settings.sizes if n <= size <= self.design.top(source)]
        reach, found = Reach(self._checker, named), Summary()
        if (outcome := reach.outcome(case, case.graph, failure)).failure:
            return self._results.add(outcome)
        for size in named:
            reach.admits(size)
        reach.report(source.name, found)
        reached = max((size for size in self.measured(source).time.sizes if size < n), default=0)
        for shortfall in found.shortfalls:
            if named:
                summary.shortfalls.append(replace(shortfall, reached=reached))
            else:
                summary.not_run.append(f"{source.name} from n = {n:,} ({shortfall.cause})")

    def lost_worker(self) -> None:
        """The solver's process may have been replaced, so it needs a new warm-up."""
        self._warm = None

    def _end(self, name: str, n: int) -> None:
        self.progress.ended[name] = n
        self.record.details.ended.append((name, n))

    def _was_quick(self, source: Input) -> bool:
        costs = self.progress.costs[source.name].values()
        return all(cost.call <= _REPEATS_SHARE * self.design.budget for cost in costs)

    def _times_oracle(self, source: Input, n: int) -> bool:
        is_quick = n**3 <= self.design.budget * _ORACLE_STEPS_PER_SECOND
        return is_quick and bool(source.factors) and self.solver.problem.has_distance_sums
