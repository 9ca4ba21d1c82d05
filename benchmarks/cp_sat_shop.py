"""A shop in PyJobShop, which hands it to CP-SAT. Our evaluator checks the plan that comes back."""

from itertools import pairwise

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution
from pyjobshop.solvers.ortools.CPModel import CPModel

import sched_core as sc

NEVER = 10**6  # As a setup time, it forbids the change.
WORKERS = 2
# On this model, probing takes half of a minute before the search begins.
SHORT_PRESOLVE = {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}


def _start_from(solver: CPModel, plan: Solution) -> None:
    """PyJobShop hints an arc from each task to all later ones, which makes the hint invalid."""
    solver.variables.warmstart(plan)
    hint = solver.model.proto.solution_hint
    values = dict(zip(hint.vars, hint.values, strict=True))
    for line, sequence in solver.variables.sequence_vars.items():
        own = [at for at, task in enumerate(plan.tasks) if line in task.resources]
        own.sort(key=lambda at: plan.tasks[at].start)
        used = set(pairwise([sequence.DUMMY, *own, sequence.DUMMY]))
        for (tail, head), arc in sequence.arcs.items():
            if tail != head:
                values[arc.index] = int((tail, head) in used)
    solver.model.clear_hints()
    for index, value in values.items():
        solver.model.add_hint(solver.model.get_int_var_from_proto_index(index), value)


def solve_with_cp_sat(
    shop: sc.Instance, objective: str, seconds: float, start: sc.Schedule
) -> sc.Schedule | None:
    """The least "tardiness" or "changeovers", for whole minutes and no calendar. It is given a
    valid `start`, as by itself it finds none in a minute at this size."""
    model, tasks = Model(), []
    machines = [model.add_machine(name=line.name) for line in shop.lines]
    for at, each in enumerate(shop.jobs):
        is_soft = each.due is not None and not each.firm
        order = model.add_job(int(each.weight) if is_soft else 0, due_date=int(each.due or 0))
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
    solver = CPModel(data := model.data())
    _start_from(solver, Solution(data, own + hints))
    found = solver.solve(seconds, num_workers=WORKERS, **SHORT_PRESOLVE).best.tasks
    if not found:
        return None
    order = sorted(range(len(shop)), key=lambda job: found[job].start)
    return sc.Schedule(shop, order, lines=[found[job].resources[0] for job in order])
