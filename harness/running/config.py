"""Read options from the command line, Python, a TOML file or a stored run. Each key is an option's name."""

import difflib
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path
from typing import Any

from cactus_median.harness.campaigns.base import Campaign
from cactus_median.harness.campaigns.registry import CAMPAIGNS
from cactus_median.harness.cases.named import visible_files
from cactus_median.harness.detection.detect import Proof
from cactus_median.harness.errors import UsageError
from cactus_median.harness.option_types import OptionGroup
from cactus_median.harness.settings import OPTIONS, SOLVER_KEYS, Placement, Settings, require_among
from cactus_median.harness.solvers.building import LANGUAGES
from cactus_median.harness.solvers.from_settings import names_a_source, option_for_target
from cactus_median.harness.solvers.function_starts import Function, NamedCallable
from cactus_median.harness.solvers.solver import Solver
from cactus_median.reports.folders import SolverResult
from cactus_median.reports.text import flag_of

FORMAT = 1

_PER_SOLVER_GROUPS = (OptionGroup.SOLVER, OptionGroup.INTERFACE, OptionGroup.INPUTS)
_CALLABLE_OPTIONS = ("oracle", "checker", "input")
_JOBS_OR_SCHEDULER = {"jobs", "scheduler"}


@dataclass
class Entry:
    """One solver of a run. Once prepared it has campaigns, or an error if it could not be built or loaded."""

    options: dict[str, Any] = field(default_factory=dict)
    name: str = ""
    function: Function | None = None
    campaigns: list[Campaign[Any]] = field(default_factory=list)
    error: str | None = None
    result: SolverResult | None = None  # its records so far, once the run has begun
    proof: Proof | None = None  # the interface that right answers have proven, in an earlier check or in this
    may_detect_later: bool = False  # it has the default interface; if it fails, another may be detected

    @property
    def settings(self) -> Settings:
        return Settings(**self.options)

    @property
    def solver(self) -> Solver:
        return self.campaigns[0].solver


@dataclass
class Request:
    options: dict[str, Any]  # validated, and shared by all solvers
    entries: list[Entry]  # in the order given

    def overriding(self, config: "Request") -> "Request":
        """Flags win over a config file, and replace its solvers and its choice of jobs or scheduler."""
        replaced = _JOBS_OR_SCHEDULER if _JOBS_OR_SCHEDULER & self.options.keys() else set()
        kept = {name: value for name, value in config.options.items() if name not in replaced}
        return Request(kept | self.options, self.entries or config.entries)

    def overriding_file(self, config: str | os.PathLike[str] | None) -> "Request":
        return self.overriding(read_config(Path(config))) if config else self


def read_request(given: Mapping[str, Any], file: str = "") -> Request:
    """``solver``, ``source`` and ``command`` take a value, a list or a dict; ``solvers`` takes tables."""
    entries = []
    for key, value in given.items():
        if key in (*SOLVER_KEYS, "solvers") and value is not None:
            listed = value if isinstance(value, list | tuple) else [value]
            named = value.items() if isinstance(value, Mapping) else zip(repeat(None), listed)
            option = "solver" if key == "solvers" else key
            for name, each in named:
                table = dict(each) if isinstance(each, Mapping) else {option: each}
                entries += _entries({"name": name} | table, file)
    options = read_options({k: v for k, v in given.items() if k not in (*SOLVER_KEYS, "solvers")}, file)
    return Request(options, entries)


def _entries(table: dict[str, Any], file: str) -> list[Entry]:
    """One entry, or one for each file if the source is a folder."""
    name = table.pop("name")
    function = table.pop("solver") if callable(table.get("solver")) else None
    options, where = read_options(table, file), f"{file and f'{file}: '}solver {name or ''}".rstrip()
    if not isinstance(name, str | None):
        raise UsageError(f"{where}: its name must be text")
    if len(options.keys() & SOLVER_KEYS) + bool(function) != 1:
        raise UsageError(f"{where}: give exactly one of {', '.join(SOLVER_KEYS)}")
    for key in options:
        described = OPTIONS[key].help  # its group and text in --help; None if it has no flag
        if key != "campaigns" and (described is None or described.group not in _PER_SOLVER_GROUPS):
            raise UsageError(f"{where}: {key.replace('_', '-')} is for the whole run, not for one solver")
    for key in ("solver", "source"):
        is_file = names_a_source(options.get(key, "")) and Path(options[key]).is_file()
        # A file that holds only definitions is tested as a function. But a --source that mentions printing
        # is run as a program, since a decorator such as @app.command can start it without a visible call.
        if is_file and not (
            key == "source" and re.search(rb"print|stdout|write", Path(options[key]).read_bytes())
        ):
            options |= option_for_target(options.pop(key))
    if "source" not in options or not (folder := Path(options["source"])).is_dir():
        return [Entry(options, name or "", function)]
    if not (files := [path for path in visible_files(folder) if names_a_source(path.name)]):
        raise UsageError(f"--source: {folder} holds no file that ends in {', '.join(LANGUAGES)}")
    return [Entry(options | {"source": str(path)}, str(path.relative_to(folder))) for path in files]


def read_options(given: Mapping[str, Any], file: str = "") -> dict[str, Any]:
    """Validated values by field name. None stands for an option that is not given."""
    options = {}
    prefix = file and f"{file}: "
    for key, value in given.items():
        name = key.replace("-", "_")
        if name not in OPTIONS:
            known = sorted(known.replace("_", "-") for known in OPTIONS)
            close = difflib.get_close_matches(key, known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise UsageError(f"{prefix}unknown key {key!r}; {hint}")
        if name in options:
            raise UsageError(f"{prefix}{key} is given twice")
        if callable(value) and name in _CALLABLE_OPTIONS:
            options[name] = NamedCallable.of(value)
        elif value is not None:
            options[name] = OPTIONS[name].validated(value, prefix + key if file else flag_of(name))
    return options


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], Placement]:
    """Separate the settings from the options that say where a run works and writes, such as jobs and out."""
    placement = {name: value for name, value in options.items() if name in Placement.__struct_fields__}
    return {name: value for name, value in options.items() if name not in placement}, Placement(**placement)


def settings_from(given: Mapping[str, Any], file: str) -> Settings:
    """The settings that a file holds. Errors name the file."""
    options = read_options(given, file)
    try:
        require_among("campaign", options.get("campaigns", ()), CAMPAIGNS)
        return Settings(**split_options(options)[0])
    except UsageError as error:
        raise UsageError(f"{file}: {error}") from None


def read_config(path: Path) -> Request:
    data = path.read_bytes()
    try:
        document = tomllib.loads(
            data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1  # error.object lacks the byte-order mark
        raise UsageError(f"{path}, line {line}: not UTF-8 text; save the file as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: not valid TOML: {error}") from None
    if type(version := document.pop("format", FORMAT)) is not int:
        raise UsageError(f"{path}: format must be a whole number with no quotes, not {version!r:.20}")
    if version != FORMAT:
        raise UsageError(f"{path}: format {version!r:.20} is unknown: this release reads format {FORMAT}")
    request = read_request(document, str(path))
    settings_from(request.options, str(path))  # so that an error in it names the file
    return request
