"""The search on shops of several stages and with shared tools: published ones, generated ones
against CP-SAT, and a large priced one."""

import resource
import time
from pathlib import Path

import numpy as np

import sched_core as sc
from benchmarks.common import arguments
from benchmarks.shop_sets import rows_in
from benchmarks.stage_sets import staged_plant
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_for
from sched_core.files.prices.tariffs import presets

HELD_OUT_PLANTS = (101, 102)  # The search was tuned on seeds below 100.
SMALL_OPERATIONS = 100


def _published(folder: Path, seeds: range, objective: str, sizes: range = range(5000)) -> None:
    """The gap is the sum of our values over the sum of the published ones, for each seed."""
    ours, theirs = [], []
    for row in rows_in(folder / "best_known.csv"):
        resources = folder / row["instance"] / "resources.csv"
        shop = sc.read(
            resources.with_name("jobs.csv"),
            resources=resources if resources.exists() else None,
            time_objective=objective,
        )
        if len(shop) in sizes:
            best = [sc.solve(shop, seconds=10, seed=each, focus="time").front[0] for each in seeds]
            assert not any(each.breaches for each in best)
            ours.append([each.time_score for each in best])
            theirs.append(float(row["value"]))
            print(f"{row['instance']}, {len(shop)} jobs: {ours[-1]} for {row['value']}", flush=True)
    gaps = 100 * (np.sum(ours, axis=0) / sum(theirs) - 1)
    print(f"{folder.name}: gap {gaps.mean():.2f} %, by seed {gaps.round(2).tolist()}", flush=True)


def jobshop(data: Path, seeds: range) -> None:
    for sizes in (range(SMALL_OPERATIONS + 1), range(SMALL_OPERATIONS + 1, 5000)):
        _published(data / "jobshop", seeds, "tardiness", sizes)


def flexible(data: Path, seeds: range) -> None:
    _published(data / "flexible", seeds, "makespan")


def tools(data: Path, seeds: range) -> None:
    _published(data / "tools", seeds, "makespan")


def generated(_: Path, seeds: range) -> None:
    from benchmarks.cp_sat_stages import solve_with_cp_sat  # Only this part needs PyJobShop.

    for plant in (staged_plant(60, 8, number) for number in HELD_OUT_PLANTS):
        ours = [sc.solve(plant, seconds=3, seed=seed, focus="time").front[0].twt for seed in seeds]
        theirs, rule = solve_with_cp_sat(plant, 60), sc.solve(plant, "edd").front[0]
        print(f"{plant.name}: ours {ours}, CP-SAT {theirs}, EDD {rule.twt}", flush=True)


def large(_: Path, seeds: range) -> None:
    plant = staged_plant(667, 50, HELD_OUT_PLANTS[0], shifts=True)
    pricing = sc.Pricing(next(iter(presets().values())))
    rules = [name for name, algorithm in ALGORITHMS.items() if algorithm.is_rule]
    print({name: round(sc.solve(plant, name).front[0].twt) for name in rules})
    compile_for("auto", plant, pricing)
    for seed in seeds:
        began = time.perf_counter()
        front = sc.solve(plant, pricing=pricing, seconds=15, seed=seed).front
        took = time.perf_counter() - began
        print(
            f"{len(plant):,} operations on 50 lines: {len(front)} plans, "
            f"{sum(len(each.breaches) for each in front)} breaches, "
            f"TWT {front[0].twt:,.0f}, bills {front[0].spent:,.0f} to {front[-1].spent:,.0f}, "
            f"{took:.1f} s, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB",
            flush=True,
        )


PARTS = {part.__name__: part for part in (large, jobshop, flexible, tools, generated)}

if __name__ == "__main__":
    options = arguments(__doc__, PARTS)
    for chosen in options.only:
        PARTS[chosen](options.folder.parent / "stages", range(1, 2 if options.quick else 4))
