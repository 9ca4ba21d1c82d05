"""Tariffs as the table that a planner edits, and the presets in data/tariffs.toml."""

import tomllib
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from sched_core.data_folder import DATA_FOLDER
from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.shifts import WEEKDAYS, format_shifts, parse_shifts
from sched_core.model.bill.demand import DemandCharge
from sched_core.model.calendar import Shift
from sched_core.model.prices import Period, Prices, Tariff


class TariffRow(NamedTuple):
    days: str  # Such as "Mon-Fri" or "Sat, Sun".
    begin: str
    end: str  # Not after `begin`, it is on the next day.
    price: float | None


def tariff_from_rows(base: float, rows: Iterable[TariffRow]) -> Tariff:
    findings, periods = Findings(), []
    for number, (days, begin, end, price) in enumerate(rows, start=1):
        try:
            shifts = parse_shifts(f"{days or 'Mon-Sun'} {begin}-{end}")
        except InputError:
            findings.fault(
                f"Period {number}: '{days}' from '{begin}' to '{end}' cannot be read. Write days "
                "like Mon-Fri or Sat, Sun, and times like 22:00."
            )
            continue
        if price is None:
            findings.fault(f"Period {number} has no price. Enter one, or remove the row.")
        else:
            periods += [Period(*shift, price) for shift in shifts]
    if findings.faults:
        raise InputError(*findings.faults)
    return Tariff(base, tuple(sorted(set(periods))))


def rows_of(tariff: Tariff) -> list[TariffRow]:
    days: dict[tuple[int, int, float], list[int]] = {}
    for weekday, begin, end, price in sorted(tariff.periods):
        days.setdefault((begin, end, price), []).append(weekday)
    rows = []
    for (begin, end, price), weekdays in days.items():
        parts = format_shifts(Shift(day, begin, end) for day in weekdays).split("; ")
        names, hours = zip(*map(str.split, parts), strict=True)
        opens, closes = hours[0].split("-")
        rows.append(TariffRow(", ".join(names), opens, closes, price))
    return rows


@cache
def presets() -> dict[str, Prices]:
    """By the name that `--prices` takes. Each one's notes give its source."""
    found = {}
    for key, preset in tomllib.loads((DATA_FOLDER / "tariffs.toml").read_text("utf-8")).items():
        if "hourly" in preset:
            periods = tuple(
                Period(weekday, 60 * hour, 60 * hour + 60, price)
                for weekday, name in enumerate(WEEKDAYS)
                for hour, price in enumerate(preset["hourly"][name])
            )
            tariff = Tariff(0.0, periods)
        else:
            tariff = tariff_from_rows(
                preset["base"], (TariffRow(*row) for row in preset["periods"])
            )
        charges = (DemandCharge(preset["demand_charge"]),) if "demand_charge" in preset else ()
        found[key] = Prices(
            tariff,
            preset["currency"],
            preset["name"],
            notes=(preset["source"],),
            demand_charges=charges,
        )
    return found
