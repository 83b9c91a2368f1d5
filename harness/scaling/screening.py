"""Look for the input on which a solver is slowest, among shapes, patterns of values and orders of ids.

Each input is timed once, at a size where quadratic work shows even inside a C call. The slowest go on to
larger sizes: a constant factor stays as it is, noise averages out, and a quadratic term gains on the rest.
"""

import time
from collections.abc import Sequence
from itertools import product
from statistics import median_low

from cactus_median.generators.timing_inputs import ID_ORDERS, VALUE_PATTERNS, NoRoom, TimingInput
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.scaling import grid
from cactus_median.harness.scaling.classes import STEEPER_THAN_N_LOG_N
from cactus_median.harness.scaling.inputs import Input, Patterned
from cactus_median.harness.scaling.meter import Meter
from cactus_median.harness.scaling.verdict import judge
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.measurements import ScreenedInput
from cactus_median.reports.verdicts import Verdict

_SHARE = 0.06  # of the seconds for an input, for each main shape and pattern of values
_FIRST_SIZE = 2**14
_FINALISTS = 3
_MOST_ROUNDS = 5

# Times as long as the plain input takes.
_SUSPECT = 1.5  # gets a series of its own
_CLEAR = 8  # needs no further round
_STOPPED = 40  # is not waited for
_SHORTEST_SUSPECT = 1e-3  # seconds; shorter times vary more than that by themselves


