"""Reading a price series: the column, the rows, the unit, and all that must be asked."""

from dataclasses import dataclass, field, replace
from functools import cache, partial
from os import PathLike
from typing import Any

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import find_decimal_mark, parse_figure
from sched_core.files.cells.opening import load, read_tables
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.prices.layout import PriceLayout, find_price_layout, is_missing
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.steps import make_series
from sched_core.files.prices.times import Times, read_times
from sched_core.files.prices.units import Unit, currency_in, unit_in
from sched_core.model.calendar import clock
from sched_core.model.prices import Prices, Series

_PRICE_WORDS = {"price", "prices", "preis", "preise", "pris", "prix", "precio", "prezzo", "prijs"}
_PRICE_WORDS |= {"rrp", "lmp", "spot", "intensity"}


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
    reading = interpret_prices(file.name, *read_tables(file, checked.encoding), checked)
    if reading.prices is None:
        raise InputError(*reading.findings.all_faults())
    return reading.prices


def holds_prices(tables: list[Table]) -> bool:
    """Whether a table has times and numbers, with a price's name or unit or with nothing else."""

    def is_series(layout: PriceLayout) -> bool:
        stamps = {row.at(layout.stamp_column) for row in layout.rows[:2000]}
        has_unit = any(map(unit_in, layout.names + layout.titles))
        is_priced = has_unit or any(layout.words(at) & _PRICE_WORDS for at in layout.value_columns)
        is_bare = len(stamps) >= 20 and all(len(each) <= 1 for each in layout.labels.values())
        return bool(layout.value_columns) and (is_priced or is_bare)

    return any(map(is_series, filter(None, map(find_price_layout, tables))))


def interpret_prices(
    name: str, tables: list[Table], notes: list[str], options: PriceOptions
) -> PriceReading:
    reading = PriceReading(Findings(notes=list(notes)))
    findings = reading.findings
    rows = times = None
    with findings.collecting():
        reading.layout = _choose_sheet(name, tables, options.sheet)
    if not (layout := reading.layout):
        return reading
    with findings.collecting():
        reading.column = _choose_column(layout, options.column)
    with findings.collecting():
        rows = _kept_rows(layout, options, findings)
    if reading.column is not None:
        with findings.collecting():
            reading.unit = _find_unit(layout, reading.column, rows or [], options.unit, findings)
    if rows:
        with findings.collecting():
            times = read_times(layout, rows, options, findings)
    if times and reading.column is not None:
        with findings.collecting():
            series = _series(layout, reading.column, times, options, findings)
            if reading.unit and not findings.faults:
                series = replace(series, values=series.values * reading.unit.factor)
                read = f"Column '{layout.names[reading.column]}' is read in {reading.unit.text}."
                findings.notes = [read, *findings.notes, *_describe_steps(series)]
                notes = findings.notes
                reading.prices = Prices(series, reading.unit.currency, name, notes=tuple(notes))
    return reading


def _choose_sheet(name: str, tables: list[Table], sheet: str | None) -> PriceLayout:
    chosen = [t for t in tables if sheet is None or same_name(t.sheet or "") == same_name(sheet)]
    layouts = [each for each in map(find_price_layout, chosen) if each and each.value_columns]
    if len(layouts) > 1 or not chosen:
        sheets = listing([f"'{table.sheet}'" for table in tables])
        raise InputError(
            f"{name} has the sheets {sheets}. Choose the one with the prices (--sheet)."
        )
    if not layouts:
        raise InputError(
            f"{name} has no rows with a date and a number. A price file needs a column of times, "
            "such as 2025-05-13 14:00, and a column of prices."
        )
    return layouts[0]


def _choose_column(layout: PriceLayout, wanted: str | None) -> int:
    if wanted:
        return layout.find(wanted, "--column")
    columns = [at for at in layout.value_columns if at not in layout.labels] or layout.value_columns
    priced = [at for at in columns if unit_in(layout.names[at]) or layout.words(at) & _PRICE_WORDS]
    if len(priced or columns) == 1:
        return (priced or columns)[0]
    names = listing([f"'{layout.names[at]}'" for at in priced or columns], 5)
    raise InputError(
        f"{layout.table.name} has several columns of values: {names}. Choose one (--column)."
    )


def _kept_rows(layout: PriceLayout, options: PriceOptions, findings: Findings) -> list[Row]:
    rows = layout.rows
    for header, value in options.where.items():
        at, wanted = layout.find(header, "--where"), same_name(value)
        present = {row.at(at) for row in rows}
        fitting = {cell for cell in present if same_name(cell) == wanted}
        if not fitting:
            raise InputError(
                f"{layout.table.name} has no row with '{value}' in the column "
                f"'{layout.names[at]}'. "
                f"Choose from {listing(sorted(map(text_of, present)), 20)} (--where)."
            )
        rows = [row for row in rows if row.at(at) in fitting]
        findings.notes.append(f"Only rows where {layout.names[at]} is {value} are used.")
    return rows


def _find_unit(
    layout: PriceLayout, column: int, rows: list[Row], given: str | None, findings: Findings
) -> Unit:
    """From the header; else from a column of units; else from the title or another header."""
    cells = {
        at: {text_of(row.at(at)) for row in rows} - {""}
        for at in layout.labels
        if at not in layout.value_columns
    }
    constants = [min(values) for values in cells.values() if len(values) == 1]
    currency = currency_in(layout.names[column]) or currency_in(
        " ".join(text for text in constants if len(text) <= 3)
    )
    others = [name for at, name in enumerate(layout.names) if at not in layout.value_columns]
    stated = unit_in(layout.names[column], currency)
    for texts in (constants, layout.titles + others):
        units = {unit for text in texts if (unit := unit_in(text, currency))}
        stated = stated or (units.pop() if len(units) == 1 else None)
    unit = unit_in(given, currency or (stated and stated.currency)) if given else stated
    if given and not unit:
        raise InputError(f"'{given}' is no unit. Give one like EUR/MWh, ct/kWh or g/kWh (--unit).")
    if not unit:
        raise InputError(
            f"{layout.table.name} does not give the unit of the column '{layout.names[column]}'. "
            "Choose it (--unit, such as EUR/MWh or ct/kWh)."
        )
    if stated and stated[:2] != unit[:2]:
        findings.notes.append(f"The file says {stated.text}; {unit.text} is used, as you asked.")
    return unit


def _number(cell: Cell, mark: str) -> float:
    value, unit = parse_figure(cell.replace("$", "") if isinstance(cell, str) else cell, mark)
    if unit not in {"", "€", "£"}:
        raise ValueError("is not a plain number. Leave out the unit")
    return value


def _series(
    layout: PriceLayout, column: int, times: Times, options: PriceOptions, findings: Findings
) -> Series:
    table, title = layout.table, layout.names[column]
    mark = find_decimal_mark(table, (each.row.at(column) for each in times.rows), options.decimal)
    parse = cache(partial(_number, mark=mark))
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
                f"{fault} Choose one {name} of {listing(values, 12)} (--where "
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
        notes.append(f"Gaps with no value, which no plan may touch: {'; '.join(spans)}{more}.")
    return notes
