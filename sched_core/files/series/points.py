"""From the rows of a table to values at moments."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cache, partial

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, Doubt, Impact, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import words_of
from sched_core.files.cells.numbers import find_decimal_mark, parse_figure
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.series.layout import Layout, is_missing
from sched_core.files.series.options import DUPLICATES, SeriesOptions
from sched_core.files.series.steps import make_series
from sched_core.files.series.timing.times import Times
from sched_core.files.series.timing.zones import fixed_zone_answers
from sched_core.model.arrays import Floats, Ints
from sched_core.model.calendar import clock
from sched_core.model.prices import Series
from sched_core.plurals import counted

MOST_ANSWERS = 60
# Headers of columns that say which series a row belongs to, unlike its band or its weekday.
_IDENTITY_WORDS = set(
    words_of(
        "sequence auction contract market area region currency country node location meter unit"
    )
)


@dataclass(frozen=True)
class Points:
    """Oldest first, one for each moment."""

    name: str
    rows: list[Row]
    moments: Ints  # Unix time.
    values: Floats
    lengths: Floats  # Of each step in seconds, or NaN where the file does not state it.
    zone: tzinfo
    are_ends: bool
    empty_before: Ints  # The moments before the first value that have a row, but no value.

    def steps(self, *, from_first_row: bool = False) -> Series:
        """With `from_first_row`, the rows before the first value are a gap."""
        series = make_series(
            self.name, self.moments, self.values, self.lengths, self.zone, self.are_ends
        )
        if not (from_first_row and len(self.empty_before)):
            return series
        begin = series.edges[0] - (self.moments[0] - self.empty_before[0])
        return Series(np.r_[begin, series.edges], np.r_[np.nan, series.values], self.zone)


def _number(cell: Cell, mark: str) -> float:
    value, unit = parse_figure(cell.replace("$", "") if isinstance(cell, str) else cell, mark)
    if unit not in {"", "€", "£"}:
        raise ValueError("is not a plain number. Leave out the unit")
    return value


def number_parser(
    layout: Layout, column: int, rows: list[Row], options: SeriesOptions
) -> Callable[[Cell], float]:
    mark = find_decimal_mark(layout.table, (row.at(column) for row in rows), options.decimal)
    return cache(partial(_number, mark=mark))


def read_points(
    layout: Layout, column: int, times: Times, options: SeriesOptions, findings: Findings
) -> Points:
    table, title = layout.table, layout.names[column]
    parse = number_parser(layout, column, [each.row for each in times.rows], options)
    rows: list[Row] = []
    moments: list[int] = []
    values: list[float] = []
    lengths: list[float] = []
    empty_before: list[int] = []
    clashes: list[str] = []
    repeats = placeholders = 0
    for row, seconds, minutes in times.rows:
        if is_missing(row.at(column)):
            # Hourly prices in a table of quarter hours: the step is longer than its row says.
            if lengths and seconds and seconds - moments[-1] < 3600:
                lengths[-1] = np.nan
            if seconds and not rows:
                empty_before.append(seconds)
            continue
        if (value := findings.parse(table, row, title, row.at(column), parse)) is None:
            continue
        if seconds is None and value == 0:
            placeholders += 1
        elif seconds is None:
            raise question(
                f"{table.place(row)}: this time is skipped by the clock change, yet it has a "
                "value. Choose the zone that the file uses.",
                *fixed_zone_answers(times.zone),
                typed=("timezone",),
            )
        elif rows and seconds == moments[-1]:
            _check_same_series(layout, column, rows[-1], row)
            if value == values[-1]:
                repeats += 1
                continue
            clashes.append(_two_values(layout, column, rows[-1], row))
            if (row.number > rows[-1].number) == (options.duplicates == "last"):
                rows[-1], values[-1] = row, value
        else:
            rows.append(row)
            moments.append(seconds)
            values.append(value)
            lengths.append(60 * (minutes or np.nan))
    if not values:
        raise InputError(
            f"{table.name}: the column '{title}' has no values. Choose another (--column)."
        )
    if clashes:
        _report_clashes(clashes, len(rows), options, findings)
    if repeats:
        findings.notes.append(f"{repeats:,} rows repeat an earlier one, and are left out.")
    if placeholders:
        findings.notes.append("Zeros in the hour that the clock change skips are left out.")
    if options.step_minutes:
        lengths = [60 * options.step_minutes] * len(lengths)
    return Points(
        table.name, rows, np.array(moments), np.array(values), np.array(lengths, float),
        times.zone, times.are_ends, np.array([at for at in empty_before if at < moments[0]], int),
    )  # fmt: skip


def _where_answers(name: str, values: list[str]) -> list[Answer]:
    return [
        Answer(f"Only {value or 'the empty'}", ("--where", f"{name}={value}"))
        for value in values[:MOST_ANSWERS]
    ]


def _two_values(layout: Layout, column: int, one: Row, other: Row) -> str:
    first, second = sorted((one.number, other.number))
    return (
        f"{layout.table.name}, rows {first} and {second}: two values for one moment, "
        f"{text_of(one.at(column))} and {text_of(other.at(column))}."
    )


def _check_same_series(layout: Layout, column: int, one: Row, other: Row) -> None:
    for at, values in layout.labels.items():
        if at != column and one.at(at) != other.at(at):
            name, empty = layout.names[at], [""] if "" in (one.at(at), other.at(at)) else []
            raise question(
                f"{_two_values(layout, column, one, other)} Choose one {name}.",
                *_where_answers(name, values + empty),
            )


def _report_clashes(
    clashes: list[str], count: int, options: SeriesOptions, findings: Findings
) -> None:
    if options.duplicates:
        moments = counted(len(clashes), "moment")
        findings.notes.append(f"The {options.duplicates} row counts at {moments} with two values.")
        return
    text = clashes[0]
    if len(clashes) > 1:
        text += f" There are {len(clashes):,} such rows."
    text += " If the clocks go back then, check the time zone (--timezone)."
    answers = tuple(Answer(f"The {at} row counts", ("--duplicates", at)) for at in DUPLICATES[::-1])
    if len(clashes) > options.TOLERATED_DUPLICATES * count:
        raise question(text, *answers)
    findings.doubts.append(Doubt(f"{text} The first row counts.", answers, Impact.BILL))


def doubt_joined_series(layout: Layout, points: Points, options: SeriesOptions) -> list[Doubt]:
    """Rows of two auctions or areas clash only where they share a moment."""
    for at in layout.labels:
        if not layout.words(at) & _IDENTITY_WORDS:
            continue
        labels = [text_of(row.at(at)) for row in points.rows]
        if len(values := list(dict.fromkeys(labels))) > 1:
            change = datetime.fromtimestamp(points.moments[labels.index(values[1])], points.zone)
            return options.doubt(
                "joined",
                f"Rows that differ in {layout.names[at]} are joined into one series: "
                f"{listing([repr(each) for each in values], 4)}. It first changes on "
                f"{clock(change, with_year=True)}.",
                *_where_answers(layout.names[at], values),
                as_read="They belong together",
            )
    return []


def doubt_late_start(points: Points, options: SeriesOptions, *answers: Answer) -> list[Doubt]:
    if not len(points.empty_before) or options.fill_gaps:
        return []
    whole = points.steps(from_first_row=True)
    return options.doubt(
        "late-start",
        f"The file begins on {clock(whole.start, with_year=True)}, but has no value until "
        f"{clock(whole.times[1])}, so the series begins only then.",
        *answers,
        Answer("Carry the first value back", ("--fill-gaps",)),
        as_read="Begin then",
    )
