"""The ``cactus-median`` command.

Only the command that runs is imported: ``solve`` on a small file must not wait for pandas,
matplotlib or numba.
"""

import sys
import traceback
from collections.abc import Sequence
from enum import IntEnum
from importlib import import_module
from typing import Annotated, Any, NamedTuple

import typer
from typer.core import TyperCommand, TyperGroup

from cactus_median import __version__
from cactus_median.graphs import GraphError
from cactus_median.reports.text import printable_lines

_COMMANDS = ("check", "run", "solve", "generate", "replay", "report", "compare", "export")


class ExitCode(IntEnum):
    OK = 0
    NOT_PASSED = 1
    BAD_INPUT = 2
    INTERNAL_ERROR = 3
    INTERRUPTED = 130


class _ShortHelp(NamedTuple):
    """What ``-h`` shows of a command that has many options."""

    examples: tuple[str, ...]
    options: str  # their names, with spaces between them


_LIMITS = "input output first_id n_range weight_range length_range"
_SHORT_HELP = {
    "check": _ShortHelp(
        (
            "solution.cpp",
            "my.py:median --n-range 1:1e5 --weight-range 1:1e9",
            "fast.py:f --oracle brute.py:f",
        ),
        f"oracle {_LIMITS} family time_limit any_median tolerance",
    ),
    "run": _ShortHelp(
        ("my.py:median", "scaling my.py:median --expect linear", "--config examples/paper.toml"),
        "solver source oracle n_range seed cases sizes expect config out resume jobs",
    ),
    "solve": _ShortHelp(
        ("roads.csv --weights towns.csv", "network.graphml --all --json"),
        "problem rank_all as_json plot largest_component weights length_attr weight_attr unit_lengths format",
    ),
    "replay": _ShortHelp(
        ("results/night --source solution.cpp", "failure.json --solver my.py:median --pdb"),
        "solver source command oracle input output first_id debug",
    ),
    "export": _ShortHelp(
        ("tests --count 20 --n-range 1:1000", "median --icpc --source right.cpp --source wrong.cpp"),
        f"count icpc source oracle {_LIMITS} time_limit seed",
    ),
}


class _PlainHelp:
    """Leaves the Python types out of the help. Typer would name them, which tells a user nothing."""

    epilog: str | None

    def format_help(self: Any, context: Any, formatter: Any) -> None:
        parameters = self.get_params(context)
        for parameter in parameters:
            if parameter.param_type_name == "argument" or parameter.is_flag:
                parameter.display_type_rich = lambda **_: None
        if (short := _SHORT_HELP.get(self.name)) and "--help" not in context.obj:
            for parameter in parameters:
                parameter.rich_help_panel = None
                parameter.hidden = (
                    parameter.param_type_name == "option" and parameter.name not in short.options.split()
                )
            examples = "\n".join(f"cactus-median {self.name} {each}" for each in short.examples)
            self.help += f"\n\n\b\n{examples}"
            self.epilog = f"cactus-median {self.name} --help lists all options."
        elif unused := [each.opts[0] for each in parameters if each.hidden]:
            self.epilog = f"Accepted, but of no effect here: {', '.join(unused)}."
        self.get_params = lambda _: parameters
        super().format_help(context, formatter)  # type: ignore[misc]


class _PlainCommand(_PlainHelp, TyperCommand):
    pass


class _PlainGroup(_PlainHelp, TyperGroup):
    pass


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cactus-median {__version__}")
        raise typer.Exit


def _common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(args: Sequence[str] | None = None) -> ExitCode:
    """Run the command with these arguments, or else with those of the process."""
    args = list(sys.argv[1:] if args is None else args)
    app = typer.Typer(
        cls=_PlainGroup,
        callback=_common_options,
        help="Exact weighted medians of graphs, and a harness that tests any median solver.\n\n"
        "Exit status: 0 all held, 1 a check failed, 2 bad usage or bad input, 3 a fault of ours.",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in set(args[:1]).intersection(_COMMANDS) or _COMMANDS:
        app.command(cls=_PlainCommand)(getattr(import_module(f"{__name__}.{name}"), name))
    try:
        app(args, prog_name="cactus-median", obj=args)
    except SystemExit as ending:
        return ExitCode(int(ending.code or 0))
    except GraphError as error:
        return _refuse(str(error))
    except OSError as error:
        return _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        return _refuse("not enough memory for an input of this size")
    except Exception:
        traceback.print_exc()
        print("error: this is a fault in cactus-median, and no verdict on a solver", file=sys.stderr)
        return ExitCode.INTERNAL_ERROR
    return ExitCode.OK


def _refuse(message: str) -> ExitCode:
    print(f"error: {printable_lines(message)}", file=sys.stderr)
    return ExitCode.BAD_INPUT
