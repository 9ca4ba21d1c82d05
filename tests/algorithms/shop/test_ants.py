"""IACO+ on shops. `test_shops.py` and `test_tied.py` check its plans against plain Python."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms import run
from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.colony.iaco_plus import IacoPlusParameters
from sched_core.algorithms.colony.trails import LEAST_PHEROMONE
from sched_core.algorithms.failure import NoValidPlanError
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.shop.ants.colony import choosing_by
from sched_core.algorithms.shop.ants.pheromone import Route, ShopPheromone
from sched_core.algorithms.shop.departing import Departure, depart, make_builder
from sched_core.algorithms.shop.goals import Penalties, uncapped
from sched_core.algorithms.shop.plans import parts_of, plan_of
from sched_core.model.plant import make_plant
from sched_core.plots.playback import playback_figure
from tests.algorithms.colony.test_iaco_plus import CHANGES
from tests.shops import random_shop
from tests.tied_shops import random_tied_shop

SHOPS = {
    "independent": random_shop(3, 40, 3, strict=0),
    "tied": random_tied_shop(2, 30, 3, strict=0),
}
each_kind = pytest.mark.parametrize("shop", SHOPS.values(), ids=SHOPS)


def settings_with(**changes):
    return IacoPlusParameters(**changes).for_kernels(100)


def any_candidates(size):
    return np.random.default_rng(1).integers(0, size, (size + 1, CANDIDATES)).astype(np.uint16)


def lines_of_a_job(draws, trails, **changes):
    """Where one job goes, that is 1 minute late on the first line and 3 on the second."""
    shop = sc.Instance([sc.Job("a", 10, 9)], lines=[sc.Line("A", [10]), sc.Line("B", [12])])
    plant, settings = make_plant(shop, sc.Machine(run_kw=0, idle_kw=0)), settings_with(**changes)
    pheromone = ShopPheromone(settings, 2, any_candidates(1))
    pheromone.lines[:] = trails
    builder, plan = make_builder(plant, any_candidates(1), make_random(1)), plan_of(plant, [0], [0])
    always = Departure(1, 1, 1, same_time_share=0.0, cost_scale=2.0, temperature=1e12)
    for _ in range(draws):
        scent, penalties = pheromone.scent_for(0), Penalties(0.0, 1.0, 0.0)
        depart(plant, builder, choosing_by(settings), scent, uncapped(1.0), penalties, always, plan)
        yield int(plan[-1])


@pytest.mark.parametrize(
    ("alpha", "beta", "q0"), [(0, 0, 0), (1, 0, 0), (0, 1, 0), (2, 1, 0), (1, 2, 0.5), (1, 1, 1)]
)
def test_an_ant_chooses_the_line_by_pheromone_heuristic_and_greed(alpha, beta, q0):
    draws = np.array([1, 4]) ** alpha * np.exp([0, -1]) ** beta
    expected = q0 * draws.argmax() + (1 - q0) * draws[1] / draws.sum()
    found = list(lines_of_a_job(3000, [1, 4], alpha=alpha, beta=beta, q0=q0))
    assert np.mean(found) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_a_departure_keeps_each_job_once_and_on_a_line_that_may_run_it(seed):
    size, lines = 1 + 5 * seed, 1 + seed % 4
    shop, settings = random_shop(seed, size, lines), settings_with(beta=seed % 2, arcs=seed < 6)
    plant, candidates = make_plant(shop, sc.Machine()), any_candidates(size)
    builder = make_builder(plant, candidates, make_random(seed))
    scent = ShopPheromone(settings, lines, candidates).scent_for(0.5)
    plan, seen = plan_of(plant, np.arange(size), shop.allowed.argmax(axis=0)), set()
    for _ in range(30):
        departure, penalties = Departure(2, 30, 15, 0.5, 100.0, 1e9), Penalties(0.0, 1.0, 0.0)
        depart(
            plant, builder, choosing_by(settings), scent, uncapped(1.0), penalties, departure, plan
        )
        jobs, waits, counts = parts_of(plan, size)
        assert sorted(jobs) == list(range(size)) and not waits.any()
        assert shop.allowed[np.repeat(np.arange(lines), counts), jobs].all()
        seen.add(plan.tobytes())
    assert len(seen) > 1 or size == 1


def test_pheromone_evaporates_by_rho_and_is_laid_on_arcs_and_lines():
    pheromone = ShopPheromone(settings_with(rho=0.25), 3, any_candidates(3))
    pheromone.evaporate()
    pheromone.lay(Route(np.array([2, 0, 1], np.uint16), np.array([0, 0, 2])), share=0, amount=1)
    assert np.argwhere(pheromone.lines == 1.75).tolist() == [[0, 0, 0], [0, 1, 2], [0, 2, 0]]
    arcs = np.argwhere(pheromone.arcs[0] == 1.75).tolist()
    assert arcs == [[0, 3], [1, 3], [2, 0], [3, 1], [3, 2]]
    assert set(pheromone.arcs.flat) == set(pheromone.lines.flat) == {0.75, 1.75}
    for _ in range(30):
        pheromone.evaporate()
    assert pheromone.arcs == pytest.approx(LEAST_PHEROMONE)


@pytest.mark.parametrize("alpha", [0, 1, 1000])
def test_local_search_favours_the_successors_with_pheromone_unless_alpha_is_0(alpha):
    candidates = any_candidates(9)
    pheromone = ShopPheromone(settings_with(alpha=alpha), 1, candidates)
    pheromone.arcs[0, 4, 7] = 3
    pheromone.choose_favourites(0, np.random.default_rng(1))
    if alpha:
        candidates[4, ::2] = 7
    assert (pheromone.candidates_for(0) == candidates).all()


@each_kind
@pytest.mark.parametrize("name", CHANGES)
def test_every_parameter_and_addition_changes_the_search(shop, name):
    def found(**changes):
        result = sc.solve(shop, "iaco-plus", iterations=4, ants=6, **changes)
        return result.points.tolist(), result.pheromones["energy"].tolist()

    assert found(**{name: CHANGES[name]}) != found()


@each_kind
def test_seed_and_iterations_decide_however_the_run_is_cut(shop, monkeypatch):
    def plans(seed):
        result = sc.solve(shop, "iaco-plus", iterations=3, seed=seed)
        assert result.iterations == 3
        return [(each.sequence, each.line_of.tolist()) for each in result.front]

    first = plans(1)
    assert plans(2) != first
    monkeypatch.setattr(run, "SLICE_SECONDS", 1e-4)
    assert plans(1) == first


@each_kind
def test_stop_keeps_the_front_so_far(shop):
    stop = Event()
    result = sc.solve(shop, "iaco-plus", seconds=600, cancel=stop, on_progress=lambda _: stop.set())
    assert result.cancelled and result.front and result.progress < 0.1


@each_kind
def test_the_pheromone_is_played_back_line_by_line(shop):
    result = sc.solve(shop, "iaco-plus", iterations=30, ants=6)
    first, last = result.frames[0], result.frames[-1]
    assert first.convergence < last.convergence and last.by_arcs
    assert np.diagonal(last.cells[0], 1).mean() > 2 * last.cells[0].mean()
    assert len(playback_figure(result).frames) == len(result.frames) > 2


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_exact_front_of_a_small_shop(seed):
    shop = random_shop(seed, 7, 2 + seed % 2, strict=0)
    found, exact = sc.solve(shop, "iaco-plus", iterations=40), sc.solve(shop, "exact")
    assert found.points == pytest.approx(exact.points)


@pytest.mark.parametrize("after", [(), ("a",)])
def test_where_no_plan_keeps_the_rules_it_names_the_closest(after):
    job = sc.Job("a", 60, 60, firm=True)
    jobs = [job, replace(job, name="b"), replace(job, name="c"), sc.Job("d", 5, 500, after=after)]
    with pytest.raises(NoValidPlanError, match="No plan was found") as raised:
        sc.solve(sc.Instance(jobs, lines=[sc.Line("A"), sc.Line("B")]), "iaco-plus", iterations=2)
    assert len(raised.value.closest.breaches) == 1
