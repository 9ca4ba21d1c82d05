"""A tariff's prices by period and tier, and the schedules that say when each period holds."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sched_core.files.cells.findings import Findings
from sched_core.files.prices.urdb.entries import Entry, as_number
from sched_core.model.arrays import Ints
from sched_core.model.calendar import Shift

MONTHS, HOURS, WORKDAYS = 12, 24, 5
Value = TypeVar("Value")


class Block(NamedTuple):
    """A tier as the file gives it. It reaches `up_to` so much in all, in its `unit`."""

    price: float | None
    sell: float
    up_to: float
    unit: str


def read_structure(entry: Entry, key: str) -> list[list[Block]]:
    """By period. Each has at least one tier."""
    periods = entry.fields.get(key, [])
    if not isinstance(periods, list):
        raise entry.fault(key, "is no list of periods")
    return [_blocks(entry, each, f"{key}[{at}]") for at, each in enumerate(periods)]


def _blocks(entry: Entry, period: Any, place: str) -> list[Block]:
    if isinstance(period, dict):  # The whole database has {"energyRateTiers": [...]}.
        period = next((each for each in period.values() if isinstance(each, list)), [period])
    tiers = period or [{}]
    if not isinstance(tiers, list) or not all(isinstance(each, dict) for each in tiers):
        raise entry.fault(place, "is no list of tiers")
    return [_block(entry, each, f"{place}[{at}]") for at, each in enumerate(tiers)]


def _block(entry: Entry, tier: dict[str, Any], place: str) -> Block:
    given = {key.lower(): value for key, value in tier.items() if value not in (None, "")}
    parts = {
        key: entry.checked(given[key], f"the {key} of {place}")
        for key in ("rate", "adj", "sell")
        if key in given
    }
    price = round(parts.get("rate", 0.0) + parts.get("adj", 0.0), 10)
    # Some write 1e38 for no end, which is no usable number elsewhere.
    if (up_to := as_number(given.get("max", math.inf))) is None:
        raise entry.fault(f"the max of {place}", "is no number")
    return Block(
        price if parts.keys() & {"rate", "adj"} else None,
        parts.get("sell", 0.0),
        up_to if up_to < 1e12 else math.inf,
        str(given.get("unit", ""))[:40],
    )


def read_schedule(entry: Entry, kind: str, periods: int, findings: Findings) -> Ints:
    """The period of each month, weekday and hour. `kind` is "energy" or "demand"."""
    on_workdays, on_weekends = f"{kind}weekdayschedule", f"{kind}weekendschedule"
    workday = read_periods(entry, on_workdays, (MONTHS, HOURS), periods)
    if on_weekends in entry.fields or periods == 1:
        weekend = read_periods(entry, on_weekends, (MONTHS, HOURS), periods)
    else:
        weekend = workday
        findings.notes.append(f"It has no {on_weekends}, so weekends count as weekdays do.")
    return np.stack([workday] * WORKDAYS + [weekend] * 2, axis=1)


def read_periods(entry: Entry, key: str, shape: tuple[int, ...], periods: int) -> Ints:
    if key not in entry.fields:
        if periods > 1:
            raise entry.fault(key, f"is missing, which says when each of {periods} periods holds")
        return np.zeros(shape, np.int64)
    try:
        found = np.array(entry.fields[key], float)
    except (ValueError, TypeError):
        found = np.empty(0)
    if found.shape != shape:
        wanted = "12 months of 24 hours" if len(shape) > 1 else "12 months"
        raise entry.fault(key, f"does not have a period's number for each of {wanted}")
    if len(unknown := np.argwhere(~np.isin(found, range(periods)))):
        place = "".join(f"[{at}]" for at in unknown[0])
        raise entry.fault(
            key + place,
            f"is {found[tuple(unknown[0])]:g}, but periods count from 0 and the last is "
            f"{periods - 1}",
        )
    return found.astype(np.int64)


def spans_of(week: Sequence[Sequence[Value]]) -> Iterator[tuple[Shift, Value]]:
    """The hours of each weekday, joined where their values are equal."""
    for weekday, hours in enumerate(week):
        begin = 0
        for value, same in groupby(hours):
            end = begin + 60 * len(list(same))
            yield Shift(weekday, begin, end), value
            begin = end


def months_by_value(values: Sequence[Value]) -> dict[Value, tuple[int, ...]]:
    """From a value for each month; 1 is January."""
    return {
        value: tuple(month for month, own in enumerate(values, start=1) if own == value)
        for value in values
    }
