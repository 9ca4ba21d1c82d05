"""One table's recipe while it is being filled in."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.order_book import chosen_rows
from sched_core.files.orders.proposing.header_roles import role_of
from sched_core.files.orders.recipe.answers import FlagsFor
from sched_core.files.orders.recipe.recipe import ORDERS, TableRecipe
from sched_core.files.orders.recipe.units import HELD, unit_column
from sched_core.files.orders.roles import QUANTITIES, ROLES, Holds
from sched_core.files.orders.vocabulary import GUESSED, VAGUE, Fit, says

Value = TypeVar("Value")
Fits = dict[str, list[tuple[int, str]]]  # By role: ranks and headers, the surest first.
MOST_LABELS = 20_000
_VOCABULARIES = ("orders", "lines", "products", "resources", "hours", "downtime")
# A column is not given these by its header alone, if its values are of another kind.
_OPTIONAL = {"release", "firm", "fixed_start", "hold", "remaining", "done", "progress"}
_OPTIONAL |= {"at_once", "efficiency", "frozen_until", "started", "running", "wait_after"}


@dataclass(eq=False)
class TableProposal:
    """`given` is what the planner has said of it, and is never overruled."""

    key: str
    kind: str
    frame: Frame
    given: TableRecipe = field(default_factory=TableRecipe)
    roles: dict[str, str] = field(default_factory=dict)
    line_columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    drop: dict[str, tuple[str, ...]] = field(default_factory=dict)
    skip_rows: tuple[int, ...] = ()
    by: str | None = None
    line: str | None = None
    referred: set[str] = field(default_factory=set)  # Columns that changeovers go by.
    # What was proposed on weak grounds, for the doubts to ask about.
    assumed_units: set[str] = field(default_factory=set)
    assumed_roles: set[str] = field(default_factory=set)

    def take_given(self, findings: Findings) -> None:
        """With its headers as the table spells them. One that it lacks is a fault."""
        given, frame = self.given, self.frame

        def spelt(headers: Mapping[str, Value]) -> dict[str, Value]:
            found = {}
            for header, value in headers.items():
                with findings.collecting():
                    found[frame.named(header)] = value
            return found

        roles = {}
        if ROLES[self.kind]:
            with findings.collecting():
                given.check_roles(self.kind)
            named = spelt(dict.fromkeys(filter(None, given.roles.values())))
            for role in given.roles.keys() & ROLES[self.kind].keys():
                header = given.roles[role] and frame.find(given.roles[role])
                roles[role] = header if header in named else ""
        self.given = given.with_(
            roles=roles,
            line_columns=spelt(given.line_columns),
            units=spelt(given.units),
            ignore=tuple(spelt(dict.fromkeys(given.ignore))),
            keep=spelt(given.keep),
            drop=spelt(given.drop),
        )
        self.roles = {role: header for role, header in roles.items() if header}
        self.units, self.drop = dict(self.given.units), dict(self.given.drop)
        self.by, self.line = given.by, given.line

    @property
    def recipe(self) -> TableRecipe:
        """Complete: a role that no column has is stated as none."""
        table, header = self.frame.table, self.frame.header
        return self.given.with_(
            kind=self.kind,
            header_row=table.rows[header].number if header >= 0 else 0,
            roles={role: self.roles.get(role, "") for role in ROLES[self.kind]},
            line_columns=self.line_columns,
            units=self.units,
            drop=self.drop,
            skip_rows=self.skip_rows,
            by=self.by,
            line=self.line,
        )

    @property
    def counted_rows(self) -> Frame:
        return chosen_rows(self.frame, self.recipe)

    @property
    def gives_times(self) -> bool:
        return bool({"rate", "cycle", "duration"} & self.roles.keys()) or self.recipe.has_line_times

    @property
    def flags(self) -> FlagsFor:
        return FlagsFor(ORDERS if self.kind == ORDERS else self.key)

    @property
    def used(self) -> set[str]:
        of_units = (self.frame.find(unit_column(unit)) for unit in self.units.values())
        held = (header for header, unit in self.units.items() if unit == HELD)
        others = (*self.referred, *held, *filter(None, of_units))
        return {*self.roles.values(), *self.line_columns, *others}

    @property
    def named_in_steps(self) -> list[str]:
        """The table's own columns from which a step makes another."""
        steps = " ".join(self.given.steps)
        own = (header for header in self.frame.first_headers if header in self.frame.places)
        return [header for header in own if f"[{header}]" in steps]

    @property
    def free(self) -> list[str]:
        """The columns that have no role, and are not set aside."""
        taken = {*self.used, *self.given.ignore}
        return [header for header in self.frame.first_headers if header not in taken]

    def is_open(self, role: str) -> bool:
        return role not in self.roles and role not in self.given.roles

    def fill(self, role: str, header: str | None) -> None:
        if header and self.is_open(role):
            self.roles[role] = header

    def fill_by_headers(self) -> None:
        free = set(self.free)
        for role in ROLES[self.kind]:
            # A mould that is shared still says which orders need no changeover.
            usable = free | {self.roles.get("tool")} if role == "family" else free
            self.fill(role, next((h for h in self.fitting(role) if h in usable), None))

    def withdraw(self, *roles: str) -> None:
        """Those of them that were only proposed."""
        for role in roles:
            if role not in self.given.roles:
                self.roles.pop(role, None)

    def fitting(self, *roles: str) -> list[str]:
        """The columns whose headers suggest one of them."""
        return [header for role in roles for _, header in self.fits.get(role, [])]

    def rank(self, role: str) -> int:
        """How surely the header of that role's column names it. The lower, the surer."""
        header = self.roles.get(role)
        return next((rank for rank, each in self.fits.get(role, []) if each == header), GUESSED)

    @cached_property
    def fits(self) -> Fits:
        found: Fits = {}
        vocabulary = self.kind if self.kind in _VOCABULARIES else "hours"  # It knows only Line.
        for header, fit in header_fits(self.frame, vocabulary).items():
            judged = _judged(self.frame, header, fit) if self.kind == ORDERS else fit
            if judged and header not in self.given.ignore:
                found.setdefault(judged.role, []).append((judged.rank, header))
        return {role: sorted(each, key=lambda fit: fit[0]) for role, each in found.items()}

    @cached_property
    def _labels(self) -> dict[str | None, set[str]]:
        return {}

    def labels(self, header: str | None) -> set[str]:
        """All of a column's values, in the form in which names are compared."""
        if header not in self._labels:
            cells = list(dict.fromkeys(self.frame.cells(header)))[:MOST_LABELS]
            self._labels[header] = set(map(same_name, cells)) - {""}
        return self._labels[header]

    def count_among(self, header: str, labels: Container[str]) -> int:
        """How many of the sample's cells in that column are."""
        return sum(key in labels for key in self.frame.values(header).keys)


