"""Reading a price file as a series or a tariff."""

from copy import deepcopy
from dataclasses import replace
from datetime import date
from os import PathLike
from typing import Any, NamedTuple

from sched_core.files.cells.doubts import Answer, Doubt
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.opening import File, load
from sched_core.files.cells.table import Table
from sched_core.files.prices.doubts import doubt_unit, doubt_zero_tail, without_zero_tail
from sched_core.files.prices.options import URDB_OPTIONS, PriceOptions
from sched_core.files.prices.recognising import PRICES, find_unit
from sched_core.files.prices.tariff_table import read_tariff
from sched_core.files.prices.urdb.entries import Entry, find_entries
from sched_core.files.prices.urdb.reading import interpret_urdb
from sched_core.files.series.opening import open_series
from sched_core.files.series.points import doubt_late_start, number_parser
from sched_core.files.series.reading import Reading
from sched_core.files.series.steps import describe_steps, with_gaps_filled
from sched_core.model.calendar import clock
from sched_core.model.prices import Prices, Series, Tariff


class PriceFile(NamedTuple):
    """As it is opened: it has tables, or tariffs of the Utility Rate Database."""

    name: str
    tables: list[Table]
    urdb_entries: list[Entry]
    findings: Findings


def read_prices(path: str | PathLike[str], *, strict: bool = False, **options: Any) -> Prices:
    """Read a series of prices or carbon intensities, as a market or a supplier exports it, or a
    tariff of the Utility Rate Database with its demand charges.

    `options` are the command line's, such as column="DK1" or where={"PriceArea": "DK1"}.
    InputError names what the file leaves open, and with `strict` every doubt; its `doubts` hold
    the answers. The result's `notes` say what was read and what is doubtful.
    """
    file, checked = load(path), PriceOptions.from_mapping(options, "read_prices")
    return find_prices(file, checked).require(strict=strict)


def find_prices(file: File, options: PriceOptions) -> Reading[Prices]:
    return interpret_prices(open_prices(file, options.encoding), options)


def open_prices(file: File, encoding: str | None = None) -> PriceFile:
    findings, entries = Findings(), find_entries(file, encoding)
    tables = [] if entries else open_series(file, findings, encoding)
    return PriceFile(file.name, tables, entries, findings)


def interpret_prices(file: PriceFile, options: PriceOptions) -> Reading[Prices]:
    name, findings = file.name, deepcopy(file.findings)
    if file.urdb_entries:
        return interpret_urdb(name, file.urdb_entries, options, findings)
    if given := [each.replace("_", " ") for each in URDB_OPTIONS if getattr(options, each)]:
        findings.notes.append(
            f"These options are for URDB tariffs, and have no effect on it: {listing(given)}."
        )
    reading = Reading[Prices](findings)
    reading.select(name, file.tables, options, PRICES)
    if not (layout := reading.layout):
        return reading
    unit = source = None
    if layout.lacks_year:
        findings.ask(_which_year(name))
    if reading.column is not None:
        with findings.collecting():
            unit = find_unit(layout, reading.column, reading.rows, options.unit, findings)
            reading.unit = unit.text
    with findings.collecting():
        read = _series if layout.dated else _tariff
        source = read(reading, options, unit.factor if unit else 1.0)
    if source and unit and reading.column is not None and not findings.faults:
        findings.doubts[:0] = doubt_unit(source, unit, options)
        findings.notes.insert(0, f"Column '{layout.names[reading.column]}' is read in {unit.text}.")
        reading.value = Prices(source, unit.currency, name, notes=reading.notes)
    return reading


def _which_year(name: str) -> Doubt:
    years = [str(date.today().year + ahead) for ahead in (-1, 0, 1)]
    answers = tuple(Answer(year, ("--year", year)) for year in years)
    return Doubt(f"{name} does not say in which year it begins.", answers, typed=("year",))


def _series(reading: Reading[Prices], options: PriceOptions, factor: float) -> Series | None:
    if not (points := reading.points(options)):
        return None
    findings = reading.findings
    series = replace(points, values=points.values * factor).steps(from_first_row=options.fill_gaps)
    if options.trim_zeros and (trimmed := without_zero_tail(series)) is not series:
        findings.notes.append(f"The zeros from {clock(trimmed.end)} on are left out.")
        series = trimmed
    if options.fill_gaps:
        series = with_gaps_filled(series, findings)
    findings.doubts += doubt_zero_tail(series, options) + doubt_late_start(points, options)
    findings.notes += describe_steps(series)
    return series


def _tariff(reading: Reading[Prices], options: PriceOptions, factor: float) -> Tariff | None:
    layout, column, findings = reading.layout, reading.column, reading.findings
    if not layout or column is None or not reading.rows:
        return None
    parse, title = number_parser(layout, column, reading.rows, options), layout.names[column]
    priced = [
        (row, factor * (findings.parse(layout.table, row, title, row.at(column), parse) or 0))
        for row in reading.rows
        if len(row.cells) > 1
    ]
    return read_tariff(layout, priced, findings)
