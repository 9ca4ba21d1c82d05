"""What the meter shows with a plan."""

from datetime import datetime

import numpy as np
import pandas as pd

from sched_core.model.arrays import Flags, Floats
from sched_core.model.bill.draws import Draws
from sched_core.model.bill.meter import Meter

# In kW·min. Less than this in an interval is nothing: calendars round times to six decimals.
ENERGY_NOISE = 0.01


class MeterReading:
    """Its arrays are by metering interval, from the one in which the plan starts to its last."""

    def __init__(self, meter: Meter, draws: Draws) -> None:
        self.meter, self.draws = meter, draws
        count = meter.intervals_until(draws.end)
        firsts, cells = meter.first_cells[:count], meter.first_cells[count]
        self._drawn = draws.between(meter.edges[: cells + 1])
        self._sun_used = np.minimum(self._drawn, meter.surplus[:cells])
        by_lines = np.add.reduceat(self._drawn, firsts)
        self.is_drawing: Flags = by_lines > ENERGY_NOISE
        self.lines_kw: Floats = by_lines / meter.minutes
        # Of the sun that the other load leaves over.
        self.sun_used_kw: Floats = np.add.reduceat(self._sun_used, firsts) / meter.minutes
        self.load_kw, self.sun_kw = meter.load_kw[:count], meter.sun_kw[:count]
        self.demand_kw: Floats = meter.demand_kw[:count] + self.lines_kw - self.sun_used_kw
        # The plan answers only for the intervals in which a line draws.
        self.plan_demand_kw: Floats = np.where(self.is_drawing, self.demand_kw, 0.0)

    def __len__(self) -> int:
        return len(self.demand_kw)

    @property
    def begins(self) -> pd.DatetimeIndex:
        return self.meter.begins[: len(self)]

    @property
    def peak_interval(self) -> int:
        """The first with the plan's peak."""
        return int(np.argmax(self.plan_demand_kw.round(6)))

    @property
    def peak_kw(self) -> float:
        return float(self.plan_demand_kw.max())

    @property
    def sun_used_kwh(self) -> float:
        """What the lines take of the sun that would otherwise be fed in."""
        return float(self._sun_used.sum()) / 60

    @property
    def surplus_kwh(self) -> float:
        """What would be fed in during the plan, were the lines off."""
        return float(self.meter.surplus[: len(self._drawn)].sum()) / 60

    def begin_of(self, interval: int) -> datetime:
        moment: datetime = self.meter.begins[interval].to_pydatetime()
        return moment

    def shares_in(self, interval: int) -> dict[int, float]:
        """The kW of each position that draws in it, the highest first."""
        begin = float(self.meter.edges[self.meter.first_cells[interval]])
        return self.draws.shares_of(begin, begin + self.meter.minutes)

    def sun_saving(self, values: Floats) -> float:
        """`values` are as `Meter.values_of_sun` gives them."""
        return float(self._savings(values).sum())

    def sun_savings(self, values: Floats, jobs: int) -> Floats:
        """The same by position. Jobs that run together share the sun by their power."""
        savings, draws = self._savings(values), self.draws
        per_kw_minute = savings / np.where(savings != 0, self._drawn, 1.0)
        edges = self.meter.edges[: len(savings) + 1]
        saved_by_1_kw = np.append(0.0, np.cumsum(per_kw_minute * np.diff(edges)))
        before, after = np.interp([draws.begins, draws.ends], edges, saved_by_1_kw)
        return np.asarray(np.bincount(draws.positions, draws.kw * (after - before), jobs), float)

    def _savings(self, values: Floats) -> Floats:
        """By cell."""
        savings, sunny = np.zeros(len(self._drawn)), self.meter.sunny_cells
        sunny = sunny[: sunny.searchsorted(len(savings))]
        savings[sunny] = self._sun_used[sunny] * values[: len(sunny)] / 60
        return savings
