"""A run under prices, in three phases.

1. The algorithm searches without prices, as a run of its own. What it finds are the seeds.
2. The seeds get their best start times under the prices.
3. `auto` alone then anneals sequences and waits together.
"""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.archive import offer_order, rows_of
from sched_core.algorithms.failure import check_front
from sched_core.algorithms.priced.finishing import LEAST_LATE_PLANS, Finisher
from sched_core.algorithms.priced.plant import most_waiting, under_prices
from sched_core.algorithms.priced.retiming import retimings
from sched_core.algorithms.priced.searcher import PricedSearcher
from sched_core.algorithms.priced.tied import TiedPricedSearcher, WaitDropper, WaitSearcher
from sched_core.algorithms.priced.timing import Timer, make_timer, tidy
from sched_core.algorithms.run import Run, best_of
from sched_core.algorithms.shop.plans import PlanFindings
from sched_core.algorithms.shop.search import annealing_team, search_setup
from sched_core.algorithms.shop.searcher import Searcher
from sched_core.algorithms.shop.tied.rows import plan_findings
from sched_core.errors import InputError
from sched_core.model.arrays import Order
from sched_core.model.calendar import clock
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import make_plant
from sched_core.model.rates import calendar_for, rates_for
from sched_core.model.schedule import Schedule

# The first phase's share of the budget, up to so many jobs: a large problem gains more from it.
BLIND_SHARES = {12: 0.1, 150: 0.3}
LARGE_BLIND_SHARE = 0.55
BLIND_SHARE_WITHOUT_ANNEALING = 0.8
SHORTENING_SHARE = 0.6  # Of the first phase on one machine goes to least changeover time.
SECOND_TRY_SHARE = 0.8  # Of the time left, if the first phase found no plan that keeps the rules.
WAIT_ANNEALS_A_SEED = 64
RETIMING_SHARE = 0.22  # The most for the second phase, if a third follows.


def _unrounded(schedule: Schedule) -> Schedule:
    """Jobs that wait only for the next whole minute start at once."""
    holds = schedule.holds
    holds[schedule.order[schedule.waits < 1]] = 0
    return schedule.held(holds)


