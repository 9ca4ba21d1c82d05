"""Crossing two tied plans, and what tells them apart."""

import numpy as np

from sched_core.algorithms.shop.plans import parts_of
from sched_core.model.arrays import Ints, Order

BY_ORDERS_SHARE, BETWEEN_SHARE = 0.35, 0.35  # The rest cross at a turn.


def _by_job(plan: Order) -> tuple[Ints, Order]:
    """Each job's turn and line."""
    turns, _, lines = parts_of(plan, len(plan) // 3)
    turn_of = np.argsort(turns)
    return turn_of, lines[turn_of]


def crossed(plan: Order, relative: Order, orders: Ints, random: np.random.Generator) -> Order:
    """Each way of mixing the parents' turns keeps every job after those that it follows."""
    (own, own_lines), (other, other_lines) = _by_job(plan), _by_job(relative)
    size, way = len(own), random.random()
    if way < BY_ORDERS_SHARE:  # Some orders are as the relative has them.
        is_others = (random.random(size) < random.uniform(0.2, 0.5))[orders]
        keys = np.where(is_others, other, own).astype(float)
    elif way < BY_ORDERS_SHARE + BETWEEN_SHARE:  # All jobs lie between their two turns.
        share = random.uniform(0.3, 0.5)
        is_others, keys = random.random(size) < share, own + share * (other - own)
    else:  # The relative's plan up to some turn, or from one on.
        is_early = other < random.uniform(0.2, 0.8) * size
        is_others = is_early if random.random() < 0.5 else ~is_early
        keys = np.where(is_others, other + np.where(is_early, -size, size), own).astype(float)
    turns = np.argsort(keys, kind="stable")
    lines = np.where(is_others, other_lines, own_lines)[turns]
    return np.concatenate([turns, np.zeros(size), lines]).astype(np.uint16)


def successors_in(plan: Order) -> Order:
    """By job, on its line. A line's last job counts as its own."""
    turns, _, lines = parts_of(plan, len(plan) // 3)
    by_line = np.argsort(lines, kind="stable")
    jobs, has_next = turns[by_line], np.diff(lines[by_line].astype(int), append=-1) == 0
    successors = np.empty_like(jobs)
    successors[jobs] = np.where(has_next, np.roll(jobs, -1), jobs)
    return successors
