"""Numbers and lengths of time as people write them. A bad cell raises ValueError with advice."""

import re
from collections.abc import Iterable, Iterator
from datetime import time, timedelta

from sched_core.errors import LARGEST_NUMBER
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.headers import KILOWATTS_IN, MINUTES_IN
from sched_core.files.cells.table import Cell, Table, narrow, narrow_cell

DECIMAL_MARKS = {"point": ".", "comma": ","}
_FIGURE = re.compile(
    r"[€$£]? ?([+\-−]?[0-9.,][0-9.,' ’]*(?:[eE][+-]?[0-9]+)?) ?([^\W\d]*|[€$£])\.?"
)
KWH_IN = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3, "mj": 1 / 3.6, "gj": 1e3 / 3.6}
LARGEST_FACTOR = 5  # A larger efficiency is in per cent, and a larger speed is a rate.
_RATE = re.compile(r"(.*?[0-9]) ?[^\W\d]* ?/ ?(\w+)")
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))? ?(?:h|std)?", re.IGNORECASE)
_HOURS_AND_MINUTES = re.compile(
    r"([0-9]{1,6}) ?(?:h|std) ?([0-5]?[0-9]) ?(?:m|min)?", re.IGNORECASE
)
_SPELT = {
    mark: re.compile(
        rf"[+-]?([0-9]*|[1-9][0-9]{{0,2}}([{group}' ’][0-9]{{3}})+)"
        rf"([{mark}][0-9]*)?([eE][+-]?[0-9]+)?"
    )
    for mark, group in (".,", ",.")
}


def _value(figure: str, mark: str) -> float | None:
    figure = figure.strip().replace("−", "-")
    if not _SPELT[mark].fullmatch(figure):
        return None
    try:
        return float(re.sub(rf"[^0-9eE+\-{mark}]", "", figure).replace(",", "."))
    except ValueError:
        return None


def _readings(cells: Iterable[Cell]) -> Iterator[tuple[str, list[str]]]:
    """The cells that depend on the decimal mark, each with the marks that it allows."""
    for cell in dict.fromkeys(cells):
        if isinstance(cell, str) and (found := _FIGURE.fullmatch(narrow(cell))):
            values = {mark: _value(found[1], mark) for mark in ".,"}
            if values["."] != values[","]:
                yield cell, [mark for mark, value in values.items() if value is not None]


def find_decimal_mark(table: Table, cells: Iterable[Cell], chosen: str | None) -> str:
    """The mark that `cells` use. Where they allow both, the rest of the table is asked."""
    if chosen:
        return DECIMAL_MARKS[chosen]
    readings = list(_readings(cells))
    if not readings:
        return "."
    for witnesses in (readings, _readings(cell for row in table.rows for cell in row.cells)):
        votes = [marks[0] for _, marks in witnesses if len(marks) == 1]
        if len(set(votes)) == 1 or (votes and witnesses is readings):
            return max(".,", key=votes.count)  # Cells of the other kind become faults.
    if table.delimiter == "," and not any("," in cell for cell, _ in readings):
        return "."  # Programs that separate with commas write decimal points.
    example = readings[0][0]
    row = next((row for row in table.rows if example in row.cells), table.rows[0])
    raise question(
        f"{table.place(row)}: '{example}' could have a decimal mark or a thousands mark, and "
        "nothing in the file tells which.",
        *(Answer(f"The decimal mark is a {name}", ("--decimal", name)) for name in DECIMAL_MARKS),
    )


def parse_figure(cell: Cell, mark: str) -> tuple[float, str]:
    """The number, and the unit written after it."""
    value, unit = cell if isinstance(cell, float) else None, ""
    if cell == "":
        raise ValueError("is empty. Enter a value")
    if isinstance(cell, str) and (found := _FIGURE.fullmatch(narrow(cell))):
        value, unit = _value(found[1], mark), found[2].casefold()
    if value is None:
        raise ValueError(f"is not a number. Write it like 12 or 12{mark}5")
    if not abs(value) <= LARGEST_NUMBER / 1e4:
        raise ValueError("is too large. Check the value and its unit")
    return value, unit


def parse_amount(cell: Cell, mark: str) -> float:
    """A number of 0 or more, perhaps of pieces, kilograms or money."""
    value, unit = parse_figure(cell, mark)
    if unit not in {"", "€", "$", "£", "eur", "usd", "pcs", "stk", "st", "units", "pc", "ea"}:
        raise ValueError("is not a plain number. Leave out the unit")
    return _not_negative(value)


def parse_kilowatts(cell: Cell, mark: str, kilowatts: float) -> float:
    value, unit = parse_figure(cell, mark)
    if unit and unit not in KILOWATTS_IN:
        raise ValueError("is not a power. Give it in kW")
    return _not_negative(value) * KILOWATTS_IN.get(unit, kilowatts)


def parse_kwh(cell: Cell, mark: str, kwh: float) -> float:
    value, unit = parse_figure(cell, mark)
    if unit and unit not in KWH_IN:
        raise ValueError("is not an energy. Give it in kWh")
    return _not_negative(value) * KWH_IN.get(unit, kwh)


def parse_share(cell: Cell, mark: str) -> float:
    """85 %, 85 and 0.85 are the same."""
    has_sign = isinstance(cell, str) and narrow(cell).endswith("%")
    value = parse_amount(cell[:-1].strip() if isinstance(cell, str) and has_sign else cell, mark)
    if value == 0:
        raise ValueError("would never finish. Enter a value above 0")
    return value / 100 if has_sign or value > LARGEST_FACTOR else value


def parse_piece_minutes(cell: Cell, mark: str, minutes: float) -> float:
    """From a rate: pieces in so many minutes, unless it has a unit such as kg/h."""
    if (
        isinstance(cell, str)
        and (found := _RATE.fullmatch(narrow(cell)))
        and found[2].casefold() in MINUTES_IN
    ):
        cell, minutes = found[1], MINUTES_IN[found[2].casefold()]
    rate = parse_amount(cell, mark)
    if rate < 1e-9:
        raise ValueError("would never finish. Enter a rate above 0")
    return minutes / rate


def has_own_unit(cell: Cell) -> bool:
    return not isinstance(cell, float) and not re.fullmatch(r"[0-9.,' ’eE+\-−]*", narrow(str(cell)))


def parse_minutes(cell: Cell, mark: str, minutes: float, *, signed: bool = False) -> float:
    """A length of time; a bare number counts in units of `minutes`."""
    cell = narrow_cell(cell)
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        value = cell.total_seconds() / 60
    elif isinstance(cell, str) and (found := _CLOCK.fullmatch(cell)):
        hours, whole_minutes, seconds = map(int, found.groups("0"))
        if minutes < 1 and found[3] is None:
            raise ValueError("looks like h:mm in a column of seconds. Write it as a number")
        value = 60 * hours + whole_minutes + seconds / 60
    elif isinstance(cell, str) and (found := _HOURS_AND_MINUTES.fullmatch(cell)):
        value = 60.0 * int(found[1]) + int(found[2])
    else:
        value, unit = parse_figure(cell, mark)
        if unit and unit not in MINUTES_IN:
            raise ValueError("is not a length of time. Write it like 90, 1.5 h or 1:30")
        value *= MINUTES_IN.get(unit, minutes)
    return round(value if signed else _not_negative(value), 9)


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError("is negative. Enter 0 or more")
    return value
