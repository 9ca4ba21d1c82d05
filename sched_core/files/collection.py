"""Many files at once: uploads, a zip or a folder."""

from contextlib import suppress
from dataclasses import dataclass, field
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
    read_tables,
)
from sched_core.files.cells.table import Table
from sched_core.files.cells.text import check_size, decode
from sched_core.files.cicirello import is_cicirello
from sched_core.files.number_lists import problem_numbers
from sched_core.files.orders.columns.job_columns import is_job_list, named_roles
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.profile import PlantProfile, is_plant_file, parse_plant
from sched_core.files.orders.sides.sorting import side_of
from sched_core.files.prices.choices import holds_prices
from sched_core.files.prices.opening import read_price_tables
from sched_core.files.reading import is_benchmark, read_file
from sched_core.model.instance import Instance

# An OR-Library file of very long problems would make 125 large matrices of zeros.
MOST_BYTES_OF_SEVERAL_PROBLEMS = 1024**2


@dataclass
class Collection:
    """Uploads, sorted by what they hold."""

    instances: list[Instance] = field(default_factory=list)
    job_lists: list[File] = field(default_factory=list)
    sides: dict[str, list[File]] = field(default_factory=dict)  # By what they hold.
    plants: list[PlantProfile] = field(default_factory=list)
    price_files: list[File] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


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


class _JobListFoundError(InputError):
    """A reader lets only this kind of error through."""


def _stop_at_job_list(table: Table) -> None:
    """A long export is known by its first rows, and need not be read twice."""
    roles = named_roles(table)
    if is_job_list(table) or ("name" in roles and {"duration", "quantity"} & roles):
        raise _JobListFoundError(table.name)


def _sort(file: File, found: Collection, *, only_if_known: bool = False) -> None:
    if is_benchmark(file.data) or file.name.endswith(".instance"):
        numbers = _numbers(file) if is_benchmark(file.data) else [None]
        found.instances += [read_file(file, None, ReadOptions(number=at)) for at in numbers]
        return
    if is_plant_file(file.data):
        found.plants.append(parse_plant(file))
        return
    try:
        if document_kind(file.data):
            read_price_tables(file)
            found.price_files.append(file)
            return
        tables, _ = read_tables(file, watch=_stop_at_job_list)
    except _JobListFoundError:
        found.job_lists.append(file)
        return
    except InputError:
        if not only_if_known:
            raise
        tables = []
    if any(map(is_job_list, tables)):
        found.job_lists.append(file)
    elif holds_prices(tables) and side_of(tables[0]) not in ("lines", "products"):
        found.price_files.append(file)
    elif sides := _sides_in(tables):
        for side in sides:
            found.sides.setdefault(side, []).append(file)
    elif only_if_known:
        found.ignored.append(file.name)
    else:
        found.job_lists.append(file)  # Its columns can still be chosen by hand.


def _sides_in(tables: list[Table]) -> list[str]:
    """None, if a sheet could be a job list whose due column has an unusual name."""
    sides = [side_of(table) for table in tables]
    has_jobs = any(
        not side and {"duration", "quantity"} & named_roles(table)
        for table, side in zip(tables, sides, strict=True)
    )
    return [] if has_jobs else list(dict.fromkeys(filter(None, sides)))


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
