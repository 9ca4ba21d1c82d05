"""The problems that ship with the package."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from sched_core.data_folder import DATA_FOLDER
from sched_core.model.machine import Machine


class Stored(NamedTuple):
    """A problem on disk, and the machine that goes with it."""

    path: Path
    setups: Path | None = None
    number: int | None = None
    machine: Machine = Machine()
    other_sides: Mapping[str, Path] = {}

    @property
    def sides(self) -> dict[str, Path]:
        return ({"setups": self.setups} if self.setups else {}) | {**self.other_sides}


PLANT = Stored(
    DATA_FOLDER / "made_up_plant_week.csv",
    DATA_FOLDER / "made_up_plant_changeovers.csv",
    machine=Machine(run_kw=45, idle_kw=18, switch_kwh=15, switch_minutes=25),
)
THREE_LINES = Stored(
    DATA_FOLDER / "made_up_bottling_orders.csv",
    DATA_FOLDER / "made_up_bottling_changeovers.csv",
    other_sides={
        side: DATA_FOLDER / f"made_up_bottling_{side}.csv" for side in ("lines", "products")
    },
)
MOULDING = Stored(
    DATA_FOLDER / "made_up_moulding_orders.csv",
    DATA_FOLDER / "made_up_moulding_changeovers.csv",
    other_sides={
        side: DATA_FOLDER / f"made_up_moulding_{side}.csv"
        for side in ("lines", "products", "resources")
    },
)
EXAMPLES = {
    "Made-up: a plant's week": PLANT,
    "Made-up: three bottling lines": THREE_LINES,
    "Made-up: a moulding shop": MOULDING,
    "Made-up: 12 jobs": Stored(DATA_FOLDER / "greensched_12_jobs.instance"),
    "Made-up: 40 jobs": Stored(DATA_FOLDER / "greensched_40_jobs.instance"),
    "Made-up: 60 tight jobs": Stored(DATA_FOLDER / "greensched_60_jobs_tight.instance"),
}
