"""The jobs and changeovers as they were read, and editors for the cells that they came from."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept
from sched_app.state.problems import problems
from sched_app.views.data.form import Form
from sched_core.files.cells.findings import listing
from sched_core.files.cells.table import Table, text_of
from sched_core.files.orders.columns.job_columns import headers_of
from sched_core.files.orders.columns.vocabulary import ROLES
from sched_core.files.orders.draft import Cells, Draft
from sched_core.files.orders.sides.changeover_shapes import ANY
from sched_core.files.orders.sides.job_setups import START
from sched_core.files.orders.sides.sorting import SIDES
from sched_core.plots.setups import setups_figure
from sched_core.reports.tables import jobs_table

MOST_EDITABLE_PRODUCTS, MOST_EDITABLE_ROWS = 250, 10_000
RULE_ROLES = ("release", "firm", "fixed_start", "machine", "family", "weight")
Edit = Callable[[Mapping[int, Cells], Sequence[Cells], Sequence[int]], None]


def show_jobs(draft: Draft) -> None:
    layout, instance = draft.reading.layout, draft.reading.instance
    if layout is None:
        st.info("The jobs appear here once the point above is settled.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        edits = st.toggle("Edit jobs", **kept("edit_jobs", False)) if instance else True
        lacking = [
            ROLES[role]
            for role in RULE_ROLES
            if role not in layout.columns and ROLES[role] not in layout.headers
        ]
        if edits and lacking:
            st.menu_button(
                "Add a column", lacking, key="add_column", icon=":material/add:",
                on_click=lambda: draft.add_column(st.session_state.add_column),
            )  # fmt: skip
        _show_undo(draft)
    if edits or instance is None:
        _show_editor(draft, "jobs", layout.table, layout.header, draft.edit_jobs)
    else:
        st.dataframe(jobs_table(instance), hide_index=True, placeholder="")


def show_changeovers(draft: Draft) -> None:
    reading, form = draft.reading, Form(draft, "setups")
    table, missing, has_table = (
        reading.changeovers,
        draft.missing_products,
        "setups" in reading.sides,
    )
    size = len(missing) + (len(table.labels) if table else 0)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if (
            table
            and table.before_any is None
            and not (reading.instance and reading.instance.has_lines)
        ):
            with st.container(width=260):
                labels = [label for label in table.labels if label not in (START, ANY)]
                blank = f"As in the row {START}" if START in table.labels else "None"
                form.choice("current", "Product now on the machine", labels, blank)
        columns = reading.layout.columns if reading.layout else {}
        if not has_table and "setup" not in columns:
            with st.container(width=300):
                form.figure("family_setup", "Minutes whenever the family changes", 0.0)
        elif "family" in columns and (
            not table or table.before_any is not None or table.only_forbids
        ):
            form.switch("no_setup_within_family", "No setup after a job of the same family")
        if not has_table and size <= MOST_EDITABLE_PRODUCTS:
            st.button(
                "Start a changeover table",
                on_click=draft.start_side,
                args=("setups",),
                icon=":material/add:",
            )
        elif table and missing and size <= MOST_EDITABLE_PRODUCTS:
            st.button(
                f"Add {plain(listing(missing, 3))}",
                on_click=draft.add_missing_products,
                icon=":material/add:",
            )
        _show_undo(draft)
    if table:
        show_chart(setups_figure(table), "setups")
        st.caption("In the table, x forbids a change, and * stands for any other product.")
    if size > MOST_EDITABLE_PRODUCTS:
        st.caption(
            f"Changeovers between more than {MOST_EDITABLE_PRODUCTS} products are too many to edit "
            "here. Download them, edit the file and upload it again."
        )
        return
    _show_side(draft, "setups")
    with st.expander("Their own energy, such as for reheating", "setup_energy" in reading.sides):
        _show_side(draft, "setup_energy", "Start a table of kWh")


def show_plant_tables(draft: Draft) -> None:
    _show_undo(draft)
    st.markdown("**Lines**")
    st.caption(
        "A row for each line. What is left empty is as under Machine and Working hours. Speed is "
        "a factor on the durations, or pieces an hour; allowed products are parted by |."
    )
    _show_side(draft, "lines", "Start a table of lines")
    st.markdown("**Products**")
    st.caption("A row for each product, or for each product and line: its rate, family and power.")
    _show_side(draft, "products", "Start a table of products")


def _show_side(draft: Draft, side: str, start: str = "") -> None:
    if editable := draft.editable(side):
        _show_editor(
            draft, SIDES[side].replace(" ", "_"), *editable, partial(draft.edit_side, side)
        )
    elif start:
        st.button(start, on_click=draft.start_side, args=(side,), icon=":material/add:")


def _show_undo(draft: Draft) -> None:
    if draft.is_edited:
        st.button("Undo all edits", on_click=draft.undo_edits, icon=":material/undo:")


def _show_editor(draft: Draft, name: str, table: Table, header: int, edit: Edit) -> None:
    """The cells are text, and are read like the file's own."""
    if len(table.rows) > MOST_EDITABLE_ROWS:
        st.caption(
            f"More than {MOST_EDITABLE_ROWS:,} rows are too many to edit here. Edit the file, and "
            "upload it again."
        )
        return
    titles = headers_of(table, header) if header >= 0 else ["From", "To", "Time"]
    body, key = table.rows[header + 1 :], f"editor_{name}_{draft.id}_{draft.version}"
    cells = {str(at): [text_of(row.at(at)) for row in body] for at in range(len(titles))}

    def apply() -> None:
        def by_column(values: Mapping[str, object]) -> Cells:
            return {int(at): value for at, value in values.items() if at.isdigit()}

        edits = st.session_state[key]
        changed = {int(row): by_column(values) for row, values in edits["edited_rows"].items()}
        edit(changed, list(map(by_column, edits["added_rows"])), edits["deleted_rows"])
        problems().accept_pending()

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
