"""What a plant's tables of products say about each row of its orders."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from typing import Self

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.steps import without_zeros
from sched_core.files.orders.tidy.calendars import lines_of_rows
from sched_core.files.orders.tidy.dates import DateReader
from sched_core.files.orders.tidy.downtime import start_for
from sched_core.files.orders.tidy.lines import Lines
from sched_core.files.orders.tidy.quantities import rows_to_compute
from sched_core.files.orders.tidy.stages.lists import without_point
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import is_never, items_of
from sched_core.files.orders.vocabulary import is_blank, is_value
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.calendar import Calendar


@dataclass
class Making:
    """How each row's product is made, by line and row. NaN stands for what no table says."""

    piece_minutes: Floats
    job_minutes: Floats
    at_once: Floats
    setup_minutes: Floats
    power_kw: Floats
    may_run: Floats  # 1 or 0.

    @classmethod
    def unknown(cls, lines: int, rows: int) -> Self:
        return cls(*(np.full((lines, rows), np.nan) for _ in fields(cls)))

    def taking(self, rows: list[int]) -> Self:
        return type(self)(*(part[:, rows] for part in self.parts()))

    def parts(self) -> list[Floats]:
        return [getattr(self, part.name) for part in fields(self)]


def lines_in(table: TidyTable) -> list[str]:
    """The lines that a table of orders or of products names."""
    names = list(table.recipe.line_columns.values())
    for role in ("machine", "allowed_lines"):
        for text in table.different(role):
            is_list = role == "allowed_lines" or table.unit(role) == units.LIST
            names += items_of(text) if is_list else [text]
    if table.recipe.line:
        names.append(table.recipe.line)
    return [name for name in names if not (is_blank(name) or is_value(name, "all"))]


def listed_lines(table: TidyTable, role: str, lines: Lines) -> Flags:
    """By line and row: whether the cell's list has it. An empty cell lists all."""

    def listed(text: str) -> Flags:
        if is_blank(text) or is_value(text, "all") or not items_of(text):
            return np.ones(len(lines), bool)
        whole = lines.called(text)
        return whole if whole.any() else lines.among(items_of(text))

    texts = list(map(text_of, table.cells(role)))
    by_text = {text: listed(text) for text in set(texts)}
    return np.array([by_text[text] for text in texts], bool).reshape(len(table), len(lines)).T


def valid_rows(table: TidyTable, calendar: Calendar | None) -> TidyTable:
    """Those that hold on the day of the plan's start. With no end, a row holds until the next."""
    if not table.has("valid_from", "valid_until"):
        return table
    today = start_for(table, calendar).date()
    reader = DateReader(table, ("valid_from", "valid_until"), today)

    def day_of(cell: Cell) -> date | None:
        value = None if is_never(cell) else reader.parse(cell, units.DATES)
        return value.date() if isinstance(value, datetime) else value

    firsts = [day or date.min for day in table.parsed("valid_from", day_of)]
    lasts = [day or date.max for day in table.parsed("valid_until", day_of)]
    pairs = list(zip(*map(table.keys, ("product", "operation", "machine")), strict=True))
    valid = [at for at in range(len(table)) if firsts[at] <= today <= lasts[at]]
    newest = {pairs[at]: firsts[at] for at in sorted(valid, key=firsts.__getitem__)}
    return table.taking(at for at in valid if firsts[at] == newest[pairs[at]])


def product_keys(table: TidyTable, orders: TidyTable) -> list[str]:
    """Each order's product, as that table names it."""
    if not len(table):
        raise InputError(f"{table.name} has no products below its header. Add a row for each.")
    if not table.has("product"):
        raise question(
            f"{table.name} is not a table of products as it stands: no column is headed Product, "
            f"or matches the orders. Which of {listing(table.frame.headers)} names the product?",
            *(Answer(each, table.flags.role("product", each)) for each in table.frame.headers[:6]),
            Answer(f"Do not use {table.key}", table.flags.kind("unused")),
        )
    return orders.frame.keys(orders.frame.named(table.recipe.by) if table.recipe.by else None)


