"""The records that a run stores, and from which every report is built.

run.json                  RunRecord
records/<campaign>.json   CampaignRecord, replaced whole as batches finish
failures/<name>.json      FailureRecord, one for each distinct failure

The types here are the only description of those files: msgspec validates against them.
"""

import ast
import math
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from msgspec import Meta, Struct, field

from cactus_median.graphs import Graph
from cactus_median.graphs.plain import graph_from_json
from cactus_median.reports.measurements import (
    PartialMeasurement,
    PositiveFloat,
    ScreenedInput,
    ShapeGrowth,
    Size,
    SizeRow,
)
from cactus_median.reports.storage import FORMAT
from cactus_median.reports.verdicts import Growth, Status, Verdict

Count = Annotated[int, Meta(ge=0, le=2**62)]
StoredSeconds = Annotated[float, Meta(ge=0, le=2**62)]
StoredNumber = int | float | str  # decimals, fractions and very long integers are text

INTERFACE_OPTIONS = ("input", "output", "first_id", "input_file", "output_file", "length_attr", "weight_attr")
_NAMES = {"inf": math.inf, "nan": math.nan}
_KINDS: dict[str, Any] = {"Fraction": Fraction, "Decimal": Decimal, "frozenset": frozenset, "set": set}
_DISPLAYS: dict[type, Any] = {ast.List: list, ast.Tuple: tuple, ast.Set: set}


class Hardware(Struct):
    cpu: str = ""
    cores: int = 0
    memory_gib: float = 0
    system: str = ""
    machine: str | None = None  # a hash that tells hosts apart


# It stands among a run's assumptions, though it does not narrow the test.
REMEMBERED = "its interface is the one that an earlier check proved"


class Assumption(Struct, frozen=True):
    """The question that a solver was taken to answer, where nothing settled that."""

    answer: str  # such as "the medians and the cost"
    suggestions: tuple[str, ...] = ()  # for a user whose solver gives something else, a sentence each


class RunRecord(Struct):
    campaigns: Annotated[list[str], Meta(min_length=1)]  # those planned, in order
    solver: str  # as shown to people
    solver_fingerprint: str
    settings: dict[str, Any]  # the options of the run, which the harness validates when it resumes
    versions: dict[str, str]
    hardware: Hardware
    started: str
    dependencies_fingerprint: str | None = None  # of the user's modules and headers that the solver uses
    built_with: str | None = None  # the compiler, its flags and its version
    revision: str | None = None  # the git commit of the solver's code, if it has one
    question: str | None = None  # if it is not the median
    assumptions: list[str] = []  # by which --detect narrowed the test
    assumed: Assumption | None = None
    longest_cycle: int | None = None  # that a graph could have; 2 for trees, and None for any graph
    error: str | None = None  # why the solver could not be built or loaded, in a run of several
    format: int = FORMAT


class Counts(Struct, array_like=True):
    cases: Count
    failures: Count


class FailureGroup(Struct):
    """The failures that share a signature."""

    count: Count
    kind: Verdict
    message: str
    cases: list[str] = []  # the ids of the first few
    file: str | None = None  # under failures/


class Shortfall(Struct, frozen=True):
    """A series of cases whose larger sizes the solver did not reach."""

    series: str
    reached: Count
    planned: Count
    cause: str
    named: list[Count] = []  # the sizes among those left out that the user asked for


class Summary(Struct, omit_defaults=True):
    """What a campaign adds to its entry in summary.json."""

    skipped: Count = 0  # cases
    reached: dict[str, Count] = {}  # the largest size that each series of growing sizes passed
    not_run: list[str] = []  # what the profile would have run, and why it did not
    unmet: list[str] = []  # what the user asked for by name and was not run: the run has not passed
    shortfalls: list[Shortfall] = []
    unchecked: list[str] = []  # fields of the answers that hold numbers, and were compared with nothing
    compared: Count | None = None  # answers, with those of the user's oracle; None if there is no such oracle
    compared_up_to: Count | None = None  # the user's oracle answered no larger graph


class Details(Struct):
    """A campaign's raw measurements."""


