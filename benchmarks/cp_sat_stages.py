"""A plant of several stages in PyJobShop, which hands it to CP-SAT.

PyJobShop's setups hold no resource, so its model is a relaxation: moulds are held while a job runs,
and no changeover waits for the setter. That can only help it.
"""

import numpy as np
from pyjobshop import Model

import sched_core as sc
from benchmarks.cp_sat_shop import SHORT_PRESOLVE, WORKERS


def solve_with_cp_sat(plant: sc.Instance, seconds: float) -> float:
    """The least weighted tardiness that it finds; infinite with no plan. For whole minutes."""
    model = Model()
    machines = [model.add_machine(name=line.name) for line in plant.lines]
    tools = {name: model.add_renewable(int(units)) for name, units in plant.capacities.items()}
    tasks = [
        model.add_task(
            None if job.due is None else model.add_job(int(job.weight), 0, due_date=int(job.due))
        )
        for job in plant.jobs
    ]
    for job, predecessors in enumerate(plant.network.predecessors):
        for earlier in predecessors:
            model.add_end_before_start(
                tasks[earlier], tasks[job], int(plant.network.waits[earlier])
            )
    for line, machine, allowed in zip(plant.lines, machines, plant.allowed, strict=True):
        jobs = np.flatnonzero(allowed).tolist()
        for job in jobs:
            needs = plant.jobs[job].needs
            held, units = [tools[name] for name, _ in needs], [int(each) for _, each in needs]
            model.add_mode(tasks[job], [machine, *held], int(line.times[job]), [0, *units])
            setups = line.table.setups_after(job)
            for after in jobs:
                if after != job and setups[after]:
                    model.add_setup_time(machine, tasks[job], tasks[after], int(setups[after]))
    model.set_objective(weight_total_tardiness=1)
    found = model.solve(time_limit=seconds, display=False, num_workers=WORKERS, **SHORT_PRESOLVE)
    return float(found.objective)
