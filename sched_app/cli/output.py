"""Printing tables and JSON."""

import json
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.console import Console
from rich.table import Table

from sched_core.model.instance import Instance
from sched_core.plots.wording import describe_calendar, describe_instance

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")


def print_json(data: object) -> None:
    click.echo(json.dumps(data, allow_nan=False))


def print_heading(instance: Instance) -> None:
    click.echo(f"{instance.name}: {describe_instance(instance)}.")
    if instance.calendar:
        click.echo(describe_calendar(instance.calendar))
    for note in instance.notes:
        click.echo(f"Note: {note}")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        table.add_column(header, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 160  # A file has no edge to fold at.
    console.print(table)
