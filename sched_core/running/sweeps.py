"""What the grid's parameters do to one algorithm."""

from typing import NamedTuple

import pandas as pd

from sched_core.experiments.study import Variant
from sched_core.running.study_results import MEASURES, StudyResults


class Sweep(NamedTuple):
    """`runs` has a column for each parameter, and each run's `value`."""

    parameters: list[str]
    runs: pd.DataFrame
    best: Variant  # By the median, as the charts show it.


def swept_labels(results: StudyResults) -> list[str]:
    ran = set(results.runs["algorithm"])
    variants = results.study.variants
    return list(dict.fromkeys(v.base for v in variants if v.point and v.entry.label in ran))


def sweep_of(results: StudyResults, base: str, measure: str) -> Sweep | None:
    """None if the measure is undefined for all its runs."""
    variants = {v.entry.label: v for v in results.study.variants if v.base == base}
    points = pd.DataFrame([v.point for v in variants.values()], list(variants))
    own = results.runs[["algorithm", measure]].rename(columns={measure: "value"}).dropna()
    runs = own.join(points, on="algorithm", how="inner")
    if runs.empty:
        return None
    scores = runs.groupby("algorithm", sort=False)["value"].agg(["median", "mean"])
    ranked = scores.sort_values(
        ["median", "mean"], ascending=not MEASURES[measure].higher_is_better
    )
    return Sweep(list(points.columns), runs, variants[ranked.index[0]])
