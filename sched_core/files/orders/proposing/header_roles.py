"""What a header alone suggests that its column is."""

from functools import lru_cache
from itertools import pairwise

from sched_core.files.cells.headers import MINUTES_IN, Header
from sched_core.files.orders.vocabulary import GUESSED, Fit, guessed_role, named_role, says

_MASSES = {"kg", "g", "t", "lb", "lbs", "tons", "tonnes", "kwh"}
_PIECES = {"units", "unit", "pcs", "pc", "pieces", "stk", "st", "stuck", "parts", "teile", "kg"}
_PIECES |= {"cases", "boxes", "bottles", "packs", "sheets", "items", "liters", "litres", "tons"}
_PIECES |= {"piezas", "unidades", "pecas", "pezzi", "pz", "件", "个"}
_ENERGIES = {"kwh", "wh", "mwh", "energy", "co2", "gas", "water", "air"}
_WHOLE_JOBS = {"job", "order", "batch", "lot", "run", "auftrag", "los", "charge", "vorgang"}


@lru_cache(maxsize=16_384)
def role_of(header: Header, table: str = "orders") -> Fit | None:
    """`table` is a kind that has a part in headers.toml."""
    if table in ("resources", "hours", "downtime"):
        return named_role(header, table)
    words = [word for word in header.words if word not in ("per", "pro", "je", "par", "por")]
    named = named_role(header, table)
    if any(one in _PIECES and other in MINUTES_IN for one, other in pairwise(words)):
        is_rate = not header.per or header.per in MINUTES_IN
        if is_rate and not (named and named.role == "cycle"):
            return Fit("rate", 0)
    if header.per[:1].isdigit():  # A time for 100 pieces is neither a job's nor a piece's.
        return None
    found = _checked(header, named or _guessed(header, table))
    if not found and table != "orders" and MINUTES_IN.get(header.per, 1440) <= 60 and header.key:
        return (
            None
            if says(header, "money") or _ENERGIES.intersection(header.words)
            else Fit("rate", GUESSED)
        )
    if header.per and header.per not in {*MINUTES_IN, *_WHOLE_JOBS} and not says(header, "setup"):
        has_time = header.minutes or any(word.endswith(("time", "zeit")) for word in header.words)
        if found.role == "duration" if found else has_time:
            return Fit("cycle", 0)
    return found


def _guessed(header: Header, table: str) -> Fit | None:
    if not header.key and (header.minutes or header.kilowatts):
        return Fit("duration" if header.minutes else "power", GUESSED - 1)
    found = guessed_role(header, table)
    if table != "orders":
        return found
    if says(header, "earliest") or header.key.startswith("notbefore"):
        return None if says(header, "end") or found else Fit("release", GUESSED)
    if "status" in header.key and says(header, "order"):
        return Fit("status", GUESSED)
    if (
        says(header, "setup")
        or "rust" in header.key
        or "start" in header.key
        or says(header, "start")
    ):
        return None
    if found and found.role == "quantity":
        kinds = [kind for kind in ("other", "remaining", "done", "actual") if says(header, kind)]
        role = {"other": "", "actual": "done"}.get(kinds[0], kinds[0]) if kinds else "quantity"
        return Fit(role, GUESSED) if role else None
    if says(header, "remaining") and (
        found.role == "duration" if found else "time" in header.words
    ):
        return Fit("duration", -1)
    if found and says(header, "actual"):
        return Fit("finished", GUESSED) if found.role == "due" else None
    return found


def _checked(header: Header, found: Fit | None) -> Fit | None:
    role = found.role if found else ""
    is_mass = role in ("weight", "power") and _MASSES.intersection(header.words)
    is_money = role in ("quantity", "remaining", "done", "rate") and says(header, "money")
    return None if is_mass or is_money or (role == "power" and header.minutes) else found
