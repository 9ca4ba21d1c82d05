"""Which job follows which, and the times that follow from that alone."""

from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from sched_core.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Network:
    """All by job. The methods take each job's minutes, and need a network with no circle."""

    predecessors: list[list[int]]
    waits: Floats  # After the job, before its followers may start.

    @cached_property
    def followers(self) -> list[list[int]]:
        followers: list[list[int]] = [[] for _ in self.predecessors]
        for job, earlier in enumerate(self.predecessors):
            for each in earlier:
                followers[each].append(job)
        return followers

    @cached_property
    def in_order(self) -> list[int]:
        """Each job after those that it follows."""
        return list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())

    def with_sequences(self, sequences: list[list[int]]) -> "Network":
        """In which each job also follows the one before it on its line."""
        predecessors = list(self.predecessors)
        for jobs in sequences:
            for before, job in pairwise(jobs):
                predecessors[job] = [*predecessors[job], before]
        return Network(predecessors, self.waits)

    def circle(self) -> list[int]:
        """Jobs that each follow the one before, the last being the first again; or none."""
        try:
            _ = self.in_order
        except CycleError as error:
            return list(error.args[1])
        return []

    @cached_property
    def orders(self) -> Ints:
        """A number that the jobs share which are linked, as the operations of one order are."""
        numbers, count = np.full(len(self.predecessors), -1), 0
        for first in range(len(numbers)):
            if numbers[first] < 0:
                numbers[first], unvisited = count, [first]
                while unvisited:
                    job = unvisited.pop()
                    linked = self.predecessors[job] + self.followers[job]
                    unvisited += [each for each in linked if numbers[each] < 0]
                    numbers[linked] = count
                count += 1
        return numbers

    def earliest_starts(self, releases: Floats, minutes: Floats) -> Floats:
        """If no job ever waited for a line or a resource."""
        starts, lengths = releases.tolist(), (minutes + self.waits).tolist()
        for job in self.in_order:
            for earlier in self.predecessors[job]:
                starts[job] = max(starts[job], starts[earlier] + lengths[earlier])
        return np.array(starts)

    def latest_ends(self, due: Floats, minutes: Floats) -> Floats:
        """At which the job and all that follow it could still end by their times in `due`."""
        ends, lengths, waits = due.tolist(), minutes.tolist(), self.waits.tolist()
        for job in reversed(self.in_order):
            for later in self.followers[job]:
                ends[job] = min(ends[job], ends[later] - lengths[later] - waits[job])
        return np.array(ends)

    def greatest_downstream(self, values: Floats) -> Floats:
        """Of the job's value and those of all that follow it."""
        greatest = values.tolist()
        for job in reversed(self.in_order):
            for later in self.followers[job]:
                greatest[job] = max(greatest[job], greatest[later])
        return np.array(greatest)

    def sorted_by(self, keys: Floats) -> Ints:
        """The jobs by rising key, but each after those that it follows."""
        ranks = np.argsort(np.argsort(keys, kind="stable")).astype(float).tolist()
        step = 0.5 / len(ranks)
        for job in self.in_order:
            for earlier in self.predecessors[job]:
                ranks[job] = max(ranks[job], ranks[earlier] + step)
        return np.argsort(ranks, kind="stable")
