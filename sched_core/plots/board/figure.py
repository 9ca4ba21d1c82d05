"""The whole plan as one figure. The browser draws only the lanes and the days that are in view."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sched_core.model.schedule import Schedule
from sched_core.plots.board.lane_list import Lane
from sched_core.plots.curves import over_curves
from sched_core.plots.lanes import CURVE_PIXELS, lane_traces
from sched_core.plots.stops import freeze_shapes
from sched_core.plots.style import Spec
from sched_core.plots.time_axis import TimeAxis, as_places

Fold = tuple[str, str]  # The places between which the axis is folded away.
_SECOND = np.timedelta64(1, "s")


def folds_of(axis: TimeAxis, lanes: Sequence[Lane]) -> list[Fold]:
    """Where all of these lanes are closed. Downtime is no closed time, and stays in view."""
    hours = tuple(dict.fromkeys(lane.hours for lane in lanes if lane.hours))
    if not (axis.calendar and hours):
        return []
    bases, widths = axis.clock_bars(*axis.breaks(replace(axis.calendar, lines=hours)))
    closes = np.array(bases, "datetime64[s]")
    opens = closes + widths.astype("timedelta64[ms]")
    # Plotly hides a point on a fold's edge, where shifts begin and end.
    edges = zip(as_places(closes + _SECOND), as_places(opens - _SECOND), strict=True)
    return [(begin, end) for begin, end in edges if begin < end]


def board_spec(
    schedule: Schedule, axis: TimeAxis, folds: Sequence[Fold], *, with_curves: bool
) -> Spec:
    """`axis` may reach beyond the plan's end, as the last days in view do."""
    data, layout = lane_traces(schedule, axis), Spec()
    own_axis = axis._replace(until=max(schedule.end, 1.0))
    if with_curves:
        spec = over_curves(schedule, own_axis, [], {}, CURVE_PIXELS, CURVE_PIXELS)
        data += [_around(folds, curve) for curve in spec["data"]]
        layout = {name: each for name, each in spec["layout"].items() if name.startswith("yaxis")}
    shapes = axis.closed_shapes(most=math.inf)
    for trace in data:
        if trace["name"] == "Closed":
            trace["showlegend"] = not shapes
    layout |= {
        "xaxis": own_axis.layout() | {
            "side": "top", "ticklabelposition": "outside right",
            "anchor": "y", "showgrid": True, "zeroline": False,
            "rangebreaks": [{"bounds": fold} for fold in folds],
        },
        "yaxis": {"showgrid": False, "zeroline": False, "fixedrange": True},
        "shapes": shapes + freeze_shapes(schedule.instance, axis),
        "barmode": "overlay", "hovermode": "closest",
    }  # fmt: skip
    return {"data": data, "layout": layout}


def _around(folds: Sequence[Fold], curve: Spec) -> Spec:
    """The last step inside a fold goes to its end, as it holds from there on."""
    if not (folds and len(curve["x"])):
        return curve
    places = np.array(curve["x"], "datetime64[s]")
    begins, ends = np.array(folds, "datetime64[s]").T
    fold = begins.searchsorted(places, side="right") - 1
    places = np.where((fold >= 0) & (places <= ends[fold]), ends[fold] + _SECOND, places)
    lasts = np.append(places[:-1] != places[1:], True)
    return curve | {"x": as_places(places[lasts]), "y": np.asarray(curve["y"])[lasts]}
