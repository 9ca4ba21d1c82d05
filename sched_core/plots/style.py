"""What all figures share: marks for algorithms, names for axes, and safe text."""

import html
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.experiments.record import Entry
from sched_core.model.result import Result

Spec = dict[str, Any]  # A figure, or a part of one, as plain data.
MOST_CELLS_A_SIDE = 150  # Of a heat map.
# Each is readable on white and on near-black.
STATE_COLOURS = {
    "Processing": "#4C93C3",
    "Processing, late": "#D55E00",
    "Setup, idling": "#E6B422",
    "Setup, switched off": "#8A8A8A",
    "Waiting": "#B9A7DE",
    "Changeovers' own": "#CC79A7",
}
NARROW_SCRIPT = Path(__file__).with_name("narrow.js").read_text("utf-8")
PRICE_COLOUR = "#009E73"
PIN_COLOUR = "#2F7DE1"
NEUTRAL = "#808495"
TOOLBAR_PIXELS = 32  # The right margin, in which the toolbar covers nothing.
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_SHADES = (0.0, 0.35, -0.3, 0.55, 0.18)  # Towards white or black.
_FILLS = ("", "-open", "-open-dot")


class Mark(NamedTuple):
    colour: str
    symbol: str
    dash: str


def marks_of(results: Mapping[str, Result]) -> dict[str, Mark]:
    return _marks({label: result.algorithm for label, result in results.items()})


def marks_for(entries: Iterable[Entry]) -> dict[str, Mark]:
    return _marks({entry.label: entry.algorithm for entry in entries})


def _marks(algorithms: Mapping[str, str]) -> dict[str, Mark]:
    """An algorithm keeps its hue and shape; further runs of it are dashed, hollow and shaded."""
    seen: Counter[str] = Counter()
    marks = {}
    for label, name in algorithms.items():
        algorithm, copy = ALGORITHMS[name], seen[name]
        shade = _SHADES[copy % len(_SHADES)]
        rgb = [
            round(c + shade * (255 - c if shade > 0 else c)) for c in hex_to_rgb(algorithm.colour)
        ]
        symbol = algorithm.marker + _FILLS[copy % len(_FILLS)]
        marks[label] = Mark(f"#{bytes(rgb).hex()}", symbol, _DASHES[copy % len(_DASHES)])
        seen[name] += 1
    return marks


def band(label: str, mark: Mark, *edges: tuple[Any, Any]) -> list[go.Scatter]:
    """The area between two lines of steps."""
    return [
        go.Scatter(
            x=x, y=y, mode="lines", line={"shape": "hv", "width": 0}, legendgroup=label,
            fill="tonexty" if at else None, fillcolor=f"rgba{(*hex_to_rgb(mark.colour), 0.18)}",
            showlegend=False, hoverinfo="skip",
        )
        for at, (x, y) in enumerate(edges)
    ]  # fmt: skip


def steps(label: str, mark: Mark, marker_size: int, **data: Any) -> go.Scatter:
    """An algorithm's line of steps with markers."""
    return go.Scatter(
        name=literal(label),
        mode="lines+markers",
        line={"shape": "hv", "color": mark.colour, "dash": mark.dash, "width": 1.5},
        marker={"symbol": mark.symbol, "color": mark.colour, "size": marker_size},
        **data,
    )


def ring(x: float, y: float) -> dict[str, Any]:
    """The shape around the chosen point."""
    return {
        "type": "circle", "xsizemode": "pixel", "ysizemode": "pixel", "xanchor": x, "yanchor": y,
        "x0": -11, "x1": 11, "y0": -11, "y1": 11, "line": {"color": NEUTRAL, "width": 3},
    }  # fmt: skip


def literal(text: str) -> str:
    """Users' text as Plotly will show it unchanged."""
    return html.escape(text, quote=False)


def common_layout(height: int) -> Spec:
    return {
        "height": height,
        "margin": {"l": 8, "r": TOOLBAR_PIXELS, "t": 32, "b": 8},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1, "x": 0, "traceorder": "normal"},
        "hovermode": "closest",
        "modebar": {"orientation": "v"},  # Across the top it would cover the legend's end.
    }


def finish(figure: go.Figure, height: int) -> go.Figure:
    in_full = {"exponentformat": "none", "separatethousands": True}  # Not "31.8415k".
    axes = {name: in_full for name in figure.layout if name[1:].startswith("axis")}
    return figure.update_layout(common_layout(height) | axes)


def spec_of(figure: go.Figure | Spec) -> Spec:
    """Without Plotly's own template: the page that shows it has one."""
    spec = figure if isinstance(figure, dict) else figure.to_dict()
    return spec | {"layout": spec["layout"] | {"template": {}}}
