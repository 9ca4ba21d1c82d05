"""The arguments that name a problem, shared by `inspect` and `solve`."""

import functools
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import decorated, option_flags
from sched_app.cli.output import add_doubts, output_option, print_questions, strict_option, writing
from sched_core.files.cells.doubts import QuestionError
from sched_core.files.cells.opening import load
from sched_core.files.orders.profile import PlantProfile
from sched_core.files.orders.recipe.flags import FLAGS, recipe_of_flags
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.roles import SIDES
from sched_core.files.reading import Found, find_problem, load_sides

_PARAMETERS = {flag: "flag_" + flag.removeprefix("--").replace("-", "_") for flag in FLAGS}


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE and the reader's flags, and hand the command the instance that they give."""

    @functools.wraps(command)
    def with_instance(
        file: str,
        beside: tuple[str, ...],
        plant: str | None,
        strict: bool,
        write_plant: Path | None,
        **given: Any,
    ) -> None:
        paths = {side: given.pop(side) for side in SIDES}
        names = ["number", *(entry.name for entry in fields(Recipe) if entry.metadata)]
        recipe = Recipe(**{name: given.pop(name) for name in names}).overruled_by(
            recipe_of_flags(
                (flag, value) for flag, name in _PARAMETERS.items() for value in given.pop(name)
            )
        )
        profile = sc.read_plant(plant) if plant else None
        try:
            found = find_problem(
                load(file), load_sides(paths, beside), recipe, profile, strict=strict
            )
        except QuestionError as error:
            print_questions(error, given["as_json"])
            raise
        machine = profile.machine if profile else sc.Machine()
        click.get_current_context().meta.update(machine=machine, found=found)
        add_doubts(found.doubts)
        with writing((write_plant, lambda: _plant_file(write_plant, found, machine))):
            command(found.instance, **given)

    return decorated(
        click.argument("file"),
        click.option("--setups", metavar="FILE", help="A job list's changeover table."),
        click.option("--setup-energy", metavar="FILE", help="The changeovers' own kWh."),
        click.option("--lines", metavar="FILE", help="A row for each line: powers, speed, shifts."),
        click.option("--products", metavar="FILE", help="Each product's rate, family and power."),
        click.option("--resources", metavar="FILE", help="How many there are of what jobs share."),
        click.option(
            "--beside", multiple=True, metavar="FILE",
            help="Any other table of the plant, such as its downtime. Repeat it for more.",
        ),
        click.option("--plant", metavar="FILE", help="A plant file, with its recipe and tables."),
        output_option("--write-plant", "Write a plant file, with the recipe and the other tables."),
        strict_option,
        *option_flags(Recipe),
        click.option("--number", type=int, help="Which of an OR-Library file's 125 problems."),
        *(
            click.option(
                name, _PARAMETERS[name], multiple=True, metavar=flag.metavar, help=flag.help
            )
            for name, flag in FLAGS.items()
        ),
    )(with_instance)  # fmt: skip


def _plant_file(path: Path | None, found: Found, machine: sc.Machine) -> bytes:
    if not (path and found.reading):
        raise sc.InputError("A benchmark has no plant to write. Leave out --write-plant.")
    return PlantProfile.of(path.stem, found.reading, machine).to_toml().encode()


def usual_machine() -> sc.Machine:
    """The plant file's, if one is given."""
    machine: sc.Machine = click.get_current_context().meta["machine"]
    return machine


def problem_found() -> Found:
    found: Found = click.get_current_context().meta["found"]
    return found
