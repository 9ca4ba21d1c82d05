"""The plans in hand under a cap, and what a re-plan gains over them."""

import numpy as np

from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.model.machine import TIME_NOISE
from sched_core.model.schedule import Schedule
from sched_core.reports.what_if.answers import describe_delay
from sched_core.wording.amounts import from_to, money
from sched_core.wording.descriptions import describe_lateness
from sched_core.wording.meter import kw, the_cap
from sched_core.wording.time_objective import time_words


def describe_above_cap(
    name: str, schedule: Schedule, front: Repricer | None, scenario: Scenario
) -> str:
    """For a schedule that passes the cap: what to take instead."""
    text = f"{name} passes {the_cap(schedule)}, with a peak of {kw(schedule.peak_kw)}."
    if front is None or not (within := np.flatnonzero(front.keep_cap(scenario)).tolist()):
        return f"{text} Press Re-plan for a plan that keeps it."
    at = min(within, key=front.time_scores.__getitem__)
    best, lateness = time_words(schedule.instance).best, describe_lateness(front.schedules[at])
    return f"{text} The {best} in hand that keeps it is no. {at + 1}, with {lateness}."


def describe_gain(before: Repricer, after: Repricer, scenario: Scenario) -> str:
    """Both fronts are priced in the scenario that `after` was planned for. If the cap has ruled out
    the least late of the earlier plans, that comes first."""
    old, new = before.cheapest(scenario), after.cheapest(scenario)
    if new is None:
        return ""
    first, currency = int(before.time_scores.argmin()), scenario.prices.currency
    if not before.keep_cap(scenario)[first]:
        at = int(after.time_scores.argmin())
        was, now = before.schedules[first], after.schedules[at]
        cost = f"nothing in {now.time_objective.noun}, with no. {at + 1}"
        if now.time_score > was.time_score:
            cost = describe_delay(was, now, f"no. {at + 1}")
        text = f"Planning for the cap of {kw(scenario.site.power_cap or 0.0)} costs {cost}."
        if (saved := round(before.bills(scenario)[first] - after.bills(scenario)[at], 2)) > 0:
            text += f" That plan's bill is {money(saved, currency)} lower."
        return text
    assert old is not None
    gain = round(before.totals(scenario)[old] - after.totals(scenario)[new], 2)
    if gain <= 0:
        return "Planning for these settings gained nothing over the earlier plans."
    bills = before.bills(scenario)[old], after.bills(scenario)[new]
    peaks = kw(before.metered(scenario).peaks_kw[old]), kw(after.metered(scenario).peaks_kw[new])
    peak = "" if peaks[0] == peaks[1] else f" and the peak from {peaks[0]} to {peaks[1]}"
    return (
        f"Planning for these settings gains {money(gain, currency)}, counting "
        f"{after.schedules[new].time_objective.noun}. Against the best earlier plan, no. {new + 1} "
        f"takes the bill {from_to(*bills, currency)}{peak}."
    )


def describe_peak_gain(before: Repricer, after: Repricer, scenario: Scenario) -> str:
    """Against the least late of the earlier plans."""
    first = int(before.time_scores.argmin())
    was, peaks = before.metered(scenario).peaks_kw[first], after.metered(scenario).peaks_kw
    lowest = int(peaks.argmin())
    if round(was - peaks[lowest], 1) <= 0:
        return f"Planning for the peak found none below {kw(was)}."
    no_later = after.time_scores <= before.time_scores[first] + TIME_NOISE
    free = float(np.min(peaks, where=no_later, initial=was))
    steps = [f"to {kw(free)} with a plan that is no later"] if round(was - free, 1) else []
    if round(free - peaks[lowest], 1):
        steps.append(f"to {kw(peaks[lowest])} with {describe_lateness(after.schedules[lowest])}")
    return f"Planning for the peak lowers it from {kw(was)} {', and '.join(steps)}."
