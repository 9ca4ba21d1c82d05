"""The effect of one parameter as a curve, or of two as a heat map."""

import plotly.graph_objects as go

from sched_core.metrics.indicators import Indicator
from sched_core.plots.style import finish, marks_for
from sched_core.running.sweeps import Sweep


def sweep_figure(sweep: Sweep, parameters: list[str], measure: Indicator) -> go.Figure:
    """Medians over all problems, seeds and other parameters. A curve also has their quartiles."""
    entry, groups = sweep.best.entry, sweep.runs.groupby(parameters)["value"]
    titles = [entry.parameters.described()[name].label for name in parameters]
    if len(parameters) == 1:
        low, median, high = (groups.quantile(share) for share in (0.25, 0.5, 0.75))
        mark = marks_for([entry])[entry.label]
        figure = go.Figure().add_scatter(
            x=list(map(str, median.index)), y=median, mode="lines+markers",
            marker={"color": mark.colour, "symbol": mark.symbol, "size": 9},
            error_y={"array": high - median, "arrayminus": median - low, "thickness": 1},
            hovertemplate="%{x}: %{y:.4g}<extra></extra>",
        )  # fmt: skip
        figure.update_yaxes(title=measure.axis)
    else:
        cells = groups.median().unstack(0)
        figure = go.Figure().add_heatmap(
            z=cells.to_numpy(), x=list(map(str, cells.columns)), y=list(map(str, cells.index)),
            colorscale="Viridis", reversescale=not measure.higher_is_better,
            colorbar={"title": measure.title, "thickness": 12}, texttemplate="%{z:.4~g}",
            hovertemplate="%{x}, %{y}: %{z:.4g}<extra></extra>",
        )  # fmt: skip
        figure.update_yaxes(title=titles[1], type="category", showgrid=False)
    figure.update_xaxes(title=titles[0], type="category")
    return finish(figure, 360).update_layout(margin_t=8)
