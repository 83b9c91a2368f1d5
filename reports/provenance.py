"""What identifies a run, and the command and the config (rerun.toml) that repeat it."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from cactus_median.reports.folders import SolverResult
from cactus_median.reports.model import Table
from cactus_median.reports.records import RunRecord
from cactus_median.reports.storage import FORMAT
from cactus_median.reports.text import flag_of, flag_words, option_text, printable, shell_command

# Reports cannot import the harness, so a test holds these equal to the defaults of its settings.
DEFAULT_SETTINGS = {
    "profile": "quick",
    "seed": 0,
    "solver": "auto",
    "timeout": 10,
    "memory": 4096,
    "stack": 256,
    "tolerance": 0,
    "max_failures": 20,
    "shrink_seconds": 20,
}
_SOLVER_SETTINGS = ("source", "command", "solver")  # the first of them that is set names the solver
_IMPLIED_SETTINGS = {"sandbox", "family", "n_range", "weight_range", "length_range"}

RERUN_FILE = "rerun.toml"

_OPENING = (
    "# cactus-median run --config rerun.toml\n# Paths start at the folder in which the first run was started."
)


def run_facts(run: RunRecord) -> dict[str, str]:
    seed, profile, hardware = run.settings.get("seed"), run.settings.get("profile"), run.hardware
    memory = hardware.memory_gib and f"{hardware.memory_gib:g}"
    parts = (hardware.cpu, ""), (hardware.cores, " cores"), (memory, " GiB"), (hardware.system, "")
    facts = {
        "Solver": run.solver,
        "Seed": "" if seed is None else f"{seed} ({profile} profile)" if profile else str(seed),
        "Started": run.started,
        "Versions": ", ".join(f"{name} {version}" for name, version in run.versions.items()),
        "Hardware": ", ".join(f"{value}{unit}" for value, unit in parts if value),
    }
    return {name: value or "not recorded" for name, value in facts.items()}


def code_of(run: RunRecord) -> str:
    """What identifies the solver's code: its git commit, or else its hash; and how it was built."""
    code = run.revision or (f"hash {run.solver_fingerprint[:12]}" if run.solver_fingerprint else "")
    return f"{code}; built with {run.built_with}" if run.built_with else code


def settings_table(settings: dict[str, Any]) -> Table:
    unused = set(_SOLVER_SETTINGS) - solver_option(settings).keys()
    rows = [
        (flag_of(key)[2:], "yes" if value is True else option_text(key, value))
        for key, value in settings.items()
        if _is_set(value) and key not in unused
    ]
    note = "Settings left to the profile are not listed."
    return Table("settings", "Settings", ["setting", "value"], rows, folded=True, note=note)


def shared_settings(runs: Sequence[RunRecord]) -> dict[str, Any]:
    first, *others = (run.settings for run in runs)
    return {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}


def run_commands(runs: Sequence[RunRecord]) -> list[str]:
    """One command for all the solvers, or one for each if they were given options of their own."""
    options = [given_options(run.settings) for run in runs]
    named = [solver_option(run.settings) for run in runs]
    solvers = [flag_words(each) for each in named] if named != [{"solver": "auto"}] else [[]]
    if len(runs) > 1 and (shared := _shared_options(options)) is not None:
        options, solvers = [shared], [[word for words in solvers for word in words]]
    commands = []
    for own, solver in zip(options, solvers, strict=True):
        campaigns = map(str, own.pop("campaigns")) if isinstance(own.get("campaigns"), list | tuple) else ()
        commands.append(shell_command(["cactus-median", "run", *campaigns, *flag_words(own), *solver]))
    return commands


def given_options(settings: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value
        for key, value in settings.items()
        if key not in _SOLVER_SETTINGS and _is_set(value) and value != DEFAULT_SETTINGS.get(key)
    }


def _shared_options(options: list[dict[str, Any]]) -> dict[str, Any] | None:
    """The options that would give each solver its own, if there are such.

    A built-in solver among several has ``sandbox`` set, and only the limits that the interface implies.
    """
    built_in = [own for own in options if own.get("sandbox")]
    first, *others = [own for own in options if own not in built_in] or built_in
    fits = all(own[key] == first.get(key) for own in built_in for key in own.keys() - _IMPLIED_SETTINGS)
    if not fits or any(own != first for own in others):
        return None
    return {key: value for key, value in first.items() if key != "sandbox"}


def solver_option(settings: dict[str, Any]) -> dict[str, Any]:
    """The one setting that names the solver."""
    return next(({key: settings[key]} for key in _SOLVER_SETTINGS if settings.get(key)), {})


def _is_set(value: Any) -> bool:
    return value is not False and value not in (None, "", [], (), {})


def rerun_config(solvers: Mapping[str, SolverResult]) -> str:
    """The text of rerun.toml. Shared options stand at the top, and the rest in each solver's table."""
    started = {name: each for name, each in solvers.items() if each.run.campaigns}
    options = {
        name: given_options(each.run.settings) | {"campaigns": each.run.campaigns} | _sizes_reached(each)
        for name, each in started.items()
    }
    first = next(iter(started), None)
    shared = {
        key: value
        for key, value in (options[first] if first is not None else {}).items()
        if key not in ("sandbox", "timed_up_to") and all(own.get(key) == value for own in options.values())
    }
    if first is not None:
        shared["seed"] = started[first].run.settings.get("seed", 0)
    lines = [_OPENING, *_assignments({"format": FORMAT} | shared)]
    for name, each in started.items():
        own = {key: value for key, value in options[name].items() if shared.get(key) != value}
        lines += ["", "[[solvers]]", *([f"# {printable(code)}"] if (code := code_of(each.run)) else [])]
        lines += _assignments({"name": name} | solver_option(each.run.settings) | own)
    return "\n".join(lines) + "\n"


def _sizes_reached(results: SolverResult) -> dict[str, Any]:
    """One size for each input of the grid. An input that was not timed gets 1, which is below them all."""
    record = results.scaling
    if not (record.complete and record.details.inputs) or record.findings:  # a failure must get to recur
        return {}
    tops = [record.summary.reached.get(name, 1) for name in record.details.inputs]
    return {"timed_up_to": tops if len(set(tops)) > 1 else tops[:1]}


def _assignments(options: dict[str, Any]) -> list[str]:
    return [f"{printable(key.replace('_', '-'))} = {_toml(value)}" for key, value in options.items()]


def _toml(value: Any) -> str:
    """A value as TOML. That is its JSON, but for a delete character and lone surrogates."""
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    return re.sub("[\ud800-\udfff]", "\ufffd", text)
