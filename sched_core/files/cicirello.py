"""Cicirello's format: a size, three lists of one number a line, and a list of setups."""

import io
import re
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.model.arrays import Floats
from sched_core.model.instance import MAX_JOBS, Instance, Job

_SIZE = re.compile(r"^[^\S\n]*problem[^\S\n]+size[^\S\n]*:(.*)$", re.IGNORECASE | re.MULTILINE)
_HEADINGS = ("Process Times:", "Weights:", "Duedates:", "Setup Times:", "End Problem Specification")
_OPENING = re.compile(r"^\s*(problem\s+(instance|size)|process\s+times)\s*:", re.IGNORECASE)


class _Section(NamedTuple):
    heading: str
    line: int  # The heading's.
    text: str  # From the end of the heading on.

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for offset, line in enumerate(io.StringIO(self.text)):
            if cells := line.split():
                yield self.line + offset, cells

    @property
    def last_line(self) -> int:
        return self.line + self.text.rstrip().count("\n")


def is_cicirello(text: str) -> bool:
    return any(_OPENING.match(line) for line in text[:4000].splitlines())


def parse_cicirello(text: str, name: str) -> Instance:
    try:
        size = _size(text)
        minutes, weights, due, setups = _sections(text)
        columns = _numbers(minutes, size), _numbers(due, size, signed=True), _numbers(weights, size)
        matrix = _setups(setups, size)
    except InputError as error:
        raise InputError(f"{name}, {error}") from None
    jobs = [Job(str(job), *values) for job, values in enumerate(zip(*columns, strict=True))]
    return Instance(jobs, matrix[1:], matrix[0], name=Path(name).stem)


