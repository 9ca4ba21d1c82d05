"""Numbers, lengths and moments as text."""

import math
from collections.abc import Callable

from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar, clock
from sched_core.model.instance import Instance
from sched_core.model.pricing import PEAK, Objective


def number(value: float, decimals: int = 2) -> str:
    """With thousands marks, and without zeros at the end."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def _decimals(value: float) -> int:
    if abs(value) < 10:
        return 2
    return 1 if abs(value) < 100 else 0


def rounded(value: float) -> str:
    """A plan's figure as people read it: three digits, and whole units from 100 on."""
    return number(value, _decimals(value))


def rounded_down(value: float) -> str:
    """For a lower bound, which would be false if it were rounded up."""
    unit = 10 ** _decimals(value)
    return rounded(math.floor(round(value * unit, 6)) / unit)


def rounded_money(value: float) -> str:
    """Likewise, but with both digits of the cents wherever it has any."""
    return f"{value:.2f}" if 0 < abs(round(value, 2)) < 100 else rounded(value)


def rounded_kw(value: float) -> str:
    """A peak keeps its tenths, since they can decide whether it passes a cap."""
    return number(value, 1)


def money(value: float, currency: str) -> str:
    return f"{rounded_money(value)} {currency}"


def from_to(old: float, new: float, currency: str) -> str:
    """With the cents where whole units would hide the difference, or make too much of it."""
    if abs(new - old) < 5:
        return f"from {old:,.2f} to {new:,.2f} {currency}"
    return f"from {rounded_money(old)} to {money(new, currency)}"


def rounding_of(objective: Objective) -> Callable[[float], str]:
    if objective.figure == "cost":
        return rounded_money
    return rounded_kw if objective == PEAK else rounded


def amount(value: float, objective: Objective) -> str:
    """Of a front's second objective, with its unit."""
    return f"{rounding_of(objective)(value)} {objective.unit}"


def change(value: float, baseline: float) -> str:
    """'12 % less', '3 % more' or 'the same'."""
    if value == baseline:
        return "the same"
    direction = "less" if value < baseline else "more"
    if baseline <= 0:
        return direction
    percent = 100 * abs(value / baseline - 1)
    if percent < 0.01:
        return f"under 0.01 % {direction}"
    if value > 0 and direction == "less" and percent > 99.9:
        return "over 99.9 % less"
    # Near 0 and 100, whole percents would claim "no change" or "none left".
    decimals = 1
    if percent < 1:
        decimals = 2
    elif 10 <= percent <= 99:
        decimals = 0
    return f"{number(percent, decimals)} % {direction}"


def length(minutes: float) -> str:
    value, unit = (minutes / 60, "h") if minutes >= 60 else (minutes, "min")
    return f"{number(value, min(1, _decimals(value)))} {unit}"


def moments(
    calendar: Calendar | None, minutes: Floats | list[float], *, ending: bool = False
) -> list[str]:
    if calendar is None:
        return [f"{number(at / 60)} h" for at in minutes]
    return [clock(at) for at in calendar.to_clock(minutes, ending=ending).to_pydatetime()]


def due_texts(instance: Instance) -> list[str]:
    """In the instance's order."""
    if instance.calendar is None:
        return [
            "" if job.due is None else text
            for job, text in zip(instance.jobs, moments(None, instance.due), strict=True)
        ]
    year = instance.calendar.start.year
    return [clock(at, with_year=at.year != year) if at else "" for at in instance.due_times]


def duration(seconds: float) -> str:
    """For an estimate."""
    return f"{max(seconds, 1):.0f} s" if seconds < 90 else length(round(seconds / 60))
