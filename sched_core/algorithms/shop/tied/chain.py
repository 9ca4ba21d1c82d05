"""Moves aimed at the chain: the jobs that each wait for the one before, up to a job that is late.

Only a change of such a job's line, or of its order on a line or a resource, can cut the lateness.
"""

from sched_core.algorithms.randomness import RandomState, below, bits_at, random_bits, uniform
from sched_core.algorithms.shop.current_plan import (
    CurrentPlan,
    count_ended,
    count_on,
    job_at,
    place_of,
)
from sched_core.algorithms.shop.metered.profiles import is_limited
from sched_core.algorithms.shop.moves import PlanMove
from sched_core.algorithms.shop.proposals import trade
from sched_core.algorithms.shop.tied.relinking import turn_at
from sched_core.algorithms.shop.tied.state import TiedPlan
from sched_core.jit import inline_kernel, signed, unsigned
from sched_core.model.plant import Plant, line_minute
from sched_core.model.ties.timetable import NO_JOB, slot_of

# Of 16 moves of a job that has the choice: so many take it to another line, and of the rest so many
# take a job that needs resources to any time that its order allows.
TO_OTHER_LINE, TO_ANY_TIME = 6, 5
FURTHEST_ALONG_CHAIN = 12
LINES_TRIED = 4  # In looking for one that is free at some time.


@inline_kernel
def any_line(tied: TiedPlan, job: int, random: RandomState) -> int:
    choices = tied.timetable.ties.choices[unsigned(job)]
    return signed(choices[unsigned(1 + below(random, signed(choices[0])))])


@inline_kernel
def _follows(tied: TiedPlan, job: int, earlier: int) -> bool:
    ties = tied.timetable.ties
    links = ties.links[unsigned(job)]
    for at in range(links["first_predecessor"], links["stop_predecessor"]):
        if ties.jobs[at] == earlier:
            return True
    return False


@inline_kernel
def _up_the_chain(tied: TiedPlan, job: int, steps: int) -> int:
    """A job that it waits for, by way of lines and resources alone; the job itself if none."""
    for _ in range(steps):
        blocker = signed(slot_of(tied.timetable, job)["blocker"])
        if blocker == NO_JOB or _follows(tied, job, blocker):
            break
        job = blocker
    return job


@inline_kernel
def _place_by_turn(current: CurrentPlan, tied: TiedPlan, line: int, turn: int) -> int:
    """The position of the line's first job that has this turn or a later one."""
    low, high = 1, count_on(current, line) + 1
    while low < high:
        middle = (low + high) >> 1
        if tied.turn_of[unsigned(job_at(current, line, middle))] < turn:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def _jump(
    plant: Plant, current: CurrentPlan, tied: TiedPlan, job: int, turn: int, random: RandomState
) -> tuple[int, int]:
    """Give the job another turn. Returns a line that is free then if it finds one, and the place
    there."""
    trial = tied.trial[0]
    trial["jumper"], trial["jump_to"] = job, turn
    time, line = tied.keys[tied.turns[unsigned(turn)]], signed(slot_of(tied.timetable, job)["line"])
    turn += turn > tied.turn_of[unsigned(job)]
    position = _place_by_turn(current, tied, line, turn)
    for _ in range(LINES_TRIED if tied.timetable.ties.choices[unsigned(job), 0] > 1 else 0):
        before, after = job_at(current, line, position - 1), job_at(current, line, position)
        end = time + plant.tasks[unsigned(line), unsigned(job)]["minutes"]
        is_free_before = before == job or slot_of(tied.timetable, before)["finish"] <= time
        is_free_after = after in (job, plant.size) or tied.keys[unsigned(after)] >= end
        if is_free_before and is_free_after:
            break
        line = any_line(tied, job, random)
        position = _place_by_turn(current, tied, line, turn)
    return line, position


@inline_kernel
def propose_on_chain(
    plant: Plant, current: CurrentPlan, tied: TiedPlan, move: PlanMove, random: RandomState
) -> int:
    """As `propose`. A move that only gives a job another turn has no sides."""
    bits = random_bits(random)
    job = signed(tied.chain[unsigned(bits_at(bits, 0, 16) * tied.progress[0]["chain"] >> 16)])
    slot, links = slot_of(tied.timetable, job), tied.timetable.ties.links[unsigned(job)]
    line, traded, jump_to = signed(slot["line"]), 0, -1
    steps = 1 + (bits_at(bits, 16, 6) * bits_at(bits, 22, 6) * bits_at(bits, 28, 2) >> 10)
    blocker = _up_the_chain(tied, job, min(steps, FURTHEST_ALONG_CHAIN))
    slack = tied.bearings[unsigned(job)]["side_latest"] - slot["finish"]
    shares_something = links["first_need"] < links["stop_need"] or is_limited(tied.metering)

    if tied.timetable.ties.choices[unsigned(job), 0] > 1 and bits_at(bits, 32, 4) < TO_OTHER_LINE:
        line = any_line(tied, job, random)
        last = tied.keys[unsigned(job)] + min(slack, slot["finish"] - slot["ready"])
        time = slot["ready"] + uniform(random) * (last - slot["ready"])
        position = count_ended(current, line, line_minute(plant, line, time)) + 1
        position = min(position + bits_at(bits, 36, 1), count_on(current, line) + 1)
        traded = signed(bits_at(bits, 37, 2) == 0 and position <= count_on(current, line))
    elif shares_something and bits_at(bits, 40, 4) < TO_ANY_TIME:
        first = turn_at(tied, job, slot["ready"])
        last_turn = plant.size - 1
        if links["first_follower"] < links["stop_follower"]:
            last_turn = min(2 * tied.turn_of[unsigned(job)] - first + 2, last_turn)
        jump_to, position = first + below(random, max(last_turn - first, 0) + 1), 0
    elif blocker == job:
        return 0
    else:
        if bits_at(bits, 44, 1):  # The blocker goes after it, and not it before the blocker.
            job, blocker = blocker, job
        line, position = place_of(current, blocker)
        position += tied.turn_of[unsigned(blocker)] > tied.turn_of[unsigned(job)]
        if line != slot_of(tied.timetable, job)["line"]:
            jump_to = tied.turn_of[unsigned(blocker)]
    if jump_to >= 0:
        line, position = _jump(plant, current, tied, job, min(jump_to, plant.size - 1), random)
    source, at = place_of(current, job)
    return trade(current, move, line, position, position - 1 + traded, source, at, at)
