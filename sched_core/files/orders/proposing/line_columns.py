"""Finding the columns that are each one line's."""

import re
from collections.abc import Collection

from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.table import narrow
from sched_core.files.orders.proposing.header_roles import role_of
from sched_core.files.orders.proposing.table_proposal import TableProposal, header_fits
from sched_core.files.orders.roles import Holds
from sched_core.files.orders.vocabulary import says

LINE_COLUMNS = "line columns"  # Among the assumed roles, if only their units suggest them.
_BRACKETED_UNIT = re.compile(
    r" ?[(\[（【]([^()\[\]（）]*)[)\]）】]$|[ _](min|mins|minutes|hours|hrs|sec)$", re.IGNORECASE
)
_LINE = re.compile(
    r"(?:l|m|line|linie|ligne|l[ií]nea|linha|machine|maschine|m[aá]quina|macchina|anlage|产线|机台)"
    r"(?:[ _#-]*[0-9]+|[ _-][a-z]+)|(?:line|machine)[a-z]",
    re.IGNORECASE,
)
_TIME_ON = re.compile(
    r"(?:duration|dauer|(?:proc\w*[ _])?time|zeit|rate|p)[ _]+(?:(?:on|auf)[ _])?", re.IGNORECASE
)
_PER_TIME = re.compile(rf"(?:/ ?|per )(?:{'|'.join(MINUTES_IN)})\b", re.IGNORECASE)


def is_rate_header(title: str) -> bool:
    return bool(_PER_TIME.search(narrow(title)))


def line_unit(title: str) -> float | None:
    """Only what follows the name counts: Line D is not in days."""
    found = _BRACKETED_UNIT.search(title)
    return header_of(f"time ({found[1] or found[2]})").minutes if found else None


def line_name(title: str, known: Collection[str] = ()) -> str:
    """'Time on L1 (min)' is L1. `known` are compared names of lines."""
    if same_name(bare := _BRACKETED_UNIT.sub("", title)) in known:
        return bare
    name = bare if line_unit(title) else title
    prefix = _TIME_ON.match(name)
    return (name[prefix.end() :] if prefix else name) or name


def propose_line_columns(table: TableProposal, known: Collection[str]) -> None:
    """Those named as known lines. Else two or more that are named like lines, with no one duration
    beside them."""
    given = table.given.line_columns
    if given:
        # What all have in brackets is a unit, in whatever language.
        endings = {unit[0] if (unit := _BRACKETED_UNIT.search(t)) else "" for t in given}
        shared = endings.pop() if len(endings) == 1 < len(given) else ""
        table.line_columns = {
            title: given[title] or line_name(title, known).removesuffix(shared) for title in given
        }
        return
    names = {title: line_name(title, known) for title in table.free}
    found = [title for title, name in names.items() if same_name(name) in known]
    if {"duration", "quantity"} & table.roles.keys():  # Then they can only say what runs where.
        found = [title for title in found if holds_marks(table, title)]
    elif not found:
        found = _named_like_lines(table, names)
    table.line_columns = {title: names[title] for title in found}


def holds_marks(table: TableProposal, title: str) -> bool:
    """Yes and no, and not the times 0 and 1, or an x for a line that cannot."""
    values = table.frame.values(title)
    return values.holds_flags and not line_unit(title)


def _named_like_lines(table: TableProposal, names: dict[str, str]) -> list[str]:
    roles = {title: fit.role for title, fit in header_fits(table.frame, table.kind).items()}
    found = [
        title
        for title, name in names.items()
        if _LINE.fullmatch(narrow(name))
        and roles.get(title) in (None, "machine", "duration", "rate", "cycle")
        and (table.frame.values(title).suits(Holds.LENGTH) or holds_marks(table, title))
    ]
    if len(found) > 1 and all(holds_marks(table, title) for title in found):
        return found
    timed = [title for title, name in names.items() if _is_time_on_a_line(title, name, table.kind)]
    # Stages such as Cutting and Painting have no word in common, and a product has no stages.
    is_alike = len({re.split("[ _0-9]", names[title])[0].casefold() for title in timed}) == 1
    has_one_unit = len({(line_unit(title), header_of(title).per) for title in timed}) == 1
    if len(found) < 2 and (has_one_unit if table.kind == "products" else is_alike):
        found = timed
        if table.kind == "products":
            table.assumed_roles.add(LINE_COLUMNS)
    has_duration = any(role == "duration" and title not in found for title, role in roles.items())
    return [] if len(found) < 2 or has_duration else found


def _is_time_on_a_line(title: str, name: str, kind: str) -> bool:
    bare = _BRACKETED_UNIT.sub("", title)
    header = header_of(bare)
    is_other_time = any(says(header, word) for word in ("setup", "actual", "remaining"))
    has_role = name == bare and role_of(header, kind)
    return bool(line_unit(title)) and not has_role and not is_other_time
