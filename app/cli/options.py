"""Give a command one flag for each field of the harness's settings, so that an option is defined once."""

import inspect
from collections.abc import Callable, Collection
from typing import Annotated, Any, TypeVar

import typer

from cactus_median.harness.option_types import Panel
from cactus_median.harness.settings import OPTIONS, SOLVER_KEYS
from cactus_median.reports.text import flag_of

Command = TypeVar("Command", bound=Callable[..., None])


def with_flags(*panels: Panel, also: Collection[str] = ()) -> Callable[[Command], Command]:
    """The command's ``**flags`` get these panels' options and ``also``, as typed: None if not given."""

    def add(command: Command) -> Command:
        parameters = list(inspect.signature(command).parameters.values())[:-1]
        for name, option in OPTIONS.items():
            if option.help and (option.help.panel in panels or name in also):
                panel, metavar, text = option.help
                flag = typer.Option(flag_of(name), metavar=metavar, help=text, rich_help_panel=panel.value)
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
