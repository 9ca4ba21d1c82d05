"""`auto` and `exact` on a shop, without prices."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np

from sched_core.algorithms.baselines.rules import apparent_tardiness_cost
from sched_core.algorithms.exact.proving import Prover, Proving, proof_of, prove_whole_front
from sched_core.algorithms.run import FIRST_PLANS_SHARE, Run
from sched_core.algorithms.shop.breeding import PlanBreeder
from sched_core.algorithms.shop.enumeration import ShopEnumeration, most_shop_jobs
from sched_core.algorithms.shop.plans import PlanFindings
from sched_core.algorithms.shop.scales import likely_successors, make_shop_scales
from sched_core.algorithms.shop.searcher import Searcher, SearchSetup
from sched_core.algorithms.shop.tied.enumeration import TiedEnumeration, most_tied_jobs
from sched_core.algorithms.shop.tied.rows import plan_findings
from sched_core.algorithms.shop.tied.searchers import SLOWER, TiedBreeder
from sched_core.algorithms.team import Team
from sched_core.jit import kernel
from sched_core.model.arrays import Order
from sched_core.model.dispatching import Dispatcher, dispatch, make_dispatcher
from sched_core.model.instance import Instance
from sched_core.model.plant import make_plant
from sched_core.model.settings import Settings
from sched_core.model.ties.urgency import operation_due_times, operation_weights

PROOF_SHARE = 0.5  # Of a time budget.
ANNEALS_BEFORE_PROOF = 20
# Roughly, the anneals in a second times the jobs. It only sizes the pool and the anneals.
JOB_ANNEALS_A_SECOND, LEAST_JOBS_COUNTED = 15_000, 20
# Into how many periods the due times are cut, within each of which a family runs as one campaign.
CAMPAIGN_PERIODS = (1, 2, 3, 5, 8, 13, 21, 34)


def search(run: Run, parameters: Any) -> None:
    """Annealing, and for a small shop the search through all its plans beside it."""
    plans = first_findings(run)
    provers: list[tuple[Prover, float]] = []
    if len(run.instance) <= most_enumerated(run.instance):
        provers.append((_enumeration(run, plans), PROOF_SHARE))
    with annealing_team(run, plans, _breeder(run), parameters.focus != "front") as team:
        proving = Proving(run, team, provers)
        for iterations in team.rounds():
            team.work(iterations)
            proving.take_turn()
            if any(prover.is_proven for prover, _ in provers):
                run.proof = proof_of(run, whole_front=True)
                return


def search_to_the_end(run: Run, _: Settings) -> None:
    plans = first_findings(run)
    with annealing_team(run, plans, _breeder(run), only_tardiness=False) as team:
        team.work(ANNEALS_BEFORE_PROOF)  # A good front at the start cuts most branches.
    prove_whole_front(run, _enumeration(run, plans))


def most_enumerated(instance: Instance) -> int:
    """The most jobs for which all plans of such a shop can be searched."""
    return most_tied_jobs(instance) if instance.is_tied else most_shop_jobs(len(instance.all_lines))


def _breeder(run: Run) -> type[Searcher]:
    return TiedBreeder if run.instance.is_tied else PlanBreeder


def _enumeration(run: Run, plans: PlanFindings) -> Prover:
    if run.instance.is_tied:
        return TiedEnumeration(run.instance, plans.plant, plans.archive)
    return ShopEnumeration(plans.plant, plans.archive)


def first_findings(run: Run) -> PlanFindings:
    """The run's, with the plan to start from and those of the dispatching rules."""
    plant = make_plant(run.instance, run.machine, run.objective)
    plans = plan_findings(plant, run.instance, run.machine, run.pricing)
    plans.begin_with(_first_plans(run, plans))
    run.keep(plans)
    return plans


@kernel
def _dispatch(dispatcher: Dispatcher, order: Order) -> None:
    dispatch(dispatcher, order)


def _first_plans(run: Run, plans: PlanFindings) -> Iterator[Order]:
    if run.start and run.instance.allowed[run.start.line_of, run.start.order].all():
        yield plans.row_like(run.start)
    dispatcher = make_dispatcher(run.instance, plans.plant)
    rules = _dispatching_rules(run.instance)
    if run.instance.is_tied:  # A large tied shop gains too little from annealing to do without.
        rules = chain([(np.argsort(apparent_tardiness_cost(run.problem)),)], rules)
    for keys in rules:
        _dispatch(dispatcher, np.lexsort(keys[::-1]).astype(np.uint16))
        yield plans.row_of(dispatcher.placed, dispatcher.lines)
        if run.progress > FIRST_PLANS_SHARE:
            return


def _dispatching_rules(instance: Instance) -> Iterator[tuple[Any, ...]]:
    """Each is the keys to sort the jobs by, the most important first."""
    size, releases, due = len(instance), instance.releases, operation_due_times(instance)
    yield (due,)
    yield (np.arange(size),)
    yield releases, due
    yield (-operation_weights(instance) / np.maximum(instance.minutes, 1e-9),)
    yield (np.minimum(due, 1e12) + releases,)  # The middle of its window, which may have no end.
    if instance.is_tied:  # Each order's operations together, the order that is due first ahead.
        due = instance.network.greatest_downstream(due)
        yield due, instance.network.orders
    families = instance.all_lines[0].table.kinds
    if families.max() + 1 < size:
        ranks = np.argsort(np.argsort(due, kind="stable"))
        for periods in CAMPAIGN_PERIODS:
            yield ranks * periods // size, families, due


def search_setup(run: Run, plans: PlanFindings, only_tardiness: bool) -> SearchSetup:
    instance, budget, plant = run.instance, run.budget, plans.plant
    assert plans.closest is not None
    anneals_a_second = JOB_ANNEALS_A_SECOND / max(plant.size, LEAST_JOBS_COUNTED)
    if instance.is_tied or plans.limiter:
        anneals_a_second /= SLOWER
    return SearchSetup(
        instance=instance,
        plant=plant,
        scales=make_shop_scales(instance, plant, plans.limiter),
        candidates=likely_successors(instance, plant, np.random.default_rng(budget.seed)),
        first_plan=plans.closest,
        anneals=budget.iterations or (budget.seconds or 1) * anneals_a_second,
        only_tardiness=only_tardiness,
        iterations=budget.iterations,
        limiter=plans.limiter,
    )


@contextmanager
def annealing_team(
    run: Run, plans: PlanFindings, kind: type[Searcher], only_tardiness: bool
) -> Iterator[Team]:
    """It starts from the archive, or else from the closest plan, which it then brings closer."""
    setup, budget = search_setup(run, plans, only_tardiness), run.budget
    searchers = [kind(setup, budget.seed, thread) for thread in range(budget.threads)]
    with Team(run, plans.archive, [each.work for each in searchers]) as team:
        yield team
    plans.closest = min(searchers, key=lambda each: each.least_breach).closest
