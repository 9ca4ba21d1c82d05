"""Stamps from a column of dates and one of times of day, or of numbered periods."""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.table import Cell, Row
from sched_core.files.series.layout import HOUR_WORDS, MINUTE_WORDS, Layout, is_missing
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.timing.stamps import Stamp, TimeOfDay, parse_time_of_day
from sched_core.model.calendar import DAY

STEP_MINUTES = (60, 30, 15, 10, 5)
_MINUTES_BY_WORD = {"half": 30, "settlement": 30, "sp": 30, "quarter": 15, "viertelstunde": 15}


Clocked = list[tuple[Row, datetime, TimeOfDay]]  # With the midnight that begins its day.


def read_clocks(layout: Layout, dated: list[tuple[Row, date]], findings: Findings) -> Clocked:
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


def stamps_of_clocks(
    layout: Layout, found: Clocked, zone: tzinfo, options: SeriesOptions, findings: Findings
) -> list[tuple[Row, Stamp]]:
    """On the day of a clock change, some files count on and others follow the clock."""
    found = _periods_as_minutes(layout, found, options, findings)
    lengths = {midnight: clock.minutes for _, midnight, clock in found}
    minutes = defaultdict(set)
    for _, midnight, clock in found:
        minutes[midnight].add(clock.minute or 0)
    counted: dict[tuple[datetime, int], datetime] = {}
    for midnight, each in minutes.items():
        begins, ends = (
            (midnight + timedelta(days)).replace(tzinfo=zone).astimezone(UTC) for days in (0, 1)
        )
        length, steps = (ends - begins) / timedelta(minutes=1), set(np.diff(sorted(each)))
        if length != DAY and steps == {length / len(each)} and min(each) <= min(steps):
            counted |= {(midnight, minute): begins + timedelta(minutes=minute) for minute in each}
        elif length < DAY and (step := lengths[midnight]) and step * len(each) == length:
            # Publishers differ in which hour's number they leave out in spring.
            for rank, minute in enumerate(sorted(each)):
                counted[midnight, minute] = begins + timedelta(minutes=rank * step)
    stamps = []
    for row, midnight, clock in found:
        minute = clock.minute or 0
        at = counted.get((midnight, minute)) or midnight + timedelta(minutes=minute)
        stamps.append((row, Stamp(at.astimezone(zone) if at.tzinfo else at, clock.minutes)))
    return stamps


def _periods_as_minutes(
    layout: Layout, found: Clocked, options: SeriesOptions, findings: Findings
) -> Clocked:
    numbers = defaultdict(set)
    for _, midnight, clock in found:
        if clock.number is not None:
            numbers[midnight].add(clock.number)
    if not numbers:
        return found
    first = min(1, *map(min, numbers.values()))
    if given := options.step_minutes or layout.publisher.step_minutes:
        steps = dict.fromkeys(numbers, given)
    elif not (steps := _lengths_by_whole_days(numbers)):
        last = max(map(max, numbers.values()))
        is_stated = all(clock.minutes for _, _, clock in found)
        step = _longest_step(last) if is_stated else _length_by_header(layout, last, findings)
        steps = dict.fromkeys(numbers, step)

    def timed(midnight: datetime, clock: TimeOfDay) -> TimeOfDay:
        if clock.number is None:
            return clock
        step = clock.minutes or steps[midnight]
        return TimeOfDay((clock.number - first) * step, step)

    found = [(row, midnight, timed(midnight, clock)) for row, midnight, clock in found]
    lengths = listing(list(dict.fromkeys(clock.minutes for _, _, clock in found if clock.minutes)))
    findings.notes.append(f"Period {first} is the day's first, and they last {lengths} minutes.")
    return found


def _longest_step(last_period: int) -> int:
    fitting = (each for each in STEP_MINUTES if last_period * each <= DAY + 60)
    return next(fitting, min(STEP_MINUTES))


def _lengths_by_whole_days(numbers: Mapping[datetime, set[int]]) -> dict[datetime, int]:
    """Empty if no day is whole. Markets only shorten their steps, so a later day with fewer
    periods is incomplete."""
    longest = {day: _longest_step(max(numbers[day])) for day in sorted(numbers)}
    whole = [step for day, step in longest.items() if max(numbers[day]) * step >= DAY - 60]
    if not whole:
        return {}
    lengths, step = {}, whole[0]
    for day, most in longest.items():
        lengths[day] = step = min(step, most)
    return lengths


def _length_by_header(layout: Layout, last: int, findings: Findings) -> int:
    """22 periods may be most of a day's hours, or a morning's half hours."""
    assert layout.time_column is not None
    words, longest = layout.words(layout.time_column), _longest_step(last)
    named = [minutes for word, minutes in _MINUTES_BY_WORD.items() if word in words]
    if words & HOUR_WORDS and not named and longest == 60:
        return longest
    step = min([longest, *named])
    others = [each for each in STEP_MINUTES[:3] if each <= longest and each != step]
    if others:
        findings.doubts.append(
            Doubt(
                f"The periods in '{layout.names[layout.time_column]}' end at {last} and fill no "
                f"day, so their length is unsure. They are read as {step} minutes.",
                tuple(Answer(f"{n} minutes", ("--step-minutes", str(n))) for n in [*others, step]),
                Impact.BILL,
            )
        )
    return step
