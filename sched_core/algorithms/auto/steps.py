"""Which anneals each of `auto`'s threads runs: for the whole front, and for its least-late end."""

import math
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.auto import breeding, proposals, windows
from sched_core.algorithms.auto.breeding import Pace
from sched_core.algorithms.auto.proposals import make_annealer
from sched_core.algorithms.auto.windows import Effort
from sched_core.algorithms.candidates import cheap_successors
from sched_core.algorithms.goals import SLOPES, campaign_setup, make_scales
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Step
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem

MOST_JOBS_TO_BREED, MOST_FAMILY_JOBS_TO_BREED = 150, 400
BATCHES_A_SECOND = 250_000  # Roughly; it only sizes the pool.
SECONDS_FOR_ITERATIONS = 3.0  # A run on an iteration budget is paced like one of this length.
# The least-late end's share of the anneals, by the run's seconds. A short run needs them all for
# the front, and a long one finds the end with less.
END_SHARES = {1: 0.0, 1.2: 0.1, 3: 0.6, 10: 0.3}
FAMILY_END_SHARE = 0.4
SECONDS_TO_FOUND_AFRESH = 2.0
LEAST_LATE = np.array([1e-3])
LONG = Effort(window_batches=600, whole_batches=600, whole_share=0.3, cold=0.1, front_share=0.3)
FAMILY_LONG = Effort(100, 100, whole_share=0.35, cold=0.15, front_share=1.0)


class Recipe(NamedTuple):
    pace: Pace  # Its batches are worked out for each run.
    effort: float  # A factor on the length of an anneal.
    breadth: float  # A group's size, over the root of its anneals.


_FRONT = Pace(
    batches=0, founding_heat=1.2, heat=0.9, last_heat=0.33, front_share=0.85, gap_share=0.05,
    polishing_share=0.05, distinct=0.4, founds_afresh=True,
)  # fmt: skip
_END = _FRONT._replace(
    founding_heat=3.5, heat=0.4, last_heat=0.2, front_share=0.3, polishing_share=0.0, distinct=0.55
)
_FAMILY_FRONT = _FRONT._replace(
    founding_heat=2.5, heat=0.8, last_heat=0.2, front_share=0.8, gap_share=0.3,
    polishing_share=0.2, distinct=0.35, founds_afresh=False,
)  # fmt: skip
# Campaigns settle only from a high heat.
_FAMILY_END = _END._replace(
    founding_heat=7.0, heat=1.2, last_heat=0.22, distinct=0.6, founds_afresh=False
)
RECIPES = {  # By whether there are families, and whether it is for the end.
    (False, False): Recipe(_FRONT, effort=0.85, breadth=0.7),
    (False, True): Recipe(_END, effort=0.6, breadth=0.6),
    (True, False): Recipe(_FAMILY_FRONT, effort=0.55, breadth=0.3),
    (True, True): Recipe(_FAMILY_END, effort=0.65, breadth=0.21),
}

# With few late jobs, the end is mostly a search for the shortest tour through the others.
FEW_LATE = 0.35
LOOSE_END = Recipe(_END._replace(heat=0.75, last_heat=0.23), effort=1.2, breadth=0.43)


def annealing_steps(run: Run, only_tardiness: bool) -> list[Step]:
    """One price-blind anneal for each thread."""
    problem, budget = run.problem, run.budget
    scales, within = make_scales(problem), campaign_setup(problem)
    is_loose = within < 0 and bool(problem.setup.any()) and _late_share(run) < FEW_LATE
    style_for = cache(partial(_style, problem, within, is_loose, budget.seed))
    has_families, seconds = within >= 0, budget.seconds or SECONDS_FOR_ITERATIONS
    end_share = float(np.interp(seconds, list(END_SHARES), list(END_SHARES.values())))
    end_share = 1.0 if only_tardiness else max(end_share, FAMILY_END_SHARE * has_families)

    def step_for(thread: int, is_end: bool) -> Step:
        slopes = LEAST_LATE if is_end else SLOPES
        random = make_random(budget.seed, 2 * thread + is_end)
        style, candidates = style_for(is_end)
        annealer = make_annealer(problem, candidates, random, style)
        if problem.size > (MOST_FAMILY_JOBS_TO_BREED if has_families else MOST_JOBS_TO_BREED):
            long = FAMILY_LONG if has_families else LONG._replace(cold=LONG.cold / problem.size)
            polisher = windows.make_polisher(problem, scales, slopes, annealer, long)
            return partial(windows.polish, problem, polisher)
        pace, effort, breadth = LOOSE_END if is_loose and is_end else RECIPES[has_families, is_end]
        a_job = min(3 * (seconds * 60 / problem.size) ** 0.25, 8) * effort
        pace = pace._replace(
            batches=max(int(a_job * problem.size), 16),
            front_share=0.0 if only_tardiness else pace.front_share,
            founds_afresh=pace.founds_afresh and (is_end or seconds >= SECONDS_TO_FOUND_AFRESH),
        )
        anneals = budget.iterations or seconds * BATCHES_A_SECOND / pace.batches
        anneals *= end_share if is_end else 1 - end_share
        members = min(max(round(breadth * math.sqrt(anneals / len(slopes))), 2), 200)
        breeder = breeding.make_breeder(problem, scales, slopes, members, annealer, pace)
        return partial(breeding.breed, problem, breeder)

    threads = range(budget.threads)
    if end_share in (0, 1):
        return [step_for(each, end_share == 1) for each in threads]
    return [_in_turn(step_for(each, False), step_for(each, True), end_share) for each in threads]


def _late_share(run: Run) -> float:
    """Of the jobs, in the least-late sequence so far."""
    problem, order = run.problem, run.archive.orders[run.archive.slots[0]]
    setups = problem.setup[np.append(problem.size, order[:-1]), order]
    return float(np.mean(np.cumsum(setups + problem.minutes[order]) > problem.due[order]))


def _style(
    problem: Problem, within: float, is_loose: bool, seed: int, is_end: bool
) -> tuple[proposals.Style, Order]:
    """With each job's candidate successors. Most of the front gains from the very shortest setups;
    its end needs more choice."""
    costs, random = problem.setup, np.random.default_rng(seed)
    if within >= 0:  # In a family, the jobs that are due at about that time.
        apart = np.abs(problem.due - problem.due[:, None])
        apart *= costs.mean() / (apart.mean() or 1)
        style = proposals.WITH_FAMILIES._replace(within=within)
        return style, cheap_successors(costs + apart, random)
    if not costs.any():
        return proposals.WITHOUT_SETUPS, cheap_successors(costs, random)
    if is_end:
        mix = (proposals.WITH_SETUPS if is_loose else proposals.FOR_THE_END).mix
        return proposals.FOR_THE_END._replace(mix=mix), cheap_successors(costs, random, 13)
    return proposals.WITH_SETUPS, cheap_successors(costs, random, 24, 2.5)


def _in_turn(for_front: Step, for_end: Step, share: float) -> Step:
    owed = 0.0

    def step(archive: Archive, progress: float, count: int) -> int:
        nonlocal owed
        is_over = archive.twt[0] <= archive.twt_noise  # Nothing is late any more.
        due, owed = divmod(owed + (0 if is_over else share * count), 1)
        tried = for_end(archive, progress, int(due)) if due else 0
        return tried + for_front(archive, progress, count - int(due))

    return step
