"""A tariff's demand charges, in kW and by the month."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sched_core.files.cells.doubts import Answer
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.shifts import format_shifts
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.urdb.entries import Entry
from sched_core.files.prices.urdb.structures import (
    MONTHS,
    Block,
    months_by_value,
    read_periods,
    read_schedule,
    read_structure,
    spans_of,
)
from sched_core.model.bill.demand import METER_MINUTES, USUAL_METER_MINUTES, DemandCharge, Tier
from sched_core.model.calendar import DAY, Shift

KW_PER_HP = 0.7457
DAYS_A_MONTH = 365 / 12
USUAL_POWER_FACTORS = ("0.95", "0.9", "0.85")
Tiers = tuple[Tier, ...]


class _Unit(NamedTuple):
    kw: float
    times_a_month: float


class DemandReader:
    def __init__(self, entry: Entry, options: PriceOptions, findings: Findings) -> None:
        self.entry, self.options, self.findings = entry, options, findings

    def charges(self) -> tuple[DemandCharge, ...]:
        """Those for all hours come first. None is free."""
        return *self._flat(), *self._by_time_of_use()

    def meter_minutes(self) -> int | None:
        minutes, usual = self.entry.number("demandwindow"), USUAL_METER_MINUTES
        if minutes in METER_MINUTES:
            return int(minutes)
        if minutes:
            self._doubt(
                "window",
                f"It meters demand over {minutes:g} minutes, which do not divide an hour. "
                f"{usual} minutes are used instead, unless the site has its own interval.",
            )
        else:
            self._note(
                f"It states no metering interval, so demand is metered over {usual} minutes."
            )
        return None

    def _flat(self) -> Iterator[DemandCharge]:
        if not (periods := read_structure(self.entry, "flatdemandstructure")):
            return
        of_month = read_periods(self.entry, "flatdemandmonths", (MONTHS,), len(periods))
        tiers = [self._tiers(periods[at], "flatdemandunit") for at in of_month]
        for own, months in months_by_value(tiers).items():
            if own:
                yield _charge(own, (), months)

    def _by_time_of_use(self) -> Iterator[DemandCharge]:
        """Each period has a peak of its own, even where two have one price."""
        if not (periods := read_structure(self.entry, "demandratestructure")):
            return
        schedule = read_schedule(self.entry, "demand", len(periods), self.findings)
        weeks = [list(spans_of(week)) for week in schedule.tolist()]
        for period in sorted(set(schedule.ravel().tolist())):
            if not (tiers := self._tiers(periods[period], "demandrateunit")):
                continue
            hours = [tuple(span for span, own in week if own == period) for week in weeks]
            for own_hours, months in months_by_value(hours).items():
                if own_hours:
                    yield _charge(tiers, own_hours, months)

    def _tiers(self, blocks: list[Block], unit_key: str) -> Tiers:
        """Empty if they are free."""
        if not any(each.price for each in blocks):
            return ()
        stated = [*(each.unit for each in blocks), *map(self.entry.text, (unit_key, "demandunits"))]
        unit = self._unit(next(filter(None, stated), "kW"), unit_key)
        tiers, begin = [], 0.0
        for price, _, up_to, _ in blocks:
            if len(blocks) == 1:
                up_to = math.inf
            if up_to <= begin:
                self._doubt(
                    "demand-tiers",
                    "A demand tier does not end above the one before it, and is left out.",
                )
                continue
            if price and price < 0:
                self._doubt("credit", f"A demand credit of {-price:g} USD is left out.")
            per_kw = max(price or 0.0, 0.0) * unit.times_a_month / unit.kw
            tiers.append(Tier(begin * unit.kw, per_kw))
            begin = up_to
        if math.isfinite(last := blocks[-1].up_to) and last > 0:
            self._note(f"The last demand tier ends at {last:,g}; its price holds beyond that too.")
        return tuple(tiers) if any(each.price for each in tiers) else ()

    def _unit(self, text: str, key: str) -> _Unit:
        name, *rest = text.casefold().replace("$/", "").split() or [""]
        sizes = {"kw": 1.0, "hp": KW_PER_HP, "kva": self.options.power_factor or 1.0}
        if name not in sizes or rest not in ([], ["daily"]):
            raise self.entry.fault(key, f"is {text!r}, and not kW, kVA or hp")
        if name == "hp":
            self._doubt(
                "hp",
                f"It charges demand by the hp. That is taken as {KW_PER_HP} kW at the meter, "
                "though the utility may count the motors' rated power instead.",
            )
        if name == "kva" and self.options.power_factor:
            self._note(f"Its kVA are turned into kW at a power factor of {sizes[name]:g}.")
        elif name == "kva":
            self._doubt(
                "kva",
                "It charges demand by the kVA, and a plan knows only kW. They are taken as equal, "
                "which is too cheap at a power factor below 1.",
                *(
                    Answer(f"A power factor of {each}", ("--power-factor", each))
                    for each in USUAL_POWER_FACTORS
                ),
            )
        if rest:
            self._doubt(
                "daily",
                f"It charges demand daily ({text}). The month's peak is taken to pay for all "
                f"{DAYS_A_MONTH:.1f} days of a month, which is too dear if each day pays for "
                "its own.",
            )
        return _Unit(sizes[name], DAYS_A_MONTH if rest else 1.0)

    def _doubt(self, key: str, text: str, *answers: Answer) -> None:
        """Once, though many periods may raise it."""
        for doubt in self.options.doubt(key, text, *answers, as_read="Leave it so"):
            if doubt not in self.findings.doubts:
                self.findings.doubts.append(doubt)

    def _note(self, text: str) -> None:
        if text not in self.findings.notes:
            self.findings.notes.append(text)


def _charge(tiers: Tiers, hours: tuple[Shift, ...], months: tuple[int, ...]) -> DemandCharge:
    if sum(end - begin for _, begin, end in hours) == 7 * DAY:
        hours = ()
    return DemandCharge(
        tiers[0].price,
        hours,
        months if len(months) < MONTHS else (),
        tiers=tiers[1:],
        name=f"Demand charge, {format_shifts(hours) or 'all hours'}",
    )
