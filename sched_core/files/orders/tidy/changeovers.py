"""Reading a table of changeovers: their minutes, or their energy.

With the roles From and To it is a list. With To and a figure, each product has one setup whatever
ran before. With only one of From and To it is a square, and that column labels its rows.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import KWH_IN, find_decimal_mark, parse_kwh, parse_minutes
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.recipe import TableRecipe
from sched_core.files.orders.square import ANY, FORBIDDEN, Changeovers
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank, is_value
from sched_core.model.instance import MAX_JOBS

_AT_FAULT = -1.0


def is_square(recipe: TableRecipe) -> bool:
    labels = [role for role in ("from", "to") if recipe.header(role)]
    return len(labels) == 1 and not (recipe.header("time") or recipe.header("energy"))


def figures_header(recipe: TableRecipe, *, energy: bool) -> str | None:
    """The column whose unit is the figures'. A square has it in its corner."""
    if is_square(recipe):
        return recipe.header("from") or recipe.header("to")
    return (recipe.header("energy") if energy else None) or recipe.header("time")


def read_by_line(table: TidyTable, *, energy: bool) -> dict[str, Changeovers]:
    """By the line's name as the table has it; the changeovers for all lines are under ""."""
    if not table.has("to") and not is_square(table.recipe):
        raise InputError(
            f"{table.name} is not a changeover table. Use a square with the same names across and "
            "down, the columns From, To and Minutes, or the columns Job and Setup."
        )
    if not table.has("machine"):
        return {table.recipe.line or "": _read(table, energy)}
    lines = ["" if is_value(key, "all") else key for key in table.keys("machine")]
    return {
        line: _read(table.where(each == line for each in lines), energy)
        for line in dict.fromkeys(lines)
    }


def _read(table: TidyTable, energy: bool) -> Changeovers:
    header = figures_header(table.recipe, energy=energy)
    across = _square_columns(table) if is_square(table.recipe) else {}
    down = [cell for role in ("from", "to") for cell in table.cells(role)]
    spelling: dict[str, str] = {}
    for name in dict.fromkeys([*across.values(), *_interleaved(table)]):
        spelling.setdefault(same_name(name), text_of(name))
    spelling.pop("", None)
    if len(spelling) > MAX_JOBS + 1:
        raise InputError(f"{table.name} names more than {MAX_JOBS:,} products, which is the limit.")
    index = {name: at for at, name in enumerate(spelling)}
    place_of = {name: index.get(same_name(name), -1) for name in {*across.values(), *down}}
    cells = dict.fromkeys(cell for each in across or [header] for cell in table.frame.cells(each))
    has_figures = any(text_of(cell)[:1].isdigit() for cell in cells)
    values, reasons = _values(table, header, list(cells), energy)
    is_one_each = not across and not table.has("from")
    minutes = np.full((1 if is_one_each else len(index), len(index)), np.nan)
    _check_width(table, is_square=bool(across))
    ruled_out = _ruled_out(table)
    rows = [place_of[cell] for cell in table.cells("from" if table.has("from") else "to")]
    for column in across or [header or table.header("to") or ""]:
        if across:
            targets = [place_of[across[column]]] * len(table)
        else:
            targets = [place_of[cell] for cell in table.cells("to")]
        figures = table.frame.cells(column if across else header)
        for at, (cell, row, target) in enumerate(zip(figures, rows, targets, strict=True)):
            source = 0 if is_one_each else row
            if (value := FORBIDDEN if ruled_out[at] else values[cell]) is None:
                continue
            if value == _AT_FAULT:
                table.fault([at], column, reasons[cell])
                minutes[source, target] = 0  # So that it is not also reported as missing.
            elif min(row, target) < 0:
                table.fault([at], column, "belongs to no product. Add the missing name")
            elif minutes[source, target] < value or minutes[source, target] > value:
                table.fault([at], column, "differs from an earlier time for the same change")
            else:
                minutes[source, target] = value
    found = Changeovers(table.name, list(spelling.values()), minutes, None, energy, not has_figures)
    if is_one_each:
        square = np.broadcast_to(minutes, (len(index), len(index)))
        return replace(found, minutes=square, before_any=minutes[0])
    if not table.has("from"):
        table.findings.notes.append(f"The rows of {table.name} are the next product.")
        minutes = minutes.T
    if table.options.setups_both_ways:
        minutes = np.where(np.isnan(minutes), minutes.T, minutes)
    return replace(found, minutes=minutes)


def _interleaved(table: TidyTable) -> Iterator[Cell]:
    """The labels in the order in which a reader meets them."""
    for pair in zip(table.cells("from"), table.cells("to"), strict=True):
        yield from pair


def _square_columns(table: TidyTable) -> dict[str, Cell]:
    """The label of each column that is a product's, or holds figures: not one of remarks."""
    frame, recipe = table.frame, table.recipe
    titles = frame.table.rows[frame.header]
    down = set(frame.keys(figures_header(recipe, energy=False))) | {ANY}
    aside = {*recipe.roles.values(), *recipe.ignore}
    return {
        header: titles.at(at)
        for header, at in frame.places.items()
        if header not in aside
        and at < len(titles.cells)
        and (
            same_name(titles.at(at)) in down - {""}
            or any(text_of(cell)[:1].isdigit() for cell in frame.cells(header))
        )
    }


def _values(
    table: TidyTable, header: str | None, cells: list[Cell], energy: bool
) -> tuple[dict[Cell, float | None], dict[Cell, str]]:
    """What each different cell gives, None being no figure; and why some are at fault."""
    unit = table.recipe.units.get(header or "", "")
    scale = KWH_IN.get(unit.casefold(), 1.0) if energy else units.minutes_in(unit) or 1.0
    mark = find_decimal_mark(table.frame.table, cells, table.options.decimal)
    parser = parse_kwh if energy else parse_minutes
    values: dict[Cell, float | None] = {}
    reasons: dict[Cell, str] = {}
    for cell in cells:
        try:
            values[cell] = parser(cell, mark, scale)
        except ValueError as error:
            if is_value(cell, "forbidden"):
                values[cell] = FORBIDDEN
            elif is_blank(cell) or cell == "/":
                values[cell] = None
            elif is_value(cell, "yes"):
                values[cell] = 0.0
            else:
                values[cell], reasons[cell] = _AT_FAULT, str(error)
    return values, reasons


def _ruled_out(table: TidyTable) -> list[bool]:
    answers = zip(table.answers("allowed"), table.answers("forbidden"), strict=True)
    return [allowed is False or forbidden is True for allowed, forbidden in answers]


def _check_width(table: TidyTable, *, is_square: bool) -> None:
    """A decimal comma in a comma-separated file shows as a cell too many."""
    frame = table.frame
    if not is_square and frame.table.delimiter != ",":
        return
    width = len(frame.table.rows[frame.header].cells) if frame.header >= 0 else 3
    for at, row in enumerate(frame.rows):
        if len(row.cells) > width:
            table.findings.fault(
                f"{frame.place(at)}: '{text_of(row.cells[-1])}' stands beyond the last header. "
                "Name its column, or remove it."
            )
