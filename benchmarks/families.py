"""`auto` on order books with product families, in 3 s."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sched_core as sc
from benchmarks.common import arguments
from benchmarks.shop_sets import from_folder
from sched_core.data_folder import DATA_FOLDER
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.indicators import Reference, reference_front
from sched_core.model.arrays import Floats

SHIFT = 480
BETTER_POINTS = DATA_FOLDER / "better_family_points.csv"
HELD_OUT = 101  # The search was tuned on seeds below 100.
# Both make the second objective the changeover minutes.
WAYS: dict[str, dict[str, Any]] = {
    "objective": {"objective": "changeovers"},
    "machine": {"machine": sc.Machine(idle_kw=60, switches_off=False)},
}


def generated_families(size: int, count: int, seed: int) -> sc.Instance:
    """Long changeovers between families and none within; orders are due at the ends of shifts."""
    random = np.random.default_rng(seed)
    families, minutes = random.integers(0, count, size), random.integers(20, 121, size)
    setups = random.integers(15, 121, (count, count)) * (1 - np.eye(count))
    due = np.ceil(random.uniform(0.1, 1.1, size) * minutes.sum() / SHIFT) * SHIFT
    weights = random.integers(1, 6, size)
    jobs = [
        sc.Job(f"J{at}", float(minutes[at]), due[at], float(weights[at]), family=f"F{family}")
        for at, family in enumerate(families)
    ]
    return sc.Instance(jobs, setups[np.ix_(families, families)], name=f"{size}_{count}_{seed}")


def _report(name: str, known: Floats, problem: sc.Instance, seeds: range, **options: Any) -> None:
    fronts = [sc.solve(problem, seconds=3, seed=seed, **options).points for seed in seeds]
    ratios = [round(Reference([known]).hypervolume_ratio(front), 4) for front in fronts]
    least = [float(each[0, 0]) for each in fronts]
    print(f"{name}: least TWT {least} against {known[0, 0]}; ratios {ratios}", flush=True)


def _given_front(folder: Path) -> Floats:
    return np.loadtxt(folder / "front.csv", delimiter=",", skiprows=1)


def record(data: Path, seeds: range) -> None:
    """Add the points that beat a given front to our data."""
    table = pd.read_csv(BETTER_POINTS)
    for own in sorted((data / "families").glob("*_*")):
        problem, given = from_folder(own), _given_front(own)
        runs = [sc.solve(problem, seconds=10, seed=seed, **WAYS["objective"]) for seed in seeds]
        kept = table[table["instance"] == own.name].iloc[:, 1:].to_numpy(float)
        best = reference_front([given, kept, *(each.points for each in runs)])
        rows = [(own.name, *point) for point in best if not (point == given).all(axis=1).any()]
        others = table[table["instance"] != own.name].to_numpy().tolist()
        table = pd.DataFrame([*others, *rows], columns=table.columns)
        print(f"{own.name}: {len(rows)} better points; least TWT {best[0, 0]:g}", flush=True)
    table.to_csv(BETTER_POINTS, index=False, float_format="%.10g")


def best_known(data: Path, seeds: range) -> None:
    for own in sorted((data / "families").glob("*_*")):
        known = _given_front(own)
        for way, options in WAYS.items():
            _report(f"{own.name}, by the {way}", known, from_folder(own), seeds, **options)


def priced(_: Path, seeds: range) -> None:
    """Against its own 60 s. All runs end by the same time, so that their fronts compare."""
    for size, count in (100, 10), (300, 20):
        problem, prices = generated_families(size, count, HELD_OUT), presets()["spot-week"]
        long = sc.solve(problem, pricing=sc.Pricing(prices), seconds=60, seed=0)
        pricing = sc.Pricing(prices, finish_by=long.finish_by)
        _report(f"{problem.name} under prices", long.points, problem, seeds, pricing=pricing)


def large(_: Path, seeds: range) -> None:
    """Against its own 60 s."""
    problem = generated_families(1000, 30, HELD_OUT)
    long = sc.solve(problem, seconds=60, seed=0, **WAYS["objective"])
    _report(problem.name, long.points, problem, seeds, **WAYS["objective"])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (best_known, priced, large, record)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder.parent, range(1, 2 if given.quick else 4))
