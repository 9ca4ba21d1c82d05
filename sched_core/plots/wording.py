"""Results in words, for the dashboard and the command line alike."""

from collections.abc import Mapping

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
    if baseline == 0:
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


def describe_break_even(machine: Machine) -> str:
    if machine.break_even_minutes == float("inf"):
        return "No break-even: the machine idles through every gap."
    return f"Break-even {number(machine.break_even_minutes, 1)} min: longer gaps are switched off."


def describe_lateness(schedule: Schedule) -> str:
    if not schedule.late_jobs:
        return "no job late"
    return f"{schedule.late_jobs:,} of {counted(len(schedule.instance), 'job')} late"


def describe_gain(schedule: Schedule, listed: Schedule) -> str:
    return (
        f"{change(schedule.twt, listed.twt)} weighted tardiness and "
        f"{change(schedule.gap_kwh, listed.gap_kwh)} energy between jobs"
    )


def describe_proof(results: Mapping[str, Result]) -> str:
    """What the runs have proven between them; empty if none has tried."""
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
