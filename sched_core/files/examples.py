"""The problems that ship with the package, and a site for one of them."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sched_core.data_folder import DATA_FOLDER
from sched_core.files.power.series import read_power
from sched_core.model.bill.site import Site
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
# So many orders that three seconds do not bring all algorithms to the same front.
BUSY_WEEK = Stored(
    DATA_FOLDER / "busy_made_up_plant_week.csv",
    DATA_FOLDER / "busy_made_up_plant_changeovers.csv",
    machine=PLANT.machine,
)
BUSY_WEEK_RUN = DATA_FOLDER / "busy_made_up_plant_run.json"
THREE_LINES = Stored(
    DATA_FOLDER / "made_up_bottling_orders.csv",
    DATA_FOLDER / "made_up_bottling_changeovers.csv",
    other_sides={
        side: DATA_FOLDER / f"made_up_bottling_{side}.csv" for side in ("lines", "products")
    },
)
BOTTLING_LOAD = DATA_FOLDER / "made_up_bottling_load.csv"
BOTTLING_SUN = DATA_FOLDER / "made_up_bottling_sun.csv"
MOULDING = Stored(
    DATA_FOLDER / "made_up_moulding_orders.csv",
    DATA_FOLDER / "made_up_moulding_changeovers.csv",
    other_sides={
        side: DATA_FOLDER / f"made_up_moulding_{side}.csv"
        for side in ("lines", "products", "resources")
    },
)
EXAMPLES = {
    "Made-up: a plant's busy week": BUSY_WEEK,
    "Made-up: a plant's week": PLANT,
    "Made-up: three bottling lines": THREE_LINES,
    "Made-up: a moulding shop": MOULDING,
    "Made-up: 12 jobs": Stored(DATA_FOLDER / "greensched_12_jobs.instance"),
    "Made-up: 40 jobs": Stored(DATA_FOLDER / "greensched_40_jobs.instance"),
    "Made-up: 60 tight jobs": Stored(DATA_FOLDER / "greensched_60_jobs_tight.instance"),
}


@cache
def bottling_site() -> Site:
    """The made-up other load and solar roof that go with THREE_LINES, in May 2025."""
    load, sun = (
        replace(read_power(path, timezone="Europe/Berlin"), name=name, notes=("Made up by us.",))
        for path, name in ((BOTTLING_LOAD, "Made-up load"), (BOTTLING_SUN, "Made-up sun"))
    )
    return Site(load=load, solar=sun, feed_in=0.06)
