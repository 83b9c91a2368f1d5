"""Give a command one flag for each field of the harness's settings, so that an option is defined once."""

import inspect
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from cactus_median.harness.option_types import OptionGroup
from cactus_median.harness.settings import OPTIONS, SOLVER_KEYS
from cactus_median.reports.text import flag_of

Decorated = TypeVar("Decorated", bound=Callable[..., None])
ConfigFile = Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Read options from a file.")]


def with_flags(
    *groups: OptionGroup, also: Collection[str] = (), unused: Collection[str] = ()
) -> Callable[[Decorated], Decorated]:
    """The command's ``**flags`` get the options of these groups and ``also``, as typed: None if not given.

    The ``unused`` among them do nothing for this command. They are accepted, but have no entry in its help.
    """

    def add(command: Decorated) -> Decorated:
        parameters = list(inspect.signature(command).parameters.values())[:-1]
        for name, option in OPTIONS.items():
            if option.help and (option.help.group in groups or name in also):
                group, metavar, text = option.help
                flag = typer.Option(
                    flag_of(name),
                    metavar=metavar,
                    help=text,
                    rich_help_panel=group.value,
                    hidden=name in unused,
                )
                kind = (list[str] if option.repeats or name in SOLVER_KEYS else str) if metavar else bool
                command.__annotations__[name] = Annotated[kind | None, flag]
                parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None))
        annotated = [each.replace(annotation=command.__annotations__[each.name]) for each in parameters]
        vars(command)["__signature__"] = inspect.Signature(annotated)
        return command

    return add


def given(context: typer.Context, flags: dict[str, Any]) -> dict[str, Any]:
    """What the user typed. Solvers become a list of tables, in the order of the command line."""
    options = {name: value for name, value in flags.items() if value not in (None, False, [], ())}
    named = {flag_of(key): [{key: value} for value in options.pop(key, ())] for key in SOLVER_KEYS}
    # Typer keeps the order of one flag's values, but not the order among flags.
    order = [flag for word in context.obj if (flag := word.partition("=")[0]) in named]
    return options | {"solvers": [named[flag].pop(0) for flag in order if named[flag]]}
