"""What a column's values are, judged from some of its cells."""

import re
from datetime import date, time, timedelta
from typing import NamedTuple

from sched_core.files.cells.dates import plain_date
from sched_core.files.cells.table import Cell, Row, narrow, text_of
from sched_core.files.orders.columns.vocabulary import is_blank, is_value

SAMPLE_ROWS = 300
WEEK = re.compile(
    r"(?:(20[0-9]{2})[ ./-]*)?(?:kw|cw|wk|w|week|woche|semaine|semana|sem|settimana)[ .-]*"
    r"([0-9]{1,2})(?:[ ./-]+((?:20)?[0-9]{2}))?",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"[0-9]+([./-]) ?[0-9]{1,2}\1 ?[0-9]|[0-9]{2}.*[^\W\d]{3}.*[0-9]|[^\W\d]{3}.*[0-9]{4}"
    r"|[0-9][-/][^\W\d]{3,}[-/][0-9]{2}"
)
_JOINED_DATE = re.compile(r"20[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
_NUMBER = re.compile(
    r"[+\-−]?[0-9.,][0-9.,:' ’]*(?:[^\W\d]{0,7}\.?|%)(?: ?[0-9]{1,2} ?(?:m|min)?)?"
)
_MONEY = re.compile(r"[€$£¥]|\b(?:eur|usd|gbp|chf)\b", re.IGNORECASE)


def is_date(cell: Cell) -> bool:
    if isinstance(cell, date):
        return True
    text = plain_date(text_of(cell)[:80])
    return bool(_DATE.search(text) or _JOINED_DATE.fullmatch(text) or WEEK.fullmatch(text))


def is_number(cell: Cell) -> bool:
    """Or a length of time."""
    return isinstance(cell, float | time | timedelta) or bool(
        _NUMBER.fullmatch(narrow(text_of(cell)[:40]))
    )


class Values(NamedTuple):
    """The shares are of the filled cells."""

    cells: list[Cell]  # Each filled one once.
    filled: float  # Of all.
    dates: float
    numbers: float
    answers: float  # Yes or no.
    money: float

    def examples(self, count: int = 3) -> str:
        return ", ".join(text_of(cell)[:24] for cell in self.cells[:count])

    def suits(self, holds: str) -> bool:
        shares = {
            "number": self.numbers,
            "length": self.numbers,
            "moment": self.dates + self.numbers,
            "yes": self.answers,
            "event": self.dates + self.answers,
        }
        return not self.cells or shares.get(holds, 1) >= 0.5


def sample_of(rows: list[Row]) -> list[Row]:
    return rows[:: len(rows) // SAMPLE_ROWS + 1]


def values_of(rows: list[Row], column: int) -> Values:
    filled = [cell for row in rows if not is_blank(cell := row.at(column))]
    cells = list(dict.fromkeys(filled))
    some, count = cells[:60], max(len(cells[:60]), 1)
    return Values(
        cells,
        len(filled) / max(len(rows), 1),
        sum(map(is_date, some)) / count,
        sum(is_number(cell) and (isinstance(cell, float) or not is_date(cell)) for cell in some)
        / count,
        sum(is_value(cell, "yes") or is_value(cell, "no") for cell in some) / count,
        sum(isinstance(cell, str) and bool(_MONEY.search(cell)) for cell in some) / count,
    )