class Screening:
    def __init__(self, meter: Meter, plain: Input, sizes: Sequence[int]) -> None:
        """Inputs are compared with a ``plain`` one, whose series is extended to the sizes screened."""
        self._meter, self._plain, self._measured = meter, plain, meter.measured(plain)
        self._sizes = [n for n in sizes if meter.takes(plain, n)]
        self._patterns, design = _patterns_for(meter.solver), meter.design
        # These are the seconds for the first round, and the later ones take about as long together.
        # A solver that is quadratic on every input leaves less to find.
        seconds = (
            design.budget if self._is_steep() else _SHARE * len(self._patterns) * design.seconds_per_input
        )
        self._budget = seconds * min(len(design.settings.planned_shapes), len(grid.MAIN_SHAPES))
        self._spent = 0.0
        self._probes: dict[TimingInput, ScreenedInput] = {}
        self._earlier: dict[TimingInput, float] = {}  # the relative times before the last round

    def suspects(self) -> dict[Input, ScreenedInput]:
        """The one or two inputs that stood out, if any. Every probe goes into the record."""
        required, optional = self._candidates()
        size = self._first_size(self._budget / len(required))
        self._round(size, required, optional)
        for number in range(1, _MOST_ROUNDS):
            chosen = self._promoted(number, [case for case in self._ranked() if self._probes[case].n == size])
            larger = [n for n in self._sizes if n > size][: 2 if number == 1 else 1]
            if not (chosen and larger) or self._is_steep() or self._has_clear_case():
                break
            self._round(size := larger[-1], chosen)
        ranked = [(case, self._probes[case]) for case in self._ranked()]
        self._meter.record.details.probes = [probe for _, probe in ranked]
        return {
            Patterned(case, self._meter.solver.accepts): probe
            for case, probe in ranked[: 1 if self._has_clear_case() else 2]
            if probe.relative >= _SUSPECT and probe.seconds >= _SHORTEST_SUSPECT
        }

    def _is_steep(self) -> bool:
        return judge(self._measured).verdict in STEEPER_THAN_N_LOG_N

    def _candidates(self) -> tuple[list[TimingInput], list[TimingInput]]:
        """All combinations, as those that must be tried and the rest.

        The former hold a Latin square, in which any two of a main shape, a pattern and an order of ids meet.
        """
        settings, patterns = self._meter.design.settings, self._patterns
        shapes = settings.planned_shapes
        main = [shape for shape in shapes if shape in grid.MAIN_SHAPES] or shapes[:1]
        plain = Patterned.plain(shapes[0], settings.seed, self._meter.solver.accepts).pattern

        def turn(case: TimingInput) -> int:
            if case.is_plain or (case.values == "random" and case.shape in main):
                return 0
            offset = ID_ORDERS.index(case.ids) + shapes.index(case.shape) + patterns.index(case.values)
            return offset % len(ID_ORDERS) + len(ID_ORDERS) * (case.shape not in main)

        cases = (
            plain._replace(shape=shape, values=values, ids=ids)
            for values, shape, ids in product(patterns, shapes, ID_ORDERS)
        )
        ordered = sorted((case for case in cases if case != plain), key=turn)
        # Cycles break up the order of a chain, so only a path is sorted from end to end.
        paths = [
            plain._replace(shape="chain", values=values, ids=ids, max_cycle=2)
            for values, ids in product(("equal", "increasing", "increasing-length"), ID_ORDERS[1:])
            if "chain" in shapes
        ]
        required = list(dict.fromkeys([*(case for case in ordered if not turn(case)), *paths]))
        return required, [case for case in ordered if case not in required]

    def _first_size(self, seconds: float) -> int:
        """The largest size at which the plain input's work, apart from the start, takes no longer."""
        meter, times = self._meter, self._measured.time
        within = {n: cost for n, cost in times.median_by_size.items() if cost <= meter.startup + seconds}
        size = max(within, default=times.sizes[0])
        cost = times.median_by_size[size]
        # Work must also show beside a slow start.
        ceiling = min(_FIRST_SIZE * (2 if meter.startup > seconds / 2 else 1), self._sizes[-1])
        # A series ends early for want of time to repeat it, so a single call can go further.
        half = max((n for n in times.sizes if n <= size // 2), default=times.sizes[0])
        growth = max(times.medians[-1] / times.median_by_size[half], 2)
        while times.sizes[-1] <= size < ceiling and cost * growth <= meter.startup + seconds:
            size, cost = 2 * size, cost * growth
        return max((n for n in self._sizes if n <= min(size, ceiling)), default=self._sizes[0])

    def _ranked(self) -> list[TimingInput]:
        return sorted(self._probes, key=lambda case: -self._probes[case].relative)

    def _has_clear_case(self) -> bool:
        return any(probe.relative >= _CLEAR for probe in self._probes.values())

    def _promoted(self, number: int, ranked: list[TimingInput]) -> list[TimingInput]:
        """The inputs of a later round, out of those of the round before, which are ranked slowest first."""
        if number <= 2:
            # Ids in order spare cache misses, which hides other work, so each order has its own usual time.
            relative = {case: self._probes[case].relative for case in ranked}
            by_order = {
                case.ids: [relative[each] for each in ranked if each.ids == case.ids] for case in ranked
            }
            unusual = sorted(ranked, key=lambda case: median_low(by_order[case.ids]) / relative[case])
            if number == 2:
                return list(dict.fromkeys([*ranked[:1], *unusual]))[:_FINALISTS]
            # A faint quadratic term is still below the noise, so each pattern sends its slowest.
            of_each_pattern = {case.values: case for case in reversed(unusual)}
            return list(dict.fromkeys([*ranked[:1], *unusual[:_FINALISTS], *of_each_pattern.values()]))
        # Keep doubling n while this input's time grows faster than the plain shape's.
        return [
            case
            for case in ranked[:1]
            if max(_SUSPECT, self._earlier[case]) <= self._probes[case].relative < 2 * _SUSPECT
        ]

    def _round(self, size: int, required: list[TimingInput], optional: Sequence[TimingInput] = ()) -> None:
        meter, times = self._meter, self._measured.time
        self._earlier = {case: probe.relative for case, probe in self._probes.items()}
        grid.extend(meter, self._plain, self._sizes, 0, size)
        for index, case in enumerate([*required, *optional]):
            may_stop = index >= len(required) or self._has_clear_case()
            if (may_stop and self._spent > self._budget) or size not in times.sizes or meter.gave_out:
                return
            if meter.warm_up(self._plain):
                self._probe(case, size, times.median_by_size[size])

    def _probe(self, pattern: TimingInput, size: int, usual: float) -> None:
        meter, source = self._meter, Patterned(pattern, self._meter.solver.accepts)
        limit, started = min(1 + _STOPPED * usual, meter.solver.limits.timeout), time.thread_time()
        takes = meter.solver.interface.takes
        try:
            case = source.case(size)
            self._spent += time.thread_time() - started
            if not takes(case.graph):
                return
            samples = [meter.gauge.time(case, limit)]
            # A long time may be noise, or a first call's compilation.
            if samples[0].seconds >= _SUSPECT * usual and takes((case := source.case(size, 1)).graph):
                samples.append(meter.gauge.time(case, limit))
        except NoRoom:
            return
        except ExecutionError as error:
            if error.verdict not in (Verdict.TIMEOUT, Verdict.MEMORY):
                return meter.give_out(source, case, Failure.from_error(error))
            meter.lost_worker()  # a series of its own will tell a hang from slowness
            relative = max(limit / usual, _CLEAR)
            self._probes[pattern] = ScreenedInput(source.name, size, limit, relative, timed_out=True)
            self._spent += limit
            return
        seconds = min(sample.seconds for sample in samples)
        self._probes[pattern] = ScreenedInput(source.name, size, seconds, seconds / usual)
        self._spent += sum(sample.spent for sample in samples)


def _patterns_for(solver: Solver) -> list[str]:
    domain = solver.accepts
    # Numbers beyond 64 bits take our own solver off its compiled kernels, which is no matter of growth.
    huge = "huge" in domain.allowed and not (
        domain.weight_range or domain.length_range or solver.ships_with_us
    )
    return [name for name in VALUE_PATTERNS if huge or name != "huge-colliding"]
