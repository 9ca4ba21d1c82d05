"""A shop in PyJobShop, which hands it to CP-SAT. Our evaluator checks the plan that comes back."""

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution

import sched_core as sc

NEVER = 10**6  # As a setup time, it forbids the change.
WORKERS = 8  # With fewer, CP-SAT leaves out its neighbourhood searches.


def solve_with_cp_sat(
    shop: sc.Instance, objective: str, seconds: float, start: sc.Schedule
) -> sc.Schedule | None:
    """The least "tardiness" or "changeovers", for whole minutes and no calendar. It is given a
    valid `start`, as by itself it finds none in a minute at this size."""
    model, tasks = Model(), []
    machines = [model.add_machine(name=line.name) for line in shop.lines]
    for at, each in enumerate(shop.jobs):
        is_soft = each.due is not None and not each.firm
        order = model.add_job(int(each.weight) * is_soft, due_date=int(each.due or 0))
        ready = int(each.release if each.fixed_start is None else each.fixed_start)
        tasks.append(
            model.add_task(
                order,
                earliest_start=ready,
                latest_start=NEVER // 2 if each.fixed_start is None else ready,
                latest_end=int(min(shop.deadlines[at], NEVER // 2)),
            )
        )
    modes, hints = {}, list[ScheduledTask]()
    for line, machine, allowed in zip(shop.lines, machines, shop.allowed, strict=True):
        jobs = np.flatnonzero(allowed).tolist()
        setups = np.where(np.asarray(shop.forbidden), NEVER, shop.setups)
        beginning = model.add_task(latest_start=0)
        hints.append(ScheduledTask(len(model.modes), [len(hints)], 0, 0))
        model.add_mode(beginning, machine, 0)
        for job in jobs:
            modes[job, line.name] = len(model.modes)
            model.add_mode(tasks[job], machine, int(line.times[job]))
            model.add_setup_time(machine, beginning, tasks[job], int(shop.first_setups[job]))
            for after in sorted({*jobs} - {job}):
                model.add_setup_time(machine, tasks[job], tasks[after], int(setups[job, after]))
    is_setups = objective == "changeovers"
    model.set_objective(
        weight_total_tardiness=int(not is_setups), weight_total_setup_time=int(is_setups)
    )
    placed = zip(
        start.order.tolist(),
        start.lines,
        start.line_of.tolist(),
        start.starts,
        start.ends,
        strict=True,
    )
    own = [
        ScheduledTask(modes[job, name], [line], round(begin), round(end))
        for job, name, line, begin, end in sorted(placed)
    ]
    hint = Solution(model.data(), own + hints)
    found = model.solve(
        time_limit=seconds, display=False, num_workers=WORKERS, initial_solution=hint
    ).best.tasks
    if not found:
        return None
    order = sorted(range(len(shop)), key=lambda job: found[job].start)
    return sc.Schedule(shop, order, lines=[found[job].resources[0] for job in order])
