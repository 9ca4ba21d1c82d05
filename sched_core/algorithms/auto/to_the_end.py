"""`exact`: the true front of a small problem."""

from concurrent.futures import ThreadPoolExecutor

from sched_core.algorithms.auto.search import start_from_rules
from sched_core.algorithms.auto.steps import annealing_steps
from sched_core.algorithms.exact.proving import proof_of
from sched_core.algorithms.exact.subsets import SubsetSearch
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Team
from sched_core.model.settings import Settings

OPENING_ANNEALS_A_JOB = 6


def search(run: Run, _: Settings) -> None:
    """Runs to the end unless time or Stop ends it first; the proof then claims nothing."""
    start_from_rules(run)
    # A good front at the start prunes most labels, and is what an early end returns.
    with ThreadPoolExecutor(run.budget.threads, "greensched-anneal") as helpers:
        team = Team(run, helpers, annealing_steps(run, only_tardiness=False))
        for _job in range(run.problem.size):
            team.work(OPENING_ANNEALS_A_JOB)
            if not run.goes_on():
                return
    subsets = SubsetSearch(run.problem, run.archive)
    while not (subsets.is_proven or subsets.is_stuck) and run.goes_on():
        subsets.step(run.seconds_left)
    if subsets.is_proven:
        run.proof = proof_of(run, whole_front=True)
