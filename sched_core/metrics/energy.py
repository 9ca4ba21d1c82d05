"""Where and when a schedule's energy is drawn."""

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.schedule import Schedule


def energy_parts(schedule: Schedule) -> dict[str, float]:
    """kWh by what the lines do. They add up to the schedule's energy."""
    own, off = schedule.setup_kwh, schedule.switched_off
    gaps = schedule.gap_kw_minutes - 60 * own
    idle_kw = np.array(
        [schedule.machine_on(at).idle_kw for at in range(len(schedule.instance.all_lines))]
    )
    waiting = float((idle_kw[schedule.line_of] * (schedule.gaps - schedule.setups))[~off].sum())
    return {
        "Processing": float((schedule.powers * schedule.minutes).sum()) / 60,
        "Setup, idling": (float(gaps[~off].sum()) - waiting) / 60,
        "Setup, switched off": float(gaps[off].sum()) / 60,
        "Changeovers' own": float(own.sum()),
        "Waiting": waiting / 60,
    }


def power_steps(schedule: Schedule) -> tuple[Floats, Floats]:
    """Times in the plant's minutes, and the kW that all lines draw from each until the next.

    A switched-off gap draws its energy evenly over the restart at its end. A restart that takes
    no time has no power to show.
    """
    timeline, off, changes = schedule.timeline, schedule.switched_off, []
    for line, part in schedule.parts():
        machine, line_clock = schedule.machine_on(line), schedule.instance.clocks[line]
        begins, starts, ends, powers, setups, kwh = (each[part] for each in timeline[:6])
        restart = machine.switch_minutes
        restart_kw = 60 * machine.switch_kwh / restart if restart else 0.0
        gaps = (
            np.where(off[part], starts - restart, begins),
            starts,
            np.where(off[part], restart_kw, machine.idle_kw),
        )
        own = starts - setups, starts + (setups == 0), 60 * kwh / np.where(setups > 0, setups, 1)
        begins, ends, kw = np.concatenate([gaps, own, (starts, ends, powers)], axis=1)
        if line_clock.is_own and line_clock.calendar:
            spans, begins, ends = line_clock.calendar.split(begins, ends)
            kw = kw[spans]
        lasts = (ends - begins > 1e-6) & (kw > 0)
        changes += [
            (line_clock.to_plant(begins[lasts]), kw[lasts]),
            (line_clock.to_plant(ends[lasts], ending=True), -kw[lasts]),
        ]
    first = schedule.in_plant_minutes(timeline.begins).min()
    moments, steps = np.concatenate([*changes, ([first, schedule.end], [0, 0])], axis=1)
    times, at = np.unique(moments.round(6), return_inverse=True)
    return times, np.bincount(at, steps).cumsum().round(6) + 0.0
