"""The rules of a shop that a plan breaks."""

from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.instance import Instance


class Breach(NamedTuple):
    """A rule that the job at a position breaks: "release", "firm", "pin" or "forbidden"."""

    position: int
    rule: str
    minutes: float = 0.0  # By how much.


def breaches_of(
    instance: Instance,
    order: Ints,
    lines: list[str],
    starts: Floats,
    ends: Floats,
    forbidden: Flags,
) -> list[Breach]:
    """All but the instance go by position."""
    excesses = {
        "release": instance.releases[order] - starts,
        "firm": ends - instance.deadlines[order],
        "pin": np.abs(starts - instance.fixed_starts[order]),
    }
    found = [
        Breach(int(at), rule, float(excess[at]))
        for rule, excess in excesses.items()
        for at in np.flatnonzero(excess > 1e-5)
    ]
    found += [
        Breach(at, "pin")
        for at, job in enumerate(order)
        if instance.jobs[job].line not in (None, lines[at])
    ]
    return sorted(found + [Breach(int(at), "forbidden") for at in np.flatnonzero(forbidden)])
