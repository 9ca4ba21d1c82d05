"""A separate exact model of the whole bill: every plan of a small shop of two lines, by the minute.

It shares no code with the library's meters or searches, and makes its problems itself.
"""

from collections.abc import Iterator
from datetime import datetime
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

import sched_core as sc
from sched_core.jit import allocating_kernel
from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.prices import Series

BERLIN = ZoneInfo("Europe/Berlin")
START = datetime(2025, 5, 31, 23, 15, tzinfo=BERLIN)
JUNE = 45  # The minute at which the month ends.
FEED_IN, MOST_TWT = 0.05, 2000


class Case(NamedTuple):
    instance: sc.Instance
    prices: Floats  # These three by minute.
    load: Floats
    sun: Floats
    meter_minutes: int
    demand_charge: float
    evening_charge: float  # For the first half hour alone.
    peak_so_far: float
    cap: float

    @property
    def pricing(self) -> sc.Pricing:
        def series(values: Floats) -> Series:
            """Nothing is drawn or generated in the rest of the two months."""
            begin = int(START.timestamp())
            edges = begin + 60 * np.arange(len(values) + 1)
            far = 60 * 86400
            return Series(np.r_[begin - far, edges, begin + far], np.r_[0, values, 0], BERLIN)

        evening = sc.DemandCharge(self.evening_charge, hours=(Shift(5, 1395, 1425),))
        site = sc.Site(
            demand_charge=self.demand_charge,
            peak_so_far=self.peak_so_far,
            power_cap=self.cap,
            meter_minutes=self.meter_minutes,
            load=sc.Power(series(self.load)),
            solar=sc.Power(series(self.sun)),
            feed_in=FEED_IN,
        )
        prices = sc.Prices(series(self.prices), demand_charges=(evening,))
        return sc.Pricing(prices, finish_by=float(len(self.prices)), site=site)


