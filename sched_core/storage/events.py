"""Events to the stored format and back."""

from datetime import datetime

from sched_core.errors import check_number
from sched_core.files.cells.dates import find_zone
from sched_core.model.instance import Instance
from sched_core.planning.events import (
    Done,
    Downtime,
    Event,
    Freeze,
    Pin,
    Running,
    RushOrder,
    Situation,
)
from sched_core.planning.times import Time
from sched_core.storage import event_format as stored


def pack_moment(at: datetime) -> stored.Moment:
    return stored.Moment(datetime.fromisoformat(at.isoformat()), str(at.tzinfo))


def unpack_moment(moment: stored.Moment) -> datetime:
    return moment.at.astimezone(find_zone(moment.zone))


def _pack_time(time: Time) -> stored.Time:
    return pack_moment(time) if isinstance(time, datetime) else float(time)


def _unpack_time(time: stored.Time) -> Time:
    if isinstance(time, stored.Moment):
        return unpack_moment(time)
    check_number("An event's time", time)
    return time


def _pack_pin(pin: Pin) -> stored.Pin:
    return stored.Pin(pin.job, pin.line, None if pin.start is None else _pack_time(pin.start))


def _unpack_pin(pin: stored.Pin) -> Pin:
    return Pin(pin.job, pin.line, None if pin.start is None else _unpack_time(pin.start))


def _pack(event: Event) -> stored.Event:
    match event:
        case Pin():
            return _pack_pin(event)
        case Freeze():
            return stored.Freeze(_pack_time(event.until), list(map(_pack_pin, event.held)))
        case Downtime():
            return stored.Downtime(event.line, pack_moment(event.begin), pack_moment(event.end))
        case RushOrder():
            return stored.RushOrder(
                event.job,
                event.like,
                [(line, float(minutes)) for line, minutes in event.minutes],
                float(event.weight),
                event.family,
                None if event.power_kw is None else float(event.power_kw),
                None if event.due is None else _pack_time(event.due),
                event.is_promised,
            )
        case Running():
            return stored.Running(event.job, event.line, float(event.minutes_left))
        case Done():
            return stored.Done(event.job, event.line, event.is_last_on_line)


def _unpack(event: stored.Event) -> Event:
    match event:
        case stored.Pin():
            return _unpack_pin(event)
        case stored.Freeze():
            return Freeze(_unpack_time(event.until), tuple(map(_unpack_pin, event.held)))
        case stored.Downtime():
            return Downtime(event.line, unpack_moment(event.begin), unpack_moment(event.end))
        case stored.RushOrder():
            return RushOrder(
                event.job,
                event.like,
                tuple(event.minutes),
                event.weight,
                event.family,
                event.power_kw,
                None if event.due is None else _unpack_time(event.due),
                event.is_promised,
            )
        case stored.Running():
            return Running(event.job, event.line, event.minutes_left)
        case stored.Done():
            return Done(event.job, event.line, event.is_last_on_line)


def pack_events(situation: Situation) -> stored.Events:
    start = situation.assumed_start
    return stored.Events(list(map(_pack, situation.events)), pack_moment(start) if start else None)


def unpack_events(data: stored.Events, export: Instance) -> Situation:
    start = unpack_moment(data.assumed_start) if data.assumed_start else None
    return Situation(export, tuple(map(_unpack, data.events)), start)
