"""Firm due times that no plan can keep any more, as when a line is down."""

from collections.abc import Mapping

import numpy as np

from sched_core.model.instance import Instance
from sched_core.planning.fixed_starts import LEAST_MOVE, FixedJobs


def out_of_reach(instance: Instance, starts: Mapping[int, float]) -> list[int]:
    """The firm jobs that end too late even if only the jobs with fixed `starts` come first.

    In the instance, only running jobs have fixed starts.
    """
    if not (firm := np.flatnonzero(np.isfinite(instance.deadlines)).tolist()):
        return []
    fixed = FixedJobs(instance)
    for job in sorted(starts, key=starts.__getitem__):
        fixed.add(job, starts[job])
    return [job for job in firm if fixed.earliest_end(job) > instance.deadlines[job] + LEAST_MOVE]
