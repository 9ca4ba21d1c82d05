"""Which block exchanges an anneal tries.

Nearly all are rejected, so they begin where one is likeliest to gain: at long setups, and at arcs
that are new.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.candidates import CANDIDATE_BITS
from sched_core.algorithms.randomness import RandomState, below, bits_at, random_bits, uniform
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem

BATCH, ORIGIN_BITS = 64, 8
ORIGINS = 1 << ORIGIN_BITS
# How a move is drawn. The first four make a candidate the successor of some job.
TWO_CANDIDATES, SHORT_BLOCK, TWO_SHORT_BLOCKS, DOUBLE_BRIDGE, ANY_INSERTION, ANY_SWAP = range(6)
CAMPAIGNS = 6
LEARNT_CANDIDATES = 6
FADING = 0.56  # Of an arc's newness, each time the origins are drawn.
_BLOCK_LENGTHS = np.array([1] * 7 + [2] * 3 + [3] * 2 + [4, 5, 6, 8])


class Style(NamedTuple):
    """The pulls weigh the origins of moves against an even spread."""

    mix: Ints  # The kinds of 16 batches in turn.
    setup_pull: float
    new_pull: float
    margin: float  # In typical steps: a move rejected by less is still offered to the archive.
    within: float = -1.0  # The longest setup within a campaign; negative without families.


WITH_SETUPS = Style(np.array([0, 1, 0, 3, 0, 0, 3, 0, 0, 1, 0, 3, 0, 0, 3, 4]), 4.0, 1.6, 1.1)
FOR_THE_END = Style(np.array([0, 1, 0, 3, 1, 2, 0, 4, 0, 1, 0, 3, 0, 0, 3, 5]), 1.2, 3.0, 0.0)
WITH_FAMILIES = Style(np.array([6, 1, 6, 0, 1, 6, 2, 1, 6, 5, 1, 6, 4, 1, 6, 6]), 2.2, 1.8, 1.1)
WITHOUT_SETUPS = Style(np.array([4, 5] * 8), 0.0, 1.0, 0.0)


class Annealer(NamedTuple):
    tour: moves.Tour
    candidates: Order  # (job, CANDIDATES): successors worth trying, the best several times.
    style: Style
    batch: Ints  # Rows of moves.
    luck: Floats  # How much worse each of them may make things.
    random: RandomState
    campaigns: Ints  # (first | last, position): the ends of the campaign that each is in.
    origins: Ints  # Cuts, each as often as it pulls.
    newness: Floats  # Of the arc after each job, from 1 down.


def make_annealer(
    problem: Problem, candidates: Order, random: RandomState, style: Style
) -> Annealer:
    room = problem.size + 16
    return Annealer(
        moves.make_tour(problem),
        candidates.copy(),
        style,
        np.zeros((BATCH + 1, 4), np.int64),
        np.zeros(BATCH + 8),
        random,
        np.zeros((2, room), np.int64),
        np.zeros(ORIGINS + 8, np.int64),
        np.zeros(room),
    )


@shared_kernel
def draw_origins(problem: Problem, annealer: Annealer, movable: int) -> None:
    """Systematic sampling of the cuts 0 to `movable`. O(n)."""
    jobs, origins, newness, style = (
        annealer.tour.jobs,
        annealer.origins,
        annealer.newness,
        annealer.style,
    )
    setups = news = 0.0
    for cut in range(unsigned(movable + 1)):
        setups += problem.setup[jobs[cut], jobs[cut + np.uint64(1)]]
        news += newness[jobs[cut]]
    a_minute, a_new = style.setup_pull / (setups + 1e-9), style.new_pull / (news + 0.5)
    unit = ORIGINS / (1 + a_minute * setups + a_new * news)
    for at in range(ORIGINS):
        origins[at] = 0
    reached, even, count = uniform(annealer.random), 1 / (movable + 1), 0
    for cut in range(unsigned(movable)):
        job = jobs[cut]
        setup = problem.setup[job, jobs[cut + np.uint64(1)]]
        reached += unit * (even + a_minute * setup + a_new * newness[job])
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
    column = 1 + 3 * below(annealer.random, LEARNT_CANDIDATES)  # The relatives' are 0, 3, 6, …
    for cut in (a - 1, a + d - c, a + d - b - 1, d):
        annealer.newness[jobs[cut]] = 1.0
        annealer.candidates[jobs[cut], column] = jobs[cut + 1]


@inline_kernel
def _cut_before_candidate(annealer: Annealer, cut: int, column: int) -> int:
    job = annealer.tour.jobs[np.uint64(cut)]
    return int(np.int64(annealer.tour.position[annealer.candidates[job, np.uint64(column)]])) - 1


@inline_kernel
def propose(
    annealer: Annealer, movable: int, kind: int, bits: np.uint64
) -> tuple[moves.Move, bool]:
    """A move on the first `movable` positions, and whether it is valid. Cut k follows position k.

    It has no branch that depends on chance: a mispredicted one costs as much as a whole draw.
    """
    i = annealer.origins[np.uint64(bits_at(bits, 0, ORIGIN_BITS))]
    length = _BLOCK_LENGTHS[bits_at(bits, 16, 4)]
    if kind < ANY_INSERTION:
        j = _cut_before_candidate(annealer, i, bits_at(bits, 20, CANDIDATE_BITS))
    else:
        distance = 1 + (bits_at(bits, 20, 8) * bits_at(bits, 40, 8) * min(movable, 250) >> 16)
        j = i + distance if bits_at(bits, 48, 1) else i - distance
    k = j + length if bits_at(bits, 28, 1) else i - length
    if kind == TWO_CANDIDATES:
        k = _cut_before_candidate(annealer, j, bits_at(bits, 32, CANDIDATE_BITS))
    if kind in (TWO_CANDIDATES, SHORT_BLOCK, ANY_INSERTION):
        # Three new arcs keep one sequence only if their cuts are in cyclic order.
        first, last = min(i, j, k), max(i, j, k)
        middle = i + j + k - first - last
        valid = int(i < j) + int(j < k) + int(k < i) == 2
        return (first + 1, middle, middle + 1, last), valid & (first >= 0) & (last <= movable)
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
    count, batch = np.uint64(0), annealer.batch
    for _ in range(BATCH):
        move, valid = propose(annealer, movable, kind, random_bits(annealer.random))
        batch[count, 0], batch[count, 1], batch[count, 2], batch[count, 3] = move
        count += np.uint64(valid)
    return signed(count)
