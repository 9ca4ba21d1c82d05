"""`greensched inspect`."""

import click

import sched_core as sc
from sched_app.cli.output import json_option, print_heading, print_json, print_table
from sched_app.cli.problem import takes_problem
from sched_core.reports.tables import jobs_table
from sched_core.wording.amounts import number


@click.command()
@takes_problem
@json_option
def inspect(instance: sc.Instance, as_json: bool) -> None:
    """Show how FILE is read."""
    if as_json:
        fields = ("name", "minutes", "due", "weight", "power_kw", "family")
        print_json(
            {
                "jobs": [{name: getattr(job, name) for name in fields} for job in instance.jobs],
                "first_setups": instance.first_setups.tolist(),
                "setups": instance.setups.tolist(),
                "notes": list(instance.notes),
            }
        )
        return
    print_heading(instance, instance.notes)
    table = jobs_table(instance).map(
        lambda cell: cell if isinstance(cell, str) else number(cell), na_action="ignore"
    )
    print_table(list(table.columns), table.fillna("").itertuples(index=False))
