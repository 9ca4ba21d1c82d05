"""The prices that a run is made under, and what it minimises besides tardiness."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from sched_core.errors import InputError, check_number
from sched_core.model.bill.demand import USUAL_METER_MINUTES, DemandCharge
from sched_core.model.bill.meter import Meter, Supply, meter_for
from sched_core.model.bill.site import Site
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.model.prices import CARBON_UNIT, Prices, Series, Tariff


class Objective(NamedTuple):
    """One of a front's two. `figure` names the attribute of `Schedule` that holds it."""

    figure: str
    title: str
    noun: str
    best: str
    unit: str
    decimals: int

    @property
    def axis(self) -> str:
        return f"{self.title} ({self.unit})"

    def text(self, value: float) -> str:
        return f"{round(value, self.decimals) + 0.0:,.{self.decimals}f} {self.unit}"


ENERGY = Objective("gap_kwh", "Energy between jobs", "the energy", "Least energy", "kWh", 3)
# With several lines, the energy of processing depends on the plan too.
TOTAL_ENERGY = Objective("energy_kwh", "Energy in all", "the energy", "Least energy", "kWh", 1)
CHANGEOVERS = Objective(
    "setup_minutes", "Changeover time", "changeover time", "Least changeover time", "min", 0
)
PEAK = Objective("peak_kw", "Peak power", "the peak", "Lowest peak", "kW", 1)
OBJECTIVES = {
    "energy": ENERGY,
    "changeovers": CHANGEOVERS,
    "cost": Objective("cost", "Energy bill", "the bill", "Cheapest", "", 2),
    "co2": Objective("co2_kg", "Emissions", "CO₂", "Least CO₂", CARBON_UNIT, 1),
    "peak": PEAK,
}
TARDINESS = Objective("twt", "Weighted tardiness", "lateness", "Least late", "weight × min", 0)
MAKESPAN = Objective("makespan", "Makespan", "the makespan", "Soonest done", "min", 0)


