"""What a table looks like by itself: by its headers, its shape and its values."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from sched_core.files.cells.headers import header_of
from sched_core.files.cells.table import Table
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.proposing.calendars import propose_downtime, propose_hours
from sched_core.files.orders.proposing.changeover_shapes import Shape, find_shape
from sched_core.files.orders.proposing.changeovers import holds_energy, is_named_setups
from sched_core.files.orders.proposing.headers import find_header
from sched_core.files.orders.proposing.line_columns import propose_line_columns
from sched_core.files.orders.proposing.table_proposal import TableProposal, header_fits
from sched_core.files.orders.roles import QUANTITIES
from sched_core.files.orders.vocabulary import VAGUE, says

LONGEST_HEADER = 60
SHORTEST_SHIFT = 300  # Minutes. Shorter spans, listed by date, are rather stops.
_OF_A_LINE = {"run_kw", "idle_kw", "rate", "cycle", "efficiency", "current", "allowed", "restart"}
_SIGNS_OF_ORDERS = {"name": 2, "due": 2, "quantity": 2, "remaining": 2, "duration": 1, "family": 1}


class Content:
    def __init__(self, key: str, table: Table) -> None:
        self.key, self.table = key, table

    @cached_property
    def frame(self) -> Frame:
        return Frame.below(self.table, find_header(self.table, (), None))

    def read_as(self, kind: str) -> TableProposal:
        return TableProposal(self.key, kind, self.frame)

    def ranks(self, vocabulary: str) -> dict[str, int]:
        """The roles that its headers suggest, with how surely."""
        fits = sorted(header_fits(self.frame, vocabulary).values(), reverse=True)
        return dict(fits)

    @cached_property
    def roles(self) -> Mapping[str, int]:
        """As a list of orders."""
        return self.ranks("orders")

    @cached_property
    def shape(self) -> Shape | None:
        return find_shape(self.table)

    def is_sure_of(self, role: str) -> bool:
        return self.roles.get(role, VAGUE) < VAGUE

    def says(self, word: str, *, in_name: bool = False) -> bool:
        titles = [self.key] if in_name else self.frame.first_headers
        return any(says(header_of(title), word) for title in titles)

    @property
    def has_work(self) -> bool:
        return bool({"duration", *QUANTITIES} & self.roles.keys())

    @property
    def is_job_list(self) -> bool:
        """Evidently, though it may lack a due column."""
        if self.kind == "products":  # Or jobs, with a column for each line and nothing due.
            return self.is_sure_of("name") and not {"family", "rate", "power"} & self.roles.keys()
        return self.kind == "orders" or ("name" in self.roles and self.has_work and not self.kind)

    @cached_property
    def kind(self) -> str | None:
        if self.calendar_kind:
            return self.calendar_kind
        if {"due", "due_time"} & self.roles.keys() and len(self.roles) > 1:
            return "orders"
        shape, is_named = self.shape, is_named_setups(self.table)
        is_pairs = bool(shape and shape.source is not None)
        if shape and not shape.is_named and {"name", *QUANTITIES} & self.roles.keys():
            shape, is_pairs = None, False  # Two columns of quantities share values by chance.
        is_other_time = {"rate", "cycle"} & self.roles.keys() or self.is_sure_of("duration")
        if shape and not is_pairs and is_other_time:
            shape = None
        if not (is_pairs or (shape and is_named)):
            if self.holds_lines:
                return "lines"
            if self._holds_products:
                return "products"
        if shape or is_named:
            return "setup_energy" if holds_energy(self.table) else "setups"
        return None

    @cached_property
    def calendar_kind(self) -> str | None:
        """Hours or downtime: rows that are little more than a line and a span of time."""
        of_orders = self.is_sure_of("name") or self.is_sure_of("due") or "quantity" in self.roles
        if of_orders or len(self.frame.headers) > 14 or _OF_A_LINE & self.ranks("lines").keys():
            return None
        hours, downtime = self.read_as("hours"), self.read_as("downtime")
        propose_hours(hours, set())
        propose_downtime(downtime, set())
        begin = downtime.roles.get("from") or downtime.roles.get("day", "")
        is_time = begin and (header_of(begin).minutes or not self.frame.values(begin).holds_figures)
        has_spans = "until" in downtime.roles and (is_time or "day" in downtime.roles)
        has_hours = {"day", "from"} & hours.roles.keys() and {
            "until",
            "shifts",
        } & hours.roles.keys()
        for in_name in (True, False):
            if self.says("hours", in_name=in_name) and (
                has_hours or {"day", "length"} <= hours.roles.keys()
            ):
                return "hours"
            if self.says("downtime", in_name=in_name) and (has_spans or (in_name and is_time)):
                return "downtime"
        if "family" in self.roles:
            return None
        if has_hours and "day" in hours.roles:
            return "hours" if _are_shifts(hours) else "downtime"
        return "downtime" if has_spans and "machine" in self.roles else None

    @property
    def is_named_changeovers(self) -> bool:
        """A list with one time for each product could as well say how long it takes to make."""
        has_pairs = self.shape is not None and self.shape.source is not None
        is_named = self.says("setup") or self.says("setup", in_name=True)
        return has_pairs or is_named or is_named_setups(self.table) or self.kind == "setup_energy"

    @property
    def is_named_calendar(self) -> bool:
        kind = self.calendar_kind
        return bool(kind and (self.says(kind, in_name=True) or self.says(kind)))

    @cached_property
    def holds_lines(self) -> bool:
        """A row for each line, below headers: not a list of terms of which one is Machine."""
        lines = self.read_as("lines")
        names, own = lines.fitting("machine"), lines.fits.keys() - {"machine"}
        is_headed = all(len(title) <= LONGEST_HEADER for title in self.frame.headers)
        is_by_product = (
            self.is_sure_of("family")
            and "product" in self.ranks("products")
            and not {"current", "allowed"} & own
        )
        return bool(
            is_headed
            and names
            and len(lines.labels(names[0])) == len(self.frame) > 0
            and (own or (len(self.frame.headers) < 3 and self.frame.header == 0))
            and ("machine" in self.roles or "idle_kw" in own)
            and not is_by_product
        )

    @property
    def _holds_products(self) -> bool:
        if "name" in self.roles and {"quantity", "duration"} & self.roles.keys():
            return False
        products = self.read_as("products")
        propose_line_columns(products, ())
        own = products.fits.keys()
        has_figures = {"rate", "cycle", "power", "family"} & own or {"machine", "duration"} <= own
        return bool(
            ({"product", "family"} & own and len(own) > 1 and has_figures)
            or ("product" in own and products.line_columns)
        )

    @cached_property
    def likeness_to_orders(self) -> float:
        """Known headers count most. Without any, an order list is the table with dates, amounts, a
        name for each row, and the most cells."""
        by_headers = sum(
            points if self.is_sure_of(role) else points / 2
            for role, points in _SIGNS_OF_ORDERS.items()
            if role in self.roles
        )
        columns = list(map(self.frame.values, self.frame.first_headers[:40]))
        by_values = 1.5 * any(each.holds_dates for each in columns)
        by_values += any(each.holds_amounts for each in columns)
        by_values += any(each.is_unique and not each.holds_dates for each in columns)
        size = float(np.log10(1 + len(self.frame) * len(self.frame.headers)))
        by_kind = {"orders": 3, None: 0}.get(self.kind, -3)
        return by_kind + by_headers + by_values + size


def _are_shifts(hours: TableProposal) -> bool:
    if "shifts" in hours.roles:
        return True
    begins, ends = (hours.frame.values(hours.roles[role]).figures for role in ("from", "until"))
    lengths = ((ends - begins - 1) % 1440)[~np.isnan(ends - begins)]
    fewest = 4 if hours.frame.values(hours.roles["day"]).holds_dates else 1  # Or by weekday.
    return len(lengths) >= fewest and bool(np.median(lengths) >= SHORTEST_SHIFT)


def job_lists(contents: Sequence[Content]) -> list[Content]:
    """Those that are evidently lists of orders; if none is, the one that is most like one."""
    lists = [each for each in contents if each.kind == "orders"]
    timed = [each for each in lists or contents if each.has_work and (lists or not each.kind)]
    named = [each for each in timed if "name" in each.roles]
    if lists and len(timed or lists) == 1:
        return timed or lists
    if len(named) > 1:
        return named
    return [max(timed if lists and timed else contents, key=lambda each: each.likeness_to_orders)]
