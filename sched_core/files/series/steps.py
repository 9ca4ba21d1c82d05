"""From values at moments to a series of steps, with its gaps."""

from collections import Counter
from dataclasses import replace
from datetime import tzinfo
from itertools import groupby

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.model.arrays import Floats, Ints
from sched_core.model.calendar import clock
from sched_core.model.prices import Series
from sched_core.plurals import counted

HOUR = 3600
SHORTEST_RUN = 4  # Equal distances in a row that show a step's length, not missing values.


def make_series(
    name: str, moments: Ints, values: Floats, stated: Floats, zone: tzinfo, are_ends: bool
) -> Series:
    """`stated` holds each step's length in seconds, or NaN where it must be inferred."""
    if are_ends:  # Backwards in time, ends are starts.
        edges, steps = _steps(name, -moments[::-1], values[::-1], stated[::-1])
        return Series(-edges[::-1], steps[::-1], zone)
    return Series(*_steps(name, moments, values, stated), zone)


def _steps(name: str, starts: Ints, values: Floats, stated: Floats) -> tuple[Ints, Floats]:
    if len(starts) == 1 and np.isnan(stated[0]):
        raise InputError(
            f"{name} has only one value, so the length of a step is unknown. Add rows."
        )
    distances = np.append(np.diff(starts), np.inf)
    lengths = np.where(np.isnan(stated), _inferred_lengths(np.diff(starts)), stated)
    ends = starts + np.minimum(lengths, distances).astype(np.int64)
    edges = np.unique(np.concatenate([starts, ends]))
    steps = np.full(len(edges) - 1, np.nan)
    steps[np.searchsorted(edges, starts)] = values
    return edges, steps


def _inferred_lengths(distances: Ints) -> Floats:
    """The step in force at each start. It may change midway; an odd longer distance is a gap."""
    if not len(distances):
        return np.full(1, np.nan)
    usual = min(Counter(distances.tolist()).most_common(), key=lambda each: (-each[1], each[0]))[0]
    lengths, at = np.full(len(distances) + 1, np.nan), 0
    for distance, run in groupby(distances.tolist()):
        count = len(list(run))
        if count >= SHORTEST_RUN and (distance <= HOUR or distance == usual):
            lengths[at : at + count] = distance
        at += count
    if not len(known := np.flatnonzero(~np.isnan(lengths))):
        lengths[:] = usual
    else:
        latest = (np.searchsorted(known, np.arange(len(lengths)), side="right") - 1).clip(0)
        lengths = lengths[known[latest]]
    # The day on which the clocks go back has 25 hours.
    lengths[:-1][(lengths[:-1] == 24 * HOUR) & (distances == 25 * HOUR)] += HOUR
    return lengths


def with_gaps_filled(series: Series, findings: Findings) -> Series:
    gaps = np.isnan(series.values)
    if gaps.any():
        hours = np.diff(series.edges)[gaps].sum() / HOUR
        count = counted(int(gaps.sum()), "gap")
        findings.notes.append(
            f"The last value is carried forward over {count}, {hours:,g} h in all."
        )
    if gaps[0]:
        findings.notes.append("The first value is carried back to the file's first row.")
    known = np.maximum.accumulate(np.where(gaps, np.argmin(gaps), np.arange(len(gaps))))
    return replace(series, values=series.values[known])


def describe_steps(series: Series) -> list[str]:
    gaps = np.flatnonzero(np.isnan(series.values))
    lengths = np.unique(np.delete(np.diff(series.edges), gaps) // 60)
    notes = [f"Steps last {listing([f'{length:,}' for length in lengths], 4)} minutes."]
    if len(gaps):
        spans = [
            f"{clock(series.times[at], with_year=True)} to {clock(series.times[at + 1])}"
            for at in gaps[:6]
        ]
        more = f"; and {len(gaps) - 6:,} more" if len(gaps) > 6 else ""
        notes.append(
            f"Gaps with no value, which no plan may touch: {'; '.join(spans)}{more}. The last "
            "value can be carried over them (--fill-gaps)."
        )
    return notes