class Replanner:
    """`schedules` gives the front so far; `finish_by` is known once the first phase has ended."""

    def __init__(self, run: Run) -> None:
        assert run.pricing and run.pricing.minimised
        instance = run.instance
        self._run, self._instance, self._pricing = run, instance, run.pricing
        self._prices = run.pricing.minimised
        self.finish_by = run.pricing.finish_minutes(instance)
        self.price_blind: tuple[Schedule, ...] = ()
        self.notes: list[str] = []
        self._seeds_in_time: list[Schedule] = []  # No job of theirs waits for a price.
        # The second phase's front. A full archive could drop some of it during the third.
        self._retimed: list[Order] = []
        self._last_due = float(instance.due.max(where=np.isfinite(instance.due), initial=0))
        # Missing prices are named now, not after the search.
        least_end = max(self._last_due, float(instance.minutes.sum()) / len(instance.all_lines))
        self._check_prices(least_end if self.finish_by is None else self.finish_by)

    def search(
        self, algorithm: Algorithm, settings: Any, agree: Callable[[float], float] | None = None
    ) -> None:
        """`agree` gets the default finish-by time, and returns the one to use."""
        run, anneals = self._run, algorithm.searches_under_prices
        seeds = self._find_seeds(algorithm, settings, agree)
        self._seeds_in_time = list(filter(self._ends_in_time, seeds))
        may_end_sooner = anneals and not self._instance.is_plain
        if not (self._seeds_in_time or may_end_sooner):
            raise self._too_early(seeds)

        plans = self._begin_under_prices(seeds)
        only_time = getattr(settings, "focus", "front") != "front"
        if self._instance.is_tied:
            self._anneal_tied(plans, anneals, only_time)
        else:
            timer = make_timer(plans.plant)
            self._retime_seeds(plans, timer, RETIMING_SHARE if anneals else np.inf)
            if anneals:
                self._retimed = list(rows_of(plans.archive))
                self._anneal(plans, PricedSearcher, partial(tidy, plans.plant, timer), only_time)
        if not (self._seeds_in_time or run.has_front):
            raise self._too_early(seeds)

    def schedules(self) -> tuple[Schedule, ...]:
        run = self._run
        starts = filter(self._ends_in_time, run.valid_starts)
        retimed = list(map(run.findings.schedule_of, self._retimed)) if run.findings else []
        front = best_of([*starts, *self._seeds_in_time, *run.front(), *retimed])
        # Rounding starts to whole minutes can cost a little lateness, which would leave a dear plan
        # that never waits as the least late.
        waiting = [each for each in front if each not in self._seeds_in_time][:LEAST_LATE_PLANS]
        return best_of([*front, *map(_unrounded, [*waiting, *retimed[:1]])])

    def _find_seeds(
        self, algorithm: Algorithm, settings: Any, agree: Callable[[float], float] | None
    ) -> list[Schedule]:
        """The first phase. It also settles `price_blind` and `finish_by`."""
        run, share, shortening = self._run, BLIND_SHARE_WITHOUT_ANNEALING, 0.0
        if algorithm.searches_under_prices:
            shares = (each for jobs, each in BLIND_SHARES.items() if len(self._instance) <= jobs)
            share = next(shares, LARGE_BLIND_SHARE)
            # On one machine, less changeover time is an earlier end, and so more time to wait.
            if self._instance.is_plain:
                shortening = SHORTENING_SHARE
        self.price_blind = self._blind_front(
            "energy", share * (1 - shortening), algorithm, settings
        )
        seeds = list(self.price_blind)
        if run.start and run.valid_starts:
            seeds.append(run.start.without_holds().under(run.machine, run.pricing))
        if self.finish_by is None:
            own = max(self._last_due, seeds[0].end, *(each.end for each in run.valid_starts))
            if self._instance.time_objective == "makespan":  # Or no plan could end any later.
                own = max(own, *(each.end for each in seeds))
            self.finish_by = agree(own) if agree else own
        if shortening:
            if not self._ends_in_time(seeds[0]):  # A focus on tardiness would find none that does.
                settings = algorithm.parameters()
            seeds += self._blind_front(
                "changeovers", share * shortening, algorithm, settings, known=seeds
            )
        return seeds

    def _blind_front(
        self,
        objective: str,
        share: float,
        algorithm: Algorithm,
        settings: Any,
        known: Iterable[Schedule] = (),
    ) -> tuple[Schedule, ...]:
        run = self._run

        def front_of(part: Run) -> tuple[Schedule, ...]:
            return tuple(each.under(run.machine, self._pricing) for each in part.front_with_start())

        def show(part: Run) -> None:
            in_time = filter(self._ends_in_time, front_of(part))
            self._seeds_in_time = [each for each in in_time if each.is_priced]

        def search_part(share: float) -> Run:
            with run.part(objective, share, show) as part:
                for each in known:
                    offer_order(part.archive, part.problem, each.order.astype(np.uint16))
                algorithm.run(part, settings)
            return part

        part = search_part(share)
        # Prices are of no use until some plan keeps the rules, so that may take most of the time.
        may_find_one = algorithm.shop_search and not part.proof.whole_front
        if not part.has_front and may_find_one and run.budget.seconds:
            part = search_part(SECOND_TRY_SHARE * run.seconds_left / run.budget.seconds)
        check_front(part)
        return front_of(part)

    def _begin_under_prices(self, seeds: list[Schedule]) -> PlanFindings:
        assert self.finish_by is not None
        run, instance, finish_by = self._run, self._instance, self.finish_by
        self._check_prices(finish_by)
        slack, most = finish_by - min(seed.end for seed in seeds), most_waiting(len(instance))
        if self._pricing.waiting and slack > most:
            self.notes.append(f"At this size, waiting is planned for up to {most:,} minutes.")
        plant = make_plant(instance, run.machine, run.objective)
        plant = under_prices(plant, instance, self._prices, finish_by, self._pricing.waiting)
        plans = plan_findings(plant, instance, run.machine, run.pricing)
        plans.begin_with(map(plans.row_like, seeds))
        run.keep(plans)
        return plans

    def _retime_seeds(self, plans: PlanFindings, timer: Timer, share: float) -> None:
        """The second phase. On an iteration budget it runs to its end, so as to be repeatable."""
        run = self._run
        until = run.seconds + share * (run.budget.seconds or np.inf)
        for _ in retimings(plans.archive, plans.plant, timer, self._seeds_in_time):
            if run.cancelled:
                return
            if not run.budget.iterations and (not run.goes_on() or run.seconds > until):
                return

    def _anneal(
        self,
        plans: PlanFindings,
        kind: type[Searcher],
        tidy_plan: Callable[[Order], None],
        only_time: bool,
        most_anneals: float = np.inf,
    ) -> None:
        """The third phase."""
        run = self._run
        finisher = Finisher(run, plans, tidy_plan, len(self._seeds_in_time) + len(self._retimed))
        run.iterations = 0  # An iteration budget holds for each phase.
        with annealing_team(run, plans, kind, only_time) as team:
            for iterations in team.rounds():
                team.work(iterations)
                if run.seconds_left <= finisher.seconds_needed() or run.iterations >= most_anneals:
                    break
        finisher.tidy_archive()

    def _anneal_tied(self, plans: PlanFindings, moves_jobs: bool, only_time: bool) -> None:
        """No line can be timed alone, so annealing the waits takes the second phase's place."""
        run = self._run
        tidy_plan = WaitDropper(search_setup(run, plans, only_time), run.budget.seed, 0).tidy
        if moves_jobs:
            self._anneal(plans, TiedPricedSearcher, tidy_plan, only_time)
            return
        iterations, anneals = run.iterations, WAIT_ANNEALS_A_SEED * len(self._seeds_in_time)
        self._anneal(plans, WaitSearcher, tidy_plan, only_time, anneals)
        run.iterations = iterations  # They count the algorithm's own.

    def _check_prices(self, until: float) -> None:
        for curve in filter(None, (self._pricing.prices, self._pricing.carbon)):
            for line, line_clock in enumerate(self._instance.clocks):
                rates_for(curve, self._instance, line_clock.to_line(np.array([until]))[0], line)

    def _ends_in_time(self, schedule: Schedule) -> bool:
        return self.finish_by is None or schedule.end <= self.finish_by + TIME_NOISE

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
