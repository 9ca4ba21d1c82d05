"""Whatever times jobs apart from `plant.step`, for speed, agrees with it."""

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.priced.plant import under_prices
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.shop import current_plan, moves, proposals, waits
from sched_core.algorithms.shop.plans import evaluate, plan_of
from sched_core.algorithms.shop.scales import likely_successors
from sched_core.model.evaluation import gap_energy, make_problem, weighted_tardiness
from sched_core.model.plant import make_plant, plant_minute, step
from sched_core.model.pricing import OBJECTIVES
from sched_core.planning.openings import PartialPlan, sequences_of
from tests.helpers import random_problem
from tests.shops import random_shop


def steps_of(plant, line, jobs):
    before, free, made = plant.size, 0.0, {}
    for job in jobs:
        made[job] = step(plant, line, before, free, job, 0.0, 0.0)
        before, free = job, made[job].end
    return made


def valid_plan(seed, size, lines):
    shop = random_shop(seed, size, lines, hours=seed % 2 == 1, strict=0.1)
    return shop, sc.solve(shop, iterations=10).front[0]


@pytest.mark.parametrize("objective", ["energy", "changeovers"])
@pytest.mark.parametrize("seed", range(8))
def test_the_evaluators_of_the_paper_s_problem(seed, objective):
    instance, machine = random_problem(seed, 12)
    order = np.random.default_rng(seed).permutation(12)
    problem = make_problem(instance, machine, OBJECTIVES[objective])
    steps = steps_of(make_plant(instance, machine, OBJECTIVES[objective]), 0, order).values()
    assert weighted_tardiness(problem, order) == pytest.approx(sum(each.twt for each in steps))
    assert gap_energy(problem, order) == pytest.approx(sum(each.blind_spent for each in steps))


@pytest.mark.parametrize("seed", range(8))
def test_the_openings_for_a_job(seed):
    shop, schedule = valid_plan(seed, 10, 1 + seed % 3)
    plant, valid = make_plant(shop, sc.Machine()), 0
    for job in range(10):
        others = [[each for each in jobs if each != job] for jobs in sequences_of(schedule)]
        openings = PartialPlan(shop, others).openings(job)
        for line, place, end, breach, harm, setup in zip(*openings, strict=True):
            jobs, due = others[line], plant.tasks[line]["due"]
            now = steps_of(plant, line, jobs)
            then = steps_of(plant, line, [*jobs[:place], job, *jobs[place:]])
            setups = [sum(each.setup for each in steps.values()) for steps in (now, then)]
            assert setup == pytest.approx(setups[1] - setups[0])
            if any(each.breach for each in now.values()):  # Taking the job out has broken a rule.
                continue
            assert (breach > 0) == any(each.breach for each in then.values())
            if not breach:
                delays = [then[each].end - max(due[each], now[each].end) for each in jobs]
                assert end == pytest.approx(plant_minute(plant, line, then[job].end))
                assert harm == pytest.approx(max([0, *delays]))
                valid += 1
    assert valid >= 10


@pytest.mark.parametrize("is_priced", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_move_s_exact_change_and_the_running_sums(seed, is_priced):
    """The steps of the anneal run as Python here, and every move that is allowed is made."""
    shop, schedule = valid_plan(seed, 12, 1 + seed % 3)
    plant = make_plant(shop, sc.Machine(), OBJECTIVES["cost" if is_priced else "energy"])
    if is_priced:
        prices = sc.Prices(sc.Tariff(0.1, [(day, 0, 300, 0.9) for day in range(7)]))
        plant = under_prices(plant, shop, prices, schedule.end + 600, True)
    candidates = likely_successors(shop, plant, np.random.default_rng(seed))
    proposer = proposals.make_proposer(plant, candidates, True, make_random(seed))
    proposer.focus[:] = range(12)
    current, move = current_plan.make_current_plan(plant), moves.make_plan_move(plant)
    plan, starts, made = plan_of(plant, schedule.order, schedule.line_of), np.zeros(12), 0
    current_plan.load(plant, current, plan)

    def changes(sides, stage):
        found = [moves.change_of(plant, current, move, at, stage, np.inf) for at in range(sides)]
        return moves.Change(*np.sum(found, axis=0))

    for turn in range(300):
        with np.errstate(over="ignore"):  # The random numbers wrap around.
            if is_priced and turn % 3 == 0:
                sides = waits.propose_wait(plant, current, move, proposer, 12)
            else:
                sides = proposals.propose(plant, current, move, proposer, 12)
                if is_priced:
                    waits.assign_waits(current, move, sides, proposer.random)
        if not sides or (change := changes(sides, moves.EXACT)).breach > 0:
            continue
        before = evaluate(plant, plan, starts)
        changes(sides, moves.WRITE)
        moves.apply(plant, current, move, sides)
        current_plan.write_plan(current, plan)
        after, made = evaluate(plant, plan, starts), made + 1
        assert sorted(plan[:12]) == list(range(12))
        assert np.subtract(after, before) == pytest.approx(change[:4], abs=1e-6)
        assert current_plan.figures_of(current) == pytest.approx(after)
    assert made >= 10
