"""Stamps from a column of dates and one of times of day, or of numbered periods."""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo

import numpy as np

from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.table import Cell, Row
from sched_core.files.prices.layout import MINUTE_WORDS, PriceLayout, is_missing
from sched_core.files.prices.timing.stamps import Stamp, TimeOfDay, parse_time_of_day
from sched_core.model.calendar import DAY

STEP_MINUTES = (60, 30, 15, 10, 5)


Clocked = list[tuple[Row, datetime, TimeOfDay]]  # With the midnight that begins its day.


def read_clocks(layout: PriceLayout, dated: list[tuple[Row, date]], findings: Findings) -> Clocked:
    assert layout.time_column is not None

    def parse(cell: Cell) -> TimeOfDay:
        if found := parse_time_of_day(cell):
            return found
        raise ValueError("is not a time of day. Write it like 14:00")

    def clock_in(row: Row, column: int) -> TimeOfDay | None:
        if is_missing(cell := row.at(column)):
            return None
        return findings.parse(layout.table, row, layout.names[column], cell, parse)

    found = [
        (row, datetime.combine(day, time()), clock)
        for row, day in dated
        if (clock := clock_in(row, layout.time_column))
    ]
    if layout.part_column is None or not found:
        return found
    parts = [(clock_in(row, layout.part_column) or TimeOfDay()).number or 0 for row, _, _ in found]
    if layout.words(layout.part_column) & MINUTE_WORDS:
        step = math.gcd(60, *parts)
        parts = [minute // step + (max(parts) < 60) for minute in parts]
    else:
        parts = [part + 1 - min(1, *parts) for part in parts] if 0 in parts else parts
        step = next((each for each in (30, 15, 10) if each * max(parts) <= 60), 5)
    first = min(1, *(clock.number or 0 for _, _, clock in found))
    return [
        (row, day, TimeOfDay(None, step, ((hour.number or 0) - first) * (60 // step) + part))
        for (row, day, hour), part in zip(found, parts, strict=True)
    ]


def stamps_of_clocks(found: Clocked, zone: tzinfo, findings: Findings) -> list[tuple[Row, Stamp]]:
    """On the day of a clock change, some files count on and others follow the clock."""
    found = _periods_as_minutes(found, findings)
    minutes = defaultdict(set)
    for _, midnight, clock in found:
        minutes[midnight].add(clock.minute or 0)
    counted_from = {}
    for midnight, each in minutes.items():
        begins, ends = (
            (midnight + timedelta(days)).replace(tzinfo=zone).astimezone(UTC) for days in (0, 1)
        )
        length, steps = (ends - begins) / timedelta(minutes=1), set(np.diff(sorted(each)))
        if length != DAY and steps == {length / len(each)} and min(each) <= min(steps):
            counted_from[midnight] = begins
    stamps = []
    for row, midnight, clock in found:
        at = counted_from.get(midnight, midnight) + timedelta(minutes=clock.minute or 0)
        stamps.append((row, Stamp(at.astimezone(zone) if at.tzinfo else at, clock.minutes)))
    return stamps


def _periods_as_minutes(found: Clocked, findings: Findings) -> Clocked:
    numbers = defaultdict(set)
    for _, midnight, clock in found:
        if clock.number is not None:
            numbers[midnight].add(clock.number)
    if not numbers:
        return found
    first, steps = min(1, *map(min, numbers.values())), _period_lengths(numbers)

    def timed(midnight: datetime, clock: TimeOfDay) -> TimeOfDay:
        if clock.number is None:
            return clock
        step = clock.minutes or steps[midnight]
        return TimeOfDay((clock.number - first) * step, step)

    found = [(row, midnight, timed(midnight, clock)) for row, midnight, clock in found]
    lengths = listing(list(dict.fromkeys(clock.minutes for _, _, clock in found if clock.minutes)))
    findings.notes.append(f"Period {first} is the day's first, and they last {lengths} minutes.")
    return found


def _period_lengths(numbers: Mapping[datetime, set[int]]) -> dict[datetime, int]:
    """By day. Markets only shorten their steps, so a later day with fewer periods is incomplete."""
    lengths, step = {}, max(STEP_MINUTES)
    for day in sorted(numbers):
        fitting = (each for each in STEP_MINUTES if max(numbers[day]) * each <= DAY + 60)
        lengths[day] = step = min(step, next(fitting, min(STEP_MINUTES)))
    return lengths
