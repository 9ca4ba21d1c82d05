"""A run under prices: a price-blind search, its sequences re-timed, and for `auto` a search on."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import moocore
import numpy as np

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.archive import Archive, covers, merge, orders_of
from sched_core.algorithms.auto import search as auto
from sched_core.algorithms.auto.annealing import cheap_successors
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.run import Run
from sched_core.algorithms.shop import priced_annealing
from sched_core.algorithms.shop.market import (
    Market,
    make_market,
    make_plan_archive,
    most_waiting,
    offer_plan,
    plan_of,
    starts_of,
)
from sched_core.algorithms.shop.timing import NEVER_LATER, make_timer, retime
from sched_core.algorithms.team import Team
from sched_core.errors import InputError
from sched_core.model.arrays import Order
from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.pricing import Pricing
from sched_core.model.rates import calendar_for, rates_for
from sched_core.model.schedule import Schedule

# Shares of the budget. The blind search of a large problem gains more than the priced one.
BLIND_SHARES = {12: 0.1, 150: 0.35}
LARGE_BLIND_SHARE, OTHERS_BLIND_SHARE = 0.6, 0.8
SHORTEST_SHARE, RETIMING_SHARE, TIDYING_SHARE = 0.15, 0.1, 0.1
# With it, the energy between jobs is the setup time: least energy is the earliest end.
STOPWATCH = Machine(switches_off=False)


class Replanner:
    """`schedules` gives the front so far; `finish_by` is known once the blind search has ended."""

    def __init__(self, instance: Instance, machine: Machine, pricing: Pricing) -> None:
        assert pricing.minimised
        self._instance, self._machine, self._pricing = instance, machine, pricing
        self._prices = pricing.minimised
        self.finish_by = pricing.finish_minutes(instance)
        self.price_blind: tuple[Schedule, ...] = ()
        self.notes: list[str] = []
        self._unwaiting: list[Schedule] = []
        self._market: Market | None = None
        self._archives: list[Archive] = []
        # Missing prices are named now, not after the search.
        least_end = float(instance.minutes.sum())
        surely = max(float(instance.due.max()), least_end)
        self._check_prices(surely if self.finish_by is None else self.finish_by)

    def search(self, run: Run, algorithm: Algorithm, settings: Any) -> None:
        goes_on = algorithm.searches_under_prices
        sizes = (share for jobs, share in BLIND_SHARES.items() if len(self._instance) <= jobs)
        share = next(sizes, LARGE_BLIND_SHARE) if goes_on else OTHERS_BLIND_SHARE
        self.price_blind = self._blind_front(run, self._machine, share, algorithm.search, settings)
        seeds = list(self.price_blind)
        if self.finish_by is None:
            self.finish_by = max(float(self._instance.due.max()), float(seeds[0].ends[-1]))
        if goes_on and not self._fits(seeds[0]):
            parameters = auto.AutoParameters()
            seeds += self._blind_front(run, STOPWATCH, SHORTEST_SHARE, auto.search, parameters)
        market = self._open_market(run, seeds)
        run.archive = make_plan_archive(market)
        self._archives = [run.archive]
        limit = run.seconds + RETIMING_SHARE * (run.budget.seconds or np.inf) if goes_on else np.inf
        self._retime_seeds(run, market, limit)
        if goes_on and run.archive.size[0]:
            # Set apart, since a full archive could drop one and fall behind the blind front.
            self._archives.append(make_plan_archive(market))
            merge(self._archives[1], run.archive)
            only_tardiness = getattr(settings, "focus", "") == "tardiness"
            self._search_on(run, market, only_tardiness)

    def schedules(self) -> tuple[Schedule, ...]:
        found = list(self._unwaiting)
        if market := self._market:
            for plan in (plan for archive in self._archives for plan in orders_of(archive)):
                order, starts = plan[: len(self._instance)], starts_of(market, plan)
                found.append(Schedule(self._instance, order, self._machine, starts, self._pricing))
        if not found:
            return ()
        best = moocore.is_nondominated([(each.twt, each.spent) for each in found])
        kept = (each for each, is_best in zip(found, best, strict=True) if is_best)
        return tuple(sorted(kept, key=lambda each: each.twt))

    def _check_prices(self, until: float) -> None:
        for curve in filter(None, (self._pricing.prices, self._pricing.carbon)):
            rates_for(curve, self._instance, until)

    def _fits(self, schedule: Schedule) -> bool:
        return self.finish_by is None or bool(schedule.ends[-1] <= self.finish_by + TIME_NOISE)

    def _blind_front(
        self,
        run: Run,
        machine: Machine,
        share: float,
        search: Callable[[Run, Any], None],
        settings: Any,
    ) -> tuple[Schedule, ...]:
        def front_of(part: Run) -> tuple[Schedule, ...]:
            return tuple(
                Schedule(self._instance, order, self._machine, pricing=self._pricing)
                for order in orders_of(part.archive)
            )

        def show(part: Run) -> None:
            self._unwaiting = [s for s in front_of(part) if self._fits(s) and s.is_priced]

        with run.part(self._instance, machine, share, show) as part:
            search(part, settings)
        return front_of(part)

    def _open_market(self, run: Run, seeds: list[Schedule]) -> Market:
        assert self.finish_by is not None
        instance, finish_by = self._instance, self.finish_by
        self._unwaiting = list(filter(self._fits, seeds))
        if not self._unwaiting:
            calendar = calendar_for(self._prices, instance)
            earliest = np.ceil(min(seed.ends[-1] for seed in seeds) - TIME_NOISE)
            asked, found = calendar.to_clock([finish_by, earliest], ending=True)
            if not isinstance(self._pricing.finish_by, int | float | None):
                asked = self._pricing.finish_by.astimezone(calendar.start.tzinfo)
            raise InputError(
                f"No plan was found that ends by {clock(asked, with_year=True)}. The earliest end "
                f"found is {found:%Y-%m-%d %H:%M}, after {earliest:,.0f} working minutes. Set a "
                "later finish-by time."
            )
        self._check_prices(finish_by)
        rates = rates_for(self._prices, instance, finish_by)
        slack = finish_by - min(seed.ends[-1] for seed in self._unwaiting)
        if self._pricing.waiting and slack > (most := most_waiting(len(instance))):
            self.notes.append(f"At this size, waiting is planned for up to {most:,} minutes.")
        self._market = make_market(
            run.problem, instance, self._machine, rates, finish_by, self._pricing.waiting
        )
        return self._market

    def _retime_seeds(self, run: Run, market: Market, limit: float) -> None:
        """Each sequence's two ends, then the points between that some price of tardiness gives.

        Between two points, the price that values them alike finds a third if there is one.
        """
        timer = make_timer(market)

        def timed(seed: Schedule, price: float) -> tuple[float, float]:
            plan = plan_of(seed.order.astype(np.uint16))
            retime(market, timer, plan, price, False)
            return offer_plan(run.archive, market, plan)

        def is_over() -> bool:
            if run.budget.iterations:
                return run.cancelled
            return not run.goes_on() or run.seconds > limit

        spans = deque[tuple[Schedule, tuple[float, float], tuple[float, float]]]()
        for seed in self._unwaiting:
            prices = NEVER_LATER * market.minute_cost, market.minute_cost / NEVER_LATER
            spans.append((seed, timed(seed, prices[0]), timed(seed, prices[1])))
            if is_over():
                return
        noise = market.problem.energy_noise
        while spans and not is_over():
            seed, left, right = spans.popleft()
            if left[0] < right[0] and not covers(run.archive, left[0], right[1]):
                price = (left[1] - right[1]) / (right[0] - left[0])
                middle = timed(seed, price)
                if middle[1] + price * middle[0] < left[1] + price * left[0] - 100 * noise:
                    spans += [(seed, left, middle), (seed, middle, right)]

    def _search_on(self, run: Run, market: Market, only_tardiness: bool) -> None:
        budget, problem = run.budget, market.problem
        candidates = cheap_successors(problem.setup, np.random.default_rng(budget.seed))
        searchers = [
            priced_annealing.make_searcher(
                market, candidates, make_random(budget.seed, thread), only_tardiness
            )
            for thread in range(budget.threads)
        ]

        def tidied(plan: Order) -> Order:
            retime(market, searchers[0].timer, plan, NEVER_LATER * market.minute_cost, True)
            return plan

        began = time.thread_time()
        tidied(orders_of(run.archive)[0])
        seconds_a_plan = time.thread_time() - began
        run.iterations = 0
        with ThreadPoolExecutor(budget.threads, "greensched-anneal") as helpers:
            team = Team(
                run, helpers, [partial(priced_annealing.improve, market, s) for s in searchers]
            )
            for iterations in team.rounds():
                team.work(iterations)
                to_tidy = seconds_a_plan * run.archive.size[0]
                if run.seconds_left <= min(to_tidy, TIDYING_SHARE * (budget.seconds or 0)):
                    break
        # Annealing leaves waits that save nothing. The least-late plans are tidied first.
        plans = orders_of(run.archive)
        run.archive.size[0] = 0
        for index, plan in enumerate(plans):
            offer_plan(
                run.archive, market, tidied(plan) if index < 3 or run.seconds_left > 0 else plan
            )
