"""Judging a move by timing its own lines alone, with all else as it is now. Most moves end here."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.shop.charges import cost_of_step
from sched_core.algorithms.shop.current_plan import CurrentPlan, end_at, job_at
from sched_core.algorithms.shop.moves import PlanMove
from sched_core.algorithms.shop.tied.state import TiedPlan
from sched_core.jit import inline_kernel, unsigned
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import (
    Plant,
    changeover_between,
    earliest_start,
    line_minute,
    on_whole_minute,
    plant_minute,
    step,
)
from sched_core.model.ties.timetable import slot_of


class Estimate(NamedTuple):
    """About the least that a move adds. The breach is infinite if it is out of question."""

    twt: float
    gain: float  # The most that it saves in tardiness anywhere.
    spent: float
    setups: float
    breach: float
    minutes: float  # Of processing. This one is exact.


@inline_kernel
def estimate(
    plant: Plant, current: CurrentPlan, tied: TiedPlan, move: PlanMove, sides: int
) -> Estimate:
    """It notes the jobs that it times in `intents`. A job that finishes earlier or later moves the
    chains that leave its line after it; one that overruns its slack begins a new chain."""
    timetable, intents = tied.timetable, 0
    twt = gain = harm = spent = setups = breach = minutes = 0.0
    for side in range(sides):
        own = move.sides[side]
        line = own["line"]
        before, free = job_at(current, line, own["cut"]), end_at(current, line, own["cut"])
        for index in range(own["first_segment"], own["stop_segment"]):
            segment = move.segments[side, unsigned(index)]
            source, first, last = segment["line"], segment["first"], segment["last"]
            for at in range(first, last + 1):
                job = job_at(current, source, at)
                task, slot = plant.tasks[unsigned(line), unsigned(job)], slot_of(timetable, job)
                if not task["is_allowed"]:
                    return Estimate(0.0, 0.0, 0.0, 0.0, np.inf, 0.0)
                start = on_whole_minute(plant, line, job, line_minute(plant, line, slot["ready"]))
                not_before = 0.0
                if plant.most_waiting:
                    wait = segment["first_wait"] if at == first else slot["wait"]
                    if wait > 0 and task["starts_on_whole_minute"]:
                        setup = plant.setup[unsigned(changeover_between(plant, line, before, job))]
                        not_before = (
                            max(start, earliest_start(plant, line, job, free, setup)) + wait
                        )
                        if segment["keeps_starts"]:
                            not_before = slot["start"]
                made = step(plant, line, before, free, job, 0.0, max(start, not_before))
                finish = plant_minute(plant, line, made.end)

                intent, intents = tied.intents[unsigned(intents)], intents + 1
                intent["job"], intent["line"], intent["before"] = job, line, before
                intent["not_before"], intent["key"] = not_before, finish - task["minutes"]
                intent["arrives"] = index == own["first_segment"]

                bearing = tied.bearings[unsigned(job)]
                change = made.twt - slot["twt"] + bearing["side_pull"] * (finish - slot["finish"])
                twt, gain = twt + change, gain + max(-change, 0.0)
                if not bearing["side_pull"]:
                    harm = max(harm, bearing["side_stake"] * (finish - bearing["side_latest"]))
                if plant.is_priced:
                    spent += cost_of_step(plant, line, before, free, job, made) - slot["spent"]
                else:
                    spent += made.blind_spent - slot["spent"]
                setups, breach = setups + made.setup - slot["setup"], breach + made.breach
                minutes += task["minutes"] - (slot["end"] - slot["start"])

                before, free = job, made.end
                if source == line and abs(made.end - slot["end"]) < TIME_NOISE:
                    before, free = job_at(current, line, last), end_at(current, line, last)
                    break
    tied.trial[0]["intents"] = intents
    if timetable.ties.by_makespan:  # No gain makes up for a longer chain elsewhere.
        return Estimate(max(twt, harm) if harm > 0 else twt, 0.0, spent, setups, breach, minutes)
    return Estimate(twt + harm, gain, spent, setups, breach, minutes)