def _fault(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


def _quoted(cells: list[str]) -> str:
    return repr(" ".join(cells[:8])[:40])


def _line_of(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _size(text: str) -> int:
    found = _SIZE.search(text)
    if not found:
        raise _fault(1, "'Problem Size:' is missing. Add it, with the number of jobs.")
    cells = found[1].split()
    if not re.fullmatch(r"[0-9]{1,9}", " ".join(cells)) or not 1 <= int(cells[0]) <= MAX_JOBS:
        raise _fault(
            _line_of(text, found.start()),
            f"the problem size is {_quoted(cells)}. It must be from 1 to {MAX_JOBS:,} jobs.",
        )
    return int(cells[0])


def _sections(text: str) -> list[_Section]:
    spans = [(0, 0)]
    for heading in _HEADINGS:
        words = r"[^\S\n]*".join(heading.rstrip(":").replace("Duedates", "Due dates").split())
        found = re.compile(words + r"[^\S\n]*:?", re.IGNORECASE).search(text, spans[-1][1])
        if not found:
            raise _fault(
                _line_of(text, len(text.rstrip())),
                f"the file ends without '{heading}'. It may be cut short: get a whole copy.",
            )
        spans.append(found.span())
    if rest := text[spans[-1][1] :].strip():
        raise _fault(
            _line_of(text, len(text.rstrip()) - len(rest)),
            f"{_quoted(rest[:80].split())} follows the problem's end. Keep one problem a file.",
        )
    return [
        _Section(heading, _line_of(text, start), text[start:stop])
        for heading, (_, start), (stop, _) in zip(_HEADINGS, spans[1:], spans[2:], strict=False)
    ]


def _number(line: int, cell: str, signed: bool = False) -> float:
    try:
        value = float(cell)
    except ValueError:
        value = np.nan
    if not (-LARGEST_NUMBER if signed else 0) <= value <= LARGEST_NUMBER:
        kind = "a number" if signed else "a number of 0 or more"
        raise _fault(line, f"{_quoted([cell])} should be {kind}, such as 12 or 12.5.")
    return value


def _numbers(section: _Section, size: int, signed: bool = False) -> list[float]:
    values: list[float] = []
    for line, cells in section.rows():
        if len(cells) > 1:
            raise _fault(line, f"{_quoted(cells)} should be a single number.")
        if len(values) == size:
            raise _fault(line, f"'{section.heading}' lists more values than the {size} jobs.")
        values.append(_number(line, cells[0], signed))
    if len(values) < size:
        raise _fault(
            section.last_line,
            f"'{section.heading}' ends after {len(values)} values, but the problem size is "
            f"{size}. Add the missing values or correct the size.",
        )
    return values


def _setups(section: _Section, size: int) -> Floats:
    """Rows are the job before, from −1 (none) on."""
    matrix = _setups_at_once(section, size)
    if matrix is None:
        matrix = _setups_line_by_line(section, size)
    np.fill_diagonal(matrix[1:], 0.0)
    missing = np.isnan(matrix)
    if missing.any():
        row, job = divmod(int(missing.argmax()), size)
        raise _fault(
            section.last_line,
            f"the setups end without the one from {row - 1} to {job} ({missing.sum():,} missing "
            f"in all). Add a line '{row - 1} {job} minutes'.",
        )
    return matrix


def _setups_at_once(section: _Section, size: int) -> Floats | None:
    """The fast way, which gives up on any fault and leaves naming it to the slow way."""
    if section.text.isspace() or not section.text:
        return None
    layout = np.dtype([("before", "i4"), ("job", "i4"), ("minutes", "f8")])
    try:
        rows = np.loadtxt(io.BytesIO(section.text.encode()), layout, comments=None, ndmin=1)
        cells = np.ravel_multi_index((rows["before"] + 1, rows["job"]), (size + 1, size))
    except ValueError:
        return None
    matrix = np.full((size + 1, size), np.nan)
    matrix.flat[cells] = rows["minutes"]
    valid = np.count_nonzero((matrix >= 0) & (matrix <= LARGEST_NUMBER))
    return matrix if valid == len(rows) else None


def _setups_line_by_line(section: _Section, size: int) -> Floats:
    matrix = np.full((size + 1, size), np.nan)
    for line, cells in section.rows():
        try:
            before, job, (minutes,) = int(cells[0]), int(cells[1]), cells[2:]
        except (ValueError, IndexError):
            raise _fault(line, f"{_quoted(cells)} should be 'from to minutes'.") from None
        if not (-1 <= before < size and 0 <= job < size):
            raise _fault(line, f"{_quoted(cells)} names a job outside 0 to {size - 1}.")
        if not np.isnan(matrix[before + 1, job]):
            raise _fault(line, f"the setup from {before} to {job} is given twice. Remove one.")
        matrix[before + 1, job] = _number(line, minutes)
    return matrix


def fits_cicirello(instance: Instance) -> bool:
    """Whether the format has a place for all of it."""
    is_simple = instance.is_plain and not (instance.calendar or instance.table.has_energy)
    return is_simple and all(
        (job.name, job.power_kw, job.family) == (str(at), None, None) and job.due is not None
        for at, job in enumerate(instance.jobs)
    )


def format_cicirello(instance: Instance) -> str:
    def text(value: float) -> str:
        return repr(value).removesuffix(".0")

    lines = [
        f"Problem Instance: {' '.join(re.findall(r'[0-9]+', instance.name)[-1:]) or 0}",
        f"Problem Size: {len(instance)}",
        "Begin Generator Parameters",
        "End Generator Parameters",
        "Begin Problem Specification",
    ]
    lists = instance.minutes, instance.weights, instance.due
    for heading, values in zip(_HEADINGS, lists, strict=False):
        lines += [heading, *map(text, values.tolist())]
    lines.append(_HEADINGS[3])
    for before, row in enumerate([instance.first_setups, *instance.setups], start=-1):
        cells = enumerate(row.tolist())
        lines += [f"{before}\t{job}\t{text(value)}" for job, value in cells if job != before]
    return "\n".join([*lines, _HEADINGS[4], ""])


def write_cicirello(instance: Instance, path: str | PathLike[str]) -> None:
    """Save in Cicirello's format, which has no place for names, families or powers."""
    Path(path).write_text(format_cicirello(instance), encoding="utf-8")
