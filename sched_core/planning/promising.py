"""A new order: the earliest that it can be promised, and the plan with it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance, Job
from sched_core.model.rules.after import network_of
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import added_overloads, own_breaches
from sched_core.planning.chains import LEAST_WAIT, reached
from sched_core.planning.deriving import derive, whole_orders
from sched_core.planning.editing import Edit
from sched_core.planning.events import RushOrder, Situation
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of
from sched_core.planning.placing import Spot, at_spot, spots_for, turns_of, worth_trying
from sched_core.planning.times import Time, time_on

MOST_DELAYS = 40
MOST_PLACES_TRIED = 10  # Under a cap: of the earliest, and again of the lines' ends.


class Offer(NamedTuple):
    """Plans in which the new order, their last job, is promised for the time at which it ends. The
    other jobs keep their order, and those that wait go on waiting."""

    # It ends as early as it can while no other job ends later than it may. It keeps the power
    # cap, unless no place and no wait was found that does.
    harmless: Edit
    # It is on time with the least harm, or else as early as the rules allow. It may pass the cap.
    rushed: Edit


def end_of(schedule: Schedule, job: int) -> float:
    return float(schedule.ends[schedule.order == job][0])


def whole_minutes(situation: Situation, name: str) -> dict[str | None, float]:
    """An order's time on each line that can run it, whatever holds it and whatever is left."""
    for order in situation.all_of(RushOrder):
        for operation in order.operations:
            if operation.job == name:
                return dict(operation.minutes)
    export = situation.export
    times = export.line_minutes[:, [job.name for job in export.jobs].index(name)].tolist()
    pairs = zip(export.line_labels, times, strict=True)
    return {line: minutes for line, minutes in pairs if not math.isnan(minutes)}


def _whole_order(edit: Edit, like: int) -> list[Job]:
    """The last job that comes after this one, behind all that it follows, done or not."""
    model = edit.schedule.instance.jobs[like]
    if not edit.situation.export.is_tied:
        return [model]
    whole = whole_orders(edit.situation)
    network = network_of([replace(job, running=False) for job in whole.jobs])
    last = [job.name for job in whole.jobs].index(model.name)
    while network.followers[last]:
        last = network.followers[last][0]
    jobs = reached(network.predecessors, [last])
    return [whole.jobs[job] for job in network.in_order if job in jobs]


def order_like(
    edit: Edit, like: int, name: str, minutes: float, weight: float, wanted: Time | None = None
) -> RushOrder:
    """Of the same product as that job: it has its lines, their relative speeds, its power, its
    needs and its changeovers. It takes `minutes` on the fastest line. The other operations of that
    job's order are copied with it, and their times change in proportion."""
    models = _whole_order(edit, like)
    names = {model.name: f"{name}-{at}" for at, model in enumerate(models, start=1)}
    names[models[-1].name] = name
    like_name = edit.schedule.instance.jobs[like].name
    fastest = min(whole_minutes(edit.situation, like_name).values())

    def copy_of(model: Job) -> RushOrder:
        times = whole_minutes(edit.situation, model.name)
        if fastest:
            times = {line: minutes * (each / fastest) for line, each in times.items()}
        elif model.name == like_name:  # A model that takes no time gives no ratio.
            times = dict.fromkeys(times, minutes)
        return RushOrder(
            names[model.name],
            model.name,
            tuple(times.items()),
            weight,
            model.family,
            model.power_kw,
            after=tuple(names[each] for each in model.after),
            wait_after=model.wait_after,
            needs=model.needs,
        )

    *earlier, last = map(copy_of, models)
    return replace(last, due=wanted, earlier=tuple(earlier))


def _promised_time(instance: Instance, end: float) -> Time:
    """Never before the end: pages show whole minutes."""
    moment = time_on(instance.calendar, end, ending=True)
    if not isinstance(moment, datetime):
        return end
    return datetime.fromtimestamp(60 * math.ceil(moment.timestamp() / 60 - 1e-7), moment.tzinfo)


