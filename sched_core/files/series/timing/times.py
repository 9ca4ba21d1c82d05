"""From the time cells of a table to the moment at which each row's step starts."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache, partial
from itertools import groupby, pairwise
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_day_first
from sched_core.files.cells.doubts import Answer, Doubt, Impact, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.series.layout import Layout, is_number
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.timing.clock_changes import Timed, in_order, wall_time
from sched_core.files.series.timing.stamps import (
    Stamp,
    minutes_until,
    parse_stamp,
    parse_time_of_day,
    stamp_of,
)
from sched_core.files.series.timing.times_of_day import read_clocks, stamps_of_clocks
from sched_core.files.series.timing.zones import find_zones
from sched_core.model.calendar import DAY

_HOUR_24 = re.compile(r"(?<![0-9:])24:00")
Stamps = list[tuple[Row, Stamp]]
_JOINED = re.compile(r"(?<=:[0-9]{2})-([0-9]{1,2}:[0-9]{2})$")


class Times(NamedTuple):
    rows: list[Timed]  # Oldest first.
    zone: tzinfo
    are_ends: bool


def read_times(
    layout: Layout, rows: list[Row], options: SeriesOptions, findings: Findings
) -> Times:
    publisher = layout.publisher
    day_first = _day_first(layout, rows, options.dates, publisher.dates)
    dated = _dated_rows(layout, rows, day_first, findings)
    firsts = [each.at if isinstance(each, Stamp) else None for _, each in dated]
    zone, shown = find_zones(layout, options, firsts, findings)
    if layout.time_column is not None:
        clocks = read_clocks(layout, [(row, _day_of(each)) for row, each in dated], findings)
        stamps = stamps_of_clocks(layout, clocks, zone, options, findings)
    else:
        stamps = [
            (row, each if isinstance(each, Stamp) else Stamp(datetime.combine(each, time())))
            for row, each in dated
        ]
    stamps = _without_stray_offsets(_with_closing_midnights(stamps), findings)
    if layout.end_column is not None and not any(stamp.minutes for _, stamp in stamps):
        stamps = [
            (row, Stamp(at, minutes_until(at, row.at(layout.end_column), day_first)))
            for row, (at, _) in stamps
        ]
    if any(stamp.minutes for _, stamp in stamps):
        return Times(in_order(stamps, zone, False), shown, False)
    is_short = len(stamps) > 1 and all(stamp.at.minute % 5 == 4 for _, stamp in stamps)
    if is_short and options.stamps in (None, "end"):  # 00:59 is the last minute before 01:00.
        stamps = [(row, Stamp(at + timedelta(seconds=60 - at.second))) for row, (at, _) in stamps]
    marked = _marked_part(layout, stamps, options.stamps or "end" * is_short, findings)
    if marked == "middle":
        stamps = _at_starts_of_steps(stamps)
        findings.notes.append("Each time lies within its step, which begins on the round time.")
    elif marked == "end":
        findings.notes.append("Each time marks the end of its step.")
    return Times(in_order(stamps, zone, marked == "end"), shown, marked == "end")


def _marked_part(layout: Layout, stamps: Stamps, given: str, findings: Findings) -> str:
    """Whether times mark the start, the middle or the end of their steps."""
    publisher = layout.publisher
    if given and publisher.stamps not in (None, given):
        findings.notes.append(
            f"In {publisher.name}'s files, each time marks the {publisher.stamps} of its step. "
            f"The {given} is used, as you asked (--stamps)."
        )
    if known := given or publisher.stamps:
        return known
    column = layout.stamp_column if layout.time_column is None else layout.time_column
    if layout.is_end(column) or _end_the_spans_beside(layout, stamps):
        return "end"
    ends, starts = (Answer(f"They mark the {at}", ("--stamps", at)) for at in ("end", "start"))
    if _looks_like_middles(stamps):
        middles = Answer("They mark the middle", ("--stamps", "middle"))
        text = "Its times lie between the round ones, and are read as the starts of their steps."
        findings.doubts.append(Doubt(text, (middles, ends, starts), Impact.BILL))
    if not _looks_like_ends(stamps):
        return "start"
    if any(_HOUR_24.search(text_of(row.at(column))) for row, _ in stamps):
        return "end"  # No step starts at 24:00.
    text = (
        f"{layout.table.name} begins one step after midnight and ends at midnight, so its times "
        "may mark the end of each step."
    )
    if not stamps[0][1].at.tzinfo:
        raise question(text, ends, starts)
    findings.doubts.append(Doubt(f"{text} They are read as starts.", (ends, starts), Impact.BILL))
    return "start"


def _end_the_spans_beside(layout: Layout, stamps: Stamps) -> bool:
    """Such as 2025-05-13 00:15 beside a column that says 00:00 - 00:15."""

    def is_end(cell: Cell, stamp: Stamp) -> bool:
        span = parse_time_of_day(cell)
        if not (span and span.minutes and span.minute is not None):
            return False
        return (span.minute + span.minutes) % DAY == 60 * stamp.at.hour + stamp.at.minute

    return len(stamps) > 2 and any(
        all(is_end(row.at(column), stamp) for row, stamp in stamps[:8])
        for column in layout.clock_columns
    )


def _usual_step(stamps: Stamps) -> timedelta:
    times = sorted({wall_time(stamp) for _, stamp in stamps})
    distances = Counter(later - earlier for earlier, later in pairwise(times))
    return distances.most_common(1)[0][0] if distances else timedelta(hours=1)


def _into_step(stamp: Stamp, step: timedelta) -> timedelta:
    return (wall_time(stamp) - datetime.combine(stamp.at.date(), time())) % step


def _at_starts_of_steps(stamps: Stamps) -> Stamps:
    step = _usual_step(stamps)
    return [(row, Stamp(stamp.at - _into_step(stamp, step))) for row, stamp in stamps]


def _looks_like_middles(stamps: Stamps) -> bool:
    """In UTC, India's hours begin at half past, so times with an offset prove nothing."""
    step = _usual_step(stamps[:200])
    return (
        len(stamps) > 2
        and timedelta(minutes=10) <= step <= timedelta(hours=1)
        and all(
            not stamp.at.tzinfo and _into_step(stamp, step) >= timedelta(minutes=5)
            for _, stamp in stamps
        )
    )


