"""A run under prices: a price-blind search, its sequences re-timed, and for `auto` a search on."""

import time
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.archive import Archive, offer_order, orders_of
from sched_core.algorithms.failure import check_front
from sched_core.algorithms.run import Run, best_of
from sched_core.algorithms.shop.improving import PricedSearcher
from sched_core.algorithms.shop.market import most_waiting, under_prices
from sched_core.algorithms.shop.plans import offer_plan, plan_of
from sched_core.algorithms.shop.retiming import retimings
from sched_core.algorithms.shop.search import annealing_team, offer_starts, work_on_plans
from sched_core.algorithms.shop.timing import NEVER_LATER, Timer, make_timer, retime
from sched_core.errors import InputError
from sched_core.model.arrays import Order
from sched_core.model.calendar import clock
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, make_plant
from sched_core.model.rates import calendar_for, rates_for
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import laid_out, sequences_of

# Shares of the budget. The blind search of a large problem gains more than the priced one.
BLIND_SHARES = {12: 0.1, 150: 0.3}
LARGE_BLIND_SHARE, OTHERS_BLIND_SHARE = 0.55, 0.8
RETIMING_SHARE, TIDYING_SHARE = 0.22, 0.12
SHORTENING_SHARE = 0.6  # Of the blind search's.
READING_SHARE = 0.2  # The most that is left for working out schedules of several lines.
LEAST_LATE_PLANS = 3


def _unrounded(schedule: Schedule) -> Schedule:
    """Jobs that wait only for the next whole minute start at once."""
    holds = schedule.holds
    holds[schedule.order[schedule.waits < 1]] = 0
    return schedule.held(holds)


