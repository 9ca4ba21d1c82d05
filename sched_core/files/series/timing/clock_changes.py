"""From stamps as they are written to moments in order, across clock changes."""

from collections import Counter
from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from sched_core.files.cells.table import Row
from sched_core.files.series.timing.stamps import Stamp


class Timed(NamedTuple):
    row: Row
    seconds: int | None  # Unix time; None in the hour that a clock change skips.
    minutes: float | None  # The step's length, if the file gives it.


def wall_time(stamp: Stamp) -> datetime:
    return stamp.at.replace(tzinfo=None)


def in_order(stamps: list[tuple[Row, Stamp]], zone: tzinfo, are_ends: bool) -> list[Timed]:
    """In the hour that comes twice, a time's first row is summer time and its second is not."""
    walls = np.array([wall_time(stamp) for _, stamp in stamps], "datetime64[s]")
    changes = np.diff(walls).astype(np.int64)
    # Days may run newest first while their hours do not, so only short changes count.
    within_day = changes[np.abs(changes) <= 3600]
    if (within_day < 0).sum() > (within_day > 0).sum():
        stamps = stamps[::-1]
    # An end is local to the moment just before it, if the file ends a summer hour at 03:00.
    counts = Counter(stamp.at for _, stamp in stamps if are_ends and not stamp.at.tzinfo)
    just_before = timedelta(seconds=1)
    by_start = any(
        (count > 1 and _is_unclear(at - just_before, zone) and not _is_unclear(at, zone))
        or (_is_skipped(at, zone) and not _is_skipped(at - just_before, zone))
        for at, count in counts.items()
    )
    seen: Counter[datetime] = Counter()
    timed = []
    for row, (at, minutes) in stamps:
        seconds: int | None
        if at.tzinfo:
            seconds = round(at.timestamp())
        else:
            local = at - by_start * just_before
            fold = min(seen[at], 1)
            seen[at] += 1
            seconds = round(local.replace(tzinfo=zone, fold=fold).timestamp()) + by_start
            if _is_unclear(local, zone):
                minutes = None if minutes and minutes > 60 else minutes
            if _is_skipped(local, zone):
                seconds = None
        timed.append(Timed(row, seconds, minutes))
    return sorted(timed, key=lambda each: each.seconds or 0)


def _offset_change(at: datetime, zone: tzinfo) -> float:
    return at.replace(tzinfo=zone, fold=1).timestamp() - at.replace(tzinfo=zone).timestamp()


def _is_unclear(at: datetime, zone: tzinfo) -> bool:
    return _offset_change(at, zone) > 0


def _is_skipped(at: datetime, zone: tzinfo) -> bool:
    return _offset_change(at, zone) < 0
