"""What a header says: its words, and the unit among them."""

import re
import unicodedata
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from sched_core.files.cells.table import Cell, Row, Table, narrow, text_of

MINUTES_IN = {
    **dict.fromkeys(["s", "sec", "secs", "sek", "second", "seconds", "sekunden"], 1 / 60),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes", "minuten"], 1.0),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden"], 60.0),
    **dict.fromkeys(["d", "day", "days", "tag", "tage", "tagen"], 1440.0),
    **dict.fromkeys(["secondes", "segundos", "secondi", "seg", "秒"], 1 / 60),
    **dict.fromkeys(["minuto", "minutos", "minuti", "分钟", "分"], 1.0),
    **dict.fromkeys(
        ["heure", "heures", "hora", "horas", "ore", "uur", "tim", "godz", "小时"], 60.0
    ),
    **dict.fromkeys(["cph", "uph", "pph", "bph", "tph", "kgph", "lph"], 60.0),  # Cases an hour...
    **dict.fromkeys(["jours", "dias", "giorni", "天"], 1440.0),
}
KILOWATTS_IN = {"w": 1e-3, "watt": 1e-3, "kw": 1.0, "kilowatt": 1.0, "mw": 1e3}
MOST_TITLE_ROWS = 30
_DOTTED_HOURS = r"(?<![^\W_])(?:hh?|std)[.,](?:mm|min)\b"
_UNIT = re.compile(
    rf"(\w+/)?({'|'.join([*MINUTES_IN, *KILOWATTS_IN])}|h+:mm|{_DOTTED_HOURS}|pcs|stk|kg|[km]wh"
    r"|eur|€|%)\.?",
    re.IGNORECASE,
)
# What else a row of units holds: its own label, the form of a date, or a kind of value.
_FORM = re.compile(
    r"(units?|uom|einheit(en)?|unités?|unidad(es?)?):?"
    r"|[dmytja]{1,4}([./-][dmytja]{1,4}){2}([ T]h+[:.]mm([:.]ss)?)?",
    re.IGNORECASE,
)
_KIND = re.compile(
    r"date|datum|fecha|data|time|zeit|uhrzeit|date[ /&]*time|text|name|no\.?|nr\.?|id|#",
    re.IGNORECASE,
)
_TIME_PER = re.compile(
    rf"(?:\b(?:{'|'.join(MINUTES_IN)})\.? ?/|\b(?:per|pro|je) ) ?(\w+)", re.IGNORECASE
)
_FILLERS = {"in", "of", "the", "per", "pro", "je", "planned", "plan", "est", "estimated", "soll"}
_FILLERS |= {"de", "du", "la", "da", "do", "di", "del", "della"}


class Header(NamedTuple):
    key: str  # The words outside brackets, joined, without units.
    words: tuple[str, ...]  # All of them.
    minutes: float | None  # In its unit of time.
    kilowatts: float | None
    per: str = ""  # What its time is for: the "pc" of "min/pc".


def words_of(text: str) -> list[str]:
    """Lower-case words without accents; 'Rüstzeit', 'Ruestzeit' and 'Rustzeit' come out alike."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    text = re.sub(r"\b(?:d|l|dell)['’]|[°º]", " ", text)  # The d of d'opération is no day.
    text = re.sub(r"\b([km]) (wh?)\b", r"\1\2", text)
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(
        r"[a-z0-9]+|#|[\u4e00-\u9fff]+", re.sub(r"(?<=[aou])e(?=[a-z]{2})", "", plain)
    )


def key_of(text: str) -> str:
    return header_of(text).key


def header_of(cell: Cell) -> Header:
    return _parse(narrow(text_of(cell)[:200]))


@lru_cache(maxsize=4096)
def _parse(text: str) -> Header:
    text = re.sub(rf"\[?h+]?:mm(:ss)?|{_DOTTED_HOURS}", "h", text, flags=re.IGNORECASE)
    words = words_of(text)
    outside = words_of(re.sub(r"\(.*?\)|\[.*?]", " ", text))
    if len(words) == 1 and len(words[0]) == 1:  # p, d and w are names here, not units.
        return Header(words[0], tuple(words), None, None)
    units = MINUTES_IN.keys() | KILOWATTS_IN.keys()
    # The last unit wins, as in "Due day (h)".
    minutes = next((MINUTES_IN[word] for word in words[::-1] if word in MINUTES_IN), None)
    kilowatts = next((KILOWATTS_IN[word] for word in words if word in KILOWATTS_IN), None)
    name = [word for word in outside if word not in units and word not in _FILLERS]
    if not name and outside and (len(outside[0]) == 1 or outside == ["of"]):
        name = outside[:1]
    per = _TIME_PER.search(text.replace("_", " "))
    return Header("".join(name), tuple(words), minutes, kilowatts, per[1].casefold() if per else "")


def same_name(cell: Cell) -> str:
    """The form in which names of jobs, families and machines are compared."""
    return " ".join(unicodedata.normalize("NFC", text_of(cell)).casefold().split())


def with_units_in_headers(table: Table) -> Table:
    """Fold a row of units, such as 'min' and '[kW]', into the row above it."""
    for index, row in enumerate(table.rows[1:MOST_TITLE_ROWS], start=1):
        units = [narrow(text_of(cell)).strip("()[]-– ") for cell in row.cells[:200]]
        above = table.rows[index - 1]
        # Under a title, 'Hour, EUR/MWh' is the header itself.
        if sum(cell != "" for cell in above.cells[:200]) < 2:
            continue
        # 'Name, Date, Hours' is a row of headers too, but does not stand under a full one.
        has_unit = any(_UNIT.fullmatch(unit) or _FORM.fullmatch(unit) for unit in units)
        if has_unit and _names_each_column(above, row):
            units = ["" if _FORM.fullmatch(u) or _KIND.fullmatch(u) else u for u in units]
        if len(row.cells) > 1 and all(not unit or _UNIT.fullmatch(unit) for unit in units):
            pairs = zip_longest(above.cells, units[: len(above.cells)], fillvalue="")
            cells = [f"{text_of(name)} ({unit})" if unit else name for name, unit in pairs]
            table.rows[index - 1 : index + 1] = [Row(above.number, cells)]
            break
    return table


def _names_each_column(above: Row, row: Row) -> bool:
    names = [text_of(above.at(at)) for at in range(min(len(row.cells), 200))]
    return all(name[:1].isalpha() for name in names) and len(names) > 2


def with_dotted_hours_as_clocks(table: Table) -> Table:
    """Under a header that says h.mm, 1.30 is 1:30, and so is the 1.3 of a spreadsheet."""
    for index, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        for at, cell in enumerate(row.cells[:200]):
            if isinstance(cell, str) and re.search(_DOTTED_HOURS, cell[:200], re.IGNORECASE):
                for below in table.rows[index + 1 :]:
                    text = narrow(text_of(below.at(at)))
                    if found := re.fullmatch(r"([0-9]{1,4})[.,]([0-9]{1,2})", text):
                        below.cells[at] = f"{found[1]}:{found[2]:0<2}"
    return table


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts wt_sds_2 before wt_sds_10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)]
