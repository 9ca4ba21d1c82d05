"""How late jobs are: in the working time that the model counts, and by the calendar."""

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.calendar import DAY
from sched_core.model.schedule import DECIMALS, Schedule
from sched_core.wording.amounts import length, number


def calendar_lateness(schedule: Schedule) -> Floats:
    """By position, the minutes on the clock from a late job's due time to its end."""
    instance, minutes = schedule.instance, schedule.tardiness
    if instance.calendar:
        late = np.flatnonzero(minutes)
        ends = instance.calendar.to_clock(schedule.ends[late], ending=True).to_pydatetime()
        for at, end in zip(late, ends, strict=True):
            if due := instance.due_times[schedule.order[at]]:
                minutes[at] = max((end.timestamp() - due.timestamp()) / 60, minutes[at])
    return minutes


def late_texts(schedule: Schedule) -> list[str]:
    """By position: "1 h late", with "(2.7 days by the calendar)" if closed time lies between.
    Empty for a job that is on time."""
    texts, tardiness = [], schedule.tardiness.round(DECIMALS)  # As tables have it.
    for working, elapsed in zip(tardiness, calendar_lateness(schedule), strict=True):
        text = f"{length(working)} late" if working else ""
        if working and length(elapsed) != length(working):
            span = f"{number(elapsed / DAY, 1)} days" if elapsed >= 2 * DAY else length(elapsed)
            text += f" ({span} by the calendar)"
        texts.append(text)
    return texts
