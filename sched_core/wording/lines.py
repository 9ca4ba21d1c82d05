"""The words and columns that differ between one machine and several lines."""

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.schedule import Schedule
from sched_core.wording.amounts import rounded


def count_of_lines(instance: Instance) -> str:
    """Such as "3 lines"; empty for one machine."""
    return f"{len(instance.lines)} lines" if instance.has_lines else ""


def line_titles(instance: Instance) -> list[str]:
    return [f"Line {label}" if label else "Machine" for label in instance.line_labels]


def its_lines_are(instance: Instance, job: int) -> str:
    """The start of a clause on where the job may run."""
    if not instance.has_lines:
        return "the machine is"
    return "its lines are" if instance.allowed[:, job].sum() > 1 else "its line is"


def minutes_label(instance: Instance) -> str:
    """What `Job.minutes` means in this problem."""
    return "Minutes on its fastest line" if instance.has_lines else "Minutes"


def energy_at_stake(schedule: Schedule) -> str:
    """On one machine, the order changes only the energy between jobs."""
    if schedule.instance.has_lines:
        return f"{rounded(schedule.energy_kwh)} kWh"
    return f"{rounded(schedule.gap_kwh)} kWh between jobs"


def duration_columns(instance: Instance) -> dict[str, Floats]:
    if instance.has_lines:
        return {f"{line.name} (min)": line.times for line in instance.lines}
    return {"Duration (min)": instance.minutes}


def first_setup_columns(instance: Instance) -> dict[str, Floats]:
    """None for several lines, where each may have its own."""
    return {} if instance.has_lines else {"Setup if first (min)": instance.first_setups}
