"""What the meter shows with a plan, and the terms of the site, in words."""

from sched_core.files.cells.findings import listing
from sched_core.model.bill.cap import POWER_CAP
from sched_core.model.bill.site import Site
from sched_core.model.calendar import clock
from sched_core.model.power import Power
from sched_core.model.prices import Series
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import added_overloads, cap_of, describe_breaches, passes_cap
from sched_core.wording.amounts import number, rounded_kw

MOST_JOBS_NAMED = 6


def kw(value: float) -> str:
    return f"{rounded_kw(value)} kW"


def site_terms(site: Site, currency: str) -> list[str]:
    """A few words for each part that is given."""
    terms = []
    if site.demand_charge:
        terms.append(f"{number(site.demand_charge)} {currency} a kW and {site.billing_period}")
    if site.peak_so_far is not None:
        terms.append(f"a peak so far of {kw(site.peak_so_far)}")
    if site.power_cap is not None:
        terms.append(f"a cap of {kw(site.power_cap)}")
    if load := site.other_load:
        terms.append(f"other load of {_name(load)}")
    if site.solar_kwp is not None:
        terms.append(f"a solar roof of {number(site.solar_kwp, 1)} kWp")
    elif sun := site.generation:
        terms.append(f"sun of {_name(sun)}")
    if site.feed_in is not None:
        terms.append(f"{number(site.feed_in, 4)} {currency} a kWh fed in")
    if site.meter_minutes:
        terms.append(f"metering every {site.meter_minutes} min")
    return terms


def _name(power: Power) -> str:
    return power.name if isinstance(power.source, Series) else kw(power.source)


def when_metered(schedule: Schedule, interval: int) -> str:
    """With its preposition: "on Mon 5 May 06:15", or "after 3.25 h"."""
    reading = schedule.bill.unchecked_reading
    if schedule.instance.calendar:
        return f"on {clock(reading.begin_of(interval))}"
    return f"after {number(interval * reading.meter.minutes / 60)} h"


def describe_peak(schedule: Schedule) -> str:
    """When it is, and what makes it."""
    reading, names = schedule.bill.reading, schedule.sequence
    if not reading.peak_kw:
        return "While the plan runs, the site takes nothing from the grid."
    at = reading.peak_interval
    shares = list(reading.shares_in(at).items())
    parts = [
        f"{names[position]}{schedule.on_line(position)} {kw(own)}"
        for position, own in shares[:MOST_JOBS_NAMED]
    ]
    if rest := shares[MOST_JOBS_NAMED:]:
        parts.append(f"{len(rest):,} more with {kw(sum(own for _, own in rest))}")
    if reading.load_kw[at]:
        parts.append(f"other load {kw(reading.load_kw[at])}")
    sun = reading.load_kw[at] + reading.lines_kw[at] - reading.demand_kw[at]
    if round(sun, 1):
        parts.append(f"less {kw(sun)} of sun")
    return f"The peak is {kw(reading.peak_kw)}, {when_metered(schedule, at)}: {', '.join(parts)}."


def the_cap(schedule: Schedule) -> str:
    return f"the cap of {kw(cap_of(schedule.pricing) or 0.0)}"


def broken_rules(schedule: Schedule) -> list[str]:
    """As `describe_breaches`, with all the jobs that pass the cap in one, which comes first."""
    pairs = list(zip(schedule.breaches, describe_breaches(schedule), strict=True))
    names = [schedule.sequence[each.position] for each, _ in pairs if each.rule == POWER_CAP]
    if len(names) < 2:
        return [text for _, text in pairs]
    above = f"{listing(names, MOST_JOBS_NAMED)} take the site above {the_cap(schedule)}"
    return [above, *(text for each, text in pairs if each.rule != POWER_CAP)]


def describe_overload(before: Schedule, after: Schedule) -> str:
    """What a change does to the cap; empty if nothing."""
    if intervals := added_overloads(before, after):
        demands = after.bill.unchecked_reading.demand_kw
        worst = max(intervals, key=demands.__getitem__)
        return (
            f"This passes {the_cap(after)}, with {kw(demands[worst])} {when_metered(after, worst)}."
        )
    if passes_cap(before) and not passes_cap(after):
        return f"The plan now keeps {the_cap(after)}."
    return ""
