"""A move as the pieces of the present plan that would follow a cut, on one line or on two.

It is followed up to three times, as long as it still looks good enough: for an estimate that jumps
over each piece that stays on its line, exactly, and to write it down.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.shop.floor import (
    ALL_WEIGHT,
    BREACH,
    END,
    ENERGY,
    IDLE,
    LATE_WEIGHT,
    LATENESS,
    SETUPS,
    SPENT,
    TWT,
    WAITS,
    Floor,
    job_at,
    refresh,
    sum_at,
    sum_over,
)
from sched_core.jit import inline_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import (
    IDLE_KW,
    MINUTES,
    SWITCH_ENERGY,
    Plant,
    cost_of_step,
    ready_at,
    step,
)

ESTIMATE, EXACT, WRITE = range(3)
MOST_PIECES = 5
# Columns of `Trial.pieces`. Where a piece HOLDS, its jobs that wait keep their starts if they can.
LINE, FIRST, LAST, HOLDS = range(4)
# Columns of `Trial.sides`. Its pieces are those from BEGIN up to STOP.
TARGET, CUT, BEGIN, STOP = range(4)


class Trial(NamedTuple):
    sides: Ints  # (side, column)
    pieces: Ints  # (side, piece, column)
    waits: Floats  # (side, piece): of each piece's first job.
    jobs: Order  # (side, position): as it is written down.
    written_waits: Floats


class Change(NamedTuple):
    """What a side adds to the floor's totals, and by how much its last piece would start later."""

    twt: float
    spent: float
    setups: float
    breach: float
    pushed: float


def make_trial(plant: Plant) -> Trial:
    return Trial(
        np.zeros((8, 4), np.int64),
        np.zeros((4, MOST_PIECES, 4), np.int64),
        np.zeros((8, MOST_PIECES)),
        np.zeros((2, plant.size + 66), np.uint16),
        np.zeros((2, plant.size + 18)),
    )


@inline_kernel
def begin_side(trial: Trial, side: int, line: int, cut: int) -> None:
    """Place 0 stays free for a piece from before the cut."""
    trial.sides[side, TARGET], trial.sides[side, CUT] = line, cut
    trial.sides[side, BEGIN] = trial.sides[side, STOP] = 1


@inline_kernel
def add_piece(trial: Trial, side: int, line: int, first: int, last: int) -> None:
    """An empty one is left out."""
    at = np.uint64(trial.sides[side, STOP])
    trial.pieces[side, at, LINE], trial.pieces[side, at, FIRST] = line, first
    trial.pieces[side, at, LAST] = last
    trial.sides[side, STOP] += first <= last


@inline_kernel
def _jump(
    plant: Plant, floor: Floor, line: int, after: int, last: int, shift: float, holds: bool
) -> tuple[float, float, float, float]:
    """About the least TWT, energy and breach of positions `after` + 1 to `last` if the job before
    them ends `shift` later, and the shift of their end.

    Idle time swallows a delay. Tardiness is convex in the rest, so it lies above three lines: its
    tangent, zero, and the line on which all jobs are late.
    """
    waits = sum_over(floor, line, after, last, WAITS) if holds else 0.0
    swallowed = min(max(shift, 0.0), sum_over(floor, line, after, last, IDLE) + waits)
    shift -= swallowed
    tangent = sum_over(floor, line, after, last, TWT) + shift * sum_over(
        floor, line, after, last, LATE_WEIGHT
    )
    all_late = sum_over(floor, line, after, last, LATENESS) + shift * sum_over(
        floor, line, after, last, ALL_WEIGHT
    )
    idled = plant.energy_share * plant.lines[np.uint64(line), IDLE_KW] * swallowed
    energy = sum_over(floor, line, after, last, ENERGY) - min(
        idled, plant.lines[np.uint64(line), SWITCH_ENERGY]
    )
    breach = sum_over(floor, line, after, last, BREACH)
    if breach:
        breach, shift = max(breach + shift, 0.0), min(breach + shift, 0.0)
    return max(tangent, all_late, 0.0), energy, breach, max(shift, 0.0) if waits else shift


