"""The file's first rows with a role above each column, and which rows and formats count."""

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import kept
from sched_app.views.data.form import Form
from sched_core.files.cells.table import text_of
from sched_core.files.orders.columns.job_columns import MOST_NAMED_COLUMNS, Layout
from sched_core.files.orders.draft import Draft

SHOWN_ROWS, COLUMNS_AT_FIRST, COLUMN_PIXELS = 4, 16, 150


def show_mapping(draft: Draft) -> None:
    form, reading = Form(draft, "formats"), draft.reading
    if reading.layout:
        _show_roles(draft, form, reading.layout)
        st.markdown("**Which rows**")
        st.caption(
            "Finished, cancelled and closed orders are left out, unless you choose rows by their "
            "status."
        )
        with st.grid(4, min_column_width=180):
            form.row_filter()
            form.show("repeats")
            if len(reading.machines) > 1:
                form.show("only_machine")
    if reading.layout and "duration" not in reading.layout.columns and not reading.layout.lines:
        st.markdown("**How fast**")
        with st.grid(4, min_column_width=180):
            if not reading.unrated:  # Else they stand above, as a question.
                form.show("rate")
                form.show("product_rate")
            form.figure("efficiency", "Efficiency (%)", 1.0)
    if reading.priorities:
        st.markdown("**Priorities as weights**")
        st.caption("An hour late at weight 2 counts as much as two hours late at weight 1.")
        with st.grid(5, min_column_width=150):
            form.show("priority")
    with st.expander("Units and formats"), st.grid(5, min_column_width=150):
        for name in ("duration_unit", "setup_unit", "decimal", "dates", "encoding"):
            form.show(name)
        if len(draft.book.tables) > 1:
            form.show("sheet")


def _show_roles(draft: Draft, form: Form, layout: Layout) -> None:
    columns = list(range(min(len(layout.headers), MOST_NAMED_COLUMNS)))
    strip = st.container(horizontal=True, wrap=False, key="mapping", gap="xsmall")
    if len(columns) > COLUMNS_AT_FIRST and not st.toggle(
        f"Show all {len(columns)} columns", **kept(f"all_columns.{draft.id}", False)
    ):
        unused = set(layout.unused)
        columns = sorted(sorted(columns, key=lambda at: at in unused)[:COLUMNS_AT_FIRST])
    for at in columns:
        with strip.container(width=COLUMN_PIXELS, gap="xsmall"):
            form.role(at)
            cells = [_short(text_of(row.at(at))) for row in layout.body[:SHOWN_ROWS]]
            lines = [f"**{_short(layout.headers[at])}**", *cells]
            st.markdown(
                "  \n".join(f":gray[{each}]" if at in layout.unused else each for each in lines)
            )


def _short(text: str) -> str:
    return plain(text if len(text) <= 19 else text[:18] + "…") or "\u00a0"
