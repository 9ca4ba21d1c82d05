"""The runs that `level` compares. This file is run within each checkout, on that one's library, so
it imports only what every release since 0.2.0 has. It answers requests in JSON, one a line."""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import sched_core as sc
from benchmarks.families import HELD_OUT, generated_families
from benchmarks.shop_sets import STEEL_MACHINE, from_folder, generated_shop, on_identical_lines
from sched_core.algorithms.solve import compile_for
from sched_core.files.prices.tariffs import presets


class Case(NamedTuple):
    problem: sc.Instance
    seconds: float
    iterations: int  # For a few tenths of a second.
    options: dict[str, Any]


def _priced(problem: sc.Instance) -> dict[str, Any]:
    """All runs end by the same time, so that their fronts compare."""
    finish_by = 1.5 * problem.minutes.sum() / len(problem.all_lines)
    finish_by = max(finish_by, sc.solve(problem, iterations=10).front[0].end)
    return {"pricing": sc.Pricing(presets()["spot-week"], finish_by=round(finish_by / 60 + 1) * 60)}


def fronts(folder: Path) -> Iterator[tuple[str, Case]]:
    problems = {at: sc.read(folder / f"wt_sds_{at}.instance") for at in range(11, 112, 20)}
    for problem in problems.values():
        yield problem.name, Case(problem, 1, 400, {})
    yield "600 generated jobs", Case(sc.generate(600), 1, 60, {})
    for algorithm, iterations in ("iaco-plus", 300), ("iaco", 100), ("nsga2", 3000):
        yield f"{algorithm}, wt_sds_51", Case(problems[51], 1, iterations, {"algorithm": algorithm})


def families(folder: Path) -> Iterator[tuple[str, Case]]:
    for own in sorted((folder.parent / "families").glob("*_*")):
        yield own.name, Case(from_folder(own), 2, 150, {"objective": "changeovers"})
    problem = generated_families(100, 10, HELD_OUT)
    yield f"{problem.name} under prices", Case(problem, 3, 30, _priced(problem))


def shops(folder: Path) -> Iterator[tuple[str, Case]]:
    for seed in 101, 102:
        shop = generated_shop(100, 4, seed)
        yield shop.name, Case(shop, 1, 80, {"objective": "changeovers"})
    for name, options in (
        ("steel", {"machine": STEEL_MACHINE}),
        ("windows", {"objective": "changeovers"}),
    ):
        own = max(each for each in (folder.parent / name).iterdir() if each.is_dir())
        yield f"{name} {own.name}", Case(from_folder(own), 1, 80, options)
    shop = on_identical_lines(folder.parent / "orlib", "wt40-2m-11")
    yield shop.name, Case(shop, 1, 200, {"focus": "tardiness"})
    shop = generated_shop(100, 4, 101, shifts=True)
    yield "shifts and prices", Case(shop, 3, 20, _priced(shop))


def _seconds_to_compile() -> dict[str, float]:
    """Each in addition to those before it."""
    plain, shop = sc.generate(60), generated_shop(20, 2, 1)
    steps = {
        "auto": ("auto", plain, None),
        "auto on a shop": ("auto", shop, None),
        "auto under prices": ("auto", shop, sc.Pricing(sc.Prices(sc.Tariff(1.0)))),
        "iaco": ("iaco", plain, None),
        "iaco-plus": ("iaco-plus", plain, None),
    }
    seconds = {}
    for name, (algorithm, problem, pricing) in steps.items():
        began = time.thread_time()
        compile_for(algorithm, problem, pricing)
        seconds[name] = time.thread_time() - began
    return seconds


def serve(folder: Path) -> None:
    def answer(value: Any) -> None:
        print(json.dumps(value), flush=True)

    assert Path(sc.__file__).is_relative_to(Path.cwd()), f"{sc.__file__} is of another checkout"
    answer(_seconds_to_compile())
    groups = {group.__name__: dict(group(folder)) for group in (fronts, families, shops)}
    answer({group: list(cases) for group, cases in groups.items()})
    for line in sys.stdin:
        group, name, limit, seed = json.loads(line)
        case = groups[group][name]
        result = sc.solve(case.problem, seed=seed, **{limit: getattr(case, limit)}, **case.options)
        answer({"points": result.points.tolist(), "seconds": result.seconds})


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
