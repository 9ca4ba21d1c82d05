"""`greensched power`."""

from typing import Any

import click

from sched_app.cli.flags import decorated
from sched_app.cli.output import json_option, strict_option
from sched_app.cli.series import SeriesFlags, print_series, required
from sched_core.files.cells.opening import load
from sched_core.files.power.options import PowerOptions
from sched_core.files.power.series import find_power
from sched_core.wording.descriptions import describe_power


@click.command()
@click.argument("file")
@decorated(*SeriesFlags.of(PowerOptions).decorators())
@strict_option
@json_option
def power(file: str, strict: bool, as_json: bool, **options: Any) -> None:
    """Show how FILE, a series of load or generation, is read."""
    reading = find_power(load(file), PowerOptions(**options))
    found = required(reading, strict, as_json)
    if as_json:
        figures = {"mean_kw": found.mean_kw, "max_kw": found.max_kw, "kwp": found.kwp}
        print_series(found.source, figures, found.notes, reading.doubts)
    else:
        click.echo("\nNote: ".join([describe_power(found), *found.notes]))
