"""The lanes of scarce resources: who holds each, or how many of its units are held."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sched_core.metrics.bottleneck import units_held
from sched_core.model.rules.needs import UNIT_NOISE, Use, uses_of
from sched_core.model.schedule import Schedule
from sched_core.plots.board.lane_list import Lane
from sched_core.plots.style import Spec, literal
from sched_core.plots.time_axis import TimeAxis
from sched_core.wording.amounts import moments, number

CHANGEOVER_COLOUR, PARTLY_HELD_COLOUR, ALL_HELD_COLOUR = "#A5A9B5", "#DADDE5", "#9AA7C7"


class _Bar(NamedTuple):
    lane: int
    begin: float
    end: float
    colour: str
    text: str
    hover: str


def uses_by_lane(schedule: Schedule, lanes: list[Lane]) -> dict[int, list[Use]]:
    uses = uses_of(schedule)
    return {at: uses[lane.name] for at, lane in enumerate(lanes) if lane.line is None}


def resource_bars(
    schedule: Schedule, lanes: list[Lane], axis: TimeAxis, colours: list[str]
) -> Spec:
    """What a bar trace needs, or nothing. `colours` are the jobs', by position."""
    bars, names = list[_Bar](), schedule.sequence
    for lane, uses in uses_by_lane(schedule, lanes).items():
        resource, held = lanes[lane].name, units_held(uses)
        if any(later.begin < use.end - 1e-4 for use, later in pairwise(uses)):
            bars += _levels(lane, resource, held, schedule.instance.capacities[resource])
            continue
        for begin, end, _, at, is_changeover in uses:
            name = names[at]
            if is_changeover:
                hover = f"{resource}: the changeover to {name}{schedule.on_line(at)}"
                bars.append(_Bar(lane, begin, end, CHANGEOVER_COLOUR, "", hover))
            else:
                hover = f"{resource}: held by {name}{schedule.on_line(at)}"
                bars.append(_Bar(lane, begin, end, colours[at], name[:24], hover))
    if not bars:
        return {}
    begins, ends = np.array([(bar.begin, bar.end) for bar in bars]).T
    times = zip(
        moments(axis.calendar, begins), moments(axis.calendar, ends, ending=True), strict=True
    )
    hovers = [
        f"{literal(bar.hover)}<br>{a} to {b}" for bar, (a, b) in zip(bars, times, strict=True)
    ]
    spans, bases, widths = axis.bars(begins, ends)
    return {
        "y": [bars[at].lane for at in spans],
        "base": bases,
        "x": widths,
        "text": [literal(bars[at].text) for at in spans],
        "hovertext": [hovers[at] for at in spans],
        "marker": {"color": [bars[at].colour for at in spans]},
    }


def _levels(lane: int, name: str, held: list[tuple[float, float]], capacity: float) -> list[_Bar]:
    """For a resource that several jobs hold at once."""
    return [
        _Bar(
            lane,
            begin,
            end,
            ALL_HELD_COLOUR if units > capacity - UNIT_NOISE else PARTLY_HELD_COLOUR,
            number(units),
            f"{name}: {number(units)} of {number(capacity)} held",
        )
        for (begin, units), (end, _) in pairwise(held)
        if units > UNIT_NOISE
    ]
