"""What a column's values are like, whatever its header and in any language."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache

import numpy as np

from sched_core.files.cells.dates import parse_date, plain_date
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import parse_figure, parse_minutes
from sched_core.files.cells.table import Cell, narrow, text_of
from sched_core.files.orders.roles import Holds
from sched_core.files.orders.vocabulary import is_blank, is_value
from sched_core.model.arrays import Floats

JUDGED_CELLS = 60
WEEK = re.compile(
    r"(?:(20[0-9]{2})[ ./-]*)?(?:kw|cw|wk|w|week|woche|semaine|semana|sem|settimana)[ .-]*"
    r"([0-9]{1,2})(?:[ ./-]+((?:20)?[0-9]{2}))?",
    re.IGNORECASE,
)
# 202505, 2025-05 or 05/2025: a year with its month or its week.
YEAR_AND_PART = re.compile(r"(20[0-9]{2})[./-]?([0-5][0-9])|([0-5]?[0-9])[./-](20[0-9]{2})")
# IBM i writes a 1 for this century, and then year, month and day.
CENTURY_DATE = re.compile(r"1([0-9]{2})(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])")
# What systems write for a date that has not come, or never will.
_NEVER = re.compile(
    r"00\.00\.0000|0000-?00-?00|(0001|1753)-01-01|1899-12-3|1900-01-0|9999-?12-?31"
    r"|(31[./]12|12/31)[./]9999|0?1[./]0?1[./](1753|1900)"
)
CLOCK = re.compile(r"([01]?[0-9]|2[0-4]):([0-5][0-9])(?::[0-5][0-9])?(?: ?([ap])m)?", re.IGNORECASE)
DOTTED_CLOCK = re.compile(r"([01]?[0-9]|2[0-4])(?:\.(?=[0-9])| ?[hH] ?)([0-5][0-9])?")  # 6.30, 6h30
SPAN = re.compile(r"(?<![0-9./-])[0-9]{1,2}(:[0-9]{2})? ?[-–] ?[0-9]{1,2}(:[0-9]{2})?(?![0-9./-])")
_DATE = re.compile(
    r"[0-9]+([./-]) ?[0-9]{1,2}\1 ?[0-9]|[0-9]{2}.*[^\W\d]{3}.*[0-9]|[^\W\d]{3}.*[0-9]{4}"
    r"|[0-9][-/][^\W\d]{3,}[-/][0-9]{2}"
)
_JOINED_DATE = re.compile(r"20[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
_NUMBER = re.compile(
    r"[+\-−]?[0-9.,][0-9.,:' ’]*(?:[^\W\d]{0,7}\.?|%)(?: ?[0-9]{1,2} ?(?:m|min)?|/ ?[^\W\d]+)?"
)
_ERROR = re.compile(r"#(N/?[AV]$|NO (VALUE|RESULT)|[A-ZÄ/0]{3,7}[!?])")
_MONEY = re.compile(r"[€$£¥]|\b(?:eur|usd|gbp|chf)\b", re.IGNORECASE)
_SEPARATORS = re.compile(r"[|;,/+&、\n]")


def is_date(cell: Cell) -> bool:
    """Whether it is shaped like one. It may still have a fault."""
    if isinstance(cell, date):
        return True
    text = plain_date(text_of(cell)[:80])
    return bool(_DATE.search(text) or _JOINED_DATE.fullmatch(text) or WEEK.fullmatch(text))


def is_error(cell: Cell) -> bool:
    """What a spreadsheet shows for a formula that gave no value."""
    return isinstance(cell, str) and bool(_ERROR.match(cell))


def is_never(cell: Cell) -> bool:
    return bool(_NEVER.match(text_of(cell)))


def is_number(cell: Cell) -> bool:
    """Or a length of time."""
    if isinstance(cell, float | time | timedelta):
        return True
    return bool(_NUMBER.fullmatch(narrow(text_of(cell)[:40]))) and not is_date(cell)


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, time) or bool(CLOCK.fullmatch(narrow(text_of(cell))))


def is_flag(cell: Cell) -> bool:
    return is_value(cell, "yes") or is_value(cell, "no")


def items_of(cell: Cell) -> list[str]:
    """The names in a cell such as 'L1, L2' or "['L1', 'L2']"."""
    text = narrow(text_of(cell)).strip()
    if text[:1] + text[-1:] in ("[]", "()", "{}"):
        text = text[1:-1]
    items = (item.strip(" '\"") for item in _SEPARATORS.split(text))
    return [item for item in items if not is_blank(item)]


@lru_cache(maxsize=8192)
def _moment(cell: Cell) -> datetime | None:
    for day_first in (True, False):
        with suppress(ValueError):
            value = parse_date(cell, day_first)
            if isinstance(value, datetime):
                return value.replace(tzinfo=None)
            return datetime.combine(value, time())
    return None


def _figure(cell: Cell, mark: str) -> float:
    if isinstance(cell, str):
        cell = narrow(cell).removesuffix("%")
    with suppress(ValueError):
        return parse_figure(cell, mark)[0]
    with suppress(ValueError):
        return parse_minutes(cell, mark, 1)
    return np.nan


class Values:
    """Some cells of a column. Shares are of the different filled ones."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells
        self.filled = [cell for cell in cells if not is_blank(cell)]
        self.different = list(dict.fromkeys(self.filled))

    def share(self, fits: Callable[[Cell], object]) -> float:
        judged = self.different[:JUDGED_CELLS]
        return sum(bool(fits(cell)) for cell in judged) / max(len(judged), 1)

    def examples(self, count: int = 3) -> str:
        return ", ".join(text_of(cell)[:24] for cell in self.different[:count])

    @cached_property
    def dates(self) -> float:
        return self.share(is_date)

    @cached_property
    def numbers(self) -> float:
        return self.share(is_number)

    @cached_property
    def flags(self) -> float:
        return self.share(is_flag)

    @cached_property
    def money(self) -> float:
        return self.share(lambda cell: isinstance(cell, str) and _MONEY.search(cell))

    def suits(self, holds: Holds) -> bool:
        """Whether most cells could be that. An empty column suits anything."""
        if not self.different or holds is Holds.TEXT:
            return True
        shares = {
            Holds.MOMENT: self.dates + self.numbers,
            Holds.FLAG: self.flags,
            Holds.EVENT: self.dates + self.flags,
        }
        return shares.get(holds, self.numbers) >= 0.5

    @cached_property
    def keys(self) -> list[str]:
        """The filled cells, in the form in which names are compared."""
        compared = {cell: same_name(cell) for cell in self.different}
        return [compared[cell] for cell in self.filled]

    @cached_property
    def labels(self) -> set[str]:
        return set(self.keys)

    @cached_property
    def figures(self) -> Floats:
        """Each cell's number, or NaN. A rough reading, that is good enough to doubt by."""
        readings = [{cell: _figure(cell, mark) for cell in self.different} for mark in ".,"]
        best = min(readings, key=lambda each: np.isnan(list(each.values())).sum())
        return np.array([best.get(cell, np.nan) for cell in self.cells], float)

    @cached_property
    def known_figures(self) -> Floats:
        return self.figures[~np.isnan(self.figures)]

    @cached_property
    def moments(self) -> list[datetime | None]:
        """As rough as `figures`."""
        found = {
            cell: _moment(cell) for cell in self.different if is_date(cell) and not is_never(cell)
        }
        return [found.get(cell) for cell in self.cells]

    @cached_property
    def holds_dates(self) -> bool:
        """Real ones: a code such as 'ORD-2025' is only shaped like a date."""

        def is_real(cell: Cell) -> bool:
            return is_date(cell) and bool(WEEK.fullmatch(text_of(cell)) or _moment(cell))

        return self.dates >= 0.5 and self.share(is_real) >= 0.5

    @cached_property
    def holds_dates_of_any_form(self) -> bool:
        """Also months, and the numbers that some systems write."""

        def is_coded(cell: Cell) -> bool:
            return bool(
                YEAR_AND_PART.fullmatch(text_of(cell)) or CENTURY_DATE.fullmatch(text_of(cell))
            )

        days = self.known_figures if self.holds_figures else np.zeros(1)
        are_excels = bool(((days > 43_000) & (days < 50_000)).all())
        return self.holds_dates or self.share(is_coded) == 1 or are_excels

    @cached_property
    def holds_clocks(self) -> bool:
        return self.share(is_clock) >= 0.6

    @cached_property
    def holds_figures(self) -> bool:
        return self.numbers >= 0.8 and len(self.known_figures) > 0

    @cached_property
    def holds_whole_numbers(self) -> bool:
        return self.holds_figures and bool((self.known_figures % 1 == 0).all())

    @property
    def holds_flags(self) -> bool:
        return self.flags == 1

    @cached_property
    def are_yes(self) -> list[bool]:
        return [is_value(cell, "yes") for cell in self.cells]

    @property
    def holds_yes_and_no(self) -> bool:
        """An empty cell is a no."""
        return self.holds_flags and len(set(self.are_yes)) > 1

    @property
    def counts_in_tens(self) -> bool:
        """As operations and the items of a sales order are numbered."""
        first = self.known_figures.min() if self.holds_whole_numbers else 0
        return first in (10, 100, 1000, 10_000) and not (self.known_figures % first).any()

    @property
    def holds_two_marks(self) -> bool:
        """Yes and no in any language or sign: two short values, or one beside empty cells."""
        count = len(self.labels) + (len(self.filled) < len(self.cells))
        is_short = all(
            len(label) <= 4 and not any(map(str.isdigit, label)) for label in self.labels
        )
        return self.holds_yes_and_no or (count == 2 and is_short)

    @property
    def is_unique(self) -> bool:
        return len(self.labels) == len(self.cells) > 0

    @property
    def has_leading_zeros(self) -> bool:
        return any(re.match("0[0-9]", text_of(cell)) for cell in self.different)

    @cached_property
    def holds_codes(self) -> bool:
        """Numbers that name things: they count up, have leading zeros, or are long and alike."""
        if not self.holds_whole_numbers or self.holds_flags:
            return False
        figures = np.unique(self.known_figures)
        counts_up = self.is_unique and len(figures) > 2 and (np.diff(self.figures) == 1).all()
        is_round = (figures % 10 == 0).all()
        are_alike = figures[0] >= 400 and figures[-1] < 1.2 * figures[0] and not is_round
        return bool(counts_up or self.has_leading_zeros or (are_alike and len(figures) > 1))

    @cached_property
    def holds_amounts(self) -> bool:
        """Numbers that measure something, and are not all 0."""
        return self.holds_figures and not self.holds_codes and bool(self.known_figures.any())

    @cached_property
    def holds_lists(self) -> bool:
        """Cells that each name some of a few things, as 'L1, L3' and 'L3' do."""
        lists = [items_of(cell) for cell in self.different[:JUDGED_CELLS]]
        is_bracketed = self.share(lambda cell: text_of(cell).startswith("[")) == 1
        if not is_bracketed and (self.dates >= 0.5 or self.holds_decimals):
            return False
        # In a code such as 'MIX/S1/RD', each part keeps its place.
        places: dict[str, set[int]] = {}
        for items in lists:
            for at, item in enumerate(items):
                places.setdefault(item, set()).add(at)
        lengths = {len(items) for items in lists}
        are_mixed = len(lengths) > 1 or any(len(each) > 1 for each in places.values())
        recur = sum(map(len, lists)) > len(places) and max(map(len, places), default=0) <= 24
        return max(lengths, default=0) > 1 and recur and are_mixed

    @cached_property
    def holds_decimals(self) -> bool:
        """'1,5' is one and a half more often than the lines 1 and 5."""
        return self.share(lambda cell: re.fullmatch(r"[0-9.]+(,[0-9]+)?", text_of(cell))) == 1
