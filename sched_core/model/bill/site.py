"""What stands behind the meter besides the lines, and the terms of the site's connection."""

from dataclasses import dataclass
from functools import cached_property

from sched_core.errors import InputError, check_number
from sched_core.model.bill.demand import check_billing_period, check_meter_minutes
from sched_core.model.power import Power


@dataclass(frozen=True)
class Site:
    """Each part is optional. Powers are in kW, and a number is a constant one.

    `demand_charge` is a price for each kW of the `billing_period`'s peak, on top of any that the
    prices have. `peak_so_far` is what the period in which the plan starts pays for anyway; by
    default, and in later periods, that is the peak of the `load` less the `solar`. `feed_in` is
    paid for a kWh that is not used. It and `meter_minutes` overrule those of the prices.
    """

    demand_charge: float = 0.0
    peak_so_far: float | None = None
    power_cap: float | None = None
    meter_minutes: int | None = None
    load: Power | float | None = None
    solar: Power | float | None = None
    solar_kwp: float | None = None
    feed_in: float | None = None
    billing_period: str = "month"

    def __post_init__(self) -> None:
        check_number("The demand charge", self.demand_charge, 0)
        check_billing_period(self.billing_period)
        check_meter_minutes(self.meter_minutes)
        amounts = {
            "The peak so far": self.peak_so_far,
            "The power cap": self.power_cap,
            "The solar plant's kWp": self.solar_kwp,
        }
        for what, amount in amounts.items():
            if amount is not None:
                check_number(what, amount, 0)
        if self.feed_in is not None:
            check_number("The feed-in price", self.feed_in)
        for field, name in (("load", "The other load"), ("solar", "The solar power")):
            if not isinstance(given := getattr(self, field), Power | None):
                check_number(f"{name} in kW", given, 0)
                object.__setattr__(self, field, Power(given, name))
        if self.solar is None and self.solar_kwp is not None:
            raise InputError("A size in kWp scales a file of solar power. Give one (--solar).")
        _ = self.generation

    @property
    def other_load(self) -> Power | None:
        assert isinstance(self.load, Power | None)
        return self.load

    @cached_property
    def generation(self) -> Power | None:
        """The solar power at the size that is asked for."""
        assert isinstance(self.solar, Power | None)
        if self.solar is None or self.solar_kwp is None:
            return self.solar
        return self.solar.scaled_to(self.solar_kwp) if self.solar_kwp else None
