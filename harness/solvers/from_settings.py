"""The Solver that some settings describe."""

import ast
import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from msgspec import structs

from cactus_median.graphs.input_template import InputTemplate
from cactus_median.harness.cases.domain import ANY_GRAPH, FOUR_BLOCK_GRAPHS, Domain, domain_of
from cactus_median.harness.cases.limits import Range, intersection
from cactus_median.harness.errors import UsageError
from cactus_median.harness.interfaces.base import Interface
from cactus_median.harness.interfaces.functions import FunctionInterface, parse_arguments
from cactus_median.harness.interfaces.output_template import WHOLE_OUTPUT, OutputTemplate
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.problems.base import Problem
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.vertex_problems import VERTEX_PROBLEMS
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.building import LANGUAGES, start_of_source
from cactus_median.harness.solvers.built_in import Baseline, BuiltInSolver, SandboxedBuiltIn
from cactus_median.harness.solvers.function_solver import FunctionSolver
from cactus_median.harness.solvers.function_starts import (
    BuiltIn,
    Function,
    ModuleFunction,
    NamedCallable,
    start_of_callable,
    start_of_function,
)
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.harness.solvers.input_function import InputFunction, names_a_function
from cactus_median.harness.solvers.own_oracle import OwnProblem
from cactus_median.harness.solvers.program_solver import ProgramSolver
from cactus_median.harness.solvers.solver import Solver
from cactus_median.harness.solvers.starts import Command, Start, start_of_command
from cactus_median.reports.records import INTERFACE_OPTIONS
from cactus_median.reports.text import flag_of, flag_words

_BUILT_IN = {"auto": ANY_GRAPH, "lan-wang": FOUR_BLOCK_GRAPHS, "blocks": ANY_GRAPH, "oracle": ANY_GRAPH}
_BASELINES = {
    "reference": ModuleFunction("cactus_median.solver.reference", "reference_medians"),
    "networkx": ModuleFunction("cactus_median.harness.solvers.baselines", "with_networkx"),
    "scipy": ModuleFunction("cactus_median.harness.solvers.baselines", "with_scipy"),
}
_SCIPY_LENGTHS = Range(0, 10**9)  # its distances are floats, which stay exact with these
READY_SOLVERS = (*_BUILT_IN, *_BASELINES)

_COMPILE_SECONDS = 60.0  # on top of the timeout, for our own kernels after an install
_REPLAYED_OPTIONS = (
    "oracle",
    "checker",
    "tolerance",
    "stack",
    "time_limit",
    "recursion_limit",
    "any_median",
    "sanitize",
)


def solver_from(settings: Settings, function: Function | None = None, start: Start | None = None) -> Solver:
    """The solver that the settings name, or the given function. ``start`` spares building it again.

    Raises UsageError if there is no such solver, or if it does not build.
    """
    start = start or (_start_of(settings) if function is None else start_of_callable(function))
    name = settings.source or settings.command or settings.solver
    timeout, depth = max(settings.timeout, 2 * (settings.time_limit or 0)), start.recursion_limit()
    limits = Limits(
        timeout, settings.memory, settings.stack, settings.time_limit, settings.recursion_limit or depth
    )
    kind: type[Solver] = ProgramSolver if isinstance(start, Command) else FunctionSolver
    domain = None
    if function is None and name == settings.solver and name in READY_SOLVERS:
        if settings.oracle == "none":  # our own answers can always be checked
            settings = structs.replace(settings, oracle=None)
        kind, domain, limits = _ready_solver(settings, limits)
    interface = interface_of(settings, kind.kind)
    whole = domain or domain_of(settings)
    domain = _bounded(interface.narrowed(whole), interface.output)
    flags = ([] if name == "auto" else [start.option, name]) + _flags(settings, interface)
    solver = kind(name, start, interface, domain, limits=limits, flags=tuple(flags))
    # A template says itself what it leaves out. Of a writer, that was measured.
    narrowings = domain.narrowings_of(whole) if interface.writer else ()
    return replace(solver, problem=_problem_of(settings, solver), narrowings=narrowings)


def _problem_of(settings: Settings, solver: Solver) -> Problem[Any]:
    interface = solver.interface
    if settings.oracle is None:
        return VERTEX_PROBLEMS[interface.output.problem](
            Judge(settings.any_median, settings.tolerance, interface.first_id)
        )
    if settings.oracle == "none":
        return OwnProblem()
    limits = replace(solver.limits, time_limit=None)
    start = _start_named("--oracle", settings.oracle)
    if isinstance(start, Command) != isinstance(solver.start, Command):
        raise UsageError(
            f"--oracle {settings.oracle} must take the solver's input, so it must be a {solver.kind} too"
        )
    limits = replace(limits, recursion_limit=limits.recursion_limit or start.recursion_limit())
    oracle = replace(solver, name=settings.oracle, start=start, problem=OwnProblem(), limits=limits)
    checker = None
    if settings.checker is not None:
        if isinstance(start := _start_named("--checker", settings.checker), Command):
            raise UsageError(f"--checker {settings.checker}: name a Python function, as in file.py:accepts")
        checker = FunctionSolver(settings.checker, start, limits=limits)
    return OwnProblem(oracle, checker, settings.tolerance)


def _start_named(option: str, name: str) -> Start:
    if isinstance(name, NamedCallable):
        return name.start
    if name.startswith("<"):
        raise UsageError(f"{option} was the Python callable {name}: give it again, as {option[2:]}=")
    where, _, function = name.rpartition(":")
    try:
        return start_of_function(where, function) if where and function else start_of_source(name, False)
    except UsageError as error:
        raise UsageError(re.sub("^--(source|solver)", option, str(error))) from None


