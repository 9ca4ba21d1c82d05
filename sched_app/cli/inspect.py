"""`greensched inspect`."""

import click

import sched_core as sc
from sched_app.cli.output import doubts_as_json, json_option, print_heading, print_json, print_table
from sched_app.cli.problem import takes_problem
from sched_core.model.arrays import Flags, Floats
from sched_core.model.rules.registry import job_fields
from sched_core.reports.tables import jobs_table
from sched_core.wording.amounts import number


@click.command()
@takes_problem
@json_option
def inspect(instance: sc.Instance, as_json: bool) -> None:
    """Show how FILE is read."""
    if as_json:
        print_json(_as_dict(instance))
        return
    print_heading(instance, instance.notes)
    table = jobs_table(instance).map(
        lambda cell: cell if isinstance(cell, str) else number(cell), na_action="ignore"
    )
    print_table(list(table.columns), table.fillna("").itertuples(index=False))


def _as_dict(instance: sc.Instance) -> dict[str, object]:
    def listed(values: Floats, is_none: Flags | None) -> object:
        if is_none is None:
            return values.tolist()
        cells = values.astype(object)
        cells[is_none] = None
        return cells.tolist()

    def job_as_dict(job: sc.Job) -> dict[str, object]:
        fields = "name", "minutes", "due", "weight", "power_kw", "family"
        rules = {each.name: each.as_json(job) for each in job_fields()}
        return {name: getattr(job, name) for name in fields} | rules

    data: dict[str, object] = {
        "jobs": list(map(job_as_dict, instance.jobs)),
        "first_setups": instance.first_setups.tolist(),
        "setups": listed(instance.setups, instance.forbidden),
        "notes": list(instance.notes),
        "doubts": doubts_as_json(),
    }
    if instance.setup_kwh is not None:
        data["setup_kwh"] = instance.setup_kwh.tolist()
    if instance.capacities:
        data["resources"] = instance.capacities
    if instance.has_lines:
        data["lines"] = [
            {"name": line.name, "minutes": listed(line.times, ~allowed)}
            for line, allowed in zip(instance.lines, instance.allowed, strict=True)
        ]
    return data
