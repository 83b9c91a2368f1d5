"""Everything that decides which cases a run checks, and how it judges them. Each field is an option."""

from collections.abc import Collection, Iterable
from functools import partial
from typing import Annotated

from msgspec import Meta, Struct, structs

from cactus_median.generators.cactus import FAMILIES
from cactus_median.generators.distributions import LENGTHS, WEIGHTS
from cactus_median.generators.shapes import SHAPES
from cactus_median.harness.errors import UsageError
from cactus_median.harness.option_types import (
    CycleLength,
    FileName,
    FirstId,
    Flag,
    Help,
    LengthRange,
    Names,
    Option,
    OptionGroup,
    Positive,
    PositiveSeconds,
    Seconds,
    SizeRange,
    Sizes,
    Text,
    Tolerance,
    WeightRange,
    Whole,
    described,
)
from cactus_median.reports.verdicts import Growth

MOST_AT_THE_LIMITS = 10**7  # vertices, however far --n-range goes
PROFILES = ("quick", "full")
INPUT_FEATURES = ("floats", "decimals", "huge", "signed", "multigraph", "invalid")
SOLVER_KEYS = ("solver", "command", "source")
GROWTH_CLASSES = (Growth.LINEAR, Growth.N_LOG_N, Growth.QUADRATIC, Growth.CUBIC)

_SOLVERS = (
    "file.py:func, file.py:Class.method, module:func; or auto, lan-wang, blocks, oracle, reference, "
    "networkx, scipy."
)
_solver, _interface, _inputs, _cases, _budgets, _place = (partial(Help, group) for group in OptionGroup)


def _odds(value: object) -> object:
    parts = value.replace(":", ",").split(",") if isinstance(value, str) else None
    return (
        value
        if parts is None
        else [int(part) if part.strip() in list("0123456789") else part for part in parts]
    )


_Odds = Annotated[int, Meta(ge=0, le=9)]  # a case's id has one digit for each
_Mix = Annotated[tuple[_Odds, _Odds, _Odds], described("three odds from 0 to 9, such as 2,1,0", _odds)]


