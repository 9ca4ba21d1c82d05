"""Results in words, for the dashboard and the command line alike."""

from collections.abc import Mapping
from typing import NamedTuple

from sched_core.files.cells.shifts import format_shifts
from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar, clock
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule


def number(value: float, decimals: int = 2) -> str:
    """With thousands marks, and without zeros at the end."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def change(value: float, baseline: float) -> str:
    """'12 % less', '3 % more' or 'the same'."""
    if value == baseline:
        return "the same"
    direction = "less" if value < baseline else "more"
    if baseline <= 0:
        return direction
    percent = 100 * abs(value / baseline - 1)
    # Near 0 and 100, whole percents would claim "no change" or "none left".
    return f"{number(percent, 0 if 10 <= percent <= 99 else 2 if percent < 1 else 1)} % {direction}"


def describe_instance(instance: Instance) -> str:
    size = len(instance)
    setups = "no setups"
    if instance.setups.any() or instance.first_setups.any():
        mean = (instance.setups.sum() + instance.first_setups.sum()) / size**2
        setups = f"setups of {number(mean, 1)} min on average"
    return f"{counted(size, 'job')}, {number(instance.minutes.sum() / 60, 1)} h of work, {setups}"


def describe_machine(machine: Machine) -> str:
    idles = f"The machine idles at {number(machine.idle_kw)} kW"
    if machine.break_even_minutes == float("inf"):
        return f"{idles} through every gap: there is no break-even."
    minutes = number(machine.break_even_minutes, 1)
    return f"{idles}. Break-even is {minutes} min: longer gaps are switched off."


def describe_lateness(schedule: Schedule) -> str:
    if not schedule.late_jobs:
        return "no job late"
    return f"{schedule.late_jobs:,} of {counted(len(schedule.instance), 'job')} late"


def describe_proof(results: Mapping[str, Result]) -> str:
    """What the runs have proven between them; empty if none has tried."""
    if len(ends := {result.finish_by for result in results.values()}) > 1:
        return "These searches had different finish-by times. Set one to compare them fairly."
    if ends != {None}:
        return ""
    for label, result in results.items():
        if result.proof.whole_front:
            return f"{label}'s front is proven: no schedule beats any of its points."
    least = min(result.front[-1].gap_kwh for result in results.values())
    if any(result.proof.least_energy for result in results.values()):
        return f"The least energy is proven: {number(least, 3)} kWh between jobs."
    bounds = [r.proof.gap_kwh_bound for r in results.values() if r.proof.gap_kwh_bound is not None]
    if bounds:
        gap = max(0.0, least - max(bounds))
        return (
            f"No schedule can use less than {number(max(bounds), 3)} kWh between jobs; the best "
            f"found uses {number(gap, 3)} kWh more. A longer run may close that gap."
        )
    if any(result.algorithm == "exact" for result in results.values()):
        return "The exact search ended early, so its front may be incomplete. Give it more time."
    return ""


class TardinessUnit(NamedTuple):
    minutes: float
    name: str

    def text(self, twt: float) -> str:
        return number(twt / self.minutes)


def tardiness_unit(instance: Instance) -> TardinessUnit:
    """A plan on the clock shows hours; a benchmark the minutes that papers report."""
    return (
        TardinessUnit(60, "weight × h") if instance.calendar else TardinessUnit(1, "weight × min")
    )


def length(minutes: float) -> str:
    return f"{number(minutes / 60, 1)} h" if minutes >= 60 else f"{number(minutes, 1)} min"


def moments(
    calendar: Calendar | None, minutes: Floats | list[float], *, ending: bool = False
) -> list[str]:
    if calendar is None:
        return [f"{number(at / 60)} h" for at in minutes]
    return [clock(moment) for moment in calendar.to_clock(minutes, ending=ending)]


def due_texts(instance: Instance) -> list[str]:
    """In the instance's order."""
    if instance.calendar is None:
        return moments(None, instance.due)
    year = instance.calendar.start.year
    return [clock(at, with_year=at.year != year) for at in instance.due_times]


def describe_calendar(calendar: Calendar) -> str:
    hours = format_shifts(calendar.shifts) or "around the clock"
    closed = f", {counted(len(calendar.closed_days), 'day')} closed" if calendar.closed_days else ""
    start = clock(calendar.start, with_year=True)
    return f"Starts {start} ({calendar.start.tzinfo}); {hours}{closed}."


def duration(seconds: float) -> str:
    """For an estimate."""
    return f"{max(seconds, 1):.0f} s" if seconds < 90 else length(round(seconds / 60))
