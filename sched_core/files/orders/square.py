"""Changeovers as a square of figures between labels."""

from dataclasses import dataclass

import numpy as np

from sched_core.model.arrays import Floats

ANY = "*"  # As a label, any other product.
START = "(start)"  # As a from label, it gives the first setups.
FORBIDDEN = np.inf


@dataclass(frozen=True, eq=False)
class Changeovers:
    """Minutes or kWh from the row's label to the column's; NaN where the table gives none."""

    name: str
    labels: list[str]
    minutes: Floats
    before_any: Floats | None = None  # Given if the time does not depend on what ran before.
    is_energy: bool = False
    only_forbids: bool = False  # It holds no figure.
