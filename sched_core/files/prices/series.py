"""Reading a price file as a series or a tariff, with all its faults at once."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from os import PathLike
from typing import Any

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.numbers import find_decimal_mark, parse_figure
from sched_core.files.cells.opening import load
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.prices.choices import (
    choose_column,
    choose_sheet,
    find_unit,
    kept_rows,
    with_time_column,
)
from sched_core.files.prices.doubts import doubts_about
from sched_core.files.prices.layout import PriceLayout, is_missing
from sched_core.files.prices.opening import read_price_tables
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.publishers import publisher_of
from sched_core.files.prices.steps import make_series, with_gaps_filled
from sched_core.files.prices.tariff_table import read_tariff
from sched_core.files.prices.timing.times import Times, read_times
from sched_core.files.prices.units import Unit
from sched_core.model.calendar import clock
from sched_core.model.prices import Prices, Series, Tariff


@dataclass
class PriceReading:
    """As far as the file could be read; `prices` is None while there are faults."""

    findings: Findings = field(default_factory=Findings)
    layout: PriceLayout | None = None
    column: int | None = None
    unit: Unit | None = None
    prices: Prices | None = None


def read_prices(path: str | PathLike[str], **options: Any) -> Prices:
    """Read a series of prices or carbon intensities, as a market or a supplier exports it.

    `options` are the command line's, such as column="DK1" or where={"PriceArea": "DK1"}.
    InputError names what the file leaves open, and the result's `notes` say what was read.
    """
    file, checked = load(path), PriceOptions.from_mapping(options, "read_prices")
    reading = interpret_prices(file.name, *read_price_tables(file, checked.encoding), checked)
    if reading.prices is None:
        raise InputError(*reading.findings.all_faults())
    return reading.prices


def interpret_prices(
    name: str, tables: list[Table], notes: list[str], options: PriceOptions
) -> PriceReading:
    reading = PriceReading(Findings(notes=list(notes)))
    findings = reading.findings
    rows = times = None
    with findings.collecting():
        reading.layout = choose_sheet(name, tables, options.sheet)
        if options.time_column:
            reading.layout = with_time_column(reading.layout, options.time_column)
    if not (layout := reading.layout):
        return reading
    if publisher := publisher_of(layout).name:
        findings.notes.append(f"By its headers, this is a file of {publisher}.")
    with findings.collecting():
        reading.column = choose_column(layout, options.column)
    with findings.collecting():
        rows = kept_rows(layout, options, findings)
    if reading.column is not None:
        with findings.collecting():
            reading.unit = find_unit(layout, reading.column, rows or [], options.unit, findings)
    if rows and layout.dated:
        with findings.collecting():
            times = read_times(layout, rows, options, findings)
    if (column := reading.column) is None or not rows or (layout.dated and not times):
        return reading
    with findings.collecting():
        factor = reading.unit.factor if reading.unit else 1.0
        source: Series | Tariff
        if times:
            source = _series(layout, column, times, options, findings)
            source = replace(source, values=source.values * factor)
            source = with_gaps_filled(source, findings) if options.fill_gaps else source
            findings.notes += _describe_steps(source)
        else:
            parse, title = _parser(layout, column, rows, options), layout.names[column]
            values = [
                (r, findings.parse(layout.table, r, title, r.at(column), parse))
                for r in rows
                if len(r.cells) > 1
            ]
            source = read_tariff(layout, [(row, factor * (v or 0)) for row, v in values], findings)
        if (unit := reading.unit) and not findings.faults:
            read = f"Column '{layout.names[column]}' is read in {unit.text}."
            findings.notes = [*doubts_about(source, unit), read, *findings.notes]
            reading.prices = Prices(source, unit.currency, name, notes=tuple(findings.notes))
    return reading


def _number(cell: Cell, mark: str) -> float:
    value, unit = parse_figure(cell.replace("$", "") if isinstance(cell, str) else cell, mark)
    if unit not in {"", "€", "£"}:
        raise ValueError("is not a plain number. Leave out the unit")
    return value


def _parser(
    layout: PriceLayout, column: int, rows: list[Row], options: PriceOptions
) -> Callable[[Cell], float]:
    mark = find_decimal_mark(layout.table, (row.at(column) for row in rows), options.decimal)
    return cache(partial(_number, mark=mark))


def _series(
    layout: PriceLayout, column: int, times: Times, options: PriceOptions, findings: Findings
) -> Series:
    table, title = layout.table, layout.names[column]
    parse = _parser(layout, column, [each.row for each in times.rows], options)
    moments: list[int] = []
    values: list[float] = []
    stated: list[float] = []
    last_row, repeats = None, 0
    for row, seconds, minutes in times.rows:
        if is_missing(row.at(column)):
            # Hourly prices in a table of quarter hours: the step is longer than its row says.
            if stated and seconds and seconds - moments[-1] < 3600:
                stated[-1] = np.nan
            continue
        if (value := findings.parse(table, row, title, row.at(column), parse)) is None:
            continue
        if seconds is None:
            raise InputError(
                f"{table.place(row)}: this time is skipped by the clock change, yet it has a "
                "value. "
                "Choose the zone that the file uses (--timezone, such as UTC or UTC+01:00)."
            )
        if last_row and seconds == moments[-1]:
            if value != values[-1] or _differing_labels(layout, last_row, row):
                raise _two_values(layout, column, last_row, row)
            repeats += 1
            continue
        moments.append(seconds)
        values.append(value)
        stated.append(60 * minutes if minutes else np.nan)
        last_row = row
    if not values:
        raise InputError(
            f"{table.name}: the column '{title}' has no values. Choose another (--column)."
        )
    if repeats:
        findings.notes.append(f"{repeats:,} rows repeat an earlier one, and are left out.")
    arrays = np.array(moments), np.array(values), np.array(stated)
    return make_series(table.name, *arrays, times.zone, times.are_ends)


def _differing_labels(layout: PriceLayout, one: Row, other: Row) -> list[int]:
    return [at for at in layout.labels if one.at(at) != other.at(at)]


def _two_values(layout: PriceLayout, column: int, one: Row, other: Row) -> InputError:
    first, second = sorted((one.number, other.number))
    fault = (
        f"{layout.table.name}, rows {first} and {second}: two values for one moment, "
        f"{text_of(one.at(column))} and {text_of(other.at(column))}."
    )
    for at in _differing_labels(layout, one, other):
        if at != column:
            name, values = layout.names[at], layout.labels[at]
            return InputError(
                f"{fault} Choose one {name} of {listing(values, 60)} (--where "
                f"'{name}={values[0]}')."
            )
    return InputError(f"{fault} Remove one of the rows, or check the time zone (--timezone).")


def _describe_steps(series: Series) -> list[str]:
    gaps = np.flatnonzero(np.isnan(series.values))
    lengths = np.unique(np.delete(np.diff(series.edges), gaps) // 60)
    notes = [f"Steps last {listing([f'{length:,}' for length in lengths], 4)} minutes."]
    if len(gaps):
        spans = [
            f"{clock(series.times[at], with_year=True)} to {clock(series.times[at + 1])}"
            for at in gaps[:6]
        ]
        more = f"; and {len(gaps) - 6:,} more" if len(gaps) > 6 else ""
        notes.append(
            f"Gaps with no value, which no plan may touch: {'; '.join(spans)}{more}. The last "
            "value can be "
            "carried over them (--fill-gaps)."
        )
    return notes
