"""Writes the made-up load and sun of the bottling example into data/, for each hour of May 2025.

python -m benchmarks.bill.example_site
"""

import numpy as np
import pandas as pd

from sched_core.files.examples import BOTTLING_LOAD, BOTTLING_SUN
from sched_core.model.arrays import Floats

HOURS = pd.date_range("2025-05-01", "2025-05-31 23:00", freq="h", tz="Europe/Berlin")
MIDDLES = np.asarray(HOURS.hour) + 0.5
KWP = 300
NOON, HALF_DAY = 13.25, 7.6  # In hours of summer time.
CLEAR_SKY = (0.9, 0.55, 0.8, 1.0, 0.95, 0.7, 0.35, 0.85, 1.0, 0.6)  # By day, again and again.


def load_kw() -> Floats:
    """A cold store that follows the day's warmth, air for two shifts, and offices."""
    is_weekday = np.asarray(HOURS.day_of_week) < 5
    cold_store = 38 + 8 * np.cos(2 * np.pi * (MIDDLES - 15) / 24)
    air, offices = 30 * (abs(MIDDLES - 14) < 8), 18 * (abs(MIDDLES - 12.5) < 4.5)
    return np.asarray(cold_store + is_weekday * (air + offices))


def sun_kw() -> Floats:
    height = np.cos(np.pi / 2 * np.minimum(abs(MIDDLES - NOON) / HALF_DAY, 1))
    return np.asarray(0.8 * KWP * height**2 * np.resize(CLEAR_SKY, 31).repeat(24))


def csv_text(title: str, header: str, kw: Floats) -> str:
    rows = (f"{at.isoformat(timespec='minutes')},{v:.1f}" for at, v in zip(HOURS, kw, strict=True))
    return "\n".join([title, f"From,{header} (kW)", *rows, ""])


TEXTS = {
    BOTTLING_LOAD: csv_text("The made-up other load of a bottling plant", "Load", load_kw()),
    BOTTLING_SUN: csv_text(f"A made-up solar roof of {KWP} kWp", "Generation", sun_kw()),
}

if __name__ == "__main__":
    for path, text in TEXTS.items():
        path.write_text(text, "utf-8", newline="\n")
