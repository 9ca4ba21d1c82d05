"""A move on a plan: what it would change, and making it.

A move changes one line or two, its sides. A side keeps its line's jobs up to a cut, and lists the
segments of the current plan that follow. To move positions 5..6 of a line of 9 jobs to position 2,
it cuts after 1 and lists the segments 5..6, 2..4 and 7..9.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.shop.charges import cost_of_step
from sched_core.algorithms.shop.current_plan import (
    CurrentPlan,
    count_on,
    job_at,
    refresh,
    sums_at,
)
from sched_core.jit import inline_kernel, unsigned
from sched_core.model.arrays import Floats, Order, Records, Row, record_type, thread_zeros
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, earliest_start, step

SIDE = record_type(
    line=int,
    cut=int,
    first_segment=int,  # Its segments are those from this one up to the next.
    stop_segment=int,
    new_count=int,  # Of the line's jobs, once the move is written down.
)
SEGMENT = record_type(
    line=int,
    first=int,
    last=int,
    # These two count only where jobs may wait. The other jobs keep the waits that they have.
    first_wait=float,
    keeps_starts=bool,  # A job that waits does so until its present start, not for as long.
)
# A side's segments usually begin at this index; the one before is for `waits.shorten_earlier_wait`.
FIRST_SEGMENT, MOST_SEGMENTS = 1, 5
# The passes over a move. It gets to the next only while it still looks good enough.
ESTIMATE, EXACT, WRITE = range(3)


class PlanMove(NamedTuple):
    sides: Records  # SIDE
    segments: Records  # SEGMENT by (side, index).
    new_jobs: Order  # These two by (side, position), as the WRITE pass leaves them.
    new_waits: Floats


class Change(NamedTuple):
    """What a side adds to the plan's figures. The breach is infinite if it is out of question."""

    twt: float
    spent: float
    setups: float
    breach: float
    delay: float  # How much later the first job of its last segment would end.


def make_plan_move(plant: Plant) -> PlanMove:
    return PlanMove(
        sides=thread_zeros(2, SIDE),
        segments=thread_zeros((2, MOST_SEGMENTS), SEGMENT),
        new_jobs=thread_zeros((2, plant.size + 2), np.uint16),
        new_waits=thread_zeros((2, plant.size + 2)),
    )


@inline_kernel
def begin_side(move: PlanMove, side: int, line: int, cut: int) -> None:
    own = move.sides[side]
    own["line"], own["cut"] = line, cut
    own["first_segment"] = own["stop_segment"] = FIRST_SEGMENT


@inline_kernel
def add_segment(move: PlanMove, side: int, line: int, first: int, last: int) -> None:
    """An empty one is left out: the next overwrites it, which takes no branch."""
    own = move.sides[side]
    segment = move.segments[side, np.uint64(own["stop_segment"])]
    segment["line"], segment["first"], segment["last"] = line, first, last
    own["stop_segment"] += first <= last


@inline_kernel
def _estimate_shifted(
    plant: Plant, line: int, head: Row, tail: Row, shift: float, keeps_starts: bool
) -> tuple[float, float, float, float]:
    """If the job with the sums `head` ends `shift` later: about the least TWT, price-blind cost
    and breach of the jobs after it up to `tail`, and the shift of their end.

    It times no job, and so is not built on `step`: it is what spares most moves a step for each
    job that follows them. Idle time absorbs a delay. Tardiness is convex in the rest, so it lies
    above three lines: its tangent, zero, and the line on which all jobs are late.
    """
    waits = tail["waits"] - head["waits"] if keeps_starts else 0.0
    absorbed = min(max(shift, 0.0), tail["forced_idle"] - head["forced_idle"] + waits)
    shift -= absorbed

    tangent = tail["twt"] - head["twt"] + shift * (tail["late_weight"] - head["late_weight"])
    all_late = tail["weighted_lateness"] - head["weighted_lateness"]
    all_late += shift * (tail["weight"] - head["weight"])

    own = plant.lines[unsigned(line)]
    idling_saved = min(plant.energy_factor * own["idle_kw"] * absorbed, own["switch_energy"])
    blind_spent = tail["blind_spent"] - head["blind_spent"] - idling_saved

    breach = tail["breach"] - head["breach"]
    if breach:  # A job that stands at its latest start turns the shift into more or less breach.
        breach, shift = max(breach + shift, 0.0), min(breach + shift, 0.0)
    if waits:  # A job that keeps its start passes on no gain.
        shift = max(shift, 0.0)
    return max(tangent, all_late, 0.0), blind_spent, breach, shift


