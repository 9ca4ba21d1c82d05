"""Proofs beside a search, and what they claim."""

from typing import Protocol

import numpy as np

from sched_core.algorithms.exact.least_energy import LeastEnergy
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import ITERATIONS_A_ROUND, Team
from sched_core.model.pricing import CHANGEOVERS, ENERGY
from sched_core.model.result import Proof

LONGEST_PROOF_STEP = 3.0  # Seconds: Stop waits for a step to end.
SHORTEST_PROGRAMME = 0.01  # Setting one up takes about as long.


class Prover(Protocol):
    is_stuck: bool

    @property
    def is_proven(self) -> bool: ...

    def step(self, seconds: float) -> None: ...


class Proving:
    """Gives the provers their turns, one prover after the other, between rounds of annealing."""

    def __init__(self, run: Run, team: Team, provers: list[tuple[Prover, float]]) -> None:
        self._run, self._team, self._provers = run, team, provers
        self._spent = 0.0

    def take_turn(self) -> None:
        run = self._run
        for prover, share in self._provers:
            steps = 1 if isinstance(prover, LeastEnergy) else 4 * ITERATIONS_A_ROUND
            while steps and not (prover.is_proven or prover.is_stuck or run.cancelled):
                seconds, began = np.inf, run.seconds
                if run.budget.seconds:
                    allowed = share * run.budget.seconds - self._spent
                    seconds = min(allowed, run.seconds_left, LONGEST_PROOF_STEP)
                    if seconds <= SHORTEST_PROGRAMME * isinstance(prover, LeastEnergy):
                        break
                with self._team.helping():
                    prover.step(seconds)
                self._spent += run.seconds - began
                steps -= 1


def proof_of(
    run: Run, *, whole_front: bool = False, least: bool = False, bound: float | None = None
) -> Proof:
    """`least` and `bound`, which is in the archive's unit, are about the second objective."""
    if least or whole_front:
        least, bound = True, float(run.archive.energy[run.archive.size[0] - 1])
    shown = None if bound is None else bound / 60
    if run.objective == CHANGEOVERS:
        return Proof(whole_front, least_setups=least, setup_minutes_bound=shown)
    return Proof(whole_front, least, shown if run.objective == ENERGY else None)
