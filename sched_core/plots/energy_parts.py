"""Where a schedule's energy goes."""

import plotly.graph_objects as go

from sched_core.metrics.energy import energy_parts
from sched_core.model.schedule import Schedule
from sched_core.plots.style import STATE_COLOURS, finish
from sched_core.wording.amounts import rounded

_TITLES = {"Setup, switched off": "Switching off and on", "Waiting": "Waiting, idling"}


def energy_parts_figure(schedule: Schedule) -> go.Figure:
    parts, total = energy_parts(schedule), schedule.energy_kwh or 1.0
    parts = {name: kwh for name, kwh in parts.items() if kwh or name == "Processing"}
    bars = go.Bar(
        orientation="h",
        y=[_TITLES.get(name, name) for name in parts],
        x=list(parts.values()),
        marker_color=[STATE_COLOURS[name] for name in parts],
        text=[f"{rounded(kwh)} kWh · {100 * kwh / total:.1f} % of all" for kwh in parts.values()],
        textposition="auto",
        hoverinfo="skip",
    )
    figure = go.Figure(bars).update_xaxes(title="Energy (kWh)").update_yaxes(autorange="reversed")
    return finish(figure, 200).update_layout(margin_t=0)
