"""From a path or an upload to an instance. The format is told by the content."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from sched_core.errors import InputError
from sched_core.files.cells.opening import HEAD_BYTES, File, load
from sched_core.files.cells.text import check_size, decode
from sched_core.files.cicirello import is_cicirello, parse_cicirello
from sched_core.files.number_lists import is_number_list, parse_number_list
from sched_core.files.orders.interpreting import interpret
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import open_order_book
from sched_core.files.orders.plan_times import make_calendar
from sched_core.files.orders.profile import PlantProfile, read_plant
from sched_core.files.orders.sides.sorting import SIDES
from sched_core.model.instance import Instance

Location = str | PathLike[str]


def read(
    path: Location,
    setups: Location | None = None,
    *,
    lines: Location | None = None,
    setup_energy: Location | None = None,
    products: Location | None = None,
    plant: Location | PlantProfile | None = None,
    **options: Any,
) -> Instance:
    """Read a benchmark, or a job list with the files beside it.

    `options` are the command line's, such as start="2025-05-05 06:00"; docs/files.md lists them.
    InputError names every fault, and the instance's `notes` say what was assumed.
    """
    checked = ReadOptions.from_mapping(options, "read")
    paths = {"setups": setups, "lines": lines, "setup_energy": setup_energy, "products": products}
    profile = plant if isinstance(plant, PlantProfile) else read_plant(plant) if plant else None
    return read_file(
        load(path), {side: load(each) for side, each in paths.items() if each}, checked, profile
    )


def is_benchmark(data: bytes) -> bool:
    head, _ = decode(data[:HEAD_BYTES], "cp1252")
    return is_cicirello(head) or is_number_list(head)


def read_file(
    file: File,
    sides: Mapping[str, File] | None = None,
    options: ReadOptions | None = None,
    plant: PlantProfile | None = None,
) -> Instance:
    options = options or ReadOptions()
    check_size(file.name, len(file.data))
    if not is_benchmark(file.data):
        book = open_order_book(
            file, sides or {}, options.encoding or (plant.options.encoding if plant else None)
        )
        reading = interpret(*plant.applied(book, options) if plant else (book, options))
        if reading.instance is None:
            raise InputError(*reading.findings.all_faults())
        return reading.instance
    if sides or plant:
        what = SIDES[min(sides)] if sides else "a plant"
        raise InputError(f"{file.name} is a benchmark, which takes no file of {what}.")
    text, _ = decode(file.data, "cp1252")
    if is_cicirello(text):
        instance = parse_cicirello(text, file.name)
    else:
        instance = parse_number_list(text, file.name, options.number)
    calendar = make_calendar(options)
    return instance.changed(calendar=calendar) if calendar else instance
