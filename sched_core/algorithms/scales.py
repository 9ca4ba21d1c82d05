"""The typical sizes of a move's changes on the paper's problem, from which temperatures are set."""

from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.evaluation import Problem

SAMPLE = 100  # Jobs.
NO_CAMPAIGNS = -1.0
# Jobs of a family trade places at no setup cost, so such problems need less heat to move.
FAMILY_COLD, FAMILY_TWT = 0.22, 0.5


class Scales(NamedTuple):
    setup: float
    energy: float
    twt: float


def typical_change(costs: Floats) -> float:
    """A fifth of how much dearer a successor is than a job's cheapest, on average. A row has one
    job's costs, and the very least of them is that of following itself."""
    second = min(1, costs.shape[1] - 1)
    cheapest = np.partition(costs, second, axis=1)[:, second]
    return float(np.maximum(costs - cheapest[:, None], 0).mean()) / 5


def find_campaign_setup(problem: Problem) -> float:
    """The longest setup that counts as none, if a typical job has several such successors that
    also lead back to it; else NO_CAMPAIGNS. A run of jobs with no more between them is a campaign.
    """
    sample = problem.setup[: min(problem.size, SAMPLE), : problem.size]
    short = 0.15 * float(sample.mean())
    is_short = sample <= short
    is_mutual = is_short & (short >= problem.setup[: problem.size, : len(sample)].T)
    has_families = (
        short > 0 and is_short.sum() > 2.5 * len(sample) and is_mutual.sum() > 0.7 * is_short.sum()
    )
    return short if has_families else NO_CAMPAIGNS


def make_scales(problem: Problem) -> Scales:
    size = problem.size
    setup = typical_change(problem.setup[: min(size, SAMPLE), :size])
    energy = typical_change(problem.energy[: min(size, SAMPLE), :size])
    weight = float(problem.weight[:size].mean())
    if find_campaign_setup(problem) != NO_CAMPAIGNS:
        return Scales(FAMILY_COLD * setup, FAMILY_COLD * energy, FAMILY_TWT * setup * weight or 1.0)
    twt_of_a_job = float(problem.minutes[:size].mean()) * weight
    share = 0.01 if setup else 0.03  # Without setups, this alone sets the temperature.
    return Scales(setup, energy, share * twt_of_a_job or 1.0)
