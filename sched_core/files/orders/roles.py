"""What a table can be, and what its columns can say. The list is fixed and small."""

from enum import Enum, auto
from typing import NamedTuple

KINDS = {
    "orders": "orders",
    "lines": "lines",
    "products": "products",
    "setups": "changeovers",
    "setup_energy": "changeover energy",
    "resources": "resources",
    "hours": "working hours",
    "downtime": "downtime",
    "lookup": "a table to look things up in",
    "unused": "not used",
}
# The kinds that have a flag, and an argument in Python, of their own.
SIDES = {kind: KINDS[kind] for kind in ("setups", "setup_energy", "lines", "products", "resources")}


class Holds(Enum):
    """What stands in a role's cells."""

    TEXT = auto()
    NUMBER = auto()
    LENGTH = auto()  # Of time.
    RATE = auto()
    SHARE = auto()
    MOMENT = auto()  # A date, or a length of time from the plan's start.
    CLOCK = auto()  # A time of day.
    POWER = auto()
    ENERGY = auto()
    FLAG = auto()
    EVENT = auto()  # A date on which it happened, or yes.


class Role(NamedTuple):
    title: str
    holds: Holds = Holds.TEXT


_LINE = Role("Line")
_RATE = Role("Rate", Holds.RATE)
_CYCLE = Role("Time a piece", Holds.LENGTH)
_AT_ONCE = Role("Pieces at once (cavities, crew)", Holds.NUMBER)
_ALLOWED_LINES = Role("Lines that may run it")
_EFFICIENCY = Role("Efficiency", Holds.SHARE)
_OF_STAGES = {
    "operation": Role("Operation"),
    "wait_after": Role("Wait after", Holds.LENGTH),
    "needs": Role("Needs"),
    "tool": Role("Shared mould or tool"),
    "crew": Role("People that it holds", Holds.NUMBER),
}
_OF_CHANGEOVERS = {
    "attribute": Role("Attribute that changes"),
    "from": Role("From"),
    "to": Role("To"),
    "time": Role("Changeover time", Holds.LENGTH),
    "energy": Role("Changeover energy", Holds.ENERGY),
    "allowed": Role("Allowed (yes or no)", Holds.FLAG),
    "forbidden": Role("Forbidden (yes or no)", Holds.FLAG),
    "machine": _LINE,
}
ROLES: dict[str, dict[str, Role]] = {
    "orders": {
        "name": Role("Job name"),
        "duration": Role("Duration", Holds.LENGTH),
        "quantity": Role("Quantity", Holds.NUMBER),
        "remaining": Role("Quantity left", Holds.NUMBER),
        "done": Role("Quantity done", Holds.NUMBER),
        "progress": Role("Share done", Holds.SHARE),
        "rate": _RATE,
        "cycle": _CYCLE,
        "at_once": _AT_ONCE,
        "efficiency": _EFFICIENCY,
        "due": Role("Due", Holds.MOMENT),
        "due_time": Role("Due time of day"),
        "weight": Role("Weight"),
        "priority": Role("Priority"),
        "family": Role("Product family"),
        "product": Role("Product"),
        "power": Role("Power", Holds.POWER),
        "setup": Role("Setup time", Holds.LENGTH),
        "machine": _LINE,
        "allowed_lines": _ALLOWED_LINES,
        "release": Role("Release", Holds.MOMENT),
        "firm": Role("Firm", Holds.FLAG),
        "fixed_start": Role("Fixed start", Holds.MOMENT),
        "frozen_until": Role("Frozen until", Holds.MOMENT),
        "started": Role("Actual start", Holds.MOMENT),
        "running": Role("Running now (yes or no)", Holds.FLAG),
        "status": Role("Status"),
        "finished": Role("Finished on", Holds.EVENT),
        "hold": Role("On hold", Holds.EVENT),
        "order": Role("Order that the job is part of"),
        "after": Role("After"),
        "before": Role("Orders that follow it"),
        **_OF_STAGES,
    },
    "lines": {
        "machine": _LINE,
        "alias": Role("The line's other name"),
        "group": Role("Group (work centre)"),
        "count": Role("Count of like lines", Holds.NUMBER),
        "changeover_needs": Role("Changeover needs"),
        "run_kw": Role("Running power", Holds.POWER),
        "idle_kw": Role("Idle power", Holds.POWER),
        "switch_kwh": Role("Restart energy", Holds.ENERGY),
        "switch_minutes": Role("Restart time", Holds.LENGTH),
        "switches_off": Role("Switches off", Holds.FLAG),
        "in_service": Role("In service (yes or no)", Holds.FLAG),
        "rate": _RATE,
        "cycle": _CYCLE,
        "speed": Role("Speed factor", Holds.SHARE),
        "efficiency": _EFFICIENCY,
        "availability": Role("Availability", Holds.SHARE),
        "setup": Role("Setup time", Holds.LENGTH),
        "shifts": Role("Shifts"),
        "day_hours": Role("Hours a day", Holds.NUMBER),
        "closed": Role("Closed"),
        "closed_from": Role("Closed from", Holds.MOMENT),
        "closed_until": Role("Closed until", Holds.MOMENT),
        "current": Role("Current product"),
        "allowed": Role("Allowed products"),
    },
    "products": {
        "product": Role("Product"),
        "family": Role("Product family"),
        "machine": _LINE,
        "capable": Role("May run there (yes or no)", Holds.FLAG),
        "allowed_lines": _ALLOWED_LINES,
        "rate": _RATE,
        "cycle": _CYCLE,
        "duration": Role("Time for a whole order", Holds.LENGTH),
        "at_once": _AT_ONCE,
        "efficiency": _EFFICIENCY,
        "setup": Role("Setup time", Holds.LENGTH),
        "power": Role("Power", Holds.POWER),
        "valid_from": Role("Valid from", Holds.MOMENT),
        "valid_until": Role("Valid until", Holds.MOMENT),
        **_OF_STAGES,
    },
    "resources": {
        "resource": Role("Resource"),
        "capacity": Role("Capacity", Holds.NUMBER),
    },
    "setups": _OF_CHANGEOVERS,
    "setup_energy": _OF_CHANGEOVERS,
    "hours": {
        "day": Role("Date or weekday"),
        "machine": _LINE,
        "from": Role("Work begins", Holds.CLOCK),
        "until": Role("Work ends", Holds.CLOCK),
        "shifts": Role("Hours, such as 06:00-14:00"),
        "length": Role("Hours worked", Holds.LENGTH),
        "break_from": Role("Break begins", Holds.CLOCK),
        "break_until": Role("Break ends", Holds.CLOCK),
        "open": Role("Working (yes or no)", Holds.FLAG),
    },
    "downtime": {
        "machine": _LINE,
        "day": Role("Date, beside times of day"),
        "from": Role("Down from", Holds.MOMENT),
        "until": Role("Down until", Holds.MOMENT),
        "length": Role("Down for", Holds.LENGTH),
    },
    "lookup": {},
    "unused": {},
}
QUANTITIES = ("quantity", "remaining", "done")
MOMENTS = ("due", "release", "fixed_start", "frozen_until", "started")
CHANGEOVERS = ("setups", "setup_energy")
CALENDARS = ("hours", "downtime")
