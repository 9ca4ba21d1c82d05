"""Units of power and of energy, and a solar plant's size, wherever they stand in a text."""

import re
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.table import Row, narrow
from sched_core.files.series.choices import texts_about
from sched_core.files.series.layout import Layout
from sched_core.model.power import SMALLEST_KWP


class Unit(NamedTuple):
    text: str
    factor: float  # To kW, or to kWh.
    is_energy: bool

    @property
    def label(self) -> str:
        return f"{self.text} in each step" if self.is_energy else self.text

    @property
    def answer(self) -> Answer:
        return Answer(self.label, ("--unit", self.text))


UNITS = {
    f"{prefix}w{hours}".lower(): Unit(f"{prefix}W{hours}", factor, bool(hours))
    for prefix, factor in (("k", 1.0), ("", 1e-3), ("M", 1e3))
    for hours in ("", "h")
}
# Not EUR/MWh, W/m² or kWh/kWp. A stroke before a length of time, as in kWh/15 min, is fine.
_UNIT = re.compile(r"(?<![a-z0-9/])(?<!/ )(?<!per )([km]?wh?)(?![a-z0-9])(?! ?/ ?(?:m(?!in)|kw))")
_IRRADIANCE = re.compile(r"irradia|strahlung|Wh? ?/ ?m|\bG[bdr]?\([hin]\)|\b[GD][HN]I\b", re.I)
_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_SIZES = (
    re.compile(
        rf"(?:\(kWp\)|\[kWp]|system size \(kW\)|peak_?power|\bkwp):? {_NUMBER}(?!\S*\d)", re.I
    ),
    re.compile(rf"(?<![0-9.,]){_NUMBER} ?kWp", re.I),
)


def unit_in(text: str) -> Unit | None:
    plain = re.sub(r"(?<=[a-z]{2})(?=[KMk]?Wh?\b)", " ", narrow(text[:300]).replace("kW", " kw"))
    plain = plain.casefold().replace("_", " ").replace("kilo", "k").replace("mega", "m")
    plain = re.sub(r"watts?(?![a-z])", "w", re.sub(r"watt[ -]?hours?", "wh", plain))
    found = _UNIT.findall(" ".join(plain.split()))
    return UNITS[found[-1]] if found else None


def find_unit(
    layout: Layout, column: int, rows: list[Row], given: str | None, findings: Findings
) -> Unit:
    """From the header; else the publisher's; else from a column of units or from the title."""
    header, (constants, around) = layout.names[column], texts_about(layout, rows)
    stated = unit_in(header) or unit_in(layout.publisher.unit or "")
    # A lone W under no header may as well be a status.
    constants = [text for text in constants if len(text) > 1 or any(layout.headers)]
    for texts in (constants, [text for text in around if not stated_kwp([text])]):
        units = set(filter(None, map(unit_in, texts)))
        stated = stated or (units.pop() if len(units) == 1 else None)
    if not given:
        if stated:
            return stated
        raise question(
            f"{layout.table.name} does not give the unit of the column '{header}'. Choose it: in "
            "quarter hours, the same figures mean four times the power if they are kWh and not kW.",
            *(unit.answer for unit in UNITS.values()),
        )
    if not (unit := unit_in(given)):
        raise InputError(f"'{given}' is no unit of power. Give one like kW or kWh (--unit).")
    if stated and stated != unit:
        findings.notes.append(f"The file says {stated.text}; {unit.text} is used, as you asked.")
    return unit


def is_irradiance(header: str) -> bool:
    return bool(_IRRADIANCE.search(header))


def stated_kwp(titles: list[str]) -> float | None:
    for pattern in _SIZES:
        for found in filter(None, map(pattern.search, titles)):
            if (size := float(found[1].replace(",", "."))) >= SMALLEST_KWP:
                return size
    return None
