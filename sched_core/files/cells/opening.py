"""From a path or an upload to its tables."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.code_pages import Guess
from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import with_dotted_hours_as_clocks, with_units_in_headers
from sched_core.files.cells.table import Table, Watcher, parse_delimited
from sched_core.files.cells.text import MAX_BYTES, check_size, decode
from sched_core.files.cells.workbooks.sheets import is_workbook, parse_workbook

HEAD_BYTES = 8192


class File(NamedTuple):
    name: str
    data: bytes


def load(path: str | PathLike[str]) -> File:
    file = Path(path)
    try:
        size = file.stat().st_size  # A pipe has none beforehand.
        check_size(file.name, size)
        with file.open("rb") as stream:
            return File(file.name, stream.read(size or MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check the path.") from None


def read_tables(
    file: File, encoding: str | None = None, watch: Watcher | None = None
) -> tuple[list[Table], list[str]]:
    """With what was assumed or is doubtful, as notes."""
    findings = Findings()
    tables = open_tables(file, findings, encoding, watch)
    return tables, [*(doubt.message for doubt in findings.doubts), *findings.notes]


def open_tables(
    file: File, findings: Findings, encoding: str | None = None, watch: Watcher | None = None
) -> list[Table]:
    """The one table reader: a workbook's sheets or a text file's table."""
    file, notes = unwrapped(file), findings.notes
    if is_workbook(file.data):
        tables = parse_workbook(file.data, file.name, watch)
    else:
        text, guess = decode(file.data, encoding)
        if file.data.startswith((b"PK\x03", b"%PDF")) or "\0" in text[:HEAD_BYTES]:
            raise InputError(
                f"{file.name} is no table or benchmark that can be read. Save it as xlsx or CSV."
            )
        if kind := document_kind(file.data):
            raise InputError(f"{file.name} is {kind}, not a table. Export it as xlsx or CSV.")
        if guess:
            _report_guess(file.name, guess, findings)
        tables = [parse_delimited(text, file.name, watch)]
    if not any(table.rows for table in tables):
        raise InputError(f"{file.name} is empty. Choose a file that holds a table.")
    for table in tables:
        if table.strays:
            notes.append(f"Left out of {table.name}, as stray cells: {listing(table.strays, 4)}.")
    return [with_dotted_hours_as_clocks(with_units_in_headers(table)) for table in tables]


def document_kind(data: bytes) -> str | None:
    """JSON or XML, if it begins like one."""
    head = decode(data[:400], "cp1252")[0].lstrip()
    if re.match(r'\{\s*["}]|\[\s*([\[{\]]|"[^"]*"\s*[,\]]|-?[0-9.]+\s*,)', head):
        return "JSON"
    return "XML" if re.match(r"<\?xml|<[\w:]+\s+xmlns|<\w+_MarketDocument", head) else None


def _report_guess(name: str, guess: Guess, findings: Findings) -> None:
    read = f"{name} is read with the code page {guess.page}"
    if not guess.readings:
        findings.notes.append(f"{read}. Check that names with accents look right.")
        return
    options = "; ".join(f"{page} gives '{names}'" for page, names in guess.readings.items())
    pages = sorted(guess.readings, key=lambda page: page == guess.page)
    answers = tuple(Answer(page, ("--encoding", page)) for page in pages)
    findings.doubts.append(
        Doubt(f"{read}, which is a weak guess: {options}.", answers, Impact.NAMES)
    )


def members_of(file: File) -> Iterator[File]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            check_size(f"{file.name}, once unpacked,", sum(member.file_size for member in members))
            for member in members:
                name = PurePosixPath(member.filename).name
                if not name.startswith("."):
                    with archive.open(member) as stream:
                        yield File(name, stream.read(member.file_size))
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        EOFError,
        OSError,
        ValueError,
        IndexError,
    ):
        raise InputError(
            f"{file.name} cannot be unpacked: it is damaged or has a password. Zip the files again."
        ) from None


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03") and not is_workbook(data)


def unwrapped(file: File) -> File:
    """The one file in a zip; else the file itself."""
    check_size(file.name, len(file.data))
    members = list(islice(members_of(file), 2)) if is_zip(file.data) else []
    return members[0] if len(members) == 1 else file
