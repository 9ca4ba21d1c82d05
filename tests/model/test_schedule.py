import numba
import numpy as np
import pytest

import sched_core as sc
from sched_core.metrics.energy import energy_parts, power_steps
from sched_core.model.evaluation import gap_energy, make_problem, weighted_tardiness
from tests.helpers import plain_objectives, random_problem


@numba.njit
def compiled_objectives(problem, order):
    return weighted_tardiness(problem, order), gap_energy(problem, order)


@pytest.mark.parametrize("seed", range(24))
def test_kernels_and_schedule_agree_with_plain_python(seed):
    instance, machine = random_problem(seed, 1 + seed)
    order = np.random.default_rng(seed).permutation(len(instance)).astype(np.uint16)
    expected = plain_objectives(instance, machine, order)
    schedule = sc.Schedule(instance, order, machine)
    compiled = compiled_objectives(make_problem(instance, machine), order)
    assert compiled == (expected if seed % 2 else pytest.approx(expected))
    assert (schedule.twt, 60 * schedule.gap_kwh) == pytest.approx(expected)
    times, powers = power_steps(schedule)
    assert np.diff(times) @ powers[:-1] / 60 == pytest.approx(schedule.energy_kwh)
    assert sum(energy_parts(schedule).values()) == pytest.approx(schedule.energy_kwh)
    assert schedule.to_frame()["energy_kwh"].sum() == pytest.approx(schedule.energy_kwh, abs=1e-4)


@pytest.mark.parametrize(("gap", "kwh", "off"), [(60, 1, False), (120, 2, False), (180, 2, True)])
def test_the_papers_switch_off_example(gap, kwh, off):
    machine = sc.Machine(idle_kw=1, switch_kwh=2)
    instance = sc.Instance([sc.Job("a", 60, 0), sc.Job("b", 60, 0)], [[0, gap], [0, 0]])
    schedule = sc.Schedule(instance, [0, 1], machine)
    assert machine.break_even_minutes == 120
    assert (schedule.gap_kwh, schedule.energy_kwh, schedule.switched_off[1]) == (kwh, 6 + kwh, off)


def test_the_first_setup_idles_and_a_jobs_own_power_counts():
    instance = sc.Instance([sc.Job("a", 30, 0, power_kw=10)], first_setups=[120])
    schedule = sc.Schedule(instance, [0])
    assert (schedule.gap_kwh, schedule.energy_kwh, schedule.starts[0]) == (2, 7, 120)


def test_rounding_noise_makes_no_job_late():
    instance = sc.Instance([sc.Job("a", 0.1, 1), sc.Job("b", 0.2, 0.3)])
    assert sc.Schedule(instance, [0, 1]).late_jobs == 0


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: sc.Job("A7", -1, 0), "Job A7: the processing time must be at least 0"),
        (lambda: sc.Job("A7", 1, float("nan")), "Job A7: the due time must be a finite"),
        (lambda: sc.Instance([]), "number of jobs must be at least 1"),
        (lambda: sc.Instance([sc.Job("a", 1, 1)] * 2), "2 jobs are named a"),
        (lambda: sc.Instance(sc.generate(2).jobs, [[0, -1], [0, 0]]), "setup from job 0 to 1"),
        (lambda: sc.Instance(sc.generate(2).jobs, [[0]]), r"shape \(2, 2\)"),
        (lambda: sc.Machine(idle_kw=-1), "idle_kw must be at least 0"),
        (lambda: sc.Schedule(sc.generate(3), [0, 1, 1]), "each of 0 to 2 once"),
        (lambda: sc.generate(tightness=2), "tightness must be at most 1"),
    ],
)
def test_bad_values_are_named(build, message):
    with pytest.raises(sc.InputError, match=message):
        build()