class Settings(Struct, frozen=True):
    """None and the empty tuple leave the choice to the profile."""

    campaigns: Names = ()
    source: (
        Annotated[Text, _solver("FILE", "A C, C++, Java, Rust, Go, JavaScript or Python program.")] | None
    ) = None
    solver: Annotated[Text, _solver("NAME", _SOLVERS)] = "auto"
    command: Annotated[Text, _solver("'PROGRAM ARGS'", "A program, started with no shell.")] | None = None
    oracle: (
        Annotated[
            Text, _solver("NAME", "Your brute force, for any question: file.py:func, a source file, or none.")
        ]
        | None
    ) = None
    checker: (
        Annotated[Text, _solver("FILE.py:FUNC", "accepts(graph, expected, actual), with --oracle.")] | None
    ) = None
    sanitize: Annotated[Flag, _solver(None, "Build with the address and undefined-behaviour checks.")] = False
    sandbox: Annotated[
        Flag, _solver(None, "Give a built-in solver the cases and limits that yours gets.")
    ] = False
    timeout: Annotated[PositiveSeconds, _solver("S", "Seconds that your solver has for a case (10).")] = 10.0
    time_limit: (
        Annotated[PositiveSeconds, _solver("S", "A judge's CPU seconds for a case. Over them is FAILED.")]
        | None
    ) = None
    memory: Annotated[Positive, _solver("MB", "Memory that your solver may use (4096).")] = 4096
    stack: Annotated[Positive, _solver("MB", "The size of your solver's stack (256).")] = 256
    recursion_limit: Annotated[Positive, _solver("N", "Python's recursion limit for your solver.")] | None = (
        None
    )
    timed_up_to: Annotated[
        Sizes, _solver("N", "The size at which scaling ends: one, or one for each input.")
    ] = ()
    detect: Annotated[Flag, _interface(None, "Work out the options of this panel from tiny graphs.")] = False
    input: (
        Annotated[Text, _interface("TEMPLATE", "Such as 'n / weights / u v length', or 'n, edges'.")] | None
    ) = None
    output: Annotated[Text, _interface("TEMPLATE", "Such as 'cost', 'count / medians' or 'sums'.")] | None = (
        None
    )
    first_id: Annotated[FirstId, _interface("0|1", "The id of the first vertex (0).")] | None = None
    input_file: Annotated[FileName, _interface("NAME", "The file that a program reads.")] | None = None
    output_file: Annotated[FileName, _interface("NAME", "The file that a program writes.")] | None = None
    length_attr: Annotated[Text, _interface("NAME", "A networkx edge's attribute (length).")] | None = None
    weight_attr: Annotated[Text, _interface("NAME", "A networkx node's attribute (weight).")] | None = None
    any_median: Annotated[Flag, _interface(None, "One median will do, not all.")] = False
    tolerance: Annotated[Tolerance, _interface("X", "The relative error allowed in numbers (0).")] = 0.0
    n_range: Annotated[SizeRange, _inputs("LO:HI", "The numbers of vertices.")] | None = None
    weight_range: Annotated[WeightRange, _inputs("LO:HI", "The weights of vertices.")] | None = None
    length_range: Annotated[LengthRange, _inputs("LO:HI", "The lengths of edges.")] | None = None
    family: Annotated[Text, _inputs("NAME", "tree, cactus (the default), 4-block or general.")] | None = None
    max_cycle: Annotated[CycleLength, _inputs("N", "The longest cycle (4 for your solver).")] | None = None
    allow: Annotated[Names, _inputs("A,B", f"Also give it: {', '.join(INPUT_FEATURES)} or all.")] = ()
    profile: Annotated[Text, _cases("quick|full", "quick (the default) takes a minute or two.")] = "quick"
    seed: Annotated[Whole, _cases("S", "The same seed gives the same cases (0).")] = 0
    cases: Annotated[Positive, _cases("N", "How many cases correctness checks.")] | None = None
    max_n: Annotated[Positive, _cases("N", "The most vertices in a generated case.")] | None = None
    sizes: Annotated[Sizes, _cases("A,B,...", "The exact sizes for scaling and large.")] = ()
    shapes: Annotated[Names, _cases("A,B,...", "Only these shapes; see generate --list.")] = ()
    weights: Annotated[Names, _cases("A,B,...", "Only these distributions of vertex weights.")] = ()
    lengths: Annotated[Names, _cases("A,B,...", "Only these distributions of edge lengths.")] = ()
    mix: Annotated[_Mix, _cases("B,T,C", "The odds of a bridge, a triangle and a longer cycle.")] | None = (
        None
    )
    instances: Annotated[Positive, _cases("N", "Graphs that scaling times at each point (5).")] | None = None
    repeats: Annotated[Positive, _cases("N", "How often scaling times each graph.")] | None = None
    worst_input: Annotated[Flag, _cases(None, "Search for the worst input, even with a stated grid.")] = False
    graphs: Annotated[Text, _cases("DIR", "Check correctness on the graph files there.")] | None = None
    max_failures: Annotated[Positive, _budgets("N", "Stop a campaign at so many failed cases (20).")] = 20
    fail_fast: Annotated[Flag, _budgets(None, "Stop testing a solver at its first failure.")] = False
    shrink_seconds: Annotated[Seconds, _budgets("S", "Time to shrink each distinct failure (20).")] = 20.0
    duration: Annotated[PositiveSeconds, _budgets("TIME", "Run for so long, such as 45m or 8h.")] | None = (
        None
    )
    expect: (
        Annotated[Text, _budgets("CLASS", "Fail unless scaling finds this growth, such as linear.")] | None
    ) = None
    scaling_seconds: Annotated[PositiveSeconds, _budgets("S", "Time for scaling.")] | None = None

    def __post_init__(self) -> None:
        require_among("--profile", [self.profile], PROFILES)
        require_among("--shapes", self.shapes, SHAPES)
        require_among("--weights", self.weights, WEIGHTS)
        require_among("--lengths", self.lengths, LENGTHS)
        if self.mix is not None and not any(self.mix):
            raise UsageError("--mix needs odds that are not all zero, such as 2,1,0")
        require_among("--family", [self.family], ("tree", *FAMILIES))
        require_among("--allow", self.allow, (*INPUT_FEATURES, "all"))
        require_among("--expect", [self.expect], GROWTH_CLASSES)
        if self.n_range and self.n_range[0] > MOST_AT_THE_LIMITS:
            raise UsageError(f"--n-range starts past n = {MOST_AT_THE_LIMITS:,}, where our graphs stop")
        if self.checker is not None and self.oracle in (None, "none"):
            raise UsageError(
                "--checker compares an answer with that of your own oracle: name one with --oracle"
            )
        if self.oracle is not None and (self.output is not None or self.any_median):
            flag = "--output" if self.output is not None else "--any-median"
            raise UsageError(
                f"--oracle compares whole answers, so it takes no {flag}; --checker can accept several"
            )
        if self.family == "4-block" and (self.max_cycle or 4) > 4:
            raise UsageError("--family 4-block has no cycle of more than 4 vertices: use --family general")
        if self.family == "tree" and self.max_cycle is not None:
            raise UsageError("--family tree has no cycles, so it takes no --max-cycle")
        if [self.command, self.source, None if self.solver == "auto" else self.solver].count(None) < 2:
            raise UsageError("a solver has only one of solver, command and source")

    @property
    def planned_shapes(self) -> list[str]:
        return list(dict.fromkeys(self.shapes or SHAPES))

    @property
    def quick(self) -> bool:
        return self.profile == "quick"


class Placement(Struct, frozen=True):
    """How and where a run happens. This changes no result, so a resumed run may have another."""

    jobs: Annotated[Positive, _place("N", "Local processes (all cores).")] | None = None
    scheduler: Annotated[Text, _place("ADDRESS", "Run the batches on this Dask cluster.")] | None = None
    out: (
        Annotated[Text, _place("DIR", "A new or empty folder for the reports (run: results/DATE_TIME).")]
        | None
    ) = None
    overwrite: Annotated[Flag, _place(None, "Replace the earlier run in --out.")] = False

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise UsageError("give --jobs or --scheduler, not both")


OPTIONS = {field.name: Option(field.type) for kind in (Settings, Placement) for field in structs.fields(kind)}


def require_among(option: str, given: Iterable[str | None], known: Collection[str]) -> None:
    for value in given:
        if value is not None and value not in known:
            raise UsageError(f"unknown {option} {value!r}: choose from {', '.join(known)}")
