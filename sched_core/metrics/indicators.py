"""Quality indicators of fronts, which are arrays with a row for each point. All minimise."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import moocore
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from sched_core.errors import InputError
from sched_core.model.arrays import Floats
from sched_core.model.result import Result

HYPERVOLUME_CORNER = (1.1, 1.1)


class Indicator(NamedTuple):
    title: str
    higher_is_better: bool
    meaning: str


INDICATORS = {
    "hypervolume_ratio": Indicator(
        "Hypervolume ratio",
        True,
        "The share of the reference front's area that this front covers. 1 is best; a front far "
        "behind scores 0.",
    ),
    "igd_plus": Indicator(
        "IGD+", False, "How far this front lags behind each reference point, on average. 0 is best."
    ),
    "gd": Indicator(
        "GD", False, "How far this front's points lie from the reference front. 0 is best."
    ),
    "sp": Indicator(
        "SP", False, "How unevenly the points are spaced. 0 is even; undefined for one point."
    ),
    "coverage": Indicator(
        "Coverage", True, "The share of the other fronts' points that it matches or beats."
    ),
}


def reference_front(fronts: Iterable[Floats]) -> Floats:
    """The non-dominated union, by rising first objective."""
    union = np.unique(np.vstack(list(fronts)), axis=0)
    return np.asarray(union[moocore.is_nondominated(union)])


def scaled(front: Floats, reference: Floats) -> Floats:
    """Map the reference's range to [0, 1]. Where it has none, its value is the unit, or else 1."""
    least, span = reference.min(axis=0), np.ptp(reference, axis=0)
    unit = np.where(span > 0, span, np.where(least != 0, np.abs(least), 1.0))
    return np.asarray((front - least) / unit)


def spacing(front: Floats) -> float:
    """Schott's SP, on Manhattan distances to the nearest neighbour; NaN for one point."""
    if len(front) < 2:
        return float("nan")
    distances, _ = KDTree(front).query(front, k=[2], p=1)
    return float(np.std(distances, ddof=1))


def generational_distance(front: Floats, reference: Floats) -> float:
    """Van Veldhuizen's GD: √(Σ d²) / m."""
    distances, _ = KDTree(reference).query(front)
    return float(np.linalg.norm(distances) / len(front))


def hypervolume_ratio(front: Floats, reference: Floats) -> float:
    """Takes unscaled fronts, unlike the distances above."""
    ours, best = (
        moocore.hypervolume(scaled(points, reference), ref=HYPERVOLUME_CORNER)
        for points in (front, reference)
    )
    return float(ours / best)


def coverage(front: Floats, other: Floats) -> float:
    """C(front, other): the share of `other` that `front` weakly dominates."""
    return float((front[:, None] <= other[None]).all(axis=2).any(axis=0).mean())


def indicators(results: Mapping[str, Result], best_known: Floats | None = None) -> pd.DataFrame:
    """A row of indicators for each labelled result.

    The reference is the non-dominated union of the results and of `best_known`, whose rows are
    (TWT, kWh between jobs).
    """
    if len({(result.instance, result.machine) for result in results.values()}) != 1:
        raise InputError("Indicators compare one or more results of one instance and machine.")
    fronts = {label: result.points for label, result in results.items()}
    known = [] if best_known is None else [best_known]
    reference = reference_front([*fronts.values(), *known])
    target = scaled(reference, reference)
    rows = {}
    for label, front in fronts.items():
        points = scaled(front, reference)
        others = [other for name, other in fronts.items() if name != label]
        rows[label] = {
            "hypervolume_ratio": hypervolume_ratio(front, reference),
            "igd_plus": float(moocore.igd_plus(points, ref=target)),
            "gd": generational_distance(points, target),
            "sp": spacing(points),
            "coverage": coverage(front, np.vstack(others)) if others else np.nan,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def convergence(results: Mapping[str, Result]) -> dict[str, pd.DataFrame]:
    """Each run's hypervolume ratio, IGD+ and two ends over time, against the final fronts."""
    reference = reference_front(result.points for result in results.values())
    target = scaled(reference, reference)
    return {
        label: pd.DataFrame(
            {
                "seconds": seconds,
                "hypervolume_ratio": hypervolume_ratio(points, reference),
                "igd_plus": float(moocore.igd_plus(scaled(points, reference), ref=target)),
                "twt": points[0, 0],
                "gap_kwh": points[-1, 1],
            }
            for seconds, _, points in result.history
        )
        for label, result in results.items()
    }
