"""Made-up plants of three stages, with family changeovers, moulds and one setter."""

import numpy as np

import sched_core as sc
from benchmarks.shop_sets import BOOK_SHIFTS, START
from sched_core.files.cells.shifts import parse_shifts
from sched_core.model.calendar import Calendar
from sched_core.model.setups import make_table

STAGES = "Press", "Finish", "Pack"
STAGE_MINUTES = 150, 120, 90
ORDERS_A_FAMILY, LINES_A_SETTER = 6, 12


def staged_plant(orders: int, lines: int, seed: int, *, shifts: bool = False) -> sc.Instance:
    """An order is pressed in its family's mould, finished and packed. The presses' changeovers need
    a setter, and the finishing lines' are shorter. About a third of the orders end up late."""
    random = np.random.default_rng(seed)
    count = max(orders // ORDERS_A_FAMILY, 2)
    families, sizes = random.integers(0, count, orders), random.uniform(0.4, 1.6, orders)
    stage_of_line = np.sort(np.resize([0, 1, 2, 0, 1, 0, 1, 2], lines))
    minutes = np.round(np.outer(sizes, STAGE_MINUTES) * random.uniform(0.8, 1.2, (orders, 3)))
    span = minutes[:, 0].sum() / (stage_of_line == 0).sum()
    due = np.round(minutes.sum(axis=1) + random.uniform(0.05, 1.0, orders) * span)
    weights = random.integers(1, 6, orders)
    jobs = [
        sc.Job(
            f"O{order}-{stage + 1}",
            minutes[order, stage],
            float(due[order]) if stage == 2 else None,
            float(weights[order]),
            family=f"F{families[order]}",
            after=(f"O{order}-{stage}",) if stage else (),
            wait_after=30.0 if stage == 0 else 0.0,
            needs=((f"Mould {families[order]}", 1.0),) if stage == 0 else (),
        )
        for order in range(orders)
        for stage in range(3)
    ]
    kinds = np.repeat(np.unique(families, return_inverse=True)[1], 3)
    shape = (kinds.max() + 1,) * 2
    tables = [
        make_table(
            kinds,
            minutes=random.integers(most // 3, most + 1, shape) * (1 - np.eye(shape[0])),
            first_minutes=np.full(shape[0], most / 2),
        )
        for most in (60, 30, 0)
    ]
    stage_of_job = np.tile(range(3), orders)
    plant = [
        sc.Line(
            f"{STAGES[stage]} {at + 1}",
            np.where(
                stage_of_job == stage, (minutes.ravel() * random.uniform(0.9, 1.2)).round(), np.nan
            ),
            run_kw=float(random.integers(20, 60)),
            idle_kw=float(random.integers(5, 15)),
            setups=tables[stage],
            shifts=parse_shifts(BOOK_SHIFTS[at % 7 % 2]) if shifts else None,
            changeover_needs=(("Setter", 1.0),) if stage == 0 else (),
        )
        for at, stage in enumerate(stage_of_line)
    ]
    moulds = {f"Mould {family}": 1.0 for family in range(count)}
    return sc.Instance(
        jobs,
        tables[0],
        name=f"stages_{orders}_{seed}",
        calendar=Calendar(START) if shifts else None,
        lines=plant,
        resources=moulds | {"Setter": max(lines // LINES_A_SETTER, 1)},
    )
