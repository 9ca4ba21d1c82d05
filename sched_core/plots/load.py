"""Each line's work against its hours."""

import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from sched_core.files.orders.load import line_loads
from sched_core.model.instance import Instance
from sched_core.plots.style import NEUTRAL, STATE_COLOURS, finish, literal

ROW_PIXELS, MOST_PIXELS = 26, 620


def load_figure(instance: Instance) -> go.Figure:
    load, names = line_loads(instance), [line.name for line in instance.all_lines]
    rows, figure = list(range(len(names))), go.Figure()
    labels = [literal(name) for name in names] if instance.lines else ["The machine"]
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
                hovertext=labels,
                hovertemplate="%{hovertext}: %{x:,.1f} h<extra></extra>",
            )
    if load.available.any():
        figure.add_scatter(
            name="Hours until the last due time",
            mode="markers",
            x=(load.available / 60).tolist(),
            y=rows,
            marker={"symbol": "line-ns", "size": 16, "line": {"color": NEUTRAL, "width": 3}},
            hovertext=labels,
            hovertemplate="%{hovertext}: %{x:,.0f} h available<extra></extra>",
        )
    figure.update_xaxes(title="Hours, without changeovers", rangemode="tozero", tickformat=",~f")
    figure.update_yaxes(
        tickvals=rows,
        ticktext=[literal(name[:24]) for name in names] if instance.lines else labels,
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_layout(barmode="stack", showlegend=True)
    return finish(figure, min(150 + ROW_PIXELS * len(rows), MOST_PIXELS))
