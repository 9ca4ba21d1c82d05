from threading import Event

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.archive import make_archive, points_of
from sched_core.algorithms.exact import least_energy, subsets
from sched_core.model.evaluation import make_problem
from tests.helpers import SHARED, enumerated_front, front_of, needs_shared, random_problem


def finish(prover):
    while not (prover.is_proven or prover.is_stuck):
        prover.step(60)
    return prover


@pytest.mark.parametrize("seed", range(28))
def test_against_enumeration(seed, monkeypatch):
    instance, machine = random_problem(seed, 1 + seed % 7)
    expected = enumerated_front(instance, machine)
    for algorithm in ("exact", "auto"):
        result = sc.solve(instance, algorithm, machine=machine, iterations=100)
        assert front_of(result) == expected
        assert result.proof.whole_front

    # Each half must also do it alone: the annealer would hide a label pruned in error.
    problem = make_problem(instance, machine)
    archive = make_archive(problem)
    assert finish(subsets.SubsetSearch(problem, archive)).is_proven
    assert points_of(archive) == pytest.approx(np.array(expected))
    monkeypatch.setattr(subsets, "MOST_JOBS", 0)
    assert front_of(sc.solve(instance, machine=machine, iterations=200)) == expected


@pytest.mark.parametrize("seed", range(24))
def test_least_energy_agrees_with_the_subset_search(seed, monkeypatch):
    monkeypatch.setattr(least_energy, "FIRST_ARCS_A_NODE", 1)
    instance, machine = random_problem(seed, 13)
    problem = make_problem(instance, machine)
    least = front_of(sc.solve(instance, "exact", machine=machine))[-1][1]
    prover = least_energy.LeastEnergy(problem, make_archive(problem))
    while not (prover.is_proven or prover.is_stuck):
        assert prover.bound - 1e-6 <= least <= prover.best + 1e-6
        prover.step(60)
    assert (prover.bound, prover.best) == pytest.approx((least, least))


def test_nothing_is_claimed_without_proof(monkeypatch):
    cancel = Event()
    cancel.set()
    stopped = sc.solve(sc.generate(18), "exact", cancel=cancel)
    assert stopped.front
    assert not stopped.proof.whole_front
    monkeypatch.setattr(subsets, "MOST_LABELS", 2)
    assert not sc.solve(sc.generate(15, setup_severity=1), "exact").proof.whole_front
    early = sc.solve(sc.generate(100, setup_severity=0.75), cancel=cancel)
    assert not early.proof.least_energy
    assert 0 < early.proof.gap_kwh_bound < early.front[-1].gap_kwh


def test_auto_beats_the_baselines_at_both_ends_of_a_long_problem():
    instance = sc.generate(300)
    ends = sc.solve(instance, iterations=300).points.min(axis=0)
    for baseline in ("iaco", "aco", "nsga2", "atcs"):
        assert (ends < sc.solve(instance, baseline, iterations=3).points.min(axis=0)).all()


@needs_shared
def test_auto_reaches_both_published_ends():
    instance = sc.read(SHARED / "wtsds" / "wt_sds_41.instance")
    front = sc.solve(instance, iterations=300)
    assert (front_of(front)[-1][1], front.proof.least_energy) == (63, True)
    assert not front.proof.whole_front
    assert sc.solve(instance, iterations=5000, focus="tardiness").front[0].twt == 69102


@needs_shared
def test_auto_gets_past_a_light_job_that_is_always_left_late():
    """Anneals on the true weights all end at 1,019, with one job of weight 1 late."""
    instance = sc.read(SHARED / "wtsds" / "wt_sds_24.instance")
    assert sc.solve(instance, iterations=12_000, focus="tardiness").front[0].twt < 950
