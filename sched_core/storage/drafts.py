"""Uploads, with their answers and edits, to the stored format and back."""

import zlib
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from sched_core.files.cells.opening import File
from sched_core.files.cells.options import Options
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import OrderBook
from sched_core.files.orders.profile import PlantProfile
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.options import PriceOptions
from sched_core.model.instance import Instance
from sched_core.model.prices import Prices
from sched_core.storage import format as stored
from sched_core.storage.packing import pack_instance, pack_prices
from sched_core.storage.unpacking import unpack_instance, unpack_prices

_KINDS: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}


def _pack_cell(cell: Cell) -> Any:
    if isinstance(cell, str | float):
        return cell
    if isinstance(cell, timedelta):
        return "timedelta", repr(cell.total_seconds())
    return next(name for name, kind in _KINDS.items() if isinstance(cell, kind)), cell.isoformat()


def _unpack_cell(cell: stored.Cell) -> Cell:
    if not isinstance(cell, tuple):
        return cell
    kind, text = cell
    return (
        timedelta(seconds=float(text)) if kind == "timedelta" else _KINDS[kind].fromisoformat(text)
    )


def _pack_table(table: Table) -> stored.Table:
    rows = [(number, list(map(_pack_cell, cells))) for number, cells in table.rows]
    return stored.Table(table.name, rows, table.delimiter, table.sheet)


def _unpack_table(data: stored.Table) -> Table:
    rows = [Row(number, list(map(_unpack_cell, cells))) for number, cells in data.rows]
    return Table(data.name, rows, data.delimiter, data.sheet)


def pack_files(files: Mapping[str, File]) -> dict[str, stored.File]:
    return {
        role: stored.File(file.name, zlib.compress(file.data, 1)) for role, file in files.items()
    }


def unpack_files(files: Mapping[str, stored.File]) -> dict[str, File]:
    return {role: File(file.name, zlib.decompress(file.data)) for role, file in files.items()}


def _pack_options(options: Options) -> dict[str, Any]:
    return {name: text_of(v) if isinstance(v, datetime) else v for name, v in vars(options).items()}


def pack_problem(problem: Instance | Draft) -> stored.Problem:
    if isinstance(problem, Instance):
        return stored.Problem(pack_instance(problem))
    book, last_good = problem.book, None if problem.reading.instance else problem.instance
    sides = {
        side: _pack_table(each) for side, each in book.sides.items() if isinstance(each, Table)
    }
    return stored.Problem(
        pack_instance(problem.origin) if problem.origin else None,
        pack_files(problem.files),
        _pack_options(problem.options),
        stored.Book(book.name, list(map(_pack_table, book.tables)), sides, list(book.notes))
        if problem.is_edited
        else None,
        pack_instance(last_good) if last_good else None,
        problem.is_start_proposed,
        problem.plant,
        {side: _pack_table(table) for side, table in book.remembered.items()},
    )


def unpack_problem(data: stored.Problem) -> Instance | Draft:
    origin, edited = unpack_instance(data.origin) if data.origin else None, None
    if origin and data.options is None:
        return origin
    if book := data.edited:
        sides = {role: _unpack_table(table) for role, table in book.sides.items()}
        edited = OrderBook(
            book.name,
            tuple(map(_unpack_table, book.tables)),
            sides,
            tuple(book.notes),
        )
    options = ReadOptions.from_mapping(data.options or {}, "An upload")
    remembered = {side: _unpack_table(table) for side, table in data.remembered.items()}
    draft = Draft.reopened(origin, unpack_files(data.files), options, remembered, edited)
    draft.is_start_proposed, draft.plant = data.is_start_proposed, data.plant
    if not draft.reading.instance:
        draft.instance = unpack_instance(data.last_good) if data.last_good else None
    return draft


def pack_curve(prices: Prices | None, draft: PriceDraft | None) -> stored.Curve:
    return stored.Curve(
        pack_prices(prices) if prices else None,
        pack_files({"": draft.file})[""] if draft else None,
        _pack_options(draft.options) if draft else {},
    )


def unpack_curve(data: stored.Curve) -> tuple[Prices | None, PriceDraft | None]:
    options = PriceOptions.from_mapping(data.options, "An upload")
    draft = PriceDraft(unpack_files({"": data.file})[""], options) if data.file else None
    return unpack_prices(data.prices) if data.prices else None, draft


def pack_plant(plant: PlantProfile) -> stored.File:
    return pack_files({"": File(plant.name, plant.to_toml().encode())})[""]
