"""Tables as the text that both front ends show."""

import math
from collections.abc import Mapping

import pandas as pd

from sched_core.metrics.tables import COLUMNS, best_cells, summary
from sched_core.model.result import Result
from sched_core.plots.wording import number

BEST = "★"


def summary_text(results: Mapping[str, Result]) -> pd.DataFrame:
    """The comparison of runs, with a star on the best of each column."""
    table = summary(results)
    cells = table.map(lambda value: "undefined" if math.isnan(value) else f"{value:,.3f}")
    cells["twt"] = table["twt"].map(number)
    if "above_optimum" in table:
        optima = table["twt"] - table["above_optimum"]
        cells["above_optimum"] = list(map(_above, table["above_optimum"], optima))
    cells = cells.mask(best_cells(table), f"{BEST} " + cells)
    return cells.rename(columns={name: column.title for name, column in COLUMNS.items()})


def _above(excess: float, optimum: float) -> str:
    share = f" ({number(100 * excess / optimum, 1)} %)" if excess and optimum else ""
    return number(excess) + share
