"""Which line or resource holds a plan up, its lane, and what one more of it gains."""

from dataclasses import replace

import pytest

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.metrics.bottleneck import bottlenecks, loads_of, with_one_more
from sched_core.plots.board.lane_list import lanes_of
from sched_core.plots.lanes import lanes_spec
from sched_core.reports.bottleneck_sentences import describe_bottleneck, describe_gain
from sched_core.running.one_more import plans_to_compare
from tests.records import finished
from tests.tied_shops import random_tied_shop


def plan_of(due, needs, resources=None):
    """Four jobs of an hour, by turns on two lines."""
    jobs = [sc.Job(f"J{at}", 60, due, needs=needs) for at in range(4)]
    instance = sc.Instance(jobs, lines=[sc.Line("L1"), sc.Line("L2")], resources=resources)
    return sc.Schedule(instance, range(4), lines=[0, 1, 0, 1])


def gain_of(plan, load):
    plans = [replace(each, budget=Budget(iterations=5)) for each in plans_to_compare(plan, load, 1)]
    return describe_gain(load, plan, *(finished(each).record.recommended for each in plans))


def test_a_mould_that_every_job_needs_is_the_bottleneck():
    plan = plan_of(120, "Mould")
    mould = bottlenecks(plan)[0]
    assert describe_bottleneck(plan, mould) == (
        "The bottleneck is Mould: it holds up the late jobs longest. It is in use 100 % of the "
        "time, and 3 jobs wait for it."
    )
    assert gain_of(plan, mould).startswith(
        "With one more Mould, the weighted tardiness falls from 180 to 0 weight × min"
    )
    line = next(each for each in loads_of(plan) if each.name == "L1")
    assert "one more line like L1, the search found no lower" in gain_of(plan, line)


def test_a_plan_that_is_on_time_can_only_end_sooner():
    plan = plan_of(500, "Mould")
    assert "the makespan falls from 240 to 120 min" in gain_of(plan, bottlenecks(plan)[0])


def test_only_a_scarce_resource_has_a_lane():
    plan = plan_of(120, {"Crew": 2, "Crane": 1}, {"Crew": 4, "Crane": 3})
    assert [lane.name for lane in lanes_of(plan)] == ["L1", "L2", "Crew"]
    assert bottlenecks(plan)[0].line is not None
    (bars,) = (trace for trace in lanes_spec(plan)["data"] if trace.get("name") == "Resources")
    assert (set(bars["y"]), set(bars["text"]), sum(bars["x"])) == ({2}, {"4"}, 2)


@pytest.mark.parametrize("seed", range(6))
def test_one_more_of_anything_keeps_a_plan_valid(seed):
    shop = random_tied_shop(seed, 9, 1 + seed % 3, hours=seed % 2 == 1, strict=0)
    plan = sc.solve(shop, iterations=3).front[0]
    for load in loads_of(plan):
        more = with_one_more(shop, load)
        assert len(more.lines) + sum(more.capacities.values()) == (
            len(shop.lines) + sum(shop.capacities.values()) + 1
        )
        assert 0 <= load.share <= 1 + 1e-9
        assert not any(each.start.schedule.breaches for each in plans_to_compare(plan, load, 1))
