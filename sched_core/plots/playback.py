"""A colony's run as an animation: its pheromone, its front and its convergence, frame by frame."""

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from sched_core.model.result import Frame, Result
from sched_core.plots.style import NEUTRAL, finish, literal, marks_of
from sched_core.wording.time_objective import (
    time_words,
)

FRAME_MILLISECONDS = 350


def playback_figure(result: Result) -> go.Figure:
    """It opens on the last frame. Frames of a run under prices are of its price-blind part."""
    frames, count = result.frames, len(result.pheromones)
    titles = [
        *(f"Pheromone for {name}" for name in result.pheromones),
        "The front at that moment",
        "Convergence",
    ]
    figure = make_subplots(
        2,
        2 * count,
        subplot_titles=titles,
        row_heights=[0.56, 0.44],
        vertical_spacing=0.2,
        horizontal_spacing=0.07,
        specs=[[{"colspan": 2}, None] * count, [{"colspan": count}, *[None] * (count - 1)] * 2],
    )
    places = [*((1, 2 * at + 1) for at in range(count)), (2, 1), (2, count + 1)]
    for trace, (row, column) in zip(_traces(result, frames[-1]), places, strict=True):
        figure.add_trace(trace, row, column)
    line = {"color": NEUTRAL, "width": 1.5}
    figure.add_scatter(
        x=[each.seconds for each in frames],
        y=[100 * each.convergence for each in frames],
        mode="lines",
        line=line,
        hoverinfo="skip",
        row=2,
        col=count + 1,
    )
    figure.frames = [
        go.Frame(name=str(at), data=_traces(result, each), traces=list(range(len(places))))
        for at, each in enumerate(frames)
    ]
    words, by_arcs = time_words(result.instance), frames[0].by_arcs
    figure.update_xaxes(title="Next job" if by_arcs else "Job", showticklabels=False, row=1)
    figure.update_yaxes(autorange="reversed", showticklabels=False, row=1)
    figure.update_yaxes(title="Job before" if by_arcs else "Position", row=1, col=1)
    points = np.vstack([each.points for each in frames[len(frames) // 5 :]]) / [words.minutes, 1]
    margin = 0.05 * np.ptp(points, axis=0) + 1e-3
    x, y = np.column_stack([points.min(axis=0) - margin, points.max(axis=0) + margin]).tolist()
    figure.update_xaxes(title=words.axis, range=x, row=2, col=1)
    figure.update_yaxes(
        title="kWh" if result.finish_by else literal(result.objective.unit), range=y, row=2, col=1
    )
    figure.update_xaxes(title="Search time (s)", row=2, col=count + 1)
    figure.update_yaxes(title="%", range=[0, 100], row=2, col=count + 1)
    finish(figure, 640).update_annotations(font_size=13)
    return figure.update_layout(showlegend=False, margin_t=110, **_controls(frames))


def _traces(result: Result, frame: Frame) -> list[go.Heatmap | go.Scatter]:
    mark, words = marks_of({"": result})[""], time_words(result.instance)
    marker = {"color": mark.colour, "symbol": mark.symbol}
    return [
        *(
            go.Heatmap(
                z=cells, zmin=0, zmax=255, colorscale="Viridis", showscale=False, hoverinfo="skip"
            )
            for cells in frame.cells
        ),
        go.Scatter(
            x=(frame.points[:, 0] / words.minutes).tolist(),
            y=frame.points[:, 1].tolist(),
            mode="lines+markers",
            line_shape="hv",
            marker=marker,
            name="",
        ),
        go.Scatter(
            x=[frame.seconds],
            y=[100 * frame.convergence],
            mode="markers",
            marker=marker | {"size": 12},
            hovertemplate="%{y:.0f} %<extra></extra>",
        ),
    ]


def _controls(frames: tuple[Frame, ...]) -> dict[str, object]:
    def showing(names: list[str], milliseconds: int) -> list[object]:
        return [
            names,
            {
                "mode": "immediate",
                "frame": {"duration": milliseconds, "redraw": True},
                "transition": {"duration": 0},
            },
        ]

    names = list(map(str, range(len(frames))))
    play = {"label": "▶ Play", "method": "animate", "args": showing(names, FRAME_MILLISECONDS)}
    steps = [
        {"label": f"{each.iterations:,}", "method": "animate", "args": showing([name], 0)}
        for name, each in zip(names, frames, strict=True)
    ]
    top = {"y": 1.08, "yanchor": "bottom", "xanchor": "left"}
    return {
        "updatemenus": [
            {
                "type": "buttons",
                "buttons": [play],
                "x": 0,
                "showactive": False,
                "pad": {"b": 24},
                **top,
            }
        ],
        "sliders": [
            {
                "steps": steps,
                "active": len(steps) - 1,
                "x": 0.12,
                "len": 0.86,
                "pad": {"t": 0},
                "currentvalue": {"prefix": "Iteration "},
                **top,
            }
        ],
    }
