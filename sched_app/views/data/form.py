"""Widgets for how a file is read. Each shows the draft's value and writes a change back to it."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import bound, kept, zone_names
from sched_app.state.problems import problems
from sched_core.files.cells.code_pages import CODE_PAGES
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.orders.columns.job_columns import MOST_NAMED_COLUMNS, different_values
from sched_core.files.orders.columns.vocabulary import ROLES
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.options import REPEATS, TIME_UNITS, ReadOptions
from sched_core.files.orders.plan_times import make_calendar

SHIFT_PATTERNS = {
    "Around the clock": "",
    "One shift": "Mon-Fri 06:00-14:00",
    "Two shifts": "Mon-Fri 06:00-14:00, 14:00-22:00",
    "Three shifts": "Mon-Fri 06:00-14:00, 14:00-22:00, 22:00-06:00",
}
NO_COLUMN, LINE_TIME = "(none)", "line time"
MOST_FILTER_VALUES, MOST_TYPED_RATES = 500, 24
QUESTIONS = {
    "duration": "Which column says how long an order takes?",
    "quantity": "Which column says how much to make?",
    "due": "Which column says when an order is due?",
}
MEANINGS = {
    "first": "Only the first counts",
    "add": "Their times add up",
    "separate": "Each is a job of its own",
    "lines": "Each is a line that could run it",
}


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
            problems().accept_pending()

        return bound(f"{self._place}.{self._draft.id}.{name}", value, apply, options)

    def choice(self, name: str, label: str, choices: Sequence[str], blank: str) -> None:
        value = getattr(self._options, name)
        listed = list(dict.fromkeys([None, *choices, value]))
        st.selectbox(
            label,
            format_func=lambda each: (
                MEANINGS.get(each, each) if each and name == "repeats" else each or blank
            ),
            placeholder=blank,
            **self._bound(name, value, lambda new: {name: new}, listed),
        )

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
        """For a role that is asked about. It starts empty, so that any column can be the answer."""
        if layout := self._draft.reading.layout:
            samples = {
                title: layout.sample(at).examples(2)
                for at, title in enumerate(layout.headers[:MOST_NAMED_COLUMNS])
            }

            def changes(new: str | None) -> dict[str, Any]:
                return self._with_role(role, "" if new == NO_COLUMN else new or "")

            st.selectbox(
                QUESTIONS.get(role, ROLES[role]),
                placeholder="Choose a column",
                format_func=lambda title: (
                    f"{title}: {samples[title]}" if samples.get(title) else title
                ),
                **self._bound(role, None, changes, [NO_COLUMN, *samples]),
            )

    def _with_role(self, role: str, header: str) -> dict[str, Any]:
        """A column serves one role, so it leaves the one that it had."""
        layout = self._draft.reading.layout
        assert layout
        columns = {r: "" for r in ROLES if header and layout.title(r) == header}
        lines = [
            title
            for title in (layout.headers[at] for at in layout.lines.values())
            if title != header
        ]
        if role == LINE_TIME:
            return {
                "columns": {**self._options.columns, **columns},
                "line_columns": [*lines, header],
            }
        columns |= {role: header} if role else {}
        return {
            "columns": {**self._options.columns, **columns},
            "line_columns": [] if role == "duration" else lines,
        }

    def role(self, column: int) -> None:
        layout = self._draft.reading.layout
        assert layout
        roles = [role for role, at in layout.columns.items() if at == column]
        value = LINE_TIME if column in layout.lines.values() else roles[0] if roles else ""
        titles = {"": "Not used", **ROLES, LINE_TIME: "Time on this line"}
        titles.setdefault(value, "Unit of time")
        st.selectbox(
            f"Role of {plain(layout.headers[column])}",
            format_func=titles.__getitem__,
            label_visibility="collapsed",
            **self._bound(
                f"role.{column}",
                value,
                lambda new: self._with_role(new or "", layout.headers[column]),
                list(titles),
            ),
        )

    def figure(self, name: str, label: str, least: float) -> None:
        value = getattr(self._options, name)
        st.number_input(
            label, least, 1e9, step=1.0, format="%g", placeholder="Not given",
            **self._bound(name, value and float(value), lambda new: {name: new}),
        )  # fmt: skip

    def switch(self, name: str, label: str) -> None:
        st.toggle(label, **self._bound(name, getattr(self._options, name), lambda new: {name: new}))

    def product_rate(self, product: str) -> None:
        def changes(new: float | None) -> dict[str, Any]:
            others = {name: rate for name, rate in self._options.rates.items() if name != product}
            return {"rates": others | ({product: new} if new else {})}

        value = self._options.rates.get(product)
        st.number_input(
            f"{plain(product)}: pieces an hour", 1e-6, 1e9, step=1.0, format="%g",
            **self._bound(f"rate.{product}", value and float(value), changes),
        )  # fmt: skip

    def rows_with(self, header: str) -> None:
        """Which of the column's values are planned."""
        layout, keep = self._draft.reading.layout, self._options.kept_values
        assert layout
        if header not in layout.headers:
            return
        values = different_values(layout.body, layout.headers.index(header))[:MOST_FILTER_VALUES]

        def changes(new: list[str]) -> dict[str, Any]:
            return {"keep": {name: each for name, each in (keep | {header: new}).items() if each}}

        st.multiselect(
            f"Plan the rows whose {plain(header)} is",
            placeholder="Choose",
            wrap=True,
            **self._bound(
                f"keep.{header}",
                keep.get(header, []),
                changes,
                list(dict.fromkeys([*values, *keep.get(header, [])])),
            ),
        )

    def row_filter(self) -> None:
        layout = self._draft.reading.layout
        assert layout
        usual = (
            layout.title("operation") or layout.title("status") or layout.title("machine") or None
        )
        header = st.selectbox(
            "Choose rows by",
            placeholder="A column",
            **kept(f"filter.{self._place}.{self._draft.id}", usual, layout.headers),
        )
        for name in dict.fromkeys(filter(None, [*self._options.keep, header])):
            self.rows_with(name)

    def line_columns(self) -> None:
        if layout := self._draft.reading.layout:
            st.multiselect(
                "Or: which columns are each the time on one line?",
                wrap=True,
                **self._bound(
                    "line_columns",
                    list(self._options.line_columns),
                    lambda new: {"line_columns": new},
                    layout.headers,
                ),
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
            "only_machine": ("Machine to plan", reading.machines, "All, each as a line"),
            "repeats": ("Rows of one order that differ", REPEATS, "Ask"),
            "timezone": ("Time zone", zone_names(), "UTC"),
        }
        if name in choices:
            self.choice(name, *choices[name])
        elif name == "start":
            self.start()
        elif name == "map":
            for role in filter(
                ROLES.__contains__,
                dict.fromkeys(re.findall(r"--map (\w+)=", " ".join(reading.findings.faults))),
            ):
                self.column(role)
        elif name == "rate":
            self.figure("rate", "One rate for all: pieces an hour", 1e-6)
        elif name == "product_rate":
            for product in list(dict.fromkeys([*self._options.rates, *reading.unrated]))[
                :MOST_TYPED_RATES
            ]:
                self.product_rate(product)
        elif name == "keep" and reading.layout:
            self.row_filter()
        elif name == "line_column":
            self.line_columns()
        elif name == "priority":
            for priority, weight in list(reading.priorities.items())[:20]:
                self.priority(priority, None if weight is None else float(weight))
