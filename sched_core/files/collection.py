"""Many problems at once: a zip or a folder."""

import io
import re
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from sched_core.errors import InputError
from sched_core.files.cicirello import is_cicirello
from sched_core.files.reading import read_bytes
from sched_core.files.text import check_size, decode
from sched_core.model.instance import Instance

HEAD_BYTES = 8192


@dataclass
class Collection:
    """What could be read, what could not, and the files that hold no problem."""

    instances: list[Instance] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts wt_sds_2 before wt_sds_10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)]


def read_uploads(files: list[tuple[str, bytes]]) -> Collection:
    """Read named files, each a problem or a zip of them. A bad one spares the others."""
    found = Collection()
    for name, data in files:
        try:
            if data.startswith(b"PK"):
                _read_zip(name, data, found)
            else:
                found.instances.append(read_bytes(data, name))
        except InputError as error:
            found.faults += error.faults
    found.instances.sort(key=lambda instance: natural_order(instance.name))
    return found


def problems_in(folder: Path) -> list[Path]:
    """The files in and below a folder that begin like a problem."""
    paths = []
    for path in folder.rglob("*"):
        with suppress(OSError):
            if path.is_file():
                with path.open("rb") as stream:
                    if _is_problem(path.name, stream.read(HEAD_BYTES)):
                        paths.append(path)
    return sorted(paths, key=lambda path: natural_order(str(path)))


def _is_problem(name: str, head: bytes) -> bool:
    return not name.startswith(".") and (name.endswith(".instance") or is_cicirello(decode(head)))


def _read_zip(name: str, data: bytes, found: Collection) -> None:
    check_size(name, len(data))
    problems = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            check_size(f"{name}, once unpacked,", sum(member.file_size for member in members))
            for member in members:
                with archive.open(member) as stream:
                    content = stream.read(member.file_size)
                member_name = PurePosixPath(member.filename).name
                if _is_problem(member_name, content[:HEAD_BYTES]):
                    problems += 1
                    try:
                        found.instances.append(read_bytes(content, member_name))
                    except InputError as error:
                        found.faults += [f"In {name}: {fault}" for fault in error.faults]
                elif not member_name.startswith("."):
                    found.ignored.append(member_name)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise InputError(
            f"{name} cannot be unpacked: it is damaged or has a password. Zip the files again."
        ) from None
    if not problems:
        raise InputError(f"{name} holds no file in Cicirello's format. Zip the .instance files.")
