"""Order books with product families."""

import numpy as np

import sched_core as sc
from sched_core.algorithms.archive import make_archive, offer_order, rows_of
from sched_core.algorithms.auto.campaigns import offer_rounds
from sched_core.algorithms.scales import find_campaign_setup
from sched_core.model.evaluation import make_problem
from sched_core.model.pricing import CHANGEOVERS


def test_rounds_of_campaigns_lead_from_the_fewest_changeovers_to_no_lateness():
    families = np.arange(60) % 3
    setups = 20.0 * (families[:, None] != families)
    jobs = [sc.Job(f"J{at}", 30, 300 + 40 * at) for at in range(60)]
    instance = sc.Instance(jobs, setups)
    problem = make_problem(instance, sc.Machine(), CHANGEOVERS)
    archive = make_archive(problem)
    offer_order(archive, problem, np.argsort(families, kind="stable").astype(np.uint16))
    offer_rounds(problem, archive, find_campaign_setup(problem))
    front = [sc.Schedule(instance, order) for order in rows_of(archive)]
    assert len(front) >= 3
    assert (front[0].twt, front[-1].setup_minutes) == (0, 40)
    assert front[0].setup_minutes < 400  # By due time alone, it is 1,180.
