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


def _pack_order(order: RushOrder) -> stored.RushOrder:
    return stored.RushOrder(
        order.job,
        order.like,
        [(line, float(minutes)) for line, minutes in order.minutes],
        float(order.weight),
        order.family,
        None if order.power_kw is None else float(order.power_kw),
        None if order.due is None else _pack_time(order.due),
        order.is_promised,
        list(order.after),
        float(order.wait_after),
        list(order.needs),
        list(map(_pack_order, order.earlier)),
    )


def _unpack_order(order: stored.RushOrder) -> RushOrder:
    return RushOrder(
        order.job,
        order.like,
        tuple(order.minutes),
        order.weight,
        order.family,
        order.power_kw,
        None if order.due is None else _unpack_time(order.due),
        order.is_promised,
        tuple(order.after),
        order.wait_after,
        tuple(order.needs),
        tuple(map(_unpack_order, order.earlier)),
    )


def _pack(event: Event) -> stored.Event:
    match event:
        case Pin():
            return _pack_pin(event)
        case Freeze():
            return stored.Freeze(_pack_time(event.until), list(map(_pack_pin, event.held)))
        case Downtime():
            return stored.Downtime(event.line, pack_moment(event.begin), pack_moment(event.end))
        case RushOrder():
            return _pack_order(event)
        case Running():
            return stored.Running(event.job, event.line, float(event.minutes_left))
        case Done():
            until = None if event.wait_until is None else _pack_time(event.wait_until)
            return stored.Done(
                event.job, event.line, event.is_last_on_line, list(event.followers), until
            )


def _unpack(event: stored.Event) -> Event:
    match event:
        case stored.Pin():
            return _unpack_pin(event)
        case stored.Freeze():
            return Freeze(_unpack_time(event.until), tuple(map(_unpack_pin, event.held)))
        case stored.Downtime():
            return Downtime(event.line, unpack_moment(event.begin), unpack_moment(event.end))
        case stored.RushOrder():
            return _unpack_order(event)
        case stored.Running():
            return Running(event.job, event.line, event.minutes_left)
        case stored.Done():
            until = None if event.wait_until is None else _unpack_time(event.wait_until)
            return Done(event.job, event.line, event.is_last_on_line, tuple(event.followers), until)


def pack_events(situation: Situation) -> stored.Events:
    start = situation.assumed_start
    return stored.Events(list(map(_pack, situation.events)), pack_moment(start) if start else None)


def unpack_events(data: stored.Events, export: Instance) -> Situation:
    start = unpack_moment(data.assumed_start) if data.assumed_start else None
    return Situation(export, tuple(map(_unpack, data.events)), start)
