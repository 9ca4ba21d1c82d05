"""IACO+ and its rivals in 1 s on shops that none was tuned on, against all that `auto` finds in
10 s with three other seeds."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import sched_core as sc
from benchmarks.common import arguments
from benchmarks.shop_sets import generated_shop
from benchmarks.stage_sets import staged_plant
from sched_core.algorithms.failure import NoValidPlanError
from sched_core.files.examples import THREE_LINES, Stored
from sched_core.metrics.indicators import Reference

HELD_OUT = range(101, 104)  # The searches were tuned on seeds below 100.
REFERENCE_SEEDS, REFERENCE_SECONDS = (11, 12, 13), 10
ENTRIES: dict[str, dict[str, Any]] = {
    "IACO+": {"algorithm": "iaco-plus"},
    "IACO+, α = 0": {"algorithm": "iaco-plus", "alpha": 0},
    "auto": {"algorithm": "auto"},
    "NSGA-II": {"algorithm": "nsga2"},
}


class Case(NamedTuple):
    shop: sc.Instance
    objective: str | None = None


def _example(stored: Stored) -> list[Case]:
    sides: dict[str, Any] = stored.sides
    return [Case(sc.read(stored.path, **sides))]


PARTS: dict[str, Callable[[], list[Case]]] = {
    "energy": lambda: [Case(generated_shop(100, 4, seed)) for seed in HELD_OUT],
    "changeovers": lambda: [Case(generated_shop(100, 4, seed), "changeovers") for seed in HELD_OUT],
    "stages": lambda: [Case(staged_plant(33, 8, seed)) for seed in HELD_OUT[:2]],
    "bottling": lambda: _example(THREE_LINES),
}


def reference_of(case: Case) -> Reference:
    return Reference(
        sc.solve(case.shop, objective=case.objective, seconds=REFERENCE_SECONDS, seed=seed).points
        for seed in REFERENCE_SEEDS
    )


def _measured(case: Case, reference: Reference, **options: Any) -> tuple[float, float]:
    """The hypervolume ratio and the moves a second. With no valid plan, both are 0."""
    try:
        result = sc.solve(case.shop, objective=case.objective, seconds=1, **options)
    except NoValidPlanError:
        return 0.0, 0.0
    return reference.hypervolume_ratio(result.points), result.evaluations / result.seconds


def compare(part: str, seeds: range) -> None:
    cases = PARTS[part]()
    references = list(map(reference_of, cases))
    # The entries take turns, so that a busy machine disturbs them alike.
    figures = np.array(
        [
            [
                [_measured(case, reference, seed=seed, **entry) for entry in ENTRIES.values()]
                for seed in seeds
            ]
            for case, reference in zip(cases, references, strict=True)
        ]
    )
    for name, (ratios, moves) in zip(ENTRIES, figures.transpose(2, 3, 0, 1), strict=True):
        by_shop = ratios.mean(axis=1).round(3).tolist()
        print(
            f"{part}, {name}: {ratios.mean():.3f}, by shop {by_shop}, "
            f"{np.median(moves):,.0f} moves a second",
            flush=True,
        )


if __name__ == "__main__":
    given = arguments(__doc__, PARTS)
    for chosen in given.only:
        compare(chosen, range(1, 2 if given.quick else 4))
