"""Where no job may go on the lanes chart: a line's closed hours, its downtime, and a freeze."""

import numpy as np

from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.plots.style import PIN_COLOUR, Spec, literal
from sched_core.plots.time_axis import CLOSED_COLOUR, TimeAxis, lines_by_hours

DOWN_COLOUR = "#D7191C"
_BEHIND_THE_JOBS = {"type": "bar", "orientation": "h", "zorder": -1}


def closed_traces(instance: Instance, axis: TimeAxis) -> list[Spec]:
    """Where a line is closed and the plant is not."""
    if not (axis.calendar and instance.clocks[0].is_own):
        return []
    lanes, bases, widths = list[int](), list[object](), list[float]()
    hours = lines_by_hours(each.without_downtime.calendar for each in instance.clocks)
    for calendar, lines in hours.items():
        closes, opens = map(axis.calendar.to_working, axis.breaks(calendar))
        # Where the whole plant is closed too, a break takes none of the plant's minutes.
        is_own = opens - closes > 1e-3
        _, places, lengths = axis.bars(closes[is_own], opens[is_own])
        lanes += np.repeat(lines, len(places)).tolist()
        bases += places * len(lines)
        widths += lengths.tolist() * len(lines)
    if not lanes:
        return []
    trace = {
        "name": "Closed", "y": lanes, "base": bases, "x": widths, "width": 1, "hoverinfo": "skip",
        "marker": {"color": CLOSED_COLOUR, "line": {"width": 0}},
        "showlegend": not axis.closed_shapes(),  # One key serves both.
    }  # fmt: skip
    return [_BEHIND_THE_JOBS | trace]


def downtime_traces(instance: Instance, axis: TimeAxis) -> list[Spec]:
    if not axis.calendar:
        return []
    start, lanes, spans, texts = axis.calendar.start, [], [], []
    for lane, (line, label) in enumerate(
        zip(instance.all_lines, instance.line_labels, strict=True)
    ):
        for stop in line.downtime:
            minutes = [(moment.timestamp() - start.timestamp()) / 60 for moment in stop]
            if minutes[1] > 0:
                begin, end = (clock(moment.astimezone(start.tzinfo)) for moment in stop)
                lanes.append(lane)
                spans.append(minutes)
                texts.append(literal(f"{label or 'The machine'} is down from {begin} to {end}"))
    if not lanes:
        return []
    bases, widths = axis.clock_bars(*np.array(spans).clip(0).T)
    crossed = {"shape": "x", "size": 6, "solidity": 0.25, "fgcolor": DOWN_COLOUR}
    trace = {
        "name": "Down", "y": lanes, "base": bases, "x": widths, "width": 0.8,
        "hovertext": texts, "hovertemplate": "%{hovertext}<extra></extra>",
        "marker": {
            "color": DOWN_COLOUR, "pattern": crossed, "line": {"color": DOWN_COLOUR, "width": 1},
        },
    }  # fmt: skip
    return [_BEHIND_THE_JOBS | trace]


def freeze_shapes(instance: Instance, axis: TimeAxis) -> list[Spec]:
    if not instance.frozen_until:
        return []
    (end,) = axis.places([instance.frozen_until], ending=True)
    return [
        {
            "type": "line", "x0": end, "x1": end, "yref": "paper", "y0": 0, "y1": 1,
            "line": {"color": PIN_COLOUR, "width": 2, "dash": "dash"},
            "name": "End of the freeze", "showlegend": True,
        }
    ]  # fmt: skip
