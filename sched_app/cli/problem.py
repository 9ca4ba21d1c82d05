"""The arguments that name a problem, shared by `inspect` and `solve`."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import decorated, option_flags, pairs
from sched_core.files.orders.job_columns import ROLES
from sched_core.files.orders.options import ReadOptions


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE and the reader's flags, and hand the command the instance that they give."""

    @functools.wraps(command)
    def with_instance(file: str, setups: str | None, **given: Any) -> None:
        options = {entry.name: given.pop(entry.name) for entry in fields(ReadOptions)}
        command(sc.read(file, setups, **options), **given)

    return decorated(
        click.argument("file"),
        click.option("--setups", metavar="FILE", help="A job list's changeover table."),
        *option_flags(ReadOptions),
        click.option("--number", type=int, help="Which of an OR-Library file's 125 problems."),
        click.option(
            "--map", "columns", multiple=True, metavar="ROLE=HEADER", callback=pairs,
            help=f"Choose a column; an empty HEADER means none. Roles: {', '.join(ROLES)}.",
        ),
        click.option(
            "--priority", "priorities", multiple=True, metavar="NAME=WEIGHT", callback=pairs,
            help="The weight of one priority, such as HIGH=5.",
        ),
    )(with_instance)  # fmt: skip
