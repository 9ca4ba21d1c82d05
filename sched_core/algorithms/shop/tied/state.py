"""The tied plan that is being annealed. `CurrentPlan` has its lines' sequences, from which moves
are drawn; its times are here."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.shop.current_plan import CurrentPlan, sums_at
from sched_core.algorithms.shop.metered.arrays import Metering
from sched_core.algorithms.shop.plans import parts_of
from sched_core.algorithms.shop.tied.rows import lay_out
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Flags, Floats, Ints, Order, Records, record_type, thread_zeros
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant
from sched_core.model.ties.timetable import SLOT, Timetable, make_timetable, slot_of

# What depends on a job, as the last review found it. Times are in the plant's minutes.
BEARING = record_type(
    pull=float,  # The weight of the late jobs whose chains run through it,
    side_pull=float,  # and of those chains that leave its line here.
    latest=float,  # If it finishes later, some job gets later than it is, and late.
    side_latest=float,  # The same, leaving aside its own due time and the next job on its line.
    stake=float,  # The weight of that job.
    side_stake=float,
)
# A job as a move would run it, by the estimate.
INTENT = record_type(job=int, line=int, before=int, not_before=float, key=float, arrives=bool)
# The move that is being tried.
TRIAL = record_type(
    intents=int,  # How many.
    jumper=int,  # A job that is to take its turn next to another, or NO_JOB.
    jump_to=int,  # That turn.
    first_turn=int,  # The turns that change are among these.
    last_turn=int,
    changed=int,  # How many slots are saved.
    stale=int,  # How many jobs and resources are.
    unsettled_until=float,  # In the plant's minutes: the meter's intervals may differ up to here.
)
PROGRESS = record_type(
    turns_taken=int,  # Up to here, the timetable's uses are those of the current plan.
    chain=int,  # How many jobs it has.
    is_reviewed=bool,  # No move has been made since.
    work=int,  # The jobs timed since the last review.
    repair_left=int,  # The moves after which an order's move is judged, unless they gain more.
    repaired_cost=float,  # The least since that move,
    settled_cost=float,  # and that of the plan before it.
)
MIX = record_type(
    # Of every 16 moves, so many are of these kinds, and the rest are the shop's own.
    on_chain=int,
    of_waits=int,
    dropping_waits=int,  # These are among those of waits.
    review_work=int,  # The work between two reviews.
    moves_orders=bool,  # All other moves then only repair that; see `orders`.
    repair_heat=float,  # As a share of the anneal's.
)


class TiedPlan(NamedTuple):
    timetable: Timetable
    metering: Metering | None
    turns: Order  # The jobs in their turns.
    turn_of: Ints  # By job; −1 for the depot.
    not_before: Floats  # By job: the start for which it waits, in its line's minutes, or 0.
    keys: Floats  # By job: its start, in the plant's minutes. A review sorts the turns by it.
    bearings: Records  # BEARING by job.
    chain: Order  # The jobs in focus that make a job late.
    in_focus: Flags
    orders: Ints  # By job, the number of its order.
    settled: Order  # The row of the plan before an order's move,
    moved: Order  # and after it.
    mix: Records  # One MIX.
    progress: Records  # One PROGRESS.
    # The rest serves one trial.
    trial: Records  # One TRIAL.
    intents: Records  # INTENT
    old_turns: Order  # The same as `turns`, but during a trial.
    changed: Order  # The jobs whose slots are saved, in `saved` and `saved_not_before` by job.
    is_changed: Flags
    saved: Records
    saved_not_before: Floats
    is_stale: Flags  # By job: it has to be timed again.
    is_resource_stale: Flags
    is_awaited: Flags
    deferred: Order
    last_jobs: Ints  # Scratch space, by line,
    next_users: Ints  # and by resource.


def make_tied_plan(instance: Instance, plant: Plant, metering: Metering | None = None) -> TiedPlan:
    timetable = make_timetable(instance)
    size, resources = plant.size, len(timetable.ties.resources)

    def by_job(kind: np.dtype[np.void] | type) -> np.ndarray:
        return thread_zeros(size + 1, kind)

    return TiedPlan(
        timetable=timetable,
        metering=metering,
        turns=thread_zeros(size, np.uint16),
        turn_of=np.full(size + 1, -1),
        not_before=by_job(float),
        keys=by_job(float),
        bearings=by_job(BEARING),
        chain=by_job(np.uint16),
        in_focus=by_job(bool),
        orders=instance.network.orders,
        settled=thread_zeros(3 * size, np.uint16),
        moved=thread_zeros(3 * size, np.uint16),
        mix=thread_zeros(1, MIX),
        progress=thread_zeros(1, PROGRESS),
        trial=thread_zeros(1, TRIAL),
        intents=by_job(INTENT),
        old_turns=thread_zeros(size, np.uint16),
        changed=by_job(np.uint16),
        is_changed=by_job(bool),
        saved=by_job(SLOT),
        saved_not_before=by_job(float),
        is_stale=by_job(bool),
        is_resource_stale=thread_zeros(resources, bool),
        is_awaited=by_job(bool),
        deferred=by_job(np.uint16),
        last_jobs=thread_zeros(len(plant.lines), np.int64),
        next_users=thread_zeros(resources, np.int64),
    )


@inline_kernel
def set_figures(current: CurrentPlan, figures: Figures) -> None:
    totals = current.totals[0]
    totals["twt"], totals["spent"], totals["setups"], totals["breach"] = figures


@inline_kernel
def show_times(current: CurrentPlan, tied: TiedPlan, job: int) -> None:
    """Copy what moves are drawn by from the job's slot."""
    slot, at = slot_of(tied.timetable, job), unsigned(job)
    line, position = current.line_of[at], current.position_of[at]
    sums_at(current, line, position)["end"] = slot["end"]
    current.waits[line, position] = slot["wait"]
    # Around a break, a setup ends before the job starts.
    tied.keys[at] = max(slot["setup_end"], slot["begin"], slot["ready"])


