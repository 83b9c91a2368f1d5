"""From the options of a run to its solvers, each built, loaded and given its campaigns."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from msgspec import structs

from cactus_median.graphs import GraphError
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.named import GivenCase
from cactus_median.harness.detection.detect import Detection, detect, detect_unless_it_fits
from cactus_median.harness.detection.probes import probe, tiny_probes
from cactus_median.harness.errors import UsageError
from cactus_median.harness.observer import Observer
from cactus_median.harness.problems.base import Failure
from cactus_median.harness.running import folder as folders
from cactus_median.harness.running.config import Entry
from cactus_median.harness.settings import MOST_AT_THE_LIMITS, Settings
from cactus_median.harness.solvers.from_settings import READY_SOLVERS, interface_of, solver_from
from cactus_median.harness.solvers.function_starts import NamedCallable, name_of_callable
from cactus_median.harness.solvers.input_function import names_a_function
from cactus_median.harness.solvers.own_oracle import OwnProblem
from cactus_median.harness.solvers.runner import Reply
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.folders import solver_folders
from cactus_median.reports.records import INTERFACE_OPTIONS
from cactus_median.reports.text import flags_of


def entries_of(options: dict[str, Any], entries: list[Entry], resumed: Path | None) -> list[Entry]:
    """The solvers of a run, each with a name of its own and all the options that apply to it.

    A resumed run that is given nothing but its Python callables takes the stored settings.
    """
    several = len(entries) > 1
    found: dict[str, Entry] = {}
    for entry in entries or [Entry()]:
        merged = (_shared_with(entry, options) if several else options) | entry.options
        if entry.function is not None:
            merged["solver"] = name_of_callable(entry.function)
        settings = Settings(**merged)
        name = base = entry.name or settings.source or settings.command or settings.solver
        for number in range(2, len(found) + 3):
            name = f"{base} ({number})" if name in found else name
        found[name] = Entry(merged, name, entry.function)
    callables = {name: value for name, value in options.items() if isinstance(value, NamedCallable)}
    if resumed is None or options != callables or any(entry.options for entry in entries):
        return list(found.values())
    stored = solver_folders(resumed) or {next(iter(found)): resumed}
    functions = {name: each.function for name, each in found.items()}
    return [
        Entry(structs.asdict(folders.stored_settings(path)) | callables, name, functions.get(name))
        for name, path in stored.items()
    ]


def _shared_with(entry: Entry, options: dict[str, Any]) -> dict[str, Any]:
    """The options of a comparison as they apply to one solver, so that all get the same cases.

    The interface is for the solvers that it can describe. The others get only the limits that it implies.
    """
    is_program = bool(entry.options.keys() & {"command", "source"})
    is_ready = entry.options.get("solver") in READY_SOLVERS
    shared = options | {
        "sandbox": is_ready,
        "sanitize": options.get("sanitize", False) and "source" in entry.options,
    }
    text = options.get("input")
    for_programs = "/" in text or names_a_function(text) if text else is_program
    if not is_ready and for_programs == is_program:
        foreign = ("length_attr", "weight_attr") if is_program else ("input_file", "output_file")
        return {name: value for name, value in shared.items() if name not in foreign}
    implied = interface_of(Settings(input=text), "program" if for_programs else "function").narrowed(Domain())
    limits = {
        name: tuple(bounds)
        for name in ("n_range", "weight_range", "length_range")
        if (bounds := getattr(implied, name))
    }
    trees = {"family": "tree", "max_cycle": None} if implied.max_cycle == 2 else {}
    return (
        limits
        | {name: value for name, value in shared.items() if name not in (*INTERFACE_OPTIONS, "detect")}
        | trees
    )


def prepare(entries: list[Entry], resumed: Path | None, observer: Observer) -> None:
    """Raises UsageError for bad options. A solver that is unusable stops only a run that has no other."""
    stored_in = resumed and solver_folders(resumed)
    for each in entries:
        stored = folders.stored_run(stored_in.get(each.name) if stored_in else resumed)
        try:
            if stored and stored.error:
                raise UsageError(stored.error)
            solver = usable_solver(each, observer)
            # If the stored run has another interface, detection replaced the default, and must do so again.
            was_read = stored and any(
                stored.settings.get(key) != each.options.get(key) for key in INTERFACE_OPTIONS
            )
            if was_read or must_detect_first(each.settings):
                solver = detect_if_misfit(each, solver, observer) or solver
            each.may_detect_later &= not stored  # a restart would delete the stored records
        except GraphError as error:
            if len(entries) == 1:
                raise
            each.error = str(error)
            observer.note(f"{each.name} is left out: {each.error.splitlines()[0].rstrip(':')}")
            continue
        # A later release may run other campaigns by default, so a resumed run keeps its own.
        each.campaigns = plan(
            each.settings, solver, stored.campaigns if stored and not each.settings.campaigns else ()
        )
    if all(each.error for each in entries):
        raise UsageError(f"no solver can be run. {entries[0].name}: {entries[0].error}")


def usable_solver(entry: Entry, observer: Observer) -> Solver:
    """Build or load a solver, and put what --detect finds into the entry's options.

    Without --detect it gets the default interface, which ``detect_if_misfit`` may replace after a failure.
    """
    settings = entry.settings
    solver = solver_from(settings, entry.function)
    for remark in solver.start.notes:
        observer.remark(remark)
    if settings.n_range and settings.n_range[1] > MOST_AT_THE_LIMITS:
        observer.remark(
            f"graphs stop at n = {MOST_AT_THE_LIMITS:,}, short of --n-range. Less is far quicker."
        )
    if error := solver.load_error():
        case = GivenCase("loading the solver", probe(solver.accepts, 0))
        return replace(solver, earlier_failures=((case, Failure.from_error(error)),))
    is_stated = None not in (settings.input, settings.output or settings.oracle, settings.first_id)
    if solver.ships_with_us or is_stated:
        return _with_talking_oracle(solver)
    if settings.detect:
        found = detect(solver, settings, entry.proof)
        return _with_talking_oracle(_as_detected(entry, solver, found, observer))
    entry.may_detect_later = True
    return _with_talking_oracle(solver)


def must_detect_first(settings: Settings) -> bool:
    """Whether to test the default interface at once.

    A solver and an oracle that both misread it might agree, and scaling checks answers only after timing.
    """
    if settings.oracle is None:
        return settings.campaigns[:1] == ("scaling",)
    return settings.oracle != "none" and settings.input is None


def detect_if_misfit(entry: Entry, solver: Solver, observer: Observer) -> Solver | None:
    """The solver under a detected interface, if it has the default one and does not fit that."""
    may_detect_later, entry.may_detect_later = entry.may_detect_later, False
    found = detect_unless_it_fits(solver, entry.settings) if may_detect_later else None
    return found and _as_detected(entry, solver, found, observer)


def _as_detected(entry: Entry, solver: Solver, found: Detection, observer: Observer) -> Solver:
    observer.note(f"{'assumed' if found.assumed else 'detected'} for {entry.name}: {flags_of(found.options)}")
    # One counterexample says all that can be said under an assumption.
    entry.options = (
        entry.options | found.options | {"detect": False} | ({"fail_fast": True} if found.assumed else {})
    )
    entry.proof, detected = found.proof, solver_from(entry.settings, entry.function, solver.start)
    return replace(
        detected,
        was_detected=True,
        narrowings=found.narrowings,
        assumed=found.assumed,
        earlier_failures=found.failures,
        flags=solver.flags if found.assumed else detected.flags,  # as flags, it would be taken for a fact
    )


def _with_talking_oracle(solver: Solver) -> Solver:
    """Raises UsageError if the user's oracle gives nothing, which a solver that gives nothing would match."""
    if isinstance(solver.problem, OwnProblem) and (oracle := solver.problem.oracle):
        graphs = [
            graph for graph in tiny_probes(solver.accepts, cycles=False) if solver.interface.takes(graph)
        ]
        with closing(oracle.hosted_runner()) as runner, runner.within(2.0):
            replies = (runner.say(solver.interface, [graph]) for graph in graphs[::-1])
            if graphs and all(
                isinstance(each, Reply) and str(each.said).strip() in ("", "None") for each in replies
            ):
                raise UsageError(
                    f"--oracle {oracle.name} {'prints' if solver.kind == 'program' else 'returns'} nothing"
                )
    return solver
