"""A new order: the earliest that it can be promised, and the plan with it."""

import math
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.model.instance import Instance
from sched_core.model.schedule import Schedule
from sched_core.planning.deriving import derive
from sched_core.planning.editing import Edit
from sched_core.planning.events import RushOrder, Situation
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of
from sched_core.planning.times import Time, time_on


class Offer(NamedTuple):
    """Plans in which the new order, their last job, is promised for the time at which it ends. The
    other jobs keep their order, and those that wait for cheaper hours go on waiting."""

    harmless: Edit  # It ends as early as it can while no other job ends later than it may.
    rushed: Edit  # It is on time with the least harm, or else as early as the rules allow.


def end_of(schedule: Schedule, job: int) -> float:
    return float(schedule.ends[schedule.order == job][0])


def whole_minutes(situation: Situation, name: str) -> dict[str | None, float]:
    """An order's time on each line that can run it, whatever holds it and whatever is left."""
    for order in situation.all_of(RushOrder):
        if order.job == name:
            return dict(order.minutes)
    export = situation.export
    times = export.line_minutes[:, [job.name for job in export.jobs].index(name)].tolist()
    pairs = zip(export.line_labels, times, strict=True)
    return {line: minutes for line, minutes in pairs if not math.isnan(minutes)}


def order_like(
    edit: Edit, like: int, name: str, minutes: float, weight: float, wanted: Time | None = None
) -> RushOrder:
    """Of the same product as that job: it has its lines, their relative speeds, its power and its
    changeovers. It takes `minutes` on the fastest line."""
    model = edit.schedule.instance.jobs[like]
    times = whole_minutes(edit.situation, model.name)
    fastest = min(times.values())
    # A model that takes no time gives no ratio.
    own = [(line, minutes * (each / fastest if fastest else 1)) for line, each in times.items()]
    return RushOrder(name, model.name, tuple(own), weight, model.family, model.power_kw, wanted)


def _promised_time(instance: Instance, end: float) -> Time:
    """Never before the end: pages show whole minutes."""
    moment = time_on(instance.calendar, end, ending=True)
    if not isinstance(moment, datetime):
        return end
    return datetime.fromtimestamp(60 * math.ceil(moment.timestamp() / 60 - 1e-7), moment.tzinfo)


def offer_for(edit: Edit, order: RushOrder) -> Offer:
    schedule, new = edit.schedule, len(edit.schedule.instance)
    instance = derive(edit.situation.with_events([order])).instance
    present, holds = np.zeros(len(instance)), np.append(schedule.holds, 0.0)
    present[schedule.order] = schedule.ends
    found = PartialPlan(instance, sequences_of(schedule), holds).openings(new, present)
    if not (harmless := (found.breaches == 0) & (found.harms == 0)).any():
        raise InputError(
            f"{order.job} has no place that keeps the rules and every other job's time: forbidden "
            "changeovers bar it from the lines' ends. Add it to the order list, and plan again."
        )

    def placed(at: int) -> Edit:
        sequences = sequences_of(schedule)
        sequences[found.lines[at]].insert(found.places[at], new)
        plan = laid_out(instance, sequences, schedule.machine, schedule.pricing).held(holds)
        promise = replace(order, due=_promised_time(instance, end_of(plan, new)), is_promised=True)
        situation = edit.situation.with_events([promise])
        plan = laid_out(derive(situation).instance, sequences, plan.machine, plan.pricing)
        return Edit(plan.held(holds), edit.based_on, situation, has_own_problem=True)

    lateness = (found.ends - instance.due[new]).clip(0).round(6)
    earliest = np.lexsort((found.setups, found.ends, ~harmless))[0]
    rushed = np.lexsort((found.ends, found.harms, lateness, found.breaches > 0))[0]
    plans = {at: placed(at) for at in {earliest, rushed}}
    return Offer(plans[earliest], plans[rushed])
