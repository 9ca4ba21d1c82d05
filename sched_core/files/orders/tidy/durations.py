"""How long each row of a job list takes on each line, from wherever the planner keeps that."""

from dataclasses import dataclass

import numpy as np

from sched_core.files.cells import numbers
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.recipe import units
from sched_core.files.orders.tidy.lines import Lines
from sched_core.files.orders.tidy.products import Making, read_line_columns
from sched_core.files.orders.tidy.quantities import quantities_left, rows_to_compute, shares_left
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.model.arrays import Flags, Floats


@dataclass
class Durations:
    """By line and row. The parts of the sum are kept, so that a page can work an order through.

    A time is `counts` × `piece_minutes`, or else `whole_minutes` × `shares_left`; then it is
    divided by its `efficiencies`.
    """

    counts: Floats
    piece_minutes: Floats
    whole_minutes: Floats
    shares_left: Floats
    efficiencies: Floats  # Its line's, times its own.
    may_run: Flags  # As far as the order's own row says.

    @property
    def minutes(self) -> Floats:
        """NaN where the line has no time for it."""
        by_pieces = np.round(self.piece_minutes * self.counts, 6)
        whole = np.round(self.whole_minutes * self.shares_left, 9)
        minutes = np.where(np.isnan(by_pieces), whole, by_pieces)
        if (self.efficiencies != 1).any():
            minutes = np.round(minutes / self.efficiencies, 6)
        return np.where(self.may_run, minutes, np.nan)


def read_durations(
    orders: TidyTable, lines: Lines, making: Making, products: list[str | None]
) -> Durations:
    """The nearest source wins: the job's row, its product, its line, and last the one rate."""
    shape, options = (len(lines), len(orders)), orders.options
    found = Durations(
        counts=np.full(len(orders), np.nan),
        piece_minutes=np.full(shape, np.nan),
        whole_minutes=np.full(shape, np.nan),
        shares_left=shares_left(orders),
        efficiencies=np.outer([line.efficiency for line in lines], orders.shares("efficiency")),
        may_run=np.ones(shape, bool),
    )
    if orders.recipe.line_columns:
        _from_line_columns(orders, lines, found)
    if not orders.recipe.has_line_times:
        found.efficiencies *= [[line.speed] for line in lines]
        if rows := rows_to_compute(orders):
            some, making = orders.taking(rows), making.taking(rows)
            found.counts[rows] = quantities_left(some)
            names = [products[at] for at in rows]
            found.piece_minutes[:, rows] = _piece_minutes(some, lines, making, names)
            found.whole_minutes[:, rows] = making.job_minutes
        if orders.recipe.has_own_times:
            _from_durations(orders, lines, found)
    if options.efficiency:
        found.efficiencies *= numbers.parse_share(float(options.efficiency), ".")
    if (found.efficiencies != 1).any():
        orders.findings.notes.append(
            "The times are divided by each line's speed, efficiency and availability."
        )
    if (found.shares_left < 1).any() and np.isnan(found.counts).all():
        orders.findings.notes.append("Of an order that is partly done, the rest is planned.")
    return found


def _from_durations(orders: TidyTable, lines: Lines, found: Durations) -> None:
    """For the rows that no rate has given a time."""
    header = orders.header("duration")
    is_open = np.all(np.isnan(found.piece_minutes) & np.isnan(found.whole_minutes), axis=0)
    found.whole_minutes[:, is_open] = orders.where(is_open).minutes("duration", required=True)
    if not is_open.all():
        orders.findings.notes.append(f"Where '{header}' is empty, the quantity goes with a rate.")
    elif orders.options.rate or any(line.piece_minutes > 0 for line in lines):
        orders.findings.notes.append(f"The rates are not used, as '{header}' gives the times.")


def _from_line_columns(orders: TidyTable, lines: Lines, found: Durations) -> None:
    found.may_run, minutes = read_line_columns(orders, lines)
    columns = orders.recipe.line_columns
    rated = [name for h, name in columns.items() if units.is_rate(orders.recipe.units.get(h))]
    is_rate = lines.among(rated)
    found.piece_minutes[is_rate] = minutes[is_rate]
    found.whole_minutes[~is_rate] = minutes[~is_rate]
    if rated:
        found.counts = quantities_left(orders)
    orders.findings.notes.append(
        f"Each job runs on one of {listing(list(columns.values()))}, as that line's column says."
    )


def _piece_minutes(
    orders: TidyTable, lines: Lines, making: Making, products: list[str | None]
) -> Floats:
    options = orders.options
    typed = {same_name(product): 60 / rate for product, rate in options.rates.items()}
    of_lines = np.array([[line.piece_minutes] for line in lines])
    for_all = 60 / options.rate if options.rate else np.nan
    # A time for the whole order gives way to no rate but the order's own and a typed one.
    general = np.where(np.isnan(of_lines), for_all, of_lines)
    general = np.where(np.isnan(making.job_minutes), general, np.nan)
    others = np.where(np.isnan(making.piece_minutes), general, making.piece_minutes)
    by_product = np.array([typed.get(same_name(name or ""), np.nan) for name in products])
    others = np.where(np.isnan(by_product), others, by_product)
    own = np.full(len(orders), np.nan)
    if orders.has("quantity", "remaining") and orders.has("rate", "cycle"):
        is_only_source = bool(np.isnan(others).all() and np.isnan(making.job_minutes).all())
        own = orders.minutes("rate" if orders.has("rate") else "cycle", required=is_only_source)
    at_once = orders.counts("at_once") if orders.has("at_once") else making.at_once
    return np.where(np.isnan(own), others, own) / np.nan_to_num(at_once, nan=1)
