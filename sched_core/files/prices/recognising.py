"""Telling prices from other tables and columns, and finding their unit."""

import re

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.table import Row, Table
from sched_core.files.prices.doubts import unit_answers
from sched_core.files.prices.units import Unit, currency_in, unit_in, unknown_unit_in
from sched_core.files.series.choices import Quantity, texts_about, with_publisher
from sched_core.files.series.finding import find_layout
from sched_core.files.series.layout import Layout
from sched_core.files.series.options import SeriesOptions
from sched_core.model.prices import CARBON_UNIT

_WORDS = {"price", "prices", "preis", "preise", "pris", "prix", "precio", "prezzo", "prijs"}
_WORDS |= {"rrp", "lmp", "spot", "intensity", "marketprice"}
_CARBON_WORDS = {"carbon", "co2", "intensity", "emission", "emissions"}
PRICES = Quantity(
    "prices", "Price", lambda text: unit_in(text) or unknown_unit_in(text), frozenset(_WORDS)
)


def names_prices(layout: Layout) -> bool:
    return (
        any(map(unit_in, layout.names + layout.titles))
        or any(layout.words(at) & PRICES.words for at in layout.value_columns)
        or bool(with_publisher(layout, SeriesOptions(), PRICES).publisher.name)
    )


def holds_prices(tables: list[Table]) -> bool:
    """Whether a table has times and numbers, with a price's name or unit or with nothing else."""

    def is_series(layout: Layout) -> bool:
        stamps = {row.at(layout.stamp_column) for row in layout.rows[:2000] if layout.dated}
        is_bare = len(stamps) >= 20 and all(len(each) <= 1 for each in layout.labels.values())
        # A row a day with several columns of figures is rather the demand for several products.
        is_bare &= len(layout.value_columns) == 1 or any(map(layout.has_times, layout.dated))
        return bool(layout.value_columns) and (names_prices(layout) or is_bare)

    return any(map(is_series, filter(None, map(find_layout, tables))))


def find_unit(
    layout: Layout, column: int, rows: list[Row], given: str | None, findings: Findings
) -> Unit:
    """From the header; else from a column of units; else from the title or another header."""
    header, (constants, around) = layout.names[column], texts_about(layout, rows)
    currency = (
        currency_in(header)
        or currency_in(" ".join(text for text in constants if len(text) <= 3))
        or currency_in(" ".join(re.findall(r"(?i)currency:? \w+", " ".join(layout.titles))))
    )
    stated = unit_in(header, currency)
    for texts in (constants, around):
        units = {unit for text in texts if (unit := unit_in(text, currency))}
        stated = stated or (units.pop() if len(units) == 1 else None)
    usual = unit_in(layout.publisher.unit or "", currency)
    stated = usual if usual and (not stated or stated.currency == "$") else stated
    if not given:
        if stated:
            return stated
        unknown = next(filter(None, map(unknown_unit_in, [header, *constants, *around])), None)
        is_carbon = layout.words(column) & _CARBON_WORDS
        answers = unit_answers(CARBON_UNIT if is_carbon else currency or "EUR")
        raise question(
            f"{layout.table.name} does not give the unit of the column '{header}'"
            f"{' in money that is known' if unknown else ''}. Choose it, or write one such as "
            "USD/MWh.",
            *([Answer(unknown.text, ("--unit", unknown.text))] if unknown else answers),
            typed=("unit",),
        )
    unit = unit_in(given, currency or (stated and stated.currency)) or unknown_unit_in(given)
    if not unit:
        raise InputError(f"'{given}' is no unit. Give one like EUR/MWh, ct/kWh or g/kWh (--unit).")
    if stated and stated[:2] != unit[:2]:
        findings.notes.append(f"The file says {stated.text}; {unit.text} is used, as you asked.")
    return unit
