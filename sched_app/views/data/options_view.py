"""The reader's open questions, and the plan's working hours."""

import streamlit as st

from sched_app.views.data.form import Form
from sched_core.files.orders.draft import Draft


def show_questions(draft: Draft, names: list[str]) -> None:
    form = Form(draft, "question")
    with st.grid(2, min_column_width=170):
        for name in names:
            form.show(name)


def show_working_hours(draft: Draft) -> None:
    form = Form(draft, "hours")
    st.caption(
        "A job pauses when the shop closes, the closed machine draws nothing, and lateness counts "
        "working time only."
    )
    with st.grid(3, min_column_width=200):
        if not draft.is_start_proposed:  # Else they stand above, as a question.
            form.start()
            form.show("timezone")
        form.shift_pattern()
    with st.grid(2, min_column_width=260):
        form.text("shifts", "Shifts by weekday", "Mon-Fri 06:00-22:00; Sat 06:00-12:00")
        form.text(
            "closed", "Closed days and hours", "2025-12-24 to 2025-12-26, 2025-05-06 10:00-14:00"
        )
