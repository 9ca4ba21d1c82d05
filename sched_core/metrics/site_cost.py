"""What the whole site pays while a plan runs, which is what a choice of tariff turns on.

A plan's own bill leaves out the other load, and has a whole billing period's rise of the peak.
"""

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.bill.demand import billing_period
from sched_core.model.bill.meter import Meter, Window
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule


def site_cost(schedule: Schedule, minutes: float) -> float:
    """The plan, and so many minutes on the clock of the other load. Of each demand charge it has
    their share of the billing period, as if the rest of that period were like them."""
    pricing, bill = schedule.pricing, schedule.bill
    assert pricing and bill.energy_cost is not None
    meter = pricing.meter(schedule.instance, max(minutes, bill.draws.end))
    count = meter.intervals_until(minutes)
    demands = np.append(bill.reading.demand_kw, meter.demand_kw[len(bill.reading) : count])
    cost = bill.energy_cost + _other_energy_cost(pricing, meter, count)
    for window in meter.windows(pricing.demand_charges, pricing.site.peak_so_far, len(demands)):
        peak = max(window.peak_so_far, demands[window.intervals].max())
        cost += window.charge.amount(peak) * _share_of_period(window, meter, minutes)
    return float(cost)


def _other_energy_cost(pricing: Pricing, meter: Meter, count: int) -> float:
    """By metering interval. After the plan, a time with no price has the mean of the others."""
    assert pricing.prices
    moments = meter.moments(meter.edges[0] + np.arange(count * meter.minutes) + 0.5)

    def cost_of(kw: Floats, prices: Floats) -> float:
        known = np.nan_to_num(prices, nan=float(np.nanmean(prices)))
        return float(kw @ known.reshape(count, -1).sum(axis=1)) / 60

    bought = meter.demand_kw[:count]
    cost = cost_of(bought, pricing.prices.adjusted(*pricing.prices.source.at(moments)))
    if pricing.feed_in:
        fed_in = bought - meter.load_kw[:count] + meter.sun_kw[:count]
        cost -= cost_of(fed_in, pricing.feed_in.at(moments)[0])
    return cost


def _share_of_period(window: Window, meter: Meter, minutes: float) -> float:
    begin, end = (
        each.timestamp() for each in billing_period(window.period_begins, window.charge.period)
    )
    first = meter.start.timestamp()
    return max(min(end, first + 60 * minutes) - max(begin, first), 0.0) / (end - begin)
