"""A run under prices, in three phases.

1. The algorithm searches without prices, as a run of its own. What it finds are the seeds.
2. The seeds get their best start times under the prices.
3. `auto` alone then anneals sequences and waits together.

Where the meter counts, the lines are first timed apart, for the kWh alone. Those plans are then
laid out under lower and lower levels, and annealed as tied ones.
"""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.archive import rows_of
from sched_core.algorithms.priced.by_makespan import only_its_end_ties, plans_by_end
from sched_core.algorithms.priced.finishing import LEAST_LATE_PLANS, Finisher
from sched_core.algorithms.priced.metered import (
    first_rows,
    meter_counts,
    metered_findings,
    row_with_waits,
    under_lower_levels,
    with_sun_in_prices,
)
from sched_core.algorithms.priced.plant import most_waiting, under_prices
from sched_core.algorithms.priced.retiming import retimings
from sched_core.algorithms.priced.searcher import PricedSearcher
from sched_core.algorithms.priced.seeding import blind_front
from sched_core.algorithms.priced.tied import TiedPricedSearcher, WaitDropper, WaitSearcher
from sched_core.algorithms.priced.timing import Timer, make_timer, tidy
from sched_core.algorithms.run import Run, best_of
from sched_core.algorithms.shop.plans import PlanFindings
from sched_core.algorithms.shop.search import annealing_team, search_setup
from sched_core.algorithms.shop.searcher import Searcher
from sched_core.algorithms.shop.tied.rows import TiedFindings, plan_findings
from sched_core.errors import InputError
from sched_core.model.arrays import Order
from sched_core.model.calendar import clock
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import make_plant
from sched_core.model.prices import Prices, Tariff
from sched_core.model.rates import rates_for
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of

# The first phase's share of the budget, up to so many jobs: a large problem gains more from it.
BLIND_SHARES = {12: 0.1, 150: 0.3}
LARGE_BLIND_SHARE = 0.55
BLIND_SHARE_WITHOUT_ANNEALING = 0.8
SHORTENING_SHARE = 0.8  # Of the first phase on one machine goes to least changeover time.
WAIT_ANNEALS_A_SEED = 64
RETIMING_SHARE = 0.22  # The most for the second phase, if a third follows.
# Where the meter counts, of the time left: for timing the lines apart, and for the first levels.
APART_SHARE, SWEEP_SHARE = 0.3, 0.15
BY_ENDS_SHARE = 0.6  # Of the time left, the most for the first plans under the makespan.
PLANS_SWEPT = 8
FREE = Prices(Tariff(0.0))  # For the peak, the kWh cost nothing.


def _unrounded(schedule: Schedule) -> Schedule:
    """Jobs that wait only for the next whole minute start at once."""
    holds = schedule.holds
    holds[schedule.order[schedule.waits < 1]] = 0
    return schedule.held(holds)


def _has_figures(schedule: Schedule) -> bool:
    """Whether the prices, the load and the sun reach to its end."""
    try:
        _ = schedule.spent, schedule.cost, schedule.co2_kg
    except InputError:
        return False
    return True


