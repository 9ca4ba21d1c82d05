"""Optima and best-known fronts of Cicirello's instances, for display. No algorithm imports this."""

import csv
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from sched_core.data_folder import DATA_FOLDER
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine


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


@cache
def _fronts() -> pd.DataFrame:
    return pd.read_csv(DATA_FOLDER / "best_known_fronts.csv")


def best_known_front(instance: Instance, machine: Machine) -> Floats:
    """Rows of (TWT, kWh between jobs). There are some only for the default machine."""
    published = published_optima(instance)
    if not published or replace(machine, run_kw=Machine().run_kw) != Machine():
        return np.empty((0, 2))
    rows = _fronts()[_fronts()["instance"] == published.name]
    return np.column_stack([rows["twt"], rows["setup_energy_kw_min"] / 60])
