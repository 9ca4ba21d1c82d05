"""Three questions about the site. Each names the searches that it needs, if any, and then picks
its facts from what they found together with the plans in hand."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sched_core.algorithms.run import Budget
from sched_core.errors import InputError
from sched_core.experiments.record import Plan, Record, entry_for
from sched_core.metrics.site_cost import site_cost
from sched_core.metrics.what_if import Scenario
from sched_core.model.calendar import DAY
from sched_core.model.machine import TIME_NOISE
from sched_core.model.prices import CARBON_UNIT, Prices, Tariff
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.planning.carrying import Start

EACH_KWH_BOUGHT = Prices(Tariff(1.0), CARBON_UNIT)
LEAST_KWH = 0.5
WORKING_DAYS = 5


def _least_late(schedules: Iterable[Schedule]) -> Schedule | None:
    return min(schedules, key=lambda each: each.time_score, default=None)


def _no_later(schedules: Sequence[Schedule], chosen: Schedule) -> list[Schedule]:
    """If all are later than the chosen plan, as they may be under a new cap, the least late."""
    limit = max(chosen.time_score, min((each.time_score for each in schedules), default=0.0))
    return [each for each in schedules if each.time_score <= limit + TIME_NOISE]


@dataclass(frozen=True)
class InHand:
    """The plans of a run, and the scenario in which a question is asked."""

    chosen: Schedule
    others: tuple[Schedule, ...]
    scenario: Scenario
    options: Pricing | None = None  # The run's, for its finish-by time and its waiting.

    @classmethod
    def of(cls, record: Record, scenario: Scenario) -> "InHand":
        """Events set an edited plan apart from the run's."""
        is_apart = record.edit and record.edit.has_own_problem
        others = () if is_apart else tuple(record.repricer.schedules)
        return cls(record.recommended, others, scenario, record.plan.pricing)

    def valid(self, scenario: Scenario, found: Iterable[Schedule] = ()) -> list[Schedule]:
        """Those that keep every rule in that scenario, and that its series cover."""
        repriced = map(scenario.applied_to, (self.chosen, *self.others, *found))
        return [each for each in repriced if each.is_priced and not each.breaches]

    def search(self, pricing: Pricing, start: Schedule, seconds: float) -> Plan:
        if self.options and pricing.plans_starts:
            options = self.options
            pricing = replace(pricing, finish_by=options.finish_by, waiting=options.waiting)
        entry = entry_for("auto", pricing, {} if pricing.plans_starts else {"focus": "time"})
        start = start.under(replace(start.machine, idle_kw=self.scenario.idle_kw), pricing)
        return Plan(start.instance, start.machine, (entry,), Budget(seconds), pricing, Start(start))


@dataclass(frozen=True)
class LowerCap:
    """What would so many kW less contracted power cost in lateness?"""

    in_hand: InHand
    less_kw: float

    @property
    def present_kw(self) -> float:
        """With no cap, the chosen plan's peak."""
        scenario = self.in_hand.scenario
        if (cap := scenario.site.power_cap) is not None:
            return cap
        return math.ceil(scenario.applied_to(self.in_hand.chosen).peak_kw)

    @property
    def lower_kw(self) -> float:
        return self.present_kw - self.less_kw

    def _scenarios(self) -> tuple[Scenario, Scenario]:
        """A plan under a lower cap may outlast the prices, which lateness does not depend on."""
        now = self.in_hand.scenario
        now = replace(now, prices=now.prices.repeating(), carbon=None)
        present, lower = self.present_kw, max(self.lower_kw, 0.0)
        return now.with_site(power_cap=present), now.with_site(power_cap=lower)

    def least_late(self, found: Sequence[Schedule] = ()) -> list[Schedule | None]:
        """As things are, and under the lower cap."""
        return [_least_late(self.in_hand.valid(each, found)) for each in self._scenarios()]

    def searches(self, seconds: float) -> list[Plan]:
        """Both caps get one, or what more searching gains would be put down to the cap."""
        present, lower = self.least_late()
        if self.lower_kw <= 0 or (present and lower and lower.time_score <= present.time_score):
            return []
        return [
            self.in_hand.search(scenario.pricing("energy"), start or self.in_hand.chosen, seconds)
            for scenario, start in zip(self._scenarios(), (present, lower or present), strict=True)
        ]


