"""Widgets for a recipe's options. Each shows the draft's value and writes a change back to it."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import bound, zone_names
from sched_app.state.problems import problems
from sched_core.files.cells.code_pages import CODE_PAGES
from sched_core.files.cells.dates import DATE_ORDERS, YEAR_FIRST
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.plan_times import make_calendar
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.recipe.units import TIME_UNITS
from sched_core.files.orders.tidy.selection import REPEAT_ANSWERS
from sched_core.files.orders.tidy.weights import ranked_weights

SHIFT_PATTERNS = {
    "Around the clock": "",
    "One shift": "Mon-Fri 06:00-14:00",
    "Two shifts": "Mon-Fri 06:00-14:00, 14:00-22:00",
    "Three shifts": "Mon-Fri 06:00-14:00, 14:00-22:00, 22:00-06:00",
}
MOST_TYPED_RATES, MOST_PRIORITIES, MOST_CAPACITIES = 24, 20, 8


def changing(change: Callable[..., object]) -> Callable[..., None]:
    """As a callback. An upload whose last fault it mends becomes the chosen problem."""

    def callback(*arguments: Any) -> None:
        try:
            change(*arguments)
        except sc.InputError as error:
            problems().last_upload.faults = list(error.faults)
        problems().accept_pending()

    return callback


class Form:
    """`place` keeps apart two widgets for one option."""

    def __init__(self, draft: Draft, place: str) -> None:
        self._draft, self._place, self._recipe = draft, place, draft.reading.recipe

    def _bound(
        self,
        name: str,
        value: object,
        changes: Callable[[Any], dict[str, Any]],
        options: Sequence[Any] | None = None,
    ) -> dict[str, Any]:
        store = changing(lambda new: self._draft.change(**changes(new)))
        return bound(f"{self._place}.{self._draft.id}.{name}", value, store, options)

    def choice(self, name: str, label: str, choices: Sequence[str], blank: str) -> None:
        value = getattr(self._recipe, name)
        titles = REPEAT_ANSWERS if name == "repeats" else {}
        st.selectbox(
            label,
            format_func=lambda each: titles.get(each, each) or blank,
            placeholder=blank,
            **self._bound(
                name, value, lambda new: {name: new}, list(dict.fromkeys([None, *choices, value]))
            ),
        )

    def text(self, name: str, label: str, example: str) -> None:
        value = getattr(self._recipe, name) or ""
        st.text_input(
            label, placeholder=f"Such as {example}", help=f"For example: {example}",
            **self._bound(name, value, lambda new: {name: new}),
        )  # fmt: skip

    def figure(self, name: str, label: str, least: float) -> None:
        value = getattr(self._recipe, name)
        st.number_input(
            label, least, 1e9, step=1.0, format="%g", placeholder="Not given",
            **self._bound(name, value and float(value), lambda new: {name: new}),
        )  # fmt: skip

    def switch(self, name: str, label: str) -> None:
        value = getattr(self._recipe, name)
        st.toggle(label, wrap=True, **self._bound(name, value, lambda new: {name: new}))

    def start(self) -> None:
        try:
            calendar = make_calendar(
                Recipe(start=self._recipe.start, timezone=self._recipe.timezone)
            )
        except sc.InputError:
            calendar = None
        value = calendar.start.replace(tzinfo=None) if calendar else None
        st.datetime_input(
            "Plan start", **self._bound("start", value, lambda new: {"start": new or ""})
        )

    def zone(self) -> None:
        self.choice("timezone", "Time zone", zone_names(), "UTC")

    def shift_pattern(self) -> None:
        shifts = self._recipe.shifts or ""
        calendar = self._draft.instance.calendar if self._draft.instance else None
        has_own = calendar and calendar.lines and all(line.shifts for line in calendar.lines)
        if not shifts and (has_own or self._draft.reading.proposal.tables.of_kind("hours")):
            return  # It would say "Around the clock" beside a table that says otherwise.
        names = {text: name for name, text in SHIFT_PATTERNS.items()}
        names.setdefault(shifts, "Own")
        st.selectbox(
            "Shift pattern", format_func=names.__getitem__,
            **self._bound("pattern", shifts, lambda new: {"shifts": new}, list(names)),
        )  # fmt: skip

    def rate(self) -> None:
        self.figure("rate", "One rate for all: pieces an hour", 1e-6)

    def family_setup(self) -> None:
        self.figure("family_setup", "Minutes of a change that no table gives", 0.0)

    def product_rates(self) -> None:
        rates = self._recipe.rates

        def show(product: str) -> None:
            def changes(new: float | None) -> dict[str, Any]:
                others = {name: rate for name, rate in rates.items() if name != product}
                return {"rates": others | ({product: new} if new else {})}

            value = rates.get(product)
            st.number_input(
                f"{plain(product)}: pieces an hour", 1e-6, 1e9, step=1.0, format="%g",
                **self._bound(f"rate.{product}", value and float(value), changes),
            )  # fmt: skip

        products = list(dict.fromkeys([*rates, *self._draft.reading.unrated]))
        for product in products if len(products) <= MOST_TYPED_RATES else rates:
            show(product)

    def _either(self, name: str, label: str, value: str, titles: dict[str, str]) -> None:
        st.selectbox(
            label, format_func=titles.__getitem__,
            **self._bound(name, value, lambda new: {name: new}, list(titles)),
        )  # fmt: skip

    def time_objective(self) -> None:
        if instance := self._draft.reading.instance:
            titles = {"tardiness": "The least lateness", "makespan": "Finishing soonest"}
            self._either("time_objective", "The plan aims at", instance.time_objective, titles)

    def setups_combine(self) -> None:
        assembly = self._draft.reading.assembly
        if assembly and assembly.setups and assembly.setups.combinations:
            titles = {"sum": "Their times add up", "longest": "The longest counts"}
            value = self._recipe.setups_combine or "sum"
            self._either("setups_combine", "Where several attributes change", value, titles)

    def capacities(self) -> None:
        assembly, answered = self._draft.reading.assembly, self._draft.answers.capacities
        if not (assembly and assembly.ties):
            return
        resources = assembly.ties.resources

        def show(name: str) -> None:
            def changes(new: float | None) -> dict[str, Any]:
                others = {k: v for k, v in answered.items() if same_name(k) != same_name(name)}
                return {"capacities": others | ({name: new} if new else {})}

            st.number_input(
                f"{plain(name)}: how many there are", 0.0, 1e9, step=1.0, format="%g",
                placeholder="1",
                **self._bound(f"capacity.{name}", resources.stated.get(name), changes),
            )  # fmt: skip

        for name in resources.in_question[:MOST_CAPACITIES]:
            show(name)

    def priorities(self) -> None:
        assembly, answered = self._draft.reading.assembly, self._draft.answers.priorities
        if not (assembly and assembly.planned):
            return
        weights = ranked_weights(assembly.planned)

        def show(name: str) -> None:
            def changes(new: float | None) -> dict[str, Any]:
                others = {k: v for k, v in answered.items() if same_name(k) != same_name(name)}
                return {"priorities": {**others, name: new or 0.0}}

            st.number_input(
                f"Weight of priority {plain(name)}", 0.0, 1e9, step=1.0, format="%g",
                **self._bound(f"priority.{name}", weights.get(name), changes),
            )  # fmt: skip

        for name in sorted(assembly.planned.different("priority")[:MOST_PRIORITIES]):
            show(name)

    def formats(self) -> None:
        self.choice("decimal", "Decimal mark", list(DECIMAL_MARKS), "From the file")
        self.choice("dates", "Date order", (*DATE_ORDERS, YEAR_FIRST), "From the file")
        self.choice("encoding", "Code page (undoes edits)", CODE_PAGES, "From the file")
        self.choice("duration_unit", "Duration unit", TIME_UNITS, "From the file")
        self.choice("setup_unit", "Setup unit", TIME_UNITS, "From the file")

    def typed(self, name: str) -> None:
        """The widgets for an option that a doubt leaves to the planner."""
        widgets = {
            "start": self.start,
            "rate": self.rate,
            "rates": self.product_rates,
            "family_setup": self.family_setup,
            "capacities": self.capacities,
        }
        widgets[name]()
