"""`greensched inspect`."""

import click

import sched_core as sc
from sched_app.cli.output import json_option, print_json, print_table
from sched_core.plots.wording import describe_instance, number


@click.command()
@click.argument("file")
@json_option
def inspect(file: str, as_json: bool) -> None:
    """Show how FILE is read."""
    instance = sc.read(file)
    if as_json:
        fields = ("name", "minutes", "due", "weight", "power_kw")
        print_json(
            {
                "jobs": [{name: getattr(job, name) for name in fields} for job in instance.jobs],
                "first_setups": instance.first_setups.tolist(),
                "setups": instance.setups.tolist(),
                "notes": list(instance.notes),
            }
        )
        return
    click.echo("\n".join([f"{instance.name}: {describe_instance(instance)}.", *instance.notes]))
    print_table(
        ["Job", "Processing (min)", "Due (min)", "Weight", "First setup (min)"],
        (
            [job.name, *map(number, (job.minutes, job.due, job.weight, setup))]
            for job, setup in zip(instance.jobs, instance.first_setups, strict=True)
        ),
    )
