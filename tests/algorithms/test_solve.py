"""What every algorithm promises."""

import subprocess
import sys
from threading import Event

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms import run
from sched_core.algorithms.registry import ALGORITHMS
from tests.helpers import ROOT, front_of, plain_front, plain_objectives, random_problem

SEARCHES = ["auto", "iaco", "aco", "nsga2"]
JOBS = sc.generate(5).jobs
EDGES = {
    "one job": sc.generate(1),
    "two jobs": sc.generate(2),
    "no setups": sc.Instance(JOBS),
    "no weights": sc.Instance([sc.Job(j.name, j.minutes, j.due, 0) for j in JOBS], np.ones((5, 5))),
    "nothing late": sc.Instance([sc.Job(j.name, j.minutes, 1e9) for j in JOBS], np.ones((5, 5))),
    "no time": sc.Instance([sc.Job(j.name, 0, 0) for j in JOBS]),
}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("case", [*EDGES, 0, 1, 2])
def test_the_front_is_true_and_non_dominated(algorithm, case):
    instance, machine = (EDGES[case], sc.Machine()) if case in EDGES else random_problem(case, 11)
    result = sc.solve(instance, algorithm, machine=machine, iterations=10)
    points = [plain_objectives(instance, machine, each.order) for each in result.front]
    assert points
    assert front_of(result) == points == plain_front(points)
    assert result.history[-1].points == pytest.approx(result.points)
    assert len(result.to_frame()) == len(points)


@pytest.mark.parametrize("algorithm", SEARCHES)
@pytest.mark.parametrize(("jobs", "threads"), [(30, 1), (30, 2), (160, 2)])
def test_seed_and_iterations_decide_however_the_run_is_cut(algorithm, jobs, threads, monkeypatch):
    def orders(seed):
        instance = sc.generate(jobs, setup_severity=0.1)
        result = sc.solve(instance, algorithm, iterations=20, seed=seed, threads=threads)
        assert result.iterations == 20
        return [each.sequence for each in result.front]

    first = orders(1)
    assert orders(2) != first
    monkeypatch.setattr(run, "SLICE_SECONDS", 1e-4)
    assert orders(1) == first


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_cancelling_keeps_what_was_reported(algorithm):
    cancel, seen = Event(), []

    def watch(result):
        seen.append(result)
        if len(seen) == 2:
            cancel.set()

    result = sc.solve(sc.generate(40), algorithm, seconds=600, cancel=cancel, on_progress=watch)
    assert result.cancelled
    assert 0 < seen[0].progress < seen[1].progress <= result.progress < 1
    assert plain_front(front_of(result) + front_of(seen[1])) == front_of(result)


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_even_the_least_time_gives_a_front(algorithm):
    result = sc.solve(sc.generate(400), algorithm, seconds=0.001)
    assert result.front
    assert result.seconds >= 0.001
    assert not result.cancelled


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_rounding_noise_never_splits_a_point(algorithm):
    # Every order has the same objectives, summed in another order.
    minutes = [0.1, 0.2, 0.3, 0.7, 1.1, 1.3, 0.9]
    jobs = [sc.Job(str(p), p, 0, 3 * (p + p / 7)) for p in minutes]
    setups = [p / 7 for p in minutes]
    instance = sc.Instance(jobs, [setups] * 7, setups)
    assert len(sc.solve(instance, algorithm, iterations=20).front) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "iaco", "alpah": 1}, "no parameter 'alpah'.*Did you mean alpha"),
        ({"algorithm": "aco", "r": 4}, "no parameter 'r'"),
        ({"algorithm": "iaco", "rho": 1.5}, "rho must be at most 1"),
        ({"algorithm": "iaco", "r": 1.5}, "r must be a whole number"),
        ({"algorithm": "ants"}, "no algorithm 'ants'"),
        ({"algorithm": "exact"}, "up to 20 jobs.*Use auto"),
        ({"focus": "speed"}, "focus must be front or time or tardiness"),
        ({"seconds": 1, "iterations": 1}, "not both"),
        ({"seconds": float("nan")}, "seconds must be a finite"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.solve(sc.generate(21), **options)


def test_a_run_s_archive_is_never_replaced():
    one = run.Run(sc.generate(3), sc.Machine(), run.Budget(iterations=1))
    archive = one.archive
    with pytest.raises(RuntimeError, match="one archive"):
        ALGORITHMS["auto"].shop_search(one, ALGORITHMS["auto"].parameters())
    assert one.findings.archive is archive


def test_rules():
    jobs = [sc.Job("a", 10, 30, 1), sc.Job("b", 10, 10, 0), sc.Job("c", 4, 20, 1)]
    found = {
        rule: "".join(sc.solve(sc.Instance(jobs), rule).front[0].sequence)
        for rule in ("as-listed", "edd", "wspt", "atcs")
    }
    assert found == {"as-listed": "abc", "edd": "bca", "wspt": "cab", "atcs": "cab"}


@pytest.mark.slow
def test_a_later_start_compiles_nothing_and_no_search_loads_a_kernel():
    script = """
import sched_core as sc
from numba.core import event
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels
with event.install_recorder("numba:compile") as compiled:
    for name in ALGORITHMS:
        compile_kernels(name)
with event.install_recorder("numba:compiler_lock") as loaded:
    for name in ALGORITHMS:
        for jobs in (1, 12) if name == "exact" else (1, 12, 60, 200):
            sc.solve(sc.generate(jobs), name, seconds=0.2, threads=2)
    sc.solve(sc.generate(9), "iaco", iterations=1, alpha=1, beta=2, q=1, local_search=False)
    sc.solve(sc.generate(30), iterations=1, focus="tardiness")
print(len(compiled.buffer), len(loaded.buffer))
"""
    subprocess.run([sys.executable, "-m", "sched_core.running.compiling"], cwd=ROOT, check=True)
    output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert output.splitlines()[-1] == "0 0"