def _with_closing_midnights(stamps: Stamps) -> Stamps:
    """23:45 and then 00:00 under one date: that midnight is the day's end."""
    mended = list(stamps)
    for index, (row, (at, minutes)) in enumerate(stamps):
        if at.time() == time() and not minutes:
            near = (stamp.at for _, stamp in stamps[max(index - 1, 0) : index + 2])
            hours = {each.hour for each in near if each.date() == at.date() and each != at}
            if hours == {23}:
                mended[index] = row, Stamp(at + timedelta(days=1))
    return mended


def _without_stray_offsets(stamps: Stamps, findings: Findings) -> Stamps:
    """A few rows with another offset, while the local clock runs evenly on through them."""
    runs = [list(run) for _, run in groupby(stamps, lambda each: each[1].at.utcoffset())]
    mended = list(runs)
    for index, (before, run, after) in enumerate(zip(runs, runs[1:], runs[2:], strict=False), 1):
        left, right = before[-1][1].at, after[0][1].at
        walls = [wall_time(stamp) for _, stamp in (before[-1], *run, after[0])]
        is_even = (
            len({b - a for a, b in pairwise(walls)}) == 1 and abs(walls[-1] - walls[0]).days < 2
        )
        is_alike = left.tzinfo and run[0][1].at.tzinfo and left.utcoffset() == right.utcoffset()
        if (
            is_even
            and is_alike
            and len(run) < len(before) + len(after)
            and mended[index - 1] is before
        ):
            mended[index] = [
                (row, Stamp(at.replace(tzinfo=left.tzinfo), m)) for row, (at, m) in run
            ]
            findings.notes.append(
                f"Row {listing([row.number for row, _ in run])} has the stray offset "
                f"{run[0][1].at:%z}. It is read with {left:%z}, like the rows around it."
            )
    return [each for run in mended for each in run]


def _day_first(
    layout: Layout, rows: list[Row], given: str | None, usual: str | None
) -> bool | None:
    cells = [row.at(layout.stamp_column) for row in rows]
    try:
        return find_day_first(layout.table, cells, given)
    except InputError:
        # Read the wrong way round, neighbouring days lie a month apart.
        spans = []
        for day_first in (True, False):
            days = set()
            for cell in dict.fromkeys(cells):
                with suppress(ValueError):
                    days.add(_day_of(parse_stamp(cell, day_first)))
            spans.append(bool(days) and (max(days) - min(days)).days < 28 and len(days) > 1)
        if spans[0] != spans[1]:
            return spans[0]
        if usual:
            return usual == "day-first"
        raise


def _day_of(stamp: Stamp | date) -> date:
    return stamp.at.date() if isinstance(stamp, Stamp) else stamp


def _dated_rows(
    layout: Layout, rows: list[Row], day_first: bool | None, findings: Findings
) -> list[tuple[Row, Stamp | date]]:
    """Rows whose date cell has no digits are totals or remarks. Beside a column of hours, an empty
    one stands for the date above it."""
    column, parse = layout.stamp_column, cache(partial(parse_stamp, day_first=day_first))
    dated: list[tuple[Row, Stamp | date]] = []
    skipped = list(layout.summaries)
    # In "14:00-15:00" the second time could be an offset, but offsets do not change by the hour.
    are_spans = len({m[1] for row in rows if (m := _JOINED.search(text_of(row.at(column))))}) > 3
    for row in rows:
        cell = _JOINED.sub(r" - \1", text_of(row.at(column))) if are_spans else row.at(column)
        if cell == "" and dated and parse_time_of_day(row.at(layout.time_column)):
            dated.append((row, dated[-1][1]))
        elif not re.search("[0-9]", text_of(cell)) or _is_remark(layout, row, cell):
            skipped.append(row.number)
        elif stamp := findings.parse(layout.table, row, layout.names[column], cell, parse):
            dated.append((row, stamp))
    if skipped:
        findings.notes.append(f"Rows without a time are left out: {listing(sorted(skipped))}.")
    return dated


def _is_remark(layout: Layout, row: Row, cell: Cell) -> bool:
    """Words where a date should be, with no value beside them."""
    if any(is_number(row.at(column)) for column in layout.value_columns):
        return False
    has_words = bool(re.search(r"[^\W\d]{4}", text_of(cell)))
    return has_words and (len(row.cells) == 1 or not stamp_of(cell))


def _looks_like_ends(stamps: list[tuple[Row, Stamp]]) -> bool:
    times = sorted({wall_time(stamp) for _, stamp in stamps})
    if len(times) < 3 or times[-1].time() != time():
        return False
    return (times[0] - (times[1] - times[0])).time() == time() != times[0].time()
