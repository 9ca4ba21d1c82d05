"""Which anneals each of `auto`'s threads runs: for the whole front, and for its least-late end."""

import math
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, make_archive, offer_order, row_at
from sched_core.algorithms.auto import breeding, proposals, windows
from sched_core.algorithms.auto.breeding import BreedingSettings
from sched_core.algorithms.auto.proposals import MoveSettings, make_annealer
from sched_core.algorithms.auto.windows import WindowSettings
from sched_core.algorithms.candidates import cheap_successors
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.run import Run
from sched_core.algorithms.scales import NO_CAMPAIGNS, find_campaign_setup, make_scales
from sched_core.algorithms.team import Worker
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem, end_after

MOST_JOBS_TO_BREED, MOST_FAMILY_JOBS_TO_BREED = 150, 400
BATCHES_A_SECOND = 250_000  # Roughly; it only sizes the pool.
LEAST_BATCHES, LEAST_MEMBERS, MOST_MEMBERS = 16, 2, 200
SECONDS_FOR_ITERATIONS = 3.0  # A run on an iteration budget is paced like one of this length.
# The least-late end's share of the anneals, by the run's seconds. A short run needs them all for
# the front, and a long one finds the end with less.
END_SHARES = {1: 0.0, 1.2: 0.1, 3: 0.6, 10: 0.3}
# With families it has at least this share, unless the run has fewer seconds than this for each job.
FAMILY_END_SHARE, FAMILY_SECONDS_A_JOB = 0.4, 0.01
SECONDS_TO_FILL_AT_RANDOM = 2.0
# Each group's `twt_per_energy`, as a multiple of the front's overall slope.
FRONT_SLOPES, END_SLOPES = np.geomspace(0.035, 12, 7), np.array([1e-3])
WINDOWS = WindowSettings(
    window_batches=600, whole_batches=600, whole_share=0.3, whole_heat=0.1, front_share=0.3
)
FAMILY_WINDOWS = WindowSettings(
    window_batches=100, whole_batches=100, whole_share=0.35, whole_heat=0.15, front_share=1.0
)


class Preset(NamedTuple):
    settings: BreedingSettings  # Its batches are worked out for each run.
    effort: float  # A factor on the length of an anneal.
    breadth: float  # A group's size, over the root of its anneals.


_FRONT = BreedingSettings(
    batches=0, filling_heat=1.2, heat=0.9, last_heat=0.33, front_share=0.85, gap_share=0.05,
    polishing_share=0.05, distinct=0.4, fills_at_random=True,
)  # fmt: skip
_END = _FRONT._replace(
    filling_heat=3.5, heat=0.4, last_heat=0.2, front_share=0.3, polishing_share=0.0, distinct=0.55
)
_FAMILY_FRONT = _FRONT._replace(
    filling_heat=2.5, heat=0.8, last_heat=0.2, front_share=0.8, gap_share=0.3,
    polishing_share=0.2, distinct=0.35, fills_at_random=False,
)  # fmt: skip
# Campaigns settle only from a high heat.
_FAMILY_END = _END._replace(
    filling_heat=7.0, heat=1.2, last_heat=0.22, distinct=0.6, fills_at_random=False
)
PRESETS = {  # By whether there are families, and whether it is for the end.
    (False, False): Preset(_FRONT, effort=0.85, breadth=0.7),
    (False, True): Preset(_END, effort=0.6, breadth=0.6),
    (True, False): Preset(_FAMILY_FRONT, effort=0.55, breadth=0.3),
    (True, True): Preset(_FAMILY_END, effort=0.65, breadth=0.21),
}

# A problem is loose if less than this share of its jobs is late. Its end is then mostly a search
# for the shortest tour through the others.
FEW_LATE = 0.35
LOOSE_END = Preset(_END._replace(heat=0.75, last_heat=0.23), effort=1.2, breadth=0.43)
# Its anneals all learn to leave the same light jobs late. So this share of them takes every job to
# weigh at least the mean, which finds the sequences in which a heavy one is a little late instead.
EVEN_WEIGHTS_SHARE = 0.12


