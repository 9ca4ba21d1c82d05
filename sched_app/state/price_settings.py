"""A visit's prices, carbon intensity, site, what-if and settings for re-planning."""

from dataclasses import dataclass, field, replace
from datetime import datetime

import streamlit as st

import sched_core as sc
from sched_app.state.curves import CurveChoice
from sched_app.state.site_settings import PowerChoice, SiteSettings
from sched_app.state.widget_values import open_tab
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, View, entry_for
from sched_core.files.cells.opening import File
from sched_core.files.power.draft import PowerDraft
from sched_core.files.power.recognising import looks_solar
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.units import unit_in
from sched_core.metrics.what_if import LATENESS_COST, LEVERS, Scenario, is_metered
from sched_core.model.prices import CARBON_UNIT

BILL_TAB, PRICES_TAB, SITE_TAB, CARBON_TAB = "Bill and re-plan", "Prices", "Site", "Carbon"


@dataclass
class PriceSettings:
    prices: CurveChoice = field(default_factory=CurveChoice.of_prices)
    carbon: CurveChoice = field(default_factory=CurveChoice.of_carbon)
    site: SiteSettings = field(default_factory=SiteSettings)
    # Whether the visitor has turned to prices at all. Until then, runs are saved without them.
    is_used: bool = False

    # The what-if sliders, and the settings of them that were saved under a name. Those of the
    # cap and the solar roof are in `site`.
    level: int = 0  # The change to every price, in percent.
    peak: int = 0  # The further change to each day's dearest hours, in percent.
    demand_level: int = 0  # The change to every demand charge, in percent.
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
        is_scaled = self.level or self.peak or self.demand_level
        return not is_scaled and self.idle_kw is None and self.site.tried == self.site.given

    @property
    def ignores_clock(self) -> bool:
        """Whether the objective is the same at whatever hour a job runs."""
        return self.objective not in ("cost", "co2", "peak")

    def reset_sliders(self) -> None:
        self.level, self.peak, self.demand_level, self.idle_kw = 0, 0, 0, None
        self.site.reset_sliders()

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

    def add_power(self, file: File, choice: PowerChoice | None = None) -> None:
        """Without a `choice`, the file tells whether it holds load or solar power."""
        draft, site = PowerDraft(file), self.site
        self.is_used = True
        open_tab("prices_tab", SITE_TAB)
        try:
            choice = choice or (site.sun if looks_solar(file.name, draft.reading) else site.load)
            choice.read(draft)
        except sc.InputError as error:
            choice = choice or site.load
            choice.pending, choice.faults = None, error.faults

    def move_to_site(self, file: File) -> None:
        """An upload that was taken for prices is load or solar power."""
        if self.prices.draft and self.prices.draft.file == file:
            self.prices.discard_upload()
        self.add_power(file)

    def as_given(self, machine: sc.Machine, name: str = "Now") -> Scenario:
        """The chosen curves and the site, without the sliders."""
        curves = self.prices.current, self.carbon.current
        return Scenario(name, *curves, machine.idle_kw, self.lateness_cost, self.site.given)

    def scenario(self, machine: sc.Machine, name: str = "Now") -> Scenario:
        """The same with the sliders applied."""
        idle_kw = machine.idle_kw if self.idle_kw is None else self.idle_kw
        now = replace(self.as_given(machine, name), idle_kw=idle_kw, site=self.site.tried)
        return now.scaled(**{lever: 1 + getattr(self, lever) / 100 for lever in LEVERS})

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
        finish_by = self.finish_by if suits_problem and not self.ignores_clock else None
        pricing = replace(now.pricing(self.objective), finish_by=finish_by, waiting=self.waiting)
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
        planned = None
        if pricing and (pricing.prices or pricing.carbon or is_metered(pricing)):
            self._restore_curves(pricing.prices, pricing.carbon)
            self.site.use(planned := pricing.site)
            self.objective, self.waiting = pricing.objective, pricing.waiting
            self.finish_by = pricing.finish_by
            self.algorithms = list(dict.fromkeys(entry.algorithm for entry in plan.entries))
        if what_if := view.what_if:  # It was set after the search, so it wins.
            self._restore_curves(what_if.prices, what_if.carbon)
            self.site.restore(planned, what_if.site)
            self.lateness_cost = what_if.lateness_cost
            self.idle_kw = None if what_if.idle_kw == plan.machine.idle_kw else what_if.idle_kw

    def _restore_curves(self, prices: sc.Prices | None, carbon: sc.Prices | None) -> None:
        self.is_used = True
        if prices:
            self.prices.use_saved(prices)
            for lever in LEVERS:
                setattr(self, lever, round(100 * (getattr(prices, lever) - 1)))
        if carbon:
            self.carbon.use_saved(carbon)


def price_settings() -> PriceSettings:
    if "price_settings" not in st.session_state:  # Not setdefault: making one reads the presets.
        st.session_state.price_settings = PriceSettings()
    settings: PriceSettings = st.session_state.price_settings
    return settings
