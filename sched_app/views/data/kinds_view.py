"""The files and sheets, with what each is taken for."""

from functools import partial

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import bound
from sched_app.views.data.form import changing
from sched_core.files.cells.findings import listing
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.roles import KINDS
from sched_core.plurals import counted

TABLES_AT_FIRST, MOST_TABLES = 8, 60
TITLES = {kind: title.capitalize() for kind, title in KINDS.items()} | {
    "lookup": "To look things up in"
}


def show_kinds(draft: Draft) -> None:
    kinds = {key: draft.reading.proposal.kinds.get(key, "unused") for key in draft.book.sources}
    keys = list(kinds)
    if len(keys) > TABLES_AT_FIRST:
        keys.sort(key=lambda key: kinds[key] == "unused")
    _show_tables(draft, {key: kinds[key] for key in keys[:TABLES_AT_FIRST]})
    if rest := keys[TABLES_AT_FIRST:MOST_TABLES]:
        with st.expander(counted(len(rest), "more table")):
            _show_tables(draft, {key: kinds[key] for key in rest})


def _show_tables(draft: Draft, kinds: dict[str, str]) -> None:
    with st.grid(
        max(min(len(kinds), 5), 4), min_column_width=170, gap="xsmall", vertical_alignment="bottom"
    ):
        for key, kind in kinds.items():
            frame = draft.reading.proposal.contents[key].frame
            remembered = ", remembered" if draft.book.sources[key].is_remembered else ""
            st.selectbox(
                f"{plain(key)} · {counted(len(frame), 'row')}{remembered}",
                format_func=TITLES.__getitem__,
                help=plain(f"{frame.name} has the columns {listing(frame.headers, 12)}."),
                **bound(
                    f"kind.{draft.id}.{key}",
                    kind,
                    changing(partial(draft.set_kind, key)),
                    list(KINDS),
                ),
            )
