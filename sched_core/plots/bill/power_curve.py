"""A file of load or generation over the clock."""

import numpy as np

from sched_core.model.prices import Series
from sched_core.plots.style import STATE_COLOURS, Spec, common_layout
from sched_core.plots.time_axis import as_places

MOST_STEPS = 3000


def power_spec(series: Series) -> Spec:
    """Of a long one, such as a year's quarter hours, only the lowest and the highest value of each
    run of steps are drawn, which looks the same."""
    places, values = np.asarray(series.times.tz_localize(None)), series.values
    if (run := 2 * len(values) // MOST_STEPS) > 2:
        firsts = np.arange(0, len(values), run)
        ends = np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)
        places = np.append(np.repeat(places[firsts], 2), places[-1])
        values = np.column_stack(ends).ravel()
    trace = {
        "type": "scatter", "mode": "lines", "x": as_places(places),
        "y": np.append(values, values[-1]).round(3),
        "line": {"shape": "hv", "color": STATE_COLOURS["Processing"], "width": 1},
        "hovertemplate": "%{x}: %{y:,.1f} kW<extra></extra>",
    }  # fmt: skip
    layout = common_layout(170) | {"yaxis": {"title": {"text": "kW"}, "rangemode": "tozero"}}
    layout["margin"] |= {"t": 4}
    return {"data": [trace], "layout": layout}