@dataclass(frozen=True)
class Pricing:
    """`objective` is "cost", "co2", "peak", or for a price-blind search "energy" or
    "changeovers". The `site` adds the rest of the bill, and a power cap.

    `finish_by` is a moment or working minutes from the start. By default it is the later of the
    last due time and the end of the least-late plan.
    """

    prices: Prices | None = None
    carbon: Prices | None = None
    objective: str = "cost"
    finish_by: datetime | float | None = None
    waiting: bool = True
    site: Site = field(default_factory=Site)

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise InputError(
                f"objective must be {' or '.join(OBJECTIVES)}, not {self.objective!r}."
            )
        if self.objective == "cost" and self.prices is None:
            raise InputError("Minimising the bill needs prices. Give them (--prices).")
        if self.objective == "co2" and self.carbon is None:
            raise InputError("Minimising CO₂ needs a carbon intensity. Give it (--carbon).")
        if self.prices and self.prices.currency == CARBON_UNIT:
            raise InputError(
                f"{self.prices.name} holds CO₂, not prices. Give it as that (--carbon)."
            )
        if self.carbon and self.carbon.currency != CARBON_UNIT:
            raise InputError(
                f"{self.carbon.name} is in {self.carbon.currency}, not in CO₂. Choose a carbon "
                "intensity, or give its unit as g/kWh."
            )
        if not isinstance(self.site, Site):
            raise InputError(f"The site must be a Site, not {self.site!r}.")
        if self.prices is None and (self.site.demand_charge or self.site.feed_in):
            part = "demand charge" if self.site.demand_charge else "feed-in price"
            raise InputError(f"A {part} is a part of the bill, which needs prices too (--prices).")
        if not self.plans_starts and self.finish_by is not None:
            raise InputError(
                "A finish-by time applies when minimising the bill or CO₂, or the peak."
            )
        if isinstance(self.finish_by, datetime):
            if self.finish_by.tzinfo is None:
                raise InputError("The finish-by time needs a time zone.")
        elif self.finish_by is not None:
            check_number("The finish-by time", self.finish_by, 0)

    @property
    def minimised(self) -> Prices | None:
        """The curve that a search works against; None for a price-blind one."""
        return {"cost": self.prices, "co2": self.carbon}.get(self.objective)

    @property
    def plans_starts(self) -> bool:
        """Whether the objective depends on the clock, so that a search chooses start times."""
        return self.objective in ("cost", "co2", "peak")

    @property
    def may_wait(self) -> bool:
        """Whether jobs may start later than the problem's own rules allow."""
        return (self.plans_starts and self.waiting) or self.site.power_cap is not None

    @property
    def has_own_power(self) -> bool:
        return bool(self.site.other_load or self.site.generation)

    @cached_property
    def demand_charges(self) -> tuple[DemandCharge, ...]:
        """Those of the prices and that of the site, at their level. None of them is free."""
        if self.prices is None:
            return ()
        own = DemandCharge(self.site.demand_charge, period=self.site.billing_period)
        scaled = (
            each.scaled(self.prices.demand_level) for each in (*self.prices.demand_charges, own)
        )
        return tuple(each for each in scaled if any(tier.price for tier in each.all_tiers))

    @cached_property
    def feed_in(self) -> Tariff | None:
        if self.site.feed_in is not None:
            return Tariff(self.site.feed_in)
        return self.prices.feed_in if self.prices else None

    @property
    def meter_minutes(self) -> int:
        of_prices = self.prices.meter_minutes if self.prices else None
        return self.site.meter_minutes or of_prices or USUAL_METER_MINUTES

    def calendar_for(self, instance: Instance) -> Calendar:
        """A problem with no start of its own begins where the prices begin, or if they are the same
        at all times, where the load or the sun does."""
        if instance.calendar:
            return instance.calendar
        given = self.minimised, self.prices, self.carbon, self.site.other_load, self.site.generation
        for source in (each.source for each in given if each):
            if isinstance(source, Series | Tariff) and _has_start(source):
                return Calendar(source.start)
        return Calendar(Tariff.start)

    def meter(self, instance: Instance, until: float) -> Meter:
        """For a plan that ends so many minutes on the clock after its start."""
        if not instance.calendar and (self.site != Site() or self.demand_charges):
            self._check_one_start()
        supply = Supply(self.site.other_load, self.site.generation, self.meter_minutes)
        return meter_for(supply, self.calendar_for(instance).start, until)

    def _check_one_start(self) -> None:
        """Each curve would begin at its own start, but there is only one meter."""
        curves = [each for each in (self.prices, self.carbon) if each and _has_start(each.source)]
        if len({each.source.start for each in curves}) > 1:
            raise InputError(
                f"The problem has no start, and {curves[0].name} and {curves[1].name} begin at "
                "different times. Give the plan's start (--start)."
            )

    def finish_minutes(self, instance: Instance) -> float | None:
        if not isinstance(self.finish_by, datetime):
            return self.finish_by
        return float(self.calendar_for(instance).to_minutes([self.finish_by])[0])


def _has_start(source: Series | Tariff) -> bool:
    return isinstance(source, Series) or not source.is_flat


def pricing_for(
    objective: str | None, pricing: Pricing | None = None, site: Site | None = None
) -> Pricing | None:
    """With another objective or site. Energy with no prices, the usual case, needs none."""
    if site is not None and (pricing or site != Site()):
        pricing = replace(pricing or Pricing(objective="energy"), site=site)
    if objective is None or (objective == "energy" and pricing is None):
        return pricing
    return replace(pricing, objective=objective) if pricing else Pricing(objective=objective)


def objective_of(pricing: Pricing | None, instance: Instance) -> Objective:
    if pricing and pricing.minimised:
        return OBJECTIVES[pricing.objective]._replace(unit=pricing.minimised.currency)
    if pricing and pricing.objective != "energy":
        return OBJECTIVES[pricing.objective]
    return TOTAL_ENERGY if instance.has_lines else ENERGY


def time_objective_of(instance: Instance) -> Objective:
    return MAKESPAN if instance.time_objective == "makespan" else TARDINESS
