"""First plans for the makespan against a price, where nothing else ties the lines.

Once the end is fixed, such lines are independent. So for one end after another, the jobs fill the
cheapest minutes before it, and are then timed exactly. The filling follows the split-greedy
heuristic of Anghinolfi, Paolucci and Ronco (2021, doi:10.1016/j.ejor.2020.07.020).
"""

from collections.abc import Iterator

import numpy as np

from sched_core.algorithms.priced.plant import ending_by
from sched_core.algorithms.priced.retiming import GOLDEN_RATIO
from sched_core.algorithms.priced.timing import make_timer, retime
from sched_core.algorithms.shop.plans import plan_of
from sched_core.jit import allocating_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant
from sched_core.model.schedule import Schedule

MOST_ENDS = 400
MOST_SLOTS = 600  # A longer plan is filled in slots of several minutes.


def only_its_end_ties(instance: Instance) -> bool:
    has_links = any(instance.network.predecessors) or instance.capacities
    return instance.time_objective == "makespan" and not has_links


def plans_by_end(
    plant: Plant, instance: Instance, seeds: list[Schedule], finish_by: float, moves_jobs: bool
) -> Iterator[Order]:
    """Rows of independent lines, of which some break a rule. Any first few are spread over the
    whole front. Unless it `moves_jobs`, the seeds are only timed."""
    timer, soonest = make_timer(plant), min(each.end for each in seeds)
    # The cost falls fastest just after the soonest end.
    ends = np.unique(np.ceil(np.geomspace(max(0.9 * soonest, 1), max(finish_by, 1), 4 * MOST_ENDS)))
    ends = ends[:: len(ends) // MOST_ENDS + 1].clip(max=finish_by)
    spread = ends[np.argsort(np.arange(len(ends)) * GOLDEN_RATIO % 1)]
    for end in [finish_by, *spread.tolist()]:
        plans = [_filled(plant, instance, end)] if moves_jobs else []
        if plant.setup.any() or not any(each is not None for each in plans):
            # The filling does not see which changeovers are short.
            in_time = [each for each in seeds if each.end <= end]
            plans += [plan_of(plant, each.order, each.line_of) for each in in_time[-1:]]
        shortened = ending_by(plant, instance, end)
        for plan in plans:
            if plan is not None:
                retime(shortened, timer, plan, timer.cheapest, False)
                yield plan


def _filled(plant: Plant, instance: Instance, end: float) -> Order | None:
    """Each job counts with a mean changeover. None if they do not all fit."""
    tasks, slot = plant.tasks[:, :-1], int(np.ceil(end / MOST_SLOTS))
    paid = np.zeros((len(plant.lines), MOST_SLOTS))
    counts = np.zeros(len(plant.lines), np.int64)
    for line, line_clock in enumerate(instance.clocks):
        count = counts[line] = int(line_clock.to_line(np.array([end]))[0] // slot)
        edges = plant.lines[line]["first_rate"] + slot * np.arange(count + 1)
        paid[line, :count] = np.diff(plant.rates["paid"][edges])
    setups = np.array([[line.table.mean_minutes] for line in instance.all_lines])
    lengths = np.ceil((tasks["minutes"] + setups) / slot - 1e-9).clip(1).astype(np.int64)
    kw = np.where(tasks["is_allowed"], tasks["kw"] * tasks["minutes"] / (slot * lengths), np.nan)
    longest_first = np.argsort(-instance.minutes, kind="stable")
    lines, firsts = np.zeros((2, plant.size), np.int64)
    if not _fill(paid, counts, lengths, kw, longest_first, lines, firsts):
        return None
    order = np.argsort(firsts, kind="stable")
    return plan_of(plant, order, lines[order])


@allocating_kernel
def _fill(
    paid: Floats, counts: Ints, lengths: Ints, kw: Floats, jobs: Ints, lines: Ints, firsts: Ints
) -> bool:
    """Give each job in turn the cheapest run of free slots on any line, and note its line and first
    slot. Slots that are taken drop out of `paid`, so a run may reach across other jobs, which can
    make way within it. `kw` is NaN where a job may not run. O(jobs × lines × slots)."""
    slots = np.empty(paid.shape, np.int64)
    for line in range(len(counts)):
        for at in range(counts[line]):
            slots[line, at] = at
    # By line: the cheapest run of the length last asked for.
    known_length, begins = np.zeros(len(counts), np.int64), np.zeros(len(counts), np.int64)
    least = np.zeros(len(counts))
    for job in jobs:
        best, best_cost = -1, np.inf
        for line in range(len(counts)):
            length = lengths[line, job]
            if length != known_length[line]:
                known_length[line], least[line], total = length, np.inf, 0.0
                for at in range(counts[line]):
                    total += paid[line, at] - (paid[line, at - length] if at >= length else 0.0)
                    if at >= length - 1 and total < least[line] - 1e-9:
                        least[line], begins[line] = total, at - length + 1
            if kw[line, job] * least[line] < best_cost:
                best, best_cost = line, kw[line, job] * least[line]
        if best < 0:
            return False
        length, lines[job], firsts[job] = lengths[best, job], best, slots[best, begins[best]]
        counts[best] -= length
        for at in range(begins[best], counts[best]):
            paid[best, at], slots[best, at] = paid[best, at + length], slots[best, at + length]
        known_length[best] = 0
    return True
