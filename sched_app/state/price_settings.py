"""A visit's prices, carbon intensity, what-if and settings for re-planning."""

from dataclasses import dataclass, field, replace
from datetime import datetime

import streamlit as st

import sched_core as sc
from sched_app.state.curves import CurveChoice
from sched_app.state.widget_values import open_tab
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, View, entry_for
from sched_core.files.cells.opening import File
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.units import unit_in
from sched_core.metrics.what_if import LATENESS_COST, Scenario
from sched_core.model.prices import CARBON_UNIT

BILL_TAB, PRICES_TAB, CARBON_TAB = "Bill and re-plan", "Prices", "Carbon"


@dataclass
class PriceSettings:
    prices: CurveChoice = field(default_factory=CurveChoice.of_prices)
    carbon: CurveChoice = field(default_factory=CurveChoice.of_carbon)
    # Whether the visitor has turned to prices at all. Until then, runs are saved without them.
    is_used: bool = False

    # The what-if sliders, and the settings of them that were saved under a name.
    level: int = 0  # The change to every price, in percent.
    peak: int = 0  # The further change to each day's dearest hours, in percent.
    idle_kw: float | None = None  # None leaves it to the machine.
    lateness_cost: float = LATENESS_COST
    scenarios: list[Scenario] = field(default_factory=list)

    # The options of Re-plan.
    objective: str = "cost"
    algorithms: list[str] = field(default_factory=lambda: ["auto"])
    waiting: bool = True  # Whether jobs may wait for cheaper hours.
    finish_by: datetime | float | None = None  # In minutes for a problem with no calendar.

    @property
    def sliders_are_neutral(self) -> bool:
        return self.level == 0 and self.peak == 0 and self.idle_kw is None

    @property
    def ignores_prices(self) -> bool:
        """Whether the objective is the same at whatever hour a job runs."""
        return self.objective not in ("cost", "co2")

    def reset_sliders(self) -> None:
        self.level, self.peak, self.idle_kw = 0, 0, None

    def add_upload(self, file: File, curves: CurveChoice | None = None) -> None:
        """Without `curves`, its unit tells whether it holds prices or carbon."""
        draft = PriceDraft(file)
        try:
            unit = unit_in(draft.reading.unit or "")
        except sc.InputError as error:
            (curves or self.prices).faults = error.faults
            return
        if curves is None:
            curves = self.carbon if unit and unit.currency == CARBON_UNIT else self.prices
        curves.read(draft)
        self.is_used = True
        open_tab("prices_tab", CARBON_TAB if curves.is_carbon else PRICES_TAB)

    def scenario(self, machine: sc.Machine, name: str = "Now") -> Scenario:
        """The chosen curves with the sliders applied."""
        idle_kw = machine.idle_kw if self.idle_kw is None else self.idle_kw
        now = Scenario(name, self.prices.current, self.carbon.current, idle_kw, self.lateness_cost)
        return now.scaled(level=1 + self.level / 100, peak=1 + self.peak / 100)

    def save_scenario(self, machine: sc.Machine, name: str) -> None:
        name = name.strip() or f"Scenario {len(self.scenarios) + 1}"
        self.scenarios = [each for each in self.scenarios if each.name != name]
        self.scenarios.append(self.scenario(machine, name))

    def view(self, machine: sc.Machine) -> View:
        """What is stored with a run of these settings."""
        if not self.is_used:
            return View()
        return View(what_if=self.scenario(machine), scenarios=tuple(self.scenarios))

    def plan(self, instance: sc.Instance, machine: sc.Machine, seconds: float) -> Plan:
        """The search that Re-plan starts."""
        now = self.scenario(machine)
        # A date left over from a problem with a calendar means nothing to one without, and so
        # it is with minutes the other way round.
        suits_problem = isinstance(self.finish_by, datetime) == bool(instance.calendar)
        finish_by = self.finish_by if suits_problem and not self.ignores_prices else None
        pricing = sc.Pricing(now.prices, now.carbon, self.objective, finish_by, self.waiting)
        entries = tuple(entry_for(name, pricing) for name in self.algorithms)
        return Plan(
            instance, replace(machine, idle_kw=now.idle_kw), entries, Budget(seconds), pricing
        )

    def restore(self, plan: Plan, view: View) -> None:
        """Set everything as it was for a saved run."""
        self.reset_sliders()
        self.scenarios = list(view.scenarios)
        self.is_used = False
        pricing = plan.pricing
        if pricing and (pricing.prices or pricing.carbon):
            self._restore_curves(pricing.prices, pricing.carbon)
            self.objective, self.waiting = pricing.objective, pricing.waiting
            self.finish_by = pricing.finish_by
            self.algorithms = list(dict.fromkeys(entry.algorithm for entry in plan.entries))
        if what_if := view.what_if:  # It was set after the search, so it wins.
            self._restore_curves(what_if.prices, what_if.carbon)
            self.lateness_cost = what_if.lateness_cost
            self.idle_kw = None if what_if.idle_kw == plan.machine.idle_kw else what_if.idle_kw

    def _restore_curves(self, prices: sc.Prices | None, carbon: sc.Prices | None) -> None:
        self.is_used = True
        if prices:
            self.prices.use_saved(prices)
            self.level = round(100 * (prices.level - 1))
            self.peak = round(100 * (prices.peak - 1))
        if carbon:
            self.carbon.use_saved(carbon)


def price_settings() -> PriceSettings:
    if "price_settings" not in st.session_state:  # Not setdefault: making one reads the presets.
        st.session_state.price_settings = PriceSettings()
    settings: PriceSettings = st.session_state.price_settings
    return settings
