"""Cells that list names, such as 'A, B' or 'Mould 7|Crew:2'. A name may hold such a sign itself."""

import re
from collections.abc import Callable, Container

from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.vocabulary import is_blank, is_value

MOST_SIGNS_IN_A_NAME = 8
# The comma of 'Crew:1,5' is a decimal one.
_PIECE = re.compile(r"(?:: ?[0-9]+,[0-9]+(?= *(?:[|;]|$))|[^|;,、，；])+")
_UNITS = r"(?P<units>-?[0-9]+(?:[.,][0-9]+)?)"
_AMOUNTS = [
    re.compile(rf"(?P<name>.+?) ?(?:[:=×*]| x) ?{_UNITS}"),
    re.compile(rf"{_UNITS} ?(?:[×*]|x ) ?(?P<name>.+)"),
]


def without_point(name: str) -> str:
    """Programs write 10 as 10.0 in a column that has empty cells."""
    return re.sub(r"^(-?[0-9]+)\.0$", r"\1", name)


def names_in(cell: Cell, is_known: Callable[[str], bool]) -> list[str]:
    """The longest run of pieces that is a known name counts as one. Words for none are dropped."""
    text = text_of(cell).strip()
    if is_known(text):
        return [text]
    is_bracketed = text[:1] + text[-1:] in ("[]", "{}")
    pieces = list(_PIECE.finditer(text, is_bracketed, len(text) - is_bracketed))
    names, at = [], 0
    while at < len(pieces):
        ends = [each.end() for each in pieces[at : at + MOST_SIGNS_IN_A_NAME + 1]]
        runs = [text[pieces[at].start() : end].strip() for end in ends]
        last = max((count for count, run in enumerate(runs) if is_known(run)), default=0)
        name = runs[last].strip("'\"") if is_bracketed else runs[last]
        name = name if is_known(name) else without_point(name)
        are_words_names = not is_known(name) and all(map(is_known, name.split()))
        names += name.split() if are_words_names else [name]
        at += last + 1
    return [name for name in names if is_known(name) or not _means_none(name)]


def _means_none(name: str) -> bool:
    return is_blank(name) or is_value(name, "none") or name == "-1"


def amounts_in(cell: Cell, known: Container[str]) -> list[tuple[str, float]]:
    """Names with their units, which are 1 unless stated. `known` are compared names."""

    def amount(text: str) -> tuple[str, float]:
        found = next(filter(None, (each.fullmatch(text) for each in _AMOUNTS)), None)
        if found is None or same_name(text) in known:
            return text, 1.0
        return found["name"], float(found["units"].replace(",", "."))

    return list(map(amount, names_in(cell, lambda text: same_name(amount(text)[0]) in known)))
