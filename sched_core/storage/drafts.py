"""Uploads, with their answers and edits, to the stored format and back."""

import zlib
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from sched_core.files.cells.opening import File
from sched_core.files.cells.options import Options
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.order_book import JOBS, OrderBook, Source, open_file
from sched_core.files.orders.profile import PlantProfile
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.roles import SIDES
from sched_core.files.power.draft import PowerDraft
from sched_core.files.power.options import PowerOptions
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.options import PriceOptions
from sched_core.files.series.draft import SeriesDraft
from sched_core.model.instance import Instance
from sched_core.model.power import Power
from sched_core.model.prices import Prices
from sched_core.storage import format as stored
from sched_core.storage.packing import pack_instance
from sched_core.storage.pricings import pack_power, pack_prices, unpack_power, unpack_prices
from sched_core.storage.unpacking import unpack_instance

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


def _pack_source(source: Source) -> stored.Source:
    return stored.Source(_pack_table(source.table), *source[1:])


def _unpack_source(data: stored.Source) -> Source:
    return Source(_unpack_table(data.table), data.given_as, data.file_name, data.is_remembered)


def pack_problem(problem: Instance | Draft) -> stored.Problem:
    if isinstance(problem, Instance):
        return stored.Problem(pack_instance(problem))
    last_good = None if problem.reading.instance else problem.instance
    return stored.Problem(
        origin=pack_instance(problem.origin) if problem.origin else None,
        files=pack_files(problem.files),
        options=problem.answers.to_mapping(),
        last_good=pack_instance(last_good) if last_good else None,
        is_start_proposed=problem.is_start_proposed,
        plant=problem.plant,
        plant_tables={key: _pack_source(each) for key, each in problem.remembered.items()},
        edits={key: _pack_source(each) if each else None for key, each in problem.edits.items()},
        is_confirmed=problem.is_confirmed,
    )


def unpack_problem(data: stored.Problem) -> Instance | Draft:
    origin = unpack_instance(data.origin) if data.origin else None
    if origin and data.options is None:
        return origin
    answers = Recipe.from_mapping(data.options or {}, "An upload")
    files = {at: open_file(file, answers.encoding) for at, file in unpack_files(data.files).items()}
    remembered = {key: _unpack_source(each) for key, each in data.plant_tables.items()}
    for kind, table in data.remembered.items():
        remembered[table.name] = Source(_unpack_table(table), kind, is_remembered=True)
    edits = {key: _unpack_source(each) if each else None for key, each in data.edits.items()}
    if data.edited:
        edits = _edits_of_format_2(Draft(files, origin, answers).unedited_book, data.edited)
    draft = Draft(files, origin, answers, remembered, edits, data.plant)
    draft.is_start_proposed, draft.is_confirmed = data.is_start_proposed, data.is_confirmed
    if not draft.reading.instance:
        draft.instance = unpack_instance(data.last_good) if data.last_good else None
    return draft


def _edits_of_format_2(unedited: OrderBook, edited: stored.Book) -> dict[str, Source | None]:
    """It kept the job file's sheets, and one table for each other kind."""
    replaced = [
        key for key, each in unedited.sources.items() if each.given_as in (JOBS, *edited.sides)
    ]
    jobs_file = unedited.sources[replaced[0]].file_name
    book = unedited.without(replaced)
    for table in edited.tables:
        book = book.with_source(Source(_unpack_table(table), JOBS, jobs_file))
    for kind in SIDES.keys() & edited.sides.keys():
        book = book.with_source(Source(_unpack_table(edited.sides[kind]), kind))
    kept = unedited.sources.keys() - replaced
    return dict.fromkeys(replaced) | {k: each for k, each in book.sources.items() if k not in kept}


def _pack_upload(draft: SeriesDraft[Any, Any] | None) -> tuple[stored.File | None, dict[str, Any]]:
    if draft is None:
        return None, {}
    return pack_files({"": draft.file})[""], _pack_options(draft.options)


def pack_curve(prices: Prices | None, draft: PriceDraft | None) -> stored.Curve:
    return stored.Curve(pack_prices(prices) if prices else None, *_pack_upload(draft))


def pack_power_curve(power: Power | None, draft: PowerDraft | None) -> stored.PowerCurve:
    return stored.PowerCurve(pack_power(power) if power else None, *_pack_upload(draft))


def unpack_curve(data: stored.Curve) -> tuple[Prices | None, PriceDraft | None]:
    options = PriceOptions.from_mapping(data.options, "An upload")
    draft = PriceDraft(unpack_files({"": data.file})[""], options) if data.file else None
    return unpack_prices(data.prices) if data.prices else None, draft


def unpack_power_curve(data: stored.PowerCurve) -> tuple[Power | None, PowerDraft | None]:
    options = PowerOptions.from_mapping(data.options, "An upload")
    draft = PowerDraft(unpack_files({"": data.file})[""], options) if data.file else None
    return unpack_power(data.power) if data.power else None, draft


def pack_plant(plant: PlantProfile) -> stored.File:
    return pack_files({"": File(plant.name, plant.to_toml().encode())})[""]
