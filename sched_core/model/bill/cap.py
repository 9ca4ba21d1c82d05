"""The plan's peak may not pass the power cap.

It is a rule of the site and not of the problem, so it is not among `rules.registry.RULES`.
"""

from collections import defaultdict

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.bill.reading import MeterReading
from sched_core.model.calendar import clock
from sched_core.model.rules.rule import Breach

POWER_CAP = "power_cap"  # As `Breach.rule` gives it.
KW_NOISE = 1e-3


def _overloads(reading: MeterReading, cap: float, starts: Floats) -> dict[int, list[int]]:
    """The intervals above the cap, by the position of the job that starts last in each."""
    intervals = defaultdict(list)
    for interval in np.flatnonzero(reading.plan_demand_kw > cap + KW_NOISE).tolist():
        if drawing := reading.shares_in(interval):
            intervals[max(drawing, key=lambda position: starts[position])].append(interval)
    return intervals


def cap_breaches(reading: MeterReading, cap: float, starts: Floats) -> list[Breach]:
    return [
        Breach(position, POWER_CAP, float(len(intervals) * reading.meter.minutes))
        for position, intervals in _overloads(reading, cap, starts).items()
    ]


def describe_cap_breaches(reading: MeterReading, cap: float, starts: Floats) -> dict[int, str]:
    """By position. Each goes on from the job's name."""
    texts = {}
    for position, intervals in _overloads(reading, cap, starts).items():
        worst = max(intervals, key=lambda interval: reading.demand_kw[interval])
        text = (
            f"takes the site to {reading.demand_kw[worst]:,.1f} kW on "
            f"{clock(reading.begin_of(worst))}, above the cap of {cap:,g} kW"
        )
        if (own := reading.meter.demand_kw[worst]) > cap:
            text += f", which the other load alone passes then with {own:,.1f} kW"
        texts[position] = text
    return texts