class CampaignRecord(Struct):
    campaign: str
    cases: Count = 0
    failures: Count = 0  # failed cases, not distinct failures
    largest_n: Count = 0  # of the cases that passed
    batches: Count = 0
    seconds: StoredSeconds = 0.0
    complete: bool = False  # ran to its end, to its time budget or to its failure budget
    groups: dict[str, dict[str, Counts]] = {}  # by axis, such as shape, and then by value
    coverage: dict[str, Count] = {}  # how many cases had each property
    rows: list[Any] = []  # the campaign's own table
    problems: list[str] = []  # failures that have no counterexample
    notes: list[str] = []
    hints: list[str] = []  # advice for the user, shown beside the verdict
    bounds: dict[str, Count] = {}  # how many cases reached each of the solver's limits
    summary: Summary = field(default_factory=Summary)
    details: Details = field(default_factory=Details)
    findings: dict[str, FailureGroup] = {}  # by signature
    format: int = FORMAT

    def __post_init__(self) -> None:
        if not self.failures and (self.findings or self.problems):
            raise ValueError("it lists failures, but 'failures' is 0")

    @property
    def status(self) -> Status | None:
        """None for a campaign that ended with no case, which neither passed nor failed."""
        if self.failures or getattr(self.summary, "wrong_answers", 0):
            return Status.FAILED
        if not self.complete or self.summary.unmet:
            return Status.INCOMPLETE
        return Status.PASSED if self.cases else None

    @property
    def has_started(self) -> bool:
        return self != type(self)(self.campaign)

    def add_problem(self, problem: str) -> None:
        self.failures += 1
        self.problems.append(problem)


class EdgeCaseRow(Struct):
    case: str
    n: int | None
    outcome: Verdict


class EdgeCasesRecord(CampaignRecord):
    rows: list[EdgeCaseRow] = []


class ExhaustiveSummary(Summary):
    graphs: Count | None = None
    max_n: Count | None = None  # every graph up to this size was checked


class ExhaustiveDetails(Details):
    graphs_by_n: dict[str, Count] = {}


class ExhaustiveRecord(CampaignRecord):
    summary: ExhaustiveSummary = field(default_factory=ExhaustiveSummary)
    details: ExhaustiveDetails = field(default_factory=ExhaustiveDetails)


class LargeRow(Struct, kw_only=True):
    shape: str
    family: str
    weights: str
    lengths: str
    n: Count
    seconds: StoredSeconds | None = None
    dijkstra_runs: Count | None = field(default=None, name="dijkstra runs")
    second_method: str | None = field(default=None, name="second method")
    relations: str | None = None
    outcome: Verdict


class LargeSummary(Summary):
    largest_n: Count | None = None


class LargeRecord(CampaignRecord):
    rows: list[LargeRow] = []
    summary: LargeSummary = field(default_factory=LargeSummary)


class FaultRow(Struct):
    fault: str
    description: str
    caught: bool
    caught_by: dict[str, Count | None]  # the cases that each campaign needed
    caught_by_medians_only: dict[str, Count | None]
    lengths: dict[str, Counts]  # by distribution
    weights: dict[str, Counts]
    shrunk_n: Count | None = None


class FaultsSummary(Summary):
    faults: Count | None = None
    survivors: Count | None = None


class FaultsRecord(CampaignRecord):
    rows: list[FaultRow] = []
    summary: FaultsSummary = field(default_factory=FaultsSummary)


class ScalingSummary(Summary):
    shapes: dict[str, Growth] = {}
    verdict: Growth | None = None
    expected: Growth | None = None
    wrong_answers: Count = 0  # among the measured graphs
    worst_input: str | None = None  # the key in ``shapes`` with the worst class; of several, the slowest
    worst_command: str | None = None  # writes that input


class ScalingDetails(Details):
    shapes: dict[str, ShapeGrowth] = {}  # each shape, and each worst-case input that stood out
    probes: list[ScreenedInput] = []  # slowest first
    inputs: list[str] = []  # those of the grid, in order
    mix: tuple[int, int, int] | None = None
    limits: list[Size] = []  # the stated limits at which its series end, before the last of --sizes
    startup: list[PositiveFloat] = []  # seconds on the smallest graph
    includes_start: bool | None = None  # whether a time includes starting a process and reading text
    # Until the campaign ends, these stand in for ``shapes``.
    readings: list[PartialMeasurement] = []
    ended: list[tuple[str, Size]] = []  # the size at which the solver gave out on an input


class ScalingRecord(CampaignRecord):
    rows: list[SizeRow] = []
    summary: ScalingSummary = field(default_factory=ScalingSummary)
    details: ScalingDetails = field(default_factory=ScalingDetails)

    @property
    def timed_inputs(self) -> dict[str, ShapeGrowth]:
        return {name: each for name, each in self.details.shapes.items() if each.series.time}

    @property
    def planned_inputs(self) -> dict[str, ShapeGrowth]:
        """The timed inputs of the grid, without those that the search for the worst case added."""
        return {name: each for name, each in self.timed_inputs.items() if each.factors or "," not in name}

    @property
    def growth(self) -> str | None:
        """The verdict on growth. Stored runs may have a power in no class, which is spelled out."""
        verdict = self.summary.verdict
        powers = [each.exponent or 0 for each in self.details.shapes.values() if each.verdict is Growth.OTHER]
        return f"n^{max(powers):.2f}" if verdict is Growth.OTHER and any(powers) else verdict


