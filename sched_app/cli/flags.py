"""Making flags from the readers' options."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, TypeVar

import click

from sched_core.files.cells.options import Options

Decorator = Callable[[Any], Any]
Command = TypeVar("Command")


def decorated(*decorators: Decorator) -> Callable[[Command], Command]:
    """As if they stood above a function in this order."""

    def decorate(command: Command) -> Command:
        for each in reversed(decorators):
            command = each(command)
        return command

    return decorate


def option_flags(
    options: type[Options], renamed: Mapping[str, str] | None = None
) -> list[Decorator]:
    """With `renamed`, only those that it names."""
    names = renamed or {entry.name: entry.name for entry in fields(options)}
    return [
        click.option(
            "--" + names[entry.name].replace("_", "-"),
            type=click.Choice(choices)
            if (choices := entry.metadata.get("choices"))
            else entry.metadata.get("type"),
            is_flag=entry.metadata.get("is_flag"),
            help=entry.metadata["help"],
        )
        for entry in fields(options)
        if entry.metadata and entry.name in names
    ]


def pairs(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, Any]:
    try:
        return dict(value.split("=", 1) for value in values)
    except ValueError:
        raise click.BadParameter(f"write it as {option.metavar}") from None
