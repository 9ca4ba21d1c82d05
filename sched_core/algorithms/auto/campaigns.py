"""Jobs in families: building, splitting, merging, moving and swapping campaigns.

Moving one job to a random place pays two changeovers, so these cut only where there is one
already, or within the campaign that they split.
"""

from itertools import product

import numpy as np

from sched_core.algorithms.archive import Archive, offer_order
from sched_core.algorithms.auto.proposals import Annealer
from sched_core.algorithms.randomness import bits_at, random_bits
from sched_core.jit import inline_kernel
from sched_core.model.arrays import Floats
from sched_core.model.evaluation import Problem

FURTHEST_CAMPAIGN = 40
ROUNDS, LEADS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22), (0.0, 0.3, 0.6)


def offer_rounds(problem: Problem, archive: Archive, within: float) -> None:
    """Sequences that go through the campaigns of the most frugal one several times. A job takes the
    round that comes nearest to its place among the due times."""
    size, frugal = problem.size, archive.orders[archive.slots[archive.size[0] - 1]].copy()
    due, minutes = problem.due[:size], problem.minutes[:size]
    begins = np.append(True, problem.setup[frugal[:-1], frugal[1:]] > within)
    worked = (np.cumsum(minutes[frugal]) - minutes[frugal]) / (minutes.sum() or 1.0)
    phase, share = np.empty((2, size))
    phase[frugal] = np.maximum.accumulate(worked * begins)
    share[np.argsort(due, kind="stable")] = np.arange(size) / size
    for rounds, lead in product(ROUNDS, LEADS):
        turn = np.floor(rounds * share - phase + lead).clip(0, rounds - 1)
        offer_order(archive, problem, np.lexsort((due, phase, turn)).astype(np.uint16))


@inline_kernel
def find_campaigns(setup: Floats, annealer: Annealer, movable: int) -> None:
    """O(n), so it is done only now and then: moves by ends that are out of date are still moves."""
    jobs, within = annealer.tour.jobs, annealer.style.within
    first, last = annealer.campaigns[0], annealer.campaigns[1]
    for at in range(1, movable + 1):
        first[at] = first[at - 1] if at > 1 and setup[jobs[at - 1], jobs[at]] <= within else at
    for at in range(movable, 0, -1):
        last[at] = last[at + 1] if at < movable and first[at + 1] == first[at] else at


@inline_kernel
def draw_campaign_moves(setup: Floats, annealer: Annealer, movable: int) -> int:
    """Fill the batch with moves on the first `movable` positions. Returns how many."""
    jobs, batch, within = annealer.tour.jobs, annealer.batch, annealer.style.within
    first, last, count = annealer.campaigns[0], annealer.campaigns[1], 0
    for _ in range(len(batch) - 1):
        bits = random_bits(annealer.random)
        at, forward = 1 + (bits_at(bits, 0, 16) * movable >> 16), bits_at(bits, 16, 1) == 1
        part, manner = bits_at(bits, 17, 3), bits_at(bits, 20, 3)
        # The block: the whole campaign, its part on the side to which it moves, or one job.
        begin = first[at] if part < 4 or (part < 7 and not forward) else at
        end = last[at] if part < 4 or (part < 7 and forward) else at
        if part == 0 and end < movable:
            end = last[end + 1]
        # The campaign that it goes to: the next of its family, or one nearby.
        steps = (
            FURTHEST_CAMPAIGN
            if manner < 3
            else 1 + (bits_at(bits, 24, 4) * bits_at(bits, 28, 4) >> 4)
        )
        other = end if forward else begin
        for _ in range(steps):
            beside = last[other] + 1 if forward else first[other] - 1
            if not 1 <= beside <= movable:
                break
            other = beside
            if manner < 3 and setup[jobs[at], jobs[other]] <= within:
                break
        low, high = first[other], last[other]
        if manner == 7:  # It trades places with that campaign.
            a, b, c, d = (begin, end, low, high) if forward else (low, high, begin, end)
        else:
            inside = low + (bits_at(bits, 32, 8) * (high - low + 1) >> 8)
            cut = (
                inside
                if manner == 0 or manner == 3
                else low
                if forward == (manner < 3)
                else high + 1
            )
            a, b, c, d = (begin, end, end + 1, cut - 1) if forward else (cut, begin - 1, begin, end)
        batch[count, 0], batch[count, 1], batch[count, 2], batch[count, 3] = a, b, c, d
        count += int(a <= b < c <= d)
    return count
