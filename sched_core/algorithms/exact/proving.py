"""Proofs beside a search, and what they claim."""

from typing import Protocol

import numpy as np

from sched_core.algorithms.archive import least_spent
from sched_core.algorithms.run import Run
from sched_core.algorithms.team import Team
from sched_core.model.pricing import CHANGEOVERS, ENERGY
from sched_core.model.result import Proof

LONGEST_PROOF_STEP = 3.0  # Seconds: Stop waits for a step to end.


class Prover(Protocol):
    is_stuck: bool  # It has reached a limit, and will prove nothing more.
    steps_a_turn: int
    least_step_seconds: float  # With no more time than this, a step is not worth beginning.

    @property
    def is_proven(self) -> bool: ...

    def step(self, seconds: float) -> None: ...


class Proving:
    """Gives the provers their turns, one prover after the other, between rounds of annealing."""

    def __init__(self, run: Run, team: Team, provers: list[tuple[Prover, float]]) -> None:
        """A prover has turns until all together have used its share of a time budget."""
        self._run, self._team, self._provers = run, team, provers
        self._seconds_used = 0.0

    def take_turn(self) -> None:
        run = self._run
        for prover, share in self._provers:
            for _ in range(prover.steps_a_turn):
                if prover.is_proven or prover.is_stuck or run.cancelled:
                    break
                seconds, began = np.inf, run.seconds
                if run.budget.seconds:
                    allowed = share * run.budget.seconds - self._seconds_used
                    seconds = min(allowed, run.seconds_left, LONGEST_PROOF_STEP)
                    if seconds <= prover.least_step_seconds:
                        break
                with self._team.helping():
                    prover.step(seconds)
                self._seconds_used += run.seconds - began


def prove_whole_front(run: Run, prover: Prover) -> None:
    """Unless time, Stop or the prover's limit ends it first; the run then claims nothing."""
    while not (prover.is_proven or prover.is_stuck) and run.goes_on():
        prover.step(run.seconds_left)
    if prover.is_proven:
        run.proof = proof_of(run, whole_front=True)


def proof_of(
    run: Run, *, whole_front: bool = False, least: bool = False, bound: float | None = None
) -> Proof:
    """`least` and `bound`, which is in the archive's unit, are about the second objective."""
    if least or whole_front:
        assert run.findings
        least, bound = True, least_spent(run.findings.archive)
    shown = None if bound is None else bound / 60
    if run.objective == CHANGEOVERS:
        return Proof(whole_front, least_setups=least, setup_minutes_bound=shown)
    return Proof(whole_front, least, shown if run.objective == ENERGY else None)
