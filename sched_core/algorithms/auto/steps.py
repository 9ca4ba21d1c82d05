"""Which anneal each of `auto`'s threads runs."""

import math
from functools import partial

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.auto import breeding, windows
from sched_core.algorithms.auto.annealing import make_annealer
from sched_core.algorithms.candidates import cheap_successors
from sched_core.algorithms.goals import SLOPES, campaign_setup, make_scales
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Step

MOST_JOBS_TO_BREED, MOST_FAMILY_JOBS_TO_BREED = 150, 150
BATCHES_A_SECOND = 250_000  # Roughly; it only sizes the pool and the anneals.
BATCHES_A_JOB = 5
FOUNDING_HEAT, BREEDING_HEAT, FRONT_SHARE, END_FRONT_SHARE = 2.0, 0.8, 0.7, 0.0
END_SHARE, MEMBERS, END_MEMBERS, END_HEAT = 0.4, 0.65, 0.65, 0.8
WHOLE_COLD, FAMILY_WHOLE_COLD = 0.1, 0.1
LEAST_LATE = np.array([1e-3])


def annealing_steps(run: Run, only_tardiness: bool) -> list[Step]:
    """One price-blind anneal for each thread."""
    problem, budget = run.problem, run.budget
    scales, within = make_scales(problem), campaign_setup(problem)
    costs = problem.setup
    if within >= 0:  # Within a family, the jobs that are due at about the same time.
        apart = np.abs(problem.due - problem.due[:, None])
        costs = costs + apart * (costs.mean() / (apart.mean() or 1))
    candidates = cheap_successors(costs, np.random.default_rng(budget.seed))
    batches = int(BATCHES_A_JOB * problem.size)
    anneals = budget.iterations or (budget.seconds or 1) * BATCHES_A_SECOND / batches
    end_share = 1.0 if only_tardiness else END_SHARE

    def step_of(thread: int) -> Step:
        annealer = make_annealer(problem, candidates, make_random(budget.seed, thread), within)
        if problem.size > (MOST_JOBS_TO_BREED if within < 0 else MOST_FAMILY_JOBS_TO_BREED):
            cold = WHOLE_COLD / problem.size if within < 0 else FAMILY_WHOLE_COLD
            polisher = windows.make_polisher(
                problem, scales, LEAST_LATE if only_tardiness else SLOPES, annealer, cold
            )
            return partial(windows.polish, problem, polisher)
        steps = []
        for slopes, share, factor, pace in (
            (
                SLOPES,
                1 - end_share,
                MEMBERS,
                breeding.Pace(batches, FOUNDING_HEAT, BREEDING_HEAT, FRONT_SHARE),
            ),
            (
                LEAST_LATE,
                end_share,
                END_MEMBERS,
                breeding.Pace(batches, FOUNDING_HEAT, END_HEAT, END_FRONT_SHARE),
            ),
        ):
            members = min(max(round(factor * math.sqrt(share * anneals / len(slopes))), 2), 200)
            breeder = breeding.make_breeder(problem, scales, slopes, members, annealer, pace)
            steps.append(partial(breeding.breed, problem, breeder))
        return _in_turn(steps[0], steps[1], end_share)

    return list(map(step_of, range(budget.threads)))


def _in_turn(usual: Step, other: Step, share: float) -> Step:
    owed = 0.0

    def step(archive: Archive, progress: float) -> int:
        nonlocal owed
        is_due, owed = divmod(owed + share, 1)
        return (other if is_due else usual)(archive, progress)

    return step
