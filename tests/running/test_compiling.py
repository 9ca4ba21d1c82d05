import os
import time
from threading import Event

import pytest

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.files.examples import BUSY_WEEK, THREE_LINES
from sched_core.running import compiling
from sched_core.running.comparison import Comparison
from sched_core.running.compiling import EVERY_TASK, FIRST_RUN, FIRST_SHOP_RUN, Compiler, Task
from sched_core.running.cores import BACKGROUND_NICENESS

COMPARED = ("auto", "iaco-plus", "iaco", "nsga2")


class Workers:
    """Stands for the processes. A task ends when the test lets it."""

    def __init__(self):
        self.begun, self.allowed, self.has_ended, self.fails = [], set(), Event(), False

    def do(self, task):
        self.begun.append(task)
        until(lambda: task in self.allowed or self.has_ended.is_set())
        if self.fails:
            raise ChildProcessError
        task.marker.touch()

    def end(self):
        pass


def until(holds):
    deadline = time.monotonic() + 240
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def workers(monkeypatch, tmp_path):
    acted = Workers()
    monkeypatch.setattr(compiling, "_Worker", lambda _: acted)
    monkeypatch.setattr(compiling, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(compiling, "local_cores", lambda: 2)
    return acted


@pytest.fixture
def compiler(workers):
    yield (started := Compiler())
    workers.has_ended.set()
    started.wait_for([*EVERY_TASK, *workers.begun])


def needs(example):
    instance = sc.read(example.path, **example.sides)
    return {task for name in COMPARED for task in compiling.tasks_for(name, instance, None)}


def test_what_the_first_examples_need_comes_first():
    assert needs(BUSY_WEEK) == set(FIRST_RUN) == set(EVERY_TASK[:4])
    assert needs(THREE_LINES) == set(FIRST_SHOP_RUN) == set(EVERY_TASK[4:8])
    assert [Task.parse(str(task)) for task in EVERY_TASK] == EVERY_TASK


def test_whoever_waits_for_all_kernels_gets_them_once(workers):
    workers.has_ended.set()
    compiling.main([])
    compiling.main([])
    assert sorted(workers.begun) == sorted(EVERY_TASK)
    (later := Compiler()).ask_for(other := [Task("auto", 0, ("is_metered",))])
    assert not (later.is_compiling or later.lacks(other))


def test_what_a_search_waits_for_does_not_wait_for_the_rest(workers, compiler):
    compiler.start()
    until(lambda: len(workers.begun) == 2)
    compiler.ask_for(wanted := [EVERY_TASK[-1], Task("auto", 0, ("is_metered",))])
    until(lambda: len(workers.begun) == 4)
    assert set(workers.begun) == {*FIRST_RUN[:2], *wanted}
    workers.allowed |= set(wanted)
    compiler.wait_for(wanted)
    assert compiler.is_compiling


def test_searches_that_share_kernels_are_not_compiled_side_by_side(workers, compiler):
    auto, iaco, nsga2, plus = FIRST_SHOP_RUN
    workers.allowed |= {*FIRST_RUN, iaco, nsga2}
    compiler.ask_for(FIRST_SHOP_RUN)
    compiler.wait_for([*FIRST_RUN, iaco, nsga2])
    assert auto in compiler._running and plus not in compiler._running
    workers.allowed |= {auto, plus}
    compiler.wait_for([plus])


def test_a_server_leaves_a_core_free_once_the_first_runs_are_compiled(workers, compiler):
    workers.allowed |= set(first := [*FIRST_RUN, *FIRST_SHOP_RUN])
    compiler.start()
    compiler.wait_for(first)
    until(lambda: len(workers.begun) > len(first))
    assert compiler._running == {EVERY_TASK[len(first)]}


def test_nobody_waits_for_a_worker_that_has_failed_and_the_next_start_tries_again(workers):
    workers.fails = True
    workers.has_ended.set()
    compiling.main([])
    compiling.main([])
    assert sorted(workers.begun) == sorted(2 * EVERY_TASK)


def test_each_search_begins_when_its_own_kernels_are_there(workers, compiler):
    entries = entry_for("nsga2"), entry_for("iaco")
    comparison = Comparison(Plan(sc.generate(8), sc.Machine(), entries, Budget(iterations=2)))
    workers.allowed |= set(compiling.tasks_for("iaco", comparison.plan.instance, None))
    comparison.start(compiler=compiler)
    until(lambda: comparison.results)
    assert (list(comparison.results), comparison.compiling) == (["IACO"], ["NSGA-II"])
    comparison.stop()
    comparison.wait()
    assert (list(comparison.record.results), comparison.failures) == (["IACO"], {})


@pytest.mark.skipif(not hasattr(os, "getpriority"), reason="Windows has no niceness")
def test_a_real_worker_gives_way_marks_its_task_and_ends_with_its_input():
    worker, task = compiling._Worker(gives_way=True), Task("edd", 6)
    task.marker.unlink(missing_ok=True)
    worker.do(task)
    assert os.getpriority(os.PRIO_PROCESS, worker._process.pid) >= BACKGROUND_NICENESS
    worker._process.communicate()
    assert task.marker.exists() and worker._process.returncode == 0
