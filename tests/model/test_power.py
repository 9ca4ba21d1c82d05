from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.model.prices import Series

BERLIN = ZoneInfo("Europe/Berlin")
ORIGIN = datetime(2025, 5, 5, tzinfo=UTC)


def berlin(*parts):
    return datetime(*parts, tzinfo=BERLIN)


def hourly(start, end, value):
    times = pd.date_range(start, end, freq="h")
    return sc.Power(Series(times.as_unit("s").asi8, value(times[:-1]), start.tzinfo), "Site")


@given(
    st.lists(st.tuples(st.integers(1, 200), st.integers(-5, 50)), min_size=1, max_size=12),
    st.data(),
)
def test_each_minute_is_the_mean_of_its_seconds(steps, data):
    lengths, values = zip(*steps, strict=True)
    power = sc.Power(Series(ORIGIN.timestamp() + np.cumsum([0, *lengths]), values))
    seconds = np.repeat(values, lengths)
    first = data.draw(st.integers(0, len(seconds)))
    last = data.draw(st.integers(first, len(seconds)))
    found = power.kw_by_minute(*(ORIGIN + timedelta(seconds=at) for at in (first, last)))
    means = [seconds[at : min(at + 60, last)].mean() for at in range(first, last, 60)]
    assert found == pytest.approx(means)


def test_a_constant_covers_every_minute_of_a_long_day():
    day = berlin(2025, 10, 26), berlin(2025, 10, 27)
    assert sc.Power(10).laid_as_load(*day).kw_by_minute(*day).tolist() == [10] * 1500
    assert sc.Power(10, kwp=20).scaled_to(30) == sc.Power(15, kwp=30)


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        (-1, 9, "no value for Mon 5 May 2025 01:00: it runs from Mon 5 May 2025 02:00"),
        (0, 9, "gap: no value for Mon 5 May 2025 03:00"),
        (1.5, 9, "gap: no value for Mon 5 May 2025 03:30"),
        (2, 9, "no value for Mon 5 May 2025 05:00"),
        (7, 9, "no value for Mon 5 May 2025 09:00"),
    ],
)
def test_the_first_moment_that_is_not_covered_is_named_on_the_plan_s_clock(first, last, message):
    power = hourly(ORIGIN, ORIGIN + timedelta(hours=3), lambda _: [1, np.nan, 3])
    span = ((ORIGIN + timedelta(hours=at)).astimezone(BERLIN) for at in (first, last))
    with pytest.raises(sc.InputError, match=message):
        power.kw_by_minute(*span)


@pytest.mark.parametrize("values", [{"source": np.nan}, {"source": "5"}, {"source": 1, "kwp": 0}])
def test_it_checks_itself(values):
    with pytest.raises(sc.InputError):
        sc.Power(**values)


def solar_code(times):
    utc = times.tz_convert(UTC)
    return np.asarray(10_000 * utc.month + 100 * utc.day + utc.hour)


@pytest.mark.parametrize("start", [berlin(2026, 3, 25), berlin(2026, 10, 22), berlin(2026, 12, 29)])
def test_generation_keeps_its_date_and_solar_time(start):
    end = start + timedelta(days=7)
    sun = hourly(berlin(2015, 1, 1), berlin(2016, 1, 1), solar_code).laid_as_generation(start, end)
    minutes = pd.date_range(start, end, freq="min", inclusive="left")
    assert (sun.kw_by_minute(start, end) == solar_code(minutes)).all()
    assert "by date and solar time" in sun.notes[-1]


def test_a_leap_day_has_the_sun_of_the_day_before():
    day = [datetime(2028, *each, tzinfo=UTC) for each in ((2, 29), (3, 1))]
    sun = hourly(berlin(2015, 1, 1), berlin(2016, 1, 1), solar_code).laid_as_generation(*day)
    assert sun.kw_by_minute(*day)[720] == 22812


@pytest.mark.parametrize("start", [berlin(2026, 3, 25), berlin(2026, 10, 22), berlin(2026, 12, 29)])
def test_load_keeps_its_weekday_clock_time_and_season(start):
    def code(times):
        return np.asarray(1000 * times.day_of_year + 24 * times.day_of_week + times.hour)

    end = start + timedelta(days=7)
    load = hourly(berlin(2012, 1, 1), berlin(2013, 1, 1), code).laid_as_load(start, end)
    wanted = code(pd.date_range(start, end, freq="min", inclusive="left"))
    found = load.kw_by_minute(start, end)
    assert (found % 1000 == wanted % 1000).all()
    assert np.abs((found // 1000 - wanted // 1000 + 183) % 366 - 183).max() <= 11
    assert "by weekday and clock time" in load.notes[-1]


def test_what_is_covered_stays_and_what_no_day_can_stand_for_is_refused():
    days = hourly(berlin(2025, 5, 5), berlin(2025, 5, 13), lambda times: np.asarray(times.day))
    inside = berlin(2025, 5, 6), berlin(2025, 5, 13)
    assert days.laid_as_load(*inside) is days
    longer = berlin(2025, 5, 12), berlin(2025, 5, 15)
    assert days.laid_as_load(*longer).kw_by_minute(*longer)[::1440].tolist() == [12, 6, 7]
    with pytest.raises(sc.InputError, match="no value for Tue 13 May 2025 00:00"):
        days.laid_as_generation(*longer).kw_by_minute(*longer)


def test_laying_fills_no_gap_and_copies_none():
    def value(times):
        return np.where(times.day == 13, np.nan, times.day)

    days = hourly(berlin(2025, 5, 5), berlin(2025, 5, 19), value)
    tuesday = berlin(2025, 5, 20), berlin(2025, 5, 21)
    assert set(days.laid_as_load(*tuesday).kw_by_minute(*tuesday)) == {6}
    across = berlin(2025, 5, 12), tuesday[1]
    with pytest.raises(sc.InputError, match="gap: no value for Tue 13 May"):
        days.laid_as_load(*across).kw_by_minute(*across)