def looked_up(table: TidyTable, header: str | None) -> dict[str, str]:
    """By product: the first text that its rows have in that column."""
    pairs = zip(table.keys("product"), table.texts_in(header), strict=True)
    return {key: text for key, text in reversed(list(pairs)) if key and text and not is_blank(text)}


def _joined_keys(table: TidyTable, orders: TidyTable) -> tuple[list[str], list[str]]:
    """Of the table's rows and of the orders': the product, and in a routing the operation too."""

    def with_operations(keys: list[str], rows: TidyTable) -> list[str]:
        pairs = zip(keys, rows.keys("operation"), strict=True)
        return [
            f"{key}\n{without_zeros(without_point(step))}" if key and step else key
            for key, step in pairs
        ]

    theirs, own = product_keys(table, orders), table.keys("product")
    if not table.has("operation"):
        return own, theirs
    own = with_operations(own, table)
    known, pairs = set(own), zip(with_operations(theirs, orders), theirs, strict=True)
    return own, [key if key in known else product for key, product in pairs]


def rows_for(table: TidyTable, header: str | None, orders: TidyTable) -> list[int]:
    """For each order, the first of its rows that has something in that column; else −1."""
    own, theirs = _joined_keys(table, orders)
    rows = enumerate(zip(own, table.frame.cells(header), strict=True))
    firsts = {key: at for at, (key, cell) in reversed(list(rows)) if key and not is_blank(cell)}
    return [firsts.get(key, -1) for key in theirs]


def texts_for(table: TidyTable, header: str | None, orders: TidyTable) -> list[str | None]:
    """For each order: what its operation has in that column, or else its product."""
    texts, of_products = [*table.texts_in(header), None], looked_up(table, header)
    pairs = zip(rows_for(table, header, orders), product_keys(table, orders), strict=True)
    return [texts[row] or of_products.get(key) for row, key in pairs]


def read_making(tables: Sequence[TidyTable], orders: TidyTable, lines: Lines) -> Making:
    """Of two tables that give a figure the earlier counts, but each can rule a line out."""
    making = Making.unknown(len(lines), len(orders))
    for table in tables:
        own, keys = _joined_keys(table, orders)
        if not rows_to_compute(orders):
            table = _with_any_units(table)
        products = {key: at for at, key in enumerate(dict.fromkeys(keys))}
        ordered = table.where(key in products and key != "" for key in own)
        places = np.array([products[key] for key in own if key in products and key != ""], int)
        found = _by_product(ordered, places, len(products), lines, table)
        rows = [products[key] for key in keys]
        allowed = np.fmin(making.may_run, found.may_run[:, rows])
        for known, more in zip(making.parts(), found.parts(), strict=True):
            np.copyto(known, more[:, rows], where=np.isnan(known))
        making.may_run = allowed
    return making


def _with_any_units(table: TidyTable) -> TidyTable:
    """Where the orders have their own times, rates only say what may run where."""
    rates = [*map(table.header, ("rate", "cycle", "duration")), *table.recipe.line_columns]
    any_units = dict.fromkeys(filter(None, rates), "per hour") | table.recipe.units
    return replace(table, recipe=table.recipe.with_(units=any_units))


