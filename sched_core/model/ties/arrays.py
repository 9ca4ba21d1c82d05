"""What ties a shop's lines together, as plain arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sched_core.model.arrays import Order, Records, record_type
from sched_core.model.instance import Instance
from sched_core.model.rules.needs import exclusive_resources

# A job's parts of `Ties.jobs` and `Ties.needs`, each from its first index up to its stop.
LINKS = record_type(
    first_predecessor=np.uint32,
    stop_predecessor=np.uint32,
    first_follower=np.uint32,
    stop_follower=np.uint32,
    first_need=np.uint32,
    stop_need=np.uint32,
    wait_after=float,
)
CREW = record_type(first_need=np.uint32, stop_need=np.uint32)  # Of a line's changeovers.
NEED = record_type(resource=np.uint64, units=float)
RESOURCE = record_type(capacity=float, is_exclusive=bool, first_use=int)
# A crew that keeps to its turns passes each line's delay on to all others, which hampers a search.
# So it takes any gap, but in a shop so small that every order of its work can be tried.
MOST_JOBS_WITH_CREWS_IN_TURN = 12


class Ties(NamedTuple):
    links: Records  # LINKS by job.
    jobs: Order  # All jobs' predecessors, and then their followers.
    choices: Order  # By job: the number of lines that may run it, and then those lines.
    crews: Records  # CREW by line.
    needs: Records  # NEED
    resources: Records  # RESOURCE
    has_shared_resources: bool  # Some are not exclusive.
    most_uses: int  # Of all resources, in one plan.
    by_makespan: bool  # It then stands where the searches have the tardiness.


def make_ties(instance: Instance) -> Ties:
    size, network = len(instance), instance.network
    links, crews = np.zeros(size, LINKS), np.zeros(len(instance.all_lines), CREW)
    links["wait_after"] = network.waits
    linked: list[int] = []
    _append_parts(linked, network.predecessors, links, "predecessor")
    _append_parts(linked, network.followers, links, "follower")

    numbers = {name: at for at, name in enumerate(instance.capacities)}
    named: list[tuple[str, float]] = []
    _append_parts(named, [job.needs for job in instance.jobs], links, "need")
    by_jobs = len(named)
    _append_parts(named, [line.changeover_needs for line in instance.all_lines], crews, "need")
    needs = np.array([(numbers[name], units) for name, units in named], NEED)

    needed = needs["resource"].astype(np.int64)
    most_uses = np.bincount(needed[:by_jobs], minlength=len(numbers))
    most_uses[needed[by_jobs:]] += size
    resources = np.zeros(len(numbers), RESOURCE)
    resources["capacity"] = list(instance.capacities.values())
    resources["is_exclusive"] = np.isin(list(numbers), list(exclusive_resources(instance)))
    if size > MOST_JOBS_WITH_CREWS_IN_TURN:
        resources["is_exclusive"][needed[by_jobs:]] = False
    resources["first_use"] = most_uses.cumsum() - most_uses
    allowed = instance.allowed.T
    choices = np.column_stack([allowed.sum(axis=1), np.argsort(~allowed, axis=1, kind="stable")])
    return Ties(
        choices=np.ascontiguousarray(choices, np.uint16),
        links=links,
        jobs=np.array(linked, np.uint16),
        crews=crews,
        needs=needs,
        resources=resources,
        has_shared_resources=not resources["is_exclusive"].all(),
        most_uses=int(most_uses.sum()),
        by_makespan=instance.time_objective == "makespan",
    )


def _append_parts(
    joined: list[Any], parts: Sequence[Sequence[Any]], owners: Records, what: str
) -> None:
    stops = len(joined) + np.cumsum([len(part) for part in parts])
    owners[f"first_{what}"], owners[f"stop_{what}"] = np.append(len(joined), stops[:-1]), stops
    joined.extend(each for part in parts for each in part)
