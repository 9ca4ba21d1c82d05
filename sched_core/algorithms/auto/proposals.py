"""Which block exchanges an anneal tries.

Nearly all are rejected, so they begin where one is likeliest to gain: at long setups, and at arcs
that are new.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.candidates import CANDIDATE_BITS
from sched_core.algorithms.randomness import RandomState, below, bits_at, random_bits, uniform
from sched_core.algorithms.scales import NO_CAMPAIGNS
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Floats, Ints, Order, Records, record_type, thread_zeros
from sched_core.model.evaluation import Problem

BATCH, ORIGIN_BITS = 64, 8
ORIGINS = 1 << ORIGIN_BITS
# How the moves of a batch are drawn. The first four make a candidate the successor of some job.
TWO_CANDIDATES = 0  # A block moves, and two of the three new arcs lead to candidates.
SHORT_BLOCK = 1
TWO_SHORT_BLOCKS = 2  # They trade places.
DOUBLE_BRIDGE = 3  # Two blocks trade places, and two of the four new arcs lead to candidates.
ANY_INSERTION, ANY_SWAP = 4, 5  # Of a short block and of two jobs, mostly nearby.
CAMPAIGNS = 6
MIX_LENGTH = 16
# Of a job's candidates, those in the columns 0, 3, 6, … are inherited from the pool, and so many of
# those in 1, 4, 7, … are learnt from the moves made.
INHERITED_EVERY, LEARNT_CANDIDATES = 3, 6
FADING = 0.56  # Of an arc's newness, each time the origins are drawn.
FURTHEST = 250  # Positions, for ANY_INSERTION and ANY_SWAP.
CAMPAIGN = record_type(first=int, last=int)  # Positions.
_BLOCK_LENGTHS = np.array([1] * 7 + [2] * 3 + [3] * 2 + [4, 5, 6, 8])


class MoveSettings(NamedTuple):
    mix: Ints  # The kinds of MIX_LENGTH batches in turn.
    # For each move that begins at any cut, so many begin at long setups, and so many at new arcs.
    setup_bias: float
    newness_bias: float
    margin: float  # In typical changes: a move rejected by less is still offered to the archive.
    campaign_setup: float = NO_CAMPAIGNS  # The longest setup within a campaign.


# fmt: off
WITH_SETUPS = MoveSettings(
    mix=np.array([
        TWO_CANDIDATES, SHORT_BLOCK, TWO_CANDIDATES, DOUBLE_BRIDGE,
        TWO_CANDIDATES, TWO_CANDIDATES, DOUBLE_BRIDGE, TWO_CANDIDATES,
        TWO_CANDIDATES, SHORT_BLOCK, TWO_CANDIDATES, DOUBLE_BRIDGE,
        TWO_CANDIDATES, TWO_CANDIDATES, DOUBLE_BRIDGE, ANY_INSERTION,
    ]),
    setup_bias=4.0, newness_bias=1.6, margin=1.1,
)
FOR_THE_END = MoveSettings(
    mix=np.array([
        TWO_CANDIDATES, SHORT_BLOCK, TWO_CANDIDATES, DOUBLE_BRIDGE,
        SHORT_BLOCK, TWO_SHORT_BLOCKS, TWO_CANDIDATES, ANY_INSERTION,
        TWO_CANDIDATES, SHORT_BLOCK, TWO_CANDIDATES, DOUBLE_BRIDGE,
        TWO_CANDIDATES, TWO_CANDIDATES, DOUBLE_BRIDGE, ANY_SWAP,
    ]),
    setup_bias=1.2, newness_bias=3.0, margin=0.0,
)
WITH_FAMILIES = MoveSettings(
    mix=np.array([
        CAMPAIGNS, SHORT_BLOCK, CAMPAIGNS, TWO_CANDIDATES,
        SHORT_BLOCK, CAMPAIGNS, TWO_SHORT_BLOCKS, SHORT_BLOCK,
        CAMPAIGNS, ANY_SWAP, SHORT_BLOCK, CAMPAIGNS,
        ANY_INSERTION, SHORT_BLOCK, CAMPAIGNS, CAMPAIGNS,
    ]),
    setup_bias=2.2, newness_bias=1.8, margin=1.1,
)
# fmt: on
WITHOUT_SETUPS = MoveSettings(
    mix=np.resize([ANY_INSERTION, ANY_SWAP], MIX_LENGTH),
    setup_bias=0.0,
    newness_bias=1.0,
    margin=0.0,
)


class Annealer(NamedTuple):
    tour: moves.Tour
    candidates: Order  # (job, CANDIDATES): successors worth trying, the best several times.
    settings: MoveSettings
    batch: Ints  # The moves that are being tried,
    thresholds: Floats  # and how much worse each may make things.
    random: RandomState
    campaigns: Records  # CAMPAIGN by position: the one that it is in.
    origins: Ints  # The cuts at which moves begin; a likelier one stands more often.
    newness: Floats  # Of the arc after each job, from 1 down.


def make_annealer(
    problem: Problem, candidates: Order, random: RandomState, settings: MoveSettings
) -> Annealer:
    return Annealer(
        tour=moves.make_tour(problem),
        candidates=candidates.copy(),
        settings=settings,
        batch=moves.make_batch(BATCH),
        thresholds=thread_zeros(BATCH),
        random=random,
        campaigns=thread_zeros(problem.size + 2, CAMPAIGN),
        origins=thread_zeros(ORIGINS + 2, np.int64),  # `draw_origins` counts a little beyond.
        newness=thread_zeros(problem.size + 1),
    )


@shared_kernel
def draw_origins(problem: Problem, annealer: Annealer, movable: int) -> None:
    """Systematic sampling of the cuts 0 to `movable`, and arcs then grow less new. O(n).

    Each cut takes a stretch of `origins` in proportion to its weight. The ends of the stretches are
    marked first, and a running count of the marks then turns them into cuts.
    """
    jobs, origins, newness = annealer.tour.jobs, annealer.origins, annealer.newness
    all_setups = all_newness = 0.0
    for cut in range(unsigned(movable + 1)):
        all_setups += problem.setup[jobs[cut], jobs[cut + np.uint64(1)]]
        all_newness += newness[jobs[cut]]
    per_minute = annealer.settings.setup_bias / (all_setups + 1e-9)
    per_newness = annealer.settings.newness_bias / (all_newness + 0.5)
    unit = ORIGINS / (1 + per_minute * all_setups + per_newness * all_newness)
    for at in range(ORIGINS):
        origins[at] = 0
    reached, even, count = uniform(annealer.random), 1 / (movable + 1), 0
    for cut in range(unsigned(movable)):
        job = jobs[cut]
        setup = problem.setup[job, jobs[cut + np.uint64(1)]]
        reached += unit * (even + per_minute * setup + per_newness * newness[job])
        origins[unsigned(reached)] += 1
    for job in range(len(newness)):
        newness[job] = FADING * newness[job] + 1e-9  # Denormal numbers would be slow.
    for at in range(ORIGINS):
        count += origins[at]
        origins[at] = count


@inline_kernel
def note_move(annealer: Annealer, move: moves.Move) -> None:
    """The arcs of a move just made are new, and become candidates: what was good once may be so
    again, however long its setup."""
    jobs, (a, b, c, d) = annealer.tour.jobs, move
    column = 1 + INHERITED_EVERY * below(annealer.random, LEARNT_CANDIDATES)
    for cut in (a - 1, a + d - c, a + d - b - 1, d):
        annealer.newness[jobs[cut]] = 1.0
        annealer.candidates[jobs[cut], column] = jobs[cut + 1]


@inline_kernel
def _cut_before_candidate(annealer: Annealer, cut: int, column: int) -> int:
    job = annealer.tour.jobs[np.uint64(cut)]
    return signed(annealer.tour.position[annealer.candidates[job, np.uint64(column)]]) - 1


@inline_kernel
def propose(
    annealer: Annealer, movable: int, kind: int, bits: np.uint64
) -> tuple[moves.Move, bool]:
    """A move on the first `movable` positions, and whether it is valid. i, j, k, p and q are cuts.

    It has no branch that depends on chance: a mispredicted one costs as much as a whole draw.
    """
    i = annealer.origins[np.uint64(bits_at(bits, 0, ORIGIN_BITS))]
    length = _BLOCK_LENGTHS[bits_at(bits, 16, 4)]
    if kind < ANY_INSERTION:
        j = _cut_before_candidate(annealer, i, bits_at(bits, 20, CANDIDATE_BITS))
    else:
        distance = 1 + (bits_at(bits, 20, 8) * bits_at(bits, 40, 8) * min(movable, FURTHEST) >> 16)
        j = i + distance if bits_at(bits, 48, 1) else i - distance
    k = j + length if bits_at(bits, 28, 1) else i - length
    if kind == TWO_CANDIDATES:
        k = _cut_before_candidate(annealer, j, bits_at(bits, 32, CANDIDATE_BITS))
    if kind in (TWO_CANDIDATES, SHORT_BLOCK, ANY_INSERTION):
        return moves.move_between_cuts(i, j, k, movable)
    if kind == DOUBLE_BRIDGE:
        p = min(max(k, 0), movable)
        q = _cut_before_candidate(annealer, p, bits_at(bits, 32, CANDIDATE_BITS))
    elif kind == TWO_SHORT_BLOCKS:
        p, q = i + length, j + _BLOCK_LENGTHS[bits_at(bits, 32, 4)]
    else:
        p, q = i + 1, j + 1
    # Two pairs of cuts trade successors, which keeps one sequence only if the pairs interleave.
    i, j, p, q = min(i, j), max(i, j), min(p, q), max(p, q)
    a, b, c, d = min(i, p), max(i, p), min(j, q), max(j, q)
    valid = (a >= 0) & (a < b) & (b <= c) & (c < d) & (d <= movable) & ((i < p) == (j < q))
    return (a + 1, b, c + 1, d), valid


@inline_kernel
def draw_batch(annealer: Annealer, movable: int, kind: int) -> int:
    """Returns how many of its draws are valid. The next overwrites one that is not."""
    count, batch = np.uint64(0), annealer.batch
    for _ in range(BATCH):
        move, valid = propose(annealer, movable, kind, random_bits(annealer.random))
        moves.write_move(batch, count, move)
        count += np.uint64(valid)
    return signed(count)
