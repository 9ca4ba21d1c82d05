"""How good the fronts are: one thread, and the default machine."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import numpy as np
import pandas as pd

import sched_core as sc
from benchmarks import peers
from benchmarks.common import arguments, instance
from sched_core.data_folder import DATA_FOLDER
from sched_core.metrics.indicators import Reference, reference_front
from sched_core.metrics.published import best_known_front, published_optima
from sched_core.model.arrays import Floats

TUNED_ON = {*range(1, 41), *range(2, 121, 5), *range(4, 121, 5)}  # For the least-late end.


def _report(
    folder: Path, title: str, numbers: list[int], front_of: Callable[[int], Floats]
) -> None:
    ratios, energies = [], []
    for number in numbers:
        front, known = front_of(number), best_known_front(instance(folder, number), sc.Machine())
        ratios.append(Reference([known]).hypervolume_ratio(front) if len(front) else 0.0)
        energies.append(front[:, 1].min(initial=np.inf) / known[:, 1].min())
    print(
        f"{title}: hypervolume ratio {np.mean(ratios):.4f} (worst {min(ratios):.4f}, "
        f"instance {numbers[np.argmin(ratios)]}); least energy {min(energies):.2f} to "
        f"{max(energies):.2f} times the proven",
        flush=True,
    )


def hypervolume(folder: Path, quick: bool) -> None:
    numbers = list(range(11, 112, 10))
    runs = list(product([0.1, 1], [1] if quick else [1, 2, 3]))
    if not quick:
        runs.append((10, 1))
    for seconds, seed in runs:

        def front_of(number: int, seconds: float = seconds, seed: int = seed) -> Floats:
            return sc.solve(instance(folder, number), seconds=seconds, seed=seed).points

        _report(folder, f"auto, {seconds} s, seed {seed}", numbers, front_of)


def record(folder: Path, quick: bool) -> None:
    """Add the points that beat a best-known front to our data."""
    path, tables = DATA_FOLDER / "best_known_fronts.csv", []
    for name, known in pd.read_csv(path).groupby("instance", sort=False):
        found = sc.solve(sc.read(folder / f"{name}.instance"), seconds=1 if quick else 10, seed=0)
        given = known.iloc[:, 1:].to_numpy(float)
        best = reference_front([given, (found.points * [1, 60]).round()]).astype(int)
        tables.append(pd.DataFrame([(name, *point) for point in best], columns=known.columns))
        new = sum(not (point == given).all(axis=1).any() for point in best)
        print(f"{name}: {new} better points", flush=True)
    pd.concat(tables).to_csv(path, index=False)


def rivals(folder: Path, quick: bool) -> None:
    numbers, seconds = ([1], 2) if quick else (list(range(1, 11)), 10)
    solvers: dict[str, Callable[[int], Floats]] = {
        "pymoo NSGA-II": lambda at: peers.pymoo_nsga2(instance(folder, at), ("time", seconds))[0],
        "CP-SAT": lambda at: peers.cp_sat(instance(folder, at), seconds),
    }
    for name, front_of in solvers.items():
        _report(folder, f"{name}, {seconds} s", numbers, front_of)


def _run_until(
    problem: sc.Instance, reached: Callable[[sc.Result], bool], seconds: float = 10, **options: Any
) -> sc.Result:
    """A run that is stopped from outside once its outcome is settled: a front never gets worse."""
    stop = Event()

    def watch(result: sc.Result) -> None:
        if reached(result):
            stop.set()

    return sc.solve(problem, seconds=seconds, cancel=stop, on_progress=watch, **options)


def _optima(folder: Path, numbers: range, seconds: float, focus: str, seed: int) -> None:
    gaps, missed = {}, {}
    for number in numbers:
        problem = instance(folder, number)
        published = published_optima(problem)
        assert published, f"{problem.name} is not the published instance"

        def reached(result: sc.Result, optimum: float = published.twt) -> bool:
            return result.front[0].twt <= optimum

        least = _run_until(problem, reached, seconds, focus=focus, seed=seed).front[0].twt
        gaps[number] = (least - published.twt) / max(published.twt, 1)
        if least > published.twt:
            missed[number] = f"{least:.0f} against {published.twt:.0f}"
    held_out = [gap for number, gap in gaps.items() if number not in TUNED_ON]
    print(
        f"published optima, {seconds} s, focus {focus}, seed {seed}: "
        f"{len(gaps) - len(missed)} of {len(gaps)}, mean gap {np.mean([*gaps.values()]):.2%}; "
        f"held out {held_out.count(0)} of {len(held_out)}, {np.mean(held_out):.2%}; "
        f"missed {missed}",
        flush=True,
    )


def ends(folder: Path, quick: bool) -> None:
    for seed in [1] if quick else [1, 2, 3]:
        _optima(folder, range(1, 121, 20 if quick else 1), 3, "front", seed)


def optima(folder: Path, quick: bool) -> None:
    for seed in [1] if quick else [1, 2, 3]:
        _optima(folder, range(1, 121, 20 if quick else 1), 10, "tardiness", seed)


def first_front(_: Path, __: bool) -> None:
    """From an empty kernel cache, against importing the libraries."""

    def seconds_of(code: str, cache: str) -> float:
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True
        )
        return time.perf_counter() - began

    with TemporaryDirectory() as cache:
        imports = min(seconds_of("import numba, pandas, scipy.optimize", cache) for _ in range(2))
        first = seconds_of("import sched_core as sc; sc.solve(sc.generate(60), seconds=0.1)", cache)
    print(f"a first front after {first:.0f} s, {first / imports:.0f} times as long as the imports")


def energy(folder: Path, quick: bool) -> None:
    numbers, times = range(1, 121, 20 if quick else 1), []
    for number in numbers:
        problem = instance(folder, number)
        published = published_optima(problem)
        assert published, f"{problem.name} is not the published instance"
        result = _run_until(problem, lambda result: result.proof.least_energy)
        if result.proof.least_energy and result.front[-1].gap_kwh == published.gap_kwh:
            times.append(result.seconds)
    print(
        f"least energy reached and proven: {len(times)} of {len(numbers)}, seen after a median of "
        f"{np.median(times):.2f} s and at most {max(times):.2f} s"
    )


def other_sets(folder: Path, quick: bool) -> None:
    """OR-Library's files and PROB401, from the folders orlib and rubin beside `folder`."""
    if not (folder.parent / "orlib").is_dir() or not (folder.parent / "rubin").is_dir():
        print(f"Skipped: {folder.parent} lacks the folder orlib or rubin.")
        return
    for name, values in (("wt40", "wtopt40"), ("wt50", "wtopt50"), ("wt100", "wtbest100b")):
        listed = (folder.parent / "orlib" / f"{values}.txt").read_text().split()
        numbers, count = range(1, 126, 25 if quick else 1), 0
        for number in numbers:

            def reached(result: sc.Result, value: float = float(listed[number - 1])) -> bool:
                return result.front[0].twt <= value

            problem = sc.read(folder.parent / "orlib" / f"{name}.txt", number=number)
            count += reached(_run_until(problem, reached, seconds=1))
        print(f"{name}, 1 s: the listed value on {count} of {len(numbers)}", flush=True)
    result = sc.solve(sc.read(folder.parent / "rubin" / "PROB401.TXT"), seconds=1)
    print(f"PROB401, 1 s: {result.front[0].twt:g}")


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (hypervolume, ends, optima, first_front, energy, rivals, other_sets, record)
    }
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