def random_case(seed: int) -> Case:
    random = np.random.default_rng([seed, 26])
    size, minutes = (4, 75) if seed % 3 else (5, 60)

    def whole(low: int, high: int, *shape: int) -> Floats:
        return random.integers(low, high, shape).astype(float)

    def steps(length: int, low: float, high: float) -> Floats:
        return np.repeat(random.uniform(low, high, minutes // length).round(2), length)

    columns = whole(15, 60, size), whole(1, 4, size), whole(20, 70, size), whole(-15, 20, size)
    jobs = [
        sc.Job(f"j{at}", 1, due, weight, kw, release=max(release, 0.0))
        for at, (due, weight, kw, release) in enumerate(np.transpose(columns).tolist())
    ]
    lines = [
        sc.Line(
            name,
            whole(8, 19, size),
            idle_kw=float(whole(2, 12)),
            switch_kwh=float(whole(1, 3)),
            switch_minutes=float(whole(3, 9)),
        )
        for name in ("L1", "L2")
    ]
    instance = sc.Instance(
        jobs,
        whole(0, 7, size, size),
        whole(0, 4, size),
        calendar=Calendar(START),
        setup_kwh=whole(0, 3, size, size) / 2,
        lines=lines,
    )
    return Case(
        instance,
        prices=steps(15, 0.02, 0.5),
        load=steps(15, 0, 25),
        sun=steps(5, -30, 60).clip(0),
        meter_minutes=(15, 5)[seed % 4 == 0],
        demand_charge=float(random.choice([0.05, 0.5, 5])),
        evening_charge=float(random.choice([0, 0.2, 2])),
        peak_so_far=float(whole(10, 60)),
        cap=float(whole(75, 130)),
    )


def _timings(case: Case, at: int, jobs: list[int]) -> tuple[Floats, Floats]:
    """The kW by minute and the tardiness of each way in which the line could run those jobs."""
    instance, line, minutes = case.instance, case.instance.lines[at], len(case.prices)
    idle_kw, off_kwh, off_minutes = (
        line.idle_kw or 0,
        line.switch_kwh or 0,
        line.switch_minutes or 0,
    )
    break_even = max(60 * off_kwh / idle_kw, off_minutes)

    def after(
        before: int | None, free: int, left: list[int], kw: Floats, twt: float
    ) -> Iterator[tuple[Floats, float]]:
        if not left:
            yield kw, twt
        for index in left:
            job, length = instance.jobs[index], int(line.times[index])
            setup = int(
                instance.first_setups[index] if before is None else instance.setups[before, index]
            )
            rest = [each for each in left if each != index]
            last = minutes - length - int(line.times[rest].sum())
            for start in range(max(free + setup, int(job.release)), last + 1):
                new = kw.copy()
                new[start : start + length] += instance.own_powers[index]
                if before is not None and start - free > break_even:
                    new[start - int(off_minutes) : start] += 60 * off_kwh / off_minutes
                else:
                    new[start - setup if before is None else free : start] += idle_kw
                if before is not None and instance.setup_kwh is not None:
                    own = 60 * instance.setup_kwh[before, index] / max(setup, 1)
                    new[start - setup : start + (setup == 0)] += own
                late = job.weight * max(start + length - (job.due or 0), 0)
                yield from after(index, start + length, rest, new, twt + late)

    found = list(after(None, 0, jobs, np.zeros(minutes), 0.0))
    return np.array([kw for kw, _ in found]).reshape(-1, minutes), np.array([t for _, t in found])


@allocating_kernel
def _bill(kw: Floats, own: Floats, prices: Floats, length: int, terms: Floats) -> float:
    """With the site's own energy charge, and infinite above the cap."""
    demand_charge, evening_charge, may_so_far, june_so_far, cap = terms
    bill = may = june = evening = 0.0
    for first in range(0, len(kw), length):
        bought = drawn = 0.0
        for minute in range(first, first + length):
            grid = kw[minute] + own[minute]
            bill += (prices[minute] * max(grid, 0.0) - FEED_IN * max(-grid, 0.0)) / 60
            bought, drawn = bought + max(grid, 0.0), drawn + kw[minute]
        demand = bought / length if drawn else 0.0
        if demand > cap + 1e-9:
            return np.inf
        may = max(may, demand) if first < JUNE else may
        june = max(june, demand) if first >= JUNE else june
        evening = max(evening, demand) if first < 30 else evening
    bill += demand_charge * (max(may - may_so_far, 0.0) + max(june - june_so_far, 0.0))
    return float(bill + evening_charge * max(evening - may_so_far, 0.0))


@allocating_kernel
def _try_pairs(
    one: tuple[Floats, Floats],
    other: tuple[Floats, Floats],
    own: Floats,
    prices: Floats,
    length: int,
    terms: Floats,
    least: Floats,
) -> None:
    kw = np.empty(len(prices))
    for a in range(len(one[1])):
        for b in range(len(other[1])):
            for minute in range(len(kw)):
                kw[minute] = one[0][a, minute] + other[0][b, minute]
            twt = int(one[1][a] + other[1][b])
            least[twt] = min(least[twt], _bill(kw, own, prices, length, terms))


def exact_front(case: Case) -> Floats:
    """Rows of tardiness and bill."""
    own, length, least = case.load - case.sun, case.meter_minutes, np.full(MOST_TWT, np.inf)
    june_so_far = own[JUNE:].clip(0).reshape(-1, length).mean(axis=1).max()
    terms = np.array(
        [case.demand_charge, case.evening_charge, case.peak_so_far, june_so_far, case.cap]
    )
    for lines in product((0, 1), repeat=len(case.instance)):
        one, other = (
            _timings(case, at, [job for job, line in enumerate(lines) if line == at])
            for at in (0, 1)
        )
        _try_pairs(one, other, own, case.prices, length, terms, least)
    least -= _bill(np.zeros(len(own)), own, case.prices, length, terms)
    is_best = least < np.minimum.accumulate(np.r_[np.inf, least[:-1]]) - 1e-9
    return np.column_stack([np.flatnonzero(is_best), least[is_best]])
