"""The part of the stored format that holds times and events. The rules of `format` apply."""

from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct


class Moment(Struct):
    at: Annotated[datetime, Meta(tz=True)]
    zone: str


Time = Moment | float


class Pin(Struct, tag="pin"):
    job: str
    line: str | None
    start: Time | None


class Freeze(Struct, tag="freeze"):
    until: Time
    held: list[Pin]


class Downtime(Struct, tag="downtime"):
    line: str | None
    begin: Moment
    end: Moment


class RushOrder(Struct, tag="rush order"):
    job: str
    like: str
    minutes: Annotated[list[tuple[str | None, float]], Meta(min_length=1)]
    weight: float
    family: str | None
    power_kw: float | None
    due: Time | None
    is_promised: bool
    after: list[str] = []
    wait_after: float = 0.0
    needs: list[tuple[str, float]] = []
    earlier: list["RushOrder"] = []


class Running(Struct, tag="running"):
    job: str
    line: str | None
    minutes_left: float


class Done(Struct, tag="done"):
    job: str
    line: str | None
    is_last_on_line: bool
    followers: list[str] = []
    wait_until: Time | None = None


Event = Pin | Freeze | Downtime | RushOrder | Running | Done


class Events(Struct):
    events: list[Event]
    assumed_start: Moment | None
