"""`exact`: the true front of a small problem."""

from sched_core.algorithms.auto.search import start_from_rules
from sched_core.algorithms.auto.workers import annealing_workers
from sched_core.algorithms.exact.proving import prove_whole_front
from sched_core.algorithms.exact.subsets import SubsetSearch
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Team
from sched_core.model.settings import Settings

OPENING_ANNEALS_A_JOB = 6


def search(run: Run, _: Settings) -> None:
    start_from_rules(run)
    # A good front at the start prunes most labels, and is what an early end returns.
    with Team(run, run.archive, annealing_workers(run, only_tardiness=False)) as team:
        for _job in range(run.problem.size):
            team.work(OPENING_ANNEALS_A_JOB)
            if not run.goes_on():
                return
    prove_whole_front(run, SubsetSearch(run.problem, run.archive))
