"""Random shops with every rule, and a plain-Python evaluator that goes minute by minute."""

from bisect import bisect_left
from datetime import datetime, timedelta
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations
from zoneinfo import ZoneInfo

import numpy as np

import sched_core as sc
from sched_core.model.calendar import Calendar, Shift
from tests.helpers import plain_front

BERLIN = ZoneInfo("Europe/Berlin")
START = datetime(2025, 10, 25, 20, tzinfo=BERLIN)  # The clocks go back seven hours later.
HORIZON = 5 * 1440


def random_shop(seed, size, lines, *, hours=False, strict=0.25):
    random = np.random.default_rng(seed)

    def whole(low, high, shape=None):
        return random.integers(low, high, shape).astype(float)

    def hours_of(at):
        if not hours or at == 1:
            return {
                "closed_periods": [(START + timedelta(hours=1), START + timedelta(hours=2.5))]
                * hours
            }
        return {
            "shifts": [
                Shift(day, hour * 60, hour * 60 + 100 + 30 * at)
                for day in range(7)
                for hour in range(0, 24, 4)
            ]
        }

    span, families = (
        90 * size // lines + 60,
        random.integers(0, 3, size) if seed % 2 else np.arange(size),
    )
    between = np.ix_(families, families)
    times = np.where(random.random((lines, size)) < 0.2, np.nan, whole(10, 90, (lines, size)))
    home = random.integers(0, lines, size)
    times[home, range(size)] = whole(10, 90, size)
    jobs = []
    for j in range(size):
        release = float(whole(0, span // 2)) * (random.random() < 0.5)
        due = None if random.random() < 0.15 else release + float(whole(40, span + 41))
        is_pinned = j == 0 and seed % 3 == 0
        jobs.append(
            sc.Job(
                f"j{j}",
                1.0,
                due,
                float(whole(0, 6)),
                float(whole(5, 30)) if j % 3 == 0 else None,
                f"f{families[j]}",
                None,
                release,
                bool(random.random() < strict and not is_pinned),
                f"L{home[j]}" if random.random() < 0.1 else None,
                release + 20 if is_pinned and not hours else None,
            )
        )
    shop = [
        sc.Line(
            f"L{at}",
            times[at],
            *whole(2, 20, 2),
            float(whole(0, 5)),
            float(whole(0, 30)) if at else None,
            setups=whole(0, 50, (size + 3, size + 3))[between] if at == 1 else None,
            **hours_of(at),
        )
        for at in range(lines)
    ]
    return sc.Instance(
        jobs,
        whole(0, 50, (size + 3, size + 3))[between],
        whole(0, 30, size + 3)[families],
        calendar=Calendar(START) if hours else None,
        setup_kwh=whole(0, 6, (size + 3, size + 3))[between],
        forbidden=(random.random((size + 3, size + 3)) < strict / 2)[between],
        lines=shop,
    )


@cache
def open_minutes(start, shifts, *stops):
    def works(at):
        minute = 60 * at.hour + at.minute
        # The hour that comes twice lies within one shift or within one break.
        is_on = not shifts or any(d == at.weekday() and b <= minute < e for d, b, e in shifts)
        if shifts and at.fold:
            is_on = any(d == at.weekday() and b < 180 <= e for d, b, e in shifts)
        return is_on

    stamps = start.timestamp() + 60 * np.arange(HORIZON)
    if stops:
        is_stopped = [(a.timestamp() <= stamps) & (stamps < b.timestamp()) for a, b in stops]
        return open_minutes(start, shifts) & ~np.any(is_stopped, axis=0)
    return np.array([works(datetime.fromtimestamp(at, BERLIN)) for at in stamps])


class PlainShop:
    """For whole minutes. `open[line][k]` is the plant's minute, and the moment, of its k-th."""

    def __init__(self, instance, machine=None):
        self.instance, self.machine = instance, machine or sc.Machine()
        start = instance.calendar.start if instance.calendar else START
        hours = [(start, tuple(line.shifts or ()), *line.closed_periods) for line in instance.lines]
        plant = np.cumsum(np.any([open_minutes(*each) for each in hours], axis=0)) - 1
        works = [
            open_minutes(*each, *line.downtime)
            for each, line in zip(hours, instance.lines, strict=True)
        ]
        self.elapsed = [np.flatnonzero(each) for each in works]
        self.open = [plant[each].tolist() for each in self.elapsed]
        self.tables = [
            [table.by_job(getattr(table, part)) for part in ("minutes", "kwh", "forbidden")]
            for table in (line.table for line in instance.lines)
        ]

    def line(self, at, order, starts=None, prices=None, drawn=None):
        """(TWT, kW·min, processing's share, setups, cost), or None if a rule is broken. Its kW are
        added to `drawn`, by minute on the clock."""
        line, minutes = self.instance.lines[at], self.open[at]
        machine, (setups, kwh, forbidden) = line.machine_from(self.machine), self.tables[at]
        twt, draws, working, changing, free, before = 0, [], 0, 0, 0, None
        for position, index in enumerate(order):
            job = self.instance.jobs[index]
            if np.isnan(line.times[index]) or job.line not in (None, line.name):
                return None
            if before is not None and forbidden is not None and forbidden[before, index]:
                return None
            setup = int(
                line.table.first_minutes[line.table.kinds[index]]
                if before is None
                else setups[before, index]
            )
            start = max(free + setup, bisect_left(minutes, max(job.release, job.fixed_start or 0)))
            if job.fixed_start is None and not job.running:
                start = max(start, bisect_left(minutes, job.frozen_until) + setup)
            if starts is not None:
                if bisect_left(minutes, starts[position]) < start:
                    return None
                start = bisect_left(minutes, starts[position])
            end = start + int(line.times[index])
            late = 0 if job.due is None else max(0, minutes[end - 1] + 1 - job.due)
            if (job.firm and late) or job.fixed_start not in (None, minutes[start]):
                return None
            if job.running and start:
                return None
            kw = machine.run_kw if job.power_kw is None else job.power_kw
            draws.append((kw * (end - start), start, end))
            if before is None or start - free <= machine.break_even_minutes:
                idling = setup if before is None else start - free
                draws.append((machine.idle_kw * idling, start - idling, start))
            else:
                draws.append((60 * machine.switch_kwh, start - int(machine.switch_minutes), start))
            if before is not None and kwh is not None:
                draws.append((60 * kwh[before, index], start - setup, start))
            if before is None and line.table.first_kwh is not None:
                draws.append(
                    (60 * line.table.first_kwh[line.table.kinds[index]], start - setup, start)
                )
            twt, working, changing = (
                twt + job.weight * late,
                working + kw * (end - start),
                changing + setup,
            )
            free, before = end, index
        for energy, a, b in draws if drawn is not None else ():
            drawn[self.elapsed[at][a : max(b, a + 1)]] += energy / max(b - a, 1)
        cost = (
            0
            if prices is None
            else sum(
                energy * prices[self.elapsed[at][a : max(b, a + 1)]].mean() / 60
                for energy, a, b in draws
            )
        )
        return twt, sum(draw[0] for draw in draws), working, changing, cost

    def figures(self, schedule, prices=None):
        parts = [
            self.line(at, schedule.order[part], schedule.starts[part], prices)
            for at, part in schedule.parts()
        ]
        return None if None in parts else tuple(np.sum(parts, axis=0))

    def every_plan(self):
        size, lines, on_line = len(self.instance), len(self.open), cache(self.line)
        for order in permutations(range(size)):
            for cuts in combinations_with_replacement(range(size + 1), lines - 1):
                edges = pairwise([0, *cuts, size])
                parts = [on_line(at, order[first:stop]) for at, (first, stop) in enumerate(edges)]
                if None not in parts:
                    yield tuple(map(sum, zip(*parts, strict=True)))

    def front(self, objective="energy"):
        """Rows of TWT, the second objective and the least changeover time among ties."""
        has_lines = len(self.open) > 1
        points = {
            (
                round(twt, 6),
                round(
                    setups
                    if objective == "changeovers"
                    else (energy - working * (not has_lines)) / 60,
                    6,
                ),
                setups,
            )
            for twt, energy, working, setups, _ in self.every_plan()
        }
        return plain_front(points)
