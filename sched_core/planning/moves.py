"""Which jobs one plan has moved, against another."""

from bisect import bisect_left

from sched_core.model.schedule import Schedule
from sched_core.planning.openings import sequences_of


def moved_jobs(start: Schedule, schedule: Schedule) -> list[int]:
    """The fewest jobs that must change their line or their place, to make one of the other."""
    return moved_between(sequences_of(start), sequences_of(schedule))


def moved_between(before: list[list[int]], after: list[list[int]]) -> list[int]:
    """On each line, all but a longest rising subsequence of the old places. O(n log n)."""
    moved = []
    for old, new in zip(before, after, strict=True):
        places = {job: at for at, job in enumerate(old)}
        tails: list[int] = []
        links: dict[int, int] = {}
        for place in (places[job] for job in new if job in places):
            length = bisect_left(tails, place)
            links[place] = tails[length - 1] if length else -1
            tails[length : length + 1] = [place]
        staying, place = set(), tails[-1] if tails else -1
        while place >= 0:
            staying.add(old[place])
            place = links[place]
        moved += [job for job in new if job not in staying]
    return moved
