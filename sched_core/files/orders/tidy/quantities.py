"""How much of each order is left to make."""

import numpy as np

from sched_core.files.cells import numbers
from sched_core.files.cells.table import Cell, narrow, text_of
from sched_core.files.orders.recipe import units
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank
from sched_core.model.arrays import Floats


def quantities_left(orders: TidyTable) -> Floats:
    """A quantity left counts first, then the quantity less what is done, then its share done."""
    left = _stated_rest(orders)
    lacking = np.flatnonzero(np.isnan(left))
    header = orders.header("quantity") or orders.header("remaining")
    if header is None or not len(lacking):
        return left
    rest = orders.taking(lacking.tolist())
    cells = rest.frame.cells(header)
    whole = np.array(
        rest.each(header, cells, lambda c: numbers.parse_amount(c, orders.mark)), float
    )
    if orders.has("done"):
        left[lacking] = np.maximum(whole - np.nan_to_num(rest.amounts("done")), 0)
    else:
        left[lacking] = whole * (1 - _shares_done(rest))
    return left


def rows_to_compute(orders: TidyTable) -> list[int]:
    """Those whose time comes from a rate: all, or those with a quantity and an empty duration."""
    if not orders.recipe.has_own_times:
        return list(range(len(orders)))
    if orders.recipe.has_line_times:
        return []
    pairs = enumerate(zip(orders.cells("duration"), orders.cells("quantity"), strict=True))
    return [at for at, (time, quantity) in pairs if is_blank(time) and not is_blank(quantity)]


def shares_left(orders: TidyTable) -> Floats:
    """Of each order's whole time."""
    shares = 1 - _shares_done(orders)
    if orders.has("quantity") and orders.has("remaining", "done"):
        whole = orders.amounts("quantity")
        left = _stated_rest(orders)
        left = np.where(np.isnan(left), whole - orders.amounts("done"), left)
        is_known = (whole > 0) & ~np.isnan(left)
        shares[is_known] = (left[is_known] / whole[is_known]).clip(0, 1)
    return shares


def has_nothing_left(orders: TidyTable) -> list[bool]:
    is_made = _stated_rest(orders) == 0
    return list((is_made | (shares_left(orders) == 0)).tolist())


def _stated_rest(orders: TidyTable) -> Floats:
    """More than was ordered may have been made."""
    return orders.figures("remaining", lambda c: max(numbers.parse_figure(c, orders.mark)[0], 0.0))


def _shares_done(orders: TidyTable) -> Floats:
    def parse(cell: Cell) -> float:
        text = narrow(text_of(cell))
        if text.endswith("%"):
            return min(numbers.parse_amount(text[:-1].strip(), orders.mark) / 100, 1)
        share = numbers.parse_amount(cell, orders.mark)
        if orders.unit("progress") != units.FRACTION:
            return min(share / 100, 1)
        if share > 2:
            raise ValueError("is no fraction. Enter one from 0 to 1, or a figure with %")
        return min(share, 1)

    return np.nan_to_num(orders.figures("progress", parse))
