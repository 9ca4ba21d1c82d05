"""From a path or an upload to an instance. The format is told by the content."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Doubt
from sched_core.files.cells.opening import HEAD_BYTES, File, load
from sched_core.files.cells.text import check_size, decode
from sched_core.files.cicirello import is_cicirello, parse_cicirello
from sched_core.files.number_lists import is_number_list, parse_number_list
from sched_core.files.orders.interpreting import Reading, interpret
from sched_core.files.orders.order_book import BESIDE, JOBS, open_order_book
from sched_core.files.orders.plan_times import make_calendar
from sched_core.files.orders.profile import PlantProfile, read_plant
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.roles import SIDES
from sched_core.model.instance import Instance

Location = str | PathLike[str]


class Found(NamedTuple):
    """A problem, and for an order book how it was read."""

    instance: Instance
    reading: Reading | None = None

    @property
    def doubts(self) -> list[Doubt]:
        return self.reading.doubts if self.reading else []


def read(
    path: Location,
    setups: Location | None = None,
    *,
    lines: Location | None = None,
    setup_energy: Location | None = None,
    products: Location | None = None,
    resources: Location | None = None,
    plant: Location | PlantProfile | None = None,
    beside: Location | Iterable[Location] = (),
    strict: bool = False,
    **options: Any,
) -> Instance:
    """Read a benchmark, or a job list with the files beside it.

    `beside` are further files, whose kinds are proposed. `options` are the recipe, such as
    start="2025-05-05 06:00" or tables={"stops.csv": {"kind": "downtime"}}; docs/files.md lists
    them. InputError names every fault, and with `strict` every doubt. The instance's `notes` say
    what was assumed and what is doubtful.
    """
    recipe = Recipe.from_mapping(options, "read")
    paths = {"setups": setups, "lines": lines, "setup_energy": setup_energy, "products": products}
    paths["resources"] = resources
    profile = plant if isinstance(plant, PlantProfile) else read_plant(plant) if plant else None
    return find_problem(
        load(path), load_sides(paths, beside), recipe, profile, strict=strict
    ).instance


def load_sides(
    by_kind: Mapping[str, Location | None], beside: Location | Iterable[Location]
) -> dict[str, File]:
    others = [beside] if isinstance(beside, str | PathLike) else beside
    paths = {**by_kind, **{f"{BESIDE} {at}": path for at, path in enumerate(others)}}
    return {place: load(path) for place, path in paths.items() if path}


def is_benchmark(data: bytes) -> bool:
    head, _ = decode(data[:HEAD_BYTES], "cp1252")
    return is_cicirello(head) or is_number_list(head)


def read_file(
    file: File,
    sides: Mapping[str, File] | None = None,
    options: Recipe | None = None,
    plant: PlantProfile | None = None,
) -> Instance:
    return find_problem(file, sides or {}, options or Recipe(), plant).instance


def find_problem(
    file: File,
    sides: Mapping[str, File],
    recipe: Recipe,
    plant: PlantProfile | None,
    *,
    strict: bool = False,
) -> Found:
    check_size(file.name, len(file.data))
    if not is_benchmark(file.data):
        encoding = recipe.encoding or (plant.options.encoding if plant else None)
        book = open_order_book({JOBS: file, **sides}, encoding)
        reading = interpret(*plant.applied(book, recipe) if plant else (book, recipe))
        return Found(reading.require_instance(strict=strict), reading)
    if sides or plant:
        what = SIDES.get(min(sides), "tables") if sides else "a plant"
        raise InputError(f"{file.name} is a benchmark, which takes no file of {what}.")
    text, _ = decode(file.data, "cp1252")
    if is_cicirello(text):
        instance = parse_cicirello(text, file.name)
    else:
        instance = parse_number_list(text, file.name, recipe.number)
    given = {"calendar": make_calendar(recipe), "time_objective": recipe.time_objective}
    changes = {name: value for name, value in given.items() if value}
    return Found(instance.changed(**changes) if changes else instance)