_RECORD_TYPES: dict[str, type[CampaignRecord]] = {
    "edge-cases": EdgeCasesRecord,
    "exhaustive": ExhaustiveRecord,
    "large": LargeRecord,
    "faults": FaultsRecord,
    "scaling": ScalingRecord,
}


def record_type(campaign: str) -> type[CampaignRecord]:
    return _RECORD_TYPES.get(campaign, CampaignRecord)


class AnswerRecord(Struct, omit_defaults=True, repr_omit_defaults=True):
    medians: list[StoredNumber] | None = None
    cost: StoredNumber | None = None
    distance_sums: list[StoredNumber] | None = None
    count: StoredNumber | None = None  # of medians
    max_sum: StoredNumber | None = None
    wiener: StoredNumber | None = None
    others: dict[str, Any] = {}  # by output word, for the words that have no key of their own
    refused: str | None = None  # why the graph has no answer


class Literals(Struct):
    """Both answers as Python spells them, where they are plain data."""

    expected: str | None = None
    actual: str | None = None


class InterfaceRecord(Struct, omit_defaults=True, repr_omit_defaults=True):
    """How the solver was asked. The stored graph and answers always count vertices from 0."""

    input: str
    output: str
    first_id: int = 0
    is_program: bool = False
    is_assumed: bool = False
    input_file: str | None = None
    output_file: str | None = None
    length_attr: str | None = None
    weight_attr: str | None = None
    tolerance: float | None = None


class GraphRecord(Struct, kw_only=True):
    format: int = FORMAT
    n: int
    edges: list[tuple[int, int]]
    lengths: list[StoredNumber] | None = None
    weights: list[StoredNumber] | None = None

    @property
    def graph(self) -> Graph:
        """Raises GraphError if the graph is invalid on purpose."""
        return graph_from_json({key: getattr(self, key) for key in ("n", "edges", "lengths", "weights")})


class FailureRecord(GraphRecord, kw_only=True, repr_omit_defaults=True):
    """A counterexample, with the expected and the actual answer.

    A file written by hand may hold the graph alone. The graph is invalid on purpose if a refusal is expected.
    """

    kind: Verdict | None = None
    signature: str | None = None
    message: str | None = None
    message_has_both: bool = False  # whether it states the expected and the actual value itself
    expected: AnswerRecord | None = None
    actual: AnswerRecord | None = None
    campaign: str | None = None
    case: str | None = None
    original_n: int | None = None
    shrunk: bool | None = None
    solver: str | None = None
    replay_arguments: list[str] | None = None
    interface: InterfaceRecord | None = None
    before: list[GraphRecord] = []  # the solver fails only after it has been given these, in one process
    traceback: str | None = None  # the solver's own frames
    printed: str | None = None  # the head and the tail of what it printed beside its answer
    raw_answer: str | None = None  # if it could not be read
    given: str | None = None  # what the solver was given, if that is short
    hint: str | None = None  # what experiments showed the failure to need, a sentence on each line
    literals: Literals | None = None
    expected_output: str | None = None  # of a program whose own could not be read

    @property
    def expected_value(self) -> Any:
        """The right answer: as the user's oracle returned it, or else in the form of the output words."""
        return value_of(self.literals.expected if self.literals else None)

    @property
    def actual_value(self) -> Any:
        """The solver's answer as it was returned. None if it gave none, or no plain data."""
        return value_of(self.literals.actual if self.literals else None)


def value_of(literal: str | None) -> Any:
    """The value whose repr this is; None if there is none."""
    with suppress(SyntaxError, ValueError, TypeError, ArithmeticError, RecursionError, MemoryError):
        return _value(ast.parse(literal or "None", mode="eval").body)
    return None


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Name(name) if name in _NAMES:
            return _NAMES[name]
        case ast.UnaryOp(ast.USub(), ast.Name("inf")):
            return -math.inf
        case ast.Call(ast.Name(name), arguments, []) if name in _KINDS:
            return _KINDS[name](*map(_value, arguments))
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return _DISPLAYS[type(node)](map(_value, items))
        case ast.Dict(keys, values):
            return {key and _value(key): _value(value) for key, value in zip(keys, values, strict=True)}
    return ast.literal_eval(node)
