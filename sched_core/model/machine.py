"""The machine's power draw and its switch-off rule."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sched_core.model.arrays import Floats
from sched_core.model.settings import Setting, Settings

# Times that differ by less are the same moment: 0.1 + 0.2 is not after 0.3.
TIME_NOISE = 1e-7


@dataclass(frozen=True)
class Machine(Settings):
    """What the machine draws. The defaults are illustrative, not those of a real machine."""

    run_kw: float = Setting(
        3.0,
        "Running power (kW)",
        "Drawn by jobs that have no power of their own. Raising it adds the same energy to "
        "every schedule.",
        step=0.5,
    ).field()
    idle_kw: float = Setting(
        1.0,
        "Idle power (kW)",
        "Drawn between jobs while the machine stays on. Raising it makes switching off pay sooner.",
        step=0.5,
    ).field()
    switch_kwh: float = Setting(
        0.25,
        "Energy to switch off and on (kWh)",
        "Used by one stop and restart. Raising it keeps the machine idling through longer gaps.",
        step=0.05,
    ).field()
    switch_minutes: float = Setting(
        10.0,
        "Time to switch off and on (min)",
        "Needed for one stop and restart. Raising it rules out switching off in shorter gaps.",
    ).field()
    switches_off: bool = Setting(
        True,
        "May be switched off between jobs",
        "Without this, the machine idles through every gap.",
    ).field()

    @property
    def break_even_minutes(self) -> float:
        """Gaps longer than this are switched off; infinite if none ever is."""
        if self.idle_kw == 0 or not self.switches_off:
            return math.inf
        return max(60 * self.switch_kwh / self.idle_kw, self.switch_minutes)

    def is_off_during(self, gaps: Floats) -> NDArray[np.bool_]:
        return gaps > self.break_even_minutes + TIME_NOISE

    def gap_kw_minutes(self, gaps: Floats) -> Floats:
        """The energy of gaps between jobs, in kW·min, which is exact on whole numbers."""
        energy = self.idle_kw * gaps
        np.copyto(energy, round(60 * self.switch_kwh, 9), where=self.is_off_during(gaps))
        return energy