def offer_for(edit: Edit, order: RushOrder) -> Offer:
    instance = derive(edit.situation.with_events([order])).instance
    find_plans = _tied_plans if instance.is_tied else _plans
    schedule = edit.schedule
    found = find_plans(schedule.under(schedule.machine, None), instance)
    if not (plans := [each.under(schedule.machine, schedule.pricing) for each in found]):
        raise InputError(
            f"{order.job} has no place that keeps the rules and every other job's time: forbidden "
            "changeovers bar it from the lines' ends. Add it to the order list, and plan again."
        )
    if added_overloads(schedule, plans[0]):
        plans.insert(0, _within_cap(schedule, plans[0]) or plans[0])

    def promised(plan: Schedule) -> Edit:
        due = _promised_time(instance, end_of(plan, len(instance) - 1))
        situation = edit.situation.with_events([replace(order, due=due, is_promised=True)])
        holds = plan.by_job(plan.starts) if instance.is_tied else plan.holds
        firm, sequences = derive(situation).instance, sequences_of(plan)
        plan = laid_out(firm, sequences, plan.machine, plan.pricing, turns_of(plan), holds)
        return Edit(plan, edit.based_on, situation, has_own_problem=True)

    edits = [promised(plan) for plan in plans]
    return Offer(edits[0], edits[-1])


def _within_cap(schedule: Schedule, first: Schedule) -> Schedule | None:
    """The new order waits for room under the cap: at its `first` place, or at one of the others."""
    instance, new = first.instance, range(len(schedule.instance), len(first.instance))
    latest = np.maximum(schedule.instance.due, schedule.by_job(schedule.ends))
    if instance.time_objective == "makespan":
        latest = latest.clip(max=schedule.end)
    best, soonest = None, np.inf
    for plan in (first, *_other_places(schedule, first)):
        if end_of(plan, new[-1]) >= soonest:
            continue
        waiting = _delayed_for_cap(schedule, plan, new)
        if (
            waiting
            and end_of(waiting, new[-1]) < soonest
            and (waiting.by_job(waiting.ends)[: new[0]] <= latest + LEAST_WAIT).all()
            and len(own_breaches(waiting)) <= len(own_breaches(first))
        ):
            best, soonest = waiting, end_of(waiting, new[-1])
    return best


def _delayed_for_cap(before: Schedule, plan: Schedule, jobs: Collection[int]) -> Schedule | None:
    """The plan with those jobs waiting until it is nowhere further above the cap than `before`.
    None if their waiting does not get it there."""
    holds, calendar = plan.holds, plan.instance.calendar
    for _ in range(MOST_DELAYS):
        if not (intervals := added_overloads(before, plan)):
            return plan
        reading, delayed = plan.bill.unchecked_reading, holds.copy()
        for interval in intervals:
            # It has to start after the last interval that it overloads.
            end = reading.meter.edges[reading.meter.first_cells[interval + 1]]
            drawing = [at for at in reading.shares_in(interval) if plan.order[at] in jobs]
            if drawing:
                at = max(drawing, key=plan.starts.__getitem__)
                delayed[plan.order[at]] = np.ceil(_working(calendar, end) + plan.setups[at])
        if (delayed <= holds).all():
            return None
        holds = np.maximum(holds, delayed)
        plan = plan.held(holds)
    return None


def _working(calendar: Calendar | None, elapsed: float) -> float:
    return float(calendar.to_working(np.array([elapsed]))[0]) if calendar else elapsed


def _other_places(schedule: Schedule, first: Schedule) -> Iterator[Schedule]:
    """No other job starts sooner than it did. The lines' ends are among them, as an order can
    wait there for as long as it must."""
    instance, new = first.instance, len(schedule.instance)
    zeros = np.zeros(len(instance) - new)
    holds = np.append(schedule.by_job(schedule.starts), zeros)
    if instance.is_tied:
        sequences = sequences_of(schedule)
        for job, line in enumerate(first.by_job(first.line_of)[new:].tolist(), new):
            sequences[line].append(job)
        turns = np.append(turns_of(schedule), zeros + np.inf)
        yield laid_out(instance, sequences, first.machine, first.pricing, turns, holds)
        return
    present = np.append(schedule.by_job(schedule.ends), zeros)
    found = PartialPlan(instance, sequences_of(schedule), holds).openings(new, present)
    by_end = np.argsort(found.ends)
    harmless = by_end[((found.breaches == 0) & (found.harms == 0))[by_end]]
    is_last = np.append(np.diff(found.lines) != 0, True)
    chosen = *harmless[:MOST_PLACES_TRIED], *harmless[is_last[harmless]][:MOST_PLACES_TRIED]
    for at in dict.fromkeys(chosen):
        sequences = sequences_of(schedule)
        sequences[found.lines[at]].insert(found.places[at], new)
        yield laid_out(instance, sequences, first.machine, first.pricing, None, holds)


