"""rerun.toml: the config that repeats a run, with the sizes that its timings reached."""

import json
import re
from collections.abc import Mapping
from typing import Any

from cactus_median.reports.folders import SolverResult
from cactus_median.reports.provenance import code_of, given_options, solver_option
from cactus_median.reports.storage import FORMAT
from cactus_median.reports.text import printable

NAME = "rerun.toml"

_OPENING = (
    "# cactus-median run --config rerun.toml\n# Paths start at the folder in which the first run was started."
)


def rerun_config(solvers: Mapping[str, SolverResult]) -> str:
    """What all solvers share stands at the top, and the rest in the table of each."""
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
    """JSON's strings, numbers and lists are TOML's, but for a delete character and lone surrogates."""
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    return re.sub("[\ud800-\udfff]", "\ufffd", text)
