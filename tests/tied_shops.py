"""Random shops whose lines are tied, and a plain-Python evaluator that goes minute by minute."""

from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from tests.shops import PlainShop, random_shop


def random_tied_shop(seed, size, lines, *, hours=False, strict=0.1, makespan=False):
    """`random_shop`, with jobs that follow others, a mould, operators and a setter."""
    shop, random = (
        random_shop(seed, size, lines, hours=hours, strict=strict),
        np.random.default_rng([seed, 1]),
    )
    jobs = []
    for at, job in enumerate(shop.jobs):
        earlier = [f"j{each}" for each in range(max(at - 4, 0), at) if random.random() < 0.25]
        needs = {"Mould": random.random() < 0.4, "Operators": random.choice([0, 0, 1, 1, 2, 3])}
        jobs.append(
            replace(
                job,
                after=earlier,
                wait_after=float(random.choice([0, 0, 15])),
                needs={name: int(units) for name, units in needs.items()},
            )
        )
    crews = [(), "Setter", "Setter", {"Setter": 1, "Operators": 1}]
    return shop.changed(
        jobs=jobs,
        lines=[replace(line, changeover_needs=crews[random.integers(4)]) for line in shop.lines],
        resources={"Mould": 1, "Operators": 4, "Setter": 1 + seed % 5 // 4},
        time_objective="makespan" if makespan else "tardiness",
    )


class PlainTiedShop(PlainShop):
    """Each line is `PlainShop`'s to judge. This adds what ties them."""

    def setup_of(self, line, before, job):
        table = self.instance.lines[line].table
        if before is None:
            return int(table.first_minutes[table.kinds[job]])
        return int(self.tables[line][0][before, job])

    def held(self, line, job, setup, start):
        """Units by (resource, the plant's minute), and the job's end. `start` is the line's."""
        minutes, own = self.open[line], self.instance.lines[line]
        end, held = minutes[start + int(own.times[job]) - 1] + 1, Counter()
        for name, units in self.instance.jobs[job].needs:
            held.update({(name, at): units for at in range(minutes[start - setup], end)})
        for name, units in own.changeover_needs if setup else ():
            span = range(minutes[start - setup], minutes[start - 1] + 1)
            held.update({(name, at): units for at in span})
        return held, end

    def is_over(self, held, more):
        capacities = dict(self.instance.resources)
        return any(held[key] + units > capacities.get(key[0], 1) for key, units in more.items())

    def ready(self, job, ends):
        if self.instance.jobs[job].running:
            return 0
        jobs = {each.name: (at, each) for at, each in enumerate(self.instance.jobs)}
        earlier = [jobs[name] for name in self.instance.jobs[job].after]
        return max((ends[at] + each.wait_after for at, each in earlier), default=0)

    def figures(self, schedule, prices=None):
        """As `PlainShop`'s, with the makespan in the place of TWT where that counts."""
        figures, held, ends = super().figures(schedule, prices), Counter(), {}
        if figures is None:
            return None
        for line, part in schedule.parts():
            before = None
            for job, start in zip(schedule.order[part], schedule.starts[part], strict=True):
                own_start = bisect_left(self.open[line], start - 1e-5)
                more, ends[job] = self.held(line, job, self.setup_of(line, before, job), own_start)
                if self.is_over(held, more):
                    return None
                held.update(more)
                before = job
        starts = zip(schedule.order, schedule.starts, strict=True)
        if any(start < self.ready(job, ends) - 1e-5 for job, start in starts):
            return None
        if self.instance.time_objective == "makespan":
            return (max(ends.values()), *figures[1:])
        return figures

    def every_plan(self, placed=(), held=None, ends=None, seen=None):
        """Jobs are taken in every order. Each goes last on every line, at the first minute that
        works."""
        held, ends, seen = held or Counter(), ends or {}, set() if seen is None else seen
        jobs = self.instance.jobs
        if frozenset(placed) in seen:
            return
        seen.add(frozenset(placed))
        if len(placed) == len(jobs):
            yield from self._figures_of(placed, ends)
        done = {jobs[job].name for job in ends}
        for job, line in product(set(range(len(jobs))) - set(ends), range(len(self.open))):
            if not (done.issuperset(jobs[job].after) and self.instance.allowed[line, job]):
                continue
            before, free = None, 0
            for each, on, start in placed:
                if on == line:
                    before, free = each, start + int(self.instance.lines[line].times[each])
            setup = self.setup_of(line, before, job)
            ready = max(self.ready(job, ends), jobs[job].release, jobs[job].fixed_start or 0)
            start = max(free + setup, bisect_left(self.open[line], ready))
            if self.is_over(Counter(), self.held(line, job, setup, start)[0]):
                continue
            while self.is_over(held, self.held(line, job, setup, start)[0]):
                start += 1
            more, end = self.held(line, job, setup, start)
            yield from self.every_plan(
                (*placed, (job, line, start)), held + more, ends | {job: end}, seen
            )

    def _figures_of(self, placed, ends):
        parts = []
        for line, minutes in enumerate(self.open):
            own = [(job, minutes[start]) for job, on, start in placed if on == line]
            parts.append(self.line(line, [job for job, _ in own], [start for _, start in own]))
        if None not in parts:
            twt, *others = map(sum, zip(*parts, strict=True))
            yield max(ends.values()) if self.instance.time_objective == "makespan" else twt, *others
