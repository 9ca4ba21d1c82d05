"""Widgets for one table's recipe: its columns' roles and units, and which of its rows count."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import bound, kept
from sched_app.views.data.form import changing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.proposing.rows import finished_statuses
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe import units
from sched_core.files.orders.roles import ROLES

NO_COLUMN, LINE_COLUMN, UNITS_COLUMN = "(none)", "line column", "units column"
MOST_FILTER_VALUES = 500
_OF_A_LINE = (*units.TIME_UNITS, *units.RATE_UNITS, units.FLAG)


class TableForm:
    """`place` keeps apart two widgets for one thing."""

    def __init__(self, draft: Draft, table: TableProposal, place: str) -> None:
        self._draft, self._table = draft, table
        self._key, self._said = (
            f"{place}.{draft.id}.{table.key}.{table.kind}",
            draft.said_of(table.key),
        )

    def _bound(
        self,
        name: str,
        value: object,
        parts: Callable[[Any], dict[str, Any]],
        options: Sequence[Any] | None = None,
    ) -> dict[str, Any]:
        store = changing(lambda new: self._draft.change_table(self._table.key, **parts(new)))
        return bound(f"{self._key}.{name}", value, store, options)

    def _with_role(self, role: str, header: str) -> dict[str, Any]:
        """The column leaves the role that it had. With no role, it is set aside."""
        table = self._table
        roles = {each: "" for each, own in table.roles.items() if own == header}
        if role == "tool":  # A shared mould still gives the families.
            roles.pop("family", None)
        ignore = tuple(each for each in self._said.ignore if each != header)
        lines = {each: name for each, name in table.line_columns.items() if each != header}
        if role == LINE_COLUMN:
            lines[header] = ""
        elif role:
            roles[role] = header
        else:
            ignore += (header,)
        parts = {"roles": self._said.roles | roles, "ignore": ignore}
        if lines != table.line_columns:
            parts["line_columns"] = lines
        return parts

    def role_of(self, header: str) -> None:
        table = self._table
        titles = {"": "Not used"} | {role: each.title for role, each in ROLES[table.kind].items()}
        if table.kind in ("orders", "products"):
            titles[LINE_COLUMN] = "This line's time or mark"
        value = self._role(header)
        other = "Changeovers go by it" if header in table.referred else "Unit of time"
        titles.setdefault(value, "Units held" if table.units.get(header) == units.HELD else other)
        st.selectbox(
            f"Role of {plain(header)}",
            format_func=titles.__getitem__,
            label_visibility="collapsed",
            **self._bound(
                f"role.{header}",
                value,
                lambda new: self._with_role(new or "", header),
                list(titles),
            ),
        )

    def _role(self, header: str) -> str:
        table = self._table
        if header in table.line_columns:
            return LINE_COLUMN
        roles = (role for role in ROLES[table.kind] if table.roles.get(role) == header)
        return next(roles, UNITS_COLUMN if header in table.used else "")

    def column_for(self, role: str) -> None:
        frame = self._table.frame

        def shown(header: str) -> str:
            examples = "" if header == NO_COLUMN else frame.values(header).examples(2)
            return f"{header}: {examples}" if examples else header

        def parts(new: str | None) -> dict[str, Any]:
            if new in (None, NO_COLUMN):
                return {"roles": self._said.roles | {role: ""}}
            return self._with_role(role, str(new))

        value = self._table.roles.get(role, NO_COLUMN)
        options = list(dict.fromkeys([NO_COLUMN, *frame.first_headers, value]))
        st.selectbox(
            ROLES[self._table.kind][role].title,
            format_func=shown,
            **self._bound(f"column.{role}", value, parts, options),
        )

    def unit_choices(self, header: str) -> tuple[str, ...]:
        role = self._role(header)
        if role == LINE_COLUMN:
            return _OF_A_LINE
        if self._table.kind == "setups" and role in ("from", "to") and header in self._table.units:
            return units.TIME_UNITS  # A square's unit stands in its corner.
        described = ROLES[self._table.kind].get(role)
        return units.CHOICES.get(described.holds, ()) if described else ()

    def unit_of(self, header: str, *, labelled: bool = False) -> None:
        choices, value = self.unit_choices(header), self._table.units.get(header)
        if not choices:
            return
        st.selectbox(
            f"Unit of {plain(header)}",
            placeholder="Unit",
            accept_new_options=True,
            label_visibility="visible" if labelled else "collapsed",
            **self._bound(
                f"unit.{header}",
                value,
                lambda new: {"units": self._said.units | {header: new or ""}},
                list(dict.fromkeys(filter(None, [*choices, value]))),
            ),
        )

    def rows(self) -> None:
        """A choice of values for one column, and for each that already decides which rows count."""
        table = self._table
        usual = next(
            (table.roles[role] for role in ("operation", "status") if role in table.roles), None
        )
        header = st.selectbox(
            "Choose rows by",
            placeholder="A column",
            **kept(f"filter.{self._key}", usual, table.frame.first_headers),
        )
        for each in dict.fromkeys(filter(None, [*table.given.keep, *table.drop, header])):
            self._rows_with(each)

    def _rows_with(self, header: str) -> None:
        table = self._table
        values = table.frame.different(header)
        if len(values) > MOST_FILTER_VALUES and header not in (*table.given.keep, *table.drop):
            st.caption(f"{plain(header)} has too many values to choose from.")
            return
        dropped = set(map(same_name, table.drop.get(header, ())))
        kept_values = set(map(same_name, table.given.keep.get(header, values)))
        values += [""] if "" in table.frame.cells(header) else []
        left_out = [
            value
            for value in values
            if same_name(value) in dropped
            or (header in table.given.keep and same_name(value) not in kept_values)
        ]

        def parts(new: list[str]) -> dict[str, Any]:
            keep = {each: chosen for each, chosen in self._said.keep.items() if each != header}
            drop = {each: chosen for each, chosen in self._said.drop.items() if each != header}
            # Only a choice of those to keep brings back a status that is taken for finished.
            if header == table.roles.get("status") and set(proposed_over) - set(new):
                return {
                    "keep": keep | {header: tuple(v for v in values if v not in new)},
                    "drop": drop,
                }
            return {"keep": keep, "drop": drop | ({header: tuple(new)} if new else {})}

        proposed_over = finished_statuses(values)
        st.multiselect(
            f"Leave out the rows whose {plain(header)} is",
            placeholder="None",
            format_func=lambda value: value or "(empty)",
            wrap=True,
            **self._bound(
                f"rows.{header}",
                left_out,
                parts,
                list(dict.fromkeys([*values[:MOST_FILTER_VALUES], *left_out])),
            ),
        )

    def header_row(self) -> None:
        st.number_input(
            "Row of the headers",
            0,
            1000,
            help="As a spreadsheet numbers it. 0 is a table with no headers.",
            **self._bound("header", self._table.recipe.header_row, lambda new: {"header_row": new}),
        )

    def skipped_rows(self) -> None:
        def parts(new: str) -> dict[str, Any]:
            numbers = "".join(each if each.isdecimal() else " " for each in new).split()
            return {"skip_rows": tuple(map(int, numbers))}

        value = ", ".join(map(str, self._table.skip_rows))
        st.text_input(
            "Rows that are totals or remarks",
            placeholder="None",
            **self._bound("skip", value, parts),
        )

    def goes_by(self, choices: Sequence[str]) -> None:
        by = self._table.by
        st.selectbox(
            "It goes by the orders'",
            placeholder="A column",
            **self._bound(
                "by", by, lambda new: {"by": new}, list(dict.fromkeys(filter(None, [*choices, by])))
            ),
        )

    def for_line(self, names: Sequence[str]) -> None:
        line = next(
            (each for each in names if same_name(each) == self._table.line), self._table.line or ""
        )
        st.selectbox(
            "It is for",
            format_func=lambda name: name or "All lines",
            **self._bound(
                "line", line, lambda new: {"line": new}, list(dict.fromkeys(["", *names, line]))
            ),
        )
