"""The study file: TOML, with paths relative to itself."""

import glob
import io
import re
import tomllib
import zipfile
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import msgspec
import tomli_w

from sched_core.data_folder import DATA_FOLDER
from sched_core.errors import InputError
from sched_core.experiments.record import Entry, entry_for
from sched_core.experiments.study import MOST_RUNS, Study
from sched_core.experiments.study_terms import Terms, read_terms, series_csv, write_terms
from sched_core.files.cells.headers import natural_order
from sched_core.files.cells.opening import File, load
from sched_core.files.cells.text import decode
from sched_core.files.cicirello import fits_cicirello, format_cicirello
from sched_core.files.orders import problem_tables
from sched_core.files.orders.roles import KINDS, SIDES
from sched_core.files.reading import read
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.settings import Setting

PAPER_STUDY = DATA_FOLDER / "paper_study.toml"
PAPER_INSTANCES = [f"wt_sds_{number}" for number in range(1, 11)]
Value = bool | int | float | str


class _Fields(Terms, forbid_unknown_fields=True, kw_only=True):
    instances: list[str | dict[str, Any]]
    algorithms: list[str | dict[str, Value]]
    name: str = ""
    seeds: Annotated[int, msgspec.Meta(ge=1, le=MOST_RUNS)] | list[int] = 1
    seconds: float | None = None
    iterations: int | None = None
    grid: dict[str, list[Value]] = msgspec.field(default_factory=dict)
    machine: dict[str, Value] = msgspec.field(default_factory=dict)
    time_objective: str | None = None  # For all instances that do not give their own.


def _fields(file: File) -> _Fields:
    try:
        return msgspec.convert(tomllib.loads(decode(file.data)[0]), _Fields)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{file.name} is not valid TOML: {error}. Put texts in quotes, and write paths with /."
        ) from None
    except msgspec.ValidationError as error:
        reason = str(error).replace("`$.", "`").replace("Object", "It").replace("field", "key")
        keys = ", ".join(
            sorted(_Fields.__struct_fields__, key=Terms.__struct_fields__.__contains__)
        )
        raise InputError(f"{file.name}: {reason}. A study file takes {keys}.") from None


def read_study(path: Path, folder: Path | None = None) -> Study:
    """`folder` replaces the file's own as the start of its paths."""
    fields = _fields(load(path))
    usual = {"time_objective": fields.time_objective}
    tables = [usual | ({"file": e} if isinstance(e, str) else e) for e in fields.instances]
    found = [each for given in tables for each in _read(given, folder or path.parent)]
    zones = {str(each.calendar.start.tzinfo) if each.calendar else None for each in found}
    terms = read_terms(fields, folder or path.parent, zones.pop() if len(zones) == 1 else None)
    return _study(fields, path.stem, found, terms)


def paper_study(instances: Sequence[Instance]) -> Study:
    return _study(_fields(load(PAPER_STUDY)), "", instances, Pricing(objective="energy"))


def _read(given: dict[str, Any], folder: Path) -> list[Instance]:
    options = dict(given)
    pattern = options.pop("file", None)
    options |= {
        name: folder / str(options[name]) for name in [*SIDES, "plant"] if options.get(name)
    }
    if beside := options.get("beside"):
        listed = beside if isinstance(beside, list) else [beside]
        options["beside"] = [folder / str(each) for each in listed]
    if not isinstance(pattern, str):
        raise InputError(
            'An instance is a path, or a table such as { file = "wt40.txt", number = 1 }.'
        )
    names = [pattern]
    if not (folder / pattern).is_file():  # Unlike Path.glob, this takes absolute patterns too.
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    if not names:
        raise InputError(f"No file matches {pattern!r} in {folder.resolve()}. Check the path.")
    try:
        return [read(folder / name, **options) for name in sorted(names, key=natural_order)]
    except (TypeError, AttributeError):
        raise InputError(
            f"An option of {pattern} has the wrong type. Put texts in quotes."
        ) from None


