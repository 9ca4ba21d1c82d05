"""The best start times for many sequences, the most useful ones first."""

from collections import deque
from collections.abc import Iterator

import moocore
import numpy as np

from sched_core.algorithms.archive import Archive, covers
from sched_core.algorithms.shop.plans import offer_plan, plan_of
from sched_core.algorithms.shop.timing import NEVER_LATER, Timer, retime
from sched_core.model.plant import Plant
from sched_core.model.schedule import Schedule

ANCHORS, ANCHOR_DEPTH = 5, 2
# How far along the front waiting may take a sequence, in its distances from the least-late end.
REACHES = (1.2, 4.0, 0.4)
Point = tuple[float, float]


def retimings(
    archive: Archive, plant: Plant, timer: Timer, seeds: list[Schedule]
) -> Iterator[None]:
    """Offers each sequence's two ends, and the points between that some price of tardiness gives.
    It yields after each, so that the caller can end it.

    A few sequences sketch the front, and its slope then says which price suits each other one.
    Between two points, the price that values them alike finds a third if there is one.
    """
    starts, spans = np.zeros(plant.size), deque[tuple[Schedule, Point, Point]]()

    def timed(seed: Schedule, price: float) -> Point:
        plan = plan_of(plant, seed.order, seed.line_of)
        retime(plant, timer, plan, price, False)
        twt, cost, _, breach = offer_plan(archive, plant, plan, starts)
        return (np.inf, np.inf) if breach else (twt, cost)

    def ends(some: list[Schedule]) -> Iterator[None]:
        for seed in some:
            prices = NEVER_LATER * timer.minute_cost, timer.minute_cost / NEVER_LATER
            spans.append((seed, timed(seed, prices[0]), timed(seed, prices[1])))
            yield

    def halves() -> Iterator[None]:
        for seed, left, right in [spans.popleft() for _ in range(len(spans))]:
            if left[0] < right[0] and not covers(archive, left[0], right[1]):
                price = (left[1] - right[1]) / (right[0] - left[0])
                middle, least_gain = timed(seed, price), 100 * plant.energy_noise
                if middle[1] + price * middle[0] < left[1] + price * left[0] - least_gain:
                    spans.extend([(seed, left, middle), (seed, middle, right)])
                yield

    seeds = _most_useful_first(seeds)
    yield from ends(seeds[:ANCHORS])
    for _ in range(ANCHOR_DEPTH):
        yield from halves()
    for reach in REACHES:
        for seed in seeds[ANCHORS:]:
            if price := _slope_from(archive, seed.twt, reach):
                timed(seed, price)
                yield
    yield from ends(seeds[ANCHORS:])
    while spans:
        yield from halves()


def _most_useful_first(seeds: list[Schedule]) -> list[Schedule]:
    """Those that leave the most time to wait for their tardiness: the two ends, then evenly spread
    between them. The others follow."""
    if not seeds:
        return []
    seeds = sorted(seeds, key=lambda each: each.twt)
    is_useful = moocore.is_nondominated([(each.twt, each.end) for each in seeds])
    ranks = np.cumsum(is_useful) - 1
    turns = np.where(is_useful, (ranks * 0.618034 % 1) * (ranks < ranks[-1]), 1)
    return [seeds[at] for at in np.argsort(turns, kind="stable")]


def _slope_from(archive: Archive, twt: float, reach: float) -> float:
    """The front's fall in cost for tardiness, over a stretch that begins at `twt`; or 0."""
    twts, costs = archive.twt[: archive.size[0]], archive.energy[: archive.size[0]]
    if len(twts) < 2:
        return 0.0
    width = reach * (max(twt - twts[0], 0) + 0.05 * (twts[-1] - twts[0]))
    before, after = np.interp([twt, twt + width], twts, costs)
    return float((before - after) / width)
