"""Jobs in families: building, splitting, merging, moving and swapping campaigns.

Moving one job to a random place pays two changeovers, so these cut only where there is one
already, or within the campaign that they split.
"""

from itertools import product

import numpy as np

from sched_core.algorithms.archive import Archive, offer_order, row_at
from sched_core.algorithms.auto.proposals import BATCH, Annealer
from sched_core.algorithms.moves import write_move
from sched_core.algorithms.randomness import bits_at, random_bits
from sched_core.jit import inline_kernel
from sched_core.model.arrays import Floats
from sched_core.model.evaluation import Problem

FURTHEST_CAMPAIGN = 40
# How a block meets the campaign that it goes to, as one of eight draws. Below NEARBY_INSIDE that is
# the next campaign of its family, which it joins inside or at the near end. From there on it is one
# nearby, which it splits, passes or trades places with.
FAMILY_INSIDE, NEARBY_INSIDE, TRADE = 0, 3, 7
# Which block moves, as one of eight draws: two campaigns; below PART, a whole one; below ONE_JOB,
# its part on the side to which it moves.
TWO_CAMPAIGNS, PART, ONE_JOB = 0, 4, 7
# How many rounds a sequence makes, and how much of a round later than their turn jobs are taken.
ROUNDS, LEADS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22), (0.0, 0.3, 0.6)


def offer_rounds(problem: Problem, archive: Archive, campaign_setup: float) -> None:
    """Sequences that go through the campaigns of the most frugal one several times. A job takes the
    round that comes nearest to its place among the due times."""
    size, frugal = problem.size, row_at(archive, archive.size[0] - 1).copy()
    due, minutes = problem.due[:size], problem.minutes[:size]
    begins_campaign = np.append(True, problem.setup[frugal[:-1], frugal[1:]] > campaign_setup)
    worked = (np.cumsum(minutes[frugal]) - minutes[frugal]) / (minutes.sum() or 1.0)
    # By job, from 0 to 1: where its campaign begins in a round, and its place among the due times.
    phase, share = np.empty((2, size))
    phase[frugal] = np.maximum.accumulate(np.where(begins_campaign, worked, 0.0))
    share[np.argsort(due, kind="stable")] = np.arange(size) / size
    for rounds, lead in product(ROUNDS, LEADS):
        turn = np.floor(rounds * share - phase + lead).clip(0, rounds - 1)
        offer_order(archive, problem, np.lexsort((due, phase, turn)).astype(np.uint16))


@inline_kernel
def find_campaigns(setup: Floats, annealer: Annealer, movable: int) -> None:
    """O(n), so it is done only now and then: moves by ends that are out of date are still moves."""
    jobs, campaigns = annealer.tour.jobs, annealer.campaigns
    first, last = 1, movable
    for at in range(1, movable + 1):
        if setup[jobs[at - 1], jobs[at]] > annealer.settings.campaign_setup:
            first = at
        campaigns[at]["first"] = first
    for at in range(movable, 0, -1):
        campaigns[at]["last"] = last
        if campaigns[at]["first"] == at:
            last = at - 1


@inline_kernel
def draw_campaign_moves(setup: Floats, annealer: Annealer, movable: int) -> int:
    """Fill the batch with moves on the first `movable` positions. Returns how many."""
    jobs, campaigns, count = annealer.tour.jobs, annealer.campaigns, 0
    for _ in range(BATCH):
        bits = random_bits(annealer.random)
        at, forward = 1 + (bits_at(bits, 0, 16) * movable >> 16), bits_at(bits, 16, 1) == 1
        block, manner = bits_at(bits, 17, 3), bits_at(bits, 20, 3)
        begin = campaigns[at]["first"] if block < PART or (block < ONE_JOB and not forward) else at
        end = campaigns[at]["last"] if block < PART or (block < ONE_JOB and forward) else at
        if block == TWO_CAMPAIGNS and end < movable:
            end = campaigns[end + 1]["last"]

        to_family = manner < NEARBY_INSIDE
        nearby = 1 + (bits_at(bits, 24, 4) * bits_at(bits, 28, 4) >> 4)
        other = end if forward else begin
        for _ in range(FURTHEST_CAMPAIGN if to_family else nearby):
            beside = campaigns[other]["last"] + 1 if forward else campaigns[other]["first"] - 1
            if not 1 <= beside <= movable:
                break
            other = beside
            if to_family and setup[jobs[at], jobs[other]] <= annealer.settings.campaign_setup:
                break
        low, high = campaigns[other]["first"], campaigns[other]["last"]

        if manner == TRADE:
            a, b, c, d = (begin, end, low, high) if forward else (low, high, begin, end)
        else:
            if manner in (FAMILY_INSIDE, NEARBY_INSIDE):
                place = low + (bits_at(bits, 32, 8) * (high - low + 1) >> 8)
            else:  # At the near end of its family's, or at the far end of another.
                place = low if forward == to_family else high + 1
            if forward:
                a, b, c, d = begin, end, end + 1, place - 1
            else:
                a, b, c, d = place, begin - 1, begin, end
        write_move(annealer.batch, np.uint64(count), (a, b, c, d))
        count += int(a <= b < c <= d)
    return count
