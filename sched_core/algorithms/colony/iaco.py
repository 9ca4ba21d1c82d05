"""IACO, the improved ant colony of doi:10.1177/00202940211064243."""

from dataclasses import dataclass, replace

from sched_core.algorithms.colony.aco import BETA, Q0, AcoParameters, Q
from sched_core.algorithms.colony.kernels import run_colony
from sched_core.algorithms.run import Run
from sched_core.model.instance import MAX_JOBS
from sched_core.model.settings import Setting


@dataclass(frozen=True)
class IacoParameters(AcoParameters):
    beta: float = replace(BETA, default=0.5).field()
    q0: float = replace(Q0, default=0.3).field()
    q: float = replace(Q, default=1.0).field()
    r: int = Setting(
        59,
        "r · exchange reach",
        "Raising it lets local search swap jobs that are further apart, at more time an ant. "
        "It acts as at most the number of jobs less one.",
        1,
        MAX_JOBS,
    ).field()
    two_matrices: bool = Setting(
        True, "Two matrices", "Without this, both objectives share one matrix.", advanced=True
    ).field()
    differential: bool = Setting(
        True, "Differential update", "Without this, ants lay the classic deposit.", advanced=True
    ).field()
    local_search: bool = Setting(
        True, "Local search", "Without this, sequences stay as the ants built them.", advanced=True
    ).field()


def search(run: Run, parameters: IacoParameters) -> None:
    reach = parameters.r if parameters.local_search else 0
    settings = parameters.for_kernels(reach, parameters.differential)
    run_colony(run, settings, parameters.ants, matrices=2 if parameters.two_matrices else 1)
