"""A schedule's power and prices, beneath its bars and on their time axis."""

from sched_core.metrics.energy import power_steps
from sched_core.model.rates import calendar_for
from sched_core.model.schedule import Schedule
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
    data, low = [*bars, _power(schedule, axis)], {"nticks": 3, "fixedrange": True} if is_low else {}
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


def _power(schedule: Schedule, axis: TimeAxis) -> Spec:
    times, powers = axis.steps(*power_steps(schedule))
    return {
        "type": "scatter", "name": "Power", "mode": "lines", "x": times, "y": powers,
        "yaxis": "y2", "fill": "tozeroy", "line": {"shape": "hv", "color": NEUTRAL, "width": 1},
        "showlegend": False, "hovertemplate": "%{y:,.2f} kW<extra></extra>",
    }  # fmt: skip
