"""The usual headers and values of a planner's tables, from data/headers.toml and the user's own."""

import os
import re
import tomllib
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_config_path

from sched_core.data_folder import DATA_FOLDER
from sched_core.errors import InputError
from sched_core.files.cells.headers import Header, key_of, same_name, words_of
from sched_core.files.cells.table import Cell, text_of

VAGUE, NUMBERED, GUESSED = 1000, 2000, 10_000  # Added to a name's rank.
_NUMBER_ENDING = re.compile("(#|no|nr|number|nummer|id|code)$")
_NUMBERED_ROLES = ("name", "family", "product", "machine", "operation")
_SHIPPED = tomllib.loads((DATA_FOLDER / "headers.toml").read_text("utf-8"))
_RETIRED = {("header_words", "rule")}  # A user's own file may still have these.
_TOTAL = re.compile(
    r"(grand |sub-?|zwischen|gesamt|end|sous-|genel )?"
    r"(totals?|totale|totaux|totaal|totalt|sum|summe|summa|suma|gesamt|ergebnis|razem|celkem|toplam"
    r"|итого|всего)\b|σ|∑|合计|总计|小计|合計"
)


class Fit(NamedTuple):
    role: str
    rank: int  # The lower, the surer.


def _own_file() -> Path:
    return Path(
        os.environ.get("GREENSCHED_HEADERS") or user_config_path("greensched") / "headers.toml"
    )


@cache
def _sources() -> list[dict[str, Any]]:
    """The user's own come first."""
    path = _own_file()
    try:
        own = tomllib.loads(path.read_text("utf-8-sig"))
    except FileNotFoundError:
        return [_SHIPPED]
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}. Correct it, or remove it.") from None
    for table, entries in own.items():
        known = _SHIPPED.get(table, {})
        for entry in entries if isinstance(entries, dict) else [entries]:
            if (table, entry) in _RETIRED:
                continue
            if entry not in known or isinstance(known[entry], dict) != isinstance(
                entries[entry], dict
            ):
                raise InputError(
                    f"{path}: {table}.{entry} is unknown. See docs/files.md for the form."
                )
    return [own, _SHIPPED]


def _listed(*path: str) -> list[str]:
    found: list[str] = []
    for source in _sources():
        entry: Any = source
        for step in path:
            entry = entry.get(step, {})
        items = entry.split(",") if isinstance(entry, str) else entry
        found += [text for item in items if (text := str(item).strip())]
    return found


class _Names(NamedTuple):
    fits: dict[str, Fit]
    stems: list[tuple[str, str]]


@cache
def _names(table: str) -> _Names:
    fits: dict[str, Fit] = {}
    stems: list[tuple[str, str]] = []
    for role, about in _SHIPPED[table].items():
        places = [(table, role)]
        if table != "orders" and about.get("inherits", True):
            places.append(("orders", about.get("like", role)))
        for kind, first in (("names", 0), ("vague", VAGUE)):
            for rank, name in enumerate(name for place in places for name in _listed(*place, kind)):
                fits.setdefault(key_of(name), Fit(role, first + rank))
        stems += [(key_of(stem), role) for place in places for stem in _listed(*place, "stems")]
    fits.pop("", None)
    # "Idle power" is no running power.
    return _Names(fits, sorted(stems, key=lambda pair: pair[1] == "run_kw"))


def named_role(header: Header, table: str = "orders") -> Fit | None:
    """By the whole header."""
    fits = _names(table).fits
    numbered = fits.get(_NUMBER_ENDING.sub("", header.key))
    if header.key not in fits and numbered and numbered.role in _NUMBERED_ROLES:
        return Fit(numbered.role, numbered.rank + NUMBERED)
    return fits.get(header.key)


def guessed_role(header: Header, table: str = "orders") -> Fit | None:
    """By a part of it."""
    return next(
        (Fit(role, GUESSED) for stem, role in _names(table).stems if stem in header.key), None
    )


@cache
def _words(table: str, kind: str) -> frozenset[str]:
    return frozenset(" ".join(words_of(word)) or word for word in _listed(table, kind))


def _any_of(words: Iterable[str], known: frozenset[str], shortest_inside: int) -> bool:
    inside = [each for each in known if len(each) >= shortest_inside or not each.isascii()]
    return any(word in known or any(each in word for each in inside) for word in words)


@lru_cache(maxsize=8192)
def says(header: Header, kind: str) -> bool:
    """Whether one of its words is among the `header_words` of that kind."""
    return _any_of(header.words, _words("header_words", kind), 6)


def is_value(cell: Cell, kind: str) -> bool:
    """Whether the whole cell is among the `values` of that kind."""
    return _plain(text_of(cell)[:40]) in _words("values", kind)


@lru_cache(maxsize=8192)
def _plain(text: str) -> str:
    is_figure = any(map(str.isdigit, text))
    return text if is_figure else " ".join(words_of(text.casefold())) or text


def parse_yes(cell: Cell) -> bool:
    if not (is_value(cell, "yes") or is_value(cell, "no") or is_blank(cell)):
        raise ValueError("is neither yes nor no. Enter one of them")
    return is_value(cell, "yes")


def is_blank(cell: Cell) -> bool:
    return cell == "" or (
        isinstance(cell, str) and len(cell) < 4 and same_name(cell) in {"-", "–", "—", "n/a", "na"}
    )


def is_total(cell: Cell, *, alone: bool = False) -> bool:
    """Whether it begins with a word for a total or, if `alone`, is nothing else."""
    label = same_name(cell)
    return bool(_TOTAL.fullmatch(label.rstrip(":")) if alone else _TOTAL.match(label))


@lru_cache(maxsize=4096)
def meaning_of_status(status: str) -> str | None:
    """One of "finished", "hold" and "open"; None if its words do not tell."""
    words = words_of(status)

    def has(kind: str) -> bool:
        return _any_of(words, _words("values", kind), 99) or _plain(status) in _words(
            "values", kind
        )

    if has("hold") and not has("negation"):
        return "hold"
    if has("finished"):
        if has("partly"):
            return "open"
        return None if _may_end_one_step(words) else "finished"
    return "open" if has("open") or has("hold") else None


def _may_end_one_step(words: list[str]) -> bool:
    """'Printing done' names what is done, and that need not be the order. Codes name nothing."""
    of_steps = _words("values", "step_finished")
    if _any_of(words, _words("values", "finished") - of_steps, 99):
        return False
    known = of_steps | _words("values", "whole_order")
    unspaced = sorted((each for each in known if not each.isascii()), key=len, reverse=True)
    rest = [re.sub("|".join(map(re.escape, unspaced)), "", w) for w in words if w not in known]
    return any(word.isalpha() and (len(word) > 2 or not word.isascii()) for word in rest)


@cache
def priority_levels() -> dict[str, int]:
    return {
        key_of(word): level for level in range(1, 5) for word in _listed("priorities", str(level))
    }
