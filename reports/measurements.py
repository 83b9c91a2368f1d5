"""What the scaling campaign records: series of measurements over growing sizes, and their fits."""

import math
import statistics
from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct, field

from cactus_median.reports.verdicts import Growth

PositiveFloat = Annotated[float, Meta(gt=0, lt=1e300)]
Size = Annotated[int, Meta(ge=1, le=2**62)]

CLEAR_OF_STARTUP = 4  # a time shows growth once it is this many times that of the smallest graph
STEEPEST_FITTED = 5.0  # exponents are fitted from 0 to this


class Measure(StrEnum):
    """A series of Measurements that can be fitted."""

    LINES = "lines"
    INSTRUCTIONS = "instructions"
    HOTSPOT = "part"
    TIME = "time"
    REFERENCE = "reference"
    ORACLE = "oracle"
    MEMORY = "memory"

    @property
    def noun(self) -> str:
        nouns = {"LINES": "executed lines", "HOTSPOT": "steps of a hotspot", "REFERENCE": "BFS"}
        return nouns.get(self.name, self.value)


class Series(Struct):
    """``samples[i]`` holds the values at ``sizes[i]``, and ``instances[i]`` the graph that gave each.

    Sizes ascend. Where no instances are recorded, each value counts as an instance of its own.
    """

    sizes: list[Size] = []
    samples: list[Annotated[list[PositiveFloat], Meta(min_length=1)]] = []
    instances: list[list[int]] = []

    def __post_init__(self) -> None:
        if len(self.sizes) != len(self.samples):
            raise ValueError("a series needs one list of samples for each size")
        if self.instances and list(map(len, self.instances)) != list(map(len, self.samples)):
            raise ValueError("a series needs one instance for each sample")

    def __len__(self) -> int:
        return len(self.sizes)

    def add(self, size: int, sample: float, instance: int = 0) -> None:
        self.instances = self.instances or list(map(self.instances_at, self.sizes))
        if size not in self.sizes:
            position = sum(other < size for other in self.sizes)
            self.sizes.insert(position, size)
            self.samples.insert(position, [])
            self.instances.insert(position, [])
        self.at(size).append(sample)
        self.instances_at(size).append(instance)

    def at(self, size: int) -> list[float]:
        return self.samples[self.sizes.index(size)]

    def instances_at(self, size: int) -> list[int]:
        return self.instances[self.sizes.index(size)] if self.instances else list(range(len(self.at(size))))

    def repeats(self, size: int) -> dict[int, list[float]]:
        """The values at a size, by instance."""
        grouped: dict[int, list[float]] = {}
        for instance, sample in zip(self.instances_at(size), self.at(size), strict=True):
            grouped.setdefault(instance, []).append(sample)
        return grouped

    def by_instance(self, size: int) -> dict[int, float]:
        return {instance: statistics.median(values) for instance, values in self.repeats(size).items()}

    @property
    def medians(self) -> list[float]:
        """At each size, the median over the instances of the median of their repeats."""
        return [statistics.median(self.by_instance(size).values()) for size in self.sizes]

    @property
    def median_by_size(self) -> dict[int, float]:
        return dict(zip(self.sizes, self.medians, strict=True))

    @property
    def supports_intervals(self) -> bool:
        """Whether each size has enough graphs for a bootstrap to show their scatter."""
        return all(len(self.repeats(size)) >= 3 for size in self.sizes)

    def over(self, other: "Series") -> "Series":
        """The ratios of corresponding repeats, at the sizes that both series have."""
        ratios = Series()
        for size in set(self.sizes) & set(other.sizes):
            for ours, theirs, instance in zip(
                self.at(size), other.at(size), self.instances_at(size), strict=False
            ):
                ratios.add(size, ours / theirs, instance)
        return ratios


class Place(Struct, array_like=True, frozen=True):
    """A function of the solver, or one line of it, with the steps that were counted there."""

    function: str  # empty if it has no symbol
    steps: PositiveFloat
    line: str = ""  # such as "my.py:12"
    code: str = ""  # of that line, by which it is known when an edit has moved it


