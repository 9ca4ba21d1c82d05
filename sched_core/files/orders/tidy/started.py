"""Orders with an actual start: which of them run when the plan begins, and what is left of them."""

from typing import NamedTuple

import numpy as np

from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.tidy.job_times import Time
from sched_core.files.orders.tidy.placing import Placing
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import says
from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar


class Started(NamedTuple):
    shares_left: Floats  # By job.
    running: list[int]
    unplaced: list[int]  # Begun, but not known to be running.


def read_started(
    jobs: TidyTable,
    names: list[str],
    starts: list[Time | None],
    placing: Placing,
    line_names: list[str],
    calendar: Calendar | None,
) -> Started:
    """On each line, the order that was begun last runs; one on no known line does not. Unless a
    column says what is left of it, it has been worked on in all of the line's hours since."""
    begun = {job: start for job, start in enumerate(starts) if start and start.minutes <= 0}
    last_on: dict[int, int] = {}
    for job in sorted(begun, key=lambda job: (begun[job].minutes, begun[job].moment)):
        pin, lines = placing.pins[job], np.flatnonzero(~np.isnan(placing.minutes[:, job]))
        if pin or len(lines) == 1:
            last_on[line_names.index(pin) if pin else int(lines[0])] = job
    is_rest_given = jobs.has("remaining", "done", "progress") or says(
        header_of(jobs.header("duration") or ""), "remaining"
    )
    shares, running = np.ones(len(names)), []
    for line, job in last_on.items():
        worked, moment = -begun[job].minutes, begun[job].moment
        if calendar and calendar.lines and moment:
            worked = -calendar.lines[line].to_minutes([moment])[0]
        whole = placing.minutes[line, job]
        if is_rest_given or worked < whole:
            shares[job] = 1 if is_rest_given else (whole - worked) / whole
            running.append(job)
    if running:
        jobs.findings.notes.append(
            f"Running at the start, by '{jobs.header('started')}', and so first with what is left: "
            f"{listing([names[job] for job in running])}."
        )
    return Started(shares, running, [job for job in begun if job not in running])
