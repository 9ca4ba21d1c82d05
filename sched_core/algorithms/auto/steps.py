"""Which anneal each of `auto`'s threads runs."""

import math
from functools import partial

import numpy as np

from sched_core.algorithms.auto import breeding, windows
from sched_core.algorithms.auto.annealing import cheap_successors
from sched_core.algorithms.auto.goals import SLOPES, make_scales
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Step

MOST_JOBS_TO_BREED = 150
JOBS_ANNEALED_A_SECOND = 45_000  # Roughly; it only sizes the pool.


def annealing_steps(run: Run, only_tardiness: bool) -> list[Step]:
    """One price-blind anneal for each thread."""
    problem, budget = run.problem, run.budget
    scales = make_scales(problem)
    candidates = cheap_successors(problem.setup, np.random.default_rng(budget.seed))
    slopes = np.array([1e-3]) if only_tardiness else SLOPES
    anneals = budget.iterations or (budget.seconds or 1) * JOBS_ANNEALED_A_SECOND / problem.size
    members = min(max(round(0.65 * math.sqrt(anneals / len(slopes))), 2), 200)
    steps: list[Step] = []
    for thread in range(budget.threads):
        random = make_random(budget.seed, thread)
        if problem.size <= MOST_JOBS_TO_BREED:
            breeder = breeding.make_breeder(problem, scales, slopes, members, candidates, random)
            steps.append(partial(breeding.breed, problem, breeder))
        else:
            polisher = windows.make_polisher(problem, scales, slopes, candidates, random)
            steps.append(partial(windows.polish, problem, polisher))
    return steps
