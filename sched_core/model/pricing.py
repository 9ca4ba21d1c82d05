"""The prices that a run is made under, and what it minimises besides tardiness."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from sched_core.errors import InputError, check_number
from sched_core.model.instance import Instance
from sched_core.model.prices import CARBON_UNIT, Prices
from sched_core.model.rates import calendar_for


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
OBJECTIVES = {
    "energy": ENERGY,
    "changeovers": CHANGEOVERS,
    "cost": Objective("cost", "Energy bill", "the bill", "Cheapest", "", 2),
    "co2": Objective("co2_kg", "Emissions", "CO₂", "Least CO₂", CARBON_UNIT, 1),
}
TARDINESS = Objective("twt", "Weighted tardiness", "lateness", "Least late", "weight × min", 0)
MAKESPAN = Objective("makespan", "Makespan", "the makespan", "Soonest done", "min", 0)


@dataclass(frozen=True)
class Pricing:
    """`objective` is "cost", "co2", or for a price-blind search "energy" or "changeovers".

    `finish_by` is a moment or working minutes from the start. By default it is the later of the
    last due time and the end of the least-late plan.
    """

    prices: Prices | None = None
    carbon: Prices | None = None
    objective: str = "cost"
    finish_by: datetime | float | None = None
    waiting: bool = True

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
        if self.minimised is None and self.finish_by is not None:
            raise InputError("A finish-by time applies when minimising the bill or CO₂.")
        if isinstance(self.finish_by, datetime):
            if self.finish_by.tzinfo is None:
                raise InputError("The finish-by time needs a time zone.")
        elif self.finish_by is not None:
            check_number("The finish-by time", self.finish_by, 0)

    @property
    def minimised(self) -> Prices | None:
        """The curve that a search works against; None for a price-blind one."""
        return {"cost": self.prices, "co2": self.carbon}.get(self.objective)

    def finish_minutes(self, instance: Instance) -> float | None:
        if not isinstance(self.finish_by, datetime):
            return self.finish_by
        assert self.minimised
        return float(calendar_for(self.minimised, instance).to_minutes([self.finish_by])[0])


def pricing_for(objective: str | None, pricing: Pricing | None = None) -> Pricing | None:
    """With another objective. Energy with no prices, the usual case, needs none."""
    if objective is None or (objective == "energy" and pricing is None):
        return pricing
    return replace(pricing, objective=objective) if pricing else Pricing(objective=objective)


def objective_of(pricing: Pricing | None, instance: Instance) -> Objective:
    if pricing and pricing.minimised:
        return OBJECTIVES[pricing.objective]._replace(unit=pricing.minimised.currency)
    if pricing and pricing.objective == "changeovers":
        return CHANGEOVERS
    return TOTAL_ENERGY if instance.has_lines else ENERGY


def time_objective_of(instance: Instance) -> Objective:
    return MAKESPAN if instance.time_objective == "makespan" else TARDINESS
