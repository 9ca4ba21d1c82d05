"""The limits under which a plan is laid out.

No one move lowers a peak that several jobs reach. So a plan has a level for each demand charge's
window, which its jobs keep as they do the cap, and the search anneals it under one level after
another. A metered plan's row ends in its terms: whether jobs may take the room of idling lines, and
then each level as a share of `most_kw`, or 0 for none.
"""

import numpy as np

from sched_core.algorithms.shop.metered.arrays import Metering, for_another_thread
from sched_core.model.arrays import Floats, Order
from sched_core.model.plant import Plant

STEPS = 2**16 - 1  # What a row can hold.


class Limiter:
    """One thread's `metering`, and the terms that set its limits."""

    def __init__(self, plant: Plant, metering: Metering, cap: float | None) -> None:
        self.metering, self._plant, self._cap = metering, plant, cap
        self.windows = len(metering.in_window)
        self.width = 1 + self.windows
        self.has_idling = len(plant.lines) > 1 and metering.idle_kw > 0
        # Levels bind below the power of all lines at once, with some room for restarts.
        own = metering.intervals["own"].max() / metering.minutes
        self.most_kw = float(2 * (own + metering.kw.max(axis=1).sum() + metering.idle_kw)) or 1.0
        # Below these, a lower peak saves nothing.
        self.paid_anyway = np.full(self.windows, np.inf)
        np.minimum.at(self.paid_anyway, metering.tiers["window"], metering.tiers["low"])

    def copy(self) -> "Limiter":
        return Limiter(self._plant, for_another_thread(self.metering), self._cap)

    def apply(self, row: Order) -> None:
        """The next plan is laid out under this row's terms."""
        metering, cap = self.metering, np.inf if self._cap is None else self._cap
        limits = np.where(metering.in_window, self.levels_of(row)[:, None], cap)
        metering.limits[:] = limits.min(axis=0, initial=cap) * metering.minutes
        metering.state["is_limited"] = np.isfinite(metering.limits).any()
        metering.state["keeps_room"] = self.has_idling and not row[-self.width]

    def levels_of(self, row: Order) -> Floats:
        shares = row[len(row) - self.windows :]
        return np.where(shares, shares * (self.most_kw / STEPS), np.inf)

    def set_levels(self, row: Order, levels: Floats) -> None:
        shares = np.ceil(np.maximum(levels, self.paid_anyway) * (STEPS / self.most_kw)).clip(1)
        row[len(row) - self.windows :] = np.where(shares <= STEPS, shares, 0)

    def toggle_room(self, row: Order) -> None:
        row[-self.width] ^= 1

    @property
    def peaks(self) -> Floats:
        """By window, of the plan that was last laid out."""
        metering = self.metering
        return np.asarray(np.where(metering.in_window, metering.peaks, 0.0).max(axis=1, initial=0))