def _plans(schedule: Schedule, instance: Instance) -> list[Schedule]:
    """The harmless plan, if there is one, and then the rushed one if that is another."""
    new = len(schedule.instance)
    present, holds = np.append(schedule.by_job(schedule.ends), 0.0), np.append(schedule.holds, 0.0)
    found = PartialPlan(instance, sequences_of(schedule), holds).openings(new, present)
    if not (harmless := (found.breaches == 0) & (found.harms == 0)).any():
        return []

    def placed(at: int) -> Schedule:
        sequences = sequences_of(schedule)
        sequences[found.lines[at]].insert(found.places[at], new)
        return laid_out(instance, sequences, schedule.machine, schedule.pricing, None, holds)

    lateness = (found.ends - instance.due[new]).clip(0).round(6)
    earliest = np.lexsort((found.setups, found.ends, ~harmless))[0]
    rushed = np.lexsort((found.ends, found.harms, lateness, found.breaches > 0))[0]
    return [placed(at) for at in dict.fromkeys((earliest, rushed))]


def _tied_plans(schedule: Schedule, instance: Instance) -> list[Schedule]:
    """The same where lines are tied."""
    insertion = _Insertion(schedule, instance)
    if (harmless := insertion.plan(may_harm=False)) is None:
        return []
    last = len(instance) - 1
    if end_of(harmless, last) <= instance.due[last]:
        return [harmless]
    rushed = insertion.plan(may_harm=True)
    is_sooner = rushed is not None and end_of(rushed, last) < end_of(harmless, last)
    return [harmless, rushed] if rushed and is_sooner else [harmless]


class _Insertion:
    """Places the operations that `instance` adds, one after another and each by trials. Those still
    to come are parked behind all other jobs."""

    def __init__(self, schedule: Schedule, instance: Instance) -> None:
        self._new = range(len(schedule.instance), len(instance))
        sequences, zeros = sequences_of(schedule), np.zeros(len(self._new))
        for job in self._new:
            sequences[instance.allowed[:, job].argmax()].append(job)
        self._turns = np.append(turns_of(schedule), zeros + np.inf)
        self._holds = np.append(schedule.by_job(schedule.starts), zeros)
        self._price_holds = np.append(schedule.holds, zeros)
        self._parked = laid_out(
            instance, sequences, schedule.machine, schedule.pricing, self._turns, self._holds
        )
        due = schedule.instance.due
        if instance.time_objective == "makespan":
            due = due.clip(max=schedule.end)
        self._latest = np.append(np.maximum(due, schedule.by_job(schedule.ends)), zeros + np.inf)
        self._known = {
            (int(schedule.order[each.position]), each.rule) for each in schedule.breaches
        }

    def _harm(self, plan: Schedule, job: int) -> float:
        """Infinite if it breaks a rule, with the operations up to this one."""
        broken = {(int(plan.order[each.position]), each.rule) for each in plan.breaches}
        if any(each <= job for each, _ in broken - self._known):
            return np.inf
        return round(float((plan.by_job(plan.ends) - self._latest).clip(0).max()), 4)

    def plan(self, *, may_harm: bool) -> Schedule | None:
        plan, turns, instance = self._parked, self._turns.copy(), self._parked.instance
        latest = instance.network.latest_ends(self._latest, instance.minutes)
        wanted = instance.network.latest_ends(instance.due, instance.minutes)
        for job in self._new:
            spots = [spot for spot in spots_for(plan, job, latest) if may_harm or not spot.harm]
            # At a line's end and in the last turn, it holds up no other job.
            last_resorts = {
                spot.line: spot._replace(turn=np.inf) for spot in sorted(spots, key=_place)
            }
            # Only the last operation may take its time, as the later ones may have to wait.
            in_time = wanted[job] if may_harm and job == self._new[-1] else 0.0
            best, least = None, (np.inf, np.inf)
            trials = worth_trying(spots, len(instance))
            for spot in (*trials, *worth_trying(sorted(last_resorts.values()), len(instance))):
                if spot.end > least[0] + LEAST_WAIT:
                    continue
                tried = at_spot(plan, job, spot, turns, self._holds)
                cost = max(end_of(tried, job), in_time), self._harm(tried, job)
                if cost[1] <= (LARGEST_NUMBER if may_harm else 0) and cost < least:
                    best, least = (tried, spot.turn), cost
            if best is None:
                return None
            plan, turns[job] = best
        return self._closed_up(plan)

    def _closed_up(self, plan: Schedule) -> Schedule:
        """The others were held to their starts, though a changeover may have become shorter."""
        closed = plan.held(self._price_holds, turns_of(plan))
        is_no_worse = (closed.ends <= plan.ends + LEAST_WAIT).all()
        return closed if is_no_worse and len(closed.breaches) <= len(plan.breaches) else plan


def _place(spot: Spot) -> tuple[int, float]:
    return spot.place, -spot.end
