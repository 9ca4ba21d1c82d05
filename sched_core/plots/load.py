"""Each line's work against its hours, and below them each shared resource's."""

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from sched_core.files.orders.load import line_loads, resource_loads
from sched_core.model.instance import Instance
from sched_core.plots.style import NEUTRAL, STATE_COLOURS, finish, literal

ROW_PIXELS, MOST_PIXELS = 26, 620
MOST_RESOURCES = 12


def load_figure(instance: Instance) -> go.Figure:
    load, names = line_loads(instance), [line.name for line in instance.lines] or ["The machine"]
    rows: list[float] = list(range(len(names)))
    figure = go.Figure()
    parts = {"Work": (load.work, 1.0)}
    if load.shared.any():
        parts = {"Can run only here": (load.bound, 1.0), "Could run elsewhere": (load.shared, 0.5)}
    for name, (minutes, opacity) in parts.items():
        if minutes.any():
            figure.add_bar(
                name=name,
                orientation="h",
                x=(minutes / 60).tolist(),
                y=rows,
                width=0.6,
                marker={"color": f"rgba{(*hex_to_rgb(STATE_COLOURS['Processing']), opacity)}"},
                hovertext=list(map(literal, names)),
                hovertemplate="%{hovertext}: %{x:,.1f} h<extra></extra>",
            )
    held, available = resource_loads(instance), load.available.tolist()
    if busiest := sorted(held, key=held.__getitem__, reverse=True)[:MOST_RESOURCES]:
        own_rows = [len(rows) + 0.5 + at for at in range(len(busiest))]
        figure.add_bar(
            name="Held by jobs" if len(held) == len(busiest) else "The busiest resources",
            orientation="h",
            x=[held[name] / 60 for name in busiest],
            y=own_rows,
            width=0.6,
            marker={"color": f"rgba{(*hex_to_rgb(NEUTRAL), 0.55)}"},
            hovertext=list(map(literal, busiest)),
            hovertemplate="%{hovertext}: each is held for %{x:,.1f} h<extra></extra>",
        )
        rows, names = rows + own_rows, names + busiest
        available += [float(instance.due.max(where=np.isfinite(instance.due), initial=0))] * len(
            busiest
        )
    if load.available.any():
        figure.add_scatter(
            name="Hours until the last due time",
            mode="markers",
            x=[minutes / 60 for minutes in available],
            y=rows,
            marker={"symbol": "line-ns", "size": 16, "line": {"color": NEUTRAL, "width": 3}},
            hovertext=list(map(literal, names)),
            hovertemplate="%{hovertext}: %{x:,.0f} h available<extra></extra>",
        )
    figure.update_xaxes(title="Hours, without changeovers", rangemode="tozero", tickformat=",~f")
    figure.update_yaxes(
        tickvals=rows,
        ticktext=[literal(name[:24]) for name in names],
        range=[rows[-1] + 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_layout(barmode="stack", showlegend=True)
    return finish(figure, min(150 + ROW_PIXELS * len(rows), MOST_PIXELS))