class Replanner:
    """`schedules` gives the front so far; `finish_by` is known once the first phase has ended."""

    def __init__(self, run: Run) -> None:
        assert run.pricing and run.pricing.plans_starts
        instance = run.instance
        self._run, self._instance, self._pricing = run, instance, run.pricing
        self._prices = run.pricing.minimised or FREE
        self._is_plain = instance.is_plain and cap_of(run.pricing) is None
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
        may_end_sooner = anneals and not self._is_plain
        if not (self._seeds_in_time or may_end_sooner):
            raise self._too_early(seeds)

        plans = self._begin_under_prices(seeds)
        only_time = getattr(settings, "focus", "front") != "front"
        if isinstance(plans, TiedFindings):
            if plans.plant.most_waiting and only_its_end_ties(self._instance):
                self._begin_by_ends(plans, seeds, anneals)
            if plans.limiter:
                self._begin_metered(plans, anneals, only_time)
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
        unrounded = map(_unrounded, [*waiting, *retimed[:1]])
        return best_of([*front, *(each for each in unrounded if not each.breaches)])

    def _find_seeds(
        self, algorithm: Algorithm, settings: Any, agree: Callable[[float], float] | None
    ) -> list[Schedule]:
        """The first phase. It also settles `price_blind` and `finish_by`."""
        run, share, shortening = self._run, BLIND_SHARE_WITHOUT_ANNEALING, 0.0
        if algorithm.searches_under_prices:
            shares = (each for jobs, each in BLIND_SHARES.items() if len(self._instance) <= jobs)
            share = next(shares, LARGE_BLIND_SHARE)
            # On one machine, less changeover time is an earlier end, and so more time to wait.
            if self._is_plain:
                shortening = SHORTENING_SHARE
        self.price_blind = blind_front(
            run, "energy", share * (1 - shortening), algorithm, settings, self._show
        )
        seeds = list(self.price_blind)
        if run.start and run.valid_starts:
            unheld = run.start.without_holds().under(run.machine, run.pricing)
            seeds.append(run.start if unheld.breaches else unheld)
        if self.finish_by is None:
            own = max(self._last_due, seeds[0].end, *(each.end for each in run.valid_starts))
            if self._instance.time_objective == "makespan":  # Or no plan could end any later.
                own = max(own, *(each.end for each in seeds))
            self.finish_by = agree(own) if agree else own
        if shortening:
            if not self._ends_in_time(seeds[0]):  # A focus on tardiness would find none that does.
                settings = algorithm.parameters()
            seeds += blind_front(
                run, "changeovers", share * shortening, algorithm, settings, self._show, seeds
            )
        return seeds

    def _show(self, seeds: tuple[Schedule, ...]) -> None:
        in_time = filter(self._ends_in_time, seeds)
        self._seeds_in_time = list(filter(_has_figures, in_time))

    def _begin_under_prices(self, seeds: list[Schedule]) -> PlanFindings:
        assert self.finish_by is not None
        run, instance, finish_by = self._run, self._instance, self.finish_by
        self._check_prices(finish_by)
        slack, most = finish_by - min(seed.end for seed in seeds), most_waiting(len(instance))
        if self._pricing.waiting and slack > most:
            self.notes.append(f"At this size, waiting is planned for up to {most:,} minutes.")
        plant = make_plant(instance, run.machine, run.objective, finish_by)
        plant = under_prices(plant, instance, self._prices, finish_by, self._pricing.waiting)
        if meter_counts(self._pricing):
            plans: PlanFindings = (metered := metered_findings(run, plant, finish_by))
            plans.begin_with(first_rows(metered, seeds))
        else:
            plans = plan_findings(plant, instance, run.machine, run.pricing)
            plans.begin_with(map(plans.row_like, seeds))
        run.keep(plans)
        return plans

    def _begin_by_ends(self, plans: TiedFindings, seeds: list[Schedule], anneals: bool) -> None:
        assert self.finish_by is not None
        until = self._after_share(BY_ENDS_SHARE)
        for plan in plans_by_end(plans.plant, self._instance, seeds, self.finish_by, anneals):
            plans.offer(row_with_waits(plans, plan))
            if self._run.seconds > until or self._run.cancelled:
                return

    def _begin_metered(self, plans: TiedFindings, anneals: bool, only_time: bool) -> None:
        run = self._run
        assert plans.limiter
        if self._pricing.minimised and self._seeds_in_time and not self._instance.is_tied:
            plant = with_sun_in_prices(plans.plant, plans.limiter.metering)
            apart = PlanFindings(plant, self._instance, run.machine, run.pricing)
            apart.begin_with(map(apart.row_like, self._seeds_in_time))
            until = self._after_share(APART_SHARE)
            self._retime_seeds(apart, make_timer(plant), RETIMING_SHARE / 4 if anneals else 0.1)
            if anneals:
                run.iterations = 0
                with annealing_team(run, apart, PricedSearcher, only_time) as team:
                    for iterations in team.rounds():
                        team.work(iterations)
                        if run.seconds > until:
                            break
            for row in rows_of(apart.archive):
                plans.offer(row_with_waits(plans, row))
        if plans.plant.most_waiting:
            rows, until = rows_of(plans.archive), self._after_share(SWEEP_SHARE)
            picked = rows[:: len(rows) // PLANS_SWEPT + 1]
            for row in chain(*(under_lower_levels(plans, each) for each in picked)):
                plans.offer(row)
                if run.seconds > until or run.cancelled:
                    break

    def _after_share(self, share: float) -> float:
        """The run's seconds after so much of the time left; never, on an iteration budget."""
        return self._run.seconds + share * self._run.seconds_left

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
        if self._pricing.has_own_power:
            end = self._pricing.calendar_for(self._instance).to_elapsed(
                np.array([until]), ending=True
            )
            self._pricing.meter(self._instance, end[0]).check_known_until(end[0])

    def _ends_in_time(self, schedule: Schedule) -> bool:
        return self.finish_by is None or schedule.end <= self.finish_by + TIME_NOISE

    def _too_early(self, seeds: list[Schedule]) -> InputError:
        calendar = self._pricing.calendar_for(self._instance)
        earliest = np.ceil(min(seed.end for seed in seeds) - TIME_NOISE)
        asked, found = calendar.to_clock([self.finish_by or 0, earliest], ending=True)
        if isinstance(self._pricing.finish_by, datetime):
            asked = self._pricing.finish_by.astimezone(calendar.start.tzinfo)
        return InputError(
            f"No plan was found that ends by {clock(asked, with_year=True)}. The earliest end "
            f"found is {found:%Y-%m-%d %H:%M}, after {earliest:,.0f} working minutes. Set a "
            "later finish-by time."
        )
