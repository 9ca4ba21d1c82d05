"""From a path or an upload to instances. The format is told by the content."""

from os import PathLike
from pathlib import Path

from sched_core.errors import InputError
from sched_core.files.cicirello import is_cicirello, parse_cicirello
from sched_core.files.text import MAX_BYTES, check_size, decode
from sched_core.model.instance import Instance


def read(path: str | PathLike[str]) -> Instance:
    """Read a problem from a file. Raises InputError, which names the line at fault."""
    return read_bytes(load(path), Path(path).name)


def load(path: str | PathLike[str]) -> bytes:
    file = Path(path)
    try:
        check_size(file.name, file.stat().st_size)
        with file.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)  # A pipe has no size beforehand.
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check the path.") from None


def read_bytes(data: bytes, name: str) -> Instance:
    check_size(name, len(data))
    text = decode(data)
    if not text.strip():
        raise InputError(f"{name} is empty. Choose a file that holds jobs.")
    if not is_cicirello(text):
        raise InputError(
            f"{name}, line 1: this is not a file in Cicirello's format, which begins with "
            "'Problem Instance:' and 'Problem Size:'."
        )
    return parse_cicirello(text, name)
