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
    """Times in the plant's minutes, and the kW that all lines draw from each until the next."""
    draws, calendar = schedule.bill.draws, schedule.instance.calendar
    moments = np.r_[draws.begins, draws.ends]
    if calendar:
        moments = calendar.to_working(moments)
    first = schedule.in_plant_minutes(schedule.timeline.begins).min()
    times, at = np.unique(np.r_[moments, first, schedule.end].round(6), return_inverse=True)
    return times, np.bincount(at, np.r_[draws.kw, -draws.kw, 0, 0]).cumsum().round(6) + 0.0
