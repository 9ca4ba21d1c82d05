"""The site's load at the meter over a plan's time, with the cap and the peak."""

from typing import Any, NamedTuple

import numpy as np
from plotly.colors import hex_to_rgb

from sched_core.model.arrays import Floats
from sched_core.model.bill.reading import MeterReading
from sched_core.model.schedule import Schedule
from sched_core.plots.style import (
    NEUTRAL,
    PRICE_COLOUR,
    STATE_COLOURS,
    Spec,
    common_layout,
    literal,
)
from sched_core.plots.time_axis import TimeAxis, as_places
from sched_core.wording.amounts import number

MOST_JOBS_NAMED, LONGEST_NAME = 4, 18
SUN_COLOUR, CAP_COLOUR = STATE_COLOURS["Setup, idling"], STATE_COLOURS["Processing, late"]
FED_IN = "Fed in"
# Of the peak's label and of the axis' end above the highest curve, by the span of all curves.
LABEL_HEIGHT, HEADROOM = 0.1, 0.18


class Part(NamedTuple):
    name: str
    kw: Floats  # By interval.
    colour: str
    opacity: float


class Level(NamedTuple):
    name: str
    kw: float
    colour: str
    dash: str


def site_load_spec(schedule: Schedule, height: int = 340) -> Spec:
    """What is bought is stacked first, so that its upper edge is the demand which the cap and the
    peak are about. InputError names a time with no load or sun."""
    reading = schedule.bill.reading
    places, parts = interval_edges(schedule, reading), _parts(schedule, reading)
    # As one step stands for a run of equal intervals, a month of minutes stays light.
    all_kw = np.array([part.kw for part in parts]).round(2)
    firsts = np.flatnonzero(np.append(True, np.diff(all_kw).any(axis=0)))
    x = [places[at] for at in (*firsts, len(reading))]
    data, stacked = [], np.zeros(len(x))
    for part, kw in zip(parts, all_kw[:, np.append(firsts, -1)], strict=True):
        if part.name == FED_IN:
            data.append(_area(part, x, -kw, kw, "tozeroy"))
        else:
            stacked = stacked + kw
            data.append(_area(part, x, stacked, kw, "tonexty" if data else "tozeroy"))
    lowest = min(0.0, *(min(trace["y"]) for trace in data))
    levels = _levels(schedule)
    data += [*(_level(x, *each) for each in levels), _peak(reading, places)]

    highest = max([float(stacked.max()), *(each.kw for each in levels)])
    span = highest - lowest or 1.0
    xaxis = TimeAxis(schedule.instance.calendar, schedule.end).layout()
    xaxis["hoverformat"] = "%a %-d %b %H:%M" if schedule.instance.calendar else ",.2f"
    layout = common_layout(height) | {
        "hovermode": "x unified",
        "showlegend": True,
        "xaxis": xaxis | {"showgrid": True},
        "yaxis": {
            "title": {"text": f"kW, mean of {reading.meter.minutes} min"},
            "range": [lowest, highest + HEADROOM * span],
        },
        "annotations": [_peak_label(schedule, places, highest + LABEL_HEIGHT * span)],
    }
    return {"data": data, "layout": layout}


def interval_edges(schedule: Schedule, reading: MeterReading) -> list[Any]:
    """Where each interval begins on the axis, and where the last one ends."""
    meter = reading.meter
    minutes = meter.edges[meter.first_cells[: len(reading) + 1]]
    if schedule.instance.calendar is None:
        return list((minutes / 60).tolist())
    return as_places(np.asarray(meter.moments(minutes).tz_localize(None)))


def _parts(schedule: Schedule, reading: MeterReading) -> list[Part]:
    """The other load takes the sun first. A part that is always 0 is left out, but the lines."""
    other = reading.meter.demand_kw[: len(reading)]
    fed_in = reading.demand_kw - reading.load_kw - reading.lines_kw + reading.sun_kw
    lines_name = "Lines" if schedule.instance.has_lines else "Machine"
    parts = [
        Part("Other load", other, NEUTRAL, 0.45),
        Part(lines_name, reading.demand_kw - other, STATE_COLOURS["Processing"], 0.8),
        Part("Covered by sun", reading.sun_kw - fed_in, SUN_COLOUR, 0.7),
        Part(FED_IN, fed_in, PRICE_COLOUR, 0.45),
    ]
    return [part for part in parts if part.name == lines_name or part.kw.round(2).any()]


def _area(part: Part, x: list[Any], y: Floats, own: Floats, fill: str) -> Spec:
    """`own` is its share of a `y` that stands on others."""
    return {
        "type": "scatter", "name": part.name, "mode": "lines", "x": x,
        "y": (y.round(2) + 0.0).tolist(), "customdata": (own + 0.0).tolist(),
        "line": {"shape": "hv", "color": part.colour, "width": 0},
        "fill": fill, "fillcolor": f"rgba{(*hex_to_rgb(part.colour), part.opacity)}",
        "hovertemplate": "%{customdata:,.1f} kW",
    }  # fmt: skip


def _levels(schedule: Schedule) -> list[Level]:
    """Charges with unlike peaks so far get no line."""
    levels = []
    if schedule.pricing and (cap := schedule.pricing.site.power_cap) is not None:
        levels.append(Level("Cap", cap, CAP_COLOUR, "dash"))
    paid = {part.window.peak_so_far for part in schedule.bill.demand_parts}
    if len(paid) == 1 and (kw := paid.pop()):
        levels.append(Level("Peak so far", kw, NEUTRAL, "dot"))
    return levels


def _level(x: list[Any], name: str, kw: float, colour: str, dash: str) -> Spec:
    return {
        "type": "scatter", "name": f"{name}, {number(kw, 1)} kW", "mode": "lines",
        "x": [x[0], x[-1]], "y": [kw, kw], "hoverinfo": "skip",
        "line": {"color": colour, "dash": dash, "width": 1.5},
    }  # fmt: skip


def _peak(reading: MeterReading, places: list[Any]) -> Spec:
    return {
        "type": "scatter", "name": "Peak", "mode": "markers", "showlegend": False,
        "x": [places[reading.peak_interval]], "y": [round(reading.peak_kw, 2)], "hoverinfo": "skip",
        "marker": {"symbol": "diamond", "size": 11, "color": CAP_COLOUR}, "cliponaxis": False,
    }  # fmt: skip


def _peak_label(schedule: Schedule, places: list[Any], height_kw: float) -> Spec:
    """It stands above all curves, and runs from the peak towards the middle."""
    reading, sequence = schedule.bill.reading, schedule.sequence
    at = reading.peak_interval
    names = [sequence[position][:LONGEST_NAME] for position in reading.shares_in(at)]
    if (more := len(names) - MOST_JOBS_NAMED) > 0:
        names[MOST_JOBS_NAMED:] = [f"{more:,} more"]
    text = f"<b>Peak {number(reading.peak_kw, 1)} kW</b>"
    if names:
        text += f": {literal(', '.join(names))}"
    return {
        "text": text, "x": places[at], "y": reading.peak_kw,
        "axref": "x", "ax": places[at], "ayref": "y", "ay": height_kw,
        "xanchor": "left" if 2 * at < len(reading) else "right",
        "arrowhead": 0, "arrowwidth": 1, "arrowcolor": CAP_COLOUR,
    }  # fmt: skip
