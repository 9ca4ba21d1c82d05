"""Each wait from a start to a plan, as a multiple of an import that is timed in the same run.

python -m benchmarks.waiting.table

It takes about five minutes, after the usual kernel cache has been filled. Every process finds its
bytecode cached, as after an installation with pip. Times by the clock need a quiet machine.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
from playwright.sync_api import Page, expect

import sched_core as sc
from benchmarks.shop_sets import made_up_book, planned
from benchmarks.waiting.board import Stopwatch
from benchmarks.waiting.dashboard import WATCH_GANTT, prepare, run, settle, visit
from sched_core.files.examples import PLANT
from sched_core.running import compiling
from sched_core.storage.run_file import run_file_bytes

IMPORT, PANDAS = "import numba, pandas, scipy.optimize", "import pandas"
GREENSCHED = "from sched_app.cli import main; main()"
RUN_BUTTON = "document.querySelector('.st-key-run-Run button')"
SHOPS = ("three bottling lines", "a moulding shop")


class Took(NamedTuple):
    clock: float
    processor: float  # Of the command, or of the server with its compilers.


def _medians(times: Iterable[Took]) -> Took:
    return Took(*map(median, zip(*times, strict=True)))


def _timed(process: psutil.Process, act: Callable[[], object]) -> Took:
    began, before = time.perf_counter(), _used(process)
    act()
    return Took(time.perf_counter() - began, _used(process) - before)


def _used(process: psutil.Process) -> float:
    seconds = sum(process.cpu_times()[:4])  # With the children that have ended.
    for child in process.children():
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:2])
    return float(seconds)


def _python(script: str, *arguments: object) -> Took:
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return _timed(
        psutil.Process(), partial(subprocess.run, command, check=True, capture_output=True)
    )


def _report(what: str, took: Took, unit: Took, aim: float | None, name: str = "imports") -> None:
    print(
        f"{what}: {took.clock / unit.clock:.2f} {name} ({took.clock:.2f} s); in processor time "
        f"{took.processor / unit.processor:.2f} ({took.processor:.2f} s)"
        + (f". The aim is {aim:g}." if aim else "."),
        flush=True,
    )


def commands(_: Took, count: int) -> None:
    small = PLANT.path, "--setups", PLANT.setups
    rows: dict[str, tuple[list[object], float]] = {
        "--help": (["--help"], 0.4),
        "inspect of 40 orders": (["inspect", *small], 1.7),
        "solve --seconds 0.1": (["solve", *small, "--seconds", 0.1], 3.2),
    }
    rounds = [  # In turns, as the machine's speed drifts.
        [_python(PANDAS), *(_python(GREENSCHED, *given) for given, _ in rows.values())]
        for _ in range(count + 2)
    ]
    pandas, *times = map(_medians, zip(*rounds, strict=True))
    for (what, (_given, aim)), took in zip(rows.items(), times, strict=True):
        _report(what, took, pandas, aim, "imports of pandas")


def _until_run_button(page: Page, server: psutil.Process, began: float) -> Took:
    page.wait_for_function(RUN_BUTTON)
    return Took(time.perf_counter() - began, _used(server))


def _first_start(shop: str) -> dict[str, Took]:
    """By someone who waits for nothing, so that nothing is compiled while they read."""

    def first_point() -> None:
        page.locator(".st-key-run-Run button").click()
        page.locator(".st-key-live_front .point").first.wait_for()

    with TemporaryDirectory() as cache, visit(NUMBA_CACHE_DIR=cache) as (page, server, began):
        times = {"page": _until_run_button(page, server, began)}
        times["point"] = _timed(server, first_point)
        rest = _timed(server, page.get_by_role("button", name="Edit this plan").wait_for)
        times["end"] = Took(*map(sum, zip(times["point"], rest, strict=True)))
        page.get_by_role("combobox", name="Problem").click()
        page.get_by_role("option", name=shop).click()
        page.get_by_text("You have changed the problem").wait_for()
        return times | {shop: _timed(server, partial(run, page))}


def first_starts(unit: Took, count: int) -> None:
    starts = [_first_start(shop) for shop in SHOPS[:count]]
    for key, what, aim in [
        ("page", "first start, from the command to the Run button", 3),
        ("point", "first start, from Run to the first point", 10),
        ("end", "first start, from Run to the result", None),
        *((shop, f"then the first run of {shop}, to its end", 12) for shop in SHOPS[:count]),
    ]:
        _report(what, _medians(each[key] for each in starts if key in each), unit, aim)


def later_starts(unit: Took, count: int) -> None:
    times = []
    for _ in range(count):
        with visit() as started:
            times.append(_until_run_button(*started))
    _report("later starts, from the command to the Run button", _medians(times), unit, 3)


def large_shop(unit: Took, count: int) -> None:
    with TemporaryDirectory() as scratch, visit() as (page, server, _began):
        # A run file is the one upload that needs no confirmation.
        record = planned(made_up_book(), "auto")
        (path := Path(scratch, "run.json")).write_bytes(run_file_bytes(record))
        page.locator("input[type=file]").set_input_files(path)
        page.get_by_role("button", name="Edit this plan").wait_for()
        settle(page)
        page.get_by_role("button", name="Compare algorithms").click()
        times = []
        for _ in range(count):
            settle(page)
            times.append(_timed(server, partial(run, page)))
        expect(page.locator(".st-key-front .legendtext")).to_have_count(4)
    # Its aim is 9 s and no number of imports, as the searches alone take 6 s on any two cores.
    _report("four algorithms of 3 s on 500 jobs and 49 lines", _medians(times), unit, None)


def clicks(unit: Took, _: int) -> None:
    for jobs, aim in ((60, 0.125), (600, 0.34)):
        with TemporaryDirectory() as scratch, visit() as (page, server, _began):
            sc.write_cicirello(sc.generate(jobs), path := Path(scratch, "generated.instance"))
            prepare(page, path, 1)
            run(page)
            points, times = page.locator(".st-key-front .trace").first.locator(".point"), []
            watch = Stopwatch(page, server)
            for share in (0.9, 0.5, 0.8, 0.4, 0.7, 0.3, 0.6):
                settle(page)
                box = points.nth(int(share * points.count())).bounding_box()
                assert box
                page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
                page.wait_for_timeout(300)
                page.evaluate(WATCH_GANTT)
                before = sum(watch.used())
                page.mouse.down()
                page.mouse.up()
                clock = page.evaluate("window.shownAfter") / 1000
                times.append(Took(clock, sum(watch.used()) - before))
        _report(f"from a click to the painted plan of {jobs} jobs", _medians(times), unit, aim)


def main() -> None:
    parts = {
        each.__name__: each for each in (commands, first_starts, later_starts, large_shop, clicks)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", help="is not read: the problems are made up")
    parser.add_argument("--quick", action="store_true", help="fewer repeats, and one first start")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    given = parser.parse_args()
    with TemporaryDirectory() as scratch:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", f"{scratch}/bytecode")
        os.environ["GREENSCHED_HOME"] = f"{scratch}/store"
        if set(given.only) != {"first_starts"}:
            compiling.main([])
        _python(
            f"{IMPORT}; import sched_app.main, streamlit.web.cli, streamlit.web.server, uvicorn"
        )
        _python(GREENSCHED, "solve", PLANT.path, "--iterations", 1, "-a", "edd")
        for name in given.only:
            unit = _medians(_python(IMPORT) for _ in range(3))
            print(
                f"An import takes {unit.clock:.2f} s, and {unit.processor:.2f} s of the processor."
            )
            parts[name](unit, 1 if given.quick else 3)


if __name__ == "__main__":
    main()
