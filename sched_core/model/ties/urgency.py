"""How urgent each job is, where only an order's last operation has a due time, or none has."""

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance


def operation_due_times(instance: Instance) -> Floats:
    """When each job should end for those that follow it to be on time; infinite if none has a due
    time. For the makespan, all are due when the work could be done at best."""
    if not instance.is_tied:
        return instance.due
    network, minutes = instance.network, instance.minutes
    due = instance.due
    if instance.time_objective == "makespan":
        longest = (network.earliest_starts(instance.releases, minutes) + minutes).max()
        due = np.minimum(instance.deadlines, max(longest, minutes.sum() / len(instance.all_lines)))
    return network.latest_ends(np.fmin(due, instance.fixed_starts + minutes), minutes)


def operation_weights(instance: Instance) -> Floats:
    """A job weighs as much as the heaviest that it can make late."""
    if not instance.is_tied:
        return instance.weights
    if instance.time_objective == "makespan":
        return np.ones(len(instance))
    return instance.network.greatest_downstream(instance.weights * np.isfinite(instance.due))