class Replanner:
    """`schedules` gives the front so far; `finish_by` is known once the blind search has ended."""

    def __init__(self, run: Run) -> None:
        assert run.pricing and run.pricing.minimised
        self._run, self._instance, self._pricing = run, run.instance, run.pricing
        self._prices = run.pricing.minimised
        self.finish_by = run.pricing.finish_minutes(instance := run.instance)
        self.price_blind: tuple[Schedule, ...] = ()
        self.notes: list[str] = []
        self._unwaiting: list[Schedule] = []
        self._retimed: Archive | None = None
        self._last_due = float(instance.due.max(where=np.isfinite(instance.due), initial=0))
        # Missing prices are named now, not after the search.
        surely = max(self._last_due, float(instance.minutes.sum()) / len(instance.all_lines))
        self._check_prices(surely if self.finish_by is None else self.finish_by)

    def search(
        self, algorithm: Algorithm, settings: Any, agree: Callable[[float], float] | None = None
    ) -> None:
        run, goes_on = self._run, algorithm.searches_under_prices
        sizes = (share for jobs, share in BLIND_SHARES.items() if len(self._instance) <= jobs)
        share = next(sizes, LARGE_BLIND_SHARE) if goes_on else OTHERS_BLIND_SHARE
        # On one machine, less changeover time is an earlier end, and so more time to wait.
        shortening = SHORTENING_SHARE * (goes_on and self._instance.is_plain)
        self.price_blind = self._blind_front(
            "energy", share * (1 - shortening), algorithm, settings
        )
        seeds = list(self.price_blind)
        if run.start and run.valid_starts:
            seeds.append(
                laid_out(self._instance, sequences_of(run.start), run.machine, run.pricing)
            )
        if self.finish_by is None:
            own = max(self._last_due, seeds[0].end, *(each.end for each in run.valid_starts))
            self.finish_by = agree(own) if agree else own
        if shortening:
            aims = settings if self._fits(seeds[0]) else algorithm.parameters()
            seeds += self._blind_front("changeovers", share * shortening, algorithm, aims, seeds)
        self._unwaiting = list(filter(self._fits, seeds))
        if not self._unwaiting and (self._instance.is_plain or not goes_on):
            raise self._too_early(seeds)
        plant = self._open_market(seeds)
        limit = run.seconds + RETIMING_SHARE * (run.budget.seconds or np.inf) if goes_on else np.inf
        self._retime_seeds(plant, timer := make_timer(plant), limit)
        if goes_on:
            # Set apart, since a full archive could drop one and fall behind the blind front.
            self._retimed = deepcopy(run.archive)
            self._search_on(plant, timer, getattr(settings, "focus", "") == "tardiness")
        if not (self._unwaiting or run.has_front):
            raise self._too_early(seeds)

    def schedules(self) -> tuple[Schedule, ...]:
        found = [*filter(self._fits, self._run.valid_starts), *self._unwaiting, *self._run.front()]
        found += map(self._run.read, orders_of(self._retimed)) if self._retimed else []
        # Rounding starts to whole minutes can cost a little lateness, which would leave a dear plan
        # that never waits as the least late.
        front = best_of(found)
        waiting = [each for each in front if each not in self._unwaiting][:LEAST_LATE_PLANS]
        if self._retimed and self._retimed.size[0]:
            waiting.append(self._run.read(orders_of(self._retimed)[0]))
        return best_of([*front, *map(_unrounded, waiting)])

    def _check_prices(self, until: float) -> None:
        for curve in filter(None, (self._pricing.prices, self._pricing.carbon)):
            for line, line_clock in enumerate(self._instance.clocks):
                rates_for(curve, self._instance, line_clock.to_line(np.array([until]))[0], line)

    def _fits(self, schedule: Schedule) -> bool:
        return self.finish_by is None or schedule.end <= self.finish_by + TIME_NOISE

    def _blind_front(
        self,
        objective: str,
        share: float,
        algorithm: Algorithm,
        settings: Any,
        known: Iterable[Schedule] = (),
    ) -> tuple[Schedule, ...]:
        def front_of(part: Run) -> tuple[Schedule, ...]:
            return tuple(
                each.under(part.machine, self._pricing) for each in part.front_with_start()
            )

        def show(part: Run) -> None:
            self._unwaiting = [s for s in front_of(part) if self._fits(s) and s.is_priced]

        with self._run.part(objective, share, show) as part:
            for each in known:
                offer_order(part.archive, part.problem, each.order.astype(np.uint16))
            algorithm.run(part, settings)
            # Prices are of no use until some plan keeps the rules, so that may take all the time.
            if (
                not part.has_front
                and algorithm.shop_search
                and part.budget.seconds
                and not part.proof.whole_front
            ):
                part.budget = replace(
                    part.budget, seconds=part.seconds + 0.8 * self._run.seconds_left
                )
                algorithm.run(part, settings)
        check_front(part)
        return front_of(part)

    def _too_early(self, seeds: list[Schedule]) -> InputError:
        calendar = calendar_for(self._prices, self._instance)
        earliest = np.ceil(min(seed.end for seed in seeds) - TIME_NOISE)
        asked, found = calendar.to_clock([self.finish_by or 0, earliest], ending=True)
        if isinstance(self._pricing.finish_by, datetime):
            asked = self._pricing.finish_by.astimezone(calendar.start.tzinfo)
        return InputError(
            f"No plan was found that ends by {clock(asked, with_year=True)}. The earliest end "
            f"found is {found:%Y-%m-%d %H:%M}, after {earliest:,.0f} working minutes. Set a "
            "later finish-by time."
        )

    def _open_market(self, seeds: list[Schedule]) -> Plant:
        assert self.finish_by is not None
        run, finish_by = self._run, self.finish_by
        self._check_prices(finish_by)
        slack = finish_by - min(seed.end for seed in seeds)
        if self._pricing.waiting and slack > (most := most_waiting(len(self._instance))):
            self.notes.append(f"At this size, waiting is planned for up to {most:,} minutes.")
        plant = make_plant(self._instance, run.machine, run.objective)
        plant = under_prices(plant, self._instance, self._prices, finish_by, self._pricing.waiting)
        work_on_plans(run, plant)
        offer_starts(run, plant, (plan_of(plant, each.order, each.line_of) for each in seeds))
        return plant

    def _retime_seeds(self, plant: Plant, timer: Timer, limit: float) -> None:
        run = self._run
        for _ in retimings(run.archive, plant, timer, self._unwaiting):
            if run.cancelled or (
                not run.budget.iterations and (not run.goes_on() or run.seconds > limit)
            ):
                return

    def _search_on(self, plant: Plant, timer: Timer, only_tardiness: bool) -> None:
        run, starts = self._run, np.zeros(plant.size)
        assert run.closest is not None

        def tidied(plan: Order) -> Order:
            retime(plant, timer, plan, NEVER_LATER * timer.minute_cost, True)
            return plan

        began = time.thread_time()
        tidied(run.closest.copy())
        seconds_a_plan = time.thread_time() - began
        _ = best_of([run.read(orders_of(run.archive)[0])] if run.has_front else [])
        seconds_to_read = time.thread_time() - began - seconds_a_plan
        run.iterations, budget = 0, run.budget.seconds or 0

        def to_read(plans: int) -> float:
            others = len(self._unwaiting) + (self._retimed.size[0] if self._retimed else 0)
            return float(
                min(
                    seconds_to_read * (plans + others),
                    READING_SHARE * budget * self._instance.has_lines,
                )
            )

        with annealing_team(run, plant, PricedSearcher, only_tardiness) as team:
            for iterations in team.rounds():
                team.work(iterations)
                to_tidy = min(seconds_a_plan * run.archive.size[0], TIDYING_SHARE * budget)
                if run.seconds_left <= to_tidy + to_read(run.archive.size[0]):
                    break
        # Annealing leaves waits that save nothing. The least-late plans are tidied first.
        plans = orders_of(run.archive)
        run.archive.size[0] = 0
        for index, plan in enumerate(plans):
            offer_plan(
                run.archive,
                plant,
                tidied(plan)
                if index < LEAST_LATE_PLANS or run.seconds_left > to_read(len(plans))
                else plan,
                starts,
            )
