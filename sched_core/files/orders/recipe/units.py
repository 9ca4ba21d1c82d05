"""The units that a recipe can give a column, as the words in which it holds them."""

import re

from sched_core.errors import InputError
from sched_core.files.cells.headers import KILOWATTS_IN, MINUTES_IN
from sched_core.files.cells.numbers import KWH_IN
from sched_core.files.orders.roles import Holds

TIME_UNITS = ("seconds", "minutes", "hours", "days")
RATE_UNITS = ("per second", "per minute", "per hour", "per day")
# Of whole days, a time of day in the cell does not count.
DATES, WEEKS, MONTHS, WHOLE_DAYS = DATE_UNITS = ("dates", "calendar weeks", "months", "whole days")
PERCENT, FRACTION = "percent", "fraction"
LIST, FLAG = "list", "yes/no"
HELD = "held"  # Units of the resource that the header names.
CHOICES = {
    Holds.LENGTH: TIME_UNITS,
    Holds.RATE: RATE_UNITS,
    Holds.MOMENT: DATE_UNITS + TIME_UNITS,
    Holds.SHARE: (PERCENT, FRACTION),
    Holds.POWER: ("W", "kW", "MW"),
    Holds.ENERGY: ("Wh", "kWh", "MWh"),
}
_LENGTH = re.compile(r"(per )?(?:([0-9]{1,6}(?:\.[0-9]{1,9})?) ?)?(\w+)")
_AS_IN = "as in "


def minutes_in(unit: str | None) -> float | None:
    """Of 'hours', '8 hours' or 'per hour'; None for any other unit."""
    found = _LENGTH.fullmatch((unit or "").casefold())
    if not found or found[3] not in MINUTES_IN:
        return None
    return float(found[2] or 1) * MINUTES_IN[found[3]] or None


def is_rate(unit: str | None) -> bool:
    return (unit or "").startswith("per ")


def time_unit(minutes: float | None, *, of_rate: bool = False) -> str | None:
    """The words for a unit of so many minutes."""
    if minutes is None:
        return None
    names = RATE_UNITS if of_rate else TIME_UNITS
    named = next((name for name in names if minutes_in(name) == minutes), None)
    prefix = "per " if of_rate else ""
    return named or f"{prefix}{minutes / 60:g} hours"


def as_in(header: str) -> str:
    """The unit of a column whose rows each have their own, in another column."""
    return _AS_IN + header


def unit_column(unit: str | None) -> str | None:
    return unit.removeprefix(_AS_IN) if unit and unit.startswith(_AS_IN) else None


def check_unit(header: str, unit: str) -> None:
    words = {*DATE_UNITS, PERCENT, FRACTION, LIST, FLAG, HELD, *KILOWATTS_IN, *KWH_IN, ""}
    if not (unit.casefold() in words or minutes_in(unit) or unit_column(unit)):
        raise InputError(
            f"'{unit}' is no unit for '{header}'. Give one such as hours, 8 hours, per minute, "
            "dates, calendar weeks, months, percent, kW, list or yes/no."
        )
