"""The arguments that name a problem, shared by `inspect` and `solve`."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

import sched_core as sc
from sched_core.files.job_columns import ROLES
from sched_core.files.options import ReadOptions


def _pairs(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, Any]:
    try:
        if option.name == "priorities":
            return {name: float(weight) for name, weight in (v.rsplit("=", 1) for v in values)}
        return dict(value.split("=", 1) for value in values)
    except ValueError:
        raise click.BadParameter(f"write it as {option.metavar}") from None


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE and the reader's flags, and hand the command the instance that they give."""

    @functools.wraps(command)
    def with_instance(file: str, setups: str | None, **given: Any) -> None:
        options = {entry.name: given.pop(entry.name) for entry in fields(ReadOptions)}
        command(sc.read(file, setups, **options), **given)

    decorators = [
        click.argument("file"),
        click.option("--setups", metavar="FILE", help="A job list's changeover table."),
        *(
            click.option(
                "--" + entry.name.replace("_", "-"),
                type=click.Choice(entry.metadata["choices"]) if entry.metadata["choices"] else str,
                help=entry.metadata["help"],
            )
            for entry in fields(ReadOptions)
            if entry.metadata
        ),
        click.option("--number", type=int, help="Which of an OR-Library file's 125 problems."),
        click.option(
            "--map", "columns", multiple=True, metavar="ROLE=HEADER", callback=_pairs,
            help=f"Choose a column; an empty HEADER means none. Roles: {', '.join(ROLES)}.",
        ),
        click.option(
            "--priority", "priorities", multiple=True, metavar="NAME=WEIGHT", callback=_pairs,
            help="The weight of one priority, such as HIGH=5.",
        ),
    ]  # fmt: skip
    decorated: Callable[..., None] = with_instance
    for decorate in reversed(decorators):
        decorated = decorate(decorated)
    return decorated
