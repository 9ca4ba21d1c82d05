"""Working hours as text, where one day is named by several parts."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.files.cells.shifts import format_shifts, parse_shifts
from sched_core.model.calendar import DAY, Shift


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Mon-Fri 6-22; Fri 6-14", "Mon-Thu 6-22; Fri 6-14"),
        ("Fri 6-14; Mon-Fri 6-22", "Mon-Thu 6-22; Fri 6-14"),
        ("Mon-Fri 6-14; Fri 8-18", "Mon-Thu 6-14; Fri 8-18"),
        ("Mon-Fri 6-14, 14-22; Fri 6-12", "Mon-Thu 6-14, 14-22; Fri 6-12"),
        ("Mon-Fri 6-14; Mon-Fri 14-22; Fri 6-14", "Mon-Thu 6-14, 14-22; Fri 6-14"),
        ("Mon-Fri 6-22; Fri 6-12; Fri 13-15", "Mon-Thu 6-22; Fri 6-12, 13-15"),
        ("Mon-Fri 6-22; Fri-Sat 6-14", "Mon-Thu 6-22; Fri-Sat 6-14"),
        ("Mon-Sun 0-24; Sat, Sun 6-18; Sun 6-12", "Mon-Fri 0-24; Sat 6-18; Sun 6-12"),
        ("Mon-Fri 22-6; Fri 22-2", "Mon-Thu 22-6; Fri 22-2"),
        ("Mon-Fri 6-22; Fri 6-6:15", "Mon-Thu 6-22; Fri 6-6:15"),
        ("Mon-Fri 6-14; Mon-Thu 14-22", "Mon-Thu 6-14, 14-22; Fri 6-14"),
        ("Mon-Fri 6-14:15; Mon-Thu 13:45-22", "Mon-Thu 6-14:15, 13:45-22; Fri 6-14:15"),
        ("Mon-Fri 6-14; Mon-Fri 12-20", "Mon-Fri 6-14, 12-20"),
        ("Mon-Sat 6-22; Wed closed", "Mon-Tue 6-22; Thu-Sat 6-22"),
        ("Sa, So geschlossen; Mo-Fr 6-22", "Mon-Fri 6-22"),
    ],
)
def test_a_part_of_fewer_days_is_an_exception_or_a_further_shift(text, meant):
    assert parse_shifts(text) == parse_shifts(meant)


def test_the_short_friday():
    shifts = parse_shifts("Thu-Fri 06:00-22:00; Fri 06:00-14:00")
    assert shifts == ((3, 360, 1320), (4, 360, 840))


@pytest.mark.parametrize(
    "text", ["closed", "Sun closed", "Fri 6-14; Fri closed", "Mon 6-14; Tue closed 6-14"]
)
def test_closed_days_that_leave_the_hours_open_to_doubt_are_refused(text):
    with pytest.raises(sc.InputError, match="cannot be read"):
        parse_shifts(text)


@given(st.sets(st.tuples(st.integers(0, 6), st.integers(0, DAY - 1), st.integers(1, DAY))))
def test_any_shifts_read_back(drawn):
    shifts = tuple(sorted(Shift(day, begin, begin + length) for day, begin, length in drawn))
    assert parse_shifts(format_shifts(shifts)) == shifts