class Measurements(Struct):
    """Everything measured on one shape. A series is empty where it does not apply."""

    time: Series = field(default_factory=Series)  # seconds spent computing or waiting
    cpu: Series = field(default_factory=Series)  # the part of them spent computing
    reference: Series = field(default_factory=Series)  # seconds of a breadth-first search
    oracle: Series = field(default_factory=Series)  # seconds of Floyd-Warshall
    lines: Series = field(default_factory=Series)
    instructions: Series = field(default_factory=Series)
    memory: Series = field(default_factory=Series)  # peak bytes
    # The count of the line or function that grows fastest.
    hotspot: Series = field(default_factory=Series, name="part")
    hotspot_name: str = field(default="", name="part_name")
    hung_at: Size | None = None  # in stored runs: the size that timed out, though the one before was quick
    profiles: dict[Measure, dict[str, list[Place]]] = {}  # where the steps ran, by count and then by size
    graphs: dict[str, str] = {}  # the checksum of each graph that was timed, by "n/instance"

    def __post_init__(self) -> None:
        side_by_side = (self.time, self.cpu, self.reference)
        if self.time and len({(*series.sizes, *map(len, series.samples)) for series in side_by_side}) > 1:
            raise ValueError("the time, cpu and reference series differ in their sizes or repeats")

    def __getitem__(self, measure: Measure) -> Series:
        series: Series = getattr(self, measure.name.lower())
        return series

    def absorb(self, later: "Measurements") -> None:
        """Add the samples of later measurements. A later count of lines replaces all earlier counts."""
        for name in ("time", "cpu", "reference", "oracle", "memory"):
            ours, theirs = getattr(self, name), getattr(later, name)
            for size in theirs.sizes:
                for sample, instance in zip(theirs.at(size), theirs.instances_at(size), strict=True):
                    ours.add(size, sample, instance)
        if later.lines or later.instructions:
            self.lines, self.instructions = later.lines or self.lines, later.instructions
            self.hotspot, self.hotspot_name = later.hotspot, later.hotspot_name
        self.graphs |= later.graphs
        self.profiles |= later.profiles


class PartialMeasurement(Struct):
    """What one step of an unfinished campaign measured on one input."""

    name: str
    factors: dict[str, str]
    measured: Measurements
    command: str = ""
    spent: Annotated[float, Meta(ge=0, lt=1e300)] = 0.0  # seconds


class SizeRow(Struct):
    """The medians of one input at one size."""

    shape: str
    n: Size
    repeats: int  # of all instances together
    seconds: float
    fastest: float
    slowest: float
    reference_seconds: float | None = None
    oracle_seconds: float | None = None
    lines: float | None = None
    instructions: float | None = None
    peak_bytes: float | None = None
    instances: int = 1


def size_rows(name: str, measured: Measurements) -> list[SizeRow]:
    time = measured.time
    others = (measured.reference, measured.oracle, measured.lines, measured.instructions, measured.memory)
    medians = [series.median_by_size for series in others]
    rows = []
    for n, seconds in time.median_by_size.items():
        reference, oracle, lines, instructions, peak = (each.get(n) for each in medians)
        spread = len(time.at(n)), seconds, min(time.at(n)), max(time.at(n))
        rows.append(
            SizeRow(name, n, *spread, reference, oracle, lines, instructions, peak, len(time.repeats(n)))
        )
    return rows


class Fit(Struct, frozen=True):
    exponent: float
    low: float  # low to high is the 95% interval of the exponent
    high: float
    share: float  # of the cost at the largest size that the power accounts for
    sizes: Annotated[list[Size], Meta(min_length=1)]
    curve: list[float]  # the fitted cost at each size
    band: tuple[list[float], list[float]]  # the lower and the upper end of its 95% interval

    def __post_init__(self) -> None:
        if any(len(values) != len(self.sizes) for values in (self.curve, *self.band)):
            raise ValueError("a fit needs one value for each size")


def has_interval(series: Series, fit: Fit | None) -> bool:
    """Whether the exponent's interval can be shown. One that reaches an end of the search says nothing."""
    return fit is not None and series.supports_intervals and fit.low > 0 and fit.high < STEEPEST_FITTED


def ratio_interval(mean: float, error: float, freedom: int, comparisons: int = 1) -> tuple[float, float]:
    """Student's 95% interval for a ratio, from the mean and the standard error of its logarithm.

    By Bonferroni's rule, it is widened to hold for so many comparisons at once.
    """
    from scipy.special import stdtrit

    margin = stdtrit(freedom, 1 - 0.025 / comparisons) * error
    return math.exp(min(mean - margin, 700)), math.exp(min(mean + margin, 700))  # e^710 would overflow


class ShapeGrowth(Struct, frozen=True):
    """The growth class on one shape or worst-case input, with the evidence for it."""

    verdict: Growth
    basis: Measure  # the fit that the verdict is based on
    evidence: str
    exponent: float | None
    fits: dict[Measure, Fit]
    series: Measurements
    command: str = ""  # writes the largest graph that was timed
    factors: dict[str, str] = {}  # its place in the grid: the shape, and any distribution that was named


class ScreenedInput(Struct, frozen=True):
    """The time of one input in the search for the worst case, at the largest size that it was given."""

    name: str
    n: Size
    seconds: PositiveFloat
    relative: PositiveFloat  # to the time on a plain shape at that size, with random values and shuffled ids
    timed_out: bool = False  # then both figures are lower bounds
