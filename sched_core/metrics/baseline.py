"""The plan that gains are stated against, on every page and in every report."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Ints
from sched_core.model.dispatching import dispatch, dispatched, make_dispatcher
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import make_plant
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.model.ties.urgency import operation_due_times

STARTED_FROM = "the plan it started from"
LISTED = "the listed order"
EARLIEST_DUE = "earliest due first"


class Baseline(NamedTuple):
    title: str  # To follow "against".
    schedule: Schedule

    @property
    def label(self) -> str:
        """The title where it stands alone."""
        return self.title.removeprefix("the ").capitalize()


def baseline_of(like: Schedule, results: Mapping[str, Result]) -> Baseline:
    """The planner's own plan where the search started from one, and else the better of two that
    need no search. It has the work, the hours, the machine and the prices of `like`."""
    first = next(iter(results.values()), None)
    if not (first and has_same_work(like.instance, first.instance)):
        title, schedule = _without_a_search(like.instance)
    elif first.start:
        title, schedule = STARTED_FROM, first.start
    else:
        title, schedule = _without_a_search(first.instance)
    return Baseline(title, schedule.under(like.machine, like.pricing))


def has_same_work(one: Instance, other: Instance) -> bool:
    """What downtime changes, or an order that is done, running or added, is no gain or loss."""
    return one is other or (
        np.array_equal(one.line_minutes, other.line_minutes, equal_nan=True)
        and one.clocks == other.clocks
    )


def listed_plan(instance: Instance, machine: Machine) -> Schedule:
    """What the pages show before any search."""
    return _as_listed(instance).under(machine, None)


@lru_cache(maxsize=4)
def _as_listed(instance: Instance) -> Schedule:
    return _in_order(instance, np.arange(len(instance)))


def _in_order(instance: Instance, order: Ints) -> Schedule:
    """As a dispatching rule would plan it, but with no compiler to wait for."""
    if not (instance.is_plain or instance.is_tied or instance.has_lines):
        order = dispatched(instance, order.astype(np.uint16))[0].astype(np.int64)  # Around pins.
    if not instance.is_tied:
        return Schedule(instance, order)
    # `Schedule` alone would have a crew serve the jobs strictly in turn, and leave its gaps unused.
    dispatcher = make_dispatcher(instance, make_plant(instance, Machine()))
    dispatch(dispatcher, order.astype(np.uint16))
    jobs, starts = dispatcher.placed, None
    if dispatcher.tied and not dispatcher.totals[0]["breach"]:
        starts = dispatcher.tied.timetable.slots["start"][jobs]
    return Schedule.in_turns(instance, jobs, dispatcher.lines, Machine(), None, starts)


@lru_cache(maxsize=4)  # Each click on a front asks again.
def _without_a_search(instance: Instance) -> Baseline:
    """Neither powers nor prices have a say, so that no slider changes the choice."""
    listed = Baseline(LISTED, _as_listed(instance))
    by_due = np.argsort(operation_due_times(instance), kind="stable")
    if (np.diff(by_due) > 0).all():
        return listed
    return min(
        listed,
        Baseline(EARLIEST_DUE, _in_order(instance, by_due)),
        key=lambda each: (
            bool(each.schedule.breaches),
            each.schedule.time_score,
            each.schedule.setup_minutes,
        ),
    )
