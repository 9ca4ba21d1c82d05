"""A job never runs straight after one from which the changeover is forbidden.

The data is a part of each line's `SetupTable`, and is stored, exported and hashed with it.
"""

import numpy as np

from sched_core.model.rules.protocols import InstanceLike, ScheduleLike
from sched_core.model.rules.rule import Breach, Relaxation, Rule
from sched_core.model.setups import SetupTable, make_table


class ForbiddenChangeover(Rule):
    name = "forbidden"

    def is_used(self, instance: InstanceLike) -> bool:
        return any(line.table.forbids for line in instance.all_lines)

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        positions = np.flatnonzero(schedule.changeovers("forbidden")).tolist()
        return [Breach(at, self.name) for at in positions]

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        before = _job_before(schedule, breach.position)
        if before is None:
            name = "the product now on the line"
        else:
            name = schedule.instance.jobs[before].name
        return f"follows {name}{schedule.on_line(breach.position)}, which is forbidden"

    def relax(self, schedule: ScheduleLike, breach: Breach, relaxation: Relaxation) -> None:
        at = breach.position
        old = relaxation.tables[schedule.line_of[at]]
        new = _allowing(old, _job_before(schedule, at), int(schedule.order[at]))
        # Lines that share a table go on sharing it.
        relaxation.tables = [new if table is old else table for table in relaxation.tables]


def _job_before(schedule: ScheduleLike, position: int) -> int | None:
    return None if schedule.is_first[position] else int(schedule.order[position - 1])


def _allowing(table: SetupTable, before: int | None, job: int) -> SetupTable:
    """The changeover has no time of its own, so it gets the longest into the job's product."""
    kind = table.kinds[job]
    cell: tuple[int, ...]
    if before is None:
        cell, values = (kind,), {"first_forbidden": False, "first_minutes": table.longest[job]}
    else:
        cell = (table.kinds[before], kind)
        values = {"forbidden": False, "minutes": table.longest[job]}
    parts = table.parts
    for name, value in values.items():
        if name in parts:  # An earlier breach may have lifted the last ban.
            parts[name] = parts[name].copy()
            parts[name][cell] = value
    return make_table(table.kinds, **parts)
