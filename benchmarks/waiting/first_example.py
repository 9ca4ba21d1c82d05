"""Writes what a first visit opens on into data/: the busy week's orders, and a run of them.

python -m benchmarks.waiting.first_example

The run has a time budget, so make it on a quiet machine, and again when an algorithm has changed.
"""

from datetime import datetime, timedelta
from itertools import permutations

import numpy as np

import sched_core as sc
from sched_app.parts.algorithm_controls import FIRST_CHOICE, FIRST_SECONDS
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.files.examples import BUSY_WEEK, BUSY_WEEK_RUN
from sched_core.running.comparison import Comparison
from sched_core.storage.run_file import run_file_bytes

ORDERS, SEED = 150, 1
START = datetime(2025, 5, 5, 6)
LAST_DUE_SHIFT = 14  # On Friday at 22:00. The work takes about as long.
# By product: the minutes to mount its mould, and to take it off.
MOULDS = {
    "Caps": (4, 2), "Clips": (4, 3), "Lids": (5, 3), "Handles": (6, 3), "Funnels": (6, 4),
    "Cups": (7, 4), "Trays": (8, 4), "Tubs": (9, 5), "Reels": (10, 5), "Buckets": (11, 6),
    "Housings": (12, 7), "Crates": (14, 8),
}  # fmt: skip
COLOURS = ("Clear", "White", "Yellow", "Green", "Red", "Blue", "Black")  # From light to dark.


def orders_text() -> str:
    random, rows = np.random.default_rng(SEED), []
    for number in range(5001, 5001 + ORDERS):
        product, colour = random.choice(list(MOULDS)), random.choice(COLOURS)
        due = START + timedelta(hours=8 * int(random.integers(1, LAST_DUE_SHIFT + 1)))
        minutes, weight = 5 * random.integers(3, 13), random.choice([1, 1, 2, 3, 5])
        rows.append(
            (due, f"{number} {product},{colour},{product},{minutes},{due:%Y-%m-%d %H:%M},{weight}")
        )
    heading = [
        "A made-up busy week on one injection-moulding machine,,,,,",
        f"Plan start,{START:%Y-%m-%d %H:%M},,,,",
        "Time zone,Europe/Berlin,,,,",
        ",,,,,",
        "Order,Family,Mould,Duration (min),Due,Weight",
    ]
    return "\n".join([*heading, *(row for _, row in rows), ""])


def changeovers_text() -> str:
    """Purging takes the longer, the lighter the next colour is than the last."""
    rows = ["Attribute,From,To,Minutes"]
    for (one, first), (other, second) in permutations(enumerate(COLOURS), 2):
        minutes = 5 + 5 * (one - other) if one > other else 2 + other - one
        rows.append(f"Family,{first},{second},{minutes}")
    for first, second in permutations(MOULDS, 2):
        rows.append(f"Mould,{first},{second},{MOULDS[first][1] + MOULDS[second][0]}")
    return "\n".join([*rows, ""])


def run_file() -> bytes:
    """What pressing Run gives, with the controls as a first visit has them."""
    instance = sc.read(BUSY_WEEK.path, setups=BUSY_WEEK.setups)
    entries = tuple(map(entry_for, FIRST_CHOICE))
    comparison = Comparison(Plan(instance, BUSY_WEEK.machine, entries, Budget(FIRST_SECONDS)))
    comparison.start()
    comparison.wait()
    assert comparison.record and not comparison.failures, comparison.failures
    return run_file_bytes(comparison.record)


if __name__ == "__main__":
    BUSY_WEEK.path.write_text(orders_text(), "utf-8", newline="\n")
    BUSY_WEEK.sides["setups"].write_text(changeovers_text(), "utf-8", newline="\n")
    BUSY_WEEK_RUN.write_bytes(run_file())
