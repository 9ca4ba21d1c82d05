"""What all figures share: marks for algorithms, names for axes, and safe text."""

import html
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import plotly.graph_objects as go

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.model.result import Result

MOST_CELLS_A_SIDE = 150  # Of a heat map.
GAP_ENERGY_TITLE = "Energy between jobs (kWh)"
# Each is readable on white and on near-black.
STATE_COLOURS = {
    "Processing": "#4C93C3",
    "Processing, late": "#D55E00",
    "Setup, idling": "#E6B422",
    "Setup, switched off": "#8A8A8A",
}
NEUTRAL = "#808495"
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
}
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_FILLS = ("", "-open", "-open-dot")


class Mark(NamedTuple):
    colour: str
    symbol: str
    dash: str


def marks_of(results: Mapping[str, Result]) -> dict[str, Mark]:
    """An algorithm keeps its colour and shape; a second run of it is dashed and hollow."""
    seen: Counter[str] = Counter()
    marks = {}
    for label, result in results.items():
        algorithm, copy = ALGORITHMS[result.algorithm], seen[result.algorithm]
        symbol = algorithm.marker + _FILLS[copy % len(_FILLS)]
        marks[label] = Mark(algorithm.colour, symbol, _DASHES[copy % len(_DASHES)])
        seen[result.algorithm] += 1
    return marks


def steps(label: str, mark: Mark, marker_size: int, **data: Any) -> go.Scatter:
    """An algorithm's line of steps with markers."""
    return go.Scatter(
        name=literal(label),
        mode="lines+markers",
        line={"shape": "hv", "color": mark.colour, "dash": mark.dash, "width": 1.5},
        marker={"symbol": mark.symbol, "color": mark.colour, "size": marker_size},
        **data,
    )


def literal(text: str) -> str:
    """Users' text as Plotly will show it unchanged."""
    return html.escape(text, quote=False)


def finish(figure: go.Figure, height: int) -> go.Figure:
    return figure.update_layout(
        height=height,
        margin={"l": 8, "r": 8, "t": 32, "b": 8},
        legend={"orientation": "h", "yanchor": "bottom", "y": 1.0, "x": 0, "traceorder": "normal"},
        hovermode="closest",
    )
