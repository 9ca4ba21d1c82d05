"""Quality indicators of fronts, which are arrays with a row for each point. All minimise."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import moocore
import numpy as np
import pandas as pd
import scipy

from sched_core.errors import InputError
from sched_core.metrics.published import best_known_front
from sched_core.model.arrays import Floats
from sched_core.model.pricing import ENERGY
from sched_core.model.result import Result

HYPERVOLUME_CORNER = (1.1, 1.1)


class Indicator(NamedTuple):
    title: str
    higher_is_better: bool
    meaning: str

    @property
    def axis(self) -> str:
        return f"{self.title} ({'higher' if self.higher_is_better else 'lower'} is better)"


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
        "SP",
        False,
        "How unevenly the points are spaced. 0 is even, but a front of two points always has 0, "
        "and can come first for that alone. Undefined for one point.",
    ),
    "coverage": Indicator(
        "Coverage", True, "The share of the other fronts' points that it matches or beats."
    ),
}


def reference_front(fronts: Iterable[Floats]) -> Floats:
    """The non-dominated union, by rising first objective."""
    union = np.unique(np.vstack(list(fronts)), axis=0)
    return np.asarray(union[moocore.is_nondominated(union)])


def _scale_of(reference: Floats) -> tuple[Floats, Floats]:
    least, span = reference.min(axis=0), np.ptp(reference, axis=0)
    return least, np.where(span > 0, span, np.where(least != 0, np.abs(least), 1.0))


def scaled(front: Floats, reference: Floats) -> Floats:
    """Map the reference's range to [0, 1]. Where it has none, its value is the unit, or else 1."""
    least, unit = _scale_of(reference)
    return np.asarray((front - least) / unit)


def spacing(front: Floats) -> float:
    """Schott's SP, on Manhattan distances to the nearest neighbour; NaN for one point."""
    if len(front) < 2:
        return float("nan")
    distances, _ = scipy.spatial.KDTree(front).query(front, k=[2], p=1)
    return float(np.std(distances, ddof=1))


def coverage(front: Floats, other: Floats) -> float:
    """C(front, other): the share of `other` that `front` weakly dominates. O(n log n)."""
    ranked = front[np.argsort(front[:, 0])]
    least = np.append(np.inf, np.minimum.accumulate(ranked[:, 1]))
    return float((least[np.searchsorted(ranked[:, 0], other[:, 0], "right")] <= other[:, 1]).mean())


class Reference:
    """The non-dominated union of some fronts, against which unscaled fronts are measured."""

    def __init__(self, fronts: Iterable[Floats]) -> None:
        self.front = reference_front(fronts)
        self._least, self._unit = _scale_of(self.front)
        self._target = self._scaled(self.front)
        self._tree = scipy.spatial.KDTree(self._target)
        self._volume = moocore.hypervolume(self._target, ref=HYPERVOLUME_CORNER)

    def _scaled(self, front: Floats) -> Floats:
        return np.asarray((front - self._least) / self._unit)

    def hypervolume_ratio(self, front: Floats) -> float:
        return float(
            moocore.hypervolume(self._scaled(front), ref=HYPERVOLUME_CORNER) / self._volume
        )

    def igd_plus(self, front: Floats) -> float:
        return float(moocore.igd_plus(self._scaled(front), ref=self._target))

    def gd(self, front: Floats) -> float:
        """Van Veldhuizen's: √(Σ d²) / m."""
        distances, _ = self._tree.query(self._scaled(front))
        return float(np.linalg.norm(distances) / len(front))

    def measure(self, front: Floats, others: list[Floats]) -> dict[str, float]:
        """All of `INDICATORS`."""
        return {
            "hypervolume_ratio": self.hypervolume_ratio(front),
            "igd_plus": self.igd_plus(front),
            "gd": self.gd(front),
            "sp": spacing(self._scaled(front)),
            "coverage": coverage(front, np.vstack(others)) if others else np.nan,
        }


def _reference_of(results: Mapping[str, Result], best_known: Floats | None = None) -> Reference:
    if len({(each.instance, each.machine, each.objective) for each in results.values()}) != 1:
        raise InputError("Indicators compare results of one instance, machine and objective.")
    first, fronts = next(iter(results.values())), [each.points for each in results.values()]
    if best_known is None and first.objective == ENERGY:
        best_known = best_known_front(first.instance, first.machine)
    return Reference(fronts if best_known is None else [*fronts, best_known])


def indicators(results: Mapping[str, Result], best_known: Floats | None = None) -> pd.DataFrame:
    """A row of indicators for each labelled result.

    The reference is the non-dominated union of the results and of `best_known`, whose rows are
    like those of `Result.points`. By default that is the best-known front, where we ship one.
    """
    reference = _reference_of(results, best_known)
    rows = {
        label: reference.measure(own.points, [r.points for at, r in results.items() if at != label])
        for label, own in results.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def convergence(results: Mapping[str, Result]) -> dict[str, pd.DataFrame]:
    """Each run's hypervolume ratio, IGD+ and two ends over time."""
    reference = _reference_of(results)
    return {
        label: pd.DataFrame(
            {
                "seconds": seconds,
                "hypervolume_ratio": reference.hypervolume_ratio(points),
                "igd_plus": reference.igd_plus(points),
                "twt": points[0, 0],
                "spent": points[-1, 1],
            }
            for seconds, _, points in result.history
        )
        for label, result in results.items()
    }
