"""The shops that are measured: published ones from the folders beside Cicirello's, and our own."""

import csv
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, Record, entry_for
from sched_core.files.cells.shifts import parse_shifts
from sched_core.model.calendar import Calendar

STEEL_MACHINE = sc.Machine(run_kw=0, idle_kw=0)
START = datetime(2025, 5, 5, 6, tzinfo=ZoneInfo("Europe/Berlin"))
BOOK_SHIFTS = "Mon-Fri 06:00-22:00", "Mon-Fri 06:00-22:00; Sat 06:00-14:00", "Mon-Fri 06:00-14:00"
FAMILIES, FAR_OUT_ORDERS, WORKING_WEEK = 10, 6, 88 * 60


def rows_in(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def from_folder(folder: Path) -> sc.Instance:
    energy = folder / "energy.csv"
    return sc.read(
        folder / "jobs.csv", folder / "setups.csv", setup_energy=energy if energy.exists() else None
    )


def on_identical_lines(orlib: Path, name: str) -> sc.Instance:
    """wt40-2m-11 is the 11th problem of wt40.txt on 2 lines, with its due times divided by 2."""
    file, lines, number = name.split("-")
    count, single = int(lines[:-1]), sc.read(orlib / f"{file}.txt", number=int(number))
    jobs = [
        replace(job, due=float(due // count))
        for job, due in zip(single.jobs, single.due, strict=True)
    ]
    return sc.Instance(jobs, name=name, lines=[sc.Line(f"L{at}") for at in range(count)])


def generated_shop(size: int, lines: int, seed: int, *, shifts: bool = False) -> sc.Instance:
    """Unlike lines, families, releases, firm times, stock orders, pins, forbidden changeovers and
    their energy. The rules are drawn around one plan, so that some plan keeps them."""
    random = np.random.default_rng(seed)
    count = max(6, size // 25)
    families, base = random.integers(0, count, size), random.integers(20, 120, size)
    minutes = np.round(
        base * random.uniform(0.7, 1.4, (lines, 1)) * random.uniform(0.9, 1.1, (lines, size))
    )
    home = random.integers(0, lines, size)
    minutes[(random.random((lines, size)) < 0.25) & (np.arange(lines)[:, None] != home)] = np.nan
    between = np.ix_(families, families)
    setups, kwh = (
        random.integers(10, most, (count, count)) * (1 - np.eye(count)) for most in (90, 30)
    )
    forbidden = (random.random((count, count)) < 0.1) & (
        np.subtract.outer(range(count), range(count)) > 0
    )
    first = random.integers(10, 40, count)[families]
    starts, ends = np.zeros((2, size))
    for line in range(lines):
        own = np.flatnonzero(home == line)
        # Two rounds through the families, in an order that is never forbidden.
        order = own[np.lexsort((families[own], random.integers(0, 2, len(own))))]
        forbidden[families[order[:-1]], families[order[1:]]] = False
        gaps = np.append(first[order[:1]], setups[between][order[:-1], order[1:]])
        ends[order] = np.cumsum(gaps + minutes[line, order])
        starts[order] = ends[order] - minutes[line, order]
    horizon, jobs = ends.max(), []
    for at in range(size):
        kind, release = random.random(), float(np.floor(starts[at] * random.random()))
        if random.random() >= 0.3:
            release = 0.0
        is_firm, is_stock, is_pinned = kind < 0.1, 0.1 <= kind < 0.2, kind > 0.98
        due = (
            ends[at] + random.integers(0, 480)
            if is_firm
            else release + base[at] + random.uniform(0.1, 0.6) * horizon
        )
        jobs.append(
            sc.Job(
                f"J{at}",
                float(base[at]),
                None if is_stock else float(round(due)),
                float(random.integers(1, 6)),
                None,
                f"F{families[at]}",
                None,
                release,
                bool(is_firm and not shifts),
                f"L{home[at]}" if is_pinned else None,
                float(starts[at]) if is_pinned and not shifts else None,
            )
        )
    patterns = "Mon-Fri 06:00-22:00", "Mon-Sat 00:00-24:00", "Mon-Fri 06:00-14:00; Sat 06:00-12:00"
    shop = [
        sc.Line(
            f"L{at}",
            minutes[at],
            float(random.integers(20, 60)),
            float(random.integers(5, 15)),
            5,
            15,
            shifts=parse_shifts(patterns[at % 3]) if shifts else None,
        )
        for at in range(lines)
    ]
    calendar = Calendar(START) if shifts else None
    return sc.Instance(
        jobs,
        setups[between],
        first,
        f"shop_{size}_{seed}",
        (),
        calendar,
        kwh[between],
        forbidden[between],
        shop,
    )


def made_up_book(orders: int = 500, lines: int = 49, seed: int = 1) -> sc.Instance:
    """About two weeks of work. A few orders are released, and due, months later. An order can run
    on two lines in three, and two lines are down for a day."""
    random = np.random.default_rng(seed)
    families = random.integers(0, FAMILIES, orders)
    minutes = random.lognormal(6.1, 0.6, orders).round()
    due = (minutes + random.uniform(0.03, 1.15, orders) * WORKING_WEEK).round()
    releases = np.zeros(orders)
    releases[-FAR_OUT_ORDERS:] = (random.uniform(6, 12, FAR_OUT_ORDERS) * WORKING_WEEK).round()
    jobs = [
        sc.Job(
            f"W{1000 + at}", minutes[at], due[at] + releases[at],
            family=f"Resin {'ABCDEFGHIJ'[families[at]]}", release=releases[at],
        )
        for at in range(orders)
    ]  # fmt: skip
    changeovers = random.integers(2, 10, (FAMILIES, FAMILIES)) * 10.0
    np.fill_diagonal(changeovers, 0)
    stop = START + timedelta(days=1, hours=4), START + timedelta(days=2, hours=4)
    plant = [
        sc.Line(
            f"Press {at + 1:02}",
            np.where((families + at) % 3, (minutes * random.uniform(0.9, 1.2)).round(), np.nan),
            run_kw=float(random.integers(20, 60)),
            idle_kw=float(random.integers(5, 15)),
            shifts=parse_shifts(BOOK_SHIFTS[at % 7 % 3]),
            downtime=[stop] if at in (3, 20) else [],
        )
        for at in range(lines)
    ]
    setups = changeovers[np.ix_(families, families)]
    return sc.Instance(jobs, setups, name="made_up_book", calendar=Calendar(START), lines=plant)


def planned(book: sc.Instance, algorithm: str = "edd") -> Record:
    entry, budget = entry_for(algorithm), Budget(seconds=3)
    result = sc.solve(book, algorithm, seconds=budget.seconds)
    return Record(Plan(book, sc.Machine(), (entry,), budget), {entry.label: result})
