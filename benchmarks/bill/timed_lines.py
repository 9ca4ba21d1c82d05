"""Makespan against cost on lines of unlike power, against the exact fronts."""

import numpy as np

import sched_core as sc
from benchmarks.common import make_parser, parsed
from benchmarks.shop_sets import rows_in
from sched_core.metrics.indicators import Reference

SECONDS = 5.0


def main() -> None:
    options = parsed(make_parser(__doc__))
    folder = options.folder.parent / "bill" / "timed_lines"
    fronts: dict[str, list[tuple[float, float]]] = {}
    for row in rows_in(folder / "fronts.csv"):
        point = float(row["makespan_min"]), float(row["cost"])
        fronts.setdefault(row["instance"], []).append(point)
    for seed in range(1, 2 if options.quick else 4):
        ratios = []
        for name, front in fronts.items():
            shop = sc.read(folder / name / "jobs.csv", lines=folder / name / "lines.csv")
            prices = sc.read_prices(folder / name / "prices.csv")
            pricing = sc.Pricing(prices, finish_by=float(shop.due.max()))
            ours = sc.solve(
                shop, pricing=pricing, time_objective="makespan", seconds=SECONDS, seed=seed
            ).points
            exact = np.array(front)
            ratios.append(Reference([exact]).hypervolume_ratio(ours))
            cheapest = [ours[ours[:, 0] <= end, 1].min(initial=np.inf) for end in exact[:, 0]]
            gaps = 100 * (cheapest / exact[:, 1] - 1)
            print(
                f"  {name}: ratio {ratios[-1]:.4f}, {len(ours)} of {len(exact)} points, soonest "
                f"{ours[0, 0]:g} against {exact[0, 0]:g}, median gap {np.median(gaps):.2f} %, "
                f"cheapest {gaps[-1]:.2f} %",
                flush=True,
            )
        print(f"seed {seed}: mean ratio {np.mean(ratios):.4f}, least {min(ratios):.4f}")


if __name__ == "__main__":
    main()
