"""`auto`: the exact front where that fits the budget, else annealing and least-energy proof."""

from dataclasses import dataclass

import numpy as np

from sched_core.algorithms.archive import least_spent, offer_order
from sched_core.algorithms.atcs import make_atcs, sort_by_index
from sched_core.algorithms.auto.campaigns import offer_rounds
from sched_core.algorithms.auto.ties import break_ties
from sched_core.algorithms.auto.workers import (
    MOST_FAMILY_JOBS_TO_BREED,
    MOST_JOBS_TO_BREED,
    annealing_workers,
)
from sched_core.algorithms.baselines import rules
from sched_core.algorithms.exact import subsets
from sched_core.algorithms.exact.least_energy import LeastEnergy
from sched_core.algorithms.exact.proving import Prover, Proving, proof_of
from sched_core.algorithms.run import FIRST_PLANS_SHARE, Run
from sched_core.algorithms.scales import NO_CAMPAIGNS, find_campaign_setup
from sched_core.algorithms.team import Team
from sched_core.model.evaluation import Problem
from sched_core.model.instance import MAX_JOBS
from sched_core.model.result import Proof
from sched_core.model.settings import Setting, Settings

# Proofs may take this share of a time budget; the subset search, which ends the run, more.
ENERGY_SHARE, SUBSET_SHARE = 0.4, 0.8
BETTER_TOUR = 0.98  # A least energy this much lower is worth building rounds from again.
ENERGY_SHARE_A_SECOND = 0.1  # A short run gains more from annealing.
# Factors on ATCS's rates for setups and for slack, the most useful first.
ATCS_VARIANTS = [(1, 1), (4, 0.2), (16, 1), (64, 0.05), (4, 4), (2, 0.05), (16, 0.2), (1, 4)]
TOYS = (  # For the subset search, for breeding and for windows; see `Algorithm.toys`.
    (8, range(subsets.MOST_JOBS + 1)),
    (24, range(MOST_FAMILY_JOBS_TO_BREED + 1)),
    (MOST_JOBS_TO_BREED + 10, range(MOST_JOBS_TO_BREED + 1, MAX_JOBS + 1)),
)


@dataclass(frozen=True)
class AutoParameters(Settings):
    focus: str = Setting(
        "front",
        "Focus",
        "'time' spends the whole budget on the least-late schedule, or on the least makespan "
        "where that counts. 'tardiness' is the same.",
        choices=("front", "time", "tardiness"),
    ).field()


def search(run: Run, parameters: AutoParameters) -> None:
    problem = run.problem
    energy_is_fixed = _energy_is_fixed(problem)
    only_tardiness = parameters.focus != "front" or energy_is_fixed
    start_from_rules(run)
    energy, exact = None, None
    provers: list[tuple[Prover, float]] = []
    if energy_is_fixed or not only_tardiness:
        energy = LeastEnergy(problem, run.archive)
        share = min(ENERGY_SHARE, ENERGY_SHARE_A_SECOND * (run.budget.seconds or 1))
        provers.append((energy, share))
    if problem.size <= subsets.MOST_JOBS:
        exact = subsets.SubsetSearch(problem, run.archive)
        provers.append((exact, SUBSET_SHARE))
    campaign_setup, rounds_below = find_campaign_setup(problem), np.inf
    with Team(run, run.archive, annealing_workers(run, only_tardiness)) as team:
        proving = Proving(run, team, provers)
        for iterations in team.rounds():
            if campaign_setup != NO_CAMPAIGNS and least_spent(run.archive) < rounds_below:
                rounds_below = BETTER_TOUR * least_spent(run.archive)
                offer_rounds(problem, run.archive, campaign_setup)
            team.work(iterations)
            proving.take_turn()
            run.proof = _proof(run, energy, exact)
            if run.proof.whole_front:
                break
    break_ties(run)


def start_from_rules(run: Run) -> None:
    problem = run.problem
    for rule in (rules.as_listed, rules.earliest_due_date, rules.weighted_shortest_first):
        offer_order(run.archive, problem, rule(problem))
    atcs = make_atcs(problem)
    for setups, slack in ATCS_VARIANTS:
        order = rules.as_listed(problem)
        varied = atcs._replace(
            setup_rate=setups * atcs.setup_rate, slack_rate=slack * atcs.slack_rate
        )
        sort_by_index(problem, varied, order)
        offer_order(run.archive, problem, order)
        if run.progress > FIRST_PLANS_SHARE:
            return


def _energy_is_fixed(problem: Problem) -> bool:
    """Whether all sequences use the same energy, as they do without setups."""
    between = problem.energy[:-1, :-1][~np.eye(problem.size, dtype=bool)]
    return problem.size == 1 or bool(np.ptp(between) == 0 and np.ptp(problem.energy[-1, :-1]) == 0)


def _proof(run: Run, energy: LeastEnergy | None, exact: subsets.SubsetSearch | None) -> Proof:
    if exact and exact.is_proven:
        return proof_of(run, whole_front=True)
    if energy and energy.is_proven:
        # One schedule with nothing late and the least energy leaves no other to find.
        is_ideal = run.archive.size[0] == 1 and run.archive.twt[0] <= run.problem.twt_noise
        # The subset search may still find one of those with less changeover time.
        may_break_tie = exact is not None and not exact.is_stuck
        return proof_of(run, whole_front=bool(is_ideal) and not may_break_tie, least=True)
    return proof_of(run, bound=energy.bound if energy else None)