@inline_kernel
def show_line(current: CurrentPlan, tied: TiedPlan, line: int, cut: int) -> None:
    """After the line's jobs have changed from position `cut` on."""
    count = current.counts[line]
    for position in range(cut + 1, count + 1):
        job = signed(current.jobs[line, position])
        current.line_of[job], current.position_of[job] = line, position
        show_times(current, tied, job)
        setups = sums_at(current, line, position - 1)["setups"]
        sums_at(current, line, position)["setups"] = setups + slot_of(tied.timetable, job)["setup"]
    current.jobs[line, count + 1], current.waits[line, count + 1] = len(tied.turns), 0.0


@shared_kernel
def load_tied(plant: Plant, current: CurrentPlan, tied: TiedPlan, plan: Order) -> None:
    set_figures(current, lay_out(plant, tied.timetable, tied.metering, plan, tied.last_jobs))
    turns, waits, lines = parts_of(plan, plant.size)
    for line in range(len(current.counts)):
        current.counts[line] = 0
    for turn in range(plant.size):
        job, line = turns[turn], signed(lines[turn])
        tied.turns[turn] = tied.old_turns[turn] = job
        tied.turn_of[job] = turn
        tied.not_before[job] = tied.timetable.slots[job]["wanted"] if waits[turn] else 0.0
        current.counts[line] += 1
        current.jobs[line, current.counts[line]] = job
    for line in range(len(current.counts)):
        show_line(current, tied, line, signed(0))
    progress = tied.progress[0]
    progress["turns_taken"] = plant.size
    progress["is_reviewed"], progress["work"] = False, tied.mix[0]["review_work"]


@shared_kernel
def write_tied(tied: TiedPlan, plan: Order) -> None:
    turns, waits, lines = parts_of(plan, len(tied.turns))
    for turn in range(len(turns)):
        job = turns[turn] = tied.turns[turn]
        slot = tied.timetable.slots[job]
        waits[turn], lines[turn] = np.rint(slot["wait"]), slot["line"]
