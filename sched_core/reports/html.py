"""Pages that open with no network: one file with Plotly's script and its charts inside."""

import base64
import gzip
from functools import cache
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from sched_core.plots.style import CONFIG, NARROW_SCRIPT, Spec, spec_of

GRID = {"automargin": True, "gridcolor": "#E6E9EF", "zerolinecolor": "#CFD4DC"}
TEMPLATE = {
    "layout": {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#31333F"},
        "xaxis": GRID,
        "yaxis": GRID,
    }
}


@cache
def _environment() -> Environment:
    loader = PackageLoader("sched_core.reports")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def chart(figure: go.Figure | Spec) -> Spec:
    data = spec_of(figure)
    return data | {"layout": data["layout"] | {"template": TEMPLATE}}


def table(frame: pd.DataFrame) -> dict[str, list[Any]]:
    """Cells as text."""

    def text(cell: object) -> str:
        if isinstance(cell, bool):
            return "yes" if cell else ""
        if pd.isna(cell):
            return ""
        return f"{cell:,.10g}" if isinstance(cell, float) else str(cell)

    rows = [list(map(text, row)) for row in frame.astype(object).itertuples(index=False)]
    return {"head": list(frame.columns), "rows": rows}


def render(template: str, data: dict[str, Any], **context: Any) -> bytes:
    """`data` is for the page's script. Packed, it is small and cannot end the script."""
    packed = gzip.compress(to_json_plotly({**data, "config": CONFIG}).encode(), 6, mtime=0)
    page = _environment().get_template(template)
    return page.render(
        context,
        plotly=get_plotlyjs() + "\n" + NARROW_SCRIPT,
        data=base64.b64encode(packed).decode(),
    ).encode()
