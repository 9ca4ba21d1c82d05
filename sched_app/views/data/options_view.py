"""Widgets for how a file is read. Each shows the draft's value and writes a change back to it."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import bound, zone_names
from sched_app.state.problems import problems
from sched_core.files.cells.code_pages import CODE_PAGES
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.job_columns import ROLES
from sched_core.files.orders.options import TIME_UNITS, ReadOptions
from sched_core.files.orders.plan_times import make_calendar

SHIFT_PATTERNS = {
    "Around the clock": "",
    "One shift": "Mon-Fri 06:00-14:00",
    "Two shifts": "Mon-Fri 06:00-14:00, 14:00-22:00",
    "Three shifts": "Mon-Fri 06:00-14:00, 14:00-22:00, 22:00-06:00",
}
NO_COLUMN = "(none)"


class Form:
    """`place` keeps apart two widgets for one option."""

    def __init__(self, draft: Draft, place: str) -> None:
        self._draft, self._place, self._options = draft, place, draft.reading.options

    def _bound(
        self,
        name: str,
        value: object,
        changes: Callable[[Any], dict[str, Any]],
        options: Sequence[Any] | None = None,
    ) -> dict[str, Any]:
        def apply(new: object) -> None:
            self._draft.change(**changes(new))
            problems().settle()

        return bound(f"{self._place}.{self._draft.id}.{name}", value, apply, options)

    def choice(self, name: str, label: str, choices: Sequence[str], blank: str) -> None:
        value = getattr(self._options, name)
        listed = list(dict.fromkeys([None, *choices, value]))
        st.selectbox(
            label, format_func=lambda each: each or blank, placeholder=blank,
            **self._bound(name, value, lambda new: {name: new}, listed),
        )  # fmt: skip

    def text(self, name: str, label: str, example: str) -> None:
        value = getattr(self._options, name) or ""
        st.text_input(
            label, placeholder=f"Such as {example}", help=f"For example: {example}",
            **self._bound(name, value, lambda new: {name: new}),
        )  # fmt: skip

    def start(self) -> None:
        try:
            calendar = make_calendar(
                ReadOptions(start=self._options.start, timezone=self._options.timezone)
            )
        except sc.InputError:
            calendar = None
        value = calendar.start.replace(tzinfo=None) if calendar else None
        st.datetime_input(
            "Plan start", **self._bound("start", value, lambda new: {"start": new or ""})
        )

    def shift_pattern(self) -> None:
        shifts = self._options.shifts or ""
        names = {text: name for name, text in SHIFT_PATTERNS.items()}
        names.setdefault(shifts, "Own")
        st.selectbox(
            "Shift pattern", format_func=names.__getitem__,
            **self._bound("pattern", shifts, lambda new: {"shifts": new}, list(names)),
        )  # fmt: skip

    def column(self, role: str) -> None:
        if layout := self._draft.reading.layout:
            # One that is asked about starts empty, so that any column can be the answer.
            is_asked = any(f"--map {role}=" in each for each in self._draft.reading.findings.faults)
            listed = [NO_COLUMN, *layout.headers]
            value = None if is_asked else layout.title(role) or NO_COLUMN

            def changes(new: str | None) -> dict[str, Any]:
                # A column serves one role, so it leaves the one that it had.
                kept = {r: h for r, h in self._options.columns.items() if h != new}
                return {"columns": kept | {role: "" if new == NO_COLUMN else new or ""}}

            st.selectbox(
                ROLES[role].title, placeholder="Choose", **self._bound(role, value, changes, listed)
            )

    def priority(self, name: str, weight: float | None) -> None:
        def changes(new: float | None) -> dict[str, Any]:
            return {"priorities": {**self._options.priorities, name: new or 0.0}}

        st.number_input(
            f"Weight of priority {plain(name)}", 0.0, 1e9, step=1.0, format="%g",
            **self._bound(f"priority.{name}", weight, changes),
        )  # fmt: skip

    def show(self, name: str) -> None:
        """The widgets for one of the reader's flags."""
        reading = self._draft.reading
        sheets = [table.sheet for table in self._draft.book.tables if table.sheet]
        choices = {
            "duration_unit": ("Duration unit", TIME_UNITS, "From the file"),
            "setup_unit": ("Setup unit", TIME_UNITS, "From the file"),
            "decimal": ("Decimal mark", list(DECIMAL_MARKS), "From the file"),
            "dates": ("Date order", DATE_ORDERS, "From the file"),
            "encoding": ("Code page (undoes edits)", CODE_PAGES, "From the file"),
            "sheet": ("Sheet of jobs", sheets, "From the file"),
            "only_machine": ("Machine to plan", reading.machines, "Not chosen"),
            "timezone": ("Time zone", zone_names(), "UTC"),
        }
        if name in choices:
            self.choice(name, *choices[name])
        elif name == "start":
            self.start()
        elif name == "map":
            for role in ("name", "duration", "due", "weight"):
                self.column(role)
        elif name == "priority":
            for priority, weight in list(reading.priorities.items())[:20]:
                self.priority(priority, None if weight is None else float(weight))


def show_questions(draft: Draft, names: list[str]) -> None:
    form = Form(draft, "question")
    with st.grid(2, min_column_width=170):
        for name in names:
            form.show(name)


def show_columns_and_formats(draft: Draft) -> None:
    form = Form(draft, "formats")
    if draft.reading.layout:
        st.markdown("**Which column is what**")
        st.caption("A duration can also come from a quantity, with a rate or a time a piece.")
        with st.grid(5, min_column_width=150):
            for role in ROLES:
                form.column(role)
    if draft.reading.priorities:
        st.markdown("**Priorities as weights**")
        st.caption("An hour late at weight 2 counts as much as two hours late at weight 1.")
        with st.grid(5, min_column_width=150):
            form.show("priority")
    st.markdown("**Formats**")
    names = ["duration_unit", "setup_unit", "decimal", "dates", "encoding"]
    names += ["sheet"] * (len(draft.book.tables) > 1) + ["only_machine"] * bool(
        draft.reading.machines
    )
    with st.grid(5, min_column_width=150):
        for name in names:
            form.show(name)


def show_working_hours(draft: Draft) -> None:
    form = Form(draft, "hours")
    st.caption(
        "A job pauses when the shop closes, the closed machine draws nothing, and lateness counts "
        "working time only."
    )
    with st.grid(3, min_column_width=200):
        form.start()
        form.show("timezone")
        form.shift_pattern()
    with st.grid(2, min_column_width=260):
        form.text("shifts", "Shifts by weekday", "Mon-Fri 06:00-22:00; Sat 06:00-12:00")
        form.text("closed", "Closed days", "2025-05-01, 2025-12-24 to 2025-12-26")
