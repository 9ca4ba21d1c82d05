"""Faults, questions and doubts, each with its answers as buttons."""

from functools import partial

import streamlit as st

from sched_app.parts.doubts import doubt_card
from sched_app.parts.widgets import show_faults
from sched_app.state.problems import problems
from sched_app.views.data.form import Form, changing
from sched_core.files.cells.doubts import Doubt, Impact
from sched_core.files.orders.draft import Draft
from sched_core.plurals import counted

DOUBTS_AT_FIRST = 3


def faults_of(draft: Draft) -> list[str]:
    """Those that no answer mends."""
    asked = {doubt.message for doubt in draft.reading.doubts}
    return [fault for fault in draft.reading.findings.all_faults() if fault not in asked]


def show_doubts(draft: Draft) -> None:
    doubts = list(enumerate(draft.reading.doubts))
    if faults := faults_of(draft):
        show_faults(faults)
    questions = sum(doubt.impact is Impact.NO_PLAN for _, doubt in doubts)
    count = max(questions, DOUBTS_AT_FIRST)
    for at, doubt in doubts[:count]:
        _show_doubt(draft, doubt, at)
    if rest := doubts[count:]:
        with st.expander(f"{counted(len(rest), 'more doubt')} that would change less"):
            for at, doubt in rest:
                _show_doubt(draft, doubt, at)


def _show_doubt(draft: Draft, doubt: Doubt, at: int) -> None:
    give = changing(partial(problems().answer, draft))
    with doubt_card(doubt, f"doubt_{at}", f"{draft.id}.{draft.version}", give):
        if doubt.typed:
            with st.grid(4, min_column_width=190):
                for name in doubt.typed:
                    Form(draft, f"doubt{at}").typed(name)
