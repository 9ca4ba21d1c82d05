"""IACO+ on instances that it was not tuned on: against its rivals, and without each addition."""

from pathlib import Path
from typing import Any

import numpy as np

import sched_core as sc
from benchmarks.common import arguments, instance
from sched_core.algorithms.colony.iaco_plus import IacoPlusParameters
from sched_core.metrics.indicators import Reference
from sched_core.metrics.published import best_known_front
from sched_core.model.arrays import Floats

HELD_OUT = range(11, 112, 10)


def _ratios(
    folder: Path, seeds: range, seconds: float, algorithm: str = "iaco-plus", **settings: Any
) -> Floats:
    """Each instance's mean hypervolume ratio over the seeds."""
    ratios = []
    for problem in (instance(folder, number) for number in HELD_OUT):
        reference = Reference([best_known_front(problem, sc.Machine())])
        runs = (
            sc.solve(problem, algorithm, seconds=seconds, seed=seed, **settings) for seed in seeds
        )
        ratios.append(np.mean([reference.hypervolume_ratio(run.points) for run in runs]))
    print(
        f"{algorithm} {settings or ''}, {seconds} s, {len(seeds)} seeds: {np.mean(ratios):.4f} "
        f"(worst {min(ratios):.4f})",
        flush=True,
    )
    return np.array(ratios)


def rivals(folder: Path, seeds: range) -> None:
    ours = _ratios(folder, seeds, 1)
    _ratios(folder, seeds, 1, alpha=0)
    for algorithm in ("nsga2", "iaco"):
        print(
            f"  ahead on {(ours > _ratios(folder, seeds[:1], 1, algorithm)).sum()} of {len(ours)}"
        )


def long_runs(folder: Path, seeds: range) -> None:
    _ratios(folder, seeds[:1], 10)


def additions(folder: Path, seeds: range) -> None:
    for name, setting in IacoPlusParameters.described().items():
        if setting.default is True:
            _ratios(folder, seeds[:1], 1, "iaco-plus", **{name: False})


if __name__ == "__main__":
    parts = {part.__name__: part for part in (rivals, long_runs, additions)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, range(1, 2 if given.quick else 4))
