"""Where and when a schedule's energy is drawn."""

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.schedule import Schedule


def energy_parts(schedule: Schedule) -> dict[str, float]:
    """kWh by what the machine does. They add up to the schedule's energy."""
    gaps, off = schedule.gap_kw_minutes, schedule.switched_off
    waiting = schedule.machine.idle_kw * float((schedule.gaps - schedule.setups)[~off].sum())
    return {
        "Processing": float((schedule.powers * schedule.minutes).sum()) / 60,
        "Setup, idling": (float(gaps[~off].sum()) - waiting) / 60,
        "Setup, switched off": float(gaps[off].sum()) / 60,
        "Waiting": waiting / 60,
    }


def power_steps(schedule: Schedule) -> tuple[Floats, Floats]:
    """Times in minutes, and the kW drawn from each until the next.

    A switched-off gap draws its energy evenly over the restart at its end. A restart that takes
    no time has no power to show.
    """
    machine, starts, off = schedule.machine, schedule.starts, schedule.switched_off
    restart = machine.switch_minutes
    restart_kw = 60 * machine.switch_kwh / restart if restart else 0.0
    gap_starts = starts - schedule.gaps
    times = np.column_stack([gap_starts, np.where(off, starts - restart, gap_starts), starts])
    powers = np.column_stack(
        [np.zeros(len(off)), np.where(off, restart_kw, machine.idle_kw), schedule.powers]
    )
    all_times, all_powers = np.append(times, schedule.ends[-1]), np.append(powers, 0.0)
    lasts = np.append(np.diff(all_times) > 1e-6, True)
    return all_times[lasts], all_powers[lasts]