def header_fits(frame: Frame, vocabulary: str) -> dict[str, Fit]:
    """What each header alone suggests. A repeated one suggests what the first does."""
    titles = frame.table.rows[frame.header] if frame.header >= 0 else None
    fits = {}
    for header in frame.first_headers:
        title = titles.at(frame.places[header]) if titles and header in frame.places else header
        if isinstance(title, str) and (fit := role_of(header_of(title), vocabulary)):
            fits[header] = fit
    return fits


def _judged(frame: Frame, title: str, fit: Fit) -> Fit | None:
    """What the values of an orders' column make of its header's role.

    A column headed Due stays the due time even if its cells are not dates, so that they are
    reported. One headed Delivery note, which only hints at it, does not.
    """
    values, header = frame.values(title), header_of(title)
    role, rank = fit
    if role == "finished" and not values.suits(Holds.EVENT):
        is_done = values.numbers >= 0.5 and says(header, "done")
        return Fit("progress" if "%" in title else "done", GUESSED) if is_done else None
    has_unit = any(len(word) > 1 and word in MINUTES_IN for word in header.words)
    if role == "machine" and has_unit and values.holds_figures:
        return Fit("duration", GUESSED)  # Machine hours.
    if role == "firm" and values.dates >= 0.5:
        return Fit("due", GUESSED)
    if role == "due" and values.flags == 1 and values.numbers == 0:
        return Fit("firm", GUESSED) if {"firm", "hard", "fixed"} & set(header.words) else None
    if role in QUANTITIES and values.money:
        return None
    if role == "quantity" and header.key == "amount":
        has_prices = any(says(header_of(each), "money") for each in frame.first_headers)
        in_cents = any(re.search(r"[.,][0-9]{2}$", text_of(cell)) for cell in values.different)
        return None if has_prices and in_cents else Fit(role, 2 * GUESSED)
    is_time = values.dates or header.minutes or "time" in header.words
    if role == "release" and rank >= VAGUE and not is_time:
        return None
    if not values.suits(ROLES[ORDERS][role].holds):
        return None if role in _OPTIONAL or rank >= GUESSED else Fit(role, rank + 3 * GUESSED)
    return fit if values.different or not len(frame) else Fit(role, rank + 2 * GUESSED)