@inline_kernel
def follow(
    plant: Plant, floor: Floor, trial: Trial, side: int, mode: int, most_breach: float
) -> Change:
    """An estimate has the energy for the cost. The breach is infinite once it is over
    `most_breach`."""
    line, cut = trial.sides[side, TARGET], trial.sides[side, CUT]
    count, is_costed = floor.counts[np.uint64(line)], plant.is_priced and mode == EXACT
    second = SPENT if is_costed else ENERGY
    twt, spent = -sum_over(floor, line, cut, count, TWT), -sum_over(floor, line, cut, count, second)
    setups, breach = (
        -sum_over(floor, line, cut, count, SETUPS),
        -sum_over(floor, line, cut, count, BREACH),
    )
    before, free, written, pushed = (
        job_at(floor, line, cut),
        sum_at(floor, line, cut, END),
        cut,
        0.0,
    )
    for piece in range(np.uint64(trial.sides[side, BEGIN]), np.uint64(trial.sides[side, STOP])):
        source, first = trial.pieces[side, piece, LINE], trial.pieces[side, piece, FIRST]
        last, holds = trial.pieces[side, piece, LAST], False
        for at in range(first, last + 1):
            job, wait, hold = job_at(floor, source, at), 0.0, 0.0
            minutes, ended = (
                plant.tasks[np.uint64(line), np.uint64(job), MINUTES],
                sum_at(floor, source, at, END),
            )
            if minutes < 0:
                return Change(0.0, 0.0, 0.0, np.inf, 0.0)
            if plant.most_waiting:
                holds = trial.pieces[side, piece, HOLDS] > 0
                wait = (
                    trial.waits[side, piece]
                    if at == first
                    else floor.waits[np.uint64(source), np.uint64(at)]
                )
                if holds and wait:
                    wait, hold = 0.0, ended - minutes
            made = step(plant, line, before, free, job, wait, hold)
            if mode == WRITE:
                written += 1
                waited = np.rint(made.start - ready_at(plant, line, job, free + made.setup))
                trial.jobs[side, written] = job
                trial.written_waits[side, written] = min(max(waited, 0.0), plant.most_waiting)
            spent += (
                cost_of_step(plant, line, before, free, job, made) if is_costed else made.energy
            )
            twt, setups, breach = twt + made.twt, setups + made.setup, breach + made.breach
            before, free, shift = job, made.end, made.end - ended
            if breach > most_breach:
                return Change(0.0, 0.0, 0.0, np.inf, 0.0)
            pushed = shift if at == first else pushed
            if (
                source == line
                and at < last
                and (mode == ESTIMATE or (mode == EXACT and abs(shift) < TIME_NOISE))
            ):
                rest_twt, energy, rest_breach, shift = _jump(
                    plant, floor, line, at, last, shift, holds
                )
                twt += rest_twt if mode == ESTIMATE else sum_over(floor, line, at, last, TWT)
                spent += energy if mode == ESTIMATE else sum_over(floor, line, at, last, SPENT)
                setups, breach = (
                    setups + sum_over(floor, line, at, last, SETUPS),
                    breach + rest_breach,
                )
                before, free = job_at(floor, line, last), sum_at(floor, line, last, END) + shift
                break
    trial.sides[side + 2, CUT] = written
    return Change(twt, spent, setups, breach, pushed)


@inline_kernel
def keep(plant: Plant, floor: Floor, trial: Trial, sides: int) -> None:
    """Make what has been written down the floor's plan."""
    for side in range(sides):
        line, cut, count = (
            trial.sides[side, TARGET],
            trial.sides[side, CUT],
            trial.sides[side + 2, CUT],
        )
        for at in range(np.uint64(cut + 1), np.uint64(count + 1)):
            floor.jobs[line, at], floor.waits[line, at] = (
                trial.jobs[side, at],
                trial.written_waits[side, at],
            )
        floor.counts[line] = count
        refresh(plant, floor, line, cut)