def annealing_workers(run: Run, only_tardiness: bool) -> list[Worker]:
    """One for each thread."""
    problem, budget = run.problem, run.budget
    scales, campaign_setup = make_scales(problem), find_campaign_setup(problem)
    has_families, seconds = campaign_setup != NO_CAMPAIGNS, budget.seconds or SECONDS_FOR_ITERATIONS
    is_loose = not has_families and bool(problem.setup.any()) and _late_share(run) < FEW_LATE
    moves_for = cache(partial(_choose_moves, problem, campaign_setup, is_loose, budget.seed))
    end_share = 1.0 if only_tardiness else _end_share(seconds, problem.size, has_families)

    is_bred = problem.size <= (MOST_FAMILY_JOBS_TO_BREED if has_families else MOST_JOBS_TO_BREED)

    def worker_for(problem: Problem, stream: int, is_end: bool, share: float) -> Worker:
        """`stream` numbers its random draws, and `share` is its part of a thread's anneals."""
        slopes = END_SLOPES if is_end else FRONT_SLOPES
        move_settings, candidates = moves_for(is_end)
        annealer = make_annealer(
            problem, candidates, make_random(budget.seed, stream), move_settings
        )
        if not is_bred:
            by_size = WINDOWS._replace(whole_heat=WINDOWS.whole_heat / problem.size)
            chosen = FAMILY_WINDOWS if has_families else by_size
            search = windows.make_window_search(problem, scales, slopes, annealer, chosen)
            return partial(windows.anneal_windows, problem, search)

        preset = LOOSE_END if is_loose and is_end else PRESETS[has_families, is_end]
        batches_a_job = min(3 * (seconds * 60 / problem.size) ** 0.25, 8) * preset.effort
        settings = preset.settings._replace(
            batches=max(int(batches_a_job * problem.size), LEAST_BATCHES)
        )
        if only_tardiness:
            settings = settings._replace(front_share=0.0)
        if not is_end and seconds < SECONDS_TO_FILL_AT_RANDOM:
            settings = settings._replace(fills_at_random=False)
        anneals = share * (budget.iterations or seconds * BATCHES_A_SECOND / settings.batches)
        members = round(preset.breadth * math.sqrt(anneals / len(slopes)))
        members = min(max(members, LEAST_MEMBERS), MOST_MEMBERS)
        breeder = breeding.make_breeder(problem, scales, slopes, members, annealer, settings)
        return partial(breeding.breed, problem, breeder)

    def for_end(thread: int) -> Worker:
        own, even = worker_for(problem, 2 * thread + 1, True, end_share), _evened(problem)
        if not (is_loose and is_bred) or (even.weight == problem.weight).all():
            return own
        stream, share = 2 * budget.threads + thread, EVEN_WEIGHTS_SHARE * end_share
        beside = _on_behalf_of(problem, even, worker_for(even, stream, True, share))
        return _in_turn(own, beside, EVEN_WEIGHTS_SHARE)

    def for_thread(thread: int) -> Worker:
        if end_share == 1:
            return for_end(thread)
        for_front = worker_for(problem, 2 * thread, False, 1 - end_share)
        return _in_turn(for_front, for_end(thread), end_share) if end_share else for_front

    return list(map(for_thread, range(budget.threads)))


def _evened(problem: Problem) -> Problem:
    """With each weight raised to at least the mean, but for those that are 0."""
    weight = problem.weight
    return problem._replace(weight=np.maximum(weight, weight[:-1].mean() * (weight > 0)))


def _on_behalf_of(problem: Problem, other: Problem, worker: Worker) -> Worker:
    """The worker searches the other problem, whose least-late sequence is offered for this one."""
    own = make_archive(other)
    offer_order(own, other, np.arange(other.size, dtype=np.uint16))

    def work(archive: Archive, progress: float, count: int) -> int:
        tried = worker(own, progress, count)
        offer_order(archive, problem, row_at(own, 0))
        return tried

    return work


def _end_share(seconds: float, jobs: int, has_families: bool) -> float:
    share = float(np.interp(seconds, list(END_SHARES), list(END_SHARES.values())))
    with_families = FAMILY_END_SHARE * min(seconds / (FAMILY_SECONDS_A_JOB * jobs), 1.0)
    return max(share, with_families) if has_families else share


def _late_share(run: Run) -> float:
    """Of the jobs, in the least-late sequence so far."""
    problem = run.problem
    before, time, late = problem.size, 0.0, 0
    for job in row_at(run.archive, 0).tolist():
        time, before = end_after(problem, before, time, job), job
        late += time > problem.due[job]
    return late / problem.size


def _choose_moves(
    problem: Problem, campaign_setup: float, is_loose: bool, seed: int, is_end: bool
) -> tuple[MoveSettings, Order]:
    """With each job's candidate successors. Most of the front gains from the very shortest setups;
    its end needs more choice."""
    costs, random = problem.setup, np.random.default_rng(seed)
    if campaign_setup != NO_CAMPAIGNS:  # In a family, the jobs that are due at about that time.
        apart = np.abs(problem.due - problem.due[:, None])
        apart *= costs.mean() / (apart.mean() or 1)
        settings = proposals.WITH_FAMILIES._replace(campaign_setup=campaign_setup)
        return settings, cheap_successors(costs + apart, random)
    if not costs.any():
        return proposals.WITHOUT_SETUPS, cheap_successors(costs, random)
    if is_end:
        settings = proposals.FOR_THE_END
        if is_loose:
            settings = settings._replace(mix=proposals.WITH_SETUPS.mix)
        return settings, cheap_successors(costs, random, sharpness=13)
    return proposals.WITH_SETUPS, cheap_successors(costs, random, sharpness=24, bias=2.5)


def _in_turn(usual: Worker, for_end: Worker, end_share: float) -> Worker:
    owed = 0.0  # The fraction of an anneal that the end has not had yet.

    def work(archive: Archive, progress: float, count: int) -> int:
        nonlocal owed
        if archive.twt[0] > archive.twt_noise:  # With nothing late, the end is reached.
            owed += end_share * count
        at_end, owed = int(owed), owed % 1
        tried = for_end(archive, progress, at_end) if at_end else 0
        return tried + usual(archive, progress, count - at_end)

    return work
