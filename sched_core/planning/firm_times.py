"""Firm due times that no plan can keep any more, as when a line is down."""

from collections.abc import Mapping

import numpy as np

from sched_core.model.instance import Instance
from sched_core.planning.fixed_starts import LEAST_MOVE, least_detour


def out_of_reach(instance: Instance, starts: Mapping[int, float]) -> list[int]:
    """The firm jobs that end too late even if only the jobs with fixed `starts` come first.

    In the instance, only running jobs have fixed starts.
    """
    if not (firm := np.flatnonzero(np.isfinite(instance.deadlines)).tolist()):
        return []
    running = np.flatnonzero(instance.is_timed).tolist()
    fixed = {job: float(instance.fixed_starts[job]) for job in running} | dict(starts)
    lines = [_BusyLine(instance, line, fixed) for line in range(len(instance.all_lines))]
    return [
        job
        for job in firm
        if not any(line.can_keep(job) for line in lines if instance.allowed[line.number, job])
    ]


class _BusyLine:
    """A line with the jobs that are fixed to it. Times are in its own minutes."""

    def __init__(self, instance: Instance, number: int, fixed: Mapping[int, float]) -> None:
        self.number, self._instance, clock = number, instance, instance.clocks[number]
        starts = clock.to_line(np.array([*fixed.values()], float)).tolist()
        self._starts = dict(zip(fixed, starts, strict=True))
        self._deadlines = clock.to_line(instance.deadlines)
        is_bound = instance.allowed[number] & (instance.allowed.sum(axis=0) == 1)
        self._jobs = sorted((job for job in fixed if is_bound[job]), key=self._starts.__getitem__)

    def can_keep(self, job: int) -> bool:
        start = self._starts[job] if job in self._starts else self._earliest_start(job)
        end = start + self._instance.line_minutes[self.number, job]
        return bool(end <= self._deadlines[job] + LEAST_MOVE)

    def _earliest_start(self, job: int) -> float:
        """In the first gap that is long enough for the job and its changeover."""
        instance, line = self._instance, self.number
        table, minutes = instance.all_lines[line].table, instance.line_minutes[line]

        def start_after(before: int | None) -> float:
            free = 0.0 if before is None else self._starts[before] + minutes[before]
            setup = min(table.setups_after(before)[job], least_detour(instance, line, before, job))
            begin = max(free, instance.line_setup_releases[line, job])
            return float(max(begin + setup, instance.line_releases[line, job]))

        start = start_after(None)
        for fixed in self._jobs:
            if start + minutes[job] <= self._starts[fixed] + LEAST_MOVE:
                break
            start = start_after(fixed)
        return start
