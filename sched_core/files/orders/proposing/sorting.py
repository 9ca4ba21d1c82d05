"""Giving each table its kind: the orders first, and the others by what they share with them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.order_book import JOBS, OrderBook
from sched_core.files.orders.proposing import relations
from sched_core.files.orders.proposing.changeovers import is_named_setups, line_in_title
from sched_core.files.orders.proposing.content import Content, job_lists
from sched_core.files.orders.proposing.stages.tables import is_by_attribute, is_of_resources
from sched_core.files.orders.proposing.tables import Tables
from sched_core.files.orders.recipe.answers import FlagsFor, flags_of
from sched_core.files.orders.recipe.recipe import ORDERS
from sched_core.files.orders.roles import CALENDARS, CHANGEOVERS, SIDES


@dataclass
class Sorting:
    """It fills in `kinds`, which begins with those that the planner has chosen."""

    book: OrderBook
    contents: Mapping[str, Content]
    kinds: dict[str, str]
    assumed: set[str]
    tables_for: Callable[[Mapping[str, str]], Tables]  # Their columns, for some kinds.

    def sort(self, sheet: str | None) -> None:
        chosen = set(self.kinds)
        self._choose_orders(sheet)
        flagged = self._by_flags()
        # A list of stops or of working days is often given as the lines.
        for key in self.kinds.keys() - chosen:
            if self.kinds[key] == "lines" and self.contents[key].kind in CALENDARS:
                del self.kinds[key]
                flagged.discard("lines")
        if self._open_keys():
            if "resources" not in flagged:
                self._find_resources()
            if "products" not in flagged:
                self._find_products()
            if "setups" not in flagged:
                self._find_attributes()
            self._find_lines_and_calendars(may_be_lines="lines" not in flagged)
            self._find_changeovers(flagged)
        sources = self.book.sources
        new = {
            self.kinds[key] for key in self.kinds.keys() - chosen if not sources[key].is_remembered
        }
        for key, source in sources.items():
            if source.is_remembered and self.kinds.get(key) in new:
                self.kinds[key] = "unused"

    def _open_keys(self) -> list[str]:
        return [key for key in self.book.sources if key not in self.kinds]

    def _choose_orders(self, sheet: str | None) -> None:
        sources = self.book.sources
        keys = [key for key in self._open_keys() if not sources[key].is_remembered]
        keys = [key for key in keys if sources[key].given_as == JOBS] or keys
        chosen = [key for key, kind in self.kinds.items() if kind == ORDERS]
        if not chosen and sheet:
            chosen = [self._sheet_named(sheet, keys)]
        if not chosen and len(keys) > 1:
            chosen = [each.key for each in job_lists([self.contents[key] for key in keys])]
            if not self.contents[chosen[0]].is_job_list:
                self.assumed.add(chosen[0])
        chosen = chosen or keys
        if not chosen:
            raise InputError("No table is taken for the orders. Choose one (--kind TABLE=orders).")
        if len(chosen) > 1:
            raise question(
                f"There are jobs in {listing(chosen)}. Which are to be planned (--sheet)?",
                *(self._choosing(key, chosen) for key in chosen),
            )
        self.kinds[chosen[0]] = ORDERS

    def _sheet_named(self, name: str, keys: list[str]) -> str:
        sheets = {key: self.book.sources[key].table.sheet or "" for key in keys}
        for key, sheet in sheets.items():
            if same_name(sheet) == same_name(name):
                return key
        known = listing(list(filter(None, sheets.values()))) or "none"
        raise InputError(f"{self.book.name} has no sheet '{name}'. It has: {known}.")

    def _choosing(self, key: str, rivals: list[str]) -> Answer:
        kinds = dict.fromkeys(rivals, "unused") | {key: ORDERS}
        return Answer(key, flags_of(FlagsFor(at).kind(kinds[at]) for at in kinds))

    def _by_flags(self) -> set[str]:
        """Of a workbook that is given as one kind, the sheet that is most like it. Returns the
        kinds that were given so."""
        flagged = set()
        for kind in SIDES:
            keys = [key for key in self._open_keys() if self.book.sources[key].given_as == kind]
            alike = keys if len(keys) == 1 else [k for k in keys if self.contents[k].kind == kind]
            if keys and not alike:
                vocabulary = kind if kind not in CHANGEOVERS else ORDERS
                alike = [max(keys, key=lambda key: len(self.contents[key].ranks(vocabulary)))]
            # Further sheets of changeovers stay open, as each may be one line's.
            still_open = alike[1:] if kind in CHANGEOVERS else []
            for key in keys:
                if key not in still_open:
                    self.kinds[key] = kind if key == alike[0] else "unused"
            if alike and not self.book.sources[alike[0]].is_remembered:
                flagged.add(kind)
        return flagged

    def _find_resources(self) -> None:
        lines = self.tables_for(self.kinds).line_names()
        for key in self._open_keys():
            if is_of_resources(self.contents[key], self.contents.values(), lines):
                self.kinds[key] = "resources"

    def _find_products(self) -> None:
        known = self.tables_for(self.kinds)
        lines = known.line_names()
        for key in self._open_keys():  # Their headers may name the lines that the others need.
            if self.contents[key].kind == "lines":
                lines |= relations.lines_in(self.contents[key])
        for key in self._open_keys():
            if relations.is_of_products(self.contents[key], known.orders, lines):
                self.kinds[key] = "products"

    def _find_attributes(self) -> None:
        keys = [key for key in self._open_keys() if self.contents[key].kind != "setup_energy"]
        holders = self.tables_for(self.kinds).of_kind(ORDERS, "products") if keys else []
        for key in keys:
            if is_by_attribute(self.contents[key], holders):
                self.kinds[key] = "setups"

    def _find_lines_and_calendars(self, may_be_lines: bool) -> None:
        known = self.tables_for(self.kinds)
        named = known.line_names(with_tables=False)
        for key in self._open_keys() if may_be_lines else ():
            is_given_so = self.book.sources[key].given_as == "lines"
            if relations.is_of_lines(self.contents[key], known.orders, named, is_given_so):
                self.kinds[key] = "lines"
        known = self.tables_for(self.kinds)
        for key in self._open_keys():
            content = self.contents[key]
            if content.kind in CALENDARS:
                self.kinds[key] = str(content.kind)
            elif not content.kind and (kind := relations.calendar_by_values(content, known)):
                self.kinds[key] = kind
            if key in self.kinds and not content.is_named_calendar:
                self.assumed.add(key)

    def _find_changeovers(self, flagged: set[str]) -> None:
        for kind in CHANGEOVERS:
            alike = [key for key in self._open_keys() if self.contents[key].kind == kind]
            if not alike:
                continue
            known, sources = self.tables_for(self.kinds), self.book.sources
            lines = known.line_names()
            of_one_line = [key for key in alike if line_in_title(key, lines)]
            if kind in flagged:
                alike = [key for key in of_one_line if sources[key].given_as == kind]
            elif named := [key for key in alike if is_named_setups(sources[key].table)]:
                alike = list(dict.fromkeys([*named, *of_one_line]))
            for key in alike:
                if relations.is_of_changeovers(self.contents[key], known):
                    self.kinds[key] = kind
                    if not self.contents[key].is_named_changeovers:
                        self.assumed.add(key)