class TariffOffer(NamedTuple):
    prices: Prices
    schedule: Schedule
    site_cost: float


@dataclass(frozen=True)
class CheapestTariff:
    """Which of these tariffs is cheapest, each with its own best plan that is no later than the
    chosen one?"""

    in_hand: InHand
    tariffs: tuple[Prices, ...]

    def __post_init__(self) -> None:
        if len({each.currency for each in self.tariffs}) > 1:
            raise InputError("Tariffs in different currencies do not compare. Choose those of one.")

    def _scenario(self, prices: Prices) -> Scenario:
        return replace(self.in_hand.scenario, prices=prices, carbon=None)

    def searches(self, seconds: float) -> list[Plan]:
        pricings = (self._scenario(each).pricing() for each in self.tariffs)
        return [self.in_hand.search(each, self.in_hand.chosen, seconds) for each in pricings]

    def offers(self, found: Sequence[Schedule]) -> tuple[list[TariffOffer], int]:
        """The cheapest first, and the chosen plan's days, over which they are compared. A tariff
        under which no plan is valid is left out."""
        chosen = self.in_hand.chosen
        plans = [self.in_hand.valid(self._scenario(each), found) for each in self.tariffs]
        plans = [_no_later(each, chosen) for each in plans]
        days = max(math.ceil(chosen.bill.draws.end / DAY), 1)
        if days % 7 >= WORKING_DAYS:  # It stands for a whole week, weekend and all.
            days += -days % 7
        offers = [
            min(
                (TariffOffer(prices, each, site_cost(each, days * DAY)) for each in own),
                key=lambda offer: offer.site_cost,
            )
            for prices, own in zip(self.tariffs, plans, strict=True)
            if own
        ]
        return sorted(offers, key=lambda offer: offer.site_cost), days


@dataclass(frozen=True)
class MoreSun:
    """How much more of our own sun can we use?"""

    in_hand: InHand

    @property
    def present(self) -> Schedule:
        return self.in_hand.scenario.applied_to(self.in_hand.chosen)

    @property
    def fed_in_kwh(self) -> float:
        reading = self.present.bill.reading
        return reading.surplus_kwh - reading.sun_used_kwh

    @property
    def generated_kwh(self) -> float:
        reading = self.present.bill.reading
        return float(reading.sun_kw.sum()) * reading.meter.minutes / 60

    @property
    def uses_all(self) -> bool:
        """A plan that sees no sun may yet wait for it."""
        return self.generated_kwh >= LEAST_KWH > self.fed_in_kwh

    def searches(self, seconds: float) -> list[Plan]:
        """For the fewest kWh bought: one for the most sun used would waste energy at noon."""
        if self.uses_all:
            return []
        pricing = replace(self.in_hand.scenario, carbon=EACH_KWH_BOUGHT).pricing("co2")
        return [self.in_hand.search(pricing, self.in_hand.chosen, seconds)]

    def sunniest(self, found: Sequence[Schedule]) -> tuple[Schedule, Schedule] | None:
        """Of those that are no later than the chosen plan, and of all."""

        def bought_kwh(schedule: Schedule) -> float:
            return schedule.energy_kwh - schedule.bill.reading.sun_used_kwh

        if not (plans := self.in_hand.valid(self.in_hand.scenario, found)):
            return None
        no_later = _no_later(plans, self.in_hand.chosen)
        return min(no_later, key=bought_kwh), min(plans, key=bought_kwh)


Question = LowerCap | CheapestTariff | MoreSun
