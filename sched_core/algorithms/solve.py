"""The one way to run an algorithm."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import cache
from threading import Event
from typing import Any, NamedTuple

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.archive import offer_order
from sched_core.algorithms.baselines.rules import as_listed
from sched_core.algorithms.failure import check_front
from sched_core.algorithms.priced.metered import meter_counts
from sched_core.algorithms.priced.replan import Replanner
from sched_core.algorithms.priced.seeding import search_blind
from sched_core.algorithms.registry import ALGORITHMS, find_algorithm
from sched_core.algorithms.run import Budget, Run, best_of
from sched_core.algorithms.shop.stability import with_fewer_moved
from sched_core.model.bill.site import Site
from sched_core.model.generator import generate
from sched_core.model.instance import Instance
from sched_core.model.line import Line
from sched_core.model.machine import Machine
from sched_core.model.prices import Prices, Tariff
from sched_core.model.pricing import Pricing, pricing_for
from sched_core.model.result import Result, Snapshot
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of
from sched_core.planning.carrying import carried_over
from sched_core.planning.named_plan import NamedPlan
from sched_core.wording.carrying import noted_start

DEFAULT_SECONDS = 5.0
SHOP_TOY_JOBS = 4
TOY_PRICING, TOY_SITE = Pricing(Prices(Tariff(1.0))), Site(demand_charge=1.0, power_cap=1000.0)


def solve(
    instance: Instance,
    algorithm: str = "auto",
    *,
    machine: Machine | None = None,
    pricing: Pricing | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int = 1,
    on_progress: Callable[[Result], None] | None = None,
    cancel: Event | None = None,
    objective: str | None = None,
    start_from: Schedule | NamedPlan | Sequence[str] | None = None,
    agree_on_finish: Callable[[float], float] | None = None,
    time_objective: str | None = None,
    site: Site | None = None,
    **parameters: Any,
) -> Result:
    """Find the schedules that trade weighted tardiness against energy, or with `pricing` against
    the bill or CO₂. `objective="changeovers"` puts changeover time in their place, and
    `time_objective="makespan"` the end of the last job in that of tardiness. A `site` adds demand
    charges, a power cap, other load and solar, and `objective="peak"` minimises its peak.

    The search ends after `seconds` of processor time (5 by default), after `iterations`, or when
    `cancel` is set. The same seed, threads and iterations give the same front. `on_progress`
    gets the result so far a few times a second; its front may still be empty.
    `parameters` are the algorithm's own, such as IACO's `alpha`; a name that it lacks raises
    InputError. So does a search that finds no plan which keeps the rules; that error's `closest` is
    the plan that came nearest.

    `start_from` is a schedule or job names in order, matched by name. If it keeps the rules, the
    front holds it or something better. `agree_on_finish` gets the default finish-by time, and
    returns the one to use; searches that are compared can so share one.
    """
    chosen = find_algorithm(algorithm)
    settings = chosen.parameters.from_mapping(parameters, algorithm)
    budget = Budget(seconds, iterations, seed, threads)
    if time_objective not in (None, instance.time_objective):
        instance = instance.changed(time_objective=time_objective)
    chosen.check_size(instance)
    pricing = pricing_for(objective, pricing, site)
    if chosen.runs_to_end:
        budget = replace(budget, iterations=None)
    elif seconds is None and iterations is None:
        budget = replace(budget, seconds=DEFAULT_SECONDS)
    used_machine = machine or Machine()
    start = (
        None
        if start_from is None
        else noted_start(carried_over(start_from, instance, used_machine, pricing))
    )
    instance = start.schedule.instance if start else instance  # With the plan's events.

    def result_of(run: Run) -> Result:
        searched, progress = run.seconds, run.progress  # Building the result is no search time.
        is_complete = progress >= 1 or chosen.is_rule or run.proof.whole_front
        return Result(
            instance=instance,
            machine=used_machine,
            pricing=pricing,
            algorithm=algorithm,
            parameters=asdict(settings),
            seed=seed,
            threads=threads,
            seconds=searched,
            iterations=run.iterations,
            evaluations=run.evaluations,
            progress=progress,
            cancelled=run.cancelled and not is_complete,
            front=replanner.schedules() if replanner else run.front_with_start(),
            history=tuple(run.history),
            proof=run.proof,
            pheromones=run.pheromones,
            finish_by=replanner.finish_by if replanner else None,
            price_blind=replanner.price_blind if replanner else (),
            retimed=bool(replanner) and not chosen.searches_under_prices,
            notes=(*(start.notes if start else ()), *(replanner.notes if replanner else ())),
            start=run.start,
            frames=tuple(run.frames),
        )

    def report(run: Run) -> None:
        if on_progress:
            on_progress(result_of(run))

    compile_for(algorithm, instance, pricing)
    run = Run(
        instance,
        used_machine,
        budget,
        cancel,
        report if on_progress else None,
        pricing,
        start.schedule if start else None,
    )
    replanner = Replanner(run) if pricing and pricing.plans_starts else None
    if replanner:
        replanner.search(chosen, settings, agree_on_finish)
    else:
        search_blind(run, chosen, settings)
        check_front(run)
    result = result_of(run)
    if run.start and not (replanner or chosen.is_rule or cap_of(pricing) is not None):
        result = replace(result, front=best_of(with_fewer_moved(result.front, run.start)))
    for schedule in result.front:  # A time that has no price is named now.
        _ = schedule.cost, schedule.co2_kg
    result = replace(result, notes=(*result.notes, *_site_notes(result, chosen)))
    last = Snapshot(result.seconds, result.iterations, result.points)
    progress = result.progress if result.cancelled else 1.0
    return replace(result, history=(*result.history, last), progress=progress)


def _site_notes(result: Result, algorithm: Algorithm) -> Iterator[str]:
    if result.front and result.pricing:
        yield from max(result.front, key=lambda each: each.end).bill.notes
    if cap_of(result.pricing) is not None and not (
        algorithm.searches_under_prices or algorithm.is_rule
    ):
        yield (
            f"{algorithm.title} does not see the power cap: its plans are delayed until they keep "
            "it. Auto searches under the cap."
        )


def compile_kernels(
    algorithm: str,
    *,
    jobs: int | None = None,
    is_shop: bool = False,
    is_priced: bool = False,
    is_tied: bool = False,
    is_metered: bool = False,
) -> None:
    """Compile or load an algorithm's kernels on toy problems, before any clock starts: those that
    so many `jobs` need, or all."""
    sizes = [toy for toy, sizes in ALGORITHMS[algorithm].toys if jobs is None or jobs in sizes]
    toys = [Toy(size) for size in sizes]
    if is_tied:  # With orders, a toy is proven before all kernels have run.
        toys = [Toy(SHOP_TOY_JOBS, True, time_objective="makespan"), Toy(SHOP_TOY_JOBS, True, True)]
    elif is_shop:
        toys = [Toy(SHOP_TOY_JOBS, is_shop=True)]
    for toy in toys:
        _run_toy(algorithm, toy, threads=1 if jobs else 2)
    if is_priced:
        _run_priced_toy(algorithm, toys[0], TOY_PRICING)
    if is_metered:
        pricing = pricing_for("cost" if is_priced else "energy", TOY_PRICING, TOY_SITE)
        _run_priced_toy(algorithm, toys[0], pricing)


def kinds_of(instance: Instance, pricing: Pricing | None) -> dict[str, bool]:
    """Of kernels, as `compile_kernels` takes them."""
    return {
        "is_shop": not instance.is_plain,
        "is_priced": bool(pricing and pricing.plans_starts),
        "is_tied": instance.is_tied,
        "is_metered": meter_counts(pricing),
    }


def compile_for(algorithm: str, instance: Instance, pricing: Pricing | None = None) -> None:
    compile_kernels(algorithm, jobs=len(instance), **kinds_of(instance, pricing))


class Toy(NamedTuple):
    jobs: int
    is_shop: bool = False
    has_orders: bool = False
    time_objective: str = "tardiness"

    def instance(self) -> Instance:
        plain = generate(self.jobs)
        jobs, lines = list(plain.jobs), [Line("A"), Line("B")] if self.is_shop else []
        if self.has_orders:
            jobs[1] = replace(jobs[1], after=(jobs[0].name,))
        return plain.changed(jobs=jobs, lines=lines, time_objective=self.time_objective)


@cache
def _run_toy(algorithm: str, toy: Toy, threads: int) -> None:
    chosen = ALGORITHMS[algorithm]
    budget = Budget(iterations=None if chosen.runs_to_end else 20, threads=threads)
    run = Run(toy.instance(), Machine(), budget)
    chosen.run(run, chosen.parameters())
    run.front()
    if not (toy.is_shop and chosen.shop_search):  # A plan to start from is offered so.
        offer_order(run.archive, run.problem, as_listed(run.problem))


@cache
def _run_priced_toy(algorithm: str, toy: Toy, pricing: Pricing) -> None:
    chosen = ALGORITHMS[algorithm]
    run = Run(toy.instance(), Machine(), Budget(iterations=2, threads=2), pricing=pricing)
    if pricing.plans_starts:
        Replanner(run).search(chosen, chosen.parameters())
    else:
        search_blind(run, chosen, chosen.parameters())
