"""Telling load and generation from other series, and from each other."""

import re

import numpy as np

from sched_core.files.power.series import POWER
from sched_core.files.power.units import is_irradiance, stated_kwp
from sched_core.files.series.choices import with_publisher
from sched_core.files.series.layout import Layout
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.reading import Reading
from sched_core.model.power import Power
from sched_core.model.prices import Series

FEWEST_STAMPS = 12
_SOLAR_WORDS = {"pv", "solar", "sun", "generation", "production", "erzeugung", "yield", "ertrag"}
_LOAD_WORDS = {"load", "demand", "consumption", "last", "lastgang", "verbrauch", "bezug"}


def has_solar_publisher(layout: Layout) -> bool:
    """Every publisher of power that is known is one of solar power."""
    return bool(with_publisher(layout, SeriesOptions(), POWER).publisher.name)


def names_power(layout: Layout) -> bool:
    """Whether it has values by the time of day, with the name or the unit of a power."""
    columns = layout.value_columns
    if not any(POWER.is_in(layout, at) or is_irradiance(layout.names[at]) for at in columns):
        return False
    has_times = layout.time_column is not None or any(map(layout.has_times, layout.dated))
    return has_times and len(layout.rows) >= FEWEST_STAMPS


def looks_solar(name: str, reading: Reading[Power]) -> bool:
    """By its publisher, by the words of its column or its file's name, or by its dark nights."""
    if not (layout := reading.layout):
        return False
    if layout.publisher.name or stated_kwp(layout.titles):
        return True
    if any(map(is_irradiance, layout.names)):
        return True
    header = "" if reading.column is None else layout.names[reading.column]
    for text in (header, name):
        if words := set(re.findall(r"[a-z]+", text.casefold())) & (_SOLAR_WORDS | _LOAD_WORDS):
            return words <= _SOLAR_WORDS
    if not (reading.value and isinstance(series := reading.value.source, Series)):
        return False
    at_night = np.nan_to_num(series.values[series.times[:-1].hour < 3])
    return bool(np.abs(at_night).max(initial=0) < 0.01 * reading.value.max_kw)
