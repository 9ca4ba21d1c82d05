"""Where the table of a series has its titles, its headers and its rows."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import time, timedelta
from functools import cache

from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.series.layout import Layout
from sched_core.files.series.reshaping import (
    FEWEST_PERIODS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
    with_days_down,
    with_excel_days,
    with_narrow_digits,
    with_periods_down,
)
from sched_core.files.series.timing.stamps import Stamp, parse_time_of_day, stamp_of
from sched_core.files.series.years import as_year_of_steps, with_whole_dates

_SUMMARY = re.compile(
    r"(total|sum|summe|summary|min|max|minimum|maximum|avg|average|mean|mittel\w*|media|(base|peak)(load)?"
    r"|off.?peak|durchschnitt|moyenne|gesamt)\b|[平合]均|合[計计]|最[大小高低]",
    re.IGNORECASE,
)
_LATE_HOUR = re.compile(r"[ T]2[5-9]:[0-9]{2}(:00)?$")
_NUMBERED_HOUR = re.compile(r"(\S{8,10}) (?:HE ?)?([0-9]{1,2}[*abAB]?)")


def find_layout(
    table: Table, values: str = "Price", year: int | None = None, order: str | None = None
) -> Layout | None:
    """The data begins at the first row with a date in a column that goes on with dates. A table
    with no such row may have times of day in their place.

    `values` is the header for those that stand in a grid. `year` and the `order` of day and
    month complete dates that have no year.
    """
    table, lacks_year = with_whole_dates(with_narrow_digits(table), year, order)
    table = with_days_down(with_periods_down(table), values)
    for shaped in (table, with_excel_days(table)):
        if (layout := _layout_marked_by(shaped, stamp_of)) and layout.dated:
            layout = _with_hours_apart(
                _without_summaries(_with_a_row_for_each_hour(layout, values))
            )
            return replace(layout, lacks_year=True) if lacks_year else layout
    if (dated := as_year_of_steps(table, year)) and (layout := _layout_marked_by(dated, stamp_of)):
        return replace(layout, lacks_year=not year, is_bare_year=True)
    for marks_rows in (_is_clock, parse_time_of_day):
        layout = _layout_marked_by(table, marks_rows)
        if layout and not layout.dated and layout.time_column is not None:
            return _without_summaries(layout)
    return None


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, time | timedelta) or bool(
        re.match(r"\d\d?(:\d\d| ?[-–] ?\d| ?[ap]m)", text_of(cell), re.I)
    )


def _layout_marked_by(table: Table, marks_rows: Callable[[Cell], object]) -> Layout | None:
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
    return Layout(table, titles, headers, table.rows[first:])


def _is_header(row: Row, width: int, below: Row | None) -> bool:
    filled = sum(cell != "" for cell in row.cells)
    if below is None:
        return len(row.cells) > 1
    return filled > max(1, width / 2) and row.number == below.number - 1


def _with_a_row_for_each_hour(layout: Layout, values: str) -> Layout:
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
    headers = [*(layout.headers[at] for at in kept), ["Hour"], [values]]
    titles = [*layout.titles, *(layout.names[at] for at in kept)]
    return Layout(layout.table, titles, headers, rows) if rows else layout


def _without_summaries(layout: Layout) -> Layout:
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


def _with_hours_apart(layout: Layout) -> Layout:
    """25:00 is no time on any date, nor are the hours 24 and 02*. Such stamps become a date and a
    time of day."""
    at = layout.stamp_column
    texts = [cell for row in layout.rows if isinstance(cell := row.at(at), str)]
    hours = {found[2] for found in map(_NUMBERED_HOUR.fullmatch, texts) if found}
    if hours and (layout.is_end(at) or any(not h.isdecimal() or int(h) > 23 for h in hours)):
        between, title = " (?=[^ ]+$)", "Hour of"
    elif any(map(_LATE_HOUR.search, texts)):
        between, title = "[ T](?=[0-9]+:)", "Time of"
    else:
        return layout
    width, rows = len(layout.headers), []
    for row in layout.rows:
        day, *clock = re.split(between, text_of(row.at(at)).replace(" HE ", " "), maxsplit=1)
        rows.append(
            Row(row.number, [*(day if c == at else row.at(c) for c in range(width)), *clock])
        )
    return replace(layout, headers=[*layout.headers, [title, *layout.headers[at]]], rows=rows)
