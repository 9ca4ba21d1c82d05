from itertools import combinations_with_replacement

import numba
import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms import moves
from sched_core.algorithms.auto import proposals, windows
from sched_core.algorithms.candidates import cheap_successors
from sched_core.algorithms.randomness import make_random, random_bits
from sched_core.model.evaluation import make_problem
from tests.helpers import plain_objectives, random_problem


def all_moves(size):
    cuts = combinations_with_replacement(range(1, size + 1), 4)
    return [(a, b, c, d) for a, b, c, d in cuts if b < c]


@numba.njit
def try_move(problem, tour, move, limit):
    shifts = moves.shifts_of(problem, tour, move)
    figures = (
        moves.energy_change(problem, tour, move),
        moves.twt_change_bound(problem, tour, move, shifts),
        moves.twt_change(problem, tour, move, shifts, np.inf),
        moves.twt_change(problem, tour, move, shifts, limit),
    )
    moves.apply(problem, tour, move)
    return figures


@pytest.mark.parametrize("seed", range(12))
def test_every_moves_change_and_bound_against_full_evaluation(seed):
    instance, machine = random_problem(seed, 9)
    problem = make_problem(instance, machine)
    tour, order = moves.make_tour(problem), list(range(9))
    moves.load(problem, tour, np.array(order, np.uint16))
    for a, b, c, d in all_moves(9):
        before = plain_objectives(instance, machine, order)
        order = order[: a - 1] + order[c - 1 : d] + order[b : c - 1] + order[a - 1 : b] + order[d:]
        twt, energy = np.subtract(plain_objectives(instance, machine, order), before)
        energy_change, bound, change, cut_short = try_move(problem, tour, (a, b, c, d), 0.05)
        assert (change, energy_change) == pytest.approx((twt, energy), abs=1e-6)
        assert bound <= twt + 1e-6
        assert 0.05 < cut_short <= twt + 1e-6 if twt > 0.05 else cut_short == pytest.approx(change)
        assert tour.jobs[1:-1].tolist() == order
        assert tour.position[order].tolist() == list(range(1, 10))


@numba.njit
def draw(annealer, movable, kind):
    return [
        proposals.propose(annealer, movable, kind, random_bits(annealer.random))
        for _ in range(3000)
    ]


@numba.njit
def draw_origins(problem, annealer, movable):
    proposals.draw_origins(problem, annealer, movable)


@pytest.mark.parametrize("kind", range(6))
def test_a_move_drawn_as_valid_is_one(kind):
    problem = make_problem(sc.generate(9), sc.Machine())
    candidates = cheap_successors(problem.setup, np.random.default_rng(0))
    annealer = proposals.make_annealer(problem, candidates, make_random(1), proposals.WITH_SETUPS)
    moves.load(problem, annealer.tour, np.arange(9, dtype=np.uint16))
    draw_origins(problem, annealer, 9)
    valid = {move for move, is_valid in draw(annealer, 9, kind) if is_valid}
    assert len(valid) > 20
    assert valid <= set(all_moves(9))


def test_moves_begin_at_every_cut_and_most_often_at_long_setups_and_new_arcs():
    setups = np.ones((9, 9))
    setups[3, 4] = 30
    problem = make_problem(sc.Instance(sc.generate(9).jobs, setups), sc.Machine())
    candidates = cheap_successors(problem.setup, np.random.default_rng(0))
    annealer = proposals.make_annealer(problem, candidates, make_random(1), proposals.WITH_SETUPS)
    moves.load(problem, annealer.tour, np.arange(9, dtype=np.uint16))
    annealer.newness[6] = 1
    draw_origins(problem, annealer, 9)
    counts = np.bincount(annealer.origins[: proposals.ORIGINS])
    assert len(counts) == 10
    assert counts.all()
    assert np.argsort(counts)[-2:].tolist() == [7, 4]


@pytest.mark.parametrize("first", [1, 4, 11])
def test_a_window_is_costed_like_the_whole_when_all_jobs_are_late(first):
    made = sc.generate(windows.WINDOW + 10)
    jobs = [sc.Job(job.name, job.minutes, 0, job.weight) for job in made.jobs]
    instance, machine = sc.Instance(jobs, made.setups, made.first_setups), sc.Machine()
    problem, order = make_problem(instance, machine), np.arange(len(jobs), dtype=np.uint16)
    candidates = cheap_successors(problem.setup, np.random.default_rng(0))
    search = windows.make_window_search(
        problem,
        None,
        None,
        proposals.make_annealer(problem, candidates, make_random(1), proposals.WITH_SETUPS),
        None,
    )
    moves.load(problem, search.whole.tour, order)
    windows.cut_window(problem, search.whole.tour, first, search.part)

    def costs(local):
        tour, whole = search.part_annealer.tour, order.copy()
        moves.load(search.part, tour, np.append(local, windows.WINDOW).astype(np.uint16))
        whole[first - 1 : first - 1 + windows.WINDOW] = first - 1 + local
        part = tour.twt_sum[-2], tour.energy_sum[-2]
        return np.subtract(plain_objectives(instance, machine, whole), part).tolist()

    shuffled = np.random.default_rng(first).permutation(windows.WINDOW)
    assert costs(shuffled) == costs(np.arange(windows.WINDOW))
