"""Which column of a job list is which, by their usual names in English and German."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.headers import (
    MINUTES_IN,
    MOST_TITLE_ROWS,
    Header,
    header_of,
    key_of,
    same_name,
)
from sched_core.files.cells.table import Row, Table, text_of


class Role(NamedTuple):
    title: str
    names: str  # The surest first.
    stems: str = ""  # Parts of a header that suggest the role when no name fits.


ROLES = {
    "name": Role(
        "Job name",
        "job,job id,job no,job number,job name,order,order no,order nr,order number,order id,"
        "work order,production order,wo,auftrag,auftragsnummer,auftrags nr,auftrag nr,"
        "fertigungsauftrag,fa,fa nr,id,name,task,batch,lot,charge,los,vorgang,nr,no,"
        "nummer,number,#",
    ),
    "duration": Role(
        "Duration",
        "duration,processing time,process time,proc time,processing,run time,production time,"
        "machine time,dauer,bearbeitungszeit,bearbeitungsdauer,laufzeit,fertigungszeit,"
        "produktionszeit,maschinenzeit,p,pj,pt,run,time,zeit",
        "duration dauer processing",
    ),
    "quantity": Role(
        "Quantity",
        "quantity,qty,order quantity,order qty,menge,auftragsmenge,stückzahl,anzahl,pieces,units,"
        "pcs,stück,cases,volume,amount",
        "qty quantity menge",
    ),
    "rate": Role(
        "Rate",
        "rate,run rate,production rate,speed,line speed,throughput,output,durchsatz,ausbringung,"
        "geschwindigkeit,stundenleistung",
    ),
    "cycle": Role(
        "Time a piece",
        "cycle time,time piece,time unit,piece time,unit time,taktzeit,zykluszeit,stückzeit",
    ),
    "due": Role(
        "Due",
        "due,due date,due date time,due by,due at,due on,date due,deadline,termin,liefertermin,"
        "fällig,fällig am,fällig bis,fälligkeit,fälligkeitsdatum,endtermin,lieferdatum,frist,"
        "delivery date,delivery,ship date,ship by,required date,required by,need by,finish by,"
        "promised date,promise date,bedarfstermin,wunschtermin,d,dj,dd",
        "due termin deadline fallig",
    ),
    "due_time": Role(
        "Due time of day", "due time,uhrzeit,lieferzeit uhr,delivery time,time of day"
    ),
    "weight": Role(
        "Weight",
        "weight,tardiness weight,priority weight,gewichtung,penalty,late penalty,tardiness cost,"
        "late cost,lateness cost,importance,strafe,strafkosten,verzugskosten,gewicht,w,wj",
        "penalty gewichtung",
    ),
    "priority": Role("Priority", "priority,prio,priorität,urgency,dringlichkeit"),
    "family": Role(
        "Product family",
        "family,product family,setup family,setup group,familie,produktfamilie,rüstfamilie,"
        "rüstgruppe,product group,produktgruppe,product,produkt,material,product type,colour,color,"
        "farbe,sorte,grade,recipe,rezept,article,artikel,item,part,sku,group,gruppe,type,typ",
        "famil",
    ),
    "power": Role(
        "Power",
        "power,power draw,leistung,leistungsaufnahme,anschlussleistung,load",
        "power leistung",
    ),
    "setup": Role(
        "Setup time",
        "setup,setup time,setup duration,changeover,changeover time,rüstzeit,rüsten,rüstdauer,"
        "umrüstzeit",
    ),
    "machine": Role(
        "Machine",
        "machine,machine id,machine no,maschine,line,production line,linie,anlage,work center,"
        "work centre,arbeitsplatz,resource,ressource",
    ),
}
_RANKS = {
    key_of(name): (role, rank)
    for role, about in ROLES.items()
    for rank, name in enumerate(about.names.split(","))
}
_GUESSED = 100
_MASSES = {"kg", "g", "t", "lb", "lbs", "tons", "tonnes", "kwh"}
_PIECES = {"units", "unit", "pcs", "pc", "pieces", "stk", "st", "stuck", "parts", "teile", "kg"}
_PIECES |= {"cases", "boxes", "bottles", "packs", "sheets", "items"}
_WHOLE_JOBS = {"job", "order", "batch", "lot", "run", "auftrag", "los", "charge", "vorgang"}
_NUMBER_ENDING = re.compile("(#|no|nr|number|nummer|id|code)$")


def _role_of(header: Header) -> tuple[str, int] | None:
    words = [word for word in header.words if word not in ("per", "pro", "je")]
    if any(one in _PIECES and other in MINUTES_IN for one, other in pairwise(words)):
        is_rate = not header.per or header.per in MINUTES_IN
        if is_rate and _RANKS.get(header.key, ("rate",))[0] != "cycle":
            return "rate", 0
    if header.per[:1].isdigit():  # A time for 100 pieces is neither a job's nor a piece's.
        return None
    found = _named_role(header)
    if header.per and header.per not in {*MINUTES_IN, *_WHOLE_JOBS}:
        is_time = found[0] == "duration" if found else header.minutes or _is_time(header)
        if is_time and not any(stem in header.key for stem in ("setup", "rust", "changeover")):
            return "cycle", 0
    return found


def _is_time(header: Header) -> bool:
    return any(word.endswith(("time", "zeit")) for word in header.words)


def _named_role(header: Header) -> tuple[str, int] | None:
    found = _RANKS.get(header.key)
    numbered = _RANKS.get(_NUMBER_ENDING.sub("", header.key))
    if not found and numbered and numbered[0] in ("name", "family"):
        found = numbered[0], numbered[1] + _GUESSED // 2
    if not header.key and (header.minutes or header.kilowatts):
        found = "duration" if header.minutes else "power", _GUESSED - 1
    if found is None and not any(stem in header.key for stem in ("setup", "rust", "start")):
        roles = [
            r for r, about in ROLES.items() if any(s in header.key for s in about.stems.split())
        ]
        found = (roles[0], _GUESSED) if roles else None
    if found and found[0] in ("weight", "power") and _MASSES.intersection(header.words):
        return None
    return None if found and found[0] == "power" and header.minutes else found


def _candidates(row: Row) -> dict[str, list[tuple[int, int]]]:
    """For each role, the (rank, column) of the headers that fit, the surest first."""
    found: dict[str, list[tuple[int, int]]] = {}
    for column, cell in enumerate(row.cells[:200]):
        if isinstance(cell, str) and cell and (fit := _role_of(header_of(cell))):
            found.setdefault(fit[0], []).append((fit[1], column))
    return {role: sorted(columns) for role, columns in found.items()}


def find_header(table: Table, chosen: Mapping[str, str] | None = None) -> int:
    """The index of the row that names the most columns; else of the first that is full width."""
    rows = table.rows[:MOST_TITLE_ROWS]
    wanted = {same_name(header) for header in (chosen or {}).values() if header}
    widest = max(len(row.cells) for row in rows)

    def score(index: int) -> tuple[int, bool]:
        named = len(wanted.intersection(map(same_name, rows[index].cells[:200])))
        count = len(_candidates(rows[index])) + 2 * named
        return count if count > 1 else 0, sum(c != "" for c in rows[index].cells) > 0.6 * widest

    return max(range(len(rows)), key=score)


def headers_of(table: Table, header: int) -> list[str]:
    """Each column's name. One that is missing or repeated gets the column's number."""
    names: list[str] = []
    width = max(len(row.cells) for row in table.rows[header:])
    seen: set[str] = set()
    for column in range(width):
        name = text_of(table.rows[header].at(column))
        names.append(name if name and name not in seen else f"{name} (column {column + 1})".strip())
        seen.add(name)
    return names


def is_job_list(table: Table) -> bool:
    roles = _candidates(table.rows[find_header(table)]) if table.rows else {}
    return bool({"due", "due_time"} & roles.keys()) and len(roles) > 1


def map_columns(table: Table, header: int, chosen: Mapping[str, str]) -> dict[str, int]:
    """Each role's column. `chosen` overrules the usual names."""
    names = [same_name(name) for name in headers_of(table, header)]
    columns: dict[str, int] = {}
    for role, name in chosen.items():
        if name and same_name(name) not in names:
            raise InputError(
                f"{table.name} has no column '{name}'. Its columns are: "
                f"{', '.join(headers_of(table, header)[:30])}."
            )
        if name:
            columns[role] = names.index(same_name(name))
    taken = set(columns.values())
    for role, fits in _candidates(table.rows[header]).items():
        free = [column for _, column in fits if column not in taken]
        if role not in chosen and free:
            columns[role] = free[0]
    if "due" not in columns and "due" not in chosen and "due_time" in columns:
        columns["due"] = columns.pop("due_time")
    unused = ["priority"] if "weight" in columns and "priority" not in chosen else []
    if "duration" in columns and not {"quantity", "rate", "cycle"} & chosen.keys():
        unused += ["quantity", "rate", "cycle"]
    return {role: columns[role] for role in ROLES if role in columns and role not in unused}


def has_role(table: Table, header: int, role: str) -> bool:
    """Whether a column fits it, in use or not."""
    return role in _candidates(table.rows[header])


def rivals(table: Table, header: int, role: str) -> list[int]:
    """The columns that fit a role equally well, if there are several."""
    fits = _candidates(table.rows[header]).get(role, [])
    best = [column for rank, column in fits if rank == fits[0][0]]
    return best if len(best) > 1 else []
