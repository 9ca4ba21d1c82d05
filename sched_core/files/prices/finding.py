"""Where a price table has its titles, its headers and its rows."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import time, timedelta
from functools import cache

from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.prices.layout import PriceLayout
from sched_core.files.prices.reshaping import (
    FEWEST_PERIODS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
    with_days_down,
    with_excel_days,
    with_joined_dates,
    with_narrow_digits,
    with_periods_down,
)
from sched_core.files.prices.timing.stamps import Stamp, parse_time_of_day, stamp_of

_SUMMARY = re.compile(
    r"(total|sum|summe|summary|min|max|minimum|maximum|avg|average|mean|mittel\w*|media|(base|peak)(load)?"
    r"|off.?peak|durchschnitt|moyenne|gesamt)\b|[平合]均|合[計计]|最[大小高低]",
    re.IGNORECASE,
)
_LATE_HOUR = re.compile(r"[ T]2[5-9]:[0-9]{2}(:00)?$")


def find_price_layout(table: Table) -> PriceLayout | None:
    """The data begins at the first row with a date in a column that goes on with dates. A table
    with no such row may have times of day in their place."""
    table = with_days_down(with_periods_down(with_joined_dates(with_narrow_digits(table))))
    for shaped in (table, with_excel_days(table)):
        if (layout := _find_layout(shaped, stamp_of)) and layout.dated:
            return _with_late_hours_apart(_without_summaries(_with_a_row_for_each_hour(layout)))
    for marks_rows in (_is_clock, parse_time_of_day):
        layout = _find_layout(table, marks_rows)
        if layout and not layout.dated and layout.time_column is not None:
            return _without_summaries(layout)
    return None


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, time | timedelta) or bool(
        re.match(r"\d\d?(:\d\d| ?[-–] ?\d| ?[ap]m)", text_of(cell), re.I)
    )


def _find_layout(table: Table, marks_rows: Callable[[Cell], object]) -> PriceLayout | None:
    head = [Row(row.number, row.cells[:MOST_COLUMNS]) for row in table.rows[:SAMPLE_ROWS]]

    def dated(row: Row) -> set[int]:
        return {at for at, cell in enumerate(row.cells[:12]) if marks_rows(cell)}

    for first, row in enumerate(head):
        own = dated(row)
        if own and all(own & dated(after) for after in head[first + 1 : first + 3]):
            break
    else:
        return None
    width = max(len(row.cells) for row in head[max(first - 1, 0) :])
    top = first
    while (
        top
        and first - top < 3
        and _is_header(head[top - 1], width, head[top] if top < first else None)
    ):
        top -= 1
    headers = [
        [text_of(r.at(at)) for r in head[top:first] if r.at(at) != ""] for at in range(width)
    ]
    titles = [" ".join(map(text_of, row.cells)) for row in head[:top]]
    return PriceLayout(table, titles, headers, table.rows[first:])


def _is_header(row: Row, width: int, below: Row | None) -> bool:
    filled = sum(cell != "" for cell in row.cells)
    if below is None:
        return len(row.cells) > 1
    return filled > max(1, width / 2) and row.number == below.number - 1


def _with_a_row_for_each_hour(layout: PriceLayout) -> PriceLayout:
    """Unfold a table that has a row for each day and a column for each hour."""
    hours = [at for at, name in enumerate(layout.headers) if name and parse_time_of_day(name[-1])]
    if len(hours) < FEWEST_PERIODS:
        return layout
    kept = [at for at in range(len(layout.headers)) if at < hours[0]]
    rows = [
        Row(row.number, [*map(row.at, kept), layout.headers[at][-1], row.at(at)])
        for row in layout.rows
        for at in hours
        if row.at(at) != ""
    ]
    headers = [*(layout.headers[at] for at in kept), ["Hour"], ["Price"]]
    titles = [*layout.titles, *(layout.names[at] for at in kept)]
    return PriceLayout(layout.table, titles, headers, rows) if rows else layout


def _without_summaries(layout: PriceLayout) -> PriceLayout:
    """Such a row has a word like Total where others have a number or a time, or has no time."""

    @cache
    def is_word(cell: Cell) -> bool:
        return isinstance(cell, str) and bool(_SUMMARY.match(cell))

    worded = [row for row in layout.rows if any(map(is_word, row.cells[:6]))]
    if not worded:
        return layout
    numbers = {row.number for row in worded}
    plain = replace(
        layout, rows=[row for row in layout.rows if row.number not in numbers] or layout.rows
    )
    figures = {*plain.time_candidates, *plain.value_columns}

    def is_summary(row: Row) -> bool:
        if any(is_word(row.at(column)) for column in figures):
            return True
        if plain.time_column is not None:
            return not _is_clock(cell := row.at(plain.time_column)) and not parse_time_of_day(cell)
        return plain.has_times(plain.stamp_column) and not isinstance(
            stamp_of(row.at(plain.stamp_column)), Stamp
        )

    left_out = {id(row): row.number for row in worded if is_summary(row)}
    rows = [row for row in layout.rows if id(row) not in left_out]
    return replace(layout, rows=rows, summaries=sorted(set(left_out.values()))) if rows else layout


def _with_late_hours_apart(layout: PriceLayout) -> PriceLayout:
    """25:00 is no time on any date, so such stamps become a date and a time of day."""
    at = layout.stamp_column
    if not any(
        isinstance(cell := row.at(at), str) and _LATE_HOUR.search(cell) for row in layout.rows
    ):
        return layout
    width, rows = len(layout.headers), []
    for row in layout.rows:
        day, *clock = re.split("[ T](?=[0-9]+:)", text_of(row.at(at)), maxsplit=1)
        rows.append(
            Row(row.number, [*(day if c == at else row.at(c) for c in range(width)), *clock])
        )
    return replace(layout, headers=[*layout.headers, ["Time of", *layout.headers[at]]], rows=rows)
