"""The jobs and changeovers as they were read, and editors for the cells that they came from."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept
from sched_app.views.data.columns_view import choose_table
from sched_app.views.data.form import Form, changing
from sched_core.files.cells.findings import listing
from sched_core.files.cells.table import text_of
from sched_core.files.orders import editing
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.frame import headers_of
from sched_core.files.orders.roles import CHANGEOVERS, ROLES
from sched_core.files.orders.square import ANY, START
from sched_core.plots.setups import setups_figure
from sched_core.reports.tables import jobs_table

MOST_EDITABLE_PRODUCTS, MOST_EDITABLE_ROWS = 250, 10_000
RULE_ROLES = ("release", "firm", "fixed_start", "machine", "family", "weight", "after", "needs")
_ADVICE = {
    "lines": "A row for each line. What is left empty is as under Machine and Working hours. Speed "
    "is a factor on the durations, or pieces an hour; allowed products are parted by |.",
    "products": "A row for each product, or for each product and line: its rate, family and power.",
    "resources": "A row for each mould, tool or crew that jobs need, and how many there are.",
}


def show_jobs(draft: Draft) -> None:
    orders, instance = draft.reading.orders, draft.reading.instance
    if orders is None:
        st.info("The jobs appear here once the point above is settled.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        edits = st.toggle("Edit jobs", **kept("edit_jobs", False)) if instance else True
        titles = [ROLES["orders"][role].title for role in RULE_ROLES if role not in orders.roles]
        if edits and (lacking := [each for each in titles if each not in orders.frame.headers]):
            st.menu_button(
                "Add a column", lacking, key="add_column", icon=":material/add:",
                on_click=lambda: editing.add_column(draft, orders.key, st.session_state.add_column),
            )  # fmt: skip
        _show_undo(draft)
    if edits or instance is None:
        _show_editor(draft, "jobs", orders.key)
    else:
        st.dataframe(jobs_table(instance), hide_index=True, placeholder="")


def show_changeovers(draft: Draft) -> None:
    reading, missing = draft.reading, editing.missing_products(draft)
    table = reading.assembly.setups.shown if reading.assembly and reading.assembly.setups else None
    keys = editing.keys_of_kind(draft, "setups")
    is_editable = len(missing) + (len(table.labels) if table else 0) <= MOST_EDITABLE_PRODUCTS
    with st.container(horizontal=True, vertical_alignment="bottom"):
        has_lines = reading.instance and reading.instance.has_lines
        if table and table.before_any is None and not has_lines:
            with st.container(width=260):
                labels = [label for label in table.labels if label not in (START, ANY)]
                blank = f"As in the row {START}" if START in table.labels else "None"
                Form(draft, "setups").choice("current", "Product now on the machine", labels, blank)
        if not keys and is_editable:
            _show_start(draft, "setups", "Start a changeover table")
        elif table and missing and is_editable:
            add = partial(editing.add_missing_products, draft)
            st.button(f"Add {plain(listing(missing, 3))}", on_click=add, icon=":material/add:")
        _show_undo(draft)
    if table:
        show_chart(setups_figure(table), "setups")
        st.caption("In the table, x forbids a change, and * stands for any other product.")
    if not is_editable:
        st.caption(
            f"Changeovers between more than {MOST_EDITABLE_PRODUCTS} products are too many to edit "
            "here. Download them, edit the file and upload it again."
        )
        return
    if keys:
        _show_editor(draft, "changeovers", choose_table(draft, "setups", keys))
    energy = editing.keys_of_kind(draft, "setup_energy")
    with st.expander("Their own energy, such as for reheating", bool(energy)):
        if energy:
            _show_editor(draft, "changeover_energy", choose_table(draft, "energy", energy))
        else:
            _show_start(draft, "setup_energy", "Start a table of kWh")


def show_other_tables(draft: Draft) -> None:
    kinds = {key: draft.reading.proposal.kinds.get(key, "unused") for key in draft.book.sources}
    with st.container(horizontal=True):
        for kind in _ADVICE:
            is_of_use = kind != "resources" or (draft.instance and draft.instance.capacities)
            if kind not in kinds.values() and draft.reading.orders and is_of_use:
                _show_start(draft, kind, f"Start a table of {kind}")
        _show_undo(draft)
    keys = [key for key, kind in kinds.items() if kind not in ("orders", *CHANGEOVERS)]
    if keys:
        # One that was just started comes first.
        keys.sort(key=lambda key: (key not in draft.edits, kinds[key] == "unused"))
        key = choose_table(draft, f"cells.{len(keys)}", keys)
        if kinds[key] in _ADVICE:
            st.caption(_ADVICE[kinds[key]])
        _show_editor(draft, "other", key)


def _show_start(draft: Draft, kind: str, label: str) -> None:
    st.button(label, on_click=editing.start_table, args=(draft, kind), icon=":material/add:")


def _show_undo(draft: Draft) -> None:
    if draft.edits:
        st.button("Undo all edits", on_click=changing(draft.undo_edits), icon=":material/undo:")


def _show_editor(draft: Draft, name: str, table_key: str) -> None:
    """The cells are text, and are read like the file's own."""
    table, header = editing.editable(draft, table_key)
    if len(table.rows) > MOST_EDITABLE_ROWS:
        st.caption(
            f"More than {MOST_EDITABLE_ROWS:,} rows are too many to edit here. Edit the file, and "
            "upload it again."
        )
        return
    titles, body = headers_of(table, header), table.rows[header + 1 :]
    key = f"editor_{name}_{draft.id}_{draft.version}_{table_key}"
    cells = {str(at): [text_of(row.at(at)) for row in body] for at in range(len(titles))}

    def apply() -> None:
        def by_column(values: Mapping[str, object]) -> editing.Cells:
            return {int(at): value for at, value in values.items() if at.isdigit()}

        edits = st.session_state[key]
        changed = {int(row): by_column(values) for row, values in edits["edited_rows"].items()}
        added = list(map(by_column, edits["added_rows"]))
        editing.edit_cells(draft, table_key, changed, added, edits["deleted_rows"])

    with st.form(f"form_{name}", border=False, enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button("Apply edits", on_click=changing(apply), type="primary")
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
