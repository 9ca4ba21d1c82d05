"""Any table's first rows with a role above each column, which of its rows count, and its steps."""

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import kept
from sched_app.views.data.form import Form
from sched_app.views.data.steps_view import show_steps
from sched_app.views.data.table_form import TableForm
from sched_core.files.cells.table import text_of
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.proposing.changeovers import key_choices
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.roles import CHANGEOVERS, KINDS, ROLES

SHOWN_ROWS, COLUMNS_AT_FIRST, COLUMN_PIXELS = 4, 16, 165


def choose_table(draft: Draft, place: str, keys: list[str]) -> str:
    kinds = draft.reading.proposal.kinds
    if len(keys) == 1:
        return keys[0]
    chosen = st.selectbox(
        "Table",
        format_func=lambda key: f"{key} ({KINDS[kinds.get(key, 'unused')]})",
        width=380,
        **kept(f"{place}.{draft.id}", keys[0], keys),
    )
    return str(chosen or keys[0])


def show_columns(draft: Draft) -> None:
    tables = draft.reading.proposal.tables
    if tables:
        keys = sorted(tables, key=lambda key: list(KINDS).index(tables[key].kind))
        table = tables[choose_table(draft, "columns", keys)]
        form = TableForm(draft, table, "columns")
        _show_roles(draft, form, table)
        with st.grid(4, min_column_width=190):
            _show_joins(draft, form, table)
            form.rows()
            form.header_row()
            form.skipped_rows()
        show_steps(draft, table)
    with st.expander("Formats of all tables"), st.grid(5, min_column_width=150):
        Form(draft, "formats").formats()


def _show_roles(draft: Draft, form: TableForm, table: TableProposal) -> None:
    frame, headers, used = table.frame, table.frame.first_headers, table.used
    strip = st.container(horizontal=True, wrap=False, key="mapping", gap="xsmall")
    if len(headers) > COLUMNS_AT_FIRST and not st.toggle(
        f"Show all {len(headers)} columns", **kept(f"all_columns.{draft.id}", False)
    ):
        first = sorted(headers, key=lambda each: each not in used and each not in frame.made)
        headers = [each for each in headers if each in first[:COLUMNS_AT_FIRST]]
    some = frame.taking(range(min(len(frame), SHOWN_ROWS)))
    for header in headers:
        with strip.container(width=COLUMN_PIXELS, gap="xsmall"):
            if ROLES[table.kind]:
                form.role_of(header)
            lines = [f"**{_short(header)}**", *(_short(text_of(c)) for c in some.cells(header))]
            st.markdown("  \n".join(each if header in used else f":gray[{each}]" for each in lines))
            form.unit_of(header)


def _show_joins(draft: Draft, form: TableForm, table: TableProposal) -> None:
    tables, assembly = draft.reading.proposal.tables, draft.reading.assembly
    if table.kind == "products":
        form.goes_by(tables.orders.frame.first_headers)
    elif table.kind in CHANGEOVERS:
        form.goes_by([by for by, _ in key_choices(tables.orders, tables.of_kind("products"))])
    names = [each.line.name for each in assembly.lines] if assembly else []
    is_by_line = table.kind in ("products", "hours", "downtime", *CHANGEOVERS)
    if len(names) > 1 and is_by_line and "machine" not in table.roles:
        form.for_line(names)


def _short(text: str) -> str:
    return plain(text if len(text) <= 20 else text[:19] + "…") or "\u00a0"
