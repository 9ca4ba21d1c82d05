"""A table's steps, and the making of a new one with its result in view."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import kept, show_faults, show_wrapped
from sched_app.views.data.form import changing
from sched_core.files.cells.table import text_of
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.proposing.keys import shared_key
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.step_sentences import parse_step
from sched_core.files.orders.recipe.steps import (
    Compute,
    Context,
    FillDown,
    FillFrom,
    FirstPart,
    Grid,
    Join,
    LookUp,
    Replace,
    Split,
    Step,
    WithoutZeros,
)

PREVIEW_ROWS, PREVIEW_COLUMNS = 5, 6
ABOVE = "(the cell above it)"


def show_steps(draft: Draft, table: TableProposal) -> None:
    steps = draft.said_of(table.key).steps
    st.markdown("**Steps**")
    if not steps:
        st.caption(
            "A step makes a column, or rows, that the table lacks. Then give it a role above."
        )
    for at, step in enumerate(steps):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.code(step, language=None, wrap_lines=True, width="content")
            remove = changing(partial(draft.remove_step, table.key, at))
            st.button("Remove", key=f"step.{draft.id}.{at}", on_click=remove, type="tertiary")
    key = f"new_step.{draft.id}.{table.key}.{len(steps)}"
    if chosen := st.pills("Add a step", list(_MAKERS), key=key, label_visibility="collapsed"):
        with st.container(border=True):
            try:
                if made := _MAKERS[chosen](draft, table, f"{key}.{chosen}"):
                    _offer(draft, table, parse_step(str(made)))
            except sc.InputError as error:
                show_faults(error.faults, st.warning)


def _offer(draft: Draft, table: TableProposal, step: Step) -> None:
    tables = draft.reading.proposal.tables
    context = Context(lambda name: tables[name].counted_rows, draft.answers.decimal)
    some = table.frame.taking(range(min(len(table.frame), PREVIEW_ROWS)))
    _show_preview(step, some, step.applied(some, context))
    steps = (*draft.said_of(table.key).steps, str(step))
    add = changing(partial(draft.change_table, table.key, steps=steps))
    st.button("Add this step", on_click=add, type="primary")


def _show_preview(step: Step, before: Frame, after: Frame) -> None:
    """The columns that it makes, after those that it names."""
    made = [h for h in after.made if h not in before.headers or after.made[h] != before.cells(h)]
    named = [h for h in after.headers if h.casefold() in str(step).casefold() and h not in made]
    headers = [*(named or after.headers[:1])[:PREVIEW_COLUMNS], *made[:PREVIEW_COLUMNS]]
    cells = {header: list(map(text_of, after.cells(header)[:PREVIEW_ROWS])) for header in headers}
    show_wrapped(pd.DataFrame(cells))


def _column(label: str, frame: Frame, key: str, first: str | None = None) -> str:
    return str(st.selectbox(label, **kept(key, first, frame.first_headers)) or "")


def _compute(_: Draft, table: TableProposal, key: str) -> Step | None:
    amounts = [h for h in table.frame.first_headers if table.frame.values(h).holds_amounts]
    example = " ÷ ".join(f"[{header}]" for header in amounts[:2]) or "[Qty] × [Cycle] ÷ [Cavities]"
    with st.container(horizontal=True):
        name = st.text_input("New column", "Computed", key=f"{key}.name", width=200)
        formula = st.text_input(
            "Formula",
            key=f"{key}.formula",
            placeholder=f"Such as {example}",
            help="Columns in brackets, numbers, + − * /, min(a, b), max(a, b) and ceil(a).",
            live=True,
        )
    st.caption(plain("Columns with numbers: " + ", ".join(f"[{each}]" for each in amounts[:20])))
    return Compute(name.strip(), formula) if name.strip() and formula.strip() else None


def _look_up(draft: Draft, table: TableProposal, key: str) -> Step | None:
    tables = draft.reading.proposal.tables
    others = [each for each in tables if each != table.key]
    if not others:
        st.caption("Add the file to look things up in first.")
        return None
    with st.grid(4, min_column_width=170):
        other = tables[
            st.selectbox("In the table", **kept(f"{key}.in", others[0], others)) or others[0]
        ]
        match = shared_key(other, table, other.frame.first_headers, table.frame.first_headers)
        key += other.key
        column = _column("Bring in the column", other.frame, f"{key}.column")
        theirs = _column("From the row whose", other.frame, f"{key}.key", match and match.own)
        own = _column("Is this table's", table.frame, f"{key}.own", match and match.of_orders)
    return LookUp(column, other.key, theirs, own) if column and theirs and own else None


def _parting(
    kind: type[Split | FirstPart], usual: str, _: Draft, table: TableProposal, key: str
) -> Step | None:
    with st.grid(4, min_column_width=170):
        column = _column("Column", table.frame, f"{key}.column")
        separator = st.text_input("At the sign", usual, key=f"{key}.sign", live=True)
    return kind(column, separator) if column and separator else None


def _grid(_: Draft, table: TableProposal, key: str) -> Step | None:
    headers = table.frame.first_headers
    with st.grid(3, min_column_width=190):
        staying = st.multiselect("Columns that stay", **kept(f"{key}.kept", headers[:1], headers))
        label = st.text_input("The others' headers are each a", "Product", key=f"{key}.label")
        value = st.text_input("Their cells are each a", "Quantity", key=f"{key}.value")
    return Grid(tuple(staying), label, value) if staying and label and value else None


def _replace(_: Draft, table: TableProposal, key: str) -> Step | None:
    with st.grid(3, min_column_width=170):
        column = _column("Column", table.frame, f"{key}.column")
        old = st.text_input("Each cell that is", key=f"{key}.old", placeholder="Empty", live=True)
        new = st.text_input("Becomes", key=f"{key}.new", placeholder="Empty", live=True)
    return Replace(old, column, new) if column and old != new else None


def _fill(_: Draft, table: TableProposal, key: str) -> Step | None:
    with st.grid(3, min_column_width=170):
        column = _column("Column", table.frame, f"{key}.column")
        sources = [ABOVE, *table.frame.first_headers]
        source = st.selectbox("An empty cell takes", **kept(f"{key}.from", ABOVE, sources))
    if not column:
        return None
    return FillDown(column) if source in (ABOVE, None) else FillFrom(column, str(source))


def _join(_: Draft, table: TableProposal, key: str) -> Step | None:
    with st.grid(2, min_column_width=190):
        columns = st.multiselect("Columns", **kept(f"{key}.all", [], table.frame.first_headers))
        name = st.text_input("New column", "Joined", key=f"{key}.name")
    return Join(tuple(columns), name) if len(columns) > 1 and name else None


def _zeros(_: Draft, table: TableProposal, key: str) -> Step | None:
    with st.grid(3, min_column_width=170):
        column = _column("Column", table.frame, f"{key}.column")
    return WithoutZeros(column) if column else None


_MAKERS: dict[str, Callable[[Draft, TableProposal, str], Step | None]] = {
    "Compute a column": _compute,
    "Look a column up": _look_up,
    "Take a cell's first part": partial(_parting, FirstPart, "-"),
    "Split a list into rows": partial(_parting, Split, ","),
    "Turn a grid into rows": _grid,
    "Replace a value": _replace,
    "Fill empty cells": _fill,
    "Join columns into a list": _join,
    "Remove leading zeros": _zeros,
}
