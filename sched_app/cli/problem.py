"""The arguments that name a problem, shared by `inspect` and `solve`."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import decorated, option_flags, pairs
from sched_core.files.orders.columns.vocabulary import ROLES
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.sides.sorting import SIDES


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE and the reader's flags, and hand the command the instance that they give."""

    @functools.wraps(command)
    def with_instance(file: str, plant: str | None, **given: Any) -> None:
        names = [*SIDES, *(entry.name for entry in fields(ReadOptions))]
        options, profile = (
            {name: given.pop(name) for name in names},
            sc.read_plant(plant) if plant else None,
        )
        click.get_current_context().meta["machine"] = profile.machine if profile else sc.Machine()
        command(sc.read(file, plant=profile, **options), **given)

    return decorated(
        click.argument("file"),
        click.option("--setups", metavar="FILE", help="A job list's changeover table."),
        click.option("--setup-energy", metavar="FILE", help="The changeovers' own kWh."),
        click.option("--lines", metavar="FILE", help="A row for each line: powers, speed, shifts."),
        click.option("--products", metavar="FILE", help="Each product's rate, family and power."),
        click.option("--plant", metavar="FILE", help="A plant file from the Data page."),
        *option_flags(ReadOptions),
        click.option(
            "--keep", multiple=True, metavar="COLUMN=VALUE", callback=pairs,
            help="Plan only these rows. Repeat it for more values or columns.",
        ),
        click.option(
            "--line-column", "line_columns", multiple=True, metavar="HEADER",
            help="A column of one line's times. Repeat it for each line.",
        ),
        click.option(
            "--product-rate", "rates", multiple=True, metavar="NAME=PER_HOUR", callback=pairs,
            help="The rate of one product.",
        ),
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


def usual_machine() -> sc.Machine:
    """The plant file's, if one is given."""
    machine: sc.Machine = click.get_current_context().meta["machine"]
    return machine
