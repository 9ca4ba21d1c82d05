"""Plain-Python versions of the model, and small random problems to hold the kernels against."""

import socket
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import sched_core as sc

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason=f"{SHARED} is absent")
MACHINES = [
    sc.Machine(),
    sc.Machine(idle_kw=12, switch_kwh=1, switch_minutes=20),  # Longer gaps can cost less.
    sc.Machine(switches_off=False),
    sc.Machine(idle_kw=0),
]


def plain_objectives(instance, machine, order):
    """(TWT, kW·min between jobs)."""
    time = twt = energy = 0.0
    before = None
    for index in order:
        job = instance.jobs[index]
        gap = instance.first_setups[index] if before is None else instance.setups[before, index]
        can_stop = before is not None and machine.switches_off and machine.idle_kw > 0
        if can_stop and gap > max(
            60 * machine.switch_kwh / machine.idle_kw, machine.switch_minutes
        ):
            energy += 60 * machine.switch_kwh
        else:
            energy += machine.idle_kw * gap
        time += gap + job.minutes
        twt += job.weight * max(0, time - job.due)
        before = index
    return round(float(twt), 6), round(float(energy), 6)


def plain_front(points):
    front = []
    for point in sorted(set(points)):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front


def enumerated_front(instance, machine):
    orders = permutations(range(len(instance)))
    return plain_front(plain_objectives(instance, machine, order) for order in orders)


def front_of(result):
    return [(each.twt, round(60 * each.gap_kwh, 6)) for each in result.front]


def random_problem(seed, size):
    """By turns whole and fractional, with and without families, on each kind of machine."""
    random = np.random.default_rng(seed)
    unit = 1 if seed % 2 else 0.1

    def times(low, high, shape=None):
        return np.round(unit * random.integers(low / unit, high / unit, shape), 1)

    jobs = [
        sc.Job(f"j{j}", times(1, 40), times(-10, 25 * size), float(random.integers(0, 5)))
        for j in range(size)
    ]
    setups = times(0, 40, (size, size))
    if seed % 3 == 0:
        families = random.integers(0, min(size, 3), size)
        np.fill_diagonal(setups, 0)
        setups = setups[np.ix_(families, families)]
    first_setups = times(0, 30, size) if seed % 5 else None
    return sc.Instance(jobs, setups, first_setups), MACHINES[seed // 2 % len(MACHINES)]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
