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
LABEL_HEIGHT, HEADROOM = 1.1, 1.17  # Of the peak's label and of the axis, by the highest curve.


class Level(NamedTuple):
    name: str
    kw: float
    colour: str
    dash: str


def site_load_spec(schedule: Schedule, height: int = 340) -> Spec:
    """Each value is the mean of a metering interval. InputError names a time with no load or
    sun."""
    reading = schedule.bill.reading
    places = _edges(schedule, reading)
    # As one step stands for a run of equal intervals, a month of minutes stays light.
    all_kw = np.array([reading.load_kw, reading.lines_kw, reading.sun_kw, reading.demand_kw])
    firsts = np.flatnonzero(np.append(True, np.diff(all_kw.round(2)).any(axis=0)))
    x = [places[at] for at in (*firsts, len(reading))]
    load, lines, sun, grid = all_kw[:, np.append(firsts, -1)].round(2)

    data = [_area("Other load", x, load, load, NEUTRAL)] if load.any() else []
    lines_name = "Lines" if schedule.instance.has_lines else "Machine"
    data.append(_area(lines_name, x, load + lines, lines, STATE_COLOURS["Processing"]))
    data[0]["fill"] = "tozeroy"
    if sun.any():
        data.append(_area("Sun", x, sun, sun, SUN_COLOUR) | {"fill": "tozeroy"})
        data.append(_steps("From the grid", x, grid, grid, PRICE_COLOUR, width=2))
    levels = _levels(schedule)
    data += [_level(x, *each) for each in levels]
    data.append(_peak(reading, places))

    highest = float(max((load + lines).max(), sun.max(), *(each.kw for each in levels))) or 1.0
    xaxis = TimeAxis(schedule.instance.calendar, schedule.end).layout()
    xaxis["hoverformat"] = "%a %-d %b %H:%M" if schedule.instance.calendar else ",.2f"
    layout = common_layout(height) | {
        "hovermode": "x unified",
        "showlegend": True,
        "xaxis": xaxis | {"showgrid": True},
        "yaxis": {
            "title": {"text": f"kW, mean of {reading.meter.minutes} min"},
            "range": [min(float(load.min()), 0.0), HEADROOM * highest],
        },
        "annotations": [_peak_label(schedule, places, LABEL_HEIGHT * highest)],
    }
    return {"data": data, "layout": layout}


def _edges(schedule: Schedule, reading: MeterReading) -> list[Any]:
    """Where each interval begins on the axis, and where the last one ends."""
    meter = reading.meter
    minutes = meter.edges[meter.first_cells[: len(reading) + 1]]
    if schedule.instance.calendar is None:
        return list((minutes / 60).tolist())
    return as_places(np.asarray(meter.moments(minutes).tz_localize(None)))


def _steps(name: str, x: list[Any], y: Floats, own: Floats, colour: str, width: float) -> Spec:
    """`own` is its share of a `y` that stands on another."""
    return {
        "type": "scatter", "name": name, "mode": "lines", "x": x, "y": y.round(2).tolist(),
        "line": {"shape": "hv", "color": colour, "width": width}, "customdata": own.tolist(),
        "hovertemplate": "%{customdata:,.1f} kW",
    }  # fmt: skip


def _area(name: str, x: list[Any], y: Floats, own: Floats, colour: str) -> Spec:
    fill = {"fill": "tonexty", "fillcolor": f"rgba{(*hex_to_rgb(colour), 0.35)}"}
    return _steps(name, x, y, own, colour, width=1) | fill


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
