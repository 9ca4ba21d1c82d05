"""Which sheet, column, rows and unit of a price file count, or what must be asked."""

import re
from contextlib import suppress
from dataclasses import replace

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Row, Table, text_of
from sched_core.files.prices.finding import find_price_layout
from sched_core.files.prices.layout import PriceLayout
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.publishers import publisher_of
from sched_core.files.prices.reshaping import MOST_COLUMNS
from sched_core.files.prices.timing.stamps import parse_time_of_day
from sched_core.files.prices.units import Unit, currency_in, unit_in

_PRICE_WORDS = {"price", "prices", "preis", "preise", "pris", "prix", "precio", "prezzo", "prijs"}
_PRICE_WORDS |= {"rrp", "lmp", "spot", "intensity", "marketprice"}


def holds_prices(tables: list[Table]) -> bool:
    """Whether a table has times and numbers, with a price's name or unit or with nothing else."""

    def is_series(layout: PriceLayout) -> bool:
        stamps = {row.at(layout.stamp_column) for row in layout.rows[:2000] if layout.dated}
        has_unit = any(map(unit_in, layout.names + layout.titles)) or bool(
            publisher_of(layout).name
        )
        is_priced = has_unit or any(layout.words(at) & _PRICE_WORDS for at in layout.value_columns)
        is_bare = len(stamps) >= 20 and all(len(each) <= 1 for each in layout.labels.values())
        # A row a day with several columns of figures is rather the demand for several products.
        is_bare &= len(layout.value_columns) == 1 or any(map(layout.has_times, layout.dated))
        return bool(layout.value_columns) and (is_priced or is_bare)

    return any(map(is_series, filter(None, map(find_price_layout, tables))))


def with_time_column(layout: PriceLayout, wanted: str) -> PriceLayout:
    column = layout.find(wanted, "--time-column")
    if column not in layout.dated and (
        layout.value_columns == [column] or not parse_time_of_day(layout.rows[0].at(column))
    ):
        names = listing([f"'{layout.names[at]}'" for at in layout.time_candidates], MOST_COLUMNS)
        raise InputError(
            f"{layout.table.name}: the column '{layout.names[column]}' holds no times. Choose from "
            f"{names} (--time-column)."
        )
    return replace(layout, chosen_time=column)


def choose_sheet(name: str, tables: list[Table], sheet: str | None) -> PriceLayout:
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


def choose_column(layout: PriceLayout, wanted: str | None) -> int:
    if wanted:
        return layout.find(wanted, "--column")
    if usual := publisher_of(layout).column:
        with suppress(InputError):
            return layout.find(usual, "--column")
    columns = [at for at in layout.value_columns if at not in layout.labels] or layout.value_columns
    priced = [at for at in columns if unit_in(layout.names[at]) or layout.words(at) & _PRICE_WORDS]
    if len(priced or columns) == 1:
        return (priced or columns)[0]
    names = listing([f"'{layout.names[at]}'" for at in priced or columns], MOST_COLUMNS)
    raise InputError(
        f"{layout.table.name} has several columns of values: {names}. Choose one (--column)."
    )


def kept_rows(layout: PriceLayout, options: PriceOptions, findings: Findings) -> list[Row]:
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


def find_unit(
    layout: PriceLayout, column: int, rows: list[Row], given: str | None, findings: Findings
) -> Unit:
    """From the header; else from a column of units; else from the title or another header."""
    cells = {
        at: {text_of(row.at(at)) for row in rows} - {""}
        for at in layout.labels
        if at not in layout.value_columns
    }
    constants = [min(values) for values in cells.values() if len(values) == 1]
    currency = (
        currency_in(layout.names[column])
        or currency_in(" ".join(text for text in constants if len(text) <= 3))
        or currency_in(" ".join(re.findall(r"(?i)currency:? \w+", " ".join(layout.titles))))
    )
    others = [name for at, name in enumerate(layout.names) if at not in layout.value_columns]
    stated = unit_in(layout.names[column], currency)
    for texts in (constants, layout.titles + others):
        units = {unit for text in texts if (unit := unit_in(text, currency))}
        stated = stated or (units.pop() if len(units) == 1 else None)
    usual = unit_in(publisher_of(layout).unit or "", currency)
    stated = usual if usual and (not stated or stated.currency == "$") else stated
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
