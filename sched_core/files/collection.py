"""Many files at once: uploads, a zip or a folder."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from sched_core.errors import InputError
from sched_core.files.cells.headers import natural_order
from sched_core.files.cells.opening import (
    HEAD_BYTES,
    File,
    document_kind,
    is_zip,
    load,
    members_of,
)
from sched_core.files.cells.table import Table
from sched_core.files.cells.text import check_size, decode
from sched_core.files.cicirello import is_cicirello
from sched_core.files.number_lists import problem_numbers
from sched_core.files.orders.matching import has_like_headers
from sched_core.files.orders.order_book import Opened, TooManyRowsError, open_file
from sched_core.files.orders.profile import (
    PlantProfile,
    is_plant_file,
    parse_plant,
)
from sched_core.files.orders.proposing.content import Content
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.power.recognising import has_solar_publisher, names_power
from sched_core.files.prices.recognising import holds_prices, names_prices
from sched_core.files.prices.series import open_prices
from sched_core.files.reading import is_benchmark, read_file
from sched_core.files.series.finding import find_layout
from sched_core.model.instance import Instance

# An OR-Library file of very long problems would make 125 large matrices of zeros.
MOST_BYTES_OF_SEVERAL_PROBLEMS = 1024**2
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_NEVER_SERIES = ("lines", "products")


@dataclass
class Collection:
    """Uploads, sorted by what they hold."""

    instances: list[Instance] = field(default_factory=list)
    job_lists: list[Opened] = field(default_factory=list)
    sides: list[Opened] = field(default_factory=list)  # Changeovers, lines and the like.
    unknown: list[Opened] = field(default_factory=list)  # Tables that could be either.
    plants: list[PlantProfile] = field(default_factory=list)
    price_files: list[File] = field(default_factory=list)
    power_files: list[File] = field(default_factory=list)  # Load or generation.
    faults: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)

    @property
    def tables(self) -> list[Opened]:
        return [*self.job_lists, *self.unknown, *self.sides]

    @property
    def series_files(self) -> list[File]:
        return [*self.price_files, *self.power_files]

    @property
    def order_books(self) -> list[list[Opened]]:
        """One of all its tables. Job lists with the same headers, such as two weeks', are each a
        book of their own."""
        lists = self.job_lists
        if len(lists) > 1 and all(
            has_like_headers(lists[0].tables[0], each.tables[0]) for each in lists
        ):
            return [[each, *self.unknown, *self.sides] for each in lists]
        return [self.tables]


def read_uploads(files: list[File]) -> Collection:
    """A bad file spares the others."""
    found = Collection()
    for file in files:
        try:
            if is_zip(file.data):
                _sort_zip(file, found)
            else:
                _sort(file, found)
        except InputError as error:
            found.faults += error.faults
    found.instances.sort(key=lambda instance: natural_order(instance.name))
    return found


def benchmarks_in(folder: Path) -> list[tuple[Path, int | None]]:
    """The benchmark files in and below a folder, once for each problem that they hold."""
    found: list[tuple[Path, int | None]] = []
    for path in sorted(folder.rglob("[!.]*"), key=lambda path: natural_order(str(path))):
        with suppress(OSError, InputError):
            if path.is_file():
                with path.open("rb") as stream:
                    head = stream.read(HEAD_BYTES)
                if is_benchmark(head):
                    numbers = [None] if is_cicirello(decode(head)[0]) else _numbers(load(path))
                    found += [(path, number) for number in numbers]
    return found


def _numbers(file: File) -> list[int | None]:
    if is_cicirello(decode(file.data[:HEAD_BYTES], "cp1252")[0]):
        return [None]
    numbers = problem_numbers(decode(file.data, "cp1252")[0], file.name)
    if len(numbers) > 1 and len(file.data) > MOST_BYTES_OF_SEVERAL_PROBLEMS:
        raise InputError(f"{file.name} is too large to list. Use the command line, with --number.")
    return numbers


def _sort(file: File, found: Collection, *, only_if_known: bool = False) -> None:
    if is_benchmark(file.data) or file.name.endswith(".instance"):
        numbers = _numbers(file) if is_benchmark(file.data) else [None]
        found.instances += [read_file(file, None, Recipe(number=at)) for at in numbers]
        return
    if is_plant_file(file.data):
        found.plants.append(parse_plant(file))
        return
    try:
        if document_kind(file.data):
            _add_series(file, open_prices(file).tables, found)
            return
        opened = _opened(file)
    except InputError:
        if not only_if_known:
            raise
        found.ignored.append(file.name)
        return
    if isinstance(opened, Table):
        _add_series(file, [opened], found)
        return
    contents = [Content(table.sheet or file.name, table) for table in opened.tables]
    if any(each.is_job_list for each in contents):
        found.job_lists.append(opened)
    elif contents[0].kind not in _NEVER_SERIES and _holds_series(opened.tables):
        _add_series(file, opened.tables, found)
    elif any(each.kind for each in contents) and not any(
        e.has_work and not e.kind for e in contents
    ):
        found.sides.append(opened)
    elif only_if_known and (Path(file.name).suffix.lower() not in _TABLES or found.instances):
        found.ignored.append(file.name)
    else:
        found.unknown.append(opened)


def _holds_power(tables: list[Table]) -> bool:
    """A market's file has volumes in MWh beside its prices, and a solar forecast may name a price
    in its title."""
    return any(
        has_solar_publisher(layout) or (names_power(layout) and not names_prices(layout))
        for layout in filter(None, map(find_layout, tables))
    )


def _holds_series(tables: list[Table]) -> bool:
    return holds_prices(tables) or _holds_power(tables)


def _add_series(file: File, tables: list[Table], found: Collection) -> None:
    (found.power_files if _holds_power(tables) else found.price_files).append(file)


def _opened(file: File) -> Opened | Table:
    """Only the head of a series of years, which may have more rows than any order book."""
    try:
        return open_file(file)
    except TooManyRowsError as error:
        head = replace(error.table, rows=error.table.rows[:2000])
        if Content(file.name, head).is_job_list or not _holds_series([head]):
            raise
        return head


def _sort_zip(file: File, found: Collection) -> None:
    check_size(file.name, len(file.data))
    count, ignored = 0, len(found.ignored)
    for member in members_of(file):
        count += 1
        try:
            _sort(member, found, only_if_known=True)
        except InputError as error:
            found.faults += [f"In {file.name}: {fault}" for fault in error.faults]
    if count == len(found.ignored) - ignored:
        raise InputError(f"{file.name} holds no benchmark, job list, changeovers or prices.")
