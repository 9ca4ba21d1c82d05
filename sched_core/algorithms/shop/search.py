"""`auto` and `exact` on a shop, without prices."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from sched_core.algorithms.exact.plans_of_shop import ShopEnumeration, most_shop_jobs
from sched_core.algorithms.exact.proving import Proving, proof_of
from sched_core.algorithms.run import Run
from sched_core.algorithms.shop.improving import Breeder, Opening, Searcher
from sched_core.algorithms.shop.plans import make_plan_archive, offer_plan, plan_of, schedule_of
from sched_core.algorithms.shop.scales import likely_successors, make_shop_scales
from sched_core.algorithms.team import Team
from sched_core.jit import kernel
from sched_core.model.arrays import Order
from sched_core.model.dispatching import Dispatcher, dispatch, make_dispatcher
from sched_core.model.plant import Plant, make_plant
from sched_core.model.settings import Settings

PROOF_SHARE = 0.5  # Of a time budget.
OPENING_ANNEALS = 20
ANNEALS_A_SECOND = 300  # Roughly, at 50 jobs; it only sizes the pool.
# Into how many periods the due times are cut, within each of which a family runs as one campaign.
CAMPAIGN_PERIODS = (1, 2, 3, 5, 8, 13, 21, 34)


def search(run: Run, parameters: Any) -> None:
    """Annealing, and for a small shop the search through all its plans beside it."""
    plant = _open(run)
    is_small = plant.size <= most_shop_jobs(len(plant.lines))
    provers = [ShopEnumeration(plant, run.archive)] if is_small else []
    with annealing_team(run, plant, Breeder, parameters.focus == "tardiness") as team:
        proving = Proving(run, team, [(each, PROOF_SHARE) for each in provers])
        for iterations in team.rounds():
            team.work(iterations)
            proving.take_turn()
            if provers and provers[0].is_proven:
                run.proof = proof_of(run, whole_front=True)
                return


def search_to_the_end(run: Run, _: Settings) -> None:
    """Unless time or Stop ends it first; the proof then claims nothing."""
    plant = _open(run)
    with annealing_team(run, plant, Breeder, only_tardiness=False) as team:
        team.work(OPENING_ANNEALS)  # A good front at the start cuts most branches.
    plans = ShopEnumeration(plant, run.archive)
    while not (plans.is_proven or plans.is_stuck) and run.goes_on():
        plans.step(run.seconds_left)
    if plans.is_proven:
        run.proof = proof_of(run, whole_front=True)


def work_on_plans(run: Run, plant: Plant) -> None:
    run.archive = make_plan_archive(plant)
    run.read = partial(
        schedule_of, plant, instance=run.instance, machine=run.machine, pricing=run.pricing
    )


def offer_starts(run: Run, plant: Plant, plans: Iterable[Order]) -> None:
    least, starts = np.inf, np.zeros(plant.size)
    for plan in plans:
        if (breach := offer_plan(run.archive, plant, plan, starts)[3]) < least:
            least, run.closest = breach, plan


def _open(run: Run) -> Plant:
    plant = make_plant(run.instance, run.machine, run.objective)
    work_on_plans(run, plant)
    offer_starts(run, plant, _first_plans(run, plant))
    return plant


@kernel
def _dispatch(dispatcher: Dispatcher, order: Order) -> None:
    dispatch(dispatcher, order)


def _first_plans(run: Run, plant: Plant) -> Iterator[Order]:
    if run.start and run.instance.allowed[run.start.line_of, run.start.order].all():
        yield plan_of(plant, run.start.order, run.start.line_of)
    instance, dispatcher = run.instance, make_dispatcher(run.instance, plant)
    kinds, releases, due = instance.all_lines[0].table.kinds, instance.releases, instance.due
    urgency = -instance.weights / np.maximum(instance.minutes, 1e-9)
    ranks = np.argsort(np.argsort(due, kind="stable"))
    keys = [
        (due,),
        (np.arange(plant.size),),
        (due, releases),
        (urgency,),
        (np.minimum(due, 1e12) + releases,),
    ]
    if kinds.max() + 1 < plant.size:
        keys += [(due, kinds, ranks * periods // plant.size) for periods in CAMPAIGN_PERIODS]
    for key in keys:
        _dispatch(dispatcher, np.lexsort(key).astype(np.uint16))
        yield plan_of(plant, dispatcher.placed, dispatcher.lines)
        if run.progress > 0.2:
            return


@contextmanager
def annealing_team(
    run: Run, plant: Plant, kind: type[Searcher], only_tardiness: bool
) -> Iterator[Team]:
    """It starts from the run's archive, or else from its closest plan, which it then brings
    closer."""
    budget, first = run.budget, run.closest
    assert first is not None
    candidates = likely_successors(plant, np.random.default_rng(budget.seed))
    a_second = ANNEALS_A_SECOND * 50 / max(plant.size, 20)
    anneals = budget.iterations or (budget.seconds or 1) * a_second
    opening = Opening(plant, make_shop_scales(plant), candidates, first, anneals, only_tardiness)
    searchers = [kind(opening, budget.seed, thread) for thread in range(budget.threads)]
    with ThreadPoolExecutor(budget.threads, "greensched-anneal") as helpers:
        yield Team(run, helpers, [each.steps for each in searchers])
    run.closest = min(searchers, key=lambda each: each.least_breach).closest
