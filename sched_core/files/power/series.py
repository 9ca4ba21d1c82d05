"""Reading a file of load or generation as steps of kW."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from os import PathLike
from typing import Any

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.opening import File, load
from sched_core.files.cells.table import Table
from sched_core.files.power.doubts import (
    NO_POWER,
    doubt_counter,
    doubt_nights,
    doubt_samples,
    doubt_sign,
    doubt_size,
)
from sched_core.files.power.options import PowerOptions
from sched_core.files.power.units import Unit, find_unit, is_irradiance, stated_kwp, unit_in
from sched_core.files.series.choices import Quantity
from sched_core.files.series.layout import Layout
from sched_core.files.series.opening import open_series
from sched_core.files.series.points import Points, doubt_late_start
from sched_core.files.series.reading import Reading
from sched_core.files.series.steps import HOUR, describe_steps, with_gaps_filled
from sched_core.model.power import Power
from sched_core.model.prices import Series

_WORDS = {"power", "load", "demand", "consumption", "generation", "production", "pv", "solar"}
_WORDS |= {"leistung", "wirkleistung", "last", "verbrauch", "erzeugung", "bezug"}
POWER = Quantity("power", "Power", unit_in, frozenset(_WORDS))


def read_power(path: str | PathLike[str], *, strict: bool = False, **options: Any) -> Power:
    """Read a site's load or its generation, as a meter, an inverter or a forecast exports it.

    `options` are the command line's, such as unit="kWh", stamps="end" or kwp=120.
    InputError names what the file leaves open, and with `strict` every doubt; its `doubts` hold
    the answers. The result's `notes` say what was read and what is doubtful.
    """
    file, checked = load(path), PowerOptions.from_mapping(options, "read_power")
    return find_power(file, checked).require(strict=strict)


def find_power(file: File, options: PowerOptions) -> Reading[Power]:
    findings = Findings()
    tables = open_series(file, findings, options.encoding)
    return interpret_power(file.name, tables, options, findings)


def interpret_power(
    name: str, tables: list[Table], options: PowerOptions, findings: Findings
) -> Reading[Power]:
    reading = Reading[Power](findings)
    reading.select(name, tables, options, POWER)
    if not (layout := reading.layout):
        return reading
    try:
        _check_holds_power(layout, options)
    except InputError as error:  # Its other faults and questions would only mislead.
        return Reading(Findings(faults=list(error.faults)), layout)
    unit = None
    if reading.column is not None:
        with findings.collecting():
            unit = find_unit(layout, reading.column, reading.rows, options.unit, findings)
            reading.unit = unit.text
    points = reading.points(options)
    if findings.faults or not (points and unit) or reading.column is None:
        return reading
    findings.notes.insert(0, f"Column '{layout.names[reading.column]}' is read as {unit.label}.")
    with findings.collecting():
        series = _series(layout, points, unit, options, findings)
        kwp = options.file_kwp or stated_kwp(layout.titles)
        findings.doubts += [
            *doubt_counter(points, unit, options),
            *doubt_samples(layout, points, unit, options),
            *doubt_size(series, unit, kwp, options),
            *doubt_sign(series, options),
            *doubt_nights(series, options),
        ]
        if kwp:
            findings.notes.append(f"It is of a solar plant of {kwp:,g} kWp.")
        if layout.lacks_year:
            findings.notes.append(
                f"It names no year, and is read as {series.start.year}, which begins on a Monday. "
                "For a load's weekdays, give its own year (--year)."
            )
        power = Power(series, name, kwp, reading.notes)
        reading.value = power.scaled_to(options.kwp) if options.kwp else power
    return reading


def _check_holds_power(layout: Layout, options: PowerOptions) -> None:
    name = layout.table.name
    if not layout.dated:
        raise InputError(f"{name} has times of day, but no dates. Add a column of dates.")
    headers = [layout.names[at] for at in layout.value_columns]
    has_power = same_name(layout.publisher.column or "") in map(same_name, headers) or any(
        POWER.is_in(layout, at) and not is_irradiance(layout.names[at])
        for at in layout.value_columns
    )
    if not (options.column and options.unit) and not has_power and any(map(is_irradiance, headers)):
        raise InputError(
            f"{name} holds irradiance, but no power. Export it again with the plant's output; in "
            "PVGIS, tick 'PV power'."
        )


def _series(
    layout: Layout, points: Points, unit: Unit, options: PowerOptions, findings: Findings
) -> Series:
    kind = options.values or layout.publisher.values or "steps"
    zero_gaps = options.zero_gaps or layout.publisher.zero_gaps
    if kind == "steps":
        series = points.steps(from_first_row=options.fill_gaps or zero_gaps)
        findings.doubts += [] if zero_gaps else doubt_late_start(points, options, NO_POWER)
    else:
        series = _between_points(points, kind, unit, findings)
    factor = -unit.factor if options.flip_sign else unit.factor
    hours = np.diff(series.edges) / HOUR if unit.is_energy else 1
    series = replace(series, values=series.values * factor / hours + 0.0)  # No -0.0.
    if zero_gaps:
        findings.notes.append("Where the file has no value, there is no power.")
        return _with_zeros_in_gaps(series)
    if options.fill_gaps:
        series = with_gaps_filled(series, findings)
    findings.notes += describe_steps(series)
    return series


def _between_points(points: Points, kind: str, unit: Unit, findings: Findings) -> Series:
    """A step from each sample or count to the next."""
    if unit.is_energy != (kind == "counter"):
        wanted = "kW" if unit.is_energy else "kWh"
        raise InputError(
            f"{points.name}: values in {unit.text} cannot be read as '{kind}'. Choose a unit such "
            f"as {wanted} (--unit), or another kind of values (--values)."
        )
    if len(points.values) < 2:
        raise InputError(f"{points.name} has only one value, and a step needs two. Add rows.")
    before, after = points.values[:-1], points.values[1:]
    if kind == "counter":
        findings.notes.append(
            "The values are a meter's counts. One that falls has started again from zero."
        )
        # A count that drops only a little was corrected, and what was used is unknown.
        restarted = np.where(after <= before / 2, after, np.nan)
        values = np.where(after >= before, after - before, restarted)
    else:
        findings.notes.append("Each value is the power at its moment; a step has the mean of two.")
        distances = np.diff(points.moments)
        is_gap = distances > max(HOUR, 2 * np.median(distances))
        values = np.where(is_gap & (before + after != 0), np.nan, (before + after) / 2)
    if np.isnan(values).all():
        raise InputError(f"{points.name}: its counts only fall. Choose another column (--column).")
    return Series(points.moments, values, points.zone)


def _with_zeros_in_gaps(series: Series) -> Series:
    """From the first day's midnight to the last one's."""
    last_day = (series.end - timedelta(seconds=1)).date()
    first, last = (
        round(datetime.combine(day, time(), series.zone).timestamp())
        for day in (series.start.date(), last_day + timedelta(days=1))
    )
    edges = np.r_[first, series.edges, last]
    values = np.r_[0, np.nan_to_num(series.values), 0]
    return Series(np.unique(edges), values[np.diff(edges) > 0], series.zone)
