from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import sched_core as sc
from sched_core.files.cells.shifts import format_shifts, parse_closed, parse_shifts
from sched_core.model.calendar import Calendar
from sched_core.plots.gantt import gantt_figure

BERLIN = ZoneInfo("Europe/Berlin")
PATTERNS = [
    "",
    "Mon-Fri 06:00-14:00, 14:00-22:00; Sat 08:00-12:00",
    "Wed 06:00-12:00; Fri-Sun 22:00-06:00",
]


def at(*parts):
    return datetime(2025, *parts, tzinfo=BERLIN)


def is_open(calendar, moment):
    local = moment.astimezone(BERLIN)
    for back in (0, 1):
        day, minute = local.date() - timedelta(back), 60 * local.hour + local.minute + 1440 * back
        shifts = calendar.shifts or [(day.weekday(), 0, 1440)]
        if day not in calendar.closed_days and any(
            weekday == day.weekday() and begin <= minute < end for weekday, begin, end in shifts
        ):
            return True
    return False


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("start", [at(3, 27, 5), at(10, 22, 9, 30)])
def test_against_counting_half_hours_across_a_clock_change(pattern, start):
    calendar = Calendar(start, parse_shifts(pattern), (start.date() + timedelta(6),))
    moments = [start.astimezone(UTC) + timedelta(minutes=30 * step) for step in range(-99, 700)]
    opened = np.array([is_open(calendar, moment) for moment in moments])
    worked = 30 * (opened.cumsum() - opened - opened[:99].sum())
    assert calendar.to_minutes(moments).tolist() == worked.tolist()
    begins = [moment for moment, is_work in zip(moments, opened, strict=True) if is_work]
    assert list(calendar.to_clock(worked[opened]).tz_convert(UTC)) == begins
    ends = calendar.to_clock(worked[opened] + 30, ending=True).tz_convert(UTC)
    assert list(ends) == [moment + timedelta(minutes=30) for moment in begins]


def test_a_job_pauses_over_the_weekend():
    calendar = Calendar(at(5, 9, 12), parse_shifts("Mon-Fri 6-14"))
    instance = sc.Instance([sc.Job("a", 180, 120, power_kw=40)], calendar=calendar)
    schedule = sc.Schedule(instance, [0])
    row = schedule.to_frame().iloc[0]
    assert (row["end_at"], row["due_at"], row["tardiness"]) == (at(5, 12, 7), at(5, 9, 14), 60)
    bars, _, power = gantt_figure(schedule).data
    assert list(bars.base) == ["2025-05-09 12:00:00", "2025-05-12 06:00:00"]
    assert list(bars.x) == [2 * 3_600_000, 3_600_000]
    assert list(power.y) == [40, 0, 40, 0]


def test_shifts_and_closed_days_as_text():
    assert format_shifts(parse_shifts(PATTERNS[1])) == PATTERNS[1]
    assert parse_shifts("Mo, Mi 22-6") == ((0, 1320, 1800), (2, 1320, 1800))
    days = parse_closed("01.05.2025, 2025-12-24 to 2025-12-25", UTC).days
    assert days == (date(2025, 5, 1), date(2025, 12, 24), date(2025, 12, 25))
    for text in ("Mon", "6-14", "Mon 25-26", "Someday 6-14"):
        with pytest.raises(sc.InputError, match="cannot be read"):
            parse_shifts(text)