def _entry(given: str | dict[str, Value], terms: Pricing) -> Entry:
    parameters = {"name": given} if isinstance(given, str) else dict(given)
    if "name" not in parameters:
        raise InputError('An algorithm is a name, or a table such as { name = "iaco", r = 4 }.')
    label = parameters.pop("label", None)
    entry = entry_for(str(parameters.pop("name")), terms, parameters)
    words = [f"{name}={value}" for name, value in parameters.items()]
    return replace(entry, label=str(label or " ".join([entry.label, *words])))


def _study(fields: _Fields, name: str, instances: Sequence[Instance], terms: Pricing) -> Study:
    # Two patterns may match one file.
    distinct = {(each.name, each): each for each in instances}
    return Study(
        fields.name or name,
        tuple(distinct.values()),
        tuple(_entry(each, terms) for each in fields.algorithms),
        tuple(range(1, fields.seeds + 1) if isinstance(fields.seeds, int) else fields.seeds),
        fields.seconds,
        fields.iterations,
        {parameter: tuple(values) for parameter, values in fields.grid.items()},
        Machine.from_mapping(fields.machine, "The machine"),
        objective=terms.objective,
        terms=terms,
    )


def _stems(study: Study) -> list[str]:
    stems = [re.sub(r"[^\w-]+", "_", name) for name in study.names]
    return [s if stems.count(s) == 1 else f"{s}_{at}" for at, s in enumerate(stems, start=1)]


def _source(instance: Instance, stem: str) -> str | dict[str, str]:
    if fits_cicirello(instance):
        return f"{stem}.instance"
    sides = {
        side if side in SIDES else "beside": _side_file(stem, side)
        for side in problem_tables.sides_of(instance)
    }
    return {"file": f"{stem}.csv", **sides} if sides else f"{stem}.csv"


def _side_file(stem: str, side: str) -> str:
    return f"{stem}_{KINDS[side].replace(' ', '_')}.csv"


def study_toml(study: Study) -> str:
    def algorithm(entry: Entry) -> str | dict[str, Value]:
        usual = entry_for(entry.algorithm, study.pricing)
        changed = dict(sorted(asdict(entry.parameters).items() - asdict(usual.parameters).items()))
        return (
            entry.algorithm
            if entry == usual
            else {"name": entry.algorithm, "label": entry.label, **changed}
        )

    count = len(study.seeds)
    fields = {
        "name": study.name,
        "instances": list(map(_source, study.instances, _stems(study))),
        "algorithms": list(map(algorithm, study.entries)),
        "seeds": count if study.seeds == tuple(range(1, count + 1)) else study.seeds,
        "seconds": study.seconds,
        "iterations": study.iterations,
        "grid": study.grid,
        "machine": asdict(study.machine) if study.machine != Machine() else None,
    }
    terms = write_terms(study.pricing)[0] if study.pricing else {}
    return tomli_w.dumps({name: value for name, value in fields.items() if value} | terms)


def study_zip(study: Study) -> bytes:
    """The study file beside its problems and series, ready to run anywhere."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("study.toml", study_toml(study))
        for name, series in (write_terms(study.pricing)[1] if study.pricing else {}).items():
            archive.writestr(name, series_csv(series))
        for instance, stem in zip(study.instances, _stems(study), strict=True):
            if fits_cicirello(instance):
                archive.writestr(f"{stem}.instance", format_cicirello(instance))
                continue
            jobs = problem_tables.job_table(instance)
            archive.writestr(f"{stem}.csv", problem_tables.table_csv(jobs))
            for side, table in problem_tables.sides_of(instance).items():
                archive.writestr(_side_file(stem, side), problem_tables.table_csv(table))
    return stream.getvalue()


def parse_values(setting: Setting, text: str) -> tuple[Value, ...]:
    """A list as it would stand in the grid, with or without its commas."""
    try:
        listed = re.sub(r"(?<![0-9])\.", "0.", ", ".join(re.findall(r"[^\s,;]+", text.lower())))
        values = tuple(msgspec.convert(tomllib.loads(f"v = [{listed}]")["v"], list[Value]))
    except (tomllib.TOMLDecodeError, msgspec.ValidationError):
        values = ()
    if not values or re.search(r"(?<![0-9.])0,[0-9]", text):
        raise InputError(
            f"The values of {setting.label} cannot be read. Write them like 0.1, 0.5, 2."
        )
    return values
