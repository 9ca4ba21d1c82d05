"""From the time cells of a price table to the moment at which each row's step starts."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_day_first, find_zone
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.prices.layout import PriceLayout, is_missing
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.stamps import (
    Stamp,
    TimeOfDay,
    minutes_until,
    parse_stamp,
    parse_time_of_day,
    zone_in,
)
from sched_core.model.calendar import DAY

STEP_MINUTES = (60, 30, 15, 10, 5)
_JOINED = re.compile(r"(?<=:[0-9]{2})-([0-9]{1,2}:[0-9]{2})$")


class Timed(NamedTuple):
    row: Row
    seconds: int | None  # Unix time; None in the hour that a clock change skips.
    minutes: float | None  # The step's length, if the file gives it.


class Times(NamedTuple):
    rows: list[Timed]  # Oldest first.
    zone: tzinfo
    are_ends: bool


def read_times(
    layout: PriceLayout, rows: list[Row], options: PriceOptions, findings: Findings
) -> Times:
    day_first = _day_first(layout, rows, options)
    dated = _dated_rows(layout, rows, day_first, findings)
    firsts = [each.at if isinstance(each, Stamp) else None for _, each in dated]
    zone, shown = _zones(layout, options, firsts, findings)
    column = layout.stamp_column if layout.time_column is None else layout.time_column
    are_ends = options.stamps == "end" if options.stamps else layout.is_end(column)
    if layout.time_column is not None:
        stamps, are_numbered = _with_times_of_day(layout, dated, zone, findings)
        are_ends &= not are_numbered
    else:
        stamps = [
            (row, each if isinstance(each, Stamp) else Stamp(datetime.combine(each, time())))
            for row, each in dated
        ]
    if layout.end_column is not None:
        stamps = [
            (row, Stamp(at, minutes_until(at, row.at(layout.end_column), day_first)))
            for row, (at, _) in stamps
        ]
    if any(stamp.minutes for _, stamp in stamps):
        are_ends = False
    elif not are_ends and not options.stamps and _looks_like_ends(stamps):
        raise InputError(
            f"{layout.table.name} begins one step after midnight and ends at midnight, so its "
            "times may mark the end of each step. Choose what they mark (--stamps start or end)."
        )
    if are_ends:
        findings.notes.append("Each time marks the end of its step.")
    return Times(_in_order(stamps, zone, are_ends), shown, are_ends)


def _day_first(layout: PriceLayout, rows: list[Row], options: PriceOptions) -> bool | None:
    cells = [row.at(layout.stamp_column) for row in rows]
    try:
        return find_day_first(layout.table, cells, options.dates)
    except InputError:
        # Read the wrong way round, neighbouring days lie a month apart.
        spans = []
        for day_first in (True, False):
            days = set()
            for cell in dict.fromkeys(cells):
                with suppress(ValueError):
                    days.add(_day_of(parse_stamp(cell, day_first)))
            spans.append(bool(days) and (max(days) - min(days)).days < 28 and len(days) > 1)
        if spans[0] == spans[1]:
            raise
        return spans[0]


def _day_of(stamp: Stamp | date) -> date:
    return stamp.at.date() if isinstance(stamp, Stamp) else stamp


def _dated_rows(
    layout: PriceLayout, rows: list[Row], day_first: bool | None, findings: Findings
) -> list[tuple[Row, Stamp | date]]:
    """Rows whose date cell has no digits are totals or remarks. Beside a column of hours, an empty
    one stands for the date above it."""
    column, parse = layout.stamp_column, cache(partial(parse_stamp, day_first=day_first))
    dated: list[tuple[Row, Stamp | date]] = []
    skipped = []
    # In "14:00-15:00" the second time could be an offset, but offsets do not change by the hour.
    are_spans = len({m[1] for row in rows if (m := _JOINED.search(text_of(row.at(column))))}) > 3
    for row in rows:
        cell = _JOINED.sub(r" - \1", text_of(row.at(column))) if are_spans else row.at(column)
        if cell == "" and dated and parse_time_of_day(row.at(layout.time_column)):
            dated.append((row, dated[-1][1]))
        elif not re.search("[0-9]", text_of(cell)) or _is_remark(row, cell):
            skipped.append(row.number)
        elif stamp := findings.parse(layout.table, row, layout.names[column], cell, parse):
            dated.append((row, stamp))
    if skipped:
        findings.notes.append(f"Rows without a time are left out: {listing(skipped)}.")
    return dated


def _is_remark(row: Row, cell: Cell) -> bool:
    return len(row.cells) == 1 and bool(re.search(r"[^\W\d]{4}", text_of(cell)))


def _zones(
    layout: PriceLayout, options: PriceOptions, moments: list[datetime | None], findings: Findings
) -> tuple[tzinfo, tzinfo]:
    """The zone of stamps without an offset, and the one to show the series in."""
    given = find_zone(options.timezone) if options.timezone else None
    columns = [at for at in (layout.stamp_column, layout.time_column) if at is not None]
    stated = zone_in(" ".join(layout.names[at] for at in columns))
    for at, values in layout.labels.items():
        if re.search(r"time.?zone|zeitzone|\btz\b", layout.names[at], re.IGNORECASE):
            stated = stated or zone_in(values[0])
    if isinstance(given, timezone) and str(stated) not in ("None", "UTC"):
        stated = None  # A few files that say CET do keep to winter time all year.
    about_times = [t for t in layout.titles if re.search("zone|times|hours|zeit(en|ang)", t, re.I)]
    zone = stated or given or zone_in(" ".join(about_times))
    if moments and all(moment and moment.tzinfo for moment in moments):
        return UTC, given or zone or (moments[0] and moments[0].tzinfo) or UTC
    if zone is None:
        raise InputError(
            f"{layout.table.name} does not say which time zone its times are in. Choose the time "
            "zone (--timezone, such as Europe/Berlin)."
        )
    findings.notes.append(
        f"Times are in {zone}{', as the file says' if stated or not given else ''}."
    )
    return zone, given or zone


def _with_times_of_day(
    layout: PriceLayout, dated: list[tuple[Row, Stamp | date]], zone: tzinfo, findings: Findings
) -> tuple[list[tuple[Row, Stamp]], bool]:
    """Also says whether the periods are numbered, which leaves no doubt about their ends."""
    assert layout.time_column is not None

    def parse(cell: Cell) -> TimeOfDay:
        if found := parse_time_of_day(cell):
            return found
        raise ValueError("is not a time of day. Write it like 14:00")

    found = []
    for row, day in dated:
        cell = row.at(layout.time_column)
        if not is_missing(cell) and (
            clock := findings.parse(
                layout.table, row, layout.names[layout.time_column], cell, parse
            )
        ):
            found.append((row, datetime.combine(_day_of(day), time()), clock))
    numbers = defaultdict(set)
    for _, midnight, clock in found:
        if clock.number is not None:
            numbers[midnight].add(clock.number)
    first = min((min(each) for each in numbers.values()), default=0)
    first, steps = min(first, 1), _period_lengths(numbers)
    if numbers:
        lengths = listing(list(dict.fromkeys(steps.values())))
        findings.notes.append(
            f"Period {first} is the day's first, and they last {lengths} minutes."
        )
    stamps = []
    for index, (row, midnight, clock) in enumerate(found):
        # 23:30 and then 00:00 under one date: that midnight is the day's end.
        beside = [
            c.minute or 0 for _, day, c in found[max(index - 1, 0) : index + 2] if day == midnight
        ]
        if clock == TimeOfDay(0) and max(beside) >= DAY - 60:
            clock = TimeOfDay(DAY)
        if clock.number is None:
            stamps.append(
                (row, Stamp(midnight + timedelta(minutes=clock.minute or 0), clock.minutes))
            )
            continue
        step = steps[midnight]
        # On the day of a clock change, some files number on and others follow the clock.
        begins, ends = (
            (midnight + timedelta(days)).replace(tzinfo=zone).astimezone(UTC) for days in (0, 1)
        )
        counts_on = (max(numbers[midnight]) - first + 1) * timedelta(minutes=step) == ends - begins
        at = (begins if counts_on else midnight) + timedelta(minutes=(clock.number - first) * step)
        stamps.append((row, Stamp(at.astimezone(zone) if counts_on else at, step)))
    return stamps, bool(numbers)


def _period_lengths(numbers: Mapping[datetime, set[int]]) -> dict[datetime, int]:
    """By day. Markets only shorten their steps, so a later day with fewer periods is incomplete."""
    lengths, step = {}, max(STEP_MINUTES)
    for day in sorted(numbers):
        fitting = (each for each in STEP_MINUTES if max(numbers[day]) * each <= DAY + 60)
        lengths[day] = step = min(step, next(fitting, min(STEP_MINUTES)))
    return lengths


def _wall(stamp: Stamp) -> datetime:
    return stamp.at.replace(tzinfo=None)


def _looks_like_ends(stamps: list[tuple[Row, Stamp]]) -> bool:
    times = sorted({_wall(stamp) for _, stamp in stamps})
    if len(times) < 3 or times[-1].time() != time() or any(s.at.tzinfo for _, s in stamps[:1]):
        return False
    return (times[0] - (times[1] - times[0])).time() == time() != times[0].time()


def _in_order(stamps: list[tuple[Row, Stamp]], zone: tzinfo, are_ends: bool) -> list[Timed]:
    """In the hour that comes twice, a time's first row is summer time and its second is not."""
    walls = np.array([_wall(stamp) for _, stamp in stamps], "datetime64[s]")
    changes = np.diff(walls).astype(np.int64)
    # Days may run newest first while their hours do not, so only short changes count.
    within_day = changes[np.abs(changes) <= 3600]
    if (within_day < 0).sum() > (within_day > 0).sum():
        stamps = stamps[::-1]
    # An end is local to the moment just before it, if the file ends a summer hour at 03:00.
    counts = Counter(stamp.at for _, stamp in stamps if are_ends and not stamp.at.tzinfo)
    just_before = timedelta(seconds=1)
    by_start = any(
        (count > 1 and _is_unclear(at - just_before, zone) and not _is_unclear(at, zone))
        or (_is_skipped(at, zone) and not _is_skipped(at - just_before, zone))
        for at, count in counts.items()
    )
    seen: Counter[datetime] = Counter()
    timed = []
    for row, (at, minutes) in stamps:
        seconds: int | None
        if at.tzinfo:
            seconds = round(at.timestamp())
        else:
            local = at - by_start * just_before
            fold = min(seen[at], 1)
            seen[at] += 1
            seconds = round(local.replace(tzinfo=zone, fold=fold).timestamp()) + by_start
            if _is_unclear(local, zone):
                minutes = None if minutes and minutes > 60 else minutes
            if _is_skipped(local, zone):
                seconds = None
        timed.append(Timed(row, seconds, minutes))
    return sorted(timed, key=lambda each: each.seconds or 0)


def _offset_change(at: datetime, zone: tzinfo) -> float:
    return at.replace(tzinfo=zone, fold=1).timestamp() - at.replace(tzinfo=zone).timestamp()


def _is_unclear(at: datetime, zone: tzinfo) -> bool:
    return _offset_change(at, zone) > 0


def _is_skipped(at: datetime, zone: tzinfo) -> bool:
    return _offset_change(at, zone) < 0
