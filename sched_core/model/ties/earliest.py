"""The earliest start of each job of a tied plan whose lines and sequences are given.

It is plain Python, so that a page waits for no compiler, and it shares no code with the searches'
`timetable`.
"""

import heapq
from collections import defaultdict

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.line import LineClock
from sched_core.model.rules.needs import UNIT_NOISE, Use, exclusive_resources
from sched_core.model.rules.rule import TOLERANCE_MINUTES
from sched_core.model.sequencing import Sequencing


def earliest_starts(plan: Sequencing, releases: Floats, turns: Floats | None) -> Floats:
    """By position and in each line's minutes, as `releases` are.

    Jobs get a resource by their `turns`, the lowest first; with none, in the order in which they
    are ready. A job with a fixed start has its resources reserved. Where a line runs a job ahead of
    one that it follows, the job does not wait for that one, and so breaks the rule.
    """
    return _Timing(plan, releases, turns).starts()


class _Timing:
    def __init__(self, plan: Sequencing, releases: Floats, turns: Floats | None) -> None:
        instance = plan.instance
        self._instance, self._turns = instance, turns
        self._jobs, self._lines = plan.order.tolist(), plan.line_of.tolist()
        self._setups, self._minutes = plan.setups.tolist(), plan.minutes.tolist()
        self._is_first = plan.is_first.tolist()
        self._positions = np.argsort(plan.order).tolist()
        self._is_timed = instance.is_timed[plan.order].tolist()
        self._starts = releases.tolist()  # A job's earliest so far, until it is placed.
        self._exclusive = exclusive_resources(instance)
        self._uses: dict[str, list[Use]] = defaultdict(list)
        self._last_ends: dict[str, float] = defaultdict(float)  # Of the uses that had their turn.

    def starts(self) -> Floats:
        network, size = self._instance.network, len(self._jobs)
        for at in np.flatnonzero(self._is_timed).tolist():
            for name, use in self._uses_at(at, self._starts[at]):
                self._uses[name].append(use)
        awaited = [
            len(network.predecessors[job]) + (not is_first)
            for job, is_first in zip(self._jobs, self._is_first, strict=True)
        ]
        for at in np.flatnonzero(self._is_first).tolist():
            self._starts[at] = max(self._starts[at], self._setups[at])
        queue = sorted((self._turn(at), at) for at in range(size) if not awaited[at])
        unplaced = dict.fromkeys(range(size))
        while unplaced:
            at = heapq.heappop(queue)[1] if queue else self._in_a_circle(unplaced)
            del unplaced[at]
            for later, ready in self._place(at):
                if later in unplaced:
                    self._starts[later] = max(self._starts[later], ready)
                    awaited[later] -= 1
                    if not awaited[later]:
                        heapq.heappush(queue, (self._turn(later), later))
        return np.array(self._starts)

    def _turn(self, at: int) -> float:
        if self._turns is not None:
            return float(self._turns[at])
        return _to_plant(self._clock(at), max(self._starts[at] - self._setups[at], 0.0))

    def _clock(self, at: int) -> LineClock:
        return self._instance.clocks[int(self._lines[at])]

    def _in_a_circle(self, unplaced: dict[int, None]) -> int:
        """A job that is next on its line, and waits in the end for itself."""
        at, seen = next(iter(unplaced)), set()
        while at not in seen:
            seen.add(at)
            earlier = self._instance.network.predecessors[self._jobs[at]]
            at = next(self._positions[job] for job in earlier if self._positions[job] in unplaced)
            while not self._is_first[at] and at - 1 in unplaced:
                at -= 1
        return at

    def _place(self, at: int) -> list[tuple[int, float]]:
        """Returns the positions that wait for this one, and when each may then start."""
        if not self._is_timed[at]:
            self._take_resources(at)
        job, network = self._jobs[at], self._instance.network
        end = self._starts[at] + self._minutes[at]
        later = []
        if network.followers[job]:
            done = _to_plant(self._clock(at), end, ending=self._minutes[at] > 0)
            handover = done + network.waits[job]
            positions = [self._positions[each] for each in network.followers[job]]
            later = [(each, _to_line(self._clock(each), handover)) for each in positions]
        if at + 1 < len(self._jobs) and not self._is_first[at + 1]:
            later.append((at + 1, end + self._setups[at + 1]))
        return later

    def _take_resources(self, at: int) -> None:
        while True:
            uses = self._uses_at(at, self._starts[at])
            own: dict[str, list[Use]] = defaultdict(list)
            retry = 0.0
            for name, use in reversed(uses):  # The changeover's come on top of the job's own.
                retry = max(retry, self._next_chance(name, use, own[name]))
                own[name].append(use)
            if not retry:
                break
            self._starts[at] = _to_line(self._clock(at), retry) + self._setups[at]
        for name, use in uses:
            self._uses[name].append(use)
            self._last_ends[name] = max(self._last_ends[name], use.end)

    def _uses_at(self, at: int, start: float) -> list[tuple[str, Use]]:
        instance, clock = self._instance, self._clock(at)
        crew = instance.all_lines[self._lines[at]].changeover_needs if self._setups[at] else ()
        needs = instance.jobs[self._jobs[at]].needs if self._setups[at] + self._minutes[at] else ()
        if not (crew or needs):
            return []
        begin = _to_plant(clock, max(start - self._setups[at], 0.0))
        setup_end = _to_plant(clock, start, ending=True)
        end = _to_plant(clock, start + self._minutes[at], ending=True)
        for_changeover = [(name, Use(begin, setup_end, units, at)) for name, units in crew]
        return for_changeover + [(name, Use(begin, end, units, at)) for name, units in needs]

    def _next_chance(self, name: str, use: Use, own: list[Use]) -> float:
        """0 if the use fits, and else the next time at which it could begin."""
        begin, end = use.begin + TOLERANCE_MINUTES, use.end - TOLERANCE_MINUTES
        if name in self._exclusive and self._last_ends[name] > begin:
            return self._last_ends[name]
        room = self._instance.capacities[name] - use.units - sum(each.units for each in own)
        others = [each for each in self._uses[name] if each.end > begin and each.begin < end]
        for time in {max(each.begin + TOLERANCE_MINUTES, begin) for each in others}:
            holding = [each for each in others if each.begin < time < each.end]
            if holding and sum(each.units for each in holding) > room + UNIT_NOISE:
                return min(each.end for each in others)
        return 0.0


def _to_line(clock: LineClock, minute: float) -> float:
    return float(clock.to_line(np.array([minute]))[0]) if clock.is_own else float(minute)


def _to_plant(clock: LineClock, minute: float, *, ending: bool = False) -> float:
    return float(clock.to_plant(np.array([minute]), ending=ending)[0]) if clock.is_own else minute
