"""Proposing the roles in tables of working hours and of downtime, mostly by their values."""

import numpy as np

from sched_core.files.cells.headers import header_of
from sched_core.files.cells.table import narrow, text_of
from sched_core.files.cells.weekdays import weekdays_in
from sched_core.files.orders.proposing.keys import column_of_lines
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.values import DOTTED_CLOCK, JUDGED_CELLS, SPAN, Values
from sched_core.files.orders.vocabulary import says


def propose_line_of_rows(table: TableProposal, lines: set[str]) -> None:
    table.fill("machine", column_of_lines(table, lines))
    table.fill("machine", column_of_lines(table, lines, as_lists=True))
    table.fill("machine", next((h for h in table.fitting("machine") if h in table.free), None))


def _holds_weekdays(values: Values) -> bool:
    """Single letters and figures could as well name shifts."""
    days = weekdays_in(values.different[:JUDGED_CELLS])
    return values.share(days.get) >= 0.8 and any(
        len(text_of(cell)) > 1 and not text_of(cell)[0].isdigit() for cell in days
    )


def weekday_columns(table: TableProposal) -> list[str]:
    """The headers, if the table has a column for each working day of the week."""
    days = weekdays_in(header for header in table.frame.first_headers if not header.isdigit())
    return list(map(str, days)) if len(set(days.values())) >= 5 else []


def times_of_day(table: TableProposal) -> list[str]:
    """The free columns that could say when the plant works or stands, by their values."""
    clocks = _clocked(table)
    spans = [header for header in table.free if _holds_spans(table.frame.values(header))]
    return spans or (clocks if len(clocks) > 1 else [])


def _holds_spans(values: Values) -> bool:
    return not values.holds_dates and values.share(lambda c: SPAN.search(narrow(text_of(c)))) >= 0.5


def _has_times_of_day(values: Values) -> bool:
    return any(moment and (moment.hour or moment.minute) for moment in values.moments)


def _dated(table: TableProposal) -> list[str]:
    return [
        header
        for header in table.free
        if table.frame.values(header).holds_dates and not says(header_of(header), "remark")
    ]


def _clocked(table: TableProposal) -> list[str]:
    """Alone, a column such as 7.50 is rather a number of hours."""
    columns = {header: table.frame.values(header) for header in table.free}
    dotted = [
        header
        for header, values in columns.items()
        if values.share(lambda cell: isinstance(cell, str) and DOTTED_CLOCK.fullmatch(cell)) == 1
    ]
    clocks = [h for h in columns if columns[h].holds_clocks or (h in dotted and len(dotted) > 1)]
    if len(clocks) == 2:  # The end may stand first.
        clocks.sort(key=lambda h: says(header_of(h), "end") and not says(header_of(h), "start"))
    return clocks


def _fill_length(table: TableProposal, most_hours: float) -> None:
    """The first column of amounts that has a unit of time, or else the only one that could."""
    amounts = [header for header in table.free if table.frame.values(header).holds_amounts]
    timed = [header for header in amounts if header_of(header).minutes]
    small = [h for h in amounts if table.frame.values(h).known_figures.max() <= most_hours]
    table.fill("length", next(iter(timed or (small if len(small) == 1 else [])), None))


def propose_hours(hours: TableProposal, lines: set[str]) -> None:
    frame = hours.frame
    propose_line_of_rows(hours, lines)
    dated = _dated(hours)
    if len(dated) > 1 and all(_has_times_of_day(frame.values(each)) for each in dated[-2:]):
        hours.fill("from", dated[-2])
        hours.fill("until", dated[-1])
    else:
        weekdays = [header for header in hours.free if _holds_weekdays(frame.values(header))]
        hours.fill("day", next(iter(dated or weekdays), None))
    clocks = _clocked(hours)
    if len(clocks) >= 4 and _follows(frame.values(clocks[1]), frame.values(clocks[2])):
        clocks[1:4] = clocks[3], clocks[1], clocks[2]  # Two shifts, with a break between them.
    if len(clocks) > 1:
        for role, header in zip(
            ("from", "until", "break_from", "break_until"), clocks, strict=False
        ):
            hours.fill(role, header)
    hours.fill("shifts", next((h for h in hours.free if _holds_spans(frame.values(h))), None))
    if not {"until", "shifts"} & hours.roles.keys():
        hours.fill("from", next(iter(clocks), None))
        _fill_length(hours, 24)


def _follows(ends: Values, begins: Values) -> bool:
    return bool((begins.figures >= ends.figures).all())


def propose_downtime(downtime: TableProposal, lines: set[str]) -> None:
    frame = downtime.frame
    propose_line_of_rows(downtime, lines)
    dated, clocks = _dated(downtime), _clocked(downtime)
    if len(dated) == 1 and clocks:
        downtime.fill("day", dated[0])
        moments = clocks
    else:
        counted = [
            header
            for word in ("start", "from", "end")
            for header in downtime.free
            if says(header_of(header), word) and frame.values(header).holds_figures
        ]
        moments = dated or list(dict.fromkeys(counted))
    if len(moments) > 1 and _is_later(frame.values(moments[0]), frame.values(moments[1])):
        moments = moments[1::-1]
    for role, header in zip(("from", "until"), moments, strict=False):
        downtime.fill(role, header)
    if "until" not in downtime.roles:
        _fill_length(downtime, np.inf)


def _is_later(one: Values, other: Values) -> bool:
    pairs = [(a, b) for a, b in zip(one.moments, other.moments, strict=True) if a and b]
    return bool(pairs) and all(first > second for first, second in pairs)
