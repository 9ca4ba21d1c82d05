"""The Pareto archive: the non-dominated sequences or plans that a search has met."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.moves import copy_order
from sched_core.jit import inline_kernel, kernel, shared_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, score
from sched_core.model.machine import TIME_NOISE

# A full archive drops the point that adds the least hypervolume. Problems small enough to be
# solved exactly get room for any front.
CAPACITY = 1000
SMALL_JOBS, SMALL_CAPACITY = 20, 50_000


class Figures(NamedTuple):
    """Of a sequence or a plan."""

    twt: float
    spent: float  # The second objective × 60: energy, changeover time, the bill or CO₂.
    setups: float  # Changeover time.
    breach: float  # The minutes by which it breaks rules.


class Archive(NamedTuple):
    """Points by rising tardiness, so by falling `spent`. Each has a row: a sequence of all jobs,
    or a plan as `shop.plans` lays it out. Rows stay in their slots while points move."""

    twt: Floats  # These three by point.
    spent: Floats
    slots: Ints  # Free slots follow the used ones.
    rows: Order  # These two by slot.
    setups: Floats  # Of two equal points, the one with less changeover time is kept.
    size: Ints  # One cell, so that kernels can change it.
    twt_noise: float  # Values closer than this are equal.
    spent_noise: float


def usual_capacity(jobs: int) -> int:
    return SMALL_CAPACITY if jobs <= SMALL_JOBS else CAPACITY


def empty_archive(capacity: int, width: int, twt_noise: float, spent_noise: float) -> Archive:
    room = capacity + 1  # A point is added before the least missed one is dropped.
    return Archive(
        twt=np.zeros(room),
        spent=np.zeros(room),
        slots=np.arange(room, dtype=np.int64),
        rows=np.zeros((room, width), np.uint16),
        setups=np.zeros(room),
        size=np.zeros(1, np.int64),
        twt_noise=twt_noise,
        spent_noise=spent_noise,
    )


def make_archive(problem: Problem, capacity: int | None = None) -> Archive:
    """For sequences."""
    capacity = capacity or usual_capacity(problem.size)
    return empty_archive(capacity, problem.size, problem.twt_noise, problem.energy_noise)


def is_full(archive: Archive) -> bool:
    """If so, it may have dropped points, and cannot prove a front."""
    return bool(archive.size[0] >= len(archive.twt) - 1)


def least_spent(archive: Archive) -> float:
    return float(archive.spent[archive.size[0] - 1])


def points_of(archive: Archive) -> Floats:
    """Pairs of `twt` and `spent`."""
    size = archive.size[0]
    return np.column_stack([archive.twt[:size], archive.spent[:size]])


def rows_of(archive: Archive) -> Order:
    """A copy of all rows, the least late first."""
    return archive.rows[archive.slots[: archive.size[0]]]


def row_at(archive: Archive, point: int) -> Order:
    """A view of it. Kernels spell this out, as their steps cannot return an array."""
    row: Order = archive.rows[archive.slots[point]]
    return row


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
def covers(archive: Archive, twt: float, spent: float) -> bool:
    """Whether some point is at least as good in both objectives. O(log size)."""
    count = _count_up_to(archive, twt + archive.twt_noise)
    return count > 0 and bool(archive.spent[count - 1] <= spent + archive.spent_noise)


@inline_kernel
def _equal_point(archive: Archive, twt: float, spent: float) -> int:
    """The point with these objectives, or −1."""
    point = _count_up_to(archive, twt + archive.twt_noise) - 1
    if point < 0 or archive.twt[point] < twt - archive.twt_noise:
        return -1
    return point if abs(archive.spent[point] - spent) <= archive.spent_noise else -1


@inline_kernel
def would_keep(archive: Archive, twt: float, spent: float, setups: float) -> bool:
    """Whether the point is not covered, or equals one that has more changeover time."""
    if not covers(archive, twt, spent):
        return True
    point = _equal_point(archive, twt, spent)
    return point >= 0 and bool(setups < archive.setups[archive.slots[point]] - TIME_NOISE)


@inline_kernel
def _swap(archive: Archive, a: int, b: int) -> None:
    archive.twt[a], archive.twt[b] = archive.twt[b], archive.twt[a]
    archive.spent[a], archive.spent[b] = archive.spent[b], archive.spent[a]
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
        area = width * (archive.spent[point - 1] - archive.spent[point])
        if area < least_area:
            least, least_area = point, area
    return least


@shared_kernel
def insert(archive: Archive, twt: float, spent: float, setups: float, row: Order) -> None:
    """Add a point that it `would_keep`, and drop those that it dominates."""
    first = last = _count_up_to(archive, twt - archive.twt_noise)
    while last < archive.size[0] and archive.spent[last] >= spent - archive.spent_noise:
        last += 1
    if last == first:
        for point in range(archive.size[0], first, -1):
            _swap(archive, point, point - 1)
        archive.size[0] += 1
    elif last > first + 1:
        _remove(archive, first + 1, last - first - 1)
    archive.twt[first], archive.spent[first] = twt, spent
    archive.setups[archive.slots[first]] = setups
    copy_order(row, archive.rows[archive.slots[first]])
    if archive.size[0] == len(archive.twt):
        _remove(archive, _least_missed(archive), 1)


@inline_kernel
def offer(archive: Archive, twt: float, spent: float, order: Order) -> None:
    """For a search that does not count changeover time."""
    if not covers(archive, twt, spent):
        insert(archive, twt, spent, 0.0, order)


@kernel
def offer_order(archive: Archive, problem: Problem, order: Order) -> None:
    twt, spent, breach = score(problem, order)
    if breach == 0:
        offer(archive, twt, spent, order)


@kernel
def merge(archive: Archive, other: Archive) -> None:
    """Offer all of `other` to `archive`."""
    for point in range(other.size[0]):
        twt, spent, slot = other.twt[point], other.spent[point], other.slots[point]
        if would_keep(archive, twt, spent, other.setups[slot]):
            insert(archive, twt, spent, other.setups[slot], other.rows[slot])