def interface_of(settings: Settings, kind: str) -> Interface:
    own = ("input_file", "output_file") if kind == ProgramSolver.kind else ("length_attr", "weight_attr")
    fields: dict[str, Any] = {name: getattr(settings, name) for name in INTERFACE_OPTIONS}
    fields = {name: value for name, value in fields.items() if value is not None}
    if misplaced := fields.keys() - {"input", "output", "first_id", *own}:
        raise UsageError(f"{flag_of(min(misplaced))} is not for a {kind}")
    if "output" in fields:
        fields["output"] = OutputTemplate.parse(fields["output"])
    if settings.oracle is not None:
        fields["output"] = WHOLE_OUTPUT
    if kind == FunctionSolver.kind and names_a_function(settings.input or ""):
        raise UsageError(
            "--input with a function writes the text that a program reads; for a function, wrap it in your "
            "own"
        )
    if kind == FunctionSolver.kind:
        return FunctionInterface(arguments=parse_arguments(fields.pop("input", "graph")), **fields)
    if names_a_function(text := fields.get("input", "")):
        limits = Limits(settings.timeout, settings.memory, settings.stack)
        fields["input"] = InputFunction(text, _start_named("--input", text), limits)
    elif text:
        fields["input"] = InputTemplate.parse(text)
    return ProgramInterface(**fields)


def _ready_solver(settings: Settings, limits: Limits) -> tuple[type[Solver], Domain, Limits]:
    name, domain = settings.solver, domain_of(settings)
    if given := [
        flag_of(each) for each in (*INTERFACE_OPTIONS, "oracle") if getattr(settings, each) is not None
    ]:
        raise UsageError(
            f"{given[0]} describes your own solver: name one with --source, --command or --solver"
        )
    if name == "scipy":
        lengths = intersection(domain.length_range, _SCIPY_LENGTHS, "--length-range")
        domain = replace(domain, length_range=lengths, allowed=domain.allowed & {"signed"})
    if name in _BASELINES:
        return Baseline, domain, limits
    if settings.sandbox or settings.time_limit:
        return SandboxedBuiltIn, domain, replace(limits, timeout=limits.timeout + _COMPILE_SECONDS)
    return BuiltInSolver, domain_of(settings, _BUILT_IN[name]), limits


def _bounded(domain: Domain, output: OutputTemplate) -> Domain:
    """The part of a domain in which this output fits int64 too."""
    factor = math.ceil(max(word.factor for word in output.words))
    return replace(domain, factor=factor, weighs_twice=any(word.part.weighs_twice for word in output.words))


def _flags(settings: Settings, interface: Interface) -> list[str]:
    usual = type(interface)().options() | {name: getattr(Settings(), name) for name in _REPLAYED_OPTIONS}  # type: ignore[call-arg]
    given = interface.options() | {name: getattr(settings, name) for name in _REPLAYED_OPTIONS}
    changed = {name: value for name, value in given.items() if value != usual.get(name)}
    return flag_words(
        {name: value for name, value in changed.items() if not (name == "output" and settings.oracle)}
    )


def _start_of(settings: Settings) -> Start:
    name = settings.solver
    if settings.source is not None:
        return start_of_source(settings.source, settings.sanitize)
    if settings.sanitize:
        raise UsageError("--sanitize changes how --source is built, and there is no --source")
    if settings.command is not None:
        return start_of_command(settings.command)
    if name in _BUILT_IN:
        return BuiltIn(name)
    if name in _BASELINES:
        return _BASELINES[name]
    where, _, function = name.rpartition(":")
    if where and function:
        return start_of_function(where, function)
    raise UsageError(
        f"unknown solver {name!r}: give {', '.join(READY_SOLVERS)}, file.py:func or a source file"
    )


def _function_names(file: str) -> list[str]:
    names = []
    with suppress(OSError, SyntaxError, ValueError):
        for node in ast.parse(Path(file).read_bytes()).body:
            prefix, members = (f"{node.name}.", node.body) if isinstance(node, ast.ClassDef) else ("", [node])
            names += [
                prefix + each.name
                for each in members
                if isinstance(each, ast.FunctionDef) and each.name[0] != "_"
            ]
    return names


def names_a_source(name: str) -> bool:
    return Path(name).suffix.lower() in LANGUAGES


def option_for_target(target: str) -> dict[str, str]:
    """The option that names a file or a function. A script that only defines one stands for that."""
    if ":" in target and not Path(target).exists():
        return {"solver": target}
    with suppress(OSError, SyntaxError):
        body = ast.parse(Path(target).read_bytes()).body if target.endswith(".py") else []
        runs_nothing = not any(
            isinstance(node, ast.If | ast.For | ast.While | ast.With) or _calls_code(node) for node in body
        )
        if runs_nothing and (names := _function_names(target)):
            methods = [name for name in names if name.startswith("Solution.")]
            if len(names) == 1 or len(methods) == 1:
                return {"solver": f"{target}:{(methods or names)[0]}"}
            raise UsageError(
                f"{target} reads no input: name a function, as in {target}:{names[-1]} (it has "
                f"{', '.join(names)})"
            )
    return {"source": target}


def _calls_code(statement: ast.stmt) -> bool:
    """Whether a statement at the top of a file calls anything but ``sys.setrecursionlimit``."""
    calls = [] if isinstance(statement, ast.FunctionDef | ast.ClassDef) else ast.walk(statement)
    return any(
        isinstance(node, ast.Call) and "recursionlimit" not in ast.unparse(node.func) for node in calls
    )
