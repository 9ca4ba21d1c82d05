import time

import pytest

import sched_core as sc
from sched_core.algorithms.colony.iaco import IacoParameters
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Entry, Plan, entry_for
from sched_core.running import comparison as module
from sched_core.running.comparison import Comparison
from sched_core.running.queue import Queue
from tests.helpers import front_of

INSTANCE = sc.generate(25)


def run(labels, budget):
    entries = tuple(Entry(x, "iaco", IacoParameters(r=1 + at)) for at, x in enumerate(labels))
    comparison = Comparison(Plan(INSTANCE, sc.Machine(), entries, budget))
    comparison.start()
    comparison.wait()
    return comparison


def test_more_runs_than_cores_each_get_their_whole_processor_time():
    sc.solve(INSTANCE, "iaco", iterations=1)
    began = time.process_time()
    results = run("abcdefgh", Budget(seconds=0.2)).results
    assert time.process_time() - began >= 8 * 0.2
    assert [result.seconds >= 0.2 for result in results.values()] == [True] * 8


def test_a_run_beside_others_equals_one_alone():
    alone = sc.solve(INSTANCE, "iaco", iterations=30, r=2)
    assert front_of(run("abc", Budget(iterations=30)).results["b"]) == front_of(alone)


def test_a_failure_spares_the_others(monkeypatch):
    monkeypatch.setattr(module, "solve", lambda *a, **k: sc.solve(*a, **k) if k["r"] > 1 else 1 / 0)
    comparison = run("ab", Budget(iterations=1))
    assert (list(comparison.failures), list(comparison.results)) == (["a"], ["b"])


def test_labels_must_differ():
    with pytest.raises(sc.InputError, match="have the label a"):
        run("aa", Budget(iterations=1))


def endless(**options):
    plan = Plan(INSTANCE, sc.Machine(), (entry_for("nsga2"),), Budget(iterations=10**9))
    return Comparison(plan, **options)


def test_the_queue_is_bounded_keeps_order_and_lets_a_waiting_search_leave():
    queue, (first, second, third) = Queue(slots=1, most_waiting=2), (endless() for _ in range(3))
    for each in (first, second, third):
        each.start(queue)
    assert [each.place for each in (first, second, third)] == [0, 1, 2]
    with pytest.raises(sc.InputError, match="busy"):
        endless().start(queue)
    second.stop()
    assert second.wait(60) and second.record is None
    assert (third.place, third.results) == (1, {})
    first.stop()
    while not third.results:
        time.sleep(0.01)
    third.stop()
    assert third.wait(60) and third.record.results["NSGA-II"].cancelled


def test_the_cap_on_time_also_ends_a_budget_of_iterations():
    (comparison := endless(most_seconds=0.1)).start()
    assert comparison.wait(120)
    assert comparison.results["NSGA-II"].cancelled
