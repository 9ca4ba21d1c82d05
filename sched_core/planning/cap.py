"""The power cap in a plan that is edited. Nothing here searches: only jobs' waits are changed."""

from collections.abc import Collection

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.bill.cap import KW_NOISE, POWER_CAP
from sched_core.model.calendar import Calendar
from sched_core.model.rules.rule import Breach
from sched_core.model.schedule import Schedule

MOST_DELAYS = 40


def cap_of(schedule: Schedule) -> float | None:
    return schedule.pricing.site.power_cap if schedule.pricing else None


def overloads(schedule: Schedule) -> Floats:
    """By metering interval, the kW above the cap. Empty without a cap."""
    if (cap := cap_of(schedule)) is None:
        return np.zeros(0)
    above = schedule.bill.unchecked_reading.plan_demand_kw - cap
    return np.where(above > KW_NOISE, above, 0.0)


def passes_cap(schedule: Schedule) -> bool:
    return bool(overloads(schedule).any())


def own_breaches(schedule: Schedule) -> list[Breach]:
    """Of the problem's own rules, which the cap is not."""
    return [each for each in schedule.breaches if each.rule != POWER_CAP]


def added_overloads(before: Schedule, after: Schedule) -> list[int]:
    """The intervals that are further above the cap than they were."""
    old, new = overloads(before), overloads(after)
    old = np.append(old, np.zeros(len(new)))[: len(new)]
    return [int(at) for at in np.flatnonzero(new > old + KW_NOISE)]


def waits_for_cap(schedule: Schedule, job: int) -> bool:
    """Whether it waits, and would pass the cap if it alone started as early as it can."""
    if cap_of(schedule) is None or not schedule.holds[job]:
        return False
    holds = schedule.by_job(schedule.starts)
    holds[job] = 0
    return bool(added_overloads(schedule, schedule.held(holds)))


def delayed_for_cap(before: Schedule, plan: Schedule, jobs: Collection[int]) -> Schedule | None:
    """The plan with those jobs waiting until it is nowhere further above the cap than `before`.
    None if their waiting does not get it there."""
    holds, calendar = plan.holds, plan.instance.calendar
    for _ in range(MOST_DELAYS):
        if not (intervals := added_overloads(before, plan)):
            return plan
        reading, delayed = plan.bill.unchecked_reading, holds.copy()
        for interval in intervals:
            # It has to start after the last interval that it overloads.
            end = reading.meter.edges[reading.meter.first_cells[interval + 1]]
            drawing = [at for at in reading.shares_in(interval) if plan.order[at] in jobs]
            if drawing:
                at = max(drawing, key=plan.starts.__getitem__)
                delayed[plan.order[at]] = np.ceil(_working(calendar, end) + plan.setups[at])
        if (delayed <= holds).all():
            return None
        holds = np.maximum(holds, delayed)
        plan = plan.held(holds)
    return None


def _working(calendar: Calendar | None, elapsed: float) -> float:
    return float(calendar.to_working(np.array([elapsed]))[0]) if calendar else elapsed
