"""Benchmarks that are bare lists of whole numbers: OR-Library's, and Rubin and Ragatz's."""

import re
from pathlib import Path

import numpy as np

from sched_core.errors import InputError
from sched_core.model.arrays import Floats
from sched_core.model.instance import MAX_JOBS, Instance, Job

OR_LIBRARY_PROBLEMS = 125


def is_number_list(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[0-9]+(\s+-?[0-9]+){5,}\s*-?", text[:200]))


def parse_number_list(text: str, name: str, number: int | None) -> Instance:
    values = _values(text, name)
    if _is_rubin(values):
        return _rubin(values, name)
    if number is None or not 1 <= number <= OR_LIBRARY_PROBLEMS:
        raise InputError(
            f"{name} holds {OR_LIBRARY_PROBLEMS} problems. Choose one from 1 to "
            f"{OR_LIBRARY_PROBLEMS} (--number)."
        )
    minutes, weights, due = values.reshape(OR_LIBRARY_PROBLEMS, 3, -1)[number - 1].tolist()
    jobs = [Job(str(at), *job) for at, job in enumerate(zip(minutes, due, weights, strict=True), 1)]
    return Instance(jobs, name=f"{Path(name).stem}_{number}")


def problem_numbers(text: str, name: str) -> list[int | None]:
    """What `parse_number_list` takes as `number` for this file."""
    return [None] if _is_rubin(_values(text, name)) else [*range(1, OR_LIBRARY_PROBLEMS + 1)]


def _values(text: str, name: str) -> Floats:
    if bad := re.search(r"[^0-9 \t\n\xa0-]+|[0-9]{13}|(?<=\S)-|-(?![0-9])", text):
        raise InputError(
            f"{name}, line {text.count(chr(10), 0, bad.start()) + 1}: {bad[0][:20]!r} does not "
            "belong in a list of whole numbers. Correct it, or get the file again."
        )
    values = np.fromstring(text.replace("\xa0", " "), sep=" ")
    if not _is_rubin(values) and len(values) % (3 * OR_LIBRARY_PROBLEMS):
        raise InputError(
            f"{name}, line {text.rstrip().count(chr(10)) + 1}: the file ends after {len(values):,} "
            "numbers. OR-Library's have 375 for each job, and Rubin and Ragatz's 3 + 3n + n². It "
            "may be cut short: get a whole copy. A job list needs a row of headers."
        )
    if not _is_rubin(values) and len(values) > 3 * OR_LIBRARY_PROBLEMS * MAX_JOBS:
        raise InputError(f"{name} has more than {MAX_JOBS:,} jobs a problem, which is the limit.")
    return values


def _is_rubin(values: Floats) -> bool:
    return bool(len(values) == 3 + 3 * values[0] + values[0] ** 2)


def _rubin(values: Floats, name: str) -> Instance:
    """The two bounds that follow n are left unread."""
    minutes, due, first_setups, *setups = values[3:].reshape(-1, int(values[0]))
    pairs = zip(minutes.tolist(), due.tolist(), strict=True)
    jobs = [Job(str(at), *job) for at, job in enumerate(pairs, 1)]
    return Instance(jobs, setups, first_setups, Path(name).stem)
