"""The search under a power cap, demand charges and sun."""

import resource
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import sched_core as sc
from benchmarks.bill.every_plan import exact_front, random_case
from benchmarks.bill.sliders import month_of_plans, whole_bill
from benchmarks.common import arguments
from benchmarks.shop_sets import rows_in
from sched_core.algorithms.solve import compile_for
from sched_core.files.examples import THREE_LINES, bottling_site
from sched_core.files.prices.tariffs import presets

SMALL_CASES = range(100, 112)  # The search was tuned on cases below 100.


def caps(data: Path, seeds: range) -> None:
    folder, machine, site = data / "bill" / "caps", sc.Machine(idle_kw=0), sc.Site(power_cap=400)
    rows = rows_in(folder / "best_known.csv")
    values = np.array([float(row["value"]) for row in rows])
    is_proven = np.array([row["proven"] == "yes" for row in rows])
    for seed in seeds:
        found = []
        for row, seconds in zip(rows, np.where(is_proven, 2.0, 10.0).tolist(), strict=True):
            instance = sc.read(folder / f"{row['instance']}.csv")
            plan = sc.solve(
                instance, machine=machine, site=site, seconds=seconds, seed=seed, focus="tardiness"
            ).front[0]
            found.append(np.inf if plan.breaches else plan.twt)
        ours = np.array(found)
        print(
            f"caps: {(ours <= values)[is_proven].sum()} of {is_proven.sum()} proven values; at "
            f"100 jobs {ours[~is_proven].sum():,.0f} against {values[~is_proven].sum():,.0f}",
            flush=True,
        )


def small(_: Path, seeds: range) -> None:
    """For each point of the exact front, how much dearer our cheapest plan is that is no later."""
    gaps = []
    for case in map(random_case, SMALL_CASES):
        exact = exact_front(case)
        for seed in seeds if len(exact) else ():
            points = sc.solve(case.instance, pricing=case.pricing, seconds=2, seed=seed).points
            ours = [points[points[:, 0] <= twt, 1].min(initial=np.inf) for twt in exact[:, 0]]
            gaps.append(100 * (ours - exact[:, 1]) / np.abs(exact[:, 1]))
    ends, all_points = np.array([each[[0, -1]] for each in gaps]), np.concatenate(gaps)
    print(
        f"small shops, {len(gaps)} runs: {(ends <= 0.5).all(axis=1).sum()} within 0.5 % at both "
        f"ends (worst {ends.max():.2f} %), {sum(each.max() <= 0.5 for each in gaps)} at all "
        f"points; {(all_points <= 0.5).mean():.1%} of all points (from {all_points.min():.4f} "
        f"to {all_points.max():.2f} %)"
    )


def bottling(_: Path, seeds: range) -> None:
    shop, tariff = sc.read(THREE_LINES.path, **THREE_LINES.sides), presets()["two-part"]  # type: ignore[arg-type]
    for name, site in (("alone", sc.Site()), ("with load and sun", bottling_site())):
        whole = sc.Pricing(tariff, site=site)
        for seed in seeds:
            for_kwh = sc.Pricing(replace(tariff, demand_charges=()))
            blind = sc.solve(shop, pricing=for_kwh, seed=seed)
            own = sc.solve(shop, pricing=replace(whole, finish_by=blind.finish_by), seed=seed)
            for end, at in (("least late", 0), ("cheapest", -1)):
                plans = blind.front[at].under(blind.machine, whole), own.front[at]
                for made_for, plan in zip(("kWh", "the bill"), plans, strict=True):
                    print(
                        f"bottling {name}, {end} for {made_for}: TWT {plan.twt:,.0f}, bill "
                        f"{plan.cost:,.0f} with {plan.demand_cost:,.0f} for {plan.peak_kw:.0f} kW"
                    )


def month(_: Path, seeds: range) -> None:
    shop, scenario = month_of_plans(1)[0].instance, whole_bill()
    pricing = sc.Pricing(scenario.prices, scenario.carbon, site=scenario.site)
    uncapped = sc.Schedule(shop, range(len(shop)), pricing=pricing).peak_kw
    pricing = replace(pricing, site=replace(pricing.site, power_cap=round(0.9 * uncapped)))
    compile_for("auto", shop, pricing)
    for seed in seeds:
        began = time.perf_counter()
        front = sc.solve(shop, pricing=pricing, seconds=10, seed=seed).front
        took, first, last = time.perf_counter() - began, front[0], front[-1]
        print(
            f"500 jobs over {first.bill.draws.end / 1440:.0f} days under {pricing.site.power_cap} "
            f"kW: {len(front)} plans, {sum(len(each.breaches) for each in front)} breaches, TWT "
            f"{first.twt:,.0f} to {last.twt:,.0f}, bills {first.cost:,.0f} to {last.cost:,.0f}, "
            f"{took:.1f} s, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
        )


PARTS = {part.__name__: part for part in (month, caps, small, bottling)}

if __name__ == "__main__":
    options = arguments(__doc__, PARTS)
    for chosen in options.only:
        PARTS[chosen](options.folder.parent, range(1, 2 if options.quick else 4))