@inline_kernel
def change_of(
    plant: Plant, current: CurrentPlan, move: PlanMove, side: int, stage: int, most_breach: float
) -> Change:
    """One pass over a side, which is given up once it adds more than `most_breach`.

    ESTIMATE ignores prices. Of a segment that stays on its line, it times only the first job.
    EXACT times jobs until one ends when it does now, as the rest of its segment is then unchanged.
    WRITE times all jobs, and writes them down for `apply`.
    """
    own = move.sides[side]
    line, cut = own["line"], own["cut"]
    with_prices = plant.is_priced and stage == EXACT
    # Take off all that follows the cut now, and then add the segments.
    kept, whole = sums_at(current, line, cut), sums_at(current, line, count_on(current, line))
    twt, setups = kept["twt"] - whole["twt"], kept["setups"] - whole["setups"]
    spent, breach = kept["blind_spent"] - whole["blind_spent"], kept["breach"] - whole["breach"]
    if with_prices:
        spent = kept["spent"] - whole["spent"]
    before, free, count, delay = job_at(current, line, cut), kept["end"], cut, 0.0
    for index in range(np.uint64(own["first_segment"]), np.uint64(own["stop_segment"])):
        segment = move.segments[side, index]
        source, first, last = segment["line"], segment["first"], segment["last"]
        for at in range(first, last + 1):
            job, now = job_at(current, source, at), sums_at(current, source, at)
            task = plant.tasks[np.uint64(line), np.uint64(job)]
            if not task["is_allowed"]:
                return Change(0.0, 0.0, 0.0, np.inf, 0.0)
            wait = not_before = 0.0
            if plant.most_waiting:
                wait = current.waits[np.uint64(source), np.uint64(at)]
                if at == first:
                    wait = segment["first_wait"]
                if segment["keeps_starts"] and wait:
                    wait, not_before = 0.0, now["end"] - task["minutes"]
            made = step(plant, line, before, free, job, wait, not_before)
            if stage == WRITE:
                count += 1
                waited = np.rint(made.start - earliest_start(plant, line, job, free, made.setup))
                move.new_jobs[side, count] = job
                move.new_waits[side, count] = min(max(waited, 0.0), plant.most_waiting)
            if with_prices:
                spent += cost_of_step(plant, line, before, free, job, made)
            else:
                spent += made.blind_spent
            twt, setups, breach = twt + made.twt, setups + made.setup, breach + made.breach
            if breach > most_breach:
                return Change(0.0, 0.0, 0.0, np.inf, 0.0)
            before, free, shift = job, made.end, made.end - now["end"]
            if at == first:
                delay = shift

            may_skip = stage == ESTIMATE or (stage == EXACT and abs(shift) < TIME_NOISE)
            if source == line and at < last and may_skip:
                tail = sums_at(current, line, last)
                rest_twt, rest_spent, rest_breach, shift = _estimate_shifted(
                    plant, line, now, tail, shift, segment["keeps_starts"]
                )
                if stage == EXACT:
                    rest_twt, rest_spent = tail["twt"] - now["twt"], tail["spent"] - now["spent"]
                twt, spent, breach = twt + rest_twt, spent + rest_spent, breach + rest_breach
                setups += tail["setups"] - now["setups"]
                before, free = job_at(current, line, last), tail["end"] + shift
                break
    own["new_count"] = count
    return Change(twt, spent, setups, breach, delay)


@inline_kernel
def apply(plant: Plant, current: CurrentPlan, move: PlanMove, sides: int) -> None:
    """Make the move that the WRITE pass has written down."""
    for side in range(sides):
        own = move.sides[side]
        line, cut, count = own["line"], own["cut"], own["new_count"]
        for at in range(np.uint64(cut + 1), np.uint64(count + 1)):
            current.jobs[line, at] = move.new_jobs[side, at]
            current.waits[line, at] = move.new_waits[side, at]
        current.counts[line] = count
        refresh(plant, current, line, cut)
