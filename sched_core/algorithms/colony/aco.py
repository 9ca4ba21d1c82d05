"""Traditional ACO: one matrix, the classic deposit and no local search."""

from dataclasses import dataclass

from sched_core.algorithms.colony.kernels import ColonySettings, run_colony
from sched_core.algorithms.run import Run
from sched_core.model.settings import Setting, Settings

ALPHA = Setting(
    1.0, "α · pheromone weight", "Raising it makes ants follow earlier ants more.", 0, 1000, 0.5
)
BETA = Setting(
    2.0, "β · heuristic weight", "Raising it makes ants follow the ATCS rule more.", 0, 1000, 0.5
)
RHO = Setting(0.1, "ρ · evaporation", "Raising it makes the colony forget sooner.", 0, 1, 0.05)
Q0 = Setting(
    0.9,
    "q0 · greediness",
    "Raising it makes ants take the best-looking job more often.",
    0,
    1,
    0.05,
)
Q = Setting(
    0.01, "Q · deposit", "Raising it lays more pheromone an iteration.", 0, 1e6, 0.1, advanced=True
)


@dataclass(frozen=True)
class AcoParameters(Settings):
    """Both colonies' defaults come from tuning; docs/paper.md has the method."""

    alpha: float = ALPHA.field()
    beta: float = BETA.field()
    rho: float = RHO.field()
    q0: float = Q0.field()
    ants: int = Setting(
        30, "Ants", "Raising it gives fewer, broader iterations.", 1, 10_000, advanced=True
    ).field()
    tau0: float = Setting(
        1.0,
        "τ0 · initial pheromone",
        "Raising it makes the colony explore for longer.",
        1e-6,
        1e6,
        0.1,
        advanced=True,
    ).field()
    q: float = Q.field()

    def for_kernels(self, reach: int = 0, differential: bool = False) -> ColonySettings:
        # Floats throughout: alpha=1 must not compile a second kernel.
        return ColonySettings(
            alpha=float(self.alpha),
            beta=float(self.beta),
            rho=float(self.rho),
            q0=float(self.q0),
            q=float(self.q),
            tau0=float(self.tau0),
            reach=int(reach),
            differential=differential,
        )


def search(run: Run, parameters: AcoParameters) -> None:
    run_colony(run, parameters.for_kernels(), parameters.ants, matrices=1)
