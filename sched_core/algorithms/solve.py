"""The one way to run an algorithm."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache
from threading import Event
from typing import Any

from sched_core.algorithms.archive import offer_order, orders_of
from sched_core.algorithms.baselines.rules import as_listed
from sched_core.algorithms.registry import ALGORITHMS, find_algorithm
from sched_core.algorithms.run import Budget, Run
from sched_core.algorithms.shop.replan import Replanner
from sched_core.model.generator import generate
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.prices import Prices, Tariff
from sched_core.model.pricing import Pricing
from sched_core.model.result import Result, Snapshot
from sched_core.model.schedule import Schedule

DEFAULT_SECONDS = 5.0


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
    **parameters: Any,
) -> Result:
    """Find the schedules that trade weighted tardiness against energy, or with `pricing` against
    the bill or CO₂.

    The search ends after `seconds` of processor time (5 by default), after `iterations`, or when
    `cancel` is set. The same seed, threads and iterations give the same front. `on_progress`
    gets the result so far a few times a second; under prices its front may still be empty.
    `parameters` are the algorithm's own, such as IACO's `alpha`; a name that it lacks raises
    InputError.
    """
    chosen = find_algorithm(algorithm)
    settings = chosen.parameters.from_mapping(parameters, algorithm)
    budget = Budget(seconds, iterations, seed, threads)
    chosen.check_size(len(instance))
    if chosen.runs_to_end:
        budget = replace(budget, iterations=None)
    elif seconds is None and iterations is None:
        budget = replace(budget, seconds=DEFAULT_SECONDS)
    used_machine = machine or Machine()
    replanner = (
        Replanner(instance, used_machine, pricing) if pricing and pricing.minimised else None
    )

    def result_of(run: Run) -> Result:
        spent, progress = run.seconds, run.progress  # Building the result is no search time.
        if replanner:
            front = replanner.schedules()
        else:
            orders = orders_of(run.archive)
            front = tuple(Schedule(instance, each, used_machine, None, pricing) for each in orders)
        return Result(
            instance=instance,
            machine=used_machine,
            pricing=pricing,
            algorithm=algorithm,
            parameters=asdict(settings),
            seed=seed,
            threads=threads,
            seconds=spent,
            iterations=run.iterations,
            evaluations=run.evaluations,
            progress=progress,
            cancelled=run.cancelled
            and progress < 1
            and not (chosen.is_rule or run.proof.whole_front),
            front=front,
            history=tuple(run.history),
            proof=run.proof,
            pheromones=run.pheromones,
            finish_by=replanner.finish_by if replanner else None,
            price_blind=replanner.price_blind if replanner else (),
            retimed=bool(replanner) and not chosen.searches_under_prices,
            notes=tuple(replanner.notes) if replanner else (),
        )

    def report(run: Run) -> None:
        if on_progress:
            on_progress(result_of(run))

    compile_kernels(algorithm)
    if replanner:
        compile_priced_kernels()
    run = Run(instance, used_machine, budget, cancel, report if on_progress else None)
    if replanner:
        replanner.search(run, chosen, settings)
    else:
        chosen.search(run, settings)
    result = result_of(run)
    for schedule in result.front:  # A time that has no price is named now.
        _ = schedule.cost, schedule.co2_kg
    last = Snapshot(result.seconds, result.iterations, result.points)
    progress = result.progress if result.cancelled else 1.0
    return replace(result, history=(*result.history, last), progress=progress)


@cache
def compile_priced_kernels() -> None:
    toy, auto = generate(6), ALGORITHMS["auto"]
    replanner = Replanner(toy, Machine(), Pricing(Prices(Tariff(1.0))))
    replanner.search(Run(toy, Machine(), Budget(iterations=2, threads=2)), auto, auto.parameters())


@cache
def compile_kernels(algorithm: str) -> None:
    """Compile or load an algorithm's kernels on a toy problem, before any clock starts."""
    chosen = ALGORITHMS[algorithm]
    for jobs in chosen.toy_sizes:
        budget = Budget(iterations=None if chosen.runs_to_end else 40, threads=2)
        run = Run(generate(jobs), Machine(), budget)
        chosen.search(run, chosen.parameters())
    offer_order(run.archive, run.problem, as_listed(run.problem))
