"""Small exports on the clock, and the planner's steps on them."""

from datetime import datetime

import sched_core as sc
from sched_core.planning.carrying import carried_over
from sched_core.planning.editing import Edit
from sched_core.planning.events import Situation
from sched_core.planning.named_plan import NamedPlan
from sched_core.wording.carrying import noted_start
from tests.shops import BERLIN

ONE_MACHINE = """Job,Family,Duration (min),Due
A,Red,80,2025-05-05 08:30
B,Red,160,2025-05-05 12:00
C,Blue,60,2025-05-05 18:00
"""
TWO_LINES = """Job,Family,L1 (min),L2 (min),Due
A,Red,80,90,2025-05-05 08:30
B,Red,160,170,2025-05-05 12:00
C,Blue,60,60,2025-05-05 18:00
D,Blue,100,100,2025-05-05 18:00
"""
SETUPS = "From,To,Minutes\nRed,Blue,20\nBlue,Red,30\n"


def at(time, day=5):
    """In the week of Monday, 5 May 2025."""
    return datetime.fromisoformat(f"2025-05-{day:02} {time}").replace(tzinfo=BERLIN)


def export_of(folder, jobs, start="06:00", **options):
    (folder / "jobs.csv").write_text(jobs)
    (folder / "setups.csv").write_text(SETUPS)
    options |= {"start": f"2025-05-05 {start}", "timezone": "Europe/Berlin"}
    return sc.read(folder / "jobs.csv", folder / "setups.csv", **options)


def edit_of(plan):
    return Edit(plan, 0, Situation(plan.instance))


def as_listed(export, lines=None):
    return edit_of(sc.Schedule(export, range(len(export)), lines=lines))


def update(edit, export, added=()):
    """The plan on the new export, and the notes."""
    plan = NamedPlan.of(edit.schedule, edit.situation)
    start = noted_start(carried_over(plan, export, sc.Machine(), added=added))
    return Edit(start.schedule, 0, start.situation), start.notes


def row(edit, name):
    return edit.schedule.to_frame().set_index("job").loc[name]
