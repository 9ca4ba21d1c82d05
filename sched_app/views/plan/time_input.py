"""A field for a time in a plan."""

from datetime import timedelta

import streamlit as st

import sched_core as sc
from sched_core.planning.times import Time, zoned


def time_input(label: str, instance: sc.Instance, minutes: float | None, key: str) -> Time | None:
    """On the clock if the plan has one. It first shows these working `minutes`."""
    if not (calendar := instance.calendar):
        hours = st.number_input(
            f"{label} (hours from the start)",
            0.0,
            1e6,
            minutes and round(minutes / 60, 1),
            1.0,
            "%g",
            key,
        )
        return None if hours is None else 60 * hours
    first = (
        None
        if minutes is None
        else calendar.to_clock([minutes], ending=True)[0].to_pydatetime().replace(tzinfo=None)
    )
    start = calendar.start.replace(tzinfo=None)
    given = st.datetime_input(
        label, first, start - timedelta(days=366), start + timedelta(days=3660), key=key
    )
    return zoned(given, calendar) if given else None
