"""A visit's prices, carbon intensity, what-if and settings for re-planning."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.state.kept import open_tab
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, View, entry_for
from sched_core.files.cells.opening import File
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.what_if import LATENESS_COST, Scenario
from sched_core.model.prices import CARBON_UNIT, Series

BILL_TAB, PRICES_TAB, CARBON_TAB = "Bill and re-plan", "Prices", "Carbon"
FLAT_PRICE = sc.Prices(sc.Tariff(0.2), name="Flat price")
FLAT_CARBON = sc.Prices(
    sc.Tariff(0.38),
    CARBON_UNIT,
    "Flat intensity",
    notes=("Illustrative: enter your supplier's figure.",),
)


@dataclass
class Curves:
    """The prices, or the carbon intensities, that can be chosen."""

    offered: dict[str, sc.Prices]
    chosen: str
    is_carbon: bool = False
    drafts: dict[str, PriceDraft] = field(default_factory=dict)
    pending: PriceDraft | None = None  # An upload with open questions; `chosen` stays in use.
    faults: tuple[str, ...] = ()
    own: set[str] = field(default_factory=set)  # The names of those uploaded or edited.

    @property
    def current(self) -> sc.Prices:
        return self.offered[self.chosen]

    @property
    def draft(self) -> PriceDraft | None:
        return self.pending or self.drafts.get(self.chosen)

    def choose(self, name: str) -> None:
        self.chosen, self.pending, self.faults = name, None, ()

    def forget(self) -> None:
        del self.offered[self.chosen], self.drafts[self.chosen]
        self.own.discard(self.chosen)
        self.choose(next(iter(self.offered)))

    def use(self, prices: sc.Prices) -> None:
        self.offered[prices.name] = prices
        self.choose(prices.name)

    def bring_back(self, prices: sc.Prices) -> None:
        """Choose a saved run's curve. It replaces no other of the same name."""
        plain = saved = replace(prices, level=1.0, peak=1.0)
        for copy in count(2):
            if self.offered.get(saved.name, saved) == saved:
                return self.use(saved)
            saved = replace(plain, name=f"{plain.name} ({copy})")

    def change(self, **values: Any) -> None:
        try:
            self.use(replace(self.current, **values))
            self.own.add(self.chosen)
        except sc.InputError as error:
            self.faults = error.faults

    def use_tariff(self, tariff: sc.Tariff) -> None:
        """An edited preset becomes the visitor's own, and loses its source."""
        flat = FLAT_CARBON if self.is_carbon else FLAT_PRICE
        self.change(source=tariff, name="Own tariff" if tariff.periods else flat.name, notes=())

    def read(self, draft: PriceDraft, **options: Any) -> None:
        if options:
            draft.change(**options)
        self.pending, self.faults = draft, ()
        if not (found := draft.reading.prices):
            return
        if (found.currency == CARBON_UNIT) != self.is_carbon:
            wanted = "a carbon intensity" if self.is_carbon else "a price"
            self.faults = (
                f"That column is in {found.currency}, and is not {wanted}. Choose another column "
                "or unit.",
            )
            return
        before = self.offered.get(found.name, found)
        repeats = isinstance(before.source, Series) and before.source.repeats
        self.drafts[found.name] = draft
        self.own.add(found.name)
        self.use(replace(found, surcharge=before.surcharge).repeating(repeats))


def _curves(*offered: sc.Prices, is_carbon: bool = False) -> Curves:
    return Curves({each.name: each for each in offered}, offered[0].name, is_carbon)


@dataclass
class Desk:
    prices: Curves = field(default_factory=lambda: _curves(*presets().values(), FLAT_PRICE))
    carbon: Curves = field(default_factory=lambda: _curves(FLAT_CARBON, is_carbon=True))
    is_used: bool = False  # Until then, runs are saved without prices.
    level: int = 0  # Changes, in percent.
    peak: int = 0
    idle_kw: float | None = None  # None leaves it to the machine.
    lateness_cost: float = LATENESS_COST
    scenarios: list[Scenario] = field(default_factory=list)
    objective: str = "cost"
    algorithms: list[str] = field(default_factory=lambda: ["auto"])
    waiting: bool = True
    finish_by: datetime | float | None = None

    @property
    def is_at_rest(self) -> bool:
        return (self.level, self.peak, self.idle_kw) == (0, 0, None)

    def rest(self) -> None:
        self.level, self.peak, self.idle_kw = 0, 0, None

    def take(self, file: File, curves: Curves | None = None) -> None:
        """Without `curves`, its unit tells whether it holds prices or carbon."""
        draft = PriceDraft(file)
        try:
            unit = draft.reading.unit
        except sc.InputError as error:
            (curves or self.prices).faults = error.faults
            return
        curves = curves or (self.carbon if unit and unit.currency == CARBON_UNIT else self.prices)
        curves.read(draft)
        self.is_used = True
        open_tab("prices_tab", CARBON_TAB if curves.is_carbon else PRICES_TAB)

    def scenario(self, machine: sc.Machine, name: str = "Now") -> Scenario:
        idle_kw = machine.idle_kw if self.idle_kw is None else self.idle_kw
        now = Scenario(name, self.prices.current, self.carbon.current, idle_kw, self.lateness_cost)
        return now.scaled(level=1 + self.level / 100, peak=1 + self.peak / 100)

    def name_scenario(self, machine: sc.Machine, name: str) -> None:
        name = name.strip() or f"Scenario {len(self.scenarios) + 1}"
        self.scenarios = [each for each in self.scenarios if each.name != name]
        self.scenarios.append(self.scenario(machine, name))

    def view(self, machine: sc.Machine) -> View:
        return View(0, self.scenario(machine), tuple(self.scenarios)) if self.is_used else View()

    def plan(self, instance: sc.Instance, machine: sc.Machine, seconds: float) -> Plan:
        now, is_blind = self.scenario(machine), self.objective not in ("cost", "co2")
        fits = isinstance(self.finish_by, datetime) == bool(instance.calendar)
        finish_by = self.finish_by if fits and not is_blind else None
        pricing = sc.Pricing(now.prices, now.carbon, self.objective, finish_by, self.waiting)
        entries = tuple(entry_for(name, pricing) for name in self.algorithms)
        return Plan(
            instance, replace(machine, idle_kw=now.idle_kw), entries, Budget(seconds), pricing
        )

    def adopt(self, plan: Plan, view: View) -> None:
        pricing, what_if = plan.pricing, view.what_if
        pricing = pricing if pricing and (pricing.prices or pricing.carbon) else None
        self.is_used = bool(pricing or what_if)
        self.rest()
        self.scenarios = list(view.scenarios)
        for source in (each for each in (pricing, what_if) if each):
            for curves, curve in ((self.prices, source.prices), (self.carbon, source.carbon)):
                if curve:
                    curves.bring_back(curve)
            if source.prices:
                self.level, self.peak = (
                    round(100 * (f - 1)) for f in (source.prices.level, source.prices.peak)
                )
        if what_if:
            self.lateness_cost = what_if.lateness_cost
            self.idle_kw = None if what_if.idle_kw == plan.machine.idle_kw else what_if.idle_kw
        if pricing:
            self.objective, self.waiting = pricing.objective, pricing.waiting
            self.finish_by = pricing.finish_by
            self.algorithms = list(dict.fromkeys(entry.algorithm for entry in plan.entries))


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state.desk = Desk()
    held: Desk = st.session_state.desk
    return held
