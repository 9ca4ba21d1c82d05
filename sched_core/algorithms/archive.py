"""The Pareto archive: the non-dominated sequences or plans that a search has met."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.moves import copy_order
from sched_core.jit import inline_kernel, kernel, shared_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, score
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant

# A full archive drops the point that adds the least hypervolume. Problems small enough to be
# solved exactly get room for any front.
CAPACITY = 1000
SMALL_JOBS, SMALL_CAPACITY = 20, 50_000


class Archive(NamedTuple):
    """Points by rising tardiness, so by falling energy. Point k's jobs are `orders[slots[k]]`."""

    twt: Floats
    energy: Floats
    slots: Ints  # Free slots follow the used ones.
    orders: Order
    size: Ints  # One cell, so that kernels can change it.
    twt_noise: float
    energy_noise: float
    setups: Floats  # By slot. Of two equal points, the one with less changeover time is kept.


def make_archive(problem: Problem | Plant, capacity: int | None = None, width: int = 0) -> Archive:
    """`width` makes room for more than the jobs in each row."""
    room = 1 + (capacity or (SMALL_CAPACITY if problem.size <= SMALL_JOBS else CAPACITY))
    return Archive(
        np.zeros(room),
        np.zeros(room),
        np.arange(room, dtype=np.int64),
        np.zeros((room, width or problem.size), np.uint16),
        np.zeros(1, np.int64),
        problem.twt_noise,
        problem.energy_noise,
        np.zeros(room),
    )


def points_of(archive: Archive) -> Floats:
    """Rows of (TWT, the second objective × 60)."""
    size = archive.size[0]
    return np.column_stack([archive.twt[:size], archive.energy[:size]])


def orders_of(archive: Archive) -> Order:
    return archive.orders[archive.slots[: archive.size[0]]]


@inline_kernel
def _count_up_to(archive: Archive, twt: float) -> int:
    low, high = 0, archive.size[0]
    while low < high:
        middle = (low + high) >> 1
        if archive.twt[middle] <= twt:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def covers(archive: Archive, twt: float, energy: float) -> bool:
    """Whether some point is at least as good in both objectives. O(log size)."""
    count = _count_up_to(archive, twt + archive.twt_noise)
    return count > 0 and bool(archive.energy[count - 1] <= energy + archive.energy_noise)


@inline_kernel
def equal_point(archive: Archive, twt: float, energy: float) -> int:
    """The point with these objectives, or −1."""
    point = _count_up_to(archive, twt + archive.twt_noise) - 1
    if point < 0 or archive.twt[point] < twt - archive.twt_noise:
        return -1
    return point if abs(archive.energy[point] - energy) <= archive.energy_noise else -1


@inline_kernel
def welcomes(archive: Archive, twt: float, energy: float, setups: float) -> bool:
    if not covers(archive, twt, energy):
        return True
    point = equal_point(archive, twt, energy)
    return point >= 0 and bool(setups < archive.setups[archive.slots[point]] - TIME_NOISE)


@inline_kernel
def _swap(archive: Archive, a: int, b: int) -> None:
    archive.twt[a], archive.twt[b] = archive.twt[b], archive.twt[a]
    archive.energy[a], archive.energy[b] = archive.energy[b], archive.energy[a]
    archive.slots[a], archive.slots[b] = archive.slots[b], archive.slots[a]


@inline_kernel
def _remove(archive: Archive, first: int, count: int) -> None:
    archive.size[0] -= count
    for point in range(first, archive.size[0]):
        _swap(archive, point, point + count)


@inline_kernel
def _least_missed(archive: Archive) -> int:
    """The inner point that adds the least hypervolume."""
    least, least_area = 1, np.inf
    for point in range(1, archive.size[0] - 1):
        width = archive.twt[point + 1] - archive.twt[point]
        area = width * (archive.energy[point - 1] - archive.energy[point])
        if area < least_area:
            least, least_area = point, area
    return least


@shared_kernel
def insert(archive: Archive, twt: float, energy: float, setups: float, order: Order) -> None:
    """Add a point that it `welcomes`, and drop those that it dominates."""
    first = last = _count_up_to(archive, twt - archive.twt_noise)
    while last < archive.size[0] and archive.energy[last] >= energy - archive.energy_noise:
        last += 1
    if last == first:
        for point in range(archive.size[0], first, -1):
            _swap(archive, point, point - 1)
        archive.size[0] += 1
    elif last > first + 1:
        _remove(archive, first + 1, last - first - 1)
    archive.twt[first], archive.energy[first] = twt, energy
    archive.setups[archive.slots[first]] = setups
    copy_order(order, archive.orders[archive.slots[first]])
    if archive.size[0] == len(archive.twt):
        _remove(archive, _least_missed(archive), 1)


@inline_kernel
def offer(archive: Archive, twt: float, energy: float, order: Order) -> None:
    """For a search that does not count changeover time."""
    if not covers(archive, twt, energy):
        insert(archive, twt, energy, 0.0, order)


@kernel
def offer_order(archive: Archive, problem: Problem, order: Order) -> None:
    twt, energy, breach = score(problem, order)
    if breach == 0:
        offer(archive, twt, energy, order)


@kernel
def merge(archive: Archive, other: Archive) -> None:
    """Offer all of `other` to `archive`."""
    for point in range(other.size[0]):
        twt, energy, slot = other.twt[point], other.energy[point], other.slots[point]
        if welcomes(archive, twt, energy, other.setups[slot]):
            insert(archive, twt, energy, other.setups[slot], other.orders[slot])
