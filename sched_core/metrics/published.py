"""Published optima of Cicirello's instances, for display. No algorithm imports this."""

import csv
from functools import cache
from typing import NamedTuple

from sched_core.files.examples import DATA_FOLDER
from sched_core.model.instance import Instance


class Published(NamedTuple):
    name: str
    twt: float  # Proven by Tanaka and Araki, 2013.
    gap_kwh: float  # On the default machine.


@cache
def _by_fingerprint() -> dict[str, Published]:
    with (DATA_FOLDER / "published_optima.csv").open(encoding="utf-8") as stream:
        return {
            row["fingerprint"]: Published(
                row["instance"], float(row["min_twt"]), float(row["min_setup_energy_kw_min"]) / 60
            )
            for row in csv.DictReader(stream)
        }


def published_optima(instance: Instance) -> Published | None:
    """Recognises an instance by its numbers, whatever its file is called."""
    return _by_fingerprint().get(instance.fingerprint)
