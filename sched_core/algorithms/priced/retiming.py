"""The best start times for many sequences, the most useful ones first.

Waiting turns one sequence into a small front of its own. The sequences are called seeds.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import moocore
import numpy as np

from sched_core.algorithms.archive import Archive, covers, points_of
from sched_core.algorithms.priced.timing import Timer, retime
from sched_core.algorithms.shop.plans import offer_plan, plan_of
from sched_core.model.plant import Plant
from sched_core.model.schedule import Schedule

# The front is first sketched from so many seeds, with their spans split so many times.
SKETCH_SEEDS, SKETCH_DEPTH = 5, 2
# How far along the front waiting may take a sequence, in its distances from the least-late end.
REACHES = (1.2, 4.0, 0.4)
GOLDEN_RATIO = 0.618034


class Point(NamedTuple):
    twt: float
    cost: float


class Span(NamedTuple):
    """Two timings of a seed, between which there may be more."""

    seed: Schedule
    less_late: Point
    cheaper: Point


def retimings(
    archive: Archive, plant: Plant, timer: Timer, seeds: list[Schedule]
) -> Iterator[None]:
    """Offers each seed's two ends, and the points between that some weighted sum gives. It yields
    after each, so that the caller can end it.

    A few seeds sketch the front, and its slope then says which trade-off suits each other one.
    Between two points, the trade-off that values them alike finds a third if there is one.
    """
    starts, spans = np.zeros(plant.size), deque[Span]()

    def timed(seed: Schedule, spent_per_twt: float) -> Point:
        plan = plan_of(plant, seed.order, seed.line_of)
        retime(plant, timer, plan, spent_per_twt, False)
        figures = offer_plan(archive, plant, plan, starts)
        return Point(np.inf, np.inf) if figures.breach else Point(figures.twt, figures.spent)

    def time_ends(some: list[Schedule]) -> Iterator[None]:
        for seed in some:
            spans.append(Span(seed, timed(seed, timer.never_later), timed(seed, timer.cheapest)))
            yield

    def split_spans() -> Iterator[None]:
        for _ in range(len(spans)):
            seed, left, right = spans.popleft()
            if left.twt < right.twt and not covers(archive, left.twt, right.cost):
                slope = (left.cost - right.cost) / (right.twt - left.twt)
                middle, least_gain = timed(seed, slope), 100 * plant.spent_noise
                if middle.cost + slope * middle.twt < left.cost + slope * left.twt - least_gain:
                    spans.extend([Span(seed, left, middle), Span(seed, middle, right)])
                yield

    seeds = _most_useful_first(seeds)
    yield from time_ends(seeds[:SKETCH_SEEDS])
    for _ in range(SKETCH_DEPTH):
        yield from split_spans()
    for reach in REACHES:
        for seed in seeds[SKETCH_SEEDS:]:
            if slope := _slope_from(archive, seed.twt, reach):
                timed(seed, slope)
                yield
    yield from time_ends(seeds[SKETCH_SEEDS:])
    while spans:
        yield from split_spans()


def _most_useful_first(seeds: list[Schedule]) -> list[Schedule]:
    """Those that leave the most time to wait for their tardiness: the two ends, then evenly spread
    between them. The others follow."""
    if not seeds:
        return []
    seeds = sorted(seeds, key=lambda each: each.twt)
    is_useful = moocore.is_nondominated([(each.twt, each.end) for each in seeds])
    ranks = np.cumsum(is_useful) - 1
    turns = ranks * GOLDEN_RATIO % 1
    turns[ranks == ranks[-1]] = 0
    turns[~is_useful] = 1
    return [seeds[at] for at in np.argsort(turns, kind="stable")]


def _slope_from(archive: Archive, twt: float, reach: float) -> float:
    """The front's fall in cost for tardiness, over a stretch that begins at `twt`; or 0."""
    twts, costs = points_of(archive).T
    if len(twts) < 2:
        return 0.0
    width = reach * (max(twt - twts[0], 0) + 0.05 * (twts[-1] - twts[0]))
    before, after = np.interp([twt, twt + width], twts, costs)
    return float((before - after) / width)
