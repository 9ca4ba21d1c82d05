"""The search on shops: published ones, generated ones against CP-SAT, and a large priced one."""

import resource
import time
from pathlib import Path

import numpy as np

import sched_core as sc
from benchmarks.common import arguments
from benchmarks.shop_sets import (
    STEEL_MACHINE,
    from_folder,
    generated_shop,
    on_identical_lines,
    rows_in,
)
from sched_core.algorithms.solve import compile_for
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.indicators import Reference

HELD_OUT_SHOPS = (101, 102)  # The search was tuned on seeds below 100.


def steel(data: Path, seeds: range) -> None:
    fronts: dict[str, list[tuple[float, float]]] = {}
    for row in rows_in(data / "steel" / "fronts.csv"):
        fronts.setdefault(row["instance"], []).append((float(row["twt"]), float(row["gap_kwh"])))
    ratios, saved = [], []
    for name, front in fronts.items():
        shop = from_folder(data / "steel" / name)
        results = [sc.solve(shop, machine=STEEL_MACHINE, seconds=5, seed=s) for s in seeds]
        ratios.append(
            min(Reference([np.array(front)]).hypervolume_ratio(each.points) for each in results)
        )
        listed = sc.Schedule(shop, range(len(shop)), STEEL_MACHINE)
        no_later = [each.gap_kwh for each in results[0].front if each.twt <= listed.twt]
        saved.append(1 - min(no_later, default=listed.gap_kwh) / listed.gap_kwh)
        print(
            f"steel {name}, {len(shop)} jobs: ratio {ratios[-1]:.4f}, gas saved {saved[-1]:.1%}",
            flush=True,
        )
    print(
        f"steel: median {np.median(ratios):.4f}, worst {min(ratios):.4f}; gas saved, median "
        f"{np.median(saved):.1%}"
    )


def windows(data: Path, seeds: range) -> None:
    known = {
        row["instance"]: float(row["setup_minutes"])
        for row in rows_in(data / "windows" / "best_known.csv")
    }
    for folder in sorted(each for each in (data / "windows").iterdir() if each.is_dir()):
        shop, best = from_folder(folder), known.get(folder.name)
        found = [
            sc.solve(shop, objective="changeovers", seconds=10, seed=seed).front[-1].setup_minutes
            for seed in seeds
        ]
        gap = f", {100 * (max(found) / best - 1):.2f} % above the best known" if best else ""
        print(f"{folder.name}: {found}{gap}", flush=True)


def lines(data: Path, seeds: range) -> None:
    rows = rows_in(data / "orlib" / "lines_best_known.csv")
    for seed in seeds:
        missed = []
        for row in rows:
            shop = on_identical_lines(data / "orlib", row["instance"])
            twt = sc.solve(shop, seconds=2, seed=seed, focus="tardiness").front[0].twt
            if twt > float(row["twt"]):
                missed.append(f"{shop.name} ({twt:g} for {row['twt']})")
        print(
            f"identical lines, seed {seed}: {len(rows) - len(missed)} of {len(rows)}. Missed: "
            f"{missed}",
            flush=True,
        )


def generated(_: Path, seeds: range) -> None:
    from benchmarks.cp_sat_shop import solve_with_cp_sat  # Only this part needs PyJobShop.

    for shop in (generated_shop(100, 4, number) for number in HELD_OUT_SHOPS):
        fronts = [sc.solve(shop, objective="changeovers", seconds=1, seed=s).front for s in seeds]
        start = sc.solve(shop, objective="changeovers", iterations=3).front[0]
        for objective, figure, end in (
            ("tardiness", "twt", 0),
            ("changeovers", "setup_minutes", -1),
        ):
            theirs = solve_with_cp_sat(shop, objective, 60, start)
            print(
                f"{shop.name}, least {figure}: ours "
                f"{[getattr(front[end], figure) for front in fronts]}, "
                f"CP-SAT {theirs and getattr(theirs, figure)} from {getattr(start, figure)}",
                flush=True,
            )


def large(_: Path, seeds: range) -> None:
    shop, pricing = (
        generated_shop(500, 10, 101, shifts=True),
        sc.Pricing(next(iter(presets().values()))),
    )
    compile_for("auto", shop, pricing)
    for seed in seeds:
        began = time.perf_counter()
        front = sc.solve(shop, pricing=pricing, seconds=10, seed=seed).front
        print(
            f"500 jobs on 10 lines: {len(front)} plans, "
            f"{sum(len(each.breaches) for each in front)} breaches, "
            f"TWT {front[0].twt:,.0f}, bills {front[0].spent:,.0f} to {front[-1].spent:,.0f}, "
            f"{time.perf_counter() - began:.1f} s, "
            f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
        )


PARTS = {part.__name__: part for part in (large, steel, windows, lines, generated)}

if __name__ == "__main__":
    options = arguments(__doc__, PARTS)
    for chosen in options.only:
        PARTS[chosen](options.folder.parent, range(1, 2 if options.quick else 4))
