"""From a changeover table to the setups between particular jobs."""

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.changeovers import Changeovers
from sched_core.model.arrays import Floats

START = "(start)"  # As a from label, it gives the first setups.
_START_LABELS = (START, "start", "initial", "anfang")


def setups_for(
    table: Changeovers,
    names: list[str],
    families: list[str | None],
    current: str | None,
    findings: Findings,
) -> tuple[Floats, Floats]:
    """The jobs' setups and first setups. The table may go by job or by family."""
    index = {same_name(label): at for at, label in enumerate(table.labels)}
    keys = keys_for(table, names, families)
    if None in keys:
        lacking = [name for name, key in zip(names, keys, strict=True) if key is None]
        raise InputError(
            f"{table.name} goes by family, but job {listing(lacking)} has none. Enter its family."
        )
    needed = list(dict.fromkeys(map(str, keys)))
    if unknown := [key for key in needed if same_name(key) not in index]:
        findings.fault(
            f"{table.name} has no changeovers to or from {listing(unknown, 20)}. Add them, or "
            f"correct the spelling. It knows {listing(table.labels)}."
        )
    known = [index[same_name(key)] for key in needed if same_name(key) in index]
    minutes = table.minutes
    start = _start_row(table, index, known, current)
    sources = known if start is None or start in known else [*known, start]
    missing = np.argwhere(np.isnan(minutes[np.ix_(sources, known)]))
    for row, column in missing[:50]:
        findings.fault(
            f"{table.name} has no time from {table.labels[sources[row]]} to "
            f"{table.labels[known[column]]}. Add it; write 0 if none is needed."
        )
    findings.unlisted_faults += max(0, len(missing) - 50)
    jobs = [index.get(same_name(str(key)), 0) for key in keys]
    if table.before_any is not None:
        first = table.before_any[jobs]
    elif start is None:
        findings.notes.append("No product is on the machine, so the first job needs no setup.")
        first = np.zeros(len(jobs))
    else:
        first = minutes[start, jobs]
    return minutes[np.ix_(jobs, jobs)], first


def keys_for(table: Changeovers, names: list[str], families: list[str | None]) -> list[str | None]:
    """The jobs' names or their families, whichever the table knows for more jobs."""
    labels = set(map(same_name, table.labels))
    by_name, by_family = (
        sum(same_name(key or "") in labels for key in keys) for keys in (names, families)
    )
    return list(names) if by_name >= by_family and (by_name or not any(families)) else families


def _start_row(
    table: Changeovers, index: dict[str, int], needed: list[int], current: str | None
) -> int | None:
    if not current:
        rows = (index[label] for label in _START_LABELS if label in index)
        return next((row for row in rows if row not in needed), None)
    if same_name(current) not in index:
        raise InputError(
            f"{table.name} does not know '{current}', the product now on the machine. "
            f"Choose from {listing(table.labels)}."
        )
    return index[same_name(current)]
