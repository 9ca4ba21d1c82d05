"""What changed when a plan was carried over to another export, in words."""

from collections.abc import Sequence

import numpy as np

from sched_core.model.instance import Instance
from sched_core.planning.carrying import Carried, Start
from sched_core.planning.events import name_key
from sched_core.planning.times import Time
from sched_core.wording.events import describe_lapse, describe_setbacks

MOST_NAMED = 12


def noted_start(carried: Carried, more_notes: Sequence[str] = ()) -> Start:
    instance = carried.schedule.instance
    lists = {
        "Gone": carried.gone,
        "Running, and so first with what is left": carried.running,
        "Planned again: the plan had them finished by now, but the export has them open": (
            carried.overdue
        ),
        "Frozen or pinned": carried.timed,
        "New, and placed": carried.new,
        "Placed anew, as their line cannot run them": carried.displaced,
    }
    notes = (
        *(note for what, names in lists.items() for note in _note_on(what, names)),
        *(describe_lapse(*each, instance) for each in carried.lapsed),
        *(describe_setbacks(carried.derived) if carried.derived else ()),
        *more_notes,
    )
    return Start(carried.schedule, notes, carried.situation)


def _note_on(what: str, names: Sequence[str]) -> list[str]:
    """One note that lists the names, or none if there are none."""
    if not names:
        return []
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return [f"{what} ({len(names):,}): {', '.join(names[:MOST_NAMED])}{more}."]


def changed_orders(old: Instance, new: Instance) -> list[str]:
    """Notes on the jobs of both that now take another time, or are due at another."""

    def facts(instance: Instance) -> dict[str, tuple[float, Time | None]]:
        shortest = np.nanmin(instance.line_minutes, axis=0).round(2).tolist()
        due: list[Time | None] = [*(instance.due_times or (job.due for job in instance.jobs))]
        return {job.name: (shortest[at], due[at]) for at, job in enumerate(instance.jobs)}

    before, now = facts(old), facts(new)
    return [
        note
        for at, what in enumerate(("Another duration", "Another due time"))
        for note in _note_on(what, [n for n in now if n in before and now[n][at] != before[n][at]])
    ]


def unlisted_orders(old: Instance, listed: Sequence[str] | None) -> list[str]:
    """A note on the jobs that the new export does not even list as finished or cancelled."""
    known = set(map(name_key, listed or ()))
    missing = [job.name for job in old.jobs if name_key(job.name) not in known]
    return _note_on("Gone without a row in the new file", missing if known else [])
