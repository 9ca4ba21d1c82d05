"""Which anneals each of `auto`'s threads runs: for the whole front, and for its least-late end."""

import math
from functools import partial

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.auto import breeding, windows
from sched_core.algorithms.auto.annealing import Annealer, make_annealer
from sched_core.algorithms.candidates import cheap_successors
from sched_core.algorithms.goals import SLOPES, campaign_setup, make_scales
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Step

MOST_JOBS_TO_BREED, MOST_FAMILY_JOBS_TO_BREED = 150, 400
BATCHES_A_SECOND = 250_000  # Roughly; it only sizes the pool.
SECONDS_FOR_ITERATIONS = 3.0  # A run on an iteration budget is paced like one of this length.
# The least-late end's share of the anneals, by the run's seconds. A short run needs them all for
# the front, and a long one finds the end with less.
END_SHARES = {0.3: 0.0, 1: 0.08, 3: 0.5, 10: 0.25}
WHOLE_COLD = 0.1
LEAST_LATE = np.array([1e-3])


def annealing_steps(run: Run, only_tardiness: bool) -> list[Step]:
    """One price-blind anneal for each thread."""
    problem, budget = run.problem, run.budget
    scales, within, costs = make_scales(problem), campaign_setup(problem), problem.setup
    if has_families := within >= 0:  # Within a family, the jobs that are due at about that time.
        costs = np.abs(problem.due - problem.due[:, None])
        costs *= problem.setup.mean() / (costs.mean() or 1)
        costs += problem.setup
    candidates = cheap_successors(costs, np.random.default_rng(budget.seed))
    seconds = budget.seconds or SECONDS_FOR_ITERATIONS
    end_share = float(np.interp(seconds, list(END_SHARES), list(END_SHARES.values())))
    end_share = 1.0 if only_tardiness else max(end_share, 0.4 * has_families)

    def step_for(annealer: Annealer, is_end: bool) -> Step:
        slopes = LEAST_LATE if is_end else SLOPES
        if problem.size > (MOST_FAMILY_JOBS_TO_BREED if has_families else MOST_JOBS_TO_BREED):
            cold = WHOLE_COLD / (1 if has_families else problem.size)
            return partial(
                windows.polish,
                problem,
                windows.make_polisher(problem, scales, slopes, annealer, cold),
            )
        pace = _pace(problem.size, seconds, has_families, is_end, only_tardiness)
        anneals = budget.iterations or seconds * BATCHES_A_SECOND / pace.batches
        anneals *= end_share if is_end else 1 - end_share
        members = round((0.3 if has_families else 0.65) * math.sqrt(anneals / len(slopes)))
        breeder = breeding.make_breeder(
            problem, scales, slopes, min(max(members, 2), 200), annealer, pace
        )
        return partial(breeding.breed, problem, breeder)

    annealers = (
        make_annealer(problem, candidates, make_random(budget.seed, at), within)
        for at in range(budget.threads)
    )
    return [_in_turn(step_for(each, False), step_for(each, True), end_share) for each in annealers]


def _pace(
    size: int, seconds: float, has_families: bool, is_end: bool, is_alone: bool
) -> breeding.Pace:
    """A short run gains most from many short anneals. Campaigns settle only from a high heat."""
    batches_a_job = min(4.7 * (seconds * 60 / size) ** 0.45, 13) * (0.55 if has_families else 1)
    heats = (6.0, 1.4 if is_end else 0.8) if has_families else (2.0, 0.7)
    front_share = 0.7 if not is_end else 0.0 if is_alone else 0.3
    return breeding.Pace(max(int(batches_a_job * size), 16), *heats, front_share)


def _in_turn(for_front: Step, for_end: Step, share: float) -> Step:
    owed = 0.0

    def step(archive: Archive, progress: float) -> int:
        nonlocal owed
        is_due, owed = divmod(owed + share, 1)
        is_over = share < 1 and archive.twt[0] <= archive.twt_noise  # Nothing is late any more.
        return (for_end if is_due and not is_over else for_front)(archive, progress)

    return step