def _by_product(
    table: TidyTable, products: Ints, count: int, lines: Lines, whole_table: TidyTable
) -> Making:
    """`table` has the rows of the products that are ordered, and `products` each one's number."""
    is_about = lines_of_rows(table, lines).T & listed_lines(table, "allowed_lines", lines)
    is_able = _is_able(table, whole_table)
    by_row = _by_row(table, is_able, lines)
    found = Making.unknown(len(lines), count)
    if _lists_lines(whole_table):
        found.may_run[:, products] = 0
    is_set = np.zeros((len(lines), count), bool)
    figures = np.array(by_row.parts())
    # A row for a line of its own overrules the product's row for all lines.
    for_all = [is_blank(key) or is_value(key, "all") for key in table.keys("machine")]
    for group in (np.flatnonzero(np.logical_not(for_all)), np.flatnonzero(for_all)):
        is_overruled = is_set.copy()
        for at in group.tolist():
            product = products[at]
            here = is_about[:, at] & ~is_overruled[:, product]
            earlier = np.array([part[:, product] for part in found.parts()])
            again = here & is_set[:, product]
            if not np.array_equal(earlier[:, again], figures[:, again, at], equal_nan=True):
                table.fault(
                    [at],
                    table.header("product") or "",
                    "has other figures in an earlier row. Keep one, or add a column Line",
                )
            for part, values in zip(found.parts(), figures[:, :, at], strict=True):
                part[here, product] = values[here]
            is_set[:, product] |= here
    return found


def _lists_lines(table: TidyTable) -> bool:
    """Whether a product runs only where the table has it. Not so in one that gives only powers or
    setups by line, or only says no."""
    if header := table.header("capable"):
        return any(is_value(cell, "yes") for cell in set(table.frame.cells(header)))
    says_where = (
        table.has("allowed_lines", "rate", "cycle", "duration") or table.recipe.line_columns
    )
    return bool(says_where or not table.has("power", "setup", "efficiency"))


def _is_able(table: TidyTable, whole_table: TidyTable) -> Flags:
    """By row: whether its line may run its product. Systems write no as a rate of 0, too."""
    is_able = np.ones(len(table), bool)
    if header := table.header("capable"):
        cells = whole_table.frame.cells(header)
        permitted = dict(zip(cells, whole_table.permissions(header), strict=True))
        is_able &= np.array([permitted[cell] for cell in table.frame.cells(header)], bool)
    if table.has("machine") and (header := table.header("rate")):
        is_able &= ~is_zero(table, header)
    return is_able


def is_zero(table: TidyTable, header: str) -> Flags:
    texts = map(text_of, table.frame.cells(header))
    return np.array([text != "" and not text.strip("0.,") for text in texts], bool)


def _by_row(table: TidyTable, is_able: Flags, lines: Lines) -> Making:
    """By line and row of the table itself, as if each row were about all lines."""
    found = Making.unknown(len(lines), len(table))
    able = table.where(is_able)
    found.may_run[:] = is_able
    by_rate = able.minutes("rate")
    found.piece_minutes[:, is_able] = np.where(np.isnan(by_rate), able.minutes("cycle"), by_rate)
    found.job_minutes[:, is_able] = able.minutes("duration")
    if table.has("at_once"):
        found.at_once[:, is_able] = able.counts("at_once")
    found.setup_minutes[:, is_able] = able.minutes("setup")
    found.power_kw[:, is_able] = np.array(able.kilowatts("power"), float)
    if table.recipe.line_columns:
        may_run, minutes = read_line_columns(table, lines)
        found.may_run *= may_run
        np.copyto(found.piece_minutes, minutes, where=~np.isnan(minutes))
    shares = np.ones(len(table))
    shares[is_able] = able.shares("efficiency")
    found.piece_minutes /= shares
    found.job_minutes /= shares
    return found


def read_line_columns(table: TidyTable, lines: Lines) -> tuple[Flags, Floats]:
    """By line and row: whether it may run there, and the minutes where the cell gives them. Those
    of a rate are for one piece."""
    may_run = np.zeros((len(lines), len(table)), bool)
    minutes = np.full(may_run.shape, np.nan)
    for header, name in table.recipe.line_columns.items():
        here, unit = lines.called(name), table.recipe.units.get(header)
        if not here.any():
            continue
        if unit == units.FLAG:
            may_run[here] = table.permissions(header)
            continue
        is_given = ~is_zero(table, header) if units.is_rate(unit) else np.ones(len(table), bool)
        times = np.full(len(table), np.nan)
        times[is_given] = table.where(is_given).minutes_in(header, is_rate=units.is_rate(unit))
        may_run[here], minutes[here] = ~np.isnan(times), times
    return may_run, minutes
