"""A schedule's power and prices, beneath its bars and on their time axis."""

from typing import Any

import numpy as np

from sched_core.metrics.energy import power_steps
from sched_core.model.arrays import Floats
from sched_core.model.rates import calendar_for
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of
from sched_core.plots.bill.site_load import CAP_COLOUR, interval_edges
from sched_core.plots.price_curve import per_kwh, price_trace
from sched_core.plots.style import NEUTRAL, Spec, common_layout
from sched_core.plots.time_axis import TimeAxis


def over_curves(
    schedule: Schedule, axis: TimeAxis, bars: list[Spec], rows: Spec, pixels: int, curve_pixels: int
) -> Spec:
    """`rows` is the bars' y axis, and `pixels` its height."""
    pricing = schedule.pricing
    prices = (pricing.minimised or pricing.prices) if pricing and schedule.is_priced else None
    curves = 2 if prices else 1
    share, is_low = curve_pixels / (curves * curve_pixels + pixels), curve_pixels < 80
    data, low = (
        [*bars, *_power(schedule, axis)],
        {"nticks": 3, "fixedrange": True} if is_low else {},
    )
    layout: Spec = common_layout(pixels + curves * curve_pixels + 90) | {
        "barmode": "overlay",
        "shapes": axis.closed_shapes(),
        "xaxis": {**axis.layout(), "anchor": "y3" if prices else "y2", "showgrid": True},
        "yaxis": {**rows, "showgrid": False, "zeroline": False, "domain": [curves * share, 1]},
        "yaxis2": {
            "title": {"text": "kW" if is_low else "Power (kW)"}, "rangemode": "tozero",
            "domain": [(curves - 1) * share, (curves - 0.15) * share], **low,
        },
    }  # fmt: skip
    if prices:
        samples = axis.samples(calendar_for(prices, schedule.instance))
        data.append(price_trace(prices, *samples) | {"yaxis": "y3"})
        title = per_kwh(prices).replace("/", "<br>/") if is_low else per_kwh(prices)
        layout["yaxis3"] = {"title": {"text": title}, "domain": [0, 0.72 * share], **low}
    return {"data": data, "layout": layout}


def _power(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    """That of the lines; under a cap, the site's demand, as that is what must stay below it."""
    if (cap := cap_of(schedule.pricing)) is None:
        return [_power_trace("Power", *axis.steps(*power_steps(schedule)))]
    reading = schedule.bill.unchecked_reading
    places, demands = interval_edges(schedule, reading), reading.demand_kw.round(2)
    firsts = np.flatnonzero(np.append(True, np.diff(demands)))
    times = [places[at] for at in (*firsts, len(reading))]
    line = _power_trace("Cap", [times[0], times[-1]], np.full(2, cap)) | {"fill": "none"}
    line["line"] = {"color": CAP_COLOUR, "dash": "dash", "width": 1.5}
    return [_power_trace("The site's demand", times, demands[np.append(firsts, -1)]), line]


def _power_trace(name: str, times: list[Any], powers: Floats) -> Spec:
    return {
        "type": "scatter", "name": name, "mode": "lines", "x": times, "y": powers,
        "yaxis": "y2", "fill": "tozeroy", "line": {"shape": "hv", "color": NEUTRAL, "width": 1},
        "showlegend": False, "hovertemplate": "%{y:,.1f} kW<extra></extra>",
    }  # fmt: skip
