"""The comparison of runs as one table, for the dashboard and the command line."""

from collections.abc import Mapping

import pandas as pd

from sched_core.metrics.indicators import INDICATORS, Indicator, indicators
from sched_core.metrics.published import published_optima
from sched_core.model.instance import Instance
from sched_core.model.result import Result

COLUMNS = {
    "twt": Indicator("Least tardiness", False, "The front's least-late end, weighted."),
    "above_optimum": Indicator(
        "Above optimum",
        False,
        "That end less the optimum that Tanaka and Araki published, in weight × min.",
    ),
    "spent": Indicator("Least energy", False, "The front's other end."),
    **INDICATORS,
}


LEAST_MAKESPAN = Indicator("Least makespan", False, "The front's quickest end.")


def columns_for(instance: Instance) -> dict[str, Indicator]:
    """The key "twt" stands for the first objective, whichever it is."""
    return COLUMNS | {"twt": LEAST_MAKESPAN} if instance.time_objective == "makespan" else COLUMNS


def summary(results: Mapping[str, Result]) -> pd.DataFrame:
    """A row a run, with the columns of `COLUMNS` that apply."""
    table = indicators(results)
    table["twt"] = [result.front[0].time_score for result in results.values()]
    table["spent"] = [result.front[-1].spent for result in results.values()]
    if published := published_optima(next(iter(results.values())).instance):
        table["above_optimum"] = table["twt"] - published.twt
    return table[[name for name in COLUMNS if name in table]]


def best_cells(table: pd.DataFrame) -> pd.DataFrame:
    """True where a run is the best of its column; one run alone is the best of nothing."""
    best = {
        name: values.max() if COLUMNS[name].higher_is_better else values.min()
        for name, values in table.items()
    }
    return table.round(9).eq(pd.Series(best).round(9)) & (len(table) > 1)
