"""The one way to run an algorithm."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache
from threading import Event
from typing import Any

from sched_core.algorithms.archive import offer_order, orders_of
from sched_core.algorithms.registry import ALGORITHMS, find_algorithm
from sched_core.algorithms.rules import as_listed
from sched_core.algorithms.run import Budget, Run
from sched_core.model.generator import generate
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule

DEFAULT_SECONDS = 5.0


def solve(
    instance: Instance,
    algorithm: str = "auto",
    *,
    machine: Machine | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int = 1,
    on_progress: Callable[[Result], None] | None = None,
    cancel: Event | None = None,
    **parameters: Any,
) -> Result:
    """Find the schedules that trade weighted tardiness against energy.

    The search ends after `seconds` of processor time (5 by default), after `iterations`, or when
    `cancel` is set. The same seed, threads and iterations give the same front. `on_progress`
    gets the result so far a few times a second. `parameters` are the algorithm's own, such as
    IACO's `alpha`; a name that it lacks raises InputError.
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

    def result_of(run: Run) -> Result:
        return Result(
            instance=instance,
            machine=used_machine,
            algorithm=algorithm,
            parameters=asdict(settings),
            seed=seed,
            threads=threads,
            seconds=run.seconds,
            iterations=run.iterations,
            evaluations=run.evaluations,
            progress=run.progress,
            cancelled=run.cancelled
            and run.progress < 1
            and not (chosen.is_rule or run.proof.whole_front),
            front=tuple(Schedule(instance, each, used_machine) for each in orders_of(run.archive)),
            history=tuple(run.history),
            proof=run.proof,
            pheromones=run.pheromones,
        )

    compile_kernels(algorithm)
    report = (lambda run: on_progress(result_of(run))) if on_progress else None
    run = Run(instance, used_machine, budget, cancel, report)
    chosen.search(run, settings)
    run.record()
    result = result_of(run)
    return result if result.cancelled else replace(result, progress=1.0)


@cache
def compile_kernels(algorithm: str) -> None:
    """Compile or load an algorithm's kernels on a toy problem, before any clock starts."""
    chosen = ALGORITHMS[algorithm]
    for jobs in chosen.toy_sizes:
        budget = Budget(iterations=None if chosen.runs_to_end else 40, threads=2)
        run = Run(generate(jobs), Machine(), budget)
        chosen.search(run, chosen.parameters())
    offer_order(run.archive, run.problem, as_listed(run.problem))
