"""The jobs and changeovers as they were read, and editors for the cells that they came from."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd
import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept
from sched_app.state.problems import problems
from sched_app.views.data.options_view import Form
from sched_core.files.cells.findings import listing
from sched_core.files.cells.table import Table, text_of
from sched_core.files.orders.draft import Cells, Draft
from sched_core.files.orders.job_columns import ROLES, headers_of
from sched_core.files.orders.job_setups import START
from sched_core.plots.setups import setups_figure
from sched_core.reports.tables import jobs_table

MOST_EDITABLE_PRODUCTS = 250
Edit = Callable[[Mapping[int, Cells], Sequence[Cells], Sequence[int]], None]


def show_jobs(draft: Draft) -> None:
    layout, instance = draft.reading.layout, draft.reading.instance
    if layout is None:
        st.info("The jobs appear here once the point above is settled.")
        return
    mapping = [
        f"{plain(layout.title(role))} → {ROLES[role].title.lower()}" for role in layout.columns
    ]
    st.caption(f"Columns: {'; '.join(mapping) or 'none is known yet'}.")
    with st.container(horizontal=True, vertical_alignment="center"):
        edits = st.toggle("Edit jobs", **kept("edit_jobs", False)) if instance else True
        _show_undo(draft)
    if edits or instance is None:
        _show_editor(draft, "jobs", layout.table, layout.header, draft.edit_jobs)
    else:
        st.dataframe(jobs_table(instance), hide_index=True, placeholder="")


def show_changeovers(draft: Draft) -> None:
    table, missing = draft.reading.changeovers, draft.missing_products
    size = len(missing) + (len(table.labels) if table else 0)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if table and table.before_any is None:
            with st.container(width=260):
                labels = [label for label in table.labels if label != START]
                blank = f"As in the row {START}" if START in table.labels else "None"
                Form(draft, "setups").choice("current", "Product now on the machine", labels, blank)
        if missing and size <= MOST_EDITABLE_PRODUCTS and (table or not draft.reading.setups):
            label = f"Add {plain(listing(missing, 3))}" if table else "Start a changeover table"
            st.button(label, on_click=draft.add_missing_products, icon=":material/add:")
        _show_undo(draft)
    if table:
        show_chart(setups_figure(table), "setups")
    elif not draft.reading.setups:
        st.caption("There is no changeover table. Upload one, or start one here and fill it in.")
    if size > MOST_EDITABLE_PRODUCTS:
        st.caption(
            f"Changeovers between more than {MOST_EDITABLE_PRODUCTS} products are too many to edit "
            "here. Download them, edit the file and upload it again."
        )
    elif editable := draft.editable_setups:
        _show_editor(draft, "changeovers", *editable, draft.edit_setups)


def _show_undo(draft: Draft) -> None:
    if draft.is_edited:
        st.button("Undo all edits", on_click=draft.undo_edits, icon=":material/undo:")


def _show_editor(draft: Draft, name: str, table: Table, header: int, edit: Edit) -> None:
    """The cells are text, and are read like the file's own."""
    titles = headers_of(table, header) if header >= 0 else ["From", "To", "Time"]
    body, key = table.rows[header + 1 :], f"editor_{name}_{draft.id}_{draft.version}"
    cells = {str(at): [text_of(row.at(at)) for row in body] for at in range(len(titles))}

    def apply() -> None:
        def by_column(values: Mapping[str, object]) -> Cells:
            return {int(at): value for at, value in values.items() if at.isdigit()}

        edits = st.session_state[key]
        changed = {int(row): by_column(values) for row, values in edits["edited_rows"].items()}
        edit(changed, list(map(by_column, edits["added_rows"])), edits["deleted_rows"])
        problems().settle()

    with st.form(f"form_{name}", border=False, enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button("Apply edits", on_click=apply, type="primary")
            st.caption(
                "Double-click a cell to change it. Add a row at the bottom; to remove one, tick it "
                "on the left and press Delete. Then apply, before you leave this tab."
            )
        st.data_editor(
            pd.DataFrame({"row": [row.number for row in body]} | cells).astype(
                dict.fromkeys(cells, str)
            ),
            key=key,
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            column_config={
                "row": st.column_config.NumberColumn("Row", disabled=True, width=50),
                **{str(at): st.column_config.TextColumn(title) for at, title in enumerate(titles)},
            },
        )
