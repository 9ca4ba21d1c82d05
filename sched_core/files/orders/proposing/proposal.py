"""From what the planner has said to a complete recipe."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import key_of
from sched_core.files.orders.order_book import Frames, OrderBook
from sched_core.files.orders.plan_times import make_calendar, with_stated_times
from sched_core.files.orders.proposing.content import Content
from sched_core.files.orders.proposing.headers import find_header
from sched_core.files.orders.proposing.orders import propose_rates_for_gaps
from sched_core.files.orders.proposing.rows import propose_rows
from sched_core.files.orders.proposing.sorting import Sorting
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.proposing.tables import Tables
from sched_core.files.orders.proposing.units import propose_units
from sched_core.files.orders.recipe.recipe import ORDERS, Recipe, TableRecipe
from sched_core.files.orders.roles import CHANGEOVERS, KINDS
from sched_core.files.orders.tidy.weights import rank_in
from sched_core.files.orders.vocabulary import priority_levels

MOST_PRIORITIES = 1000


@dataclass
class Proposal:
    """`answers` are what the planner has said. They are never overruled."""

    book: OrderBook
    answers: Recipe
    kinds: dict[str, str] = field(default_factory=dict)  # By key. Unused tables may be absent.
    assumed_kinds: set[str] = field(default_factory=set)  # The keys of those on weak grounds.
    tables: Tables = field(default_factory=Tables)

    def fill_in(self, findings: Findings) -> Recipe:
        """If it raises, `kinds` still has what is known."""
        self.kinds = {key: each.kind for key, each in self._by_name.items() if each.kind}
        Sorting(
            book=self.book,
            contents=self.contents,
            kinds=self.kinds,
            assumed=self.assumed_kinds,
            tables_for=lambda kinds: self._tables_for(kinds, Findings()),
        ).sort(self.answers.sheet)
        self.tables = self._tables_for(self.kinds, findings)
        orders = self.tables.orders
        recipe, today = with_stated_times(self.answers, orders.frame), None
        with suppress(InputError):  # It is reported when the calendar is needed.
            today = calendar.start.date() if (calendar := make_calendar(recipe)) else None
        for table in self.tables.used:
            propose_rows(table)
        has_rates = any(each.gives_times for each in self.tables.of_kind("products", "lines"))
        propose_rates_for_gaps(orders, bool(has_rates or recipe.rate or recipe.rates))
        for table in self.tables.used:
            propose_units(table, recipe, today)
        # Priorities in words get their usual weights. Those in numbers are ranked as they come.
        priorities = orders.frame.different(orders.roles.get("priority"))
        levels = {
            each: priority_levels().get(key_of(each)) for each in priorities[:MOST_PRIORITIES]
        }
        usual = {each: level for each, level in levels.items() if level and rank_in(each) is None}
        return replace(
            recipe,
            tables={key: table.recipe for key, table in self.tables.items()},
            priorities=usual | dict(recipe.priorities),
        )

    @cached_property
    def contents(self) -> dict[str, Content]:
        return {key: Content(key, source.table) for key, source in self.book.sources.items()}

    @cached_property
    def _by_name(self) -> dict[str, TableRecipe]:
        """What the answers say of tables that they call by name, and not by kind."""
        found: dict[str, TableRecipe] = {}
        for address, given in self.answers.tables.items():
            # In --kind lines=unused, 'lines' can only be a file or a sheet.
            if address not in KINDS or (given.kind and self.book.find(address)):
                key = self.book.named(address)
                own = TableRecipe(kind=given.kind) if address in KINDS else given
                found[key] = found.get(key, TableRecipe()).overruled_by(own)
        return found

    def _given(self, key: str, kind: str) -> TableRecipe:
        """The form that doubts answer in counts most: the orders' kind, and any other's name."""
        by_name = self._by_name.get(key, TableRecipe())
        by_kind = self.answers.tables.get(kind, TableRecipe()).with_(kind=None)
        return by_name.overruled_by(by_kind) if kind == ORDERS else by_kind.overruled_by(by_name)

    def _tables_for(self, known: Mapping[str, str], findings: Findings) -> Tables:
        kinds = {key: known.get(key, "unused") for key in self.book.sources}
        given = {key: self._given(key, kind) for key, kind in kinds.items()}
        with_headers = {
            key: each.with_(header_row=self._header_row(key, kinds[key], each))
            for key, each in given.items()
        }
        frames = Frames(self.book, with_headers, self.answers.decimal, findings)
        tables = Tables()
        for key, kind in kinds.items():
            tables[key] = TableProposal(key, kind, frames[key], given[key])
            tables[key].take_given(findings)
        tables.propose_columns(self.answers)
        return tables

    def _header_row(self, key: str, kind: str, given: TableRecipe) -> int:
        if given.header_row is not None:
            return given.header_row
        table, named = self.book.sources[key].table, [*given.roles.values(), *given.line_columns]
        if kind in CHANGEOVERS and (shape := self.contents[key].shape):
            header = shape.header
        elif kind == "unused" and not named:
            header = self.contents[key].frame.header
        else:
            header = find_header(table, named, kind)
        return table.rows[header].number if header >= 0 else 0
