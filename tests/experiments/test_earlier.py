from dataclasses import replace

from sched_core.algorithms.run import Budget
from sched_core.experiments.earlier import earlier_fronts
from sched_core.experiments.record import entry_for
from tests.records import blind_plan, finished


def test_an_earlier_front_is_named_by_what_differed():
    plan = blind_plan()
    other = entry_for("iaco", None, {"r": 3, "local_search": False})
    before = [
        replace(plan, entries=(other,)),
        replace(plan, entries=plan.entries[1:], budget=Budget(iterations=5, seed=2)),
        plan,
    ]
    found = earlier_fronts(finished(plan).record, [finished(each).record for each in before])
    assert found[0].title.startswith("IACO, r 3, ") and found[0].title.endswith(" off")
    assert [each.title for each in found[1:]] == ["EDD, 5 iterations, seed 2"]
