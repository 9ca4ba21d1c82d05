"""Which sheet, publisher, column and rows of a series count, or what must be asked."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Row, Table, text_of
from sched_core.files.series.finding import find_layout
from sched_core.files.series.layout import Layout
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.publishers import Publisher, publishers_of
from sched_core.files.series.reshaping import MOST_COLUMNS
from sched_core.files.series.timing.stamps import parse_time_of_day

NO_PUBLISHER = "none"
_STATUS_WORDS = {"status", "quality", "flag"}  # Their W is a "true value", not a watt.


class Quantity(NamedTuple):
    """What a series is of."""

    name: str  # As in data/publishers.toml.
    header: str  # For values that stand in a grid, and so have none.
    has_unit: Callable[[str], object]  # Whether a text holds one of its units.
    words: frozenset[str]  # Those that name it in a header.

    def is_in(self, layout: Layout, column: int) -> bool:
        return bool(self.has_unit(layout.names[column]) or layout.words(column) & self.words)


def choose_sheet(
    name: str, tables: list[Table], options: SeriesOptions, quantity: Quantity
) -> Layout:
    sheet = options.sheet
    chosen = [t for t in tables if sheet is None or same_name(t.sheet or "") == same_name(sheet)]
    found = (find_layout(table, quantity.header, options.year, options.dates) for table in chosen)
    layouts = [each for each in found if each and each.value_columns]
    if len(layouts) > 1 or not chosen:
        sheets = [table.sheet for table in [each.table for each in layouts] or tables]
        raise question(
            f"{name} has the sheets {listing([repr(table.sheet) for table in tables])}. Choose "
            f"the one with the {quantity.name}.",
            *(Answer(each, ("--sheet", each)) for each in sheets if each),
        )
    if not layouts:
        raise InputError(
            f"{name} has no rows with a date and a number. It needs a column of times, such as "
            f"2025-05-13 14:00, and a column of {quantity.name}."
        )
    return layouts[0]


def with_publisher(layout: Layout, options: SeriesOptions, quantity: Quantity) -> Layout:
    known = publishers_of(quantity.name)
    labels = {layout.names[at]: values for at, values in layout.labels.items()}
    labels |= {header: [value] for header, value in options.where.items()}
    headers = [*layout.names, *(part for parts in layout.headers for part in parts)]
    fitting = [each for each in known if each.fits(headers, layout.titles, labels)]
    if wanted := options.publisher:
        named = [*fitting, *known, Publisher(NO_PUBLISHER)]
        fitting = [each for each in named if same_name(each.name) == same_name(wanted)]
        if not fitting:
            names = listing(sorted({each.name for each in named}), 20)
            raise InputError(
                f"'{wanted}' is no known publisher. Choose from {names} (--publisher)."
            )
    if not fitting or fitting[0].name == NO_PUBLISHER:
        return layout
    renamed = fitting[0].column_names
    parts = zip(layout.names, layout.headers, strict=True)
    named_headers = [[renamed[name]] if name in renamed else each for name, each in parts]
    return replace(layout, headers=named_headers, publisher=fitting[0])


def with_time_column(layout: Layout, wanted: str) -> Layout:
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


def choose_column(layout: Layout, wanted: str | None, quantity: Quantity) -> int:
    if wanted:
        return layout.find(wanted, "--column")
    if usual := layout.publisher.column:
        with suppress(InputError):
            return layout.find(usual, "--column")
    columns = [at for at in layout.value_columns if at not in layout.labels] or layout.value_columns
    likely = [at for at in columns if quantity.is_in(layout, at)] or columns
    if len(likely) == 1:
        return likely[0]
    names = listing([f"'{_short_name(layout, at)}'" for at in likely], 3)
    raise question(
        f"{layout.table.name} has several columns of values: {names}. Choose the column with the "
        "values that count.",
        *(Answer(layout.names[at], ("--column", _short_name(layout, at))) for at in likely),
    )


def _short_name(layout: Layout, column: int) -> str:
    """Without the unit and what follows it, if that still tells it from the others."""
    short = re.sub(r"\s*[\[(].*", "", layout.names[column])
    with suppress(InputError):
        if short and layout.find(short, "--column") == column:
            return short
    return layout.names[column]


def kept_rows(
    layout: Layout, options: SeriesOptions, quantity: Quantity, findings: Findings
) -> list[Row]:
    rows = layout.rows
    proposed = {**_rows_of_the_unit(layout, quantity), **layout.publisher.where}
    where = [*proposed.items(), *options.where.items()]
    for at, value in {layout.find(header, "--where"): value for header, value in where}.items():
        present = {row.at(at) for row in rows}
        fitting = {cell for cell in present if same_name(cell) == same_name(value)}
        if not fitting:
            raise InputError(
                f"{layout.table.name} has no row with '{value}' in the column "
                f"'{layout.names[at]}'. "
                f"Choose from {listing(sorted(map(text_of, present)), 20)} (--where)."
            )
        rows = [row for row in rows if row.at(at) in fitting]
        findings.notes.append(f"Only rows where {layout.names[at]} is {value or 'empty'} are used.")
    return rows


def _rows_of_the_unit(layout: Layout, quantity: Quantity) -> dict[str, str]:
    """Where rows of prices and of volumes take turns, only one of their units is a price's."""
    for at, values in layout.labels.items():
        units = list(filter(quantity.has_unit, values))
        others = (value for value in values if value not in units)
        if len(units) == 1 < len(values) and all(re.search("W|%", each) for each in others):
            return {layout.names[at]: units[0]}
    return {}


def texts_about(layout: Layout, rows: list[Row]) -> tuple[list[str], list[str]]:
    """Where a unit may stand outside its header: in a column that never changes, and above."""
    cells = [
        {text_of(row.at(at)) for row in rows} - {""}
        for at in layout.labels
        if at not in layout.value_columns and not layout.words(at) & _STATUS_WORDS
    ]
    others = [name for at, name in enumerate(layout.names) if at not in layout.value_columns]
    return [min(values) for values in cells if len(values) == 1], layout.titles + others
