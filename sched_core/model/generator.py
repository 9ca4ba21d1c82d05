"""Random instances after the recipe of Cicirello's benchmark."""

from dataclasses import dataclass

import numpy as np

from sched_core.model.instance import MAX_JOBS, Instance, Job
from sched_core.model.settings import Setting, Settings

MEAN_MINUTES = 100


@dataclass(frozen=True)
class Generation(Settings):
    jobs: int = Setting(60, "Jobs", "How many jobs to make.", 1, MAX_JOBS).field()
    tightness: float = Setting(
        0.6, "τ · due-date tightness", "Raising it makes more jobs late.", 0, 1, 0.1
    ).field()
    due_range: float = Setting(
        0.25, "R · due-date range", "Raising it spreads the due times wider.", 0, 1, 0.25
    ).field()
    setup_severity: float = Setting(
        0.25, "η · setup severity", "Raising it makes setups longer.", 0, 10, 0.25
    ).field()
    seed: int = Setting(1, "Seed", "The same seed gives the same jobs.", 0, 2**32 - 1).field()


def generate(
    jobs: int = Generation.jobs,
    *,
    tightness: float = Generation.tightness,
    due_range: float = Generation.due_range,
    setup_severity: float = Generation.setup_severity,
    seed: int = Generation.seed,
) -> Instance:
    """A made-up instance in whole minutes; the arguments are Cicirello's n, τ, R and η."""
    Generation(jobs, tightness, due_range, setup_severity, seed)
    random = np.random.default_rng(seed)
    minutes = random.integers(50, 150, jobs, endpoint=True)
    weights = random.integers(0, 10, jobs, endpoint=True)
    mean_setup = MEAN_MINUTES * setup_severity
    setups = random.integers(0, round(2 * mean_setup), (jobs + 1, jobs), endpoint=True)
    makespan = jobs * (MEAN_MINUTES + 0.3 * mean_setup)
    mean_due = (1 - tightness) * makespan
    early = random.uniform((1 - due_range) * mean_due, mean_due, jobs)
    late = random.uniform(mean_due, mean_due + due_range * (makespan - mean_due), jobs)
    due = np.where(random.random(jobs) < tightness, early, late).round()
    return Instance(
        [Job(str(j), float(minutes[j]), float(due[j]), float(weights[j])) for j in range(jobs)],
        setups[1:],
        setups[0],
        name=f"generated_{jobs}_jobs_seed_{seed}",
        notes=[f"Made up, with τ = {tightness:g}, R = {due_range:g} and η = {setup_severity:g}."],
    )
