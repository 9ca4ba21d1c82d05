"""What has happened to a plan, or was decided about it. A problem is derived from an export and
such events, and is never edited.

Events name their jobs and lines, so that they also fit tomorrow's export. A sole line is None.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypeVar

from sched_core.model.amounts import Amounts
from sched_core.model.instance import Instance
from sched_core.planning.times import Time, time_on


@dataclass(frozen=True)
class Pin:
    """It takes the place of any pin in the export. With no line and no start, it frees the job."""

    job: str
    line: str | None
    start: Time | None


@dataclass(frozen=True)
class Freeze:
    """The `held` jobs keep their places, and nothing else begins before it ends."""

    until: Time
    held: tuple[Pin, ...]


@dataclass(frozen=True)
class Downtime:
    line: str | None
    begin: datetime
    end: datetime


@dataclass(frozen=True)
class RushOrder:
    """An order that the export lacks. It has the changeovers of the job `like`, or of its family
    once that job is gone. Of an order with several operations it is the last, and holds the
    `earlier` ones."""

    job: str
    like: str
    minutes: tuple[tuple[str | None, float], ...]  # On each line that can run it.
    weight: float
    family: str | None = None
    power_kw: float | None = None
    due: Time | None = None
    is_promised: bool = False  # Then its due time is firm.
    after: tuple[str, ...] = ()
    wait_after: float = 0.0
    needs: Amounts = ()
    earlier: tuple["RushOrder", ...] = ()  # Each comes after those that it follows.

    @property
    def operations(self) -> tuple["RushOrder", ...]:
        return (*self.earlier, self)


@dataclass(frozen=True)
class Running:
    job: str
    line: str | None
    minutes_left: float


@dataclass(frozen=True)
class Done:
    """With `is_last_on_line`, its product is the one that is now on that line.

    Its `followers` wait until `wait_until`, also once an export lists it no more. With no such
    time, its wait counts from the plan's start.
    """

    job: str
    line: str | None = None
    is_last_on_line: bool = False
    followers: tuple[str, ...] = ()
    wait_until: Time | None = None


Event = Pin | Freeze | Downtime | RushOrder | Running | Done
Kind = TypeVar("Kind", bound=Event)


@dataclass(frozen=True)
class Situation:
    """An export and its events. `assumed_start` is the start of an export that has none of its
    own, for events that are on the clock."""

    export: Instance
    events: tuple[Event, ...] = ()
    assumed_start: datetime | None = None

    def all_of(self, kind: type[Kind]) -> list[Kind]:
        return [event for event in self.events if isinstance(event, kind)]

    def with_events(self, added: Iterable[Event]) -> "Situation":
        events = list(self.events)
        for new in added:
            events = [*(old for old in events if not _replaces(new, old)), new]
        return replace(self, events=tuple(events))

    def without(self, removed: Iterable[Event]) -> "Situation":
        """What was said about a rush order goes with it."""
        gone = set(removed)
        rushed = [event for event in gone if isinstance(event, RushOrder)]
        orders = {each.job for order in rushed for each in order.operations}
        kept = (
            _without_jobs(event, orders) if isinstance(event, Freeze) else event
            for event in self.events
            if event not in gone
            and (isinstance(event, Freeze | Downtime) or event.job not in orders)
        )
        return replace(self, events=tuple(kept))


def _without_jobs(freeze: Freeze, jobs: set[str]) -> Freeze:
    return replace(freeze, held=tuple(pin for pin in freeze.held if pin.job not in jobs))


def _replaces(new: Event, old: Event) -> bool:
    match new, old:
        case Freeze(), Freeze():
            return True
        case Running() as one, Running() as other:
            return one.job == other.job or one.line == other.line
        case Done() as done, Running() as running:
            return done.job == running.job
        case Pin() as pin, Pin() as earlier:
            return pin.job == earlier.job
    return new == old


def done_at(instance: Instance, job: int, end: float, line: str | None, is_last: bool) -> Done:
    """With the wait that its followers have from that minute on."""
    about, followers = instance.jobs[job], instance.network.followers[job]
    if not (about.wait_after and followers):
        return Done(about.name, line, is_last)
    names = tuple(instance.jobs[each].name for each in followers)
    return Done(
        about.name, line, is_last, names, time_on(instance.calendar, end + about.wait_after)
    )


def name_key(name: str) -> str:
    return " ".join(name.casefold().split())


def numbers_by_name(names: Iterable[str]) -> dict[str, int]:
    """By each name, and by its `name_key`."""
    numbered = list(enumerate(names))
    return {name_key(name): at for at, name in numbered} | {name: at for at, name in numbered}


def line_number(instance: Instance, name: str | None) -> int | None:
    if name is None:
        return None if instance.has_lines else 0
    numbers = numbers_by_name(line.name for line in instance.all_lines)
    return numbers.get(name, numbers.get(name_key(name)))
